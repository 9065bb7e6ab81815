"""The error of each number that a solution reports, against a truth of its own.

A quantity can be far less accurate than the far field of the same solve, or far more. So each is
compared with its exact value, or with that of a reference which has come to rest in that quantity.
"""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array, relative_error
from nysapp.geometry.mesh import Density
from nysapp.problems.base import Problem
from nysapp.solvers.workspace import Workspace
from nysapp.studies.readings import Reading, far_field_readings
from nysapp.studies.truth import Accuracy, Observer, Truth, refine, rounding_floor, sharpen

FAR_FIELD = "far field"
FIELD = "field"
_SHOWN_DEGREES = (0, 180)
_EXACT = "its exact value"


@dataclass(frozen=True, eq=False)
class Known:
    """The true value of one observable, and how sure that is."""

    value: Array
    against: str
    uncertainty: float = 0.0
    verified: bool = True

    def measure(self, found: Array | float) -> Accuracy:
        error = relative_error(np.asarray(found), self.value)
        error = max(error, self.uncertainty) if np.isfinite(error) else np.inf
        scale = float(np.abs(self.value).max()) or 1.0
        return Accuracy(error, self.uncertainty, self.verified, self.against, scale=scale)


def known_quantities(truth: Truth, workspace: Workspace | None = None) -> dict[str, Known]:
    """Those that the problem's truth gives. Any other is left to `known_quantity`."""
    problem = truth.problem
    names = dict.fromkeys(problem.exact_quantities())
    if truth.density is not None:
        names |= dict.fromkeys(problem.for_reference.quantities(truth.density))
    return {name: known_quantity(truth, name, workspace) for name in names}


def known_quantity(truth: Truth, name: str, workspace: Workspace | None = None) -> Known:
    exact = truth.problem.exact_quantities()
    if name in exact:
        return Known(np.asarray(exact[name]), truth.problem.truth or _EXACT)
    safest = truth.problem.for_reference

    def observe(density: Density) -> Array:
        return np.asarray(safest.quantities(density)[name])

    reference = _reference(truth, observe, workspace)
    assert reference.density is not None
    value = observe(reference.density)
    bias = safest.quantity_biases(reference.density).get(name, 0.0) / (abs(float(value)) or 1.0)
    # Two values of one number can agree by luck, so the last change is not trusted alone.
    rounding = rounding_floor(observe, reference.density)
    uncertainty = max(reference.uncertainty, truth.uncertainty, rounding, bias)
    return Known(value, reference.description, uncertainty, reference.converged)


def far_field_accuracy(truth: Truth, density: Density) -> Accuracy:
    problem = truth.problem
    if problem.quantity == FAR_FIELD and problem.observes_as_named:
        return truth.measure(density)
    angles = _directions(problem)
    exact = problem.exact_far_field(angles)
    if exact is not None:
        return Known(exact, "the exact far field").measure(problem.far_field(density, angles))
    safest = problem.for_reference

    def observe(density: Density) -> Array:
        return safest.far_field(density, angles)

    reference = _reference(truth, observe, None)
    assert reference.density is not None
    value = observe(reference.density)
    known = Known(value, reference.description, reference.uncertainty, reference.converged)
    return known.measure(problem.far_field(density, angles))


def readings(
    problem: Problem, density: Density, accuracies: dict[str, Accuracy]
) -> dict[str, Reading]:
    """The numbers that sum up a solution, from the accuracies of its quantities and far field."""
    found: dict[str, Reading] = {}
    if FAR_FIELD in accuracies:
        sizes = np.abs(problem.far_field(density, np.radians(_SHOWN_DEGREES)))
        names = [f"|u∞| at {degrees}°" for degrees in _SHOWN_DEGREES]
        found |= zip(names, far_field_readings(sizes.tolist(), accuracies[FAR_FIELD]), strict=True)
    for name, value in problem.quantities(density).items():
        found[name] = Reading.of(value, accuracies[name])
    return found


def quantity_accuracies(
    truth: Truth, quantities: dict[str, float], known: dict[str, Known]
) -> dict[str, Accuracy]:
    """For a solution's quantities, from the `known_quantities` of its problem's truth."""
    accuracies = {}
    for name, value in quantities.items():
        against = known.get(name) or known_quantity(truth, name)
        accuracies[name] = against.measure(value)
    return accuracies


def _reference(truth: Truth, observe: Observer, workspace: Workspace | None) -> Truth:
    if truth.earlier is None:
        return refine(truth.problem, observe, workspace)
    return sharpen(truth, observe, workspace)


def _directions(problem: Problem) -> Array:
    """Over twice as many as the far field has lobes."""
    count = 64 + 16 * int(problem.wavelengths_across or 0)
    return np.linspace(0, 2 * np.pi, count, endpoint=False)
