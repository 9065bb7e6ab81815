"""What a drawing shows: the faces into which its strokes cut the page, and the colour of each."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.outlines.network import UNSEEN, Network, too_tangled
from nysapp.outlines.segments import Segment, Stroke

_MOST_WORK = 200_000_000  # tests of a point against an edge


@dataclass(frozen=True, eq=False)
class Paint:
    """An area: what closed strokes fill by one of SVG's rules, or all that any "lines" enclose.

    The colour None is the page's, which hides what lies below. Paint shows only inside all of its
    `clips`, each of which is a picture of its own.
    """

    strokes: list[Stroke]
    rule: Literal["lines", "nonzero", "evenodd"] = "lines"
    colour: Hashable = "ink"
    clips: tuple[tuple["Paint", ...], ...] = ()


class Picture:
    """Paints, each over those before it."""

    def __init__(self, paints: Sequence[Paint]) -> None:
        self._paints = paints
        strokes = {id(stroke): stroke for stroke in _strokes_in(paints, set())}
        numbers: dict[tuple[Segment, ...], int] = {}  # one for all the copies of a stroke
        number_of = {
            k: numbers.setdefault(tuple(each), len(numbers)) for k, each in strokes.items()
        }
        self.network = Network([list(each) for each in numbers])
        self._paths = {k: self.network.paths[number] for k, number in number_of.items()}
        faces = _faces_among([each.points for each in self.network.pieces])
        # Three lines through one point leave a speck of rounding, which must join nothing.
        self._faces = faces[shapely.length(faces) > 1e-3 * UNSEEN * self.network.size]
        self._samples = shapely.point_on_surface(self._faces)
        self._tree = shapely.STRtree(self._samples)
        self._xy = shapely.get_coordinates(self._samples)
        self._clipped: dict[int, Array] = {}
        self._work = 0

    @property
    def faces(self) -> Array:
        """The polygons into which the strokes cut the page, painted or not."""
        return self._faces

    def path(self, stroke: Stroke) -> Array:
        return self._paths[id(stroke)]

    @cached_property
    def _colours(self) -> Array:
        return self._coloured(self._paints)

    def regions(self) -> Array:
        """The separate polygons that the painted faces make together."""
        return _union(self._faces[self._colours > 0])

    def patches(self) -> Array:
        """The polygons that one can tell apart: of one colour, or bounded by lines."""
        colours = self._colours
        order = np.argsort(colours, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(colours[order])) + 1)
        painted = [self._faces[each] for each in groups if colours[each].any()]
        return np.concatenate([faces if len(faces) == 1 else _union(faces) for faces in painted])

    def _coloured(self, paints: Sequence[Paint]) -> Array:
        """A number for each face, which is 0 where the page shows."""
        colours = np.zeros(len(self._faces), dtype=int)
        numbers: dict[Hashable, int] = {None: 0}
        for paint in paints:
            faces = self._enclosed(paint) if paint.rule == "lines" else self._filled(paint)
            for clip in paint.clips:
                if id(clip) not in self._clipped:
                    self._spend(len(self._faces))
                    self._clipped[id(clip)] = self._coloured(clip) > 0
                faces = faces[self._clipped[id(clip)][faces]]
            if paint.rule == "lines":
                colours[faces] = len(paints) + 1 + faces
            else:
                colours[faces] = numbers.setdefault(paint.colour, len(numbers))
        return colours

    def _enclosed(self, paint: Paint) -> Array:
        if len(set(map(id, paint.strokes))) == len(self._paths):
            return np.arange(len(self._faces))
        own_faces = _faces_among([self.path(stroke) for stroke in paint.strokes])
        return np.unique(self._tree.query(own_faces, "contains")[1])

    def _filled(self, paint: Paint) -> Array:
        windings = np.zeros(len(self._faces), dtype=int)
        for stroke in paint.strokes:
            z = self.path(stroke)
            if len(z) < 4:
                continue
            ring = shapely.linearrings(as_xy(z))
            near = self._tree.query(ring)
            if ring.is_simple:
                self._spend(20 * len(near))
                inside = shapely.contains_xy(shapely.polygons(ring), self._xy[near])
                windings[near[inside]] += 1 if ring.is_ccw else -1
            else:
                self._spend(5 * len(near) * len(z))
                windings[near] += np.array([_winding(z, *xy) for xy in self._xy[near]], dtype=int)
        return np.flatnonzero(windings % 2 if paint.rule == "evenodd" else windings)

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise too_tangled()


def _strokes_in(paints: Sequence[Paint], seen_clips: set[int]) -> Iterator[Stroke]:
    for paint in paints:
        yield from paint.strokes
        for clip in paint.clips:
            if id(clip) not in seen_clips:
                seen_clips.add(id(clip))
                yield from _strokes_in(clip, seen_clips)


def _faces_among(paths: Sequence[Array]) -> Array:
    if not paths:
        return np.empty(0, dtype=object)
    numbers = np.repeat(np.arange(len(paths)), [len(each) for each in paths])
    lines = shapely.linestrings(as_xy(np.concatenate(paths)), indices=numbers)
    noded = shapely.union_all(shapely.multilinestrings(lines))
    return shapely.get_parts(shapely.polygonize([noded]))


def _union(faces: Array) -> Array:
    return shapely.get_parts(shapely.union_all(faces))


def _winding(z: Array, x: float, y: float) -> int:
    """How often the closed polyline goes round the point, by its crossings of a ray."""
    above = z.imag > y
    k = np.flatnonzero(above[1:] != above[:-1])
    on_left = ((z[k + 1] - z[k]).conj() * (complex(x, y) - z[k])).imag > 0
    rising = above[k + 1]
    return int((rising & on_left).sum() - (~rising & ~on_left).sum())
