"""The figures above the panes: how good the answer is, and what it cost."""

import math
from collections.abc import Mapping
from typing import Any

from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.studies.cautions import cautions
from nysapp.studies.readings import NO_DIGIT
from nysapp.studies.truth import Accuracy
from nysapp.text import brief, scientific
from nysapp.ui.markup import piece
from nysapp.ui.scene import Scene
from nysapp.ui.views import integral

PENDING = "…"


def needs(scene: Scene) -> dict[str, Job]:
    if scene.integral:
        return integral.sampled(scene)
    if not scene.shows_one_solve:
        return {}
    return {
        "solution": jobs.solution(*scene.case),
        "accuracy": jobs.accuracy(*scene.case),
        "condition": jobs.condition(*scene.case, scene.mode),
        "gmres": jobs.gmres(*scene.case, scene.mode),
    }


def condition_text(condition: float | None) -> str:
    return PENDING if condition is None else brief(condition)


def steps_text(run: Any) -> str:
    return PENDING if run is None else f"{'' if run.converged else 'over '}{run.steps}"


def _digits(accuracy: Accuracy | None) -> tuple[str, str]:
    if accuracy is None:
        return PENDING, "correct digits"
    if not accuracy.verified:
        return "?", "digits: unverified"
    bound = ("≥ ", "≤ ") if accuracy.at_floor else ("", "")
    digits = math.floor(10 * accuracy.digits) / 10  # never round up
    return f"{bound[0]}{digits:.1f}", f"digits, error {bound[1]}{scientific(accuracy.error)}"


def _of_integral(results: Mapping[Any, Any]) -> str:
    value = error = PENDING
    against = results.get("value")
    if against:
        value = against.reading.text(typeset=True)
        value = "? (unverified)" if NO_DIGIT in value else value
    if against and "sampling" in results:
        found = against.error(results["sampling"].value)
        bound = "≤ " if found <= against.doubt / against.scale else ""
        error = bound + scientific(found) if found else "0"
        if NO_DIGIT in against.reading.text():
            error = "?"
    items = [
        (value, "is the integral", "With only the digits that are sure."),
        (error, "is the error of the rule drawn", "Relative to the integral."),
    ]
    return piece("readouts", items, doubtful=bool(against and not against.verified))


def draw(scene: Scene, results: Mapping[Any, Any]) -> tuple[str, list[str]]:
    """The read-outs, and any warnings about the solution."""
    if scene.integral:
        against = results.get("value")
        reasons = list(against.cautions) if against and not against.verified else []
        return _of_integral(results), reasons
    if not needs(scene):
        return "", []
    problem = scene.problem
    accuracy = results.get("accuracy")
    warnings = cautions(problem, scene.n, accuracy, scene.settings.tolerance, scene.case[1])
    if misdeclared := getattr(scene.case[1], "misdeclaration", None):
        warnings = [f"{misdeclared}: choose that singularity in the Workshop."]
    mode = f", mode {scene.mode}" if problem.operator.batch else ""
    items = [
        (*_digits(accuracy), f"The relative max error of the {problem.quantity}."),
        (
            condition_text(results.get("condition")),
            f"condition{mode}",
            f"The condition number of {problem.matrix_name}.",
        ),
        (
            steps_text(results.get("gmres")),
            "GMRES steps",
            "Of that iterative solver, to a residual of 10⁻¹².",
        ),
    ]
    if (density := problem.points_per_wavelength(scene.n)) is not None:
        items.append((brief(density), "points/λ", "Nodes per wavelength along the curve."))
    milliseconds = (
        brief(1000 * results["solution"].seconds, 2) if "solution" in results else PENDING
    )
    items.append((milliseconds, "ms", "To build and solve the system, on one core."))
    return piece("readouts", items, doubtful=bool(warnings)), warnings
