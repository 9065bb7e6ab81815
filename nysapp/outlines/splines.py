"""Smooth sides through the points between corners. The points are centred, and of size 1.

A side is a quintic spline with the fewest knots that meet the points' digits. Where one swings wide
of the points, or crosses another, it is cut in two there. At worst that leaves their polygon.
"""

import math
import warnings
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.geometry.checks import crossings
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD
from nysapp.geometry.piecewise import Side
from nysapp.geometry.polygon import MAX_VERTICES
from nysapp.outlines import corners, samples

_DEGREE = 5
_BETWEEN = np.arange(8) / 8  # where a span is looked at
_MOST_ROUNDS = 60


@dataclass(frozen=True, eq=False)
class Run:
    """A fitted side, and the points, by their index, between which it was looked at."""

    side: Side
    index: Array
    trace: Array  # (spans, 8): along the side, from each of those points towards the next
    excess: Array  # (spans,): the swing from the chord, over what the points' turns allow


def sides_through(points: Array, breaks: Array, unit: float) -> tuple[list[Side], Array] | None:
    """The sides, and the points at which they meet: the `breaks`, and any more that were needed.
    With no break there is one periodic side. None if the limit on corners is passed."""
    count, runs = len(points), dict[tuple[int, int], Run]()
    twice, cuts = np.tile(points, 2), set(breaks.tolist())
    for attempt in range(_MOST_ROUNDS):
        if len(cuts) > MAX_VERTICES:
            break
        ends = sorted(cuts) or [0]
        spans = list(pairwise([*ends, ends[0] + count]))
        runs = {
            (a, b): runs.get((a, b)) or _run(twice[a : b + 1], a, unit, periodic=not cuts)
            for a, b in spans
        }
        more = {each % count for run in runs.values() for each in _swings(run, twice)}
        more = more or {each % count for each in _crossed(list(runs.values()))} - cuts
        if not more:
            return [run.side for run in runs.values()], np.array(sorted(cuts), dtype=int)
        if not cuts:
            runs = {}
        cuts |= more if attempt < _MOST_ROUNDS - 2 else set(range(count))
    return None


def open_sides_through(points: Array, breaks: Array, unit: float) -> list[Side] | None:
    """As `sides_through`, from the first point to the last. Crossings are not looked for."""
    cuts, runs = {0, *breaks.tolist(), len(points) - 1}, dict[tuple[int, int], Run]()
    for attempt in range(_MOST_ROUNDS):
        if len(cuts) > MAX_VERTICES:
            break
        runs = {
            (a, b): runs.get((a, b)) or _run(points[a : b + 1], a, unit, periodic=False)
            for a, b in pairwise(sorted(cuts))
        }
        more = {each for run in runs.values() for each in _swings(run, points)} - cuts
        if not more:
            return [run.side for run in runs.values()]
        cuts |= more if attempt < _MOST_ROUNDS - 2 else set(range(len(points)))
    return None


def swings_wide(curve: Curve, points: Array, unit: float) -> bool:
    """Whether a Fourier series strays from the points further than their turns explain."""
    z, step = _spaced(np.append(points, points[0]), 4 * unit)[0], PERIOD / curve.series.samples
    nearest = KDTree(as_xy(curve.sampled(curve.series.samples))).query(as_xy(z))[1]
    t = np.unwrap(curve.series.foot(z, step * nearest, step))
    trace = curve.point(t[:-1, None] + np.outer(np.diff(t), _BETWEEN))
    return bool(_excess(z, trace, unit, periodic=True).max() > 1)


def _run(points: Array, first: int, unit: float, periodic: bool) -> Run:
    along = (points - points[0]) * np.exp(-1j * np.angle(points[-1] - points[0]))
    if np.abs(along.imag).max() <= 1.2 * unit:
        side = Side.polynomial([points[0], points[-1] - points[0]])
        return Run(
            side, first + np.array([0, len(points) - 1]), side.sampled()[None, :-1], np.zeros(1)
        )
    z, index = _spaced(points, 4 * unit)
    u = _parameter(z, unit, periodic)
    spline = _spline(u, z, unit, periodic)
    trace = spline(u[:-1, None] + np.outer(np.diff(u), _BETWEEN)) @ [1, 1j]
    knots = np.unique(np.clip(spline.t, 0, 1))
    derivatives = [
        spline(knots[:-1], k) @ [1, 1j] * np.diff(knots) ** k / math.factorial(k)
        for k in range(spline.k + 1)
    ]
    side = Side(knots, np.stack(derivatives, axis=1))
    if not periodic:  # its ends are the corners, exactly
        side.terms[:, 0] += points[0] - side.start
        side = side.ending_at(points[-1])
    return Run(side, first + index, trace, _excess(z, trace, unit, periodic))


