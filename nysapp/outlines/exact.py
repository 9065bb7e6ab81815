"""The curve that lines, arcs and Béziers make, with nothing fitted."""

from collections.abc import Sequence

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError
from nysapp.geometry.arc import open_path, polyline
from nysapp.geometry.checks import assemble, check_extent, check_polygon
from nysapp.geometry.curve import Curve
from nysapp.geometry.path import SLIGHTEST_CORNER, joined
from nysapp.geometry.polygon import SHORTEST_SIDE, check_sides, polygon
from nysapp.outlines.segments import Arc, Outline, Segment, extent

_REMEDY = "change the outline so that its parts stay apart"


def curve_of(outline: Outline) -> tuple[Curve, int]:
    """The curve, and how many sides were too short to keep."""
    check_sides(len(outline.sides))
    rough = outline.polygon
    if not np.abs(rough).max() < 1e15:
        raise InputError("The outline has coordinates past 1e15, or not finite: correct them.")
    size = check_extent(rough) if outline.closed else extent(list(outline.segments()))
    origin = complex(rough[0])
    about_origin = [each.transformed((1, 1j, -origin)) for each in outline.segments()]
    lengths = [np.abs(np.diff(np.append(each.sampled(), each.end))).sum() for each in about_origin]
    loop = [
        each
        for each, length in zip(about_origin, lengths, strict=True)
        if length > SHORTEST_SIDE * size
    ]
    dropped = sum(1e-14 * size < length <= SHORTEST_SIDE * size for length in lengths)
    if not outline.closed:
        return _arc(loop, origin, size), dropped
    if ellipse := _ellipse(loop, origin, size):
        return ellipse, dropped
    if signed_area(rough) < 0:
        loop = [each.reversed() for each in reversed(loop)]
    sides = [each.side(size) for each in loop]
    if all(side.straight for side in sides):
        return polygon(as_xy(origin + np.array([side.start for side in sides]))), dropped
    first = int(np.argmax(np.abs(joined("outline", sides).turns) > SLIGHTEST_CORNER))
    path = joined("outline", sides[first:] + sides[:first], origin)
    check_polygon(path.centred.outline()[:-1], path.centre, _REMEDY)
    return path, dropped


def _arc(stroke: Sequence[Segment], origin: complex, size: float) -> Curve:
    if not stroke:
        raise InputError("The arc is a single point: give two ends that differ.")
    sides = [each.side(size) for each in stroke]
    if all(side.straight for side in sides):
        vertices = np.array([*(side.start for side in sides), stroke[-1].end])
        return polyline(as_xy(origin + vertices))
    return open_path("outline", sides, origin, _REMEDY)


def signed_area(z: Array) -> float:
    """Of a polygon; positive if it runs counter-clockwise."""
    return float(((z - z[0]).conj() * (np.roll(z, -1) - z[0])).imag.sum() / 2)


def _ellipse(loop: Sequence[Segment], origin: complex, size: float) -> Curve | None:
    """If the loop is all one ellipse, which is smooth, and on which more is known."""
    arcs = [each for each in loop if isinstance(each, Arc)]
    if len(arcs) < len(loop) or abs(sum(abs(arc.sweep) for arc in arcs) - 2 * np.pi) > 1e-6:
        return None
    shapes = np.array(
        [
            (a.centre, (a.major**2 + a.minor**2) / size, np.hypot(abs(a.major), abs(a.minor)))
            for a in arcs
        ]
    )
    if np.abs(shapes - shapes[0]).max() > 1e-7 * size:  # a half circle's centre has half its digits
        return None
    major, minor = arcs[0].major, arcs[0].minor
    terms = np.array(
        [(major + 1j * minor) / 2, origin + shapes[:, 0].mean(), (major - 1j * minor) / 2]
    )
    return assemble(
        "outline", np.array([-1, 0, 1]), np.where(np.abs(terms) > 1e-15 * size, terms, 0)
    )
