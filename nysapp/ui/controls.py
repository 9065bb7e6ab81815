"""The sidebar: the widgets that the problem on show uses, with a note under some."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import panel as pn

from nysapp.geometry.obstacles import one_more, one_more_hole
from nysapp.parameters import Number
from nysapp.problems.vocabulary import Option
from nysapp.quadrature.designing.on_grid import fewest_weights
from nysapp.quadrature.matching import objection
from nysapp.quadrature.table_rule import OWN, TableRule
from nysapp.singularities import LOG, Power
from nysapp.studies.starting import refusal
from nysapp.text import brief
from nysapp.ui import arcs, selection
from nysapp.ui.changes import OutlineFile
from nysapp.ui.dialogs import Dialogs
from nysapp.ui.guidance import FIRST_SIGHTS, sights
from nysapp.ui.markup import arrange, button, column, mark, piece, text
from nysapp.ui.new_shape import unit_of
from nysapp.ui.outline_menu import OutlineMenu
from nysapp.ui.scene import Scene
from nysapp.ui.settings import DECLARATIONS, DEFAULTS, OPTIONS, WORDS, Settings, word_of
from nysapp.ui.state import State
from nysapp.ui.views import sweep
from nysapp.ui.widgets import Widgets, problem_groups
from nysapp.ui.workshop import Workshop

_SINGULARITY = ("singularity", "alpha")
_DESIGN = ("family", "order")
_INTEGRAL = ("integrand", "integral_rule", "integral_n")
_TRIAL = ("width", "rule", "files", "published")
_WORKSHOP = ("bench", *_SINGULARITY, *_INTEGRAL, *_DESIGN, *_TRIAL)
_CURVE = ("own", "curve", "outlines", "formula", "corners", "curve_ends", "smoothing")
_METHOD = ("scheme", "n", "sweep_density", "tolerance", "mode", "compare")
_FURTHER = {"formula", "corners", "grading", "obstacles", "tolerance", "sweep_of"}
_ROOM_FOR = 6  # declared parameters, as on the first screen


def _in_order(shape: Iterable[str], problem: Iterable[str], workshop: bool = True) -> list[str]:
    """The sidebar's parts, round the curve's declared parameters and the problem's."""
    geometry = [*_CURVE, *shape, "grading", "obstacles", "selected_obstacle", *selection.PLACING]
    first = _WORKSHOP if workshop else ()
    return list(
        dict.fromkeys(["sweep_of", "sights", *first, "problem", *geometry, *problem, *_METHOD])
    )


def sidebar_words() -> list[str]:
    """The settings that can have a control there."""
    return [word for word in _in_order((), OPTIONS) if word in WORDS]


def in_effect(scene: Scene) -> Settings:
    """The settings as the panes obey them, where that is not what was last asked for."""
    settings = _as_selected(scene)
    wave = settings.wave
    if wave == "total" and not scene.has_total_wave:
        wave = "scattered"
    across = scene.problem.wavelengths_across
    if scene.bench:  # where the controls show the singularity of any problem
        settings = settings.but(singularity=type(scene.singularity).__name__.lower())
    if scene.bench and isinstance(scene.singularity, Power):
        settings = settings.but(alpha=min(max(scene.singularity.alpha, -0.95), 0.95))
    if plan := scene.sweep:
        settings = settings.but(
            sweep_over=plan.key,
            sweep_from=plan.first,
            sweep_to=plan.last,
            sweep_quantity=plan.quantity,
            sweep_depth=sweep.depth_of(scene),
        )
    return settings.but(
        wave=wave,
        wavelengths=across and float(f"{min(max(across, 1e-4), 1e4):.3g}"),
        pattern=scene.pattern,
        entries=scene.entries,
        interior=scene.interior_view,
        width=settings.width or fewest_weights(settings.order, scene.singularity),
        n=scene.n,
        target=scene.target,
        block=scene.block,
        beside=scene.beside or "none",
    )


def _as_selected(scene: Scene) -> Settings:
    if scene.selected or scene.obstacle_count > 1:
        return selection.as_selected(scene.settings)
    placed = selection.as_selected(scene.settings.but(selected_obstacle="1"))
    return scene.settings.but(**{word: placed[word] for word in selection.PLACING})


def _options(scene: Scene) -> list[Option]:
    """With those of the selected obstacle's material."""
    return replace(scene, settings=_as_selected(scene)).options if scene.selected else scene.options


