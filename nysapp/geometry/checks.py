"""From a user's Fourier series to a Curve: simple, regular and counter-clockwise, or refused."""

from functools import lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import CrossingError, InputError, quoted
from nysapp.geometry.curve import Curve
from nysapp.text import brief, place

SIZES = (1e-12, 1e12)
_TOUCHING = 1e-7  # a gap, as a share of the diameter
_MARKED = 50
_PAIRS_AT_ONCE, _MOST_PAIRS = 20_000, 10_000_000


def assemble(name: str, frequencies: Array, coefficients: Array) -> Curve:
    """The series as a counter-clockwise curve, unchecked. Reversal keeps the point t = 0."""
    if (frequencies * np.abs(coefficients) ** 2).sum() < 0:  # the area over π
        frequencies = -frequencies
    order = np.argsort(frequencies)
    order = order[coefficients[order] != 0]
    terms = coefficients[order].astype(complex)
    return Curve(name, tuple(frequencies[order].tolist()), tuple(terms.tolist()))


def check_extent(points: Array) -> float:
    """The diagonal of the complex points' bounding box, if they span an area of a usable size."""
    size = float(np.hypot(np.ptp(points.real), np.ptp(points.imag)))
    if size <= 1e-14 * np.abs(points).max():
        raise InputError("The curve is a single point: give one that encloses an area.")
    if not SIZES[0] <= size <= SIZES[1]:
        raise InputError(
            f"The curve is {brief(size)} across: change its unit to bring that between "
            f"{brief(SIZES[0])} and {brief(SIZES[1])}."
        )
    spokes = (points - points.mean()) / size
    if np.abs((spokes * np.exp(-0.5j * np.angle((spokes**2).sum()))).imag).max() < 1e-7:
        raise InputError("The curve lies along one straight line: give one that encloses an area.")
    return size


def checked(curve: Curve, remedy: str) -> Curve:
    """The curve, if it bounds a region. `remedy` says how to undo a crossing."""
    outline = curve.centred.outline()
    size = check_extent(outline)
    _check_speed(curve)
    _check_laps(curve)
    check_polygon(outline[:-1], curve.centre, remedy)
    # This also caches the resolution, which then travels with the curve.
    gap, where = curve.resolution.gap, curve.resolution.where
    if gap is not None and gap < _TOUCHING * size:
        message = f"The curve touches itself at {place(where, size)}: {remedy}."
        raise CrossingError(message, np.array([where]), curve.outline())
    return curve


def check_boundary(curve: object) -> None:
    """Refuse what cannot bound a region. Only a `Curve` made by hand can be at fault here."""
    if isinstance(curve, Curve) and curve.has_ends:
        return
    if not (isinstance(curve, Curve) and curve.closed and (curve.frequencies or curve.joints)):
        raise InputError(
            f"{quoted(curve)} is not a closed curve: pass one such as ny.curves.kite()."
        )
    if not curve.joints:
        _check_simple(curve)


@lru_cache(maxsize=64)
def _check_simple(curve: Curve) -> None:
    outline = curve.centred.outline()
    if (outline[:-1].conj() * outline[1:]).imag.sum() <= 0:
        raise InputError(
            f"{quoted(curve)} runs clockwise, so its normal points inward: replace t by −t."
        )
    _check_laps(curve)
    check_polygon(outline[:-1], curve.centre, "change it so that its parts stay apart")


def _check_laps(curve: Curve) -> None:
    if (laps := _laps(curve.centred)) > 1:
        times = "twice" if laps == 2 else f"{laps} times"
        raise InputError(
            f"The curve is traced {times} as t goes from 0 to 2π: make it go round only once."
        )


def check_polygon(vertices: Array, centre: complex, remedy: str) -> None:
    """Refuse the closed polygon centre + vertices if it crosses itself."""
    where = crossings(vertices) + centre
    if len(where):
        at = place(where[0], float(np.ptp(vertices.real) + np.ptp(vertices.imag)))
        more = " and elsewhere" if len(where) > 1 else ""
        outline = np.append(vertices, vertices[0]) + centre
        raise CrossingError(f"The curve crosses itself at {at}{more}: {remedy}.", where, outline)


