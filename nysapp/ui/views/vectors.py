"""Values along the curve: the density and its series, an eigenvector, and a 1D solution."""

import numpy as np

from nysapp import plot
from nysapp.compute import jobs
from nysapp.problems.observables import Profile
from nysapp.text import brief, scientific
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Drawn, Needs, Results, reading_figures, view
from nysapp.ui.views.spectrum import capped_n, eigenvector_job

_MOST_CURVES = 3  # whose forces and torques fit beside a plot
_FAR_ABOVE = 1000


def _series(scene: Scene) -> Needs:
    needs = {"decay": jobs.decay(*scene.case, scene.mode), "solution": jobs.solution(*scene.case)}
    return needs | {"accuracy": jobs.accuracy(*scene.case)}


def _rules_error(results: Results) -> str:
    """The error, if the nodes are not to blame for it. A wrong density can be smooth."""
    accuracy, tail = results.get("accuracy"), results["decay"].tail
    if accuracy is None or accuracy.at_floor or accuracy.error < max(_FAR_ABOVE * tail, 1e-11):
        return ""
    return scientific(accuracy.error, 0)


def _density(scene: Scene) -> Needs:
    if scene.observables.far_field:  # whose pane has the readings
        return _series(scene)
    if scene.flow and scene.panes == "anatomy":  # which has no room for so many
        return _series(scene)
    return _series(scene) | {"readings": jobs.readings(*scene.case)}


@view("Density", _density, ["unknown"], requires=2, zooms=True, has_mode=True)
def density(scene: Scene, results: Results) -> Drawn:
    solved = results["solution"]
    tail = results["decay"].tail
    kernel = scene.problem.operator
    name = "The unknown"
    if kernel.unknowns > 1 and scene.flow:
        name = "The density's x component"
    elif kernel.has_idle_unknowns:
        name = "u, or on a soft curve its density"
    elif kernel.unknowns > 1:
        name = "The first unknown, u"
    elif kernel.acts_on_flux and kernel.graded:
        name = "The density times the grading's slope"
    caption = f"{name}, whose series falls to {scientific(tail, 0)}."
    if error := _rules_error(results):
        caption = f"{name}: smooth, but the rule's error is {error}."
    figures = reading_figures(results.get("readings", {}), 6)
    if scene.flow and figures:
        figures, caption = _of_first_curves(figures), f"{caption} Torques are about the origin."
        if len(kernel.per_curve) > _MOST_CURVES:
            caption += " Export's script gives the other curves'."
    elif tail > 1e-13 and not error and not scene.observables.find(Profile):
        caption += " Its integrals can be better."
    data = {"t": solved.nodes, "density": np.atleast_2d(solved.density)[scene.mode]}
    return Drawn(plot.density(solved, scene.mode, theme=scene.theme), caption, [data], figures)


def _of_first_curves(figures: dict[str, str]) -> dict[str, str]:
    def is_shown(name: str) -> bool:
        return all(int(word) <= _MOST_CURVES for word in name.split() if word.isdecimal())

    return {name: text for name, text in figures.items() if is_shown(name)}


@view("Decay", _series, ["unknown"], requires=2, has_mode=True)
def decay(scene: Scene, results: Results) -> Drawn:
    series = results["decay"]
    caption = f"N resolves the density to about {scientific(series.tail, 0)}."
    if series.tail <= 1e-13:
        caption = "N is enough: the series reaches rounding."
    elif series.tail >= 1e-2:
        caption = "N is too small: the series has not decayed."
    if error := _rules_error(results):
        caption = (
            f"The series falls to {scientific(series.tail, 0)}, but the rule's error is {error}."
        )
    data = {"index": np.arange(len(series.sizes)), "relative_size": series.sizes}
    return Drawn(plot.decay(results["solution"], theme=scene.theme, series=series), caption, [data])


def _vector(scene: Scene) -> Needs:
    return {"vector": eigenvector_job(scene)}


@view("Eigenvector", _vector, ["unknown"], zooms=True, has_mode=True)
def eigenvector(scene: Scene, results: Results) -> Drawn:
    found = results["vector"]
    caption = "It varies smoothly from node to node."
    if found.alternation > 0.5:
        caption = "It alternates from node to node: a mode of the grid."
    z = found.eigenvalue
    data = {"node": np.arange(len(found.values)), "value": found.values}
    figures = {"λ": brief(z), "sign changes": f"{found.alternation:.0%}"}
    if (n := capped_n(scene)) < scene.n:
        caption += f" At N = {n}, the limit."
    shown = plot.eigenvector(found, scene.scheme, theme=scene.theme)
    return Drawn(shown, caption, [data], figures, details=[f"λ = {brief(z)}"], n=n)


def _profile(scene: Scene) -> Needs:
    return {"profile": jobs.profile(*scene.case), "solution": jobs.solution(*scene.case)}


@view("Solution", _profile, requires=2)
def solution(scene: Scene, results: Results) -> Drawn:
    found = results["profile"]
    caption = "The values at the nodes and between, over the true u."
    shown = plot.profile(results["solution"], theme=scene.theme, sampled=found)
    return Drawn(shown, caption, [{"t": found.t, "u": found.values, "exact": found.exact}])


@view("Pointwise error", _profile, requires=2)
def pointwise(scene: Scene, results: Results) -> Drawn:
    found = results["profile"]
    shown = plot.pointwise_error(results["solution"], theme=scene.theme, sampled=found)
    caption = "|error| / max|u| at N evenly spaced points; panels are interpolated to them."
    figures = {"largest": scientific(found.errors.max())}
    return Drawn(shown, caption, [{"t": found.probes, "error": found.errors}], figures)
