"""GMRES on a fast multipole sum for the smooth rule, plus the sparse correction."""

from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

from nysapp.arrays import Array
from nysapp.solvers.base import Solved
from nysapp.solvers.iterative import gmres
from nysapp.solvers.system import Discretisation
from nysapp.solvers.workspace import Workspace

MAX_STEPS, MAX_N = 300, 300_000


class FastMultipole:
    name = "fmm"

    def refusal(self, system: Discretisation) -> str | None:
        if not system.problem.operator.has_fast_sum:
            return (
                "The fast multipole solver needs a fast sum, which only the Helmholtz and Laplace "
                "kernels in the plane have, and at corners only if soft: use direct or gmres."
            )
        if not system.scheme.fmm_compatible:
            return (
                f"{system.scheme.label} changes all N² entries, so it is no fast sum plus a sparse "
                "correction: for the fast multipole solver use a local scheme such as alpert-16."
            )
        if system.mesh.n > MAX_N:
            return (
                f"The fast multipole solver takes N up to {MAX_N:,}: lower N, or use fast-direct."
            )
        if find_spec("pyfmmlib") is None:
            return (
                "The fast multipole solver needs pyfmmlib, which has wheels for Linux x86-64: "
                "install the fmm extra with pip install '.[fmm]' in the checkout, or "
                "pip install pyfmmlib."
            )
        return None

    def solve(self, system: Discretisation, workspace: Workspace) -> Solved:
        rhs = system.rhs()
        run = gmres(product(system), rhs.astype(complex), MAX_STEPS)
        dtype = np.result_type(rhs, getattr(system.problem.operator, "dtype", complex))
        return Solved(run.result().real if dtype.kind == "f" else run.result(), run.residuals)


def product(system: Discretisation) -> Callable[[Array], Array]:
    """σ ↦ (identity·I + A)σ in O(N) time and memory."""
    kernel = system.problem.operator
    local = system.sparse_part()
    smooth = kernel.fast_sum(system.mesh)
    factors = system.finite_rank()

    def times(density: Array) -> Array:
        every = system.padded(density)
        total = system.in_use(smooth(every) + local @ every)
        return total + factors[0] @ (factors[1] @ density) if factors else total

    return times
