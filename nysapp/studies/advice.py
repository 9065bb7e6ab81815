"""Which scheme reaches a tolerance most cheaply? Found by solving, not by a model."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from nysapp.errors import check_integer, check_number
from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES, find_scheme
from nysapp.solvers.system import Workspace, check_problem, dense_gmres, dense_limit, discretise
from nysapp.studies.convergence import SweepPoint, default_sizes, sweep_point
from nysapp.studies.solution import one_mode
from nysapp.studies.truth import Truth, truth
from nysapp.text import scientific

if TYPE_CHECKING:
    import pandas as pd

MAX_N = 5000
_RESOLUTION = 0.01  # of N


@dataclass(frozen=True)
class Verdict:
    """`best` is the smallest sufficient solve; without one, `reason` says why."""

    scheme: str
    tried: tuple[SweepPoint, ...] = ()
    best: SweepPoint | None = None
    gmres_steps: int | None = None  # None if it did not converge
    reason: str = ""

    @property
    def rank(self) -> tuple[float, float]:
        closest = min((point.accuracy.error for point in self.tried), default=math.inf)
        return (self.best.seconds if self.best else math.inf), closest


def search(against: Truth, name: str, tolerance: float, max_n: int) -> Verdict:
    """Raise N by half until the error is within the tolerance, then close in to 1% of N."""
    problem, scheme = against.problem, SCHEMES[name]
    if reason := scheme.refusal(problem.operator):
        return Verdict(name, reason=reason)
    if not against.converged or tolerance < 2 * against.uncertainty:
        floor = scientific(against.uncertainty, 0)
        return Verdict(name, reason=f"cannot be verified: the reference is good only to {floor}")
    tried: list[SweepPoint] = []

    def measure(n: int) -> SweepPoint:
        tried.append(sweep_point(against, name, n, "direct", Workspace()))
        return tried[-1]

    least, limit = scheme.least_n(problem.operator), max_n - max_n % scheme.multiple
    if least > limit:
        return Verdict(name, reason=f"needs at least {least} nodes on this curve")
    failing, n = None, (default_sizes(problem, name, limit) or [least])[0]
    while (best := measure(n)).accuracy.error > tolerance:
        if reason := _hopeless(tried, scheme.order, tolerance, limit):
            return Verdict(name, tuple(tried), reason=reason)
        failing, n = best, min(limit, max(scheme.nearest_n(n * 3 // 2), n + scheme.multiple))
    while True:
        low = failing.n if failing else least - scheme.multiple
        gap = max(scheme.multiple, scheme.nearest_n(int(_RESOLUTION * best.n)))
        if best.n - low <= gap:
            break
        n = scheme.nearest_n(
            _crossing(failing, best, tolerance) if failing else (low + best.n) // 2
        )
        point = measure(min(max(n, low + gap), best.n - gap))
        failing, best = (failing, point) if point.accuracy.error <= tolerance else (point, best)

    for _ in range(3 if best.seconds < 0.2 else 0):  # short times jitter
        again = sweep_point(against, name, best.n, "direct", Workspace())
        best = min(best, again, key=lambda point: point.seconds)
    run = dense_gmres(*one_mode(discretise(problem, name, best.n), 0))
    path = (*sorted((point for point in tried if point.n < best.n), key=lambda p: p.n), best)
    return Verdict(name, path, best, run.steps if run.converged else None)


def _crossing(failing: SweepPoint, passing: SweepPoint, tolerance: float) -> int:
    """Where the line between two points of the log-log plot meets the tolerance."""
    high, low = min(failing.accuracy.error, 1e3), max(passing.accuracy.error, 1e-17)
    share = math.log(high / tolerance) / math.log(high / low)
    return math.ceil(failing.n * (passing.n / failing.n) ** share)


def _hopeless(tried: list[SweepPoint], order: int | None, tolerance: float, limit: int) -> str:
    """Why going on cannot help, if it cannot."""
    n, errors = tried[-1].n, [point.accuracy.error for point in tried]
    state = f"{scientific(errors[-1])} at N = {n}"
    if n >= limit:
        return f"only {state}, the limit"
    if len(errors) > 2 and errors[-3] < 1e-12 and min(errors[-2:]) > errors[-3] / 2:
        return f"rounding stops it at {scientific(min(errors), 0)}"
    if order and _best_case(tried, order, limit) > tolerance:
        return f"{state}; order {order} cannot get there by N = {limit}"
    return ""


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
    schemes: Iterable[str] | None = None,
    max_n: int = MAX_N,
    *,
    progress: Callable[[int, int], None] | None = None,
) -> "pd.DataFrame":
    """Each scheme's smallest sufficient N, with the quickest first and those that fail last.

    The columns are scheme, reached, n, error, seconds, gmres_iterations, needs_split,
    fmm_compatible and note, which says why a scheme did not get there.
    """
    import pandas as pd

    tolerance = check_number("The tolerance", tolerance, 1e-15, 0.1)
    limit = min(
        check_integer("The limit on N", max_n, 50, 12_000), dense_limit(check_problem(problem))
    )
    chosen = [schemes] if isinstance(schemes, str) else schemes or SCHEMES
    names = [find_scheme(each).name for each in chosen]
    against, verdicts = truth(problem), []
    for name in names:
        verdicts.append(search(against, name, tolerance, limit))
        if progress:
            progress(len(verdicts), len(names))
    rows = [
        {
            "scheme": each.scheme,
            "reached": each.best is not None,
            "n": each.best and each.best.n,
            "error": each.best and each.best.accuracy.error,
            "seconds": each.best and each.best.seconds,
            "gmres_iterations": each.gmres_steps,
            "needs_split": SCHEMES[each.scheme].needs_split,
            "fmm_compatible": SCHEMES[each.scheme].fmm_compatible,
            "note": each.reason,
        }
        for each in sorted(verdicts, key=lambda each: each.rank)
    ]
    kinds = {"n": "Int64", "gmres_iterations": "Int64", "error": float, "seconds": float}
    return pd.DataFrame(rows).astype(kinds)
