"""A corner's two sides on any scale, about the corner itself. The whole curve's parameter and
coordinates would round such small pieces away."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Legendre, Polynomial
from scipy.special import comb

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD, gauss, legendre_series
from nysapp.geometry.path import Path

_DEGREE = 16
_ROUNDING = 3e-15  # of a term in the series of z′, as a share of the first
_ALIKE = 1e-14


@dataclass(frozen=True)
class Stretch(Path):
    """Two sides, which meet at the origin where t = π. Its ends do not meet."""

    @cached_property
    def diameter(self) -> float:
        return float(np.abs(self.point(np.array([0.0, 1.5 * np.pi]))).max())


@dataclass(frozen=True)
class CloseUp:
    """Each side as Σ_k terms[k] u^k, where u goes from 0 at the corner to 1."""

    before: tuple[complex, ...]
    after: tuple[complex, ...]

    @classmethod
    def of(cls, curve: Curve, corner: float, before: float, after: float) -> "CloseUp":
        """Over these lengths of the parameter."""
        return cls(_side(curve, corner, -before), _side(curve, corner, after))

    @property
    def upright(self) -> "CloseUp":
        """Turned so that it leaves the corner along the x axis."""
        turn = abs(self.after[1]) / self.after[1]
        return CloseUp(*(tuple(turn * each for each in side) for side in (self.before, self.after)))

    def is_like(self, other: "CloseUp") -> bool:
        if (len(self.before), len(self.after)) != (len(other.before), len(other.after)):
            return False
        differences = np.subtract(self.before + self.after, other.before + other.after)
        return bool(np.abs(differences).max() < _ALIKE * abs(self.after[1]))

    def at(self, scale: float) -> Stretch:
        """As far as u = scale."""
        before, after = (
            np.multiply(x, scale ** np.arange(len(x))) for x in (self.before, self.after)
        )
        k = np.arange(len(before))
        backward = (-1.0) ** k * (comb(k, k[:, None]) * before).sum(axis=1)  # in v = 1 − u
        terms = tuple(backward.tolist()), tuple(after.tolist())
        return Stretch("corner", 0j, (0.0, np.pi, PERIOD), terms, (0, 1))


def _side(curve: Curve, corner: float, length: float) -> tuple[complex, ...]:
    """From z′, which rounding in the parameter hardly changes."""
    u: Array = (gauss(_DEGREE)[0] + 1) / 2
    series = legendre_series(length * curve.derivative(corner + length * u))
    significant = np.flatnonzero(np.abs(series) > _ROUNDING * abs(series[0]))
    slope = Legendre(series[: significant[-1] + 1], domain=[0, 1]).convert(kind=Polynomial)
    return tuple(slope.integ().coef.tolist())
