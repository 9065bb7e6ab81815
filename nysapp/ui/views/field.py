"""The field beside the curve, and far from it; and a body of revolution."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from nysapp import plot
from nysapp.compute import jobs
from nysapp.geometry.locating import innermost, side_of
from nysapp.plot.layers import PLANE, around, dots, line, picture
from nysapp.plot.style import RED, YELLOW, colours
from nysapp.problems.observables import Section
from nysapp.studies.layout import Box, Layout, home_box
from nysapp.studies.pictures import Grid, Pattern, grid_for
from nysapp.text import brief, scientific
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Drawn, Needs, Results, reading_figures, view

_NARROWEST, _WIDEST = 1.1, 2.8  # plots' shapes; one picture, in everyone's cache, fills them all
_MOST_BODIES = 3


def shows_error(scene: Scene) -> bool:
    chosen = scene.settings.wave if scene.wave else scene.settings.interior
    return chosen == "error"


def grids(scene: Scene) -> dict[str, Grid]:
    """The "fine" grid for the window in view, and a "coarse" one if that is worth a first look."""
    problem = scene.problem
    rows = 340 if scene.settings.enlarged == "solution" else 220
    left, right, bottom, top = scene.settings.window or home_box(problem)
    width = right - left
    height = top - bottom
    wider = max(0, _WIDEST * height - width) / 2
    taller = max(0, width / _NARROWEST - height) / 2
    if scene.observables.find(Section):
        wider = taller = 0
    box = left - wider, right + wider, bottom - taller, top + taller
    rows = round(rows * min(1 + 2 * taller / height, 1.5))
    fine, coarse = (grid_for(problem, box, each, shows_error(scene)) for each in (rows, 60))
    return {"fine": fine} if coarse.averaged else {"fine": fine, "coarse": coarse}


def _samples(scene: Scene) -> Needs:
    case = scene.case
    error = shows_error(scene)
    errors = partial(jobs.error_picture, corrected=scene.settings.evaluation == "corrected")
    sample: Any = errors if error else jobs.field_picture
    needs = {"layout": jobs.layout(*case, scene.settings.window), "solution": jobs.solution(*case)}
    pictures = {key: sample(*case, grid) for key, grid in grids(scene).items()}
    return needs | pictures | {"error": jobs.field_error(*case)}


def _selected(scene: Scene, point: Results) -> dict[str, Any]:
    """The obstacle under a click, or none."""
    curve = scene.problem.boundary
    if curve is None or scene.obstacle_count == 1:
        return {}
    k = innermost(curve, complex(point["x"], point["y"]))
    if "node" in point:
        k = int(np.argmin([side_of(c, complex(point["x"], point["y"]))[1] for c in curve.parts]))
    while k is not None and k >= scene.obstacle_count:  # a file's hole is part of its body
        k = curve.parents[k]
    return {"selected_obstacle": "" if k is None else str(k + 1)}


@view("Wave", _samples, ["wave", "part", "evaluation"], requires=2, zooms=True, click=_selected)
def wave(scene: Scene, results: Results) -> Drawn:
    settings = scene.settings
    layout = results["layout"]
    theme = scene.theme
    samples = best_samples(scene, results)
    data = [{"what": "node", "x": layout.nodes.real, "y": layout.nodes.imag}]
    window = window_of(scene)
    if samples:
        which = "error" if shows_error(scene) else settings.wave.replace("error", "total")
        part = settings.part.replace("animate", "complex")
        sampled = (samples, layout)
        shown = plot.field(results["solution"], which, part, window, theme=theme, sampled=sampled)
        (x, y) = samples.grid.axes()
        mean = "rms_" if samples.grid.averaged else ""
        fields = {"log10_error" if which == "error" else f"{mean}field": samples.values}
        fields |= {} if samples.total is None else {f"{mean}total": samples.total}
        if which != "error" and "error" in results:
            fields["field_error"] = results["error"]
        data.append({"what": "pixel", "x": x, "y": y[:, None], **fields})
    else:
        shown = plot.boundary(layout, scene.scheme, window, theme=theme)
    shown = with_own_marks(shown, scene, layout)
    details = [_subject(scene, samples)]
    error = scientific(results["error"], 0) if "error" in results else "…"
    is_plain = shows_error(scene) and settings.evaluation == "plain"
    figures = {"field error if corrected" if is_plain else "field error": error}
    return Drawn(shown, _caption(scene, samples), data, figures, details=details)


section = replace(wave, name="slice", title="Slice", controls=["interior", "evaluation"])
potential = replace(section, name="wave", title="Field")


def best_samples(scene: Scene, results: Results) -> Any:
    """So far. A sharp picture of the same thing is a better stand-in than a coarse new one."""
    earlier = results.get("earlier")
    sharp = earlier if earlier and earlier.grid == grids(scene)["fine"] else None
    return results.get("fine") or sharp or results.get("coarse") or earlier


def window_of(scene: Scene) -> Box | None:
    """Round a curve that was just refused, unless it is being dragged and the view must stay."""
    if scene.crossing and not (scene.drawn or scene.settings.obstacles):
        return around(scene.crossing.outline, 0.1)
    return scene.settings.window


def with_own_marks(shown: Any, scene: Scene, layout: Layout) -> Any:
    """The visitor's points, and a curve of theirs that was refused."""
    marks = []
    if scene.shape:
        ink = colours(scene.theme).ink
        marks.append(dots("given", scene.shape.shown, None, 5, edge=ink, label="given point"))
    if scene.selected and scene.problem.boundary:
        outline = scene.problem.boundary.parts[scene.selected - 1].outline()
        marks.append(line("selected", outline, YELLOW, 4, label="selected"))
    if crossing := scene.crossing:
        marks.append(line("refused", crossing.outline, RED, dash="dashed"))
        marks.append(dots("crossings", crossing.where, RED, 16, "x", label="crossing"))
    return shown * picture(PLANE, marks, layout.box, scene.theme)


