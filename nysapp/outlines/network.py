"""Strokes as polylines that meet exactly where the strokes do, for Shapely to work on.

Ends that meet become one node. A segment on which a node lies is cut there, so that strokes which
run along each other fall into equal pieces, and those share one polyline.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError
from nysapp.outlines.segments import Bezier, Segment, Stroke, extent, foot, is_line
from nysapp.text import brief, place

GAP = 1e-4  # of the drawing's size: how far a loose end reaches
UNSEEN = 1e-9  # of the drawing's size: a gap that is closed in silence
_MEETING = 1e-7  # of a stroke's size: how far any other end reaches
_SAG = 1e-5  # of the drawing's size: how far a chord may lie from its curve
_MOST_CHORDS, _MOST_NEIGHBOURS, _MOST_CUTS = 400_000, 3_000_000, 30_000


@dataclass(frozen=True, eq=False)
class Piece:
    """A part of a segment, as the polyline through its complex `points` at the `parameters`."""

    segment: Segment
    parameters: Array
    points: Array
    sag: float  # how far the chords lie from the segment


class Network:
    """`pieces` has no repeats, and `paths` has a complex polyline for each stroke."""

    def __init__(self, strokes: Sequence[Stroke]) -> None:
        self._segments = [
            each.straightened() if isinstance(each, Bezier) else each
            for stroke in strokes
            for each in stroke
        ]
        counts = [len(stroke) for stroke in strokes]
        self._stroke_of = np.repeat(np.arange(len(strokes)), counts)
        sizes = [extent(stroke) for stroke in strokes]
        self.size = extent(self._segments) or 1.0
        self.warnings: list[str] = []

        ends = np.array([(each.start, each.end) for each in self._segments])
        rounding = 8 * np.spacing(np.abs(ends).max())
        reach = np.repeat(_MEETING * np.repeat(sizes, counts) + rounding, 2)
        self._find_nodes(ends.ravel(), reach)
        loose = self._bridge_gaps()
        self._cut(self._junctions(loose), len(strokes))

    def _find_nodes(self, ends: Array, reach: Array) -> None:
        """Number the ends, with one number for those that meet."""
        places, index = np.unique(ends, return_inverse=True)
        own_reach = np.zeros(len(places))
        np.maximum.at(own_reach, index, reach)
        distances, nearest = KDTree(as_xy(places)).query(as_xy(places), 5)
        rows, columns = np.nonzero(distances <= own_reach[:, None])
        nodes = _components(len(places), rows, nearest[rows, columns])[index]

        # A line's ends are as they were typed, and an arc's are computed: so a line's come last.
        typed = np.repeat([is_line(each) for each in self._segments], 2)
        order = np.argsort(typed, kind="stable")
        self._places = np.zeros(nodes.max() + 1, dtype=complex)
        self._places[nodes[order]] = ends[order]
        self._reach = np.zeros(len(self._places))
        np.maximum.at(self._reach, nodes, reach)
        self._nodes = nodes.reshape(-1, 2)

    def _loose_ends(self) -> dict[int, int]:
        """The nodes that one segment alone leaves, however often it is drawn, and its stroke."""
        ways, strokes = defaultdict(set), {}
        for k, (first, last) in enumerate(self._nodes.tolist()):
            segment = self._segments[k]
            if first == last and extent([segment]) <= self._reach[first]:
                continue
            middle = 0j if is_line(segment) else complex(segment.at(np.array(0.5)))
            way = (round(middle.real / (GAP * self.size)), round(middle.imag / (GAP * self.size)))
            ways[first].add((last, way, first == last))
            ways[last].add((first, way, False))
            strokes[first] = strokes[last] = int(self._stroke_of[k])
        return {node: strokes[node] for node, found in ways.items() if len(found) == 1}

    def _bridge_gaps(self) -> dict[int, int]:
        """Join loose ends that nearly meet, and give the rest. Only such ends reach across a gap,
        or short strokes would vanish."""
        loose = self._loose_ends()
        if len(loose) < 2:
            return loose
        nodes = np.array(list(loose))
        xy = as_xy(self._places[nodes])
        distances, nearest = KDTree(xy).query(xy, 2)
        near = distances[:, 1] < GAP * self.size
        if near.any():
            widest = np.argmax(np.where(near, distances[:, 1], 0))
            self._note_gap(distances[widest, 1], self._places[nodes[widest]])
        groups = _components(len(self._places), nodes[near], nodes[nearest[near, 1]])
        first_of_group = np.unique(groups, return_index=True)[1]
        self._nodes = first_of_group[groups][self._nodes]
        return {node: loose[node] for node in nodes[~near].tolist()}

    def _note_gap(self, width: float, where: complex) -> None:
        if width > UNSEEN * self.size:
            self.warnings.append(f"Closed a gap of {brief(width, 2)} at {place(where, self.size)}.")

    def _junctions(self, loose: dict[int, int]) -> dict[int, list[tuple[float, int]]]:
        """For each segment, the parameter and the number of each node that lies along it."""
        self._whole = [self._flattened(each, 0.0, 1.0) for each in self._segments]
        chords, owners = chords_of(self._whole)
        _check_tangle(chords)
        reach = self._reach.copy()
        reach[list(loose)] = GAP * self.size
        used = np.unique(self._nodes)
        centres = as_xy(self._places[used])
        boxes = shapely.box(*(centres - reach[used, None]).T, *(centres + reach[used, None]).T)
        sags = np.array([each.sag for each in self._whole])[owners]
        near_chords, near = shapely.STRtree(boxes).query(chords, "dwithin", 2 * sags)
        pairs = np.unique(np.c_[used[near], owners[near_chords]], axis=0)
        pairs = pairs[(self._nodes[pairs[:, 1]] != pairs[:, :1]).all(axis=1)]
        if len(pairs) > _MOST_CUTS:
            raise too_tangled()

        cuts, landings = defaultdict(list), defaultdict(list)
        for node, k in pairs.tolist():
            point, whole = complex(self._places[node]), self._whole[k]
            v = foot(whole.segment, point, whole.parameters[np.abs(whole.points - point).argmin()])
            landing = complex(whole.segment.at(np.array(v)))
            miss = abs(landing - point)
            if miss <= self._reach[node]:
                cuts[k].append((v, node))
            elif miss <= reach[node] and loose[node] != self._stroke_of[k]:
                landings[node].append((miss, k, v, landing))

        met = {node for found in cuts.values() for _, node in found}
        for node in landings.keys() - met:
            miss, k, v, landing = min(landings[node], key=lambda each: each[0])
            self._note_gap(miss, landing)
            self._places[node] = landing
            cuts[k].append((v, node))
        return cuts

    def _cut(self, cuts: dict[int, list[tuple[float, int]]], stroke_count: int) -> None:
        self.pieces: list[Piece] = []
        between: dict[tuple[int, int], list[Piece]] = defaultdict(list)
        paths: list[list[Array]] = [[] for _ in range(stroke_count)]
        for k, (first, last) in enumerate(self._nodes.tolist()):
            stops = [(0.0, first), *sorted(cuts.get(k, ())), (1.0, last)]
            for (start, a), (end, b) in pairwise(stops):
                piece = (
                    self._flattened(self._segments[k], start, end) if k in cuts else self._whole[k]
                )
                piece.points[0] = self._places[a]
                piece.points[-1] = self._places[b]
                if a == b and np.abs(piece.points - piece.points[0]).max() <= self._reach[a]:
                    paths[self._stroke_of[k]].append(piece.points[[0, 0]])
                    continue
                rivals = between[min(a, b), max(a, b)]
                points = _drawn_before(piece, rivals)
                if points is None:
                    points = piece.points
                    rivals.append(piece)
                    self.pieces.append(piece)
                paths[self._stroke_of[k]].append(points)
        self.paths = [np.concatenate([path[0][:1], *(z[1:] for z in path)]) for path in paths]

    def _flattened(self, segment: Segment, start: float, end: float) -> Piece:
        if is_line(segment):
            v = np.array([start, end])
            return Piece(segment, v, segment.start + v * (segment.end - segment.start), 0.0)
        # The more segments there are, the fewer chords each can have.
        most = max(_MOST_CHORDS // len(self._segments), 4)
        count = min(12, most)
        for _ in range(2):
            v = np.linspace(start, end, 2 * count + 1)
            z = segment.at(v)
            sag = float(np.abs(z[1::2] - (z[:-1:2] + z[2::2]) / 2).max())
            if sag <= _SAG * self.size:
                break
            count = min(math.ceil(count * math.sqrt(sag / (_SAG * self.size))), most)
        return Piece(segment, v[::2], z[::2], sag)


def _drawn_before(piece: Piece, rivals: list[Piece]) -> Array | None:
    """The points, in this piece's direction, of the rival that takes the same way."""
    if not rivals:
        return None
    own, slack = _inner_points(piece), GAP * np.abs(np.diff(piece.points)).sum()
    for rival in rivals[:50]:
        theirs = _inner_points(rival)
        for way in (1, -1):
            same_start = rival.points[::way][0] == piece.points[0]
            straight = is_line(piece.segment) and is_line(rival.segment)
            if same_start and (straight or np.abs(own - theirs[::way]).max() <= slack):
                return rival.points[::way]
    return None


