"""Coarse panels for a compressed corner: two of one length on each side of it, and then panels that
grow with their distance from it."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.geometry.mesh import PERIOD, UnevenPanels

FEWEST_ON_A_SIDE = 5  # two at each end, and one that takes up the difference
_ROOM = 2.5  # panel lengths from a corner to any side but its own two


@dataclass(frozen=True, repr=False)
class CornerPanels(UnevenPanels):
    def around(self, corner: float) -> Array:
        """The numbers of the four panels that a corner has."""
        return (self.breaks.index(corner) + np.arange(-2, 2)) % self.count

    def dyadic(self, corner: float, finest: float, most_levels: int) -> tuple[Array, Array]:
        """The starts and lengths of the panels that take the place of a corner's four, if the two
        that touch it are halved again and again. The lengths have no rounding from the starts."""
        own = self.around(corner)
        before, after = self.lengths[own[1:3]]
        levels = int(np.clip(np.log2(after / finest), 1, most_levels))
        halves = 0.5 ** np.arange(1, levels + 1)
        starts = np.r_[
            self.ends[own[:2]],
            (corner or PERIOD) - before * halves,
            corner,
            corner + after * halves[::-1],
            self.ends[own[3]],
        ]
        shares = np.r_[1, halves, halves[-1]]
        return starts, np.r_[before * shares, after * shares[::-1]]

    def halved(self, chosen: Array) -> "CornerPanels":
        """With the chosen panels (count,) cut in two. For one of a corner's four, the two that
        touch the corner are cut as well, so that it again has four equal ones."""
        chosen = chosen.copy()
        for corner in self.corners:
            panels = self.around(corner)
            chosen[panels[1:3]] = chosen[panels].any()
        middles = self.ends[:-1][chosen] + self.lengths[chosen] / 2
        return replace(self, breaks=tuple(np.union1d(self.ends, middles).tolist()))


def longest_at_corners(corners: tuple[float, ...], outline: Array, speed: float) -> Array:
    """The most that each corner's panels may take of the parameter. All else must look smooth from
    them. `outline` has some points of each side, (sides, points), the ends among them."""
    sides = np.diff(corners, append=PERIOD)
    longest = np.minimum(sides, np.roll(sides, 1)) / FEWEST_ON_A_SIDE
    vertices = shapely.points(as_xy(outline[:, 0]))
    lines = shapely.linestrings(as_xy(outline))
    near, side = shapely.STRtree(lines).query(vertices, "dwithin", _ROOM * speed * longest)
    apart = (near - side) % len(sides) > 1
    distances = shapely.distance(vertices[near[apart]], lines[side[apart]])
    np.minimum.at(longest, near[apart], distances / (_ROOM * speed))
    return longest


def with_length(
    order: int, corners: tuple[float, ...], longest: Array, length: float
) -> CornerPanels:
    """No panel is much longer than `length`."""
    own, needs = _plan(corners, longest, length)
    return _mesh(order, corners, own, np.ceil(needs), length)


def with_count(order: int, corners: tuple[float, ...], longest: Array, count: int) -> CornerPanels:
    """Exactly so many panels, which is at least five for each side."""
    between = count - 4 * len(corners)
    low, high = PERIOD / count / 2, PERIOD
    for _ in range(40):
        middle = np.sqrt(low * high)
        if np.maximum(_plan(corners, longest, middle)[1], 1).sum() > between:
            low = middle
        else:
            high = middle
    own, needs = _plan(corners, longest, high)
    spare = (between - len(corners)) * needs / needs.sum()
    shares = np.maximum(np.floor(np.minimum(needs, spare)), 1)
    for _ in range(between - int(shares.sum())):
        shares[np.argmax(needs / shares)] += 1
    return _mesh(order, corners, own, shares, high)


def _plan(corners: tuple[float, ...], longest: Array, length: float) -> tuple[Array, Array]:
    """Each corner's panel length, and how many panels each side needs between its corners'."""
    own = np.minimum(longest, length)
    to_middle = _counted(np.diff(corners, append=PERIOD) / 2, length)
    taken = _counted(2 * own, length)
    return own, 2 * to_middle - taken - np.roll(taken, -1)


def _counted(distance: Array, length: float) -> Array:
    """Panels up to this distance from a corner, but for a constant, if they double to `length`."""
    return np.log2(np.minimum(distance / length, 1)) + np.maximum(distance / length - 1, 0)


def _distance(counted: Array, length: float) -> Array:
    return length * (2 ** np.minimum(counted, 0) + np.maximum(counted, 0))


def _mesh(
    order: int, corners: tuple[float, ...], own: Array, shares: Array, length: float
) -> CornerPanels:
    breaks = []
    sides = zip(corners, (*corners[1:], PERIOD), own, np.roll(own, -1), shares, strict=True)
    for start, end, first, last, share in sides:
        low, middle, high = _counted(np.array([2 * first, (end - start) / 2, 2 * last]), length)
        steps = np.linspace(low, 2 * middle - high, int(share) + 1)[1:-1]
        from_start = start + _distance(steps, length)
        from_end = end - _distance(2 * middle - steps, length)
        between = np.where(steps < middle, from_start, from_end)
        breaks += [start, start + first, start + 2 * first, *between, end - 2 * last, end - last]
    return CornerPanels((*map(float, breaks), PERIOD), order, True, corners)
