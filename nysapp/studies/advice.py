"""Which scheme reaches a tolerance most cheaply? Found by solving, not by a model."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from nysapp.errors import check_integer, check_number
from nysapp.operators.kernel import Kernel
from nysapp.problems.base import Problem, check_problem
from nysapp.quadrature import find_scheme
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.matching import objection, schemes_for
from nysapp.quadrature.rcip import Rcip
from nysapp.solvers.iterative import dense_gmres
from nysapp.solvers.system import dense_limit, discretise
from nysapp.solvers.workspace import Workspace
from nysapp.studies.convergence import (
    SweepPoint,
    default_sizes,
    listed,
    observed_order,
    sweep_point,
)
from nysapp.studies.fewest_nodes import Search
from nysapp.studies.truth import Truth, null_space_of, truth
from nysapp.text import scientific

if TYPE_CHECKING:
    import pandas as pd

MAX_N = 5000
GRADINGS = (8, 4, 0)  # tried in turn at corners: the steepest is best for many digits
_CORNER_ORDER = 2  # the most that evenly spaced nodes keep at a corner
_STEEPEST_AT_AN_EDGE = 12  # an order; there errors are too erratic for a slope to be measured


@dataclass(frozen=True)
class Verdict:
    """`best` is the smallest sufficient solve that was found; without one, `reason` says why."""

    scheme: str
    tried: tuple[SweepPoint, ...] = ()
    best: SweepPoint | None = None
    gmres_steps: int | None = None  # None if it did not converge
    reason: str = ""
    grading: int | None = None  # of the curve's parameter; None without corners
    relapse: SweepPoint | None = None  # a solve with more nodes than `best` that falls short

    @property
    def caution(self) -> str:
        if not self.relapse:
            return ""
        return f"use this very N: {self.relapse.n} gives {scientific(self.relapse.accuracy.error)}"

    @property
    def closest(self) -> float:
        return min((point.accuracy.error for point in self.tried), default=math.inf)

    @property
    def rank(self) -> tuple[float, float]:
        return (self.best.seconds if self.best else math.inf), self.closest


def verdict(against: Truth, scheme: Scheme, tolerance: float, max_n: int) -> Verdict:
    """The scheme's fewest nodes. At corners that have no grading yet, over all the GRADINGS."""
    problem, curve = against.problem, against.problem.boundary
    if reason := objection(scheme, problem.operator):
        return Verdict(scheme.name, reason=reason)
    if null_space := against.null_space or null_space_of(problem):
        reason = f"the equation is singular, with a null space of dimension {null_space.dimension}"
        return Verdict(scheme.name, reason=reason)
    if not against.converged or tolerance < 2 * against.uncertainty:
        floor = scientific(against.uncertainty, 0)
        reason = f"cannot be verified: the reference is good only to {floor}"
        return Verdict(scheme.name, reason=reason)
    if not (curve and curve.joints):
        return _timed(_search(against, scheme, tolerance, max_n), against, scheme)

    found: list[tuple[Verdict, Truth]] = []
    for grading in (curve.grading,) if curve.grading else gradings(scheme, problem.operator):
        graded = replace(against, problem=problem.with_grading(grading))
        # A later grading is of interest only while it needs fewer nodes.
        limit = min([max_n, *(each.best.n - 1 for each, _ in found if each.best)])
        found.append((replace(_search(graded, scheme, tolerance, limit), grading=grading), graded))
    chosen, graded = min(
        found, key=lambda f: (f[0].best.n if f[0].best else math.inf, f[0].closest)
    )
    return _timed(chosen, graded, scheme)


def gradings(scheme: Scheme, kernel: Kernel) -> tuple[int, ...]:
    """Those worth trying. Compression and the cosine substitution need none, and a pole bears
    none."""
    by_cosine = scheme.periodic and kernel.has_split and not kernel.has_corners
    if by_cosine or isinstance(scheme, Rcip) or kernel.singularity.is_pole:
        return (0,)
    return GRADINGS


