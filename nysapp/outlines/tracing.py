"""From a ring that Shapely found among a network's chords, back to the exact segments."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.outlines.network import UNSEEN, Network, Piece, chords_of
from nysapp.outlines.segments import Bezier, Outline, Segment, crossing


@dataclass
class _Run:
    """The ring's way along one piece: its complex points, and the parameters at its two ends."""

    index: int
    piece: Piece
    points: Array
    start: float
    end: float


class Tracer:
    def __init__(self, network: Network) -> None:
        self._pieces, self._size = network.pieces, network.size
        chords, self._owners = chords_of(network.pieces)
        self._tree = shapely.STRtree(chords)
        self._first_chord = np.searchsorted(self._owners, np.arange(len(network.pieces)))

    def outline(self, ring: shapely.LinearRing) -> Outline:
        """Counter-clockwise, from the start of the side that was drawn first."""
        z = shapely.get_coordinates(ring if ring.is_ccw else ring.reverse()) @ [1, 1j]
        runs = _merged(self._without_slivers(self._runs(z)))
        for run, after in zip(runs, runs[1:] + runs[:1], strict=True):
            _meet_exactly(run, after)
        first = min(range(len(runs)), key=lambda k: runs[k].index)
        if runs[first].end < runs[first].start:
            first += 1
        return Outline.of([_segment(run) for run in runs[first:] + runs[:first]])

    def _runs(self, z: Array) -> list[_Run]:
        chords = self._tree.nearest(shapely.points(as_xy((z[:-1] + z[1:]) / 2)))
        owners = self._owners[chords]
        within = chords - self._first_chord[owners]
        # A ring can leave a piece and come back to it at once, where that crosses itself.
        breaks = np.flatnonzero((np.diff(owners) != 0) | (np.abs(np.diff(within)) > 1)) + 1
        runs = []
        for first, last in zip([0, *breaks], [*breaks, len(chords)], strict=True):
            piece = self._pieces[owners[first]]
            start = _parameter(piece, within[first], z[first])
            end = _parameter(piece, within[last - 1], z[last])
            runs.append(_Run(int(owners[first]), piece, z[first : last + 1], start, end))
        return runs

    def _without_slivers(self, runs: list[_Run]) -> list[_Run]:
        """Where curves touch, or three lines cross at one point, their chords weave through each
        other. A run that only comes of that is given to the neighbour along which it lies."""
        longest = max(range(len(runs)), key=lambda k: np.abs(np.diff(runs[k].points)).sum())
        runs = runs[longest:] + runs[:longest]
        for _ in range(2):
            kept = runs[:1]
            for run in runs[1:]:
                if not self._absorbed(kept[-1], run):
                    kept.append(run)
            runs = [_reversed(each) for each in kept[:1] + kept[:0:-1]]
        return runs

    def _absorbed(self, host: _Run, run: _Run) -> bool:
        if run.piece is host.piece:
            return False
        if np.abs(np.diff(run.points)).sum() < 1e-3 * UNSEEN * self._size:
            return True
        sag = host.piece.sag + run.piece.sag
        if not sag or (_on_node(run, 0) and _on_node(run, -1)):
            return False
        line = shapely.linestrings(as_xy(host.piece.points))
        if shapely.distance(line, shapely.points(as_xy(run.points))).max() > sag:
            return False
        along = np.r_[0, np.cumsum(np.abs(np.diff(host.piece.points)))]
        reached = line.project(shapely.Point(run.points[-1].real, run.points[-1].imag))
        end = float(np.interp(reached, along, host.piece.parameters))
        gained = abs(reached - np.interp(host.end, host.piece.parameters, along))
        onward = (end - host.end) * (host.end - host.start) > 0
        if not onward or gained > 2 * np.abs(np.diff(run.points)).sum():
            return False
        host.end = end
        host.points = np.r_[host.points, run.points[1:]]
        return True


def _parameter(piece: Piece, chord: int, point: complex) -> float:
    a, b = piece.points[chord : chord + 2].tolist()
    start, end = piece.parameters[chord : chord + 2].tolist()
    if point == b:
        return end
    return start + (end - start) * ((complex(point) - a) / (b - a)).real


def _on_node(run: _Run, end: int) -> bool:
    return run.points[end] in (run.piece.points[0], run.piece.points[-1])


def _reversed(run: _Run) -> _Run:
    return replace(run, points=run.points[::-1], start=run.end, end=run.start)


def _merged(runs: list[_Run]) -> list[_Run]:
    """A segment that was cut where another met it is one side again."""

    def continues(run: _Run, after: _Run) -> bool:
        return run.piece.segment is after.piece.segment and abs(run.end - after.start) < 1e-9

    def extend(run: _Run, after: _Run) -> None:
        run.end = after.end
        run.points = np.r_[run.points[:1], after.points[-1:]]

    kept = runs[:1]
    for run in runs[1:]:
        if continues(kept[-1], run):
            extend(kept[-1], run)
        else:
            kept.append(run)
    if len(kept) > 1 and continues(kept[-1], kept[0]):
        extend(kept[-1], kept.pop(0))
    return kept


def _meet_exactly(run: _Run, after: _Run) -> None:
    """Move the place where two chords crossed to where their curves do."""
    sag = run.piece.sag + after.piece.sag
    if not sag or _on_node(run, -1) or _on_node(after, 0):
        return
    found = crossing(run.piece.segment, after.piece.segment, run.end, after.start)
    if found is None:
        return
    point = complex(run.piece.segment.at(np.array(found[0])))
    if abs(point - run.points[-1]) < 1000 * sag:
        run.end, after.start = found
        run.points = np.r_[run.points[:-1], point]
        after.points = np.r_[point, after.points[1:]]


def _segment(run: _Run) -> Segment:
    part = run.piece.segment.part(run.start, run.end)
    if isinstance(part, Bezier):
        ends = complex(run.points[0]), complex(run.points[-1])
        return replace(part, points=(ends[0], *part.points[1:-1], ends[1]))
    return part
