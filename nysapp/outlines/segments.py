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
_EIGHTHS = np.arange(9) / 8

Affine = tuple[complex, complex, complex]  # the images of the two axes' unit vectors, and of 0


def mapped(z: complex, affine: Affine, shifted: bool = True) -> complex:
    return z.real * affine[0] + z.imag * affine[1] + affine[2] * shifted


def composed(outer: Affine, inner: Affine) -> Affine:
    return mapped(inner[0], outer, False), mapped(inner[1], outer, False), mapped(inner[2], outer)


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

    def part(self, start: float, end: float) -> "Bezier":
        """From one parameter to another, by de Casteljau's steps on the weighted points."""
        if (start, end) == (0, 1):
            return self
        if (start, end) == (1, 0):
            return self.reversed()
        weights = np.array(self.weights or np.ones(len(self.points)))
        degree, controls = len(self.points) - 1, []
        for k in range(degree + 1):
            rows = np.c_[(np.array(self.points) - self.start) * weights, weights]
            for v in [start] * (degree - k) + [end] * k:
                rows = (1 - v) * rows[:-1] + v * rows[1:]
            controls.append(rows[0])
        z, w = np.transpose(controls)
        points = tuple((self.start + z / w).tolist())
        return Bezier(points, tuple(w.real.tolist()) if self.weights else ())

    def extremes(self) -> list[complex]:
        """Its ends, and where x or y turns back. Above a plain cubic, all its control points."""
        if len(self.points) not in (3, 4) or self.weights:
            return list(self.points)
        steps = [b - a for a, b in pairwise(self.points)]
        first, last = steps[0], steps[-1]
        middle = steps[1] if len(steps) == 3 else (first + last) / 2
        a, b = first - 2 * middle + last, middle - first
        turns = [*_roots(a.real, b.real, first.real), *_roots(a.imag, b.imag, first.imag)]
        inside = [v for v in turns if 0 < v < 1]
        return [self.start, self.end, *(self.at(np.array(inside)).tolist() if inside else ())]

    def straightened(self) -> "Bezier":
        """A plain line, if that is what it draws."""
        chord = self.end - self.start
        if not chord or len(self.points) == 2:
            return self
        along = [(z - self.start) / chord for z in self.points]
        if all(abs(z.imag) < 1e-13 and abs(z.real - 0.5) < 0.5 + 1e-13 for z in along):
            return Bezier((self.start, self.end))
        return self

    def transformed(self, affine: Affine) -> "Bezier":
        return Bezier(tuple(mapped(z, affine) for z in self.points), self.weights)

    def side(self, size: float) -> Side:
        points = np.array(self.points)
        if is_line(self.straightened()):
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


def _roots(a: float, b: float, c: float) -> list[float]:
    """The real ones of a v² + 2b v + c, without cancellation."""
    if b * b < a * c:
        return []
    q = -b - math.copysign(math.sqrt(b * b - a * c), b)
    return [top / bottom for top, bottom in ((q, a), (c, q)) if bottom]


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
        return self._at_angle(self.angle)

    @property
    def end(self) -> complex:
        return self._at_angle(self.angle + self.sweep)

    def _at_angle(self, angle: float) -> complex:
        return complex(self.centre + self.major * math.cos(angle) + self.minor * math.sin(angle))

    def at(self, v: Array) -> Array:
        angles = self.angle + self.sweep * v
        return self.centre + self.major * np.cos(angles) + self.minor * np.sin(angles)

    def sampled(self) -> Array:
        count = 2 + int(16 * abs(self.sweep))
        return self.at(np.arange(count) / count)

    def reversed(self) -> "Arc":
        return replace(self, angle=self.angle + self.sweep, sweep=-self.sweep)

    def extremes(self) -> list[complex]:
        """Its ends, and where x or y turns back."""
        across = math.atan2(self.minor.real, self.major.real)
        up = math.atan2(self.minor.imag, self.major.imag)
        angles = np.array([across, across + np.pi, up, up + np.pi])
        along = (np.sign(self.sweep) * (angles - self.angle)) % (2 * np.pi)
        v = along[along < abs(self.sweep)] / abs(self.sweep)
        return list(self.at(np.r_[0, 1, v]).tolist())

    def ending_at(self, point: complex) -> "Arc":
        """Turned and scaled about its start, to end at a point near its end."""
        if abs(point - self.end) > 0.1 * abs(self.end - self.start):
            return self
        factor = (point - self.start) / (self.end - self.start)
        return self.transformed((factor, 1j * factor, self.start * (1 - factor)))

    def part(self, start: float, end: float) -> "Arc":
        return replace(
            self, angle=self.angle + self.sweep * start, sweep=self.sweep * (end - start)
        )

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
Stroke = list[Segment]  # end to end


def is_line(segment: Segment) -> bool:
    return isinstance(segment, Bezier) and len(segment.points) == 2


def hull(stroke: Sequence[Segment]) -> Array:
    """Complex points that span about the same box as the segments, and are quickly found."""
    points = list[complex]()
    for each in stroke:
        points += each.points if isinstance(each, Bezier) else each.at(_EIGHTHS).tolist()
    if not all(abs(z.real) < 1e15 and abs(z.imag) < 1e15 for z in points):
        raise InputError("The drawing has a coordinate past 1e15, or not finite: correct it.")
    return np.array(points)


