"""No wrong digit is shown as right, and no fair question is refused."""

from functools import cache

import independent
import numpy as np
import pytest
from bounds import assert_bounds
from closed import CLOSED_CURVES
from hypothesis import given, settings
from hypothesis import strategies as st

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.problems.helmholtz import STRENGTHS
from nysapp.studies import truth

ANGLES = np.linspace(0, 2 * np.pi, 301)
KITE = ny.Scattering(ny.curves.kite(), 5)
SHAPES = {
    "cos t + 0.65cos 2t - 0.65; 1.5sin t": lambda t: (
        np.cos(t) + 0.65 * np.cos(2 * t) - 0.65 + 1.5j * np.sin(t)
    ),
    "cos t; sin t": lambda t: np.exp(1j * t),
    "cos t; 0.1sin t": lambda t: np.cos(t) + 0.1j * np.sin(t),
    "1 + 0.3cos 3t + 0.1sin 7t": lambda t: (
        (1 + 0.3 * np.cos(3 * t) + 0.1 * np.sin(7 * t)) * np.exp(1j * t)
    ),
    "1 + 0.7cos 2t": lambda t: (1 + 0.7 * np.cos(2 * t)) * np.exp(1j * t),
    "1 + 1e-7cos 64t": lambda t: (1 + 1e-7 * np.cos(64 * t)) * np.exp(1j * t),
    "1 - 1e-4exp(400(cos(t - 1) - 1))": lambda t: (
        (1 - 1e-4 * np.exp(400 * (np.cos(t - 1) - 1))) * np.exp(1j * t)
    ),
}
WAVENUMBERS = st.sampled_from([1e-5, 0.02, 0.7, 3, 9, 20])
SIZES, NAMES = st.integers(16, 420), st.sampled_from(list(ny.SCHEMES))


def solved(problem, name, n):
    scheme = ny.SCHEMES[name]
    return ny.solve(problem, name, max(scheme.nearest_n(n), scheme.min_n_for(problem.operator)))


@cache
def scattering(formula, wavenumber):
    """The problem, its far field from other code, and that one's own error."""
    coarse, fine = (
        independent.far_field(SHAPES[formula], wavenumber, 0.7, ANGLES, n) for n in (560, 700)
    )
    problem = ny.Scattering(ny.curves.from_formula(formula), wavenumber, 0.7)
    return problem, fine, relative_error(coarse, fine)


@pytest.mark.exhaustive
@settings(max_examples=300)
@given(st.sampled_from(list(SHAPES)), WAVENUMBERS, NAMES, SIZES)
def test_the_stated_error_is_the_true_one(formula, wavenumber, name, n):
    problem, expected, doubt = scattering(formula, wavenumber)
    solution = solved(problem, name, n)
    true = relative_error(solution.far_field(ANGLES), expected)
    assert doubt < 1e-12
    assert_bounds(solution.accuracy, true, doubt, factor=3)


@pytest.mark.exhaustive
@settings(max_examples=100)
@given(st.sampled_from(list(CLOSED_CURVES)), st.sampled_from([0, 6]), WAVENUMBERS, NAMES, SIZES)
def test_both_stated_errors_against_point_sources(curve, grading, wavenumber, name, n):
    shape = CLOSED_CURVES[curve]()
    problem = ny.PointSources(shape, wavenumber).with_grading(grading)
    solution = solved(problem, name, n)

    def true_error(points):
        exact = independent.point_sources(problem.sources, STRENGTHS, wavenumber, points)
        return relative_error(solution.field(points), exact)

    far = shape.centre + 2.5 * shape.radius * np.exp(1j * ANGLES)
    # `error` is that of 20 nearer points, which a fine ripple reaches far more strongly.
    true = max(true_error(as_xy(far)), true_error(problem.test_points))
    assert_bounds(solution.accuracy, true, 1e-15, factor=30)
    exact = independent.point_sources_far_field(problem.sources, STRENGTHS, wavenumber, ANGLES)
    true = relative_error(solution.far_field(ANGLES), exact)
    assert_bounds(solution.accuracy_of("far field"), true, 1e-15, factor=2)
    by_corners = np.add.outer(shape.corners, [-1e-4, -1e-7, -1e-10, 0, 1e-10, 1e-7, 1e-4])
    t = np.r_[np.linspace(0, 2 * np.pi, 700) + 1e-3, by_corners.ravel()]
    near = true_error(as_xy(shape.point(t)))
    assert_bounds(solution.accuracy_of("field"), near, 1e-13, factor=10)


