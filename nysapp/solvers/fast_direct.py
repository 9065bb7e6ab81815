"""The fast direct solver: a skeletonisation that checks each answer against the true matrix."""

from collections.abc import Callable

import numpy as np
import psutil

from nysapp.arrays import Array
from nysapp.errors import ConvergenceError
from nysapp.solvers.base import Solved
from nysapp.solvers.entries import Entries
from nysapp.solvers.skeleton import Progress, Skeletonisation
from nysapp.solvers.system import Discretisation
from nysapp.solvers.workspace import Workspace

_SAMPLED_ROWS = 24
_ALLOWED, _ALWAYS_ALLOWED = 30, 1e-11  # the residual: in tolerances, and as it is
_ATTEMPTS = ((1, 48), (0.01, 128))  # the factor on the tolerance, and the least count of proxies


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
    def __init__(self, system: Discretisation, progress: Progress | None = None) -> None:
        self._entries, self._progress = Entries(system), progress
        self.tolerance, self._attempts = compression_tolerance(system), list(_ATTEMPTS)
        self.residual = 0.0  # the largest so far, relative to the data
        # A very long wave scatters a small part of the density, which must be right too. While the
        # whole true residual is cheap, one step of refinement sees to that.
        self._faint = (system.problem.wavelengths_across or 1) < 0.01 and system.mesh.n <= 10_000
        self._refine()
        n, width = system.mesh.n, self._entries.unknowns
        nodes = np.sort(np.random.default_rng(0).permutation(n)[:_SAMPLED_ROWS])
        self._sampled = (width * nodes[:, None] + np.arange(width)).ravel()
        self._rows = self._entries.rows(nodes)

    @property
    def nbytes(self) -> int:
        return self.skeletons.nbytes + self._rows.nbytes + self._entries.nbytes

    def solve(self, rhs: Array) -> Array:
        """For right-hand sides (rows,) or (rows, M)."""
        entries, columns = self._entries, rhs.reshape(len(rhs), -1)
        by_node = np.arange(len(rhs)).reshape(entries.unknowns, -1).T.ravel()
        data = (columns * entries.row_scales[:, None])[by_node]
        while True:
            x = self.skeletons.solve(data)
            if self._faint:
                x += self.skeletons.solve(data - entries.times(x))
            values = np.empty_like(x)
            values[by_node] = x
            values /= entries.column_scales[:, None]
            misses = np.abs(self._rows @ x - data[self._sampled])
            residual = (misses / entries.row_scales[by_node[self._sampled], None]).max()
            size = np.abs(columns).max() or 1.0
            allowed = max(_ALLOWED * self.tolerance, _ALWAYS_ALLOWED)
            if residual <= allowed * (size + entries.diagonal * np.abs(values).max()):
                self.residual = max(self.residual, residual / size)
                return values.reshape(rhs.shape)
            if not self._attempts:
                raise ConvergenceError(
                    f"The fast direct solver leaves a residual of {residual / size:.0e}, even with "
                    "more skeleton points: use the direct or the fmm solver, or another scheme."
                )
            self._refine()

    def _refine(self) -> None:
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
        if system.problem.operator.traces is None:
            return (
                "The fast direct solver needs Helmholtz's or Laplace's layers in the plane: use "
                "direct or gmres."
            )
        if not system.scheme.fmm_compatible:
            return (
                f"{system.scheme.label} changes all N² entries, so it is no smooth rule plus a "
                "sparse correction: for a fast solver use a local scheme such as alpert-16."
            )
        if (needed := bytes_needed(system)) > (free := psutil.virtual_memory().available):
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
        return self.factorise(system, workspace).solve

    def solve(self, system: Discretisation, workspace: Workspace) -> Solved:
        factors, rhs = self.factorise(system, workspace), system.rhs()
        values = factors.solve(rhs)
        real = not (np.iscomplexobj(rhs) or system.problem.operator.traces.has_far_field)
        return Solved(
            values.real if real else values, compression=max(factors.tolerance, factors.residual)
        )
