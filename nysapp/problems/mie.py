"""The Mie series' terms. They come from recurrences, as SciPy's Bessel functions of order 100 and
more err by up to 1e-13, which is more than the solves that the series judges."""

import numpy as np
from scipy.special import hankel1

from nysapp.arrays import Array


def mode_count(size: complex) -> int:
    return int(abs(size) + 9 * abs(size) ** (1 / 3)) + 10


def bessel_slopes(count: int, z: complex) -> Array:
    """J′_m(z)/J_m(z) for m < count, downward. J itself can underflow."""
    slopes, slope = np.empty(count, dtype=complex), 0j
    for m in range(max(count, mode_count(z)) + 30, 0, -1):
        slope = (m - 1) / z - 1 / (slope + m / z or 1e-200)
        if m <= count:
            slopes[m - 1] = slope
    return slopes


def terms(size: complex, p: Array | complex, q: Array | complex) -> Array:
    """(qJ_m − pJ′_m)/(qH_m − pH′_m) at ωa = size, for `mode_count` modes."""
    m = np.arange(mode_count(size))
    upward = [hankel1(0, size), hankel1(1, size)]
    for order in m[1:]:
        upward.append(2 * order * upward[-1] / size - upward[-2])
    h, following = np.array(upward[:-1]), np.array(upward[1:])
    h_slopes, j_slopes = m / size - following / h, bessel_slopes(len(m), size)
    j = 2j / (np.pi * size) / h / (h_slopes - j_slopes)  # by the Wronskian
    return j / h * (q - p * j_slopes) / (q - p * h_slopes)
