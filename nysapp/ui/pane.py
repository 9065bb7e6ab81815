"""One pane of the page: it holds whichever view the scene calls for."""

from collections.abc import Mapping
from typing import Any

import panel as pn
from markupsafe import escape

from nysapp.compute.job import Job, JobError
from nysapp.ui.live_plot import LivePlot
from nysapp.ui.markup import piece
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Needs, Notes, View


def sort_out(needs: Needs, outcomes: Mapping[Job, Any]) -> tuple[dict[Any, Any], list[str]]:
    """The results that have come, by the keys of `needs`, and the messages of any failures."""
    ended = {key: outcomes[job] for key, job in needs.items() if job in outcomes}
    failures = [str(each) for each in ended.values() if isinstance(each, JobError)]
    return {key: each for key, each in ended.items() if not isinstance(each, JobError)}, failures


class Pane:
    def __init__(self) -> None:
        self.layout = pn.Column(sizing_mode="stretch_both", margin=0)
        self.notes = Notes("")
        self._views: dict[type[View], View] = {}
        self._shown: type[View] | None = None
        self._drawn: set[Any] | None = None  # the keys of the results on show
        self._current = False

    @property
    def plot(self) -> LivePlot:
        return self._views[self.kind].plot

    @property
    def complete(self) -> bool:
        return self._current and self._drawn == self.needs.keys()

    def ask(self, kind: type[View], scene: Scene) -> None:
        self.kind, self.scene, self.needs = kind, scene, kind.needs(scene)
        self._current, self._drawn = False, None

    def draw(self, outcomes: Mapping[Job, Any]) -> None:
        """Show the view, built on first use, with as much as has come for it."""
        if self._shown is not self.kind:
            if self.kind not in self._views:
                self._views[self.kind] = self.kind()
                figure = self.plot.figure
                self.layout.append(pn.pane.Bokeh(figure, sizing_mode="stretch_both", margin=0))
            for kind, view in self._views.items():
                view.plot.figure.visible = kind is self.kind
            self._shown, self.notes = self.kind, Notes("")
        results = sort_out(self.needs, outcomes)[0]
        for key, job in self.needs.items():
            failed = isinstance(outcomes.get(job), JobError)
            if failed and (stand_in := self.kind.stand_in(key, str(outcomes[job]))):
                results[key] = stand_in
        if self._drawn != results.keys():
            notes = self._views[self.kind].draw(self.scene, results)
            self._drawn, self._current = set(results), notes is not None
            self.notes = notes or self.notes

    def describe(self, outcomes: Mapping[Job, Any]) -> dict[str, Any]:
        return {
            "plot": self.plot.figure.name,
            "zooms": self.plot.zooms,
            "title": self.kind.title,
            "caption": str(escape(self.notes.caption)),
            "aside": str(piece("aside", self.notes, self.scene.scheme)),
            "stale": not self._current,  # what shows belongs to an earlier request
            "progress": sum(job in outcomes for job in self.needs.values()) / len(self.needs),
        }
