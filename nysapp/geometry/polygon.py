"""Polygons, and the checks that a list of vertices makes one."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from nysapp.arrays import Array, as_xy
from nysapp.errors import CrossingError, InputError, check_array, check_number
from nysapp.geometry.checks import crossings
from nysapp.geometry.cornered import Cornered, diameter_of
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD
from nysapp.text import place

MAX_VERTICES = 5000
SHORTEST_SIDE, _NARROWEST_GAP = 1e-6, 1e-7  # as shares of the polygon's size
_SHARPEST = 1.0  # degrees
_TOUCHES = "The polygon touches itself at {}: move that vertex away from the other side."
_CROSSES = "The polygon crosses itself at {}: list its vertices in order."


@dataclass(frozen=True)
class Polygon(Cornered):
    """Straight sides at constant speed, through complex vertices given about `middle`."""

    vertices: tuple[complex, ...] = field(repr=False)

    @cached_property
    def corners(self) -> tuple[float, ...]:
        lengths = np.abs(_sides(np.array(self.vertices)))
        return (0.0, *(PERIOD * np.cumsum(lengths[:-1]) / lengths.sum()).tolist())

    @cached_property
    def _vertices(self) -> Array:
        return np.array(self.vertices)

    @cached_property
    def _velocities(self) -> Array:
        return _sides(np.array(self.vertices)) / np.diff(self.corners, append=PERIOD)

    def about_origin(self, t: Array, order: int) -> Array:
        side = self.side(t)
        velocity = self._velocities[side]
        if order == 0:
            return self._vertices[side] + (t - self._joints[side]) * velocity
        return velocity * (order == 1)

    def _times(self, factor: complex) -> "Polygon":
        vertices = tuple(factor * each for each in self.vertices)
        return replace(self, middle=factor * self.middle, vertices=vertices)

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        """Along one side the chord is −δ z' and is exactly tangent, however small δ is."""
        target = target % PERIOD
        source = (target + offset) % PERIOD
        velocity = self.about_origin(source, 1)
        straight = (self.side(target) == self.side(source)) & (np.abs(offset) < np.pi)
        across = self.about_origin(target, 0) - self.about_origin(source, 0)
        along_normal = np.where(straight, 0.0, (1j * velocity.conj() * across).real)
        return np.where(straight, -offset * velocity, across), -1j * velocity, along_normal


def polygon(vertices: ArrayLike) -> Curve:
    """The polygon through the vertices (M, 2), in either direction.

    A repeated point, such as the first again at the end, and a point along a side are dropped.
    """
    xy = check_array("vertices", vertices, 2)
    if xy.ndim != 2:
        raise InputError(f"The vertices have shape {xy.shape}: pass shape (M, 2).")
    check_number("A vertex's coordinate", np.abs(xy).max(initial=0), 0, 1e15)
    z = _true_corners(xy[:, 0] + 1j * xy[:, 1])
    _check(z)
    if ((z - z[0]).conj() * _sides(z)).imag.sum() < 0:
        z = np.roll(z[::-1], 1)
    lengths = np.abs(_sides(z))
    middle = complex(z[0] + np.average(z - z[0] + _sides(z) / 2, weights=lengths))
    return Polygon("polygon", middle, tuple((z - middle).tolist()))


def square() -> Curve:
    """With its corners at (±½, ±½)."""
    return replace(polygon([(0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5)]), name="square")


def l_shape() -> Curve:
    """That square without its upper left quarter, so that a wave along +x runs into the notch."""
    vertices = [(0.5, -0.5), (0.5, 0.5), (0, 0.5), (0, 0), (-0.5, 0), (-0.5, -0.5)]
    return replace(polygon(vertices), name="l-shape")


def _sides(z: Array) -> Array:
    return np.roll(z, -1) - z


def _turns(z: Array) -> Array:
    """The angle through which the direction turns at each vertex."""
    return np.angle(_sides(z) * np.roll(_sides(z), 1).conj())


def _true_corners(z: Array) -> Array:
    """Without the points that repeat the one before, or lie along a side, to rounding."""
    rounding = 1e-14 * np.abs(z).max(initial=0)
    z = z[np.abs(_sides(z)) > rounding]
    lengths = np.abs(_sides(z))
    slack = np.minimum(1e-12 + rounding / np.minimum(lengths, np.roll(lengths, 1)), 1e-3)
    return z[np.abs(_turns(z)) > slack]


def _check(z: Array) -> None:
    if len(z) < 3:
        raise InputError("The vertices enclose no area: give at least three, not all in a line.")
    check_sides(len(z))
    size = check_number("The polygon's size", diameter_of(z), 1e-9, 1e9)
    sides, angles = _sides(z), 180 - np.degrees(np.abs(_turns(z)))
    if np.abs(sides).min() < SHORTEST_SIDE * size:
        raise InputError(
            f"The side at {place(z[np.abs(sides).argmin()], size)} is under {SHORTEST_SIDE:g} "
            "of the polygon's size: remove one of its ends."
        )
    if angles.min() < _SHARPEST:
        raise InputError(
            f"The polygon folds back on itself at {place(z[angles.argmin()], size)}: "
            f"open that corner to at least {_SHARPEST:g}°."
        )
    crossed, touched = crossings(z - z[0]) + z[0], _touching(z - z[0], _NARROWEST_GAP * size) + z[0]
    for where, fault in ((touched, _TOUCHES), (crossed, _CROSSES)):
        if len(where):
            raise CrossingError(fault.format(place(where[0], size)), where, np.append(z, z[0]))


def check_sides(count: int) -> None:
    if count > MAX_VERTICES:
        raise InputError(
            f"A curve cannot have {count:,} corners, as each needs nodes of its own: "
            f"simplify it to at most {MAX_VERTICES:,}, or smooth it."
        )


def _touching(z: Array, gap: float) -> Array:
    """The vertices that lie within the gap of a side that is not their own."""
    sides = shapely.linestrings(as_xy(np.c_[z, np.roll(z, -1)]))
    vertex, side = shapely.STRtree(sides).query(shapely.points(as_xy(z)), "dwithin", gap)
    return z[np.unique(vertex[(vertex - side) % len(z) > 1])]
