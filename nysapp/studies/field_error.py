"""The largest error of a solution's field, anywhere up to the boundary.

The error solves the homogeneous equation, so it is largest on the boundary, unless a cavity
resonates. It is looked for in both places. On the boundary, Dirichlet data are the exact field.
"""

import numpy as np
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.geometry import probing
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD, Density, Mesh
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.observables import Flow
from nysapp.solvers.workspace import Workspace
from nysapp.studies.truth import Truth, refine

_SPREAD, _SUSPECTS = 96, 32  # places on the boundary: all round it, and where the mesh fits worst
_FROM_CORNERS = 2e-3  # of the smallest curve's radius
_AROUND = 24  # points on each side of the grid round the curve
_CLEAR = 4  # node spacings from the curve, beyond which a reference's field is as good as it is


def field_error(problem: Problem, density: Density, truth: Truth) -> float:
    """As a share of the field's largest size on the boundary. With no field, the error of the
    interpolated density. See `needs_field_truth` for which truth to pass."""
    curve = problem.boundary
    field = observables_of(problem).field
    if curve is None or field is None:
        return max(truth.between_nodes(density).size, truth.uncertainty)
    if truth.null_space and not truth.converged:
        return truth.uncertainty  # the data on the boundary do not settle the field
    t = _on_boundary(problem, density.weighted.mesh)
    if isinstance(field, Flow):
        t = t[clear_of_corners(curve, curve.point(t))]
    points = field.around(curve.point(t))
    expected = _data_as_field(problem, t) if problem.dirichlet else true_field(truth, points)
    # A point of the boundary that the mesh takes for the wrong side has no value at all.
    found = np.nan_to_num(problem.field(density, points))
    scale = sizes(expected, points).max() or 1.0
    error = sizes(found - expected, points).max() / scale

    if problem.has_exact_field or truth.density:
        points = field.around(_around(curve, truth))
        misses = field_misses(problem.field(density, points), truth, points) / scale
        beside = np.nanmax(misses, initial=0)
        error = max(error, beside if beside > 3 * truth.uncertainty else 0)
    return float(error if problem.dirichlet else max(error, truth.uncertainty))


def clear_of_corners(curve: Curve, points: Array) -> Array:
    """Which complex points (M,) keep away from them. There a flow may jump, or be infinite."""
    if not curve.corners:
        return np.ones(len(points), dtype=bool)
    corners = KDTree(as_xy(curve.point(np.array(curve.corners))))
    return corners.query(as_xy(points))[0] > _FROM_CORNERS * min(c.radius for c in curve.parts)


def needs_field_truth(problem: Problem) -> bool:
    """Whether `field_error` needs `field_truth`, and cannot do with the problem's usual truth."""
    if not problem.has_field:
        return not problem.pointwise
    return not (problem.dirichlet or problem.has_exact_field)


def field_truth(problem: Problem, workspace: Workspace | None = None) -> Truth:
    """A truth that holds up to the curve, which takes a finer reference than the far field's.
    With no field, it is one for the density itself."""
    if not problem.has_field:
        probes = probing.probes(1024)
        return refine(problem, lambda density: density(probes), workspace)
    if problem.has_exact_field:
        return Truth(problem, problem.truth or "the exact field")
    curve, safest = problem.with_grading(0).boundary, problem.for_reference
    assert curve is not None
    t = np.linspace(0, PERIOD, 101)[:-1] + 0.01
    across = 1e-6 * curve.radius * np.exp(1j * np.angle(curve.normal(t)))
    beside = problem.in_space(curve.point(t) + np.outer([1, -1], across))
    # Of each pair of points, one is on the side that has no field.
    return refine(problem, lambda density: np.nansum(safest.field(density, beside), 0), workspace)


def true_field(truth: Truth, points: Array) -> Array:
    if truth.problem.has_exact_field:
        return truth.problem.exact_field(points)
    assert truth.density is not None
    return truth.problem.for_reference.field(truth.density, points)


def sizes(values: Array, points: Array) -> Array:
    """|u| of a field's values at points (..., dimensions), as (...). It may have components."""
    if values.ndim == points.ndim:
        return np.linalg.norm(values, axis=-1)
    return np.abs(values)


def field_misses(values: Array, truth: Truth, points: Array) -> Array:
    """|u − the true u| at the points, and NaN where there is no u, nor perhaps any truth."""
    misses = np.full(points.shape[:-1], np.nan)
    valid = np.isfinite(sizes(values, points))
    misses[valid] = sizes(values[valid] - true_field(truth, points[valid]), points[valid])
    return misses


def field_scale(truth: Truth, mesh: Mesh) -> float:
    """The field's largest size on the boundary, or that of the wave that comes in."""
    problem = truth.problem
    curve = problem.boundary
    field = observables_of(problem).field
    assert curve is not None
    assert field is not None
    if problem.has_incident_wave:
        return float(np.abs(problem.data(mesh.nodes)).max()) or 1.0
    t = mesh.nodes if problem.dirichlet else _thinned(mesh.nodes, _SPREAD // 2)
    points = field.around(curve.point(t))
    values = _data_as_field(problem, t) if problem.dirichlet else true_field(truth, points)
    return float(np.nanmax(sizes(values, points), initial=0)) or 1.0


def _data_as_field(problem: Problem, t: Array) -> Array:
    """Data have their components first, and a field has them last."""
    return problem.data(t).T


def _on_boundary(problem: Problem, mesh: Mesh) -> Array:
    """Parameters at which an interpolant errs most: between nodes, at the ends of panels and at
    corners, and wherever the mesh misses most of the data or the shape."""
    kernel, nodes = problem.operator, mesh.nodes
    middles = (nodes[1:] + nodes[:-1]) / 2
    places = [_thinned(middles, _SPREAD), _thinned(mesh.panel_ends, _SPREAD // 2)]
    count = min(max(3 * mesh.n, 2 * kernel.bandwidth, 1024), probing.COUNT)
    t = np.concatenate([probing.probes(count), middles])
    for function in (problem.data, kernel.geometry):
        misses = np.abs(function(t) - Density(mesh, function(nodes))(t))
        places.append(t[np.argsort(misses.reshape(-1, len(t)).max(axis=0))[-_SUSPECTS // 2 :]])
    return np.unique(np.r_[*places, kernel.corners])


def _thinned(values: Array, count: int) -> Array:
    return values[np.linspace(0, len(values) - 1, min(len(values), count)).astype(int)]


def _around(curve: Curve, truth: Truth) -> Array:
    """A grid over the curve, without the points that are too near it for the reference."""
    side = curve.radius * np.linspace(-1.1, 1.1, _AROUND)
    grid = (side + 1j * side[:, None]).ravel()
    reference = truth.problem.for_reference.boundary
    if truth.density is None or reference is None:
        return curve.centre + grid
    nodes = reference.centred.point(truth.density.mesh.nodes)
    spacings = np.abs(reference.normal(truth.density.mesh.nodes)) * truth.density.mesh.weights
    distances, nearest = KDTree(as_xy(nodes)).query(as_xy(grid))
    return curve.centre + grid[distances > _CLEAR * spacings[nearest]]
