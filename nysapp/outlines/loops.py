"""From the loose strokes of a drawing to closed loops, and from those to the outer ones."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError
from nysapp.outlines.exact import signed_area
from nysapp.outlines.ordering import MAX_OUTLINES
from nysapp.outlines.segments import Outline, Segment
from nysapp.text import brief, counted, place

_GAP, _UNSEEN_GAP = 1e-4, 1e-9  # of a drawing's size: what is bridged, and what in silence

Stroke = list[Segment]  # end to end


@dataclass
class Drawing:
    """What a file holds, and what its reader must be told of the reading."""

    outlines: list[Outline] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    loose: list[Stroke] = field(default_factory=list)  # in no loop

    def join(self, strokes: Sequence[Stroke]) -> None:
        """Add the loops that these close, in any order and either direction. Of strokes that
        branch, as the regions of a mesh do, the loop is the way round the outside."""
        strokes = [stroke for stroke in strokes if stroke]
        if not strokes:
            return
        ends = np.array([(stroke[0].start, stroke[-1].end) for stroke in strokes])
        paths = [
            np.concatenate([*(each.sampled() for each in stroke), [stroke[-1].end]])
            for stroke in strokes
        ]
        if not np.abs(every := np.concatenate(paths)).max() < 1e15:
            raise InputError("The drawing has a coordinate past 1e15, or not finite: correct it.")
        size = float(np.hypot(np.ptp(every.real), np.ptp(every.imag))) or 1.0
        nodes = _nodes(ends, size)
        loops, inner = _loops(nodes, paths, size)
        for loop in loops:
            parts = [
                [s.reversed() for s in strokes[k][::-1]] if back else strokes[k] for k, back in loop
            ]
            self.outlines.append(Outline.of([each for part in parts for each in part]))
            gaps = [
                (abs(b[0].start - a[-1].end), b[0].start)
                for a, b in zip([parts[-1], *parts], parts, strict=False)
            ]
            gap, where = max(gaps, key=lambda each: each[0])
            if gap > _UNSEEN_GAP * size:
                self.warnings.append(f"Closed a gap of {brief(gap, 2)} at {place(where, size)}.")
        used = {k for loop in loops for k, _ in loop} | inner
        self.loose += [stroke for k, stroke in enumerate(strokes) if k not in used]

    def outer(self) -> tuple[list[Outline], list[str]]:
        """The outlines that lie in no other, the largest first, and all that must be said."""
        if len(self.outlines) > MAX_OUTLINES:
            raise InputError(
                f"The file has more than {MAX_OUTLINES:,} outlines: save those that you need."
            )
        polygons = {each: z for each in self.outlines if len(z := each.polygon) > 2}
        ranked = sorted(polygons, key=lambda each: -abs(signed_area(polygons[each])))
        if not ranked:
            raise InputError(self._no_outline())
        holes = _holes([polygons[each] for each in ranked]) if len(ranked) > 1 else set()
        warnings = list(dict.fromkeys(self.warnings))[:10]
        size = float(np.ptp(polygons[ranked[0]].real) + np.ptp(polygons[ranked[0]].imag)) or 1.0
        if holes:
            at = place(polygons[ranked[min(holes)]][0], size)
            warnings.append(
                f"Left out {counted(len(holes), 'hole')} inside the outline, the largest at {at}."
            )
        if self.loose:
            at = place(self.loose[0][0].start, size)
            warnings.append(f"Left out {counted(len(self.loose), 'open line')}, the first at {at}.")
        return [each for k, each in enumerate(ranked) if k not in holes], warnings

    def _no_outline(self) -> str:
        if not self.loose:
            return " ".join(
                [
                    "The file has no closed outline: draw one with lines, arcs or curves.",
                    *self.warnings[:1],
                ]
            )
        ends = np.array([z for stroke in self.loose for z in (stroke[0].start, stroke[-1].end)])
        loneliest = ends[KDTree(as_xy(ends)).query(as_xy(ends), 2)[0][:, 1].argmax()]
        at = place(loneliest, float(np.abs(ends - ends[0]).max()) or 1.0)
        return f"The file has no closed outline, and a line ends in the open at {at}: join it up."


def _nodes(ends: Array, size: float) -> Array:
    """A number for each end (strokes, 2), the same for those that meet."""
    places, index = np.unique(ends.ravel(), return_inverse=True)
    tree = KDTree(as_xy(places))
    distances, nearest = tree.query(as_xy(places), 5, distance_upper_bound=_UNSEEN_GAP * size)
    rows, columns = np.nonzero(np.isfinite(distances))
    nodes = _components(len(places), rows, nearest[rows, columns])[index]
    # Only ends that meet nothing reach across a gap, or short strokes would vanish.
    open_ends = np.flatnonzero(np.bincount(nodes)[nodes] == 1)
    if len(open_ends) > 1:
        xy = as_xy(ends.ravel()[open_ends])
        distances, nearest = KDTree(xy).query(xy, 2)
        near = distances[:, 1] < _GAP * size
        pairs = nodes[open_ends[near]], nodes[open_ends[nearest[near, 1]]]
        nodes = _components(len(places), *pairs)[nodes]
    return nodes.reshape(ends.shape)


def _components(count: int, first: Array, second: Array) -> Array:
    graph = coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return connected_components(graph, directed=False)[1]


Step = tuple[int, int]  # a stroke, and 1 if it is walked backwards


def _loops(nodes: Array, paths: list[Array], size: float) -> tuple[list[list[Step]], set[int]]:
    """The ways round the outside, and the strokes that lie within them or repeat another."""
    leaving: dict[int, list[Step]] = defaultdict(list)
    seen, inner = set(), set()
    for k, path in enumerate(paths):
        middle = (path[len(path) // 2] + path[(len(path) - 1) // 2]) / (2e-6 * size)
        key = (*sorted(nodes[k]), round(middle.real), round(middle.imag))
        if key in seen or np.abs(path - path[0]).max() < _UNSEEN_GAP * size:
            inner.add(k)
            continue
        seen.add(key)
        for back in (0, 1):
            leaving[nodes[k, back]].append((k, back))

    def along(step: Step) -> Array:
        return paths[step[0]][:: 1 - 2 * step[1]]

    # Always taking the next stroke counter-clockwise walks round each face of the drawing.
    following: dict[Step, Step] = {}
    for steps in leaving.values():
        steps.sort(key=lambda step: np.angle(along(step)[1] - along(step)[0]))
        for (k, back), after in zip(steps, steps[1:] + steps[:1], strict=True):
            following[k, 1 - back] = after
    loops = []
    while following:
        step, walk, visited = next(iter(following)), list[Step](), dict[int, int]()
        while step in following:
            visited[nodes[step]] = len(walk)
            walk.append(step)
            step = following.pop(step)
            if (first := visited.get(nodes[step])) is not None:  # a loop, or a dead end and back
                loop, walk = walk[first:], walk[:first]
                for each in loop:
                    del visited[nodes[each]]
                if len({k for k, _ in loop}) < len(loop):
                    continue
                inner |= {k for k, _ in loop}
                area = signed_area(np.concatenate([along(each) for each in loop]))
                # A loop with no area, as a figure of eight has, is kept so that it can be refused.
                if area > 0 or (area == 0 and not loop[0][1]):
                    loops.append(loop)
    return loops, inner


def _holes(polygons: list[Array]) -> set[int]:
    """Those that lie in a larger one. They are listed by falling area."""
    regions = shapely.make_valid([shapely.Polygon(as_xy(z)) for z in polygons])
    inner, outer = shapely.STRtree(regions).query(regions, "within")
    return set(inner[outer < inner].tolist())
