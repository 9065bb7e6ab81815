"""Kernel-split product integration on panels (Helsing and Holst, Adv. Comput. Math. 41, 2015)."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh, PanelMesh, gauss, lagrange, legendre_series
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import Correction
from nysapp.quadrature.modified_gauss import PanelRule, stored_rule
from nysapp.quadrature.panels import PanelScheme
from nysapp.singularities import LOG, Hypersingular, Singularity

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


def pole_weights(places: Array) -> Array:
    """The finite part of ∫ L_j(s)/(s − x)² ds, (..., 16), for x inside the panel or before it.

    Inside, x are the Gauss nodes. By parts it is two terms at the ends, and the principal value of
    ∫ L_j′(s)/(s − x) ds.
    """
    x = gauss(PANEL)[0]
    if (places < -1).all():
        from_end, weighted_basis = _graded_rule()
        return np.einsum("...p,pj->...j", (from_end - 1 - places[..., None]) ** -2, weighted_basis)
    ends = lagrange(x, np.array([-1.0, 1.0]))
    slopes = legendre.legval(x, legendre.legder(legendre_series(np.eye(PANEL)))).T
    # The principal value of ∫ L_j(s)/(s − x_i) ds, by Gauss's rule on what is smooth of it.
    cauchy = gauss(PANEL)[1] / (x - x[:, None] + np.diag(np.full(PANEL, np.inf)))
    cauchy += np.diag(-2 * np.arctanh(x) - cauchy.sum(axis=1)) + gauss(PANEL)[1][:, None] * slopes
    at_ends = np.outer(1 / (1 + x), ends[0]) + np.outer(1 / (1 - x), ends[1])
    return np.einsum("ik,kj->ij", cauchy, slopes) - at_ends


def product_weights(
    mesh: PanelMesh, side: int, singularity: Singularity
) -> tuple[Array, Array, Array, Array]:
    """For each panel's targets and the panel on this side of it: the rows (panels, 16), the shifts
    to the columns (16, 16), and as (panels, 16, 16) the offsets and the weights on φ. Those are the
    integrals of log δ², or of 1/δ², against the Lagrange basis, less the smooth rule's."""
    x, w = gauss(PANEL)
    panels, index = mesh.beside(side), np.arange(PANEL)
    half = mesh.lengths[(panels + side) % mesh.count, None, None] / 2
    if side == 0:
        apart = x - x[:, None]
        exact = pole_weights(x) if singularity.is_pole else own_weights()
    else:
        # Equal panels, and bisected ones, have few ratios of length between them.
        ratios = mesh.lengths[panels] / (2 * half.ravel())
        ratios, which = np.unique(ratios, return_inverse=True)
        gaps = np.outer(ratios, 1 - side * x)
        apart = (side * (gaps[..., None] + 1) + x)[which]
        exact = pole_weights(-1 - gaps) if singularity.is_pole else next_weights(gaps)
        exact = exact[which][..., ::side]
    if singularity.is_pole:
        weights = (exact - w / np.where(apart == 0, np.inf, apart) ** 2) / half
    else:
        weights = 2 * half * (exact - w * np.log(np.where(apart == 0, 1 / half, np.abs(apart))))
    rows = panels[:, None] * PANEL + index
    return rows, side * PANEL + index - index[:, None], half * apart, weights


@cache
def without_split() -> PanelRule:
    """Modified Gaussian rules on the same panels, for a kernel that has only its values."""
    return stored_rule("panel-16", "panel-16")


@dataclass(frozen=True)
class Helsing(PanelScheme):
    """Near the target k = 2φ log|t − s| + a smooth rest, and the logarithm is integrated exactly
    against the polynomial through φσ. On the target's panel and the two beside it, of half-length
    a and with Gauss weights w on [−1, 1],

    c_ij = 2a φ_ij (W_ij − w_j log|x_i − x_j|),    c_ii = 2a φ_ii (W_ii + w_i log a) + a w_i ψ_ii.

    The hypersingular pole has weights of its own, beside those of its logarithm.
    """

    name = "helsing"
    family = "Helsing"
    summary = "Integrates the logarithm exactly on 16-point panels, using only the nodes it has."
    order = PANEL
    multiple = PANEL
    needs_split = True
    adaptive = True

    def corrects(self, singularity: Singularity) -> bool:
        return singularity in (LOG, Hypersingular())

    def reweighting(self, kernel: Kernel, mesh: Mesh) -> Correction:
        assert isinstance(mesh, PanelMesh)
        return Correction.total([self._side(kernel, mesh, side) for side in (-1, 0, 1)])

    def _side(self, kernel: Kernel, mesh: PanelMesh, side: int) -> Correction:
        """The blocks (panels, 16, 16) that join each panel's targets to the panel on this side."""
        rows, shifts, offsets, weights = product_weights(mesh, side, kernel.singularity)
        targets = mesh.nodes[rows, None]
        values = weights * kernel.factor(targets, offsets)
        if kernel.singularity.is_pole and kernel.has_logarithm:
            values = values + product_weights(mesh, side, LOG)[3] * kernel.log_factor(
                targets, offsets
            )
        if side == 0:
            phi, psi = kernel.split(targets, np.zeros(1))
            if kernel.singularity.is_pole:
                psi = psi + phi / 12  # the periodic pole is 1/δ² + 1/12 + …
            values = values + psi * mesh.weights[rows, None] * np.eye(PANEL)
        return Correction.banded(rows, shifts, values, mesh.n)
