"""The kernels of pairs.py between two sets of nodes, compiled for an isotropic PDE.

A tile of distances goes to the PDE once, and serves both directions.
"""

import math
from typing import NamedTuple

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled, inlined, times
from nysapp.operators.pairs import Pairs, combined, k_squared
from nysapp.pdes.base import PDE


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

    def only(self, nodes: slice | Array) -> "Side":
        row_scales = np.ascontiguousarray(self.row_scales[:, nodes])
        column_scales = np.ascontiguousarray(self.column_scales[:, nodes])
        return Side(self.points[nodes], self.normals[nodes], row_scales, column_scales)


def add_blocks(
    factors: dict[PDE, Array],
    pole: bool,
    one: Side,
    other: Side,
    there: Array,
    back: Array | None,
    log_weights: Array | None = None,
) -> None:
    """Add the block from `other` (P nodes) to `one` (M nodes) to there (rows, M, columns, P), and
    the opposite one to back (rows, P, columns, M). Where two nodes coincide it adds nonsense.

    With log_weights (M, P), each entry also gains that multiple of its factor of log r².
    """
    r = None
    for pde, own in factors.items():
        if not pde.isotropic:
            there += _plain_block(pde, own, one, other, log_weights)
            if back is not None:
                mirrored = None if log_weights is None else log_weights.T
                back += _plain_block(pde, own, other, one, mirrored)
            continue
        if r is None:
            r = distances(one.points, other.points)
        single, slope = pde.radial(r, 1.0, 0.0 if log_weights is None else log_weights, pole)
        dtype = own.dtype
        radial = single.astype(dtype, copy=False), slope.astype(dtype, copy=False)
        constants = dtype.type(k_squared(pde)), own, pole
        _add(*radial, False, *constants, *one[:3], *other[:2], other.column_scales, there)
        if back is not None:
            _add(*radial, True, *constants, *other[:3], *one[:2], one.column_scales, back)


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
    x: Array,
    x_normals: Array,
    row_scales: Array,
    y: Array,
    y_normals: Array,
    column_scales: Array,
    out: Array,
) -> None:
    """One target at a time: first its four kernels, and then each block's sum of them."""
    count = len(y)
    slopes = factors[2].any() or factors[3].any()
    kernels = np.empty((4, count), single.dtype)
    singles = kernels[0]
    regular = np.empty(count, single.dtype)
    for i in range(len(x)):
        for j in range(count):
            singles[j] = single[j, i] if transposed else single[i, j]
            regular[j] = slope[j, i] if transposed else slope[i, j]
        if not slopes:
            for j in range(count):
                kernels[1, j] = times(regular[j], _dot(y_normals[j], x[i] - y[j]))
        else:
            for j in range(count):
                chord = x[i] - y[j]
                inverse = 1 / max(_dot(chord, chord), 1e-300)
                from_x = _dot(x_normals[i], chord)
                from_y = _dot(y_normals[j], chord)
                whole = regular[j] + (0.0 if pole else inverse / (2 * np.pi))
                bent = from_x * from_y * inverse
                facing = _dot(x_normals[i], y_normals[j])
                kernels[1, j] = times(whole, from_y)
                kernels[2, j] = times(whole, -from_x)
                kernels[3, j] = times(regular[j], facing - 2 * bent)
                kernels[3, j] += times(k_squared * singles[j], bent)
        for row in range(factors.shape[1]):
            for column in range(factors.shape[2]):
                scale = row_scales[row, i]
                a = factors[0, row, column] * scale
                b = factors[1, row, column] * scale
                c = factors[2, row, column] * scale
                d = factors[3, row, column] * scale
                weights = column_scales[column]
                entries = out[row, i, column]
                if a != 0 or b != 0:
                    for j in range(count):
                        entries[j] += times(a * singles[j] + b * kernels[1, j], weights[j])
                if c != 0 or d != 0:
                    for j in range(count):
                        entries[j] += times(c * kernels[2, j] + d * kernels[3, j], weights[j])


@inlined
def _dot(one: complex, other: complex) -> float:
    return one.real * other.real + one.imag * other.imag
