"""When a solve gives cause to look for a null space, and what to do if there is one."""

from dataclasses import dataclass

import numpy as np

from nysapp.errors import ConvergenceError, InputError
from nysapp.geometry.mesh import Density
from nysapp.problems.base import Problem
from nysapp.solvers import run_solver
from nysapp.solvers.base import Solved
from nysapp.solvers.lu import SingularMatrix
from nysapp.solvers.singular import least_squares
from nysapp.solvers.system import Discretisation
from nysapp.solvers.workspace import Workspace
from nysapp.studies.null_space import NullSpace
from nysapp.studies.truth import null_space_of, search_rows

_AMPLIFIED = 10  # a well-posed equation of the second kind seldom has more than 3
_CHEAP_ROWS = 1000


@dataclass(frozen=True, eq=False, kw_only=True)
class OneOfMany(Solved):
    """The least of the solutions of a singular equation."""

    null_space: NullSpace


def is_amplified(problem: Problem, density: Density) -> bool:
    """Whether the density is so much larger than the data that a search is worth its cost. In an
    equation of the first kind the two have different units, so that tells nothing."""
    density = density.weighted
    size = abs(problem.identity) * np.abs(density.values).max()
    nodes = density.mesh.nodes
    for t in (nodes[:: len(nodes) // 8 + 1], nodes):  # a few values nearly always settle it
        if size <= _AMPLIFIED * np.abs(problem.data(t)).max():
            return False
    return search_rows(problem) <= max(_CHEAP_ROWS, density.values.size)


def refuse_if_unsolvable(problem: Problem) -> None:
    null_space = null_space_of(problem)
    if null_space and not null_space.solvable:
        raise InputError(str(null_space)) from None


def run_or_explain(name: str, system: Discretisation, workspace: Workspace) -> tuple[str, Solved]:
    """`run_solver`. If that fails since the equation is singular, the failure says so. But where
    there are solutions, and the density is only a means to them, the dense solver gives one."""
    try:
        return run_solver(name, system, workspace)
    except (SingularMatrix, ConvergenceError) as error:
        null_space = null_space_of(system.problem)
        if null_space is None:
            raise
        has_answer = null_space.solvable and not system.problem.pointwise
        if not (has_answer and isinstance(error, SingularMatrix)):
            raise type(error)(str(null_space)) from None
    values, _ = least_squares(system.matrix(), system.rhs(), null_space.dimension)
    return "direct", OneOfMany(values, null_space=null_space)
