"""Creeping flows, against closed forms."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
from equations import SplitCreeping
from flows import moffatt_exponent, stokeslets, wannier
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.studies.convergence import observed_order

circle, STOKES = ny.curves.circle, ny.Stokes()
T = np.linspace(0.1, 6.1, 23)


def beside(curve, distance):
    return as_xy(curve.point(T) + distance * np.sign(curve.normal(T)))


@pytest.mark.parametrize("scheme", ["kress", "zeta-42", "alpert-16", "helsing", "modified-gauss"])
def test_couette_flow(scheme):
    problem = ny.Dirichlet([circle(2), circle(1)], [(0, 0), "-y, x"], ny.Stokes(3))
    solution = ny.solve(problem, scheme, 480)
    assert solution.torques == pytest.approx([16 * np.pi, -16 * np.pi], rel=1e-12)
    assert np.abs(solution.forces).max() < 1e-11
    r = np.array([1, 1 + 1e-9, 1.5, 2])
    assert solution.field(np.c_[r, 0 * r]) == pytest.approx(np.c_[0 * r, 4 / r - r] / 3, abs=1e-11)
    assert np.abs(solution.pressure(np.c_[r, 0 * r])).max() < 1e-8
    assert np.isnan(solution.field([[0, 0], [3, 0]])).all()
    assert np.isnan(solution.pressure([[0, 0], [3, 0]])).all()


@pytest.mark.parametrize(
    ("inner", "offset", "rates", "scheme", "size", "error"),
    [
        (0.5, 0.25, (1, 0), "kress", {"n": 240}, 1e-12),
        (0.6, 0.3, (2, -0.7), "alpert-16", {"n": 400}, 1e-11),
        (0.5, 0.495, (1, 0), "helsing", {"tolerance": 1e-10}, 1e-9),
        pytest.param(0.5, 0.495, (1, 0), "kress", {"n": 1400}, 1e-9, marks=pytest.mark.exhaustive),
        pytest.param(0.98, 0.01, (1, 0), "kress", {"n": 400}, 1e-8, marks=pytest.mark.exhaustive),
    ],
)
def test_wanniers_bearing(inner, offset, rates, scheme, size, error):
    low, high, force, torque = wannier(inner, 1, offset, rates)
    curves = [circle(inner).moved(0, low), circle().moved(0, high)]
    problem = ny.Dirichlet(curves, [f"spin {rate}" for rate in rates], STOKES)
    solution = ny.solve(problem, scheme, **size)
    assert relative_error(solution.forces, np.array([[force, 0], [-force, 0]])) < error
    assert relative_error(solution.torques, np.array([torque, -torque])) < error


def test_a_disc_that_is_towed_within_a_circle():
    solution = ny.solve(
        ny.Dirichlet([circle(3), circle(1)], "rest; tow 0, 2", STOKES), "kress", 120
    )
    drag = 8 * np.pi / (np.log(3) - 8 / 10)
    assert solution.forces == pytest.approx(np.array([[0, drag], [0, -drag]]), abs=1e-11)
    assert str(solution.readings["force 2 y"]).startswith(f"{-drag:.7f}"[:-1])


@pytest.mark.parametrize(
    ("scheme", "order", "sizes"),
    [
        ("trapezoid", 1, (100, 200)),
        ("kapur-rokhlin-2", 2, (100, 200)),
        ("kapur-rokhlin-6", 6, (100, 200)),
        ("kapur-rokhlin-10", 10, (120, 180)),
        ("alpert-2", 2, (100, 200)),
        ("alpert-6", 6, (60, 120)),
        ("alpert-10", 10, (30, 50)),
        ("alpert-16", 16, (40, 56)),
        ("zeta-16", 16, (24, 40)),
        ("modified-gauss", 10, (40, 80)),
        ("helsing", 16, (48, 80)),
    ],
)
def test_each_scheme_shows_its_order_on_outside_stokeslets(scheme, order, sizes):
    velocity = stokeslets([(2.5, 1), (-1, -2.5)], [(1, 2), (-3, 1)])[0]
    problem = ny.Dirichlet(ny.curves.ellipse(1, 0.8), velocity, STOKES)
    points = np.array([[0.1, 0.2], [-0.3, 0.05]])
    fields = (ny.solve(problem, scheme, n).field(points) for n in sizes)
    found = observed_order(sizes, [relative_error(each, velocity(points)) for each in fields])
    assert order - 0.7 < found < (order + 1.7 if order < 10 else np.inf)


SCENES = {
    "starfish": ([ny.curves.starfish()], True, [(1, 1), (-1, 0.2)], "kress", 300),
    "three bodies": (
        [ny.curves.ellipse(2, 1), *(circle(0.25).moved(x, 0.2 * x) for x in (-1, 0, 1))],
        True, [(-1, -0.2), (0, 0), (1, 0.2), (3, 3)], "zeta-42", 600,
    ),
    "outside": (
        [ny.curves.ellipse(), circle(0.5).moved(2, 1), circle(0.3).moved(-2, 0)],
        False, [(0.2, 0), (2, 1), (-2, 0)], "alpert-16", 500,
    ),
    "corners": (
        [circle(2), ny.curves.square().moved(0.3, 0)], True, [(0.3, 0), (4, 1)], "rcip", 1120
    ),
}  # fmt: skip


@pytest.mark.parametrize(
    "scene", [*list(SCENES)[:3], pytest.param("corners", marks=pytest.mark.exhaustive)]
)
def test_velocity_pressure_and_loads_up_to_the_boundary(scene):
    curves, interior, places, scheme, n = SCENES[scene]
    forces = np.array([(1, 2), (-3, 1), (2, -3), (1, 1)])[: len(places)]
    velocity, pressure = stokeslets(places, forces, 0.3)
    solution = ny.solve(ny.Dirichlet(curves, velocity, ny.Stokes(0.3), interior), scheme, n)
    t = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    wall = pressure(as_xy(curves[0].point(t)))
    mean = np.average(wall, weights=np.abs(curves[0].derivative(t))) if interior else 0
    for k, curve in enumerate(curves):
        way = -1 if interior and k == 0 else 1
        for distance in (0, 1e-9, 1e-4, 0.05):
            points = beside(curve, way * distance)
            assert solution.field(points) == pytest.approx(velocity(points), abs=1e-10)
            assert solution.pressure(points) == pytest.approx(pressure(points) - mean, abs=1e-8)
        slopes = [velocity(points + h) - velocity(points - h) for h in 1e-5 * np.eye(2)]
        assert solution.gradient(points) == pytest.approx(np.stack(slopes, -1) / 2e-5, abs=1e-6)

    bodies = slice(int(interior), None)
    count = len(curves[bodies])
    (x, y), (f, g) = np.transpose(places[:count]).reshape(2, -1), forces[:count].T
    assert solution.forces[bodies] == pytest.approx(-forces[:count], abs=1e-11)
    assert solution.torques[bodies] == pytest.approx(y * f - x * g, abs=1e-11)


def test_stokess_paradox():
    """A towed body takes all the fluid along, and feels nothing. A spinning disc does not."""
    towed = ny.solve(ny.Dirichlet(ny.curves.kite(), (1, 2), STOKES, False), "kress", 200)
    assert towed.field([[3, 0], [1e6, 1e6]]) == pytest.approx(np.array([[1, 2]] * 2), abs=1e-11)
    assert towed.far_velocity == pytest.approx([1, 2], abs=1e-11)
    assert np.abs(towed.forces).max() < 1e-11
    spun = ny.solve(ny.Dirichlet(circle(2).moved(5, 1), "spin 3", STOKES, False), "kress", 60)
    assert spun.torques == pytest.approx([-48 * np.pi], rel=1e-12)
    assert max(spun.errors.values()) < 1e-9


@settings(max_examples=12)
@given(st.floats(-6, 6), st.floats(0.15, 1), st.booleans(), st.booleans())
def test_no_size_or_shape_has_a_null_space(power, thinness, interior, has_body):
    size = 10**power
    body = circle(0.1 * size).moved(0.3 * size if interior else 2 * size, 0)
    curves = [ny.curves.ellipse(size, thinness * size), body][: 1 + has_body]
    matrix = ny.system_matrix(ny.Dirichlet(curves, 0, ny.Stokes(size), interior), "kress", 160)
    assert np.linalg.cond(matrix) < 3000


@pytest.mark.exhaustive
def test_moffatts_eddies():
    apex = np.radians(30)
    curves = [ny.curves.wedge(apex), circle(0.3).moved(2.5, 0)]
    solution = ny.solve(ny.Dirichlet(curves, "rest; spin", STOKES), "rcip", tolerance=1e-12)

    def across(x):
        return solution.field([[x, 0]])[0, 1]

    x = np.geomspace(0.08, 1.2, 40)
    changes = np.flatnonzero(np.diff(np.sign(solution.field(np.c_[x, 0 * x])[:, 1])))
    centres = [brentq(across, x[k], x[k + 1]) for k in changes]
    peaks = [minimize_scalar(lambda x: -abs(across(x)), bounds=b).fun for b in pairwise(centres)]
    exponent = moffatt_exponent(apex)
    ratio = np.exp(np.pi / exponent.imag)
    assert centres[1] / centres[0] == pytest.approx(ratio, rel=1e-4)
    assert peaks[1] / peaks[0] == pytest.approx(ratio**exponent.real, rel=3e-4)


@pytest.mark.exhaustive
def test_each_error_is_the_true_one():
    low, high, force, _ = wannier(0.5, 1, 0.3, (1, 0))
    problem = ny.Dirichlet([circle().moved(0, high), circle(0.5).moved(0, low)], "0; spin", STOKES)
    coarse, fine = ny.solve(problem, "alpert-6", 80), ny.solve(problem, "kress", 300)
    points = np.vstack([beside(each, 0) for each in problem.curve.parts])
    true = {
        "force 2 x": abs(coarse.forces[1, 0] / force - 1),
        "field": relative_error(coarse.field(points), fine.field(points)),
        "pressure": relative_error(coarse.pressure(points), fine.pressure(points)),
    }
    for name, error in true.items():
        assert 0.9 * error < coarse.errors[name] < 3 * error
    assert {"forces", "torques"} < coarse.errors.keys()


@pytest.mark.exhaustive
def test_graded_kress_agrees_with_compressed_corners():
    curves = [circle(2), ny.curves.graded(ny.curves.square(), 6).moved(0.4, 0)]
    solution = ny.solve(ny.Dirichlet(curves, "rest; tow 1, 0 spin 2", STOKES), "kress", 800)
    assert solution.accuracy.against.startswith("RCIP")
    assert solution.accuracy_of("forces").error < 1e-8


@pytest.mark.exhaustive
@pytest.mark.parametrize("interior", [True, False])
@pytest.mark.parametrize("solver", ["gmres", "fast-direct"])
def test_other_solvers(solver, interior):
    bodies = [circle(0.3).moved(x, 0.3 * x) for x in (-1, 0, 1)]
    problem = ny.Dirichlet([circle(2)] * interior + bodies, "sources", STOKES, interior)
    assert ny.solve(problem, "alpert-16", 600, solver).error < 1e-11


@pytest.mark.parametrize("scheme", ["kress", "helsing", "alpert-6"])
def test_the_compiled_loops_give_what_the_formulas_do(scheme):
    def matrix(pde):
        class Layers(ny.BoundaryProblem):
            identity, data = 0.5, np.cos
            operator = 2 * ny.layers(pde, curve).single + ny.layers(pde, curve).double

        return ny.system_matrix(Layers(curve), scheme, 96)

    curve = ny.curves.kite()
    assert relative_error(matrix(STOKES), matrix(SplitCreeping())) < 1e-13


@pytest.mark.parametrize(
    "data",
    [
        "tow 1, 0",
        "Tow (1,0)",
        "spin 0 tow 1,0",
        "1,0",
        "(1, 0)",
        (1, 0),
        np.array([1.0, 0]),
        "cos(0), 0x",
    ],
)
def test_a_velocity_as_people_write_it(data):
    problem = ny.Dirichlet([circle(2), circle(1)], ["at rest", data], STOKES)
    assert problem.data(np.array([1.0, 4.0])).tolist() == [[0, 1], [0, 0]]


def test_a_solution_survives_pickling():
    solution = ny.solve(ny.Dirichlet(circle(), "y^2, 0", STOKES), "kress", 40)
    assert pickle.loads(pickle.dumps(solution)).pressure([[0.3, 0]]) == pytest.approx([0.6])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ny.Dirichlet(circle(), "x, y", STOKES), "net outflow of 6.28"),
        (lambda: ny.Dirichlet([circle(2), circle()], "0; x, 0", STOKES), "net outflow of -3.14"),
        (lambda: ny.Dirichlet(circle(), "x, y", STOKES, False), "net outflow of 6.28"),
        (lambda: ny.Dirichlet(circle(), 1, STOKES), "1 component: give 2"),
        (lambda: ny.Dirichlet(circle(), "tow 1", STOKES), "as in tow 1, 0"),
        (lambda: ny.Dirichlet(circle(), "spin fast", STOKES), "number cannot be 'fast'"),
        (lambda: ny.Stokes(0), "viscosity cannot be 0"),
        (lambda: ny.solve(ny.Dirichlet(circle(), 0, STOKES), "qbx", 96), "needs an expansion"),
        (lambda: ny.solve(ny.Dirichlet(circle(), 1), "kress", 8).pressure([0, 0]), "no pressure"),
        (lambda: ny.solve(ny.Dirichlet(circle(), 1), "kress", 8).forces, "has no 'forces'"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(ny.InputError, match=words):
        make()
