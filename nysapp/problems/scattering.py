"""A wave meets obstacles."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from nysapp import pdes
from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_number
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Mesh, by_part
from nysapp.operators.composite import Composite
from nysapp.operators.far_field import plane_waves
from nysapp.operators.layers import SIZE_RANGE, Layers, layers
from nysapp.operators.mixed import Mixed
from nysapp.operators.operator import Operator
from nysapp.parameters import parameter
from nysapp.problems.boundary import as_complex
from nysapp.problems.helmholtz import COMBINED, Helmholtz
from nysapp.problems.homogeneous import Homogeneous
from nysapp.problems.incoming import Incoming, PlaneWave, as_incoming
from nysapp.problems.lighting import Lighting, lighting
from nysapp.problems.materials import Hard, Material, Soft, material_parameter
from nysapp.problems.muller import muller
from nysapp.problems.regions import Materials, Regions
from nysapp.problems.released import overrides
from nysapp.problems.scattered import Scattered
from nysapp.problems.scenes import scene_operator
from nysapp.problems.screens import Screens, screens
from nysapp.problems.wedge import corner_exponents
from nysapp.text import counted, hyphenated


@lru_cache(maxsize=16)
def _layers(curve: Curve, wavenumber: complex) -> Layers:
    return layers(pdes.Helmholtz(wavenumber), curve)


@dataclass(frozen=True)
class Scattering(Scattered, Helmholtz):
    """The wave is exp(iω d·x), with d at `angle` radians, or else the `incoming` one. Soft
    obstacles have the combined-field equation, and the others Müller's.

    The material is one for all the curves, or a list with one for each. A curve may lie within a
    penetrable one. `scenes` has the equation for those cases.

    A hard obstacle may instead have the `formulation` "hypersingular": u = Dσ with D′σ = −∂ₙu_inc.
    That is of the first kind, and singular wherever the inside of a curve resonates.

    An open arc is a thin screen, soft or hard. `screens` has those equations.
    """

    angle: float = parameter(
        0.0, angle=True, label="Wave direction", help="Degrees anticlockwise from the x axis."
    )
    material: Materials = material_parameter()
    _: KW_ONLY
    formulation: str = parameter(
        "second-kind",
        choices=("second-kind", "hypersingular"),
        when={"material": "hard"},
        help="Müller's system of the second kind, or the hypersingular equation D′σ = −∂ₙu.",
    )
    incoming: Incoming | None = None

    title = "Plane-wave scattering"
    quantity = "far field"
    takes_arcs = nests = True

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if vars(cls).keys() & {"data", "incident"} and "title" not in vars(cls):
            cls.title = hyphenated(cls.__name__).replace("-", " ").capitalize()

    def __post_init__(self) -> None:
        regions = Regions.of(self.curve, self.material)
        object.__setattr__(self, "curve", regions.curve)
        object.__setattr__(self, "material", regions.material)
        super().__post_init__()
        object.__setattr__(self, "angle", check_number("The wave direction", self.angle))
        if self.coupling is not None and Soft() not in self.materials and not self._soft:
            raise InputError("A coupling needs the soft material: leave out one of the two.")
        if self._has_own_wave and not self._soft:
            raise InputError(
                f"The wave of {type(self).__name__} needs the soft material: leave out one of the "
                "two, or pass the wave as incoming."
            )
        if self._hypersingular:
            self._check_hypersingular()
        self._check_sizes()
        if self._given_wave is not None:
            self._check_incoming()

    def _check_sizes(self) -> None:
        for material in set(self.materials):
            inside = complex(material.inside(self.wavenumber) or 0)
            if abs(inside) * self.curve.diameter > SIZE_RANGE[1]:
                raise InputError(
                    f"The wavenumber inside cannot be {inside:.3g}: lower the index or the "
                    f"wavenumber, for a size of at most {SIZE_RANGE[1] / self.curve.diameter:.1g}."
                )

    def _check_hypersingular(self) -> None:
        if not isinstance(self.material, Hard):
            raise InputError(
                "The hypersingular formulation needs the hard material: leave out one of the two."
            )
        if self.curve.joints and not self.curve.has_ends:
            raise InputError(
                "The hypersingular formulation needs smooth curves, since no scheme corrects D′ at "
                "a corner: choose the formulation second-kind."
            )

    def _check_incoming(self) -> None:
        incoming = as_incoming(self.incoming)
        if self.angle:
            raise InputError(
                "An angle is for the plane wave, and an incoming wave takes its place: leave the "
                "angle out, or add ny.PlaneWave(angle) to that wave."
            )
        is_plane = isinstance(incoming, PlaneWave)
        object.__setattr__(
            self, "angle", incoming.angle if isinstance(incoming, PlaneWave) else 0.0
        )
        object.__setattr__(self, "incoming", None if is_plane else incoming)
        self.lighting  # noqa: B018  which refuses a source that is out of place

    # What it is made of

    @cached_property
    def regions(self) -> Regions:  # type: ignore[override]
        return Regions(self.curve, self.material)

    @property
    def materials(self) -> tuple[Material, ...]:
        """For each curve."""
        return self.regions.materials

    @property
    def lighting(self) -> Lighting:  # type: ignore[override]
        return lighting(self.regions, self.wavenumber, self._given_wave or PlaneWave(self.angle))

    @property
    def _hypersingular(self) -> bool:
        return self.formulation == "hypersingular"

    @property
    def _soft(self) -> bool:
        return isinstance(self.material, Soft)

    @property
    def _has_own_wave(self) -> bool:  # type: ignore[override]
        """True in a subclass that sends one in by its own methods."""
        return overrides(self, "data", Scattering) or overrides(self, "incident", Scattering)

    @property
    def _given_wave(self) -> Incoming | None:
        """A subclass for an earlier release may have a field of that name for itself."""
        return None if self._has_own_wave else self.incoming

    @property
    def _plane_wave(self) -> bool:  # type: ignore[override]
        return not self._has_own_wave and self.incoming is None

    # The equation

    @property
    def statement(self) -> str:  # type: ignore[override]
        wave = "wave" if self._has_own_wave else getattr(self.incoming, "noun", "plane wave")
        start = "The wave from a line source" if wave == "line source" else f"A {wave}"
        kind, count = self.materials[0].adjective, len(self.curve.parts)
        if not self.regions.is_uniform:
            bodies = counted(self.curve.parents.count(None), "obstacle")
            how = (
                f"with {count} curves in all" if self.curve.is_nested else "of different materials"
            )
            return f"{start} scatters off {bodies} {how}"
        noun = "screen" if self._only_screens else "obstacle"
        one = f"{'an' if kind[0] in 'aeiou' else 'a'} {kind} {noun}"
        return f"{start} scatters off {one if count == 1 else f'{count} {kind} {noun}s'}"

    @property
    def equation(self) -> str:  # type: ignore[override]
        if not self.regions.is_uniform:
            return r"A\sigma = f" if self.curve.has_ends else r"(I + A)\sigma = f"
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
        if not self.regions.is_uniform:
            return 1.0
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
    def operator(self) -> Operator | Mixed | Composite:  # type: ignore[override]
        return self._usual_operator

    @property
    def _usual_operator(self) -> Operator | Mixed | Composite:  # type: ignore[override]
        """The data are for this one, whatever a subclass makes its `operator`."""
        if not self.regions.is_uniform:
            return scene_operator(self.regions, self.wavenumber, self.coupling)
        if self.curve.has_ends:
            return self._screens.operator
        if self._hypersingular:
            return _layers(self.curve.centred, self.wavenumber).hypersingular
        if self._soft:
            return super().operator
        return muller(self.curve.centred, self.wavenumber, self.material)

    @property
    def representation(self) -> Operator | Mixed | Composite:
        if self.curve.has_ends and self.regions.is_uniform:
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
        if self._soft or (self.curve.has_ends and self.regions.is_uniform):
            return super().corner_exponent(turn, on_arc)
        having = (m for curve, m, _ in self.regions if (np.abs(curve.turns - turn) < 1e-9).any())
        exponents = {_corner_exponent(each, turn) for each in set(having) or set(self.materials)}
        return exponents.pop() if len(exponents) == 1 else None

    @property
    def _screens(self) -> Screens:
        return screens(self.curve.centred, self.wavenumber, self._coupling, not self._soft)

    @cached_property
    def _only_screens(self) -> bool:
        return all(each.has_ends for each in self.curve.parts)

    def data(self, t: Array) -> Array:
        if self._has_own_wave:
            return -self.incident(self.points(t))
        if self._plane_wave:
            data = self.plane_waves(t, np.array([self.angle]))
        else:
            data = self._by_curve(t, self._from_sources)
        data = data.reshape(-1, *np.shape(t))
        return data[0] if len(data) == 1 else data

    def plane_waves(self, t: Array, angles: Array) -> Array:
        def on_curve(k: int, own: Operator, s: Array) -> Array:
            """(M, equations, N). Only the outermost curves meet the wave."""
            curve, term = self.curve.centred.parts[k], own.media[0]
            normals = np.sign(curve.normal(s)) if any(term.slopes) else np.zeros(len(s), complex)
            waves = plane_waves(self.wavenumber, angles, curve.point(s), normals)
            taken = np.array([term.values, term.slopes]) * (self.curve.parents[k] is None)
            data = np.einsum("ai,amn->min", -taken, waves)
            data[:, own.crowded_unknowns[0]] *= curve.crowding(s)
            return data

        data = self._by_curve(np.ravel(t), on_curve).reshape(len(angles), -1)
        return data * self._phase(angles)[:, None]

    def _from_sources(self, k: int, own: Operator, s: Array) -> Array:
        return self.lighting.data(k, own, s)

    def _by_curve(self, t: Array, data: Any) -> Array:
        """From data(k, operator, s) as (..., equations, N), with zeros for any idle unknown."""
        operator = self._usual_operator
        kernels = operator.per_curve
        if len(kernels) == 1:
            return data(0, operator, np.ravel(t))

        def padded(k: int, s: Array) -> Array:
            own = data(k, kernels[k], s)
            idle = np.zeros_like(own[..., : operator.unknowns - kernels[k].unknowns, :])
            return np.concatenate([own, idle], axis=-2)

        return by_part(t, len(kernels), padded)

    def incident(self, points: Array) -> Array:
        """The wave that there would be with no obstacle."""
        z = as_complex(points)
        if self._given_wave is not None:
            return self.lighting.whole.values(self.wavenumber, z)
        along = ((z - self.curve.centre) * np.exp(-1j * self.angle)).real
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
        if self._given_wave is not None:
            return replace(self, incoming=None)
        return replace(self, angle=0.0)

    # The wave

    @property
    def penetrable(self) -> bool:  # type: ignore[override]
        return any(self.regions.penetrable)

    @property
    def solid_curves(self) -> tuple[bool, ...]:
        pairs = zip(self.curve.parts, self.regions.penetrable, strict=True)
        return tuple(curve.closed and not lets_in for curve, lets_in in pairs)

    @property
    def source_free_equation(self) -> Homogeneous:
        return Homogeneous(self.curve, material=self.material)

    @property
    def spurious_equation(self) -> Homogeneous | None:
        return self._hard_drum if self._hypersingular else super().spurious_equation

    @property
    def landmarks(self) -> dict[str, Array]:
        if self._given_wave is None:
            return {}
        places = [wave.position for _, wave in self._given_wave.terms if wave.position is not None]
        return {"source": np.array(places, dtype=complex)}

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        """The total wave less the incident one, inside a penetrable obstacle too."""
        if self.regions.is_uniform and not self.penetrable:
            return super().field(density, points, corrected)
        return self._in_regions(density, points, corrected=corrected)

    def gradient(self, density: Density, points: Array) -> Array:
        if self.regions.is_uniform and not self.penetrable:
            return super().gradient(density, points)
        return self._in_regions(density, points, gradient=True)

    def _in_regions(self, density: Density, points: Array, **how: bool) -> Array:
        z, gradient = as_complex(points), how.get("gradient", False)
        flat, kernels = z.ravel(), self.representation.per_curve
        values, inner = self.regions.potentials(kernels, density, flat, **how)
        is_outside = np.ones(len(flat), dtype=bool)
        for region, chosen in inner.items():
            values[chosen] += self._direct(region, flat[chosen], gradient)
            is_outside[chosen] = False
        if not self._plane_wave:
            values[is_outside] += self.lighting.direct(None, flat[is_outside], gradient)
        return values.reshape(z.shape + values.shape[1:])

    def _direct(self, region: int, points: Array, gradient: bool) -> Array:
        """A plane wave's phase is that of `incident`, which keeps its digits far from the
        origin."""
        if not self._plane_wave:
            return self.lighting.direct(region, points, gradient)
        wave = -self.incident(as_xy(points))
        direction = 1j * self.wavenumber * np.array([np.cos(self.angle), np.sin(self.angle)])
        return np.outer(wave, direction) if gradient else wave

    def far_field(self, density: Density, angles: Array) -> Array:
        pattern = super().far_field(density, angles)
        if self._given_wave is None:
            return pattern
        return pattern + self.lighting.direct_far_field(np.asarray(angles, float))

    def far_field_rows(self, mesh: Mesh, angles: Array) -> Array:
        return self.representation.far_field_rows(mesh, angles) / self._phase(angles)[:, None]

    @property
    def has_exact_field(self) -> bool:  # type: ignore[override]
        return self._invisible or overrides(self, "exact_field", Scattering)


def _corner_exponent(material: Material, turn: float) -> float:
    """Müller's first unknown is the wave itself. Its own smooth terms go as r or r²."""
    if isinstance(material, Soft):
        return np.pi / (np.pi + abs(turn))
    if material.inside(1.0) is not None:
        return float(corner_exponents(complex(material.flux(1.0)[1]), np.array([turn]))[0])
    return min(np.pi / (np.pi + turn), 2 if isinstance(material, Hard) else 1)
