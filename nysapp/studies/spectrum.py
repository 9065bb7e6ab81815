"""Eigenvalues, conditioning and GMRES's progress: the paper's section 7.3."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigvals, svdvals
from scipy.sparse.linalg import LinearOperator, eigsh

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.mesh import Mesh
from nysapp.problems.base import Problem
from nysapp.quadrature.base import Scheme
from nysapp.solvers.iterative import dense_gmres
from nysapp.solvers.lu import Factorisation, SingularMatrix, multiply
from nysapp.solvers.system import discretise
from nysapp.studies.adaptive import adapted

MAX_N = 5000
_EXACT_UP_TO = 700  # rows


@dataclass(frozen=True, eq=False)
class Spectrum:
    eigenvalues: Array  # by falling magnitude
    condition_number: float  # in the 2-norm
    gmres_iterations: int  # to a relative residual of 1e-12, without restarts
    gmres_converged: bool  # if false, gmres_iterations is where it was stopped
    gmres_residuals: Array
    scheme: str = ""  # its name


def spectrum(
    problem: Problem,
    scheme: str | Scheme,
    n: int | Mesh | None = None,
    mode: int = 0,
    *,
    tolerance: float | None = None,
) -> Spectrum:
    """The spectrum of `system_matrix`, and GMRES's behaviour on the problem's own data."""
    system = discretise(problem, scheme, n, tolerance)
    system = adapted(system, tolerance, most := MAX_N // problem.operator.unknowns)
    if (n := system.mesh.n) > most:
        raise InputError(f"N = {n:,} is past the limit for all eigenvalues: use at most {most:,}.")
    matrix, data = system.one_mode(mode)
    run = dense_gmres(matrix, data)
    gmres = run.steps, run.converged, run.residuals
    return Spectrum(eigenvalues(matrix), condition(matrix), *gmres, system.scheme.name)


def on_first_harmonic(problem: Problem, scheme: str | Scheme, n: int | Mesh) -> float:
    """The factor by which the matrix scales exp(it). On a circle that is an eigenvalue's size."""
    system = discretise(problem, scheme, n)
    wave = system.in_use(np.tile(np.exp(1j * system.mesh.nodes), problem.operator.unknowns))
    return float(np.linalg.norm(system.one_mode(0)[0] @ wave) / np.linalg.norm(wave))


def eigenvalues(matrix: Array) -> Array:
    values = eigvals(matrix.T, check_finite=False)
    return values[np.argsort(-np.abs(values), kind="stable")]


def condition(matrix: Array) -> float:
    values = svdvals(matrix.T, check_finite=False)
    return float(values[0] / values[-1]) if values[-1] else np.inf


def estimated_condition(matrix: Array) -> float:
    """The condition number to about three digits, by Lanczos: far quicker for large N."""
    try:
        return _by_lanczos(matrix)
    except SingularMatrix:
        return np.inf


def condition_by_size(matrix: Array) -> float:
    """Exact while that is quick."""
    return condition(matrix) if len(matrix) <= _EXACT_UP_TO else estimated_condition(matrix)


def _by_lanczos(matrix: Array) -> float:
    factors = Factorisation(matrix)
    start = np.random.default_rng(0).standard_normal(len(matrix)).astype(matrix.dtype)
    squares = [
        eigsh(LinearOperator(matrix.shape, product, dtype=matrix.dtype), 1, v0=start, tol=1e-4)[0]
        for product in (
            lambda x: (multiply(matrix, x).conj() @ matrix).conj(),
            lambda x: factors.solve_adjoint(factors.solve(x)),
        )
    ]
    return float(np.sqrt(np.prod(squares).real))
