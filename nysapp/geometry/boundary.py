"""Several curves as one boundary."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, islice
from typing import Any

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.errors import CrossingError, InputError
from nysapp.geometry.checks import check_boundary
from nysapp.geometry.cornered import diameter_of
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import by_part, joined_parameter
from nysapp.text import counted, place

MAX_OBSTACLES, MAX_CURVES = 100, 300  # the second counts those within others too
_TOUCHING = 1e-5  # a gap, as a share of the larger diameter
_ROUGHLY = 5e-4  # of that too


@dataclass(frozen=True)
class Boundary(Curve):
    """The curves take equal turns of the parameter: of m, curve k has t from 2πk/m to 2π(k + 1)/m.

    `scales` has a length for each, over which its nearest neighbour makes the density vary.
    """

    frequencies: tuple[float, ...] = field(default=(), init=False, repr=False)
    coefficients: tuple[complex, ...] = field(default=(), init=False, repr=False)
    curves: tuple[Curve, ...] = field(default=(), repr=False)
    scales: tuple[float, ...] = field(default=(), repr=False, compare=False)
    outer: int | None = field(default=None, repr=False)  # the curve that encloses all the others
    within: tuple[int | None, ...] = field(default=(), repr=False)  # `parents`, if it is nested

    @property
    def parents(self) -> tuple[int | None, ...]:
        return self.within or (None,) * len(self.curves)

    @property
    def parts(self) -> tuple[Curve, ...]:
        return self.curves

    @property
    def holes(self) -> tuple[bool, ...]:
        return tuple(self.outer not in (None, k) for k in range(len(self.curves)))

    def orientation(self, t: Array) -> Array:
        if self.outer is None:
            return np.ones(np.shape(t))
        signs = np.where(self.holes, -1.0, 1.0)
        return by_part(t, len(self.curves), lambda k, s: np.full(len(s), signs[k]))

    def each(self, change: Callable[[Curve], Curve]) -> "Boundary":
        """With a change to every curve that leaves the gaps as they are."""
        return replace(self, curves=tuple(map(change, self.curves)))

    def nodes_needed(self, wavenumber: float) -> list[int]:
        """Each curve's own need, or more where a neighbour is close."""
        return [
            max(curve.nodes_needed(wavenumber)[0], round(20 * curve.top_speed / scale))
            for curve, scale in zip(self.curves, self.scales, strict=True)
        ]

    @property
    def closed(self) -> bool:
        return True

    @cached_property
    def has_ends(self) -> bool:
        return any(each.has_ends for each in self.curves)

    @property
    def is_circle(self) -> bool:
        return False

    @cached_property
    def corners(self) -> tuple[float, ...]:
        return tuple(joined_parameter([each.corners for each in self.curves]).tolist())

    @cached_property
    def joints(self) -> tuple[float, ...]:
        return tuple(joined_parameter([each.joints for each in self.curves]).tolist())

    @cached_property
    def turns(self) -> Array:
        return np.concatenate([each.turns for each in self.curves])

    @property
    def grading(self) -> int:
        return max(each.grading for each in self.curves)

    def derivative(self, t: Array, order: int = 1) -> Array:
        count = len(self.curves)
        return by_part(t, count, lambda k, s: self.curves[k].derivative(s, order)) * count**order

    def crowding(self, t: Array) -> Array:
        return by_part(t, len(self.curves), lambda k, s: self.curves[k].crowding(s))

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        """By plain differences, which serve between two curves. Along one, ask that one."""
        chord, normal = (
            self.point(target) - self.point(target + offset),
            self.normal(target + offset),
        )
        return chord, normal, (normal.conj() * chord).real

    def outline(self, count: int | None = None) -> Array:
        """With NaN between the curves."""
        return np.concatenate([np.r_[np.nan, each.outline(count)] for each in self.curves])[1:]

    def _shifted(self, shift: complex) -> "Boundary":
        return self.each(lambda curve: curve._shifted(shift))

    def _times(self, factor: complex) -> "Boundary":
        scales = tuple(abs(factor) * each for each in self.scales)
        return replace(self.each(lambda curve: curve._times(factor)), scales=scales)

    @cached_property
    def centred(self) -> "Boundary":
        return self._shifted(-self.centre)

    @cached_property
    def _points(self) -> Array:
        return np.concatenate([each.outline(180) for each in self.curves])

    @cached_property
    def centre(self) -> complex:
        """Of the bounding box."""
        x, y = self._points.real, self._points.imag
        return complex(x.min() + x.max(), y.min() + y.max()) / 2

    @cached_property
    def radius(self) -> float:
        return float(np.nanmax(np.abs(self.outline() - self.centre)))

    @cached_property
    def diameter(self) -> float:
        return diameter_of(self._points)

    @cached_property
    def perimeter(self) -> float:
        return sum(each.perimeter for each in self.curves)

    @cached_property
    def top_speed(self) -> float:
        """As if each curve had the share of the parameter that its speed calls for."""
        return sum(each.top_speed for each in self.curves)

    @cached_property
    def bandwidth(self) -> int:
        return sum(each.bandwidth for each in self.curves)


