"""The sidebar: the widgets that the problem on show uses, with a note under some."""

from collections.abc import Callable, Collection
from functools import partial
from html import escape
from typing import Any

import panel as pn

from nysapp.geometry.obstacles import one_more
from nysapp.quadrature.table_rule import OWN
from nysapp.studies.starting import refusal
from nysapp.text import brief
from nysapp.ui.dialogs import Dialogs
from nysapp.ui.guidance import SIGHTS
from nysapp.ui.markup import arrange, button, column, mark, piece, text
from nysapp.ui.outline_menu import OutlineMenu
from nysapp.ui.requests import OutlineFile
from nysapp.ui.scene import Scene
from nysapp.ui.state import State
from nysapp.ui.suiting import unit_of
from nysapp.ui.widgets import STOPS, Widgets
from nysapp.ui.workshop import Workshop

_CURVE = ("own", "curve", "outlines", "formula", "corners", "smoothing")
_SHAPE = ("arms", "amplitude", "radius", "a", "b", "code", "grading")
_METHOD = ("scheme", "n", "tolerance", "mode", "compare")
_BODY = ("obstacles", "material", "impedance", "index", "ratio")
_FURTHER = {"formula", "corners", "grading", "obstacles", "tolerance"}
_WORKSHOP = ("order", "width", "rule", "files", "copy", "published")
_WAVE = ("wavenumber", "angle", "coupling")
SIDEBAR = ("sights", *_WORKSHOP, "problem", *_CURVE, *_SHAPE, *_BODY, *_WAVE, *_METHOD)


def in_effect(scene: Scene) -> dict[str, Any]:
    """The settings as the panes obey them, where that is not what was last asked for."""
    words, across = dict(scene.words), scene.problem.wavelengths_across
    if words["wave"] == "total" and not scene.problem.has_incident_wave:
        words["wave"] = "scattered"
    words["wavelengths"] = across and float(f"{min(max(across, 1e-4), 1e4):.3g}")
    words |= {"pattern": scene.pattern, "entries": scene.entries}
    words["width"] = words["width"] or words["order"]
    return words | {
        "n": scene.n,
        "target": scene.target,
        "block": scene.block,
        "beside": scene.beside or "none",
    }


