"""Stokes's equations, μΔu = ∇p and ∇·u = 0. With d = x − y and r = |d|, the layers are

    the Stokeslet:  (−log r I + d dᵀ/r²)/4πμ,    the stresslet:  (n·d) d dᵀ/πr⁴.

Only the Stokeslet has a logarithm. The stresslet is smooth along a smooth curve.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled
from nysapp.parameters import parameter
from nysapp.pdes.base import PDE


def viscosity_parameter() -> Any:
    return parameter(
        1.0,
        1e-100,
        1e100,
        on_page=(1e-6, 1e6),
        stops=(),
        symbol="μ",
        help="It scales the pressure and the forces, and leaves the velocity as it is.",
    )


@dataclass(frozen=True)
class Stokes(PDE):
    """A creeping flow, whose field is the velocity."""

    viscosity: float = viscosity_parameter()

    components = 2
    compiled = True
    is_static = True
    is_incompressible = True
    reach: ClassVar[float] = 1.0  # the distance at which the logarithm vanishes

    def single(self, d: Array) -> Array:
        square = (d * d).sum(axis=0)
        logarithm = np.multiply.outer(np.eye(2), np.log(square / self.reach**2) / 2)
        return (d[:, None] * d / square - logarithm) * self._mobility

    def double(self, d: Array, n: Array, n_dot_d: Array) -> Array:
        square = (d * d).sum(axis=0)
        return d[:, None] * d / square * (n_dot_d / (np.pi * square))

    def log_factors(self, d: Array, n: Array, n_dot_d: Array) -> tuple[Array, Array]:
        identity = np.multiply.outer(np.eye(2), np.ones(d.shape[1:]))
        return -self._mobility / 2 * identity, 0 * identity

    def block(
        self, factors: tuple[float, float], r: Array, log_weights: Array | None,
        targets: Array, sources: Array, normals: Array, scales: tuple[Array, Array],
    ) -> Array:  # fmt: skip
        logs = np.log(r * (1 / self.reach))  # NumPy's is vectorised, and Numba's is not
        if log_weights is not None:
            logs += log_weights / 2
        single = factors[0] * self._mobility
        return _block(single, factors[1] / np.pi, logs, targets, sources, normals, *scales)

    def sums(
        self, r: Array, targets: Array, groups: Array, sources: Array, normals: Array,
        dipoles: Array, charges: Array,
    ) -> tuple[Array, Array]:  # fmt: skip
        logs = np.log(r * (1 / self.reach))
        return _sums(self._mobility, logs, targets, groups, sources, normals, dipoles, charges)

    @property
    def _mobility(self) -> float:
        return 1 / (4 * np.pi * self.viscosity)


@dataclass(frozen=True)
class StokesWithin(Stokes):
    """With log(r/reach). On curves of no greater diameter, its single layer is positive."""

    reach: float = 1.0  # type: ignore[misc]


@compiled
def _block(
    single: float,
    double: float,
    logs: Array,
    x: Array,
    y: Array,
    normals: Array,
    row_scales: Array,
    column_scales: Array,
) -> Array:
    out = np.empty((2, len(x), 2, len(y)))
    for i in range(len(x)):
        for j in range(len(y)):
            dx = x[i].real - y[j].real
            dy = x[i].imag - y[j].imag
            inverse = 1 / max(dx * dx + dy * dy, 1e-150)
            along = normals[j].real * dx + normals[j].imag * dy
            scale = row_scales[i] * column_scales[j]
            dyad = (single + double * along * inverse) * inverse * scale
            isotropic = single * logs[i, j] * scale
            out[0, i, 0, j] = dyad * dx * dx - isotropic
            out[0, i, 1, j] = dyad * dx * dy
            out[1, i, 0, j] = dyad * dx * dy
            out[1, i, 1, j] = dyad * dy * dy - isotropic
    return out


@compiled
def _sums(
    mobility: float,
    logs: Array,
    x: Array,
    groups: Array,
    y: Array,
    normals: Array,
    dipoles: Array,
    charges: Array,
) -> tuple[Array, Array]:
    values = np.empty((2, len(x)))
    unit = np.empty((2, 2, len(x)))
    for i in range(len(x)):
        g = groups[i]
        u = v = xx = xy = yy = 0.0
        for j in range(y.shape[1]):
            dx = x[i].real - y[g, j].real
            dy = x[i].imag - y[g, j].imag
            inverse = 1 / (dx * dx + dy * dy)
            along = normals[g, j].real * dx + normals[g, j].imag * dy
            stresslet = along * inverse * inverse * (1 / np.pi)
            force_x = mobility * charges[0, g, j]
            force_y = mobility * charges[1, g, j]
            radial = stresslet * (dx * dipoles[0, g, j] + dy * dipoles[1, g, j])
            radial += inverse * (dx * force_x + dy * force_y)
            u += radial * dx - logs[i, j] * force_x
            v += radial * dy - logs[i, j] * force_y
            xx += stresslet * dx * dx
            xy += stresslet * dx * dy
            yy += stresslet * dy * dy
        values[0, i] = u
        values[1, i] = v
        unit[0, 0, i] = xx
        unit[0, 1, i] = unit[1, 0, i] = xy
        unit[1, 1, i] = yy
    return values, unit
