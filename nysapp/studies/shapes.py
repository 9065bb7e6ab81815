"""A visitor's own curve, from what they drew, typed or uploaded."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from nysapp import curves
from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError
from nysapp.geometry.arc import count_corners, vertices_of
from nysapp.geometry.boundary import as_boundary
from nysapp.geometry.curve import Curve
from nysapp.geometry.origin import cutouts_of, holding
from nysapp.outlines.cutouts import Cutouts
from nysapp.outlines.fitting import distances, fit_outline
from nysapp.outlines.samples import as_complex
from nysapp.outlines.segments import Outline
from nysapp.text import brief, counted

_STRAIGHT = 2e-3  # of the curve's size: how far points may lie from a side that counts as straight
_MOST_SHOWN = 1500
_MOST_HANDLES = 100


@dataclass(frozen=True)
class Points:
    """An (M, 2) array as a frozen, hashable value. With `sides` it is an exact `Outline`.
    `others` are a file's further outlines, and `inner` are the holes in this one."""

    data: bytes = field(repr=False)
    sides: str = field(default="", repr=False)
    others: tuple["Points", ...] = field(default=(), repr=False)
    closed: bool = True
    inner: tuple["Points", ...] = field(default=(), repr=False)

    @classmethod
    def of_outline(cls, outline: Outline) -> "Points":
        own = cls.of(as_xy(outline.points), outline.sides, outline.closed)
        return replace(own, inner=tuple(map(cls.of_outline, outline.inner)))

    @property
    def outline(self) -> Outline:
        inner = tuple(each.outline for each in self.inner)
        return Outline(as_complex(self.xy), self.sides, self.closed, inner)

    @classmethod
    def of(cls, xy: object, sides: str = "", closed: bool = True) -> "Points":
        return cls(np.asarray(xy, dtype="<f8").tobytes(), sides, closed=closed)

    @classmethod
    def joined(cls, outlines: Sequence["Points"]) -> "Points":
        return replace(outlines[0], others=tuple(outlines[1:]))

    @property
    def outlines(self) -> tuple["Points", ...]:
        return (replace(self, others=()), *self.others)

    @property
    def xy(self) -> Array:
        return np.frombuffer(self.data, dtype="<f8").reshape(-1, 2)


@dataclass(frozen=True, eq=False)
class Shape:
    curve: Curve
    shown: Array = field(default_factory=lambda: np.empty(0, dtype=complex))  # the given points
    summary: str = ""
    warnings: tuple[str, ...] = ()


def typed(formula: str) -> Shape:
    return Shape(curves.from_formula(formula))


def drawn(handles: Points, sharp: bool, closed: bool = True) -> Shape:
    if not sharp:
        return Shape(curves.through_points(handles.xy, closed=closed))
    return Shape(curves.polygon(handles.xy) if closed else curves.polyline(handles.xy))


def uploaded(points: Points, smoothing: float, corners: str) -> Shape:
    """The corners are "kept" as they are found, made "round", or "sharp" between straight sides."""
    if points.others:
        each = [uploaded(outline, smoothing, corners) for outline in points.outlines]
        curve, shown = as_boundary([s.curve for s in each]), np.concatenate([s.shown for s in each])
        summary = ", ".join([f"{len(each)} outlines", *_features(curve)])
        warnings = tuple(dict.fromkeys(text for s in each for text in s.warnings))
        return Shape(curve, shown[:: len(shown) // _MOST_SHOWN + 1], summary, warnings[:5])
    outline = points.outline
    shown = outline.points[:: math.ceil(len(points.xy) / _MOST_SHOWN)]
    shown = shown[:0] if points.sides else shown  # control points do not lie on the curve
    if corners == "sharp" and not points.sides:
        straight = _polygon_through if points.closed else _polyline_through
        curve, deviation = straight(points.xy)
        if outline.inner:
            curve = holding(curve, Cutouts(curve, outline.inner, fit_outline))
        return Shape(curve, shown, _summary(points, curve, deviation))
    fit = fit_outline(outline, smoothing * (corners != "sharp"), rounded=corners == "round")
    lost = bool(fit.corners and not count_corners(fit.curve) and (smoothing or corners == "round"))
    hint = ("To keep the corners, set Corners to Keep, and Smoothing to 0.",) * lost
    return Shape(fit.curve, shown, _summary(points, fit.curve, fit.deviation), fit.warnings + hint)


def with_holes(points: Points, smoothing: float, corners: str) -> Shape:
    """`uploaded`, with the work done that a penetrable body would ask for."""
    shape = uploaded(points, smoothing, corners)
    for curve in shape.curve.parts:
        cutouts_of(curve)
    return shape


def _summary(points: Points, curve: Curve, deviation: float) -> str:
    given = counted(len(points.sides), "side") if points.sides else counted(len(points.xy), "point")
    accuracy = f"fitted to {brief(deviation, 2)}" if deviation else "exact"
    return ", ".join([given, *_features(curve), accuracy])


def _features(curve: Curve) -> list[str]:
    found = []
    if arcs := sum(each.has_ends for each in curve.parts):
        found.append("open" if len(curve.parts) == 1 else f"{arcs} open")
    if corners := count_corners(curve):
        found.append(counted(corners, "corner"))
    return found


def _polyline_through(xy: Array) -> tuple[Curve, float]:
    """As `_polygon_through`, from the first point to the last."""
    with suppress(InputError):
        fit = curves.fit_points(xy, closed=False)
        curve = curves.polyline(as_xy(vertices_of(fit.curve)))
        if (deviation := float(distances(curve, fit.points).max())) <= _STRAIGHT * curve.diameter:
            return curve, deviation
    return curves.polyline(xy), 0.0


def _polygon_through(xy: Array) -> tuple[Curve, float]:
    """Through the corners that a fit finds, if the sides between are straight; else through
    every point."""
    try:
        fit = fit_outline(Outline(as_complex(xy)), rounded=True)
    except InputError:  # a smooth curve through a polygon's vertices may well cross itself
        return curves.polygon(xy), 0.0
    corners, z = np.array(sorted(fit.corners), dtype=int), fit.points
    if len(corners) >= 3:
        side = np.searchsorted(corners, np.arange(len(z)), side="right") - 1
        start, direction = z[corners][side], (np.roll(z[corners], -1) - z[corners])[side]
        deviation = float(np.abs(((z - start) / direction).imag * np.abs(direction)).max())
        if deviation <= _STRAIGHT * fit.curve.diameter:
            return curves.polygon(as_xy(z[corners])), deviation
    return curves.polygon(xy), 0.0


def has_vertices(curve: Curve) -> bool:
    """Whether its corners are enough for a polygon or a polyline, and few enough to drag."""
    return (2 if curve.has_ends else 3) <= len(curve.corners) <= _MOST_HANDLES


def handles_for(curve: Curve, sharp: bool) -> Points:
    """Control points to start drawing from, rounded so that they make a short link."""
    polygon = sharp and has_vertices(curve)
    xy = as_xy(vertices_of(curve)) if polygon else curves.control_points(curve)
    return Points.of(xy.round(3 - math.floor(math.log10(curve.diameter))) + 0.0)
