"""`ny.sweep`: the rows of a sweep, on all of this machine's cores or on a Dask cluster."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from nysapp.compute.all_cores import on_all_cores
from nysapp.compute.costs import row_cost
from nysapp.compute.job import Job, JobError
from nysapp.errors import InputError, check_name, quoted
from nysapp.geometry.mesh import Mesh
from nysapp.problems.base import Problem, check_problem
from nysapp.problems.varying import Ambiguous, varying
from nysapp.quadrature import find_scheme
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.matching import scheme_for
from nysapp.solvers import SOLVERS
from nysapp.solvers.system import discretise
from nysapp.studies.sweep import CONDITION, STEPS, Row, Sizing, row, tabulate, warn_of

if TYPE_CHECKING:
    import pandas as pd

MOST_VALUES = 100_000
Progress = Callable[[int, int], None]


def sweep(
    problem: Problem | Callable[[Any], Problem],
    scheme: str | Scheme,
    n: int | Mesh | None = None,
    solver: str = "auto",
    *,
    points_per_wavelength: float | None = None,
    tolerance: float | None = None,
    condition: bool = False,
    gmres: bool = False,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **parameter: Iterable[Any],
) -> "pd.DataFrame":
    """A row for each value of one parameter: `sweep(problem, "kress", 320, wavenumber=[1, 2])`.

    The parameter is any that the problem, its material, its equation or its curve declares. In
    place of the problem, a function may make one from each value.

    N is fixed, or follows `points_per_wavelength`, or a `tolerance`. The columns are the parameter,
    each scalar observable and its error, `error` as in a solution, `n`, and on request the
    `condition` number and the `gmres` count. A value that fails has NaN there, and a `reason`.
    `scheduler` is the address of a Dask cluster, and progress(done, total) follows the work.
    """
    name, values = _one_parameter(parameter)
    make = problem if callable(problem) else varying(check_problem(problem), name)
    sizing = Sizing(n, points_per_wavelength, tolerance)
    asked = {CONDITION: condition, STEPS: gmres}
    extras = tuple(column for column, is_wanted in asked.items() if is_wanted)
    check_name("solver", solver, ("auto", *SOLVERS))
    points = [_problem_at(make, value) for value in values]
    work = _planned(points, find_scheme(scheme), sizing, solver, extras)
    solved = iter(
        _on_cluster(work, scheduler, progress) if scheduler else on_all_cores(work, progress)
    )
    rows = [each if isinstance(each, Row) else next(solved) for each in points]
    warn_of(rows, stacklevel=2)
    return tabulate(name, find_scheme(scheme).name, values, rows, extras)


def _one_parameter(given: dict[str, Any]) -> tuple[str, list[Any]]:
    if len(given) != 1:
        found = f"{len(given)} were given, {', '.join(given)}" if given else "none was given"
        raise InputError(f"A sweep varies one parameter, and {found}: pass wavenumber=[1, 2], say.")
    ((name, values),) = given.items()
    if isinstance(values, str) or not np.iterable(values):
        raise InputError(f"The values of {name} cannot be {quoted(values)}: give a list of them.")
    listed = list(islice(values, MOST_VALUES + 1))
    if not 0 < len(listed) <= MOST_VALUES:
        count = f"over {MOST_VALUES:,}" if listed else "no"
        raise InputError(f"There are {count} values of {name}: give from 1 to {MOST_VALUES:,}.")
    return name, [each.item() if isinstance(each, np.generic) else each for each in listed]


def _problem_at(make: Callable[[Any], Problem], value: Any) -> Problem | Row:
    try:
        return check_problem(make(value))
    except Ambiguous:
        raise
    except Exception as error:
        return Row.failed(error)


def _planned(
    points: Sequence[Problem | Row], scheme: Scheme, sizing: Sizing, solver: str,
    extras: tuple[str, ...],
) -> list[Job[Row]]:  # fmt: skip
    """A scheme or an N that suits none of the problems is refused at once."""
    problems = [each for each in points if not isinstance(each, Row)]
    refusals = []
    for problem in problems:
        try:
            _check(problem, scheme_for(scheme, problem.operator.singularity), sizing)
            break
        except InputError as error:
            refusals.append(error)
    if problems and len(refusals) == len(problems):
        raise refusals[0]
    return [
        Job(row, (each, scheme, sizing, solver, extras), row_cost(each, sizing))
        for each in problems
    ]


def _check(problem: Problem, scheme: Scheme, sizing: Sizing) -> None:
    n = None if sizing.tolerance else sizing.nodes(problem, scheme)
    discretise(problem, scheme, n, sizing.tolerance)


def _on_cluster(work: list[Job[Row]], address: str, progress: Progress | None) -> list[Row]:
    from nysapp.compute.scheduler import Scheduler  # slow to import

    with Scheduler.start(address=address) as cluster:
        outcomes = cluster.gather(work, progress, keep_going=True)
    return [Row(reason=str(each)) if isinstance(each, JobError) else each for each in outcomes]
