"""Streams past bodies, against conformal maps and the pressure's own integrals."""

import numpy as np
import pytest
from flows import KarmanTrefftz
from hypothesis import given, settings
from hypothesis import strategies as st
from independent import naca_points

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.studies.starting import for_corners

ANGLE = np.radians(5)
NACA = ny.curves.naca(2412)


@pytest.mark.parametrize("scheme", ["trapezoid", "kress", "alpert-16", "helsing", "qbx"])
def test_a_circle(scheme):
    solution = ny.solve(ny.PotentialFlow(ny.curves.circle().moved(3, 1), 0.4), scheme, 160)
    z = np.outer([1, 1 + 1e-9, 3], np.exp(1j * np.arange(6))).ravel()
    exact = np.exp(0.4j) - np.exp(-0.4j) / z.conj() ** 2
    assert solution.field(as_xy(z + 3 + 1j)) == pytest.approx(as_xy(exact), abs=1e-10)
    assert solution.pressure(as_xy(z + 3 + 1j)) == pytest.approx(
        (1 - abs(exact) ** 2) / 2, abs=1e-9
    )
    assert solution.pressure_coefficient() == pytest.approx(
        1 - 4 * np.sin(solution.nodes - 0.4) ** 2, abs=1e-10
    )
    assert (solution.circulation, solution.lift_coefficient, solution.warnings) == (0, 0, [])
    assert np.isnan(solution.field([[3, 1]])).all()


def test_the_gradient_of_the_velocity():
    solution = ny.solve(ny.PotentialFlow(ny.curves.circle()), "kress", 60)
    slope = 2 / (2 + 1j) ** 3  # of u − iv
    exact = [[slope.real, -slope.imag], [-slope.imag, -slope.real]]
    assert solution.gradient([2, 1]) == pytest.approx(np.array(exact), abs=1e-10)


def test_munks_moment_on_an_ellipse():
    solution = ny.solve(ny.PotentialFlow(ny.curves.ellipse(1, 0.1), 0.3), "kress", 400)
    assert solution.moment_coefficient == pytest.approx(np.pi * 0.99 * np.sin(0.6) / 4, rel=1e-12)
    assert solution.warnings == []


@pytest.mark.parametrize(
    "shape",
    [
        (0.1, 0.05, np.radians(10)),
        pytest.param((0.15, 0, np.radians(5)), marks=pytest.mark.exhaustive),
        pytest.param((0.1, 0.2, np.radians(70)), marks=pytest.mark.exhaustive),
    ],
)
def test_a_karman_trefftz_airfoil(shape):
    exact = KarmanTrefftz(*shape, ANGLE)
    problem = ny.PotentialFlow(ny.curves.karman_trefftz(*shape), ANGLE)
    solution = ny.solve(problem, "rcip", tolerance=1e-10)
    assert solution.circulation == pytest.approx(exact.circulation, rel=1e-9)

    outline = exact.at(1, np.linspace(3, 3.5, 400_001))[0]
    nose = outline[np.abs(outline - exact.power).argmax()]
    chord = exact.power - nose
    assert solution.lift_coefficient == pytest.approx(2 * exact.circulation / abs(chord), rel=1e-9)
    moment = exact.moment(nose + chord / 4)
    assert solution.moment_coefficient == pytest.approx(2 * moment / abs(chord) ** 2, abs=1e-7)
    assert solution.forces[0] @ [1, 1j] == pytest.approx(1j * problem.stream * exact.circulation)
    for distance in (1 + 1e-9, 1.01, 2):
        points, velocities = exact.at(distance, np.linspace(0.2, 6.1, 15))
        assert solution.field(as_xy(points)) == pytest.approx(as_xy(velocities), abs=1e-6)


@pytest.mark.exhaustive
def test_the_stated_error_of_the_lift_is_the_true_one():
    shape = 0.1, 0.05, np.radians(20)
    exact = KarmanTrefftz(*shape, ANGLE).circulation
    problem = ny.PotentialFlow(ny.curves.karman_trefftz(*shape), ANGLE)
    for scheme, grading in (("kress", 0), ("alpert-10", 6), ("helsing", 0), ("rcip", 0)):
        solution = ny.solve(problem.with_grading(grading), scheme, 320)
        true = abs(solution.circulation / exact - 1)
        assert solution.accuracy_of("circulation").error == pytest.approx(true, rel=0.05)
        assert true < 0.1


@pytest.mark.exhaustive
@settings(max_examples=5)
@given(st.floats(-3, 3), st.floats(-3, 3), st.floats(-0.3, 0.3))
def test_the_lift_turns_and_scales_with_the_wing(turn, power, angle):
    def circulation(factor, angle):
        wing = factor * np.array([1, 0.3 + 0.15j, 0, 0.3 - 0.05j])
        problem = ny.PotentialFlow(ny.curves.polygon(as_xy(wing)), angle)
        return ny.solve(problem, "rcip", 480).circulation

    moved = circulation(10**power * np.exp(1j * turn), angle + turn)
    assert moved / 10**power == pytest.approx(circulation(1, angle), abs=1e-9)


@pytest.mark.exhaustive
def test_a_blunt_base_tends_to_a_sharp_edge():
    def lift(width):
        z = naca_points(12, 60)
        z = z + 0.5j * width * z.real * np.where(np.arange(len(z)) < len(z) / 2, 1, -1)
        problem = ny.PotentialFlow(ny.curves.from_points(as_xy(z)), ANGLE)
        assert "blunt base" in problem.statement
        solution = ny.solve(problem, "rcip", tolerance=1e-8)
        assert solution.accuracy_of("lift coefficient").verified
        return solution.lift_coefficient

    sharp = ny.solve(ny.PotentialFlow(ny.curves.naca(12), ANGLE), "rcip", 320).lift_coefficient
    assert abs(lift(4e-4) - sharp) < abs(lift(4e-3) - sharp) / 5 < 1e-3


