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

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density
from nysapp.operators.composite import Composite
from nysapp.operators.mixed import Mixed
from nysapp.operators.operator import Operator
from nysapp.operators.terms import Term
from nysapp.pdes.helmholtz import Helmholtz
from nysapp.problems.boundary import BoundaryProblem, as_complex
from nysapp.problems.materials import Hard, Material, Soft
from nysapp.problems.regions import Materials, Regions
from nysapp.problems.screens import Screens, screens


@dataclass(frozen=True)
class Homogeneous(BoundaryProblem):
    """Helmholtz's equation with no source, inside the curve or round it."""

    wavenumber: complex = 1.0
    material: Materials = Soft()
    interior: bool = False  # type: ignore[misc]

    takes_arcs = nests = True

    def __post_init__(self) -> None:
        if self.interior and not isinstance(self.material, Soft | Hard):
            if kind := getattr(self.material, "adjective", ""):
                raise InputError(f"A drum's rim cannot be {kind}: choose soft or hard.")
            given = quoted(self.material)
            raise InputError(f"The material cannot be {given}: pass ny.Soft() or ny.Hard().")
        if not self.interior:
            regions = Regions.of(self.curve, self.material)
            object.__setattr__(self, "curve", regions.curve)
            object.__setattr__(self, "material", regions.material)
        super().__post_init__()

    def at(self, wavenumber: complex) -> "Homogeneous":
        return replace(self, wavenumber=wavenumber)

    @cached_property
    def regions(self) -> Regions:
        return Regions(self.curve, self.material)

    @property
    def penetrable(self) -> bool:  # type: ignore[override]
        return any(self.regions.penetrable)

    @cached_property
    def index(self) -> float:
        """The largest wavenumber's size over that of ω."""
        return max(1.0, *(abs(each.inside(1.0) or 0) for each in self.regions.materials))

    @property
    def has_spurious_roots(self) -> bool:
        """Whether some lie where the true ones do."""
        return not self._soft

    # The equation

    @property
    def identity(self) -> float:  # type: ignore[override]
        if not self.regions.is_uniform:
            return 1.0
        if self.curve.has_ends:
            return max(self.identities)
        if self.penetrable:
            return 1.0
        return 0.5 if self.interior != self._soft else -0.5

    @property
    def identities(self) -> tuple[float, ...]:
        if not self.curve.has_ends:
            return super().identities
        on_closed = 0.5 if self.regions.is_uniform else 1.0
        return tuple(0.0 if each.has_ends else on_closed for each in self.curve.parts)

    @cached_property
    def operator(self) -> Operator | Mixed | Composite:  # type: ignore[override]
        if not self.regions.is_uniform:
            return self._in_scene(self._scaled_equation)
        if self.curve.has_ends:
            return self._screens.operator
        return self._equation(self.curve.centred, self.regions.materials[0], self.wavenumber)

    @cached_property
    def representation(self) -> Operator | Mixed | Composite:  # type: ignore[override]
        if not self.regions.is_uniform:
            return self._in_scene(self._layers)
        if self.curve.has_ends:
            return self._screens.representation
        return self._layers(self.curve.centred, self.regions.materials[0], self.wavenumber)

    def _in_scene(self, make: Callable[[Curve, Material, complex], Operator]) -> Composite:
        own = (
            make(curve.centred, material, self.regions.wavenumber(parent, self.wavenumber))
            for curve, material, parent in self.regions
        )
        return Composite(self.curve.centred, tuple(own))

    def _layers(self, curve: Curve, material: Material, around: complex) -> Operator:
        """They make the field. `around` is the wavenumber outside the curve."""
        pde = Helmholtz(around)
        if material.inside(1.0) is not None:
            return self._transmission(curve, material, around)
        if isinstance(material, Soft) and not curve.has_ends:
            return Operator(curve, (Term(pde, (1,), (1j * self._coupling,)),))
        return Operator(curve, (Term(pde, charges=(self._coupling,)),), crowded=(True,))

    def _equation(self, curve: Curve, material: Material, around: complex) -> Operator:
        if isinstance(material, Soft) or material.inside(1.0) is not None:
            return self._layers(curve, material, around)
        absorption, _ = material.flux(self.wavenumber)
        term = Term(Helmholtz(around), charges=(1,), values=(-absorption,), slopes=(1,))
        return Operator(curve, (term,), crowded=(True,))

    def _scaled_equation(self, curve: Curve, material: Material, around: complex) -> Operator:
        """With the very layers that make the field, and an identity of 1."""
        layers = self._layers(curve, material, around)
        if layers.unknowns > 1 or curve.has_ends:
            return layers
        value, slope = 2 + 0j, 0j
        if not isinstance(material, Soft):
            slope = -2 / self._coupling
            value = -slope * material.flux(self.wavenumber)[0]
        return replace(layers, media=(replace(layers.media[0], values=(value,), slopes=(slope,)),))

    def _transmission(self, curve: Curve, material: Material, around: complex) -> Operator:
        """The jumps of u and of ∂ₙu, each scaled so that its identity is 1. The hypersingular parts
        cancel, as in Müller's equations."""
        ratio, size = complex(material.flux(1.0)[1]), self.index * self._coupling
        value, slope = 2 * ratio / (1 + ratio), -2 / (size * (1 + ratio))
        kappa = material.inside(self.wavenumber)
        assert kappa is not None
        outside = Term(Helmholtz(around), (1, 0), (0, size), (value, 0), (0, slope))
        inside = Term(Helmholtz(kappa), (1 / ratio, 0), (0, size), (-value, 0), (0, -ratio * slope))
        return Operator(curve, (outside, inside), (False, True), two_sided=True)

    @property
    def _screens(self) -> Screens:
        return screens(self.curve.centred, self.wavenumber, -self._coupling, not self._soft)

    @property
    def _soft(self) -> bool:
        return isinstance(self.material, Soft)

    @property
    def _coupling(self) -> complex:
        return self.wavenumber + 1 / self.curve.diameter

    def data(self, t: Array) -> Array:
        return np.zeros((*self.operator.axes[:1], len(t)))

    # The field

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        if not self.penetrable:
            return super().field(density, points, corrected)
        z, kernels = as_complex(points), self.representation.per_curve
        values, _ = self.regions.potentials(kernels, density, z.ravel(), corrected=corrected)
        return values.reshape(z.shape)

    @property
    def _wavenumber(self) -> complex:
        return self.wavenumber
