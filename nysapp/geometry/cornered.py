"""What curves with corners or ends share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.spatial import ConvexHull

from nysapp.arrays import Array, as_xy
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD

_SAMPLES = 720


@dataclass(frozen=True)
class Cornered(Curve, ABC):
    """Smooth sides between `joints`, the first at t = 0. A joint belongs to the side after it.

    No Fourier series describes such a curve, so it has none. A subclass gives its shape about
    the origin, and `middle` puts that in place.
    """

    name: str = field()  # without a default, as the fields after it have none
    frequencies: tuple[float, ...] = field(default=(), init=False, repr=False)
    coefficients: tuple[complex, ...] = field(default=(), init=False, repr=False)
    middle: complex = field(repr=False)

    @abstractmethod
    def about_origin(self, t: Array, order: int) -> Array:
        """A derivative of z − middle, for t in [0, 2π]."""

    @property
    def closed(self) -> bool:
        return True

    @property
    def has_ends(self) -> bool:
        return not self.closed

    @property
    def is_circle(self) -> bool:
        return False

    @property
    def centre(self) -> complex:
        return self.middle

    @property
    def centred(self) -> Self:
        return self._at_origin if self.middle else self

    @cached_property
    def _at_origin(self) -> Self:
        return replace(self, middle=0j)

    def _shifted(self, shift: complex) -> Self:
        return replace(self, middle=self.middle + shift)

    @cached_property
    def _joints(self) -> Array:
        return np.array(self.joints)

    def derivative(self, t: Array, order: int = 1) -> Array:
        return self.about_origin(self._within_period(t), order) + (0 if order else self.middle)

    def _within_period(self, t: Array) -> Array:
        """Rounding must not take an arc's end round to its other end."""
        if self.closed:
            return np.asarray(t) % PERIOD
        clipped = np.clip(t, 0, PERIOD)
        return np.where(np.abs(clipped - t) < 1e-13, clipped, np.asarray(t) % PERIOD)

    def side(self, t: Array) -> Array:
        """The number of the side that holds each parameter in [0, 2π]."""
        return np.searchsorted(self._joints, t, side="right") - 1

    def outline(self, count: int | None = None) -> Array:
        """Evenly spaced points with both ends included, and the joints among them."""
        return self.point(np.union1d(np.linspace(0, PERIOD, (count or _SAMPLES) + 1), self.joints))

    def encloses(self, points: Array) -> Array:
        """Whether each complex point (M,) is inside the outline, by counting crossings."""
        inside, outline = np.zeros(len(points), dtype=bool), self.outline()
        for a, b in zip(outline, np.roll(outline, -1), strict=True):
            spans = (a.imag > points.imag) != (b.imag > points.imag)
            inside ^= spans & ((((points - a) * (b - a).conjugate()).imag > 0) == (b.imag > a.imag))
        return inside

    @cached_property
    def perimeter(self) -> float:
        coarse, fine = (np.abs(np.diff(self.outline(k * _SAMPLES))).sum() for k in (1, 2))
        return float(fine + (fine - coarse) / 3)  # chords err as their length squared

    @cached_property
    def top_speed(self) -> float:
        return float(np.abs(self.derivative(np.linspace(0, PERIOD, 4 * _SAMPLES))).max())

    @cached_property
    def diameter(self) -> float:
        return diameter_of(self.centred.outline(_SAMPLES // 4))

    @cached_property
    def radius(self) -> float:
        return float(np.abs(self.centred.outline()).max())


def diameter_of(points: Array) -> float:
    """The largest distance between two of the complex points."""
    hull = points
    if len(points) > 256:  # joggling lets Qhull take points in a line
        hull = points[ConvexHull(as_xy(points - points[0]), qhull_options="QJ").vertices]
    return float(
        max(
            np.abs(part[:, None] - hull).max()
            for part in np.array_split(hull, len(hull) // 256 + 1)
        )
    )


@dataclass(frozen=True)
class Loop(Cornered):
    """An open arc whose two ends meet in a corner."""

    arc: Curve = field(repr=False)

    @property
    def corners(self) -> tuple[float, ...]:
        return (0.0,)

    def about_origin(self, t: Array, order: int) -> Array:
        return self.arc.derivative(t, order)

    def _times(self, factor: complex) -> "Loop":
        return replace(self, middle=factor * self.middle, arc=self.arc._times(factor))

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        target = target % PERIOD
        return self.arc.chord(target, offset - PERIOD * np.floor((target + offset) / PERIOD))


def teardrop() -> Curve:
    """(2 sin(t/2), −sin t), from Colton and Kress, with a right angle at the origin."""
    middle = 4 / np.pi
    arc = Curve("teardrop", (-1, -0.5, 0, 0.5, 1), (0.5, 1j, -middle, -1j, -0.5))
    return Loop("teardrop", complex(middle), arc)
