"""The system matrix's eigenvalues over a clean spectrum, and GMRES's residual at each step."""

from functools import partial
from typing import Any

import numpy as np

from nysapp import plot
from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.quadrature.matching import objection
from nysapp.studies.truth import best_periodic
from nysapp.ui import readouts
from nysapp.ui.scene import Case, Scene
from nysapp.ui.views.base import Drawn, Needs, Results, View, view

LARGEST_N = 1700  # all eigenvalues take about ten seconds here, and grow as N³


def _largest(scene: Scene, name: str) -> int:
    most = LARGEST_N // scene.problem.operator.unknowns
    return most - most % scene.schemes[name].multiple


def in_reach(scene: Scene, name: str) -> bool:
    """Whether the scheme can do with few enough nodes for all its eigenvalues to be found."""
    return scene.schemes[name].min_n_for(scene.problem.operator) <= _largest(scene, name)


def _baseline(scene: Scene) -> str:
    """The scheme with the cleanest spectrum, unless the exact eigenvalues are known."""
    kernel = scene.problem.operator
    if scene.panes == "workshop" and in_reach(scene, scene.settings.published):
        return str(scene.settings.published)
    if scene.problem.exact_eigenvalues(1) is not None:
        return "exact"
    if rival := scene.problem.rival:
        return rival[0]
    names = ["modified-gauss"] if kernel.has_corners and not kernel.graded else []
    for name in (*names, best_periodic(kernel).name):
        if in_reach(scene, name) and not objection(scene.schemes[name], kernel):
            return name
    return scene.scheme


def _size_of(scene: Scene, name: str) -> int:
    return min(scene.size_for(name), _largest(scene, name))


def capped_n(scene: Scene) -> int:
    """The N whose eigenvalues are shown: the current one, unless that is too large."""
    return min(scene.n, _largest(scene, scene.scheme))


def _capped(scene: Scene) -> Case:
    n = capped_n(scene)
    return scene.case if scene.n == n else (*scene.case[:2], n)


def _index(scene: Scene) -> int:
    count = scene.n * scene.problem.operator.unknowns
    return int(min(scene.settings.eigenvalue, count, LARGEST_N - 40)) - 1


def eigenvector_job(scene: Scene) -> Job:
    return jobs.eigenvector(*_capped(scene), scene.mode, _index(scene))


def _spectra(scene: Scene) -> Needs:
    problem = scene.problem
    mode = scene.mode
    name = _baseline(scene)
    clean: Job = jobs.exact_eigenvalues(problem, min(scene.n, LARGEST_N), mode)
    if problem.rival and name == problem.rival[0]:
        rival = problem.rival[1]
        scheme = best_periodic(rival.operator)
        n = max(
            min(scene.n, LARGEST_N) // rival.operator.unknowns, scheme.min_n_for(rival.operator)
        )
        clean = jobs.eigenvalues(rival, scheme, n, mode)  # as many of them
    elif name != "exact":
        clean = jobs.eigenvalues(problem, scene.schemes[name], _size_of(scene, name), mode)
    return {"own": jobs.eigenvalues(*_capped(scene), mode), "clean": clean} | readouts.needs(scene)


