"""Curves that each have an operator of their own, and hear each other through the regions between.

A curve's first term is its face toward the region outside it, and a second term its face toward the
region inside. Between two faces on one region, the block is

    (values, slopes) of the target  ×  [[D, S], [D′, S′]]  ×  (dipoles, charges) of the source,

with that region's Green's function. Curves with no region in common do not hear each other.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled, on_threads
from nysapp.errors import InputError
from nysapp.geometry.mesh import Density, Mesh, by_part
from nysapp.operators import far_field, proxies
from nysapp.operators.layer import LayerKernel
from nysapp.operators.operator import Operator
from nysapp.operators.pairs import along_curve, combined
from nysapp.operators.terms import Term
from nysapp.operators.tiles import Side, add_blocks
from nysapp.pdes.base import PDE

OUTSIDE = -1  # the number of the region round all the curves; any other has that of its own curve
_STRIP, _TILE = 64, 256
_ALL_FOUR = np.zeros((4, 2, 2), complex)  # the factors that give [[D, S], [D′, S′]]
_ALL_FOUR[range(4), (0, 0, 1, 1), (1, 0, 1, 0)] = 1


class Faces(NamedTuple):
    """Those of some nodes on one region."""

    pde: PDE
    nodes: Array
    taken: Array  # (M, equations, 2): of the potential's value, and of its slope
    given: Array  # (M, unknowns, 2): dipoles and charges


@dataclass(frozen=True)
class Composite(LayerKernel):
    """It has as many `unknowns` as the curve with the most. On the others, the last ones are idle:
    their rows and columns are zero. Each of the operators is on its curve's `centred` copy."""

    own: tuple[Operator, ...]

    # What it is

    @property
    def per_curve(self) -> tuple[Operator, ...]:
        return self.own

    @cached_property
    def unknowns(self) -> int:
        return max(each.unknowns for each in self.own)

    @cached_property
    def has_idle_unknowns(self) -> bool:
        return any(each.unknowns < self.unknowns for each in self.own)

    @property
    def dtype(self) -> Any:
        return np.dtype(complex)

    @cached_property
    def oscillation(self) -> float:
        return max(each.oscillation for each in self.own)

    @cached_property
    def sharpness(self) -> float:
        return max(each.sharpness for each in self.own)

    @cached_property
    def frequency(self) -> float:
        return sum(each.frequency for each in self.own)

    @cached_property
    def split_loss(self) -> float:
        return max(each.split_loss for each in self.own)

    @cached_property
    def nodes_needed(self) -> list[int]:
        """For each curve's own wavenumbers, or for its gaps."""
        by_waves = (each.nodes_needed[0] for each in self.own)
        return list(map(max, by_waves, self.curve.nodes_needed(0)))

    has_split = has_expansion = has_blocks = has_potential = has_far_field = True
    has_limit = False

    @cached_property
    def has_fast_sum(self) -> bool:
        return all(each.has_fast_sum for each in self.own)

    @cached_property
    def acts_on_flux(self) -> bool:
        return any(each.acts_on_flux for each in self.own)

    def on(self, curve: Any) -> LayerKernel:
        raise InputError("Each curve of a scene has its own operator: take one from per_curve.")

    # The faces

    @cached_property
    def _parents(self) -> Array:
        return np.array([OUTSIDE if each is None else each for each in self.curve.parents])

    @cached_property
    def _has_inner_face(self) -> Array:
        return np.array([len(each.media) > 1 for each in self.own])

    @cached_property
    def _coefficients(self) -> Array:
        """(taken or given, outer or inner face, curve, equation or unknown, 2)."""
        table = np.zeros((2, 2, len(self.own), self.unknowns, 2), complex)
        for k, own in enumerate(self.own):
            for face, term in enumerate(own.media):
                table[0, face, k, : own.unknowns] = np.transpose([term.values, term.slopes])
                table[1, face, k, : own.unknowns] = np.transpose([term.dipoles, term.charges])
        return table

    def _regions(self, curves: Array) -> Array:
        """Those that these curves face."""
        return np.union1d(self._parents[curves], curves[self._has_inner_face[curves]])

    def _pde(self, region: int) -> PDE:
        if region == OUTSIDE:
            return self.own[self.curve.parents.index(None)].media[0].pde
        return self.own[region].media[1].pde

    def _faces(self, region: int, owners: Array) -> Faces:
        nodes = np.flatnonzero((owners == region) | (self._parents[owners] == region))
        curves = owners[nodes]
        taken, given = self._coefficients[:, (curves == region).astype(int), curves]
        return Faces(self._pde(region), nodes, taken, given)

    def _each_region(self, owners: Array) -> Iterator[tuple[int, Faces]]:
        for region in self._regions(np.unique(owners)).tolist():
            yield region, self._faces(region, owners)

    def owners(self, mesh: Mesh) -> Array:
        return np.repeat(np.arange(len(self.own)), [each.n for each in mesh.parts])

    def crowded_at(self, mesh: Mesh) -> tuple[Array, Array]:
        flags = np.zeros((2, self.unknowns, len(self.own)), dtype=bool)
        for k, own in enumerate(self.own):
            flags[:, : own.unknowns, k] = own.crowded_unknowns
        rows, columns = flags[..., self.owners(mesh)]
        return rows, columns

    # Between any two points

    def __call__(self, target: Array, offset: Array) -> Array:
        """By plain differences, which serve between two curves. Along one, ask that one."""
        t, offset = np.broadcast_arrays(target, offset)
        count = len(self.own)
        curves = by_part(np.array([t, t + offset]), count, lambda k, s: np.full(len(s), k))
        pairs = curves[0] * count + curves[1]
        values = np.zeros((self.unknowns, self.unknowns, *t.shape), complex)
        for pair in np.unique(pairs).tolist():
            chosen = pairs == pair
            to, source = divmod(pair, count)
            block = self._from_curve(to, source, t[chosen], offset[chosen])
            values[: block.shape[0], : block.shape[1], chosen] = block
        return values[0, 0] if self.unknowns == 1 else values

    def _from_curve(self, to: int, source: int, t: Array, offset: Array) -> Array:
        """(equations, unknowns, M)."""
        here, there = self.own[to], self.own[source]
        values = np.zeros((here.unknowns, there.unknowns, len(t)), complex)
        pairs, speed = along_curve(self.curve, t, offset)
        for region, target in zip((self._parents[to], to), here.media, strict=False):
            for other, layers in zip((self._parents[source], source), there.media, strict=False):
                if region == other:
                    parts = layers.dipoles, layers.charges, target.values, target.slopes
                    values += combined(target.pde, Term(target.pde, *parts).factors, pairs)
        if self.graded:
            values[here.crowded_unknowns[0]] *= self.curve.crowding(t)
            values[:, there.crowded_unknowns[1]] /= self.curve.crowding(t + offset)
        return values * speed

    # Between nodes

    def add_blocks(self, one: Side, other: Side, there: Array, back: Array | None) -> None:
        assert one.owners is not None
        assert other.owners is not None
        curves, others = np.unique(one.owners), np.unique(other.owners)
        for k in np.intersect1d(curves, others).tolist():
            self._add_own(k, one, other, there, back)
        for region in np.intersect1d(self._regions(curves), self._regions(others)).tolist():
            x, y = self._faces(region, one.owners), self._faces(region, other.owners)
            if np.ptp(np.r_[one.owners[x.nodes], other.owners[y.nodes]]):
                _add_across(x, y, one, other, there, back)

    def _add_own(self, k: int, one: Side, other: Side, there: Array, back: Array | None) -> None:
        """On one curve the poles of its two faces must cancel. A curve's nodes come in a run."""
        own = self.own[k]
        used = slice(own.unknowns)
        rows, columns = _run_of(k, one.owners), _run_of(k, other.owners)
        targets, sources = (
            one.only(rows).first(own.unknowns),
            other.only(columns).first(own.unknowns),
        )
        opposite = None if back is None else back[used, columns, used, rows]
        own.add_blocks(targets, sources, there[used, rows, used, columns], opposite)

    def matrix(self, mesh: Mesh, log_weights: Array | None = None) -> Array:
        if log_weights is not None:
            raise InputError("A scene's logarithms lie along single curves: take per_curve.")
        side, n = self.side(mesh), mesh.n
        out = np.zeros((self.unknowns, n, self.unknowns, n), complex)

        def fill(top: int) -> None:
            """A strip of rows from the diagonal on, and its mirror image."""
            rows = slice(top, top + _STRIP)
            one = side.only(rows)
            self.add_blocks(one, one, out[:, rows, :, rows], None)
            for left in range(rows.stop, n, _TILE):
                columns = slice(left, left + _TILE)
                there, back = out[:, rows, :, columns], out[:, columns, :, rows]
                self.add_blocks(one, side.only(columns), there, back)

        list(on_threads(fill, range(0, n, _STRIP)))
        out[:, np.arange(n), :, np.arange(n)] = 0
        return out.reshape(self.unknowns * n, -1)

    def proxies(self, box: Side, radius: float, count: int) -> Array:
        """A region that lies wholly within the circle has nothing beyond it to stand in for."""
        assert box.owners is not None
        functions = [np.empty((0, len(box.points)))]
        for region, faces in self._each_region(box.owners):
            wall = self.curve.parts[region]
            if region != OUTSIDE and abs(wall.centre - box.origin) + 1.01 * wall.radius < radius:
                continue
            mixtures = np.concatenate([faces.taken, faces.given[..., ::-1]], axis=1)
            found = proxies.of_mixtures(faces.pde, box.only(faces.nodes), mixtures, radius, count)
            functions.append(np.zeros((len(found), len(box.points))))
            functions[-1][:, faces.nodes] = found
        return np.concatenate(functions)

    def fast_sum(self, mesh: Mesh) -> Callable[[Array], Array]:
        side = self.side(mesh)
        regions = [faces for _, faces in self._each_region(self.owners(mesh))]
        sums = [f.pde.fast_sum(side.points[f.nodes], side.normals[f.nodes]) for f in regions]

        def product(unknowns: Array) -> Array:
            strengths = unknowns.reshape(side.column_scales.shape) * side.column_scales
            total = np.zeros(strengths.shape, dtype=complex)
            for faces, summed in zip(regions, sums, strict=True):
                dipoles, charges = np.einsum("mjb,jm->bm", faces.given, strengths[:, faces.nodes])
                found = np.array(summed(charges, dipoles, True))
                total[:, faces.nodes] += np.einsum("mia,am->im", faces.taken, found)
            return (total * side.row_scales).ravel()

        return product

    # Far away

    def _outer_layers(self, mesh: Mesh) -> Array:
        """The dipoles and charges that each unknown puts in the outermost region, (2, unknowns, N).
        They include the nodes' lengths."""
        owners = self.owners(mesh)
        given = self._coefficients[1, 0, owners].T * (self._parents[owners] == OUTSIDE)
        return given * self.side(mesh).column_scales

    def far_field(self, density: Density, angles: Array) -> Array:
        mesh, values = density.weighted.mesh, density.weighted.values
        nodes = self.nodes(mesh)
        dipoles, charges = (self._outer_layers(mesh) * values).sum(axis=1) / nodes.lengths
        return far_field.of_layers(self._pde(OUTSIDE).k, nodes, dipoles, charges, angles)

    def far_field_rows(self, mesh: Mesh, angles: Array) -> Array:
        """The matrix (M, unknowns·N) that `far_field` applies."""
        dipoles, charges = self._outer_layers(mesh)
        return far_field.layer_rows(self._pde(OUTSIDE).k, self.side(mesh), dipoles, charges, angles)


