"""A solution sampled for drawing: on a grid, around the far field, or along the interval."""

import math
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.geometry.grading import graded
from nysapp.problems.axisymmetric import Axisymmetric
from nysapp.problems.helmholtz import Helmholtz, Scattering
from nysapp.solvers.system import Workspace
from nysapp.studies.layout import Box
from nysapp.studies.solution import Solution
from nysapp.studies.truth import Truth, refine


@dataclass(frozen=True)
class Grid:
    """Square pixels that cover a box, `rows` of them from bottom to top."""

    box: Box
    rows: int

    @property
    def pixel(self) -> float:
        return (self.box[3] - self.box[2]) / self.rows

    @property
    def columns(self) -> int:
        return max(1, round((self.box[1] - self.box[0]) / self.pixel))

    def axes(self) -> tuple[Array, Array]:
        """x and y at the middles of the pixels. A symmetric box gives exact mirror pairs."""
        left, right, bottom, top = self.box
        x = (np.arange(self.columns) - (self.columns - 1) / 2) * (right - left) / self.columns
        y = (np.arange(self.rows) - (self.rows - 1) / 2) * self.pixel
        return (left + right) / 2 + x, (bottom + top) / 2 + y

    def centres(self) -> Array:
        return np.stack(np.meshgrid(*self.axes()), axis=-1)


@dataclass(frozen=True, eq=False)
class Picture:
    grid: Grid
    values: Array  # (rows, columns), single precision, NaN off the problem's domain
    total: Array | None = None  # with the incident wave added, where there is one
    floor: float = 0.0  # of an error map: the uncertainty of its reference

    @property
    def extremes(self) -> tuple[float, float]:
        """Of an error map: the median and the largest value."""
        return float(np.nanmedian(self.values)), float(np.nanmax(self.values))


def _points(problem: object, grid: Grid) -> Array:
    """The grid in the problem's own space: the plane y = 0 for a body of revolution."""
    points = grid.centres()
    return np.insert(points, 1, 0, axis=-1) if isinstance(problem, Axisymmetric) else points


def field_picture(solution: Solution, grid: Grid) -> Picture:
    problem, points = solution.problem, _points(solution.problem, grid)
    values = solution.field(points)
    single = np.complex64 if np.iscomplexobj(values) else np.float32
    if isinstance(problem, Scattering):
        total = values + problem.incident(points)
        return Picture(grid, values.astype(single), total.astype(single))
    return Picture(grid, values.astype(single))


def field_truth(problem: Helmholtz | Axisymmetric, workspace: Workspace | None = None) -> Truth:
    """A truth that holds up to the curve, which takes a finer reference than the far field's."""
    if not isinstance(problem, Scattering):
        return Truth(problem, problem.truth or "")
    t = np.linspace(0, 2 * np.pi, 101)[:-1] + 0.01
    curve = graded(problem.curve, 0) if problem.curve.corners else problem.curve
    # On the curve itself the field has a floor near 1e-11, at which refinement would never rest.
    outward, standard = np.exp(1j * np.angle(curve.normal(t))), problem.standard
    beside = as_xy(curve.point(t) + 1e-6 * curve.radius * outward)
    return refine(problem, lambda density: standard.field(density, beside), workspace)


def error_picture(solution: Solution, truth: Truth, grid: Grid, corrected: bool) -> Picture:
    """log₁₀ of the field's error, relative to the largest value of the data on the boundary."""
    problem, points = solution.problem, _points(solution.problem, grid)
    values = solution.field(points, corrected)
    errors = np.full(values.shape, np.nan)
    valid = np.isfinite(values)
    if truth.density is None:
        exact = problem.exact(points[valid])
    else:
        exact = problem.standard.field(truth.density, points[valid])
    errors[valid] = np.abs(values[valid] - exact) / np.abs(problem.data(solution.nodes)).max()
    errors = np.log10(np.maximum(errors, max(truth.uncertainty, 1e-17)))
    return Picture(grid, errors.astype(np.float32), floor=truth.uncertainty)


@dataclass(frozen=True, eq=False)
class Pattern:
    angles: Array  # radians, from 0 to 2π inclusive
    values: Array  # u∞


def pattern(source: Solution | Truth) -> Pattern:
    """The far field of a solution, or of the truth, at enough angles to draw every lobe."""
    problem = source.problem if isinstance(source, Solution) else source.problem.standard
    assert isinstance(problem, Helmholtz)
    steps = 360 * min(16, max(2, math.ceil(len(problem.angles(5)) / 360)))
    angles = np.linspace(0, 2 * np.pi, steps + 1)
    density = source.interpolant if isinstance(source, Solution) else source.density
    if density is None:
        return Pattern(angles, problem.exact_far_field(angles))
    return Pattern(angles, problem.far_field(density, angles))


@dataclass(frozen=True, eq=False)
class Profile:
    """A 1D solution beside the exact one, and its error where that is measured."""

    t: Array
    values: Array
    exact: Array
    probes: Array
    errors: Array  # relative to max|u|


def profile(solution: Solution) -> Profile:
    problem, t = solution.problem, np.linspace(0, 2 * np.pi, 721)
    probes = problem.probes(solution.n)
    exact = problem.exact(probes)
    errors = np.abs(solution.interpolate(probes) - exact) / np.abs(exact).max()
    return Profile(t, solution.interpolate(t), problem.exact(t), probes, errors)
