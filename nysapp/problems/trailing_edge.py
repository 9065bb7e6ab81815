"""Where a stream leaves a body, and the condition there that settles its circulation.

a sharp edge   Kutta's: the vortex sheet has no part that is infinite at the edge.
a blunt base   No net flow runs along the base. As the base closes, this becomes Kutta's.
neither        No circulation.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD, Mesh, on_either_side
from nysapp.operators.operator import Operator
from nysapp.text import place

# Turns of the tangent: of any corner that counts, of one among several, and round a base.
_CORNER, _SHARP, _BASE = np.radians([40, 100, 120])
_CUSP = np.radians(179.2)
_SHORT_BASE = 0.2  # of the diameter
_FACING = np.cos(np.radians(30))
_TIGHT_TAIL = 0.01  # of the diameter: a tail is under twice as wide, at this distance from its end
_AS_POLYGON = "For a file, straight sides keep its own edge: ny.curves.polygon, or Corners: Sharp."

Edge = tuple[int, ...]  # the numbers of its joints: none, one, or the two ends of a base


def trailing_edge(curve: Curve, stream: complex) -> Edge:
    """Of the sharp edges and bases, the one farthest downstream, if it lies behind the centre."""

    def downstream(edge: Edge) -> float:
        return ((point_of(curve, edge) - curve.centre) / stream).real

    return max((e for e in _edges(curve, stream) if downstream(e) > 0), key=downstream, default=())


@lru_cache(maxsize=256)
def _edges(curve: Curve, stream: complex) -> list[Edge]:
    if not curve.joints:
        return []
    turns, points = curve.turns, curve.point(np.array(curve.joints))
    corners = np.flatnonzero(turns > _CORNER).tolist()
    if len(corners) == 1:
        return [(corners[0],)]

    def is_base(one: int, other: int) -> bool:
        """It is short, or else it is flat and faces downstream."""
        length, across = _length_between(curve, one, other), points[other] - points[one]
        is_facing = (across / stream).imag > _FACING * length
        is_short = length < _SHORT_BASE * curve.diameter
        return bool(turns[one] + turns[other] > _BASE and (is_short or is_facing))

    pairs = zip(corners, corners[1:] + corners[:1], strict=True)
    bases: list[Edge] = [pair for pair in pairs if is_base(*pair)]
    on_bases = {each for base in bases for each in base}
    return bases + [(each,) for each in corners if turns[each] > _SHARP and each not in on_bases]


def _length_between(curve: Curve, one: int, other: int) -> float:
    start = curve.joints[one]
    t = start + np.linspace(0, (curve.joints[other] - start) % PERIOD, 33)
    return float(np.abs(np.diff(curve.point(t))).sum())


def point_of(curve: Curve, edge: Edge) -> complex:
    """A base's middle."""
    return complex(curve.point(np.array(curve.joints)[list(edge)]).mean())


def chord_of(curve: Curve, edge: Edge) -> tuple[complex, complex]:
    """The leading and the trailing edge: the first is the point farthest from the second. A body
    with no edge has its extent along x."""
    if not edge:
        nose, tail = _farthest(curve, lambda z: -z.real), _farthest(curve, np.real)
        middle = 1j * (nose.imag + tail.imag) / 2
        return nose.real + middle, tail.real + middle
    tail = point_of(curve, edge)
    nose = _farthest(curve, lambda z: np.abs(z - tail))
    corners = curve.point(np.array(curve.corners))
    as_far = corners[np.abs(corners - tail) > (1 - 1e-6) * abs(nose - tail)]  # as a box's two are
    return (complex(as_far.mean()) if len(as_far) else nose), tail


def _farthest(curve: Curve, distance: Callable[[Array], Array]) -> complex:
    """By ever closer looks round the best sample."""
    t = np.linspace(0, PERIOD, 2001)
    for _ in range(6):
        best, step = t[distance(curve.point(t)).argmax()], t[1] - t[0]
        t = np.linspace(best - step, best + step, 101)
    return complex(curve.point(np.array(best)))


@lru_cache(maxsize=256)
def checked(curve: Curve, stream: complex) -> str | None:
    """Refuses an airfoil whose lift cannot be found. One that has none gets a caution."""
    if curve.joints and np.abs(curve.turns).max() > _CUSP:
        joint = int(np.abs(curve.turns).argmax())
        raise InputError(
            f"The edge at {place(point_of(curve, (joint,)), curve.diameter)} is a cusp, whose two "
            f"sides no rule tells apart: open it to an angle of 1° or more. {_AS_POLYGON}"
        )
    if trailing_edge(curve, stream):
        return None
    if leading := _edges(curve, stream):
        return (
            f"The edge at {place(point_of(curve, leading[0]), curve.diameter)} points upstream, so "
            "Kutta's condition does not hold there, and that body gets no circulation. For its "
            "lift, turn the stream round."
        )
    tail = _rounded_tail(curve)
    if tail is None:
        return None
    fault = (
        f"The tail at {place(tail, curve.diameter)} is rounded, so Kutta's condition has no edge "
        "to hold at"
    )
    if curve.joints:
        raise InputError(f"{fault}: end it in a corner or a straight base. {_AS_POLYGON}")
    return f"{fault}, and that body gets no circulation. For an airfoil's lift, keep its corners."


def _rounded_tail(curve: Curve) -> complex | None:
    """Of a body that looks like an airfoil: far tighter at one end than at the other."""
    outline = curve.outline(4000)
    first = outline[np.abs(outline - curve.centre).argmax()]
    ends = first, outline[np.abs(outline - first).argmax()]
    reach = _TIGHT_TAIL * curve.diameter
    widths = []
    for end in ends:
        inward = (outline - end) / np.sign(curve.centre - end)
        widths.append(np.ptp(inward.imag[inward.real < reach]))
    narrow = int(np.argmin(widths))
    is_tail = widths[narrow] < min(2 * reach, widths[1 - narrow] / 2)
    return complex(ends[narrow]) if is_tail else None


@dataclass(frozen=True)
class Circulations:
    """The sheet's equation leaves each body's circulation free, and its data sum to zero round each
    body. So adding a condition times a constant on that body makes the condition hold."""

    edges: tuple[Edge, ...]

    def factors(self, operator: Operator, mesh: Mesh) -> tuple[Array, Array]:
        constants, conditions = np.zeros((2, len(self.edges), mesh.n))
        parts = zip(operator.per_curve, mesh.parts, mesh.starts, self.edges, strict=True)
        for k, (kernel, part, start, edge) in enumerate(parts):
            own, side = slice(start, start + part.n), kernel.side(part)
            constants[k, own] = side.row_scales[0]
            if len(edge) != 1:
                lengths = side.column_scales[0] * _counted(kernel.curve, part, edge)
                conditions[k, own] = lengths / lengths.sum()
        return constants.T, conditions

    @property
    def sharp_edges(self) -> dict[int, int]:
        return {k: edge[0] for k, edge in enumerate(self.edges) if len(edge) == 1}


def _counted(curve: Curve, mesh: Mesh, base: Edge) -> Array:
    """The nodes with no net flow along them: all, or a base's, or the two on either side of it."""
    if not base:
        return np.ones(mesh.n, dtype=bool)
    first, last = (curve.joints[each] for each in base)
    on_base = (mesh.nodes - first) % PERIOD < (last - first) % PERIOD
    return on_base if on_base.any() else on_either_side(mesh.nodes, first)