def test_the_field_error_of_the_kite():
    solution, t = ny.solve(KITE, "kress", 64), np.linspace(0, 2 * np.pi, 999)
    beside = as_xy(KITE.curve.point(t) + 1e-7 * KITE.curve.normal(t))
    true = np.abs(solution.field(beside) - ny.solve(KITE, "kress", 400).field(beside)).max()
    assert solution.error < 1e-8 < 1e-5 < true
    assert solution.field_error == pytest.approx(true, rel=0.5)


@pytest.mark.parametrize(("name", "n"), [("kress", 30), ("alpert-6", 100), ("helsing", 64)])
def test_the_field_error_against_the_mie_series(name, n):
    solution = ny.solve(ny.Scattering(ny.curves.circle(), 5), name, n)
    points = np.outer([1, 1.01, 1.2, 2], np.exp(1j * ANGLES)).ravel()
    true = np.abs(solution.field(as_xy(points)) - independent.mie_field(5, points)).max()
    assert solution.field_error == pytest.approx(true, rel=0.5)


def test_the_field_error_inside_a_resonant_cavity():
    """There the error is far larger than on the boundary."""
    bottle = ny.curves.from_formula("(0.5 + 0.1cos t) cos(3sin t); (0.5 + 0.1cos t) sin(3sin t)")
    problem = ny.Scattering(bottle, 5.6531)
    solution, fine = ny.solve(problem, "alpert-2", 600), ny.solve(problem, "kress", 900)
    inside, on_curve = as_xy(np.linspace(-0.3, 0.3, 31) + 0j), solution.points[::5]
    errors = [np.abs(solution.field(x) - fine.field(x)).max() for x in (inside, on_curve)]
    assert errors[0] > 30 * errors[1]
    assert solution.field_error == pytest.approx(errors[0], rel=0.3)


def test_the_field_error_in_a_body_of_revolution_and_in_1d():
    torus = ny.solve(ny.Axisymmetric("starfish-torus", 61), "alpert-10", 80)
    z, azimuths = torus.problem.curve.point(ANGLES), np.arange(6.0)[:, None]
    points = np.stack(
        np.broadcast_arrays(z.real * np.cos(azimuths), z.real * np.sin(azimuths), z.imag), axis=-1
    )
    true = relative_error(torus.field(points), torus.problem.exact(points))
    assert torus.field_error == pytest.approx(true, rel=0.5)
    model = ny.solve(ny.ModelEquation(), "kress", 60)
    true = relative_error(model.interpolate(ANGLES), model.problem.exact(ANGLES))
    assert model.field_error == pytest.approx(true, rel=0.2)


@pytest.mark.exhaustive
def test_a_shallow_dent_counts_in_the_error():
    """Coarse references step over it, and agree with each other on the circle's answer."""
    dented = ny.Scattering(ny.curves.from_formula("1 - 1e-6exp(-((t - 1.055)/0.004)^2)"), 5)
    solution = ny.solve(dented, "kress", 128)
    true = relative_error(
        solution.far_field(ANGLES), ny.solve(dented, "kress", 2500).far_field(ANGLES)
    )
    assert solution.error == pytest.approx(true, rel=0.1)
    assert solution.field_error > 1e-6 > true > 1e-10


def log(t, s):
    return 0.1 * np.log(4 * np.sin((t - s) / 2) ** 2)


def bump(t, width):
    return np.exp(-(((t - 1) / width) ** 2))


@pytest.mark.parametrize(
    ("kernel", "rhs"),
    [
        (log, lambda t: 1 + bump(t, 0.002)),
        (log, lambda t: 1 + bump(t, 3e-5)),
        (log, lambda t: 1 + 1e-6 * bump(t, 0.002)),
        (log, lambda t: 1 + 0.1 * np.cos(1040 * t)),
        (lambda t, s: log(t, s) + bump(s, 3e-4), np.cos),
        (lambda t, s: log(t, s) + bump(t, 3e-4) * np.cos(s), np.cos),
        (lambda t, s: log(t, s) + bump(t, 0.004) * bump(s - 2, 0.004), np.cos),
    ],
)
def test_detail_that_no_solve_resolves_is_warned_of(kernel, rhs, monkeypatch):
    monkeypatch.setattr(truth, "REFERENCE_LIMIT", 600)  # the same happens at 6000, but slowly
    solution = ny.solve(ny.LogEquation(kernel, rhs), "alpert-10", 128)
    with pytest.warns(ny.AccuracyWarning, match="Unverified"):
        assert solution.error > 1e-9
    assert solution.warnings


