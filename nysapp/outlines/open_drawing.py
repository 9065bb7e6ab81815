"""A smooth open arc through a few control points, and control points for any arc."""

import math
from collections.abc import Callable

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_integer
from nysapp.geometry.arc import open_path
from nysapp.geometry.cornered import diameter_of
from nysapp.geometry.curve import Curve
from nysapp.geometry.piecewise import resolved

FEWEST, MOST = 2, 60
# Each count, with the distance from the arc, in diameters, that is close enough to stop at it.
_LADDER = {4: 0.003, 6: 0.003, 9: 0.004, 12: 0.005, 16: 0.005, 24: 0.015, 40: 0.015, 60: 0.0}


def arc_through(points: Array) -> Curve:
    """From the first of the complex points to the last."""
    if FEWEST <= len(points) <= MOST:
        points = _apart(points)
    if not FEWEST <= len(points) <= MOST:
        raise InputError(
            f"A drawn arc cannot have {len(points):,} different control points: use {FEWEST} to "
            f"{MOST}."
        )
    side = resolved(_interpolant(points - points[0]), 10 * diameter_of(points))
    assert side is not None  # it has a bounded frequency
    return open_path("drawn", [side], complex(points[0]), "move the points there apart")


def _apart(points: Array) -> Array:
    """A point dragged almost onto its neighbour would otherwise force a tiny loop."""
    steps = np.abs(np.diff(points))
    return points[np.r_[True, steps > 0.02 * steps.mean()]]


def _interpolant(points: Array) -> Callable[[Array], Array]:
    """z(u) on [0, 1]: a natural cubic spline with its spectrum tapered, so that it is analytic.

    It is the chord plus the series Σ b_m sin(mπu) through the points with the least Σ |b_m|²/w_m,
    where w_m = m⁻⁴ would give the spline itself. The steps in u are as for a closed drawing.
    """
    steps = np.abs(np.diff(points)) ** 0.8
    steps = np.maximum(steps, 0.1 * steps.mean())
    steps /= steps.sum()
    inner = np.cumsum(steps)[:-1]
    start, chord = points[0], points[-1] - points[0]
    highest = math.ceil(max(12, 3 * len(points), 1 / steps.min()))
    m = np.arange(1, highest + 1)
    weights = np.cos(np.pi / 2 * m / (highest + 1)) ** 2 / m**4.0
    waves = np.sin(np.pi * np.outer(inner, m))
    system = np.einsum("im,jm->ij", waves * weights, waves)
    solved = np.linalg.solve(system, points[1:-1] - start - chord * inner)
    series = weights * np.einsum("jm,j->m", waves, solved)

    def z(u: Array) -> Array:
        sines = np.sin(np.pi * u.astype(float)[..., None] * m)
        return start + chord * u + np.einsum("...m,m->...", sines, series)

    return z


def control_points(curve: Curve, count: int | None) -> Array:
    """Complex points on the arc, with both of its ends."""
    if count is not None:
        count = check_integer("The number of control points", count, FEWEST, MOST)
    t = np.linspace(0, 2 * np.pi, 1201)
    outline = curve.centred.point(t)
    line = shapely.linestrings(as_xy(outline))
    tried = []
    for size, enough in (_LADDER if count is None else {count: 0.0}).items():
        for spacing in _spacings(outline):
            points = curve.centred.point(np.interp(np.linspace(0, 1, size), spacing, t))
            copy = shapely.linestrings(as_xy(_interpolant(points)(np.linspace(0, 1, 601))))
            error = shapely.hausdorff_distance(line, copy) / curve.diameter
            tried.append((error if copy.is_simple else 1 + error, points))
        error, points = min(tried, key=lambda each: each[0])
        if error < enough:
            break
    return points + curve.centre


def _spacings(outline: Array) -> list[Array]:
    """Ways to share out points, each rising from 0 to 1: by length, and favouring turns."""
    edges = np.diff(outline)
    by_length = np.abs(edges) / np.abs(edges).sum()
    turns = np.abs(np.angle(edges[1:] * edges[:-1].conj()))
    turns = np.convolve(np.append(turns, 0), np.hanning(41), "same") / np.hanning(41).sum()
    shares = [by_length, by_length + turns / max(turns.sum(), 1)]
    return [np.r_[0, np.cumsum(share)] / share.sum() for share in shares]
