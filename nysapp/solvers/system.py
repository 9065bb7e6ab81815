"""From a problem and a scheme to a mesh, and from there to the matrix and its right-hand side."""

import math
from dataclasses import dataclass, replace

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, check_integer, check_number, quoted
from nysapp.geometry.mesh import Mesh
from nysapp.problems.base import Problem, check_problem
from nysapp.quadrature import SCHEMES, find_scheme
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.panels import TOLERANCES

MAX_N = 300_000
MAX_ENTRIES = 12_000**2


def dense_limit(problem: Problem) -> int:
    """The largest N whose matrix, over all modes, may be held."""
    return math.isqrt(MAX_ENTRIES // math.prod(problem.operator.batch))


@dataclass(frozen=True)
class Discretisation:
    """A problem, a scheme that can serve it, and a mesh: what `discretise` has checked."""

    problem: Problem
    scheme: Scheme
    mesh: Mesh

    @property
    def dense_refusal(self) -> str | None:
        if self.mesh.n <= (limit := dense_limit(self.problem)):
            return None
        return f"N = {self.mesh.n:,} is past the limit for a dense matrix: use at most {limit:,}."

    def matrix(self, smooth: Array | None = None) -> Array:
        """identity·I + the smooth rule + the correction, as (*batch, N, N). `smooth` is the
        kernel's matrix, if that is already at hand."""
        if reason := self.dense_refusal:
            raise InputError(reason)
        kernel, n = self.problem.operator, self.mesh.n
        correction = self.scheme.correction(kernel, self.mesh)
        if not np.isfinite(correction.values).all():
            raise InputError(
                f"{self.scheme.label}'s correction is not finite at N = {n}: check that the kernel "
                "is finite off its diagonal, and that no rule has a node on it."
            )
        if smooth is None or correction.log_weights is not None:
            matrix = kernel.matrix(self.mesh, correction.log_weights)
        else:
            matrix = smooth.copy()
        matrix = matrix.astype(np.result_type(matrix, correction.values), order="C", copy=False)
        places = correction.rows * n + correction.columns
        for index in np.ndindex(kernel.batch):
            entries = matrix[index].reshape(-1)
            np.add.at(entries, places, correction.values[index])
            entries[:: n + 1] += self.problem.identity
        return matrix

    def rhs(self) -> Array:
        """The data at the nodes, (*batch, N)."""
        data = np.asarray(self.problem.data(self.mesh.nodes))
        shape = (*self.problem.operator.batch, self.mesh.n)
        if data.shape != shape or data.dtype.kind not in "iufc" or not np.isfinite(data).all():
            raise InputError(
                f"The data of {type(self.problem).__name__} are {quoted(data)}: return finite "
                f"numbers, one for each t, in the shape {shape}."
            )
        return data.astype(np.result_type(data, float), copy=False)

    def up_to_mode(self, mode: int) -> "Discretisation":
        """Without the modes above this one. A problem without modes has only mode 0."""
        (count,) = self.problem.operator.batch or (1,)
        mode = abs(check_integer("The mode", mode, 1 - count, count - 1))
        return replace(self, problem=self.problem.up_to_mode(mode))

    def one_mode(self, mode: int) -> tuple[Array, Array]:
        """The matrix (N, N) and right-hand side (N,) of one mode."""
        system = self.up_to_mode(mode)
        matrix, rhs = system.matrix(), system.rhs()
        return (matrix, rhs) if matrix.ndim == 2 else (matrix[abs(mode)].copy(), rhs[abs(mode)])


def discretise(
    problem: Problem, scheme: str | Scheme, n: int | Mesh | None, tolerance: float | None = None
) -> Discretisation:
    """With n nodes, on a given mesh, or on the even panels from which to refine to a tolerance."""
    kernel, scheme = check_problem(problem).operator, find_scheme(scheme)
    if (n is None) == (tolerance is None):
        given = "Neither N nor a tolerance was" if n is None else "Both N and a tolerance were"
        raise InputError(f"{given} given: give exactly one of the two.")
    if tolerance is not None:
        _check_adaptive(scheme)
        scheme.check(kernel, scheme.min_n_for(kernel))
        mesh = scheme.first_mesh(kernel, check_number("The tolerance", tolerance, *TOLERANCES))
    elif isinstance(n, Mesh):
        if not scheme.fits(kernel, n):
            raise InputError(
                f"The mesh {quoted(n)} was made for another scheme or curve: give {scheme.label} "
                "a number of nodes, or adapt a mesh to it."
            )
        scheme.check(kernel, (mesh := n).n)
    else:
        scheme.check(kernel, count := check_integer("N", n, 1, MAX_N))
        mesh = scheme.mesh_for(kernel, count)
    return Discretisation(problem, scheme, mesh)


def _check_adaptive(scheme: Scheme) -> None:
    if not scheme.adaptive:
        others = " or ".join(name for name, each in SCHEMES.items() if each.adaptive)
        raise InputError(f"{scheme.label} cannot adapt to a tolerance: give N, or choose {others}.")
