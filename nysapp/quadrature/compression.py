"""One corner's recursion, from Helsing's tutorial (arXiv:1207.6737).

Level i has six panels, on the stretch within 2^−i of the corner's own. Its four inner ones are the
coarse panels of level i + 1. With P, which interpolates from a level's four coarse panels to its
six, and P_W, the same between the weights,

    R_i = P_Wᵀ M_i⁻¹ P,    where M_i is the system matrix with R_(i+1)⁻¹ as its inner block.

So R_0⁻¹ acts on four coarse panels as the system does on a mesh that is refined without end.
"""

from dataclasses import dataclass
from functools import cache
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached
from scipy.linalg import block_diag, inv, solve

from nysapp.arrays import Array
from nysapp.geometry.close_up import CloseUp
from nysapp.geometry.mesh import UnevenPanels, gauss, lagrange
from nysapp.operators.kernel import PortableKernel
from nysapp.quadrature.base import Correction
from nysapp.quadrature.helsing import PANEL, Helsing
from nysapp.quadrature.panels import near_rules

LEVELS = 40  # a density no steeper than r^−½ then leaves an error below rounding
_SIX = UnevenPanels(
    tuple(np.pi * np.array([0, 0.5, 0.75, 1, 1.25, 1.5, 2])), PANEL, False, (np.pi,)
)
_SETTLED, _MOST_REPEATS = 1e-15, 1000
_KEPT_BYTES = 64e6


@dataclass(frozen=True, eq=False)
class Compression:
    """Each unknown's nodes come in turn. The weighted density is ρ̂ = R ρ̃ in the tutorial."""

    block: Array  # R_0⁻¹, (64·unknowns, 64·unknowns)
    steps: tuple[Array, ...]  # from a level's weighted density to that on its six panels

    @property
    def nbytes(self) -> int:
        return sum(each.nbytes for each in self.steps)

    def recovered(self, weighted: Array, levels: int) -> Array:
        """From (unknowns, 64): the density on 4 + 2·levels panels that halve toward the corner.
        On the innermost two it is still weighted: its integrals are right, and its values not."""
        before, after = [], []
        for step in self.steps[:levels]:
            six = np.einsum("ij,j->i", step, weighted.ravel()).reshape(len(weighted), -1)
            before.append(six[:, :PANEL])
            after.append(six[:, -PANEL:])
            weighted = six[:, PANEL:-PANEL]
        return np.hstack([*before, weighted, *reversed(after)])


@cached(LRUCache(_KEPT_BYTES, lambda each: each.nbytes), lock=Lock())
def compressed(kernel: PortableKernel, corner: CloseUp, identity: float) -> Compression:
    """The kernel's own curve plays no part."""
    prolong, restrict = (np.kron(np.eye(kernel.unknowns), each) for each in _interpolation())
    nodes = np.arange(6 * PANEL * kernel.unknowns).reshape(kernel.unknowns, -1)
    inner = np.ix_(*[nodes[:, PANEL:-PANEL].ravel()] * 2)

    def level_up(matrix: Array, block: Array) -> tuple[Array, Array]:
        matrix[inner] = block
        solved = solve(matrix, prolong, check_finite=False, assume_a="general")
        block = inv(restrict @ solved, check_finite=False)
        return block, solved @ block

    deepest = _matrix(kernel.on(corner.at(0.5**LEVELS)), identity)
    block = deepest[inner]
    # So deep, an equation of the second kind is the same on every scale. A metal's density can be
    # steep enough to need hundreds more levels.
    for _ in range(_MOST_REPEATS if identity else 1):
        earlier = block
        block, _ = level_up(deepest, block)
        if np.abs(block - earlier).max() <= _SETTLED * len(block) * np.abs(block).max():
            break
    steps = []
    for level in reversed(range(LEVELS)):
        block, step = level_up(_matrix(kernel.on(corner.at(0.5**level)), identity), block)
        steps.append(step)
    return Compression(block, tuple(reversed(steps)))


def _matrix(kernel: PortableKernel, identity: float) -> Array:
    """By Helsing's scheme, on the six panels."""
    near = (rule.applied(kernel, _SIX.nodes) for rule in near_rules(kernel, _SIX))
    correction = Correction.total([Helsing().reweighting(kernel, _SIX), *near])
    correction = correction.in_blocks(kernel.unknowns, _SIX.n)
    matrix = kernel.matrix(_SIX)
    matrix = matrix.astype(np.result_type(matrix, correction.values))
    np.add.at(matrix, (correction.rows, correction.columns), correction.values)
    return matrix + identity * np.eye(len(matrix))


@cache
def _interpolation() -> tuple[Array, Array]:
    """P (96, 64), and P_Wᵀ."""
    x, w = gauss(PANEL)
    halves = lagrange(x, np.concatenate([x - 1, x + 1]) / 2)
    weighted = halves * np.tile(w, 2)[:, None] / (2 * w)
    same = np.eye(PANEL)
    return block_diag(same, halves, halves, same), block_diag(same, weighted, weighted, same).T
