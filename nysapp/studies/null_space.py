"""Whether an equation is singular, and whether its data then admit a solution.

One matrix cannot tell: a poor scheme's is regular where the equation is singular, and the other
way round. But with a good scheme and a rising N, the smallest singular value either comes to rest,
or falls to rounding. By Fredholm's alternative there is then a solution just if the data are
orthogonal to the adjoint's null space.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.observables import Wave
from nysapp.solvers.singular import Smallest, smallest
from nysapp.solvers.system import Discretisation

# Singular values, as shares of the matrix's norm.
_CLEAR = 1e-3  # above what the first, resolved, matrix can be off by
_ROUNDING = 2e-15  # for each row
_VANISHING = 1e-9  # for one that still falls at the last N, as beside a corner
_GAP = 30  # up to the next; a first-kind equation has many small ones, and no gap

_BLOCK, _LARGEST_BLOCK = 8, 512
_NEGLIGIBLE = 1e-10  # a share of the data


@dataclass(frozen=True)
class NullSpace:
    """Of a singular equation. Its text is what a user is told."""

    dimension: int
    mismatch: float  # the share of the data that no density can give; zero if there is a solution
    remedy: str

    @property
    def solvable(self) -> bool:
        return self.mismatch == 0

    def __str__(self) -> str:
        cause = f"the equation is singular, with a null space of dimension {self.dimension}"
        if self.solvable:
            return (
                f"The solution is not unique: {cause}, of which any amount can be added. "
                f"{self.remedy}"
            )
        share = f"{self.mismatch:.0%}" if self.mismatch >= 0.01 else f"a share {self.mismatch:.0e}"
        return (
            f"There is no solution at any N: {cause}, and {share} of the data lies outside its "
            f"range. {self.remedy}"
        )


def can_resonate(problem: Problem) -> bool:
    """Whether it is a wave shut in by its boundary, which no formulation makes well posed."""
    wave = observables_of(problem).find(Wave)
    return wave is not None and not wave.outside


def search(systems: Iterable[Discretisation]) -> NullSpace | None:
    """From ever finer systems of one problem. None if it is regular, or if they cannot tell."""
    least, mismatch = np.inf, np.inf
    found = None
    for system in systems:
        earlier_least, earlier_mismatch = least, mismatch
        null, dimension = _smallest_cluster(system.matrix())
        least = null.values[0]
        at_rounding = least < _ROUNDING * len(null.left)
        at_rest = abs(least - earlier_least) < 0.05 * least
        if not at_rounding and (at_rest or least > _CLEAR):
            return None
        found = None
        mismatch = _share_along(null.left[:, :dimension], system)
        if dimension == 0 and at_rounding:
            return None
        if dimension == 0 or least > _VANISHING:
            continue
        negligible = mismatch < max(_NEGLIGIBLE, 100 * least)
        # What only the quadrature's error puts outside the range falls with N.
        lasting = not negligible and abs(mismatch - earlier_mismatch) < 0.03 * mismatch
        found = NullSpace(dimension, mismatch if lasting else 0.0, _remedy(system.problem))
        if at_rounding and (negligible or lasting):
            break
    return found


def _smallest_cluster(matrix: Array) -> tuple[Smallest, int]:
    """And how many singular values stand apart at the bottom; zero if none do."""
    count = _BLOCK
    while True:
        found = smallest(matrix, count)
        values = found.values
        size = int(np.sum(values <= max(_ROUNDING * len(matrix), 100 * values[0])))
        if size < len(values):
            return found, size if values[size] > _GAP * values[size - 1] else 0
        if values[0] > _VANISHING or count >= min(_LARGEST_BLOCK, len(matrix) // 4):
            return found, 0
        count *= 4


def _share_along(left: Array, system: Discretisation) -> float:
    """Of the data, along left null vectors (N, dimension). Those hold the mesh's weights, and in
    the mean square over t the share is the same on every mesh."""
    roots = system.in_use(np.sqrt(np.tile(system.mesh.weights, system.problem.operator.unknowns)))
    directions, _ = np.linalg.qr(left / roots[:, None])
    data = roots * system.rhs()
    return float(np.linalg.norm(data.conj() @ directions) / (np.linalg.norm(data) or 1.0))


def _remedy(problem: Problem) -> str:
    if can_resonate(problem):
        return "The region resonates at this wavenumber: choose another."
    if observables_of(problem).find(Wave):
        return (
            "The inside of a curve resonates, and the wave outside does not: couple a single and a "
            "double layer, or change the wavenumber."
        )
    return "Add a term to the operator that removes the null space, such as ∫σ ds for a constant."