def extent(stroke: Sequence[Segment]) -> float:
    z = hull(stroke)
    return float(np.hypot(np.ptp(z.real), np.ptp(z.imag)))


def bounds(stroke: Sequence[Segment]) -> tuple[complex, complex]:
    """The least and the greatest corner of the box round the segments."""
    hull(stroke)
    z = np.array([point for each in stroke for point in each.extremes()])
    return complex(z.real.min(), z.imag.min()), complex(z.real.max(), z.imag.max())


def is_closed(stroke: Stroke) -> bool:
    gap = abs(stroke[-1].end - stroke[0].start)
    return gap == 0 or (not is_line(stroke[-1]) and gap <= 1e-9 * extent(stroke))


def _point_and_velocity(segment: Segment, v: float) -> tuple[complex, complex]:
    before, point, after = segment.at(v + np.array([-1e-5, 0, 1e-5])).tolist()
    return point, (after - before) / 2e-5


def foot(segment: Segment, point: complex, guess: float) -> float:
    """The parameter of the segment's nearest place to a point that lies close to it."""
    v = min(max(guess, 1e-3), 1 - 1e-3)  # at an end, a Bézier may be at a halt
    for _ in range(12):
        place, velocity = _point_and_velocity(segment, v)
        step = ((point - place) / velocity).real if velocity else 0.0
        v, before = min(max(v + step, 0.0), 1.0), v
        if abs(v - before) < 1e-12:
            break
    return v


def crossing(first: Segment, second: Segment, u: float, v: float) -> tuple[float, float] | None:
    """The parameters near (u, v) at which two segments cross, if Newton's method finds them."""
    for _ in range(20):
        a, along_a = _point_and_velocity(first, u)
        b, along_b = _point_and_velocity(second, v)
        determinant = (along_a.conjugate() * along_b).imag
        if not determinant:
            return None
        du = ((b - a).conjugate() * along_b).imag / determinant
        dv = ((b - a).conjugate() * along_a).imag / determinant
        u += du
        v += dv
        if max(abs(u - 0.5), abs(v - 0.5)) > 0.51:
            return None
        if abs(du) + abs(dv) < 1e-9:
            return u, v
    return None


def lines(vertices: Sequence[complex]) -> list[Segment]:
    return [Bezier(pair) for pair in pairwise(vertices)]


def rounded_rectangle(corner: complex, size: complex, rx: float = 0, ry: float = 0) -> Stroke:
    """From the corner with the least x and y, with quarters of an ellipse for its corners."""
    rx, ry = (min(rx, size.real / 2), min(ry, size.imag / 2)) if min(rx, ry) > 0 else (0, 0)
    left, right = corner.real + rx, corner.real + size.real - rx
    low, high = corner.imag + ry, corner.imag + size.imag - ry
    centres = [complex(left, low), complex(right, low), complex(right, high), complex(left, high)]
    stroke: Stroke = []
    for k, outward in enumerate((-1j * ry, rx, 1j * ry, -rx)):
        start, end = centres[k], centres[(k + 1) % 4]
        if abs(end - start) > 1e-12 * abs(size):
            stroke.append(Bezier((start + outward, end + outward)))
        if rx:
            stroke.append(Arc(end, rx, 1j * ry, (k - 1) * np.pi / 2, np.pi / 2))
    return stroke


def cubic_spline(z: Sequence[complex], steps: Array | None = None) -> list[Segment]:
    """Through the points, with `steps` of its parameter that are by default their chords'
    lengths. It is periodic if the last point is the first."""
    from scipy.interpolate import CubicSpline  # slow to import, and seldom needed

    steps = np.abs(np.diff(z)) if steps is None else steps
    knots = np.r_[0, np.cumsum(steps)]
    slopes = CubicSpline(knots, z, bc_type="periodic" if z[0] == z[-1] else "not-a-knot")(knots, 1)
    handles = np.c_[z[:-1], z[:-1] + steps * slopes[:-1] / 3, z[1:] - steps * slopes[1:] / 3, z[1:]]
    return [Bezier(tuple(each)) for each in handles.tolist()]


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
    If the outline is not `closed`, one more point is the end of its last side.
    """

    points: Array
    sides: str = ""
    closed: bool = True
    inner: tuple["Outline", ...] = ()  # the holes in it, and the islands in those

    @classmethod
    def of(cls, loop: Sequence[Segment], closed: bool = True) -> "Outline":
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
        if not closed:
            points.append(loop[-1].end)
        return cls(np.array(points, dtype=complex), "".join(letters), closed)

    def segments(self) -> Iterator[Segment]:
        degrees = [_PLAIN.find(letter.lower()) + 1 for letter in self.sides]
        counts = [
            5 if letter == _ARC else 2 * degree + 1 if letter.isupper() else degree
            for letter, degree in zip(self.sides, degrees, strict=True)
        ]
        points, at = self.points.tolist(), 0
        if self.closed:
            points += points[:1]
        if set(self.sides) - set(_PLAIN + _WEIGHTED + _ARC) or sum(counts) != len(points) - 1:
            raise InputError("The outline's sides do not match its points: upload its file again.")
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
        samples = np.concatenate([each.sampled() for each in self.segments()])
        return samples if self.closed else np.append(samples, self.points[-1])


def check_count(count: int) -> None:
    if count > MAX_SEGMENTS:
        raise InputError(
            f"The drawing has more than {MAX_SEGMENTS:,} pieces: save the outline alone, or "
            "simplify it."
        )
