"""The Mie series' terms. They come from recurrences, as SciPy's Bessel functions of order 100 and
more err by up to 1e-13, which is more than the solves that the series judges."""

import numpy as np
from scipy.special import hankel1, hankel1e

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


def hankels(size: complex) -> tuple[Array, Array]:
    """H_m and H′_m/H_m at `size`, for `mode_count` modes."""
    m = np.arange(mode_count(size))
    upward = [hankel1(0, size), hankel1(1, size)]
    for order in m[1:]:
        upward.append(2 * order * upward[-1] / size - upward[-2])
    h, following = np.array(upward[:-1]), np.array(upward[1:])
    return h, m / size - following / h


def terms(size: complex, p: Array | complex, q: Array | complex) -> Array:
    """(qJ_m − pJ′_m)/(qH_m − pH′_m) at ωa = size, for `mode_count` modes."""
    h, h_slopes = hankels(size)
    j_slopes = bessel_slopes(len(h), size)
    j = 2j / (np.pi * size) / h / (h_slopes - j_slopes)  # by the Wronskian
    return j / h * (q - p * j_slopes) / (q - p * h_slopes)


def through_shell(
    count: int, inner: complex, outer: complex, p: Array | complex, q: Array | complex
) -> tuple[Array, Array]:
    """From u : u′ = p : q where the argument is `inner`, to the same at `outer`, for u = J + tH.
    Only ratios appear, since the functions themselves overflow in a metal."""
    (h, steps), (outer_h, outer_steps) = _hankel_slopes(count, inner), _hankel_slopes(count, outer)
    j, outer_j = bessel_slopes(count, inner), bessel_slopes(count, outer)
    fall = np.exp(1j * (outer - inner)) * np.cumprod(outer_steps / steps)  # of H
    products = outer * (outer_h - outer_j) / (inner * (h - j))  # of JH, inner over outer
    share = -(p * j - q) / (p * h - q) * products * fall**2  # tH/J at the outer one
    return 1 + share, outer_j + share * outer_h


def _hankel_slopes(count: int, z: complex) -> tuple[Array, Array]:
    """H′_m/H_m, and H_m/H_(m−1), which starts from H₀ exp(−iz)."""
    steps = [hankel1e(0, z), hankel1e(1, z) / hankel1e(0, z)]
    for m in range(1, count):
        steps.append(2 * m / z - 1 / steps[-1])
    return np.arange(count) / z - np.array(steps[1:]), np.array(steps[:-1])


def cross_sections(size: float, p: Array | complex, q: Array | complex) -> tuple[float, float]:
    """The scattering and the absorption cross-section of a disc, in radii.

    On the curve the mode m has (u, ∂ₙu/ω) = (p, q) × 2/(π size (qH_m − pH′_m)), up to a phase. So
    the loss Im(p̄q) is a factor of what it absorbs, and a weak one keeps its digits.
    """
    h, h_slopes = hankels(size)
    copies = np.where(np.arange(len(h)) == 0, 1, 2)  # the mode −m gives as much as m
    scattered = 4 / size * np.abs(terms(size, p, q)) ** 2
    amplitudes = 2 / (np.pi * size) / np.abs(h) / np.abs(q - p * h_slopes)
    absorbed = -2 * np.pi * np.imag(np.conj(p) * q) * amplitudes**2
    return float(scattered @ copies), float(absorbed @ copies)
