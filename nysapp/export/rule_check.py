"""The test in an exported program: ∫ (φ·S + 1) ds with φ = cos ms + sin ms, at N and at 2N."""

import math

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.modified_gauss import PANEL, PanelRule
from nysapp.studies.integral import Integral

SLACK = 0.5  # of the slope, for a logarithm in the error
_MOST_NODES = 2000
_MOST_SHOWN = 16  # a higher order can meet rounding while its error is still steepening
_ROUNDING = 5e-15  # of a plain sum, as a share of the size of its terms


def mode(rule: Scheme) -> int:
    """m. At a lower one, a rule of high order is exact as soon as it fits."""
    return max(24, 4 * rule.multiple)


def exact(rule: Scheme) -> float:
    coefficient = complex(rule.singularity.spectrum(mode(rule) + 1)[-1])
    return coefficient.real + coefficient.imag + PERIOD


def trial(rule: Scheme) -> tuple[int, float]:
    """The largest N from which the rule shows its order before it meets rounding, and the slope to
    expect. An error dips where it changes sign, and that can flatten the slope from the last N."""
    assert rule.order is not None

    def phi(s: Array) -> Array:
        return np.cos(mode(rule) * s) + np.sin(mode(rule) * s)

    singularity = rule.singularity
    integral = Integral.of(lambda s: phi(s) * singularity(s) + 1, singularity, (phi, np.ones_like))
    value = exact(rule)
    step = 2 * rule.multiple
    n = step * math.ceil(rule.min_n / step)
    slopes: dict[int, float] = {}
    while n <= _MOST_NODES:
        coarse, fine = (_terms(integral, rule, size) for size in (n, 2 * n))
        error = abs(fine.sum() - value)
        if error > _ROUNDING * np.abs(fine).sum():
            slopes[n] = math.log2(abs(coarse.sum() - value) / error + 1e-300)
        elif slopes:
            break
        n = step * math.ceil(1.1 * n / step)
    steep = [size for size, slope in slopes.items() if slope >= rule.order - SLACK / 2]
    if steep or not slopes or rule.order <= _MOST_SHOWN:
        return max(steep or slopes or [n]), rule.order
    steepest = max(slopes, key=slopes.__getitem__)
    return steepest, math.floor(slopes[steepest])


def _terms(integral: Integral, rule: Scheme, n: int) -> Array:
    if not (isinstance(rule, PanelRule) and rule.order < PANEL):
        return integral.terms(rule, n)
    # The program gives every other panel the next one's rule, since Gauss's is too coarse there.
    count = n // rule.order
    target = len(rule.own) - 1
    offsets, weights = rule.modified(target, 1)
    further = (offsets + 2 * np.arange(count - 2)[:, None]).ravel(), np.tile(weights, count - 2)
    offsets, weights = np.hstack([rule.modified(target, -1), rule.modified(target, 0), further])
    return np.pi / count * weights * integral.integrand(np.zeros(()), np.pi / count * offsets)
