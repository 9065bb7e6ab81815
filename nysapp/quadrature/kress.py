"""Kress's product quadrature (Math. Comput. Modelling 15, 1991)."""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD, Mesh
from nysapp.operators.kernel import Kernel, periodic_log
from nysapp.quadrature.base import Correction, Scheme

_MOST_LOSS = 12  # digits


def product_weights(n: int) -> Array:
    """R_j with Σ R_j f(t_j) = ∫ log(4 sin²(s/2)) f(s) ds for the trigonometric interpolant of f.

    The logarithm's Fourier coefficients are −1/|m|, and 0 for m = 0.
    """
    return PERIOD * np.fft.irfft(np.concatenate([[0], -1 / np.arange(1, n // 2 + 1)]), n)


@dataclass(frozen=True)
class Kress(Scheme):
    """a_ij = R_|i−j| φ_ij + h ψ_ij. Off the diagonal that makes c_ij = (R − h log 4 sin²) φ_ij."""

    name = "kress"
    family = "Kress"
    summary = "Integrates the logarithm exactly against a Fourier series; changes every entry."
    order = None
    needs_split = True
    fmm_compatible = False

    def refusal(self, kernel: Kernel) -> str | None:
        if kernel.split_loss > _MOST_LOSS:
            return (
                "Kress needs the split into φ·log + ψ all round the curve, where this much damping "
                "makes the two cancel"
            )
        return super().refusal(kernel)

    def reweighting(self, kernel: Kernel, mesh: Mesh) -> Correction:
        index, step = np.arange(mesh.n), PERIOD / mesh.n
        weights = product_weights(mesh.n)
        phi, psi = kernel.split(mesh.nodes, np.zeros(1))
        diagonal = weights[0] * phi + step * psi
        weights[1:] -= step * periodic_log(step * np.minimum(index, mesh.n - index)[1:])
        return Correction(index, index, diagonal, log_weights=weights)
