"""What every solver is."""

from dataclasses import dataclass
from typing import Protocol

from nysapp.arrays import Array
from nysapp.solvers.system import Discretisation
from nysapp.solvers.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Solved:
    values: Array  # in the shape of the right-hand side
    residuals: Array | None = None  # of an iterative solver, for the slowest mode
    compression: float = 0.0  # the relative error that approximating the matrix may have added


class Solver(Protocol):
    name: str

    def refusal(self, system: Discretisation) -> str | None:
        """Why it cannot serve the system, with the remedy; None if it can."""

    def solve(self, system: Discretisation, workspace: Workspace) -> Solved: ...
