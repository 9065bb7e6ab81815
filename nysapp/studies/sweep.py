"""One row of a sweep over a parameter, and the table of all of them."""

import math
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from nysapp.errors import AccuracyWarning, InputError, check_integer, check_number
from nysapp.geometry.mesh import Mesh
from nysapp.problems.base import Problem, check_problem
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.matching import scheme_for
from nysapp.quadrature.panels import TOLERANCES
from nysapp.solvers.iterative import dense_gmres
from nysapp.solvers.system import MAX_N
from nysapp.studies import spectrum
from nysapp.studies.adaptive import adapt
from nysapp.studies.cautions import cautions, quantity_cautions
from nysapp.studies.quantities import Known, known_quantities, quantity_accuracies
from nysapp.studies.solution import Solution, solve
from nysapp.studies.truth import Accuracy, Truth, truth
from nysapp.text import counted

if TYPE_CHECKING:
    import pandas as pd

CONDITION, STEPS = "condition_number", "gmres_iterations"


@dataclass(frozen=True)
class Sizing:
    """How N is chosen at each value: exactly one of the first three is given."""

    n: int | Mesh | None = None
    points_per_wavelength: float | None = None
    tolerance: float | None = None
    most: int | None = None  # N, beyond which a row fails

    def __post_init__(self) -> None:
        ways = self.n, self.points_per_wavelength, self.tolerance
        if sum(each is not None for each in ways) != 1:
            raise InputError("Give exactly one of N, the points per wavelength and a tolerance.")
        if self.points_per_wavelength is not None:
            check_number("The points per wavelength", self.points_per_wavelength, 1, 10_000)
        elif self.tolerance is not None:
            check_number("The tolerance", self.tolerance, *TOLERANCES)
        elif not isinstance(self.n, Mesh):
            object.__setattr__(self, "n", check_integer("N", self.n, 1, MAX_N))

    def nodes(self, problem: Problem, scheme: Scheme) -> int | Mesh:
        """By wavelengths, it is the nearest N that the scheme can take."""
        if self.tolerance is not None:
            return adapt(problem, scheme, self.tolerance, self.most)
        if self.n is not None:
            return self.n
        density = problem.points_per_wavelength(1)
        if not density:
            raise InputError("This problem has no wavelength: give N, or a tolerance.")
        wanted = round(self.points_per_wavelength / density)  # type: ignore[operator]
        n = max(scheme.nearest_n(wanted), scheme.min_n_for(problem.operator))
        if self.most and n > self.most:
            raise InputError(
                f"N = {n:,} is past the limit of {self.most:,}: take fewer points per wavelength."
            )
        return n


@dataclass(frozen=True, eq=False)
class Standard:
    """What every scheme's row at one value is measured against."""

    truth: Truth
    known: Mapping[str, Known]


@dataclass(frozen=True, eq=False)
class Row:
    n: int | None = None
    accuracy: Accuracy | None = None
    quantities: Mapping[str, Any] = field(default_factory=dict)
    accuracies: Mapping[str, Accuracy] = field(default_factory=dict)  # of the quantities
    extras: Mapping[str, float] = field(default_factory=dict)  # by CONDITION and STEPS
    warning: str = ""  # why not to trust it
    reason: str = ""  # why there is no solution

    @classmethod
    def failed(cls, error: Exception) -> "Row":
        """A plug-in may fail in any way, on a value that it has not ruled out."""
        is_ours = isinstance(error, InputError)
        return cls(reason=str(error) if is_ours else f"{type(error).__name__}: {error}")


def quantity_names(problem: Problem, scheme: Scheme, n: int | Mesh) -> tuple[str, ...]:
    """An array's entries are known only from a solution. With none, there is none to offer."""
    try:
        return tuple(solve(problem, scheme, n).quantities)
    except InputError:
        return ()


def standard(problem: Problem) -> Standard:
    against = truth(check_problem(problem))
    return Standard(against, known_quantities(against))


