"""One scheduler for several processes, which then share its workers, its limits and its cache.

Each process has a `Relay` in place of a scheduler. It tells its `Line`, beside the real scheduler,
what each of its visitors is waiting for. Calls and results pass sealed, so the scheduler's process
opens neither, and equal jobs from different processes run once.

A ticket is a number for one request of one job, and is answered once.
"""

import itertools
import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from typing import Any

from nysapp.compute.job import ClusterAway, Job, JobError
from nysapp.compute.keys import key_for, note_versions
from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler
from nysapp.compute.sealed import run_sealed, seal
from nysapp.compute.store import Store
from nysapp.compute.visitor import Visitor

Wants = dict[int, list[int]]  # each visitor's tickets
_AHEAD = 3  # jobs sent for a visitor beyond one for each worker, so that none waits for the next
_STATUS_SECONDS = 0.2


class Relay(Scheduler):
    """A scheduler whose workers are another process's."""

    def __init__(self, connection: Connection, limits: Limits, store: Store | None = None) -> None:
        self._connection = connection
        self._inbox: queue.SimpleQueue = queue.SimpleQueue()
        self._numbers = itertools.count()
        self._tickets: dict[Job, int] = {}
        self._told: tuple[Wants, int] | None = None
        _, self._shared_status = connection.recv()
        note_versions()
        super().__init__([], limits, store=store)
        threading.Thread(target=self._receive, name="nysapp-relay", daemon=True).start()

    def status(self) -> dict[str, Any]:
        """Of the whole server, a moment ago."""
        alive = self._thread.is_alive() and self._shared_status["alive"]
        return self._shared_status | {"alive": alive}

    @property
    def _cache_bytes(self) -> int:
        return self.limits.copied_cache_bytes

    def _receive(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._inbox.put(self._connection.recv())
                self._wake.set()
        self._closed = True

    def _turn(self) -> None:
        while not self._inbox.empty():
            answers, self._shared_status = self._inbox.get()
            self._take(answers)
        self._recall()
        self._ask()

    def _take(self, answers: dict[int, bytes | JobError]) -> None:
        jobs = {ticket: job for job, ticket in self._tickets.items()}
        for ticket in answers.keys() & jobs.keys():
            job, answer = jobs[ticket], answers[ticket]
            del self._tickets[job]
            if isinstance(answer, JobError):
                self._away |= isinstance(answer, ClusterAway)
                self._deliver(job, answer)
            else:
                self._open(job, answer)
        if self._away and self._shared_status["cluster"] != "away":
            self._away = False
            self._resume()

    def _ask(self) -> None:
        with self.lock:
            queues = {id(visitor): self._first_jobs(visitor) for visitor in self._visitors}
        wanted = {job: arguments for each in queues.values() for job, arguments in each.items()}
        self._tickets = {job: self._tickets[job] for job in wanted.keys() & self._tickets.keys()}
        new = {}
        for job in wanted.keys() - self._tickets.keys():
            try:
                call = seal(key_for(job), job.function, wanted[job])
            except Exception as error:
                self._deliver(job, self._unexpected(job, error))
                self._wake.set()
                continue
            self._tickets[job] = ticket = next(self._numbers)
            new[ticket] = replace(job, function=run_sealed, arguments=(call,))
        wants = {
            name: [self._tickets[job] for job in jobs if job in self._tickets]
            for name, jobs in queues.items()
        }
        if self._told != (told := (wants, int(self.cache.currsize))):
            self._told = told
            with suppress(OSError):  # the other thread hears of it too
                self._connection.send((new, *told))

    def _first_jobs(self, visitor: Visitor) -> dict[Job, tuple]:
        """With any that were sent before, which would else be stopped."""
        most = self._shared_status["workers"] + _AHEAD
        return {
            job: arguments
            for place, (job, arguments) in enumerate(visitor.queue.items())
            if place < most or job in self._tickets
        }


class Line:
    """The scheduler's end: a visitor here for each one there, until the connection closes."""

    def __init__(
        self, connection: Connection, scheduler: Scheduler, status: Callable[[], dict[str, Any]]
    ) -> None:
        self._connection, self._scheduler, self._status = connection, scheduler, status
        self.cache_bytes = 0  # of the other process
        self._visitors: dict[int, Visitor] = {}
        self._wants: Wants = {}
        self._jobs: dict[int, Job] = {}  # by the tickets that have no answer yet
        self._answers: dict[int, bytes | JobError] = {}
        self._news, self._closed = threading.Event(), False
        # Apart, so that neither a busy process nor a large message holds up the scheduler.
        self._sender = threading.Thread(target=self._send, name="nysapp-line", daemon=True)
        self._sender.start()
        threading.Thread(target=self._receive, name="nysapp-line", daemon=True).start()

    @property
    def visitors(self) -> int:
        return len(self._visitors)

    def _receive(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                new, wants, self.cache_bytes = self._connection.recv()
                self._follow(new, wants)
        self._closed = True
        self._follow({}, {})
        self._sender.join()
        self._connection.close()

    def _follow(self, new: dict[int, Job], wants: Wants) -> None:
        with self._scheduler.lock:
            self._collect()  # a new request would forget the failures
            wanted = {ticket for tickets in wants.values() for ticket in tickets}
            known = self._jobs | new
            self._jobs = {ticket: known[ticket] for ticket in wanted & known.keys()}
            for name in self._visitors.keys() - wants.keys():
                self._scheduler.leave(self._visitors.pop(name))
            for name, tickets in wants.items():
                if name not in self._visitors:
                    self._visitors[name] = self._scheduler.join(self._news.set)
                if tickets != self._wants.get(name):
                    jobs = [self._jobs[each] for each in tickets if each in self._jobs]
                    self._visitors[name].want(jobs)
            self._wants = wants
        self._news.set()

    def _collect(self) -> None:
        for name, visitor in self._visitors.items():
            outcomes = visitor.outcomes()
            for ticket in self._wants[name]:
                if self._jobs.get(ticket) in outcomes:
                    self._answers[ticket] = outcomes[self._jobs.pop(ticket)]

    def _send(self) -> None:
        told = None
        with suppress(OSError):
            while not self._closed:
                self._news.clear()
                with self._scheduler.lock:
                    self._collect()
                    answers, self._answers = self._answers, {}
                status = self._status()
                if answers or status != told:
                    self._connection.send((answers, told := status))
                self._news.wait(_STATUS_SECONDS)
