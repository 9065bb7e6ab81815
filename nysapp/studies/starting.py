"""Which schemes can take a problem within a limit on N, and where to start with a new shape."""

import math

from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.matching import objection
from nysapp.quadrature.rcip import Rcip

_GRADING, _PER_RADIAN, _PER_SIDE, _LEAST_PER_SIDE = 6, 12, 96, 48  # the last three count nodes
_TOLERANCE = 1e-10
_QUICK_N = 1600  # beyond this a view is slow to come
_FEW_WAVELENGTHS, _MANY_WAVELENGTHS = 15, 32  # round a curve; the first page has 17
_ROUND_NUMBERS = (1, 1.5, 2, 3, 5, 7, 10)
_TOO_FEW, _ENOUGH = 8, 16  # points per wavelength, for a local rule of high order


def refusal(problem: Problem, scheme: Scheme, max_n: int) -> str | None:
    if scheme.min_n_for(problem.operator) > max(max_n, scheme.min_n):
        return f"{scheme.label} needs more than {max_n} nodes for so many sides or curves"
    return objection(scheme, problem.operator)


def for_corners(problem: Problem, max_n: int, compress: bool = True) -> tuple[Scheme, int, int]:
    """A scheme, N and a grading. Compression is best, while each side can have its five panels.
    Next come graded panels, and then plain ones. Where even those are too many, no scheme sees the
    single corners, and the cheapest does as well as any."""
    kernel, quick = (
        problem.with_grading(0).operator,
        min(_QUICK_N // problem.operator.unknowns, max_n),
    )
    rcip = SCHEMES["rcip"]
    compress = compress and not rcip.refusal(kernel) and rcip.min_n_for(kernel) <= max_n
    if compress and isinstance(rcip, Rcip):
        return rcip, min(rcip.resolving_n(kernel, _TOLERANCE), max_n - max_n % rcip.multiple), 0
    sides, helsing, gauss = len(kernel.corners), SCHEMES["helsing"], SCHEMES["modified-gauss"]
    if _LEAST_PER_SIDE * sides <= quick and not helsing.refusal(kernel):
        n = min(int(_PER_RADIAN * kernel.frequency) + _PER_SIDE * max(sides, 4), quick)
        return helsing, max(n - n % helsing.multiple, helsing.min_n_for(kernel)), _GRADING
    if (least := gauss.min_n_for(kernel)) <= max_n:
        return gauss, max(least, quick - quick % gauss.multiple), 0
    return SCHEMES["alpert-2"], min(3 * sides, max_n), 0


def opening_wavenumber(problem: Problem, wavenumber: complex, before: Problem) -> float | None:
    """A lower wavenumber, if the curve is many more wavelengths round than the one that it
    replaces. It is a round number that gives about as many as that had."""
    around, earlier = _wavelengths_around(problem), _wavelengths_around(before)
    if around <= max(_MANY_WAVELENGTHS, 1.25 * earlier):
        return None
    exact = wavenumber.real * max(earlier, _FEW_WAVELENGTHS) / around
    power = math.floor(math.log10(exact))
    candidates = [float(f"{each}e{power}") for each in _ROUND_NUMBERS]
    return min(candidates, key=lambda each: abs(math.log(each / exact)))


def for_smooth_curve(problem: Problem, n: int, max_n: int) -> int:
    """N, or a greater one if it would miss the curve's turns or the waves along it."""
    if problem.boundary is None:
        return n
    around, shape = _wavelengths_around(problem), problem.boundary.resolution
    if n >= _TOO_FEW * around and not shape.unmet_by(n):
        return n
    needed = 80 * math.ceil(max(_ENOUGH * around, shape.n) / 80)  # which suits every panel
    return max(n, min(needed, _QUICK_N // problem.operator.unknowns, max_n))


def _wavelengths_around(problem: Problem) -> float:
    density = problem.points_per_wavelength(1)
    return 1 / density if density else 0.0
