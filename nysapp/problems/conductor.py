"""Laplace's equation outside a charged conductor: the simplest logarithmic kernel."""

import math
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Density
from nysapp.operators.operator import Operator
from nysapp.operators.terms import Term
from nysapp.pdes.laplace import LaplaceWithin
from nysapp.problems.boundary import BoundaryProblem
from nysapp.problems.observables import observable

_REACH = 2  # diameters; a capacity is at most half of one


@dataclass(frozen=True)
class Conductor(BoundaryProblem):
    """Sσ = 1 on the curve, with the kernel −log(r/L)/2π, for the charge density σ.

    A total charge Q has the potential −Q log(r/L)/2π far away, so the logarithmic capacity is
    L exp(−2π/Q). The equation is singular if L equals the capacity, so L is well above it, and
    not 1. Several curves are all held at the one potential.
    """

    title = "Charged conductor"
    statement = "Charge spreads over a conductor until its potential is even"
    equation = r"S\sigma = 1"
    quantity = "capacity and the potential"
    identity = 0.0
    needs_probing = False
    dirichlet = True
    takes_arcs = True

    @property
    def operator(self) -> Operator:
        single = Term(LaplaceWithin(self._reach), charges=(1,))
        return Operator(self.curve.centred, (single,), crowded=(True,))

    @property
    def _reach(self) -> float:
        return _REACH * self.curve.diameter

    def corner_exponent(self, turn: float, on_arc: bool) -> float:
        """There is no field inside."""
        return np.pi / (np.pi + (abs(turn) if on_arc else turn))

    def data(self, t: Array) -> Array:
        return np.ones(np.shape(t))

    def observe(self, density: Density, probes: Array) -> Array:
        """The capacity is scaled to the potential's size, so that both count in the error."""
        capacity = self.capacity(density) / self._rough_capacity
        return np.append(self.field(density, probes), capacity)

    @property
    def _rough_capacity(self) -> float:
        """The geometric mean of the distances between the curves, and across each."""
        centres = np.array([each.centre for each in self.curve.parts])
        radii = np.array([each.radius for each in self.curve.parts])
        distances = np.maximum(np.abs(centres[:, None] - centres), radii)
        return float(np.exp(np.log(distances).mean()))

    def _rounding_of_capacity(self, density: Density) -> float:
        """Small curves far apart lose digits to the rounding of their nodes' coordinates."""
        smallest = min(each.radius for each in self.curve.parts)
        rounding = np.spacing(self.curve.radius) / smallest
        averaged = 4 * rounding / math.sqrt(density.weighted.mesh.n)
        return float(averaged * self.capacity(density))

    @observable(bias=_rounding_of_capacity)
    def capacity(self, density: Density) -> float:
        """The radius of the disc that has the same potential far away."""
        charge = self._charge(density.weighted)
        with np.errstate(over="ignore"):
            return float(self._reach * np.exp(-2 * math.pi / charge))

    def charge_density(self, density: Density) -> Array:
        return self._per_length(density.solved) / self._charge(density.weighted)

    def _charge(self, density: Density) -> float:
        return float((self._per_length(density) * self._lengths(density)).sum())

    def _per_length(self, density: Density) -> Array:
        return density.values.real / self.curve.crowding(density.mesh.nodes)

    def _lengths(self, density: Density) -> Array:
        return np.abs(self.curve.derivative(density.mesh.nodes)) * density.mesh.weights
