"""The strokes of each kind of DXF entity, as seen from above."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from nysapp.outlines.segments import (
    Affine,
    Arc,
    Bezier,
    Segment,
    Stroke,
    b_spline,
    cubic_spline,
    lines,
)


class View:
    """Looks down on the points of a block, which ezdxf's `matrix` puts in the world."""

    def __init__(self, matrix: Any) -> None:
        self.matrix = matrix

    def point(self, vector: Any) -> complex:
        return _flat(self.matrix.transform(vector))

    def direction(self, vector: Any) -> complex:
        return _flat(self.matrix.transform_direction(vector))

    def plane(self, entity: Any, elevation: float) -> Affine:
        """An entity's own plane, which may be tilted, or seen from below if it is mirrored."""
        axes = entity.ocs()
        return self.direction(axes.ux), self.direction(axes.uy), self.point(axes.uz * elevation)


def _flat(vector: Any) -> complex:
    return complex(vector[0], vector[1])


def _on(plane: Affine, stroke: Sequence[Segment]) -> Stroke:
    return [each.transformed(plane) for each in stroke]


def _line(entity: Any, view: View) -> list[Stroke]:
    return [[Bezier((view.point(entity.dxf.start), view.point(entity.dxf.end)))]]


def _circular(centre: Any, radius: float, start: float, end: float) -> Arc:
    """Counter-clockwise between two angles in degrees."""
    sweep = (end - start) % 360 or 360
    return Arc(
        _flat(centre), abs(radius), 1j * abs(radius), math.radians(start), math.radians(sweep)
    )


def _arc(entity: Any, view: View) -> list[Stroke]:
    dxf = entity.dxf
    start, end = (dxf.start_angle, dxf.end_angle) if entity.dxftype() == "ARC" else (0, 360)
    if start == end:
        return []
    arc = _circular(dxf.center, dxf.radius, start, end)
    return [_on(view.plane(entity, dxf.center.z), [arc])]


def _ellipse(entity: Any, view: View) -> list[Stroke]:
    tool = entity.construction_tool()
    axes = view.direction(tool.major_axis), view.direction(tool.minor_axis)
    sweep = _sweep(tool.start_param, tool.end_param)
    return [[Arc(view.point(tool.center), *axes, tool.start_param, sweep)]]


def _sweep(start: float, end: float) -> float:
    """Programs write a whole turn as 2π to as few as five places."""
    sweep = (end - start) % math.tau
    return sweep if 1e-5 < sweep < math.tau - 1e-5 else math.tau


def _nurbs(tool: Any, place: Callable[[Any], complex]) -> Stroke:
    points = np.array([place(each) for each in tool.control_points])
    weights = np.array(tool.weights()) if tool.is_rational else None
    return b_spline(points, np.array(tool.knots()), tool.degree, weights)


def _spline(entity: Any, view: View) -> list[Stroke]:
    if entity.closed and not len(entity.control_points):
        return [_closed_through(entity, view)]
    stroke = _nurbs(entity.construction_tool(), view.point)
    reach = max(abs(each.start - stroke[0].start) for each in stroke)
    if entity.closed and abs(stroke[-1].end - stroke[0].start) > 1e-4 * reach:
        raise ValueError("it is marked as closed, but its ends do not meet")
    return [stroke]


def _closed_through(entity: Any, view: View) -> Stroke:
    """A closed spline that gives only its fit points: the periodic cubic in chord length, or the
    cubic with the tangents that it states."""
    from ezdxf.math import Vec3, fit_points_to_cad_cv

    given = Vec3.list(entity.fit_points)
    points = [a for a, b in zip(given, given[1:] + given[:1], strict=True) if not a.isclose(b)]
    if len(points) < 3:
        raise ValueError("it has under three fit points")
    points.append(points[0])
    tangents = [entity.dxf.get(name) for name in ("start_tangent", "end_tangent")]
    if all(each is not None and not each.is_null for each in tangents):
        return _nurbs(fit_points_to_cad_cv(points, tangents), view.point)
    steps = np.linalg.norm(np.diff(np.array(points), axis=0), axis=1)
    return cubic_spline([view.point(each) for each in points], steps)


