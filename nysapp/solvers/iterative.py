"""GMRES without restarts, as in the paper's Table 2."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse.linalg import LinearOperator
from scipy.sparse.linalg import gmres as scipy_gmres

from nysapp.arrays import Array
from nysapp.blas import one_blas_thread
from nysapp.errors import ConvergenceError
from nysapp.solvers.base import Solved
from nysapp.solvers.lu import multiply
from nysapp.solvers.system import Discretisation
from nysapp.solvers.workspace import Workspace

TOLERANCE = 1e-12
MAX_STEPS = 1000
_BASIS_BYTES = 1e9


@dataclass(frozen=True, eq=False)
class GmresRun:
    solution: Array
    residuals: Array  # relative, from step 0 on
    converged: bool
    rounded: bool = False  # whether the recurrence converged and the true residual did not

    @property
    def steps(self) -> int:
        return len(self.residuals) - 1

    def result(self) -> Array:
        if self.converged:
            return self.solution
        cause = (
            "Rounding stops it, because the equation is ill-conditioned"
            if self.rounded
            else "The eigenvalues are too widely spread, as ny.spectrum shows"
        )
        raise ConvergenceError(
            f"GMRES did not converge: after {self.steps} steps the residual is "
            f"{self.residuals[-1]:.1e}, not {TOLERANCE:g}. {cause}: use the direct solver."
        )


def gmres(product: Callable[[Array], Array], rhs: Array, max_steps: int = MAX_STEPS) -> GmresRun:
    """Solve product(x) = rhs to a relative residual of 1e-12. `rhs` sets the data type."""
    n = len(rhs)
    if not rhs.any():
        return GmresRun(np.zeros_like(rhs), np.zeros(1), True)
    operator = LinearOperator((n, n), matvec=product, dtype=rhs.dtype)
    residuals = [1.0]
    # Orthogonalising takes thousands of short dot products, which threads only slow down.
    with one_blas_thread():
        x, _ = scipy_gmres(
            operator,
            rhs,
            rtol=TOLERANCE,
            restart=min(n, max_steps, int(_BASIS_BYTES / rhs.nbytes)),
            maxiter=1,
            callback=residuals.append,
            callback_type="pr_norm",
        )
    # The recurrence's residual drifts from the true one by rounding, so allow that and no more.
    true = float(np.linalg.norm(rhs - product(x)) / np.linalg.norm(rhs))
    ended = residuals[-1] <= TOLERANCE
    if ended and true <= 10 * TOLERANCE:
        return GmresRun(x, np.array(residuals), converged=True)
    return GmresRun(x, np.array([*residuals[:-1], true]), converged=False, rounded=ended)


def dense_gmres(matrix: Array, rhs: Array) -> GmresRun:
    return gmres(partial(multiply, matrix), rhs.astype(np.result_type(matrix, rhs)))


class DenseGmres:
    name = "gmres"

    def refusal(self, system: Discretisation) -> str | None:
        return system.dense_refusal

    def solve(self, system: Discretisation, workspace: Workspace) -> Solved:
        rhs = system.rhs()
        n = rhs.shape[-1]
        modes = zip(workspace.matrix(system).reshape(-1, n, n), rhs.reshape(-1, n), strict=True)
        runs = [dense_gmres(matrix, data) for matrix, data in modes]
        density = np.reshape([each.result() for each in runs], rhs.shape)
        return Solved(density, max((each.residuals for each in runs), key=len))
