"""Wu and Martinsson's zeta-corrected trapezoid rules (Adv. Comput. Math. 47, 2021)."""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD, Mesh
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import Correction, Scheme, table


@dataclass(frozen=True)
class Zeta(Scheme):
    """c_ij = −2h w_l φ_ij for 0 < l = |i − j| < order/2, and c_ii = h ψ + 2h (log h − 2w_0) φ.

    The trapezoid rule's error on a logarithm is a series in the even derivatives of φσ, whose
    coefficients are ζ'(−2p). The weights are the central differences that cancel its first terms.
    """

    order: int
    family = "Zeta"
    summary = "Cancels the trapezoid rule's error with small weights on φ, in a narrow band."
    needs_split = True

    @property
    def name(self) -> str:  # type: ignore[override]
        return f"zeta-{self.order}"

    @property
    def label(self) -> str:
        return f"{self.family} {self.order}"

    @property
    def min_n(self) -> int:
        return self.order - 1  # the width of the band

    @property
    def weights(self) -> Array:
        """w_l for l = 0 … order/2 − 1."""
        rules = table("zeta.csv")
        return rules["weight"][rules["order"] == self.order]

    def reweighting(self, kernel: Kernel, mesh: Mesh) -> Correction:
        rows, step, middle = np.arange(mesh.n), PERIOD / mesh.n, self.order // 2 - 1
        shifts = np.arange(-middle, middle + 1)
        weights = -2 * step * self.weights[abs(shifts)]
        weights[middle] = 2 * (weights[middle] + step * np.log(step))
        phi, psi = kernel.split(mesh.nodes[:, None], step * shifts)
        values = weights * phi + step * np.where(shifts == 0, psi, 0)
        return Correction.banded(rows, shifts, values, mesh.n)