@pytest.mark.exhaustive
def test_three_bodies_each_leave_their_edge_smoothly_and_feel_their_pressure():
    curves = [NACA, ny.curves.naca(12).moved(0.7, -0.3), ny.curves.circle(0.15).moved(-0.3, 0.4)]
    solution = ny.solve(ny.PotentialFlow(curves, ANGLE), "rcip", tolerance=1e-11)
    x, w = np.polynomial.legendre.leggauss(16)
    for k, curve in enumerate(curves):
        toward = np.add.outer(curve.joints, np.outer([-1, 1], 0.5 ** np.arange(1, 30))) % (
            2 * np.pi
        )
        ends = np.unique(np.r_[np.linspace(0, 2 * np.pi, 80), curve.joints, toward.ravel()])
        t = ends[:-1, None] + np.outer(np.diff(ends), x + 1) / 2
        coefficients = solution.pressure_coefficient((t + 2 * np.pi * k) / 3)
        force = -(coefficients * curve.normal(t) * np.outer(np.diff(ends), w)).sum() / 4
        assert solution.forces[k] @ [1, 1j] == pytest.approx(force, abs=1e-8)
        assert coefficients[[0, -1], 8].min() > -3  # without Kutta's condition, it would be −1e8
    assert solution.forces.sum(axis=0) @ [np.cos(ANGLE), np.sin(ANGLE)] == pytest.approx(
        0, abs=1e-12
    )
    fast = ny.solve(solution.problem, "rcip", solution.interpolant.mesh, "fast-direct")
    assert relative_error(fast.forces, solution.forces) < 1e-9


def test_which_corner_is_the_trailing_edge():
    def edge(curve, angle=0):
        problem = ny.PotentialFlow(curve, angle)
        return problem.chord[1] if problem.edges[0] else None

    diamond = ny.curves.polygon([(0, 0), (1, -0.2), (2, 0), (1, 0.2)])
    assert edge(diamond) == pytest.approx(2)
    assert edge(diamond, 3) == pytest.approx(0, abs=1e-14)
    assert edge(ny.curves.wedge(), 0.1) == pytest.approx(3)
    assert ny.PotentialFlow(ny.curves.square(), 0.2).chord == pytest.approx((-0.5, 0.5))
    assert edge(ny.curves.polygon([(0, 0), (1, -0.02), (1, 0.02)])) == pytest.approx(1)
    assert edge(NACA, np.pi) is edge(ny.curves.kite()) is None


def test_an_edge_that_points_upstream_gives_no_lift_and_says_so():
    forward = ny.solve(ny.PotentialFlow(ny.curves.teardrop(), ANGLE), "rcip", 160)
    assert forward.circulation == 0
    assert "(0, 0) points upstream" in forward.warnings[0]
    backward = ny.solve(ny.PotentialFlow(ny.curves.teardrop(), np.pi - ANGLE), "rcip", 160)
    assert backward.forces[0, 1] > 0.1
    assert backward.warnings == []


@pytest.mark.exhaustive
def test_a_fitted_airfoil_starts_with_enough_nodes():
    problem = ny.PotentialFlow(ny.curves.from_points(as_xy(naca_points(12, 61)).round(5)), ANGLE)
    scheme, n, _ = for_corners(problem, 5000)
    lifts = [ny.solve(problem, scheme, each).lift_coefficient for each in (n, 2 * n)]
    assert lifts[0] == pytest.approx(lifts[1], rel=1e-5)


@pytest.mark.exhaustive
def test_a_flat_side_beside_a_rough_one_still_gets_its_panels():
    """Its shape asks for none, so a reference could rest on one long panel beside the base."""
    x = (1 + np.cos(np.linspace(0, np.pi, 25))) / 2
    upper = x + 1j * (0.002 + 0.25 * np.sqrt(x) * (1 - x))
    points = np.r_[upper, 0.03 - 0.02j, 0.08 - 0.03j, 0.15 - 0.03j, 0.5 - 0.02j, 1 - 0.002j]
    problem = ny.PotentialFlow(ny.curves.from_points(as_xy(points).round(4)), ANGLE)
    accuracy = ny.solve(problem, "rcip", tolerance=1e-10).accuracy_of("circulation")
    assert accuracy.verified
    assert accuracy.error < 1e-8


def test_a_smooth_airfoil_says_why_it_has_no_lift():
    z = -0.1 + 1.13 * np.exp(2j * np.pi * np.arange(400) / 400)
    solution = ny.solve(ny.PotentialFlow(ny.curves.rounded(as_xy(z + 1 / z)), ANGLE), "kress", 200)
    assert solution.circulation == 0
    assert "is rounded" in solution.warnings[0]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ny.PotentialFlow(NACA, np.nan), "angle cannot be"),
        (lambda: ny.PotentialFlow(ny.curves.segment((0, 0), (1, 0))), "needs closed curves"),
        (lambda: ny.PotentialFlow(ny.curves.from_formula("cos t; .004sin(t)|sin(t/2)|")), "cusp"),
        (lambda: ny.curves.karman_trefftz(edge=0), "angle cannot be 0"),
        (lambda: ny.solve(ny.Conductor(NACA), "kress", 40).pressure_coefficient(), "PotentialFlow"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(ny.InputError, match=words):
        make()
