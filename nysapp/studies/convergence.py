"""Error against N."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from nysapp.errors import InputError, quoted
from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES
from nysapp.solvers.system import Discretisation, Workspace, discretise, scheme_for
from nysapp.studies.solution import solve, warn_if_unverified
from nysapp.studies.truth import Accuracy, Truth, truth

if TYPE_CHECKING:
    import pandas as pd

# Steps of about √2, which a panel scheme moves to its nearest multiples.
LADDER = (20, 30, 40, 60, 80, 110, 160, 230, 320, 450, 640, 900, 1280, 1800, 2560, 3600, 5000)


@dataclass(frozen=True)
class SweepPoint:
    scheme: str
    n: int
    accuracy: Accuracy
    seconds: float


def default_sizes(problem: Problem, scheme: str | None = None, limit: int = 3600) -> list[int]:
    """A range of N that follows the problem: from unresolved to well past resolved."""
    resolved = problem.resolving_n
    usual = 0 if problem.operator.batch else 640 if resolved < 150 else 1280  # modes are dear
    high = min(max(3 * resolved, usual), limit)
    low = min(4 * problem.operator.frequency / 3, high / 4)
    sizes = [n for n in LADDER if low <= n <= high]
    if scheme is None:
        return sizes
    rule = SCHEMES[scheme]
    least = rule.least_n(problem.operator)
    snapped = {min(rule.nearest_n(n), limit - limit % rule.multiple) for n in sizes}
    return sorted(n for n in snapped if n >= least)


def convergence(
    problem: Problem,
    schemes: Iterable[str] | str,
    sizes: Iterable[int] | int | None = None,
    solver: str = "auto",
    *,
    progress: Callable[[int, int], None] | None = None,
) -> "pd.DataFrame":
    """One row for each scheme and N, with the columns scheme, n, error and seconds.

    Without sizes, the range follows the wavenumber. `attrs` says what the errors were measured
    against, its uncertainty and whether it was verified. progress(done, total) follows the work.
    """
    systems = plan(problem, schemes, sizes, solver)
    reference, results = truth(problem), {}
    shared = len({system.mesh for system in systems}) < len(systems)
    workspace = Workspace(share_bytes=1e9 if shared else 0)
    in_turn = sorted(set(systems), key=lambda system: (system.mesh.n, repr(system.mesh)))
    for system in in_turn:
        results[system] = sweep_point(
            reference, system.scheme.name, system.mesh.n, solver, workspace
        )
        if progress:
            progress(len(results), len(in_turn))
    return tabulate([results[system] for system in systems])


def plan(
    problem: Problem, schemes: Iterable[str] | str, sizes: Iterable[int] | int | None, solver: str
) -> list[Discretisation]:
    """Every solve that a sweep will make, checked, so that a refusal comes before any work."""
    chosen = None if sizes is None else _listed("sizes", sizes)
    systems = [
        discretise(problem, scheme, n)
        for scheme in _listed("schemes", schemes)
        for n in chosen or default_sizes(problem, scheme_for(problem, scheme).name)
    ]
    for system in systems:
        system.choose(solver)
    return systems


def sweep_point(
    against: Truth, scheme: str, n: int, solver: str, workspace: Workspace
) -> SweepPoint:
    solution = solve(against.problem, scheme, n, solver, workspace=workspace)
    return SweepPoint(scheme, n, against.measure(solution.interpolant), solution.seconds)


def tabulate(points: list[SweepPoint]) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and workers never need it

    rows = [(point.scheme, point.n, point.accuracy.error, point.seconds) for point in points]
    table = pd.DataFrame(rows, columns=["scheme", "n", "error", "seconds"])
    first = points[0].accuracy
    warn_if_unverified(first)
    table.attrs.update(
        against=first.against, uncertainty=first.uncertainty, verified=first.verified
    )
    return table


def observed_order(sizes: Iterable[int], errors: Iterable[float]) -> float:
    """p in the least-squares fit of error = C N^(−p)."""
    return float(-np.polyfit(np.log(list(sizes)), np.log(list(errors)), 1)[0])


def _listed(name: str, items: object) -> list:
    listed = list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]
    if not listed:
        raise InputError(f"The {name} cannot be {quoted(items)}: give at least one.")
    return listed
