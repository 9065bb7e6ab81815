"""What errors are measured against: the exact solution, or a reference refined until it rests."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice

import numpy as np

from nysapp.arrays import Array, relative_error
from nysapp.geometry import probing
from nysapp.geometry.mesh import Density
from nysapp.geometry.probing import Miss
from nysapp.operators.kernel import Kernel
from nysapp.problems.base import Problem
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.matching import scheme_for
from nysapp.quadrature.rcip import Rcip
from nysapp.singularities import Hypersingular
from nysapp.solvers import run_solver
from nysapp.solvers.direct import Direct
from nysapp.solvers.lu import SingularMatrix
from nysapp.solvers.singular import least_squares
from nysapp.solvers.system import Discretisation, dense_limit, discretise
from nysapp.solvers.workspace import Workspace
from nysapp.studies.detail import Detail
from nysapp.studies.null_space import NullSpace, can_resonate, search

REFERENCE_LIMIT = 6000
COMPRESSED_LIMIT = 100_000  # unknowns, for corners that take the fast direct solver
_DENSE_ROWS = 3000  # up to which a reference with compressed corners is solved densely
_GROWTH = 1.3
_ROUNDING = 1e-15
_SETTLED = 1e-10
_NOISY = 1e-6  # a reference that rounding stops above this is not called converged
LARGEST_TRUSTED_ERROR = 1e-2
_SUSPECT_CONDITION = 1e4
_SEARCH_ROWS, _SEARCH_STEPS = 3000, 5  # the most that the search for a null space may take

Observer = Callable[[Density], Array]


@dataclass(frozen=True)
class Accuracy:
    """A relative max error, never below the uncertainty of what it was measured against."""

    error: float
    uncertainty: float  # zero against an exact solution
    verified: bool  # false if the reference did not converge
    against: str
    between_nodes: Miss | None = None  # of a density that is measured only at some points
    scale: float = 1.0  # the size of the truth, to which the error is relative
    vanishes: bool = False  # whether the truth is zero, so that `scale` is a natural size instead
    null_space: NullSpace | None = None  # if the equation was found to be singular

    @property
    def margin(self) -> float:
        """A bound on the absolute error."""
        return (self.error + self.uncertainty) * self.scale

    @property
    def at_floor(self) -> bool:
        """Whether the true error may be smaller still."""
        return self.error <= self.uncertainty

    def at_least(self, floor: float) -> "Accuracy":
        """For a solver that promises no better."""
        return replace(self, error=max(self.error, floor), uncertainty=max(self.uncertainty, floor))

    @property
    def digits(self) -> float:
        return max(0.0, -math.log10(max(self.error, 1e-16)))


@dataclass(frozen=True, eq=False)
class Truth:
    """The exact solution of a problem or, with a `density`, a numerical reference for it.

    That density solves `problem.for_reference`, and only that problem can turn it into a field.
    """

    problem: Problem
    description: str
    density: Density | None = None
    uncertainty: float = 0.0
    converged: bool = True
    earlier: Density | None = None  # the reference one step before, for other observables' sake
    null_space: NullSpace | None = None  # of `problem.for_reference`, if one was met
    _last: list[Array] = field(default_factory=list, repr=False)

    def at(self, probes: Array) -> Array:
        if not (self._last and np.array_equal(self._last[0], probes)):
            exact = self.density is None
            values = self.problem.exact(probes) if exact else self._observed(probes)
            self._last[:] = probes, values
        return self._last[1]

    def _observed(self, probes: Array) -> Array:
        assert self.density is not None
        return self.problem.for_reference.observe(self.density, probes)

    def measure(self, density: Density) -> Accuracy:
        probes = self.problem.probes(density.weighted.mesh.n)
        expected = self.at(probes)
        error = relative_error(self.problem.observe(density, probes), expected)
        error = max(error, self.uncertainty) if math.isfinite(error) else math.inf
        between = self.between_nodes(density) if self.problem.pointwise and self.density else None
        scale = float(np.abs(expected).max()) or 1.0
        found = Accuracy(error, self.uncertainty, self.converged, self.description, between, scale)
        return replace(found, null_space=self.null_space)

    def diagnose(self, density: Density) -> Accuracy:
        """`measure`, and a search for a null space if the error is large. A sweep, in which many
        errors are large, does without."""
        accuracy = self.measure(density)
        problem = self.problem
        if accuracy.null_space or accuracy.error <= LARGEST_TRUSTED_ERROR:
            return accuracy
        if self.density and _finely_graded(problem).operator == problem.for_reference.operator:
            return accuracy  # the reference would have met it
        return replace(accuracy, null_space=null_space_of(problem))

    def between_nodes(self, density: Density) -> Miss:
        """The interpolant's largest error. An exact solution serves if it is of the density."""
        finest = self.density.mesh.n if self.density else self.problem.resolving_n
        t = probing.probes(min(3 * max(finest, density.mesh.n), probing.COUNT))
        expected = self.density(t) if self.density else self.problem.exact(t)
        return Miss.between(expected, density(t), t)