def _run_of(k: int, owners: Any) -> slice:
    return slice(*np.searchsorted(owners, [k, k + 1]))


def _add_across(x: Faces, y: Faces, one: Side, other: Side, there: Array, back: Any) -> None:
    """Between the faces on one region, of different curves."""
    targets, sources = one.only(x.nodes), other.only(y.nodes)
    layers = np.empty((2, len(x.nodes), 2, len(y.nodes)), complex)
    opposite = None if back is None else np.empty((2, len(y.nodes), 2, len(x.nodes)), complex)
    sides = targets.unscaled(2), sources.unscaled(2)
    add_blocks({x.pde: _ALL_FOUR}, True, *sides, layers, opposite, fresh=True)
    _scatter(layers, *_as_targets(x, targets), *_as_sources(y, sources), there)
    if back is not None:
        _scatter(opposite, *_as_targets(y, sources), *_as_sources(x, targets), back)


def _as_targets(faces: Faces, side: Side) -> tuple[Any, ...]:
    return (
        faces.nodes,
        side.owners,
        np.ascontiguousarray(faces.taken * side.row_scales.T[..., None]),
    )


def _as_sources(faces: Faces, side: Side) -> tuple[Any, ...]:
    given = faces.given * side.column_scales.T[..., None]
    return faces.nodes, side.owners, np.ascontiguousarray(given)


@compiled
def _scatter(
    layers: Array,
    rows: Array,
    row_owners: Array,
    taken: Array,
    columns: Array,
    column_owners: Array,
    given: Array,
    out: Any,
) -> None:
    for m in range(len(rows)):
        for p in range(len(columns)):
            if row_owners[m] == column_owners[p]:
                continue
            for j in range(given.shape[1]):
                dipole, charge = given[p, j, 0], given[p, j, 1]
                value = layers[0, m, 0, p] * dipole + layers[0, m, 1, p] * charge
                slope = layers[1, m, 0, p] * dipole + layers[1, m, 1, p] * charge
                for i in range(taken.shape[1]):
                    out[i, rows[m], j, columns[p]] += (
                        taken[m, i, 0] * value + taken[m, i, 1] * slope
                    )
