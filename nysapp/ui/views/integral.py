"""The Workshop's third bench: one integral, one rule's nodes for it, and the race of them all."""

from typing import Any

import pandas as pd

from nysapp import plot
from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.matching import objection
from nysapp.studies.integral import Integral
from nysapp.studies.typed_integral import SIZES, Value, size_for
from nysapp.text import brief, scientific
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Drawn, Needs, Results, view


def case_of(scene: Scene) -> tuple[Integral, Scheme, int]:
    assert scene.integral is not None
    scheme = scene.schemes[scene.settings.integral_rule]
    return scene.integral, scheme, size_for(scheme, scene.settings.integral_n)


def value_job(scene: Scene) -> Job[Value]:
    return jobs.integral_value(case_of(scene)[0])


def sampled(scene: Scene) -> Needs:
    return {"sampling": jobs.sampling(*case_of(scene)), "value": value_job(scene)}


def _details(scene: Scene, with_rule: bool = True) -> list[str]:
    _, scheme, n = case_of(scene)
    rule = [scheme.label, f"N = {n}"] if with_rule else []
    return [*rule, f"f = {scene.settings.integrand[:60]}, where K ~ {scene.singularity.symbol}"]


def _weights(found: Any) -> list[dict[str, Any]]:
    rule = found.rule
    return [
        {"kind": kind, "s": found.step * offsets, "weight": found.step * rule.weights[kind]}
        for kind, offsets in rule.offsets.items()
        if kind not in ("dropped", "stencil")
    ]


@view("Integrand", sampled, zooms=True, general=True)
def integrand(scene: Scene, results: Results) -> Drawn:
    found = results["sampling"]
    _, scheme, n = case_of(scene)
    largest = max(abs(each).max(initial=0) for each in found.rule.weights.values())
    caption = f"{scheme.label} with N = {n}. The tallest stem is a weight of {brief(largest)} h."
    data = [{"kind": "integrand", "s": found.s, "f": found.values}, *_weights(found)]
    return Drawn(plot.integrand(found, theme=scene.theme), caption, data, details=_details(scene))


@view("Near the singularity", sampled, zooms=True, general=True)
def stencil(scene: Scene, results: Results) -> Drawn:
    found = results["sampling"]
    shown = plot.rule({case_of(scene)[1].name: found.rule}, theme=scene.theme, interpolates=False)
    caption = "The same weights, close up; h is the node spacing."
    return Drawn(shown, caption, _weights(found), details=_details(scene))


def _racing(scene: Scene) -> Needs:
    integral, drawn, _ = case_of(scene)
    needs = sampled(scene)
    for name, scheme in scene.schemes.items():
        if scheme is scene.rule and scheme is not drawn and scene.settings.tab == "lessons":
            continue  # the reader of a lesson has made no rule
        if not objection(scheme, integral.integrand):
            needs["errors", name] = jobs.integral_errors(integral, scheme)
    return needs


def _chosen(_: Scene, point: Results) -> dict[str, Any]:
    return {"integral_rule": point["scheme"], "integral_n": point["n"]} if "scheme" in point else {}


@view("The race", _racing, requires=2, general=True, click=_chosen)
def race(scene: Scene, results: Results) -> Drawn:
    integral, scheme, n = case_of(scene)
    against: Value = results["value"]
    errors = {k: dict(results["errors", k]) for k in scene.schemes if ("errors", k) in results}
    errors.setdefault(scheme.name, {})[n] = against.error(results["sampling"].value)
    rows = [(name, *each) for name, found in errors.items() for each in found.items()]
    table = pd.DataFrame(rows, columns=["scheme", "n", "error"])
    table.attrs["uncertainty"] = against.doubt / against.scale
    caption = f"Against {against.against}. Click a point to draw its rule."
    if not against.verified:
        doubt = scientific(against.doubt / against.scale, 0)
        caption = f"Unverified: the reference is itself uncertain by {doubt}."
    elif against.scale > abs(against.value):
        caption += " The integral is near 0, so errors are relative to the size of f."
    if not integral.integrand.has_split:
        caption += " Write f as φ K + ψ, and the rules that need that split join in."
    span = SIZES[0], max(SIZES[-1], n)
    shown = plot.convergence(table, (scheme.name, n), span, slopes=False, theme=scene.theme)
    details = _details(scene, with_rule=False)
    return Drawn(shown, caption, [{**table}], details=details, scheme=scheme.name)
