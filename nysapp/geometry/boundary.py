"""Several closed curves as one boundary."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, islice

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.errors import CrossingError, InputError
from nysapp.geometry.checks import check_boundary
from nysapp.geometry.cornered import diameter_of
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import by_part, joined_parameter
from nysapp.text import place

MAX_OBSTACLES = 100
_TOUCHING = 1e-5  # a gap, as a share of the larger diameter


@dataclass(frozen=True)
class Boundary(Curve):
    """The curves take equal turns of the parameter: of m, curve k has t from 2πk/m to 2π(k + 1)/m.

    `scales` has a length for each, over which its nearest neighbour makes the density vary.
    """

    frequencies: tuple[float, ...] = field(default=(), init=False, repr=False)
    coefficients: tuple[complex, ...] = field(default=(), init=False, repr=False)
    curves: tuple[Curve, ...] = field(default=(), repr=False)
    scales: tuple[float, ...] = field(default=(), repr=False, compare=False)

    @property
    def parts(self) -> tuple[Curve, ...]:
        return self.curves

    def each(self, change: Callable[[Curve], Curve]) -> "Boundary":
        """With a change to every curve that leaves the gaps as they are."""
        return Boundary(self.name, tuple(map(change, self.curves)), self.scales)

    def nodes_needed(self, wavenumber: float) -> list[int]:
        """Each curve's own need, or more where a neighbour is close."""
        return [
            max(curve.nodes_needed(wavenumber)[0], round(20 * curve.top_speed / scale))
            for curve, scale in zip(self.curves, self.scales, strict=True)
        ]

    @property
    def closed(self) -> bool:
        return True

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


def as_boundary(curves: Curve | Iterable[Curve]) -> Curve:
    """A closed curve as it is, or several that lie apart as one."""
    if isinstance(curves, Boundary):
        return curves
    several = isinstance(curves, Iterable) and not isinstance(curves, str | np.ndarray)
    given = list(islice(curves, MAX_OBSTACLES + 1)) if several else [curves]  # type: ignore[arg-type]
    parts = [part for each in given for part in getattr(each, "parts", [each])]
    if not 0 < len(parts) <= MAX_OBSTACLES:
        count = f"over {MAX_OBSTACLES}" if parts else "no"
        raise InputError(f"There are {count} obstacles: give from 1 to {MAX_OBSTACLES} curves.")
    for each in parts:
        check_boundary(each)
    if len(parts) == 1:
        return parts[0]
    return Boundary(f"{len(parts)} obstacles", tuple(parts), _scales(parts))


def _scales(curves: list[Curve]) -> tuple[float, ...]:
    """Across a gap g from a disc of radius a, the images of a charge gather at √(g(g + 2a))."""
    outlines = [each.outline(4 * len(each.outline())) for each in curves]
    shapes = [shapely.Polygon(as_xy(each)) for each in outlines]
    shapely.prepare(shapes)
    scales = [np.inf] * len(curves)
    for (i, one), (j, other) in combinations(enumerate(curves), 2):
        gap = abs(one.centre - other.centre) - one.radius - other.radius
        if gap < min(one.radius, other.radius):
            line = shapely.shortest_line(shapes[i], shapes[j])
            size = max(one.diameter, other.diameter)
            if (gap := line.length) < _TOUCHING * size:
                message, where = _clash(shapes, i, j, line, size)
                every = np.concatenate([np.r_[each.outline(), np.nan] for each in curves])
                raise CrossingError(message, where, every[:-1])
        for k, neighbour in ((i, other), (j, one)):
            radius = min(curves[k].radius, neighbour.radius)
            scales[k] = min(scales[k], float(np.sqrt(gap * (gap + 2 * radius))))
    return tuple(scales)


def _clash(
    shapes: list, i: int, j: int, line: shapely.LineString, size: float
) -> tuple[str, Array]:
    """What is wrong between two of the polygons, and where."""
    where = shapely.get_coordinates(shapes[i].exterior & shapes[j].exterior)[:50] @ [1, 1j]
    inner, outer = sorted((i, j), key=lambda k: shapes[k].area)
    if len(where):
        fault = f"Obstacles {i + 1} and {j + 1} overlap at"
    elif shapes[outer].contains(shapes[inner]):
        fault = f"Obstacle {inner + 1} lies inside obstacle {outer + 1}, at"
        where = shapely.get_coordinates(shapes[inner].centroid) @ [1, 1j]
    else:
        fault = f"Obstacles {i + 1} and {j + 1} touch at"
        where = shapely.get_coordinates(line)[:1] @ [1, 1j]
    remedy = f"move them apart, by at least {_TOUCHING:g} of their size"
    return f"{fault} {place(where[0], size)}: {remedy}.", where