def truth(problem: Problem, workspace: Workspace | None = None) -> Truth:
    if problem.has_exact_observation:
        null_space = null_space_of(problem) if can_resonate(problem) else None
        return Truth(problem, str(problem.truth), null_space=null_space)
    probes, safest = problem.probes(257), problem.for_reference
    reference = refine(problem, lambda density: safest.observe(density, probes), workspace)
    reference.at(probes)  # travels with the reference, which saves every later user the work
    return reference


def refine(problem: Problem, observe: Observer, workspace: Workspace | None = None) -> Truth:
    """Raise N with the best scheme until what is observed of the density of
    `problem.for_reference` changes only by rounding.

    The last change is the uncertainty. It overstates the finer solution's error while the scheme
    still converges, and matches it once rounding has taken over. Two solves that step over the
    same detail would agree too, so the first is fine enough to meet all that there is.
    """
    safest = problem.for_reference
    detail = Detail.of(safest)
    scheme, sizes = _reference_sizes(safest, detail)
    previous, change = None, math.inf
    density: Density | None = None
    at_rounding = False
    for step, n in enumerate(sizes):
        earlier = density
        density, null_space = _solve(safest, scheme, n, workspace)
        values, earlier_change = observe(density), change
        if previous is not None:
            change = max(relative_error(previous, values), _ROUNDING)
        if null_space and step and (change > LARGEST_TRUSTED_ERROR or not null_space.solvable):
            change = 1.0  # no N would fix what the equation leaves open
            break
        if change < _ROUNDING * max(10, n / 20) or earlier_change / 2 < change < _SETTLED / 100:
            break
        if change < _SETTLED and safest.operator.corners and detail.bandwidth:
            break  # a fitted side has only so many derivatives, and each further digit is dear
        if change < _SETTLED / 10 and n > REFERENCE_LIMIT:
            break  # so many corners are dear too
        if isinstance(scheme, Rcip) and earlier_change / 2 < change < _SETTLED:
            change = max(change, earlier_change)
            break  # rounding, which in a screen's equation grows with N
        if earlier_change / 2 < change and change < 10 * rounding_floor(observe, density):
            change = max(change, earlier_change)
            at_rounding = change < _NOISY
            break
        previous = values
    assert density is not None
    converged = change < _SETTLED or at_rounding
    if (
        detail.meeting_n > n / _GROWTH
        and (missed := detail.missed_by(density.weighted.mesh)) > change
    ):
        change = missed
        converged = missed < _SETTLED
    description = _description(safest, scheme, n)
    return Truth(problem, description, density, change, converged, earlier, null_space)


def null_space_of(problem: Problem) -> NullSpace | None:
    """None if the equation is regular, or too large to tell. It takes a few solves by the
    reference's scheme, so it is for where there is cause for doubt."""
    return _null_space_of(_finely_graded(problem))


