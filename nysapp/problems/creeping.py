"""Dirichlet's problem for Stokes's equations: the layers, the pressure and the forces.

The velocity is u = (D + cS)σ, and the single layer carries each body's force and torque. With the
right sign of c a null vector would lose energy, so only two are left to mend:

    inside   No flow has a net outflow, so the mean of σ·n is added along n.
    outside  A net force would make u grow as a logarithm, which is Stokes's paradox. So an opposite
             Stokeslet within one body cancels it, and the mean of σ is the velocity at infinity.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Mesh
from nysapp.operators.fields import IsotropicField
from nysapp.operators.operator import Operator
from nysapp.operators.pairs import vectors
from nysapp.operators.potential import Sources
from nysapp.operators.terms import Term
from nysapp.pdes.laplace import Laplace
from nysapp.pdes.stokes import StokesWithin
from nysapp.problems.completions import MeanOutflow

_COUPLING = 2.0  # c/μ, times a body's radius


@dataclass(frozen=True)
class Creeping:
    """The flow of unit viscosity on one side of a centred boundary. Outside, it is also its own
    operator's completion."""

    curve: Curve
    interior: bool

    @cached_property
    def operator(self) -> Operator:
        term = Term(self._pde, dipoles=(1,), charges=(self.charge,))
        return Operator(self.curve, (term,), completion=MeanOutflow() if self.interior else self)

    @property
    def _pde(self) -> StokesWithin:
        return StokesWithin(reach=self.curve.diameter)

    @property
    def charge(self) -> float:
        """c, halfway between what suits the smallest curve and the largest."""
        radii = [each.radius for each in self.curve.parts]
        size = _COUPLING / (min(radii) * max(radii)) ** 0.5
        return -size if self.interior else size

    # The part of low rank, outside

    def factors(self, operator: Operator, mesh: Mesh) -> tuple[Array, Array]:
        flows = self.beside_layers(self.curve.point(mesh.nodes))
        lengths = operator.nodes(mesh).lengths
        return flows.swapaxes(1, 2).reshape(-1, 2), np.kron(np.eye(2), lengths)

    def beside_layers(self, points: Array) -> Array:
        """The matrices (2, 2, M) that take ∮σ to the rest of the velocity at complex points."""
        with np.errstate(divide="ignore", invalid="ignore"):  # on the Stokeslet, within a body
            stokeslet = self._pde.single(vectors(points - self._host[1]))
        return np.eye(2)[..., None] / self.curve.perimeter - self.charge * stokeslet

    def gradient_beside_layers(self, density: Density, points: Array) -> Array:
        """Of that part, (M, components, directions)."""
        force, d = -self.charge * self.total(density), as_xy(points - self._host[1])
        with np.errstate(divide="ignore", invalid="ignore"):
            e = d / (d * d).sum(axis=1, keepdims=True)
        turning = e[:, :, None] * force - force[:, None] * e[:, None]
        stretching = np.eye(2) - 2 * d[:, :, None] * e[:, None]
        return (turning + (e @ force)[:, None, None] * stretching) / (4 * np.pi)

    def total(self, density: Density) -> Array:
        """∮σ, (2,)."""
        weighted = density.weighted
        return weighted.values @ self.operator.nodes(weighted.mesh).lengths

    @cached_property
    def _host(self) -> tuple[int, complex]:
        """The body with the most room for the Stokeslet, and its place there."""
        radii = [
            shapely.maximum_inscribed_circle(shapely.Polygon(as_xy(each.outline(360))))
            for each in self.curve.parts
        ]
        widest = int(np.argmax(shapely.length(radii)))
        return widest, complex(*radii[widest].coords[0])

    # The pressure and the forces

    def pressure(self, density: Density, points: Array, rounding: float) -> Array:
        """At complex points (M,). Its mean over the wall is zero; outside, it tends to zero."""
        values = self._pressure_of_layers(density, points, rounding)
        if self.interior:
            return values - _mean_on_wall(self, density)
        with np.errstate(divide="ignore", invalid="ignore"):
            inverse = as_xy(1 / (points - self._host[1]).conj())
        return values - self.charge * inverse @ self.total(density) / (2 * np.pi)

    def _pressure_of_layers(self, density: Density, points: Array, rounding: float) -> Array:
        total = np.zeros(len(points), dtype=complex)
        for curve, is_hole, own in zip(
            self.curve.parts, self.curve.holes, density.parts, strict=True
        ):
            dipoles = (-2 if is_hole else 2) * own.values
            charges = self.charge * own.values * curve.crowding(own.mesh.nodes)
            layers = Density(own.mesh, np.array([dipoles, charges, own.mesh.derivative(dipoles)]))
            divergence = _Divergence(curve.centred, Laplace())
            interior = self.interior and not is_hole
            targets = points - curve.centre
            total -= divergence.potential(layers, targets, interior=interior, rounding=rounding)
        return total if np.iscomplexobj(density.values) else total.real

    def loads(self, density: Density) -> Array:
        """The force and the torque about the boundary's centre on each curve, (curves, 3)."""
        weighted = density.weighted
        nodes = self.operator.nodes(weighted.mesh)
        f = -self.charge * weighted.values * nodes.lengths
        torques = nodes.points.real * f[1] - nodes.points.imag * f[0]
        loads = np.add.reduceat([*f, torques], weighted.mesh.starts, axis=1).T
        if self.interior:  # the fluid passes the bodies' loads on to the wall
            is_body = np.array(self.curve.holes)
            loads[~is_body] = -loads[is_body].sum(axis=0)
            return loads
        (host, place), (x, y) = self._host, loads[:, :2].sum(axis=0)
        loads[host] -= x, y, place.real * y - place.imag * x
        return loads


@dataclass(frozen=True)
class _Divergence(IsotropicField):
    """Of Laplace's layers, applied to both components. The pressure of Dσ + Sf is minus that of
    2Dσ + Sf, and so holds up to the curve as their gradient does."""

    direction: complex = 1

    def sources(self, t: Array, weights: Array, values: Array) -> Sources:
        x, y = (
            IsotropicField(self.curve, self.pde, direction).sources(t, weights, values[:, k])
            for k, direction in enumerate((1, 1j))
        )
        return replace(x, density=x.density + y.density)


@lru_cache(maxsize=4)
def _mean_on_wall(flow: Creeping, density: Density) -> complex:
    wall = flow.curve.holes.index(False)
    curve, mesh = flow.curve.parts[wall], density.mesh.parts[wall]
    lengths = np.abs(curve.normal(mesh.nodes)) * mesh.weights
    values = flow._pressure_of_layers(density, curve.point(mesh.nodes), 0.0)
    return values @ lengths / lengths.sum()


def wedge_exponent(angle: float) -> float:
    """The least λ for which u ~ r^λ in a wedge wider than π: sin λθ = −λ sin θ (Dean and Montagnon,
    Proc. Camb. Phil. Soc. 45, 1949)."""
    from scipy.optimize import brentq  # slow to import, and seldom needed

    return float(brentq(lambda x: np.sin(x * angle) + x * np.sin(angle), 0.49, np.pi / angle))