def _inner_points(piece: Piece) -> Array:
    start, end = piece.parameters[[0, -1]]
    return piece.segment.at(start + (end - start) * np.array([0.25, 0.5, 0.75]))


def chords_of(pieces: Sequence[Piece]) -> tuple[Array, Array]:
    """Each chord as a Shapely line, and the index of its piece."""
    starts = np.concatenate([each.points[:-1] for each in pieces])
    ends = np.concatenate([each.points[1:] for each in pieces])
    owners = np.repeat(np.arange(len(pieces)), [len(each.points) - 1 for each in pieces])
    return shapely.linestrings(np.stack([as_xy(starts), as_xy(ends)], axis=1)), owners


def _check_tangle(chords: Array) -> None:
    """n lines can cross n² times, so estimate that from a sample before any is looked for."""
    tree, stride = shapely.STRtree(chords), len(chords) // 500 + 1
    neighbours = crossings = 0
    for chord in chords[::stride]:
        near = tree.query(chord)
        neighbours += stride * len(near)
        crossings += stride * shapely.crosses(chord, chords[near]).sum()
        if neighbours > _MOST_NEIGHBOURS or crossings > 2 * _MOST_CUTS:
            raise too_tangled()


def too_tangled() -> InputError:
    return InputError(
        "The drawing's lines cross or crowd each other too often to follow: save the outline "
        "alone, without its hatching and detail."
    )


def _components(count: int, first: Array, second: Array) -> Array:
    graph = coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return connected_components(graph, directed=False)[1]
