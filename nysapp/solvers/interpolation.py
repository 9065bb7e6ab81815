"""The interpolative decomposition: a few columns of a real matrix that stand in for the rest."""

import math
from functools import cache

import numpy as np
from scipy.linalg import lapack

from nysapp.arrays import Array
from nysapp.compiled import compiled, inlined

_MOST_SKETCHED = 190, 4000  # columns and rows
_SPARE = 8  # rows of a sketch beyond the rank, which make it reliable
_COPIES = 6  # of each row, in a sparse sketch


def interpolation(rows: Array, tolerance: float) -> tuple[Array, Array, Array]:
    """Rising columns s, the rest r, and T with rows[:, r] ≈ rows[:, s] T, by pivoted QR.

    That is slow, so the many rows are first cut down to about as many as there are columns: by
    random combinations (Liberty et al., PNAS 104, 2007) or, in a large box, by sparse ones and then
    a plain QR.
    """
    count, width = rows.shape
    if width <= _MOST_SKETCHED[0] and count <= _MOST_SKETCHED[1]:
        return _by_sketch(rows, tolerance, _gaussian())
    if count > 2 * (height := 2 * width + 100):
        rows = _sparse_sketch(rows, height, np.random.default_rng(0).random((count, _COPIES)))
    r, order, *_ = lapack.dgeqp3(np.linalg.qr(rows, mode="r"))
    rank = max(1, int((np.abs(r.diagonal()) > tolerance).sum()))
    t = lapack.dtrtrs(r[:rank, :rank], r[:rank, rank:])[0] if rank < width else r[:rank, :0]
    order = order.astype(np.int64) - 1
    rising = np.argsort(order[:rank])
    return order[rising], order[rank:], np.ascontiguousarray(t[rising])


@cache
def _gaussian() -> Array:
    return np.random.default_rng(0).standard_normal((_MOST_SKETCHED[0] + 10) * _MOST_SKETCHED[1])


@compiled
def _sparse_sketch(rows: Array, height: int, chances: Array) -> Array:
    """Each row goes, with a random sign, to a random place in each of a few bands. That keeps the
    sizes of all combinations of the columns, to a small factor."""
    count, copies = chances.shape
    band = height // copies
    sketch = np.zeros((band * copies, rows.shape[1]))
    for i in range(count):
        for k in range(copies):
            place, is_odd = divmod(int(2 * band * chances[i, k]), 2)
            _subtract(sketch[k * band + place], (1 - 2 * is_odd) / math.sqrt(copies), rows[i])
    return sketch


@compiled
def _by_sketch(rows: Array, tolerance: float, gaussian: Array) -> tuple[Array, Array, Array]:
    count, width = rows.shape
    for few in (width // 2 + 18, width + 10):  # the first is usually enough
        r = gaussian[: few * count].reshape(few, count) @ rows
        order, rank = _pivoted_qr(r, tolerance * math.sqrt(few / 4))
        if rank <= few - _SPARE:
            break
    rest = width - rank
    t = np.empty((rank, rest))
    for i in range(rank - 1, -1, -1):  # back substitution, in the place of R's last columns
        row = r[i, rank:]
        for k in range(i + 1, rank):
            _subtract(row, r[i, k], r[k, rank:])
        inverse = 1 / r[i, i] if r[i, i] else 0.0
        for j in range(rest):
            row[j] *= inverse
    skeleton = np.empty(rank, np.int64)
    for i in range(rank):
        place = 0
        for k in range(rank):
            place += order[k] < order[i]
        skeleton[place] = order[i]
        for j in range(rest):
            t[place, j] = r[i, rank + j]
    return skeleton, order[rank:], t


@compiled
def _pivoted_qr(a: Array, tolerance: float) -> tuple[Array, int]:
    """Householder's, in place. Unlike LAPACK's it stops at the rank, and lets other threads run."""
    height, width = a.shape
    order = np.arange(width)
    squares = np.zeros(width)
    products = np.empty(width)
    for i in range(height):
        _add_squares(squares, a[i])
    for k in range(min(height, width)):
        pivot = k
        for j in range(k, width):
            if squares[j] > squares[pivot]:
                pivot = j
        size = math.sqrt(squares[pivot])
        if not size > tolerance and (k or not size):
            return order, max(k, 1)
        order[k], order[pivot] = order[pivot], order[k]
        for i in range(height):
            a[i, k], a[i, pivot] = a[i, pivot], a[i, k]

        diagonal = -math.copysign(size, a[k, k])
        a[k, k] -= diagonal  # column k is now the reflection's vector
        scale = -1 / (diagonal * a[k, k])
        later = products[k + 1 :]
        later[:] = 0
        for i in range(k, height):
            _subtract(later, -scale * a[i, k], a[i, k + 1 :])
        squares[:] = 0
        for i in range(k, height):
            _subtract(a[i, k + 1 :], a[i, k], later)
            if i > k:
                _add_squares(squares[k + 1 :], a[i, k + 1 :])
        a[k, k] = diagonal
    return order, min(height, width)


@inlined
def _subtract(row: Array, factor: float, other: Array) -> None:
    for j in range(len(row)):
        row[j] -= factor * other[j]


@inlined
def _add_squares(total: Array, row: Array) -> None:
    for j in range(len(total)):
        total[j] += row[j] * row[j]
