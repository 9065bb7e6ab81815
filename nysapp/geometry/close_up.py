"""A corner's two sides, or an end's one, about the corner itself. The whole curve's parameter and
coordinates would round very small pieces of them away."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import Legendre, Polynomial, polynomial

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import gauss, legendre_series

_DEGREE = 16
_ROUNDING = 3e-15  # of a term in the series of z′, as a share of the first
_ALIKE = 1e-14
Terms = tuple[complex, ...]


@dataclass(frozen=True)
class CloseUp(Curve):
    """z = Σ_k terms[k] t^k, with the terms `before` for −1 ≤ t < 0 and those `after` for 0 < t ≤ 1.

    The corner is at the origin, where t = 0, so every scale keeps its digits.
    """

    before: Terms = ()
    after: Terms = ()

    @classmethod
    def of(cls, curve: Curve, corner: float, before: float, after: float) -> "CloseUp":
        """Over these lengths of the parameter. At an end, one of them is 0."""
        start = corner or 2 * np.pi * (before > 0)
        return cls(before=_side(curve, start, -before), after=_side(curve, corner, after))

    @property
    def ways(self) -> tuple[int, ...]:
        """The sign of t on each of its sides."""
        return tuple(way for way, side in ((-1, self.before), (1, self.after)) if side)

    @property
    def closed(self) -> bool:
        return False

    @cached_property
    def diameter(self) -> float:
        return abs((self.after or self.before)[1])

    @property
    def upright(self) -> "CloseUp":
        """Turned so that its last side lies along the x axis."""
        turn = self.diameter / (self.after or self.before)[1]
        before = tuple(turn * each for each in self.before)
        return replace(self, before=before, after=tuple(turn * each for each in self.after))

    @property
    def kind(self) -> tuple[object, ...]:
        """The same for those that are alike, but for a rare rounding the other way."""
        return len(self.before), len(self.after), f"{self.diameter:.9g}"

    def is_like(self, other: "CloseUp") -> bool:
        """Of one of the same `kind`."""
        differences = np.subtract(self.before + self.after, other.before + other.after)
        return bool(np.abs(differences).max() < _ALIKE * self.diameter)

    def derivative(self, t: Array, order: int = 1) -> Array:
        sides = self.before or self.after, self.after or self.before
        before, after = (_derivative(each, t, order) for each in sides)
        return np.where(np.asarray(t) < 0, before, after)

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        """Along one side, by divided differences."""
        source = target + offset
        normal = self.normal(source)
        sides = self.before or self.after, self.after or self.before
        bend = np.where(source < 0, *(_bend(each, target, source) for each in sides)) * offset**2
        same_side = (target < 0) == (source < 0)
        across = self.point(target) - self.point(source)
        chord = np.where(same_side, bend - 1j * offset * normal, across)
        return chord, normal, (normal.conj() * np.where(same_side, bend, across)).real


def _derivative(terms: Terms, t: Array, order: int) -> Array:
    for _ in range(order):
        terms = tuple(k * each for k, each in enumerate(terms))[1:] or (0j,)
    return polynomial.polyval(t, terms)


def _bend(terms: Terms, target: Array, source: Array) -> Array:
    """The divided difference z[target, source, source], by Horner's rule."""
    value = slope = bend = np.zeros(np.shape(source), dtype=complex)
    for term in reversed(terms):
        bend, slope, value = bend * target + slope, slope * source + value, value * source + term
    return bend


def _side(curve: Curve, corner: float, length: float) -> Terms:
    """From z′, which rounding in the parameter hardly changes."""
    if not length:
        return ()
    u = (gauss(_DEGREE)[0] + 1) / 2
    series = legendre_series(length * curve.derivative(corner + length * u))
    count = np.flatnonzero(np.abs(series) > _ROUNDING * abs(series[0]))[-1] + 1
    terms = (series[:count, None] * _integrals()[:count, : count + 1]).sum(axis=0)
    return tuple((terms * np.sign(length) ** np.arange(count + 1)).tolist())


@cache
def _integrals() -> Array:
    """Of each Legendre polynomial on [0, 1], from 0, as powers (degree, degree + 1)."""
    table = np.zeros((_DEGREE, _DEGREE + 1))
    for k in range(_DEGREE):
        table[k, : k + 2] = Legendre.basis(k, domain=[0, 1]).convert(kind=Polynomial).integ().coef
    return table
