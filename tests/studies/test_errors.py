"""The reported error is the true one, or says that it may not be."""

import numpy as np
import pytest

import nysapp as ny
from nysapp.arrays import relative_error
from nysapp.studies import truth
from nysapp.studies.convergence import default_sizes

KITE = ny.Scattering(ny.curves.kite(), 5)


@pytest.mark.parametrize("wavenumber", [0.001, 3, 100])
def test_a_references_uncertainty_covers_its_true_error(wavenumber):
    problem = ny.Scattering(ny.curves.circle(), wavenumber)
    angles = problem.probes(0)
    reference = truth.refine(problem, lambda density: problem.far_field(density, angles))
    assert reference.converged
    assert reference.uncertainty < 1e-12
    assert relative_error(reference.at(angles), problem.exact(angles)) < 5 * reference.uncertainty


def test_an_error_against_the_reference_is_the_true_one():
    solution, angles = ny.solve(KITE, "alpert-2", 100), np.linspace(0, 2 * np.pi, 999)
    true = relative_error(
        solution.far_field(angles), ny.solve(KITE, "kress", 400).far_field(angles)
    )
    assert solution.error == pytest.approx(true, rel=0.05)
    assert solution.warnings == []


def test_no_error_is_reported_below_the_references_uncertainty():
    reference = truth.truth(KITE)
    accuracy = ny.solve(KITE, "kress", reference.density.mesh.n).accuracy
    assert accuracy.at_floor
    assert accuracy.error == reference.uncertainty > 0


def test_a_reference_that_cannot_converge_is_flagged(monkeypatch):
    monkeypatch.setattr(truth, "REFERENCE_LIMIT", 200)
    solution = ny.solve(ny.Scattering(ny.curves.kite(), 60), "kress", 1000)
    with pytest.warns(ny.AccuracyWarning, match="has not converged"):
        assert solution.error > 1e-3
    assert solution.warnings[-1].startswith("Unverified")


@pytest.mark.parametrize(
    ("scheme", "n", "words"), [("kress", 20, "per wavelength"), ("trapezoid", 200, "error is")]
)
def test_under_resolved_solves_carry_a_warning(scheme, n, words):
    (warning,) = ny.solve(KITE, scheme, n).warnings
    assert warning.startswith("Under-resolved")
    assert words in warning


def test_a_sweep_equals_separate_solves_and_keeps_the_order_asked_for():
    calls = []
    schemes = ["kress", "alpert-6", "kapur-rokhlin-2"]
    table = ny.convergence(KITE, schemes, np.array([80, 40]), progress=lambda *a: calls.append(a))
    assert list(table.columns) == ["scheme", "n", "error", "seconds"]
    expected = [[name, n, ny.solve(KITE, name, n).error] for name in schemes for n in (80, 40)]
    assert table[["scheme", "n", "error"]].to_numpy().tolist() == expected
    assert (table["seconds"] > 0).all()
    assert calls[-1] == (6, 6)


def test_the_range_of_n_follows_the_wavenumber():
    low, high = (default_sizes(ny.Scattering(ny.curves.starfish(), w)) for w in (0.001, 280))
    assert low[0] == 20
    assert low[-1] < 1000 < 1650 < high[-1]
    assert 100 < high[0] < 500


@pytest.mark.parametrize(
    ("schemes", "sizes"), [([], [40]), (["kress"], []), (["alpert-16"], [640, 10])]
)
def test_a_bad_sweep_is_refused(schemes, sizes):
    with pytest.raises(ny.InputError):
        ny.convergence(KITE, schemes, sizes)


@pytest.mark.parametrize("points", [[[1, 2, 3]], [[np.nan, 0]], "here", [[1, 2], [3]], [1j, 2]])
def test_bad_points_are_refused(points):
    with pytest.raises(ny.InputError, match="points"):
        ny.solve(KITE, "kress", 20).field(points)


def test_results_take_the_shape_of_their_arguments():
    solution = ny.solve(KITE, "kress", 20)
    assert solution.field(np.empty((0, 2))).shape == solution.far_field([]).shape == (0,)
    assert solution.field(np.full((3, 4, 2), 5)).shape == (3, 4)
