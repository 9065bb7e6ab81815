"""Helmholtz's equation, Δu + k²u = 0, for any wavenumber k off the negative real axis:

    G = (i/4) H₀(kr),    g = −G′/r = (ik/4r) H₁(kr).

The factor of log r² in each is itself with iJ/π in place of H (Kress, 1991).
"""

import cmath
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import hankel1, jv

from nysapp.arrays import Array
from nysapp.compiled import compiled, inlined, times
from nysapp.errors import check_complex
from nysapp.pdes import multipole
from nysapp.pdes.base import PDE, FastSum
from nysapp.pdes.hankel import (
    LARGE,
    SMALL,
    ascending,
    asymptotic,
    bessels,
    from_table,
    taylor_table,
)
from nysapp.pdes.wavenumber import wavenumber_parameter

_PER_PI = 1 / np.pi
_RUN = 64  # distances
_REACHES = (16.0, 48.0, 160.0)


@dataclass(frozen=True)
class Helmholtz(PDE):
    """Δu + ω²u = 0. Outside a curve, u is an outgoing wave. With Im ω < 0 that wave grows, as a
    resonance does: the kernels take such a wavenumber, and problems with data refuse it."""

    wavenumber: complex = wavenumber_parameter()

    has_fast_sum = True
    compiled = True
    is_real = False

    def __post_init__(self) -> None:
        wavenumber = check_complex(
            "The wavenumber",
            self.wavenumber,
            lambda z: z.imag != 0 or z.real > 0,
            "a number above 0, or one with an imaginary part",
        )
        object.__setattr__(self, "wavenumber", wavenumber)

    @property
    def k(self) -> complex:  # type: ignore[override]
        return self.wavenumber

    @property
    def radiates(self) -> bool:  # type: ignore[override]
        return self.wavenumber.real > 0 or self.wavenumber.imag < 0

    def green(self, r: Array) -> tuple[Array, Array, Array]:
        value, slope = self.radial(r)
        return value, -slope * r, slope - self.k**2 * value

    def radial(
        self, r: Array, weight: float = 1.0, log_weights: Array | float = 0.0, pole: bool = True
    ) -> tuple[Array, Array]:
        k = self.wavenumber
        r = np.asarray(r, dtype=float)
        out = np.empty((2, r.size), dtype=complex)
        arguments = r.ravel(), float(weight), np.array(log_weights, float).ravel(), pole, out
        if k.imag:
            _fill_damped(k, *_tables(cmath.phase(k), _reach(abs(k) * r.max(initial=0))), *arguments)
        else:
            _fill_undamped(k, *arguments)
        return out[0].reshape(r.shape), out[1].reshape(r.shape)

    def fast_sum(self, points: Array, normals: Array) -> FastSum:
        from pyfmmlib import HelmholtzKernel

        kernel = HelmholtzKernel(complex(self.k) * multipole.size_of(points))
        return multipole.summing(kernel, points, normals)


def _reach(largest: float) -> float:
    """How far a table must go. A contour has a new ray at each node, so a short one saves time."""
    return next((reach for reach in _REACHES if largest < reach - 1), LARGE)


@lru_cache(maxsize=32)
def _tables(angle: float, reach: float) -> tuple[Array, Array]:
    """Of H₀ and J₀, along the ray through k."""
    direction = cmath.exp(1j * angle)
    return taylor_table(hankel1, direction, reach), taylor_table(jv, direction, reach)


# In the loops, `logs` has an entry for each distance, or one for them all.


@compiled
def _fill_undamped(k: float, r: Array, weight: float, logs: Array, pole: bool, out: Array) -> None:
    arguments = np.empty(_RUN)
    functions = np.empty((4, _RUN))
    on_j = np.full(_RUN, -0.25 * _PER_PI * logs[0] if len(logs) else 0.0)
    j0, y0, j1, y1 = functions[0], functions[1], functions[2], functions[3]
    quarter = 0.25 * weight
    for start in range(0, len(r), _RUN):
        distances = r[start : start + _RUN]
        size = len(distances)
        for i in range(size):
            arguments[i] = k * distances[i]
        if len(logs) > 1:
            for i in range(size):
                on_j[i] = -0.25 * _PER_PI * logs[start + i]
        bessels(arguments[:size], functions, pole)
        single = out[0, start:]
        slope = out[1, start:]
        for i in range(size):
            single[i] = complex(on_j[i] * j0[i] - quarter * y0[i], quarter * j0[i])
        for i in range(size):
            scale = k / distances[i]
            slope[i] = times(complex(on_j[i] * j1[i] - quarter * y1[i], quarter * j1[i]), scale)


@compiled
def _fill_damped(
    k: complex,
    hankel_table: Array,
    bessel_table: Array,
    r: Array,
    weight: float,
    logs: Array,
    pole: bool,
    out: Array,
) -> None:
    size = abs(k)
    angle = cmath.phase(k)
    stride = int(len(logs) > 1)
    for i in range(len(r)):
        x = size * r[i]
        inverse = 1 / r[i]
        log_weight = logs[i * stride]
        own_pole = 0.5 * _PER_PI * weight * inverse * inverse
        if x < SMALL:  # the series leave the pole out
            j0, y0, j1, y1 = ascending(times(k * k, 0.25 * r[i] * r[i]))
            log = complex(math.log(0.5 * x), angle)
            on_j = weight * (1j - 2 * _PER_PI * log) - _PER_PI * log_weight
            out[0, i] = 0.25 * (on_j * j0 - weight * y0)
            out[1, i] = 0.125 * k * k * (on_j * j1 - weight * y1) + (own_pole if pole else 0.0)
            continue
        if x < LARGE:
            h0, h1 = _from_tables(hankel_table, bessel_table, x, weight, log_weight)
            slope = times(h1, 0.25 * size * inverse)  # the tables' derivatives hold k/|k|
        else:
            h0, h1 = _far_out(k * r[i], weight, log_weight)
            slope = times(k * h1, 0.25 * inverse)
        out[0, i] = times(h0, 0.25)
        out[1, i] = slope if pole else slope - own_pole


@inlined
def _from_tables(
    hankel_table: Array, bessel_table: Array, x: float, weight: float, log_weight: float
) -> tuple[complex, complex]:
    """weight·iH − log_weight·J/π, of orders 0 and 1."""
    a, b, c, d = from_table(hankel_table, x)
    h0 = times(complex(-b, a), weight)
    h1 = times(complex(-d, c), weight)
    if log_weight:
        a, b, c, d = from_table(bessel_table, x)
        h0 -= times(complex(a, b), _PER_PI * log_weight)
        h1 -= times(complex(c, d), _PER_PI * log_weight)
    return h0, h1


@compiled
def _far_out(z: complex, weight: float, log_weight: float) -> tuple[complex, complex]:
    """The same by Hankel's expansion, in which J is the mean of the two kinds of H."""
    p0, q0, p1, q1 = asymptotic(1 / z)
    scale = 1 / cmath.sqrt(np.pi * z)
    on_j = -0.5 * _PER_PI * log_weight
    first = (1j * weight + on_j) * scale * (1 - 1j) * cmath.exp(1j * z)
    second = on_j * scale * (1 + 1j) * cmath.exp(-1j * z) if log_weight else 0j
    order_0 = first * (p0 + 1j * q0) + second * (p0 - 1j * q0)
    return order_0, first * (q1 - 1j * p1) + second * (q1 + 1j * p1)
