"""The outlines in a file of any format, and the choice among them."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.errors import CrossingError, InputError, check_integer
from nysapp.geometry.boundary import MAX_OBSTACLES
from nysapp.geometry.curve import Curve
from nysapp.outlines import reading
from nysapp.outlines.fitting import Fit, announce, fit_outline
from nysapp.outlines.formats import drawing_in
from nysapp.outlines.loops import OPEN_STROKES, Drawing, Loop, size_of
from nysapp.outlines.network import UNSEEN
from nysapp.outlines.open_fitting import distinct
from nysapp.outlines.reading import read_bytes
from nysapp.outlines.segments import Outline
from nysapp.text import brief, counted, place

Path = str | os.PathLike[str]
_TOUCHING = 1e-5  # a gap, as a share of the larger of two outlines


@dataclass(frozen=True)
class Choice:
    """One of a file's outlines, numbered from 1 by falling area, with its bounding box.

    An `inner` one lies within another, as a hole does, or a part within its frame. Those that
    are not `closed` come last, by falling length, and have no area.
    """

    number: int
    inner: bool
    area: float
    centre: complex
    width: float
    height: float
    closed: bool = True

    @property
    def label(self) -> str:
        at = place(self.centre, max(self.width, self.height) or 1.0)
        text = f"{self.number}: {brief(self.width)} × {brief(self.height)} at {at}"
        if not self.closed:
            text += ", open"
        return f"{text}, inner" if self.inner else text


def from_file(
    path: Path, smoothing: float = 0, outline: int | None = None, *, open_strokes: bool = False
) -> Curve:
    """The largest outline in a table of points, an airfoil file, GeoJSON, WKT, SVG, DXF, .geo or
    .msh; or the `outline` with that number in `list_outlines`.

    With `open_strokes`, lines that enclose nothing are outlines too, and give open arcs.
    """
    fit = fit_file(read_bytes(path), smoothing, outline, open_strokes)
    announce(fit.warnings)
    return fit.curve


def from_text(
    data: str | bytes,
    smoothing: float = 0,
    outline: int | None = None,
    *,
    open_strokes: bool = False,
) -> Curve:
    """As `from_file`, for a file's text or its bytes."""
    fit = fit_file(data, smoothing, outline, open_strokes)
    announce(fit.warnings)
    return fit.curve


def outlines(path: Path, smoothing: float = 0, *, open_strokes: bool = False) -> list[Curve]:
    """Every outer outline in the file, the largest first."""
    found, warnings = read_outlines(read_bytes(path), open_strokes)
    fits = [fit_outline(each, smoothing) for each in found]
    announce([*warnings, *(text for fit in fits for text in fit.warnings)])
    return [fit.curve for fit in fits]


def list_outlines(path: Path, *, open_strokes: bool = False) -> tuple[Choice, ...]:
    """What there is to choose from in a file, inner outlines included, the largest first."""
    return choices_in(read_bytes(path), open_strokes)


def choices_in(data: str | bytes, open_strokes: bool = False) -> tuple[Choice, ...]:
    loops, _ = _loops_in(data, open_strokes)
    return tuple(_choice(k + 1, loop) for k, loop in enumerate(loops))


def _choice(number: int, loop: Loop) -> Choice:
    z = loop.polygon
    low, high = complex(z.real.min(), z.imag.min()), complex(z.real.max(), z.imag.max())
    box = high - low
    return Choice(number, loop.inner, loop.area, (low + high) / 2, box.real, box.imag, loop.closed)


def fit_file(
    data: str | bytes, smoothing: float = 0, outline: int | None = None, open_strokes: bool = False
) -> Fit:
    if outline is None:
        found, warnings = largest_outline(data, open_strokes)
    else:
        (found,), warnings = obstacles_in(data, [outline], open_strokes)
    return fit_outline(found, smoothing).warning_of(warnings)


def read_outlines(data: str | bytes, open_strokes: bool = False) -> tuple[list[Outline], list[str]]:
    """The outer outlines, the largest first, and warnings of all that was left out or changed."""
    outer, warnings = _outer_loops(data, open_strokes)
    return [each.outline() for each in outer], warnings


def largest_outline(data: str | bytes, open_strokes: bool = False) -> tuple[Outline, list[str]]:
    outer, warnings = _outer_loops(data, open_strokes)
    return outer[0].outline(), warnings + _left_out(outer, "ny.curves.outlines gives them all")


def obstacles_in(
    data: str | bytes, chosen: Sequence[int] = (), open_strokes: bool = False
) -> tuple[list[Outline], list[str]]:
    """The outlines with the `chosen` numbers. With none, all the outer ones if they can be
    obstacles together, and else the largest."""
    if chosen:
        return _chosen(data, chosen, open_strokes)
    outer, warnings = _outer_loops(data, open_strokes)
    if len(outer) > MAX_OBSTACLES:
        warnings += _left_out(outer, f"keep to {MAX_OBSTACLES} to have them all")
        outer = outer[:1]
    elif _overlapping(outer):
        warnings += _left_out(outer, "some touch, so part them to have them all")
        outer = outer[:1]
    return [each.outline() for each in outer], warnings


def _chosen(
    data: str | bytes, chosen: Sequence[int], open_strokes: bool
) -> tuple[list[Outline], list[str]]:
    loops, warnings = _loops_in(data, open_strokes)
    numbers = sorted({check_integer("The outline", each, 1, len(loops)) for each in chosen})
    taken = [loops[number - 1] for number in numbers]
    _check_arcs_apart(dict(zip(numbers, taken, strict=True)))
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
    regions = [each.shape for each in loops]
    pairs = shapely.STRtree(regions).query(regions, "intersects").T.tolist()
    return next((pair for pair in pairs if pair[0] < pair[1]), [])


