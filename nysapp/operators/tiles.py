"""The kernels of pairs.py between two sets of nodes, compiled for an isotropic PDE, and by
its own loop for any other that has one.

A tile of distances goes to the PDE once, and serves both directions.
"""

import math
from typing import NamedTuple

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled, in_parallel, in_pieces, inlined, times
from nysapp.operators.pairs import Pairs, combined, k_squared
from nysapp.operators.terms import ADJOINT, DOUBLE, SINGLE
from nysapp.pdes.base import PDE

_TILE = 64, 340  # rows and columns; they stay in the cache, and no power of two clashes there


class Nodes(NamedTuple):
    points: Array
    normals: Array  # of unit length, out of the region if it has holes
    lengths: Array  # the weights, as lengths along the curve
    crowding: Array


class Side(NamedTuple):
    """Nodes as the targets or the sources of a block, with the factors (unknowns, M) by which
    their rows or columns are scaled."""

    points: Array
    normals: Array
    row_scales: Array
    column_scales: Array
    owners: Array | None = None  # the number of each node's curve, for a kernel that asks
    origin: complex = 0j  # of the points, in the kernel's coordinates

    def only(self, nodes: slice | Array) -> "Side":
        row_scales = np.ascontiguousarray(self.row_scales[:, nodes])
        column_scales = np.ascontiguousarray(self.column_scales[:, nodes])
        owners = None if self.owners is None else self.owners[nodes]
        geometry = self.points[nodes], self.normals[nodes]
        return Side(*geometry, row_scales, column_scales, owners, self.origin)

    def first(self, unknowns: int) -> "Side":
        rows, columns = self.row_scales[:unknowns], self.column_scales[:unknowns]
        return self._replace(row_scales=rows, column_scales=columns)

    def unscaled(self, unknowns: int) -> "Side":
        ones = np.ones((unknowns, len(self.points)))
        return self._replace(row_scales=ones, column_scales=ones)


def whole_matrix(
    factors: dict[PDE, Array], pole: bool, side: Side, log_weights: Array | None
) -> Array:
    """Between all the nodes, with a zero diagonal in each block. Entry (i, j) gains
    log_weights[|i − j|] times its factor of log r²."""
    unknowns, n = side.column_scales.shape
    out = np.empty((unknowns, n, unknowns, n), next(iter(factors.values())).dtype)
    logs = None
    if log_weights is not None:
        both_ways = np.r_[log_weights[:0:-1], log_weights]
        logs = np.lib.stride_tricks.sliding_window_view(both_ways, n)[::-1]
    height = _TILE[0]
    width = _TILE[1] // unknowns
    strips = iter(range(0, n, height))  # each thread takes the next

    def fill(*_: int) -> None:
        """Strips of rows from the diagonal on, and their mirror images."""
        for top in strips:
            rows = slice(top, top + height)
            one = side.only(rows)
            beyond = (slice(left, left + width) for left in range(rows.stop, n, width))
            for columns in (rows, *beyond):
                there = out[:, rows, :, columns]
                back = None if columns is rows else out[:, columns, :, rows]
                own_logs = None if logs is None else logs[rows, columns]
                add_blocks(factors, pole, one, side.only(columns), there, back, own_logs, True)

    in_parallel(fill, out.size)
    out[:, np.arange(n), :, np.arange(n)] = 0
    return out.reshape(unknowns * n, -1)


