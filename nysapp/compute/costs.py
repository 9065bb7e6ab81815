"""Rough seconds on one core. They set the order of jobs, and where each one runs."""

import math

from nysapp.geometry.mesh import Mesh
from nysapp.problems.base import Problem
from nysapp.studies.sweep import Sizing
from nysapp.studies.truth import dense_reference_limit

Size = int | Mesh


def node_count(n: Size) -> int:
    return n if isinstance(n, int) else n.n


def rows(problem: Problem, n: Size) -> int:
    return problem.operator.unknowns * node_count(n)


def solve_cost(problem: Problem, n: Size) -> float:
    modes, size = math.prod(problem.operator.batch), rows(problem, n)
    return 0.005 + modes * (2e-8 * size**2 + (4e-11 if modes == 1 else 2e-11) * size**3)


def reference_cost(problem: Problem) -> float:
    """Past the limit for a dense reference, the fast solver takes about as long as at it."""
    return 2 * solve_cost(
        problem, min(int(1.3 * problem.resolving_n), dense_reference_limit(problem))
    )


def row_cost(problem: Problem, sizing: Sizing) -> float:
    """Of one row of a sweep, with its reference."""
    n = sizing.n or 2 * problem.resolving_n
    if sizing.points_per_wavelength and (density := problem.points_per_wavelength(1)):
        n = round(sizing.points_per_wavelength / density)
    return solve_cost(problem, n) + 2 * reference_cost(problem)