def as_boundary(
    curves: Curve | Iterable[Curve], interior: bool | None = False, nested: bool = False
) -> Curve:
    """A curve as it is, or several as one. They lie apart, unless they may be `nested`; or for the
    `interior`, one encloses the others, which are holes. With None, either will do."""
    is_ready = isinstance(curves, Boundary) and (nested or not curves.is_nested)
    if isinstance(curves, Boundary) and is_ready and interior in (None, any(curves.holes)):
        return curves
    parts = parts_of(curves)
    _check_count(len(parts), MAX_CURVES if nested else MAX_OBSTACLES)
    has_ends = any(each.has_ends for each in parts)
    if interior and has_ends:
        raise InputError("An open arc has no inside: give closed curves.")
    if len(parts) == 1:
        return parts[0]
    shapes = list(map(_shape, parts))
    shapely.prepare(shapes)
    largest = int(shapely.area(shapes).argmax())
    parents = _parents(shapes) if nested and not interior else [None] * len(parts)
    if interior is None:
        is_wall = bool(shapely.contains(shapes[largest], shapes).all())
        interior = is_wall and not has_ends and set(parents) <= {None, largest}
    if interior:
        name = f"{parts[largest].name} with {counted(len(parts) - 1, 'hole')}"
        return Boundary(name, tuple(parts), _scales(parts, shapes, largest), largest)
    _check_count(parents.count(None), MAX_OBSTACLES)
    if parents.count(None) == len(parts):
        return Boundary(f"{len(parts)} obstacles", tuple(parts), _scales(parts, shapes))
    scales = _scales(parts, [_ring(each) for each in shapes], is_nested=True)
    return Boundary(f"{len(parts)} curves", tuple(parts), scales, within=tuple(parents))


def parts_of(curves: Curve | Iterable[Curve]) -> list[Curve]:
    """Each one checked. An endless supply is cut short, just past the limit."""
    several = isinstance(curves, Iterable) and not isinstance(curves, str | np.ndarray)
    given = list(islice(curves, MAX_CURVES + 1)) if several else [curves]  # type: ignore[arg-type]
    parts = [part for each in given for part in getattr(each, "parts", [each])]
    if not isinstance(curves, Boundary):
        for each in parts[:MAX_CURVES]:
            check_boundary(each)
    return parts


def _check_count(count: int, most: int) -> None:
    if not 0 < count <= most:
        found = f"over {most}" if count else "no"
        raise InputError(
            f"There are {found} obstacles: give from 1 to {MAX_OBSTACLES} curves, or "
            f"{MAX_CURVES} with those inside penetrable ones."
        )


def _parents(shapes: list) -> list[int | None]:
    """For each shape, the smallest of the others that holds it."""
    parents: list[int | None] = [None] * len(shapes)
    pairs = shapely.STRtree(shapes).query(shapes, "contains_properly").T.tolist()
    for outer, inner in sorted(pairs, key=lambda pair: -shapes[pair[0]].area):
        if outer != inner and shapes[outer].area:
            parents[inner] = outer
    return parents


