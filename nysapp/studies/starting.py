"""Which schemes can take a problem within a limit on N, and one to start from at corners."""

from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES
from nysapp.quadrature.base import Scheme

_GRADING, _PER_RADIAN, _PER_SIDE, _LEAST_PER_SIDE = 6, 12, 96, 48  # the last three count nodes
_QUICK_N = 1600  # beyond this a view is slow to come


def refusal(problem: Problem, scheme: Scheme, max_n: int) -> str | None:
    if scheme.min_n_for(problem.operator) > max(max_n, scheme.min_n):
        return f"{scheme.label} needs more than {max_n} nodes for so many sides or curves"
    return scheme.refusal(problem.operator)


def for_corners(problem: Problem, max_n: int) -> tuple[Scheme, int, int]:
    """A scheme, N and a grading. Graded panels are best, while each side can have a few. With more
    sides the panels are small, and plain. Where even those are too many, no scheme sees the single
    corners, and the cheapest does as well as any."""
    kernel, quick = (
        problem.with_grading(0).operator,
        min(_QUICK_N // problem.operator.unknowns, max_n),
    )
    sides, helsing, gauss = len(kernel.corners), SCHEMES["helsing"], SCHEMES["modified-gauss"]
    if _LEAST_PER_SIDE * sides <= quick and not helsing.refusal(kernel):
        n = min(int(_PER_RADIAN * kernel.frequency) + _PER_SIDE * max(sides, 4), quick)
        return helsing, max(n - n % helsing.multiple, helsing.min_n_for(kernel)), _GRADING
    if (least := gauss.min_n_for(kernel)) <= max_n:
        return gauss, max(least, quick - quick % gauss.multiple), 0
    return SCHEMES["alpert-2"], min(3 * sides, max_n), 0
