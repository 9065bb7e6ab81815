"""The exterior Dirichlet problem for the Helmholtz equation, by the combined-field equation."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from scipy.special import hankel1, jv

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_array, check_number, quoted
from nysapp.geometry.curve import Curve
from nysapp.geometry.grading import graded
from nysapp.geometry.mesh import Density
from nysapp.geometry.placement import deep_inside, well_outside
from nysapp.kernels.helmholtz import CombinedField
from nysapp.problems.base import Problem

SIZE_RANGE = (1e-6, 2e4)  # of wavenumber × diameter
_STANDARD_GRADING = 8
_LEAST_COUPLING = 0.1  # times 1/diameter; keeps the condition number under 10 as ω → 0
STRENGTHS = np.array([0.9 + 0.4j, -0.6 + 1.1j, 0.3 - 0.8j, 1.2 + 0.2j, -0.5 - 0.7j])


@dataclass(frozen=True)
class Helmholtz(Problem):
    """σ/2 + (D − iηS)σ = f on the curve, and u = (D − iηS)σ outside it.

    Any coupling η > 0 gives a unique solution; with η = 0 the equation is singular wherever the
    inside of the curve resonates, and at ω = 0. So by default η is the wavenumber, as in the
    paper, but never less than 0.1/diameter.
    """

    curve: Curve
    wavenumber: float
    _: KW_ONLY
    coupling: float | None = None

    identity = 0.5
    matrix_name = "I/2 + A"

    def __post_init__(self) -> None:
        if not isinstance(self.curve, Curve) or not self.curve.closed:
            raise InputError(
                f"{quoted(self.curve)} is not a closed curve: pass one such as ny.curves.kite()."
            )
        low, high = (float(f"{size / self.curve.diameter:.1g}") for size in SIZE_RANGE)
        wavenumber = check_number("The wavenumber", self.wavenumber, low, high)
        object.__setattr__(self, "wavenumber", wavenumber)
        if self.coupling is not None:
            coupling = check_number("The coupling", self.coupling, 0, 100 * high)
            object.__setattr__(self, "coupling", coupling)

    @property
    def operator(self) -> CombinedField:
        coupling = self.coupling
        if coupling is None:
            coupling = max(self.wavenumber, _LEAST_COUPLING / self.curve.diameter)
        # About the curve's own centre, so that a curve far from the origin loses no digits.
        return CombinedField(self.curve.centred, self.wavenumber, coupling)

    @property
    def standard(self) -> "Helmholtz":
        curve = graded(self.curve, _STANDARD_GRADING) if self.curve.corners else self.curve
        return replace(self, curve=curve, coupling=None)

    @property
    def wavelengths_across(self) -> float:
        return self.wavenumber * self.curve.diameter / (2 * np.pi)

    def points_per_wavelength(self, n: int) -> float:
        return 2 * np.pi * n / (self.wavenumber * self.curve.perimeter)

    @property
    def resolving_n(self) -> int:
        if self.curve.corners:
            return math.ceil(4 * self.operator.frequency) + 80 + 160 * len(self.curve.corners)
        waves = math.ceil(4 * self.wavenumber * self.curve.top_speed) + 80
        return max(waves, self.curve.demand.n)

    def points(self, t: Array) -> Array:
        return as_xy(self.curve.point(t))

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        targets = _complex(points) - self.curve.centre
        rounding = np.spacing(abs(self.curve.centre))
        values = self.operator.potential(density, targets.ravel(), corrected, rounding)
        return values.reshape(targets.shape)

    def far_field(self, density: Density, angles: Array) -> Array:
        angles = check_array("angles", angles)
        centred = self.operator.far_field(density, angles.ravel()).reshape(angles.shape)
        return centred / self._phase(angles)

    def _phase(self, angles: Array | float) -> Array:
        """exp(iω d·centre) for d at the angles: all that the curve's position changes."""
        return plane_wave_at(self.curve.centre, self.wavenumber, np.asarray(angles))

    def angles(self, oversampling: int = 2) -> Array:
        """Evenly spaced directions: the far field's Nyquist count times `oversampling`."""
        count = 4 * math.ceil(oversampling * (self.wavenumber * self.curve.radius + 16) / 2)
        return np.linspace(0, 2 * np.pi, count, endpoint=False)

    def exact_far_field(self, angles: Array) -> Array:
        raise NotImplementedError


