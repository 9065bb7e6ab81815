"""Choosing a solver within the size limits, and running it."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from cachetools import LRUCache

from nysapp.arrays import Array
from nysapp.errors import InputError, check_integer, check_name, quoted
from nysapp.geometry.mesh import Mesh
from nysapp.kernels.base import Kernel
from nysapp.problems.base import Problem
from nysapp.quadrature import find_scheme
from nysapp.quadrature.base import Scheme
from nysapp.solvers import multipole
from nysapp.solvers.assembly import assemble
from nysapp.solvers.direct import Factorisation, multiply
from nysapp.solvers.iterative import GmresRun, gmres

SOLVERS = ("auto", "direct", "gmres", "fmm")
MAX_N = 300_000
MAX_ENTRIES = 12_000**2
FMM_ABOVE = 8000


def dense_limit(problem: Problem) -> int:
    """The largest N whose matrix, over all modes, may be held."""
    return math.isqrt(MAX_ENTRIES // math.prod(problem.operator.batch))


@dataclass(frozen=True)
class Discretisation:
    """A problem, a scheme that can serve it, and a mesh: what `discretise` has checked."""

    problem: Problem
    scheme: Scheme
    mesh: Mesh

    def check_dense(self) -> None:
        if self.mesh.n > (limit := dense_limit(self.problem)):
            raise InputError(
                f"N = {self.mesh.n:,} is past the limit for a dense matrix: use at most {limit:,}."
            )

    def choose(self, solver: str) -> str:
        """The solver that will run, or an InputError that says why none can."""
        check_name("solver", solver, SOLVERS)
        obstacle = multipole.refusal(self.problem, self.scheme)
        if solver == "fmm" and obstacle:
            raise InputError(obstacle)
        if solver == "fmm" or (solver == "auto" and self.mesh.n > FMM_ABOVE and not obstacle):
            return "fmm"
        try:
            self.check_dense()
        except InputError as error:
            raise InputError(f"{error} {obstacle or 'Or choose the fmm solver.'}") from None
        return "direct" if solver == "auto" else solver

    def matrix(self, smooth: Array | None = None) -> Array:
        self.check_dense()
        return assemble(self.problem, self.scheme, self.mesh, smooth)


def check_problem(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"{quoted(problem)} is not a problem: pass one such as ny.Scattering(curve, 5.0)."
        )
    return problem


def scheme_for(problem: Problem, scheme: str | Scheme) -> Scheme:
    """The scheme, if it can serve the problem at some N."""
    kernel, scheme = check_problem(problem).operator, find_scheme(scheme)
    scheme.check(kernel, scheme.least_n(kernel))
    return scheme


def discretise(problem: Problem, scheme: str | Scheme, n: int | Mesh) -> Discretisation:
    """With n nodes, or on a mesh such as `adapt` returns."""
    kernel, scheme = check_problem(problem).operator, find_scheme(scheme)
    if not isinstance(n, Mesh):
        scheme.check(kernel, n := check_integer("N", n, 1, MAX_N))
        return Discretisation(problem, scheme, scheme.mesh_for(kernel, n))
    if not scheme.fits(kernel, n):
        raise InputError(
            f"The mesh {quoted(n)} was made for another scheme or curve: give {scheme.label} "
            "a number of nodes, or adapt a mesh to it."
        )
    scheme.check(kernel, n.n)
    return Discretisation(problem, scheme, n)


def stopwatch() -> Callable[[], float]:
    """Gives the seconds since this call, less any that other programs took from the core."""
    wall, cpu = time.perf_counter(), time.process_time()
    return lambda: min(time.perf_counter() - wall, time.process_time() - cpu or math.inf)


class Workspace:
    """Work that one solve can leave for the next. It never changes a result. Not thread-safe.

    The last kernel matrix, if within `share_bytes`, serves the next scheme on the same nodes.
    Factorisations up to `factor_bytes` stay for problems that differ only in their data.
    """

    def __init__(self, share_bytes: float = 0, factor_bytes: int = 0) -> None:
        self._share_bytes = share_bytes
        self._smooth: tuple[tuple[Kernel, Mesh], Array, float] | None = None
        self._factors: LRUCache = LRUCache(factor_bytes, lambda entry: entry[0].nbytes)
        self.seconds_saved = 0.0

    def matrix(self, system: Discretisation) -> Array:
        size = 16 * math.prod(system.problem.operator.batch) * system.mesh.n**2
        if size > self._share_bytes or not system.scheme.fmm_compatible:
            return system.matrix()
        key = (system.problem.operator, system.mesh)
        if self._smooth is not None and self._smooth[0] == key:
            self.seconds_saved += self._smooth[2]
        else:
            self._smooth, elapsed = None, stopwatch()
            self._smooth = key, key[0].matrix(system.mesh), elapsed()
        return system.matrix(self._smooth[1])

    def factorisation(self, system: Discretisation) -> Factorisation:
        key = (system.problem.operator, system.problem.identity, system.scheme, system.mesh)
        if key in self._factors:
            factorisation, seconds = self._factors[key]
            self.seconds_saved += seconds
            return factorisation
        elapsed = stopwatch()
        factorisation = Factorisation(self.matrix(system))
        if factorisation.nbytes <= self._factors.maxsize:
            self._factors[key] = factorisation, elapsed()
        return factorisation


def dense_gmres(matrix: Array, rhs: Array) -> GmresRun:
    return gmres(partial(multiply, matrix), rhs.astype(np.result_type(matrix, rhs)))


def run(system: Discretisation, solver: str, workspace: Workspace) -> tuple[Array, Array | None]:
    """The density (*batch, N), and GMRES's residuals (for the slowest mode) if it ran."""
    rhs = system.problem.data(system.mesh.nodes)
    if solver == "direct" and rhs.ndim == 1:
        return workspace.factorisation(system).solve(rhs), None
    if solver == "fmm":
        product = multipole.product(system.problem, system.scheme, system.mesh)
        runs = [gmres(product, rhs, multipole.MAX_STEPS)]
    else:
        n = system.mesh.n
        modes = zip(workspace.matrix(system).reshape(-1, n, n), rhs.reshape(-1, n), strict=True)
        if solver == "direct":
            return np.array([Factorisation(matrix).solve(data) for matrix, data in modes]), None
        runs = [dense_gmres(matrix, data) for matrix, data in modes]
    density = np.reshape([each.result() for each in runs], rhs.shape)
    return density, max((each.residuals for each in runs), key=len)