def crossings(vertices: Array) -> Array:
    """Where the closed polygon crosses itself: every place, or the first 50 or so.

    Runs of edges are halved for as long as their bounding boxes overlap.
    """
    count, ends = len(vertices), np.roll(vertices, -1)
    # Each box is (left, bottom, −right, −top), so that a minimum joins two of them.
    corners = np.array([[z.real, z.imag, -z.real, -z.imag] for z in (vertices, ends)]).min(axis=0)
    padding = (1 << (count - 1).bit_length()) - count
    levels = [np.pad(corners, ((0, 0), (0, padding)), constant_values=np.inf)]
    while levels[-1].shape[1] > 1:
        levels.append(np.minimum(levels[-1][:, ::2], levels[-1][:, 1::2]))

    found: list[complex] = []
    pending, work = [(len(levels) - 1, np.zeros(1, int), np.zeros(1, int))], 0
    while pending and len(found) < _MARKED and work < _MOST_PAIRS:
        level, i, j = pending.pop()
        if level == 0:
            apart = (j - i > 1) & (j - i < count - 1)
            i, j = i[apart], j[apart]
            found.extend(_meetings(vertices[i], ends[i], vertices[j], ends[j])[:_MARKED])
            continue
        i, j = (2 * i[:, None] + [0, 0, 1, 1]).ravel(), (2 * j[:, None] + [0, 1, 0, 1]).ravel()
        a, b = levels[level - 1][:, i], levels[level - 1][:, j]
        overlap = (i <= j) & (a[:2] <= -b[2:]).all(axis=0) & (b[:2] <= -a[2:]).all(axis=0)
        work, i, j = work + len(i), i[overlap], j[overlap]
        for k in range(0, len(i), _PAIRS_AT_ONCE):
            pending.append((level - 1, i[k : k + _PAIRS_AT_ONCE], j[k : k + _PAIRS_AT_ONCE]))
    if not found and work >= _MOST_PAIRS:
        raise InputError("The curve folds back on itself thousands of times: give a simpler one.")
    where = np.array(found, dtype=complex)
    same = np.abs(where[:, None] - where) < 1e-4 * np.ptp(vertices.real)
    return where[~np.tril(same, -1).any(axis=1)]


def _meetings(a: Array, b: Array, c: Array, d: Array) -> Array:
    """The points at which the segments ab meet the segments cd."""
    first, second = b - a, d - c
    cross = (first.conj() * second).imag
    cross[np.abs(cross) <= 1e-12 * np.abs(first * second)] = np.nan  # parallel
    u, v = ((c - a).conj() * second).imag / cross, ((c - a).conj() * first).imag / cross
    return (a + u * first)[(np.abs(u - 0.5) < 0.5 + 1e-9) & (np.abs(v - 0.5) < 0.5 + 1e-9)]


def _check_speed(curve: Curve) -> None:
    """Refuse a curve that comes to a halt, as it does at a cusp."""
    count = len(curve.outline()) - 1
    step, speeds = 2 * np.pi / count, np.abs(curve.sampled(count, 1))
    dips = np.flatnonzero((speeds <= np.roll(speeds, 1)) & (speeds <= np.roll(speeds, -1)))
    t = step * dips[np.argsort(speeds[dips])[:20]]
    for _ in range(4):
        velocity, bend = curve.derivative(t), curve.derivative(t, 2)
        t = t - np.clip((velocity * bend.conj()).real / (np.abs(bend) ** 2 + 1e-300), -step, step)
    slowest = np.abs(curve.derivative(t))
    if slowest.min() < 1e-6 * speeds.mean():
        at = place(complex(curve.point(t[slowest.argmin()])), curve.diameter)
        raise InputError(
            f"The curve is not smooth at {at}, where it has a cusp or comes to a halt: "
            "round it off there, so that x′ and y′ are never both zero."
        )


def _laps(curve: Curve) -> int:
    """How often the curve passes through a typical point of its own."""
    laps = int(np.gcd.reduce(np.array(curve.frequencies, dtype=int)))
    outline = curve.outline()[:-1]
    velocity = curve.sampled(len(outline), 1)
    if laps > 1 or abs(np.angle(np.roll(velocity, -1) * velocity.conj()).sum()) < 3 * np.pi:
        return laps
    step, visits = 2 * np.pi / len(outline), []
    for point in curve.point(np.array([0.7, 2.9, 5.3])):
        away = np.abs(outline - point)
        dips = np.flatnonzero((away <= np.roll(away, 1)) & (away < np.roll(away, -1)))
        misses = np.abs(curve.point(curve.series.foot(point, step * dips, step)) - point)
        visits.append(int((misses < _TOUCHING * curve.diameter).sum()))
    return min(visits)
