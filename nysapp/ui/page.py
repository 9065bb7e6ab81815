"""One visitor's page: requests come in, jobs go out, and results are drawn as they return."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import panel as pn
from bokeh.core.properties import Any as AnyValue
from bokeh.model import DataModel
from bokeh.models import CustomJS

from nysapp.compute.job import Job, JobError
from nysapp.compute.scheduler import Scheduler
from nysapp.errors import InputError
from nysapp.ui import readouts
from nysapp.ui.description import describe
from nysapp.ui.downloads import Download, download
from nysapp.ui.lessons import sidebar
from nysapp.ui.lessons.reader import Course
from nysapp.ui.pane import Pane
from nysapp.ui.requests import Reply, change, unwrapped
from nysapp.ui.scene import Scene
from nysapp.ui.state import State
from nysapp.ui.template import PageTemplate
from nysapp.ui.views import PANES, views_for

_PATIENCE = 0.25  # seconds to wait for the quick results, so that they arrive as one picture
_PACE = (0.25, 2.0)  # seconds between redraws while the rest streams in; it slows with the wait


class _NotYet(Exception):
    """A request needs the result of a job that has not ended."""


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
        self._deferred_download: str | None = None
        self._waiting: tuple[dict[str, str], bool] | None = None  # a request that needs a job first
        self._prerequisites: dict[Job, Any] = {}  # such jobs, with the results that have come
        self._wanted: set[Job] = set()
        self._seen = 0  # how many of them had ended at the last redraw
        self._ask(dict(query), reset=True)
        if self._waiting:  # the default view stands in, dimmed
            self._show(change(self.state, {}, scheduler.limits))
        self._draw()

    def template(self) -> pn.Template:
        """The page, ready to serve in this document."""
        self._bridge.on_change("request", self._on_request)
        self._document.add_root(self._bridge)
        attach = CustomJS(args={"bridge": self._bridge}, code="nysapp.attach(bridge)")
        self._document.js_on_event("document_ready", attach)
        self._document.js_on_event("connection_lost", CustomJS(code="nysapp.lost()"))
        self._document.on_session_destroyed(lambda _: self.close())
        return PageTemplate(self._panes, self._bridge.view)

    def close(self) -> None:
        self._scheduler.leave(self._visitor)

    def _ask(self, words: dict[str, str], reset: bool) -> None:
        if self._waiting and not reset:
            words, reset = self._waiting[0] | words, self._waiting[1]
        used: dict[Job, Any] = {}
        known = self._prerequisites | self._visitor.outcomes()

        def resolve(job: Job) -> Any:
            if job not in known:
                self._visitor.want([job])  # answered at once if it is in the cache
                known.update(self._visitor.outcomes())
            if job not in known:
                raise _NotYet(job)
            if not isinstance(known[job], JobError):  # a failure is tried afresh next time
                used[job] = known[job]
            return unwrapped(known[job])

        try:
            reply = change(self.state, words, self._scheduler.limits, reset, resolve)
        except _NotYet as waiting:
            self._waiting, self._wanted = (words, reset), set(waiting.args)
            self._prerequisites |= used
        else:
            self._waiting, self._prerequisites = None, used
            self._show(reply)
            self._want()
            if what := self._deferred_download:
                self._deferred_download = None
                self._start_download(what)

    def _show(self, reply: Reply) -> None:
        self._reply, kinds = reply, views_for(reply.scene)
        self._active = {name: self._panes[name] for name in kinds}
        for name, kind in kinds.items():
            self._panes[name].ask(kind, reply.scene)
        self._asked_at, self._first = time.monotonic(), True

    def _want(self) -> None:
        scene = self._reply.scene
        self._wanted = {job for pane in self._active.values() for job in pane.needs.values()}
        self._wanted.update(readouts.needs(scene).values(), sidebar.needs(self._course, scene))
        self._wanted.update([self._download.job] if self._download else [])
        self._visitor.want(self._wanted)

    def _on_request(self, attribute: str, old: Any, request: Any) -> None:
        words = request.get("words") if isinstance(request, dict) else None
        if not isinstance(words, dict) or not isinstance(request.get("id"), int):
            return
        self._answered = request["id"]
        self._bridge.file = None  # the last download has arrived, and need not be kept
        if words or request.get("reset"):
            self._ask({str(k): str(v) for k, v in words.items()}, bool(request.get("reset")))
        if request.get("download"):
            self._start_download(str(request["download"]))
        self._first = True
        self._draw_when_due()

    def _start_download(self, what: str) -> None:
        if self._waiting:  # it is of the view to come
            self._deferred_download = what
            return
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
        if self._waiting and self._wanted <= self._visitor.outcomes().keys():
            self._ask({}, reset=False)
        pending = self._wanted - self._visitor.outcomes().keys()
        due = self._drawn_at + min(_PACE[0] + (self._drawn_at - self._asked_at) / 3, _PACE[1])
        if self._waiting:
            due = 0 if self._first else math.inf
        elif self._first:
            due = self._asked_at + _PATIENCE if any(job.urgent for job in pending) else 0
        wait = due - time.monotonic()
        if not pending or wait <= 0.005:
            self._draw()
        elif self._timer is None and wait < math.inf:
            self._timer = self._document.add_timeout_callback(self._on_timer, int(1000 * wait))

    def _on_timer(self) -> None:
        self._timer = None
        if self._first or self._seen != len(self._visitor.outcomes()):
            self._draw_when_due()

    def _draw(self) -> None:
        outcomes = self._visitor.outcomes()
        if self._waiting and self._bridge.view:  # what shows stays, marked as stale
            self._bridge.view = self._bridge.view | {
                "answered": self._answered,
                "busy": True,
                "waiting": True,
            }
            self._first, self._seen = False, len(outcomes)
            return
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

    def _describe(self, outcomes: Mapping[Job, Any]) -> dict[str, Any]:
        busy = self._waiting is not None or len(outcomes) < len(self._wanted)
        status = {"answered": self._answered, "waiting": self._waiting is not None, "busy": busy}
        return status | describe(self._reply, self._active, self._course, outcomes)
