"""The exterior Dirichlet problem for the Helmholtz equation, by the combined-field equation."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from scipy.special import hankel1

from nysapp import pdes
from nysapp.arrays import Array, as_xy
from nysapp.errors import check_number
from nysapp.geometry.curve import Curve
from nysapp.geometry.placement import deep_inside
from nysapp.operators.layers import check_wavenumber, wavenumber_range
from nysapp.operators.operator import Operator
from nysapp.operators.terms import Term
from nysapp.parameters import parameter
from nysapp.pdes.wavenumber import wavenumber_parameter
from nysapp.problems.boundary import BoundaryProblem, as_complex
from nysapp.problems.homogeneous import Homogeneous
from nysapp.problems.materials import Hard

_LEAST_COUPLING = 0.1  # times 1/diameter; keeps the condition number small as ω → 0
_MOST_DAMPING = 100  # times 1/distance from the origin, over which a plane wave grows or fades
COMBINED = r"\tfrac{1}{2}\sigma + (D - i\eta S)\sigma = "
STRENGTHS = np.array([0.9 + 0.4j, -0.6 + 1.1j, 0.3 - 0.8j, 1.2 + 0.2j, -0.5 - 0.7j])


def usual_coupling(curve: Curve, wavenumber: complex) -> float:
    return max(abs(wavenumber), _LEAST_COUPLING / curve.diameter)


@lru_cache(maxsize=16)  # a problem is asked for its operator very often
def _combined_field(curve: Curve, wavenumber: complex, coupling: float) -> Operator:
    term = Term(pdes.Helmholtz(wavenumber), dipoles=(1,), charges=(-1j * coupling,))
    return Operator(curve, (term,))


@dataclass(frozen=True)
class Helmholtz(BoundaryProblem):
    """σ/2 + (D − iηS)σ = f on the curve, and u = (D − iηS)σ outside it.

    Any coupling η > 0 gives a unique solution; with η = 0 the equation is singular wherever the
    inside of the curve resonates, and at ω = 0. So by default η is the wavenumber, as in the
    paper, but never less than 0.1/diameter.
    """

    wavenumber: complex = wavenumber_parameter()
    _: KW_ONLY
    coupling: float | None = parameter(
        None,
        symbol="η",
        on_page=(0, 10_000),
        stops=(),
        empty="ω",
        when={"material": "soft"},
        help="η in D − iηS. Zero exposes resonances.",
    )

    identity = 0.5
    equation = COMBINED + "f"

    def __post_init__(self) -> None:
        super().__post_init__()
        damping = _MOST_DAMPING / (abs(self.curve.centre) + self.curve.radius)
        wavenumber = check_wavenumber(self.curve, self.wavenumber, damping)
        object.__setattr__(self, "wavenumber", wavenumber)
        if self.coupling is not None:
            most = 100 * wavenumber_range(self.curve)[1]
            coupling = check_number("The coupling", self.coupling, 0, most)
            object.__setattr__(self, "coupling", coupling)

    @property
    def operator(self) -> Operator:
        # About the curve's own centre, so that a curve far from the origin loses no digits.
        return _combined_field(self.curve.centred, self.wavenumber, self._coupling)

    @property
    def _coupling(self) -> float:
        if self.coupling is None:
            return usual_coupling(self.curve, self.wavenumber)
        return self.coupling

    @property
    def _wavenumber(self) -> complex:
        return self.wavenumber

    @property
    def for_reference(self) -> Self:
        return replace(super().for_reference, coupling=None)

    @property
    def source_free_equation(self) -> Homogeneous | None:
        return Homogeneous(self.curve)

    @property
    def spurious_equation(self) -> Homogeneous | None:
        return self._hard_drum if self.coupling == 0 else None

    @property
    def _hard_drum(self) -> Homogeneous | None:
        """A double layer alone makes no field outside where the inside has a hard mode."""
        if len(self.curve.parts) > 1 or self.curve.has_ends:
            return None
        return Homogeneous(self.curve, material=Hard(), interior=True)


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
