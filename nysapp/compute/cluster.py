"""The same jobs on Dask distributed (the `cluster` extra).

Dask's client gives up on a scheduler that stays away, and cancelling a task does not stop it. So a
thread here keeps a client connected, and each task says when it really begins and ends.

A job names its function, and the cluster supplies the code. So every member must have this very
nysapp: while one has not, no job is sent.
"""

import contextlib
import faulthandler
import logging
import os
import sys
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from typing import Any

from nysapp.blas import one_blas_thread
from nysapp.compute.jobs import warm_up
from nysapp.compute.limits import Limits
from nysapp.compute.members import OtherCode, check_members
from nysapp.compute.workers import DiedTwice, packed, run_packed
from nysapp.errors import InputError, quoted
from nysapp.fingerprint import code_fingerprint

log = logging.getLogger(__name__)

_CONNECT_SECONDS, _WORKER_SECONDS = 10, 30
_SILENT_SECONDS, _EMPTY_SECONDS = 5, 20  # without the scheduler, or any worker, before it is "away"
_LOOK_SECONDS = 0.3
_CHECK_SECONDS = 0.5
_running: set[str] = set()  # in a worker: the tickets of its tasks


class Cluster:
    def __init__(self, address: str, limits: Limits) -> None:
        self._address, self.limits, self._closed = address, limits, threading.Event()
        self.topic, self.places = f"nysapp-{uuid.uuid4().hex}", list[DaskWorker]()
        self._mismatch = ""  # what is wrong with a member that has other code
        try:
            self.client = self._connect()
        except ImportError:
            raise InputError(
                "A Dask scheduler needs the cluster extra: run pip install '.[cluster]' in the "
                "checkout, or pip install distributed."
            ) from None
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"No Dask scheduler answers at {quoted(address)}: start one with `dask scheduler`, "
                "and give its address as tcp://HOST:8786."
            ) from error
        try:
            self.client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            self.client.close()
            raise InputError(
                f"The Dask scheduler at {quoted(address)} has no workers: "
                "start some with `dask worker ADDRESS --nthreads 1`."
            ) from None
        try:
            self._checked = check_members(self.client, self.client.nthreads(), set())
        except OtherCode:
            self.client.close()
            raise
        self._look()
        threading.Thread(target=self._keep_up, name="nysapp-cluster", daemon=True).start()
        threading.Thread(target=self._keep_checking, name="nysapp-members", daemon=True).start()

    @property
    def threads(self) -> int:
        """How many jobs can really run now."""
        silent = time.monotonic() - self._heard > _SILENT_SECONDS
        if silent or self._mismatch or not self._connected:
            return 0
        return sum(self._threads.values())

    @property
    def _connected(self) -> bool:
        return self.client.status == "running" and self.client.scheduler_comm is self._stream

    @property
    def away(self) -> bool:
        if self._mismatch:
            return True
        now = time.monotonic()
        return now - self._heard > _SILENT_SECONDS or now - self._staffed > _EMPTY_SECONDS

    def place(self) -> "DaskWorker":
        self.places.append(place := DaskWorker(self))
        return place

    def close(self) -> None:
        self._closed.set()
        with contextlib.suppress(OSError):  # its TimeoutError, if the scheduler is away
            self.client.close(timeout=2)

    def _connect(self) -> Any:
        import dask
        from distributed import Client

        # The client would keep its last thousand messages, and with them the jobs' arguments.
        dask.config.set({"distributed.admin.low-level-log-length": 0})
        client = Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
        client.subscribe_topic(self.topic, self._on_event)
        self._stream = client.scheduler_comm  # a new one would have lost the subscription
        return client

    def _keep_up(self) -> None:
        while not self._closed.wait(_LOOK_SECONDS):
            try:
                if not self._connected:
                    # Closing comes first: a job sent again to the old client would never end.
                    with contextlib.suppress(OSError):
                        self.client.close(timeout=2)
                    for place in self.places:
                        place.lose()
                    self.client = self._connect()
                self._look()
            except Exception as error:  # whatever went wrong, the next try is soon
                log.debug("The Dask scheduler does not answer: %r", error)

    def _keep_checking(self) -> None:
        """In a thread of its own, because a new member takes seconds to import nysapp."""
        while not self._closed.wait(_CHECK_SECONDS):
            try:
                self._checked = check_members(self.client, self._threads, self._checked)
                self._mismatch = ""
            except OtherCode as error:
                if self._mismatch != str(error):
                    log.error("%s", error)
                self._mismatch = str(error)
            except Exception as error:
                log.debug("The Dask cluster's members do not answer: %r", error)

    def _look(self) -> None:
        before = time.monotonic()
        self._threads = self.client.nthreads()
        self._heard = time.monotonic()
        if self._threads:
            self._staffed = self._heard
        for place in self.places:
            place.look(self._threads, before)

    def _on_event(self, event: tuple) -> None:
        ticket, worker = event[1]
        for place in self.places:
            place.hear(ticket, worker)


