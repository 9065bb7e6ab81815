"""Which points of a list belong together, and in what order."""

import numpy as np
from scipy.spatial import ConvexHull, KDTree

from nysapp.arrays import Array, as_xy
from nysapp.geometry.checks import crossings

MAX_OUTLINES = 2000
_FEWEST = 8  # points; with fewer, another reading is no more likely to be the one meant


def round_the_nose(z: Array) -> Array:
    """An airfoil in Lednicer's order, each side from the nose, as one lap from the tail.

    Any other list stays as it is.
    """
    if len(z) < 6:
        return z
    chord, steps = np.ptp(z.real), np.diff(z.real)
    for way in (1, -1):  # a few list each side from the tail
        cut = int((way * steps).argmin()) + 1
        first, second, others = z[:cut], z[cut:], np.delete(way * steps, cut - 1)
        ends_meet = max(abs(first[0] - second[0]), abs(first[-1] - second[-1])) < 0.3 * chord
        rising = others.min() > -0.01 * chord and way * steps[cut - 1] < -0.8 * chord
        if min(cut, len(z) - cut) >= 3 and ends_meet and rising and np.ptp(z.imag) < chord:
            lap = np.r_[first[::-1], second] if way > 0 else np.r_[first, second[::-1]]
            return lap[np.r_[True, np.diff(lap) != 0]]
    return z


def bodies(z: Array, gaps: Array) -> list[Array]:
    """The closed outlines that follow each other in a list. One ends where it is back at its
    start and the list jumps away. `gaps` are the indices before which the file has a blank line."""
    found: list[Array] = []
    while len(z) >= 6 and len(found) <= MAX_OUTLINES and (count := _first_body(z, gaps)):
        found.append(z[:count])
        z, gaps = z[count:], gaps - count
    return [*found, z]


def strokes(z: Array, gaps: Array) -> list[Array]:
    """As `bodies`, where some may be open. Then a blank line parts them, unless it would leave a
    lone point, or the points run on across it at their own pace."""
    cuts = [0]
    for gap in gaps.tolist():
        if gap - cuts[-1] >= 2 and len(z) - gap >= 2 and not _runs_on(z, gap, cuts[-1]):
            cuts.append(gap)
    return [body for part in np.split(z, cuts[1:]) for body in bodies(part, gaps[:0])]


def _runs_on(z: Array, gap: int, start: int) -> bool:
    if gap - start < 3 or len(z) - gap < 3:
        return False
    before, across, after = np.diff(z[gap - 2 : gap + 2])
    return bool(max(abs(across - before), abs(across - after)) <= abs(across) / 2)


def _first_body(z: Array, gaps: Array) -> int:
    """Its count of points, or 0 if it is the only one. The search looks ever further, so that
    each of many small bodies costs only its own size."""
    window = 256
    while window < len(z):
        count = _first_end(z[:window], gaps)
        if 0 < count <= window - _FEWEST:
            break
        window *= 4
    else:
        count = _first_end(z, gaps)
    own, rest = z[:count], z[count:]
    second_lap = rest[0] in own and np.isin(rest, own).all()
    return 0 if second_lap else count


def _first_end(z: Array, gaps: Array) -> int:
    """After how many points the list is first back at its start and jumps away; or 0."""
    own, count = z[:-3], np.arange(1, len(z) - 2)  # each array here is by the body's last point
    jump, from_start = np.abs(np.diff(z[:-2])), np.abs(own - own[0])
    last_step = np.r_[jump[:1], jump[:-1]]
    longest, reach = np.maximum.accumulate(last_step), np.maximum.accumulate(from_start)
    back, blank = (from_start <= 1.5 * longest) & (count >= 3), np.isin(count, gaps)
    repeats_start = (from_start == 0) & (count >= 4) & (reach > 0) & (jump > 0)
    ends = repeats_start & (blank | (jump > 2 * last_step) | (len(z) < 40))
    ends |= back & blank & (jump > 2 * np.maximum(from_start, last_step))
    sampled = (count >= _FEWEST) & (len(z) - count >= _FEWEST) & (from_start < reach / 2)
    ends |= back & sampled & (jump > 3 * longest)
    return int(count[ends.argmax()]) if ends.any() else 0


def untangled(z: Array) -> Array | None:
    """The order in which scattered points trace a curve, if they plainly do, and by a far shorter
    way than they are listed in."""
    if len(z) < _FEWEST or _length(z) < 3 * max(np.ptp(z.real), np.ptp(z.imag)):
        return None
    order = ConvexHull(as_xy(z), qhull_options="QJ").vertices
    order = order if len(order) == len(z) else _by_neighbours(z)
    if order is None or _length(z[order]) > 0.7 * _length(z) or len(crossings(z[order])):
        return None
    return order if len(crossings(z)) else None


def _length(z: Array) -> float:
    return float(np.abs(z - np.roll(z, 1)).sum())


def _by_neighbours(z: Array) -> Array | None:
    """Each point joins its nearest neighbour, and the nearest on the other side of it
    (Dey and Kumar, SODA 1999). That must make one ring."""
    near = KDTree(as_xy(z)).query(as_xy(z), min(len(z), 16))[1][:, 1:]
    spokes = z[near] - z[:, None]
    opposite = (spokes * spokes[:, :1].conj()).real < 0
    if not opposite.any(axis=1).all():
        return None
    pairs = np.c_[near[:, 0], near[np.arange(len(z)), opposite.argmax(axis=1)]].tolist()
    order = [0, pairs[0][0]]
    while len(order) <= len(z) and order[-2] in pairs[order[-1]]:
        order.append(sum(pairs[order[-1]]) - order[-2])
    whole = len(order) == len(z) + 1 and order[-1] == 0 and len(set(order)) == len(z)
    return np.array(order[:-1]) if whole else None
