"""Shares the workers and one cache among all visitors."""

import logging
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, Future
from dataclasses import dataclass
from typing import Any, Self

from cachetools import LRUCache

from nysapp.compute.cluster import Cluster
from nysapp.compute.job import ClusterAway, Job, JobError
from nysapp.compute.jobs import warm_up
from nysapp.compute.keys import key_for, note_versions
from nysapp.compute.limits import MB, Limits
from nysapp.compute.sealed import emptied, run_sealed, seal, unseal
from nysapp.compute.store import Store
from nysapp.compute.visitor import Visitor
from nysapp.compute.workers import DiedTwice, LocalWorker, Worker
from nysapp.errors import InputError
from nysapp.machine import process_memory_limit

log = logging.getLogger(__name__)

_ENTRY_BYTES = 3000  # a key, and the Python objects around a result
_WORTH_STOPPING = 3.0  # seconds of unwanted work that outweigh restarting a worker
_DIED_TWICE = "The worker died twice on this computation, perhaps short of memory: lower N."
_CANNOT_START = "The workers cannot start, whatever the computation: see the server's log."


@dataclass(eq=False)
class _Lane:
    """A worker and what it is doing. A future with no job is the worker starting or stopping."""

    worker: Worker
    future: Future | None = None
    job: Job | None = None
    failed_to_start: bool = False


