"""A plane wave on concentric discs, by its series. Where the outermost curve has the radius a, and
u : ∂ₙu/ω = p : q there in the mode m,

    u∞ = −exp(−iπ/4) √(2/πω) Σ (qJ_m − pJ′_m)/(qH_m − pH′_m) exp(im(θ − angle)), at ωa.
"""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.problems import mie
from nysapp.problems.materials import Material
from nysapp.problems.regions import Regions

_CONCENTRIC = 4e-16  # of the radius


@dataclass(frozen=True)
class Discs:
    radii: tuple[float, ...]  # rising
    materials: tuple[Material, ...]
    wavenumber: complex

    @classmethod
    def of(cls, regions: Regions, wavenumber: complex) -> "Discs | None":
        """None if the curves are anything else."""
        first = regions.curve.parts[0]
        for curve in regions.curve.parts:
            if not curve.is_circle or abs(curve.centre - first.centre) > _CONCENTRIC * first.radius:
                return None
        layers = [(abs(curve.centred.coefficients[0]), material) for curve, material, _ in regions]
        radii, materials = zip(*sorted(layers, key=lambda layer: layer[0]), strict=True)
        return cls(radii, materials, wavenumber)

    def far_field(self, angles: Array) -> Array:
        """About their centre, at angles from the wave's direction."""
        terms = mie.terms(self.wavenumber * self.radii[-1], *self._on_the_outside)
        terms[1:] *= 2
        series = sum(term * np.cos(m * angles) for m, term in enumerate(terms))
        return -np.exp(-1j * np.pi / 4) * np.sqrt(2 / (np.pi * self.wavenumber)) * series

    def cross_sections(self) -> tuple[float, float]:
        """Of scattering and of absorption. Within layers, a weak loss keeps few digits."""
        radius = self.radii[-1]
        scattered, absorbed = mie.cross_sections(
            self.wavenumber.real * radius, *self._on_the_outside
        )
        return radius * scattered, radius * absorbed

    @property
    def _on_the_outside(self) -> tuple[Array | complex, Array | complex]:
        """p and q, carried out from the core."""
        sizes = [self.wavenumber * radius for radius in self.radii]
        count = mie.mode_count(sizes[-1])
        p, q = self.materials[0].on_disc(count, sizes[0])
        for inner, outer, shell in zip(sizes, sizes[1:], self.materials[1:], strict=False):
            index = complex(shell.inside(1.0) or 0)
            p, q = mie.through_shell(count, index * inner, index * outer, p, q / index)
            q = q * index * shell.flux(self.wavenumber)[1]
        return p, q
