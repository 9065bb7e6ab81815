"""A visitor's own curve, from what they drew, typed or uploaded."""

import math
from dataclasses import dataclass, field

import numpy as np

from nysapp import curves
from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError
from nysapp.geometry.curve import Curve
from nysapp.geometry.polygon import MAX_VERTICES

_STRAIGHT = 2e-3  # of the curve's size: how far points may lie from a side that counts as straight
_MOST_SHOWN = 1500


@dataclass(frozen=True)
class Points:
    """An (M, 2) array as a frozen, hashable value."""

    data: bytes = field(repr=False)

    @classmethod
    def of(cls, xy: object) -> "Points":
        return cls(np.asarray(xy, dtype="<f8").tobytes())

    @property
    def xy(self) -> Array:
        return np.frombuffer(self.data, dtype="<f8").reshape(-1, 2)


@dataclass(frozen=True, eq=False)
class Shape:
    curve: Curve
    shown: Array = field(default_factory=lambda: np.empty(0, dtype=complex))  # the given points
    deviation: float = 0.0
    warnings: tuple[str, ...] = ()


def typed(formula: str) -> Shape:
    return Shape(curves.from_formula(formula))


def drawn(handles: Points, sharp: bool) -> Shape:
    return Shape((curves.polygon if sharp else curves.through_points)(handles.xy))


def uploaded(points: Points, smoothing: float, sharp: bool) -> Shape:
    shown = (points.xy @ [1, 1j])[:: math.ceil(len(points.xy) / _MOST_SHOWN)]
    if sharp:
        curve, deviation = _polygon_through(points.xy)
        return Shape(curve, shown, deviation)
    fit = curves.fit_points(points.xy, smoothing)
    hint = ("To keep the corners, set Corners to Sharp.",) * bool(fit.corners)
    return Shape(fit.curve, shown, fit.deviation, fit.warnings + hint)


def _polygon_through(xy: Array) -> tuple[Curve, float]:
    """Through the corners that a fit finds, if the sides between are straight; else through
    every point."""
    try:
        fit = curves.fit_points(xy)
    except InputError:  # a smooth curve through a polygon's vertices may well cross itself
        return curves.polygon(xy), 0.0
    corners, z = np.array(sorted(fit.corners), dtype=int), fit.points
    if len(corners) >= 3:
        side = np.searchsorted(corners, np.arange(len(z)), side="right") - 1
        start, direction = z[corners][side], (np.roll(z[corners], -1) - z[corners])[side]
        deviation = float(np.abs(((z - start) / direction).imag * np.abs(direction)).max())
        if deviation <= _STRAIGHT * fit.curve.diameter:
            return curves.polygon(as_xy(z[corners])), deviation
    if len(z) > MAX_VERTICES:
        raise InputError(
            f"Sharp corners need straight sides, or at most {MAX_VERTICES} points, and these "
            f"{len(z):,} are not so: set Corners to Round, or give the vertices alone."
        )
    return curves.polygon(xy), 0.0


def handles_for(curve: Curve, sharp: bool) -> Points:
    """Control points to start drawing from, rounded so that they make a short link."""
    polygon = sharp and len(curve.corners) >= 3
    xy = as_xy(curve.point(np.array(curve.corners))) if polygon else curves.control_points(curve)
    return Points.of(xy.round(3 - math.floor(math.log10(curve.diameter))) + 0.0)
