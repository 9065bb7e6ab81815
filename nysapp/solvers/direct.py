"""The dense direct solver."""

from collections.abc import Callable

import numpy as np

from nysapp.arrays import Array
from nysapp.solvers.base import Solved
from nysapp.solvers.lu import Factorisation
from nysapp.solvers.system import Discretisation
from nysapp.solvers.workspace import Workspace


class Direct:
    name = "direct"

    def refusal(self, system: Discretisation) -> str | None:
        return system.dense_refusal

    def many(self, system: Discretisation, workspace: Workspace) -> Callable[[Array], Array]:
        """With many right-hand sides, refining would cost more than single precision saves."""
        return Factorisation(workspace.matrix(system), mixed=False).solve_many

    def solve(self, system: Discretisation, workspace: Workspace) -> Solved:
        rhs = system.rhs()
        if rhs.ndim == 1:
            return Solved(workspace.factorisation(system).solve(rhs))
        modes = zip(workspace.matrix(system), rhs, strict=True)
        return Solved(np.array([Factorisation(matrix).solve(data) for matrix, data in modes]))