class Controls:
    def __init__(self, widgets: Widgets, ask: Callable, dialogs: Dialogs) -> None:
        self._widgets = widgets
        self._notes: dict[str, Any] = {}
        self._save = dialogs.save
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
        self._add = button("Add", add, "One more obstacle or hole, to drag about", "link add")
        self._buttons = {"own": [*own, self._add]}
        self._buttons["sights"] = [text("link sights", piece("sights", sights(), FIRST_SIGHTS))]

    def show(
        self, scene: Scene, only: Collection[str] | None, outline: tuple[OutlineFile, int] | None
    ) -> None:
        """A lesson's step has `only` a few."""
        shown = _wanted(scene)
        mark(self._add, hidden="obstacles" not in scene.relevant)
        if scene.panes == "workshop":
            self._workshop = self._workshop or Workshop(self._ask, self._save)
            self._workshop.show(scene)
            self._buttons |= self._workshop.parts
        elif outline:
            self._outlines = self._outlines or OutlineMenu(self._ask)
            self._outlines.show(*outline)
            self._buttons["outlines"] = [self._outlines.widget]
            shown.add("outlines")
        if only is not None:
            shown = {key for key in shown if key in only or word_of(key) in only}
        mark(self.layout, hidden=not shown)

        refused = _refused(scene)
        objects = self._controls(scene, shown, _notes(scene, refused))
        if "scheme" in self._notes:  # on a low screen it gives way to further controls
            mark(self._notes["scheme"], data_spare=self._is_crowded(scene, shown))
        self._limit(scene, refused)
        if len(self.extra) and only is None:
            objects.append(self.extra)
        arrange(self.layout, *objects)

    def _controls(self, scene: Scene, shown: set[str], notes: dict[str, str]) -> list[Any]:
        shape = [option.key for option in scene.options if option.of_curve]
        problem = [option.key for option in _options(scene) if not option.of_curve]
        objects = []
        for word in _in_order(shape, problem, scene.panes == "workshop"):
            if word not in shown:
                continue
            objects += self._buttons.get(word) or [self._widgets[word]]
            if notes.get(word):
                if word not in self._notes:
                    self._notes[word] = text("note")
                self._notes[word].object = escape(notes[word])
                objects.append(self._notes[word])
        return objects

    def _is_crowded(self, scene: Scene, shown: set[str]) -> bool:
        if len(self.extra) or scene.rule or shown & _FURTHER:
            return True
        if scene.singularity != LOG:
            return True
        return scene.problem.operator.unknowns > 1 or len(scene.options) > _ROOM_FOR

    def allow(self, *events: Any) -> None:
        """A program may ask for what is ruled out, and be told why. The widget must let it by."""
        for event in events:
            if (widget := self._widgets.made.get(event.name)) and event.new not in widget.values:
                widget.options = State.param[event.name].names

    def _limit(self, scene: Scene, refused: dict[str, str]) -> None:
        """Take away the choices that the scene rules out."""
        barred = _barred(scene, refused)
        stops = _slider_stops(scene)
        menus = _menus(scene)
        settings = in_effect(scene)
        for word, widget in self._widgets.made.items():
            if word in barred:
                every = State.param[word].names.items()
                options = {text: value for text, value in every if value not in barred[word]}
                if word == "wave" and scene.is_interior and not scene.has_total_wave:
                    options = {"Solution": "scattered", "Error": "error"}
                if word == "interior" and scene.flow:
                    options = {"Speed": "solution", "Pressure": "pressure", "Error": "error"}
                widget.param.update(options=options, value=settings[word])
            elif word in menus:
                widget.param.update(options=menus[word], value=settings[word])
            elif word in stops:
                widget.stops = stops[word]
            elif word == "problem":
                widget.groups = problem_groups(arcs.barred_problems(scene))
            elif word == "compare":
                mark(widget, data_refused=" ".join(barred["scheme"]))


def _wanted(scene: Scene) -> set[str]:
    """The parts of the sidebar that this scene has a use for."""
    shown = {"sights", "problem", *scene.relevant}
    if scene.selected:  # only its own controls, which need the room
        shown -= {option.key for option in scene.options} | {"obstacles"}
        shown |= {
            each.key for each in _options(scene) if not (each.of_curve or each.parameter.when)
        }
    if scene.obstacle_count > 1:
        shown.add("selected_obstacle")
    if scene.selected or (scene.obstacle_count == 1 and scene.settings.each_obstacle):
        shown |= set(selection.PLACING) if "obstacles" in scene.relevant else set()
    if "curve" in shown:
        shown.add("own")
    if not scene.settings.obstacles:
        shown.discard("obstacles")
    if scene.settings.corners == "sharp":
        shown.discard("smoothing")
    if not (scene.has_arcs or arcs.are_welcome(scene.settings)):
        shown.discard("curve_ends")
    if arcs.are_all(scene) and scene.settings["coupling"] is None:  # they have no combined field
        shown.discard("coupling")
    if scene.has_arcs and scene.settings["formulation"] == DEFAULTS["formulation"]:
        shown.discard("formulation")  # a screen has only the one
    if scene.panes == "advice":  # which tries every scheme and N
        return shown
    shown |= {"scheme", "n", "compare"}
    if scene.problem.operator.batch:
        shown.add("mode")
    if scene.schemes[scene.scheme].adaptive:
        shown.add("tolerance")
    if scene.panes == "workshop":
        return {"bench", *_of_bench(scene, shown)}
    if scene.panes == "sweep":
        return {"sweep_of", *_of_sweep(scene, shown - {"sights", "mode"})}
    return shown


def _of_sweep(scene: Scene, usual: set[str]) -> set[str]:
    if scene.shows_drum:
        return usual - {"problem", *(each.key for each in scene.options if not each.of_curve)}
    if scene.sweep is None:
        return usual
    shown = usual - {scene.sweep.key}
    if scene.problem.points_per_wavelength(1):
        shown.add("sweep_density")
    follows_waves = scene.sizing_for(scene.scheme).points_per_wavelength
    return shown - {"n", "tolerance"} if follows_waves else shown


