"""The sidebar: the widgets that the problem on show uses, with a note under some."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import panel as pn

from nysapp.quadrature import SCHEMES
from nysapp.studies.starting import refusal
from nysapp.text import brief
from nysapp.ui.markup import arrange, button, column, mark, text
from nysapp.ui.reconcile import unit_of
from nysapp.ui.scene import Scene
from nysapp.ui.state import State
from nysapp.ui.widgets import STOPS, Widgets

_CURVE = ("own", "curve", "formula", "corners", "undo", "smoothing")
_SHAPE = ("arms", "amplitude", "radius", "a", "b", "code", "grading")
_METHOD = ("scheme", "n", "tolerance", "mode", "compare")
_ORDER = ("problem", *_CURVE, *_SHAPE, "wavenumber", "angle", "coupling", *_METHOD)


def in_effect(scene: Scene) -> dict[str, Any]:
    """The settings as the panes obey them, where that is not what was last asked for."""
    words, across = dict(scene.words), scene.problem.wavelengths_across
    if words["wave"] == "total" and not scene.problem.has_incident_wave:
        words["wave"] = "scattered"
    words["wavelengths"] = across and float(f"{min(max(across, 1e-4), 1e4):.3g}")
    return words | {"n": scene.n, "target": scene.target, "beside": scene.beside or "none"}


class Controls:
    def __init__(self, widgets: Widgets, ask: Callable, upload: Callable, undo: Callable) -> None:
        self._widgets, self._notes = widgets, dict[str, Any]()
        self.extra = pn.FlexBox()  # in a Column, a plot would upset the layout of ours
        self.layout = column("controls", id="controls", role="form", aria_label="Controls")
        draw = partial(ask, {"curve": "drawn", "tab": "explore"})
        own = [
            button("Draw", draw, "Drag control points, starting from this shape", "link"),
            button("Type", partial(ask, {"curve": "formula"}), "Give a formula", "link"),
            button("Upload", upload, "An outline's file, or a saved state", "link upload"),
        ]
        back = button("Undo", undo, "Go back to your curve as it was (Ctrl+Z)", "undo")
        self._buttons = {"own": own, "undo": [back]}

    def show(self, scene: Scene, can_undo: bool) -> None:
        problem, words = scene.problem, scene.words
        shown = {"problem", *scene.relevant, *["undo"] * (can_undo or scene.drawn)}
        shown |= {"own"} if "curve" in shown else set()
        shown -= {"smoothing"} if words["corners"] == "sharp" else set()
        if scene.panes != "advice":  # which tries every scheme and N
            shown |= {"scheme", "n", "compare", *["mode"] * bool(problem.operator.batch)}
            shown |= {"tolerance"} if SCHEMES[scene.scheme].adaptive else set()
        refused = {k: why for k in SCHEMES if (why := refusal(problem, SCHEMES[k], scene.max_n))}
        objects, notes = [], _notes(scene, refused)
        for word in (each for each in _ORDER if each in shown):
            objects += self._buttons.get(word) or [self._widgets[word]]
            if notes.get(word):
                objects.append(note := self._notes.get(word) or text("note"))
                self._notes[word], note.object = note, escape(notes[word])
        self._buttons["undo"][0].disabled = not can_undo
        self._limit(scene, refused)
        arrange(self.layout, *objects, *[self.extra] * bool(len(self.extra)))

    def allow(self, event: Any) -> None:
        """A program may ask for what is ruled out, and be told why. The widget must let it by."""
        if (widget := self._widgets.made.get(event.name)) and event.new not in widget.values:
            widget.options = State.param[event.name].names

    def _limit(self, scene: Scene, refused: dict[str, str]) -> None:
        """Take away the choices that the scene rules out."""
        least, unit = SCHEMES[scene.scheme].min_n_for(scene.problem.operator), unit_of(scene.shape)
        barred = {
            "curve": ["uploaded"] * (scene.words["points"] is None),
            "corners": ["kept"] * scene.drawn,
            "scheme": list(refused),
            "beside": [*refused, scene.scheme],
            "wave": ["total"] * (not scene.problem.has_incident_wave),
        }
        stops = {
            "n": [n for n in STOPS["n"] if least <= n <= scene.max_n] or [scene.n],
            "wavenumber": [float(f"{each / unit:.12g}") for each in STOPS["wavenumber"]],
        }
        for word, widget in self._widgets.made.items():
            if word in barred:
                every = State.param[word].names.items()
                options = {text: value for text, value in every if value not in barred[word]}
                widget.param.update(options=options, value=in_effect(scene)[word])
            elif word in stops:
                widget.stops = stops[word]
            elif word == "compare":
                mark(widget, data_refused=" ".join(refused))


def _notes(scene: Scene, refused: dict[str, str]) -> dict[str, str]:
    problem, words = scene.problem, scene.words
    summary = SCHEMES[scene.scheme].summary * (not problem.operator.corners)  # which need the room
    notes = {"scheme": summary, "compare": _each_reason_once(refused)}
    if scene.shape and words["curve"] == "uploaded":
        notes["curve"] = f"{words['source'][:60] or 'Pasted'}: {scene.shape.summary}"
    across, density = problem.wavelengths_across, problem.points_per_wavelength(scene.n)
    if across and density:
        notes["wavenumber"] = f"{brief(across, 2)} wavelengths across"
        notes["n"] = f"{brief(density)} points per wavelength"
    return notes


def _each_reason_once(refused: dict[str, str]) -> str:
    groups: dict[str, list[str]] = {}
    for name, why in refused.items():
        scheme = SCHEMES[name]
        groups.setdefault(why.removeprefix(scheme.label), []).append(scheme.family)
    sentences = []
    for reason, families in groups.items():
        *others, last = dict.fromkeys(families)
        sentences.append((f"Each of {', '.join(others)} and " if others else "") + last + reason)
    return " ".join(f"{sentence}." for sentence in sentences)
