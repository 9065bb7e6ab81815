"""A solution sampled for drawing: on a grid, around the far field, or along the interval."""

import math
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.observables import Section
from nysapp.studies.field_error import field_misses, field_scale, sizes
from nysapp.studies.layout import Box
from nysapp.studies.solution import Solution
from nysapp.studies.truth import Truth

_PIXELS_PER_WAVE = 4  # with fewer, a screen shows patterns that are not there
_SAMPLES = 4  # on each side of a pixel that is averaged


@dataclass(frozen=True)
class Grid:
    """Square pixels that cover a box, `rows` of them from bottom to top."""

    box: Box
    rows: int
    averaged: bool = False  # whether each pixel holds the root mean square of |u| over it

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


def grid_for(problem: Problem, box: Box, rows: int = 220, smooth: bool = False) -> Grid:
    """A grid that shows the problem's wave in the box or, if that is too fine, its average. A
    `smooth` quantity, such as the logarithm of an error, is never averaged."""
    assert problem.boundary is not None
    waves = (problem.wavelengths_across or 0) * (box[3] - box[2]) / problem.boundary.diameter
    if waves * _PIXELS_PER_WAVE > rows and not smooth:
        return Grid(box, rows // 2, averaged=True)
    if observables_of(problem).find(Section):
        return Grid(box, rows * 13 // 22)  # there a pixel is dear
    return Grid(box, rows)


@dataclass(frozen=True, eq=False)
class Picture:
    grid: Grid
    values: Array  # (rows, columns), single precision, NaN off the problem's domain
    total: Array | None = None  # with the incident wave added, where there is one
    floor: float = 0.0  # of an error map: the uncertainty of its reference
    magnitude: bool = False  # whether the values are |u|, of a field that has components

    @property
    def extremes(self) -> tuple[float, float]:
        """Of an error map: the median and the largest value."""
        return float(np.nanmedian(self.values)), float(np.nanmax(self.values))


@np.errstate(over="ignore", invalid="ignore")  # upstream, a damped wave grows without bound
def field_picture(solution: Solution, grid: Grid) -> Picture:
    problem = solution.problem
    points = problem.in_space(_scattered(grid) if grid.averaged else grid.centres() @ [1, 1j])
    waves = [solution.field(points)]
    if problem.has_incident_wave:
        waves.append(waves[0] + problem.incident(points))
    magnitude = waves[0].ndim == points.ndim
    if magnitude:
        waves = [sizes(each, points) for each in waves]
    if grid.averaged:
        waves = [_root_mean_square(each) for each in waves]
    single = np.complex64 if np.iscomplexobj(waves[0]) else np.float32
    values, *total = (each.astype(single) for each in waves)
    return Picture(grid, values, total[0] if total else None, magnitude=magnitude)


def _scattered(grid: Grid) -> Array:
    """Complex points (rows, columns, samples), one at random in each part of each pixel. Evenly
    spaced ones would beat against the wave."""
    parts = np.arange(_SAMPLES) - _SAMPLES / 2
    chance = np.random.default_rng(0).random((grid.rows, grid.columns, _SAMPLES**2, 2)) @ [1, 1j]
    within = ((parts + 1j * parts[:, None]).ravel() + chance) * grid.pixel / _SAMPLES
    return (grid.centres() @ [1, 1j])[..., None] + within


def _root_mean_square(values: Array) -> Array:
    counts = np.isfinite(values).sum(axis=-1)
    return np.sqrt(np.nansum(np.abs(values) ** 2, axis=-1) / np.where(counts, counts, np.nan))


def error_picture(solution: Solution, truth: Truth, grid: Grid, corrected: bool) -> Picture:
    """log₁₀ of the field's error, relative to its largest size on the boundary."""
    points = solution.problem.in_space(grid.centres() @ [1, 1j])
    errors = field_misses(solution.field(points, corrected), truth, points)
    errors /= field_scale(truth, solution.interpolant.mesh)
    errors = np.log10(np.maximum(errors, max(truth.uncertainty, 1e-17)))
    return Picture(grid, errors.astype(np.float32), floor=truth.uncertainty)


@dataclass(frozen=True, eq=False)
class Pattern:
    angles: Array  # radians, from 0 to 2π inclusive
    values: Array  # u∞
    name: str  # the scheme's, or what kind of truth it is


def pattern(source: Solution | Truth) -> Pattern | None:
    """The far field of a solution, or of the truth, at enough angles to draw every lobe. None for
    an exact solution that does not give it."""
    problem, curve = source.problem, source.problem.boundary
    if curve is None or not observables_of(problem).far_field:
        raise InputError(f"{type(problem).__name__} has no far field: plot its field or density.")
    size = 2 * np.pi * (problem.wavelengths_across or 0) * curve.radius / curve.diameter
    steps = 360 * min(16, max(2, math.ceil((size + 16) / 36)))
    angles = np.linspace(0, 2 * np.pi, steps + 1)
    if isinstance(source, Solution):
        return Pattern(angles, source.far_field(angles), source.scheme)
    if source.density is not None:
        name = "reference" if source.converged else "reference (unverified)"
        return Pattern(angles, problem.for_reference.far_field(source.density, angles), name)
    exact = problem.exact_far_field(angles)
    return None if exact is None else Pattern(angles, exact, "exact")


@dataclass(frozen=True, eq=False)
class Profile:
    """A 1D solution beside the exact one or the reference, and its error where that is measured.
    A system's values have a row for each unknown, and its errors are the largest of them."""

    t: Array
    values: Array
    exact: Array
    probes: Array
    errors: Array  # relative to max|u|


def profile(solution: Solution, truth: Truth) -> Profile:
    """Of a problem that observes its density at parameters t."""
    if observables_of(solution.problem).field:
        name = type(solution.problem).__name__
        raise InputError(f"{name} is judged by its field: plot that, or its density.")
    t, probes = np.linspace(0, 2 * np.pi, 721), solution.problem.probes(solution.n)
    exact = truth.at(probes)
    errors = np.abs(solution.interpolate(probes) - exact) / (np.abs(exact).max() or 1)
    errors = errors.reshape(-1, len(probes)).max(axis=0)
    return Profile(t, solution.interpolate(t), truth.at(t), probes, errors)
