"""Problems on one side of closed curves in the plane, whose field is a layer potential."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, ClassVar, Self

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_array
from nysapp.geometry.boundary import as_boundary
from nysapp.geometry.curve import Curve
from nysapp.geometry.grading import graded
from nysapp.geometry.mesh import Density
from nysapp.geometry.placement import test_points
from nysapp.operators.layer import LayerKernel
from nysapp.problems.base import Problem
from nysapp.problems.regions import beside
from nysapp.problems.released import overrides

REFERENCE_GRADING = 8


@dataclass(frozen=True)
class BoundaryProblem(Problem):
    """identity·σ + Kσ = f on the curve, for a layer operator K, and u = Kσ beside it.

    A subclass gives `identity`, `operator` and `data`, and `exact_field` if that is known. It
    sets `interior` if u is wanted inside; any further curves are then holes.
    The error is measured in u at test points.
    """

    curve: Curve  # or a list of them

    pointwise = False
    takes_arcs: ClassVar[bool] = False  # whether its equation holds on an open arc
    nests: ClassVar[bool] = False  # whether one of its curves may lie within another

    def __post_init__(self) -> None:
        object.__setattr__(self, "curve", as_boundary(self.curve, self.interior, self.nests))
        self._check_closed()

    def _check_closed(self) -> None:
        if self.curve.has_ends and not self.takes_arcs:
            raise InputError(
                f"{type(self).__name__} needs closed curves, and an open arc encloses nothing: "
                "close it, or choose Scattering or Conductor."
            )

    @property
    @abstractmethod
    def operator(self) -> LayerKernel:
        """On `curve`, or on `curve.centred` so that a curve far away loses no digits."""

    @property
    def representation(self) -> LayerKernel:
        """The layer operator that turns σ into u, if that is not the equation's own."""
        return self.operator

    @property
    def boundary(self) -> Curve:
        return self.curve

    @property
    def dirichlet(self) -> bool:  # type: ignore[override]
        """The equation is then the field's limit on the curve."""
        if overrides(self, "representation", BoundaryProblem) or not self.operator.has_potential:
            return False
        half_jump = self.operator.jump * (-0.5 if self.interior else 0.5)
        identity = self.identity * np.eye(self.operator.unknowns)
        return bool(np.abs(half_jump - identity).max() < 1e-12)

    @property
    def has_exact_field(self) -> bool:  # type: ignore[override]
        return overrides(self, "exact_field", Problem)

    @property
    def has_incident_wave(self) -> bool:  # type: ignore[override]
        return overrides(self, "incident", Problem)

    @property
    def has_far_field(self) -> bool:
        return self.representation.has_far_field and not self.interior

    @property
    def quantity(self) -> str:  # type: ignore[override]
        return "field at the test points" if self.has_field else "density"

    @property
    def test_points(self) -> Array:
        return as_xy(test_points(self.curve, self.interior))

    @property
    def landmarks(self) -> dict[str, Array]:
        return {"test point": as_complex(self.test_points)}

    def probes(self, n: int) -> Array:
        return self.test_points if self.has_field else super().probes(n)

    def observe(self, density: Density, probes: Array) -> Array:
        return self.field(density, probes) if self.has_field else density(probes)

    @property
    def truth(self) -> str | None:
        return "the exact field" if self.has_exact_field else None

    def exact(self, probes: Array) -> Array:
        return self.exact_field(probes)

    @property
    def resolving_n(self) -> int:
        if len(self.curve.parts) > 1:
            return sum(self.operator.nodes_needed) + 56 + 112 * len(self.curve.joints)
        waves = math.ceil(4 * self.operator.frequency) + 80
        if self.curve.joints:
            return waves + 160 * len(self.curve.joints)
        return max(waves, self.curve.resolution.n)

    @property
    def for_reference(self) -> Self:
        """Corners are left plain if they can be compressed, and else graded. Densities can be
        compared only on one parameter, so with no field that stays as it is."""
        if not (self.has_field and self.curve.joints):
            return self
        compressible = all(each.is_compressible for each in self.operator.per_curve)
        return self.with_grading(0 if compressible else REFERENCE_GRADING)

    def corner_exponent(self, turn: float, on_arc: bool) -> float | None:
        """Layers make a field on each side of the curve, so the wider wedge decides."""
        kernel = self.operator.per_curve[0]
        return np.pi / (np.pi + abs(turn)) if kernel.isotropic and kernel.unknowns == 1 else None

    def with_grading(self, order: int) -> Self:
        if not self.curve.joints or order == self.curve.grading == 0:
            return self
        return replace(self, curve=graded(self.curve, order))

    @property
    def wavelengths_across(self) -> float | None:
        return self._wavenumber.real * self.curve.diameter / (2 * np.pi) or None

    @property
    def wavelengths_around(self) -> float:
        return self.operator.oscillation * self.curve.perimeter / (2 * np.pi)

    def points_per_wavelength(self, n: int) -> float | None:
        return n / around if (around := self.wavelengths_around) else None

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        return self._beside(density, points, self.interior, corrected)

    def gradient(self, density: Density, points: Array) -> Array:
        return self._beside(density, points, self.interior, gradient=True)

    def _beside(
        self, density: Density, points: Array, interior: bool, corrected: bool = True, *,
        gradient: bool = False,
    ) -> Array:  # fmt: skip
        """The potential or its gradient on one side, and NaN on the other. Those of all the curves
        add up, except inside obstacles, where each has its own."""
        z = as_complex(points)
        separate = interior and not any(self.curve.holes)
        kernels = self.representation.per_curve
        total = None
        for k, (curve, kernel) in enumerate(zip(self.curve.parts, kernels, strict=True)):
            within = interior and not self.curve.holes[k]
            own = density.parts[k]
            values = beside(curve, kernel, own, z.ravel(), within, corrected, gradient)
            if total is None:
                total = values
            elif separate:
                total = np.where(np.isnan(values), total, values)
            else:
                total = total + values
        assert total is not None
        return total.reshape(z.shape + total.shape[1:])

    def far_field(self, density: Density, angles: Array) -> Array:
        if not self.has_far_field:
            return super().far_field(density, angles)
        angles = check_array("angles", angles)
        about_origin = self.representation.far_field(density, angles.ravel())
        return about_origin.reshape(angles.shape) / self._phase(angles)

    def angles(self, oversampling: int = 2) -> Array:
        """Evenly spaced directions: the far field's Nyquist count times `oversampling`."""
        size = abs(self._wavenumber) * self.curve.radius
        count = 4 * math.ceil(oversampling * (size + 16) / 2)
        return np.linspace(0, 2 * np.pi, count, endpoint=False)

    @property
    def _origin(self) -> complex:
        """Of the operator's coordinates."""
        return self.curve.centre - self.representation.curve.centre

    def _phase(self, angles: Array | float) -> Array:
        """exp(iω d·origin) for d at the angles: all that the curve's position changes."""
        return plane_wave_at(self._origin, self._wavenumber, np.asarray(angles))

    @property
    def _wavenumber(self) -> complex:
        """Outside."""
        return self.operator.oscillation


def as_complex(points: Array) -> Array:
    points = check_array("points", points, 2)
    return np.asarray(points[..., 0] + 1j * points[..., 1])


def plane_wave_at(point: complex, wavenumber: complex, angles: Array) -> Array:
    """exp(iω d·point) for d at the angles, to the last digit however large the phase is."""
    along = (point * np.exp(-1j * angles)).real
    if abs(wavenumber * point) < 100:
        return np.exp(1j * wavenumber * along)
    mp = _extended_precision()
    x, y = mp.mpf(point.real) * wavenumber.real, mp.mpf(point.imag) * wavenumber.real
    directions = map(mp.cos_sin, angles.ravel().tolist())
    phases = [float((x * cos + y * sin) % (2 * mp.pi)) for cos, sin in directions]
    return np.exp(1j * np.reshape(phases, angles.shape) - wavenumber.imag * along)


@cache
def _extended_precision() -> Any:
    from mpmath import MPContext  # slow to import, and seldom needed

    context = MPContext()
    context.dps = 40
    return context
