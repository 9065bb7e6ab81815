"""Helmholtz problems on curves with corners, against exact fields and an independent far field."""

import numpy as np
import pytest

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.studies.convergence import default_sizes, observed_order
from nysapp.studies.field_error import field_truth
from nysapp.studies.layout import layout
from nysapp.studies.pictures import pattern
from nysapp.studies.truth import truth

SQUARE, L_SHAPE, TEARDROP = ny.curves.square(), ny.curves.l_shape(), ny.curves.teardrop()
SQUARE_FAR_FIELD = [-1.52881178 + 0.87566462j, 0.40595431 - 1.20354690j]  # ω = 10, at 0 and π
PANELS = ["modified-gauss", "helsing", "qbx"]


@pytest.mark.parametrize(
    ("scheme", "grading", "n"),
    [("modified-gauss", 0, 1120), ("helsing", 0, 1440), ("kress", 6, 320), ("alpert-10", 6, 320)],
)
def test_the_squares_far_field(scheme, grading, n):
    solution = ny.solve(ny.Scattering(ny.curves.graded(SQUARE, grading), 10), scheme, n)
    assert np.abs(solution.far_field([0, np.pi]) - SQUARE_FAR_FIELD).max() < 1e-7


@pytest.mark.parametrize("curve", [SQUARE, L_SHAPE])
@pytest.mark.parametrize(
    ("scheme", "n"), [("modified-gauss", 1280), ("helsing", 960), ("qbx", 960)]
)
def test_eleven_digits_in_few_gmres_steps(curve, scheme, n):
    solution = ny.solve(ny.PointSources(curve, 10), scheme, n, "gmres")
    assert solution.error < 1e-11
    assert solution.iterations < 100


def test_refining_toward_a_corner_leaves_the_condition_number_small():
    problem = ny.Scattering(TEARDROP, 3)
    assert ny.solve(problem, "modified-gauss", 600).weights.min() < 1e-7
    assert ny.spectrum(problem, "modified-gauss", 600).condition_number < 20


@pytest.mark.parametrize("scheme", ["kress", "alpert-10", "zeta-16"])
def test_periodic_schemes_lose_their_order_and_grading_restores_it(scheme):
    sizes = [160, 320]
    plain = ny.convergence(ny.PointSources(SQUARE, 10), scheme, sizes)["error"]
    cured = ny.convergence(ny.PointSources(ny.curves.graded(SQUARE), 10), scheme, sizes)["error"]
    assert 0.3 < observed_order(sizes, plain) < 1.5
    assert observed_order(sizes, cured) > 7
    assert cured[1] < 1e-9


@pytest.mark.parametrize("name", ny.SCHEMES)
@pytest.mark.parametrize("grading", [0, 12])
def test_every_scheme_runs_from_its_least_n(name, grading):
    problem = ny.PointSources(ny.curves.graded(L_SHAPE, grading), 1)
    least = ny.SCHEMES[name].min_n_for(problem.operator)
    assert np.isfinite(ny.system_matrix(problem, name, least)).all()
    assert default_sizes(problem, name)[0] >= least
    with pytest.raises(ny.InputError, match=f"at least {least}"):
        ny.solve(problem, name, least - 1)


@pytest.mark.parametrize(
    ("curve", "grading", "scheme", "n"),
    [(SQUARE, 0, "helsing", 1280), (L_SHAPE, 6, "helsing", 1120), (TEARDROP, 6, "kress", 400)],
)
def test_the_field_up_to_the_sides_and_into_the_corners(curve, grading, scheme, n):
    """In the L's notch the density is singular, and only grading resolves it to the very tip."""
    problem = ny.PointSources(ny.curves.graded(curve, grading), 5)
    solution, corners = ny.solve(problem, scheme, n), np.array(curve.corners)
    t = np.r_[np.linspace(0.1, 6.2, 9), corners]
    outward = sum(np.exp(1j * np.angle(curve.normal(t + step))) for step in (-1e-9, 1e-9))
    distances = np.array([[1e-1], [1e-3], [1e-6], [1e-10], [0]])
    outside = as_xy(curve.point(t) + distances * outward)
    assert relative_error(solution.field(outside), problem.exact(outside)) < 1e-9
    assert np.isnan(solution.field(as_xy(curve.point(t) - distances[:-1] * outward / 2))).all()


@pytest.mark.parametrize(("scheme", "n"), [("kress", 10), ("kress", 200), ("helsing", 96)])
def test_inside_and_outside_even_with_few_nodes(scheme, n):
    x, y = np.random.default_rng(0).uniform(-0.7, 0.7, (2, 2000))
    values = ny.solve(ny.Scattering(L_SHAPE, 3), scheme, n).field(np.c_[x, y])
    assert np.array_equal(np.isnan(values), (abs(x) < 0.5) & (abs(y) < 0.5) & ((x > 0) | (y < 0)))


def test_the_reference_converges_to_the_independent_value():
    reference = truth(ny.Scattering(SQUARE, 10))
    values = pattern(reference).values
    assert reference.converged
    assert reference.uncertainty < 1e-12
    assert np.abs(values[[0, len(values) // 2]] - SQUARE_FAR_FIELD).max() < 1e-8


@pytest.mark.parametrize("curve", [TEARDROP, ny.curves.polygon([(5, 1), (6, 1.2), (5.3, 1.9)])])
def test_the_reference_agrees_with_another_scheme(curve):
    accuracy = ny.solve(ny.Scattering(ny.curves.graded(curve), 4), "kress", 800).accuracy
    assert accuracy.verified
    assert accuracy.error < 1e-10


def test_the_reference_for_the_field_meets_the_boundary_condition():
    """Not on a corner itself, where the field grows as r^(2/3) and rounding in r costs 1e-10."""
    problem = ny.Scattering(ny.curves.graded(SQUARE, 4), 1, coupling=0)
    reference, points = field_truth(problem), problem.points(np.linspace(0.1, 6, 30))
    assert reference.uncertainty < 1e-12
    total = problem.for_reference.field(reference.density, points) + problem.incident(points)
    assert np.abs(total).max() < 1e-10


def test_the_fast_solver_on_corners():
    problem = ny.PointSources(SQUARE, 10)
    pytest.importorskip("pyfmmlib")
    assert ny.solve(problem, "helsing", 640, "fmm").error < 1e-11


@pytest.mark.parametrize("scheme", ["alpert-6", *PANELS])
def test_the_layout_draws_the_corners(scheme):
    drawn = layout(ny.PointSources(L_SHAPE, 5), scheme, 480, window=(-0.1, 0.1, -0.1, 0.1))
    assert np.abs(drawn.outline).min() < 1e-15
    assert len(drawn.nodes) == 480
    assert len(drawn.ticks) == (480 // ny.SCHEMES[scheme].multiple if scheme in PANELS else 0)