def _eigenvalues(kind: str, scene: Scene, results: Results) -> Drawn:
    own = results["own"]
    clean = results["clean"]
    problem = scene.problem
    draw: Any = plot.magnitudes if kind == "magnitude" else plot.spectrum
    ring = {"chosen": own[_index(scene)]} if kind == "pick" else {}
    beside = {} if _baseline(scene) == scene.scheme else {_baseline(scene): clean}
    shown = draw({scene.scheme: own}, baseline=beside, theme=scene.theme, **ring)

    subject = f"Of {problem.matrix_name}"
    if problem.operator.batch:
        subject += f" for mode {scene.mode}"
    # A stray lies over twice as far from the cluster as any clean eigenvalue.
    strays = (np.abs(own - problem.identity) > 2 * np.abs(clean - problem.identity).max()).sum()
    caption = f"{subject}, sorted by magnitude. A long plateau is a healthy cluster."
    if scene.n > (n := capped_n(scene)):
        caption = f"{subject} at N = {n}, the limit for this pane."
    elif kind == "pick":
        caption = "Click one for its eigenvector."
    elif problem.rival and _baseline(scene) == problem.rival[0]:
        caption = f"{subject}. They spread as N grows, while {problem.rival[0]}'s cluster."
    elif scene.has_arcs:
        caption = f"{subject}. {_first_kind(scene)}"
    elif strays >= 5 and scene.singularity.exponent >= -1:
        caption = f"{subject}. {strays} strays lie far from the cluster, and slow GMRES."
        if kind == "plane":
            caption += " Click one."
    elif scene.singularity.exponent < -1:
        caption = f"{subject}. With a finite part they have no cluster, and spread as N grows."
    elif kind == "plane":
        caption = f"{subject}, in the complex plane. Click one to see its eigenvector."
    figures = {
        "condition number": readouts.condition_text(results.get("condition")),
        "GMRES steps to 10⁻¹²": readouts.steps_text(results.get("gmres")),
    }
    data = [{"matrix": k, "eigenvalue": z + 0j} for k, z in ({scene.scheme: own} | beside).items()]
    figures = {} if kind == "pick" else figures
    return Drawn(shown, caption, data, figures, details=_other_size(scene), n=capped_n(scene))


def _first_kind(scene: Scene) -> str:
    """Why a screen's count of steps is not bounded."""
    drift = "spread without bound" if scene.singularity.is_pole else "crowd toward 0"
    return f"A screen has no jump, so as N grows its eigenvalues {drift}, and GMRES slows."


def _other_size(scene: Scene) -> list[str]:
    name = _baseline(scene)
    if (
        name == scene.scheme
        or name not in scene.schemes
        or _size_of(scene, name) == capped_n(scene)
    ):
        return []
    return [f"beside {scene.schemes[name].label} at N = {_size_of(scene, name)}"]


def chosen(_: Scene, point: Results) -> dict[str, Any]:
    vector = {"panes": "anatomy", "unknown": "eigenvector"}
    return vector | {"eigenvalue": point["rank"]} if "rank" in point else {}


def _view(kind: str, control: str, **options: Any) -> View:
    draw = partial(_eigenvalues, kind)
    return View(kind, draw, "Eigenvalues", _spectra, [control], 2, has_mode=True, **options)


plane = _view("plane", "spectrum", zooms=True, click=chosen)
pick = _view("pick", "eigenvalue", zooms=True, click=chosen)  # beside its eigenvector
magnitude = _view("magnitude", "spectrum")


def _runs(scene: Scene) -> Needs:
    return {
        (name, job.__name__): job(*scene.case_for(name), scene.mode)
        for name in scene.compared
        for job in (jobs.gmres, jobs.condition)
    }


@view("GMRES", _runs, ["spectrum"], requires=0, has_scheme=False, has_mode=True)
def gmres(scene: Scene, results: Results) -> Drawn | None:
    if not (runs := {k: results[k, "gmres"] for k in scene.compared if (k, "gmres") in results}):
        return None
    curves = {name: run.residuals for name, run in runs.items()}
    label = {name: scene.schemes[name].label for name in runs}
    sizes = {label[k]: n for k in runs if (n := scene.size_for(k)) != scene.n}
    others = ", ".join(f"{name} {n}" for name, n in sizes.items())
    at = f"N = {scene.n} ({others})" if others else f"N = {scene.n}"
    caption = f"Without restarts, down to 10⁻¹², at {at}."
    if scene.has_arcs:
        caption = f"At {at}. {_first_kind(scene)}"
    data = [{"scheme": k, "step": np.arange(len(v)), "residual": v} for k, v in curves.items()]
    columns = {
        "cond.": {label[k]: readouts.condition_text(results.get((k, "condition"))) for k in runs},
        "steps": {label[k]: readouts.steps_text(run) for k, run in runs.items()},
    }
    shown = plot.gmres(curves, scene.scheme, theme=scene.theme)
    details = [f"{name} at N = {n}" for name, n in sizes.items()]
    return Drawn(shown, caption, data, {}, columns, details=details)
