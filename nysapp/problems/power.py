"""Where the power goes in a scene. Each is in the units of a cross-section: the flux Im ū ∂ₙu over
ω, with the region's `weight`. For a real wavenumber,

    what the sources emit = what is radiated + what the bodies absorb.
"""

from dataclasses import dataclass

import numpy as np

from nysapp.geometry.mesh import Density
from nysapp.operators.operator import Operator
from nysapp.problems.absorption import Estimate, absorbed_power
from nysapp.problems.incoming import LineSource
from nysapp.problems.lighting import Lighting
from nysapp.problems.materials import Soft
from nysapp.problems.regions import Regions


def loses(regions: Regions, k: int, wavenumber: complex) -> bool:
    """Whether curve k's own material takes any power."""
    material = regions.materials[k]
    if regions.penetrable[k]:
        weight = complex(regions.weight(k, wavenumber))
        inside = weight * regions.wavenumber(k, wavenumber) ** 2
        return any(abs(each.imag) > 1e-15 * abs(each) for each in (weight, inside))
    if isinstance(material, Soft):
        return False
    around = regions.weight(regions.curve.parents[k], wavenumber)
    return bool(complex(around * material.flux(wavenumber)[0]).imag)


@dataclass(frozen=True, eq=False)
class Budget:
    light: Lighting
    kernels: tuple[Operator, ...]
    density: Density

    def absorbed(self, k: int) -> Estimate | None:
        """By curve k's own material, and not by what lies within that. None if it is infinite."""
        regions, wavenumber = self.light.regions, self.light.wavenumber.real
        if not loses(regions, k, wavenumber):
            return Estimate(0.0)
        around = complex(regions.weight(regions.curve.parents[k], wavenumber))
        if not (regions.children[k] or k in self.light.by_region or around.imag):
            own = self.density.on_curve(k, 2)
            value, bias = absorbed_power(self.kernels[k], own, wavenumber, regions.materials[k])
            return Estimate(around.real * value / wavenumber, abs(around) * bias / wavenumber)
        emitted = self.emitted_in(k)
        if emitted is None:
            return None
        passed_on = sum(map(self._entering, regions.children[k]))
        return Estimate(self._entering(k) + emitted - passed_on)

    def emitted_in(self, region: int | None) -> float | None:
        """By its line sources. None for other waves, and where the weight makes it infinite."""
        if region not in self.light.by_region:
            return 0.0
        regions, wavenumber = self.light.regions, self.light.wavenumber.real
        wave, weight = self.light.by_region[region], complex(regions.weight(region, wavenumber))
        factors, sources = zip(*wave.terms, strict=True)
        if abs(weight.imag) > 1e-15 * abs(weight):
            return None
        if not all(isinstance(each, LineSource) for each in sources):
            return None
        points = np.array([each.position for each in sources])
        total = regions.potentials(self.kernels, self.density, points)[0]
        total += wave.values(regions.wavenumber(region, wavenumber), points)
        return float(weight.real * np.vdot(factors, total).imag / wavenumber)

    def _entering(self, k: int) -> float:
        """Müller's unknowns are the total wave and its slope. A soft curve lets nothing in."""
        regions, kernel = self.light.regions, self.kernels[k]
        if isinstance(regions.materials[k], Soft):
            return 0.0
        wavenumber = self.light.wavenumber.real
        own = self.density.on_curve(k, 2)
        nodes = kernel.nodes(own.mesh)
        values, charges = kernel.layers(own)
        flux = (values.conj() * charges / nodes.crowding) @ nodes.lengths
        return float(
            (regions.weight(regions.curve.parents[k], wavenumber) * flux).imag / wavenumber
        )
