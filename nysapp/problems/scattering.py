"""A plane wave meets obstacles of one material."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from nysapp import pdes
from nysapp.arrays import Array
from nysapp.errors import InputError, check_number, quoted
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Mesh
from nysapp.operators.far_field import plane_waves
from nysapp.operators.layers import SIZE_RANGE, Layers, layers
from nysapp.operators.mixed import Mixed
from nysapp.operators.operator import Operator
from nysapp.parameters import parameter
from nysapp.problems import mie
from nysapp.problems.absorption import Estimate, absorbed_power
from nysapp.problems.boundary import as_complex
from nysapp.problems.helmholtz import COMBINED, Helmholtz
from nysapp.problems.homogeneous import Homogeneous
from nysapp.problems.materials import MATERIALS, Hard, Material, Penetrable, Soft
from nysapp.problems.muller import muller
from nysapp.problems.observables import observable
from nysapp.problems.released import overrides
from nysapp.problems.screens import Screens, screens
from nysapp.problems.wedge import check_corners, corner_exponents
from nysapp.text import hyphenated

_NEEDS = "a plane wave with a real wavenumber"
SCATTERED = "scattering cross-section"
ABSORBED = "absorption cross-section"


@lru_cache(maxsize=16)
def _layers(curve: Curve, wavenumber: complex) -> Layers:
    return layers(pdes.Helmholtz(wavenumber), curve)


@dataclass(frozen=True)
class Scattering(Helmholtz):
    """The wave is exp(iω d·x), with d at `angle` radians. Soft obstacles have the combined-field
    equation, and the others Müller's.

    A hard one may instead have the `formulation` "hypersingular": u = Dσ with D′σ = −∂ₙu_inc. That
    is of the first kind, and singular wherever the inside of a curve resonates.

    An open arc is a thin screen, soft or hard. `screens` has those equations.
    """

    angle: float = parameter(
        0.0, angle=True, label="Wave direction", help="Degrees anticlockwise from the x axis."
    )
    material: Material = parameter(
        Soft(),
        choices=MATERIALS,
        help="Soft: u = 0. Hard: ∂ₙu = 0. Impedance absorbs, and penetrable lets the wave in.",
    )
    _: KW_ONLY
    formulation: str = parameter(
        "second-kind",
        choices=("second-kind", "hypersingular"),
        when={"material": "hard"},
        help="Müller's system of the second kind, or the hypersingular equation D′σ = −∂ₙu.",
    )

    title = "Plane-wave scattering"
    quantity = "far field"
    takes_arcs = True

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if vars(cls).keys() & {"data", "incident"} and "title" not in vars(cls):
            cls.title = hyphenated(cls.__name__).replace("-", " ").capitalize()

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "angle", check_number("The wave direction", self.angle))
        if not isinstance(self.material, Material):
            raise InputError(
                f"The material cannot be {quoted(self.material)}: pass ny.Soft(), ny.Hard(), "
                "ny.Impedance(1) or ny.Penetrable(1.5)."
            )
        if not self._soft and (self.coupling is not None or not self._plane_wave):
            what = "A coupling" if self._plane_wave else f"The wave of {type(self).__name__}"
            raise InputError(f"{what} needs the soft material: leave out one of the two.")
        if self.curve.has_ends:
            self._check_screens()
        elif self._hypersingular:
            self._check_hypersingular()
        inside = complex(self.material.inside(self.wavenumber) or 0)
        if abs(inside) * self.curve.diameter > SIZE_RANGE[1]:
            raise InputError(
                f"The wavenumber inside cannot be {inside:.3g}: lower the index or the wavenumber, "
                f"for a size of at most {SIZE_RANGE[1] / self.curve.diameter:.1g}."
            )
        if self.penetrable:
            check_corners(self.curve, complex(self.material.flux(self.wavenumber)[1]))

    def _check_screens(self) -> None:
        if not isinstance(self.material, Soft | Hard):
            raise InputError(
                f"An open arc cannot be {self.material.adjective}, since it has no inside: choose "
                "the soft or the hard material, or close the curve."
            )
        if self._hypersingular and self._soft:
            self._check_hypersingular()

    def _check_hypersingular(self) -> None:
        if not isinstance(self.material, Hard):
            raise InputError(
                "The hypersingular formulation needs the hard material: leave out one of the two."
            )
        if self.curve.joints:
            raise InputError(
                "The hypersingular formulation needs smooth curves, since no scheme corrects D′ at "
                "a corner: choose the formulation second-kind."
            )

    @property
    def _hypersingular(self) -> bool:
        return self.formulation == "hypersingular"

    @property
    def _soft(self) -> bool:
        return isinstance(self.material, Soft)

    @property
    def _plane_wave(self) -> bool:
        """False in a subclass that sends in another wave."""
        return not (overrides(self, "data", Scattering) or overrides(self, "incident", Scattering))

    # The equation

    @property
    def statement(self) -> str:  # type: ignore[override]
        kind, count = self.material.adjective, len(self.curve.parts)
        noun = "screen" if self._only_screens else "obstacle"
        one = f"{'an' if kind[0] in 'aeiou' else 'a'} {kind} {noun}"
        wave = "A plane wave" if self._plane_wave else "A wave"
        return f"{wave} scatters off {one if count == 1 else f'{count} {kind} {noun}s'}"

    @property
    def equation(self) -> str:  # type: ignore[override]
        if self.curve.has_ends and not self._only_screens:
            total = r"u + u^{\text{inc}}"
            return f"{total} = 0" if self._soft else rf"\partial_n({total}) = 0"
        if self._only_screens and self._soft:
            return r"S\sigma = -u^{\text{inc}}"
        if self._only_screens or self._hypersingular:
            return r"D\text{′}\sigma = -\partial_n u^{\text{inc}}"
        return COMBINED + r"-u^{\text{inc}}" if self._soft else r"(I + A)(u, \partial_n u) = f"

    @property
    def identity(self) -> float:  # type: ignore[override]
        if self.curve.has_ends:
            return 0.0 if self._only_screens else 0.5
        if self._hypersingular:
            return 0.0
        return 0.5 if self._soft else 1.0

    @property
    def identities(self) -> tuple[float, ...]:
        identity = self.identity
        return tuple(0.0 if each.has_ends else identity for each in self.curve.parts)

    @property
    def operator(self) -> Operator | Mixed:  # type: ignore[override]
        if self.curve.has_ends:
            return self._screens.operator
        if self._hypersingular:
            return _layers(self.curve.centred, self.wavenumber).hypersingular
        return super().operator if self._soft else self._muller

    @property
    def representation(self) -> Operator | Mixed:
        if self.curve.has_ends:
            return self._screens.representation
        if self._hypersingular:
            return _layers(self.curve.centred, self.wavenumber).double
        return self.operator

    @property
    def for_reference(self) -> Self:
        safest = super().for_reference
        return replace(safest, formulation="second-kind") if self._hypersingular else safest

    @property
    def rival(self) -> "tuple[str, Self] | None":
        if self._hypersingular and not self.curve.has_ends:
            return "Müller", self.for_reference
        return None

    def corner_exponent(self, turn: float, on_arc: bool) -> float | None:
        """Müller's first unknown is the wave itself. Its own smooth terms go as r or r²."""
        if self._soft or self.curve.has_ends:
            return super().corner_exponent(turn, on_arc)
        if self.penetrable:
            ratio = complex(self.material.flux(self.wavenumber)[1])
            return float(corner_exponents(ratio, np.array([turn]))[0])
        return min(np.pi / (np.pi + turn), 2 if isinstance(self.material, Hard) else 1)

    @property
    def _screens(self) -> Screens:
        return screens(self.curve.centred, self.wavenumber, self._coupling, not self._soft)

    @cached_property
    def _only_screens(self) -> bool:
        return all(each.has_ends for each in self.curve.parts)

    @property
    def _muller(self) -> Operator:
        return muller(self.curve.centred, self.wavenumber, self.material)

    def data(self, t: Array) -> Array:
        if not self._plane_wave:
            return -self.incident(self.points(t))
        data = self.plane_waves(t, np.array([self.angle])).reshape(-1, *np.shape(t))
        return data[0] if len(data) == 1 else data

    def plane_waves(self, t: Array, angles: Array) -> Array:
        curve, t = self.curve.centred, np.ravel(t)
        normals = np.zeros(len(t), complex) if self._soft else np.sign(curve.normal(t))
        waves, slopes = plane_waves(self.wavenumber, angles, curve.point(t), normals)
        if self.curve.has_ends and not self._soft:
            waves = slopes * self._screens.scale
        elif self._hypersingular:
            waves = slopes
        elif not self._soft:
            outside = self._muller.media[0]
            slopes *= outside.slopes[1] * curve.crowding(t)
            waves = np.hstack([outside.values[0] * waves, slopes])
        return waves * -self._phase(angles)[:, None]

    def incident(self, points: Array) -> Array:
        return self._incident(as_complex(points) - self.curve.centre)

    def _incident(self, centred: Array) -> Array:
        along = (centred * np.exp(-1j * self.angle)).real
        return np.exp(1j * self.wavenumber * along) * self._phase(self.angle)

    @property
    def needs_probing(self) -> bool:  # type: ignore[override]
        return not self._plane_wave

    @property
    def has_directions(self) -> bool:  # type: ignore[override]
        return self._plane_wave

    @property
    def dirichlet(self) -> bool:  # type: ignore[override]
        return self._soft

    @property
    def for_matrix(self) -> Self:
        return replace(self, angle=0.0)

    # The wave

    @property
    def penetrable(self) -> bool:  # type: ignore[override]
        return self.material.inside(self.wavenumber) is not None

    @property
    def source_free_equation(self) -> Homogeneous:
        return Homogeneous(self.curve, material=self.material)

    @property
    def spurious_equation(self) -> Homogeneous | None:
        return self._hard_drum if self._hypersingular else super().spurious_equation

    @property
    def landmarks(self) -> dict[str, Array]:
        return {}

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        """The total wave less the incident one, inside a penetrable obstacle too."""
        values = super().field(density, points, corrected)
        if self.penetrable:
            within = points[inside := np.isnan(values)]
            values[inside] = self._beside(density, within, True, corrected) - self.incident(within)
        return values

    def gradient(self, density: Density, points: Array) -> Array:
        values = super().gradient(density, points)
        if self.penetrable:
            within = points[inside := np.isnan(values[..., 0])]
            direction = 1j * self.wavenumber * np.array([np.cos(self.angle), np.sin(self.angle)])
            total = self._beside(density, within, True, gradient=True)
            values[inside] = total - np.outer(self.incident(within), direction)
        return values

    def far_field_rows(self, mesh: Mesh, angles: Array) -> Array:
        return self.representation.far_field_rows(mesh, angles) / self._phase(angles)[:, None]

    # Each cross-section is the width of the plane wave that carries as much power. That means
    # nothing in a lossy medium.

    @observable(
        SCATTERED, needs=_NEEDS, exact=lambda self: self._known_cross_sections().get(SCATTERED)
    )
    def scattering_cross_section(self, density: Density) -> float | None:
        """The scattered power, ∫|u∞|² dθ."""
        if not self._has_cross_sections:
            return None
        return float(2 * np.pi * np.mean(np.abs(self.far_field(density, self.angles())) ** 2))

    @observable(
        ABSORBED,
        needs=_NEEDS,
        exact=lambda self: self._known_cross_sections().get(ABSORBED),
        bias=lambda self, density: self._absorbed_power(density).bias / self.wavenumber.real,
    )
    def absorption_cross_section(self, density: Density) -> float | None:
        """The power that enters the obstacles, −Im ∮ ū ∂ₙu dl/ω."""
        if not self._has_cross_sections:
            return None
        return float(self._absorbed_power(density).value / self.wavenumber.real)

    @property
    def _has_cross_sections(self) -> bool:
        return self._plane_wave and not self.wavenumber.imag

    def _absorbed_power(self, density: Density) -> Estimate:
        if not self.material.absorbs:
            return Estimate(0.0)
        return absorbed_power(self._muller, density, self.wavenumber.real, self.material)

    # The truth about it

    def probes(self, n: int) -> Array:
        return self.angles() + self.angle

    def observe(self, density: Density, probes: Array) -> Array:
        return self.far_field(density, probes)

    @property
    def _invisible(self) -> bool:
        """Then an error relative to the scattered wave would be rounding over rounding."""
        return self.material == Penetrable(1, 1)

    @property
    def has_exact_field(self) -> bool:  # type: ignore[override]
        return self._invisible or overrides(self, "exact_field", Scattering)

    def exact_field(self, points: Array) -> Array:
        return np.zeros(points.shape[:-1], dtype=complex)

    @property
    def truth(self) -> str | None:
        if self._invisible:
            return "zero, as nothing scatters"
        return "the Mie series" if self.curve.is_circle and self._plane_wave else None

    def exact(self, probes: Array) -> Array:
        return np.zeros(np.shape(probes), complex) if self._invisible else self._mie_series(probes)

    def exact_far_field(self, angles: Array) -> Array | None:
        return self.exact(angles) if self.truth else None

    def _known_cross_sections(self) -> dict[str, float]:
        if not self._has_cross_sections:
            return {}
        if self._invisible:
            return {SCATTERED: 0.0, ABSORBED: 0.0}
        known = {}
        if self.curve.is_circle:
            radius = abs(self.curve.centred.coefficients[0])
            size = self.wavenumber.real * radius
            on_disc = self.material.on_disc(mie.mode_count(size), size)
            scattered, absorbed = mie.cross_sections(size, *on_disc)
            known = {SCATTERED: radius * scattered, ABSORBED: radius * absorbed}
        if not self.material.absorbs:
            known[ABSORBED] = 0.0
        return known

    def _mie_series(self, angles: Array) -> Array:
        """On a circle of radius a, where the material has u : ∂ₙu/ω = p : q in the mode m,

        u∞ = −exp(−iπ/4) √(2/πω) Σ (qJ_m − pJ′_m)/(qH_m − pH′_m) exp(im(θ − angle)), at ωa.
        """
        size = self.wavenumber * abs(self.curve.centred.coefficients[0])
        terms = mie.terms(size, *self.material.on_disc(mie.mode_count(size), size))
        terms[1:] *= 2
        series = sum(term * np.cos(k * (angles - self.angle)) for k, term in enumerate(terms))
        series = series * self._phase(self.angle) / self._phase(angles)
        return -np.exp(-1j * np.pi / 4) * np.sqrt(2 / (np.pi * self.wavenumber)) * series