def _subject(scene: Scene, samples: Any) -> str:
    settings = scene.settings
    if shows_error(scene):
        return f"relative error by the {settings.evaluation} rule"
    if scene.wave is None:
        return "potential"
    name = "radiated wave" if scene.wave.outside else "wave"
    if scene.wave.incident:
        name = f"{settings.wave} wave"
    if samples and samples.grid.averaged:
        return f"mean magnitude of the {name}"
    return f"{'magnitude' if settings.part == 'magnitude' else 'real part'} of the {name}"


def _caption(scene: Scene, samples: Any) -> str:
    if shows_error(scene):
        caption = f"Relative error of the field, by the {scene.settings.evaluation} rule."
        if samples and samples.floor:
            caption += f" Reference good to {scientific(samples.floor, 0)}."
        return caption
    if scene.observables.find(Section):
        return "The potential in the plane y = 0. The nodes lie on the generating curve."
    if scene.drawn:
        return "Drag a point, click a + to add one, or double-click one to remove it."
    subject = _subject(scene, samples).capitalize() if scene.wave else "The field"
    if scene.wave and samples and samples.grid.averaged:
        return f"{subject}: its ripples are finer than the pixels. Zoom in."
    if "obstacles" in scene.relevant and scene.settings.obstacles:
        thing = "a hole" if scene.is_interior else "an obstacle"
        return f"{subject}. Click {thing} to select it, or drag its handle."
    if "source_x" in scene.relevant:
        return f"{subject}. Drag the source."
    return f"{subject}. Scroll to zoom in on the nodes."


def ray(scene: Scene, degrees: float | None) -> Any:
    """A direction of the far field, to lay over the wave."""
    curve = scene.problem.boundary
    look = colours(scene.theme)
    if degrees is None or curve is None or not scene.observables.far_field:
        return None
    z = curve.centre + curve.radius * np.exp(1j * np.radians(degrees)) * np.array([0, 20])
    layers = [line("halo", z, look.paper, 5), line("direction", z, look.ink, 2)]
    return picture(PLANE, layers, around(z, 0.1), scene.theme)


