"""What every method does: sum the Cauchy integral v(z) = (1/2πi) ∮ τ(y) dy/(y − z) inside a curve.

For a real density, −Re v is Laplace's double layer. Its pole is the sharpest part of every other
equation's double layer too.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Equispaced, Mesh

PAIRS_AT_ONCE = 30_000  # which stay in the cache


class NearMethod(ABC):
    """A subclass is a frozen dataclass with a `name`, which defines `values`."""

    name: str

    @cached_property
    def label(self) -> str:
        return self.name

    def mesh(self, curve: Curve, n: int) -> Mesh:
        """About n nodes, at which it is given the density."""
        return Equispaced(n, corners=curve.joints)

    @abstractmethod
    def values(self, curve: Curve, density: Density, targets: Array) -> Array:
        """v at complex targets (M,) inside the curve. density(t) interpolates density.values."""


def sources(curve: Curve, mesh: Mesh) -> tuple[Array, Array]:
    """The nodes y in the plane, and their weights dy/2πi."""
    return curve.point(mesh.nodes), curve.derivative(mesh.nodes) * mesh.weights / (2j * np.pi)


def cauchy_sum(points: Array, strengths: Array, targets: Array) -> Array:
    """Σ strength/(y − z) at the targets (M,), for strengths (..., N), as (..., M)."""
    pieces = np.array_split(targets, len(targets) * len(points) // PAIRS_AT_ONCE + 1)
    sums = [np.einsum("...n,mn->...m", strengths, 1 / (points - z[:, None])) for z in pieces]
    return np.concatenate(sums, axis=-1)
