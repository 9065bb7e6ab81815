"""Layer operators of any PDE, their sums, and systems of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Number
from typing import Any, Protocol

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.mesh import Density, Mesh
from nysapp.operators import expansion, far_field, fields, pole, proxies
from nysapp.operators.earlier import EarlierNames
from nysapp.operators.fast_sum import fast_product
from nysapp.operators.kernel import Kernel, periodic_log
from nysapp.operators.layer import LayerKernel
from nysapp.operators.pairs import Pairs, along_curve, combined, with_diagonal
from nysapp.operators.terms import (
    ADJOINT,
    DOUBLE,
    HYPERSINGULAR,
    SINGLE,
    Term,
    factors_by_pde,
    merged,
)
from nysapp.operators.tiles import Side, add_blocks, row_sums, stacked_blocks, whole_matrix
from nysapp.pdes.base import PDE
from nysapp.pdes.laplace import Laplace
from nysapp.singularities import LOG, Hypersingular, Singularity


class Completion(Protocol):
    """A hashable part of low rank, which takes a null space away. It may have `sharp_edges`."""

    def factors(self, operator: "Operator", mesh: Mesh) -> tuple[Array, Array]: ...


@dataclass(frozen=True)
class Operator(EarlierNames, LayerKernel):
    """The sum of the terms in `media`. On a region with holes, normals point out of the region.

    A density that is `crowded` may be infinite at a corner. So the unknown is that density times
    the curve's `crowding`, and an equation for its slope is multiplied by the same.
    """

    media: tuple[Term, ...]
    crowded: tuple[bool, ...] = ()  # for each density; none by default
    completion: Completion | None = None
    two_sided: bool = False  # whether its first term is the field outside, and its last inside

    # What it is

    @cached_property
    def factors(self) -> dict[PDE, Array]:
        """Of S, D, S′ and D′, (4, equations, densities), for each PDE."""
        return factors_by_pde(self.media)

    @cached_property
    def _total(self) -> Array:
        """The sharpest part of each layer is the same for all PDEs, so those parts add up."""
        return np.asarray(sum(self.factors.values()))

    @property
    def _pdes(self) -> list[PDE]:
        return [term.pde for term in self.media]

    @property
    def _components(self) -> int:
        return self.media[0].pde.components

    @property
    def unknowns(self) -> int:
        return len(self.media[0].dipoles) * self._components

    @property
    def dtype(self) -> Any:
        return self._total.dtype

    @property
    def isotropic(self) -> bool:
        return all(pde.isotropic for pde in self._pdes)

    @property
    def has_split(self) -> bool:
        """The logarithm of S′ is known only where that is the transpose of D."""
        if self._takes_slopes and not all(pde.is_self_adjoint for pde in self._pdes):
            return False
        return all(pde.has_split for pde in self._pdes)

    @property
    def has_expansion(self) -> bool:
        return self.isotropic

    @property
    def has_fast_sum(self) -> bool:
        """A fast sum has each D′ whole, and between the nodes at a corner they cancel too far."""
        cancelling = self.corners and self._has(HYPERSINGULAR)
        return all(pde.has_fast_sum for pde in self._pdes) and not cancelling

    @property
    def has_blocks(self) -> bool:
        return True

    @property
    def has_potential(self) -> bool:
        if len(self.media[0].values) > 1:
            return self.two_sided
        return not any(term.slopes[0] for term in self.media)

    @property
    def has_far_field(self) -> bool:
        pdes = {term.pde for term in self._field_terms(interior=False)}
        return self.has_potential and len(pdes) == 1 and pdes.pop().radiates

    @cached_property
    def has_limit(self) -> bool:
        if not self.isotropic:
            return self._seems_finite()
        return not (self._has(SINGLE) or self._has(HYPERSINGULAR))

    @cached_property
    def singularity(self) -> Singularity:  # type: ignore[override]
        return Hypersingular() if self._has(HYPERSINGULAR) and self._keeps_pole else LOG

    @property
    def has_logarithm(self) -> bool:
        return True

    @cached_property
    def beyond_schemes(self) -> str | None:
        if not self.isotropic:
            return self._seems_beyond_logarithm()
        if self.singularity.is_pole and self.graded:
            return (
                "D′ is hypersingular, and no scheme corrects that on a graded curve: take the "
                "grading away, and choose rcip"
            )
        return None

    @cached_property
    def _takes_slopes(self) -> bool:
        return any(any(term.slopes) for term in self.media)

    def _has(self, layer: int) -> bool:
        return any(factors[layer].any() for factors in self.factors.values())

    @cached_property
    def _keeps_pole(self) -> bool:
        """False where D′ comes as a difference, in which the poles cancel."""
        largest = max(np.abs(each[HYPERSINGULAR]).max() for each in self.factors.values())
        return not np.abs(self._total[HYPERSINGULAR]).max() < 1e-14 * largest

    @property
    def oscillation(self) -> float:
        return max(abs(pde.k.real) for pde in self._pdes)

    @property
    def sharpness(self) -> float:
        return max(abs(pde.k) for pde in self._pdes)

    @property
    def split_loss(self) -> float:
        damping = max(0.0, *(pde.k.imag for pde in self._pdes))
        return damping * max(each.diameter for each in self.curve.parts) / math.log(10)

    @cached_property
    def jump(self) -> Any:
        return self._for_unknowns(self._total[DOUBLE])

    @property
    def adjoint_jump(self) -> Any:
        return self._for_unknowns(np.diag(np.diag(self._total[ADJOINT])))

    def _for_unknowns(self, factors: Array) -> Any:
        blocks = np.kron(factors, np.eye(self._components))
        return blocks.item() if blocks.size == 1 else blocks

    @property
    def acts_on_flux(self) -> bool:
        return any(self.crowded)

    @property
    def laplace_double_layer(self) -> Kernel | None:
        if self.isotropic and (np.any(self.jump) or np.any(self.adjoint_jump)):
            return Operator(self.curve, (Term(Laplace(), dipoles=(1,)),))
        pde, *others = self.factors
        is_one_sum = self.unknowns == self._components and not (others or self._takes_slopes)
        if pde.is_static and is_one_sum and np.any(self.jump):
            return Operator(self.curve, (Term(pde, dipoles=(1,)),))  # which has the same law
        return None

    def gauss_defect(self, mesh: Mesh) -> Array:
        if self.isotropic:
            return super().gauss_defect(mesh)
        sums = row_sums(self.factors, self.side(mesh))
        defect = -np.eye(self.unknowns)[..., None] / 2 - sums
        return defect.reshape(*self.axes, -1)

    def laplace_adjoint(self, mesh: Mesh) -> tuple[Kernel, Array] | None:
        if not np.any(self.adjoint_jump):
            return None
        term = Term(Laplace(), charges=(1,), values=(0,), slopes=(1,))
        adjoint = Operator(self.curve, (term,), (self.acts_on_flux,))
        return adjoint, adjoint.side(mesh).column_scales[0]

    @property
    def per_curve(self) -> tuple["Operator", ...]:
        if len(self.curve.parts) == 1:
            return (self,)
        alone = replace(self, completion=None)
        flipped = tuple(term.flipped() for term in self.media)
        return tuple(
            replace(alone, curve=curve.centred, media=flipped if is_hole else self.media)
            for curve, is_hole in zip(self.curve.parts, self.curve.holes, strict=True)
        )

    # Sums

    def __add__(self, other: LayerKernel) -> LayerKernel:
        alike = isinstance(other, Operator) and self._form == other._form
        if not alike or self.completion:
            return super().__add__(other)
        return replace(self, media=merged(self.media + other.media))  # type: ignore[attr-defined]

    @property
    def _form(self) -> tuple[Any, ...]:
        return self.curve, self._components, self._total.shape, self.crowded, self.completion

    def __mul__(self, factor: complex) -> "Operator":
        if not isinstance(factor, Number):
            return NotImplemented
        return replace(self, media=tuple(term.scaled(factor) for term in self.media))

    __rmul__ = __mul__

    # On the curve

    def __call__(self, target: Array, offset: Array) -> Array:
        pairs, speed = along_curve(self.curve, target, offset, self._takes_slopes)
        return self._values(pairs, speed, target, offset, self._keeps_pole)

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        if not self.singularity.is_pole:
            return self._log_split(target, offset)
        phi = self.factor(target, offset)
        rest = self._log_split(target, offset)[1]
        return phi, rest + phi * pole.smooth_part(self.curve, target, offset)

    def factor(self, target: Array, offset: Array) -> Array:
        if not self.singularity.is_pole:
            return self.log_factor(target, offset)
        strength = pole.strength(self.curve, target) + np.zeros(np.shape(offset))
        blocks = np.multiply.outer(self._total[HYPERSINGULAR], strength)
        return self._as_kernel(blocks, target, offset)

    def log_factor(self, target: Array, offset: Array) -> Array:
        pairs, speed, _ = self._with_diagonal(target, offset)
        return self._values(pairs, speed, target, offset, self._pole_in_split, logs=True)

    def _log_split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        """Of the kernel without the pole of D′."""
        pairs, speed, steps = self._with_diagonal(target, offset)
        phi = self._values(pairs, speed, target, offset, self._pole_in_split, logs=True)
        values = self._values(pairs, speed, target, offset, self._pole_in_split)
        return phi, values - phi * periodic_log(steps)

    @property
    def _pole_in_split(self) -> bool:
        return self._keeps_pole and not self.singularity.is_pole

    def _with_diagonal(self, target: Array, offset: Array) -> tuple[Pairs, Array, Array]:
        if np.all(offset):
            return *along_curve(self.curve, target, offset, self._takes_slopes), offset
        tiny = 1e-10 / max(self.sharpness, 1 / self.curve.diameter)
        return with_diagonal(self.curve, target, offset, tiny)

    def _values(
        self,
        pairs: Pairs,
        speed: Array,
        target: Array,
        offset: Array,
        keeps_pole: bool,
        logs: bool = False,
    ) -> Array:
        if any(self.curve.holes):
            signs = self.curve.orientation(target), self.curve.orientation(target + offset)
            pairs = pairs.with_normals(*signs)
        each = [combined(*item, pairs, keeps_pole, logs) for item in self.factors.items()]
        return self._as_kernel(sum(each[1:], each[0]) * speed, target, offset)

    def _as_kernel(self, blocks: Array, target: Array, offset: Array) -> Array:
        """From blocks (rows, columns, ...) that act on the true densities."""
        if self.acts_on_flux and self.graded:
            rows, columns = self.crowded_unknowns
            blocks[:, columns] /= self.curve.crowding(target + offset)
            blocks[rows] *= self.curve.crowding(target)
        return blocks[0, 0] if self.unknowns == 1 else blocks

    @property
    def crowded_unknowns(self) -> tuple[Array, Array]:
        columns = np.array(self.crowded or [False] * len(self.media[0].dipoles))
        rows = columns & np.any([term.slopes for term in self.media], axis=0)
        return np.repeat(rows, self._components), np.repeat(columns, self._components)

    def green(self, distance: Array, along_normal: Array) -> Array:
        if self.unknowns > 1 or not (self.isotropic and self.has_potential):
            raise InputError("This operator is no function of the distance alone: call it.")
        pairs = Pairs(distance, np.ones(()), np.ones(()), along_normal)
        return np.asarray(sum(combined(*item, pairs)[0, 0] for item in self.factors.items()))

    def expanded(self, target: Array, offset: Array, radius: Array) -> Array:
        chord, normal, _ = self.curve.chord(target, offset)
        turn = np.exp(-1j * np.angle(self.curve.normal(target)))  # puts the centres on the x axis
        geometry = -chord * turn, normal * turn, radius.ravel()
        each = [expansion.two_sided(*item, *geometry) for item in self.factors.items()]
        return self._as_kernel(sum(each[1:], each[0]), target, offset)

    def add_blocks(self, one: Side, other: Side, there: Array, back: Array | None) -> None:
        add_blocks(self.factors, self._keeps_pole, one, other, there, back)

    def blocks(
        self, targets: Array, sources: Array, weights: Array, log_weights: Array | None = None
    ) -> Array:
        if not self.isotropic or self.graded or any(self.curve.holes):
            return super().blocks(targets, sources, weights, log_weights)
        points = self.curve.point(targets), self.curve.point(sources)
        normals = self.curve.normal(targets), self.curve.normal(sources)
        return stacked_blocks(self.factors, self._keeps_pole, points, normals, weights, log_weights)

    def matrix(self, mesh: Mesh, log_weights: Array | None = None) -> Array:
        if log_weights is not None and np.ptp(mesh.weights):  # (i, j) and (j, i) then share less
            return super().matrix(mesh, log_weights)
        logs = None if log_weights is None else log_weights / mesh.weights[0]
        return whole_matrix(self.factors, self._keeps_pole, self.side(mesh), logs)

    def finite_rank(self, mesh: Mesh) -> tuple[Array, Array] | None:
        return self.completion.factors(self, mesh) if self.completion else None

    @property
    def sharp_edges(self) -> dict[int, int]:
        return getattr(self.completion, "sharp_edges", {})

    def proxies(self, box: Side, radius: float, count: int) -> Array:
        if not self.isotropic:
            return super().proxies(box, radius, count)
        return proxies.of_isotropic(list(self.factors), box, radius, count)

    def fast_sum(self, mesh: Mesh) -> Callable[[Array], Array]:
        return fast_product(self.media, self.side(mesh))

    # Off the curve

    def potential(
        self,
        density: Density,
        targets: Array,
        corrected: bool = True,
        *,
        interior: bool | None = None,
        rounding: float = 0.0,
    ) -> Array:
        each = (
            field.potential(layers, targets, corrected, interior=interior, rounding=rounding)
            for field, layers in self._fields(density, bool(interior))
        )
        return self._typed(sum(each), density)

    def gradient(self, density: Density, targets: Array, interior: bool, rounding: float) -> Array:
        each = (
            field.gradient(layers, targets, interior, rounding)
            for field, layers in self._fields(density, interior)
        )
        return self._typed(sum(each), density)

    def far_field(self, density: Density, angles: Array) -> Array:
        (term,) = self._field_terms(interior=False)
        density = density.weighted
        dipoles, charges = self._layers(term, density)
        nodes = self.nodes(density.mesh)
        return far_field.of_layers(term.pde.k, nodes, dipoles, charges / nodes.crowding, angles)

    def far_field_rows(self, mesh: Mesh, angles: Array) -> Array:
        """The matrix (M, unknowns·N) that `far_field` applies."""
        (term,) = self._field_terms(interior=False)
        return far_field.rows(term, self.side(mesh), angles)

    def layers(self, density: Density, interior: bool = False) -> Array:
        """μ and ν·crowding at the nodes, (2, N), for a field Dμ + Sν of one PDE on this side."""
        (term,) = self._field_terms(interior)
        return self._layers(term, density)

    def _field_terms(self, interior: bool) -> tuple[Term, ...]:
        """The potentials that make the field."""
        if self.two_sided:
            return (self.media[-1 if interior else 0].potential,)
        return merged(term.potential.scaled(term.values[0]) for term in self.media)

    def _layers(self, term: Term, density: Density) -> Array:
        values = density.values.reshape(len(term.dipoles), self._components, -1)
        crowding = self.curve.crowding(density.mesh.nodes)
        crowded = np.reshape(self.crowded or False, (-1, 1, 1))
        dipoles = np.einsum("j,jcn->cn", term.dipoles, values)
        charges = np.einsum("j,jcn->cn", term.charges, np.where(crowded, values, values * crowding))
        layers = np.array([dipoles, charges])
        return layers[:, 0] if term.pde.isotropic else layers

    def _fields(self, density: Density, interior: bool) -> list[tuple[fields.Field, Density]]:
        if not self.has_potential:
            raise InputError(
                "A system, or an operator with S′ or D′, has no field of its own: give the problem "
                "a `representation`, the sum of S and D that makes its field."
            )
        return [
            (fields.of(term.pde, self.curve), Density(density.mesh, self._layers(term, density)))
            for term in self._field_terms(interior)
        ]

    def _typed(self, values: Any, density: Density) -> Array:
        real = self.dtype.kind == "f" and not np.iscomplexobj(density.values)
        return np.ascontiguousarray(values.real) if real else values
