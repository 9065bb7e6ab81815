import numpy as np
import pytest

import nysapp as ny
from nysapp.geometry.mesh import Density
from nysapp.studies.convergence import observed_order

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
    assert np.isfinite(ny.system_matrix(SPHERE, name, 40, mode=1)).all()
    assert ny.solve(ny.Axisymmetric("sphere", 1), name, 40).points[:, 0].min() > 0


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
