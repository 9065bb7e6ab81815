"""Kernel-split product integration on panels (Helsing and Holst, Adv. Comput. Math. 41, 2015)."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh, PanelMesh, gauss, lagrange
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import Correction
from nysapp.quadrature.panels import PanelScheme

PANEL = 16


@cache
def own_weights() -> Array:
    """W_ij = ∫ log|x_i − s| L_j(s) ds on [−1, 1], for the Gauss nodes x and their Lagrange basis.

    The moments of P_n are 2 (Q_{n+1} − Q_{n−1})/(2n + 1), with Q the Legendre function of the
    second kind, whose recurrence is stable inside the panel.
    """
    x, w = gauss(PANEL)
    q = [np.arctanh(x), x * np.arctanh(x) - 1]
    for n in range(1, PANEL):
        q.append(((2 * n + 1) * x * q[n] - n * q[n - 1]) / (n + 1))
    mean = ((1 + x) * np.log1p(x) + (1 - x) * np.log1p(-x)) / 2 - 1
    series = np.array([mean, *(q[n + 1] - q[n - 1] for n in range(1, PANEL))])
    return np.einsum("ni,jn,j->ij", series, legendre.legvander(x, PANEL - 1), w)


def next_weights(gaps: Array) -> Array:
    """∫ log(gap + 1 + s) L_j(s) ds, (..., 16), for targets at least 0.002 before the panel.

    Outside the panel that recurrence is unstable, so a rule graded toward −1 does the integral.
    """
    from_end, weighted_basis = _graded_rule()
    return np.einsum("...p,pj->...j", np.log(gaps[..., None] + from_end), weighted_basis)


@cache
def _graded_rule() -> tuple[Array, Array]:
    x, w = gauss(20)
    ends = np.concatenate([[0], 2 * 3.0 ** np.arange(-6, 1)])
    halves = np.diff(ends)[:, None] / 2
    from_end = (ends[:-1, None] + halves * (x + 1)).ravel()
    return from_end, (halves * w).reshape(-1, 1) * lagrange(gauss(PANEL)[0], from_end - 1)


@dataclass(frozen=True)
class Helsing(PanelScheme):
    """Near the target k = 2φ log|t − s| + a smooth rest, and the logarithm is integrated exactly
    against the polynomial through φσ. On the target's panel and the two beside it, of half-length
    a and with Gauss weights w on [−1, 1],

    c_ij = 2a φ_ij (W_ij − w_j log|x_i − x_j|),    c_ii = 2a φ_ii (W_ii + w_i log a) + a w_i ψ_ii.
    """

    name = "helsing"
    family = "Helsing"
    summary = "Integrates the logarithm exactly on 16-point panels, using only the nodes it has."
    order = PANEL
    multiple = PANEL
    needs_split = True
    adaptive = True

    def reweighting(self, kernel: Kernel, mesh: Mesh) -> Correction:
        assert isinstance(mesh, PanelMesh)
        return Correction.total([self._side(kernel, mesh, side) for side in (-1, 0, 1)])

    def _side(self, kernel: Kernel, mesh: PanelMesh, side: int) -> Correction:
        """The blocks (panels, 16, 16) that join each panel's targets to the panel on this side."""
        x, w = gauss(PANEL)
        panels, index = mesh.beside(side), np.arange(PANEL)
        half = mesh.lengths[(panels + side) % mesh.count, None, None] / 2
        if side == 0:
            apart = x - x[:, None]
            diagonal = np.eye(PANEL)
            weights = own_weights() - w * (
                np.log(np.abs(apart) + diagonal) - diagonal * np.log(half)
            )
        else:
            # Equal panels, and bisected ones, have few ratios of length between them.
            ratios, which = np.unique(
                mesh.lengths[panels] / (2 * half.ravel()), return_inverse=True
            )
            gaps = np.outer(ratios, 1 - side * x)
            apart = (side * (gaps[..., None] + 1) + x)[which]
            weights = next_weights(gaps)[which][..., ::side] - w * np.log(np.abs(apart))
        rows = panels[:, None] * PANEL + index
        phi, psi = kernel.split(mesh.nodes[rows, None], half * apart)
        values = half * (2 * weights * phi + np.where(apart == 0, w * psi, 0))
        return Correction.banded(rows, side * PANEL + index - index[:, None], values, mesh.n)