class Controls:
    def __init__(self, widgets: Widgets, ask: Callable, dialogs: Dialogs) -> None:
        self._widgets, self._notes, self._save = widgets, dict[str, Any](), dialogs.save
        self._workshop: Workshop | None = None
        self._outlines: OutlineMenu | None = None
        self.extra = pn.FlexBox()  # in a Column, a plot would upset the layout of ours
        self.layout = column("controls", id="controls", role="form", aria_label="Controls")
        draw = partial(ask, {"curve": "drawn", "tab": "explore"})
        upload = partial(dialogs.open, "upload")
        own = [
            button("Draw", draw, "Drag control points, starting from this shape", "link"),
            button("Type", partial(ask, {"curve": "formula"}), "Give a formula", "link"),
            button("Upload", upload, "An outline's file, or a saved state", "link upload"),
        ]
        self._ask = ask
        add = partial(ask, _one_more_obstacle)
        self._add = button("Add", add, "One more obstacle, to drag about", "link add")
        self._buttons = {"own": [*own, self._add]}
        self._buttons["sights"] = [text("link sights", piece("presets", SIGHTS, "Things to try"))]

    def show(
        self, scene: Scene, only: Collection[str] | None, outline: tuple[OutlineFile, int] | None
    ) -> None:
        """A lesson's step has `only` a few."""
        problem, words = scene.problem, scene.words
        shown = {"sights", "problem", *scene.relevant}
        shown |= {"own"} if "curve" in shown else set()
        mark(self._add, hidden="obstacles" not in shown)
        shown -= set() if words["obstacles"] else {"obstacles"}
        shown -= {"smoothing"} if words["corners"] == "sharp" else set()
        if outline:
            self._outlines = self._outlines or OutlineMenu(self._ask)
            self._outlines.show(*outline)
            self._buttons["outlines"] = [self._outlines.widget]
            shown.add("outlines")
        if scene.panes != "advice":  # which tries every scheme and N
            shown |= {"scheme", "n", "compare", *["mode"] * bool(problem.operator.batch)}
            shown |= {"tolerance"} if scene.schemes[scene.scheme].adaptive else set()
        if scene.panes == "workshop":
            shown = {*_WORKSHOP, *shown & {"wavenumber", "n", "mode"}}
            self._workshop = self._workshop or Workshop(self._ask, self._save)
            self._workshop.show(scene)
            self._buttons |= self._workshop.parts
        shown = shown if only is None else shown & {*only}
        mark(self.layout, hidden=not shown)
        refused = {
            k: why
            for k in scene.schemes
            if (why := refusal(problem, scene.schemes[k], scene.max_n))
        }
        objects, notes = [], _notes(scene, refused)
        for word in (each for each in SIDEBAR if each in shown):
            objects += self._buttons.get(word) or [self._widgets[word]]
            if notes.get(word):
                objects.append(note := self._notes.get(word) or text("note"))
                self._notes[word], note.object = note, escape(notes[word])
        if "scheme" in self._notes:  # on a low screen it gives way to further controls
            further = (
                len(self.extra) or scene.rule or shown & _FURTHER or problem.operator.unknowns > 1
            )
            mark(self._notes["scheme"], data_spare=bool(further))
        self._limit(scene, refused)
        arrange(self.layout, *objects, *[self.extra] * bool(len(self.extra) and only is None))

    def allow(self, *events: Any) -> None:
        """A program may ask for what is ruled out, and be told why. The widget must let it by."""
        for event in events:
            if (widget := self._widgets.made.get(event.name)) and event.new not in widget.values:
                widget.options = State.param[event.name].names

    def _limit(self, scene: Scene, refused: dict[str, str]) -> None:
        """Take away the choices that the scene rules out."""
        scheme, unit = scene.schemes[scene.scheme], unit_of(scene.shape)
        least = scheme.min_n_for(scene.problem.operator)
        sizes = sorted(set(map(scheme.nearest_n, STOPS["n"])))  # or a step could round back
        absent = [*refused, *[OWN] * (not scene.rule)]
        barred = scene.barred | {
            "curve": ["uploaded"] * (scene.words["points"] is None),
            "corners": ["kept"] * scene.drawn,
            "scheme": absent,
            "beside": [*absent, scene.scheme],
            "wave": ["total"] * (not scene.problem.has_incident_wave),
        }
        stops = {
            "n": [n for n in sizes if least <= n <= scene.max_n] or [scene.n],
            "width": [each for each in STOPS["width"] if each >= scene.words["order"]],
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
                mark(widget, data_refused=" ".join(absent))


def _one_more_obstacle(scene: Scene) -> dict[str, Any]:
    if "obstacles" not in scene.relevant or scene.problem.boundary is None:
        return {}  # a request that was waiting has changed the problem
    obstacles = one_more(scene.problem.boundary, scene.words["obstacles"])
    return {"obstacles": obstacles, "added": True, "window": None}


def _notes(scene: Scene, refused: dict[str, str]) -> dict[str, str]:
    problem, words = scene.problem, scene.words
    notes = {
        "scheme": scene.schemes[scene.scheme].summary,
        "compare": _each_reason_once(scene, refused),
    }
    if scene.shape and words["curve"] == "uploaded":
        notes["curve"] = f"{words['source'][:60] or 'Pasted'}: {scene.shape.summary}"
    if words["rule"]:
        notes["width"] = "These two would replace your table."
    across, density = problem.wavelengths_across, problem.points_per_wavelength(scene.n)
    if across and density:
        notes["wavenumber"] = f"{brief(across, 2)} wavelengths across"
        notes["n"] = f"{brief(density)} points per wavelength"
    return notes


def _each_reason_once(scene: Scene, refused: dict[str, str]) -> str:
    groups: dict[str, list[str]] = {}
    for name, why in refused.items():
        scheme = scene.schemes[name]
        groups.setdefault(why.removeprefix(scheme.label), []).append(scheme.family)
    sentences = []
    for reason, families in groups.items():
        *others, last = dict.fromkeys(families)
        sentences.append((f"Each of {', '.join(others)} and " if others else "") + last + reason)
    return " ".join(f"{sentence}." for sentence in sentences)
