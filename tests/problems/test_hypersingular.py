"""A hard obstacle by D′σ = f, beside Müller's equations."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import h1vp, jnp_zeros, jvp

import nysapp as ny
from nysapp.arrays import relative_error
from nysapp.studies.convergence import observed_order

POLE = ny.Hypersingular()
ANGLES = np.linspace(0, 6, 13)
THREE = [ny.curves.kite(), ny.curves.circle(0.5).moved(3, 0), ny.curves.circle(0.4).moved(0, 2.2)]


def hard(curve, wavenumber=5):
    return ny.Scattering(curve, wavenumber, 0.4, ny.Hard(), formulation="hypersingular")


def test_the_eigenvalues_on_a_circle():
    """(iπω²/2) J′_m(ω) H′_m(ω)."""
    found, m = ny.spectrum(hard(ny.curves.circle(), 3), "kress", 64).eigenvalues, np.arange(12)
    exact = 0.5j * np.pi * 9 * jvp(m, 3) * h1vp(m, 3)
    assert np.abs(found - exact[:, None]).min(axis=1).max() < 1e-12


@pytest.mark.parametrize("wavenumber", [0.01, 5, 3 + 1j])
def test_the_mie_series(wavenumber):
    solution = ny.solve(hard(ny.curves.circle().moved(2, -1), wavenumber), "kress", 64)
    assert solution.accuracy.against == "the Mie series"
    assert solution.error < (1e-12 if abs(wavenumber) > 1 else 1e-8)


@pytest.mark.parametrize("curve", [ny.curves.starfish(), THREE], ids=["one", "three"])
@pytest.mark.parametrize("scheme", ["kress", "zeta-42"])
def test_it_gives_mullers_wave(curve, scheme):
    problem = hard(curve)
    ours = ny.solve(problem, ny.scheme_for(scheme, POLE), 400)
    theirs = ny.solve(replace(problem, formulation="second-kind"), "kress", 400)
    beside = problem.points(np.array([0.3, 1.1])) + np.array([1e-7, 1e-7])
    points = np.vstack([beside, [[4.0, 4.0]]])
    assert relative_error(ours.far_field(ANGLES), theirs.far_field(ANGLES)) < 1e-12
    assert ours.field(points) == pytest.approx(theirs.field(points), abs=1e-11, nan_ok=True)
    assert relative_error(ours.density, theirs.density[0]) < 1e-11  # both are the total wave


@pytest.mark.parametrize("family", ["kapur-rokhlin", "zeta"])
def test_each_family_shows_its_order(family):
    rule = ny.design_rule(6, singularity=POLE, family=family)
    table = ny.convergence(hard(ny.curves.kite(), 2), rule, [120, 240])
    assert 6 < observed_order(table["n"], table["error"]) < 7.5


def test_its_condition_grows_with_n_and_mullers_does_not():
    problem = hard(ny.curves.kite(), 2)
    for each, growth in ((problem, 2), (problem.for_reference, 1)):
        coarse, fine = (ny.spectrum(each, "kress", n).condition_number for n in (80, 160))
        assert fine / coarse == pytest.approx(growth, rel=0.1)


def test_the_fast_direct_solver_and_many_directions():
    problem, rule = hard(ny.curves.starfish()), ny.scheme_for("zeta-16", POLE)
    assert ny.solve(problem, rule, 1200, "fast-direct").error < 1e-10
    ours, theirs = (
        ny.far_field_matrix(each, "kress", 160, ANGLES, ANGLES)
        for each in (problem, problem.for_reference)
    )
    assert relative_error(ours, theirs) < 1e-12


def test_at_an_interior_resonance_the_answer_is_right_or_says_otherwise():
    solution = ny.solve(hard(ny.curves.circle(), jnp_zeros(1, 1)[0]), "kress", 64)
    points = np.array([[1.5, 0.2], [0, -2.0]])
    truth = ny.solve(solution.problem.for_reference, "kress", 64)
    miss = relative_error(solution.field(points), truth.field(points))
    assert miss < 10 * solution.field_error + 1e-14


@pytest.mark.parametrize(
    ("curve", "material", "words"),
    [
        (ny.curves.square(), ny.Hard(), "needs smooth curves"),
        (ny.curves.circle(), ny.Soft(), "needs the hard material"),
    ],
)
def test_refusals(curve, material, words):
    with pytest.raises(ny.InputError, match=words):
        ny.Scattering(curve, 2, material=material, formulation="hypersingular")
