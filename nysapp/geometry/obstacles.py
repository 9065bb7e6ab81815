"""Further obstacles as text, for the page's address and the command line.

They are separated by semicolons. Each is x,y for a copy of the first curve with its centre there,
x,y,r for a disc, or x,y,a,b for an ellipse.
"""

from functools import lru_cache

import numpy as np

from nysapp.errors import InputError, check_number, quoted
from nysapp.geometry.boundary import as_boundary
from nysapp.geometry.curve import Curve
from nysapp.geometry.gallery import circle, ellipse
from nysapp.text import format_number, parse_number

Entries = list[list[float]]


def entries(text: str) -> Entries:
    found, name = [], "An obstacle's number"
    for each in filter(str.strip, text.split(";")):
        cells = each.replace(",", " ").split()
        if not 2 <= len(cells) <= 4:
            raise InputError(
                f"An obstacle cannot be {quoted(each.strip())}: give x,y for a copy of the curve, "
                "x,y,r for a disc or x,y,a,b for an ellipse, with semicolons between obstacles."
            )
        found.append([check_number(name, parse_number(name, cell)) for cell in cells])
    return found


def as_text(found: Entries) -> str:
    return ";".join(",".join(map(format_number, each)) for each in found)


@lru_cache(maxsize=16)
def with_obstacles(curve: Curve, text: str) -> Curve:
    others, first = [], curve.parts[0]
    for x, y, *sizes in entries(text):
        shape = (circle if len(sizes) == 1 else ellipse)(*sizes) if sizes else first  # type: ignore[operator]
        others.append(shape.moved(x - shape.centre.real, y - shape.centre.imag))
    return as_boundary([curve, *others]) if others else curve


def one_more(boundary: Curve, text: str) -> str:
    """With a copy of the first curve in the nearest free place."""
    first, rings = boundary.parts[0], np.arange(1, 20)
    spots = np.concatenate([k * np.exp(1j * np.pi * np.arange(6 * k) / (3 * k)) for k in rings])
    spots = first.centre + 2.6 * first.radius * spots
    gaps = [np.abs(spots - each.centre) - each.radius - first.radius for each in boundary.parts]
    spot = spots[np.argmax(np.min(gaps, axis=0) > 0.3 * first.radius)]
    decimals = 2 - int(np.floor(np.log10(first.radius)))
    return as_text(
        [*entries(text), [round(each, decimals) + 0.0 for each in (spot.real, spot.imag)]]
    )
