import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import nysapp as ny
from nysapp.arrays import relative_error
from nysapp.blas import one_blas_thread
from nysapp.solvers import multipole, system, workspace
from nysapp.solvers.iterative import gmres
from nysapp.solvers.lu import Factorisation

PROBLEM = ny.PointSources(ny.curves.starfish(), 2.8)
needs_fmm = pytest.mark.skipif(find_spec("pyfmmlib") is None, reason="pyfmmlib has no wheel here")


@pytest.mark.parametrize("condition", [1, 1e3, 1e6, 1e8, 1e12])
@pytest.mark.parametrize("scale", [1e-60, 1])
def test_mixed_precision_is_as_good_as_double(condition, scale):
    rng = np.random.default_rng(0)
    u, v = np.linalg.qr(rng.standard_normal((2, 250, 250, 2)) @ [1, 1j])[0]
    matrix, x = u * np.geomspace(1, condition, 250) @ v, scale * u[0]
    assert relative_error(Factorisation(matrix).solve(matrix @ x), x) < 3e-15 * condition


def test_gmres_agrees_with_the_direct_solver():
    direct, iterated = (ny.solve(PROBLEM, "alpert-10", 200, each) for each in ("direct", "gmres"))
    assert relative_error(iterated.density, direct.density) < 1e-11
    assert (direct.iterations, iterated.iterations) == (None, 14)


def test_gmres_that_does_not_converge_says_so():
    shift = gmres(lambda x: np.roll(x, 1), np.eye(50)[0], max_steps=20)
    assert (shift.converged, shift.steps) == (False, 20)
    with pytest.raises(ny.ConvergenceError, match="after 20 steps"):
        shift.result()


def test_a_workspace_reuses_the_factorisation_for_a_new_direction(monkeypatch):
    made = []
    monkeypatch.setattr(workspace, "Factorisation", lambda m: made.append(m) or Factorisation(m))
    kept = workspace.Workspace(factor_bytes=10**7)
    for angle in (0, 1, 2):
        problem = ny.Scattering(ny.curves.circle(), 5, angle)
        assert ny.solve(problem, "kress", 100, workspace=kept).error < 1e-13
    assert len(made) == 1


@needs_fmm
@pytest.mark.parametrize("name", [name for name, each in ny.SCHEMES.items() if each.fmm_compatible])
def test_the_fast_product_is_the_dense_one(name):
    problem = ny.Scattering(ny.curves.kite(), 9)
    scheme, x = ny.SCHEMES[name], np.random.default_rng(0).standard_normal((400, 2)) @ [1, 1j]
    fast = multipole.product(system.discretise(problem, scheme, 400))(x)
    assert relative_error(fast, ny.system_matrix(problem, name, 400) @ x) < 1e-12


@needs_fmm
@pytest.mark.parametrize(("radius", "wavenumber"), [(1, 0.001), (1e-4, 1e5), (1e4, 1e-3)])
def test_the_fast_solver_at_any_scale(radius, wavenumber):
    problem = ny.Scattering(ny.curves.circle(radius), wavenumber)
    assert ny.solve(problem, "alpert-10", 500, "fmm").error < 1e-10


@pytest.mark.parametrize("solver", ["auto", pytest.param("fmm", marks=needs_fmm)])
def test_a_fast_solver_holds_no_square_array(solver):
    tracemalloc.start()
    solution = ny.solve(PROBLEM, "alpert-10", 8010, solver)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert solution.solver == solver.replace("auto", "fast-direct")
    assert solution.error < 1e-11
    assert peak < 16 * 8010**2 / 5


@needs_fmm
def test_the_fast_solver_never_returns_unconverged(monkeypatch):
    monkeypatch.setattr(multipole, "MAX_STEPS", 20)
    with pytest.raises(ny.ConvergenceError, match="did not converge"):
        ny.solve(PROBLEM, "kapur-rokhlin-10", 200, "fmm")


def test_the_fast_solver_refuses_with_a_reason(monkeypatch):
    with pytest.raises(ny.InputError, match="Kress changes all N² entries"):
        ny.solve(PROBLEM, "kress", 100, "fmm")
    with pytest.raises(ny.InputError, match="only the Helmholtz and Laplace"):
        ny.solve(ny.ModelEquation(), "alpert-6", 100, "fmm")
    monkeypatch.setattr(multipole, "find_spec", lambda name: None)
    with pytest.raises(ny.InputError, match="pip install pyfmmlib"):
        ny.solve(PROBLEM, "alpert-6", 100, "fmm")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("alpert10", 100), "Did you mean alpert-10"),
        ((None, 100), "Unknown scheme"),
        (("kress", 0), "whole number"),
        (("kress", 10.5), "whole number"),
        (("kress", np.nan), "whole number"),
        (("alpert-6", 10**9), "to 1,000,000"),
        (("kress", 20_000), "at most 12,000"),
        (("alpert-6", 20_000, "direct"), "at most 12,000"),
        (("modified-gauss", 128), "multiple of 10, and 128 is not: use 130"),
        (("kress", 100, "lu"), "Unknown solver"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(ny.InputError, match=words):
        ny.solve(PROBLEM, *arguments)


def test_gmres_in_many_threads_leaves_blas_as_it_was():
    def solve(n):
        return ny.solve(PROBLEM, "alpert-10", n, "gmres").iterations

    with threadpool_limits(2):
        before = threadpool_info()
        with ThreadPoolExecutor(4) as pool:
            assert max(pool.map(solve, range(160, 260, 2))) < 16
        assert threadpool_info() == before


def test_the_limit_on_blas_lasts_until_its_last_holder_leaves():
    def threads():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    with threadpool_limits(2):
        first, second = one_blas_thread(), one_blas_thread()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert threads() == {1}
        second.__exit__(None, None, None)
        assert threads() == {2}
