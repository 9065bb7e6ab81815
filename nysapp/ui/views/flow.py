"""A flow: its streamlines and forces, and the pressure along a body in a stream."""

import numpy as np

from nysapp import plot
from nysapp.compute import jobs
from nysapp.problems.observables import PRESSURE
from nysapp.text import scientific
from nysapp.ui.scene import Scene
from nysapp.ui.views import field
from nysapp.ui.views.base import Drawn, Needs, Results, reading_figures, view

_OF_AN_AIRFOIL = ("lift coefficient", "moment coefficient", "circulation")


def _shading(scene: Scene) -> str:
    return "pressure" if scene.interior_view == "pressure" else "speed"


def _pressure_error(scene: Scene) -> Needs:
    return {"pressure error": jobs.pressure_accuracy(*scene.case)}


def _samples(scene: Scene) -> Needs:
    case, shading = scene.case, _shading(scene)
    needs: Needs = {
        "layout": jobs.layout(*case, scene.settings.window),
        "solution": jobs.solution(*case),
        **{
            key: jobs.flow_picture(*case, grid, shading) for key, grid in field.grids(scene).items()
        },
        "error": jobs.field_error(*case),
    }
    return needs | _pressure_error(scene) if shading == "pressure" else needs


@view("Flow", _samples, ["interior"], requires=2, zooms=True)
def wave(scene: Scene, results: Results) -> Drawn:
    """It has the name of the field's view, and so that one's window and handles."""
    layout, shading, window = results["layout"], _shading(scene), field.window_of(scene)
    data = [{"what": "node", "x": layout.nodes.real, "y": layout.nodes.imag}]
    if samples := field.best_samples(scene, results):
        sampled = samples, layout, results.get("error", 0.0)
        shown = plot.flow(results["solution"], shading, window, theme=scene.theme, sampled=sampled)
        (x, y), lines = samples.grid.axes(), samples.lines.points
        data.append({"what": "pixel", "x": x, "y": y[:, None], shading: samples.values})
        data.append({"what": "streamline", "x": lines.real, "y": lines.imag})
    else:
        shown = plot.boundary(layout, scene.scheme, window, theme=scene.theme)
    figures = {"field error": scientific(results["error"], 0) if "error" in results else "…"}
    if shading == "pressure":
        figures = _pressure_figure(results)
    details = [f"streamlines over the {shading}"]
    shown = field.with_own_marks(shown, scene, layout)
    return Drawn(shown, _caption(scene), data, figures, details=details)


def _pressure_figure(results: Results) -> dict[str, str]:
    name, accuracy = f"{PRESSURE} error", results.get("pressure error")
    if accuracy is None:
        return {name: "…"}
    return {name: scientific(accuracy.error, 0) if accuracy.verified else "unverified"}


def _caption(scene: Scene) -> str:
    assert scene.flow is not None
    subject = f"Streamlines over the {_shading(scene)}."
    if scene.flow.remark:
        return scene.flow.remark
    if scene.drawn:
        return f"{subject} Drag a point to reshape the curve."
    if scene.flow.stream:
        return f"{subject} Drag the stream by its handle to turn it."
    if scene.settings.obstacles:
        return f"{subject} Drag a body by its handle."
    return f"{subject} Press Add for a body, or scroll to zoom."


def _on_surface(scene: Scene) -> Needs:
    return {
        "own": jobs.surface_pressure(jobs.solution(*scene.case)),
        "reference": jobs.surface_pressure(jobs.truth(scene.problem)),
        "readings": jobs.readings(*scene.case),
    }


@view("Pressure on the surface", _on_surface, zooms=True)
def cp(scene: Scene, results: Results) -> Drawn:
    found = results["own"]
    figures = dict.fromkeys(_OF_AN_AIRFOIL, "…")
    if readings := results.get("readings"):
        figures = dict.fromkeys(_OF_AN_AIRFOIL, "0")
        figures |= reading_figures({name: readings[name] for name in _OF_AN_AIRFOIL}, 6)
    data = {"body": 1 + np.arange(len(found.along))[:, None], "x_over_chord": found.along}
    data |= {"upper": found.is_upper, "pressure_coefficient": found.coefficients}
    caption = "1 − |u|², with suction upward. The moment is about the quarter chord."
    shown = plot.pressure_coefficient(found, results.get("reference"), theme=scene.theme)
    return Drawn(shown, caption, [data], figures)