class Scheduler:
    """One thread starts, times and collects every job; no other touches a worker.

    One worker is a spare that takes only quick jobs, so that those never wait for long ones.
    """

    def __init__(
        self,
        workers: list[Worker],
        limits: Limits,
        cluster: Cluster | None = None,
        store: Store | None = None,
    ) -> None:
        self.limits, self.cluster, self._away = limits, cluster, False
        self.cache: LRUCache = LRUCache(self._cache_bytes, lambda entry: entry[1])
        self._store = store
        if store:
            note_versions()
        self.crashes = self.computed = self.failed = 0
        self._lanes = [_Lane(worker) for worker in workers]
        self._visitors: list[Visitor] = []
        self._crashed: LRUCache = LRUCache(256)  # jobs that have had their one retry
        self.lock, self._wake, self._closed = threading.RLock(), threading.Event(), False
        self._thread = threading.Thread(target=self._run, name="nysapp-scheduler", daemon=True)
        self._thread.start()

    @classmethod
    def start(
        cls, limits: Limits | None = None, address: str | None = None, store: Store | None = None
    ) -> Self:
        """With local worker processes, or on the Dask scheduler at the address."""
        limits = limits or Limits()
        if address:
            return cls([], limits, Cluster(address, limits), store)
        workers: list[Worker] = [LocalWorker(limits, warm_up) for _ in range(limits.workers + 1)]
        return cls(workers, limits, store=store)

    def join(self, notify: Callable[[], None]) -> Visitor:
        """`notify` is called, from another thread, whenever one of the visitor's jobs ends."""
        max_queued, has_store = self.limits.max_queued, self._store is not None
        visitor = Visitor(self.lock, self.cache, max_queued, self._wake.set, notify, has_store)
        with self.lock:
            self._visitors.append(visitor)
        return visitor

    def leave(self, visitor: Visitor) -> None:
        visitor.want(())
        with self.lock:
            if visitor in self._visitors:
                self._visitors.remove(visitor)
        self._wake.set()

    def gather(
        self, jobs: Iterable[Job], progress: Callable[[int, int], None] | None = None,
        keep_going: bool = False,
    ) -> list[Any]:  # fmt: skip
        """Wait for the jobs' results, in order. A failure is raised, or with `keep_going` it
        stands for its result, unless the whole cluster is away."""
        jobs, news = list(jobs), threading.Event()
        total, visitor = len(set(jobs)), self.join(news.set)
        try:
            visitor.want(jobs)
            while not self._closed:
                news.clear()
                outcomes = visitor.outcomes()
                for outcome in outcomes.values():
                    if isinstance(outcome, ClusterAway if keep_going else JobError):
                        raise outcome
                if progress:
                    progress(len(outcomes), total)
                if len(outcomes) == total:
                    return [outcomes[job] for job in jobs]
                news.wait(0.5)
            raise JobError("The workers have been shut down.")
        finally:
            self.leave(visitor)

    def status(self) -> dict[str, Any]:
        with self.lock:
            return {
                "alive": self._thread.is_alive(),
                "cluster": self.cluster and ("away" if self.cluster.away else "connected"),
                "workers": self._capacity,
                "visitors": len(self._visitors),
                "running": sum(lane.job is not None for lane in self._lanes),
                "queued": len({job for visitor in self._visitors for job in visitor.queue}),
                "cache_bytes": self.cache.currsize,
                "computed": self.computed,
                "processes": 1,
            }

    def close(self) -> None:
        self._closed = True
        self._wake.set()
        self._thread.join()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _run(self) -> None:
        try:
            for lane in self._lanes:
                self._restart(lane)
            while not self._closed:
                self._wake.clear()
                self._turn()
                self._wake.wait(0.2)
        finally:
            self._closed = True
            for lane in self._lanes:
                lane.worker.close()
            if self.cluster:
                self.cluster.close()
            if self._store:
                self._store.close()

    def _turn(self) -> None:
        for lane in self._lanes:
            self._inspect(lane)
        self._recall()
        if self.cluster:
            self._follow(self.cluster)
        while choice := self._choose():
            self._launch(*choice)

    @property
    def _cache_bytes(self) -> int:
        return self.limits.shared_cache_bytes

    @property
    def _capacity(self) -> int:
        return self.cluster.threads if self.cluster else len(self._lanes)

    def _follow(self, cluster: Cluster) -> None:
        """A lane for each of its threads; and while it is away, that reason for every job."""
        self._lanes += [_Lane(cluster.place()) for _ in range(cluster.threads - len(self._lanes))]
        was_away, self._away = self._away, cluster.away
        if was_away != self._away:
            log.warning("The Dask cluster is %s.", "away" if self._away else "back")
        if self._away:
            with self.lock:
                for visitor in self._visitors:
                    while visitor.queue:
                        self._deliver(next(iter(visitor.queue)), ClusterAway())
        elif was_away:
            self._resume()

    def _resume(self) -> None:
        with self.lock:
            for visitor in self._visitors:
                visitor.resume()
                self._tell(visitor)
        self._wake.set()

    def _recall(self) -> None:
        """Seek in the store what visitors newly want. A miss leads on to the job's inputs."""
        with self.lock:
            sought = {job for visitor in self._visitors for job in visitor.unsought}
        if not sought:
            return
        entries = {job: entry for job in sought if (entry := self._load(job))}
        with self.lock:
            for job, (result, size) in entries.items():
                self._keep(job, result, size)
            for visitor in self._visitors:
                if theirs := visitor.unsought & sought:
                    found = {job: entries[job][0] for job in theirs & entries.keys()}
                    visitor.recall(theirs, found)
                    if found:
                        self._tell(visitor)
        self._wake.set()

    def _load(self, job: Job) -> tuple[Any, int] | None:
        assert self._store
        key = key_for(job)
        try:
            sealed = self._store.load(key.digest)
            return None if sealed is None else (unseal(key, sealed), len(sealed))
        except Exception as error:  # such as a class that has left a plug-in's library
            log.warning("A stored result cannot be opened, and is computed again: %r", error)
            return None

    def _watch(self, lane: _Lane, call: Callable[[], Future | None]) -> None:
        try:
            lane.future = call()
        except Exception as error:  # the worker died while idle, or cannot be started
            lane.future = Future()
            lane.future.set_exception(BrokenExecutor(error))
        if lane.future is not None:
            lane.future.add_done_callback(lambda _: self._wake.set())

    def _restart(self, lane: _Lane) -> None:
        lane.job = None
        self._watch(lane, lane.worker.start)

    def _launch(self, lane: _Lane, job: Job, arguments: tuple) -> None:
        lane.job = job

        def submit() -> Future:
            if self._store:  # the result then comes in the form in which it is stored
                call = seal(key_for(job), job.function, arguments)
                return lane.worker.submit(run_sealed, (call,))
            return lane.worker.submit(job.function, arguments)

        self._watch(lane, submit)

    def _choose(self) -> tuple[_Lane, Job, tuple] | None:
        free = [lane for lane in self._lanes if lane.future is None]
        running = {lane.job for lane in self._lanes if lane.job is not None}
        # On a cluster, a job that is being stopped still has its thread.
        taken, capacity = (
            len(self._lanes) - len(free) if self.cluster else len(running),
            self._capacity,
        )
        free, full = free if taken < capacity else [], taken >= max(1, capacity - 1)
        starved = not any(job.quick for job in running)
        best = None
        with self.lock:
            for visitor in self._visitors if free else ():
                load = len(running & visitor.queue.keys())
                for job, arguments in visitor.queue.items():
                    if job in running or (full and not (job.quick and (job.urgent or starved))):
                        continue
                    rank = (not job.quick, not job.urgent, load, job.cost)
                    if best is None or rank < best[0]:
                        best = rank, job, arguments
                    break  # a visitor's queue is already in order
        if best is None:
            return None
        # Urgent jobs keep to the same workers, which hold their factorisations.
        return free[0 if best[1].urgent else -1], best[1], best[2]

    def _inspect(self, lane: _Lane) -> None:
        future, job = lane.future, lane.job
        if future is None:
            return
        if future.done():
            lane.future = lane.job = None
            if future.cancelled():  # the cluster has lost it, and it is still in the queues
                return
            error = future.exception()
            if job is not None and error is None:
                self.computed += 1
                result, size = future.result()
                if self._store:
                    self._open(job, result)
                else:
                    self._finish(job, result, size)
            elif job is not None and error is not None:
                self._fail(lane, job, error)
            else:
                lane.failed_to_start = error is not None
                if lane.failed_to_start:
                    log.error("A worker failed to start: %s%s", error, _ulimit_note())
        elif job is not None:
            began = lane.worker.began
            elapsed = 0 if began is None else time.monotonic() - began
            if elapsed > self.limits.job_seconds:
                self._restart(lane)
                limit = f"{self.limits.job_seconds:g} s"
                self._deliver(job, JobError(f"Stopped at the time limit of {limit}: lower N."))
            elif max(job.cost - elapsed, elapsed) > _WORTH_STOPPING and not self._waiting_for(job):
                self._restart(lane)

    def _open(self, job: Job, sealed: bytes) -> None:
        """Finish a job whose result has come sealed."""
        key = key_for(job)
        try:
            result = unseal(key, sealed)
        except Exception as error:
            self._deliver(job, self._unexpected(job, error))
            return
        if self._store and key.lasting:
            self._store.save(key.digest, sealed)
        self._finish(job, result, len(sealed))

    def _finish(self, job: Job, result: Any, size: int) -> None:
        with self.lock:
            self._crashed.pop(job, None)
            self._keep(job, result, size)
            self._deliver(job, result)

    def _keep(self, job: Job, result: Any, size: int) -> None:
        if job.cached and size + _ENTRY_BYTES <= self.cache.maxsize:
            self.cache[emptied(job)] = result, size + _ENTRY_BYTES

    def _fail(self, lane: _Lane, job: Job, error: BaseException) -> None:
        if isinstance(error, BrokenExecutor | DiedTwice):
            self.crashes += 1
            self._restart(lane)
            if not (self._crashed.pop(job, False) or isinstance(error, DiedTwice)):
                self._crashed[job] = True
                return  # it is still in its visitors' queues
            message = _CANNOT_START if lane.failed_to_start else _DIED_TWICE
        elif isinstance(error, MemoryError):
            message = self._out_of_memory()
        elif isinstance(error, InputError):
            message = str(error)
        else:
            message = str(self._unexpected(job, error))
        self._deliver(job, JobError(message))

    def _unexpected(self, job: Job, error: BaseException) -> JobError:
        log.error("%s failed", job.function.__name__, exc_info=error)
        return JobError(f"The computation failed ({type(error).__name__}): see the server's log.")

    def _out_of_memory(self) -> str:
        ulimit = process_memory_limit()
        if ulimit is None or self.cluster:
            return f"Stopped at the memory limit of {self.limits.job_memory_mb} MB: lower N."
        return (
            f"Stopped at the memory limit of {self.limits.job_memory_mb} MB for a job, or at the "
            f"ulimit of {ulimit // MB} MB for its whole process: lower N."
        )

    def _waiting_for(self, job: Job) -> list[Visitor]:
        with self.lock:
            return [visitor for visitor in self._visitors if job in visitor.queue]

    def _deliver(self, job: Job, outcome: Any) -> None:
        with self.lock:
            if isinstance(outcome, JobError):
                self.failed += 1
            for visitor in self._waiting_for(job):
                visitor.deliver(job, outcome)
                self._tell(visitor)

    def _tell(self, visitor: Visitor) -> None:
        try:
            visitor.notify()
        except Exception:  # one visitor's trouble must not stop everyone's jobs
            log.exception("Could not tell a visitor of a result")


def _ulimit_note() -> str:
    ulimit = process_memory_limit()
    if ulimit is None:
        return ""
    return f" The ulimit of {ulimit // MB} MB on each process may be too low."
