import numpy as np
import pytest

import nysapp as ny
from nysapp.geometry.mesh import Density
from nysapp.studies.convergence import observed_order
from nysapp.studies.layout import home_box
from nysapp.studies.surface import surface

SPHERE, TORUS = ny.Axisymmetric("sphere"), ny.Axisymmetric("starfish-torus")


def test_modified_gauss_on_the_sphere():
    solution = ny.solve(SPHERE, "modified-gauss", 100)
    assert solution.error < 1e-11
    assert (solution.density.shape, solution.points.shape) == ((51, 100), (100, 2))


@pytest.mark.parametrize("scheme", ["alpert-10", "modified-gauss"])
def test_the_torus(scheme):
    assert ny.solve(TORUS, scheme, 200).error < 1e-12


@pytest.mark.parametrize("scheme", ["kapur-rokhlin-6", "alpert-6", "alpert-16"])
def test_periodic_schemes_lose_their_order_on_the_open_arc(scheme):
    table = ny.convergence(SPHERE, scheme, [40, 160])
    assert 1.5 < observed_order(table["n"], table["error"]) < 3.5


@pytest.mark.parametrize(
    "name", [name for name, each in ny.SCHEMES.items() if not each.refusal(SPHERE.operator)]
)
def test_no_scheme_evaluates_at_negative_r(name):
    """The kernel takes √(rr'), so one such evaluation would leave a NaN."""
    n = max(40, ny.SCHEMES[name].min_n)
    assert np.isfinite(ny.system_matrix(SPHERE, name, n, mode=1)).all()
    assert ny.solve(ny.Axisymmetric("sphere", 1), name, n).points[:, 0].min() > 0


@pytest.mark.parametrize("problem", [SPHERE, TORUS])
def test_the_double_layer_of_one_is_minus_one_inside(problem):
    mesh = ny.SCHEMES["modified-gauss"].mesh(200, problem.curve.closed)
    one = np.zeros((51, 200))
    one[0] = 1
    assert problem.field(Density(mesh, one), problem.test_points) == pytest.approx(-1, abs=1e-13)
    assert ny.system_matrix(problem, "modified-gauss", 200).sum(axis=1) == pytest.approx(
        -1, abs=1e-6
    )


@pytest.mark.parametrize("mode", [0, 3, -3])
def test_the_spheres_eigenvalues(mode):
    found = ny.spectrum(SPHERE, "modified-gauss", 160, mode).eigenvalues
    assert found[:5] == pytest.approx(SPHERE.exact_eigenvalues(5, mode), abs=1e-9)


def test_too_few_modes_show_in_the_error():
    assert 1e-7 < ny.solve(ny.Axisymmetric("sphere", 7), "modified-gauss", 100).error < 1e-2


def test_gmres_solves_every_mode():
    solution = ny.solve(TORUS, "alpert-10", 160, "gmres")
    assert solution.error < 1e-10
    assert solution.iterations < 25


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ny.Axisymmetric("cube"), "choose from sphere, starfish-torus"),
        (lambda: ny.Axisymmetric("sphere", 100), "use 101"),
        (lambda: ny.solve(SPHERE, "kress", 40), "this kernel comes with none"),
        (lambda: ny.solve(SPHERE, "alpert-2", 5000), "at most 1,680"),
        (lambda: ny.spectrum(SPHERE, "alpert-2", 20, mode=51), "from -50 to 50"),
        (lambda: ny.solve(SPHERE, "alpert-2", 20).field([[0, 0]]), r"shape \(M, 3\)"),
        (lambda: ny.solve(SPHERE, "alpert-2", 20).far_field([0]), "no far field"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ny.InputError, match=words):
        call()


RING = ny.curves.ellipse(1, 0.6).moved(2, 3)
SOLIDS = {
    "spheroid": ny.curves.ellipse(0.3, 1).moved(0, 5),
    "peanut": ny.curves.from_formula("1 - 0.4*cos(2t)"),
    "falling arc": ny.Curve("arc", (-0.5,), (1j,)),
}
CORNERED = {
    "washer": ny.curves.square().moved(1, 0),
    "cylinder": ny.curves.square(),
    "double cone": ny.curves.polygon([(0, -1), (1, 0), (0, 1), (-1, 0)]),
}


