"""Error against N."""

import math
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import AccuracyWarning, InputError, quoted
from nysapp.geometry.mesh import Mesh
from nysapp.problems.base import Problem, check_problem
from nysapp.quadrature import find_scheme
from nysapp.quadrature.base import Scheme
from nysapp.solvers import ALWAYS_FAST_ABOVE, choose_solver
from nysapp.solvers.system import Discretisation, dense_limit, discretise
from nysapp.solvers.workspace import Workspace
from nysapp.studies.cautions import warn_if_unverified
from nysapp.studies.solution import solve_system
from nysapp.studies.solvability import refuse_if_unsolvable
from nysapp.studies.truth import LARGEST_TRUSTED_ERROR, Accuracy, Truth, truth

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
    failure: str = ""  # why there is no solution; the error and the seconds are then NaN


def default_sizes(
    problem: Problem, scheme: str | Scheme | None = None, limit: int = 3600
) -> list[int]:
    """A range of N that follows the problem: from unresolved to well past resolved."""
    resolved = problem.resolving_n
    usual = 0 if problem.operator.batch else 640 if resolved < 150 else 1280  # modes are dear
    usual //= problem.operator.unknowns
    high = min(max(3 * resolved, usual), limit, dense_limit(problem))
    low = min(4 * problem.operator.frequency / 3, high / 4)
    sizes = [n for n in LADDER if low <= n <= high]
    if scheme is None:
        return sizes
    rule = find_scheme(scheme)
    least = rule.min_n_for(problem.operator)
    snapped = {min(rule.nearest_n(n), limit - limit % rule.multiple) for n in sizes}
    return sorted(n for n in snapped if n >= least)


def convergence(
    problem: Problem,
    schemes: Iterable[str | Scheme] | str | Scheme,
    sizes: Iterable[int | Mesh] | int | Mesh | None = None,
    solver: str = "auto",
    *,
    progress: Callable[[int, int], None] | None = None,
) -> "pd.DataFrame":
    """One row for each scheme and N or mesh, with the columns scheme, n, error and seconds.

    Without sizes, the range follows the wavenumber. `attrs` says what the errors were measured
    against, its uncertainty and whether it was verified. A solve that fails has NaN in its row,
    and its scheme, n and reason in attrs["failures"]. progress(done, total) follows the work.
    """
    systems = plan(problem, schemes, sizes, solver)
    reference, results = truth(problem), {}
    if reference.null_space:
        refuse_if_unsolvable(problem)
    shared = len({system.mesh for system in systems}) < len(systems)
    workspace = Workspace(share_bytes=1e9 if shared else 0)
    in_turn = sorted(set(systems), key=lambda system: (system.mesh.n, repr(system.mesh)))
    for system in in_turn:
        results[system] = sweep_point(reference, system.scheme, system.mesh, solver, workspace)
        if progress:
            progress(len(results), len(in_turn))
    if not any(point.accuracy.error <= LARGEST_TRUSTED_ERROR for point in results.values()):
        refuse_if_unsolvable(problem)
    return tabulate([results[system] for system in systems])


def plan(
    problem: Problem,
    schemes: Iterable[str | Scheme] | str | Scheme,
    sizes: Iterable[int | Mesh] | int | Mesh | None,
    solver: str,
) -> list[Discretisation]:
    """Every solve that a sweep will make, checked, so that a bad request is refused at once."""
    kernel, systems = check_problem(problem).operator, []
    chosen = None if sizes is None else listed("sizes", sizes)
    for scheme in map(find_scheme, listed("schemes", schemes)):
        usual = chosen or default_sizes(problem, scheme) or [scheme.min_n_for(kernel)]
        systems += [discretise(problem, scheme, n) for n in usual]
    for system in systems:
        choose_solver(solver, system)
    return systems


def sweep_point(
    against: Truth, scheme: Scheme, n: int | Mesh, solver: str, workspace: Workspace
) -> SweepPoint:
    """A solve that fails is a result too: a sweep records it, and goes on."""
    system = discretise(against.problem, scheme, n)
    if solver == "auto" and system.problem.operator.unknowns * system.mesh.n <= ALWAYS_FAST_ABOVE:
        solver = "direct"  # so that no compression hides the scheme's last digits
    try:
        solution = solve_system(system, solver, workspace)
    except InputError as error:
        unknown = Accuracy(math.nan, against.uncertainty, against.converged, against.description)
        unknown = replace(unknown, null_space=against.null_space)
        return SweepPoint(scheme.name, system.mesh.n, unknown, math.nan, str(error))
    accuracy = against.measure(solution.interpolant).at_least(solution.compression)
    return SweepPoint(scheme.name, solution.n, accuracy, solution.seconds)


def tabulate(points: list[SweepPoint]) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and workers never need it

    rows = [(point.scheme, point.n, point.accuracy.error, point.seconds) for point in points]
    table = pd.DataFrame(rows, columns=["scheme", "n", "error", "seconds"])
    first = points[0].accuracy
    if first.null_space:
        warnings.warn(str(first.null_space), AccuracyWarning, stacklevel=2)
    else:
        warn_if_unverified(first)
    failed = (point for point in points if point.failure)
    table.attrs.update(
        against=first.against,
        uncertainty=first.uncertainty,
        verified=first.verified,
        failures=[{"scheme": p.scheme, "n": p.n, "reason": p.failure} for p in failed],
    )
    return table


def observed_order(sizes: Iterable[int], errors: Iterable[float]) -> float:
    """p in the least-squares fit of error = C N^(−p)."""
    return float(-np.polyfit(np.log(list(sizes)), np.log(list(errors)), 1)[0])


def final_order(sizes: Array, errors: Array, floor: Array | float, last: int = 3) -> float:
    """The order over the last few sizes whose errors lie above the floor; NaN without two."""
    above = np.flatnonzero(errors > floor)[-last:]
    return observed_order(sizes[above], errors[above]) if len(above) > 1 else math.nan


def listed(name: str, items: object) -> list:
    listed = list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]
    if not listed:
        raise InputError(f"The {name} cannot be {quoted(items)}: give at least one.")
    return listed