def _check_arcs_apart(loops: dict[int, Loop]) -> None:
    """Refuse an open outline that meets another. The keys are their numbers."""
    if all(each.closed for each in loops.values()):
        return
    numbers = list(loops)
    paths = [
        np.append(each.polygon, each.polygon[0]) if each.closed else each.polygon
        for each in loops.values()
    ]
    lines = [shapely.linestrings(as_xy(z)) for z in paths]
    tree = shapely.STRtree(lines)
    for k, loop in enumerate(loops.values()):
        if loop.closed:
            continue
        size = size_of(loop.polygon)
        others = set(tree.query(lines[k], "dwithin", _TOUCHING * size).tolist()) - {k}
        if not others:
            continue
        other = min(others)
        where = shapely.get_coordinates(shapely.shortest_line(lines[k], lines[other]))[:1] @ [1, 1j]
        fault = f"crosses or touches outline {numbers[other]}"
        if not lines[k].is_simple:  # the other is then the loop that it makes
            fault = "crosses or touches itself"
        raise CrossingError(
            f"The open outline {numbers[k]} {fault} at {place(where[0], size)}: move the lines "
            "there apart, or choose one outline.",
            where,
            np.r_[paths[k], np.nan, paths[other]],
        )


def _left_out(outer: list[Loop], remedy: str) -> list[str]:
    if len(outer) == 1:
        return []
    at = place(outer[1].polygon[0], size_of(outer[1].polygon))
    return [
        f"Took the largest of {len(outer):,} outlines, and left out "
        f"{counted(len(outer) - 1, 'other')}, the next at {at}: {remedy}."
    ]


def _outer_loops(data: str | bytes, open_strokes: bool) -> tuple[list[Loop], list[str]]:
    loops, warnings = _loops_in(data, open_strokes)
    _check_arcs_apart({k + 1: each for k, each in enumerate(loops) if not each.inner})
    holes = [k for k, each in enumerate(loops) if each.inner and each.apart]
    inner = [loops[k] for k in holes]
    can_keep = _can_be_cutouts(inner, len(loops))
    if holes:
        what = "1 hole or inner part" if len(holes) == 1 else f"{len(holes):,} holes or inner parts"
        at = place(_choice(0, loops[holes[0]]).centre, size_of(loops[0].polygon))
        advice = f"to take it instead, choose outline {holes[0] + 1}"
        kept = " A penetrable body keeps its holes." if can_keep else ""
        warnings.insert(0, f"Left out {what}, the largest at {at}: {advice}.{kept}")
    outer = [each for each in loops if not each.inner]
    return [_holding(each, inner) for each in outer] if can_keep else outer, warnings


def _can_be_cutouts(inner: list[Loop], count: int) -> bool:
    """Whether they are few, closed, and keep clear of each other."""
    if not inner or count > MAX_OBSTACLES or not all(each.closed for each in inner):
        return False
    rims = [each.shape.boundary for each in inner]
    return shapely.STRtree(rims).query(rims, "intersects").shape[1] == len(rims)


def _holding(loop: Loop, inner: list[Loop]) -> Loop:
    def outline() -> Outline:
        own = (each.outline() for each in inner if loop.shape.contains(each.shape))
        return replace(loop.outline(), inner=tuple(own))

    return replace(loop, outline=outline)


def _loops_in(data: str | bytes, open_strokes: bool) -> tuple[list[Loop], list[str]]:
    drawing, geographic = drawing_in(data) or _table_in(data, open_strokes)
    loops, warnings = drawing.loops(open_strokes)
    if geographic and _like_degrees(loops[0].polygon):
        latitude = float(loops[0].polygon.imag.mean())
        stretch = 1 / max(np.cos(np.radians(latitude)), 1e-3)
        warnings.append(
            "The coordinates look like degrees, and were kept as they are. At this latitude that "
            f"stretches the shape {stretch:.3g} times from east to west: project it for its true "
            "form."
        )
    return loops, warnings


def _table_in(data: str | bytes, open_strokes: bool) -> tuple[Drawing, bool]:
    table = reading.read_table(reading.as_text(data), open_strokes)
    if open_strokes:
        return Drawing(list(map(_as_listed, table.bodies)), list(table.warnings)), table.geographic
    if len(table.bodies) == 1 and len(table.bodies[0]) < 3:
        raise InputError(
            f"A closed curve needs 3 different points, not {len(table.bodies[0])}: add more, or "
            f"for a straight arc {OPEN_STROKES}."
        )
    return Drawing([Outline(z) for z in table.bodies], list(table.warnings)), table.geographic


def _as_listed(z: Array) -> Outline:
    """Closed only if the last point repeats the first."""
    z = distinct(z)
    return Outline(z, closed=bool(len(z) > 3 and abs(z[-1] - z[0]) <= UNSEEN * size_of(z)))


def _like_degrees(z: Array) -> bool:
    """On the globe, and neither in round numbers nor about the origin, as a sketch is."""
    on_globe = z.real.min() >= -180 and z.real.max() <= 360 and np.abs(z.imag).max() <= 90
    size = np.hypot(np.ptp(z.real), np.ptp(z.imag))
    away = np.abs(z).min() > size / 2 and abs(z.mean()) > size
    return bool(on_globe and (away or (size > 10 and np.abs(z - z.round(2)).max() > 1e-9)))
