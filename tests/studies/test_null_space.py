"""Singular equations, whose null spaces are known from Bessel's zeros and from Gauss's law."""

import pickle
import warnings
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import j0, j1, jn_zeros, jnp_zeros, y0

import nysapp as ny
from nysapp.compute import jobs
from nysapp.solvers.singular import least_squares, smallest
from nysapp.studies import truth as truths
from nysapp.studies.cautions import cautions
from nysapp.studies.spectrum import estimated_condition
from nysapp.studies.truth import null_space_of, truth

CIRCLE = ny.curves.circle()
FIRST, SECOND = jn_zeros(0, 1)[0], jn_zeros(1, 1)[0]
SCHEMES = ["trapezoid", "kapur-rokhlin-2", "alpert-6", "kress", "helsing"]


@dataclass(frozen=True)
class Drum(ny.BoundaryProblem):
    """u = x + offset on the rim."""

    wavenumber: float
    offset: float = 0.0

    identity = -0.5
    interior = True

    @property
    def operator(self):
        return ny.double_layer(self.curve, self.wavenumber)

    def data(self, t):
        return self.points(t)[:, 0] + self.offset


@dataclass(frozen=True)
class Dipoles(ny.LayerKernel):
    def green(self, distance, along_normal):
        return along_normal / (2 * np.pi * distance**2)

    @property
    def jump(self):
        return 1.0


@dataclass(frozen=True)
class Outside(ny.BoundaryProblem):
    """Laplace's double layer decays far away, so it cannot give the offset."""

    offset: float = 0.0

    identity = 0.5

    @property
    def operator(self):
        return Dipoles(self.curve)

    def data(self, t):
        return (1 / (self.curve.point(t) - 0.1)).real + self.offset


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    ("problem", "dimension"),
    [
        (Drum(CIRCLE, FIRST, 1), 1),
        (Drum(CIRCLE, FIRST, 1e-6), 1),
        (Drum(CIRCLE, SECOND), 2),
        (Outside(ny.curves.ellipse(), 1), 1),
        (ny.Scattering(CIRCLE, jnp_zeros(1, 1)[0], coupling=0), 2),
    ],
    ids=["drum", "slightly", "double", "outside", "uncoupled"],
)
def test_data_that_admit_no_solution_are_refused(problem, dimension, scheme):
    if ny.SCHEMES[scheme].refusal(problem.operator):
        scheme = "alpert-16"
    with pytest.raises(ny.InputError, match=f"no solution.*null space of dimension {dimension},"):
        ny.solve(problem, scheme, 96)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    ("kind", "wavenumber", "refused", "solved", "dimension"),
    [
        (ny.Dirichlet, 2.404825557695773, 1, "x", 1),
        (ny.Neumann, jnp_zeros(1, 1)[0], "nx", 1, 2),
    ],
)
def test_a_disc_at_an_eigenvalue(kind, wavenumber, refused, solved, dimension, scheme):
    pde = ny.Helmholtz(wavenumber)
    with pytest.raises(ny.InputError, match=f"no solution.*dimension {dimension},.*resonates"):
        ny.solve(kind(CIRCLE, refused, pde), scheme, 96)
    (warning,) = ny.solve(kind(CIRCLE, solved, pde), scheme, 96).warnings
    assert "not unique" in warning


def test_an_annulus_at_an_eigenvalue():
    wavenumber = brentq(lambda k: j0(k) * y0(k / 2) - j0(k / 2) * y0(k), 6, 7, xtol=1e-15)
    problem = ny.Dirichlet([CIRCLE, ny.curves.ellipse(0.5, 0.5)], [1, 0], ny.Helmholtz(wavenumber))
    with pytest.raises(ny.InputError, match="dimension 1,"):
        ny.solve(problem, "alpert-2", 100)


@pytest.mark.parametrize("solver", ["gmres", "fast-direct"])
def test_every_solver_names_the_null_space(solver):
    problem = ny.Scattering(CIRCLE, jnp_zeros(1, 1)[0], coupling=0)
    with pytest.raises(ny.InputError, match="null space of dimension 2"):
        ny.solve(problem, "alpert-16", 200, solver)


def test_the_mismatch_is_the_share_along_the_mode():
    """Of cos t + 1, the constant has √(2/3) of the norm."""
    assert null_space_of(Drum(CIRCLE, FIRST, 1)).mismatch == pytest.approx((2 / 3) ** 0.5)


def test_a_square_resonates_too():
    problem = Drum(ny.curves.square(), np.pi * 2**0.5, 1)
    with pytest.raises(ny.InputError, match="null space of dimension 1"):
        ny.solve(problem, "helsing", tolerance=1e-6)


def test_each_curve_adds_a_dimension():
    curves = [CIRCLE.moved(3 * k, 0) for k in range(10)]
    assert null_space_of(Outside(curves, 1)).dimension == 10


