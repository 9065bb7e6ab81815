"""From all that a file draws to its outlines: the outer ones, those within them, and open ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import shapely
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError
from nysapp.geometry.checks import check_polygon
from nysapp.outlines.exact import signed_area
from nysapp.outlines.network import GAP
from nysapp.outlines.ordering import MAX_OUTLINES
from nysapp.outlines.painting import Paint, Picture
from nysapp.outlines.segments import Outline, Stroke, is_closed
from nysapp.outlines.strokes import open_lines
from nysapp.outlines.tracing import Tracer
from nysapp.text import brief, counted, place

__all__ = ["Drawing", "Loop", "Stroke", "check_outline_count"]

# How to ask for them in Python, on the command line and on the page.
OPEN_STROKES = "ask for open strokes (open_strokes=True, --open-strokes, or the switch in Upload)"

_THIN = 0.02  # of the outline's size: the width of a line that is only a line
_SPECK = 1e-6  # of an outline's area: what an overshoot leaves, or a crack between two parts


@dataclass(frozen=True, eq=False)
class Loop:
    """One of a drawing's outlines. There may be many, so each is made exact only on request."""

    polygon: Array  # complex points along it, without the first again at the end
    outline: Callable[[], Outline]
    inner: bool = False
    apart: bool = True  # whether it keeps clear of the outer outlines, if it is an inner one
    closed: bool = True

    @property
    def area(self) -> float:
        return abs(signed_area(self.polygon)) if self.closed else 0.0

    @property
    def shape(self) -> shapely.Geometry:
        """The region that it encloses, or the line if it is open."""
        if self.closed:
            return shapely.make_valid(shapely.Polygon(as_xy(self.polygon)))
        return shapely.LineString(as_xy(self.polygon))


@dataclass
class Drawing:
    """What a file holds, and what its reader must be told of the reading."""

    outlines: list[Outline] = field(default_factory=list)  # that the file gives whole
    warnings: list[str] = field(default_factory=list)
    paints: list[Paint] = field(default_factory=list)
    line_width: float = 0.0  # the greatest, where lines have one
    stroke_warnings: list[str] = field(default_factory=list)  # if open strokes are asked for

    def join(self, strokes: Sequence[Stroke]) -> None:
        """Add lines, in any order and either direction. All that they enclose is obstacle."""
        if strokes := [stroke for stroke in strokes if stroke]:
            self.paints.append(Paint(strokes))

    def loops(self, open_strokes: bool = False) -> tuple[list[Loop], list[str]]:
        """Every outline, the largest first, and all that must be said of the reading. Any open
        ones come last, so that the others keep their numbers."""
        closed = {id(each) for paint in self.paints for each in paint.strokes if is_closed(each)}
        check_outline_count(len(self.outlines) + len(closed))
        loops, overlapping = _whole([each for each in self.outlines if each.closed])
        arcs = [
            Loop(each.polygon, partial(replace, each), closed=False)
            for each in self.outlines
            if not each.closed
        ]
        paints = self.paints + ([Paint(overlapping)] if overlapping else [])
        warnings, loose = list(self.warnings), list[Array]()
        if paints:
            picture = Picture(paints)
            regions = _without_specks(picture.regions())
            _check_lobes(picture, paints, regions)
            loops += _seen(picture, paints, regions)
            warnings += picture.network.warnings[:3]
            if open_strokes:
                arcs += _open(picture, paints)
                warnings += self.stroke_warnings
            else:
                loose = _loose(picture, paints, regions)
        if not (loops or arcs):
            raise InputError(_no_outline(loose, warnings, open_strokes))

        loops = _ranked(loops) if self.outlines else _by_size(loops)
        loops += _among(arcs, loops)
        check_outline_count(sum(not each.inner for each in loops))
        warnings = list(dict.fromkeys(warnings))[:10]
        if self.line_width > _THIN * size_of(loops[0].polygon):
            warnings.append(
                f"Lines up to {brief(self.line_width)} wide were taken along their middles: to "
                "have their edges, convert them to paths."
            )
        if loose:
            at = place(loose[0][0], size_of(loops[0].polygon))
            warnings.append(
                f"Left out {counted(len(loose), 'open line')}, the first at {at}: to have such "
                f"lines as arcs, {OPEN_STROKES}."
            )
        inner = [each for each in loops if each.inner]
        surplus = set(inner[MAX_OUTLINES - len(loops) + len(inner) :])
        return [each for each in loops if each not in surplus], warnings


