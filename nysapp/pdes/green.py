"""The fundamental solution for any wavenumber k with Im k ≥ 0, compiled:

    Φ = (i/4) H₀(kr),    ∇Φ = −G (x − y),    G = (ik/4r) H₁(kr).

G's pole 1/2πr² is the same for every k. Near r = 0 the series leave it out, so that differences
between two wavenumbers do not cancel. For k = 0, Φ = −log(r/reach)/2π.
"""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import hankel1, jv

from nysapp.arrays import Array
from nysapp.compiled import compiled, inlined
from nysapp.pdes.hankel import LARGE, SMALL, ascending, asymptotic, from_table, taylor_table

_PER_PI = 1 / np.pi


class Medium(NamedTuple):
    """What the compiled loops know of a wavenumber."""

    wavenumber: complex
    size: float  # |k|, or 1/reach
    angle: float
    hankel: Array  # tables along the ray through k
    bessel: Array


def medium(wavenumber: complex, reach: float = 1.0) -> Medium:
    angle = cmath.phase(wavenumber)
    return Medium(complex(wavenumber), abs(wavenumber) or 1 / reach, angle, *_tables(angle))


@lru_cache(maxsize=8)
def _tables(angle: float) -> tuple[Array, Array]:
    direction = cmath.exp(1j * angle) if angle else 1
    return taylor_table(hankel1, direction), taylor_table(jv, direction)


@inlined
def times(z: complex, x: float) -> complex:
    """Numba's own product would first make x complex."""
    return complex(z.real * x, z.imag * x)


@inlined
def radial(
    medium: Medium, r: float, weight: float, log_weight: float
) -> tuple[complex, complex, complex]:
    """Φ, G, and G without its pole. Each is weight × itself + log_weight × its factor of log r²,
    which is itself with iJ/π in place of H."""
    k, x, inverse = medium.wavenumber, medium.size * r, 1 / r
    pole = 0.5 * _PER_PI * weight * inverse * inverse
    if k == 0:
        return -0.25 * _PER_PI * (2 * weight * math.log(x) + log_weight) + 0j, pole + 0j, 0j
    if x < SMALL:
        if medium.angle:
            j0, y0, j1, y1 = ascending(times(k * k, 0.25 * r * r))
        else:  # a quarter of the work
            j0, y0, j1, y1 = ascending(0.25 * x * x)
        log = complex(math.log(0.5 * x), medium.angle)
        on_j = weight * (1j - 2 * _PER_PI * log) - _PER_PI * log_weight
        rest = 0.125 * k * k * (on_j * j1 - weight * y1)
        return 0.25 * (on_j * j0 - weight * y0), rest + pole, rest
    if x < LARGE:
        a, b, c, d = from_table(medium.hankel, x)
        h0, h1 = times(complex(-b, a), weight), times(complex(-d, c), weight)
        if log_weight:
            a, b, c, d = from_table(medium.bessel, x)
            h0 -= times(complex(a, b), _PER_PI * log_weight)
            h1 -= times(complex(c, d), _PER_PI * log_weight)
        slope = times(h1, 0.25 * medium.size * inverse)  # the tables' derivatives hold k/|k|
        return times(h0, 0.25), slope, slope - pole
    h0, h1 = _far_out(k * r, weight, log_weight)
    slope = times(k * h1, 0.25 * inverse)
    return times(h0, 0.25), slope, slope - pole


@compiled
def _far_out(z: complex, weight: float, log_weight: float) -> tuple[complex, complex]:
    """weight·iH − log_weight·J/π of orders 0 and 1, where J is the mean of the two kinds of H."""
    p0, q0, p1, q1 = asymptotic(1 / z)
    scale, on_j = 1 / cmath.sqrt(np.pi * z), -0.5 * _PER_PI * log_weight
    first = (1j * weight + on_j) * scale * (1 - 1j) * cmath.exp(1j * z)
    second = on_j * scale * (1 + 1j) * cmath.exp(-1j * z) if log_weight else 0j
    order_0 = first * (p0 + 1j * q0) + second * (p0 - 1j * q0)
    return order_0, first * (q1 - 1j * p1) + second * (q1 + 1j * p1)


def radials(medium: Medium, r: Array, weight: float = 1.0, log_weight: float = 0.0) -> Array:
    """`radial` at an array of distances, (3, ...)."""
    out = np.empty((3, np.size(r)), dtype=complex)
    _fill(medium, np.array(r, dtype=float).ravel(), weight, log_weight, out)
    return out.reshape(3, *np.shape(r))


@compiled
def _fill(medium: Medium, r: Array, weight: float, log_weight: float, out: Array) -> None:
    for i in range(len(r)):
        out[0, i], out[1, i], out[2, i] = radial(medium, r[i], weight, log_weight)