def _shape(curve: Curve) -> shapely.Geometry:
    points = as_xy(curve.outline(4 * len(curve.outline())))
    return shapely.Polygon(points) if curve.closed else shapely.LineString(points)


def _scales(
    curves: list[Curve], shapes: list, outer: int | None = None, is_nested: bool = False
) -> tuple[float, ...]:
    """Across a gap g from a disc of radius a, the images of a charge gather at √(g(g + 2a))."""
    if outer is not None:
        _check_enclosed(curves, shapes, outer)
        shapes = [each.exterior if k == outer else each for k, each in enumerate(shapes)]
    scales = [np.inf] * len(curves)
    for (i, one), (j, other) in combinations(enumerate(curves), 2):
        gap = abs(one.centre - other.centre) - one.radius - other.radius
        if gap < min(one.radius, other.radius):
            size = max(one.diameter, other.diameter)
            line = _shortest_line(shapes[i], shapes[j], size if is_nested else 0)
            gap = 0.0 if shapes[i].intersects(shapes[j]) else line.length
            if gap < _TOUCHING * size:
                noun = "Obstacle" if outer is None else "Curve"
                message, where = _clash(shapes, i, j, line, size, noun)
                raise CrossingError(message, where, _outlines(curves))
        for k, neighbour in ((i, other), (j, one)):
            radius = min(curves[k].radius, neighbour.radius)
            scales[k] = min(scales[k], float(np.sqrt(gap * (gap + 2 * radius))))
    return tuple(scales)


def _shortest_line(one: Any, other: Any, size: float) -> shapely.LineString:
    """Between curves within each other that is slow to find. So given their size, simpler ones
    serve where the gap is wide."""
    if size:
        simpler = shapely.simplify([one, other], _ROUGHLY * size, preserve_topology=False)
        line = shapely.shortest_line(*simpler)
        if line is not None and line.length > 20 * _ROUGHLY * size:
            return line
    return shapely.shortest_line(one, other)


def _check_enclosed(curves: list[Curve], shapes: list, outer: int) -> None:
    for k, shape in enumerate(shapes):
        if k != outer and shapes[outer].disjoint(shape):
            where = place(curves[k].centre, curves[outer].diameter)
            raise CrossingError(
                f"Curve {k + 1} lies outside curve {outer + 1}, at {where}, and the insides of "
                "several curves are separate problems: move it in as a hole, or solve outside.",
                np.array([curves[k].centre]),
                _outlines(curves),
            )


def _outlines(curves: list[Curve]) -> Array:
    return np.concatenate([np.r_[each.outline(), np.nan] for each in curves])[:-1]


def _clash(
    shapes: list, i: int, j: int, line: shapely.LineString, size: float, noun: str
) -> tuple[str, Array]:
    """What is wrong between two of the polygons or lines, and where."""
    where = shapely.get_coordinates(_ring(shapes[i]) & _ring(shapes[j]))[:50] @ [1, 1j]
    inner, outer = sorted((i, j), key=lambda k: shapes[k].area)
    if len(where):
        verb = "overlap" if shapes[inner].is_closed or shapes[inner].area else "cross or touch"
        fault = f"{noun}s {i + 1} and {j + 1} {verb} at"
    elif shapes[outer].contains(shapes[inner]):
        fault = f"{noun} {inner + 1} lies inside {noun.lower()} {outer + 1}, at"
        where = shapely.get_coordinates(shapes[inner].centroid) @ [1, 1j]
    else:
        fault = f"{noun}s {i + 1} and {j + 1} touch at"
        where = shapely.get_coordinates(line)[:1] @ [1, 1j]
    remedy = f"move them apart, by at least {_TOUCHING:g} of their size"
    return f"{fault} {place(where[0], size)}: {remedy}.", where


def _ring(shape: shapely.Geometry) -> shapely.Geometry:
    return getattr(shape, "exterior", shape)
