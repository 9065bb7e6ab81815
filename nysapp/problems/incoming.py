"""The waves that come in: each is what its source would make with no obstacle there.

Waves add, and a number multiplies one: `LineSource(0, 1) - 2j * PlaneWave(0.5)`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Number
from typing import Any, ClassVar

import numpy as np
from scipy.special import hankel1, hankel1e, jv

from nysapp.arrays import Array
from nysapp.errors import InputError, check_complex, quoted
from nysapp.parameters import parameter

MOST_WAVES = 1000
_FAR = 1e15
_ON_TOP = 1e-150  # the distance at which a source is seen from its own place
_CIRCLE = np.exp(2j * np.pi * (np.arange(24) + 0.3) / 24)


class Incoming(ABC):
    """Points are complex, and `wavenumber` is that of the medium."""

    noun: ClassVar[str]
    __array_ufunc__ = None  # so that a NumPy number times a wave comes to __rmul__

    @abstractmethod
    def values(self, wavenumber: complex, points: Array) -> Array: ...

    @abstractmethod
    def gradients(self, wavenumber: complex, points: Array) -> Array:
        """Along x and y, (2, ...)."""

    def far_field(self, wavenumber: complex, angles: Array) -> Array | None:
        """u∞, if the wave is an outgoing one."""
        return None

    @property
    def position(self) -> complex | None:
        """Of its source, unless that is infinitely far away."""
        return None

    def ends(self, wavenumber: complex) -> Array:
        """Of the line that it comes from, which may be a point, or nowhere."""
        return np.array([] if self.position is None else [self.position])

    @property
    def terms(self) -> tuple[tuple[complex, "Incoming"], ...]:
        """The factors and waves of which this is the sum."""
        return ((1, self),)

    def __add__(self, other: Any) -> "Incoming":
        if isinstance(other, Number) and other == 0:  # `sum` starts from that
            return self
        return WaveSum(self.terms + as_incoming(other).terms)

    __radd__ = __add__

    def __mul__(self, factor: complex) -> "Incoming":
        factor = check_complex("A wave's factor", factor, lambda _: True, "a finite number")
        return WaveSum(tuple((factor * own, wave) for own, wave in self.terms))

    __rmul__ = __mul__

    def __neg__(self) -> "Incoming":
        return self * -1

    def __sub__(self, other: Any) -> "Incoming":
        return self + as_incoming(other) * -1


@dataclass(frozen=True)
class PlaneWave(Incoming):
    """exp(iω d·x), with d at `angle` radians."""

    angle: float = parameter(0.0, -_FAR, _FAR, noun="The wave direction")
    noun = "plane wave"

    def values(self, wavenumber: complex, points: Array) -> Array:
        return np.exp(1j * wavenumber * (points * np.exp(-1j * self.angle)).real)

    def gradients(self, wavenumber: complex, points: Array) -> Array:
        direction = 1j * wavenumber * np.array([np.cos(self.angle), np.sin(self.angle)])
        return np.multiply.outer(direction, self.values(wavenumber, points))


@dataclass(frozen=True)
class LineSource(Incoming):
    """(i/4) H₀(ω|· − (x, y)|). It may lie in any region that carries waves."""

    x: float = parameter(0.0, -_FAR, _FAR, noun="The source's x")
    y: float = parameter(0.0, -_FAR, _FAR, noun="The source's y")
    noun = "line source"

    @property
    def position(self) -> complex:
        return complex(self.x, self.y)

    def values(self, wavenumber: complex, points: Array) -> Array:
        return 0.25j * hankel1(0, wavenumber * self._distances(points))

    def gradients(self, wavenumber: complex, points: Array) -> Array:
        r = self._distances(points)
        outward = (points - self.position) / r
        return (
            -0.25j
            * wavenumber
            * hankel1(1, wavenumber * r)
            * np.array([outward.real, outward.imag])
        )

    def far_field(self, wavenumber: complex, angles: Array) -> Array:
        along = (self.position * np.exp(-1j * angles)).real
        return np.exp(1j * (np.pi / 4 - wavenumber * along)) / np.sqrt(8 * np.pi * wavenumber)

    def _distances(self, points: Array) -> Array:
        return np.maximum(np.abs(points - self.position), _ON_TOP)


@dataclass(frozen=True)
class Beam(Incoming):
    """A line source at the complex point (x, y) + ib·d, with d at `angle` radians and b =
    ω·waist²/2 (Deschamps, Electron. Lett. 7, 1971). It is 1 just ahead of (x, y), falls off to the
    sides as exp(−s²/waist²), and is all but zero behind. It comes from a line of length 2b across
    d."""

    x: float = parameter(0.0, -_FAR, _FAR, noun="The beam's x")
    y: float = parameter(0.0, -_FAR, _FAR, noun="The beam's y")
    waist: float = parameter(0.3, 1e-9, 1e9)
    angle: float = parameter(0.0, -_FAR, _FAR, noun="The beam's direction")
    noun = "beam"

    @property
    def position(self) -> complex:
        return complex(self.x, self.y)

    def ends(self, wavenumber: complex) -> Array:
        return self.position + np.array([-1j, 1j]) * np.exp(1j * self.angle) * self._reach(
            wavenumber
        )

    def values(self, wavenumber: complex, points: Array) -> Array:
        return self._hankel(0, wavenumber, points)[0]

    def gradients(self, wavenumber: complex, points: Array) -> Array:
        hankel, ahead, aside, r = self._hankel(1, wavenumber, points)
        cos, sin = np.cos(self.angle), np.sin(self.angle)
        outward = np.array([ahead * cos - aside * sin, ahead * sin + aside * cos]) / r
        return -wavenumber * hankel * outward

    def far_field(self, wavenumber: complex, angles: Array) -> Array:
        b = self._reach(wavenumber)
        along = (self.position * np.exp(-1j * angles)).real
        exponent = wavenumber * (-2 * b * np.sin((angles - self.angle) / 2) ** 2 - 1j * along)
        size = np.sqrt(2 / (np.pi * wavenumber)) / hankel1e(0, -1j * wavenumber * b)
        return size * np.exp(exponent - 1j * np.pi / 4)

    def _reach(self, wavenumber: complex) -> float:
        """b, the Rayleigh range."""
        return abs(wavenumber) * self.waist**2 / 2

    def _hankel(self, order: int, wavenumber: complex, points: Array) -> tuple[Array, ...]:
        """H(ωr)/H₀(−iωb), the two parts of the complex chord, and its length r."""
        b = self._reach(wavenumber)
        own = (points - self.position) * np.exp(-1j * self.angle)
        ahead = np.where(own.real == 0, _ON_TOP, own.real) - 1j * b
        r = np.sqrt(ahead**2 + own.imag**2)
        # r + ib, which would cancel ahead of a wide beam.
        with np.errstate(all="ignore"):
            rationalised = (np.abs(own) ** 2 - 2j * b * own.real) / (r - 1j * b)
        excess = np.where(r.imag < 0, rationalised, r + 1j * b)
        ratio = hankel1e(order, wavenumber * r) / hankel1e(0, -1j * wavenumber * b)
        return ratio * np.exp(1j * wavenumber * excess), ahead, own.imag, r


@dataclass(frozen=True)
class OwnWave(Incoming):
    """A function of points (M, 2). `own_wave.py` checks it."""

    function: Callable[[Array], Any]
    radius: float = 0.0  # of the circles on which its gradient is found; 0 until it is checked
    noun = "wave"

    def values(self, wavenumber: complex, points: Array) -> Array:
        flat = np.ravel(points)
        try:
            with np.errstate(all="ignore"):
                found = np.asarray(self.function(np.c_[flat.real, flat.imag]))
        except (TypeError, IndexError, ValueError) as error:
            raise InputError(
                f"The incoming function fails ({error}): make it take one array of points, (M, 2)."
            ) from error
        if found.shape != flat.shape or found.dtype.kind not in "iufc":
            raise InputError(
                f"The incoming function gives {quoted(found)}: return one number for each of the "
                "points (M, 2)."
            )
        return found.astype(complex).reshape(np.shape(points))

    def gradients(self, wavenumber: complex, points: Array) -> Array:
        """On a circle, a solution's first Fourier terms are its gradient times 2J₁(ωρ)/ω."""
        around = self.on_circles(wavenumber, points)
        scale = wavenumber / (jv(1, wavenumber * self.radius) * len(_CIRCLE))
        return scale * np.array([around @ _CIRCLE.real, around @ _CIRCLE.imag])

    def on_circles(self, wavenumber: complex, points: Array) -> Array:
        return self.values(wavenumber, np.asarray(points)[..., None] + self.radius * _CIRCLE)


