"""An open arc through a list of points, or a smooth one near them. Its ends are theirs."""

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_number
from nysapp.geometry.arc import open_path, polyline
from nysapp.geometry.curve import Curve
from nysapp.geometry.piecewise import Side
from nysapp.geometry.polygon import MAX_VERTICES
from nysapp.outlines import corners, rounding, samples
from nysapp.outlines.faithful import FINEST
from nysapp.outlines.loops import size_of
from nysapp.outlines.splines import open_sides_through

_REMEDY = "list the points in order along one line that does not cross"
_STEPS = 2048  # along an arc that is being smoothed
_SMOOTHED_TO = 1e-6  # of the size: how closely the spline follows the blurred points


def distinct(points: Array) -> Array:
    """Without those that repeat the one before."""
    if len(points):
        within = 1e-11 * size_of(points) + 4 * np.spacing(np.abs(points).max())
        points = points[np.r_[True, np.abs(np.diff(points)) > within]]
    if len(points) < 2:
        raise InputError(f"An open arc needs 2 different points, not {len(points)}: add more.")
    check_number("The arc's size", size_of(points), 1e-9, 1e9)
    return points


def through_all(points: Array) -> Curve:
    """To the precision of their digits, and with sharp corners."""
    origin, size = complex(points[0]), size_of(points)
    z, unit = (points - origin) / size, max(samples.precision(points, size) / size, FINEST)
    if corners.is_polyline(z, unit):
        return polyline(as_xy(points))
    return _placed(open_sides_through(z, corners.find_on_arc(z, unit), unit), origin, size)


def smoothed(points: Array, smoothing: float) -> Curve:
    """The line through the points, blurred along its length by a Gaussian.

    Less its chord, it is continued as an odd function, so the blur leaves the ends in place.
    """
    origin, size = complex(points[0]), size_of(points)
    z = (points - origin) / size
    along = np.r_[0, np.cumsum(np.abs(np.diff(z)))]
    u = np.linspace(0, 1, _STEPS + 1)
    bow = np.interp(u, along / along[-1], z) - u * z[-1]
    series = np.fft.fft(np.r_[bow, -bow[-2:0:-1]])
    m = np.fft.fftfreq(2 * _STEPS, 1 / _STEPS)  # the arc is 2π long, and its continuation 4π
    bow = np.fft.ifft(series * np.exp(-((rounding.blur_width(smoothing) * m) ** 2) / 2))
    blurred = bow[: _STEPS + 1] + u * z[-1]
    return _placed(open_sides_through(blurred, np.empty(0, int), _SMOOTHED_TO), origin, size)


def _placed(sides: list[Side] | None, origin: complex, size: float) -> Curve:
    if sides is None:
        raise InputError(
            f"An arc through every point would need over {MAX_VERTICES:,} corners: give a "
            "smoothing above 0, or fewer points."
        )
    return open_path("points", [side.scaled(size) for side in sides], origin, _REMEDY)
