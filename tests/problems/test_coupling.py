"""The coupling changes the equation and the density, and never the answer."""

import numpy as np
import pytest
from closed import CLOSED_CURVES
from scipy.special import jnp_zeros

import nysapp as ny
from nysapp.arrays import relative_error
from nysapp.problems import catalog
from nysapp.studies.pictures import pattern
from nysapp.studies.truth import truth


@pytest.mark.parametrize("coupling", [0, 0.5, 40])
@pytest.mark.parametrize("scheme", ["kress", "alpert-16"])
def test_any_coupling_gives_the_exact_field(coupling, scheme):
    problem = ny.PointSources(ny.curves.starfish(), 2.8, coupling=coupling)
    solution, angles = ny.solve(problem, scheme, 320), np.arange(6.0)
    near = 1.0001 * solution.points[::40]
    assert solution.error < 1e-12
    assert relative_error(solution.far_field(angles), problem.exact_far_field(angles)) < 1e-12
    assert relative_error(solution.field(near), problem.exact(near)) < 1e-10


def test_the_fast_solver_honours_the_coupling():
    problem = ny.PointSources(ny.curves.starfish(), 2.8, coupling=1)
    pytest.importorskip("pyfmmlib")
    assert ny.solve(problem, "alpert-10", 200, "fmm").error < 1e-10


def test_no_coupling_resonates_and_the_reference_does_not():
    nearly_a_circle, resonance = ny.curves.ellipse(1, 1 + 1e-13), jnp_zeros(1, 1)[0]
    problem = ny.Scattering(nearly_a_circle, resonance, coupling=0)
    assert ny.spectrum(problem, "kress", 64).condition_number > 1e10
    drawn = pattern(truth(problem))
    mie = ny.Scattering(ny.curves.circle(), resonance).exact_far_field(drawn.angles)
    assert relative_error(drawn.values, mie) < 1e-11


def test_the_coupling_is_a_word_and_is_checked():
    assert catalog.build("point-sources", coupling=0).operator.coupling == 0
    assert catalog.build("scattering", wavenumber=3).operator.coupling == 3
    with pytest.raises(ny.InputError, match="coupling cannot be -1"):
        ny.Scattering(ny.curves.kite(), 1, coupling=-1)


@pytest.mark.parametrize("solver", ["auto", "direct", "gmres", "fmm"])
@pytest.mark.parametrize("wavenumber", [5e-7, 1e-6, 1e-5, 1e-3, 0.04, 0.06])
def test_every_solver_at_low_frequencies(solver, wavenumber):
    if solver == "fmm":
        pytest.importorskip("pyfmmlib")
    solution = ny.solve(ny.Scattering(ny.curves.circle(), wavenumber), "alpert-10", 128, solver)
    assert solution.error < 1e-11
    if wavenumber == 1e-6:
        assert solution.far_field(0) == pytest.approx(-69.89736848 - 55.732378j, abs=1e-7)


@pytest.mark.parametrize("curve", CLOSED_CURVES.values())
def test_the_default_coupling_is_the_papers_until_that_is_ill_conditioned(curve):
    assert ny.Scattering(curve(), 0.1).operator.coupling == 0.1
    assert ny.spectrum(ny.Scattering(curve(), 1e-6), "helsing", 160).condition_number < 40


def test_gmres_names_an_ill_conditioned_equation_and_not_the_scheme():
    problem = ny.Scattering(ny.curves.circle(), 1e-6, coupling=1e-8)
    with pytest.raises(ny.ConvergenceError, match=r"ill-conditioned: use the direct solver\.$"):
        ny.solve(problem, "alpert-10", 128, "gmres")