@dataclass(frozen=True, repr=False)
class WaveSum(Incoming):
    summands: tuple[tuple[complex, Incoming], ...]
    noun = "sum of waves"

    def __post_init__(self) -> None:
        if len(self.summands) > MOST_WAVES:
            raise InputError(f"A sum cannot have over {MOST_WAVES} waves: give fewer.")

    def __repr__(self) -> str:
        return " + ".join(f"{factor!r} * {wave!r}" for factor, wave in self.summands)

    @property
    def terms(self) -> tuple[tuple[complex, Incoming], ...]:
        return self.summands

    def values(self, wavenumber: complex, points: Array) -> Array:
        return np.asarray(sum(c * wave.values(wavenumber, points) for c, wave in self.summands))

    def gradients(self, wavenumber: complex, points: Array) -> Array:
        return np.asarray(sum(c * wave.gradients(wavenumber, points) for c, wave in self.summands))

    def far_field(self, wavenumber: complex, angles: Array) -> Array | None:
        total = np.zeros(np.shape(angles), complex)
        for factor, wave in self.summands:
            if (pattern := wave.far_field(wavenumber, angles)) is None:
                return None
            total += factor * pattern
        return total


def as_incoming(given: Any) -> Incoming:
    """A wave, a function of points, or a list of those, which stands for their sum."""
    if isinstance(given, Incoming):
        return given
    if callable(given) and not isinstance(given, type):
        return OwnWave(given)
    if isinstance(given, list | tuple) and given:
        waves = map(as_incoming, given[: MOST_WAVES + 1])
        return WaveSum(tuple(term for wave in waves for term in wave.terms))
    raise InputError(
        f"The incoming wave cannot be {quoted(given)}: pass ny.LineSource(x, y), ny.Beam(x, y, "
        "waist, angle), ny.PlaneWave(angle), a sum of them, or a function of points (M, 2)."
    )
