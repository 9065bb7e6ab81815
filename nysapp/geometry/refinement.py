"""Uneven panels: a given number of them graded toward corners, and splitting chosen ones."""

import heapq
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD, UnevenPanels, comparable

SHORTEST = 1e-9  # below this, rounding in the parameter blurs a panel's nodes


def even_panels(count: int, order: int, corners: tuple[float, ...], closed: bool) -> UnevenPanels:
    """Panels as nearly equal as ends on the corners allow. The first corner is at 0."""
    starts = np.array(corners or (0.0,))
    sides = np.diff(starts, append=PERIOD)
    shares = np.maximum(1, np.floor(sides / PERIOD * (count - len(sides)))).astype(int)
    for _ in range(count - shares.sum()):
        shares[np.argmax(sides / shares)] += 1
    ends = [a + side * np.arange(k) / k for a, side, k in zip(starts, sides, shares, strict=True)]
    return UnevenPanels((*np.concatenate(ends).tolist(), PERIOD), order, closed, corners)


def toward_corners(
    count: int, order: int, corners: tuple[float, ...], frequency: float, graded: bool = False
) -> UnevenPanels:
    """Exactly `count` panels: some spread evenly for a wave of `frequency` radians per unit of
    the parameter, and the rest spent on halving the panels that touch a corner.

    A graded curve crowds its nodes into the corners already, so there all are spread evenly.
    """
    even = count if graded else _even_share(count, order, len(corners), frequency)
    mesh = even_panels(even, order, corners, closed=True)
    ends, sharp = list(mesh.breaks), {*corners, PERIOD}
    longest_first = [(a - b, a, b) for a, b in pairwise(ends) if a in sharp or b in sharp]
    heapq.heapify(longest_first)
    for _ in range(count - even):
        _, a, b = heapq.heappop(longest_first)
        ends.append(middle := (a + b) / 2)
        if a in sharp:
            heapq.heappush(longest_first, (a - middle, a, middle))
        if b in sharp:
            heapq.heappush(longest_first, (middle - b, middle, b))
    return replace(mesh, breaks=tuple(sorted(ends)))


def _even_share(count: int, order: int, corners: int, frequency: float) -> int:
    """The number of even panels at which the wave's error and the corners' have the least sum.

    The wave's is that of interpolating it. A right angle's falls as the 4/3 power of the length
    of the panels that touch it. The constants are fitted to the square and the L-shape.
    A fifth stay even regardless, which costs the corners little and sharpens the near field.
    """
    even = np.arange(max(3, corners, count // 5), count + 1)
    innermost = PERIOD / even * 0.5 ** ((count - even) / (2 * corners))
    rate = frequency + 6  # the data vary even without a wave
    wave = 1e-4 * (0.75 * rate * np.pi / even) ** order / math.factorial(order)
    corner = 0.5 * (innermost / order**2) ** (4 / 3)
    return int(even[np.argmin(np.where(innermost > 2 * SHORTEST, wave + corner, np.inf))])


def split(mesh: UnevenPanels, levels: Array) -> UnevenPanels:
    """Halve each panel whose level (count,) is positive. One that touches a corner is halved
    toward it that many times. More are then halved until neighbours are within a factor of two."""
    ends, lengths = mesh.ends, mesh.lengths
    sharp = np.isin(ends, [*mesh.corners, PERIOD] if mesh.corners else [])
    added = [(ends[:-1] + lengths / 2)[levels > 0]]
    for level in range(2, int(levels.max()) + 1):
        added.append((ends[:-1] + lengths * 0.5**level)[(levels >= level) & sharp[:-1]])
        added.append((ends[1:] - lengths * 0.5**level)[(levels >= level) & sharp[1:]])
    ends = np.sort(np.concatenate([ends, *added]))
    while True:
        lengths = np.diff(ends)
        padded = np.pad(lengths, 1, mode="wrap" if mesh.closed else "edge")
        long = ~comparable(lengths, np.minimum(lengths, np.minimum(padded[:-2], padded[2:])))
        if not long.any():
            return replace(mesh, breaks=tuple(ends.tolist()))
        ends = np.sort(np.concatenate([ends, (ends[:-1] + lengths / 2)[long]]))
