"""One visitor's page: requests come in, jobs go out, and results are drawn as they return."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import panel as pn
from bokeh.core.properties import Any as AnyValue
from bokeh.model import DataModel
from bokeh.models import CustomJS
from markupsafe import Markup, escape

from nysapp.compute.job import Job
from nysapp.compute.scheduler import Scheduler
from nysapp.errors import InputError
from nysapp.ui import guidance, readouts
from nysapp.ui.controls import CONTROLS, control_states
from nysapp.ui.downloads import Download, download
from nysapp.ui.lessons import sidebar
from nysapp.ui.lessons.reader import Course
from nysapp.ui.markup import piece, templates
from nysapp.ui.pane import Pane, sort_out
from nysapp.ui.script import script
from nysapp.ui.state import Scene, State, address, change
from nysapp.ui.views import PANES, views_for

_PATIENCE = 0.25  # seconds to wait for the quick results, so that they arrive as one picture
_PACE = 0.25  # seconds between redraws while the rest streams in


class Bridge(DataModel):
    """The line to assets/page.js: the browser sets `request`; the server, `view` and `file`."""

    request = AnyValue(default=None)
    view = AnyValue(default=None)
    file = AnyValue(default=None)


def jobs_for(scene: Scene) -> list[Job]:
    needs = [readouts.needs(scene), *(kind.needs(scene) for kind in views_for(scene).values())]
    return [job for each in needs for job in each.values()]


class Page:
    def __init__(
        self, scheduler: Scheduler, document: Any, query: Mapping[str, str], course: Course
    ) -> None:
        self._scheduler, self._document, self._course = scheduler, document, course
        self.state, self._bridge = State(), Bridge(name="bridge")
        self._panes = {name: Pane() for name in PANES}
        self._visitor = scheduler.join(self._on_result)
        self._answered = 0  # no request yet: the browser's first says that it is listening
        self._redraw_due, self._timer, self._drawn_at = False, None, 0.0
        self._download: Download | None = None
        self._ask(query, reset=True)
        self._draw()

    def template(self) -> pn.Template:
        """The page, ready to serve in this document."""
        self._bridge.on_change("request", self._on_request)
        self._document.add_root(self._bridge)
        attach = CustomJS(args={"bridge": self._bridge}, code="nysapp.attach(bridge)")
        self._document.js_on_event("document_ready", attach)
        self._document.js_on_event("connection_lost", CustomJS(code="nysapp.lost()"))
        self._document.on_session_destroyed(lambda _: self.close())
        template = pn.Template(templates.get_template("page.html"))
        for name, pane in self._panes.items():
            template.add_panel(f"pane_{name}", pane.layout)
        variables = {"controls": CONTROLS, "panes": PANES, "presets": guidance.PRESETS}
        for name, value in (variables | {"view": self._bridge.view}).items():
            template.add_variable(name, value)
        return template

    def close(self) -> None:
        self._scheduler.leave(self._visitor)

    def _ask(self, texts: Mapping[str, str], reset: bool) -> None:
        self._reply = change(self.state, texts, self._scheduler.limits, reset)
        scene = self._reply.scene
        self._active = {name: self._panes[name] for name in views_for(scene)}
        for name, kind in views_for(scene).items():
            self._panes[name].ask(kind, scene)
        self._readouts = readouts.needs(scene)
        self._want()

    def _want(self) -> None:
        needs = [self._readouts, *(pane.needs for pane in self._active.values())]
        self._wanted = {job for each in needs for job in each.values()}
        self._wanted.update(sidebar.needs(self._course, self._reply.scene))
        self._wanted.update([self._download.job] if self._download else [])
        self._asked_at, self._first = time.monotonic(), True
        self._visitor.want(self._wanted)

    def _on_request(self, attribute: str, old: Any, request: Any) -> None:
        words = request.get("words") if isinstance(request, dict) else None
        if not isinstance(words, dict) or not isinstance(request.get("id"), int):
            return
        self._answered = request["id"]
        if words or request.get("reset"):
            self._ask({str(k): str(v) for k, v in words.items()}, bool(request.get("reset")))
        if request.get("download"):
            self._start_download(str(request["download"]))
        self._first = True
        self._draw_when_due()

    def _start_download(self, what: str) -> None:
        try:
            self._download = download(what, self._reply.scene, self._active)
            self._reply = replace(self._reply, errors=())
        except InputError as error:
            self._reply = replace(self._reply, errors=(str(error),))
        self._want()

    def _on_result(self) -> None:
        """Called from the scheduler's thread, where only this one Bokeh call is safe."""
        if self._answered and not self._redraw_due:
            self._redraw_due = True
            self._document.add_next_tick_callback(self._draw_when_due)

    def _draw_when_due(self) -> None:
        """Every redraw costs the browser a repaint, so results are gathered into few of them."""
        self._redraw_due = False
        pending = self._wanted - self._visitor.outcomes().keys()
        due = self._drawn_at + _PACE
        if self._first:
            due = self._asked_at + _PATIENCE if any(job.urgent for job in pending) else 0
        wait = due - time.monotonic()
        if not pending or wait <= 0.005:
            self._draw()
        elif self._timer is None:
            self._timer = self._document.add_timeout_callback(self._on_timer, int(1000 * wait))

    def _on_timer(self) -> None:
        self._timer = None
        if self._first or self._seen != len(self._visitor.outcomes()):
            self._draw_when_due()

    def _draw(self) -> None:
        outcomes = self._visitor.outcomes()
        with pn.io.hold(self._document):
            for pane in self._active.values():
                pane.draw(outcomes)
            self._bridge.view = self._describe(outcomes)
        if self._download and self._download.job in outcomes:
            self._send(self._download.name, outcomes[self._download.job])
        self._first, self._seen, self._drawn_at = False, len(outcomes), time.monotonic()

    def _send(self, name: str, content: Any) -> None:
        self._download = None
        if isinstance(content, bytes):
            self._bridge.file = {"name": name, "content": content}
            self._bridge.file = None  # so that the session does not keep it

    def _describe(self, outcomes: Mapping[Job, Any]) -> dict[str, Any]:
        """All that page.js shows outside the plots."""
        reply, scene = self._reply, self._reply.scene
        results, failures = sort_out({job: job for job in outcomes}, outcomes)
        figures, warnings = readouts.draw(scene, sort_out(self._readouts, outcomes)[0])
        messages = [
            *(("error", error) for error in dict.fromkeys((*reply.errors, *failures))),
            *(("warning", warning) for warning in warnings),
            *(("notice", notice) for notice in reply.notices),
        ]
        html: dict[str, Markup] = {
            "readouts": figures,
            "statement": guidance.statement(scene),
            "suggestion": guidance.suggestion(scene, bool(warnings)),
            "messages": piece("messages", messages),
            "lessons": sidebar.draw(self._course, scene, results),
            "script": escape(script(scene)),
        }
        offered = ((name, pane.kind.controls(scene)) for name, pane in self._active.items())
        in_panes = [w for name, words in offered for w in (PANES[name] if words is None else words)]
        return {
            "answered": self._answered,
            "busy": len(outcomes) < len(self._wanted),
            "address": address(scene),
            "layout": {word: scene.words[word] for word in ("tab", "panes", "theme")},
            "controls": control_states(scene, in_panes),
            "panes": {name: pane.describe(outcomes) for name, pane in self._active.items()},
            "html": {key: str(value) for key, value in html.items()},
        }
