"""Where a list of points stops being smooth, judged to the precision of its digits."""

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.outlines import samples

_SLIGHTEST, _JAGGED = np.radians([2, 20])  # a turn, and the usual change from one turn to the next
_BLUR = 1.5  # in last places: how far rounding can put a point from the chord of two others


def skeleton(points: Array, unit: float) -> Array:
    """The indices of the points that are left when those on a chord, to rounding, are taken away
    (Douglas and Peucker). A corner is always among them."""
    first = int(np.abs(points - points.mean()).argmax())
    index = np.roll(np.arange(len(points)), -first)
    index = np.append(index, first)
    line = shapely.linestrings(np.c_[as_xy(points[index]), index])
    kept = shapely.simplify(line, _BLUR * unit, preserve_topology=False)
    index = np.unique(shapely.get_coordinates(kept, include_z=True)[:, 2].astype(int))
    # A point just beside a corner may have been taken first, and would blur its turn.
    while len(index) > 3:
        z = points[index]
        chords = np.roll(z, -1) - np.roll(z, 1)
        local = (z - np.roll(z, 1)) / np.where(chords == 0, unit, chords)
        off = np.abs((local - local.real.clip(0, 1)) * chords)
        idle = (
            (off < _BLUR * unit)
            & (off < np.roll(off, 1))
            & (off <= np.roll(off, -1))
            & (chords != 0)
        )
        if not idle.any():
            break
        index = index[~idle]
    return index


def is_polygon(points: Array, unit: float) -> bool:
    """Whether the points are a polygon's vertices, and no samples of its sides."""
    return _are_vertices(points, unit, samples.turning(points)[0], samples.abrupt(points))


def is_polyline(points: Array, unit: float) -> bool:
    """As `is_polygon`, for points from one end of an arc to the other."""
    if len(points) < 5:
        return True
    inner = slice(len(points), 2 * len(points) - 2)
    continued = _continued(points)
    turns, abrupt = samples.turning(continued)[0][inner], samples.abrupt(continued)[inner]
    return _are_vertices(points, unit, turns, abrupt)


def _are_vertices(points: Array, unit: float, turns: Array, abrupt: Array) -> bool:
    sparse = np.median(np.abs(np.diff(points))) > 4 * unit or len(points) < 12
    jagged = np.median(np.abs(np.diff(turns))) > _JAGGED
    return bool(sparse and (jagged or 3 * abrupt.sum() >= len(points)))


def find_on_arc(points: Array, unit: float) -> Array:
    """As `find`, between the two ends of an arc."""
    index = find(_continued(points), unit) - (len(points) - 1)
    return index[(index > 0) & (index < len(points) - 1)]


def _continued(points: Array) -> Array:
    """With a copy turned half round about each end, so that neither looks like a corner."""
    return np.r_[2 * points[0] - points[:0:-1], points, 2 * points[-1] - points[-2::-1]]


def find(points: Array, unit: float) -> Array:
    """The indices of the corners, and of the ends of straight runs."""
    index = skeleton(points, unit)
    if len(index) < 3:
        return index
    z = points[index]
    edges = np.roll(z, -1) - z
    after, before = np.abs(edges), np.abs(np.roll(edges, 1))
    turns = np.angle(edges * np.roll(edges, 1).conj())
    curvature = 2 * turns / (before + after)
    # A circle that turned as much would leave the chords by an eighth of this.
    evidence = np.sqrt(before * after) * np.abs(turns) / (_BLUR * unit)
    found = samples.abrupt(z) & (evidence > 16)
    found &= ~_smooth_tips(found, turns, curvature)

    passed = np.diff(index, append=index[0] + len(points)) - 1  # points along each edge
    straight = (passed > 1) | ((passed > 0) & (np.roll(passed, 1) + np.roll(passed, -1) > 1))
    found |= (straight | np.roll(straight, 1)) & (evidence > 40) & (np.abs(turns) > _SLIGHTEST)

    # A long edge that the curvature beside it would bow, as between a drawing's arcs, is a line.
    def flat(long: Array, short: Array, beyond: Array) -> Array:
        bow = np.abs(beyond) * long**2 / 8
        seen = (bow > long / 50) & (bow > 50 * unit)
        return (long > 3 * short) & (np.abs(curvature) < 0.4 * np.abs(beyond)) & seen

    starts = flat(after, before, np.roll(curvature * ~found, 1))
    ends = np.roll(flat(before, after, np.roll(curvature * ~found, -1)), -1)
    lines = (starts | found) & (ends | np.roll(found, -1))
    return index[found | lines | np.roll(lines, 1)]


def _smooth_tips(found: Array, turns: Array, curvature: Array) -> Array:
    """Those of the found that are a tight tip in long steps, as the nose of a thin airfoil is.

    The flanks of a corner are nearly straight. Those of a parabola close in: its first two edges
    have slopes in the ratio 3 : 1, and its curvature falls away fast.
    """
    count, tips = len(found), np.zeros_like(found)
    for first in np.flatnonzero(found & ~np.roll(found, 1)):
        run = (first + np.arange(1 + found[(first + 1) % count])) % count
        near, far = ([(run[0] - k) % count, (run[-1] + k) % count] for k in (1, 2))
        if count < 10 or found[near].any() or found[far].any():
            continue
        way = np.sign(turns[run].sum())
        opening = np.pi - way * turns[run].sum()
        further = opening - way * turns[near].sum()
        closing = opening > 0 and np.tan(further / 2) < 0.7 * np.tan(opening / 2)
        falling = way * curvature[near].sum() > 1.7 * way * curvature[far].sum()
        tips[run] = closing and falling and (way * turns[near] > _SLIGHTEST).all()
    return tips


def within_cusps(points: Array, corners: Array, unit: float) -> Array:
    """Which points lie where the two flanks of a thin corner are closer than rounding can tell."""
    count, blurred = len(points), np.zeros(len(points), dtype=bool)
    ends = np.r_[corners[-1:] - count, corners, corners[:1] + count]
    for last, corner, following in zip(ends, ends[1:], ends[2:], strict=False):
        flanks = [
            (corner + way * np.arange(min(abs(end - corner), count // 3) + 1)) % count
            for way, end in ((-1, last), (1, following))
        ]
        for own, other in (flanks, flanks[::-1]):
            if len(own) > 2:
                gaps = shapely.distance(
                    shapely.points(as_xy(points[own[1:-1]])),
                    shapely.linestrings(as_xy(points[other])),
                )
                blurred[own[1:-1]] |= np.minimum.accumulate(gaps < 3 * unit)
    return blurred