@lru_cache(maxsize=32)
def _null_space_of(problem: Problem) -> NullSpace | None:
    kernel = problem.operator
    if kernel.batch or search_rows(problem) > _SEARCH_ROWS:
        return None
    scheme, sizes = _reference_sizes(problem, Detail.of(problem))
    affordable = (n for n in sizes if kernel.unknowns * n <= _GROWTH * _SEARCH_ROWS)
    return search(discretise(problem, scheme, n) for n in islice(affordable, _SEARCH_STEPS))


def search_rows(problem: Problem) -> float:
    """Roughly the size of the first matrix that `null_space_of` factorises."""
    return problem.operator.unknowns * reference_method(problem)[1]


def _finely_graded(problem: Problem) -> Problem:
    """The problem's own equation, on the reference's curve."""
    curve = problem.for_reference.boundary
    return problem.with_grading(curve.grading) if curve else problem


def _reference_sizes(problem: Problem, detail: Detail) -> tuple[Scheme, Iterator[int]]:
    scheme, first = reference_method(problem)
    first = max(first, detail.meeting_n, 1.1 * scheme.min_n_for(problem.operator))
    return scheme, _sizes(first, reference_limit(problem), max(2, scheme.multiple))


def first_reference(problem: Problem, workspace: Workspace | None = None) -> Density:
    """A rough density of `problem.for_reference`, to learn what its solutions report."""
    safest = problem.for_reference
    scheme, sizes = _reference_sizes(safest, Detail.of(safest))
    return _solve(safest, scheme, next(sizes), workspace)[0]


def reference_for(truth: Truth, observe: Observer, workspace: Workspace | None = None) -> Truth:
    """A reference that has come to rest in another observable than the truth's own."""
    if truth.earlier is None:
        return refine(truth.problem, observe, workspace)
    return sharpen(truth, observe, workspace)


def sharpen(truth: Truth, observe: Observer, workspace: Workspace | None = None) -> Truth:
    """A reference as one for another observable. If that lags, N is raised while it helps."""
    assert truth.density is not None
    assert truth.earlier is not None
    safest = truth.problem.for_reference
    scheme, _ = reference_method(safest)
    earlier, density = truth.earlier, truth.density
    values = observe(density)
    change = relative_error(observe(earlier), values)
    improving = truth.converged  # if not, the limit on N was reached
    if truth.null_space and change > LARGEST_TRUSTED_ERROR:
        return replace(truth, uncertainty=1.0, converged=False, _last=[])
    limit = reference_limit(safest)
    while improving and change > _SETTLED:
        n = scheme.nearest_n(round(_GROWTH * density.weighted.mesh.n))
        if n > limit or change < 10 * rounding_floor(observe, density):
            break
        earlier = density
        density, _ = _solve(safest, scheme, n, workspace)
        previous, values = values, observe(density)
        earlier_change, change = change, relative_error(previous, values)
        improving = change < earlier_change / 3
        if not improving:
            change = max(change, earlier_change)
    description = _description(safest, scheme, density.weighted.mesh.n)
    uncertainty = max(change, truth.uncertainty)
    return Truth(
        truth.problem, description, density, uncertainty, truth.converged, earlier, truth.null_space
    )


def rounding_floor(observe: Observer, density: Density) -> float:
    """How far rounding in the density moves an observable, relative to its size. That is far above
    1e-16 for a small difference of large numbers, such as what a tiny obstacle scatters."""
    values, own = density.values, density.weighted
    random = np.random.default_rng(0)
    # A sum averages noise out by √N, which a solver's rounding is too regular to count on.
    noise = _ROUNDING * math.sqrt(own.mesh.n) * np.abs(own.values).max(axis=-1, keepdims=True)
    plain = observe(density)
    changes = []
    for _ in range(2):
        shaken = values + noise * random.uniform(-1, 1, values.shape)
        if np.iscomplexobj(values):
            shaken += 1j * noise * random.uniform(-1, 1, values.shape)
        changes.append(relative_error(observe(Density(density.mesh, shaken)), plain))
    return max(changes)


