"""One pane of the page: a header, the plot of the view that the scene calls for, and its words."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import holoviews as hv

from nysapp.compute.job import Job, JobError
from nysapp.export.figure import Sheet
from nysapp.text import brief, superscript
from nysapp.ui.address import zoom_text
from nysapp.ui.glyphs import parts, script
from nysapp.ui.live_plot import LivePlot
from nysapp.ui.markup import arrange, button, column, mark, piece, text
from nysapp.ui.parsing import zooms
from nysapp.ui.scene import Scene
from nysapp.ui.session import Session
from nysapp.ui.views import controls_for
from nysapp.ui.views.base import Drawn, Needs, View
from nysapp.ui.views.titles import title
from nysapp.ui.widgets import Widgets

_PAUSE = 0.2  # seconds after the last turn of the wheel, at which a zoom is asked for
_scripts: WeakKeyDictionary = WeakKeyDictionary()  # by session, so that a page is sent one copy


def sort_out(needs: Needs, outcomes: Mapping[Job, Any]) -> tuple[dict[Any, Any], dict[Any, str]]:
    """The results that have come, and the messages of any failures, by the keys of `needs`."""
    ended = {key: outcomes[job] for key, job in needs.items() if job in outcomes}
    failures = {key: str(each) for key, each in ended.items() if isinstance(each, JobError)}
    return {key: each for key, each in ended.items() if key not in failures}, failures


class Pane:
    def __init__(self, name: str, session: Session, widgets: Widgets) -> None:
        self.name = name
        self._session = session
        self._widgets = widgets
        if session not in _scripts:
            _scripts[session] = script()
        self.plot = LivePlot(_scripts[session])
        self._title = text("title")
        self._words = text("words")
        self._enlarge = button("Enlarge", self._toggle, "Fill the page, or go back", "enlarge")
        self._header = column("header")
        about = {"id": f"{name}-pane", "data_pane": name}
        self.layout = column("pane", self._header, self.plot, self._words, role="group", **about)
        self.drawn: Drawn | None = None
        self.zooming = 0
        self._results = dict[Any, Any]()
        self._subject = tuple[Any, ...]()
        self.plot.param.watch(self._on_click, "clicked")
        self.plot.param.watch(self._on_zoom, "zoomed", onlychanged=False)

    def ask(self, view: View, scene: Scene) -> Needs:
        if not (self._subject and scene is self.scene):
            subject = view, scene.problem, scene.settings.wave, scene.settings.interior
            earlier = self._results.get("fine", self._results.get("earlier"))
            self._results = {"earlier": earlier} if subject == self._subject else {}
            self.view = view
            self._subject = subject
            self.needs = view.needs(scene)
            sharp = self._results.get("earlier")
            if sharp and "coarse" in self.needs and sharp.grid in self.needs["fine"].arguments:
                del self.needs["coarse"]  # the earlier picture is the better stand-in
            self.scene: Scene = scene
            self._ended = (-1, -1)
            self.complete = False
            self._controls = [self._widgets[word] for word in controls_for(view, scene)]
        return self.needs

    def draw(self, outcomes: Mapping[Job, Any]) -> None:
        """With as much as has come for the view."""
        (results, failures) = sort_out(self.needs, outcomes)
        view = self.view
        scene = self.scene
        if self._ended == (ended := (len(results), len(failures))):
            return
        self._ended = ended
        self.complete = len(results) == len(self.needs)
        self._results |= results | {"failures": failures}
        ready = all(key in results for key in list(self.needs)[: view.requires])
        if found := ready and view.drawn(scene, self._results, self.complete):
            self.drawn = found
            follows = "pattern" in view.controls
            window = self.plot.window if self.zooming else zooms(scene.settings.zoom).get(view.name)
            kind = {"plot": view.name, "zooms": view.zooms, "follows": follows}
            kind["left_border"] = view.left_border
            self.plot.param.update(object=found.picture, window=window, theme=scene.theme, **kind)
        self._title.object = piece("heading", view.title)
        progress = sum(ended) / len(self.needs) if self.needs else 1.0
        self._words.object = piece("words", self.drawn, scene, *self._key(), progress)
        arrange(self._header, self._title, *self._controls, self._enlarge)
        in_answer = scene.settings.tab == "lessons" and scene.settings.answer == "shown"
        looked_at = in_answer and scene.settings.look == self.name
        mark(self.layout, aria_label=view.title, data_stale=not found, data_look=looked_at)

    def for_print(self) -> Drawn | None:
        light = replace(self.scene, settings=self.scene.settings.but(theme="light"))
        return self.view.drawn(light, self._results, True) if self.complete else None

    def sheet(self, drawn: Drawn) -> Sheet:
        """What `for_print` gave, with its title, over the range on screen."""
        heading = title(self.view, self.scene, drawn)
        return Sheet(drawn.picture, heading, [*self.plot.on_screen.flat], drawn.columns)

    def _key(self) -> tuple[dict[str, list], tuple | None]:
        """The looks of the picture's labels, and its colour bar. They stand beside the data."""
        looks = dict[str, list]()
        bar = None
        for element in self.drawn.picture if self.drawn else ():
            options = parts(element).options
            if element.label:
                looks.setdefault(element.label, []).append((type(element).__name__, options))
            if isinstance(element, hv.Image) and options["colorbar"]:
                low, high = options["clim"]
                ticks = [brief(each, 2) for each in (high, (low + high) / 2, low)]
                if element.vdims[0].name.startswith("log10"):
                    powers = range(int(high), int(low) - 1, -4 if high - low > 8 else -1)
                    ticks = [f"10{superscript(power)}" for power in powers]
                bar = options["cmap"], ticks
        return looks, bar

    def _toggle(self) -> None:
        is_enlarged = self.scene.settings.enlarged == self.name
        self._session.ask({"enlarged": "" if is_enlarged else self.name})

    def _on_click(self, event: Any) -> None:
        click = self.view.click if event.new and self.plot.plot == self.view.name else None
        if click and (words := click(self.scene, event.new)):
            self._session.ask(words)

    def _on_zoom(self, event: Any) -> None:
        self.zooming = turn = self.zooming + 1

        def ask() -> None:
            if self.zooming == turn:
                self.zooming = 0
                windows = zooms(self.scene.settings.zoom)
                word = {"zoom": zoom_text(windows | {self.plot.plot: event.new})}
                # The field is computed anew for its window.
                self._session.ask({"window": event.new} if "fine" in self.needs else word)

        self._session.later(_PAUSE if event.new else 0, ask)
