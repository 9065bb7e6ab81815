"""What Dirichlet's problem reports with Stokes's equations: a pressure, forces and torques."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Density
from nysapp.pdes.stokes import Stokes
from nysapp.problems.boundary import as_complex
from nysapp.problems.boundary_value import BoundaryValueProblem
from nysapp.problems.creeping import Creeping, wedge_exponent
from nysapp.problems.observables import Flow, Observables, observable

_PARADOX = "Stokes's paradox: a bounded flow has no net force, and the bodies set its far velocity."
_SMOOTH = 1e-6  # a turn at a joint


@dataclass(frozen=True)
class Viscous(BoundaryValueProblem):
    """With any other equation it adds nothing."""

    @cached_property
    def _flow(self) -> Creeping | None:
        return Creeping(self.curve.centred, self.interior) if isinstance(self.pde, Stokes) else None

    @property
    def _viscosity(self) -> float:
        return self.pde.viscosity if isinstance(self.pde, Stokes) else 0.0

    @property
    def observables(self) -> Observables:
        found = super().observables
        if not self._flow:
            return found.without(*_OF_FLOWS)
        if self.interior:
            flow = Flow(inside=True, outside=False)
            return found.without("fluxes", "far velocity").as_flow(flow)
        return found.without("fluxes").as_flow(Flow(remark=_PARADOX))

    @property
    def statement(self) -> str:  # type: ignore[override]
        if not self._flow:
            return super().statement
        count = len(self.curve.parts) - self.interior
        if count == 0:
            return "Stokes flow within a wall"
        bodies = "a body" if count == 1 else f"{count} bodies"
        return f"Stokes flow round {bodies}, {'within a' if self.interior else 'with no'} wall"

    def corner_exponent(self, turn: float, on_arc: bool) -> float | None:
        if self._flow and abs(turn) > _SMOOTH:
            return wedge_exponent(np.pi + abs(turn))
        return super().corner_exponent(turn, on_arc)

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        values = super().field(density, points, corrected)
        if self._flow and not self.interior:
            flows = self._flow.beside_layers(self._targets(points))
            values += (flows.T @ self._flow.total(density)).reshape(values.shape)
        return values

    def gradient(self, density: Density, points: Array) -> Array:
        values = super().gradient(density, points)
        if self._flow and not self.interior:
            slopes = self._flow.gradient_beside_layers(density, self._targets(points))
            values += slopes.reshape(values.shape)
        return values

    def pressure(self, density: Density, points: Array) -> Array:
        if not self._flow:
            return super().pressure(density, points)
        rounding = np.spacing(abs(self.curve.centre))
        values = self._flow.pressure(density, self._targets(points), rounding)
        return self._viscosity * values.reshape(np.shape(points)[:-1])

    def _targets(self, points: Array) -> Array:
        return as_complex(points).ravel() - self.curve.centre

    def _data_size(self) -> float:
        return float(sum(each.size for each in self.data.integrals) / self.curve.perimeter)

    def _force_size(self) -> float:
        return self._viscosity * self._data_size()

    def _torque_size(self) -> float:
        return self._force_size() * (self.curve.radius + abs(self.curve.centre))

    def _exact_forces(self) -> Array | None:
        """They sum to zero, so one curve feels none."""
        return np.zeros((1, 2)) if self._flow and len(self.curve.parts) == 1 else None

    def _exact_torques(self) -> Array | None:
        return np.zeros(1) if self._exact_forces() is not None and self.interior else None

    @observable(each="force", components=("x", "y"), exact=_exact_forces, scale=_force_size)
    def forces(self, density: Density) -> Array | None:
        """That the fluid exerts on each curve."""
        return self._viscosity * self._flow.loads(density)[:, :2] if self._flow else None

    @observable(each="torque", exact=_exact_torques, scale=_torque_size)
    def torques(self, density: Density) -> Array | None:
        """That the fluid exerts on each curve, about the origin, counter-clockwise."""
        if not self._flow:
            return None
        x, y, torques = self._flow.loads(density).T
        centre = self.curve.centre
        return self._viscosity * (torques + centre.real * y - centre.imag * x)

    @observable(components=("x", "y"), scale=_data_size)
    def far_velocity(self, density: Density) -> Array | None:
        """That the fluid tends to, far from the bodies."""
        if self._flow and not self.interior:
            return self._flow.total(density) / self.curve.perimeter
        return None


_OF_FLOWS = "forces", "torques", "far velocity"
