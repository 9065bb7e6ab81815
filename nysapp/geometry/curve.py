"""A smooth curve in the plane, as a sum of complex exponentials."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from nysapp.arrays import Array


@dataclass(frozen=True)
class Curve:
    """z(t) = Σ c_m exp(imt) for t in [0, 2π], counter-clockwise. Points are complex, x + iy.

    Whole frequencies m give a closed curve; a fractional one gives an open arc.
    """

    name: str
    frequencies: tuple[float, ...] = field(repr=False)
    coefficients: tuple[complex, ...] = field(repr=False)

    @property
    def closed(self) -> bool:
        return all(float(m).is_integer() for m in self.frequencies)

    @property
    def corners(self) -> tuple[float, ...]:
        """The parameters at which the tangent jumps, rising from 0; none on a smooth curve."""
        return ()

    @property
    def grading(self) -> int:
        """The order with which the parameter crowds into the corners; 0 if it does not."""
        return 0

    def point(self, t: Array) -> Array:
        return self.derivative(t, 0)

    def derivative(self, t: Array, order: int = 1) -> Array:
        return np.einsum("...m,m->...", self._terms(t), (1j * np.array(self.frequencies)) ** order)

    def normal(self, t: Array) -> Array:
        """The outward normal scaled by the speed, n|z'|."""
        return -1j * self.derivative(t)

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        """For x = z(target) and y = z(target + offset): x − y, n(y)|z'|, and their dot product.

        All three keep their relative precision as the offset δ shrinks, because
        x − y = −δ z'(y) + Σ c_m exp(imt) exp(imδ) (exp(−imδ) − 1 + imδ)
        and the first term is tangent. The arguments broadcast against each other.
        """
        terms = self._terms(target)
        m = np.array(self.frequencies)
        angle = np.multiply.outer(offset, m)
        turn = np.exp(1j * angle)
        beyond_tangent = -2 * np.sin(angle / 2) ** 2 + 1j * _angle_minus_sine(angle)
        velocity = np.einsum("...m,...m->...", terms, 1j * m * turn)
        bend = np.einsum("...m,...m->...", terms, turn * beyond_tangent)
        normal = -1j * velocity
        return bend - offset * velocity, normal, (normal.conj() * bend).real

    def outline(self, count: int | None = None) -> Array:
        """Evenly spaced points with both ends included; by default enough to draw the curve."""
        return self.point(np.linspace(0, 2 * np.pi, (count or self._samples) + 1))

    @cached_property
    def perimeter(self) -> float:
        return float(2 * np.pi * self._speeds().mean())

    @cached_property
    def top_speed(self) -> float:
        """The largest |z'|: evenly spaced parameters lie farthest apart there."""
        return float(self._speeds().max())

    @cached_property
    def diameter(self) -> float:
        directions = np.exp(1j * np.linspace(0, np.pi, 90, endpoint=False))
        outline = self.outline()
        shadows = np.multiply.outer(directions, outline).real
        return float(np.abs(outline[shadows.argmax(1)] - outline[shadows.argmin(1)]).max())

    @cached_property
    def centre(self) -> complex:
        """The mean of z(t), which is the centre of a symmetric curve."""
        return complex(self.outline()[:-1].mean())

    @cached_property
    def radius(self) -> float:
        """The largest distance from the centre."""
        return float(np.abs(self.outline() - self.centre).max())

    @property
    def is_circle(self) -> bool:
        return self.frequencies == (1,)

    @property
    def _samples(self) -> int:
        return 120 * max(6, int(max(map(abs, self.frequencies))) // 3)

    def _speeds(self) -> Array:
        return np.abs(self.derivative(np.linspace(0, 2 * np.pi, self._samples, endpoint=False)))

    def _terms(self, t: Array) -> Array:
        return np.exp(1j * np.multiply.outer(t, self.frequencies)) * self.coefficients


def _angle_minus_sine(x: Array) -> Array:
    """x − sin x, by its Taylor series where the difference would cancel."""
    square = x * x
    series = np.ones_like(square)
    for k in range(19, 3, -2):
        series = 1 - series * square / (k * (k - 1))
    return np.where(square < 1, series * x * square / 6, x - np.sin(x))