def check_outline_count(count: int) -> None:
    if count > MAX_OUTLINES:
        raise InputError(
            f"The file has more than {MAX_OUTLINES:,} outlines: save those that you need."
        )


def size_of(z: Array) -> float:
    return float(np.hypot(np.ptp(z.real), np.ptp(z.imag))) or 1.0


def _whole(outlines: Sequence[Outline]) -> tuple[list[Loop], list[Stroke]]:
    """Those that stay as they are, and the exact ones that meet another, which are to be united."""
    outlines = [each for each in outlines if len(each.polygon) > 2]
    meeting: set[int] = set()
    if len(outlines) > 1 and all(each.sides for each in outlines):
        rings = [shapely.linearrings(as_xy(each.polygon)) for each in outlines]
        first, second = shapely.STRtree(rings).query(rings, "intersects")
        meeting = set(first[first != second].tolist())
    alone = [each for k, each in enumerate(outlines) if k not in meeting]
    loops = [Loop(each.polygon, partial(replace, each)) for each in alone]
    return loops, [list(outlines[k].segments()) for k in sorted(meeting)]


def _without_specks(regions: Array) -> Array:
    """A side that overshoots its corner leaves a tiny loop outside it."""
    areas = shapely.area(regions)
    small, large = shapely.STRtree(regions).query(regions, "intersects")
    return np.delete(regions, small[areas[small] < _SPECK * areas[large]])


def _check_lobes(picture: Picture, paints: Sequence[Paint], regions: Array) -> None:
    """A lone figure of eight is one outline that crosses itself, and not two that touch."""
    strokes = {id(each): each for paint in paints for each in paint.strokes}
    if len(strokes) == 1 and len(regions) > 1 and not any(paint.clips for paint in paints):
        (stroke,) = strokes.values()
        if is_closed(stroke):
            remedy = "change the outline so that its parts stay apart"
            check_polygon(picture.path(stroke)[:-1], 0j, remedy)


def _seen(picture: Picture, paints: Sequence[Paint], regions: Array) -> list[Loop]:
    """The ways round the painted regions, and then every other ring that a viewer shows."""
    if not len(regions):
        return []
    check_outline_count(len(regions))
    shells = shapely.polygons(shapely.get_exterior_ring(regions))
    islands, lakes = shapely.STRtree(shells).query(shells, "within")
    outer = shapely.get_exterior_ring(np.delete(shells, islands[islands != lakes]))

    lines = [paint for paint in paints if paint.rule == "lines" and not paint.clips]
    paths = [picture.path(each) for paint in lines for each in paint.strokes if is_closed(each)]
    drawn = [shapely.linearrings(as_xy(z)) for z in paths if len(z) > 3]
    others = [*shapely.get_rings(regions), *shapely.get_rings(picture.patches())]
    others += [each for each in drawn if each.is_simple]

    rings = np.array([*outer, *others], dtype=object)
    areas = shapely.area(shapely.polygons(rings))
    marks = np.c_[shapely.bounds(rings), np.sqrt(areas)] / (1e-8 * picture.network.size)
    distinct = np.unique(marks.round(), axis=0, return_index=True)[1]
    least = _SPECK * areas[: len(outer)].min()
    thick = areas > 0.1 * GAP * shapely.length(rings) ** 2
    inner = [k for k in np.sort(distinct) if k >= len(outer) and areas[k] > least and thick[k]]
    edge = shapely.multilinestrings(outer)
    shapely.prepare(edge)

    tracer = Tracer(picture.network)

    def loop(ring: shapely.LinearRing, is_inner: bool) -> Loop:
        polygon = shapely.get_coordinates(ring)[:-1] @ [1, 1j]
        return Loop(polygon, partial(tracer.outline, ring), is_inner, not edge.intersects(ring))

    return [loop(ring, False) for ring in outer] + [loop(rings[k], True) for k in inner]


