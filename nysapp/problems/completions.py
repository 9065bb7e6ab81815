"""Parts of low rank that take the null space from a layer equation."""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Mesh
from nysapp.geometry.placement import deep_inside
from nysapp.operators.operator import Operator


@dataclass(frozen=True)
class Logarithms:
    """Laplace's double layer has no flux through any curve, and outside it tends to zero. So each
    hole or obstacle k gets a source at a point z_k within it, as strong as the density's mean m_k
    there (Greenbaum, Greengard and McFadden, J. Comput. Phys. 105, 1993):

        inside:   u = Dσ + Σ m_k log(|x − z_k|/L)
        outside:  u = Dσ + m − Σ (m_k − m) log(|x − z_k|/L),  where m is the mean of the m_k.

    Its curve is the operator's.
    """

    curve: Curve
    interior: bool

    def factors(self, operator: Operator, mesh: Mesh) -> tuple[Array, Array]:
        return self.potentials(self.curve.point(mesh.nodes)), self.means(mesh)

    def means(self, mesh: Mesh) -> Array:
        """The matrix (R, N) that takes the density to the m_k."""
        lengths = np.abs(self.curve.normal(mesh.nodes)) * mesh.weights
        part = np.repeat(np.arange(len(mesh.parts)), [each.n for each in mesh.parts])
        rows = np.where(part == self._bodies[:, None], lengths, 0)
        return rows / rows.sum(axis=1, keepdims=True)

    def potentials(self, points: Array) -> Array:
        """Of each m_k at complex points (M,), as (M, R)."""
        with np.errstate(divide="ignore", invalid="ignore"):  # at a source, beyond the region
            logs = np.log(np.abs(points[:, None] - self._places) / self.curve.diameter)
            return logs @ self._strengths + (0 if self.interior else 1 / len(self._bodies))

    def gradients(self, points: Array) -> Array:
        """Of the `potentials`, (2, M, R)."""
        with np.errstate(divide="ignore", invalid="ignore"):
            slopes = 1 / (points[:, None] - self._places).conj() @ self._strengths
        return np.array([slopes.real, slopes.imag])

    @property
    def fluxes(self) -> Array:
        """The matrix (curves, R) that takes the m_k to the flux through each curve."""
        fluxes = np.zeros((len(self.curve.parts), len(self._bodies)))
        fluxes[self._bodies] = 2 * np.pi * self._strengths
        if self.interior:
            fluxes[self.curve.holes.index(False)] = fluxes.sum(axis=0)
        return fluxes

    @property
    def _bodies(self) -> Array:
        if self.interior:
            return np.flatnonzero(self.curve.holes)
        return np.arange(len(self.curve.parts))

    @property
    def _places(self) -> Array:
        return np.concatenate([deep_inside(self.curve.parts[k], 1) for k in self._bodies])

    @property
    def _strengths(self) -> Array:
        """The matrix that takes the m_k to the factors of the logarithms."""
        identity = np.eye(len(self._bodies))
        return identity if self.interior else 1 / len(self._bodies) - identity


@dataclass(frozen=True)
class MeanDensity:
    """Inside, Laplace's S′ reaches only data with no net flux. Adding the density's mean makes
    the equation regular, and for such data that mean is zero."""

    def factors(self, operator: Operator, mesh: Mesh) -> tuple[Array, Array]:
        side = operator.side(mesh)
        return side.row_scales.T, side.column_scales / operator.curve.perimeter


@dataclass(frozen=True)
class MeanOutflow:
    """The same for an incompressible flow, whose double layer has no net outflow."""

    def factors(self, operator: Operator, mesh: Mesh) -> tuple[Array, Array]:
        nodes = operator.nodes(mesh)
        normals = np.concatenate([nodes.normals.real, nodes.normals.imag])
        weights = np.tile(nodes.lengths, 2) / nodes.lengths.sum()
        return -normals[:, None], (normals * weights)[None]
