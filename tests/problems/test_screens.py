"""Open arcs, against conformal maps, Mathieu's series, reciprocity and their own conditions."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from independent import optical_defect, strip_far_field

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.studies.convergence import observed_order

STRIP = ny.curves.segment((-1, 0), (1, 0))
BOW = ny.curves.arc(lambda s: s + 0.4j * s**2 + 0.3j * s**3)
HOOK = ny.curves.polyline([(0, 0), (1, 0), (0.7, 0.6)])
ANGLES = np.linspace(0, 6, 30)
MATERIALS = pytest.mark.parametrize("material", [ny.Soft(), ny.Hard()], ids=repr)


def solved(problem, scheme, n, *solver):
    return ny.solve(problem, ny.scheme_for(scheme, problem.operator.singularity), n, *solver)


@pytest.mark.parametrize(("scheme", "n"), [("rcip", 80), ("rcip", 128), ("kress", 8)])
def test_a_segments_capacity_is_a_quarter_of_its_length(scheme, n):
    solution = ny.solve(ny.Conductor(ny.curves.segment((1, 2), (4, 6))), scheme, n)
    assert solution.capacity == pytest.approx(1.25, rel=1e-13)


@settings(max_examples=10)
@given(st.floats(0.1, 2.8), st.floats(0.01, 100), st.sampled_from(["rcip", "kress", "alpert-16"]))
def test_the_capacity_of_a_circular_arc(half_angle, radius, scheme):
    curve = ny.curves.arc(lambda s: radius * np.exp(1j * half_angle * s))
    exact = radius * np.sin(half_angle / 2)
    assert ny.solve(ny.Conductor(curve), scheme, 240).capacity == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize("scheme", ["rcip", "kress", "alpert-16"])
@pytest.mark.parametrize("gap", [0.5, 0.01])
def test_the_capacity_of_two_segments_in_a_line(scheme, gap):
    curves = [ny.curves.segment((-1, 0), (-gap, 0)), ny.curves.segment((gap, 0), (1, 0))]
    size = {"tolerance": 1e-12} if scheme == "rcip" else {"n": 240}
    solution = ny.solve(ny.Conductor(curves), scheme, **size)
    assert solution.capacity == pytest.approx(np.sqrt(1 - gap**2) / 2, rel=1e-12)


@pytest.mark.parametrize("scheme", ["rcip", "kress"])
def test_the_potential_and_the_charge_right_into_an_end(scheme):
    """By Joukowski's map. The potential is 1 on the strip, and falls as a total charge's."""
    solution = ny.solve(ny.Conductor(STRIP), scheme, 96)
    around = np.outer([0.5, 1e-3, 1e-8], np.exp(1j * np.array([0, 1, 3, -3.1]))).ravel()
    z = np.r_[1 + around, -1 - around, 0.3 + 1e-9j, 0.3]
    root = np.sqrt(z - 1) * np.sqrt(z + 1)
    assert solution.field(as_xy(z)) == pytest.approx(
        1 - np.log(np.abs(z + root)) / np.log(8), abs=1e-11
    )
    slope = -(1 / root[:-1]).conj() / np.log(8)
    assert np.abs(solution.gradient(as_xy(z[:-1])) @ [1, 1j] / slope - 1).max() < 1e-5
    x = solution.points[:, 0]
    assert solution.charge_density == pytest.approx(1 / (np.pi * np.sqrt(1 - x**2)), rel=1e-10)


@MATERIALS
@pytest.mark.parametrize(("scheme", "n"), [("rcip", 160), ("kress", 40), ("zeta-42", 60)])
def test_a_strip_matches_its_mathieu_series(material, scheme, n):
    solution = solved(ny.Scattering(STRIP, 5, 1.0, material), scheme, n)
    exact = strip_far_field(5, 1.0, material == ny.Hard(), ANGLES)
    assert relative_error(solution.far_field(ANGLES), exact) < 2e-12
    assert solution.error < 2e-12
    assert not solution.warnings


@pytest.mark.parametrize(
    ("material", "scheme", "order"),
    [
        (ny.Soft(), "kapur-rokhlin-2", 2),
        (ny.Soft(), "kapur-rokhlin-6", 6),
        (ny.Soft(), "alpert-2", 2),
        (ny.Soft(), "alpert-6", 6),
        (ny.Hard(), "kapur-rokhlin-6", 5),
    ],
)
def test_the_cosine_substitution_keeps_a_schemes_order(material, scheme, order):
    problem = ny.Scattering(STRIP, 3, 1.0, material)
    exact = strip_far_field(3, 1.0, material == ny.Hard(), ANGLES)
    sizes = [60, 120]
    errors = [relative_error(solved(problem, scheme, n).far_field(ANGLES), exact) for n in sizes]
    assert order - 0.5 < observed_order(sizes, errors) < order + 1.6


SCENES = {
    "bow": [BOW],
    "hook": [HOOK],
    "with a disc": [BOW, ny.curves.circle(0.4).moved(0, 0.7)],
    "with a square": [HOOK, ny.curves.square().moved(-0.9, 0.3), STRIP.moved(0, -0.8)],
}


@MATERIALS
@pytest.mark.parametrize(
    "scene",
    [*list(SCENES)[:2], *(pytest.param(k, marks=pytest.mark.exhaustive) for k in list(SCENES)[2:])],
)
def test_reciprocity_power_and_the_condition_between_the_nodes(scene, material):
    problem = ny.Scattering(SCENES[scene], 4, 0.3, material)
    solution = ny.solve(problem, "rcip", tolerance=1e-10)
    assert solution.error < 1e-10
    assert optical_defect(solution) < 1e-10
    mesh = solution.interpolant.mesh
    table = ny.far_field_matrix(problem, "rcip", mesh, ANGLES + np.pi, ANGLES)
    assert relative_error(table, table.T) < 1e-10

    for curve in problem.curve.parts:
        t = np.linspace(0.15, 6.2, 11)
        normals = np.sign(curve.normal(t))
        for face in (1, -1) if curve.has_ends else (1,):
            points = as_xy(curve.point(t) + face * 1e-11 * normals)
            incident = problem.incident(points)
            if material == ny.Soft():
                assert np.abs(solution.field(points) + incident).max() < 1e-7
                continue
            gradient = solution.gradient(points) + 4j * np.outer(incident, as_xy(np.exp(0.3j)))
            assert np.abs((gradient * as_xy(normals)).sum(axis=1)).max() < 1e-6


@MATERIALS
def test_a_closed_obstacle_beside_a_screen_does_not_resonate(material):
    """The unit disc resonates there, both when it is soft and when it is hard."""
    problem = ny.Scattering(
        [ny.curves.circle(), STRIP.moved(0, 1.5)], 3.831705970207512, 1, material
    )
    by_cosine, compressed = ny.solve(problem, "kress", 200), ny.solve(problem, "rcip", 640)
    assert relative_error(by_cosine.far_field(ANGLES), compressed.far_field(ANGLES)) < 1e-11
    assert np.abs(by_cosine.interpolant.parts[0].values).max() < 10


def test_a_bent_screen_agrees_with_its_graded_self():
    graded = ny.solve(ny.Scattering(ny.curves.graded(HOOK, 8), 4), "kress", 400)
    compressed = ny.solve(ny.Scattering(HOOK, 4), "rcip", 240)
    assert relative_error(graded.far_field(ANGLES), compressed.far_field(ANGLES)) < 1e-9


@MATERIALS
@pytest.mark.parametrize("scheme", ["rcip", "zeta-16"])
@pytest.mark.parametrize("solver", ["gmres", "fast-direct"])
def test_other_solvers(material, scheme, solver):
    solution = solved(ny.Scattering(STRIP, 5, 1.0, material), scheme, 400, solver)
    exact = strip_far_field(5, 1.0, material == ny.Hard(), ANGLES)
    assert relative_error(solution.far_field(ANGLES), exact) < 1e-9


@MATERIALS
@pytest.mark.parametrize(("scheme", "n"), [("rcip", 80), ("kress", 36), ("helsing", 160)])
def test_a_coarse_solve_states_its_true_errors(material, scheme, n):
    solution = solved(ny.Scattering(STRIP, 24, 1.0, material), scheme, n)
    exact = strip_far_field(24, 1.0, material == ny.Hard(), ANGLES)
    true = relative_error(solution.far_field(ANGLES), exact)
    assert true / 3 < solution.error < 3 * true + 1e-12
    assert true / 3 < solution.field_error < 1


def test_a_solution_survives_pickling():
    solution = ny.solve(ny.Scattering(BOW, 3), "kress", 40)
    copy, points = pickle.loads(pickle.dumps(solution)), [[1.0, 0.701]]
    assert (copy.n, copy.field(points)) == (40, solution.field(points))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ny.Scattering(STRIP, 3, material=ny.Penetrable(1.5)), "no inside"),
        (lambda: ny.Scattering(STRIP, 3, material=ny.Impedance(1)), "soft or the hard"),
        (lambda: ny.PointSources(STRIP, 3), "needs closed curves"),
        (lambda: ny.Dirichlet(STRIP, 1), "no inside"),
        (lambda: ny.Neumann(STRIP, 0, interior=False), "needs closed curves"),
        (lambda: ny.Conductor([STRIP, ny.curves.segment((0.5, -1), (0.5, 1))]), r"at \(0.5, 0\)"),
        (lambda: ny.Conductor([STRIP, ny.curves.segment((1, 0), (2, 1))]), r"touch at \(1, 0\)"),
        (lambda: ny.Conductor([STRIP, ny.curves.circle(2)]), "lies inside"),
        (lambda: ny.curves.arc(lambda s: np.exp(4j * s)), "crosses itself at"),
        (lambda: ny.curves.arc(lambda s: s + 1j * abs(s)), r"not smooth at \(0, 0\)"),
        (lambda: ny.curves.segment((1, 1), (1, 1)), "single point"),
        (lambda: ny.solve(ny.Scattering(HOOK, 3, material=ny.Hard()), "kress", 80), "choose rcip"),
        (
            lambda: ny.solve(
                ny.Scattering(ny.curves.graded(BOW), 3, material=ny.Hard()), "kress", 80
            ),
            "take the grading away",
        ),
    ],
)
def test_refusals(make, words):
    with pytest.raises(ny.InputError, match=words):
        make()


def test_helsings_scheme_takes_the_pole_on_a_closed_curve():
    disc = ny.Scattering(ny.curves.circle(), 5, material=ny.Hard(), formulation="hypersingular")
    assert ny.solve(disc, "helsing", 192).error < 1e-11
