"""The Workshop's second bench: the chosen family's nodes and weights at every order."""

from typing import Any

from nysapp import plot
from nysapp.compute import jobs
from nysapp.quadrature.design import FAMILIES, ORDERS
from nysapp.studies.family import Member
from nysapp.text import brief
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Drawn, Needs, Results, view

_NODES = {
    "kapur-rokhlin": "They stay on the grid, and reach further as the order rises.",
    "alpert": "They crowd toward the singularity, and far from it they settle onto the grid.",
    "zeta": "They stay on the grid, and the band widens by one for two orders.",
    "panel": "On a middle target's own panel, which is as many spacings long as the order.",
}
_WEIGHTS = {
    "kapur-rokhlin": "They alternate in sign, and grow with the order.",
    "alpert": "They are all positive, and far out they settle on the trapezoid rule's 1.",
    "zeta": "They act on φ, and shrink with the distance.",
    "panel": "They are all positive, and small beside the target and the panel's ends.",
}


def _members(scene: Scene) -> Needs:
    return {order: jobs.member(scene.settings.family, scene.singularity, order) for order in ORDERS}


def _drawn(draw: Any, captions: dict[str, str], scene: Scene, results: Results) -> Drawn | None:
    members: dict[int, Member] = {order: results[order] for order in ORDERS if order in results}
    if not members:
        return None
    family, order = scene.settings.family, scene.settings.order
    data = [{"order": k, "node": v.nodes, "weight": v.weights} for k, v in members.items()]
    figures = {}
    if (own := members.get(order)) and draw is plot.family_nodes:
        figures = {f"nodes at order {order}": str(len(own.nodes))}
        figures["nearest"] = brief(abs(own.nodes).min())
        figures["largest |weight|"] = brief(abs(own.weights).max())
    details = [f"{FAMILIES[family]} rules for {scene.singularity.description}"]
    shown = draw(members, order, theme=scene.theme)
    return Drawn(shown, f"{captions[family]} Click an order.", data, figures, details=details)


def _chosen(_: Scene, point: Results) -> dict[str, Any]:
    return {"order": point["order"]} if "order" in point else {}


@view("Nodes", _members, requires=0, general=True, click=_chosen)
def nodes(scene: Scene, results: Results) -> Drawn | None:
    return _drawn(plot.family_nodes, _NODES, scene, results)


@view("Weights", _members, requires=0, general=True, click=_chosen)
def weights(scene: Scene, results: Results) -> Drawn | None:
    return _drawn(plot.family_weights, _WEIGHTS, scene, results)