def potential(problem, points):
    """Coulomb's law, for the problem's three charges."""
    distances = np.linalg.norm(np.asarray(points)[:, None] - problem.charges, axis=-1)
    return (np.array([1, -0.7, 0.8]) / distances).sum(axis=1) / (4 * np.pi)


@pytest.mark.parametrize(
    ("scheme", "order", "sizes"),
    [
        ("trapezoid", 1, [40, 80]),
        ("kapur-rokhlin-2", 2, [40, 80]),
        ("kapur-rokhlin-6", 6, [40, 80]),
        ("kapur-rokhlin-10", 10, [40, 60]),
        ("alpert-2", 2, [40, 80]),
        ("alpert-6", 6, [30, 60]),
        ("alpert-10", 10, [24, 36]),
        ("modified-gauss", 10, [30, 60]),
    ],
)
def test_each_scheme_has_its_order_on_a_ring_of_ones_own(scheme, order, sizes):
    table = ny.convergence(ny.Axisymmetric(RING, 71), scheme, sizes)
    assert observed_order(table["n"], table["error"]) > 0.75 * order


@pytest.mark.parametrize("curve", SOLIDS.values(), ids=SOLIDS)
def test_a_solid_of_ones_own(curve):
    problem = ny.Axisymmetric(curve, 61)
    solution = ny.solve(problem, "modified-gauss", 120)
    height = problem.curve.centre.imag
    points = [[0, 0, height], [0.1, -0.2, height + 0.3]]
    assert solution.field(points) == pytest.approx(potential(problem, points), rel=1e-9)
    assert solution.error < 1e-9
    assert np.isnan(solution.field([[3, 0, height], *problem.charges])).all()


@pytest.mark.parametrize("curve", CORNERED.values(), ids=CORNERED)
def test_corners_meet_a_tolerance(curve):
    problem = ny.Axisymmetric(curve, 31)
    solution = ny.solve(problem, "modified-gauss", tolerance=1e-4)
    corner = problem.in_space(problem.curve.point(np.zeros(1)))
    miss = abs(solution.field(corner) / potential(problem, corner) - 1)
    assert solution.error < 1e-6
    assert miss / 10 < solution.field_error < 1e-2


def test_grading_restores_the_order_at_a_rings_corners():
    plain = ny.Axisymmetric(CORNERED["washer"], 41)
    graded = plain.with_grading(6)
    assert np.array_equal(plain.test_points, graded.test_points)
    assert ny.solve(plain, "alpert-10", 160).error > 1e-5
    assert ny.solve(graded, "alpert-10", 160).error < 1e-9


def test_any_circle_about_the_axis_is_a_sphere():
    problem = ny.Axisymmetric(ny.curves.circle().moved(0, 2), 5)
    found = ny.spectrum(problem, "modified-gauss", 100, 2).eigenvalues
    assert found[:3] == pytest.approx(problem.exact_eigenvalues(3, 2), abs=1e-8)


def test_the_pictures_hold_a_body_off_the_origin():
    problem = ny.Axisymmetric(RING, 11)
    left, right, bottom, top = home_box(problem)
    assert left < -3 < 3 < right
    assert 2 < bottom < 2.4 < 3.6 < top < 4
    seen = np.isfinite(surface(ny.solve(problem, "alpert-6", 40), 20).density)
    assert seen.any(axis=1).mean() > 0.8


@pytest.mark.parametrize(
    ("curve", "words"),
    [
        (ny.curves.kite(), r"reaches x = -1.49.*moved\(2.24, 0\).*symmetric"),
        (ny.curves.circle().moved(1, 0), "distance from the axis"),
        (ny.curves.circle().moved(1e-2, 0), "symmetric about x = 0"),
        ([RING, RING.moved(0, 3)], "one generating curve"),
        (ny.Curve("quarter", (0.25,), (1,)), "ends 1 from the axis"),
        (ny.Curve("left", (0.5,), (1j,)), "keep x above 0"),
    ],
)
def test_a_curve_that_makes_no_body_is_refused(curve, words):
    with pytest.raises(ny.InputError, match=words):
        ny.Axisymmetric(curve)
