"""A smooth curve through a few control points, and control points for any curve."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_integer
from nysapp.geometry.checks import assemble, check_extent, checked, crossings
from nysapp.geometry.curve import Curve
from nysapp.outlines import open_drawing
from nysapp.outlines.samples import as_complex, without_repeats

FEWEST, MOST = 3, 60
# Each count, with the distance from the curve, in diameters, that is close enough to stop at it.
_LADDER = {12: 0.003, 16: 0.003, 20: 0.004, 24: 0.005, 30: 0.015, 40: 0.015, 50: 0.015, 60: 0.0}


def through_points(xy: ArrayLike, *, closed: bool = True) -> Curve:
    """The curve through 3 to 60 points (M, 2), in their order. If it is not `closed` it is an open
    arc from the first to the last, and two points are enough."""
    points = as_complex(xy)
    if not closed:
        return open_drawing.arc_through(points)
    if FEWEST <= len(points) <= MOST:
        points = without_repeats(points, 1e-6 * check_extent(points), anywhere=False)
    if not FEWEST <= len(points) <= MOST:
        raise InputError(
            f"A drawn curve cannot have {len(points):,} control points: use {FEWEST} to {MOST}."
        )
    return checked(_interpolant(points), "move the points there apart")


def _interpolant(points: Array) -> Curve:
    """A periodic cubic spline with its spectrum tapered to nothing, so that it is analytic.

    It is the series through the points with the least Σ |c_m|²/w_m, where w_m = m⁻⁴ would give
    the spline itself. Steps in t go as the distance to the power 0.8: at 1 the curve swings wide
    of a long step, and at ½ it pinches where points cluster.
    """
    # A point dragged almost onto its neighbour would otherwise force a tiny loop.
    apart = without_repeats(points, 0.02 * np.abs(np.diff(points)).mean(), anywhere=False)
    points = apart if len(apart) >= FEWEST else points
    count, centre = len(points), points.mean()
    steps = np.abs(np.roll(points, -1) - points) ** 0.8
    steps = np.maximum(steps, 0.1 * steps.mean())
    steps *= 2 * np.pi / steps.sum()
    highest = math.ceil(max(12, 1.5 * count, np.pi / steps.min()))
    m = np.r_[-highest:0, 1 : highest + 1]
    weights = np.cos(np.pi / 2 * m / (highest + 1)) ** 2 / m**4.0
    waves = np.exp(1j * np.outer(np.cumsum(steps) - steps, m))
    system = np.ones((count + 1, count + 1))
    system[:-1, :-1], system[-1, -1] = np.einsum("im,jm->ij", waves * weights, waves.conj()).real, 0
    solved = np.linalg.solve(system, np.append(points - centre, 0))
    series = weights * np.einsum("jm,j->m", waves.conj(), solved[:-1])
    return assemble("drawn", np.append(m, 0), np.append(series, solved[-1] + centre))


def control_points(curve: Curve, count: int | None = None) -> Array:
    """Points (M, 2) on the curve, from which `through_points` gives back a close likeness.

    Without a count there are 12 to 30 of them, or up to 60 for a curve that needs them. An open
    arc has 4 or more, from end to end.
    """
    if curve.has_ends:
        return as_xy(open_drawing.control_points(curve, count))
    if count is not None:
        count = check_integer("The number of control points", count, FEWEST, MOST)
    outline = curve.centred.outline(max(2400, len(curve.outline()) - 1))
    tree, spacings = KDTree(as_xy(outline)), _spacings(outline)
    tried = []
    for size, enough in (_LADDER if count is None else {count: 0.0}).items():
        for spacing in spacings:
            marks = np.interp(np.arange(size) / size, spacing, np.arange(len(outline)))
            points = curve.centred.point(2 * np.pi * marks / (len(outline) - 1))
            copy = _interpolant(points).outline(2400)
            error = max(
                tree.query(as_xy(copy[::6]))[0].max(),
                KDTree(as_xy(copy)).query(as_xy(outline[:: len(outline) // 400]))[0].max(),
            )
            tried.append((error / curve.diameter + len(crossings(copy[:-1:3])), points))
        error, points = min(tried, key=lambda each: each[0])
        if error < enough:
            break
    return as_xy(points + curve.centre)


def _spacings(outline: Array) -> list[Array]:
    """Ways to share out points, each rising from 0 to 1: by t, by length, and favouring turns."""
    edges = np.diff(outline)
    lengths = np.abs(edges)
    turns = np.abs(np.angle(np.roll(edges, -1) * np.roll(edges, 1).conj()))
    spectrum = np.fft.rfft(turns)
    turns = np.fft.irfft(spectrum * np.exp(-((np.arange(len(spectrum)) / 34) ** 2)), len(edges))
    shares = [np.ones(len(edges)), lengths / lengths.sum()]
    shares += [shares[1] + weight * turns / turns.sum() for weight in (0.7, 2)]
    return [np.r_[0, np.cumsum(share)] / share.sum() for share in shares]
