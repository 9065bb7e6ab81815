"""Solvers for the Nyström system. A new one is one file, and one entry below."""

import numpy as np

from nysapp.errors import ConvergenceError, InputError, check_name
from nysapp.solvers.base import Solved, Solver
from nysapp.solvers.direct import Direct
from nysapp.solvers.fast_direct import FastDirect
from nysapp.solvers.iterative import DenseGmres
from nysapp.solvers.multipole import FastMultipole
from nysapp.solvers.system import Discretisation
from nysapp.solvers.workspace import Workspace

ALWAYS_FAST_ABOVE = 8000  # unknowns
# Where the fast direct solver is clearly quicker than the dense one: see docs/performance.md.
FAST_ABOVE, FAST_POINTS_PER_WAVELENGTH = 2600, 12  # the first counts unknowns
SOLVERS: dict[str, Solver] = {
    each.name: each for each in (Direct(), DenseGmres(), FastMultipole(), FastDirect())
}


def choose_solver(name: str, system: Discretisation) -> Solver:
    """The solver that will run, or an InputError that says why none can."""
    if check_name("solver", name, ["auto", *SOLVERS]) == "auto":
        name = _quickest(system)
    solver, fast = SOLVERS[name], SOLVERS["fast-direct"]
    if reason := solver.refusal(system):
        dense = name in ("direct", "gmres")
        other = fast.refusal(system) or "Or choose the fast-direct solver." if dense else ""
        raise InputError(f"{reason} {other}".strip())
    return solver


def run_solver(name: str, system: Discretisation, workspace: Workspace) -> tuple[str, Solved]:
    """The solver that ran, and its result. If the choice of "auto" fails, "direct" takes over."""
    solver = choose_solver(name, system)
    try:
        return solver.name, solver.solve(system, workspace)
    except ConvergenceError:
        if name != "auto" or system.dense_refusal:
            raise
    return run_solver("direct", system, workspace)


def _quickest(system: Discretisation) -> str:
    """With few points on each wavelength there is little to compress."""
    n, problem = system.mesh.n, system.problem
    compresses = (problem.points_per_wavelength(n) or np.inf) >= FAST_POINTS_PER_WAVELENGTH
    rows = problem.operator.unknowns * n
    names = ["fast-direct"] * (rows > ALWAYS_FAST_ABOVE or (rows > FAST_ABOVE and compresses))
    names += ["fmm"] * (rows > ALWAYS_FAST_ABOVE)
    return next((name for name in names if not SOLVERS[name].refusal(system)), "direct")
