"""The fast direct solver: a skeletonisation that checks each answer against the true matrix."""

from collections.abc import Callable

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import ConvergenceError
from nysapp.machine import free_memory
from nysapp.solvers.base import Solved
from nysapp.solvers.entries import Entries
from nysapp.solvers.skeleton import Progress, Skeletonisation
from nysapp.solvers.system import Discretisation
from nysapp.solvers.workspace import Workspace

_SAMPLED_ROWS = 24
_ALLOWED, _ALWAYS_ALLOWED = 30, 1e-11  # the residual: in tolerances, and as it is
_ATTEMPTS = ((1, 48), (0.01, 128))  # the factor on the tolerance, and the least count of proxies
# The largest N for iterative refinement: as the first remedy, for a faint wave, and as the last.
_REFINED_FIRST = 2000
_REFINED_IF_FAINT = 10_000
_REFINED_AT_LAST = 50_000


def compression_tolerance(system: Discretisation) -> float:
    """Entries beside the diagonal have a rounding error that grows with N. Below that there is only
    noise to compress."""
    return max(1e-14, 1e-17 * system.mesh.n)


def bytes_needed(system: Discretisation) -> float:
    """Measured: the factors and the correction, and the largest boxes, which follow the wave."""
    kernel = system.problem.operator
    largest = kernel.unknowns * min(system.mesh.n, kernel.frequency * 4)
    return 5500 * kernel.unknowns**2 * system.mesh.n + 100 * largest**2


class FastFactorisation:
    """An answer that misses its check gets a tighter compression, and then iterative refinement
    on the whole true residual. Only the latter removes the elimination's own rounding, which the
    crowded nodes at a corner magnify. It costs O(N²), so it comes first only while N is small."""

    def __init__(self, system: Discretisation, progress: Progress | None = None) -> None:
        self._entries = Entries(system)
        self._progress = progress
        self._attempts = list(_ATTEMPTS)
        self._n = system.mesh.n
        self.tolerance = compression_tolerance(system)
        self.residual = 0.0  # the largest so far, relative to the data
        # A very long wave scatters a small part of the density, which must be right too.
        faint = (system.problem.wavelengths_across or 1) < 0.01
        self._refining = faint and self._n <= _REFINED_IF_FAINT
        self._compress()
        width = self._entries.unknowns
        nodes = np.sort(np.random.default_rng(0).permutation(self._n)[:_SAMPLED_ROWS])
        self._sampled = (width * nodes[:, None] + np.arange(width)).ravel()
        self._rows = self._entries.rows(nodes)

    @property
    def nbytes(self) -> int:
        return self.skeletons.nbytes + self._rows.nbytes + self._entries.nbytes

    def solve(self, rhs: Array) -> Array:
        """For right-hand sides (rows,) or (rows, M)."""
        columns = rhs.reshape(len(rhs), -1)
        size = np.abs(columns).max() or 1.0
        while True:
            values, residual = self._attempt(columns)
            backward_error = residual / (size + self._entries.diagonal * np.abs(values).max())
            close = backward_error <= _ALLOWED * self.tolerance
            if not (close or self._refining) and self._n <= _REFINED_FIRST:
                self._refining = True
            elif close or backward_error <= _ALWAYS_ALLOWED:
                self.residual = max(self.residual, residual / size)
                return values.reshape(rhs.shape)
            elif self._attempts:
                self._compress()
            elif not self._refining and self._n <= _REFINED_AT_LAST:
                self._refining = True
            else:
                raise ConvergenceError(
                    f"The fast direct solver leaves a residual of {residual / size:.0e}, even with "
                    "more skeleton points: use the direct or the fmm solver, or another scheme."
                )

    def _attempt(self, columns: Array) -> tuple[Array, float]:
        """The solution (rows, M), and its largest residual in the sampled rows."""
        entries = self._entries
        by_node = entries.by_node
        data = (columns * entries.row_scales[:, None])[by_node]
        x = self.skeletons.solve(data)
        if self._refining:
            x += self.skeletons.solve(data - entries.times(x))
        values = np.empty_like(x)
        values[by_node] = x
        values /= entries.column_scales[:, None]
        misses = np.abs(self._rows @ x - data[self._sampled])
        return values, float((misses / entries.row_scales[by_node[self._sampled], None]).max())

    def _compress(self) -> None:
        factor, proxies = self._attempts.pop(0)
        vars(self).pop("skeletons", None)  # frees the last one's memory first
        try:
            self.skeletons = Skeletonisation(
                self._entries, factor * self.tolerance, proxies, self._progress
            )
        except np.linalg.LinAlgError:
            raise ConvergenceError(
                "The fast direct solver met a singular block: use the direct solver, or another N."
            ) from None


class FastDirect:
    name = "fast-direct"

    def refusal(self, system: Discretisation) -> str | None:
        if not system.problem.operator.has_blocks:
            return (
                "The fast direct solver needs a layer kernel in the plane, from a PDE or with its "
                "own green: use direct or gmres."
            )
        if not system.scheme.fmm_compatible:
            return (
                f"{system.scheme.label} changes all N² entries, so it is no smooth rule plus a "
                "sparse correction: for a fast solver use a local scheme such as alpert-16."
            )
        if (needed := bytes_needed(system)) > (free := free_memory()):
            return (
                f"The fast direct solver would need about {needed / 1e9:.3g} GB, and "
                f"{free / 1e9:.3g} GB are free: lower N or the wavenumber."
            )
        return None

    def factorise(self, system: Discretisation, workspace: Workspace) -> FastFactorisation:
        return workspace.kept(
            system, self.name, lambda: FastFactorisation(system, workspace.progress)
        )

    def many(self, system: Discretisation, workspace: Workspace) -> Callable[[Array], Array]:
        factors = self.factorise(system, workspace)
        return lambda rhs: system.in_use(factors.solve(system.padded(rhs)))

    def solve(self, system: Discretisation, workspace: Workspace) -> Solved:
        factors, rhs = self.factorise(system, workspace), system.rhs()
        values = system.in_use(factors.solve(system.padded(rhs)))
        return Solved(values, compression=max(factors.tolerance, factors.residual))
