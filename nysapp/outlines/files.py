"""The outlines in a file of any format, and the choice among them."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_integer
from nysapp.geometry.boundary import MAX_OBSTACLES
from nysapp.geometry.curve import Curve
from nysapp.outlines import reading
from nysapp.outlines.fitting import Fit, announce, fit_outline
from nysapp.outlines.formats import drawing_in
from nysapp.outlines.loops import Drawing, Loop, size_of
from nysapp.outlines.reading import read_bytes
from nysapp.outlines.segments import Outline
from nysapp.text import brief, counted, place

Path = str | os.PathLike[str]


@dataclass(frozen=True)
class Choice:
    """One of a file's outlines, numbered from 1 by falling area, with its bounding box.

    An `inner` one lies within another, as a hole does, or a part within its frame.
    """

    number: int
    inner: bool
    area: float
    centre: complex
    width: float
    height: float

    @property
    def label(self) -> str:
        at = place(self.centre, max(self.width, self.height) or 1.0)
        text = f"{self.number}: {brief(self.width)} × {brief(self.height)} at {at}"
        return f"{text}, inner" if self.inner else text


def from_file(path: Path, smoothing: float = 0, outline: int | None = None) -> Curve:
    """The largest outline in a table of points, an airfoil file, GeoJSON, WKT, SVG, DXF, .geo or
    .msh; or the `outline` with that number in `list_outlines`."""
    fit = fit_file(read_bytes(path), smoothing, outline)
    announce(fit.warnings)
    return fit.curve


def from_text(data: str | bytes, smoothing: float = 0, outline: int | None = None) -> Curve:
    """As `from_file`, for a file's text or its bytes."""
    fit = fit_file(data, smoothing, outline)
    announce(fit.warnings)
    return fit.curve


def outlines(path: Path, smoothing: float = 0) -> list[Curve]:
    """Every outer outline in the file, the largest first."""
    found, warnings = read_outlines(read_bytes(path))
    fits = [fit_outline(each, smoothing) for each in found]
    announce([*warnings, *(text for fit in fits for text in fit.warnings)])
    return [fit.curve for fit in fits]


def list_outlines(path: Path) -> tuple[Choice, ...]:
    """What there is to choose from in a file, inner outlines included, the largest first."""
    return choices_in(read_bytes(path))


def choices_in(data: str | bytes) -> tuple[Choice, ...]:
    return tuple(_choice(k + 1, loop) for k, loop in enumerate(_loops_in(data)[0]))


def _choice(number: int, loop: Loop) -> Choice:
    z = loop.polygon
    low, high = complex(z.real.min(), z.imag.min()), complex(z.real.max(), z.imag.max())
    box = high - low
    return Choice(number, loop.inner, loop.area, (low + high) / 2, box.real, box.imag)


def fit_file(data: str | bytes, smoothing: float = 0, outline: int | None = None) -> Fit:
    if outline is None:
        found, warnings = largest_outline(data)
    else:
        (found,), warnings = obstacles_in(data, [outline])
    return fit_outline(found, smoothing).warning_of(warnings)


def read_outlines(data: str | bytes) -> tuple[list[Outline], list[str]]:
    """The outer outlines, the largest first, and warnings of all that was left out or changed."""
    outer, warnings = _outer_loops(data)
    return [each.outline() for each in outer], warnings


def largest_outline(data: str | bytes) -> tuple[Outline, list[str]]:
    outer, warnings = _outer_loops(data)
    return outer[0].outline(), warnings + _left_out(outer, "ny.curves.outlines gives them all")


def obstacles_in(data: str | bytes, chosen: Sequence[int] = ()) -> tuple[list[Outline], list[str]]:
    """The outlines with the `chosen` numbers. With none, all the outer ones if they can be
    obstacles together, and else the largest."""
    if chosen:
        return _chosen(data, chosen)
    outer, warnings = _outer_loops(data)
    if len(outer) > MAX_OBSTACLES:
        warnings += _left_out(outer, f"keep to {MAX_OBSTACLES} to have them all")
        outer = outer[:1]
    elif _overlapping(outer):
        warnings += _left_out(outer, "some touch, so part them to have them all")
        outer = outer[:1]
    return [each.outline() for each in outer], warnings


def _chosen(data: str | bytes, chosen: Sequence[int]) -> tuple[list[Outline], list[str]]:
    loops, warnings = _loops_in(data)
    numbers = sorted({check_integer("The outline", each, 1, len(loops)) for each in chosen})
    taken = [loops[number - 1] for number in numbers]
    if pair := _overlapping(taken):
        raise InputError(
            f"Outlines {numbers[pair[0]]} and {numbers[pair[1]]} touch, or one lies in the other: "
            "choose only one of them."
        )
    return [each.outline() for each in taken], warnings


def _overlapping(loops: list[Loop]) -> list[int]:
    """The indices of two that have a point in common, if any have."""
    if len(loops) == 1:
        return []
    regions = shapely.make_valid([shapely.Polygon(as_xy(each.polygon)) for each in loops])
    pairs = shapely.STRtree(regions).query(regions, "intersects").T.tolist()
    return next((pair for pair in pairs if pair[0] < pair[1]), [])


def _left_out(outer: list[Loop], remedy: str) -> list[str]:
    if len(outer) == 1:
        return []
    at = place(outer[1].polygon[0], size_of(outer[1].polygon))
    return [
        f"Took the largest of {len(outer):,} outlines, and left out "
        f"{counted(len(outer) - 1, 'other')}, the next at {at}: {remedy}."
    ]


def _outer_loops(data: str | bytes) -> tuple[list[Loop], list[str]]:
    loops, warnings = _loops_in(data)
    holes = [k for k, each in enumerate(loops) if each.inner and each.apart]
    if holes:
        what = "1 hole or inner part" if len(holes) == 1 else f"{len(holes):,} holes or inner parts"
        at = place(_choice(0, loops[holes[0]]).centre, size_of(loops[0].polygon))
        advice = f"to take it instead, choose outline {holes[0] + 1}"
        warnings.insert(0, f"Left out {what}, the largest at {at}: {advice}.")
    return [each for each in loops if not each.inner], warnings


def _loops_in(data: str | bytes) -> tuple[list[Loop], list[str]]:
    drawing, geographic = drawing_in(data) or _table_in(data)
    loops, warnings = drawing.loops()
    if geographic and _like_degrees(loops[0].polygon):
        latitude = float(loops[0].polygon.imag.mean())
        stretch = 1 / max(np.cos(np.radians(latitude)), 1e-3)
        warnings.append(
            "The coordinates look like degrees, and were kept as they are. At this latitude that "
            f"stretches the shape {stretch:.3g} times from east to west: project it for its true "
            "form."
        )
    return loops, warnings


def _table_in(data: str | bytes) -> tuple[Drawing, bool]:
    table = reading.read_table(reading.as_text(data))
    if len(table.bodies) == 1 and len(table.bodies[0]) < 3:
        raise InputError(
            f"A closed curve needs 3 different points, not {len(table.bodies[0])}: add more."
        )
    return Drawing([Outline(z) for z in table.bodies], list(table.warnings)), table.geographic


def _like_degrees(z: Array) -> bool:
    """On the globe, and neither in round numbers nor about the origin, as a sketch is."""
    on_globe = z.real.min() >= -180 and z.real.max() <= 360 and np.abs(z.imag).max() <= 90
    size = np.hypot(np.ptp(z.real), np.ptp(z.imag))
    away = np.abs(z).min() > size / 2 and abs(z.mean()) > size
    return bool(on_globe and (away or (size > 10 and np.abs(z - z.round(2)).max() > 1e-9)))
