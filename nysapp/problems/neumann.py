"""Neumann's problem: ∂ₙu is given on the boundary. It is sought as a single layer,

    ±τ/2 + S′τ = g,    inside and outside.

For a wave, that has a null space wherever the inside of a hole or an obstacle resonates. So the
wave is u = Dσ + Sτ, and the same densities make a second wave v beyond the region, with a damped
wavenumber κ. The equations are v = 0 and ∂ₙu − ∂ₙv = g, in which the hypersingular parts cancel.
Then v vanishes throughout, and a null vector would be a wave that loses energy and has no source.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.curve import Curve
from nysapp.geometry.integration import integral
from nysapp.geometry.mesh import Density
from nysapp.operators.operator import Operator
from nysapp.operators.terms import Term
from nysapp.parameters import parameter
from nysapp.pdes.base import PDE
from nysapp.pdes.helmholtz import Helmholtz
from nysapp.problems.boundary_value import BoundaryData, BoundaryValueProblem
from nysapp.problems.completions import MeanDensity
from nysapp.problems.given import SOURCES
from nysapp.problems.means import mean_weights
from nysapp.problems.observables import observable
from nysapp.problems.released import overrides
from nysapp.text import brief

_EXAMPLES = {
    "Point sources (exact)": SOURCES,
    "A body moving along x": "nx",
    "Saddle": "x nx - y ny",
    "A body that swells": "1",
}


def _damped(pde: PDE, curve: Curve, interior: bool) -> complex | None:
    """κ, if the problem needs a second wave."""
    has_bodies = not interior or len(curve.parts) > 1
    if not (pde.isotropic and pde.k.real and has_bodies):
        return None
    return abs(pde.k) + 1j / max(each.radius for each in curve.parts)


class _Slopes(BoundaryData):
    of_slopes = True

    def __call__(self, t: Array) -> Array:
        """For the operator's normal, and crowded as the unknown is."""
        slopes = self.at(t) * self.curve.orientation(t) * self.curve.crowding(t)
        if kappa := _damped(self.pde, self.curve, self.interior):
            return np.array([0 * slopes[0], slopes[0] / (2 * abs(kappa))])
        return slopes[0] if len(slopes) == 1 else slopes


@dataclass(frozen=True)
class Neumann(BoundaryValueProblem):
    """Inside, one of the curves encloses the others, which are holes. Each normal points out of its
    own curve. Laplace's solution has mean zero on the first curve inside. Outside it tends to zero,
    but for the logarithm that a net flux demands.

    The data is as for `Dirichlet`. A formula may also use nx and ny, and a function may take the
    normals (M, 2) as a second argument.
    """

    data: Any = parameter(
        SOURCES,
        label="Normal derivative",
        examples=_EXAMPLES,
        help="∂ₙu: a formula in x, y, nx and ny, with a semicolon before the next curve's.",
    )

    title = "Neumann: slopes given"
    known = "∂ₙu"
    data_type = _Slopes
    dirichlet = False
    quantity = "field at the test points"

    def check_solvable(self) -> None:
        integrals = self.data.integrals
        if not self.pde.isotropic:  # which refuses, if the equation has no S′
            self.pde.adjoint(np.ones((2, 1)), np.eye(2, 1), np.ones(1))
        if not (self.interior and self.pde.is_static):
            return
        signs = np.where(self.curve.holes, -1, 1)
        net = signs @ [each.value for each in integrals]
        allowed = sum(1e-12 * each.size + 10 * each.error for each in integrals)
        if np.abs(net).max() > allowed:
            flux = brief(net[np.abs(net).argmax()].item())
            raise InputError(
                f"The data sends a net flux of {flux} out of the region, so {self.pde.title}'s "
                "equation has no solution there: let as much in as out, or solve it outside."
            )

    # The equation

    @property
    def identity(self) -> float:  # type: ignore[override]
        return 0.5 if self.interior else -0.5

    @property
    def equation(self) -> str:  # type: ignore[override]
        half = r"\tfrac{1}{2}" if self.interior else r"{-}\tfrac{1}{2}"
        if self._kappa:
            return rf"({half}I + A)(\sigma, \tau) = (0, g)"
        return half + (
            r"\tau + S\text{′}\tau + \bar\tau = g" if self._floats else r"\tau + S\text{′}\tau = g"
        )

    @property
    def operator(self) -> Operator:
        curve = self.curve.centred
        if not self._kappa:
            term = Term(self.pde, charges=(1,), values=(0,), slopes=(1,))
            return Operator(curve, (term,), (True,), MeanDensity() if self._floats else None)
        size = abs(self._kappa)  # the second unknown is τ over this, so that the two are alike
        wave = Term(self.pde, (1, 0), (0, size), values=(0, 0), slopes=(0, 0.5 / size))
        damped = replace(wave, pde=Helmholtz(self._kappa), values=(1, 0), slopes=(0, -0.5 / size))
        return Operator(curve, (wave, damped), (False, True))

    @property
    def representation(self) -> Operator:
        operator = self.operator
        return Operator(operator.curve, (operator.media[0].potential,), operator.crowded)

    @property
    def _kappa(self) -> complex | None:
        return _damped(self.pde, self.curve, self.interior)

    @property
    def _floats(self) -> bool:
        """Whether any constant may be added to a solution."""
        return self.interior and self.pde.is_static and self.pde.isotropic

    # The solution

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        values = super().field(density, points, corrected)
        if self._floats:
            weights = mean_weights(self.pde, self.curve, True, density.mesh)
            values -= weights @ (density.values * self.operator.side(density.mesh).column_scales[0])
        return values

    def observe(self, density: Density, probes: Array) -> Array:
        """A free constant is left out, since finding it takes a second rule."""
        return self._without_constant(super().field(density, probes))

    def exact(self, probes: Array) -> Array:
        return self._without_constant(self.exact_field(probes))

    def _without_constant(self, values: Array) -> Array:
        return values - values.mean() if self._floats else values

    def _exact_fluxes(self) -> Array | None:
        integrals = self.data.integrals
        if self.pde.components > 1 or any(each.error > 1e-14 * each.size for each in integrals):
            return None
        fluxes = np.array([each.value.item() for each in integrals])
        return np.where(np.abs(fluxes) > 1e-14 * self._data_size(), fluxes, 0)

    def _data_size(self) -> float:
        return float(sum(each.size for each in self.data.integrals))

    @observable(each="flux", needs="a scalar PDE", exact=_exact_fluxes, scale=_data_size)
    def fluxes(self, density: Density) -> Array | None:
        """∮ ∂ₙu ds round each curve: the data, summed by the mesh's rule."""
        if self.pde.components > 1:
            return None
        mesh = density.mesh
        terms = self.data.at(mesh.nodes)[0] * self.operator.nodes(mesh).lengths
        return np.add.reduceat(terms, mesh.starts)

    # The truth about it

    @property
    def has_exact_field(self) -> bool:  # type: ignore[override]
        return self.data.sources is not None or overrides(self, "exact_field", Neumann)

    def exact_field(self, points: Array) -> Array:
        values = self._sampled(self.data.sources.values, points)
        if not self._floats:
            return values
        first = self.curve.parts[0]
        total = integral(first, self.data.sources.values).value
        return values - total.item() / integral(first, lambda z, _: np.ones(len(z))).value
