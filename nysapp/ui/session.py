"""One visitor's requests: each is checked, its jobs go out, and it is drawn as they return."""

import asyncio
import contextlib
import math
import threading
import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import panel as pn

from nysapp.compute.job import Job, JobError, Stage
from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler
from nysapp.ui.changes import Reply, run_here, unwrapped
from nysapp.ui.editor import Editor, Request, Words
from nysapp.ui.scene import Scene

_PATIENCE = 0.25  # seconds to wait for the quick results, so that they arrive as one picture
_PACE = (0.25, 2.0)  # seconds between redraws while the rest streams in; it slows with the wait
_SLOW = 1  # of a job's cost, in seconds
Accept = Callable[[Reply], Iterable[Job]]


class _NotYet(Exception):
    """A request needs the result of a job that has not ended."""


class Session:
    """`accept` hears of each reply and names the jobs that it needs; `draw` gets those that have
    ended. Until `start` nothing is solved, and a curve is made in this process."""

    def __init__(self, limits: Limits, accept: Accept, draw: Callable[[Mapping], None]) -> None:
        self.limits = limits
        self._accept = accept
        self._draw = draw
        self.editor = Editor(limits)
        self._queue: list[Request] = []  # the first needs a job, and the others wait their turn
        self._refusals: list[str] = []  # of requests that were in it
        self.listening = False  # whether a browser is there to hear of new results
        self._visitor: Any = None
        self._document = self._loop = None
        self._prerequisites: dict[Job, Any] = {}  # such jobs, with the results that have come
        self._wanted: set[Job] = set()
        self.pane_jobs: list[set[Job]] = []  # a pane is drawn as soon as all of its jobs have ended
        self._whole_panes = 0  # at the last redraw
        self._news = threading.Event()
        self._timing = False
        self._asked_at = self._drawn_at = 0.0
        self._seen: tuple[int, int] | None = None  # jobs ended, and failed, at the last redraw

    def start(self, scheduler: Scheduler) -> None:
        """In a server's session, in a notebook, or else in a script, where `ask` waits."""
        if self._visitor:
            return
        if (document := pn.state.curdoc) and document.session_context:
            self._document = document
            document.on_session_destroyed(lambda _: self.stop())
        with contextlib.suppress(RuntimeError):
            self._loop = asyncio.get_running_loop()  # type: ignore[assignment]
        self._scheduler = scheduler
        self._visitor = scheduler.join(self._on_result)

    def stop(self) -> None:
        self.listening = False
        self._scheduler.leave(self._visitor)

    def resume(self) -> None:
        """After `stop`. What has left the cache meanwhile is computed again."""
        self._visitor = self._scheduler.join(self._on_result)
        self._visitor.want(self._wanted)

    @property
    def reply(self) -> Reply:
        return self.editor.reply

    @reply.setter
    def reply(self, reply: Reply) -> None:
        self.editor.reply = reply

    @property
    def waiting(self) -> bool:
        """Whether a request has yet to be answered."""
        return bool(self._queue)

    @property
    def stage(self) -> Stage | None:
        """How far the work has come that a request is waiting for, if it has stages."""
        return next((job.stage for job in self._wanted), None) if self.waiting else None

    @property
    def busy(self) -> bool:
        return self.waiting or (self._seen or (0,))[0] < len(self._wanted)

    def ask(
        self, words: Words | Callable[[Scene], Words], reset: bool = False, gesture: Hashable = None
    ) -> None:
        """Change these words or, with `reset`, go to the view that they describe."""
        self.submit(Request(words, reset, gesture))

    def submit(self, request: Request) -> None:
        if request.reset:
            self._queue = [each for each in self._queue if each.opening or each.aside]
        elif self._queue and request.supersedes(self._queue[-1]):
            self._queue.pop()
        self._queue.append(request)
        self._advance()

    def undo(self) -> None:
        """An edit that is waiting for slow work is simply withdrawn."""
        slow = self.waiting and any(job.cost >= _SLOW for job in self._wanted)
        if slow and self._queue[-1].can_be_withdrawn:
            self._queue.pop()
            self._advance()
        else:
            self.submit(Request(travel="undo"))

    def redo(self) -> None:
        self.submit(Request(travel="redo"))

    def complain(self, error: str) -> None:
        self.reply = replace(self.reply, errors=(error,))
        self.refresh()

    def dismiss(self) -> None:
        """Take away the errors, and the marks of a refused curve."""
        if self.reply.errors:
            self.reply = replace(
                self.reply, scene=replace(self.reply.scene, crossing=None), errors=()
            )
            self.refresh()

    def refresh(self) -> None:
        """Want the jobs that the reply needs now, and draw what has come."""
        wanted = self._wanted if self.waiting else self._accept(self.reply)
        if self._visitor:
            self._wanted = set(wanted)
            self._seen = None
            self._asked_at = time.monotonic()
            self._visitor.want(self._wanted)
            self._draw_when_due()
            while self.busy and not (self._document or self._loop) and self._news.wait():
                self._draw_when_due()

    def later(self, seconds: float, callback: Callable[[], None]) -> None:
        """From any thread. A held document can lose a callback that another thread adds."""

        def call() -> None:
            if not self._document:
                callback()
            elif self._document.session_context:  # which goes when the tab is closed
                self._document.add_next_tick_callback(callback)

        if self._loop:
            self._loop.call_soon_threadsafe(self._loop.call_later, seconds, call)

    def _advance(self) -> None:
        """Answer the requests in order, as far as their jobs have ended."""
        with pn.io.hold(self._document):
            while self._queue and self._answer(self._queue[0]):
                self._queue.pop(0)
                self._refusals += [each for each in self.reply.errors if each not in self._refusals]
            if not self._queue:  # a refusal is told, even if another request stood behind it
                self.reply = replace(self.reply, errors=tuple(self._refusals))
                self._refusals.clear()
            self.refresh()

    def _answer(self, request: Request) -> bool:
        used: dict[Job, Any] = {}
        known = self._prerequisites | (self._visitor.outcomes() if self._visitor else {})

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
            self.editor.apply(request, resolve if self._visitor else run_here)
        except _NotYet as missing:
            self._wanted = set(missing.args)
            self._prerequisites |= used
            return False
        self._prerequisites = used
        return True

    def _on_result(self) -> None:
        """Called from the scheduler's thread."""
        if not self._news.is_set():
            self._news.set()
            if self.listening:
                self.later(0, self._draw_when_due)

    def listen(self) -> None:
        if not self.listening:
            self.listening = True
            self._draw_when_due()

    def _draw_when_due(self) -> None:
        """Every redraw costs the browser a repaint, so results are gathered into few of them.
        But a pane that has all of its results never waits."""
        self._news.clear()
        outcomes = self._visitor.outcomes()
        pending = self._wanted - outcomes.keys()
        if self.waiting and not pending:
            return self._advance()
        ended = len(outcomes), sum(isinstance(each, JobError) for each in outcomes.values())
        if self._seen == ended:
            return None
        due = self._drawn_at + min(_PACE[0] + (self._drawn_at - self._asked_at) / 3, _PACE[1])
        whole_panes = sum(jobs.isdisjoint(pending) for jobs in self.pane_jobs)
        if self._seen is None:
            patient = self.listening and not self.waiting and any(job.urgent for job in pending)
            due = self._asked_at + _PATIENCE if patient else -math.inf
        elif whole_panes > self._whole_panes:
            due = -math.inf
        if not pending or (wait := due - time.monotonic()) <= 0.005:
            self._seen = ended
            self._drawn_at = time.monotonic()
            self._whole_panes = whole_panes
            with pn.io.hold(self._document):
                self._draw(outcomes)
        elif not self._timing:
            self._timing = True
            self.later(wait, self._on_timer)
        return None

    def _on_timer(self) -> None:
        self._timing = False
        self._draw_when_due()
