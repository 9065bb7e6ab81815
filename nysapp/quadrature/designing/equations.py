"""The moment equations of a correction to the trapezoid rule (Navot, J. Math. Phys. 40, 1961).

The rule with the nodes l ≥ skip errs on x^p by ζ(−p, skip), with Hurwitz's ζ. So a correction with
nodes x and weights w cancels that error if Σ w x^p = −ζ(−p, skip).

The singular terms x^(β+e) enter as x^β·(x^e − 1)/e. Beside x^β that is the same condition, and it
tends to x^β log x as e → 0. So one formula serves the logarithm and every power.
"""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from nysapp.arrays import Array
from nysapp.quadrature.designing.extended import as_typed, extended, log, powers, zeta
from nysapp.singularities import Singularity

_AS_LOG = 1e-32  # an exponent that changes none of a design's digits


def weak_exponent(singularity: Singularity) -> Decimal:
    """e, of the singular terms that can be integrated. Beside a pole those are logarithms."""
    if singularity.is_pole or abs(singularity.exponent) < _AS_LOG:
        return Decimal(0)
    return as_typed(singularity.exponent)


@dataclass(frozen=True)
class Equations:
    """Those of x^β, and then of x^β·(x^e − 1)/e, for each β < count."""

    exponent: Decimal
    count: int

    def singular(self, x: Array) -> Array:
        logs = log(x)
        if not self.exponent:
            return logs
        return (np.exp(self.exponent * logs) - 1) / self.exponent

    def terms(self, x: Array) -> Array:
        """At the nodes, (2·count, nodes)."""
        plain = powers(x, self.count)
        return np.vstack([plain, plain * self.singular(x)])

    def slopes(self, terms: Array) -> Array:
        """x d/dx of the `terms`."""
        plain, singular = np.split(terms, 2)
        degrees = extended(range(self.count))[:, None]
        return np.vstack([degrees * plain, (degrees + self.exponent) * singular + plain])

    def moments(self, skip: int) -> Array:
        """What the terms must sum to."""
        degrees = extended(range(self.count))
        plain = [-zeta(-degree) for degree in degrees]
        if self.exponent:
            shifted = [-zeta(-degree - self.exponent) for degree in degrees]
            singular = [(a - b) / self.exponent for a, b in zip(shifted, plain, strict=True)]
        else:
            singular = [zeta(-degree, derivative=1) for degree in degrees]
        dropped = self.terms(extended(range(1, skip))).sum(axis=1)
        return np.array(plain + singular) + dropped
