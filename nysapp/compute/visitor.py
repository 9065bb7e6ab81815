"""One visitor's view of the compute layer: what they want now, and how much of it has come."""

from collections.abc import Callable, Iterable, Mapping
from threading import RLock
from typing import Any

from nysapp.compute.job import ClusterAway, Job, JobError


class Visitor:
    """Only the newest `want` counts. The queue is derived from it, so stale work drops out, and
    results are found by their job, so a late one cannot pass for a newer one."""

    def __init__(
        self,
        lock: RLock,
        cache: Mapping[Job, tuple[Any, int]],
        max_queued: int,
        wake: Callable[[], None],
        notify: Callable[[], None],
        has_store: bool = False,
    ) -> None:
        self._lock, self._cache, self._max_queued = lock, cache, max_queued
        self._wake, self.notify = wake, notify
        self._wanted: list[Job] = []
        # Held here too, so that eviction from the cache cannot starve a request.
        self._outcomes: dict[Job, Any] = {}
        self.queue: dict[Job, tuple] = {}  # jobs that could run now, with their arguments
        # With a store on disk, a job is sought there before it or its inputs are queued.
        self._has_store = has_store
        self._missed: set[Job] = set()
        self.unsought: set[Job] = set()

    def want(self, jobs: Iterable[Job]) -> None:
        """Replace the request. Whatever failed before is tried afresh."""
        with self._lock:
            self._wanted = list(dict.fromkeys(jobs))
            kept = self._outcomes.items()
            self._outcomes = {job: value for job, value in kept if not isinstance(value, JobError)}
            self._advance()
        self._wake()

    def outcomes(self) -> dict[Job, Any]:
        """The result, or the JobError, of each wanted job that has ended."""
        with self._lock:
            return {job: self._outcomes[job] for job in self._wanted if job in self._outcomes}

    def resume(self) -> None:
        """Queue again whatever failed only because the cluster was away."""
        kept = self._outcomes.items()
        self._outcomes = {job: value for job, value in kept if not isinstance(value, ClusterAway)}
        self._advance()

    def deliver(self, job: Job, outcome: Any) -> None:
        self._outcomes[job] = outcome
        self._advance()

    def recall(self, sought: set[Job], found: Mapping[Job, Any]) -> None:
        """Hear what the store has of the jobs that were sought."""
        self._outcomes |= found
        self._missed |= sought - found.keys()
        self._advance()

    def _advance(self) -> None:
        outcomes, runnable, seen = dict[Job, Any](), dict[Job, tuple](), set[Job]()
        self.unsought = set()
        for job in self._wanted:
            self._visit(job, outcomes, runnable, seen)
        first = sorted(runnable, key=lambda job: job.rank)[: self._max_queued]
        self._outcomes, self.queue = outcomes, {job: runnable[job] for job in first}
        self._missed &= seen

    def _visit(
        self, job: Job, outcomes: dict[Job, Any], runnable: dict[Job, tuple], seen: set[Job]
    ) -> None:
        """Note the job's outcome, or that it can run, or else the same of its inputs."""
        if job in seen:
            return
        seen.add(job)
        if job in self._outcomes:
            outcomes[job] = self._outcomes[job]
        elif job in self._cache:
            outcomes[job] = self._cache[job][0]
        elif self._has_store and job.cached and job not in self._missed:
            self.unsought.add(job)
        else:
            inputs = job.inputs
            for each in inputs:
                self._visit(each, outcomes, runnable, seen)
            ended = [outcomes[each] for each in inputs if each in outcomes]
            if failures := [each for each in ended if isinstance(each, JobError)]:
                outcomes[job] = failures[0]
            elif len(ended) == len(inputs):
                runnable[job] = tuple(
                    outcomes[each] if isinstance(each, Job) else each for each in job.arguments
                )
