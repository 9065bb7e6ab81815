"""One smooth curve near all the points: their corners rounded, and their noise left out."""

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.checks import assemble, check_polygon
from nysapp.outlines import approximation, samples
from nysapp.outlines.approximation import Series

REMEDY = "list the points in order along one outline that does not cross"
_WIDTHS = (0.01, 0.7)  # in t, of the blur at the least and the most smoothing


def even_series(
    points: Array, given: Array, centre: complex, size: float, unit: float
) -> Series | None:
    """Of (points − centre)/size, if they or the `given`, with their repeats, are even samples."""
    even = approximation.from_even_samples((points - centre) / size, unit)
    if len(given) > len(points) + 1:  # rounding makes repeats among dense samples, which count
        whole = given[:-1] if given[-1] == given[0] else given
        rival = approximation.from_even_samples((whole - centre) / size, unit)
        if rival is not None and (even is None or len(rival[0]) < len(even[0])):
            even = rival
    return even


def rounded_series(
    points: Array, given: Array, centre: complex, size: float
) -> tuple[Series, tuple[int, ...]]:
    """The series of (points − centre)/size, and the corners that it rounds."""
    z, unit = (points - centre) / size, samples.last_place(points, size) / size
    even = even_series(points, given, centre, size, unit)
    # A handful of points on a circle is just as likely to be a regular polygon.
    if even is not None and len(z) > 8 and approximation.rules_out_corners(even, len(z), unit):
        return even, ()

    noise = samples.noise(z, unit)
    coarse, middles = samples.thinned(z, max(12 * noise, 1e-9))
    if len(coarse) < 12:
        coarse, middles = z, np.arange(len(z))
    found = samples.corners(coarse)
    if len(z) in (7, 8) and even is not None and len(even[0]) == 2:
        found = np.arange(len(z))
    if even is not None and not len(found):
        return even, ()
    check_polygon(size * coarse, centre, REMEDY)

    tolerance = max(1.3 * noise, unit / 2.5, 1e-13)
    series = approximation.by_least_squares(z, tolerance)
    if series is not None and explains(series, coarse[found], tolerance):
        return series, ()
    if len(found):
        return approximation.with_corners(coarse, found), tuple(middles[found].tolist())
    return approximation.by_spline(coarse, noise), ()


def explains(series: Series, corners: Array, tolerance: float) -> bool:
    """Whether what looked like corners are just long steps round the series' smooth tips."""
    if not len(corners):
        return True
    misses = assemble("points", *series).series.distances(corners)
    return misses.max() < 2 * tolerance and approximation.tightest_radius(series) > 8 * tolerance


def blur_width(smoothing: float) -> float:
    return float(_WIDTHS[0] * (_WIDTHS[1] / _WIDTHS[0]) ** smoothing)


def smoothed(series: Series, smoothing: float) -> Series:
    return approximation.blurred(series, blur_width(smoothing)) if smoothing else series