@pytest.mark.exhaustive
def test_a_bump_between_the_nodes_is_located():
    solution = ny.solve(ny.LogEquation(log, lambda t: 1 + bump(t, 0.008)), "alpert-10", 64)
    assert solution.accuracy.verified
    assert solution.field_error == pytest.approx(0.5, abs=0.02)
    assert "near t = 1, between the points" in solution.warnings[-1]


def test_a_sweep_uses_the_mesh_that_it_is_given():
    problem = ny.Scattering(ny.curves.ellipse(1, 0.03), 5)
    mesh = ny.adapt(problem, "helsing", 1e-10)
    adapted, equal = ny.convergence(problem, "helsing", [mesh, mesh.n])["error"]
    assert adapted == ny.solve(problem, "helsing", mesh).error < 1e-13 < 1e-10 < equal


class Singular(type(ny.SCHEMES["alpert-10"])):
    """Alpert 10, but with no correction to give below 100 nodes."""

    name = "singular"

    def correction(self, kernel, mesh):
        found = super().correction(kernel, mesh)
        return ny.Correction(
            found.rows,
            found.columns,
            found.values * (1e300 if mesh.n < 100 else 1) * np.where(found.rows, 1, mesh.n >= 100),
        )


def test_a_failure_is_recorded_and_the_sweep_goes_on():
    table = ny.convergence(KITE, [Singular(10), "kress"], [60, 160])
    assert list(table["error"].isna()) == [True, False, False, False]
    ((scheme, n, reason),) = (each.values() for each in table.attrs["failures"])
    assert (scheme, n) == ("singular", 60)
    assert "singular to working precision" in reason
    assert ny.advise(KITE, 1e-3, Singular(10))["n"][0] == 100
    assert "fails at N = 90" in ny.advise(KITE, 1e-3, Singular(10), max_n=90)["note"][0]


@pytest.mark.exhaustive
@pytest.mark.parametrize("curve", CLOSED_CURVES)
def test_every_curve_with_every_scheme(curve):
    problem = ny.Scattering(CLOSED_CURVES[curve](), 5)
    table = ny.convergence(problem, ny.SCHEMES)
    assert table.attrs["failures"] == []
    assert table["error"].max() < 30
    for name, rows in table.groupby("scheme"):
        assert rows["error"].iloc[-1] < max(rows["error"].iloc[0] / 3, 1e-13)
        found = ny.spectrum(problem, name, max(160, ny.SCHEMES[name].min_n_for(problem.operator)))
        assert found.gmres_converged
        assert found.condition_number < (1e7 if "kapur" in name else 300)
    advice = ny.advise(problem, max_n=1500).set_index("scheme")
    assert advice["reached"][["helsing", "qbx", "modified-gauss"]].all()
    if curve != "naca":  # across its thin tail only panels treat the near side
        assert advice["reached"][["kress", "alpert-10"]].all()
    assert (advice["reached"] == (advice["note"] == "")).all()


@pytest.mark.exhaustive
def test_advice_at_corners_tries_grading():
    square, names = ny.curves.square(), ["kress", "modified-gauss", "alpert-2"]
    kress, panels, low = (
        row
        for _, row in ny.advise(ny.Scattering(square, 28), 1e-10, names, 2000)
        .set_index("scheme")
        .loc[names]
        .iterrows()
    )
    assert (kress["grading"], kress["n"] < 320 < panels["n"]) == (8, True)
    assert (
        ny.solve(ny.Scattering(ny.curves.graded(square, 8), 28), "kress", kress["n"]).error < 1e-10
    )
    assert "order 2 cannot get there" in low["note"]


def test_advice_keeps_a_grading_that_it_is_given_and_blames_the_corners():
    problem = ny.Scattering(ny.curves.graded(ny.curves.square(), 2), 5)
    (row,) = ny.advise(problem, 1e-10, "alpert-16", 600).itertuples()
    assert (row.grading, row.reached) == (2, False)
    assert "the corners slow it" in row.note


@pytest.mark.parametrize(
    ("terms", "words"),
    [({-1: 1}, "runs clockwise"), ({2: 1}, "traced twice"), ({1: 1, 3: 0.5}, "crosses itself")],
)
def test_a_curve_made_by_hand_must_bound_a_region(terms, words):
    with pytest.raises(ny.InputError, match=words):
        ny.Scattering(ny.Curve("mine", tuple(terms), tuple(terms.values())), 5)
