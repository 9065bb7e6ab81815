"""Uneven panels: a given number of them graded toward corners, and splitting chosen ones."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.corner_panels import CornerPanels
from nysapp.geometry.mesh import PERIOD, UnevenPanels, comparable

SHORTEST = 1e-9  # below this, rounding in the parameter blurs a panel's nodes
# On the forecast defects of the panel at a corner, and of those outside it. They are fitted to
# polygons, and generous, since a cut that falls short costs another solve.
_MARGIN, _OUTER_MARGIN = 3, 100
_SLIGHT = 0.05  # radians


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


def split(mesh: UnevenPanels, excess: Array, turns: Array | None) -> UnevenPanels:
    """Cut each panel whose defect is `excess` (count,) times what it may be, if that is over 1.

    One that touches a corner is cut toward it, as far as the corner's turn calls for. The rest are
    halved, as all are without `turns`. On a smooth curve more are then halved until neighbours are
    within a factor of two.
    """
    ends, lengths = mesh.ends, mesh.lengths
    if isinstance(mesh, CornerPanels):
        return mesh.halved((excess > 1) & (lengths >= 2 * SHORTEST))
    turn_at = {} if turns is None else dict(zip(mesh.corners, np.abs(turns).tolist(), strict=True))
    added: list[float] = []
    for k in np.flatnonzero((excess > 1) & (lengths >= 2 * SHORTEST)):
        start, end, length = ends[k], ends[k + 1], lengths[k]
        corners = [(at, way) for at, way in ((start, 1), (end, -1)) if at % PERIOD in turn_at]
        if len(corners) != 1:
            added.append(start + (length := length / 2))
        sharpest = max((turn_at[at % PERIOD] for at, _ in corners), default=0)
        for at, way in corners:
            turn = turn_at[at % PERIOD]
            # The defect of a panel between two corners is mostly the sharper one's.
            share = (turn + _SLIGHT) / (sharpest + _SLIGHT) / len(corners)
            added += [
                at + way * each
                for each in _cuts(length, _MARGIN * share * excess[k], turn, mesh.order)
            ]
    ends = np.union1d(ends, added)
    while not mesh.corners:
        lengths = np.diff(ends)
        padded = np.pad(lengths, 1, mode="wrap" if mesh.closed else "edge")
        long = ~comparable(lengths, np.minimum(lengths, np.minimum(padded[:-2], padded[2:])))
        if not long.any():
            break
        ends = np.sort(np.concatenate([ends, (ends[:-1] + lengths / 2)[long]]))
    return replace(mesh, breaks=tuple(ends.tolist()))


def _cuts(length: float, excess: float, turn: float, order: int) -> Iterator[float]:
    """Distances from a corner, each as short as the panel that it leaves outside can bear.

    The density goes as r^α, with α = π/(π + |turn|), so the defect of the panel [0, b] goes as
    b^(α + ½). That of [a, b] is smaller by ρ^(−order), for Bernstein's ellipse ρ through r = 0,
    on which b/a = ((ρ + 1)/(ρ − 1))².
    """
    power = np.pi / (np.pi + turn) + 0.5
    while excess > 1 and length >= 2 * SHORTEST:
        rho = (_OUTER_MARGIN * excess) ** (1 / order)
        enough = (2 * excess) ** (1 / power)
        ratio = min(max(2, min(((rho + 1) / (rho - 1)) ** 2, enough)), length / SHORTEST)
        length, excess = length / ratio, excess / ratio**power
        yield length