class DaskWorker:
    """One job's place on the cluster. Dask picks the machine, and reruns a lost worker's job."""

    def __init__(self, cluster: Cluster) -> None:
        self._cluster, self._lock = cluster, threading.RLock()
        self._ticket, self._worker = "", ""  # the job, and where it is running, if it is
        self._task: Future | None = None
        self._result: Future = Future()
        self._stopped: Future | None = None  # until a job that nobody waits for has really ended
        self.began: float | None = None

    def submit(self, function: Callable[..., Any], arguments: tuple) -> Future:
        cluster, call = self._cluster, packed(function, arguments)
        with self._lock:
            self._ticket, self._worker, self.began = uuid.uuid4().hex, "", None
            self._result = result = Future[Any]()
        guard = cluster.limits.job_seconds, cluster.topic, self._ticket, code_fingerprint()
        try:
            self._task = cluster.client.get_executor(pure=False).submit(_guarded, call, *guard)
        except Exception:  # the connection has only just gone, which is no fault of the job's
            if cluster.threads:
                raise
            result.cancel()
        else:
            self._task.add_done_callback(lambda task: self._settle(result, task))
        return result

    def start(self) -> Future | None:
        with self._lock:
            if self._task is None or self._task.done():
                return None
            self._stopped = stopped = Future[None]()
        threading.Thread(target=self._stop, args=(self._task, self._ticket), daemon=True).start()
        return stopped

    def close(self) -> None:
        self.start()

    def hear(self, ticket: str, worker: str) -> None:
        """The job has begun on this worker or, with none, has ended."""
        with self._lock:
            if ticket == self._ticket:
                self._worker, self.began = worker, time.monotonic() if worker else None
                if not worker:
                    self._free()

    def look(self, workers: dict[str, int], when: float) -> None:
        with self._lock:
            if self.began and self.began < when and self._worker not in workers:
                self.hear(self._ticket, "")

    def lose(self) -> None:
        """The scheduler has forgotten the job, which is then simply sent again."""
        with self._lock:
            self._result.cancel()
            self._task = None
            self.hear(self._ticket, "")

    def _settle(self, result: Future, task: Future) -> None:
        with self._lock:
            if task.cancelled() or result.done():
                result.cancel()
            elif (error := task.exception()) is None:
                result.set_result(task.result())
            elif type(error).__name__ == "KilledWorker":
                result.set_exception(DiedTwice())
            else:
                result.set_exception(error)

    def _stop(self, task: Future, ticket: str) -> None:
        with contextlib.suppress(Exception):  # a worker that obeys cannot answer
            task.cancel()
            time.sleep(_LOOK_SECONDS)  # a job that was just beginning has said so by now
            if worker := self._worker:
                self._cluster.client.run(_abort, ticket, workers=[worker])
        with self._lock:
            if ticket == self._ticket and not self._worker:
                self._free()

    def _free(self) -> None:
        if stopped := self._stopped:
            self._stopped = None
            stopped.set_result(None)


def _guarded(call: bytes, seconds: float, topic: str, ticket: str, code: str) -> tuple[Any, int]:
    """Even if the app is gone, a job past its time ends its process; the nanny starts another."""
    from distributed import get_worker

    worker = get_worker()
    if code != code_fingerprint():  # it has joined since the app last looked
        raise OtherCode("A Dask worker has another version of nysapp: install the same on all.")
    _warm_up_once()
    _running.add(ticket)
    worker.log_event(topic, (ticket, worker.address))
    faulthandler.dump_traceback_later(seconds + 2, exit=True, file=sys.__stderr__ or 2)
    try:
        with one_blas_thread():
            return run_packed(call)
    finally:
        faulthandler.cancel_dump_traceback_later()
        _running.discard(ticket)
        worker.log_event(topic, (ticket, ""))


_warm_up_once = cache(warm_up)


def _abort(ticket: str, dask_worker: Any) -> None:
    """Only where a nanny will replace the process, and no other job goes with it."""
    if _running == {ticket} and dask_worker.nanny:
        os._exit(1)
