"""Each scheme on each problem, as three tables."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from nysapp.compare.suite import DIGITS, Entry
from nysapp.compute import jobs
from nysapp.compute.job import Job, JobError
from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.matching import scheme_for
from nysapp.studies.advice import Verdict
from nysapp.studies.convergence import default_sizes, final_order
from nysapp.studies.starting import refusal

_ROUNDING = 1e-12  # errors below this may be rounding's, which has no order


@dataclass(frozen=True, eq=False)
class Tables:
    """Each has a row for a problem and a scheme; `cost` for a number of digits too, and `errors`
    for an N. A note says why a figure is missing."""

    summary: pd.DataFrame
    cost: pd.DataFrame
    errors: pd.DataFrame
    problems: pd.DataFrame


def measure(
    entries: Sequence[Entry], schemes: Sequence[Scheme], most_unknowns: int, scheduler: Scheduler,
    progress: Callable[[int, int], None] | None = None,
) -> Tables:  # fmt: skip
    limit = {each: Limits(max_n=most_unknowns).largest_n(each.problem) for each in entries}
    pairs = [(e, scheme_for(s, e.problem.operator.singularity)) for e in entries for s in schemes]
    plans = {(e, s): _plan(e, s, limit[e]) for e, s in pairs}
    work = [job for plan in plans.values() for job in plan.values()]
    outcomes = dict(zip(work, scheduler.gather(work, progress, keep_going=True), strict=True))
    summary, cost, errors = [], [], []
    for (entry, scheme), plan in plans.items():
        found = {key: outcomes[job] for key, job in plan.items()}
        row = {"problem": entry.name, "scheme": scheme.name}
        refused = refusal(entry.problem, scheme, limit[entry]) or ""
        summary.append(row | _summary(entry, scheme, found, refused))
        cost += [row | _cost(entry, d, found.get(("digits", d), refused)) for d in DIGITS]
        errors += [row | {"n": n, "error": error} for n, error in _errors(found).items()]
    truths = scheduler.gather(jobs.truth(each.problem) for each in entries)
    problems = [
        (each.name, each.description, limit[each], truth.description, truth.uncertainty)
        for each, truth in zip(entries, truths, strict=True)
    ]
    return Tables(
        pd.DataFrame(summary).astype({"gmres_steps": "Int64"}),
        pd.DataFrame(cost).astype({"n": "Int64"}),
        pd.DataFrame(errors, columns=["problem", "scheme", "n", "error"]),
        pd.DataFrame(
            problems, columns=["problem", "description", "max_n", "against", "uncertainty"]
        ),
    )


def _fixed_n(entry: Entry, scheme: Scheme) -> int:
    return scheme.nearest_n(max(entry.n, scheme.min_n_for(entry.problem.operator)))


def _plan(entry: Entry, scheme: Scheme, limit: int) -> dict[Any, Job]:
    if refusal(problem := entry.problem, scheme, limit):
        return {}
    case = problem, scheme, _fixed_n(entry, scheme)
    plan: dict[Any, Job] = {"condition": jobs.condition(*case), "gmres": jobs.gmres(*case)}
    for n in default_sizes(problem, scheme, limit):
        plan["n", n] = jobs.sweep_point(problem, scheme, n)
    for digits in DIGITS:
        plan["digits", digits] = jobs.verdict(problem, scheme, 10.0**-digits, limit)
    return plan


def _errors(found: Mapping[Any, Any]) -> dict[int, float]:
    points = (each for key, each in found.items() if key[0] == "n")
    return {p.n: p.accuracy.error for p in points if not isinstance(p, JobError)}


def _order(found: Mapping[Any, Any]) -> float:
    """Up to the first N at which the error meets rounding, or the reference's own."""
    points = [v for k, v in found.items() if k[0] == "n" and not isinstance(v, JobError)]
    floor = max([_ROUNDING, *(10 * each.accuracy.uncertainty for each in points)])
    errors = np.array([each.accuracy.error for each in points])
    falling = np.cumsum(errors <= floor) == 0
    return final_order(np.array([each.n for each in points])[falling], errors[falling], floor)


def _summary(entry: Entry, scheme: Scheme, found: Mapping[Any, Any], note: str) -> dict[str, Any]:
    failures = [str(each) for each in found.values() if isinstance(each, JobError)]
    good = {key: each for key, each in found.items() if not isinstance(each, JobError)}
    run = good.get("gmres")
    return {
        "order": _order(found),
        "n": _fixed_n(entry, scheme),
        "condition": good.get("condition", math.nan),
        "gmres_steps": run and run.steps,
        "gmres_converged": run and run.converged,
        "note": note or next(iter(failures), ""),
    }


def _cost(entry: Entry, digits: int, outcome: Verdict | JobError | str) -> dict[str, Any]:
    best = outcome.best if isinstance(outcome, Verdict) else None
    return {
        "digits": digits,
        "n": best and best.n,
        "points_per_wavelength": best and entry.problem.points_per_wavelength(best.n),
        "error": best and best.accuracy.error,
        "seconds": best and best.seconds,
        "note": outcome.reason if isinstance(outcome, Verdict) else str(outcome),
    }
