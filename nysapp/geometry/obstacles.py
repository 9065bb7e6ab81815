"""Further obstacles as text, for the page's address and the command line.

They are separated by semicolons. Each is x,y for a copy of the first curve with its centre there,
x,y,r for a disc, x,y,a,b for an ellipse, or "x,y to x,y" for a straight screen.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from nysapp.arrays import as_xy
from nysapp.errors import InputError, check_number, quoted
from nysapp.geometry.arc import segment
from nysapp.geometry.boundary import as_boundary
from nysapp.geometry.curve import Curve
from nysapp.geometry.gallery import circle, ellipse
from nysapp.text import format_number, parse_number

_TO = re.compile("to", re.IGNORECASE)


@dataclass(frozen=True)
class Screen:
    """Straight, between two points (x, y)."""

    start: tuple[float, ...]
    end: tuple[float, ...]


Entry = list[float] | Screen  # a list has x, y and any sizes


def entries(text: str) -> list[Entry]:
    return [_entry(each) for each in text.split(";") if each.strip()]


def _entry(text: str) -> Entry:
    groups = [each.replace(",", " ").split() for each in _TO.split(text)]
    counts = [len(each) for each in groups]
    if counts == [2, 2]:
        return Screen(*(tuple(_numbers(each)) for each in groups))
    if counts in ([2], [3], [4]):
        return _numbers(groups[0])
    raise InputError(
        f"An obstacle cannot be {quoted(text.strip())}: give x,y for a copy of the curve, x,y,r "
        "for a disc, x,y,a,b for an ellipse or x,y to x,y for a screen, with semicolons between "
        "obstacles."
    )


def _numbers(cells: list[str]) -> list[float]:
    name = "An obstacle's number"
    return [check_number(name, parse_number(name, cell)) for cell in cells]


def has_screens(text: str) -> bool:
    return any(isinstance(each, Screen) for each in entries(text))


def as_text(found: list[Entry]) -> str:
    return ";".join(map(_entry_text, found))


def _entry_text(entry: Entry) -> str:
    groups = (entry.start, entry.end) if isinstance(entry, Screen) else (entry,)
    return " to ".join(",".join(map(format_number, each)) for each in groups)


def further_curves(first: Curve, text: str) -> list[Curve]:
    return [_curve(first, each) for each in entries(text)]


def _curve(first: Curve, entry: Entry) -> Curve:
    if isinstance(entry, Screen):
        return segment(entry.start, entry.end)
    x, y, *sizes = entry
    shape = first
    if len(sizes) == 1:
        shape = circle(*sizes)
    elif sizes:
        shape = ellipse(*sizes)
    return shape.moved(x - shape.centre.real, y - shape.centre.imag)


@lru_cache(maxsize=16)
def with_obstacles(curves: Curve | tuple[Curve, ...], text: str) -> Curve:
    """As one boundary, of curves that lie apart."""
    if isinstance(curves, Curve):
        curves = (curves,)
    every = [*curves, *further_curves(curves[0].parts[0], text)]
    return as_boundary(every) if len(every) > 1 else every[0]


def one_more(boundary: Curve, text: str) -> str:
    """With a copy of the first curve in the nearest free place."""
    first = boundary.parts[0]
    rings = np.arange(1, 20)
    spots = np.concatenate([k * np.exp(1j * np.pi * np.arange(6 * k) / (3 * k)) for k in rings])
    spots = first.centre + 2.6 * first.radius * spots
    gaps = [np.abs(spots - each.centre) - each.radius - first.radius for each in boundary.parts]
    spot = spots[np.argmax(np.min(gaps, axis=0) > 0.3 * first.radius)]
    decimals = 2 - int(np.floor(np.log10(first.radius)))
    return as_text(
        [*entries(text), [round(each, decimals) + 0.0 for each in (spot.real, spot.imag)]]
    )


def one_more_hole(boundary: Curve, text: str) -> str:
    """With a small disc where the region inside the boundary has the most room."""
    wall, *holes = sorted(boundary.parts, key=lambda each: -each.diameter)
    rings = [as_xy(each.outline()) for each in holes]
    region = shapely.Polygon(as_xy(wall.outline()), rings)
    radius = shapely.maximum_inscribed_circle(region, wall.diameter / 1000)
    x, y = radius.coords[0]
    decimals = 1 - int(np.floor(np.log10(radius.length / 3)))
    disc = [round(each, decimals) + 0.0 for each in (x, y, radius.length / 3)]
    return as_text([*entries(text), disc])
