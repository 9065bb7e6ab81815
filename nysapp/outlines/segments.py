"""The exact pieces of a drawing, and an outline as a file gives it: of these, or of samples."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.piecewise import Side, resolved

MAX_DEGREE = 13
MAX_SEGMENTS = 100_000
_PLAIN, _WEIGHTED, _ARC = "lqcdefghijkmn", "LQCDEFGHIJKMN", "a"  # letters for each degree
_ARC_TERMS, _ARC_PIECE = 17, np.pi / 4  # so many of Taylor's give such an arc to rounding

Affine = tuple[complex, complex, complex]  # the images of the two axes' unit vectors, and of 0


def mapped(z: complex, affine: Affine, shifted: bool = True) -> complex:
    return z.real * affine[0] + z.imag * affine[1] + affine[2] * shifted


@dataclass(frozen=True)
class Bezier:
    """Two control points make a line. With weights it is rational, as a piece of a NURBS is."""

    points: tuple[complex, ...]
    weights: tuple[float, ...] = ()

    @property
    def start(self) -> complex:
        return self.points[0]

    @property
    def end(self) -> complex:
        return self.points[-1]

    def at(self, v: Array) -> Array:
        degree, v = len(self.points) - 1, v[..., None]
        k, binomials = np.arange(degree + 1), [math.comb(degree, k) for k in range(degree + 1)]
        basis = v**k * (1 - v) ** (degree - k) * binomials * (self.weights or 1)
        return (basis * self.points).sum(axis=-1) / basis.sum(axis=-1)

    def sampled(self) -> Array:
        """A few points from the start on, without the end."""
        return np.array(self.points[:1]) if len(self.points) == 2 else self.at(np.arange(12) / 12)

    def reversed(self) -> "Bezier":
        return Bezier(self.points[::-1], self.weights[::-1])

    def transformed(self, affine: Affine) -> "Bezier":
        return replace(self, points=tuple(mapped(z, affine) for z in self.points))

    def side(self, size: float) -> Side:
        points = np.array(self.points)
        along = (points - self.start) / (self.end - self.start or 1e-300)
        if np.abs(along.imag).max() < 1e-13 and np.abs(along.real - 0.5).max() < 0.5 + 1e-13:
            return Side.polynomial([self.start, self.end - self.start])
        halts = np.abs(np.diff(points))[[0, -1]] < 1e-9 * size
        if not (halts.any() or self.weights):
            degree = len(points) - 1
            return Side.polynomial(
                [math.comb(degree, k) * np.diff(points, k)[0] for k in range(degree + 1)]
            )
        side = resolved(lambda v: self.at(_steady(v, *halts)), size, shortest=1e-8)
        if side is None:
            raise InputError(
                "A spline's weights are too uneven to follow: export it as a polyline."
            )
        return side


def _steady(v: Array, first: bool, last: bool) -> Array:
    """A handle drawn back onto its node brings a Bézier to a halt. A square root undoes that."""
    v = np.clip(v, 0, 1)
    ahead, behind = np.sqrt(v) if first else v, np.sqrt(1 - v) if last else 1 - v
    return ahead / (ahead + behind)


@dataclass(frozen=True)
class Arc:
    """centre + major cos θ + minor sin θ, from θ = `angle` through `sweep`, which has a sign."""

    centre: complex
    major: complex
    minor: complex
    angle: float
    sweep: float

    @classmethod
    def about(cls, centre: complex, start: complex, sweep: float) -> "Arc":
        """Of a circle."""
        return cls(centre, start - centre, 1j * (start - centre), 0.0, sweep)

    @property
    def start(self) -> complex:
        return complex(self.at(np.array(0.0)))

    @property
    def end(self) -> complex:
        return complex(self.at(np.array(1.0)))

    def at(self, v: Array) -> Array:
        angles = self.angle + self.sweep * v
        return self.centre + self.major * np.cos(angles) + self.minor * np.sin(angles)

    def sampled(self) -> Array:
        count = 2 + int(16 * abs(self.sweep))
        return self.at(np.arange(count) / count)

    def reversed(self) -> "Arc":
        return replace(self, angle=self.angle + self.sweep, sweep=-self.sweep)

    def transformed(self, affine: Affine) -> "Arc":
        axes = mapped(self.major, affine, False), mapped(self.minor, affine, False)
        return Arc(mapped(self.centre, affine), *axes, self.angle, self.sweep)

    def side(self, size: float) -> Side:
        knots, k = (
            np.linspace(0, 1, math.ceil(abs(self.sweep) / _ARC_PIECE) + 1),
            np.arange(_ARC_TERMS),
        )
        angles = self.angle + self.sweep * knots[:-1, None] + k * np.pi / 2  # of each derivative
        factors = np.cumprod(np.r_[1, self.sweep * knots[1] / k[1:]])
        terms = (self.major * np.cos(angles) + self.minor * np.sin(angles)) * factors
        return Side(knots, terms + self.centre * (k == 0))


Segment = Bezier | Arc


def lines(vertices: Sequence[complex]) -> list[Segment]:
    return [Bezier(pair) for pair in pairwise(vertices)]


def b_spline(
    points: Array, knots: Array, degree: int, weights: Array | None = None
) -> list[Segment]:
    """A B-spline or NURBS with complex control points, as a Bézier for each of its spans."""
    from scipy.interpolate import BSpline  # slow to import, and seldom needed

    if not 1 <= degree <= MAX_DEGREE:
        raise ValueError(f"its degree is {degree}, not 1 to {MAX_DEGREE}")
    origin, weights = points[0], np.ones(len(points)) if weights is None else weights
    if weights.min() <= 0:
        raise ValueError("a weight is not positive")
    lifted = np.c_[(points - origin) * weights, weights]
    spline, cuts = BSpline(knots, lifted, degree), np.unique(knots[degree : len(knots) - degree])
    k = np.arange(degree + 1)
    taylor = [spline(cuts[:-1], j) * np.diff(cuts)[:, None] ** j / math.factorial(j) for j in k]
    to_bezier = [[math.comb(i, j) / math.comb(degree, j) for j in k] for i in k]
    controls = np.einsum("ij,jsc->sic", to_bezier, taylor)
    rational = np.ptp(weights) > 0
    return [
        Bezier(tuple((origin + z / w).tolist()), tuple(w.real.tolist()) if rational else ())
        for z, w in controls.transpose(0, 2, 1)
    ]


@dataclass(frozen=True, eq=False)
class Outline:
    """Complex points, and what they stand for. Without `sides` they are samples of a curve.

    Otherwise each letter of it is a segment, which takes the next few of them: its start, and then
    for l nothing, for q and c one or two inner control points, and so on up the degrees. A capital
    takes its weights as well. An arc, a, takes its centre, its two axes, and angle + i·sweep.
    """

    points: Array
    sides: str = ""

    @classmethod
    def of(cls, loop: Sequence[Segment]) -> "Outline":
        points, letters = list[complex](), []
        for each in loop:
            if isinstance(each, Arc):
                points += [
                    each.start,
                    each.centre,
                    each.major,
                    each.minor,
                    complex(each.angle, each.sweep),
                ]
                letters.append(_ARC)
            else:
                points += [*each.points[:-1], *each.weights]
                letters.append((_WEIGHTED if each.weights else _PLAIN)[len(each.points) - 2])
        return cls(np.array(points, dtype=complex), "".join(letters))

    def segments(self) -> Iterator[Segment]:
        degrees = [_PLAIN.find(letter.lower()) + 1 for letter in self.sides]
        counts = [
            5 if letter == _ARC else 2 * degree + 1 if letter.isupper() else degree
            for letter, degree in zip(self.sides, degrees, strict=True)
        ]
        if set(self.sides) - set(_PLAIN + _WEIGHTED + _ARC) or sum(counts) != len(self.points):
            raise InputError("The outline's sides do not match its points: upload its file again.")
        points, at = [*self.points.tolist(), complex(self.points[0])], 0
        for letter, degree, count in zip(self.sides, degrees, counts, strict=True):
            *own, end = points[at : (at := at + count) + 1]
            weights = tuple(each.real for each in own[degree:])
            if not (0 < abs(own[4].imag) < 7 if letter == _ARC else min(weights, default=1) > 0):
                raise InputError("A side of the outline is damaged: upload its file again.")
            if letter == _ARC:
                yield Arc(own[1], own[2], own[3], own[4].real, own[4].imag)
            else:
                yield Bezier((*own[:degree], end), weights)

    @property
    def polygon(self) -> Array:
        """Complex points along it, without the first again at the end."""
        if not self.sides.strip("l"):
            return self.points
        return np.concatenate([each.sampled() for each in self.segments()])


def check_count(count: int) -> None:
    if count > MAX_SEGMENTS:
        raise InputError(
            f"The drawing has more than {MAX_SEGMENTS:,} pieces: save the outline alone, or "
            "simplify it."
        )
