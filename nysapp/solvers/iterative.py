"""GMRES without restarts, as in the paper's Table 2."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse.linalg import LinearOperator
from scipy.sparse.linalg import gmres as scipy_gmres
from threadpoolctl import ThreadpoolController

from nysapp.arrays import Array
from nysapp.errors import ConvergenceError

TOLERANCE = 1e-12
MAX_STEPS = 1000
_BASIS_BYTES = 1e9


@dataclass(frozen=True, eq=False)
class GmresRun:
    solution: Array
    residuals: Array  # relative, from step 0 on
    converged: bool

    @property
    def steps(self) -> int:
        return len(self.residuals) - 1

    def result(self) -> Array:
        if not self.converged:
            raise ConvergenceError(
                f"GMRES did not converge: after {self.steps} steps the residual is "
                f"{self.residuals[-1]:.1e}, not {TOLERANCE:g}. Use the direct solver, or a scheme "
                "with a clean spectrum such as alpert-10."
            )
        return self.solution


@cache
def _blas() -> ThreadpoolController:
    """Finding the libraries takes as long as a small solve."""
    return ThreadpoolController().select(user_api="blas")


def gmres(product: Callable[[Array], Array], rhs: Array, max_steps: int = MAX_STEPS) -> GmresRun:
    """Solve product(x) = rhs to a relative residual of 1e-12. `rhs` sets the data type."""
    n = len(rhs)
    if not rhs.any():
        return GmresRun(np.zeros_like(rhs), np.zeros(1), True)
    operator = LinearOperator((n, n), matvec=product, dtype=rhs.dtype)
    residuals = [1.0]
    # Orthogonalising takes thousands of short dot products, which threads only slow down.
    with _blas().limit(limits=1):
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
    converged = true <= 10 * TOLERANCE and residuals[-1] <= TOLERANCE
    if not converged:
        residuals[-1] = true
    return GmresRun(x, np.array(residuals), converged)
