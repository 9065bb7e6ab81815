"""Layer operators on a curve in the plane, and sums of them: D - 1j * coupling * S."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Number
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Mesh
from nysapp.operators.cauchy import cauchy_sums
from nysapp.operators.kernel import Kernel
from nysapp.operators.potential import Potential, Sources

_PAIRS_AT_ONCE = 500_000


@dataclass(frozen=True)
class LayerKernel(Potential):
    """k(t, s) = G(x, y)|z'(s)| for x = z(t) and y = z(s), with at worst a logarithm at x = y.

    A subclass defines `green`, and so gets a matrix and a potential that holds up to the curve.
    """

    curve: Curve

    __array_ufunc__ = None  # so that a NumPy number times a kernel comes to __rmul__

    def green(self, distance: Array, along_normal: Array) -> Array:
        """G from |x − y| and n(y)·(x − y), elementwise, for the outward unit normal n."""
        raise InputError(f"{type(self).__name__} has no values: define its method green.")

    @property
    def oscillation(self) -> float:
        """The wavenumber, if G is a wave."""
        return 0.0

    @property
    def sharpness(self) -> float:
        """One over the length on which G varies: the wavenumber's size, if that is complex."""
        return self.oscillation

    @property
    def has_far_field(self) -> bool:
        return False

    @property
    def frequency(self) -> float:
        return self.sharpness * self.curve.top_speed

    @property
    def per_curve(self) -> tuple["LayerKernel", ...]:
        """Each about its own centre, so that its distance from the others costs no digits."""
        curves = self.curve.parts
        return (self,) if len(curves) == 1 else tuple(self.on(each.centred) for each in curves)

    @property
    def nodes_needed(self) -> list[int]:
        return self.curve.nodes_needed(self.sharpness)

    def on(self, curve: Curve) -> "LayerKernel":
        """The same operator on another curve."""
        return replace(self, curve=curve)

    @cached_property
    def jump(self) -> complex:
        """Close above a source, Laplace's double layer is 1/2πr and outgrows any logarithm."""
        r = np.array([1e-20 * self.curve.diameter])
        return (2 * np.pi * r * self.green(r, r)).item()

    def __call__(self, target: Array, offset: Array) -> Array:
        chord, normal, along_normal = self.curve.chord(target, offset)
        speed = np.abs(normal)
        return self.green(np.abs(chord), along_normal / speed) * speed

    def centres(self, target: Array, radius: Array) -> Array:
        normal = self.curve.normal(target)
        return self.curve.point(target) + np.multiply.outer([1, -1], radius * normal / abs(normal))

    def widest_disc(self, target: Array, offset: Array) -> Array:
        chord, normal = self.curve.chord(target, offset)[0], self.curve.normal(target)
        height = np.abs((chord * normal.conj()).real) / np.abs(normal)
        return np.abs(chord) ** 2 / (2 * height + 1e-200)

    def gauss_defect(self, mesh: Mesh) -> Array:
        points, normals = self.curve.point(mesh.nodes), self.curve.normal(mesh.nodes) * mesh.weights
        return -0.5 - cauchy_sums(points, normals).real / (2 * np.pi)

    def sums(self, targets: Array, groups: Array, sources: Sources) -> tuple[Array, Array]:
        values, unit = np.empty(len(targets), dtype=complex), np.empty(len(targets))
        size = max(1, _PAIRS_AT_ONCE // sources.points.shape[1])
        for rows in (slice(k, k + size) for k in range(0, len(targets), size)):
            group = groups[rows]
            chords, normals = targets[rows, None] - sources.points[group], sources.normals[group]
            distances, lengths = np.abs(chords), np.abs(normals)
            along_normal = (normals.conj() * chords).real / lengths
            terms = self.green(distances, along_normal) * lengths * sources.density[group]
            values[rows] = terms.sum(axis=1)
            unit[rows] = (along_normal * lengths / distances**2).sum(axis=1) / (2 * np.pi)
        return values, unit

    def gradient(self, density: Density, targets: Array, interior: bool, rounding: float) -> Array:
        """Of `potential`, (2, M)."""
        raise InputError(
            f"{type(self).__name__} has no gradient: build the operator from ny.single_layer and "
            "ny.double_layer, or take differences of the field."
        )

    def far_field(self, density: Density, angles: Array) -> Array:
        """u∞ at the angles (M,), where u ~ exp(iωr) r^(−1/2) u∞. Only if `has_far_field`."""
        raise NotImplementedError

    @property
    def terms(self) -> tuple[tuple[complex, "LayerKernel"], ...]:
        """The factors and kernels of which this is the sum."""
        return ((1, self),)

    def __add__(self, other: "LayerKernel") -> "LayerSum":
        if not isinstance(other, LayerKernel):
            return NotImplemented
        if other.curve != self.curve:
            raise InputError("Layers on two different curves have no sum: use one curve for both.")
        return LayerSum(self.curve, self.terms + other.terms)

    def __mul__(self, factor: complex) -> "LayerSum":
        if not isinstance(factor, Number):
            return NotImplemented
        return LayerSum(self.curve, tuple((factor * c, kernel) for c, kernel in self.terms))

    __rmul__ = __mul__

    def __neg__(self) -> "LayerSum":
        return self * -1

    def __sub__(self, other: "LayerKernel") -> "LayerSum":
        return self + other * -1


@dataclass(frozen=True)
class LayerSum(LayerKernel):
    """Σ factor · kernel. It can do whatever all of its kernels can."""

    summands: tuple[tuple[complex, LayerKernel], ...]

    @property
    def terms(self) -> tuple[tuple[complex, LayerKernel], ...]:
        return self.summands

    @property
    def _kernels(self) -> list[LayerKernel]:
        return [kernel for _, kernel in self.summands]

    def on(self, curve: Curve) -> "LayerSum":
        return LayerSum(curve, tuple((factor, each.on(curve)) for factor, each in self.summands))

    def _sum(self, values: Iterable[Array]) -> Array:
        """Of one array for each kernel."""
        pairs = zip(self.summands, values, strict=True)
        return np.asarray(sum(factor * each for (factor, _), each in pairs))

    @property
    def has_split(self) -> bool:
        return all(each.has_split for each in self._kernels)

    @property
    def has_expansion(self) -> bool:
        return all(each.has_expansion for each in self._kernels)

    @property
    def has_fast_sum(self) -> bool:
        return all(each.has_fast_sum for each in self._kernels)

    @property
    def has_far_field(self) -> bool:
        return all(k.has_far_field and k.oscillation == self.oscillation for k in self._kernels)

    @property
    def oscillation(self) -> float:
        return max(each.oscillation for each in self._kernels)

    @cached_property
    def jump(self) -> complex:
        return sum(factor * kernel.jump for factor, kernel in self.summands)

    @property
    def traces(self) -> Any:
        """Layers of one wavenumber add up to one term."""
        each = [kernel.traces for kernel in self._kernels]
        if None in each or any(k.unknowns > 1 or k.acts_on_flux for k in each):
            return None
        terms = [kernel.media[0] for kernel in each]
        if len({term.wavenumber for term in terms}) > 1:
            return None
        dipole, charge = self._sum(
            term.value * np.array([term.dipole, term.charge]) for term in terms
        )
        return replace(each[0], media=(terms[0]._replace(dipole=dipole, charge=charge, value=1),))

    @property
    def laplace_double_layer(self) -> Kernel | None:
        return next(filter(None, (each.laplace_double_layer for each in self._kernels)), None)

    def __call__(self, target: Array, offset: Array) -> Array:
        return self._sum(each(target, offset) for each in self._kernels)

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        phis, psis = zip(*(each.split(target, offset) for each in self._kernels), strict=True)
        return self._sum(phis), self._sum(psis)

    def expanded(self, target: Array, offset: Array, radius: Array) -> Array:
        return self._sum(each.expanded(target, offset, radius) for each in self._kernels)

    def matrix(self, mesh: Mesh, log_weights: Array | None = None) -> Array:
        return self._sum(each.matrix(mesh, log_weights) for each in self._kernels)

    def fast_sum(self, mesh: Mesh) -> Callable[[Array], Array]:
        products = [each.fast_sum(mesh) for each in self._kernels]
        return lambda density: self._sum(product(density) for product in products)

    def sums(self, targets: Array, groups: Array, sources: Sources) -> tuple[Array, Array]:
        values, units = zip(*(k.sums(targets, groups, sources) for k in self._kernels), strict=True)
        return self._sum(values), units[0]

    def plain_sum(self, targets: Array, sources: Sources) -> Array:
        return self._sum(each.plain_sum(targets, sources) for each in self._kernels)

    def gradient(self, density: Density, targets: Array, interior: bool, rounding: float) -> Array:
        return self._sum(k.gradient(density, targets, interior, rounding) for k in self._kernels)

    def far_field(self, density: Density, angles: Array) -> Array:
        return self._sum(each.far_field(density, angles) for each in self._kernels)
