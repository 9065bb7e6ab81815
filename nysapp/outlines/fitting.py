"""A curve from a list of points, with an account of how well it fits them."""

import os
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nysapp.arrays import Array
from nysapp.errors import AccuracyWarning, InputError, check_number
from nysapp.geometry.checks import assemble, check_extent, check_polygon, checked
from nysapp.geometry.curve import Curve
from nysapp.outlines import approximation, samples
from nysapp.outlines.reading import read_bytes, read_points
from nysapp.text import brief, place

LARGE_DEVIATION = 0.01  # of the diameter
_WIDTHS = (0.01, 0.7)  # in t, of the blur at the least and the most smoothing
_REMEDY = "list the points in order along one outline that does not cross"


@dataclass(frozen=True, eq=False)
class Fit:
    curve: Curve
    points: Array  # complex, in the order given, without repeats
    deviation: float  # the largest distance from a point to the curve
    corners: tuple[int, ...]  # the indices in `points` of sharp corners, which the curve rounds
    notes: tuple[str, ...]  # all that was done, in sentences for the user
    warnings: tuple[str, ...]  # those of the notes that must not be missed


def from_points(xy: ArrayLike, smoothing: float = 0) -> Curve:
    """The curve through, or near, the points (M, 2). `fit_points` also says how near."""
    return _announced(fit_points(xy, smoothing))


def from_text(data: str | bytes, smoothing: float = 0) -> Curve:
    """The curve through the points in a table of text, or in the bytes of a file."""
    return _announced(fit_points(read_points(data), smoothing))


def from_file(path: str | os.PathLike[str], smoothing: float = 0) -> Curve:
    """The curve through the points in a CSV, TSV or other text file."""
    return _announced(fit_points(read_points(read_bytes(path)), smoothing))


def _announced(fit: Fit) -> Curve:
    for warning in fit.warnings:
        warnings.warn(warning, AccuracyWarning, stacklevel=3)
    return fit.curve


def fit_points(xy: ArrayLike, smoothing: float = 0) -> Fit:
    """Fit a closed curve to points (M, 2) listed in order along it, either way round.

    Smoothing runs from 0, which follows the points to their precision, to 1, which leaves an oval.
    """
    smoothing = check_number("The smoothing", smoothing, 0, 1)
    given = points = samples.as_complex(xy)
    if len(given) >= 3:
        size = check_extent(given)
        points = samples.without_repeats(given, 1e-11 * size + 4 * np.spacing(np.abs(given).max()))
    if len(points) < 3:
        raise InputError(f"A closed curve needs 3 different points, not {len(points)}: add more.")

    centre = complex(points.mean())
    (m, series), corners, method = _series(points, given, centre, size)
    if smoothing:
        width = _WIDTHS[0] * (_WIDTHS[1] / _WIDTHS[0]) ** smoothing
        m, series = approximation.blurred((m, series), width)
    curve = checked(assemble("points", m, size * series + centre * (m == 0)), _REMEDY)
    misses = curve.series.distances(points)
    deviation = float(misses.max())

    notes = [f"{method} The largest deviation is {brief(deviation, 2)}."]
    if repeats := len(given) - len(points):
        notes.append(f"Dropped {repeats:,} repeated point{'s' * (repeats > 1)}.")
    serious = _warnings(curve, points, misses, corners, smoothing)
    points.flags.writeable = False
    return Fit(curve, points, deviation, corners, (*notes, *serious), serious)


def _series(
    points: Array, given: Array, centre: complex, size: float
) -> tuple[approximation.Series, tuple[int, ...], str]:
    """The series of (points − centre)/size, the corners that it rounds, and how it was found."""
    unit = samples.last_place(points, size) / size
    z, count = (points - centre) / size, f"{len(points):,} points"
    even = approximation.from_even_samples(z, unit)
    if len(given) > len(points) + 1:  # rounding makes repeats among dense samples, which count
        whole = given[:-1] if given[-1] == given[0] else given
        rival = approximation.from_even_samples((whole - centre) / size, unit)
        if rival is not None and (even is None or len(rival[0]) < len(even[0])):
            even = rival
    recovered = f"The {count} are even samples of a smooth curve, which was recovered."
    # A handful of points on a circle is just as likely to be a regular polygon.
    if even is not None and len(z) > 8 and approximation.rules_out_corners(even, len(z), unit):
        return even, (), recovered

    noise = samples.noise(z, unit)
    coarse, middles = samples.thinned(z, max(12 * noise, 1e-9))
    if len(coarse) < 12:
        coarse, middles = z, np.arange(len(z))
    found = samples.corners(coarse)
    if len(z) in (7, 8) and even is not None and len(even[0]) == 2:
        found = np.arange(len(z))
    if even is not None and not len(found):
        return even, (), recovered
    check_polygon(size * coarse, centre, _REMEDY)

    fitted = f"A smooth curve was fitted to the {count}."
    tolerance = max(1.3 * noise, unit / 2.5, 1e-13)
    series = approximation.by_least_squares(z, tolerance)
    if series is not None and _explains(series, coarse[found], tolerance):
        return series, (), fitted
    if len(found):
        corners = tuple(middles[found].tolist())
        return approximation.with_corners(coarse, found), corners, fitted
    return approximation.by_spline(coarse, noise), (), fitted


def _explains(series: approximation.Series, corners: Array, tolerance: float) -> bool:
    """Whether what looked like corners are just long steps round the series' smooth tips."""
    if not len(corners):
        return True
    misses = assemble("points", *series).series.distances(corners)
    return misses.max() < 2 * tolerance and approximation.tightest_radius(series) > 8 * tolerance


def _warnings(
    curve: Curve, points: Array, misses: Array, corners: tuple[int, ...], smoothing: float
) -> tuple[str, ...]:
    size, found = curve.diameter, []
    if corners:
        what = (
            "a sharp corner" if len(corners) == 1 else f"{len(corners):,} sharp corners, the first"
        )
        found.append(
            f"Rounded off {what} at {place(points[corners[0]], size)}: the curve passes within "
            f"{brief(misses[list(corners)].max(), 2)}. If the shape is smooth there, "
            "give more points."
        )
    if misses.max() > LARGE_DEVIATION * size:
        remedy = "lower the smoothing" if smoothing else "check the points there"
        found.append(
            f"The curve misses the point {place(points[misses.argmax()], size)} by "
            f"{brief(misses.max(), 2)}, which is {misses.max() / size:.1%} of its size: {remedy}."
        )
    closing = abs(points[-1] - points[0])
    if len(points) > 8 and closing > max(size / 5, 4 * np.abs(np.diff(points)).max()):
        found.append(
            f"The last point is {brief(closing, 2)} from the first, and the curve was closed "
            "across that gap: if part of the outline is missing, add it."
        )
    return tuple(found)
