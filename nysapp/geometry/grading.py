"""Kress's graded parameter, which crowds evenly spaced nodes into a curve's corners."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled
from nysapp.errors import InputError, check_integer, quoted
from nysapp.geometry.boundary import Boundary, as_boundary
from nysapp.geometry.cornered import Cornered
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD
from nysapp.geometry.origin import descended

MAX_ORDER = 12
_LEAST_SPEED = 1e-9  # keeps the first nodes from rounding onto the corner; errs by as much times h


@dataclass(frozen=True)
class Graded(Cornered):
    """z(w(s)), where on each side, scaled to [0, 1] (Kress, Numer. Math. 58, 1990),

    w = v^p/(v^p + (1 − v)^p),    v = ½ + u/p + (½ − 1/p) u³,    u = 2s − 1.

    The first p − 1 derivatives of w vanish at the corners, so the integrand becomes smooth and
    periodic again. Half of the nodes stay spread along the side, where w' = 2.
    """

    shape: Cornered = field(repr=False)  # about the origin
    order: int

    @property
    def closed(self) -> bool:
        return self.shape.closed

    @cached_property
    def turns(self) -> Array:
        return super().turns if self.closed else self.shape.turns

    @property
    def grading(self) -> int:
        return self.order

    def _times(self, factor: complex) -> "Graded":
        return replace(self, middle=factor * self.middle, shape=self.shape._times(factor))  # type: ignore[arg-type]

    @property
    def ungraded(self) -> Cornered:
        return replace(self.shape, middle=self.middle)

    @cached_property
    def joints(self) -> tuple[float, ...]:
        """Halfway to evenly spaced, since even a short side has two ends to resolve."""
        even = np.linspace(0, PERIOD, len(self.shape.joints), endpoint=False)
        return tuple(((even + self.shape.joints) / 2).tolist())

    @cached_property
    def corners(self) -> tuple[float, ...]:
        return tuple(
            np.compress(np.isin(self.shape.joints, self.shape.corners), self.joints).tolist()
        )

    @cached_property
    def bandwidth(self) -> int:
        return 2 * self.shape.bandwidth

    def about_origin(self, t: Array, order: int) -> Array:
        w, slope, bend = self._substitution(t)
        if order < 2:
            return self.shape.about_origin(w, order) * slope**order
        assert order == 2
        return self.shape.about_origin(w, 2) * slope**2 + self.shape.about_origin(w, 1) * bend

    def crowding(self, t: Array) -> Array:
        return self._substitution(t % PERIOD)[1]

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        """As precise as w itself, which is enough: where that is not, the weights are tiny."""
        start = self._substitution(target % PERIOD)[0]
        end, slope, _ = self._substitution((target + offset) % PERIOD)
        step = np.where(np.abs(end - start) < 1e-13, offset * slope, end - start)
        chord, normal, along_normal = self.shape.chord(start, step)
        return chord, normal * slope, along_normal * slope

    def outline(self, count: int | None = None) -> Array:
        return self.shape.outline(count) + self.middle

    @cached_property
    def _sides(self) -> Array:
        """Where each side starts and how long it is, in this parameter and then in the shape's."""
        pairs = [(each.joints, np.diff(each.joints, append=PERIOD)) for each in (self, self.shape)]
        return np.reshape(np.array(pairs), (4, -1))

    def _substitution(self, t: Array) -> Array:
        """w, w' and w'' for t in [0, 2π]."""
        flat = np.array(t, dtype=float).ravel()
        return _substituted(flat, self.side(flat), self._sides, self.order).reshape(3, *np.shape(t))


@compiled
def _substituted(t: Array, side: Array, sides: Array, p: int) -> Array:
    out, cubic = np.empty((3, len(t))), 0.5 - 1 / p
    for i, j in enumerate(side):
        start, span, corner, length = sides[0, j], sides[1, j], sides[2, j], sides[3, j]
        u = 2 * (t[i] - start) / span - 1
        v = min(max(0.5 + u * (1 / p + cubic * u * u), 0.0), 1.0)
        v1, v2 = 1 / p + 3 * cubic * u * u, 6 * cubic * u
        rising, falling, product = v ** (p - 2), (1 - v) ** (p - 2), v * (1 - v)
        total = rising * v**2 + falling * (1 - v) ** 2
        common = p * rising * falling / total**2
        w1 = common * product  # these two are derivatives in v
        w2 = common * (p - 1) * (1 - 2 * v) - 2 * p * w1 * (rising * v - falling * (1 - v)) / total
        graded, even = length - span * _LEAST_SPEED, span * _LEAST_SPEED / 2
        out[0, i] = corner + graded * rising * v**2 / total + even * (u + 1)
        out[1, i] = (graded * w1 * v1 + even) * (2 / span)
        out[2, i] = graded * (w2 * v1**2 + w1 * v2) * (2 / span) ** 2
    return out


def graded(curve: Curve | Sequence[Curve], order: float = 6) -> Curve:
    """The same curve, with a parameter that slows to this order at each corner.

    That is the cure for the schemes with evenly spaced nodes. Order 0 takes any grading away.
    """
    if isinstance(curve, list | tuple):
        curve = as_boundary(curve, interior=None, nested=True)
    if isinstance(curve, Boundary) and curve.joints:
        return curve.each(lambda part: graded(part, order) if part.joints else part)
    if not isinstance(curve, Cornered):
        raise InputError(
            f"{quoted(curve)} has no corners to grade toward: use it as it is, or pass a curve "
            "such as ny.curves.square()."
        )
    order = check_integer("The grading", order, 0, MAX_ORDER)
    if order == 1:
        raise InputError(f"A grading of 1 slows nothing: use 0 for none, or 2 to {MAX_ORDER}.")
    shape = curve.shape if isinstance(curve, Graded) else curve.centred
    if order == 0:
        return descended(replace(shape, middle=curve.middle), curve)
    return descended(Graded(curve.name, curve.middle, shape, order), curve)
