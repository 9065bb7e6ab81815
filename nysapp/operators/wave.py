"""u = Dμ + Sν beside one curve, for any wavenumber, with its gradient and its far field."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled, in_parallel
from nysapp.geometry.mesh import Density
from nysapp.operators import outgoing
from nysapp.operators.layer import LayerKernel
from nysapp.operators.potential import Sources
from nysapp.pdes.green import Medium, medium, radial, times

_BLOCK = 256


@dataclass(frozen=True)
class Wave(LayerKernel):
    """Its density is the pair μ and ν·crowding, (2, N): at a corner ν itself may be infinite.

    With a `direction` e it is the derivative along e. Maue's identity moves that onto μ, which
    leaves charges k²(n·e)μ, and dipoles −νe − (dμ/dl)·ie. These are no sharper than D itself.
    """

    wavenumber: complex
    reach: float = 1.0  # for k = 0, the distance at which Φ vanishes
    direction: complex = 0

    def sources(self, t: Array, weights: Array, values: Array) -> Sources:
        """With three densities: of dipoles along the normal and the tangent, and of charges."""
        normal = self.curve.normal(t)
        mu, nu = values[0], values[1] / self.curve.crowding(t)
        densities = [mu, 0 * mu, nu]
        if self.direction:
            e, slope = self.direction * normal.conj() / np.abs(normal), values[2] / np.abs(normal)
            charges = self.wavenumber**2 * e.real * mu
            densities = [slope * e.imag - nu * e.real, -slope * e.real - nu * e.imag, charges]
        return Sources(self.curve.point(t), normal * weights, np.array(densities, dtype=complex))

    def sums(self, targets: Array, groups: Array, sources: Sources) -> tuple[Array, Array]:
        values, unit = np.empty((2, len(targets)), dtype=complex)
        across, along, charges = sources.density
        arrays = sources.points, sources.normals, across, along, charges * np.abs(sources.normals)
        work, through = len(targets) * across.shape[1], medium(self.wavenumber, self.reach)
        in_parallel(_sums, work, through, targets, groups, *arrays, values, unit)
        return values, unit

    def plain_sum(self, targets: Array, sources: Sources) -> Array:
        if self.wavenumber.imag or not self.wavenumber:
            return super().plain_sum(targets, sources)
        return outgoing.summed(self.wavenumber.real, super().plain_sum, targets, sources)

    def rounding_error(self, nearest: Array, defect: Array) -> Array:
        return nearest[0] * defect.real + nearest[1] * defect.imag

    def gradient(self, density: Density, targets: Array, interior: bool, rounding: float) -> Array:
        mesh, (mu, nu) = density.mesh, density.values
        density = Density(mesh, np.array([mu, nu, mesh.derivative(mu)]))
        side: dict[str, Any] = {"interior": interior, "rounding": rounding}
        return np.array(
            [replace(self, direction=e).potential(density, targets, **side) for e in (1, 1j)]
        )

    def far_field(self, density: Density, angles: Array) -> Array:
        """u∞(d) = exp(iπ/4)/√(8πk) ∫ (ν − ik n·d μ) exp(−ik d·y) dl (Colton and Kress, 3.5)."""
        k, mesh, out = complex(self.wavenumber), density.mesh, np.empty(len(angles), dtype=complex)
        sources = self.sources(mesh.nodes, mesh.weights, density.values)
        mu, _, nu = sources.density
        arrays = sources.points, sources.normals, -1j * k * mu, nu * np.abs(sources.normals)
        in_parallel(_far_sums, len(angles) * mesh.n, k, np.exp(1j * angles), *arrays, out)
        return np.exp(1j * np.pi / 4) / np.sqrt(8 * np.pi * k) * out


def plane_waves(wavenumber: complex, angles: Array, points: Array, normals: Array) -> Array:
    """exp(ik d·x) and its normal derivative, (2, M, N), for d at the angles (M,)."""
    out = np.empty((2, len(angles), len(points)), dtype=complex)
    arguments = 1j * complex(wavenumber), np.exp(-1j * angles), points, normals, out
    in_parallel(_fill_waves, out.size / 2, *arguments)
    return out


@compiled
def _fill_waves(
    share: int, shares: int, rate: complex, backs: Array, points: Array, normals: Array, out: Array
) -> None:
    for i in range(share, len(backs), shares):
        for j in range(len(points)):
            along = (backs[i] * points[j]).real
            phase, size = rate.imag * along, math.exp(rate.real * along) if rate.real else 1.0
            out[0, i, j] = wave = complex(size * math.cos(phase), size * math.sin(phase))
            out[1, i, j] = times(rate, (backs[i] * normals[j]).real) * wave


@compiled
def _sums(
    share: int,
    shares: int,
    medium: Medium,
    targets: Array,
    groups: Array,
    points: Array,
    normals: Array,
    across: Array,
    along: Array,
    charges: Array,
    values: Array,
    unit: Array,
) -> None:
    for first in range(share * _BLOCK, len(targets), shares * _BLOCK):
        for i in range(first, min(first + _BLOCK, len(targets))):
            g, total, cauchy = groups[i], 0j, 0j
            for j in range(points.shape[1]):
                chord = targets[i] - points[g, j]
                square, turned = chord.real**2 + chord.imag**2, normals[g, j].conjugate() * chord
                r = math.sqrt(square) if square < 1e300 else abs(chord)
                single, slope, _ = radial(medium, r, 1.0, 0.0)
                dipoles = times(across[g, j], turned.real) + times(along[g, j], turned.imag)
                total += single * charges[g, j] + slope * dipoles
                cauchy += times(turned, 1 / square)
            values[i], unit[i] = total, cauchy / (2 * np.pi)


@compiled
def _far_sums(
    share: int,
    shares: int,
    wavenumber: complex,
    directions: Array,
    points: Array,
    normals: Array,
    dipoles: Array,
    charges: Array,
    out: Array,
) -> None:
    for i in range(share, len(directions), shares):
        back, total = directions[i].conjugate(), 0j
        for j in range(len(points)):
            strength = charges[j] + times(dipoles[j], (back * normals[j]).real)
            total += strength * cmath.exp(times(-1j * wavenumber, (back * points[j]).real))
        out[i] = total
