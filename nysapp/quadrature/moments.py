"""The order of a table of nodes x and weights w, from its moment equations (Alpert, 1999):

    Σ w x^β = −ζ(−β, skip),    Σ w x^β log x = ζ'(−β, skip),    with Hurwitz's ζ.

Odd powers cancel between the two sides. To miss an even power β by a and b leaves an error of
h^(β+1) (a log h + b) times the integrand's coefficient of x^β log x. The order is the first power
whose miss shows in the error, or 1, the trapezoid rule's, if that is β = 0. So the error of a rule
of order p falls at least as fast as N^(−p), up to a logarithm.

For the power |δ|^−α the second equation is Σ w x^(β−α) = −ζ(α − β, skip), and its miss leaves
h^(β+1−α). A pole has the logarithm's equations, and 1/δ² also Σ w/x² = −ζ(2, skip).
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import factorial, zeta

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD
from nysapp.singularities import LOG, Hypersingular, Power, Singularity

# A miss shows, or does not, in ∫ S(s) cos(MODE s) ds at these sizes.
MODE = 8  # oscillatory enough that order 16 is still falling at the sizes where it fits
SIZES = np.round(40 * 2 ** np.arange(0, 12.5, 0.5)).astype(int)
ROUNDING = 30 * np.finfo(float).eps  # of a sum, as a share of the size of its terms
MET = 1e-4  # a residual, which a table of five digits meets

_HIGHEST = 40  # power
_SHOWS = 0.25  # as a share of the whole error
_SIZES_FOR_A_SLOPE = 3
_INTEGRAND_SIZE = 5.2  # ∫ |log(4 sin²(s/2)) cos(MODE s)| ds
_ZETA_SLOPE_AT_MINUS_ONE = -0.16542114370045094


def riemann(power: int) -> tuple[float, float]:
    """Riemann's ζ and ζ' at −β, for β even or 1."""
    if power == 0:
        return -0.5, -math.log(PERIOD) / 2
    if power == 1:
        return -1 / 12, _ZETA_SLOPE_AT_MINUS_ONE
    size = math.factorial(power) * zeta(power + 1) / (2 * PERIOD**power)
    return 0.0, (-1) ** (power // 2) * size


def residual(terms: Array) -> float:
    """Of terms that should sum to zero, as a share of their size."""
    return abs(math.fsum(terms)) / (np.abs(terms).sum() or 1)


@dataclass(frozen=True, eq=False)
class Moments:
    """A table's, for one singularity."""

    nodes: Array
    weights: Array
    skip: int
    singularity: Singularity = LOG

    def residuals(self, power: int) -> tuple[float, float]:
        """How far it is from exact for x^β, and for x^β times the singular function."""
        plain, singular = map(residual, self._equations(power))
        return plain, singular

    @property
    def pole_residual(self) -> float:
        """How far it is from exact for 1/x², if it must be."""
        if not isinstance(self.singularity, Hypersingular):
            return 0.0
        x, weights = self._with_dropped
        return residual(np.append(weights / x**2, np.pi**2 / 6))

    @property
    def order(self) -> int:
        """The first power whose miss is above rounding, and a fair share of the error."""
        if self.pole_residual > ROUNDING:
            return 1
        reach = self.nodes.max(initial=self.skip)
        steps = PERIOD / SIZES[2 * reach <= SIZES]
        powers = np.arange(0, _HIGHEST + 1, 2)
        misses = np.array([self._errors(int(power), steps) for power in powers])
        showing = (misses > self._rounding(steps)) & (misses > _SHOWS * misses.sum(axis=0))
        # A slip in the last digits must last long enough to set a slope.
        needed = np.where(powers < self.intended_order, _SIZES_FOR_A_SLOPE, 1)
        shown = powers[showing.sum(axis=1) >= needed]
        return max(1, int(shown.min(initial=self._most)))

    @property
    def intended_order(self) -> int:
        """The order that a table of five digits or more would have with every digit.

        A good rule nearly meets the equations past its order, so a leap from the level of the
        table's own rounding counts as a miss too.
        """
        most, rounding = self._most, 0.0
        for power in range(0, most, 2):
            miss = max(self.residuals(power))
            if miss > 1e-5 or (power and miss > max(1e-14, 500 * rounding)):
                return max(1, power)
            if power < 4:
                rounding = max(rounding, miss)
        return max(1, most)

    @property
    def other_singularity(self) -> Singularity | None:
        """One whose equations the table meets, if it misses its own singularity's.

        Some α meets the equation of β = 0 whatever the table is, so that of β = 2 must confirm it.
        """
        plain, singular = self.residuals(0)
        if plain > MET or singular < MET / 10 or len(self.nodes) < 3:
            return None
        for other in (LOG, *self._powers_met()):
            judged = replace(self, singularity=other)
            if judged.residuals(0)[1] < singular / 100 and judged._confirms(self):
                return other
        return None

    def _confirms(self, declared: "Moments") -> bool:
        return self.residuals(2)[1] < max(declared.residuals(2)[1] / 100, ROUNDING)

    def _powers_met(self) -> list[Power]:
        """Those whose equation of β = 0 holds, to four decimals. The strongest comes first, as a
        table that meets the odd powers of α also meets the even ones of α − 1."""
        from scipy.optimize import brentq  # slow to import

        x, weights = self._with_dropped

        def miss(alpha: float) -> float:  # without the root that every table has at α = 0
            return (weights @ np.expm1(-alpha * np.log(x)) + zeta(alpha) + 0.5) / alpha

        grid = np.linspace(-0.9995, 0.9995, 40)
        changes = np.flatnonzero(np.diff(np.sign([miss(each) for each in grid])))
        return [Power(round(brentq(miss, grid[k], grid[k + 1]), 4)) for k in changes[::-1]]

    @property
    def _with_dropped(self) -> tuple[Array, Array]:
        nodes = np.concatenate([self.nodes, np.arange(1, self.skip)])
        return nodes, np.concatenate([self.weights, -np.ones(self.skip - 1)])

    def _equations(self, power: int) -> tuple[Array, Array]:
        """The terms of the plain and of the singular equation. Each should sum to zero."""
        x, weights = self._with_dropped
        terms = weights * x**power
        value, slope = riemann(power)
        plain = np.append(terms, value)
        if not isinstance(self.singularity, Power):
            return plain, np.append(terms * np.log(x), -slope)
        alpha = self.singularity.alpha
        return plain, np.append(terms * x**-alpha, zeta(alpha - power))

    def _errors(self, power: int, steps: Array) -> Array:
        """What the miss of this power adds to the integral, for each step h."""
        plain, singular = map(math.fsum, self._equations(power))
        coefficients = steps * (MODE * steps) ** power / factorial(power)
        if isinstance(self.singularity, Power):
            return 2 * coefficients * (abs(plain) + abs(singular) * steps**-self.singularity.alpha)
        return 4 * coefficients * np.abs(plain * np.log(steps) + singular)

    def _rounding(self, steps: Array) -> Array:
        offsets = np.outer(steps, self.nodes)
        if isinstance(self.singularity, Power):
            size = self.singularity.spectrum(1)[0] + PERIOD
            values = offsets**-self.singularity.alpha + 1
        else:
            size = _INTEGRAND_SIZE
            values = 2 * np.abs(np.log(offsets))
        return ROUNDING * (size + 2 * steps * (values @ np.abs(self.weights)))

    @property
    def _most(self) -> int:
        """The highest order that the table has the unknowns for: two to a node, and two to a power.

        Alpert's rules spend half of theirs on the odd powers. Past that they miss by so little
        that the residuals cannot tell: Alpert 16 misses β = 16 by less than rounding.
        """
        count = len(self.nodes)
        first, odd, second = (max(self.residuals(k)) for k in range(3))
        if odd < 1e-5 and odd < 100 * max(first, second, 1e-16):
            return min(count + count % 2, _HIGHEST)
        return min(2 * count, _HIGHEST)


def moment_residuals(nodes: Array, weights: Array, skip: int, power: int) -> tuple[float, float]:
    """`Moments.residuals`, for the logarithm."""
    return Moments(nodes, weights, skip).residuals(power)
