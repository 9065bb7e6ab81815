"""Open arcs, which enclose nothing: screens, strips and wires."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike

from nysapp.arrays import Array, as_xy
from nysapp.errors import CrossingError, InputError, check_array, check_number, quoted
from nysapp.geometry.cornered import diameter_of
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD
from nysapp.geometry.path import Path, end_to_end
from nysapp.geometry.piecewise import Side, resolved
from nysapp.geometry.polygon import SHORTEST_SIDE, check_sides
from nysapp.text import place

_TOUCHING = 1e-5  # a gap, as a share of the diameter
_SHARPEST = 1.0  # degrees
_SLOWEST = 1e-4  # as a share of the mean speed
_SHORTEST_PIECE = 1e-6  # a smooth function needs none so short


@dataclass(frozen=True)
class Arc(Path):
    """From one end at t = 0 to the other at t = 2π. Its normal points to the right.

    The joint at t = 0 stands for both ends. Round an end the boundary turns by π, to come back
    along the other face.
    """

    @property
    def closed(self) -> bool:
        return False

    @cached_property
    def turns(self) -> Array:
        return np.r_[np.pi, super().turns[1:]]

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        """A source past one end lies near the other, as a periodic scheme expects."""
        target = self._within_period(target)
        laps = np.round((target + offset - self._within_period(target + offset)) / PERIOD)
        return super().chord(target, offset - PERIOD * laps)


def segment(start: ArrayLike, end: ArrayLike) -> Curve:
    """The straight arc between two points (x, y)."""
    ends = [check_array("A segment's end", each, 2) for each in (start, end)]
    if any(each.shape != (2,) for each in ends):
        raise InputError("A segment has two ends: give each as one pair (x, y).")
    return replace(polyline(ends), name="segment")


def polyline(vertices: ArrayLike) -> Curve:
    """The open arc of straight sides through the vertices (M, 2). A repeated point is dropped."""
    xy = check_array("vertices", vertices, 2)
    if xy.ndim != 2:
        raise InputError(f"The vertices have shape {xy.shape}: pass shape (M, 2).")
    check_number("A vertex's coordinate", np.abs(xy).max(initial=0), 0, 1e15)
    z = xy[:, 0] + 1j * xy[:, 1]
    z = z[np.diff(z, prepend=np.inf) != 0]
    if len(z) < 2:
        raise InputError("The arc is a single point: give two ends that differ.")
    check_sides(len(z))
    steps = np.diff(z)
    z = z[np.r_[True, np.abs(np.angle(steps[1:] * steps[:-1].conj())) > 1e-12, True]]
    sides = map(Side.polynomial, zip(z - z[0], np.diff(z), strict=False))
    return open_path("polyline", list(sides), complex(z[0]), "list its vertices in order")


def arc(point: Callable[[Array], ArrayLike]) -> Curve:
    """The smooth open arc through the complex points point(s), for −1 ≤ s ≤ 1."""
    if not callable(point):
        raise InputError(
            f"An arc cannot be {quoted(point)}: pass a function of s from −1 to 1 that gives "
            "x + iy, such as lambda s: s + 0.3j * s**2."
        )

    def z(u: Array) -> Array:
        return _points(point, 2 * u.astype(float) - 1)

    samples = z(np.linspace(0, 1, 257))
    size = check_number("The arc's size", diameter_of(samples), 1e-9, 1e9)
    side = resolved(z, size, _SHORTEST_PIECE)
    if side is None:
        raise InputError("The arc has too much detail to resolve: give a smoother function.")
    if (lengths := np.diff(side.knots)).min() < _SHORTEST_PIECE:
        where = place(complex(side.terms[lengths.argmin(), 0]), size)
        raise InputError(
            f"The arc is not smooth at {where}: give a smooth function of s, or for straight sides "
            "with corners use ny.curves.polyline."
        )
    return open_path("arc", [side], 0j, "change the function so that its parts stay apart")


def _points(point: Callable[[Array], ArrayLike], s: Array) -> Array:
    with np.errstate(all="ignore"):
        try:
            values = np.asarray(point(s.ravel()))
        except TypeError:  # it takes one number at a time
            values = np.array([point(each) for each in s.ravel()])
    if values.shape != (s.size,) or values.dtype.kind not in "iufc":
        raise InputError(
            f"The arc's function gives {quoted(values)}: return one complex number x + iy for "
            "each s."
        )
    if not (finite := np.isfinite(values)).all():
        raise InputError(
            f"The arc's function is not finite at s = {s.ravel()[~finite][0]:g}: define it from "
            "−1 to 1."
        )
    return values.astype(complex).reshape(s.shape)


def open_path(name: str, sides: Sequence[Side], origin: complex, remedy: str) -> Arc:
    """The sides, given about the `origin`, end to end. `remedy` says how to undo a crossing."""
    check_sides(len(sides))
    stretched = (side.ending_at(after.start) for side, after in pairwise(sides))
    middle, *pieces = end_to_end([*stretched, sides[-1]])
    curve = Arc(name, origin + middle, *pieces)  # type: ignore[arg-type]
    check_number("The arc's size", curve.diameter, 1e-9, 1e9)
    _check_sides(curve)
    _check_apart(curve, remedy)
    return curve


def _check_sides(curve: Arc) -> None:
    joints = np.array(curve.joints)

    def at(t: float) -> str:
        return place(complex(curve.point(np.array(t))), curve.diameter)

    lengths = np.diff(joints, append=PERIOD) * curve.perimeter / PERIOD
    if lengths.min() < SHORTEST_SIDE * curve.diameter:
        raise InputError(
            f"The side at {at(joints[lengths.argmin()])} is under {SHORTEST_SIDE:g} of the arc's "
            "size: remove one of its ends."
        )
    t = np.union1d(np.linspace(0, PERIOD, 2049), curve.knots)
    velocity = curve.derivative(t)
    # Between two samples it can halt only to turn back. A closer look tells that from a tight turn.
    turns_back = np.r_[False, _reverses(velocity)] & ~np.isin(t, joints)
    k = np.flatnonzero(turns_back)
    turns_back[k] = _reverses(curve.derivative(np.linspace(t[k - 1], t[k], 1000))).any(axis=0)
    halts = turns_back | (np.abs(velocity) < _SLOWEST * curve.perimeter / PERIOD)
    if halts.any():
        raise InputError(
            f"The arc comes to a halt at {at(t[halts][0])}: give it a parameter with which x′ and "
            "y′ are never both zero."
        )
    angles = 180 - np.degrees(np.abs(curve.turns[1:]))
    if angles.min(initial=180) < _SHARPEST:
        raise InputError(
            f"The arc folds back on itself at {at(joints[1 + angles.argmin()])}: open that corner "
            f"to at least {_SHARPEST:g}°."
        )


def _reverses(velocity: Array) -> Array:
    """Whether it turns by over a right angle from each row to the next."""
    return (velocity[1:] * velocity[:-1].conj()).real < 0


def _check_apart(curve: Arc, remedy: str) -> None:
    """Refuse two places that are close in the plane and far apart along the arc."""
    outline, gap = curve.centred.outline(), _TOUCHING * curve.diameter
    along = np.r_[0, np.cumsum(np.abs(np.diff(outline)))]
    edges = shapely.linestrings(as_xy(np.c_[outline[:-1], outline[1:]]))
    one, other = shapely.STRtree(edges).query(edges, "dwithin", gap)
    close = along[other] - along[one + 1] > gap / np.radians(_SHARPEST / 4)
    if not close.any():
        return
    one, other = edges[one[close]], edges[other[close]]
    where = shapely.get_coordinates(shapely.shortest_line(one, other))[::2] @ [1, 1j]
    crosses = shapely.crosses(one, other)
    where = where[np.argsort(~crosses, kind="stable")][:50] + curve.centre
    at = place(where[0], curve.diameter)
    if abs(outline[0] - outline[-1]) <= gap:
        message = f"The arc's two ends meet at {at}: leave a gap, or make it a closed curve."
    else:
        message = f"The arc {'crosses' if crosses.any() else 'touches'} itself at {at}: {remedy}."
    raise CrossingError(message, where, curve.outline())


def count_corners(curve: Curve) -> int:
    """Of all its parts, without the ends of those that are arcs."""
    return len(curve.corners) - sum(each.has_ends for each in curve.parts)


def vertices_of(curve: Curve, all_joints: bool = False) -> Array:
    """The complex points at one curve's corners or joints, and at both ends if it is an arc."""
    t = curve.joints if all_joints else curve.corners
    return curve.point(np.array([*t, PERIOD] if curve.has_ends else t))
