"""u = Dμ + Sν beside one curve, for any PDE.

The density is the pair μ and ν·crowding, since at a corner ν itself may be infinite.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled, in_pieces, times
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density
from nysapp.operators import outgoing
from nysapp.operators.pairs import k_squared, vectors
from nysapp.operators.potential import Potential, Sources
from nysapp.pdes.base import PDE

_PAIRS_AT_ONCE = 20_000  # which stay in the cache
_SHRINK = 1e-18  # of a distance, so that only the sharpest part of a kernel is left


@dataclass(frozen=True)
class Field(Potential):
    curve: Curve
    pde: PDE

    @property
    def sharpness(self) -> float:
        return abs(self.pde.k)


def of(pde: PDE, curve: Curve) -> Field:
    return IsotropicField(curve, pde) if pde.isotropic else GeneralField(curve, pde)


@dataclass(frozen=True)
class IsotropicField(Field):
    """With a `direction` e it is the derivative along e. Maue's identity moves that onto μ, which
    leaves charges k²(n·e)μ, and dipoles −νe − (dμ/dl)·ie. These are no sharper than D itself."""

    direction: complex = 0

    def sources(self, t: Array, weights: Array, values: Array) -> Sources:
        """With densities of charges, of dipoles along the normal, and perhaps along the tangent."""
        normal = self.curve.normal(t)
        mu = values[0]
        nu = values[1] / self.curve.crowding(t) if self.curve.grading else values[1]
        densities = [nu, mu]
        if self.direction:
            e = self.direction * np.sign(normal).conj()
            slope = values[2] / np.abs(normal)
            charges = k_squared(self.pde) * e.real * mu
            densities = [charges, slope * e.imag - nu * e.real, -slope * e.real - nu * e.imag]
        return Sources(self.curve.point(t), normal * weights, np.array(densities, dtype=complex))

    def sums(self, targets: Array, groups: Array, sources: Sources) -> tuple[Array, Array]:
        return self._sums(targets, groups, sources, gauss=True)

    def plain_sum(self, targets: Array, sources: Sources) -> Array:
        def plain(targets: Array, sources: Sources) -> Array:
            return self._sums(targets, np.zeros(len(targets), np.int64), sources, gauss=False)[0]

        if self.pde.radiates and not self.pde.k.imag:
            return outgoing.summed(self.pde.k.real, plain, targets, sources)
        return plain(targets, sources)

    def _sums(
        self, targets: Array, groups: Array, sources: Sources, gauss: bool
    ) -> tuple[Array, Array]:
        values = np.empty(len(targets), dtype=complex)
        unit = np.zeros(len(targets), dtype=complex)
        strengths = sources.density.copy()
        strengths[0] *= np.abs(sources.normals)
        geometry = sources.points, sources.normals

        def add_up(piece: slice) -> None:
            pairs = targets[piece], groups[piece]
            single, slope = self.pde.radial(_distances(*pairs, sources.points))
            _add_up(single, slope, *pairs, *geometry, strengths, values[piece])
            if gauss:
                _cauchy(*pairs, *geometry, unit[piece])

        in_pieces(add_up, len(targets), _PAIRS_AT_ONCE // sources.points.shape[1])
        return values, unit

    def rounding_error(self, nearest: Array, defect: Array) -> Array:
        across = nearest[1] * defect.real
        return across + nearest[2] * defect.imag if self.direction else across

    def gradient(self, density: Density, targets: Array, interior: bool, rounding: float) -> Array:
        mu, nu = density.values
        density = Density(density.mesh, np.array([mu, nu, density.mesh.derivative(mu)]))
        side: dict[str, Any] = {"interior": interior, "rounding": rounding}
        return np.array(
            [replace(self, direction=e).potential(density, targets, **side) for e in (1, 1j)]
        )


@dataclass(frozen=True)
class GeneralField(Field):
    """Of a PDE that gives `single` and `double`. The density is (2, components, N).

    Close to the curve, rounding in x − y spoils the sharpest part of the double layer. That part
    takes a constant to itself inside and to zero outside, which shows the error to cancel.
    """

    @property
    def value_axes(self) -> tuple[int, ...]:
        return () if self.pde.components == 1 else (self.pde.components,)

    def sources(self, t: Array, weights: Array, values: Array) -> Sources:
        densities = np.array([values[0], values[1] / self.curve.crowding(t)])
        return Sources(self.curve.point(t), self.curve.normal(t) * weights, densities)

    def plain_sum(self, targets: Array, sources: Sources) -> Array:
        return self._sums(targets, np.zeros(len(targets), np.int64), sources, gauss=False)[0]

    def sums(self, targets: Array, groups: Array, sources: Sources) -> tuple[Array, Array]:
        """In place of Laplace's double layer of a unit density, this PDE's own sharpest part,
        (components, components, M)."""
        return self._sums(targets, groups, sources, gauss=True)

    def _sums(
        self, targets: Array, groups: Array, sources: Sources, gauss: bool
    ) -> tuple[Array, Array]:
        size = self.pde.components
        values = np.empty((size, len(targets)), dtype=complex)
        unit = np.zeros((size, size, len(targets)), dtype=complex)
        lengths = np.abs(sources.normals)
        dipoles, charges = sources.density * lengths
        has_charges = charges.any()
        shrink = 1.0 if self.pde.is_static else _SHRINK

        def add_up(piece: slice) -> None:
            group = groups[piece]
            d = vectors(targets[piece, None] - sources.points[group])
            n = vectors(sources.normals[group] / lengths[group])
            along = (n * d).sum(axis=0)
            shape = size, size, *along.shape
            double = np.reshape(self.pde.double(d, n, along), shape)
            values[:, piece] = np.einsum("abmp,bmp->am", double, dipoles[:, group])
            if has_charges:
                single = np.reshape(self.pde.single(d), shape)
                values[:, piece] += np.einsum("abmp,bmp->am", single, charges[:, group])
            if gauss:
                if shrink != 1:
                    double = np.reshape(self.pde.double(shrink * d, n, shrink * along), shape)
                unit[..., piece] = shrink * (double * lengths[group]).sum(axis=-1)

        def by_its_loop(piece: slice) -> None:
            pairs = targets[piece], groups[piece]
            r = _distances(*pairs, sources.points)
            layers = sources.points, sources.normals, sources.density[0], charges
            values[:, piece], unit[..., piece] = self.pde.sums(r, *pairs, *layers)

        has_loop = self.pde.compiled and self.pde.is_static and not np.iscomplexobj(charges)
        step = _PAIRS_AT_ONCE // sources.points.shape[1]
        in_pieces(by_its_loop if has_loop else add_up, len(targets), step)
        return values.reshape(*self.value_axes, -1), unit

    def is_inside(self, unit: Array) -> Array:
        return unit[0, 0].real < -0.5

    def cancelled(self, nearest: Array, unit: Array, inside: Array) -> Array:
        defect = unit + np.multiply.outer(np.eye(len(unit)), inside)
        return np.einsum("abm,bm->am", defect, nearest[0]).reshape(*self.value_axes, -1)


@compiled
def _distances(targets: Array, groups: Array, points: Array) -> Array:
    out = np.empty((len(targets), points.shape[1]))
    for i in range(len(targets)):
        x = targets[i]
        y = points[groups[i]]
        if abs(x.real) + abs(x.imag) > 1e150:  # where the squares would overflow
            out[i] = abs(x)
            continue
        for j in range(len(y)):
            dx = x.real - y[j].real
            dy = x.imag - y[j].imag
            out[i, j] = math.sqrt(dx * dx + dy * dy)
    return out


@compiled
def _add_up(
    single: Array,
    slope: Array,
    targets: Array,
    groups: Array,
    points: Array,
    normals: Array,
    strengths: Array,
    out: Array,
) -> None:
    tangential = len(strengths) > 2
    for i in range(len(targets)):
        g = groups[i]
        y = points[g]
        normal = normals[g]
        charges = strengths[0, g]
        across = strengths[1, g]
        along = strengths[-1, g]
        total = 0j
        for j in range(len(y)):
            turned = normal[j].conjugate() * (targets[i] - y[j])
            dipole = times(across[j], turned.real)
            if tangential:
                dipole += times(along[j], turned.imag)
            total += single[i, j] * charges[j] + slope[i, j] * dipole
        out[i] = total


@compiled
def _cauchy(targets: Array, groups: Array, points: Array, normals: Array, out: Array) -> None:
    """Laplace's double layer of a unit density, with that along the tangent as imaginary part."""
    for i in range(len(targets)):
        y = points[groups[i]]
        normal = normals[groups[i]]
        total = 0j
        for j in range(len(y)):
            chord = targets[i] - y[j]
            total += times(normal[j].conjugate() * chord, 1 / (chord.real**2 + chord.imag**2))
        out[i] = total / (2 * np.pi)
