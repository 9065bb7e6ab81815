"""Wu and Martinsson's zeta-corrected trapezoid rules (Adv. Comput. Math. 47, 2021)."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD, Mesh
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import Correction, Scheme, label_of, table
from nysapp.quadrature.designing.on_grid import zeta_powers, zeta_weights
from nysapp.singularities import LOG, Singularity


@dataclass(frozen=True)
class Zeta(Scheme):
    """c_ij = −2h w_l φ_ij for 0 < l = |i − j| < order/2, and c_ii = h ψ + 2h (log h − 2w_0) φ.

    The trapezoid rule's error on a logarithm is a series in the even derivatives of φσ, whose
    coefficients are ζ'(−2p). The weights are the central differences that cancel its first terms.

    On δ^e the coefficients are ζ(−q − e). The weights are then h^(1+e) w_l, on φ·S/δ^e.
    """

    order: int
    _: KW_ONLY
    singularity: Singularity = LOG
    own_name: str = ""  # of one that is not built in

    family = "Zeta"
    summary = "Cancels the trapezoid rule's error with small weights on φ, in a narrow band."
    needs_split = True

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.own_name or f"zeta-{self.order}"

    @property
    def label(self) -> str:
        return label_of(self.own_name) or f"{self.family} {self.order}"

    @property
    def min_n(self) -> int:
        powers = zeta_powers(self.order, self.singularity)
        return max(super().min_n, 2 * (powers.start + len(powers)) - 1)  # the width of the band

    @property
    def weights(self) -> Array:
        """w_l for l = 0, 1, …"""
        return _weights(self.order, self.singularity)

    def prepare(self) -> None:
        for part in self.singularity.parts:
            _weights(self.order, part)

    def reweighting(self, kernel: Kernel, mesh: Mesh) -> Correction:
        rows = np.arange(mesh.n)
        step = PERIOD / mesh.n
        shifts, weights = _band(self.order, self.singularity, step)
        phi, psi = kernel.split(mesh.nodes[:, None], step * shifts)
        values = weights * phi + step * np.where(shifts == 0, psi, 0)
        own = Correction.banded(rows, shifts, values, mesh.n)
        if self.singularity == LOG or not kernel.has_logarithm:
            return own
        shifts, weights = _band(self.order, LOG, step)
        values = weights * kernel.log_factor(mesh.nodes[:, None], step * shifts)
        return Correction.total([own, Correction.banded(rows, shifts, values, mesh.n)])


def _weights(order: int, singularity: Singularity) -> Array:
    stored = table("zeta.csv")
    if singularity == LOG and order in stored["order"]:
        return stored["weight"][stored["order"] == order]
    return np.array(zeta_weights(order, singularity), dtype=float)


def _band(order: int, singularity: Singularity, step: float) -> tuple[Array, Array]:
    """The shifts j − i, and the weights on φ there."""
    one_side = _weights(order, singularity)
    middle = len(one_side) - 1
    shifts = np.arange(-middle, middle + 1)
    weights = one_side[abs(shifts)]
    weights[middle] *= 2
    if singularity == LOG:
        weights[middle] -= np.log(step)
        return shifts, -2 * step * weights
    beside = shifts != 0
    offsets = step * shifts[beside]
    weights[beside] *= singularity(offsets) / np.abs(offsets) ** singularity.exponent
    return shifts, step ** (1 + singularity.exponent) * weights
