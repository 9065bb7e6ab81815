"""Long Fourier series, evaluated at a cost per point that does not grow with their length."""

import math

import numpy as np
from scipy.fft import next_fast_len

from nysapp.arrays import Array

MAX_FREQUENCY = 4096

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
