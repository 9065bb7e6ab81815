"""J₀, Y₀, J₁ and Y₁ of a positive argument, compiled, to about 1e-15 of |H₀| and |H₁|.

Below 2 they come from the ascending series (DLMF 10.8), up to 512 from a table of short Taylor
series of H₀, whose derivative is −H₁, and beyond from Hankel's expansion (DLMF 10.17).
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import digamma, factorial, hankel1

from nysapp.arrays import Array
from nysapp.compiled import compiled, inlined

SMALL, LARGE = 2.0, 512.0
_PER_UNIT = 8
_DEGREE = 10
_TERMS = 12


def _ascending_series() -> Array:
    """Coefficients in (x/2)² of J₀, J₁/(x/2), and the parts of Y₀ and Y₁/(x/2) with no log."""
    k = np.arange(_TERMS)
    j0 = (-1.0) ** k / factorial(k) ** 2
    j1 = j0 / (k + 1)
    y0 = -2 / np.pi * digamma(k + 1) * j0
    y1 = -(digamma(k + 1) + digamma(k + 2)) / np.pi * j1
    return np.stack([j0, y0, j1, y1], axis=1)


def taylor_table(function: Callable[[int, Array], Array], direction: complex = 1) -> Array:
    """Taylor coefficients in x of function(0, direction·x) about each cell's middle, from Bessel's
    equation, as (cells, degree + 1, real and imaginary)."""
    z = direction * (np.arange(SMALL * _PER_UNIT, LARGE * _PER_UNIT) + 0.5) / _PER_UNIT
    c = [0 * z, function(0, z), -function(1, z)]
    for k in range(_DEGREE - 1):
        c.append(-((k + 1) ** 2 * c[-1] + z * c[-2] + c[-3]) / (z * (k + 1) * (k + 2)))
    table = np.stack(c[1:], axis=1) * direction ** np.arange(_DEGREE + 1)
    return np.stack([table.real, table.imag], axis=2)


_SERIES = _ascending_series()
_TABLE = taylor_table(hankel1)  # under numba's 1 MB limit for a constant in cached code


@inlined
def ascending(square: Any) -> tuple[Any, Any, Any, Any]:
    """The four ascending series, at a real or complex (x/2)²."""
    j0 = y0 = j1 = y1 = 0.0 * square
    for k in range(4 if abs(square.real) + abs(square.imag) < 1e-3 else _TERMS - 1, -1, -1):
        j0 = j0 * square + _SERIES[k, 0]
        y0 = y0 * square + _SERIES[k, 1]
        j1 = j1 * square + _SERIES[k, 2]
        y1 = y1 * square + _SERIES[k, 3]
    return j0, y0, j1, y1


@inlined
def asymptotic(u: Any) -> tuple[Any, Any, Any, Any]:
    """P₀, Q₀, P₁ and Q₁ of Hankel's expansion, at a real or complex 1/x."""
    v = u * u
    p0 = 1 + v * (-9 / 128 + v * 3675 / 32768)
    q0 = u * (-1 / 8 + v * (75 / 1024 - v * 59535 / 262144))
    p1 = 1 + v * (15 / 128 - v * 4725 / 32768)
    q1 = u * (3 / 8 + v * (-105 / 1024 + v * 72765 / 262144))
    return p0, q0, p1, q1


@compiled
def _near_zero(x: float) -> tuple[float, float, float, float]:
    half = 0.5 * x
    j0, y0, j1, y1 = ascending(half * half)
    log = 2 / np.pi * math.log(half)
    return j0, y0 + log * j0, half * j1, half * (y1 + log * j1) - 1 / (np.pi * half)


@compiled
def _far_out(x: float) -> tuple[float, float, float, float]:
    u = 1 / x
    p0, q0, p1, q1 = asymptotic(u)
    # Subtracting π/4 from x would round it, so rotate afterwards.
    scale, cos, sin = math.sqrt(u / np.pi), math.cos(x), math.sin(x)
    c, s = scale * (cos + sin), scale * (sin - cos)
    return p0 * c - q0 * s, p0 * s + q0 * c, p1 * s + q1 * c, q1 * s - p1 * c


@inlined
def from_table(table: Array, x: float) -> tuple[float, float, float, float]:
    """The real and imaginary parts of a `taylor_table`'s function, and of minus its derivative."""
    cell = int(x * _PER_UNIT)
    step = x - (cell + 0.5) / _PER_UNIT
    row = np.uintp(cell - int(SMALL * _PER_UNIT))
    j0, y0 = table[row, _DEGREE, 0], table[row, _DEGREE, 1]
    dj, dy = j0, y0
    for k in range(_DEGREE - 1, 0, -1):
        j0 = j0 * step + table[row, k, 0]
        y0 = y0 * step + table[row, k, 1]
        dj = dj * step + j0
        dy = dy * step + y0
    return j0 * step + table[row, 0, 0], y0 * step + table[row, 0, 1], -dj, -dy


@inlined
def bessel(x: float) -> tuple[float, float, float, float]:
    """J₀(x), Y₀(x), J₁(x), Y₁(x)."""
    if x < SMALL:
        return _near_zero(x)
    if not x < LARGE:  # NaN too, which must not index the table
        return _far_out(x)
    return from_table(_TABLE, x)


@compiled
def _fill(x: Array, out: Array) -> None:
    for i in range(len(x)):
        j0, y0, j1, y1 = bessel(x[i])
        out[0, i], out[1, i] = complex(j0, y0), complex(j1, y1)


def hankel(x: Array) -> tuple[Array, Array]:
    """H₀⁽¹⁾(x) and H₁⁽¹⁾(x) for x > 0, in the shape of x."""
    out = np.empty((2, np.size(x)), dtype=complex)
    _fill(np.array(x, dtype=float).ravel(), out)
    return out[0].reshape(np.shape(x)), out[1].reshape(np.shape(x))
