"""Where things lie: the curve, a scheme's nodes on it, and the problem's own points."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Mesh
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.observables import Field, Flow, PlaneField, Section
from nysapp.quadrature.base import Scheme
from nysapp.solvers.system import discretise

Box = tuple[float, float, float, float]  # left, right, bottom, top


@dataclass(frozen=True, eq=False)
class Layout:
    """Every array is of complex points, x + iy."""

    outline: Array
    nodes: Array
    ticks: Array  # (panel ends, 2): a short stroke across the curve
    target: Array  # one node, and
    auxiliary: Array  # the extra nodes that the scheme uses for it
    sources: Array
    test_points: Array
    box: Box  # holds all of these, with a margin
    revolved: bool  # whether the outline is a section through an axis
    bodies: Array  # the outlines of the obstacles and holes that have no field inside
    screens: Array  # those of the open arcs


def layout(
    problem: Problem, scheme: str | Scheme, n: int | Mesh, window: Box | None = None
) -> Layout:
    system, curve = discretise(problem, scheme, n), problem.boundary
    assert curve is not None
    nodes, ends = system.mesh.nodes, system.mesh.panel_ends
    across = (
        0.07 * min(each.radius for each in curve.parts) * np.exp(1j * np.angle(curve.normal(ends)))
    )
    row = system.mesh.n // 4
    kernel, mesh, start = system.part_of(row)
    offsets = [rule.auxiliary for rule in system.scheme.rules_for(kernel, mesh, row - start)]
    own = curve.parts[system.mesh.starts.tolist().index(start)]
    auxiliary = own.point((mesh.nodes[row - start] + np.concatenate([[], *offsets])) % (2 * np.pi))

    count = None if len(curve.parts) < 10 else 120
    outlines = [
        _outline_through(c, window, count) if window else c.outline(count) for c in curve.parts
    ]
    outline = _parted(outlines)
    field = observables_of(problem).field
    if isinstance(field, Section):
        outline = np.r_[outline, np.nan, -outline.conj()]
    landmarks, nowhere = problem.landmarks, np.empty(0, dtype=complex)
    return Layout(
        outline=outline,
        nodes=curve.point(nodes),
        ticks=curve.point(ends)[:, None] + np.outer(across, [-1, 1]),
        target=curve.point(nodes[row : row + bool(len(auxiliary))]),
        auxiliary=auxiliary,
        sources=landmarks.get("source", nowhere),
        test_points=landmarks.get("test point", nowhere),
        box=home_box(problem),
        revolved=isinstance(field, Section),
        bodies=_parted(compress(outlines, _solid(problem, curve, field))),
        screens=_parted(compress(outlines, (each.has_ends for each in curve.parts))),
    )


def _parted(outlines: Iterable[Array]) -> Array:
    """With NaN between them."""
    return np.concatenate([[0j], *(np.r_[np.nan, each] for each in outlines)])[2:]


def _solid(problem: Problem, curve: Curve, field: Field | None) -> tuple[bool, ...]:
    """Which of the curves have no field inside. An open arc has no inside."""
    if isinstance(field, PlaneField) and not field.inside:
        return tuple(not each.has_ends for each in curve.parts)
    return problem.solid_curves or curve.holes


def _outline_through(curve: Curve, window: Box, count: int | None) -> Array:
    """The outline, with ever closer points near the window, so that it stays smooth there."""
    left, right, bottom, top = window
    middle = complex(left + right, bottom + top) / 2
    in_plane = curve.closed or curve.has_ends  # else it is a meridian, and is mirrored
    middles = np.array([middle] if in_plane else [middle, -middle.conjugate()])
    size = max(right - left, top - bottom)
    t = np.union1d(np.linspace(0, 2 * np.pi, len(curve.outline(count))), curve.joints)
    while True:
        z = curve.point(t)
        lengths, distances = np.abs(np.diff(z)), np.abs(z[1:, None] - middles).min(axis=1)
        split = (lengths > size / 50) & (distances < size + 2 * lengths)
        if not split.any():
            return z
        t = np.sort(np.r_[t, (t[:-1] + t[1:])[split] / 2])


def home_box(problem: Problem) -> Box:
    """The region a picture opens on."""
    curve = problem.boundary
    assert curve is not None
    if observables_of(problem).find(Section):
        outline = curve.outline()
        width = 1.06 * outline.real.max()
        margin = 0.05 * np.ptp(outline.imag)
        return -width, width, outline.imag.min() - margin, outline.imag.max() + margin
    field = observables_of(problem).find(PlaneField)
    if isinstance(field, Flow) and field.stream:
        height = np.nanmax(np.abs((curve.outline() - curve.centre).imag))
        across, up = 1.6 * curve.radius, max(0.9 * curve.radius, 1.5 * height)
        x, y = curve.centre.real, curve.centre.imag
        return x - across, x + across, y - up, y + up
    if field and not field.outside:
        outlines = (each.outline() for each in curve.parts)
        return _box_round(np.concatenate([*outlines, *problem.landmarks.values()]))
    marked = np.abs(np.concatenate([[curve.centre], *problem.landmarks.values()]) - curve.centre)
    half = max((1.4 if len(curve.parts) == 1 else 1.15) * curve.radius, 1.066 * marked.max())
    x, y = curve.centre.real, curve.centre.imag
    return x - half, x + half, y - half, y + half


def upstream(problem: Problem) -> complex:
    """Where a stream that is aimed at the boundary's centre comes into the picture."""
    curve, flow = problem.boundary, observables_of(problem).find(Flow)
    assert curve is not None
    assert flow is not None
    assert flow.stream is not None
    _, right, _, top = home_box(problem)
    x, y = right - curve.centre.real, top - curve.centre.imag
    reach = 0.93 / max(abs(flow.stream.real) / x, abs(flow.stream.imag) / y)
    return curve.centre - reach * flow.stream


def _box_round(points: Array) -> Box:
    x, y = points.real, points.imag
    margin = 0.08 * max(np.ptp(x), np.ptp(y))
    return x.min() - margin, x.max() + margin, y.min() - margin, y.max() + margin