@pytest.mark.parametrize("scheme", SCHEMES)
def test_compatible_data_are_told_that_the_solution_is_not_unique(scheme):
    solution = ny.solve(Drum(CIRCLE, FIRST), scheme, 96)
    (warning,) = solution.warnings
    assert "not unique" in warning
    assert "dimension 1" in warning
    assert not solution.accuracy.verified
    with pytest.warns(ny.AccuracyWarning, match="not unique"):
        assert solution.error >= 1
    with pytest.warns(ny.AccuracyWarning, match="not unique"):
        assert solution.field_error >= 1


def test_the_answer_is_one_of_the_solutions():
    solution = ny.solve(Drum(CIRCLE, FIRST), "kress", 64)
    centre, beside = solution.field([[0, 0], [0.5, 0]])
    expected = j1(FIRST / 2) / j1(FIRST) + centre * j0(FIRST / 2)
    assert beside == pytest.approx(expected, abs=1e-12)


def test_a_field_that_the_null_space_leaves_alone_is_still_verified():
    solution = ny.solve(Outside(ny.curves.ellipse()), "alpert-16", 200)
    assert solution.field([2, 0]) == pytest.approx(1 / 1.9, abs=1e-11)
    assert solution.error < 1e-11
    assert "not unique" in solution.warnings[0]


def test_a_singular_matrix_is_told_of_even_where_the_answer_is_exact():
    @dataclass(frozen=True)
    class Exact(Outside):
        def exact_field(self, points):
            return (1 / (points @ [1, 1j] - 0.1)).real

    solution = ny.solve(Exact(ny.curves.ellipse()), "alpert-16", 200)
    assert solution.error < 1e-11
    assert "not unique" in solution.warnings[0]


def test_an_unknown_that_is_itself_the_answer_is_not_chosen_for_the_user():
    with pytest.raises(ny.InputError, match=r"not unique.*dimension 1,"):
        ny.solve(ny.LogEquation(lambda t, s: -1 / (2 * np.pi), np.cos), "alpert-6", 40)


def test_the_reference_does_not_climb():
    found = truth(Drum(CIRCLE, FIRST, 1))
    assert found.density.mesh.n < 200
    assert not found.converged


def test_the_finding_reaches_the_page():
    problem = Drum(CIRCLE, FIRST)
    accuracy = jobs._accuracy(ny.solve(problem, "alpert-2", 20), truth(problem))
    (note,) = cautions(problem, 20, pickle.loads(pickle.dumps(accuracy)))
    assert "null space of dimension 1" in note


def test_sweeps_and_advice_name_it():
    with pytest.raises(ny.InputError, match="null space"):
        ny.convergence(Drum(CIRCLE, FIRST, 1), "alpert-2")
    with pytest.warns(ny.AccuracyWarning, match="not unique"):
        ny.convergence(Drum(CIRCLE, FIRST), "kress", [40])
    assert "null space" in ny.advise(Drum(CIRCLE, FIRST), 1e-6, "kress")["note"][0]


@pytest.mark.parametrize("distance", [1e-3, 1e-7, 1e-11])
def test_near_a_resonance_it_still_solves(distance):
    wavenumber = FIRST + distance
    solution = ny.solve(Drum(CIRCLE, wavenumber, 1), "kress", 64)
    assert solution.field([0, 0]) == pytest.approx(1 / j0(wavenumber), rel=1e-14 / distance)
    assert null_space_of(solution.problem) is None


def test_an_equation_of_the_first_kind_is_not_singular():
    assert null_space_of(ny.Conductor(ny.curves.l_shape())) is None


def test_a_regular_problem_is_not_searched(monkeypatch):
    monkeypatch.setattr(truths, "_null_space_of", pytest.fail)
    problem = ny.Scattering(ny.curves.starfish(), 28)
    with warnings.catch_warnings(action="error"):
        assert ny.solve(problem, "trapezoid", 100).error > 1e-2
        ny.convergence(problem, ["trapezoid", "kress"], [60, 200])


@pytest.mark.parametrize("kind", [float, complex])
def test_the_linear_algebra_agrees_with_the_svd(kind):
    random = np.random.default_rng(1)
    left, right = random.standard_normal((2, 60, 57)).astype(kind)
    if kind is complex:
        left += 1j * random.standard_normal(left.shape)
    matrix, rhs = left @ right.T, random.standard_normal(60)
    values = smallest(matrix, 8).values
    assert values[2] < 1e-15 < 1e-6 < values[3]
    expected = np.linalg.lstsq(matrix, rhs, rcond=1e-12)[0]
    assert least_squares(matrix, rhs, 3)[0] == pytest.approx(expected, abs=1e-9)
    assert estimated_condition(matrix) == np.inf
