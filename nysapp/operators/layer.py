"""Any layer kernel on a curve in the plane, and sums of them. `Operator` is that of a PDE."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Number
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Mesh
from nysapp.operators import proxies
from nysapp.operators.cauchy import cauchy_sums
from nysapp.operators.kernel import Kernel, PortableKernel
from nysapp.operators.pairs import Pairs
from nysapp.operators.potential import Potential, Sources
from nysapp.operators.tiles import Nodes, Side, scaled
from nysapp.singularities import LOG, Singularity

_PAIRS_AT_ONCE = 500_000


@dataclass(frozen=True)
class LayerKernel(PortableKernel, Potential):
    """k(t, s) = G(x, y)|z'(s)| for x = z(t) and y = z(s), with a logarithm at x = y, unless it
    declares another `singularity`.

    A subclass defines `green`, and so gets a matrix, a potential that holds up to the curve, its
    gradient and the fast direct solver.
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
    def has_potential(self) -> bool:
        """False for a subclass that gives only its values along the curve, by `__call__`."""
        own = type(self)
        return own.green is not LayerKernel.green or own.sums is not LayerKernel.sums

    @property
    def has_blocks(self) -> bool:
        """If `__call__` is a subclass's own, it may differ from `green`."""
        return type(self).__call__ is LayerKernel.__call__

    @cached_property
    def has_limit(self) -> bool:
        return self._seems_finite()

    def _seems_finite(self) -> bool:
        near, nearer = self._beside_diagonal([1e-8, 1e-11]).mean(axis=-1)
        return bool(np.abs(near - nearer).max() <= 1e-9 * (np.abs(near).max() or 1))

    def _seems_beyond_logarithm(self) -> str | None:
        with np.errstate(all="ignore"):
            far, near, nearest = (
                np.abs(k).max() for k in self._beside_diagonal([1e-2, 1e-4, 1e-10])
            )
        if nearest <= 100 * max(far, near):
            return None
        if near > 20 * far:
            return (
                "The kernel is more singular than the logarithm that the schemes correct: weaken it"
            )
        return "The kernel's formula loses its digits as r → 0: use a series where r is small"

    def _beside_diagonal(self, offsets: list[float]) -> Array:
        """k at these offsets on both sides of a few targets, (offsets, ..., 2)."""
        own = self.per_curve[0]
        targets = np.array([[0.7], [2.9], [5.1]])
        return np.array([own(targets, np.array([-offset, offset])) for offset in offsets])

    @property
    def frequency(self) -> float:
        return self.sharpness * self.curve.top_speed

    @property
    def per_curve(self) -> tuple["LayerKernel", ...]:
        """Each about its own centre, so that its distance from the others costs no digits."""
        curves = self.curve.parts
        if any(self.curve.holes):
            raise InputError(
                f"{type(self).__name__} cannot turn its normal round on a hole: build the operator "
                "from ny.layers, or give one curve."
            )
        return (self,) if len(curves) == 1 else tuple(self.on(each.centred) for each in curves)

    @property
    def nodes_needed(self) -> list[int]:
        return self.curve.nodes_needed(self.sharpness)

    def on(self, curve: Curve) -> "LayerKernel":
        return replace(self, curve=curve)

    @cached_property
    def jump(self) -> complex:
        """Close above a source, Laplace's double layer is 1/2πr and outgrows any logarithm."""
        if type(self).green is LayerKernel.green:
            return 0.0
        r = np.array([1e-20 * self.curve.diameter])
        return (2 * np.pi * r * self.green(r, r)).item()

    def __call__(self, target: Array, offset: Array) -> Array:
        chord, normal, along_normal = self.curve.chord(target, offset)
        speed = np.abs(normal)
        return self.green(np.abs(chord), along_normal / speed) * speed

    def rounding_error(self, nearest: Array, defect: Array) -> Array:
        return self.jump * nearest * defect.real

    # Between nodes

    @cached_property
    def dtype(self) -> Any:
        """Of its values."""
        return self._beside_diagonal([0.1]).dtype

    @property
    def crowded_unknowns(self) -> tuple[Array, Array]:
        return np.zeros(self.unknowns, dtype=bool), np.zeros(self.unknowns, dtype=bool)

    def crowded_at(self, mesh: Mesh) -> tuple[Array, Array]:
        """The same, as arrays that broadcast to (unknowns, N)."""
        rows, columns = self.crowded_unknowns
        return rows[:, None], columns[:, None]

    def owners(self, mesh: Mesh) -> Array | None:
        """The number of each node's curve, if the kernel differs between curves."""
        return None

    def nodes(self, mesh: Mesh) -> Nodes:
        t = mesh.nodes
        normals = self.curve.normal(t)
        speeds = np.abs(normals)
        normals = normals * (self.curve.orientation(t) / speeds)
        return Nodes(self.curve.point(t), normals, speeds * mesh.weights, self.curve.crowding(t))

    def side(self, mesh: Mesh) -> Side:
        """The nodes, with the scales that turn G into the smooth rule."""
        nodes = self.nodes(mesh)
        rows, columns = self.crowded_at(mesh)
        row_scales = np.where(rows, nodes.crowding, 1.0)
        column_scales = nodes.lengths / np.where(columns, nodes.crowding, 1.0)
        return Side(nodes.points, nodes.normals, row_scales, column_scales, self.owners(mesh))

    def add_blocks(self, one: Side, other: Side, there: Array, back: Array | None) -> None:
        """Add the scaled G from `other` to `one` to there (unknowns, M, unknowns, P), and the
        opposite to back. Only if `has_blocks`."""
        for targets, sources, out in ((one, other, there), (other, one, back)):
            if out is not None:
                pairs = Pairs.between(*targets[:2], *sources[:2])
                values = self.green(np.abs(pairs.chord), pairs.along_source)
                out += scaled(values[None, None], targets, sources)

    def between(self, one: Side, other: Side) -> tuple[Array, Array]:
        """The two blocks that `add_blocks` adds."""
        count, others = len(one.points), len(other.points)
        there = np.zeros((self.unknowns, count, self.unknowns, others), self.dtype)
        back = np.zeros((self.unknowns, others, self.unknowns, count), self.dtype)
        self.add_blocks(one, other, there, back)
        return there, back

    def diagonal_blocks(self, mesh: Mesh, groups: Iterable[Array]) -> Iterator[Array]:
        side = self.side(mesh)
        for nodes in groups:
            own = np.arange(len(nodes))
            block = self.between(side.only(nodes), side.only(nodes))[0]
            block[:, own, :, own] = 0
            yield block

    def proxies(self, box: Side, radius: float, count: int) -> Array:
        """Real functions at the nodes of a box about the origin, (functions, nodes), that span its
        couplings to everything beyond this radius."""
        return proxies.of_any_kernel(self.between, box, radius, count, self.curve.diameter)

    # For expansions, corners and fields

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

    def far_field(self, density: Density, angles: Array) -> Array:
        """u∞ at the angles (M,), where u ~ exp(iωr) r^(−1/2) u∞. Only if `has_far_field`."""
        raise NotImplementedError

    @property
    def terms(self) -> tuple[tuple[complex, "LayerKernel"], ...]:
        """The factors and kernels of which this is the sum."""
        return ((1, self),)

    def __add__(self, other: "LayerKernel") -> "LayerKernel":
        if isinstance(other, Number):
            if other == 0:
                return self
            raise InputError("A number cannot be added to layers: make it the problem's identity.")
        if not isinstance(other, LayerKernel):
            return NotImplemented
        if other.curve != self.curve:
            raise InputError("Layers on two different curves have no sum: use one curve for both.")
        if other.unknowns != self.unknowns:
            raise InputError("Layers with different numbers of components have no sum.")
        return LayerSum(self.curve, self.terms + other.terms)

    def __mul__(self, factor: complex) -> "LayerKernel":
        if not isinstance(factor, Number):
            return NotImplemented
        return LayerSum(self.curve, tuple((factor * c, kernel) for c, kernel in self.terms))

    __rmul__ = __mul__

    def __truediv__(self, divisor: complex) -> "LayerKernel":
        return self * (1 / divisor) if isinstance(divisor, Number) else NotImplemented

    def __radd__(self, other: complex) -> "LayerKernel":
        """`sum` starts from 0."""
        return self + other  # type: ignore[operator]

    def __neg__(self) -> "LayerKernel":
        return self * -1

    def __sub__(self, other: "LayerKernel") -> "LayerKernel":
        return self + other * -1


