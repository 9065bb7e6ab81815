"""Reasons not to trust a solution, in words."""

import warnings
from collections.abc import Mapping

from nysapp.errors import AccuracyWarning
from nysapp.operators.diagnosis import misdeclaration
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.observables import Flow
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.trapezoid import Trapezoid
from nysapp.studies.truth import LARGEST_TRUSTED_ERROR, Accuracy

FEWEST_POINTS_PER_WAVELENGTH = 4
GOOD_ERROR = 1e-4  # a measured error below this overrules a forecast from the curve's shape
HIDDEN_ERROR = 30  # times the stated one
_SUSPECT = 1e-12  # an error above which the kernel's singularity is looked at


def cautions(
    problem: Problem, n: int, accuracy: Accuracy | None, tolerance: float | None = None,
    scheme: Scheme | None = None,
) -> list[str]:  # fmt: skip
    """What a reader must be told about a solution, from as much as is known so far."""
    if accuracy and accuracy.null_space:
        return [str(accuracy.null_space)]  # which more nodes would not mend
    flow = observables_of(problem).find(Flow)
    notes = list(flow.cautions) if flow else []
    if accuracy and accuracy.error > _SUSPECT and (fault := misdeclaration(problem.operator)):
        notes.append(fault)
    density = problem.points_per_wavelength(n)
    if density is not None and density < FEWEST_POINTS_PER_WAVELENGTH:
        notes.append(
            f"Under-resolved: {density:.2g} points per wavelength, and even the best scheme needs "
            "5 or 6. Raise N or lower the wavenumber."
        )
    elif accuracy and accuracy.error > LARGEST_TRUSTED_ERROR and not accuracy.at_floor:
        uncorrected = isinstance(scheme, Trapezoid) and not problem.operator.has_limit
        remedy = "With no correction more nodes barely help:" if uncorrected else "Raise N or"
        notes.append(
            f"Under-resolved: the error is {accuracy.error:.1e}, under two correct digits. "
            f"{remedy} choose a scheme of higher order."
        )
    good = accuracy is not None and accuracy.error < GOOD_ERROR
    shape = problem.boundary.resolution if problem.boundary and not good else None
    # Where the waves need more nodes than the shape and lack them, the first note says it all.
    too_few = (density or 0) < FEWEST_POINTS_PER_WAVELENGTH
    if shape and shape.unmet_by(n) and (shape.n >= problem.resolving_n or not too_few):
        notes.append(shape.advice(n, problem.resolving_n))
    between = accuracy and accuracy.between_nodes
    if accuracy and between and between.size > max(HIDDEN_ERROR * accuracy.error, 1e-12):
        notes.append(
            f"Under-resolved: near t = {between.t:.3g}, between the points where its error is "
            f"measured, the solution is off by {between.size:.1e}. Raise N."
        )
    if tolerance and accuracy and accuracy.error > tolerance and not accuracy.at_floor:
        notes.append(
            f"Tolerance missed: the density is resolved, but the error is {accuracy.error:.1e}, "
            f"not {tolerance:g}. The equation may be ill-conditioned here."
        )
    if accuracy and not accuracy.verified:
        notes.append(_unverified(accuracy))
    return notes


def quantity_cautions(accuracies: Mapping[str, Accuracy]) -> list[str]:
    """For each quantity that is far worse than the rest of a trusted solution."""
    notes = []
    for name, accuracy in accuracies.items():
        if accuracy.error <= LARGEST_TRUSTED_ERROR:
            continue
        if accuracy.at_floor:
            notes.append(
                f"Unverified: the {name} is uncertain by {accuracy.uncertainty:.0e}, even in the "
                f"reference ({accuracy.against})."
            )
        else:
            notes.append(
                f"Under-resolved: the error of the {name} is {accuracy.error:.1e}, under two "
                "correct digits. Raise N or choose a scheme of higher order."
            )
    return notes


def warn_if_unverified(accuracy: Accuracy, stacklevel: int = 3) -> None:
    if not accuracy.verified:
        warnings.warn(_unverified(accuracy), AccuracyWarning, stacklevel=stacklevel)


def _unverified(accuracy: Accuracy) -> str:
    if accuracy.null_space:
        return str(accuracy.null_space)
    return (
        f"Unverified: the reference ({accuracy.against}) has not converged, and is itself "
        f"uncertain by {accuracy.uncertainty:.0e}."
    )
