"""The equations whose null vectors are a drum's modes, or an obstacle's resonances.

Each is analytic in ω, as a contour integral needs. So η = ω + 1/diameter stands where a problem
with data would have |ω|. With ∓ for the outside and the inside,

    soft:        ±σ/2 + (D + iηS)σ = 0,      u = (D + iηS)σ
    hard:        ∓σ/2 + S′σ = 0,             u = ηSσ, and an impedance adds iωλS
    penetrable:  u = Dσ + ηSτ outside, and v = Dσ/ratio + ηSτ inside, matched on the curve

The layers also make a field beyond the region, which has resonances of its own. There the matrix is
singular too, but u vanishes: such a root is spurious. For a soft curve the sign of iη, which is the
opposite of the usual one, puts them all on the far side of the real axis, or well below it.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.geometry.mesh import Density
from nysapp.operators.mixed import Mixed
from nysapp.operators.operator import Operator
from nysapp.operators.terms import Term
from nysapp.pdes.helmholtz import Helmholtz
from nysapp.problems.boundary import BoundaryProblem
from nysapp.problems.materials import Hard, Material, Soft
from nysapp.problems.screens import Screens, screens
from nysapp.problems.wedge import check_corners


@dataclass(frozen=True)
class Homogeneous(BoundaryProblem):
    """Helmholtz's equation with no source, inside the curve or round it."""

    wavenumber: complex = 1.0
    material: Material = Soft()
    interior: bool = False  # type: ignore[misc]

    takes_arcs = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.material, Material):
            raise InputError(
                f"The material cannot be {quoted(self.material)}: pass one such as ny.Soft()."
            )
        has_no_inside = self.interior or self.curve.has_ends
        if has_no_inside and not isinstance(self.material, Soft | Hard):
            what = "A drum's rim" if self.interior else "An open arc"
            raise InputError(f"{what} cannot be {self.material.adjective}: choose soft or hard.")
        if self.penetrable:
            check_corners(self.curve, self._ratio)

    def at(self, wavenumber: complex) -> "Homogeneous":
        return replace(self, wavenumber=wavenumber)

    @property
    def penetrable(self) -> bool:  # type: ignore[override]
        return self.material.inside(1.0) is not None

    @property
    def index(self) -> float:
        """The largest wavenumber's size over that of ω."""
        return max(1.0, abs(self.material.inside(1.0) or 0))

    @property
    def has_spurious_roots(self) -> bool:
        """Whether some lie where the true ones do."""
        return not isinstance(self.material, Soft)

    # The equation

    @property
    def identity(self) -> float:  # type: ignore[override]
        if self.curve.has_ends:
            return max(self.identities)
        if self.penetrable:
            return 1.0
        return 0.5 if self.interior != self._soft else -0.5

    @property
    def identities(self) -> tuple[float, ...]:
        if not self.curve.has_ends:
            return super().identities
        return tuple(0.0 if each.has_ends else 0.5 for each in self.curve.parts)

    @cached_property
    def operator(self) -> Operator | Mixed:  # type: ignore[override]
        if self.curve.has_ends:
            return self._screens.operator
        if self.penetrable:
            return self._transmission
        pde = Helmholtz(self.wavenumber)
        if self._soft:
            return Operator(self.curve.centred, (Term(pde, (1,), (1j * self._coupling,)),))
        absorption, _ = self.material.flux(self.wavenumber)
        term = Term(pde, charges=(1,), values=(-absorption,), slopes=(1,))
        return Operator(self.curve.centred, (term,), crowded=(True,))

    @property
    def representation(self) -> Operator | Mixed:
        if self.curve.has_ends:
            return self._screens.representation
        if self._soft or self.penetrable:
            return self.operator
        term = Term(Helmholtz(self.wavenumber), charges=(self._coupling,))
        return Operator(self.curve.centred, (term,), crowded=(True,))

    @property
    def _transmission(self) -> Operator:
        """The jumps of u and of ∂ₙu, each scaled so that its identity is 1. The hypersingular parts
        cancel, as in Müller's equations."""
        ratio, size = self._ratio, self.index * self._coupling
        value, slope = 2 * ratio / (1 + ratio), -2 / (size * (1 + ratio))
        kappa = self.material.inside(self.wavenumber)
        assert kappa is not None
        outside = Term(Helmholtz(self.wavenumber), (1, 0), (0, size), (value, 0), (0, slope))
        inside = Term(Helmholtz(kappa), (1 / ratio, 0), (0, size), (-value, 0), (0, -ratio * slope))
        return Operator(self.curve.centred, (outside, inside), (False, True), two_sided=True)

    @property
    def _screens(self) -> Screens:
        return screens(self.curve.centred, self.wavenumber, -self._coupling, not self._soft)

    @property
    def _soft(self) -> bool:
        return isinstance(self.material, Soft)

    @property
    def _ratio(self) -> complex:
        return complex(self.material.flux(1.0)[1])

    @property
    def _coupling(self) -> complex:
        return self.wavenumber + 1 / self.curve.diameter

    def data(self, t: Array) -> Array:
        return np.zeros((*self.operator.axes[:1], len(t)))

    # The field

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        values = super().field(density, points, corrected)
        if self.penetrable:
            inside = np.isnan(values)
            values[inside] = self._beside(density, points[inside], True, corrected)
        return values

    @property
    def _wavenumber(self) -> complex:
        return self.wavenumber