def _spaced(points: Array, spacing: float) -> tuple[Array, Array]:
    """Both ends, and between them the means of points that are too close to show a direction."""
    clear = np.abs(points[:, None] - points[[0, -1]]).min(axis=1) > spacing
    inner = np.flatnonzero(clear) if clear.any() else np.array([len(points) // 2])
    means, middles = samples.thinned(points[inner], spacing)
    return np.r_[points[0], means, points[-1]], np.r_[0, inner[middles], len(points) - 1]


def _parameter(z: Array, unit: float, periodic: bool) -> Array:
    """From 0 to 1, slowing near a tight turn as the root of the distance from its focus.

    A parabola is a polynomial in that, and evenly spaced nodes in it resolve a nose.
    """
    chords = np.abs(np.diff(z))
    arc = np.r_[0, np.cumsum(chords)]
    index = np.union1d(
        corners.skeleton(z[: len(z) - periodic], max(5 * unit, 1e-4)), [0, len(z) - 1]
    )
    edges = np.diff(z[index])
    edges = np.r_[edges[-1:], edges] if periodic else edges
    turns = np.abs(np.angle(edges[1:] * edges[:-1].conj())) + 1e-12
    foci = (np.abs(edges[1:]) + np.abs(edges[:-1])) / (5 * turns)
    places, middles = arc[index[1 - periodic : -1]], arc[:-1] + chords / 2
    closeness = np.full(len(chords), (4 / arc[-1]) ** 2)
    for at, turn, focus in zip(places, turns, foci, strict=True):
        away = (
            arc[-1] / np.pi * np.sin(np.pi * (middles - at) / arc[-1]) if periodic else middles - at
        )
        closeness += turn / np.pi / (away**2 + focus**2)
    u = np.r_[0, np.cumsum(chords * closeness**0.25)]
    return u / u[-1]


def _spline(u: Array, z: Array, unit: float, periodic: bool) -> Any:
    from scipy.interpolate import BSpline, splprep  # slow to import, and seldom needed

    weights, xy = np.ones(len(z)), as_xy(z)
    weights[[0, -1]] = 1 if periodic else 100
    degree = _DEGREE if len(z) > _DEGREE + 1 else min(3, len(z) - 1)
    for variance in (unit**2 / 8, unit**2 / 14, unit**2 / 30, unit**2 / 100, 0):
        with warnings.catch_warnings(action="ignore"):  # of a target not met exactly: we measure
            (t, c, k), _ = splprep(
                xy.T.copy(), weights, u, k=degree, s=len(z) * variance, per=periodic, quiet=1
            )
        spline = BSpline(t, np.transpose(c), k)
        if np.hypot(*(spline(u) - xy).T).max() <= 0.9 * unit:
            break
    return spline


def _excess(z: Array, trace: Array, unit: float, periodic: bool) -> Array:
    """A circle leaves a chord by at most an eighth of its length times the turns at its ends."""
    edges = np.diff(z)
    turns = np.abs(np.angle(edges * np.roll(edges, 1).conj()))
    turns = np.append(turns, turns[0]) if periodic else np.pad(turns[1:], 1, mode="edge")
    local = (trace - z[:-1, None]) / edges[:, None]
    swing = np.abs(local - local.real.clip(0, 1)).max(axis=1)
    return swing / ((turns[:-1] + turns[1:]) / 6 + 0.002 + 1.5 * unit / np.abs(edges))


def _swings(run: Run, points: Array) -> set[int]:
    """Where to cut: beside each of the worst spans, at the point where the curvature jumps most."""
    excess, last = run.excess, len(run.index) - 1
    if excess.max() <= 1:
        return set()
    edges = np.diff(points[run.index])
    curvature = np.angle(edges[1:] * edges[:-1].conj()) / (np.abs(edges[1:]) + np.abs(edges[:-1]))
    padded = np.pad(curvature, 1, mode="edge")
    jumps = np.r_[-1, np.abs(2 * curvature - padded[2:] - padded[:-2]), -1]
    around = np.lib.stride_tricks.sliding_window_view(np.pad(excess, 8), 17).max(axis=1)
    choices = (
        np.arange(max(k - 1, 0), min(k + 2, last) + 1)
        for k in np.flatnonzero((excess > 1) & (excess == around)).tolist()
    )
    return {int(run.index[each[jumps[each].argmax()]]) for each in choices}


def _crossed(runs: list[Run]) -> set[int]:
    """The ends of the spans that cross, the two nearest to each place."""
    trace = np.concatenate([run.trace for run in runs])
    ends = np.concatenate([np.c_[run.index[:-1], run.index[1:]] for run in runs])
    found = set()
    for where in crossings(trace.ravel()):
        distances = np.abs(trace - where).min(axis=1)
        found |= set(ends[np.argsort(distances)[:2]].ravel().tolist())
    return found
