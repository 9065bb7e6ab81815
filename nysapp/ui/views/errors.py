"""Error against N for the compared schemes, and against time for all of them."""

from functools import lru_cache, partial
from typing import Any

import pandas as pd

from nysapp import plot
from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.problems.base import Problem
from nysapp.quadrature import Scheme
from nysapp.studies.advice import Verdict
from nysapp.studies.convergence import default_sizes
from nysapp.text import scientific
from nysapp.ui.markup import piece
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Drawn, Needs, Results, view


def _chosen(_: Scene, point: Results) -> dict[str, Any]:
    return {word: point[word] for word in ("scheme", "n", "grading") if word in point}


def _explored(scene: Scene, point: Results) -> dict[str, Any]:
    """Advice shows no one solution, so a choice there opens Explore, as its table's links do."""
    words = _chosen(scene, point)
    return words and words | {"panes": "explore"}


def _sweep(scene: Scene) -> Needs:
    needs: Needs = {"current": jobs.accuracy(*scene.case)}
    for name in scene.compared:
        for n, job in _sweep_points(scene.problem, scene.schemes[name], scene.max_n):
            needs[name, n] = job
    return needs


@lru_cache(maxsize=64)  # most requests leave the problem as it is
def _sweep_points(problem: Problem, scheme: Scheme, max_n: int) -> list[tuple[int, Job]]:
    sizes = default_sizes(problem, scheme, max_n)
    return [(n, jobs.sweep_point(problem, scheme, n)) for n in sizes]


@view("Error against N", _sweep, requires=0, click=_chosen)
def convergence(scene: Scene, results: Results) -> Drawn | None:
    current = (scene.scheme, scene.n)
    kernel = scene.problem.operator
    found = {k: v.accuracy for k, v in results.items() if isinstance(k, tuple) and not v.failure}
    if not (found := found | ({current: results["current"]} if "current" in results else {})):
        return None
    keys = sorted(found, key=lambda key: (scene.compared.index(key[0]), key[1]))
    table = pd.DataFrame([(*k, found[k].error) for k in keys], columns=["scheme", "n", "error"])
    truth = found[keys[0]]
    sizes = [*default_sizes(scene.problem, limit=scene.max_n), scene.n]
    data = {**table, "reference_uncertainty": truth.uncertainty}
    table["adapted"] = [bool(scene.mesh) and key == current for key in keys]
    table.attrs["uncertainty"] = truth.uncertainty
    caption = f"Against {truth.against}. Click a point to choose it."
    if not (kernel.closed or kernel.has_ends):
        caption = "The arc is open, so periodic rules meet a jump at its ends and lose their order."
    elif scene.flow and scene.flow.edges and not kernel.graded:
        caption = "A thin trailing edge defeats the periodic rules, and slows all others but RCIP."
    elif kernel.has_corners and not kernel.graded:
        caption = "Corners cost the periodic rules their order. Grading or RCIP restores it."
    elif kernel.has_ends and not kernel.graded:
        caption = f"Against {truth.against}. Periodic rules use the cosine substitution."
    span = min(sizes), max(sizes)
    singularity = scene.singularity
    is_power = singularity.exponent and not singularity.is_pole
    if is_power:  # which moves every slope off the guides
        caption = f"Against {truth.against}. A table rule's slope is its order + 1 − α."
    shown = plot.convergence(table, current, span, slopes=not is_power, theme=scene.theme)
    return Drawn(shown, caption, [data])


def _verdicts(scene: Scene) -> Needs:
    problem = scene.problem
    tolerance = 10.0**-scene.settings.digits
    return {
        k: jobs.verdict(problem, each, tolerance, scene.max_n) for k, each in scene.schemes.items()
    }


def _relapses(verdicts: list[Verdict], scene: Scene) -> str:
    """A warning not to round N up, with the quickest scheme that it applies to."""
    for verdict in verdicts:
        if point := verdict.relapse:
            label = scene.schemes[verdict.scheme].label
            error = scientific(point.accuracy.error)
            return f"Do not round N up: {label} gives {error} at {point.n}. "
    return ""


def _ranking(verdicts: list[Verdict], scene: Scene) -> list[dict[str, Any]]:
    """The table beside the plot, as rows of a file."""
    rows = []
    for rank, verdict in enumerate(verdicts, 1):
        scheme = scene.schemes[verdict.scheme]
        row: dict[str, Any] = {"what": "ranking", "scheme": [scheme.name]}
        if best := verdict.best:
            row |= {"rank": rank, "n": best.n, "error": best.accuracy.error}
            row |= {"seconds": best.seconds, "grading": verdict.grading or 0}
            row["gmres_iterations"] = verdict.gmres_steps
            row["points_per_wavelength"] = scene.problem.points_per_wavelength(best.n)
        row |= {"needs": scheme.needs, "fmm_compatible": scheme.fmm_compatible}
        row["note"] = verdict.reason or verdict.caution
        rows.append({name: value for name, value in row.items() if value is not None})
    return rows


@view(
    "The cheapest scheme", _verdicts, ["digits", "wavelengths"],
    requires=0, click=_explored, has_scheme=False, has_n=False,
)  # fmt: skip
def advice(scene: Scene, results: Results) -> Drawn:
    verdicts = [Verdict(name, reason=why) for name, why in results["failures"].items()]
    verdicts += [results[name] for name in scene.schemes if name in results]
    verdicts.sort(key=lambda each: each.rank)
    tried = ((each, point) for each in verdicts for point in each.tried)
    rows = [(p.scheme, p.n, p.accuracy.error, p.seconds, each.grading or 0) for each, p in tried]
    table = pd.DataFrame(rows, columns=["scheme", "n", "error", "seconds", "grading"])
    tolerance = 10.0**-scene.settings.digits
    caption = (
        f"Each N gives an error below {scientific(tolerance, 0)}, and the sizes tried just under "
        f"it do not. {_relapses(verdicts, scene)}Times are measured on one core of this server, "
        "and vary from run to run."
    )
    ranking = partial(piece, "ranking", verdicts, len(scene.schemes) - len(verdicts))
    shown = plot.cost(table, tolerance, theme=scene.theme)
    data = [*_ranking(verdicts, scene), {"what": "tried", **table}]
    details = [f"for an error of {scientific(tolerance, 0)}"]
    return Drawn(shown, caption, data, aside=ranking, details=details)
