"""A close look at a periodic function, for detail that a mesh would step over.

The probes lie 5e-5 apart, and off every grid of nodes. A feature narrower than that can hide.
"""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD
from nysapp.geometry.series import frequencies_of, on_grid

COUNT = 2**17
GOLDEN = 0.6180339887498949  # as far from every fraction as a number can be
_NEGLIGIBLE = 1e-14  # a Fourier coefficient, as a share of the function's largest value


def probes(count: int = COUNT) -> Array:
    """Evenly spaced parameters that no mesh has among its nodes."""
    return PERIOD * (np.arange(count) + GOLDEN) / count


def series_at_probes(frequencies: Array, coefficients: Array) -> Array:
    """Σ c_m exp(imt) at the `probes`."""
    return on_grid(frequencies, coefficients * np.exp(1j * frequencies * probes()[0]), COUNT)


def bandwidth(values: Array) -> int:
    """The highest frequency above rounding in functions (..., count) at `probes(count)`."""
    count = values.shape[-1]
    sizes = np.abs(np.fft.fft(values, norm="forward")).reshape(-1, count).max(axis=0)
    seen = sizes > _NEGLIGIBLE * np.abs(values).max()
    return int(np.abs(frequencies_of(count))[seen].max(initial=0))


@dataclass(frozen=True)
class Miss:
    """The most by which one function differs from another, as a share of its size, and where."""

    size: float
    t: float

    @classmethod
    def between(cls, values: Array, others: Array, t: Array) -> "Miss":
        """The functions are given at t (M,), as (..., M)."""
        gaps = np.abs(values - others).reshape(-1, len(t)).max(axis=0)
        return cls(float(gaps.max() / (np.abs(values).max() or 1)), float(t[gaps.argmax()]))
