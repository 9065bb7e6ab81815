"""An exported figure leaves the page behind, so its title names all that it was computed from."""

import textwrap
from collections.abc import Iterator
from typing import Any

from nysapp.geometry import obstacles
from nysapp.parameters import ClassChoice, Number, Parameter
from nysapp.problems import catalog
from nysapp.text import brief, counted
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Drawn, View

_LINE, _LONGEST_TEXT = 110, 60  # characters


def title(view: View, scene: Scene, drawn: Drawn) -> str:
    """The pane and its discretisation, and under them the problem."""
    if view.general:
        return f"{view.title}: {_lines(list(drawn.details))}" if drawn.details else view.title
    details = list(drawn.details)
    if view.has_scheme:
        details.append(scene.schemes[drawn.scheme or scene.scheme].label)
    if view.has_n:
        details.append(f"N = {drawn.n or scene.n}")
    if view.has_mode and scene.problem.operator.batch:
        details.append(f"mode {scene.mode}")
    problem = [catalog.title(scene.settings.problem), *_settings(scene)]
    return f"{view.title}: {_lines(details)}\n{_lines(problem)}"


def _lines(parts: list[str]) -> str:
    unbroken = (part.replace(" ", "\xa0") for part in parts)
    return textwrap.fill(" · ".join(unbroken), _LINE, break_on_hyphens=False).replace(" ·\n", "\n")


def _settings(scene: Scene) -> Iterator[str]:
    """Those that define the problem, in the sidebar's order."""
    settings = scene.settings
    swept = scene.sweep and scene.sweep.key
    for word in ("curve", "formula", "source"):
        if word in scene.relevant and settings[word]:
            yield _shortened(settings[word])
    if "smoothing" in scene.relevant:
        yield f"smoothing = {brief(settings.smoothing, 4)}"
    if "corners" in scene.relevant:
        yield f"{settings.corners} corners"
    if "grading" in scene.relevant:
        yield f"grading = {settings.grading}"
    for option in scene.options:
        if option.of_curve and option.key != swept:
            yield _parameter(option.parameter, settings[option.key], scene)
    if "obstacles" in scene.relevant and settings.obstacles:
        kind = "hole" if scene.is_interior else "further obstacle"
        yield counted(len(obstacles.entries(settings.obstacles)), kind)
    if "each_obstacle" in scene.relevant and settings.each_obstacle:
        yield _shortened(settings.each_obstacle)
    for option in scene.options:
        if not option.of_curve and option.key != swept:
            yield _parameter(option.parameter, settings[option.key], scene)


def _parameter(declared: Parameter, setting: Any, scene: Scene) -> str:
    name = declared.symbol or declared.word
    if isinstance(declared, ClassChoice):
        return str(setting)
    if not isinstance(declared, Number):
        return f"{name} = {_shortened(setting)}"
    if setting is None:  # the operator may know what stands in for it
        setting = getattr(scene.problem.operator, declared.name, None)
    if not isinstance(setting, int | float | complex):
        return f"the default {name}"
    if declared.angle:
        return f"{declared.label.lower()} {brief(setting, 6)}°"
    figures = 8 if declared.type is complex else 4  # a resonance is sharp
    return f"{name} = {brief(setting, figures)}"


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"
