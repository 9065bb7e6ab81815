"""One corner's recursion, from Helsing's tutorial (arXiv:1207.6737).

The inner panels of each of the `Levels` are the coarse panels of the next, at half the scale. With
P, which interpolates from a level's coarse panels to all of its own, and P_W, the same between the
weights,

    R_i = P_Wᵀ M_i⁻¹ P,    where M_i is the level's matrix with R_(i+1)⁻¹ as its inner block.

So R_0⁻¹ acts on the coarse panels as the system does on a mesh that is refined without end. By
Schur's complement, a step inverts only the block of the outer panels.
"""

import math
from dataclasses import dataclass
from functools import cache
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from nysapp.arrays import Array
from nysapp.errors import ConvergenceError
from nysapp.geometry.mesh import gauss, lagrange
from nysapp.quadrature.helsing import PANEL
from nysapp.quadrature.levels import Levels

_BITS = 50  # of accuracy, for which the levels are counted
_LIMIT, _NEGLIGIBLE = 1e-30, 1e-22  # a scale, and an entry that has vanished with it
_SETTLED = 1e-7  # a doubling's change, after which the next would be its square
_FEWEST_DOUBLINGS, _MOST_DOUBLINGS = 6, 11
_MOST_LEVELS = 160
_KEPT_BYTES = 64e6
_EVERY = slice(None)


@dataclass(frozen=True, eq=False)
class Step:
    """A level's elimination, for its matrix [[D, V], [U, R⁻¹]] and the inner part H of P."""

    inverse: Array  # (D − V R U)⁻¹
    from_inner: Array  # V R H
    onto_inner: Array  # U
    below: Array  # R


@cached(LRUCache(_KEPT_BYTES, lambda block: block.nbytes), lock=Lock())
def compressed(levels: Levels) -> Array:
    """R_0⁻¹, for the nodes of the outer panels and then of the tips."""
    return np.linalg.inv(_recursion(levels, 0)[0])


def recovered(levels: Levels, weighted: Array, depth: int) -> tuple[Array, Array]:
    """From the weighted densities (corners, coarse nodes·unknowns) of corners that are alike, those
    on the outer panels of each level, (depth, corners, ·), and on the coarse panels below them."""
    prolong = _halving(levels.sides, levels.kernel.unknowns)[0]
    half = prolong.shape[1]
    steps = _recursion(levels, depth + 8)[1][:depth]
    smooth = compressed(levels) @ weighted.T  # the tutorial's ρ̃
    found = []
    for step in steps:
        outer = step.inverse @ (smooth[:half] - step.from_inner @ smooth[half:])
        smooth = prolong @ smooth[half:] - step.onto_inner @ outer
        found.append(outer.T)
    return np.array(found), (steps[-1].below @ smooth).T


def _recursion(levels: Levels, least: int) -> tuple[Array, list[Step]]:
    """R_0, and the steps from the top down, of which there are at least so many."""
    if levels.identity and not levels.kernel.singularity.is_pole:
        below, count = _from_the_limit(levels)
        count = max(count, least)
    else:
        # The error falls as the innermost scale at worst, or across a pole's corner as its root.
        crosses = levels.kernel.singularity.is_pole and levels.sides > 1
        count = max(2 * _BITS if crosses else _BITS - 6, least)
        below = np.linalg.inv(levels.innermost(0.5 ** (count - 1)))

    scales = 0.5 ** np.arange(count)
    outer_rows = levels.blocks(scales, levels.outer, _EVERY)
    onto_inner = levels.blocks(scales, levels.inner, levels.outer)
    prolong, restrict = _halving(levels.sides, levels.kernel.unknowns)
    half = prolong.shape[1]
    dtype = np.result_type(outer_rows, below)
    left, right = np.empty((2, 2 * half, 2 * half), dtype)
    left[half:], right[:, half:] = restrict, prolong
    steps = []
    for rows, u in zip(outer_rows[::-1], onto_inner[::-1], strict=True):
        left[:half], right[:, :half] = rows[:, half:], u
        above = left @ below @ right
        inverse = np.linalg.inv(rows[:, :half] - above[:half, :half])
        from_inner = above[:half, half:].copy()
        steps.append(Step(inverse, from_inner, u, below))
        above[:half, :half] = inverse
        above[half:, :half] = -above[half:, :half] @ inverse
        above[half:, half:] -= above[half:, :half] @ from_inner
        above[:half, half:] = -inverse @ from_inner
        below = above
    return below, steps[::-1]


def _from_the_limit(levels: Levels) -> tuple[Array, int]:
    """Deep in a corner, an equation of the second kind is the same on every scale. This is its R,
    and the levels after which its difference from the true equation is no longer felt."""
    scales = np.array([1, _LIMIT])
    top, rows = levels.blocks(scales, levels.outer, _EVERY)
    (onto_inner,) = levels.blocks(scales[1:], levels.inner, levels.outer)
    below, rate = _fixed_point(levels, _vanished(rows), _vanished(onto_inner))
    difference = np.abs(top - rows).sum(axis=1).max() / abs(levels.identity)
    count = _BITS / rate + math.log2(min(difference, 1) + 1e-300)
    return below, min(max(math.ceil(count), 1), _MOST_LEVELS)


def _fixed_point(levels: Levels, rows: Array, u: Array) -> tuple[Array, float]:
    """R, and the power of the scale at which a change of the equation on that scale is felt.

    A level is the map R ↦ a + b (I − R d)⁻¹ R c. So are two of them, which doubles the levels at
    each step. A metal's density can be steep enough to need hundreds.
    """
    prolong, restrict = _halving(levels.sides, levels.kernel.unknowns)
    half = prolong.shape[1]
    v = rows[:, half:]
    inverse = np.linalg.inv(rows[:, :half])
    zero = np.zeros_like(inverse)
    a = np.block([[inverse, zero], [zero, zero]])
    b = np.vstack([-inverse @ v, restrict])
    c = np.hstack([-u @ inverse, prolong])
    d = u @ inverse @ v
    for doubling in range(1, _MOST_DOUBLINGS + 1):
        between = np.linalg.inv(np.eye(len(a)) - a @ d)
        through, back = between @ b, between @ (a @ c)
        change = b @ back
        a, b, c, d = a + change, b @ through, c @ (c + d @ back), d + c @ (d @ through)
        if doubling >= _FEWEST_DOUBLINGS and np.abs(change).max() < _SETTLED * np.abs(a).max():
            decay = math.log2(np.abs(b).max() * np.abs(c).max() + 1e-300) / 2**doubling
            return a, min(max(1 - decay, 0.1), 2)
    raise ConvergenceError(
        "A corner cannot be compressed, since its density does not settle on any scale. The "
        "equation may have no solution there: round the corner, or change the material."
    )


def _vanished(block: Array) -> Array:
    """Without what is left of the entries that shrink with the scale."""
    block = np.where(np.abs(block) < _NEGLIGIBLE, 0, block)
    return block.real.copy() if np.abs(block.imag).max() < _NEGLIGIBLE else block


@cache
def _halving(sides: int, unknowns: int) -> tuple[Array, Array]:
    """From the tips to their halves, the farther first; and P_Wᵀ, which goes back."""
    x, w = gauss(PANEL)
    halves = [lagrange(x, (x + shift) / 2) for shift in (1, -1)]
    weighted = [each * w[:, None] / (2 * w) for each in halves]

    def for_all(matrices: list[Array]) -> Array:
        by_side = np.vstack([np.kron(np.eye(sides), each) for each in matrices])
        return np.kron(by_side, np.eye(unknowns))

    return for_all(halves), for_all(weighted).T
