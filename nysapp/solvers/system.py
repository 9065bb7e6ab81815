"""From a problem and a scheme to a mesh, and from there to the matrix and its right-hand side."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
from scipy.sparse import csr_array

from nysapp.arrays import Array
from nysapp.errors import InputError, check_integer, check_number, quoted
from nysapp.geometry.cosine import CosineMesh
from nysapp.geometry.dyadic import Recovered
from nysapp.geometry.mesh import Density, Mesh, joined, side_by_side
from nysapp.operators.kernel import CurveKernel, Kernel
from nysapp.problems.base import Problem, check_problem
from nysapp.quadrature import SCHEMES, find_scheme
from nysapp.quadrature.base import Correction, Scheme
from nysapp.quadrature.folding import folded
from nysapp.quadrature.gaps import across_gaps
from nysapp.quadrature.matching import check_match
from nysapp.quadrature.panels import TOLERANCES

MAX_N = 1_000_000
MAX_ENTRIES = 12_000**2


def dense_limit(problem: Problem) -> int:
    """The largest N whose matrix, over all modes, may be held."""
    return math.isqrt(MAX_ENTRIES // math.prod(problem.operator.axes))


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

    @property
    def parts(self) -> list[tuple[Kernel, Mesh, int]]:
        """For each curve: its kernel with itself, its mesh, and the number of its first node."""
        starts = self.mesh.starts.tolist()
        return list(zip(self.problem.operator.per_curve, self.mesh.parts, starts, strict=True))

    def part_of(self, node: int) -> tuple[Kernel, Mesh, int]:
        return self.parts[np.searchsorted(self.mesh.starts, node, side="right") - 1]

    @cached_property
    def _used(self) -> Array | None:
        """Which of the unknowns·N places are rows of the matrix, unless all are. A soft curve in a
        scene has no second unknown."""
        kernel = self.problem.operator
        if not kernel.has_idle_unknowns:
            return None
        counts = np.concatenate([np.full(mesh.n, own.unknowns) for own, mesh, _ in self.parts])
        return np.ravel(np.arange(kernel.unknowns)[:, None] < counts)

    def in_use(self, values: Array) -> Array:
        """Of values (unknowns·N, ...), those of the matrix's rows."""
        return values if self._used is None else values[self._used]

    def padded(self, values: Array) -> Array:
        """The reverse, with zeros for the idle unknowns."""
        if self._used is None or len(values) == len(self._used):
            return values
        every = np.zeros((len(self._used), *values.shape[1:]), values.dtype)
        every[self._used] = values
        return every

    def without_idle(self, matrix: Array) -> Array:
        return matrix if self._used is None else matrix[np.ix_(self._used, self._used)]

    def corrections(self) -> tuple[Correction, list[Array | None]]:
        """All sparse entries of the matrix's correction, and each curve's `log_weights`."""
        kernel, parts = self.problem.operator, self.parts
        own = list(map(self._own_correction, parts, self.schemes, self.problem.identities))
        sparse = own[0]
        if len(parts) > 1:
            shifted = (each.shifted(start) for each, (*_, start) in zip(own, parts, strict=True))
            sparse = Correction.total([*shifted, *across_gaps(kernel, self.mesh)])
        if not np.isfinite(sparse.values).all():
            raise InputError(
                f"{self.scheme.label}'s correction is not finite at N = {self.mesh.n}: check that "
                "the kernel is finite off its diagonal, and that no rule has a node on it."
            )
        return sparse.in_blocks(kernel.unknowns, self.mesh.n), [each.log_weights for each in own]

    def _own_correction(
        self, part: tuple[Kernel, Mesh, int], scheme: Scheme, identity: float
    ) -> Correction:
        """One curve's, with the amount by which its identity differs from the problem's."""
        kernel, mesh, _ = part
        if isinstance(mesh, CosineMesh):
            correction = folded(scheme, kernel, mesh)
        else:
            correction = scheme.correction(kernel, mesh)
        if difference := identity - self.problem.identity:
            nodes = np.arange(mesh.n)
            diagonal = Correction(nodes, nodes, np.full(mesh.n, difference))
            correction = Correction.total([correction, diagonal])
        if kernel.unknowns < (unknowns := self.problem.operator.unknowns):
            blocks = np.zeros((unknowns, unknowns, len(correction.rows)), correction.values.dtype)
            blocks[0, 0] = correction.values
            correction = replace(correction, values=blocks)
        return correction

    @cached_property
    def schemes(self) -> list[Scheme]:
        """The scheme, as it serves each curve's equation."""
        return list(map(self.scheme.for_equation, self.problem.identities))

    def finite_rank(self) -> tuple[Array, Array] | None:
        """The kernel's factors U and V, with the rows that it leaves to the scheme."""
        kernel = self.problem.operator
        factors = kernel.finite_rank(self.mesh)
        for k, corner in kernel.sharp_edges.items():
            assert factors is not None
            own, mesh, start = self.parts[k]
            row = self.schemes[k].steepest_part(cast(CurveKernel, own), mesh, own.corners[corner])
            factors[1][k, start : start + mesh.n] = row / np.abs(row).sum()
        return factors

    def sparse_part(self) -> csr_array:
        """identity·I + the correction, for a fast solver."""
        correction, log_weights = self.corrections()
        if log_weights[0] is not None or correction.circulants:
            raise InputError(f"{self.scheme.label} is dense: give it fmm_compatible = False.")
        size = self.problem.operator.unknowns * self.mesh.n
        diagonal = np.arange(size, dtype=np.int32)
        rows = np.concatenate([correction.rows, diagonal], dtype=np.int32)
        columns = np.concatenate([correction.columns, diagonal], dtype=np.int32)
        values = np.concatenate([correction.values, np.full(size, float(self.problem.identity))])
        return csr_array((values, (rows, columns)), shape=(size, size))

    def matrix(self, smooth: Array | None = None) -> Array:
        """identity·I + the smooth rule + the correction, as (*batch, N, N), or a block of that size
        for each pair of unknowns. `smooth` is the kernel's matrix, if that is already at hand."""
        if reason := self.dense_refusal:
            raise InputError(reason)
        correction, log_weights = self.corrections()
        matrix = self.smooth_rule(log_weights, smooth)
        matrix = matrix.astype(np.result_type(matrix, correction.values), order="C", copy=False)
        size = matrix.shape[-1]
        places = correction.rows * size + correction.columns
        for index in np.ndindex(self.problem.operator.batch):
            entries = matrix[index].reshape(-1)
            np.add.at(entries, places, correction.values[index])
            entries[:: size + 1] += self.problem.identity
        for each in correction.circulants:
            each.add_to(matrix)
        if factors := self.finite_rank():
            matrix += np.einsum("ir,rj->ij", *factors)
        return self.without_idle(matrix)

    def smooth_rule(
        self, log_weights: Sequence[Array | None] = (), smooth: Array | None = None
    ) -> Array:
        """The kernel's matrix. Each curve's own block comes from its own kernel."""
        kernel, n = self.problem.operator, self.mesh.n
        log_weights = log_weights or [None] * len(self.mesh.parts)
        if len(log_weights) == 1 and (smooth is None or log_weights[0] is not None):
            return kernel.matrix(self.mesh, log_weights[0])
        matrix = kernel.matrix(self.mesh) if smooth is None else smooth.copy()
        if len(log_weights) > 1:
            blocks = matrix.reshape(kernel.unknowns, n, kernel.unknowns, n)
            for (part, mesh, start), logs in zip(self.parts, log_weights, strict=True):
                nodes = slice(start, start + mesh.n)
                own = blocks[: part.unknowns, nodes, : part.unknowns, nodes]
                own[...] = part.matrix(mesh, logs).reshape(own.shape)
        return matrix

    def rhs(self) -> Array:
        """The data at the nodes, (*batch, N), with each further unknown's N after the first's."""
        data, shape = np.asarray(self.problem.data(self.mesh.nodes)), self._shape
        if data.shape != shape or data.dtype.kind not in "iufc" or not np.isfinite(data).all():
            raise InputError(
                f"The data of {type(self.problem).__name__} are {quoted(data)}: return finite "
                f"numbers, one for each t, in the shape {shape}."
            )
        data = data.astype(np.result_type(data, float), copy=False)
        return self.in_use(data.reshape(*self.problem.operator.batch, -1))

    def density(self, values: Array) -> Density:
        """From a solution of the system."""
        unknown = Density(self.mesh, self.padded(values).reshape(self._shape))
        curves = self._by_curve(unknown)
        parts = [scheme.recovered(kernel, own) for scheme, kernel, own in curves]
        if parts == [own for *_, own in curves]:
            return unknown
        return Recovered.joined(parts, unknown)

    def smooth_form(self, values: Array) -> Array:
        """Of a solution of the system: the values that its mesh must resolve, (..., N)."""
        if values.shape != self._shape:
            values = self.padded(values).reshape(self._shape)
        curves = self._by_curve(Density(self.mesh, values))
        return side_by_side([scheme.smooth_form(kernel, own) for scheme, kernel, own in curves])

    def _by_curve(self, unknown: Density) -> list[tuple[Scheme, Kernel, Density]]:
        kernels = self.problem.operator.per_curve
        parts = (unknown.on_curve(k, each.unknowns) for k, each in enumerate(kernels))
        return list(zip(self.schemes, kernels, parts, strict=True))

    @property
    def _shape(self) -> tuple[int, ...]:
        kernel = self.problem.operator
        return (*(kernel.batch or kernel.axes[:1]), self.mesh.n)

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
    check_match(scheme, kernel)
    if tolerance is not None:
        _check_adaptive(scheme)
        scheme.check(kernel, scheme.min_n_for(kernel))
        tolerance = check_number("The tolerance", tolerance, *TOLERANCES)
        mesh = joined([scheme.first_mesh(each, tolerance) for each in kernel.per_curve])
    elif isinstance(n, Mesh):
        parts, n = kernel.per_curve, n.unrefined
        if len(parts) != len(n.parts) or not all(map(scheme.fits, parts, n.parts)):
            raise InputError(
                f"The mesh {quoted(n)} was made for another scheme or curve: give {scheme.label} "
                "a number of nodes, or adapt a mesh to it."
            )
        scheme.check(kernel, (mesh := n).n)
    else:
        scheme.check(kernel, count := check_integer("N", n, 1, MAX_N))
        mesh = joined(list(map(scheme.mesh_for, kernel.per_curve, _shares(kernel, scheme, count))))
    scheme.prepare()
    return Discretisation(problem, scheme, mesh)


def _shares(kernel: Kernel, scheme: Scheme, n: int) -> list[int]:
    """N among the curves: each has the least that it can, and the neediest gets the next."""
    if len(parts := kernel.per_curve) == 1:
        return [n]
    needs, step = np.array(kernel.nodes_needed), scheme.multiple
    shares = np.array([scheme.min_n_for(each) for each in parts])
    sure = (n - shares.sum()) * needs / needs.sum()  # no curve ends with fewer than this
    shares = np.maximum(shares, sure.astype(int) // step * step)
    for _ in range((n - shares.sum()) // step):
        shares[np.argmin(shares / needs)] += step
    return shares.tolist()


def _check_adaptive(scheme: Scheme) -> None:
    if not scheme.adaptive:
        others = " or ".join(name for name, each in SCHEMES.items() if each.adaptive)
        raise InputError(f"{scheme.label} cannot adapt to a tolerance: give N, or choose {others}.")