def _solve(
    problem: Problem, scheme: Scheme, n: int, workspace: Workspace | None
) -> tuple[Density, NullSpace | None]:
    system = discretise(problem, scheme, n)
    workspace = workspace or Workspace()
    if problem.operator.batch:
        return system.density(Direct().solve(system, workspace).values), None
    if _is_fast(system):
        return system.density(run_solver("fast-direct", system, workspace)[1].values), None
    try:
        factors = workspace.factorisation(system)
        if factors.rough_condition() < _SUSPECT_CONDITION or not null_space_of(problem):
            return system.density(factors.solve(system.rhs())), None
    except SingularMatrix:
        if not null_space_of(problem):
            raise
    null_space = null_space_of(problem)
    assert null_space is not None
    values, null = least_squares(system.matrix(), system.rhs(), null_space.dimension)
    # Another amount of the null space at each N: only what does not depend on it comes to rest.
    free = null.sum(axis=1)
    amount = (n / 100) * (np.abs(values).max() or 1.0) / np.abs(free).max()
    return system.density(values + amount * free), null_space


def _is_fast(system: Discretisation) -> bool:
    """An equation of the first kind loses more digits to the fast solver, so it waits longer."""
    kernel = system.problem.operator
    most = _DENSE_ROWS if system.problem.identity else REFERENCE_LIMIT
    large = kernel.unknowns * system.mesh.n > most
    return large and isinstance(system.scheme, Rcip) and kernel.has_blocks


def _description(problem: Problem, scheme: Scheme, n: int) -> str:
    description = f"{scheme.label} at N = {n}"
    return f"{description}, graded" if problem.operator.graded else description


def reference_limit(problem: Problem) -> int:
    kernel = problem.operator
    first = _compressed_n(problem) if kernel.has_blocks else None
    fast = min(3 * (first or 0), COMPRESSED_LIMIT // kernel.unknowns)
    return max(fast, dense_reference_limit(problem))


def dense_reference_limit(problem: Problem) -> int:
    return min(round(REFERENCE_LIMIT / problem.operator.unknowns**0.5), dense_limit(problem))


def _compressed_n(problem: Problem) -> int | None:
    """The N from which to start a reference with compressed corners, if it can have one."""
    kernel = problem.operator
    if not kernel.corners or kernel.graded or Rcip().refusal(kernel):
        return None
    most = (
        COMPRESSED_LIMIT // kernel.unknowns if kernel.has_blocks else dense_reference_limit(problem)
    )
    if Rcip().min_n_for(kernel) * _GROWTH * 1.1 > most:
        return None
    return Rcip().resolving_n(kernel, _SETTLED)


def reference_method(problem: Problem) -> tuple[Scheme, float]:
    """The best scheme for a reference, and the N to start it from."""
    kernel = problem.operator
    if compressed := _compressed_n(problem):
        return Rcip(), compressed
    if kernel.corners and not kernel.singularity.is_pole:
        # Panels lose nothing to a sharp angle, but need twice Kress's nodes for the wave.
        n = 12 * kernel.frequency + 80 * sum(len(each.corners) or 1 for each in kernel.per_curve)
        if n * _GROWTH**2 < reference_limit(problem):
            by_split = kernel.has_split and kernel.has_logarithm
            return scheme_for("helsing" if by_split else "modified-gauss", kernel.singularity), n
    return best_periodic(kernel), problem.resolving_n


def best_periodic(kernel: Kernel) -> Scheme:
    if kernel.has_split and kernel.split_loss < 2:
        name = "kress"
    elif isinstance(kernel.singularity, Hypersingular):
        name = "zeta-42" if kernel.has_split else "kapur-rokhlin-10"
    else:
        name = "alpert-16"
    return scheme_for(name, kernel.singularity)


def _sizes(n: float, limit: int, multiple: int) -> Iterator[int]:
    # A last step that is too short would agree with the one before and prove nothing.
    while n * _GROWTH * 1.15 < limit:
        yield multiple * round(n / multiple)
        n *= _GROWTH
    yield multiple * round(min(n, limit / _GROWTH) / multiple)
    yield limit - limit % multiple
