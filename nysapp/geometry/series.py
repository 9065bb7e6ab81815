"""Fourier series in t. A long one costs no more at each point than a short one."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.fft import next_fast_len
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.compiled import compiled

MAX_FREQUENCY = 4096
_SUMMED_DIRECTLY = 48  # terms; a longer series goes through a table
_LOW = 8  # a frequency
_MANY_POINTS = 5000  # which are worth a compiled loop

# With 8 grid points to the shortest wave, 15 terms give 16 digits within half a step of a grid
# point, and 24 terms do within two and a half steps.
_OVERSAMPLING, _NEAR_TERMS, _TERMS, _REACH = 8, 15, 24, 4


def frequencies_of(count: int) -> Array:
    """The whole frequency of each entry of an FFT of this length."""
    return (np.arange(count) + count // 2) % count - count // 2


def on_grid(frequencies: Array, coefficients: Array, count: int) -> Array:
    """Σ c_m exp(imt) at t = 2πj/count, by one FFT."""
    folded = np.zeros(count, dtype=complex)
    np.add.at(folded, frequencies.astype(int) % count, coefficients)
    return np.fft.ifft(folded, norm="forward")


@dataclass(frozen=True)
class FourierSeries:
    """z(t) = Σ c_m exp(imt). It is periodic if every frequency m is whole."""

    frequencies: tuple[float, ...]
    coefficients: tuple[complex, ...]

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def periodic(self) -> bool:
        return all(float(m).is_integer() for m in self.frequencies)

    @cached_property
    def terms(self) -> tuple[Array, Array]:
        """The frequencies and coefficients as arrays."""
        return np.array(self.frequencies), np.array(self.coefficients, dtype=complex)

    @cached_property
    def mean(self) -> complex:
        m, coefficients = self.terms
        return complex(coefficients[m == 0].sum())

    @property
    def centred(self) -> "FourierSeries":
        """Without the constant term."""
        return self._varying if 0 in self.frequencies else self

    @cached_property
    def samples(self) -> int:
        """How many evenly spaced points it takes to draw."""
        m, coefficients = np.abs(self.terms)
        speeds = m * coefficients
        visible = int(m[speeds >= 1e-3 * speeds.max()].max())
        return 120 * max(6, min(visible // 3, 33), visible // 15, int(m.max()) // 40 + 1)

    def derivative(self, t: Array, order: int = 1) -> Array:
        if self._long:
            return _table(self.centred).derivative(t, order) + (0 if order else self.mean)
        if np.size(t) > _MANY_POINTS and self.periodic:
            m, coefficients = self.terms
            arguments = m.astype(float), coefficients * (1j * m) ** order, np.ravel(t).astype(float)
            return _summed(*arguments).reshape(np.shape(t))
        return np.einsum("...m,m->...", self._terms_at(t), (1j * self.terms[0]) ** order)

    def point(self, t: Array) -> Array:
        return self.derivative(t, 0)

    def sampled(self, count: int, order: int = 0) -> Array:
        """A derivative of a periodic series at t = 2πj/count for j < count."""
        m, coefficients = self.terms
        return on_grid(m, coefficients * (1j * m) ** order, count)

    def bend(self, target: Array, offset: Array) -> tuple[Array, Array]:
        """z'(s) and z(t) − z(s) + δ z'(s) for s = t + δ, broadcast. The latter is
        Σ c_m exp(ims) (exp(−imδ) − 1 + imδ), which keeps its relative precision as δ shrinks."""
        if self._long:
            return _table(self.centred).bend(target, offset)
        terms, m = self._terms_at(target), self.terms[0]
        angle = np.multiply.outer(offset, m)
        turn = np.exp(1j * angle)
        beyond_tangent = -2 * np.sin(angle / 2) ** 2 + 1j * _angle_minus_sine(angle)
        velocity = np.einsum("...m,...m->...", terms, 1j * m * turn)
        return velocity, np.einsum("...m,...m->...", terms, turn * beyond_tangent)

    def foot(self, points: Array, t: Array, reach: float, steps: int = 4) -> Array:
        """The parameters nearest to the points, by Newton steps from t that are at most `reach`."""
        for _ in range(steps):
            miss, velocity = points - self.point(t), self.derivative(t)
            square = np.abs(velocity) ** 2
            slope = np.maximum(square - (miss.conj() * self.derivative(t, 2)).real, square / 2)
            t = t + np.clip((miss.conj() * velocity).real / (slope + 1e-300), -reach, reach)
        return t

    def distances(self, points: Array) -> Array:
        """From each complex point to the closed curve that a periodic series traces."""
        points, series, step = points - self.mean, self.centred, 2 * np.pi / self.samples
        rough, nearest = KDTree(as_xy(series.sampled(self.samples))).query(as_xy(points))
        feet = series.point(series.foot(points, step * nearest, step))
        return np.minimum(rough, np.abs(feet - points))

    @cached_property
    def _hash(self) -> int:
        return hash((self.frequencies, self.coefficients))

    @cached_property
    def _varying(self) -> "FourierSeries":
        m, coefficients = self.terms
        return FourierSeries(tuple(m[m != 0].tolist()), tuple(coefficients[m != 0].tolist()))

    @property
    def _long(self) -> bool:
        return len(self.frequencies) > _SUMMED_DIRECTLY and self.periodic

    def _terms_at(self, t: Array) -> Array:
        return np.exp(1j * np.multiply.outer(t, self.terms[0])) * self.terms[1]


@compiled
def _summed(frequencies: Array, coefficients: Array, t: Array) -> Array:
    """For whole frequencies. Low ones come from one sine and cosine, by multiplying."""
    out = np.zeros(len(t), np.complex128)
    powers = np.ones(_LOW + 1, np.complex128)
    highest = int(min(np.abs(frequencies).max(), _LOW))
    for i in range(len(t)):
        powers[1] = complex(math.cos(t[i]), math.sin(t[i]))
        for k in range(2, highest + 1):
            powers[k] = powers[k // 2] * powers[k - k // 2]
        for k, m in enumerate(frequencies):
            if abs(m) > _LOW:
                wave = complex(math.cos(m * t[i]), math.sin(m * t[i]))
            else:
                wave = powers[int(m)] if m >= 0 else powers[int(-m)].conjugate()
            out[i] += coefficients[k] * wave
    return out


def _angle_minus_sine(x: Array) -> Array:
    """x − sin x, by its Taylor series where the difference would cancel."""
    square = x * x
    series = np.ones_like(square)
    for k in range(19, 3, -2):
        series = 1 - series * square / (k * (k - 1))
    return np.where(square < 1, series * x * square / 6, x - np.sin(x))


@lru_cache(maxsize=4)
def _table(series: FourierSeries) -> "TaylorTable":
    """Kept apart from the series, so that megabytes do not travel in its pickle."""
    return TaylorTable(*series.terms)


class TaylorTable:
    """The Taylor polynomial of Σ c_m exp(imt) about each point of a fine grid
    (Anderson and Dahleh, SIAM J. Sci. Comput. 17, 1996)."""

    def __init__(self, frequencies: Array, coefficients: Array) -> None:
        self.count = next_fast_len(_OVERSAMPLING * int(np.abs(frequencies).max()))
        self.step = 2 * np.pi / self.count
        self.rows = np.empty((_TERMS, self.count), dtype=complex)
        for power, row in enumerate(self.rows):
            row[:] = on_grid(frequencies, coefficients, self.count)
            coefficients = coefficients * (1j * self.step * frequencies) / (power + 1)

    def derivative(self, t: Array, order: int) -> Array:
        index, u = self._locate(t)
        total = np.zeros(np.shape(t), dtype=complex)
        for power in reversed(range(order, min(order + _NEAR_TERMS, _TERMS))):
            total *= u
            total += self.rows[power][index] * math.perm(power, order)
        return total / self.step**order

    def bend(self, target: Array, offset: Array) -> tuple[Array, Array]:
        """z'(s) and z(t) − z(s) + δ z'(s) for s = t + δ, broadcast.

        For small δ the latter is δ² z[s, s, t], a divided difference of one Taylor polynomial,
        which Horner's rule gives without cancellation.
        """
        start = self.derivative(target, 0)
        target, offset = np.broadcast_arrays(target, offset)
        velocity = self.derivative(target + offset, 1)
        bend = np.asarray(start - self.derivative(target + offset, 0) + offset * velocity)
        near = np.abs(offset) < _REACH * self.step
        half = offset[near] / (2 * self.step)
        index, middle = self._locate(target[near] + offset[near] / 2)
        at_source, at_target = middle + half, middle - half
        value = slope = second = np.zeros(len(index), dtype=complex)
        for row in self.rows[::-1]:
            second = second * at_target + slope
            slope = slope * at_source + value
            value = value * at_source + row[index]
        bend[near] = 4 * half**2 * second
        return velocity, bend

    def _locate(self, t: Array) -> tuple[Array, Array]:
        """The nearest grid point, and the distance from it in steps."""
        position = np.asarray(t) / self.step
        nearest = np.rint(position)
        return nearest.astype(int) % self.count, position - nearest
