"""A smooth curve in the plane, as a sum of complex exponentials."""

import cmath
import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import check_number
from nysapp.geometry.origin import descended
from nysapp.geometry.resolution import Resolution, resolution_of
from nysapp.geometry.sampling import series_of
from nysapp.geometry.series import FourierSeries
from nysapp.text import hyphenated


@dataclass(frozen=True)
class Curve:
    """z(t) = Σ c_m exp(imt) for t in [0, 2π], counter-clockwise. Points are complex, x + iy.

    Whole frequencies m give a closed curve; a fractional one gives an open arc. A subclass may
    define `point` alone, smooth and with period 2π, and gets its series from that.
    """

    name: str = ""
    frequencies: tuple[float, ...] = field(default=(), repr=False)
    coefficients: tuple[complex, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if not self.name:
            object.__setattr__(self, "name", type(self).name or hyphenated(type(self).__name__))
        if type(self).point is not Curve.point:
            m, series = series_of(lambda t: self.point(t.astype(float)))
            object.__setattr__(self, "frequencies", tuple(m.tolist()))
            object.__setattr__(self, "coefficients", tuple(series.tolist()))

    def __hash__(self) -> int:
        # Without the name: the series' hash travels in pickles, and a string's would differ there.
        return hash(self.series)

    @cached_property
    def series(self) -> FourierSeries:
        return FourierSeries(self.frequencies, self.coefficients)

    @property
    def closed(self) -> bool:
        return self.series.periodic

    @property
    def has_ends(self) -> bool:
        """Whether it, or one of its `parts`, is an open arc in the plane, with a face on each side.
        A meridian is not: its ends lie on the axis of a closed surface."""
        return False

    @property
    def parts(self) -> tuple["Curve", ...]:
        """The separate curves of a boundary that has several."""
        return (self,)

    @property
    def holes(self) -> tuple[bool, ...]:
        """Which of the `parts` lie within another."""
        return (False,)

    @property
    def parents(self) -> tuple[int | None, ...]:
        """In a scene, for each of the `parts`, the number of the smallest one round it."""
        return (None,)

    @property
    def is_nested(self) -> bool:
        return any(each is not None for each in self.parents)

    def orientation(self, t: Array) -> Array:
        """−1 on a hole, where the normal out of the region is the opposite of `normal`; else 1."""
        return np.ones(np.shape(t))

    @property
    def corners(self) -> tuple[float, ...]:
        """The parameters at which the tangent jumps, rising from 0; none on a smooth curve."""
        return ()

    @property
    def joints(self) -> tuple[float, ...]:
        """Where one smooth side meets the next, the first at 0: the corners, and places such as
        the join of a line and an arc, where only the curvature or a higher derivative jumps."""
        return self.corners

    @cached_property
    def turns(self) -> Array:
        """The angle through which the tangent turns at each joint, to the left."""
        joints = np.array(self.joints)
        return np.angle(self.derivative(joints) * self.derivative(joints - 1e-13).conj())

    @property
    def grading(self) -> int:
        """The order with which the parameter crowds into the corners; 0 if it does not."""
        return 0

    def crowding(self, t: Array) -> Array:
        """The factor by which the grading has changed the speed."""
        return np.ones(np.shape(t))

    def nodes_needed(self, wavenumber: float) -> list[int]:
        """Roughly the nodes that a good scheme needs, on each of the `parts`."""
        waves = math.ceil(4 * wavenumber * self.top_speed) + 24 + 48 * len(self.joints)
        return [max(waves, self.resolution.n, self.bandwidth // 2)]

    def point(self, t: Array) -> Array:
        return self.derivative(t, 0)

    def derivative(self, t: Array, order: int = 1) -> Array:
        return self.series.derivative(t, order)

    def normal(self, t: Array) -> Array:
        """The outward normal scaled by the speed, n|z'|."""
        return -1j * self.derivative(t)

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        """For x = z(target) and y = z(target + offset): x − y, n(y)|z'|, and their dot product.

        All three keep their relative precision as the offset δ shrinks, because x − y is the
        tangent −δ z'(y) plus a bend that is found without cancellation. The arguments broadcast.
        """
        velocity, bend = self.series.bend(target, offset)
        normal = -1j * velocity
        return bend - offset * velocity, normal, (normal.conj() * bend).real

    def moved(self, dx: float, dy: float) -> "Curve":
        """A copy, shifted along x and y."""
        shift = complex(check_number("The shift dx", dx), check_number("The shift dy", dy))
        return descended(self._shifted(shift), self, shift)

    def transformed(self, size: float = 1, turn: float = 0) -> "Curve":
        """A copy that is `size` times as large, and turned about its centre by `turn` radians."""
        size = check_number("The size", size, 1e-6, 1e6)
        factor = size * cmath.exp(1j * check_number("The turn", turn))
        return descended(self.centred._times(factor)._shifted(self.centre), self, factor=factor)

    def _times(self, factor: complex) -> "Curve":
        """About the origin."""
        return Curve(self.name, self.frequencies, tuple(factor * c for c in self.coefficients))

    def _shifted(self, shift: complex) -> "Curve":
        terms = {0: 0j} | dict(zip(self.frequencies, self.coefficients, strict=True))
        frequencies, coefficients = zip(
            *sorted((terms | {0: terms[0] + shift}).items()), strict=True
        )
        return Curve(self.name, frequencies, coefficients)

    def sampled(self, count: int, order: int = 0) -> Array:
        """A derivative at t = 2πj/count for j < count."""
        if self.closed and self.frequencies:
            return self.series.sampled(count, order)
        return self.derivative(np.linspace(0, 2 * np.pi, count, endpoint=False), order)

    def outline(self, count: int | None = None) -> Array:
        """Evenly spaced points with both ends included; by default enough to draw the curve."""
        if not self.closed:
            return self.point(np.linspace(0, 2 * np.pi, (count or self.series.samples) + 1))
        points = self.centred.sampled(count or self.series.samples) + self.centre
        return np.append(points, points[0])

    @property
    def centred(self) -> "Curve":
        """A closed curve moved so that its centre is the origin. Differences of its points lose
        no digits, however far away the curve itself lies."""
        return self._about_origin if self.closed and 0 in self.frequencies else self

    @cached_property
    def resolution(self) -> Resolution:
        """How many nodes the shape needs at any wavenumber, and why. Only a closed Fourier
        series has such a forecast."""
        if self.closed and self.frequencies:
            return resolution_of(self.series, self.diameter)
        return Resolution(0, 0j, None, 1.0)

    demand = property(lambda self: self.resolution, doc="An earlier name for `resolution`.")

    @cached_property
    def bandwidth(self) -> int:
        """The highest frequency in the series whose term is above rounding."""
        m, sizes = np.abs(self.series.centred.terms)
        return int(m[sizes > 1e-16 * sizes.max(initial=0)].max(initial=0))

    @cached_property
    def perimeter(self) -> float:
        return float(2 * np.pi * self._speeds().mean())

    @cached_property
    def top_speed(self) -> float:
        """The largest |z'|: evenly spaced parameters lie farthest apart there."""
        return float(self._speeds().max())

    @cached_property
    def diameter(self) -> float:
        directions = np.exp(1j * np.linspace(0, np.pi, 90, endpoint=False))
        outline = self.centred.outline()
        shadows = np.multiply.outer(directions, outline).real
        return float(np.abs(outline[shadows.argmax(1)] - outline[shadows.argmin(1)]).max())

    @cached_property
    def centre(self) -> complex:
        """The mean of z(t), which is the centre of a symmetric curve."""
        return self.series.mean if self.closed else complex(self.outline()[:-1].mean())

    @cached_property
    def radius(self) -> float:
        """The largest distance from the centre."""
        return float(np.abs(self.centred.outline() - self.centred.centre).max())

    @property
    def is_circle(self) -> bool:
        return self.centred.frequencies == (1,)

    @cached_property
    def _about_origin(self) -> "Curve":
        return Curve(self.name, self.series.centred.frequencies, self.series.centred.coefficients)

    def _speeds(self) -> Array:
        return np.abs(self.sampled(self.series.samples, 1))
