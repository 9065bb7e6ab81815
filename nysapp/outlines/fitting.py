"""A curve from an outline or a list of points, with an account of all that was done to it."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.errors import AccuracyWarning, InputError, check_number
from nysapp.geometry.arc import count_corners, vertices_of
from nysapp.geometry.checks import assemble, check_extent, checked
from nysapp.geometry.curve import Curve
from nysapp.geometry.origin import holding
from nysapp.geometry.polygon import MAX_VERTICES
from nysapp.outlines import exact, open_fitting, ordering, rounding, samples
from nysapp.outlines.cutouts import Cutouts
from nysapp.outlines.faithful import through_all
from nysapp.outlines.loops import OPEN_STROKES, size_of
from nysapp.outlines.segments import Outline
from nysapp.text import brief, counted, place

LARGE_DEVIATION = 0.01  # of the diameter
_SAMPLES = 4000  # of an exact outline that is to be smoothed
_IF_OPEN = f"If it is an open arc, pass closed=False with points, or for a file {OPEN_STROKES}."


@dataclass(frozen=True, eq=False)
class Fit:
    curve: Curve
    points: Array  # complex, in order along the curve, without repeats
    deviation: float  # the largest distance from a point to the curve
    corners: tuple[int, ...]  # the indices in `points` of sharp corners, which smoothing rounds
    notes: tuple[str, ...]  # all that was done, in sentences for the user
    warnings: tuple[str, ...]  # those of the notes that must not be missed

    def warning_of(self, warnings: Iterable[str]) -> "Fit":
        warnings = tuple(warnings)
        return replace(self, notes=self.notes + warnings, warnings=self.warnings + warnings)


def from_points(xy: ArrayLike, smoothing: float = 0, *, closed: bool = True) -> Curve:
    """The curve through, or near, the points (M, 2). `fit_points` also says how near."""
    fit = fit_points(xy, smoothing, closed=closed)
    announce(fit.warnings)
    return fit.curve


def rounded(shape: Curve | ArrayLike, smoothing: float = 0, *, closed: bool = True) -> Curve:
    """One smooth curve near a curve or points (M, 2), with corners rounded as little as can be.
    An open arc stays open, and points that are not `closed` give one."""
    if not isinstance(shape, Curve):
        fit = fit_outline(
            Outline(samples.as_complex(shape), closed=closed), smoothing, rounded=True
        )
    elif shape.has_ends:
        smoothing = check_number("The smoothing", smoothing, 0, 1)
        fit = _rounded_arc(_fit_of_exact(shape), smoothing)
    else:
        fit = fit_outline(Outline(shape.outline(_SAMPLES)[:-1]), smoothing, rounded=True)
    announce(fit.warnings)
    return fit.curve


def announce(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, AccuracyWarning, stacklevel=3)


def fit_points(xy: ArrayLike, smoothing: float = 0, *, closed: bool = True) -> Fit:
    """Fit a curve to points (M, 2) listed in order along it, either way round. If it is not
    `closed`, it is an open arc from the first point to the last.

    At smoothing 0 it passes through every point, and keeps corners sharp. Any more rounds them,
    and leaves out noise; 1 leaves an oval.
    """
    return fit_outline(Outline(samples.as_complex(xy), closed=closed), smoothing)


def fit_outline(outline: Outline, smoothing: float = 0, rounded: bool = False) -> Fit:
    """`rounded` asks for one smooth curve even at smoothing 0."""
    smoothing = check_number("The smoothing", smoothing, 0, 1)
    if outline.inner:
        fit = partial(fit_outline, smoothing=smoothing, rounded=rounded)
        outer = fit(replace(outline, inner=()))
        return replace(outer, curve=holding(outer.curve, Cutouts(outer.curve, outline.inner, fit)))
    if not outline.closed:
        return _fit_arc(outline, smoothing, rounded or smoothing > 0)
    if not outline.sides:
        try:
            return _fit(outline.points, smoothing, rounded or smoothing > 0)
        except InputError as error:
            if _is_straight(outline.points) or _closing_gap(outline.points):
                error.args = (f"{error} {_IF_OPEN}",)
            raise
    if rounded or smoothing:
        many = len(outline.sides) > MAX_VERTICES
        dense = outline.polygon if many else exact.curve_of(outline)[0].outline(_SAMPLES)[:-1]
        return _fit(dense, smoothing, rounded=True)
    return _fit_of_exact(*exact.curve_of(outline))


def _fit_of_exact(curve: Curve, dropped: int = 0) -> Fit:
    points = vertices_of(curve, all_joints=True)
    note = f"The outline is exact, with {counted(count_corners(curve), 'corner')}."
    fit = Fit(curve, points, 0.0, _indices(points, curve), (note,), ())
    return fit.warning_of(
        [f"Dropped {counted(dropped, 'side')} under a millionth of the size."] * bool(dropped)
    )


def _fit(given: Array, smoothing: float, rounded: bool) -> Fit:
    points, serious = given, []
    if len(given) >= 3:
        size = check_extent(given)
        points = samples.without_repeats(given, 1e-11 * size + 4 * np.spacing(np.abs(given).max()))
    if len(points) < 3:
        raise InputError(f"A closed curve needs 3 different points, not {len(points)}: add more.")
    centre, repeats = complex(points.mean()), len(given) - len(points)
    if (order := ordering.untangled((points - centre) / size)) is not None:
        given = points = points[order]
        serious.append("The points were out of order, and were put in order along the curve.")

    if curve := None if rounded else through_all(points, given, centre, size):
        corners, misses = _indices(points, curve), distances(curve, points)
        kept = counted(len(corners), "corner")
        method = f"The curve passes through the {len(points):,} points, with {kept}."
    else:
        series, corners = rounding.rounded_series(points, given, centre, size)
        m, terms = rounding.smoothed(series, smoothing)
        curve = checked(assemble("points", m, size * terms + centre * (m == 0)), rounding.REMEDY)
        method, misses = (
            f"A smooth curve was fitted to the {len(points):,} points.",
            distances(curve, points),
        )
        serious += _rounded_off(curve, points, misses, corners)
        if not rounded:
            serious.append(
                f"No simple curve with at most {MAX_VERTICES:,} corners passes through every "
                "point, "
                f"so they were taken to be noisy: this one passes within {brief(misses.max(), 2)}."
            )
    notes = [f"{method} The largest deviation is {brief(misses.max(), 2)}."]
    notes += [f"Dropped {counted(repeats, 'repeated point')}."] * bool(repeats)
    points.flags.writeable = False
    fit = Fit(curve, points, float(misses.max()), corners, tuple(notes), ())
    return fit.warning_of(serious + _doubts(curve, points, misses, smoothing))


def _fit_arc(outline: Outline, smoothing: float, rounded: bool) -> Fit:
    try:
        if outline.sides:
            fit = _fit_of_exact(*exact.curve_of(outline))
        else:
            points = open_fitting.distinct(outline.points)
            fit = _arc_near(open_fitting.through_all(points), points)
    except InputError:
        if not rounded or 0 < len(outline.sides) <= MAX_VERTICES:
            raise
        points = open_fitting.distinct(outline.polygon)  # noise may cross itself, or be too rough
        return _arc_near(open_fitting.smoothed(points, smoothing), points, smoothing)
    return _rounded_arc(fit, smoothing) if rounded else fit


def _rounded_arc(sharp: Fit, smoothing: float) -> Fit:
    if len(sharp.curve.joints) == 1 and not smoothing:
        return sharp
    curve = open_fitting.smoothed(sharp.curve.outline(_SAMPLES), smoothing)
    fit = replace(_arc_near(curve, sharp.points, smoothing), corners=sharp.corners)
    misses = distances(curve, fit.points)
    return fit.warning_of(_rounded_off(curve, fit.points, misses, fit.corners))


def _arc_near(curve: Curve, points: Array, smoothing: float = 0) -> Fit:
    misses = distances(curve, points)
    note = (
        f"An open arc was fitted to the {len(points):,} points, with "
        f"{counted(count_corners(curve), 'corner')}. The largest deviation is "
        f"{brief(misses.max(), 2)}."
    )
    points.flags.writeable = False
    fit = Fit(curve, points, float(misses.max()), _indices(points, curve), (note,), ())
    return fit.warning_of(_doubts(curve, points, misses, smoothing))


def _indices(points: Array, curve: Curve) -> tuple[int, ...]:
    """Of the points at the curve's corners, which an arc's ends are not."""
    if not count_corners(curve):
        return ()
    corners = vertices_of(curve)[1:-1] if curve.has_ends else vertices_of(curve)
    nearest = KDTree(as_xy(points)).query(as_xy(corners))[1]
    return tuple(sorted(nearest.tolist()))


def distances(curve: Curve, points: Array) -> Array:
    """From each complex point to the curve."""
    if not curve.joints:
        return curve.series.distances(points)
    ends, centred = np.append(curve.joints, 2 * np.pi), curve.centred
    grid = np.union1d(np.linspace(0, 2 * np.pi, 20_000), ends)
    starts, stops, targets = grid[:-1], grid[1:], (points - curve.centre)[:, None]
    # Beside a corner, or a thin tail, the nearest sample may lie on the wrong side of it.
    spans = KDTree(as_xy(centred.point((starts + stops) / 2))).query(as_xy(targets[:, 0]), 4)[1]
    t = (starts + stops)[spans] / 2
    for _ in range(3):
        velocity = centred.derivative(t)
        t = np.clip(
            t + ((targets - centred.point(t)) / velocity).real,
            starts[spans],
            np.nextafter(stops[spans], 0),
        )
    return np.abs(centred.point(t) - targets).min(axis=1)


def _rounded_off(curve: Curve, points: Array, misses: Array, corners: tuple[int, ...]) -> list[str]:
    if not corners:
        return []
    what = "a sharp corner" if len(corners) == 1 else f"{len(corners):,} sharp corners, the first"
    return [
        f"Rounded off {what} at {place(points[corners[0]], curve.diameter)}: the curve passes "
        "within "
        f"{brief(misses[list(corners)].max(), 2)}."
    ]


def _doubts(curve: Curve, points: Array, misses: Array, smoothing: float) -> list[str]:
    size, found = curve.diameter, []
    if misses.max() > max(LARGE_DEVIATION * size, samples.precision(points, size)):
        remedy = "lower the smoothing" if smoothing else "check the points there"
        found.append(
            f"The curve misses the point {place(points[misses.argmax()], size)} by "
            f"{brief(misses.max(), 2)}, which is {misses.max() / size:.1%} of its size: {remedy}."
        )
    if curve.closed and (closing := _closing_gap(points, size)):
        found.append(
            f"The last point is {brief(closing, 2)} from the first, and the curve was closed "
            f"across that gap: if part of the outline is missing, add it. {_IF_OPEN}"
        )
    return found


def _closing_gap(points: Array, size: float | None = None) -> float:
    """From the last point to the first, if that is far longer than the other steps; else 0."""
    if len(points) <= 8:
        return 0.0
    closing = float(abs(points[-1] - points[0]))
    least = max((size or size_of(points)) / 5, 4 * np.abs(np.diff(points)).max())
    return closing if closing > least else 0.0


def _is_straight(points: Array) -> bool:
    if len(points) < 2 or points[-1] == points[0]:
        return False
    with np.errstate(all="ignore"):
        return bool(np.abs(((points - points[0]) / (points[-1] - points[0])).imag).max() < 1e-7)
