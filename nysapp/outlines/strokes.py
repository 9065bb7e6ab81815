"""The lines of a drawing that enclose nothing, joined end to end into open outlines."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.outlines.network import GAP
from nysapp.outlines.painting import Paint, Picture
from nysapp.outlines.segments import Stroke, is_closed


@dataclass(frozen=True, eq=False)
class Line:
    """A stroke, and complex points along it. Where two lines meet, their ends are equal."""

    stroke: Stroke
    path: Array

    def reversed(self) -> "Line":
        return Line([each.reversed() for each in self.stroke[::-1]], self.path[::-1])


def open_lines(picture: Picture, paints: Sequence[Paint]) -> list[Line]:
    """In the order of the file. A line that is drawn twice counts once."""
    strokes = [each for paint in paints if paint.rule == "lines" for each in paint.strokes]
    distinct: dict[bytes, Line] = {}
    for stroke in strokes:
        path = picture.path(stroke)
        if not is_closed(stroke) and np.abs(path - path[0]).max() > 0:
            distinct.setdefault(np.unique(path).tobytes(), Line(stroke, path))
    return _chained(_dangling(picture, list(distinct.values())))


def _dangling(picture: Picture, lines: list[Line]) -> list[Line]:
    """Those that do not lie wholly along the edges of areas."""
    rings = [shapely.get_coordinates(each) for each in shapely.get_rings(picture.faces)]
    if not rings:
        return lines
    chords = np.concatenate([np.stack([xy[:-1], xy[1:]], axis=1) for xy in rings])
    edges = shapely.STRtree(shapely.linestrings(chords))

    def dangles(path: Array) -> bool:
        points = shapely.points(as_xy(np.r_[path, (path[1:] + path[:-1]) / 2]))
        near = edges.query_nearest(points, GAP * picture.network.size, all_matches=False)
        return near.shape[1] < len(points)

    return [each for each in lines if dangles(each.path)]


def _chained(lines: list[Line]) -> list[Line]:
    """Joined wherever just two of them end at one place."""
    ending_at = defaultdict[complex, list[int]](list)
    for k, line in enumerate(lines):
        for end in line.path[[0, -1]].tolist():
            ending_at[end].append(k)
    used: set[int] = set()

    def following(end: complex) -> list[Line]:
        """The lines that lead on from this place, each turned to start where the last ends."""
        found = []
        while len(ending_at[end]) == 2 and (unused := set(ending_at[end]) - used):
            used.update(unused)
            line = lines[unused.pop()]
            found.append(line if line.path[0] == end else line.reversed())
            end = complex(found[-1].path[-1])
        return found

    chains = []
    for k, line in enumerate(lines):
        if k not in used:
            used.add(k)
            before = [each.reversed() for each in following(complex(line.path[0]))[::-1]]
            chains.append(_joined([*before, line, *following(complex(line.path[-1]))]))
    return chains


def _joined(lines: list[Line]) -> Line:
    path = np.concatenate([lines[0].path[:1], *(each.path[1:] for each in lines)])
    return Line([segment for each in lines for segment in each.stroke], path)
