"""What a scattered wave is judged by, what is reported of it, and the truth where that is known."""

from typing import TYPE_CHECKING, Any

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Density
from nysapp.problems.absorption import Estimate
from nysapp.problems.boundary import plane_wave_at
from nysapp.problems.discs import Discs
from nysapp.problems.materials import Penetrable
from nysapp.problems.observables import Observables, observable
from nysapp.problems.power import Budget, loses
from nysapp.problems.regions import Regions

if TYPE_CHECKING:
    from nysapp.problems.helmholtz import Helmholtz as _Problem
else:
    _Problem = object

SCATTERED = "scattering cross-section"
ABSORBED = "absorption cross-section"
_BY_BODY, _RADIATED, _EMITTED = "absorbed powers", "radiated power", "emitted power"
_PLANE = "a plane wave with a real wavenumber"
_MOST_ANGLES = 80_000


class Scattered(_Problem):
    """A part of `Scattering`. Each power is given as the width of the unit plane wave that carries
    as much. That means nothing in a lossy medium."""

    if TYPE_CHECKING:
        angle: float
        regions: Regions
        lighting: Any
        _usual_operator: Any
        _plane_wave: bool
        _has_own_wave: bool

    @property
    def observables(self) -> Observables:
        """Without the powers that do not apply, for which a truth would be sought in vain."""
        unwanted = [] if self._has_powers_by_body else [_BY_BODY]
        if self._plane_wave or self._has_own_wave:
            unwanted += [_RADIATED, _EMITTED]
        return super().observables.without(*unwanted)

    @observable(SCATTERED, needs=_PLANE, exact=lambda self: self._known(SCATTERED))
    def scattering_cross_section(self, density: Density) -> float | None:
        """The scattered power, ∫|u∞|² dθ."""
        if not self._has_cross_sections:
            return None
        return float(2 * np.pi * np.mean(np.abs(self.far_field(density, self.angles())) ** 2))

    @observable(
        ABSORBED,
        needs=_PLANE,
        exact=lambda self: self._known(ABSORBED),
        bias=lambda self, density: sum(each.bias for each in self._absorbed(density)),
    )
    def absorption_cross_section(self, density: Density) -> float | None:
        """The power that enters the obstacles, −Im ∮ ū ∂ₙu dl/ω."""
        if not self._has_cross_sections:
            return None
        return float(sum(each.value for each in self._absorbed(density)))

    @observable(
        _BY_BODY,
        each="absorbed power",
        needs="a real wavenumber, and a scene or a source",
        exact=lambda self: 0.0 if self._has_powers_by_body and not self._loses else None,
        bias=lambda self, density: [each.bias for each in self._absorbed(density)],
    )
    def absorbed_powers(self, density: Density) -> Array | None:
        """What each curve's own material absorbs, and not what lies within it."""
        found = self._absorbed(density) if self._has_powers_by_body else []
        return np.array([each.value for each in found]) if found else None

    @observable(_RADIATED, needs="line sources or beams within 5000 wavelengths, and a real ω")
    def radiated_power(self, density: Density) -> float | None:
        """What the sources and the obstacles send out together, ∫|u∞|² dθ."""
        if self._plane_wave or not self._has_powers:
            return None
        angles = self._angles_for_sources()
        direct = None if angles is None else self.lighting.whole.far_field(self.wavenumber, angles)
        if angles is None or direct is None:
            return None
        return float(2 * np.pi * np.mean(np.abs(self.far_field(density, angles) + direct) ** 2))

    @observable(_EMITTED, needs="line sources, and a real wavenumber")
    def emitted_power(self, density: Density) -> float | None:
        """What the line sources give out, Im u/ω at each. With no obstacle, one gives 1/4ω."""
        if self._plane_wave or not self._has_powers:
            return None
        found: list[Any] = list(map(self._budget(density).emitted_in, self.lighting.by_region))
        return None if None in found else sum(found)

    @property
    def _has_powers(self) -> bool:
        return not (self._has_own_wave or self.wavenumber.imag)

    @property
    def _has_cross_sections(self) -> bool:
        return self._plane_wave and self._has_powers

    @property
    def _has_powers_by_body(self) -> bool:
        """Unless the absorption cross-section says it all."""
        is_plain = self._plane_wave and self.regions.is_uniform
        return self._has_powers and not (is_plain and not (self.curve.parts[1:] and self._loses))

    @property
    def _loses(self) -> bool:
        return any(loses(self.regions, k, self.wavenumber) for k in range(len(self.curve.parts)))

    def _budget(self, density: Density) -> Budget:
        return Budget(self.lighting, self._usual_operator.per_curve, density)

    def _absorbed(self, density: Density) -> list[Estimate]:
        """For each curve, or for none if one of them is infinite."""
        if not self._loses:
            return [Estimate(0.0)] * len(self.curve.parts)
        found = list(map(self._budget(density).absorbed, range(len(self.curve.parts))))
        return [] if None in found else found  # type: ignore[return-value]

    def _angles_for_sources(self) -> Array | None:
        """Enough for the lobes between them and the obstacles, and for a narrow beam."""
        reach = self.curve.radius
        for _, wave in self.lighting.whole.terms:
            distances = np.abs(wave.ends(self.wavenumber) - self.curve.centre)
            reach = max(reach, distances.max(initial=0))
        count = round(2.5 * abs(self.wavenumber) * reach) + 80
        return np.linspace(0, 2 * np.pi, count, endpoint=False) if count <= _MOST_ANGLES else None

    # The truth about it

    def probes(self, n: int) -> Array:
        return self.angles() + self.angle

    def observe(self, density: Density, probes: Array) -> Array:
        return self.far_field(density, probes)

    @property
    def _invisible(self) -> bool:
        """Then an error relative to the scattered wave would be rounding over rounding."""
        return set(self.regions.materials) == {Penetrable(1, 1)}

    @property
    def _discs(self) -> Discs | None:
        return Discs.of(self.regions, self.wavenumber) if self._plane_wave else None

    def exact_field(self, points: Array) -> Array:
        return np.zeros(points.shape[:-1], dtype=complex)

    @property
    def truth(self) -> str | None:
        if self._invisible:
            return "zero, as nothing scatters"
        return "the Mie series" if self._discs else None

    def exact(self, probes: Array) -> Array:
        if self._invisible or (discs := self._discs) is None:
            return np.zeros(np.shape(probes), complex)
        centre, k = self.curve.parts[0].centre, self.wavenumber
        shift = plane_wave_at(centre, k, np.asarray(self.angle)) / plane_wave_at(centre, k, probes)
        return discs.far_field(probes - self.angle) * shift

    def exact_far_field(self, angles: Array) -> Array | None:
        return self.exact(angles) if self.truth else None

    def _known(self, name: str) -> float | None:
        if not self._has_cross_sections:
            return None
        if self._invisible or (name == ABSORBED and not self._loses):
            return 0.0
        discs = self._discs
        if discs is None or (name == ABSORBED and self.curve.is_nested):
            return None
        return discs.cross_sections()[name == ABSORBED]
