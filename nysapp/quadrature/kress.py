"""Kress's product quadrature (Math. Comput. Modelling 15, 1991), for any singularity whose Fourier
coefficients are known."""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD, Mesh, wrapped
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import Correction, Scheme
from nysapp.quadrature.circulant import Circulant
from nysapp.singularities import LOG, Singularity

_MOST_LOSS = 12  # digits


def product_weights(n: int, singularity: Singularity = LOG) -> Array:
    """R_j with Σ R_j f(t_j) = ∫ S(s) f(s) ds for the trigonometric interpolant of f."""
    return np.fft.irfft(singularity.spectrum(n // 2 + 1).conj(), n)


def _beyond_smooth_rule(n: int, singularity: Singularity) -> Array:
    """R_j − h S(t_j), and R_0."""
    shifts = np.arange(1, n)
    step = PERIOD / n
    weights = product_weights(n, singularity)
    weights[1:] -= step * singularity(step * wrapped(shifts, n))
    return weights


@dataclass(frozen=True)
class Kress(Scheme):
    """a_ij = R_(j−i) φ_ij + h ψ_ij. Off the diagonal that makes c_ij = (R − h S) φ_ij. A logarithm
    beside a pole gets the same."""

    name = "kress"
    family = "Kress"
    summary = "Integrates the singularity exactly against a Fourier series; changes every entry."
    order = None
    needs_split = True
    fmm_compatible = False

    def corrects(self, singularity: Singularity) -> bool:
        return True

    def refusal(self, kernel: Kernel) -> str | None:
        if kernel.split_loss > _MOST_LOSS:
            return (
                "Kress needs the split into φ·log + ψ all round the curve, where this much damping "
                "makes the two cancel"
            )
        return super().refusal(kernel)

    def reweighting(self, kernel: Kernel, mesh: Mesh) -> Correction:
        index = np.arange(mesh.n)
        weights = _beyond_smooth_rule(mesh.n, kernel.singularity)
        phi, psi = kernel.split(mesh.nodes, np.zeros(1))
        diagonal = weights[0] * phi + PERIOD / mesh.n * psi
        if kernel.singularity == LOG:  # which the kernel's own loop adds, in the same pass
            return Correction(index, index, diagonal, log_weights=weights)
        log_weights = None
        if kernel.has_logarithm:
            log_weights = _beyond_smooth_rule(mesh.n, LOG)
            diagonal = diagonal + log_weights[0] * kernel.log_factor(mesh.nodes, np.zeros(1))
        return Correction(index, index, diagonal, log_weights, (Circulant(kernel, mesh, weights),))
