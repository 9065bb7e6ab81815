"""Extended precision, as NumPy arrays of Decimals. Those are compiled, and so about thirty times
as quick as mpmath's numbers. mpmath supplies the zeta function."""

from collections.abc import Iterable
from decimal import Context, Decimal, localcontext
from functools import lru_cache
from typing import Any

import numpy as np

from nysapp.arrays import Array

DIGITS = 30  # that a design is given to
_ZETA_DIGITS = 100


def precision(digits: int) -> Any:
    """A context, whatever the program has made of its own."""
    return localcontext(Context(prec=digits))


def extended(numbers: Iterable[Any]) -> Array:
    return np.array([Decimal(each) for each in np.asarray(numbers).tolist()], dtype=object)


def as_typed(number: float) -> Decimal:
    """0.9 means nine tenths, and not the double that is nearest to it."""
    return Decimal(repr(float(number)))


def log(x: Array) -> Array:
    return np.array([each.ln() for each in x], dtype=object)


def powers(x: Array, count: int) -> Array:
    """x^β for β < count, as (count, len(x))."""
    rows = [np.full(len(x), Decimal(1), dtype=object)]
    while len(rows) < count:
        rows.append(rows[-1] * x)
    return np.array(rows)


@lru_cache(maxsize=1024)
def zeta(s: Decimal, derivative: int = 0) -> Decimal:
    """Riemann's."""
    from mpmath import MPContext  # slow to import

    mp = MPContext()
    mp.dps = _ZETA_DIGITS
    return Decimal(str(mp.zeta(mp.mpf(str(s)), derivative=derivative)))


def solve(matrix: Array, rhs: Array) -> Array:
    """By Gauss's elimination with pivoting. A wide matrix gives the solution of least norm."""
    size, unknowns = matrix.shape
    if unknowns > size:
        return matrix.T @ solve(matrix @ matrix.T, rhs)
    rows = np.column_stack([matrix, rhs])
    for k in range(size):
        pivot = k + int(np.abs(rows[k:, k]).argmax())
        rows[[k, pivot]] = rows[[pivot, k]]
        rows[k, k:] /= rows[k, k]
        rows[k + 1 :, k:] -= np.outer(rows[k + 1 :, k], rows[k, k:])
    solution = rows[:, -1]
    for k in reversed(range(size)):
        solution[:k] -= rows[:k, k] * solution[k]
    return solution


def text(number: Decimal) -> str:
    return f"{number:.{DIGITS - 1}e}" if number else "0.0"
