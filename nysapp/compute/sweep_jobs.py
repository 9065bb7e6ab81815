"""The jobs of the Sweep tab: rows of a sweep, and the search for modes and resonances."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.compute.costs import Size, rows, solve_cost
from nysapp.compute.job import Job
from nysapp.errors import InputError
from nysapp.problems.base import Problem
from nysapp.problems.catalog import Recipe
from nysapp.problems.homogeneous import Homogeneous
from nysapp.problems.varying import varying
from nysapp.quadrature.base import Scheme
from nysapp.studies import sweep
from nysapp.studies.modes import Modes, showing
from nysapp.studies.modes.by_scheme import error_by
from nysapp.studies.modes.listing import listed
from nysapp.studies.modes.search import Found, search
from nysapp.studies.modes.window import Window
from nysapp.studies.readings import Reading
from nysapp.studies.sweep import Row, Sizing, Standard

PEAK_JOBS = 8
_MOST_PEAKS = 32


@dataclass(frozen=True)
class Runner:
    """One scheme, as it runs in a sweep."""

    scheme: Scheme
    sizing: Sizing
    extras: tuple[str, ...]

    def row(self, against: Standard | Row) -> Row:
        if isinstance(against, Row):  # the value itself has failed
            return against
        problem = against.truth.problem
        solver = "auto" if problem.operator.corners else "direct"
        return sweep.row(problem, self.scheme, self.sizing, solver, self.extras, against)


def _standard(recipe: Recipe) -> Standard | Row:
    try:
        return sweep.standard(recipe.make())
    except Exception as error:
        return Row.failed(error)


def row(recipe: Recipe, runner: Runner, cost: float) -> Job[Row]:
    """The value's reference is shared by all schemes. It has the same cost, to keep its turn."""
    return Job(Runner.row, (runner, Job(_standard, (recipe,), cost)), cost)


def cells(window: Window) -> list[Job[Found]]:
    size = showing.rows_for(window)
    cost = 0.3 + 60 * (2e-7 * size**2 + 4e-11 * size**3)
    return [Job(search, (window, cell), cost) for cell in window.cells]


def _listed(window: Window, *findings: Found) -> Modes:
    return listed(window, findings)


def modes(window: Window) -> Job[Modes]:
    return Job(_listed, (window, *cells(window)), 0.01)


def tile(window: Window, index: int) -> Job[Array | None]:
    return Job(showing.tile, (modes(window), index), 0.2)


def _eigenvalue(found: Modes, index: int) -> dict[str, Reading]:
    if index >= len(found):
        raise InputError(f"There is no mode {index + 1}: the search found {len(found)}.")
    return {"ω²": found.found[index].square}


def eigenvalue(window: Window, index: int) -> Job[dict[str, Reading]]:
    return Job(_eigenvalue, (modes(window), index), 0.01)


def mode_error(
    window: Window, index: int, equation: Homogeneous, scheme: Scheme, n: Size
) -> Job[float]:
    cost = 6 * solve_cost(equation, n) + 1e-6 * rows(equation, n) ** 2
    return Job(error_by, (modes(window), index, equation, scheme, n), cost)


def near_peaks(found: Modes, step: float) -> tuple[list[float], bool]:
    """Wavenumbers that show the peaks too narrow for this step, and whether that is all of them."""
    window = found.window
    narrow = {round(z.real / step, 6): z for z in found.wavenumbers + 0j if -z.imag < step}
    sharpest = sorted(narrow.values(), key=lambda z: -z.imag)[:_MOST_PEAKS]
    values = []
    for root in sharpest:
        width = max(-2 * root.imag, step / 10)
        top = root.real + (width / 50 if found.is_drum else 0)  # on a real root there is no solve
        values += [root.real - width, top, root.real + width]
    inside = (each for each in values if window.low < each < window.high)
    return [float(f"{each:.12g}") for each in inside], len(narrow) <= _MOST_PEAKS


def _peak_rows(
    found: Modes, problem: Problem, runners: Sequence[Runner], step: float, share: int
) -> dict[float, list[Row]]:
    make = varying(problem, "wavenumber")
    values = near_peaks(found, step)[0][share::PEAK_JOBS]
    standards = {value: _standard(Recipe(lambda value=value: make(value), ())) for value in values}
    return {value: [each.row(known) for each in runners] for value, known in standards.items()}


def peak_rows(
    window: Window, problem: Problem, runners: tuple[Runner, ...], step: float, cost: float
) -> list[Job[dict[float, list[Row]]]]:
    """Each job has its share of the values, with a row for each runner."""
    arguments = modes(window), problem, runners, step
    return [Job(_peak_rows, (*arguments, share), cost) for share in range(PEAK_JOBS)]


def coarse_to_fine(count: int) -> list[int]:
    """The indices, ends first, and then ever halving the gaps."""
    spacing = np.arange(count) & -np.arange(count)  # the largest power of 2 in each
    spacing[[0, -1]] = count
    return np.argsort(-spacing, kind="stable").tolist()
