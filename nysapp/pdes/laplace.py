"""Laplace's equation, Δu = 0, with G = −log(r)/2π."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from nysapp.arrays import Array
from nysapp.pdes import multipole
from nysapp.pdes.base import PDE, FastSum

_PER_2PI = 1 / (2 * np.pi)


@dataclass(frozen=True)
class Laplace(PDE):
    """Δu = 0."""

    has_fast_sum = True
    compiled = True
    k = 0
    reach: ClassVar[float] = 1.0  # the distance at which G vanishes

    def green(self, r: Array) -> tuple[Array, Array, Array]:
        value, slope = self.radial(r)
        return value, -slope * r, slope

    def radial(
        self, r: Array, weight: float = 1.0, log_weights: Array | float = 0.0, pole: bool = True
    ) -> tuple[Array, Array]:
        """NumPy's own loops are the quickest here, as its logarithm is vectorised."""
        single = np.log(r * (1 / self.reach)) * (-weight * _PER_2PI)
        if np.any(log_weights):
            single -= log_weights * (_PER_2PI / 2)
        if not pole:
            return single, np.zeros(np.shape(r))
        return single, weight * _PER_2PI / r / r

    def fast_sum(self, points: Array, normals: Array) -> FastSum:
        from pyfmmlib import LaplaceKernel

        size = multipole.size_of(points)
        logarithms = multipole.summing(LaplaceKernel(), points, normals)

        def sums(charges: Array, dipoles: Array | None, slopes: bool) -> tuple[Array, Array | None]:
            values, slope = logarithms(charges, dipoles, slopes)
            values += (charges.sum() - charges) * math.log(size / self.reach)
            return -_PER_2PI * values, None if slope is None else -_PER_2PI * slope

        return sums


@dataclass(frozen=True)
class LaplaceWithin(Laplace):
    """With G = −log(r/reach)/2π, which is positive within that distance."""

    reach: float = 1.0  # type: ignore[misc]
