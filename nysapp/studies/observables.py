"""The errors of the far field and the pressure, and the readings that sum up a solution."""

from collections.abc import Mapping

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.geometry.mesh import Density
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.observables import FAR_FIELD
from nysapp.studies.field_error import clear_of_corners
from nysapp.studies.quantities import Known
from nysapp.studies.readings import Reading, far_field_readings
from nysapp.studies.truth import Accuracy, Truth, reference_for

_SHOWN_DEGREES = (0, 180)
_ON_BOUNDARY = 100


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

    reference = reference_for(truth, observe)
    assert reference.density is not None
    value = observe(reference.density)
    doubt = reference.uncertainty * (float(np.abs(value).max()) or 1.0)
    known = Known(value, reference.description, doubt, reference.converged)
    return known.measure(problem.far_field(density, angles))


def pressure_accuracy(truth: Truth, density: Density) -> Accuracy:
    """At the test points and on the boundary, as a share of the pressure's largest size there or,
    in a flow that has none, of the size that its forces suggest."""
    problem, safest = truth.problem, truth.problem.for_reference
    curve = problem.with_grading(0).boundary
    assert curve is not None
    on_boundary = curve.point(np.linspace(0, 2 * np.pi, _ON_BOUNDARY, endpoint=False) + 0.01)
    on_boundary = on_boundary[clear_of_corners(curve, on_boundary)]
    points = as_xy(np.r_[problem.landmarks["test point"], on_boundary])
    forces = observables_of(problem).number("forces")
    natural_size = forces.natural_size(problem) / curve.diameter

    def observe(density: Density) -> Array:
        return np.append(safest.pressure(density, points), natural_size)

    reference = reference_for(truth, observe)
    assert reference.density is not None
    values = observe(reference.density)
    doubt = reference.uncertainty * float(np.abs(values).max())
    known = Known(values[:-1], reference.description, doubt, reference.converged, natural_size)
    return known.measure(problem.pressure(density, points))


def readings(
    problem: Problem, density: Density, accuracies: Mapping[str, Accuracy]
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


def _directions(problem: Problem) -> Array:
    """Over twice as many as the far field has lobes."""
    count = 64 + 16 * int(problem.wavelengths_across or 0)
    return np.linspace(0, 2 * np.pi, count, endpoint=False)