def row(
    problem: Problem, scheme: Scheme, sizing: Sizing, solver: str = "auto",
    extras: tuple[str, ...] = (), against: Standard | None = None,
) -> Row:  # fmt: skip
    """A built-in scheme takes its rule for the problem's singularity, which a sweep may vary."""
    try:
        scheme = scheme_for(scheme, check_problem(problem).operator.singularity)
        solution = solve(problem, scheme, sizing.nodes(problem, scheme), solver)
        return _measured(solution, against or standard(problem), extras, sizing.tolerance)
    except Exception as error:
        return Row.failed(error)


def _measured(
    solution: Solution, against: Standard, extras: tuple[str, ...], tolerance: float | None
) -> Row:
    accuracy = solution.measured_against(against.truth)
    found = quantity_accuracies(against.truth, solution.quantities, against.known)
    accuracies = {name: found[name].at_least(solution.compression) for name in solution.quantities}
    notes = cautions(solution.problem, solution.n, accuracy, tolerance, solution.quadrature)
    notes = notes or quantity_cautions(accuracies)
    more: dict[str, float] = {}
    if extras:
        more, stopped = _of_matrix(solution, extras)
        notes += stopped
    return Row(solution.n, accuracy, solution.quantities, accuracies, more, " ".join(notes))


def _of_matrix(solution: Solution, extras: tuple[str, ...]) -> tuple[dict[str, float], list[str]]:
    """On a body of revolution, that of mode 0."""
    system = solution.system
    if system.dense_refusal:
        return {}, [system.dense_refusal]
    matrix, data = system.one_mode(0)
    found, notes = dict[str, float](), []
    if STEPS in extras:
        run = dense_gmres(matrix, data)
        found[STEPS] = run.steps
        if not run.converged:
            notes.append(f"GMRES was stopped after {run.steps} steps, short of its tolerance.")
    if CONDITION in extras:
        found[CONDITION] = spectrum.condition_by_size(matrix)
    return found, notes


def column_of(name: str) -> str:
    """For a quantity as it is shown: "force 1 x" is force_1_x."""
    return re.sub("[ -]", "_", name)


def tabulate(
    parameter: str, scheme: str, values: Sequence[Any], rows: Sequence[Row],
    extras: tuple[str, ...] = (),
) -> "pd.DataFrame":  # fmt: skip
    import pandas as pd  # slow to import, and workers never need it

    own: dict[str, list[Any]] = {
        "error": [each.accuracy.error if each.accuracy else math.nan for each in rows],
        "n": pd.array([each.n for each in rows], dtype="Int64"),
        **{name: [each.extras.get(name, math.nan) for each in rows] for name in extras},
        "verified": [_is_verified(each) for each in rows],
        "warning": [each.warning for each in rows],
        "reason": [each.reason for each in rows],
    }
    columns = {_unlike(parameter, own): list(values)}
    labels = {}
    for name in dict.fromkeys(name for each in rows for name in each.quantities):
        column = _unlike(column_of(name), columns | own)
        labels[column] = name
        columns[column] = [each.quantities.get(name, math.nan) for each in rows]
        errors = (each.accuracies.get(name) for each in rows)
        columns[f"{column}_error"] = [each.error if each else math.nan for each in errors]
    table = pd.DataFrame(columns | own)
    table.attrs.update(parameter=next(iter(columns)), scheme=scheme, quantities=labels)
    return table


def _unlike(name: str, taken: Mapping[str, Any]) -> str:
    while name in taken:
        name += "_"
    return name


def _is_verified(row: Row) -> bool:
    accuracies = [row.accuracy, *row.accuracies.values()]
    return all(each is not None and each.verified for each in accuracies)


def warn_of(rows: Sequence[Row], stacklevel: int) -> None:
    if doubtful := sum(not (each.reason or _is_verified(each)) for each in rows):
        warnings.warn(
            f"Unverified: for {counted(doubtful, 'row')} the reference did not converge. See the "
            "columns verified and warning.",
            AccuracyWarning,
            stacklevel=stacklevel + 1,
        )
