"""Dirichlet's problem: u is given on the boundary. It is sought as a double layer,

    ∓σ/2 + Dσ = f,    inside and outside.

Round a hole or an obstacle that alone has a null space: always for Laplace's equation, and for a
wave wherever the body's own inside resonates. Laplace's gets sources within the bodies, which keeps
its kernel smooth. Any other gets a single layer too, u = (D + cS)σ, with the c for which a null
vector would lose energy. Stokes's equations are in `creeping`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.integration import integral
from nysapp.geometry.mesh import Density
from nysapp.operators.operator import Completion, Operator
from nysapp.operators.pairs import vectors
from nysapp.operators.terms import Term
from nysapp.parameters import parameter
from nysapp.problems.boundary import as_complex
from nysapp.problems.boundary_value import BoundaryData
from nysapp.problems.completions import Logarithms, MeanOutflow
from nysapp.problems.given import SOURCES
from nysapp.problems.means import flux_weights
from nysapp.problems.observables import observable
from nysapp.problems.released import overrides
from nysapp.problems.verifying import is_solution
from nysapp.problems.viscous import Viscous

_EXAMPLES = {
    "Point sources (exact)": SOURCES,
    "Saddle": "x^2 - y^2",
    "Parabola": "x^2",
    "Plane wave (Helmholtz)": "exp(i k x)",
    "0 on the first curve, 1 on the rest": "0; 1",
}


class _Values(BoundaryData):
    def __call__(self, t: Array) -> Array:
        values = self.at(t)
        return values[0] if len(values) == 1 else values


@dataclass(frozen=True)
class Dirichlet(Viscous):
    """Inside, one of the curves encloses the others, which are holes. Outside, Laplace's solution
    is bounded, and Helmholtz's is outgoing.

    The data is a number, a formula in x and y, a function of points (M, 2), or a list with one of
    those for each curve. "sources" gives data whose solution is known.
    """

    data: Any = parameter(
        SOURCES,
        label="Boundary values",
        examples=_EXAMPLES,
        help="u on the boundary: a formula in x and y, with a semicolon before the next curve's.",
    )

    title = "Dirichlet: values given"
    known = "u"
    data_type = _Values
    dirichlet = True

    def check_solvable(self) -> None:
        integrals = self.data.integrals  # finding them refuses data that is not finite
        if self.pde.is_static and not (self.interior or self.pde.isotropic or self._flow):
            raise InputError(
                f"Outside, {self.pde.title}'s equation needs a condition at infinity, since its "
                "Green's function grows: solve it inside a wall."
            )
        if self._flow or (self.interior and self.pde.is_incompressible):
            self._check_outflow(size=sum(each.size for each in integrals))

    def _check_outflow(self, size: float) -> None:
        outflow = error = 0.0
        for k, (part, is_hole) in enumerate(zip(self.curve.parts, self.curve.holes, strict=True)):
            flow = self.data.on_curve(k)
            found = integral(part, lambda z, n, flow=flow: (flow(z, n) * vectors(n)).sum(axis=0))  # type: ignore[misc]
            outflow += found.value.item() * (-1 if is_hole else 1)
            error += found.error
        if abs(outflow) > 1e-12 * size + 10 * error:
            fault = (
                "no incompressible flow has" if self.interior else "would have to reach infinity"
            )
            raise InputError(
                f"The data has a net outflow of {outflow:.3g}, which {fault}: let as much in "
                "as out."
            )

    # The equation

    @property
    def identity(self) -> float:  # type: ignore[override]
        return -0.5 if self.interior else 0.5

    @property
    def equation(self) -> str:  # type: ignore[override]
        half = r"-\tfrac{1}{2}\sigma" if self.interior else r"\tfrac{1}{2}\sigma"
        if self._flow:
            return half + rf" + (D + cS)\sigma + \text{{rank {1 if self.interior else 2}}} = f"
        if self._logarithms:
            return half + r" + D\sigma + \text{sources} = f"
        return half + (r" + (D + cS)\sigma = f" if self._charge else r" + D\sigma = f")

    @property
    def operator(self) -> Operator:
        if self._flow:
            return self._flow.operator
        completion: Completion | None = self._logarithms
        if self.interior and self.pde.is_incompressible:
            completion = MeanOutflow()
        term = Term(self.pde, dipoles=(1,), charges=(self._charge,))
        return Operator(self.curve.centred, (term,), completion=completion)

    @property
    def _has_bodies(self) -> bool:
        return not self.interior or len(self.curve.parts) > 1

    @property
    def _is_laplace(self) -> bool:
        return self.pde.isotropic and self.pde.is_static

    @property
    def _logarithms(self) -> Logarithms | None:
        if self._is_laplace and self._has_bodies:
            return Logarithms(self.curve.centred, self.interior)
        return None

    @property
    def _charge(self) -> complex:
        """c."""
        if self._is_laplace or not self._has_bodies:
            return 0
        size = max(abs(self.pde.k), 1 / self.curve.diameter)
        outside = -1j * size if self.pde.k.real else size
        return -outside if self.interior else outside

    # The solution

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        values = super().field(density, points, corrected)
        if logarithms := self._logarithms:
            means = logarithms.means(density.mesh) @ density.values
            potentials = logarithms.potentials(as_complex(points).ravel() - self.curve.centre)
            values += (potentials * means).sum(axis=-1).reshape(values.shape)
        return values

    def gradient(self, density: Density, points: Array) -> Array:
        values = super().gradient(density, points)
        if logarithms := self._logarithms:
            means = logarithms.means(density.mesh) @ density.values
            gradients = logarithms.gradients(as_complex(points).ravel() - self.curve.centre)
            values += (gradients * means).sum(axis=-1).T.reshape(values.shape)
        return values

    def _exact_fluxes(self) -> Array | None:
        """With one curve, Laplace's solution has nowhere to send any."""
        return np.zeros(1) if self._is_laplace and len(self.curve.parts) == 1 else None

    @observable(
        each="flux", needs="an isotropic PDE", exact=_exact_fluxes, scale=Viscous._data_size
    )
    def fluxes(self, density: Density) -> Array | None:
        """∮ ∂ₙu ds round each curve, for the normal out of that curve."""
        if not self.pde.isotropic:
            return None
        if logarithms := self._logarithms:
            return logarithms.fluxes @ (logarithms.means(density.mesh) @ density.values)
        if self._is_laplace:
            return np.zeros(1)
        weights = flux_weights(self.pde, self.curve, self.interior, self._charge, density.mesh)
        return weights @ (density.values * self.operator.nodes(density.mesh).lengths)

    # The truth about it

    @property
    def has_exact_field(self) -> bool:  # type: ignore[override]
        named = self.data.sources or overrides(self, "exact_field", Dirichlet)
        return bool(named) or self._data_is_solution

    @property
    def _data_is_solution(self) -> bool:
        if self.data.sources or not self.pde.isotropic:
            return False
        return self.data.is_alike and is_solution(self.data.on_curve(0), self.curve, self.interior)

    @property
    def truth(self) -> str | None:
        return "the data, which is itself the solution" if self._data_is_solution else super().truth

    def exact_field(self, points: Array) -> Array:
        if self.data.sources:
            return self._sampled(self.data.sources.values, points)
        return self._sampled(lambda z: self.data.on_curve(0).unchecked(z, z), points)