@dataclass(frozen=True)
class LayerSum(LayerKernel):
    """Σ factor · kernel, where some are a user's own. It can do whatever all of its kernels can."""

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

    @cached_property
    def singularity(self) -> Singularity:  # type: ignore[override]
        """The strongest."""
        found = (each.singularity for each in self._kernels)
        others = [each for each in found if each != LOG]
        return min(others, key=lambda each: each.exponent, default=LOG)

    @cached_property
    def beyond_schemes(self) -> str | None:
        for each in self._kernels:
            is_smooth = each.singularity == LOG and each.has_limit
            if each.singularity not in self.singularity.parts and not is_smooth:
                return (
                    f"The sum has {self.singularity.description} and "
                    f"{each.singularity.description}, which no one scheme corrects: keep to one"
                )
        return None

    @property
    def has_split(self) -> bool:
        alike = self.singularity == LOG or (not self.singularity.is_pole and self._is_of_one_kind)
        return alike and all(each.has_split for each in self._kernels)

    @property
    def _is_of_one_kind(self) -> bool:
        return all(each.singularity == self.singularity for each in self._kernels)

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

    @property
    def sharpness(self) -> float:
        return max(each.sharpness for each in self._kernels)

    @property
    def split_loss(self) -> float:
        return max(each.split_loss for each in self._kernels)

    @cached_property
    def jump(self) -> complex:
        return sum(factor * kernel.jump for factor, kernel in self.summands)

    @property
    def has_potential(self) -> bool:
        return all(each.has_potential for each in self._kernels)

    @property
    def has_blocks(self) -> bool:
        return all(each.has_blocks for each in self._kernels)

    def add_blocks(self, one: Side, other: Side, there: Array, back: Array | None) -> None:
        theres, backs = zip(*(each.between(one, other) for each in self._kernels), strict=True)
        there += self._sum(theres)
        if back is not None:
            back += self._sum(backs)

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
