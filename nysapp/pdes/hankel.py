"""J₀, Y₀, J₁ and Y₁ of a positive argument, compiled, to about 1e-15 of |H₀| and |H₁|.

Below 2 they come from the ascending series (DLMF 10.8), up to 512 from a table of short Taylor
series of H₀, whose derivative is −H₁, and beyond from Hankel's expansion (DLMF 10.17).
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from scipy.special import digamma, factorial, hankel1

from nysapp.arrays import Array
from nysapp.compiled import compiled, inlined

SMALL, LARGE = 2.0, 512.0
_PER_UNIT = 8
_DEGREE = 11  # odd, so that the terms come in pairs
_TERMS = 12


def _ascending_series() -> Array:
    """Coefficients in (x/2)² of J₀, J₁/(x/2), and the parts of Y₀ and Y₁/(x/2) with no log."""
    k = np.arange(_TERMS)
    j0 = (-1.0) ** k / factorial(k) ** 2
    j1 = j0 / (k + 1)
    y0 = -2 / np.pi * digamma(k + 1) * j0
    y1 = -(digamma(k + 1) + digamma(k + 2)) / np.pi * j1
    return np.stack([j0, y0, j1, y1], axis=1)


def taylor_table(
    function: Callable[[int, Array], Array], direction: complex = 1, reach: float = LARGE
) -> Array:
    """Taylor coefficients in x of function(0, direction·x) about each cell's middle, from Bessel's
    equation, up to x = reach, as (cells, degree + 1, real and imaginary)."""
    z = direction * (np.arange(SMALL * _PER_UNIT, reach * _PER_UNIT) + 0.5) / _PER_UNIT
    c = [0 * z, function(0, z), -function(1, z)]
    for k in range(_DEGREE - 1):
        c.append(-((k + 1) ** 2 * c[-1] + z * c[-2] + c[-3]) / (z * (k + 1) * (k + 2)))
    table = np.stack(c[1:], axis=1) * direction ** np.arange(_DEGREE + 1)
    return np.ascontiguousarray(np.stack([table.real, table.imag], axis=2))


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
    row = cell - int(SMALL * _PER_UNIT)
    # The series is even(s²) + s·odd(s²), for the step s.
    j_even, y_even, j_odd, y_odd, dj_even, dy_even, dj_odd, dy_odd = _four_polynomials(
        table, row * 2 * (_DEGREE + 1), step * step
    )
    j1 = -(j_odd + 2 * step * (dj_even + step * dj_odd))
    y1 = -(y_odd + 2 * step * (dy_even + step * dy_odd))
    return j_even + step * j_odd, y_even + step * y_odd, j1, y1


@intrinsic
def _four_polynomials(typing_context, table, start, x):  # type: ignore[no-untyped-def]
    """The values at x, and then the slopes, of four polynomials whose coefficients alternate in
    the table from `start` on. It is Horner's rule on a vector of four, which Numba cannot say."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        four = ir.VectorType(ir.DoubleType(), 4)
        lanes = [ir.IntType(32)(lane) for lane in range(4)]
        data = context.make_array(table)(context, builder, arguments[0]).data
        first = builder.bitcast(builder.gep(data, [arguments[1]]), four.as_pointer())
        everywhere = four(None)
        for lane in lanes:
            everywhere = builder.insert_element(everywhere, arguments[2], lane)

        def horner(total: Any, term: Any) -> Any:
            product = builder.fmul(total, everywhere, flags=["contract"])
            return builder.fadd(product, term, flags=["contract"])

        places = (cgutils.gep(builder, first, k) for k in range((_DEGREE + 1) // 2))
        *lower, highest = (builder.load(place, align=8) for place in places)
        values = slopes = highest
        for k in reversed(range(len(lower))):
            values = horner(values, lower[k])
            if k:
                slopes = horner(slopes, values)
        numbers = [builder.extract_element(v, lane) for v in (values, slopes) for lane in lanes]
        return context.make_tuple(builder, signature.return_type, numbers)

    return types.UniTuple(types.float64, 8)(table, types.int64, types.float64), generate


@compiled
def bessels(x: Array, out: Array, pole: bool) -> None:
    """Fill out (4, ≥ len(x)) with J₀, Y₀, J₁ and Y₁. Without its `pole`, Y₁ lacks −2/πx.

    It is for a short run of arguments. Each kind has a loop of its own, so that it can vectorise.
    """
    count = len(x)
    first = count
    last = -1
    most = 0.0
    for i in range(count):
        if x[i] < SMALL:
            first = min(first, i)
            last = i
            most = max(most, x[i])
    if first <= last:
        terms = 5 if most < 0.06 else 8 if most < 0.6 else _TERMS
        _all_near_zero(x[first : last + 1], out, first, terms, pole)
    for i in range(count):
        if not x[i] < SMALL:
            j0, y0, j1, y1 = from_table(_TABLE, x[i]) if x[i] < LARGE else _far_out(x[i])
            out[0, i] = j0
            out[1, i] = y0
            out[2, i] = j1
            out[3, i] = y1 if pole else y1 + 2 / (np.pi * x[i])


@inlined
def _all_near_zero(x: Array, out: Array, first: int, terms: int, pole: bool) -> None:
    for kind in range(4):
        series = out[kind, first:]
        for i in range(len(x)):
            series[i] = _SERIES[terms - 1, kind]
        for k in range(terms - 2, -1, -1):
            coefficient = _SERIES[k, kind]
            for i in range(len(x)):
                series[i] = series[i] * (0.25 * x[i] * x[i]) + coefficient
    j0, y0, j1, y1 = out[0, first:], out[1, first:], out[2, first:], out[3, first:]
    strength = 1 / np.pi if pole else 0.0
    for i in range(len(x)):
        half = 0.5 * x[i]
        log = 2 / np.pi * _log(half)
        y0[i] += log * j0[i]
        y1[i] = half * (y1[i] + log * j1[i]) - strength / half
        j1[i] *= half


@inlined
def _log(x: float) -> float:
    """Of a positive normal number. Unlike the C library's, this vectorises."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - 0x3FE6A09E667F3BCD) >> 52  # which leaves a mantissa from 1/√2 to √2
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    series = 0.0
    for k in range(21, 0, -2):  # of artanh s
        series = series * (s * s) + 1 / k
    return 2 * s * series + np.int32(exponent) * math.log(2)


def hankel(x: Array) -> tuple[Array, Array]:
    """H₀⁽¹⁾(x) and H₁⁽¹⁾(x) for x > 0, in the shape of x."""
    out = np.empty((4, np.size(x)))
    bessels(np.array(x, dtype=float).ravel(), out, True)
    j0, y0, j1, y1 = out.reshape(4, *np.shape(x))
    return j0 + 1j * y0, j1 + 1j * y1