def _bulging(vertices: list[tuple[complex, float]], closed: bool) -> Stroke:
    """A vertex's bulge is tan(sweep/4) of the arc to the next."""
    following = vertices[1:] + vertices[:1] if closed else vertices[1:]
    stroke: Stroke = []
    for (start, bulge), (end, _) in zip(vertices, following, strict=False):
        if abs(bulge) > 1e-8 and start != end:
            centre = (start + end) / 2 + 0.25j * (end - start) * (1 / bulge - bulge)
            stroke.append(Arc.about(centre, start, 4 * math.atan(bulge)))
        elif start != end:
            stroke.append(Bezier((start, end)))
    return stroke


def _light_polyline(entity: Any, view: View) -> list[Stroke]:
    vertices = [(complex(x, y), float(bulge)) for x, y, bulge in entity.get_points("xyb")]
    return [_on(view.plane(entity, entity.dxf.elevation), _bulging(vertices, entity.closed))]


def _polyline(entity: Any, view: View) -> list[Stroke]:
    if not (entity.is_2d_polyline or entity.is_3d_polyline):  # a mesh
        return [each for face in entity.virtual_entities() for each in _face(face, view)]
    # A fitted one also lists its frame, which is not drawn.
    drawn = [each.dxf for each in entity.vertices if not each.dxf.flags & 16]
    if entity.is_3d_polyline:
        return [_bulging([(view.point(each.location), 0) for each in drawn], entity.is_closed)]
    elevation = entity.dxf.elevation.z or (drawn[0].location.z if drawn else 0)
    vertices = [(_flat(each.location), each.bulge) for each in drawn]
    return [_on(view.plane(entity, elevation), _bulging(vertices, entity.is_closed))]


def _face(entity: Any, view: View) -> list[Stroke]:
    return [lines([view.point(each) for each in entity.wcs_vertices(close=True)])]


def _hatch(entity: Any, view: View) -> list[Stroke]:
    plane = view.plane(entity, entity.dxf.elevation.z)
    return [_on(plane, stroke) for path in entity.paths for stroke in _hatch_edges(path)]


def _hatch_edges(path: Any) -> Iterator[Stroke]:
    if path.path_type_flags & 8:  # the box round a label
        return
    if hasattr(path, "vertices"):
        yield _bulging([(complex(x, y), bulge) for x, y, bulge in path.vertices], closed=True)
        return
    for edge in path.edges:
        kind = edge.type.name
        if kind == "LINE":
            yield [Bezier((_flat(edge.start), _flat(edge.end)))]
        elif kind == "ARC":
            yield [_circular(edge.center, edge.radius, edge.start_angle, edge.end_angle)]
        elif kind == "ELLIPSE":
            major, sweep = _flat(edge.major_axis), _sweep(edge.start_param, edge.end_param)
            yield [Arc(_flat(edge.center), major, 1j * edge.ratio * major, edge.start_param, sweep)]
        else:
            yield _nurbs(edge.construction_tool(), _flat)


def widest_line(entity: Any) -> float:
    """The width with which a polyline is drawn."""
    if entity.dxftype() == "LWPOLYLINE":
        return max([entity.dxf.const_width, *map(max, entity.get_points("se"))])
    if entity.dxftype() == "POLYLINE":
        own = [max(each.dxf.start_width, each.dxf.end_width) for each in entity.vertices]
        return max([entity.dxf.default_start_width, entity.dxf.default_end_width, *own])
    return 0.0


STROKES: dict[str, Callable[[Any, View], list[Stroke]]] = {
    "LINE": _line,
    "ARC": _arc,
    "CIRCLE": _arc,
    "ELLIPSE": _ellipse,
    "SPLINE": _spline,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SOLID": _face,
    "TRACE": _face,
    "3DFACE": _face,
    "HATCH": _hatch,
}
