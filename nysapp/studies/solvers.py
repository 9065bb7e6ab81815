"""A look at the solvers: the fast direct one's skeletons, and what each costs."""

from dataclasses import dataclass

from nysapp.arrays import Array
from nysapp.errors import ConvergenceError
from nysapp.geometry.mesh import Mesh
from nysapp.problems.base import Problem
from nysapp.quadrature.base import Scheme
from nysapp.solvers import SOLVERS, choose_solver
from nysapp.solvers.fast_direct import FastFactorisation
from nysapp.solvers.system import discretise
from nysapp.studies.solution import solve

TIMED_SIZES = (160, 320, 640, 1280, 2400, 4800)


@dataclass(frozen=True, eq=False)
class Skeletons:
    levels: list[Array]  # the parameters of all the nodes, and then of those that each level keeps
    tolerance: float


def skeletons(problem: Problem, scheme: str | Scheme, n: int | Mesh) -> Skeletons:
    system = discretise(problem, scheme, n)
    choose_solver("fast-direct", system)
    factors = FastFactorisation(system)
    return Skeletons(
        [system.mesh.nodes[each] for each in factors.skeletons.levels], factors.tolerance
    )


def seconds(problem: Problem, scheme: str | Scheme, n: int, solver: str) -> float | None:
    """To build and solve, or None if the solver cannot. Short times are the best of three."""
    if SOLVERS[solver].refusal(discretise(problem, scheme, n)):
        return None
    try:
        times = [solve(problem, scheme, n, solver).seconds]
    except ConvergenceError:
        return None
    times += [solve(problem, scheme, n, solver).seconds for _ in range(2 * (times[0] < 0.1))]
    return min(times)