def _loose(picture: Picture, paints: Sequence[Paint], regions: Array) -> list[Array]:
    """The lines that are seen outside the regions, each from an end that lies outside."""
    lines = [paint for paint in paints if paint.rule == "lines"]
    paths = [picture.path(each) for paint in lines for each in paint.strokes]
    paths = [z for z in paths if np.abs(z - z[0]).max() > 0]
    if not (paths and len(regions)):
        return paths
    covered = shapely.buffer(
        shapely.multipolygons(regions), GAP * picture.network.size, quad_segs=1
    )
    shapely.prepare(covered)
    loose = [z for z in paths if not covered.covers(shapely.linestrings(as_xy(z)))]
    return [z[::-1] if shapely.contains_xy(covered, z[0].real, z[0].imag) else z for z in loose]


def _open(picture: Picture, paints: Sequence[Paint]) -> list[Loop]:
    return [
        Loop(line.path, partial(Outline.of, line.stroke, closed=False), closed=False)
        for line in open_lines(picture, paints)
    ]


def _among(arcs: list[Loop], loops: list[Loop]) -> list[Loop]:
    """The open outlines, the longest first, with those in a closed one marked as inner."""
    if not arcs:
        return []
    check_outline_count(len(arcs))
    arcs = sorted(arcs, key=lambda each: -float(f"{each.shape.length:.9g}"))
    outer = [each for each in loops if not each.inner]
    regions = [each.shape.buffer(GAP * size_of(each.polygon), quad_segs=1) for each in outer]
    within = set(shapely.STRtree(regions).query([each.shape for each in arcs], "within")[0])
    return [replace(each, inner=k in within) for k, each in enumerate(arcs)]


def _by_size(loops: list[Loop]) -> list[Loop]:
    """Equal ones go from left to right, so that their numbers do not hang on rounding."""

    def rank(loop: Loop) -> tuple[float, bool, float, float]:
        z = loop.polygon
        return -float(f"{loop.area:.9g}"), loop.inner, z.real.min(), -z.imag.max()

    return sorted(loops, key=rank)


def _ranked(loops: list[Loop]) -> list[Loop]:
    """The largest first, with those that lie in a larger one marked as inner."""
    loops = sorted(loops, key=lambda each: -each.area)
    if len(loops) <= 1:
        return loops
    regions = shapely.make_valid([shapely.Polygon(as_xy(each.polygon)) for each in loops])
    within, around = shapely.STRtree(regions).query(regions, "within")
    holes = set(within[around < within].tolist())
    return [replace(each, inner=True) if k in holes else each for k, each in enumerate(loops)]


def _no_outline(loose: list[Array], warnings: list[str], open_strokes: bool) -> str:
    if not loose:
        wanted = "closed outline or open stroke" if open_strokes else "closed outline"
        advice = f"The file has no {wanted}: draw one with lines, arcs or curves."
        return " ".join([advice, *warnings[:1]])
    ends = np.concatenate([z[[0, -1]] for z in loose])
    loneliest = ends[KDTree(as_xy(ends)).query(as_xy(ends), 2)[0][:, 1].argmax()]
    at = place(loneliest, size_of(ends))
    return (
        f"The file has no closed outline, and a line ends in the open at {at}: join it up, or "
        f"{OPEN_STROKES}."
    )