def _search(against: Truth, scheme: Scheme, tolerance: float, max_n: int) -> Verdict:
    """Raise N by half until the error is within the tolerance, and then look for fewer nodes."""
    problem = against.problem
    least, limit = scheme.min_n_for(problem.operator), max_n - max_n % scheme.multiple
    if least > limit:
        return Verdict(scheme.name, reason=f"needs at least {least} nodes on this curve")
    search, ladder = Search(against, scheme, tolerance), list[SweepPoint]()
    n = (default_sizes(problem, scheme, limit) or [least])[0]
    while not search.passes(n):
        point = search.points[n]
        if not point.failure:
            ladder.append(point)
            reason = _hopeless(ladder, problem, scheme, tolerance, limit)
        else:
            reason = f"fails at N = {n}. {point.failure}" if n >= limit else ""
        if not reason:
            n = min(limit, max(scheme.nearest_n(n * 3 // 2), n + scheme.multiple))
        elif n >= limit and (luckier := search.near_miss(n)):
            n = luckier
        else:
            return Verdict(scheme.name, tuple(ladder), reason=reason)
    best = search.points[search.fewest(n)]
    relapse = search.relapse(best.n, limit)
    return Verdict(scheme.name, (*search.below(best.n), best), best, relapse=relapse)


def _timed(found: Verdict, against: Truth, scheme: Scheme) -> Verdict:
    """With a steadier time for its best solve, and the GMRES count."""
    if (best := found.best) is None:
        return found
    for _ in range(3 if best.seconds < 0.2 else 0):  # short times jitter
        again = sweep_point(against, scheme, best.n, "direct", Workspace())
        best = min(best, again, key=lambda point: point.seconds)
    run = dense_gmres(*discretise(against.problem, scheme, best.n).one_mode(0))
    steps = run.steps if run.converged else None
    return replace(found, tried=(*found.tried[:-1], best), best=best, gmres_steps=steps)


def _hopeless(
    tried: list[SweepPoint], problem: Problem, scheme: Scheme, tolerance: float, limit: int
) -> str:
    """Why going on cannot help, if it cannot."""
    n, errors = tried[-1].n, [point.accuracy.error for point in tried]
    state, kernel = f"{scientific(errors[-1])} at N = {n}", problem.operator
    bare = kernel.has_corners and scheme.periodic and not kernel.graded
    order = scheme.intended_order
    if bare:
        order = min(order or _CORNER_ORDER, _CORNER_ORDER)
    if n < limit and len(errors) > 2 and errors[-3] < 1e-12 and min(errors[-2:]) > errors[-3] / 2:
        return f"rounding stops it at {scientific(min(errors), 0)}"
    forecast = min(errors) * (n / limit) ** _STEEPEST_AT_AN_EDGE
    if kernel.sharp_edges and scheme.periodic and n < limit and forecast > tolerance:
        return f"{state}; the edge slows it"
    if n < limit and not (order and _best_case(tried, order, limit) > tolerance):
        return ""
    slowed = kernel.has_corners or (kernel.has_ends and not scheme.periodic)
    if slowed and len(tried) > 1 and errors[-1] < 1e-2:
        slope = observed_order([tried[-2].n, n], errors[-2:])
        if bare or slope < 0.7 * (scheme.order or math.inf):
            cause = "corners" if kernel.has_corners else "ends"
            return f"{state}; the {cause} slow it too much to get there by N = {limit}"
    if n >= limit:
        return f"only {state}, the limit"
    return f"{state}; order {order} cannot get there by N = {limit}" + (
        ", with or without corners" if kernel.has_corners else ""
    )


def _best_case(tried: list[SweepPoint], order: int, n: int) -> float:
    """A generous forecast of the error at this N; zero until the scheme converges.

    It allows two powers more than the order, and a factor of 10. Once the slope has held steady
    for three steps, it allows a quarter more than the slope or the order, and a factor of 2.
    """
    sizes, errors = np.array([(point.n, point.accuracy.error) for point in tried[-4:]]).T
    if len(errors) < 3 or not errors[-1] < errors[-2] < errors[-3] < 0.3:
        return 0.0
    slopes, shrink = -np.diff(np.log(errors)) / np.diff(np.log(sizes)), sizes[-1] / n
    forecast = shrink ** (order + 2) / 10
    if len(slopes) == 3 and np.ptp(slopes) < 0.1 * slopes.max():
        forecast = max(forecast, shrink ** (1.25 * max(order, slopes.max())) / 2)
    return float(errors[-1] * forecast)


def advise(
    problem: Problem,
    tolerance: float = 1e-10,
    schemes: Iterable[str | Scheme] | str | Scheme | None = None,
    max_n: int = MAX_N,
    *,
    progress: Callable[[int, int], None] | None = None,
) -> "pd.DataFrame":
    """Each scheme's smallest sufficient N, with the quickest first and those that fail last.

    By default the schemes are all that have a name, each designed for the kernel's singularity.
    N is sufficient, and the sizes just under it are not. `fewest_nodes` says which are tried.

    The columns are scheme, reached, n, error, seconds, gmres_iterations, needs_split,
    fmm_compatible, note, which says why a scheme did not get there, caution, which says that a
    larger N falls short, grading, which is the order to give `curves.graded` on a curve with
    corners, and points_per_wavelength.
    """
    import pandas as pd

    tolerance = check_number("The tolerance", tolerance, 1e-15, 0.1)
    limit = min(
        check_integer("The limit on N", max_n, 50, 12_000), dense_limit(check_problem(problem))
    )
    every = schemes_for(problem.operator.singularity).values()
    chosen = [find_scheme(each) for each in listed("schemes", schemes or every)]
    against, verdicts = truth(problem), []
    for scheme in chosen:
        verdicts.append((verdict(against, scheme, tolerance, limit), scheme))
        if progress:
            progress(len(verdicts), len(chosen))
    rows = [
        {
            "scheme": each.scheme,
            "reached": each.best is not None,
            "n": each.best and each.best.n,
            "error": each.best and each.best.accuracy.error,
            "seconds": each.best and each.best.seconds,
            "gmres_iterations": each.gmres_steps,
            "needs_split": scheme.needs_split,
            "fmm_compatible": scheme.fmm_compatible,
            "note": each.reason,
            "grading": each.grading,
            "points_per_wavelength": each.best and problem.points_per_wavelength(each.best.n),
            "caution": each.caution,
        }
        for each, scheme in sorted(verdicts, key=lambda pair: pair[0].rank)
    ]
    whole = dict.fromkeys(("n", "gmres_iterations", "grading"), "Int64")
    real = "error", "seconds", "points_per_wavelength"
    return pd.DataFrame(rows).astype(whole | dict.fromkeys(real, float))
