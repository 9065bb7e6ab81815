"""The exterior Dirichlet problem for the Helmholtz equation, by the combined-field equation."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import hankel1, jv

from nysapp.arrays import Array, as_xy
from nysapp.errors import check_number
from nysapp.geometry.mesh import Density
from nysapp.geometry.placement import deep_inside
from nysapp.kernels.helmholtz import CombinedField, wavenumber_range
from nysapp.problems.boundary import BoundaryProblem, as_complex

_LEAST_COUPLING = 0.1  # times 1/diameter; keeps the condition number small as ω → 0
_COMBINED = r"\tfrac{1}{2}\sigma + (D - i\eta S)\sigma = "
STRENGTHS = np.array([0.9 + 0.4j, -0.6 + 1.1j, 0.3 - 0.8j, 1.2 + 0.2j, -0.5 - 0.7j])


@dataclass(frozen=True)
class Helmholtz(BoundaryProblem):
    """σ/2 + (D − iηS)σ = f on the curve, and u = (D − iηS)σ outside it.

    Any coupling η > 0 gives a unique solution; with η = 0 the equation is singular wherever the
    inside of the curve resonates, and at ω = 0. So by default η is the wavenumber, as in the
    paper, but never less than 0.1/diameter.
    """

    wavenumber: float
    _: KW_ONLY
    coupling: float | None = None

    identity = 0.5
    equation = _COMBINED + "f"

    def __post_init__(self) -> None:
        super().__post_init__()
        low, high = wavenumber_range(self.curve)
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
    def for_reference(self) -> Self:
        return replace(super().for_reference, coupling=None)


@dataclass(frozen=True)
class Scattering(Helmholtz):
    """A plane wave exp(iω d·x), with d at `angle` radians, meets a sound-soft obstacle."""

    angle: float = 0.0

    title = "Plane-wave scattering"
    statement = "A plane wave scatters off a sound-soft obstacle"
    equation = _COMBINED + r"-u^{\text{inc}}"
    quantity = "far field"

    @property
    def needs_probing(self) -> bool:  # type: ignore[override]
        return not self._plane_wave

    @property
    def _plane_wave(self) -> bool:
        """False in a subclass that sends in another wave."""
        return (type(self).data, type(self).incident) == (Scattering.data, Scattering.incident)

    @property
    def for_matrix(self) -> Self:
        return replace(self, angle=0.0)

    @property
    def landmarks(self) -> dict[str, Array]:
        return {}

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "angle", check_number("The wave direction", self.angle))

    def incident(self, points: Array) -> Array:
        return self._incident(as_complex(points) - self.curve.centre)

    def _incident(self, centred: Array) -> Array:
        along = (centred * np.exp(-1j * self.angle)).real
        return np.exp(1j * self.wavenumber * along) * self._phase(self.angle)

    def data(self, t: Array) -> Array:
        if not self._plane_wave:
            return -self.incident(self.points(t))
        return -self._incident(self.curve.centred.point(t))

    def probes(self, n: int) -> Array:
        return self.angles() + self.angle

    def observe(self, density: Density, probes: Array) -> Array:
        return self.far_field(density, probes)

    @property
    def truth(self) -> str | None:
        return "the Mie series" if self.curve.is_circle and self._plane_wave else None

    def exact(self, probes: Array) -> Array:
        return self._mie_series(probes)

    def exact_far_field(self, angles: Array) -> Array | None:
        return self._mie_series(angles) if self.truth else None

    def _mie_series(self, angles: Array) -> Array:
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

    title = "Point sources (exact)"
    statement = "The wave outside is rebuilt from five sources inside"

    @cached_property
    def sources(self) -> Array:
        return as_xy(deep_inside(self.curve, len(STRENGTHS)))

    @property
    def landmarks(self) -> dict[str, Array]:
        return {"source": as_complex(self.sources), **super().landmarks}

    def data(self, t: Array) -> Array:
        return self._from_sources(self.curve.centred.point(t))

    def exact_field(self, points: Array) -> Array:
        return self._from_sources(as_complex(points) - self.curve.centre)

    @property
    def _centred_sources(self) -> Array:
        return as_complex(self.sources) - self.curve.centre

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
