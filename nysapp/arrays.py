"""The array type shared by every layer, and conversions of points in the plane."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def as_xy(points: Array) -> Array:
    """Complex x + iy, which the numerics use, as the (..., 2) array that users see."""
    return np.stack([points.real, points.imag], axis=-1)


def relative_error(values: Array, truth: Array) -> float:
    """max|values − truth| / max|truth|; the absolute error where the truth is zero."""
    return float(np.abs(values - truth).max() / (np.abs(truth).max() or 1.0))
