"""Studies and pictures of regions with holes, Neumann data, and fields with two components."""

from dataclasses import dataclass

import numpy as np
import pytest

import nysapp as ny
from nysapp.studies import anatomy
from nysapp.studies.field_error import field_truth
from nysapp.studies.layout import home_box, layout
from nysapp.studies.pictures import Grid, error_picture, field_picture

CIRCLE = ny.curves.circle()
WALL = ny.curves.ellipse(2, 1.3)
HOLES = [ny.curves.ellipse(0.25, 0.25).moved(x, y) for x, y in [(-1, 0.2), (0, -0.6), (1, 0.3)]]
GRID = Grid((-2, 2, -1.3, 1.3), 26)


@dataclass(frozen=True)
class Creeping(ny.PDE):
    """Stokes's equations."""

    components = 2

    def single(self, d):
        square = (d * d).sum(axis=0)
        identity = np.eye(2).reshape(2, 2, *[1] * square.ndim)
        return (d[:, None] * d / square - identity * np.log(square) / 2) / (4 * np.pi)

    def double(self, d, n, n_dot_d):
        return d[:, None] * d * n_dot_d / (np.pi * (d * d).sum(axis=0) ** 2)


@dataclass(frozen=True)
class Coupled(ny.Kernel):
    """The logarithm, which takes cos ms to −2π cos(mt)/m, between two unknowns."""

    unknowns = 2

    def __call__(self, t, offset):
        logarithm = np.log(4 * np.sin(offset / 2) ** 2) + 0 * t
        return np.multiply.outer([[0, 0.1], [0.05, 0]], logarithm)


@dataclass(frozen=True)
class Pair(ny.Problem):
    """Its solution is (cos t, cos 2t)."""

    operator = Coupled()

    def data(self, t):
        first, second = np.cos(t), np.cos(2 * t)
        return np.array([first - 0.1 * np.pi * second, second - 0.1 * np.pi * first])


@dataclass(frozen=True)
class AlongOnly(ny.LayerKernel):
    def __call__(self, t, offset):
        chord, normal, _ = self.curve.chord(t, offset)
        return -np.log(np.abs(chord)) * np.abs(normal) / (2 * np.pi)


@dataclass(frozen=True)
class NoField(ny.BoundaryProblem):
    """On the unit circle its solution is 2/3 cos t."""

    @property
    def operator(self):
        return AlongOnly(self.curve)

    def data(self, t):
        return np.cos(t)


@dataclass(frozen=True)
class OwnObservation(NoField):
    def probes(self, n):
        return np.arange(6.0)

    def observe(self, density, probes):
        return density(probes)


def centres(outlines):
    """Of those that NaN parts."""
    parts = np.split(outlines, np.flatnonzero(np.isnan(outlines)))
    return [np.nanmean(each[:-1]) for each in parts if len(each)]


def test_holes_are_drawn_as_bodies_and_the_wall_is_not():
    expected = pytest.approx([each.centre for each in HOLES], abs=1e-3)
    inside = layout(ny.Dirichlet([HOLES[0], WALL, *HOLES[1:]], 1), "kress", 200)
    outside = layout(ny.Dirichlet(HOLES, 1, interior=False), "kress", 200)
    assert centres(inside.bodies) == expected
    assert centres(outside.bodies) == expected
    assert len(layout(ny.Dirichlet(WALL, 1), "kress", 40).bodies) == 0


def test_a_picture_opens_on_the_region():
    left, right, bottom, top = home_box(ny.Dirichlet([WALL.moved(5, 0), CIRCLE.moved(5, 0)], 1))
    assert 2.5 < left < 3 < 7 < right < 7.5
    assert -1.8 < bottom < -1.3 < 1.3 < top < 1.8


def test_the_error_map_of_neumann_data_is_relative_to_the_field():
    """On a disc of radius 100, u = x is a hundred times its data."""
    solution = ny.solve(ny.Neumann(ny.curves.ellipse(100, 100), "nx"), "kapur-rokhlin-2", 16)
    grid = Grid((-70, 70, -70, 70), 8)
    found = error_picture(solution, field_truth(solution.problem), grid, True)
    misses = np.abs(solution.field(grid.centres()) - grid.centres()[..., 0])
    assert 10 ** found.extremes[1] == pytest.approx(misses.max() / 100, rel=0.05)


def test_a_field_with_two_components():
    """A wall and its holes that all turn together make a rigid rotation."""

    def turning(points):
        return points[:, ::-1] * [-1, 1]

    problem = ny.Dirichlet([WALL, *HOLES], turning, Creeping())
    solution = ny.solve(problem, "alpert-2", 200)
    points = GRID.centres()
    values = solution.field(points)
    misses = np.linalg.norm(values - points[..., ::-1] * [-1, 1], axis=-1) / 2
    assert np.nanmax(misses) / 2 < solution.field_error < 30 * np.nanmax(misses)

    picture = field_picture(solution, GRID)
    speeds = np.where(np.isnan(misses), np.nan, np.linalg.norm(points, axis=-1))
    assert picture.magnitude
    assert picture.values == pytest.approx(speeds, abs=1e-2, nan_ok=True)
    errors = error_picture(solution, field_truth(problem), GRID, True)
    assert 10 ** errors.extremes[1] == pytest.approx(np.nanmax(misses), rel=0.05)


def test_the_decay_of_a_system_heeds_every_unknown():
    solution = ny.solve(ny.Dirichlet(CIRCLE, (0, 1), Creeping()), "alpert-16", 60)
    assert anatomy.decay(solution, 0).tail < 1e-12


def test_the_terms_that_complete_an_equation_are_no_correction():
    problem = ny.Dirichlet(CIRCLE, "x", interior=False)
    assert anatomy.census(problem, "trapezoid", 40, 0).changed == 40


def test_a_system_with_no_boundary():
    solution = ny.solve(Pair(), "alpert-2", 40)
    t = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    error = np.abs(solution.density - np.cos([t, 2 * t])).max()
    assert solution.errors["solution"] == pytest.approx(error, rel=1e-3)
    assert solution.field_error == pytest.approx(error, rel=0.05)
    (marks,) = ny.plot.pointwise_error(solution)
    assert marks["measured"].max() == pytest.approx(error, rel=1e-3)
    assert len(ny.plot.profile(solution).values()[-1]) == 80


def test_a_kernel_that_is_given_only_along_the_curve_has_the_error_of_its_density():
    solution = ny.solve(OwnObservation(CIRCLE), "alpert-2", 40)
    error = np.abs(1.5 * solution.density - np.cos(solution.nodes)).max()
    assert solution.field_error == pytest.approx(error, rel=0.05)
    assert solution.errors["field"] == solution.field_error
    with pytest.raises(ny.InputError, match="has no field"):
        ny.plot.field(solution)


def test_a_constant_field_is_not_a_picture_of_its_rounding():
    solution = ny.solve(ny.Dirichlet(CIRCLE, 3), "kress", 20)
    image = ny.plot.field(solution).values()[0]
    low, high = image.opts.get(backend="bokeh").kwargs["clim"]
    assert low < 2 < 4 < high
