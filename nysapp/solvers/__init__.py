"""Solvers for the Nyström system. A new one is one file, and one entry below."""

from nysapp.errors import InputError, check_name
from nysapp.solvers.base import Solver
from nysapp.solvers.direct import Direct
from nysapp.solvers.iterative import DenseGmres
from nysapp.solvers.multipole import FastMultipole
from nysapp.solvers.system import Discretisation

FMM_ABOVE = 8000
SOLVERS: dict[str, Solver] = {each.name: each for each in (Direct(), DenseGmres(), FastMultipole())}


def choose_solver(name: str, system: Discretisation) -> Solver:
    """The solver that will run, or an InputError that says why none can."""
    fast = SOLVERS["fmm"]
    if check_name("solver", name, ["auto", *SOLVERS]) == "auto":
        name = "fmm" if system.mesh.n > FMM_ABOVE and not fast.refusal(system) else "direct"
    solver = SOLVERS[name]
    if reason := solver.refusal(system):
        other = "" if solver is fast else fast.refusal(system) or "Or choose the fmm solver."
        raise InputError(f"{reason} {other}".strip())
    return solver
