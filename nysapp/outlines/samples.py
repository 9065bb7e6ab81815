"""What a list of points says of itself: its repeats, its precision, its noise and its corners."""

import numpy as np
from numpy.typing import ArrayLike

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_array

MAX_POINTS = 100_000
_STENCIL = np.arange(-3, 4)
_SLIGHT, _ABRUPT = np.radians([15, 55])


def as_complex(xy: ArrayLike) -> Array:
    """A user's points (M, 2) as x + iy."""
    array = check_array("points", xy, 2)
    if array.ndim != 2:
        raise InputError(f"The points have shape {array.shape}: pass shape (M, 2).")
    if len(array) > MAX_POINTS:
        raise InputError(f"There are more than {MAX_POINTS:,} points: thin them out.")
    if np.abs(array).max(initial=0) > 1e100:
        raise InputError("The points have coordinates past 1e100: change their unit.")
    return array[:, 0] + 1j * array[:, 1]


def without_repeats(points: Array, within: float, anywhere: bool = True) -> Array:
    """Drop points that repeat the one before, or the first; `anywhere` drops every exact copy."""
    if anywhere:
        points = points[np.sort(np.unique(points, return_index=True)[1])]
    points = points[np.r_[True, np.abs(np.diff(points)) > within]]
    return points[:-1] if abs(points[-1] - points[0]) <= within else points


def last_place(points: Array, size: float) -> float:
    """The unit to which the coordinates were rounded, whether by decimals or by figures."""
    values = np.abs(as_xy(points)).ravel()
    largest = values.max()
    values = values[values > 1e-14 * largest]
    top, decades = np.floor(np.log10(largest)), np.floor(np.log10(values))
    for figures in range(1, 14):
        units = values / 10 ** (decades + 1 - figures)
        if (np.abs(units - np.rint(units)) < 1e-15 * 10**figures).all():
            unit = 10 ** (top + 1 - figures)
            # Coarser than this, the numbers were chosen to be round, and are exact.
            return float(unit) if unit < size / 50 else float(np.spacing(largest))
    single = (values.astype(np.float32) == values).all() if largest < 1e38 else False
    return float(np.spacing(np.float32(largest) if single else largest))


def precision(points: Array, size: float) -> float:
    """The last place that a quarter of the coordinates reach. `last_place` is only an upper bound:
    for an airfoil from 0 to 1.0000 it is ten times too large, or more."""
    values, bound = np.abs(as_xy(points)).ravel(), last_place(points, size)
    if len(points) >= 24 and not (values % 1).any() and np.abs(np.diff(points)).max() < 1.5:
        return 1.0  # pixels that touch
    if abs(np.log10(bound) - np.rint(np.log10(bound))) > 1e-9:
        return bound  # that of the numbers' binary form
    for unit in bound / 10.0 ** np.arange(4):
        if np.mean(np.abs(values / unit - np.rint(values / unit)) > 0.05) < 0.25:
            break
    return float(unit)


def noise(points: Array, unit: float) -> float:
    """The standard deviation of points across a curve of size 1, or zero if none can be seen.

    Noise looks the same whether a stencil takes every point or every second one, while the
    curve's own detail grows 64-fold.
    """
    stride = 1
    if len(points) < 24:
        return 0.0
    while True:
        scatter = _scatter(points, stride)
        spacing = np.median(np.abs(np.roll(points, stride) - points))
        if spacing > max(6 * scatter, 4 * unit) or len(points) < 64 * stride:
            break
        stride *= 2
    most = 1 / 25 if len(points) >= 60 else 1 / 300  # a few rough points are a polygon
    if scatter < most and _scatter(points, 2 * stride) < 2.5 * scatter:
        return scatter
    return min(scatter, unit / 12**0.5)


def _scatter(points: Array, stride: int) -> float:
    """The median sixth divided difference across the local chord, scaled to read as noise."""
    middles = np.arange(0, len(points), len(points) // 2000 + 1)
    local = points[(middles[:, None] + stride * _STENCIL) % len(points)] - points[middles, None]
    local = local * np.exp(-1j * np.angle(local[:, -1:] - local[:, :1]))
    x = local.real / np.abs(local).max(axis=1, keepdims=True)
    gaps = x[:, :, None] - x[:, None, :] + np.eye(len(_STENCIL))
    weights = 1 / np.where(np.abs(gaps) < 1e-12, 1e-12, gaps).prod(axis=2)
    differences = (weights * local.imag).sum(axis=1) / np.linalg.norm(weights, axis=1)
    return float(np.median(np.abs(differences)) / 0.6745)


def thinned(points: Array, spacing: float) -> tuple[Array, Array]:
    """The means of runs of points about `spacing` long, and the index of each run's middle."""
    starts, values = [0], points.tolist()
    for k, point in enumerate(values):
        if abs(point - values[starts[-1]]) > spacing:
            starts.append(k)
    if len(starts) > 3 and abs(values[starts[-1]] - values[0]) < spacing / 2:
        starts.pop()
    counts = np.diff(starts, append=len(points))
    return np.add.reduceat(points, starts) / counts, starts + counts // 2


def turning(points: Array) -> tuple[Array, Array]:
    """At each vertex: the signed turn, and the mean length of its two edges."""
    edges = np.roll(points, -1) - points
    return np.angle(edges * np.roll(edges, 1).conj()), (
        np.abs(edges) + np.abs(np.roll(edges, 1))
    ) / 2


def abrupt(points: Array) -> Array:
    """At which vertices the polygon turns far more than the curvature beside them explains."""
    signed, spans = turning(points)
    curvature = np.abs(signed) / spans
    beside = np.maximum(np.roll(curvature, 1), np.roll(curvature, -1))
    return np.abs(signed) > np.minimum(_ABRUPT, _SLIGHT + 3 * beside * spans)


def corners(points: Array) -> Array:
    """The vertices that a smooth curve must round."""
    (signed, spans), found = turning(points), abrupt(points)
    turns, curvature = np.abs(signed), np.abs(signed) / spans
    if 3 * found.sum() >= len(points):  # a polygon, given by its vertices
        return np.flatnonzero(turns > _SLIGHT)
    # A corner that falls between two points shares its turn between them.
    beside = np.maximum(np.roll(curvature, 1), np.roll(curvature, -2))
    shared = np.abs(signed + np.roll(signed, -1))
    pairs = np.flatnonzero(shared > 2 * _SLIGHT + 3 * beside * (spans + np.roll(spans, -1)))
    following = (pairs + 1) % len(points)
    fresh = ~(found[pairs] | found[following])
    found[np.where(turns[pairs] >= turns[following], pairs, following)[fresh]] = True
    return np.flatnonzero(found)
