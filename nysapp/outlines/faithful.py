"""The curve through every point, to the precision of their digits, with its corners sharp."""

from contextlib import suppress

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError
from nysapp.geometry.checks import assemble, checked, crossings
from nysapp.geometry.curve import Curve
from nysapp.geometry.path import joined
from nysapp.geometry.polygon import MAX_VERTICES, polygon
from nysapp.geometry.series import MAX_FREQUENCY, frequencies_of
from nysapp.outlines import approximation, corners, rounding, samples
from nysapp.outlines.approximation import Series
from nysapp.outlines.exact import signed_area
from nysapp.outlines.splines import sides_through, swings_wide

_LOOSEST = 1.5  # last places, for points so dense that only their means are fitted
FINEST = 1e-9  # of the size: digits beyond this are followed only where a short series has them


def through_all(points: Array, given: Array, centre: complex, size: float) -> Curve | None:
    """None if the points cross each other, or are so rough that they pass the limit on corners."""
    z, unit = (points - centre) / size, samples.precision(points, size) / size
    slack = max(unit, FINEST)

    def placed(series: Series | None, within: float = slack) -> Curve | None:
        if series is None or not approximation.steady(series):
            return None
        with suppress(InputError):
            m, terms = series
            curve = checked(assemble("points", m, size * terms + centre * (m == 0)), "")
            return curve if curve.series.distances(points).max() <= within * size else None
        return None

    even = rounding.even_series(points, given, centre, size, unit)
    # A handful of points on a circle is just as likely to be a regular polygon.
    regular = len(z) <= 8 and even is not None and len(even[0]) == 2
    sure = even is not None and len(z) > 8 and approximation.rules_out_corners(even, len(z), unit)
    if sure and (curve := placed(even, 10 * slack if unit < FINEST else slack)):
        return curve
    if regular or corners.is_polygon(z, unit):
        return polygon(as_xy(points)) if len(z) <= MAX_VERTICES and not len(crossings(z)) else None

    z = z if signed_area(z) > 0 else np.roll(z[::-1], 1)
    breaks = corners.find(z, slack)
    clear = ~corners.within_cusps(z, breaks, slack)
    z, breaks = z[clear], np.cumsum(clear)[breaks] - 1
    if len(crossings(z[np.union1d(corners.skeleton(z, slack), breaks)])):
        return None
    # No series meets a corner's points to every digit. If one does, it was a tip in long steps.
    if not len(breaks) or (unit < FINEST and len(breaks) <= 4):
        for series in (even, approximation.by_least_squares(z, max(unit / 2.5, 1e-13))):
            if (curve := placed(series)) and not swings_wide(
                curve.moved(-centre.real, -centre.imag), size * z, size * slack
            ):
                return curve

    if not (fitted := sides_through(z, breaks, slack)):
        return None
    sides, breaks = fitted
    if all(side.straight for side in sides):
        with suppress(InputError):  # a corner may be thinner than a polygon's can be
            return polygon(as_xy(points[_nearest(points, centre + size * z[breaks])]))
    if not len(breaks) and (
        curve := placed(_as_series(joined("points", sides), z, slack), _LOOSEST * slack)
    ):
        return curve
    path = joined("points", [side.scaled(size) for side in sides], centre)
    return None if len(crossings(path.centred.outline()[:-1])) else path


def _nearest(points: Array, others: Array) -> Array:
    return shapely.STRtree(shapely.points(as_xy(points))).nearest(shapely.points(as_xy(others)))


def _as_series(path: Curve, points: Array, tolerance: float) -> Series | None:
    """The shortest Fourier series of a periodic spline that still meets the points."""
    count = 8 * MAX_FREQUENCY
    m, terms = frequencies_of(count), np.fft.fft(path.sampled(count), norm="forward")
    series = None
    for highest in np.geomspace(8, MAX_FREQUENCY, 28):
        kept = np.abs(m) <= highest
        if (dropped := np.linalg.norm(terms[~kept])) < tolerance:
            series = m[kept], terms[kept]
            missed = assemble("points", *series).series.distances(points).max()
            if missed <= tolerance or dropped < tolerance / 100:
                break
    return series
