"""A smooth curve in the plane, as a sum of complex exponentials."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.demand import Demand, survey
from nysapp.geometry.series import TaylorTable, on_grid

_SUMMED_DIRECTLY = 48  # terms; a longer series goes through a table


@dataclass(frozen=True)
class Curve:
    """z(t) = Σ c_m exp(imt) for t in [0, 2π], counter-clockwise. Points are complex, x + iy.

    Whole frequencies m give a closed curve; a fractional one gives an open arc.
    """

    name: str
    frequencies: tuple[float, ...] = field(repr=False)
    coefficients: tuple[complex, ...] = field(repr=False)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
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
        if self._long:
            return _table(self.centred).derivative(t, order) + (0 if order else self.centre)
        return np.einsum("...m,m->...", self._terms(t), (1j * self._series[0]) ** order)

    def normal(self, t: Array) -> Array:
        """The outward normal scaled by the speed, n|z'|."""
        return -1j * self.derivative(t)

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        """For x = z(target) and y = z(target + offset): x − y, n(y)|z'|, and their dot product.

        All three keep their relative precision as the offset δ shrinks, because
        x − y = −δ z'(y) + Σ c_m exp(imt) exp(imδ) (exp(−imδ) − 1 + imδ)
        and the first term is tangent. The arguments broadcast against each other.
        """
        if self._long:
            velocity, bend = _table(self.centred).bend(target, offset)
        else:
            velocity, bend = self._bend(target, offset)
        normal = -1j * velocity
        return bend - offset * velocity, normal, (normal.conj() * bend).real

    def _bend(self, target: Array, offset: Array) -> tuple[Array, Array]:
        terms, m = self._terms(target), self._series[0]
        angle = np.multiply.outer(offset, m)
        turn = np.exp(1j * angle)
        beyond_tangent = -2 * np.sin(angle / 2) ** 2 + 1j * _angle_minus_sine(angle)
        velocity = np.einsum("...m,...m->...", terms, 1j * m * turn)
        return velocity, np.einsum("...m,...m->...", terms, turn * beyond_tangent)

    def sampled(self, count: int, order: int = 0) -> Array:
        """A derivative at t = 2πj/count for j < count."""
        if not (self.closed and self.frequencies):
            return self.derivative(np.linspace(0, 2 * np.pi, count, endpoint=False), order)
        m, coefficients = self._series
        return on_grid(m, coefficients * (1j * m) ** order, count)

    def outline(self, count: int | None = None) -> Array:
        """Evenly spaced points with both ends included; by default enough to draw the curve."""
        if not self.closed:
            return self.point(np.linspace(0, 2 * np.pi, (count or self._samples) + 1))
        points = self.centred.sampled(count or self._samples) + self.centre
        return np.append(points, points[0])

    @property
    def centred(self) -> "Curve":
        """A closed curve moved so that its centre is the origin. Differences of its points lose
        no digits, however far away the curve itself lies."""
        return self._moved if self.closed and 0 in self.frequencies else self

    @cached_property
    def demand(self) -> Demand:
        """How many nodes the shape needs at any wavenumber, and why. Only a closed Fourier
        series has such a forecast."""
        return survey(self) if self.closed and self.frequencies else Demand(0, 0j, None, 1.0)

    @cached_property
    def bandwidth(self) -> int:
        """The highest frequency in the series whose term is above rounding."""
        m, sizes = np.abs(self.centred._series)
        return int(m[sizes > 1e-16 * sizes.max(initial=0)].max(initial=0))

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
        outline = self.centred.outline()
        shadows = np.multiply.outer(directions, outline).real
        return float(np.abs(outline[shadows.argmax(1)] - outline[shadows.argmin(1)]).max())

    @cached_property
    def centre(self) -> complex:
        """The mean of z(t), which is the centre of a symmetric curve."""
        m, coefficients = self._series
        return complex(coefficients[m == 0].sum() if self.closed else self.outline()[:-1].mean())

    @cached_property
    def radius(self) -> float:
        """The largest distance from the centre."""
        return float(np.abs(self.centred.outline() - self.centred.centre).max())

    @property
    def is_circle(self) -> bool:
        return self.centred.frequencies == (1,)

    @cached_property
    def _hash(self) -> int:
        # Without the name: this travels in pickles, and a string's hash differs between processes.
        return hash((self.frequencies, self.coefficients))

    @cached_property
    def _series(self) -> tuple[Array, Array]:
        return np.array(self.frequencies), np.array(self.coefficients, dtype=complex)

    @cached_property
    def _moved(self) -> "Curve":
        m, coefficients = self._series
        return Curve(self.name, tuple(m[m != 0].tolist()), tuple(coefficients[m != 0].tolist()))

    @property
    def _long(self) -> bool:
        return len(self.frequencies) > _SUMMED_DIRECTLY and self.closed

    @cached_property
    def _samples(self) -> int:
        m, coefficients = np.abs(self._series)
        speeds = m * coefficients
        visible = int(m[speeds >= 1e-3 * speeds.max()].max())
        return 120 * max(6, min(visible // 3, 33), visible // 15, int(m.max()) // 40 + 1)

    def _speeds(self) -> Array:
        return np.abs(self.sampled(self._samples, 1))

    def _terms(self, t: Array) -> Array:
        return np.exp(1j * np.multiply.outer(t, self._series[0])) * self._series[1]


@lru_cache(maxsize=4)
def _table(curve: Curve) -> TaylorTable:
    """Kept apart from the curve, so that megabytes do not travel in its pickle."""
    return TaylorTable(*curve._series)


def _angle_minus_sine(x: Array) -> Array:
    """x − sin x, by its Taylor series where the difference would cancel."""
    square = x * x
    series = np.ones_like(square)
    for k in range(19, 3, -2):
        series = 1 - series * square / (k * (k - 1))
    return np.where(square < 1, series * x * square / 6, x - np.sin(x))