@dataclass(frozen=True)
class Scattering(Helmholtz):
    """A plane wave exp(iω d·x), with d at `angle` radians, meets a sound-soft obstacle."""

    angle: float = 0.0

    quantity = "far field"

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "angle", check_number("The wave direction", self.angle))

    def incident(self, points: Array) -> Array:
        return self._incident(_complex(points) - self.curve.centre)

    def _incident(self, centred: Array) -> Array:
        along = (centred * np.exp(-1j * self.angle)).real
        return np.exp(1j * self.wavenumber * along) * self._phase(self.angle)

    def data(self, t: Array) -> Array:
        return -self._incident(self.curve.centred.point(t))

    def probes(self, n: int) -> Array:
        return self.angles() + self.angle

    def observe(self, density: Density, probes: Array) -> Array:
        return self.far_field(density, probes)

    @property
    def truth(self) -> str | None:
        return "the Mie series" if self.curve.is_circle else None

    def exact(self, probes: Array) -> Array:
        return self.exact_far_field(probes)

    def exact_far_field(self, angles: Array) -> Array:
        """On a circle of radius a: −exp(−iπ/4) √(2/πω) Σ J_m(ωa)/H_m(ωa) exp(im(θ − angle))."""
        size = self.wavenumber * abs(self.curve.centred.coefficients[0])
        m = np.arange(int(size + 9 * size ** (1 / 3)) + 10)
        terms = np.where(m, 2, 1) * jv(m, size) / hankel1(m, size)
        series = sum(term * np.cos(k * (angles - self.angle)) for k, term in enumerate(terms))
        series = series * self._phase(self.angle) / self._phase(angles)
        return -np.exp(-1j * np.pi / 4) * np.sqrt(2 / (np.pi * self.wavenumber)) * series


@dataclass(frozen=True)
class PointSources(Helmholtz):
    """The paper's test: the data come from five sources inside, so u is known everywhere."""

    quantity = "field at the test points"
    truth = "the exact field"

    @cached_property
    def sources(self) -> Array:
        return as_xy(deep_inside(self.curve, len(STRENGTHS)))

    @property
    def test_points(self) -> Array:
        return as_xy(well_outside(self.curve, 20))

    def data(self, t: Array) -> Array:
        return self._from_sources(self.curve.centred.point(t))

    def probes(self, n: int) -> Array:
        return self.test_points

    def observe(self, density: Density, probes: Array) -> Array:
        return self.field(density, probes)

    def exact(self, probes: Array) -> Array:
        return self._from_sources(_complex(probes) - self.curve.centre)

    @property
    def _centred_sources(self) -> Array:
        return _complex(self.sources) - self.curve.centre

    def _from_sources(self, centred: Array) -> Array:
        """Σ strength · (i/4) H₀(ω|x − source|), from SciPy so that it checks our own kernel."""
        distances = np.abs(centred[..., None] - self._centred_sources)
        return 0.25j * (hankel1(0, self.wavenumber * distances) * STRENGTHS).sum(axis=-1)

    def exact_far_field(self, angles: Array) -> Array:
        along = np.multiply.outer(np.exp(-1j * angles), self._centred_sources).real
        series = (np.exp(-1j * self.wavenumber * along) * STRENGTHS).sum(axis=-1) / self._phase(
            angles
        )
        return np.exp(1j * np.pi / 4) / np.sqrt(8 * np.pi * self.wavenumber) * series


def plane_wave_at(point: complex, wavenumber: float, angles: Array) -> Array:
    """exp(iω d·point) for d at the angles, to the last digit however large the phase is."""
    if wavenumber * abs(point) < 100:
        return np.exp(1j * wavenumber * (point * np.exp(-1j * angles)).real)
    mp = _extended_precision()
    x, y = mp.mpf(point.real) * wavenumber, mp.mpf(point.imag) * wavenumber
    directions = map(mp.cos_sin, angles.ravel().tolist())
    phases = [float((x * cos + y * sin) % (2 * mp.pi)) for cos, sin in directions]
    return np.exp(1j * np.reshape(phases, angles.shape))


@cache
def _extended_precision() -> Any:
    from mpmath import MPContext  # slow to import, and seldom needed

    context = MPContext()
    context.dps = 40
    return context


def _complex(points: Array) -> Array:
    points = check_array("points", points, 2)
    return np.asarray(points[..., 0] + 1j * points[..., 1])
