"""The generating curve of a body of revolution, with x as the distance from the axis."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
import shapely
from scipy.optimize import brentq

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, quoted
from nysapp.geometry.checks import check_boundary, check_polygon
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD

_SAMPLES = 720
_FINE = 8000  # points of an outline whose chords stray by far less than `_ASYMMETRY`
_LEAST_RADIUS = 1e-30
# As shares of the curve's size.
_ON_AXIS = 1e-12
_ASYMMETRY = 1e-4
_NARROWEST_HOLE = 1e-6


@dataclass(frozen=True)
class Arc(Curve):
    """The part of a curve from the axis to the axis: whole(start + rate · t) for t in [0, 2π]."""

    frequencies: tuple[float, ...] = field(default=(), init=False, repr=False)
    coefficients: tuple[complex, ...] = field(default=(), init=False, repr=False)
    whole: Curve = field(kw_only=True, repr=False)
    start: float = field(kw_only=True, repr=False)
    rate: float = field(kw_only=True, repr=False)  # negative, to run backward

    @property
    def closed(self) -> bool:
        return False

    @cached_property
    def joints(self) -> tuple[float, ...]:
        return self._own(self.whole.joints)

    @cached_property
    def corners(self) -> tuple[float, ...]:
        return self._own(self.whole.corners)

    @property
    def grading(self) -> int:
        return self.whole.grading

    @cached_property
    def bandwidth(self) -> int:
        return int(abs(self.rate) * self.whole.bandwidth)

    def crowding(self, t: Array) -> Array:
        return self.whole.crowding(self._on_whole(t))

    def derivative(self, t: Array, order: int = 1) -> Array:
        values = self.whole.derivative(self._on_whole(t), order) * self.rate**order
        if order > 0:
            return values
        # Beside a pole, rounding must not put a point on the axis or past it.
        return np.maximum(values.real, _LEAST_RADIUS) + 1j * values.imag

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        chord, normal, along_normal = self.whole.chord(self._on_whole(target), self.rate * offset)
        return chord, self.rate * normal, self.rate * along_normal

    def outline(self, count: int | None = None) -> Array:
        count = count or max(_SAMPLES, len(self.whole.outline()))
        return self.point(np.union1d(np.linspace(0, PERIOD, count + 1), self.joints))

    def _speeds(self) -> Array:
        return np.abs(self.sampled(4 * _SAMPLES, 1))

    def _on_whole(self, t: Array) -> Array:
        return self.start + self.rate * np.asarray(t)

    def _own(self, parameters: tuple[float, ...]) -> tuple[float, ...]:
        """Those of the whole that lie on the arc. If any do, its ends count as one more, at 0."""
        t = (np.array(parameters) - self.start + 1e-9) % PERIOD - 1e-9
        t = np.sort(t / self.rate)
        t = t[t < PERIOD + 1e-8]
        if len(t) == 0:
            return ()
        return (0.0, *t[(t > 1e-8) & (t < PERIOD - 1e-8)].tolist())


def meridian(curve: Curve) -> Curve:
    """What to turn about the y axis: a closed curve clear of it, or an arc that rises from the axis
    to the axis. Of a closed curve that is symmetric about the axis, that is the right half."""
    if len(curve.parts) > 1:
        raise InputError("A body of revolution has one generating curve: give one, not several.")
    return _meridian(curve, curve.name)


@lru_cache(maxsize=64)
def _meridian(curve: Curve, name: str) -> Curve:
    if not curve.closed:
        return _rising(curve)
    check_boundary(curve)
    x = curve.outline(_FINE).real
    clearance = _NARROWEST_HOLE * curve.diameter
    if x.min() > clearance:
        return curve
    if x.max() <= clearance or x.min() >= -clearance or not _is_symmetric(curve):
        shift = float(f"{0.25 * curve.diameter - x.min():.3g}")
        raise InputError(
            f"The curve {quoted(name)} reaches x = {x.min():.3g}, and x is the distance from the "
            f"axis: for a ring use curve.moved({shift:g}, 0), and for a solid body give its whole "
            "section, symmetric about x = 0."
        )
    start = _crossing(curve, rightward=True)
    span = (_crossing(curve, rightward=False) - start) % PERIOD
    return Arc(name, whole=curve, start=start, rate=span / PERIOD)


def _is_symmetric(curve: Curve) -> bool:
    ring = shapely.linestrings(as_xy(curve.outline(_FINE)))
    shapely.prepare(ring)
    mirrored = shapely.points(as_xy(-curve.outline().conj()))
    return bool(shapely.dwithin(ring, mirrored, _ASYMMETRY * curve.diameter).all())


def _crossing(curve: Curve, rightward: bool) -> float:
    """The parameter at which a symmetric curve passes through the axis in this direction."""
    t = np.linspace(0, PERIOD, _FINE + 1) + 1e-4  # so that no sample lies on the axis
    right = curve.point(t).real > 0
    (steps,) = np.nonzero((right[1:] == rightward) & (right[:-1] != rightward))
    if len(steps) != 1:
        raise InputError(
            f"The curve {quoted(curve.name)} crosses the axis {2 * len(steps)} times: give a "
            "section that crosses it twice."
        )
    low, high = t[steps[0]], t[steps[0] + 1]
    for joint in (*curve.joints, PERIOD):
        on_axis = abs(curve.point(np.array(joint)).real) < _ON_AXIS * curve.diameter
        if on_axis and low - 1e-2 < joint < high + 1e-2:
            return joint % PERIOD  # a tip, where a graded curve is too slow for a root to be found
    return float(brentq(lambda s: curve.point(np.array(s)).real, low, high, xtol=1e-16) % PERIOD)


def _rising(arc: Curve) -> Curve:
    """The arc from its lower end, so that its normal points out of the body."""
    points = arc.outline(_FINE)
    size = np.ptp(points.real) + np.ptp(points.imag)
    gap = np.abs(points[[0, -1]].real).max()
    if gap > _ON_AXIS * size:
        raise InputError(
            f"The arc {quoted(arc.name)} ends {gap:.3g} from the axis, so it encloses no body: "
            "make both of its ends lie on x = 0, or close it."
        )
    if points[1:-1].real.min() <= 0 or abs(points[-1] - points[0]) <= _NARROWEST_HOLE * size:
        raise InputError(
            f"The arc {quoted(arc.name)} meets the axis between its ends, or ends where it starts: "
            "keep x above 0 between two different ends."
        )
    check_polygon(arc.outline(), 0j, "change it so that its parts stay apart")
    if points[-1].imag > points[0].imag:
        return arc
    return Arc(arc.name, whole=arc, start=PERIOD, rate=-1.0)


@lru_cache(maxsize=64)
def deep_in_section(curve: Curve, count: int) -> Array:
    """Complex points r + iz spread over the part of the body that is farthest from its surface."""
    outline = curve.outline()
    section = shapely.polygons(as_xy(outline))  # the axis closes an arc
    surface = shapely.linestrings(as_xy(outline))
    # Walking in along normals finds the middle of a thin shape, which a grid would miss.
    every = slice(None, None, max(1, len(outline) // 60))
    inward = 1j * np.sign(np.diff(outline))[every]
    steps = curve.diameter * np.geomspace(1e-4, 0.5, 40)
    candidates = (outline[:-1][every, None] + np.outer(inward, steps)).ravel()
    candidates = candidates[shapely.contains_xy(section, candidates.real, candidates.imag)]
    depths = shapely.distance(surface, shapely.points(as_xy(candidates)))
    candidates = candidates[depths >= 0.5 * depths.max()]
    points = candidates[:1]
    while len(points) < count:
        gaps = np.abs(candidates[:, None] - points).min(axis=1)
        points = np.append(points, candidates[gaps.argmax()])
    points.flags.writeable = False
    return points