def _patterns(scene: Scene) -> Needs:
    solution = jobs.solution(*scene.case)
    truth = jobs.truth(scene.problem)
    patterns = {"own": jobs.pattern(solution), "reference": jobs.pattern(truth)}
    return patterns | {"readings": jobs.readings(*scene.case)}


@view("Far field", _patterns, ["pattern"])
def polar(scene: Scene, results: Results) -> Drawn:
    far = results["own"]
    reference = results.get("reference")
    scale = scene.pattern
    plotted = "|u∞| in each direction" if scale == "polar" else "20 log₁₀|u∞|"
    caption = f"{plotted}, where the wave is u ≈ u∞(θ) exp(iωr)/√r far away."
    if "source_x" in scene.relevant:
        caption = f"{plotted}, of the scattered wave: the source's own is left out."
    data = {"degrees": np.degrees(far.angles), "far_field": far.values}
    data |= {"reference": reference.values} if reference else {}
    figures = {"|u∞| at 0°": "…", "|u∞| at 180°": "…"}
    if readings := results.get("readings"):
        data["error_bound"] = readings["|u∞| at 0°"].margin
        figures = reading_figures(_that_fit(readings), 4)
    shown = plot.far_field(far, scale, reference, theme=scene.theme)
    return Drawn(shown, caption, [data], figures)


def _that_fit(readings: Results) -> Results:
    """Beside the plot. The exported script prints them all."""
    by_body = [name for name in readings if name.startswith("absorbed power ")]
    lossy = [name for name in by_body if readings[name].value]
    left_out = set(by_body) - set(lossy[:_MOST_BODIES])
    if "emitted power" in readings:
        left_out.add("|u∞| at 180°")
    return {name: each for name, each in readings.items() if name not in left_out}


decibels = replace(polar, name="decibels")


def _backscatter(scene: Scene) -> Needs:
    return {"back": jobs.backscatter(*scene.case), "largest": jobs.largest_backscatter(*scene.case)}


@view("Backscatter", _backscatter, ["pattern"])
def backscatter(scene: Scene, results: Results) -> Drawn:
    found = results["back"]
    every = np.arange(0, 360, 2)
    back = {"incident_degrees": np.degrees(found.angles), "far_field": found.values}
    back = {"what": "backscatter", **back, "monostatic_cross_section": found.cross_section}
    matrix = {"incident_degrees": every, "degrees": every[:, None], "far_field": found.matrix}
    largest = results["largest"].text(4, typeset=True) if "largest" in results else "…"
    figures = {
        "largest monostatic cross-section": f"{largest} at {np.degrees(found.brightest):.4g}°",
        "reciprocity holds to": scientific(found.asymmetry, 0),
    }
    shown = plot.far_field(Pattern(found.angles, found.values, scene.scheme), theme=scene.theme)
    caption = "|u∞| back toward the source, for a wave in each direction θ."
    return Drawn(shown, caption, [back, {"what": "matrix", **matrix}], figures)


def _seen(scene: Scene) -> Needs:
    return {"seen": jobs.surface(*scene.case, scene.settings.turn)}


@view("Density on the surface", _seen, ["turn"])
def surface(scene: Scene, results: Results) -> Drawn:
    seen = results["seen"]
    cut = ", with a quarter cut away" if scene.problem.operator.closed else ""
    (x, y) = seen.grid.axes()
    caption = f"σ summed over all modes{cut}. The axis z points up."
    data = {"across": x, "up": y[:, None], "density": seen.density}
    details = [f"seen from {brief(scene.settings.turn)}°"]
    return Drawn(plot.surface(seen, theme=scene.theme), caption, [data], details=details)
