"""The order of a table of nodes x and weights w, from its moment equations (Alpert, 1999):

    Σ w x^β = −ζ(−β, skip),    Σ w x^β log x = ζ'(−β, skip),    with Hurwitz's ζ.

Odd powers cancel between the two sides. To miss an even power β by a and b leaves an error of
h^(β+1) (a log h + b) times the integrand's coefficient of x^β log x. The order is the first power
whose miss shows in the error, or 1, the trapezoid rule's, if that is β = 0. So the error of a rule
of order p falls at least as fast as N^(−p), up to a logarithm.
"""

import math

import numpy as np
from scipy.special import factorial, zeta

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD

# A miss shows, or does not, in ∫ log(4 sin²(s/2)) cos(MODE s) ds = −2π/MODE at these sizes.
MODE = 8  # oscillatory enough that order 16 is still falling at the sizes where it fits
SIZES = np.round(40 * 2 ** np.arange(0, 12.5, 0.5)).astype(int)
ROUNDING = 30 * np.finfo(float).eps  # of a sum, as a share of the size of its terms

_HIGHEST = 40  # power
_SHOWS = 0.25  # as a share of the whole error
_SIZES_FOR_A_SLOPE = 3
_INTEGRAND_SIZE = 5.2  # ∫ |log(4 sin²(s/2)) cos(MODE s)| ds
_ZETA_SLOPE_AT_MINUS_ONE = -0.16542114370045094


def _zeta(power: int) -> tuple[float, float]:
    """Riemann's ζ and ζ' at −β, for β even or 1."""
    if power == 0:
        return -0.5, -math.log(PERIOD) / 2
    if power == 1:
        return -1 / 12, _ZETA_SLOPE_AT_MINUS_ONE
    size = math.factorial(power) * zeta(power + 1) / (2 * PERIOD**power)
    return 0.0, (-1) ** (power // 2) * size


def _equations(nodes: Array, weights: Array, skip: int, power: int) -> tuple[Array, Array]:
    """The terms of the plain and of the logarithmic equation, each of which should sum to zero."""
    x = np.concatenate([nodes, np.arange(1, skip)])
    terms = np.concatenate([weights, -np.ones(skip - 1)]) * x**power
    value, slope = _zeta(power)
    return np.append(terms, value), np.append(terms * np.log(x), -slope)


def moment_residuals(nodes: Array, weights: Array, skip: int, power: int) -> tuple[float, float]:
    """How far a table is from exact for x^β and x^β log x, each as a share of its terms' size."""
    plain, logarithmic = (
        abs(math.fsum(terms)) / (np.abs(terms).sum() or 1)
        for terms in _equations(nodes, weights, skip, power)
    )
    return plain, logarithmic


def order(nodes: Array, weights: Array, skip: int) -> int:
    """The first power whose miss is above rounding, and a fair share of the error."""
    reach = nodes.max(initial=skip)
    steps = PERIOD / SIZES[2 * reach <= SIZES]
    powers = np.arange(0, _HIGHEST + 1, 2)
    misses = np.array([_errors(nodes, weights, skip, int(power), steps) for power in powers])
    correction_size = 4 * steps * (np.abs(np.log(np.outer(steps, nodes))) @ np.abs(weights))
    rounding = ROUNDING * (_INTEGRAND_SIZE + correction_size)
    showing = (misses > rounding) & (misses > _SHOWS * misses.sum(axis=0))
    # A slip in the last digits must last long enough to set a slope.
    needed = np.where(powers < intended_order(nodes, weights, skip), _SIZES_FOR_A_SLOPE, 1)
    shown = powers[showing.sum(axis=1) >= needed]
    return max(1, int(shown.min(initial=_most(nodes, weights, skip))))


def _errors(nodes: Array, weights: Array, skip: int, power: int, steps: Array) -> Array:
    """What the miss of this power adds to the integral, for each step h."""
    plain, logarithmic = map(math.fsum, _equations(nodes, weights, skip, power))
    coefficients = (MODE * steps) ** power / factorial(power)
    return 4 * steps * coefficients * np.abs(plain * np.log(steps) + logarithmic)


def intended_order(nodes: Array, weights: Array, skip: int) -> int:
    """The order that a table of five digits or more would have if it were given to every digit.

    A good rule nearly meets the equations past its order, so a leap from the level of the table's
    own rounding counts as a miss too.
    """
    most, rounding = _most(nodes, weights, skip), 0.0
    for power in range(0, most, 2):
        residual = max(moment_residuals(nodes, weights, skip, power))
        if residual > 1e-5 or (power and residual > max(1e-14, 500 * rounding)):
            return max(1, power)
        if power < 4:
            rounding = max(rounding, residual)
    return max(1, most)


def _most(nodes: Array, weights: Array, skip: int) -> int:
    """The highest order that the table has the unknowns for: two to a node, and two to a power.

    Alpert's rules spend half of theirs on the odd powers. Past that they miss by so little that
    the residuals cannot tell: Alpert 16 misses β = 16 by less than rounding.
    """
    count = len(nodes)
    first, odd, second = (max(moment_residuals(nodes, weights, skip, k)) for k in range(3))
    if odd < 1e-5 and odd < 100 * max(first, second, 1e-16):
        return min(count + count % 2, _HIGHEST)
    return min(2 * count, _HIGHEST)
