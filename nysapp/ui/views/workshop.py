"""The visitor's rule beside a published one: moments, order, eigenvalues and GMRES."""

import math
from dataclasses import replace
from typing import Any

import pandas as pd

from nysapp import plot
from nysapp.compute import jobs
from nysapp.quadrature.table_rule import OWN
from nysapp.singularities import LOG
from nysapp.studies.table_trial import POWERS, Trial, integral_text
from nysapp.text import brief
from nysapp.ui.scene import Scene
from nysapp.ui.views import spectrum
from nysapp.ui.views.base import Drawn, Needs, Results, view


def _trials(scene: Scene) -> Needs:
    return {name: jobs.trial(scene.schemes[name]) for name in (scene.settings.published, OWN)}


def _found(scene: Scene, results: Results) -> tuple[dict[str, Trial], dict[str, Trial]]:
    """By name, and by label."""
    trials = {name: results[name] for name in _trials(scene)}
    return trials, {scene.schemes[name].label: each for name, each in trials.items()}


def _details(scene: Scene) -> list[str]:
    return [] if scene.singularity == LOG else [f"for {scene.singularity.description}"]


@view("Moments", _trials, requires=2, general=True)
def moments(scene: Scene, results: Results) -> Drawn:
    trials, labelled = _found(scene, results)
    data = [
        {"scheme": k, "power": POWERS, "plain": v.residuals[:, 0], "log": v.residuals[:, 1]}
        for k, v in trials.items()
    ]
    columns = {
        "order": {label: str(each.order) for label, each in labelled.items()},
        "max|w|": {label: brief(each.largest_weight) for label, each in labelled.items()},
    }
    caption = "The order is the first power whose miss shows; 1 if that is β = 0."
    if scene.schemes[OWN].multiple > 1:
        caption = "A panel rule meets these up to twice its order."
    shown = plot.moments(trials, theme=scene.theme)
    return Drawn(shown, caption, data, {}, columns, details=_details(scene))


@view("Measured order", _trials, requires=2, general=True)
def order(scene: Scene, results: Results) -> Drawn:
    trials, labelled = _found(scene, results)
    data: Any = [{"scheme": k, "n": v.sizes, "error": v.errors} for k, v in trials.items()]
    shown = plot.convergence(pd.concat(map(pd.DataFrame, data)), slopes=False, theme=scene.theme)
    slopes = {
        k: "–" if math.isnan(v.measured) else f"{v.measured:.1f}" for k, v in labelled.items()
    }
    expected = "a slope near the order, or above"
    if trials[OWN].order == 1:
        expected = "the trapezoid rule's slope at order 1"
    caption = f"On {integral_text(scene.singularity)}. Expect {expected}."
    return Drawn(shown, caption, data, {}, {"slope": slopes}, details=_details(scene))


def _chosen(scene: Scene, point: Results) -> dict[str, Any]:
    words = spectrum.chosen(scene, point)
    return words and words | {"scheme": OWN}


strays = replace(spectrum.plane, controls=(), click=_chosen)
steps = replace(spectrum.gmres, controls=())
