"""The error of each number that a solution reports, against a truth of its own.

A quantity can be far less accurate than the far field of the same solve, or far more. So each is
compared with its exact value, or with that of a reference which has come to rest in that quantity.
The entries of one array share a reference.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Density
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.observables import Number
from nysapp.problems.released import overrides
from nysapp.solvers.workspace import Workspace
from nysapp.studies.truth import Accuracy, Truth, first_reference, reference_for, rounding_floor

_EXACT = "its exact value"
_ZERO = 1e-13  # of its natural size: a true value below this is taken for zero
_DOUBT = 10  # uncertainties: a reference's value within so many of zero may be zero


@dataclass(frozen=True, eq=False)
class Known:
    """The true value of one observable, and how sure that is."""

    value: Array
    against: str
    doubt: float = 0.0  # absolute
    verified: bool = True
    natural_size: float = 0.0  # what an error is relative to if the value is zero

    def measure(self, found: Array | float) -> Accuracy:
        size = float(np.abs(self.value).max())
        zero = max(_DOUBT * self.doubt, _ZERO * self.natural_size)
        vanishes = size < self.natural_size and size <= zero
        scale = self.natural_size if vanishes else size or 1.0
        uncertainty = self.doubt / scale
        error = float(np.abs(found - self.value).max()) / scale
        error = max(error, uncertainty) if np.isfinite(error) else np.inf
        accuracy = Accuracy(error, uncertainty, self.verified, self.against)
        return replace(accuracy, scale=scale, vanishes=vanishes)


@dataclass(frozen=True)
class _Group:
    """The entries of one declared array, or a single quantity."""

    name: str
    entries: list[str]
    number: Number | None  # None if only an overridden `quantities` gives it

    def values(self, problem: Problem, density: Density) -> Array:
        if self.number is None or overrides(problem, "quantities", Problem):
            found = problem.quantities(density)
        else:
            found = self.number.entries(self.number.value(problem, density))
        return np.array([found[entry] for entry in self.entries])

    def natural_size(self, problem: Problem) -> float:
        return self.number.natural_size(problem) if self.number else 0.0


def _groups(problem: Problem, names: Iterable[str]) -> list[_Group]:
    numbers = observables_of(problem).numbers
    groups: dict[str, _Group] = {}
    for name in names:
        number = next((each for each in numbers if each.has_entry(name)), None)
        key = number.name if number else name
        groups.setdefault(key, _Group(key, [], number)).entries.append(name)
    return list(groups.values())


def known_quantities(truth: Truth, workspace: Workspace | None = None) -> dict[str, Known]:
    """The truth about each quantity that can be named without a solution, which all can share."""
    problem = truth.problem
    names = dict.fromkeys(problem.exact_quantities())
    density = truth.density
    numbers = observables_of(problem).numbers
    if density is None and not all(any(map(each.has_entry, names)) for each in numbers):
        density = first_reference(problem, workspace)
    if density is not None:
        names = dict.fromkeys(problem.for_reference.quantities(density)) | names
    known: dict[str, Known] = {}
    for group in _groups(problem, names):
        known |= _known(truth, group, workspace)
    return known


def quantity_accuracies(
    truth: Truth, quantities: Mapping[str, float], known: Mapping[str, Known]
) -> dict[str, Accuracy]:
    """For each of a solution's quantities, and before the entries of an array for all of it.
    `known` is the `known_quantities` of its problem's truth."""
    accuracies = {}
    for group in _groups(truth.problem, quantities):
        against = known
        if not all(entry in known for entry in group.entries):
            against = _known(truth, group, None)
        entries = {entry: against[entry].measure(quantities[entry]) for entry in group.entries}
        if group.name not in entries:
            accuracies[group.name] = _together(list(entries.values()))
        accuracies |= entries
    return accuracies


def _together(entries: list[Accuracy]) -> Accuracy:
    """The largest error of an array, relative to its largest entry."""
    largest = max(entries, key=lambda each: (not each.vanishes, each.scale))
    return replace(
        largest,
        error=max(each.error * each.scale for each in entries) / largest.scale,
        uncertainty=max(each.uncertainty * each.scale for each in entries) / largest.scale,
        verified=all(each.verified for each in entries),
    )


def _known(truth: Truth, group: _Group, workspace: Workspace | None) -> dict[str, Known]:
    problem = truth.problem
    exact = problem.exact_quantities()
    known = {}
    for entry in group.entries:
        value = exact.get(entry, exact.get(group.name))  # one number may stand for a whole array
        if value is not None:
            known[entry] = Known(np.asarray(value), problem.truth or _EXACT)
    if len(known) < len(group.entries):
        known = _by_reference(truth, group, workspace) | known
    # An entry that symmetry makes zero is measured against the other entries.
    size = max(group.natural_size(problem), *(float(abs(each.value)) for each in known.values()))
    return {entry: replace(each, natural_size=size) for entry, each in known.items()}


def _by_reference(truth: Truth, group: _Group, workspace: Workspace | None) -> dict[str, Known]:
    safest = truth.problem.for_reference
    natural_size = group.natural_size(truth.problem)

    def observe(density: Density) -> Array:
        """With the natural size beside them, values that are only rounding count as at rest."""
        return np.append(group.values(safest, density), natural_size)

    reference = reference_for(truth, observe, workspace)
    assert reference.density is not None
    values = observe(reference.density)
    # Two values of one number can agree by luck, so the last change is not trusted alone.
    rounding = rounding_floor(observe, reference.density)
    size = float(np.abs(values).max()) or 1.0
    doubt = size * max(reference.uncertainty, truth.uncertainty, rounding)
    biases = safest.quantity_biases(reference.density)
    known = {}
    for entry, value in zip(group.entries, values[:-1], strict=True):
        own_doubt = max(doubt, biases.get(entry, 0.0))
        known[entry] = Known(value, reference.description, own_doubt, reference.converged)
    return known
