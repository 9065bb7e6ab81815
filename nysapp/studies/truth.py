"""What errors are measured against: the exact solution, or a reference refined until it rests."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from nysapp.arrays import Array, relative_error
from nysapp.geometry import probing
from nysapp.geometry.mesh import Density
from nysapp.geometry.probing import Miss
from nysapp.kernels.base import Kernel
from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES
from nysapp.quadrature.base import Scheme
from nysapp.solvers.direct import Direct
from nysapp.solvers.system import dense_limit, discretise
from nysapp.solvers.workspace import Workspace
from nysapp.studies.detail import Detail

REFERENCE_LIMIT = 6000
_GROWTH = 1.3
_ROUNDING = 1e-15
_SETTLED = 1e-10


@dataclass(frozen=True)
class Accuracy:
    """A relative max error, never below the uncertainty of what it was measured against."""

    error: float
    uncertainty: float  # zero against an exact solution
    verified: bool  # false if the reference did not converge
    against: str
    between_nodes: Miss | None = None  # of a density that is measured only at some points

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
        probes = self.problem.probes(density.mesh.n)
        error = relative_error(self.problem.observe(density, probes), self.at(probes))
        error = max(error, self.uncertainty) if math.isfinite(error) else math.inf
        between = self.between_nodes(density) if self.problem.pointwise and self.density else None
        return Accuracy(error, self.uncertainty, self.converged, self.description, between)

    def between_nodes(self, density: Density) -> Miss:
        """The interpolant's largest error, where it is the density itself that is observed."""
        finest = self.density.mesh.n if self.density else self.problem.resolving_n
        t = probing.probes(min(3 * max(finest, density.mesh.n), probing.COUNT))
        return Miss.between(
            self._observed(t) if self.density else self.problem.exact(t), density(t), t
        )


def truth(problem: Problem, workspace: Workspace | None = None) -> Truth:
    if problem.truth is not None:
        return Truth(problem, problem.truth)
    probes, safest = problem.probes(257), problem.for_reference
    reference = refine(problem, lambda density: safest.observe(density, probes), workspace)
    reference.at(probes)  # travels with the reference, which saves every later user the work
    return reference


def refine(
    problem: Problem,
    observe: Callable[[Density], Array],
    workspace: Workspace | None = None,
) -> Truth:
    """Raise N with the best scheme until what is observed of the density of
    `problem.for_reference` changes only by rounding.

    The last change is the uncertainty. It overstates the finer solution's error while the scheme
    still converges, and matches it once rounding has taken over. Two solves that step over the
    same detail would agree too, so the first is fine enough to meet all that there is.
    """
    safest, limit = problem.for_reference, reference_limit(problem)
    detail, (scheme, first) = Detail.of(safest), _method(safest)
    previous, change = None, math.inf
    first = max(first, detail.meeting_n, 1.1 * scheme.min_n_for(safest.operator))
    for n in _sizes(first, limit, max(2, scheme.multiple)):
        system = discretise(safest, scheme, n)
        density = system.density(Direct().solve(system, workspace or Workspace()).values)
        values, earlier_change = observe(density), change
        if previous is not None:
            change = max(relative_error(previous, values), _ROUNDING)
        if change < _ROUNDING * max(10, n / 20) or earlier_change / 2 < change < _SETTLED / 100:
            break
        if change < _SETTLED and safest.operator.corners and detail.bandwidth:
            break  # a fitted side has only so many derivatives, and each further digit is dear
        previous = values
    if detail.meeting_n > n / _GROWTH:
        change = max(change, detail.missed_by(system.mesh))
    description = f"{scheme.label} at N = {n}" + ", graded" * safest.operator.graded
    return Truth(problem, description, density, change, converged=change < _SETTLED)


def reference_limit(problem: Problem) -> int:
    return min(round(REFERENCE_LIMIT / problem.operator.unknowns**0.5), dense_limit(problem))


def _method(problem: Problem) -> tuple[Scheme, float]:
    """The best scheme for a reference, and the N to start it from."""
    kernel = problem.operator
    if kernel.corners:
        # Panels lose nothing to a sharp angle, but need twice Kress's nodes for the wave.
        n = 12 * kernel.frequency + 80 * sum(len(each.corners) or 1 for each in kernel.per_curve)
        if n * _GROWTH**2 < reference_limit(problem):
            return SCHEMES["helsing"], n
    return best_periodic(kernel), problem.resolving_n


def best_periodic(kernel: Kernel) -> Scheme:
    return SCHEMES["kress" if kernel.has_split and kernel.split_loss < 2 else "alpert-16"]


def _sizes(n: float, limit: int, multiple: int) -> Iterator[int]:
    # A last step that is too short would agree with the one before and prove nothing.
    while n * _GROWTH * 1.15 < limit:
        yield multiple * round(n / multiple)
        n *= _GROWTH
    yield multiple * round(min(n, limit / _GROWTH) / multiple)
    yield limit - limit % multiple