def _menus(scene: Scene) -> dict[str, dict[str, str]]:
    """The texts and values of those that depend on the scene."""
    numbers = map(str, range(1, scene.obstacle_count + 1))
    menus = {"selected_obstacle": {"All": ""} | {each: each for each in numbers}}
    if scene.sweep is None:
        return menus
    return menus | {
        "sweep_over": {each.parameter.label: key for key, each in scene.sweep.options.items()},
        "sweep_quantity": {text: column for column, text in scene.sweep.quantities.items()},
    }


def _of_bench(scene: Scene, usual: set[str]) -> set[str]:
    if scene.bench == "near":
        return {"curve", "n", *(option.key for option in scene.options if option.of_curve)}
    shown = {"singularity", *_DESIGN}
    if isinstance(scene.singularity, Power):
        shown.add("alpha")
    if scene.bench == "nodes":
        return shown
    if scene.bench == "integral":
        return shown | set(_INTEGRAL)
    shown |= {*_TRIAL, *usual & {"wavenumber", "n", "mode"}}
    if scene.settings.family != "kapur-rokhlin":
        shown.remove("width")
    if not isinstance(scene.rule, TableRule):
        shown.remove("rule")
    return shown


def _refused(scene: Scene) -> dict[str, str]:
    """The schemes that cannot take the problem, with their reasons."""
    reasons = {
        name: refusal(scene.problem, scheme, scene.max_n) for name, scheme in scene.schemes.items()
    }
    return {name: reason for name, reason in reasons.items() if reason}


def _barred(scene: Scene, refused: dict[str, str]) -> dict[str, list[str]]:
    absent = list(refused)
    if not scene.rule:
        absent.append(OWN)
    barred = scene.barred | arcs.barred(scene)
    if scene.settings.points is None:
        barred["curve"].append("uploaded")
    return barred | {
        "corners": ["kept"] if scene.drawn else [],
        "scheme": absent,
        "published": absent if scene.bench == "trial" else [],
        "integral_rule": _not_for_integral(scene),
        "beside": [*absent, scene.scheme],
        "wave": [] if scene.has_total_wave else ["total"],
    }


def _not_for_integral(scene: Scene) -> list[str]:
    if scene.integral is None:
        return []
    return [k for k, each in scene.schemes.items() if objection(each, scene.integral.integrand)]


def _slider_stops(scene: Scene) -> dict[str, list[Any]]:
    """Of the sliders whose range depends on the scene."""
    scheme = scene.schemes[scene.scheme]
    least = scheme.min_n_for(scene.problem.operator)
    sizes = sorted(set(map(scheme.nearest_n, _stops("n"))))  # or a step could round back
    unit = unit_of(scene.shape)
    fewest = fewest_weights(scene.settings.order, scene.singularity)
    return {
        "n": [n for n in sizes if least <= n <= scene.max_n] or [scene.n],
        "width": [each for each in _stops("width") if each >= fewest],
        "wavenumber": [float(f"{each / unit:.12g}") for each in _stops("wavenumber")],
    }


def _stops(word: str) -> tuple[Any, ...]:
    declared = DECLARATIONS[word]
    return declared.slider_stops if isinstance(declared, Number) else ()


def _one_more_obstacle(scene: Scene) -> dict[str, Any]:
    if "obstacles" not in scene.relevant or scene.problem.boundary is None:
        return {}  # a request that was waiting has changed the problem
    add = one_more_hole if scene.is_interior else one_more
    obstacles = add(scene.problem.boundary, scene.settings.obstacles)
    return {"obstacles": obstacles, "added": True, "window": None}


def _notes(scene: Scene, refused: dict[str, str]) -> dict[str, str]:
    settings = scene.settings
    notes = {
        "scheme": scene.schemes[scene.scheme].summary,
        "compare": _each_reason_once(scene, refused),
    }
    if scene.shape and settings.curve == "uploaded":
        notes["curve"] = f"{settings.source[:60] or 'Pasted'}: {scene.shape.summary}"
    if refused and scene.singularity != LOG:  # too many reasons for a note
        notes["compare"] = "Advice says why some are struck out."
    if scene.schemes[scene.scheme].singularity != LOG:
        notes["scheme"] += " It is designed for this singularity."
    if scene.integral:
        notes["order"] = "These two design “Your rule”."
    if settings.rule:
        notes["width" if settings.family == "kapur-rokhlin" else "order"] = (
            "A new design would replace your table."
        )
    if not scene.shows_problem or scene.panes == "sweep":
        return notes
    across = scene.problem.wavelengths_across
    density = scene.problem.points_per_wavelength(scene.n)
    if across and density:
        notes["wavenumber"] = f"{brief(across, 2)} wavelengths across"
        notes["n"] = f"{brief(density)} points per wavelength"
    if "source_x" in scene.relevant:  # whose controls need the room
        notes.pop("wavenumber", None)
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
