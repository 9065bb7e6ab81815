"""Coarse panels for compressed corners: two of one length on each side of a corner or an end, and
then panels that grow with their distance from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.geometry.mesh import PERIOD, UnevenPanels

FEWEST_ON_A_SIDE = 5  # two at each end, and one that takes up the difference
_ROUNDING, _SHORTEST = 1e-15, 2e-9  # of a defect; and of a panel that may be cut
_ROOM = 2.5  # panel lengths from a corner to any side but its own


class Tip(NamedTuple):
    """A panel that touches a corner or an end."""

    panel: int
    corner: float  # 2π for the last panel
    way: int  # from the corner into the panel
    length: float  # the same for both of a corner's, whatever the rounding


@dataclass(frozen=True, repr=False)
class CornerPanels(UnevenPanels):
    @cached_property
    def stars(self) -> list[tuple[Tip, ...]]:
        """The tips of each corner, the one before it first. An end has only one."""
        stars: list[tuple[Tip, ...]] = []
        lengths = self.lengths.tolist()
        for corner, panel in zip(self.corners, self.ends.searchsorted(self.corners), strict=True):
            after = Tip(int(panel), corner, 1, lengths[panel])
            before = Tip(int(panel - 1) % self.count, corner or PERIOD, -1, after.length)
            if corner or self.closed:
                stars.append((before, after))
            else:
                stars += [(after,), (before._replace(length=lengths[-1]),)]
        return stars

    @cached_property
    def tips(self) -> list[Tip]:
        """In the order of the panels."""
        return sorted(tip for star in self.stars for tip in star)

    @property
    def corner_defects(self) -> Array:
        """As `defects`, of a density that is singular at the corners, by Bernstein's ellipse."""
        corners = np.append(self.corners, PERIOD)
        starts, ends = self.ends[:-1], self.ends[1:]
        side = np.searchsorted(corners, starts, side="right") - 1
        distances = np.minimum(starts - corners[side], corners[side + 1] - ends)
        x = 1 + 2 * distances / self.lengths
        return (x + np.sqrt(x * x - 1)) ** -self.order * np.sqrt(distances / PERIOD)

    def halved(self, chosen: Array) -> "CornerPanels":
        """With the chosen panels (count,) cut in two. With one of a corner's, its tips are cut
        too, so that it again has equal panels."""
        chosen = chosen.copy()
        for star in self.stars:
            tips = [tip.panel for tip in star]
            chosen[tips] = chosen[tips + [tip.panel + tip.way for tip in star]].any()
        middles = self.ends[:-1][chosen] + self.lengths[chosen] / 2
        return replace(self, breaks=tuple(np.union1d(self.ends, middles).tolist()))

    def worst_halved(
        self, count: int, defects: Callable[["CornerPanels"], Array]
    ) -> "CornerPanels":
        """Again and again, until there are exactly so many panels."""
        mesh = self
        while (spare := count - mesh.count) > 0:
            found = (defects(mesh) + _ROUNDING * mesh.lengths) * (mesh.lengths > _SHORTEST)
            if spare < 3:  # one of a corner's panels may bring both its tips along
                found[[tip.panel + k * tip.way for tip in mesh.tips for k in (0, 1)]] = 0
            ranks = np.argsort(np.argsort(-found, kind="stable"))
            mesh = mesh.halved((found > found.max() / 8) & (ranks < max(1, spare // 3)))
        return mesh


@dataclass(frozen=True, eq=False)
class Sides:
    """Those of one curve, to be cut into panels of `order` nodes."""

    order: int
    corners: tuple[float, ...]
    closed: bool
    longest: Array  # the most that each corner's panels may take of the parameter

    @classmethod
    def of(
        cls, order: int, corners: tuple[float, ...], closed: bool, outline: Array, speed: float
    ) -> "Sides":
        """All else must look smooth from a corner's panels. `outline` has some points of each side,
        (sides, points), the ends among them."""
        sides = np.diff(corners, append=PERIOD)
        count = len(sides)
        longest = np.minimum(sides, np.roll(sides, 1)) / FEWEST_ON_A_SIDE
        vertices = np.append(outline[:, 0], outline[-1, -1])  # the last is a part of the first
        points, lines = shapely.points(as_xy(vertices)), shapely.linestrings(as_xy(outline))
        reach = _ROOM * speed * np.append(longest, longest[0])
        near, side = shapely.STRtree(lines).query(points, "dwithin", reach)
        steps = (near - side) % count if closed else near - side
        apart = (steps > 1) | (steps < 0)
        distances = shapely.distance(points[near[apart]], lines[side[apart]])
        np.minimum.at(longest, near[apart] % count, distances / (_ROOM * speed))
        if not closed:
            longest[0] = min(longest[0], abs(vertices[-1] - vertices[0]) / (_ROOM * speed))
        return cls(order, corners, closed, longest)

    def with_length(self, length: float) -> CornerPanels:
        """No panel is much longer than `length`."""
        own = np.minimum(self.longest, length)
        return self._mesh(own, np.ceil(self._needs(own, length) - 1e-9), length)

    def with_count(self, count: int) -> CornerPanels:
        """Exactly so many panels, which is at least five for each side. As the count grows, all of
        them shrink, so that two such meshes never share an error."""
        between, widest = count - 4 * len(self.corners), self.longest.max()

        def plan(length: float) -> tuple[Array, Array]:
            own = self.longest * min(1, length / widest)
            return own, self._needs(own, length)

        low, high = PERIOD / count / 2, PERIOD
        for _ in range(40):
            middle = np.sqrt(low * high)
            if np.maximum(plan(middle)[1], 1).sum() > between:
                low = middle
            else:
                high = middle
        own, needs = plan(high)
        spare = (between - len(self.corners)) * needs / needs.sum()
        shares = np.maximum(np.floor(np.minimum(needs, spare)), 1)
        for _ in range(between - int(shares.sum())):
            shares[np.argmax(needs / shares)] += 1
        return self._mesh(own, shares, high)

    def _needs(self, own: Array, length: float) -> Array:
        """The panels that each side needs between those of its corners, of these lengths."""
        to_middle = _counted(np.diff(self.corners, append=PERIOD) / 2, length)
        taken = _counted(2 * own, length)
        return 2 * to_middle - taken - np.roll(taken, -1)

    def _mesh(self, own: Array, shares: Array, length: float) -> CornerPanels:
        breaks = []
        ends = (*self.corners[1:], PERIOD)
        sides = zip(self.corners, ends, own, np.roll(own, -1), shares, strict=True)
        for start, end, first, last, share in sides:
            low, middle, high = _counted(np.array([2 * first, (end - start) / 2, 2 * last]), length)
            steps = np.linspace(low, 2 * middle - high, int(share) + 1)[1:-1]
            from_start = start + _distance(steps, length)
            from_end = end - _distance(2 * middle - steps, length)
            breaks += [start, start + first, start + 2 * first]
            breaks += [*np.where(steps < middle, from_start, from_end), end - 2 * last, end - last]
        return CornerPanels((*map(float, breaks), PERIOD), self.order, self.closed, self.corners)


def _counted(distance: Array, length: float) -> Array:
    """Panels up to this distance from a corner, but for a constant, if they double to `length`."""
    return np.log2(np.minimum(distance / length, 1)) + np.maximum(distance / length - 1, 0)


def _distance(counted: Array, length: float) -> Array:
    return length * (2 ** np.minimum(counted, 0) + np.maximum(counted, 0))