def row_sums(factors: dict[PDE, Array], side: Side) -> Array:
    """Of each block of `whole_matrix`, (unknowns, unknowns, N), without holding it."""
    unknowns, n = side.column_scales.shape
    sums = np.empty((unknowns, unknowns, n), next(iter(factors.values())).dtype)

    def add_up(rows: slice) -> None:
        own = np.arange(n)[rows]
        strip = np.empty((unknowns, len(own), unknowns, n), sums.dtype)
        add_blocks(factors, True, side.only(rows), side, strip, None, fresh=True)
        strip[:, np.arange(len(own)), :, own] = 0
        sums[..., rows] = strip.sum(axis=-1).swapaxes(1, 2)

    in_pieces(add_up, n, math.prod(_TILE) // n)
    return sums


def add_blocks(
    factors: dict[PDE, Array],
    pole: bool,
    one: Side,
    other: Side,
    there: Array,
    back: Array | None,
    log_weights: Array | None = None,
    fresh: bool = False,
) -> None:
    """Add the block from `other` (P nodes) to `one` (M nodes) to there (rows, M, columns, P), and
    the opposite one to back (rows, P, columns, M). Where two nodes coincide it adds nonsense.

    With log_weights (M, P), each entry also gains that multiple of its factor of log r². If the
    arrays are `fresh`, what they held counts as zero.
    """
    directions = [(False, one, other, there)]
    if back is not None:
        directions.append((True, other, one, back))
    r = distances(one.points, other.points)
    for pde, own in factors.items():
        if pde.isotropic:
            found = pde.radial(r, 1.0, 0.0 if log_weights is None else log_weights, pole)
            radial = [each.astype(own.dtype, copy=False) for each in found]
            constants = own.dtype.type(k_squared(pde)), own, pole, fresh
        for mirrored, x, y, out in directions:
            if pde.isotropic:
                _add(*radial, mirrored, *constants, *x[:3], *y[:2], y.column_scales, out)
                continue
            logs = log_weights.T if mirrored and log_weights is not None else log_weights
            if _has_loop(pde, own):
                apart = distances(x.points, y.points) if mirrored else r
                scales = x.row_scales[0], y.column_scales[0]
                layers = own[SINGLE].item(), own[DOUBLE].item()
                block = pde.block(layers, apart, logs, x.points, y.points, y.normals, scales)
            else:
                block = _plain_block(pde, own, x, y, logs)
            if fresh:
                out[...] = block
            else:
                out += block
        fresh = False


def _has_loop(pde: PDE, factors: Array) -> bool:
    """Its own serves one real sum of S and D."""
    is_plain = factors[SINGLE].size == 1 and not factors[ADJOINT:].any()
    return pde.compiled and is_plain and not np.iscomplexobj(factors)


def stacked_blocks(
    factors: dict[PDE, Array],
    pole: bool,
    points: tuple[Array, Array],
    normals: tuple[Array, Array],
    weights: Array,
    log_weights: Array | None,
) -> Array:
    """One block for each row of the targets (L, M) and the sources (L, P), of isotropic PDEs, as
    (L, M, rows, P, columns). The normals are as long as the speed."""
    (x, y), (x_normals, y_normals) = points, map(np.sign, normals)
    first = next(iter(factors.values()))
    rows, columns = first.shape[1:]
    out = np.empty((len(x), rows, x.shape[1], columns, y.shape[1]), first.dtype)
    row_scales = np.ones((rows, x.shape[1]))
    lengths = np.repeat((weights * np.abs(normals[1]))[:, None], columns, axis=1)
    for k, block in enumerate(out):
        targets = Side(x[k], x_normals[k], row_scales, row_scales)
        sources = Side(y[k], y_normals[k], lengths[k], lengths[k])
        add_blocks(factors, pole, targets, sources, block, None, log_weights, fresh=True)
    return np.ascontiguousarray(out.transpose(0, 2, 1, 4, 3))


def _plain_block(
    pde: PDE, factors: Array, targets: Side, sources: Side, log_weights: Array | None
) -> Array:
    pairs = Pairs.between(targets.points, targets.normals, sources.points, sources.normals)
    values = combined(pde, factors, pairs)
    if log_weights is not None:
        values = values + log_weights * combined(pde, factors, pairs, logs=True)
    return scaled(values, targets, sources)


def scaled(values: Array, targets: Side, sources: Side) -> Array:
    """From a kernel's values (rows, columns, M, P) to a block (rows, M, columns, P)."""
    return values.swapaxes(1, 2) * targets.row_scales[:, :, None, None] * sources.column_scales


@compiled
def distances(x: Array, y: Array) -> Array:
    out = np.empty((len(x), len(y)))
    for i in range(len(x)):
        for j in range(len(y)):
            dx = x[i].real - y[j].real
            dy = x[i].imag - y[j].imag
            square = dx * dx + dy * dy
            out[i, j] = math.sqrt(square) if square > 0 else 1.0
    return out


@compiled
def _add(
    single: Array,
    slope: Array,
    transposed: bool,
    k_squared: complex,
    factors: Array,
    pole: bool,
    fresh: bool,
    x: Array,
    x_normals: Array,
    row_scales: Array,
    y: Array,
    y_normals: Array,
    column_scales: Array,
    out: Array,
) -> None:
    """One target at a time: first its kernels, and then each block's sum of them."""
    count = len(y)
    slopes = factors[2].any() or factors[3].any()
    plain = fresh and not slopes and factors[0].size == 1 and out.strides[3] == out.itemsize
    singles = np.empty(count, single.dtype)
    regular = np.empty(count, single.dtype)
    doubles = np.empty(count, single.dtype)
    adjoints = np.empty(count, single.dtype)
    hypersingulars = np.empty(count, single.dtype)
    from_y = np.empty(count)
    for i in range(len(x)):
        target = x[i]
        normal = x_normals[i]
        for j in range(count):
            from_y[j] = _dot(y_normals[j], target - y[j])
        if plain:
            a = factors[0, 0, 0] * row_scales[0, i]
            b = factors[1, 0, 0] * row_scales[0, i]
            entries = np.ascontiguousarray(out[0, i, 0])  # the same memory, but known to vectorise
            if transposed:
                _set(a, single[:, i], b, slope[:, i], from_y, column_scales[0], entries)
            else:
                _set(a, single[i], b, slope[i], from_y, column_scales[0], entries)
            continue
        if transposed:
            for j in range(count):
                singles[j] = single[j, i]
                doubles[j] = times(slope[j, i], from_y[j])
        else:
            for j in range(count):
                singles[j] = single[i, j]
                doubles[j] = times(slope[i, j], from_y[j])
        if slopes:
            for j in range(count):
                regular[j] = slope[j, i] if transposed else slope[i, j]
            lacking = 0.0 if pole else 1 / (2 * np.pi)
            for j in range(count):
                inverse = 1 / max(_dot(target - y[j], target - y[j]), 1e-300)
                from_x = _dot(normal, target - y[j])
                bent = from_x * from_y[j] * inverse
                doubles[j] += lacking * inverse * from_y[j]
                adjoints[j] = times(regular[j] + lacking * inverse, -from_x)
                facing = times(regular[j], _dot(normal, y_normals[j]) - 2 * bent)
                hypersingulars[j] = facing + times(k_squared * singles[j], bent)
        for row in range(factors.shape[1]):
            for column in range(factors.shape[2]):
                a = factors[0, row, column] * row_scales[row, i]
                b = factors[1, row, column] * row_scales[row, i]
                c = factors[2, row, column] * row_scales[row, i]
                d = factors[3, row, column] * row_scales[row, i]
                weights = column_scales[column]
                entries = out[row, i, column]
                values = a != 0 or b != 0 or not slopes
                if values:
                    _add_pair(a, singles, b, doubles, weights, fresh, entries)
                if c != 0 or d != 0 or not values:
                    _add_pair(
                        c, adjoints, d, hypersingulars, weights, fresh and not values, entries
                    )


@inlined
def _set(
    a: complex, single: Array, b: complex, slope: Array, from_y: Array, weights: Array, out: Array
) -> None:
    """The commonest row, aS + bD, in one pass."""
    for j in range(len(out)):
        out[j] = times(a * single[j] + b * times(slope[j], from_y[j]), weights[j])


@compiled
def _add_pair(
    a: complex, one: Array, b: complex, other: Array, weights: Array, fresh: bool, out: Array
) -> None:
    if out.strides[0] == out.itemsize:  # saying so lets the loops vectorise
        _add_in_place(a, one, b, other, weights, fresh, np.ascontiguousarray(out))
    else:
        _add_in_place(a, one, b, other, weights, fresh, out)


@inlined
def _add_in_place(
    a: complex, one: Array, b: complex, other: Array, weights: Array, fresh: bool, out: Array
) -> None:
    if fresh:  # reading new memory first would cost a second page fault
        for j in range(len(out)):
            out[j] = times(a * one[j] + b * other[j], weights[j])
    else:
        for j in range(len(out)):
            out[j] += times(a * one[j] + b * other[j], weights[j])


@inlined
def _dot(one: complex, other: complex) -> float:
    return one.real * other.real + one.imag * other.imag
