import numpy as np
import pytest

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.geometry.mesh import Density, Panels
from nysapp.problems.axisymmetric import revolve

DISTANCES = 10.0 ** -np.arange(1, 11)


def off_curve(curve, t, distances):
    normal = curve.normal(t)
    return curve.point(t) + np.multiply.outer(distances, normal / np.abs(normal))


def parameters(solution):
    """At random, and at the awkward places: on nodes and on the ends of panels."""
    ends = 2 * np.pi * np.array([0, 1, 7]) / solution.interpolant.mesh.pieces
    return np.r_[np.random.default_rng(0).uniform(0, 2 * np.pi, 40), solution.nodes[:3], ends]


@pytest.mark.parametrize("curve", ["starfish", "kite", "cavity"])
@pytest.mark.parametrize(
    ("scheme", "n"), [("kress", 900), ("alpert-16", 1100), ("modified-gauss", 2600)]
)
def test_ten_digits_at_every_distance(curve, scheme, n):
    problem = ny.PointSources(ny.curves.CURVES[curve](), 28)
    solution = ny.solve(problem, scheme, n)
    t = parameters(solution)
    points = as_xy(off_curve(problem.curve, t, np.r_[DISTANCES, 0]))
    for ours, exact in zip(solution.field(points), problem.exact(points), strict=True):
        assert relative_error(ours, exact) < 1e-10
    assert np.isnan(solution.field(as_xy(off_curve(problem.curve, t, -DISTANCES[1:])))).all()


@pytest.mark.parametrize("scheme", ny.SCHEMES)
def test_every_scheme_is_as_accurate_as_its_density(scheme):
    problem = ny.PointSources(ny.curves.starfish(), 5)
    n = ny.SCHEMES[scheme].nearest_n(300)
    solution, best = ny.solve(problem, scheme, n), ny.solve(problem, "kress", 900)
    t = np.linspace(0, 2 * np.pi, 700)
    allowed = relative_error(solution.interpolate(t), best.interpolate(t))
    points = as_xy(off_curve(problem.curve, t[::5], np.geomspace(0.3, 1e-8, 14)))
    assert relative_error(solution.field(points), problem.exact(points)) < 3 * allowed


def test_the_plain_rule_fails_in_a_ring_and_only_there():
    problem = ny.PointSources(ny.curves.starfish(), 28)
    solution = ny.solve(problem, "kress", 320)
    far, near = as_xy(off_curve(problem.curve, parameters(solution), np.array([0.4, 1e-3])))
    assert relative_error(solution.field(far, corrected=False), problem.exact(far)) < 1e-13
    assert relative_error(solution.field(near, corrected=False), problem.exact(near)) > 1e-2


@pytest.mark.parametrize("n", [8, 400])
def test_inside_and_outside_on_a_grid_even_with_few_nodes(n):
    points = np.random.default_rng(0).uniform(-0.7, 0.7, (5000, 2))
    z = points @ [1, 1j]
    values = ny.solve(ny.Scattering(ny.curves.starfish(), 3), "kress", n).field(points)
    assert np.array_equal(np.isnan(values), abs(z) < 0.45 - np.cos(5 * np.angle(z)) / 9)


@pytest.mark.parametrize(
    ("surface", "scheme", "n", "tolerance"),
    [("starfish-torus", "alpert-16", 400, 1e-10), ("sphere", "modified-gauss", 160, 1e-8)],
)
def test_the_potential_up_to_a_surface(surface, scheme, n, tolerance):
    problem = ny.Axisymmetric(surface)
    solution = ny.solve(problem, scheme, n)
    t = np.linspace(0.3, 6, 9)
    inside = revolve(off_curve(problem.curve, t, -DISTANCES), t)
    assert relative_error(solution.field(inside), problem.exact(inside)) < tolerance
    assert np.isnan(solution.field(revolve(off_curve(problem.curve, t, DISTANCES), t))).all()


def test_the_axis_and_the_poles_of_the_sphere():
    problem = ny.Axisymmetric("sphere")
    solution = ny.solve(problem, "modified-gauss", 160)
    points = np.outer([0, 0.5, -0.999, 1 - 1e-9, -1 + 1e-9, 1, -1], [0, 0, 1])
    errors = np.abs(solution.field(points) / problem.exact(points) - 1)
    assert errors[:2].max() < 1e-11
    assert errors.max() < 1e-5
    assert np.isnan(solution.field([[0, 0, 1 + 1e-9], [0, 0, -3]])).all()


@pytest.mark.parametrize(("wavenumber", "n"), [(1e-4, 200), (3, 200), (280, 1200)])
def test_many_distant_points_lose_nothing_to_the_series(wavenumber, n):
    problem = ny.PointSources(ny.curves.starfish(), wavenumber)
    solution = ny.solve(problem, "kress", n)
    points = as_xy(np.geomspace(0.6, 30, 6000) * np.exp(1j * np.arange(6000)))
    exact, few_at_a_time = problem.exact(points), map(solution.field, np.split(points, 12))
    summed = relative_error(np.concatenate(list(few_at_a_time)), exact)
    assert relative_error(solution.field(points), exact) < 2 * summed < 1e-9


@pytest.mark.parametrize("fall", [1, 0.8, 0.4])
def test_the_modes_of_a_potential_however_slowly_they_fall(fall):
    """On the unit sphere D takes the harmonic rⁿ exp(inφ) to −(n + 1)/(2n + 1) times itself."""
    kernel, mesh, n = ny.Axisymmetric("sphere").operator, Panels(400, 10, False), np.arange(51)
    targets, sizes = np.array([0.999, 0.9 + 0.1j, 0.7 - 0.2j, 0.3j + 0.5]), fall ** n[:, None]
    density = Density(mesh, sizes * kernel.curve.point(mesh.nodes).real ** n[:, None])
    exact = -sizes * ((n + 1) / (2 * n + 1))[:, None] * targets.real ** n[:, None]
    assert np.abs(kernel.potential(density, targets) - exact).max() < 1e-12


@pytest.mark.parametrize("distance", [1.1, 2, 9, 20, 1e3, 1e8, 1e12, 1e200])
def test_a_value_does_not_depend_on_the_other_targets(distance):
    solution = ny.solve(ny.Scattering(ny.curves.circle(), 5), "kress", 64)
    target, others = [[0.6 * distance, 0.8 * distance]], np.linspace([2, 0], [9, 9], 3000)
    (alone,) = solution.field(target)
    assert alone == pytest.approx(solution.field(np.r_[target, others])[0], rel=1e-13, abs=0)
    if distance >= 1e12:
        mie = solution.problem.exact_far_field(np.arctan2([0.8], [0.6]))[0]
        assert abs(alone) * distance**0.5 == pytest.approx(abs(mie), rel=1e-11)


@pytest.mark.parametrize("grading", [4, 6, 8])
def test_points_of_a_graded_curve_are_on_it_right_up_to_the_corner(grading):
    problem = ny.PointSources(ny.curves.graded(ny.curves.teardrop(), grading), 1)
    gaps = np.geomspace(1e-3, 0.3, 400)
    points = problem.points(np.r_[gaps, 2 * np.pi - gaps])
    found = ny.solve(problem, "kress", 365).field(points)
    assert found == pytest.approx(problem.exact_field(points), abs=1e-6)
