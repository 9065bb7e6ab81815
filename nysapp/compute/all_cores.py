"""Many small jobs on all of this machine's cores, for a program that has no scheduler.

A small solve spends half its time in Python, so threads would gain nothing. Further processes take
seconds to start, so this one begins at once, and they join in when they are ready. A job that
cannot be sent to them, or whose process dies, is done here.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

from nysapp.blas import one_blas_thread
from nysapp.compiled import one_thread, usable_cores
from nysapp.compute.job import Job

T = TypeVar("T")

_WORTH_SHARING = 2.0  # seconds of work
_LARGE = 2.0  # a job of so many seconds uses all the cores itself, and needs all the memory
_MOST_PROCESSES = 15
_IDLE = 60  # seconds for which the processes wait for more work


def on_all_cores(
    jobs: Sequence[Job[T]], progress: Callable[[int, int], None] | None = None
) -> list[T]:
    """The results, in order. None of the jobs may have another as its input."""
    results: dict[int, T] = {}

    def run_here(index: int) -> None:
        results[index] = jobs[index].function(*jobs[index].arguments)
        if progress:
            progress(len(results), len(jobs))

    small = [index for index, job in enumerate(jobs) if job.cost < _LARGE]
    if usable_cores() > 1 and sum(jobs[index].cost for index in small) > _WORTH_SHARING:
        with _Others(jobs, small, results) as others, one_blas_thread(), one_thread():
            while (index := others.take()) is not None:
                run_here(index)
    for index in range(len(jobs)):
        if index not in results:
            run_here(index)
    if progress:
        progress(len(jobs), len(jobs))
    return [results[index] for index in range(len(jobs))]


class _Others:
    """The other processes, each fed by a thread, which take jobs from the same queue as we do."""

    def __init__(self, jobs: Sequence[Job], indices: list[int], results: dict[int, Any]) -> None:
        self._jobs, self._results = jobs, results
        self._queue = deque(indices)
        self._at_work: list[threading.Thread] = []

    def __enter__(self) -> "_Others":
        for _ in range(_process_count()):
            threading.Thread(target=self._feed, daemon=True).start()
        return self

    def __exit__(self, failure: type | None, *_: object) -> None:
        """Those that are still starting are not waited for."""
        self._queue.clear()
        for thread in self._at_work if failure is None else ():
            thread.join()

    def take(self) -> int | None:
        try:
            return self._queue.popleft()
        except IndexError:
            return None

    def _feed(self) -> None:
        from nysapp.compute.workers import packed, run_packed

        try:
            _executor().submit(_load).result()
            self._at_work.append(threading.current_thread())
            while (index := self.take()) is not None:
                call = packed(self._jobs[index].function, self._jobs[index].arguments)
                self._results[index] = _executor().submit(run_packed, call).result()[0]
        except Exception:
            _new_executor.cache_clear()  # it may be broken


def _process_count() -> int:
    return min(usable_cores() - 1, _MOST_PROCESSES)


_starting = threading.Lock()


def _executor() -> Any:
    with _starting:
        return _new_executor()


@cache
def _new_executor() -> Any:
    from loky import ProcessPoolExecutor

    from nysapp.compute.workers import SINGLE_THREADED, serve

    setup: dict[str, Any] = {"initializer": serve, "initargs": (os.getpid(),)}
    return ProcessPoolExecutor(_process_count(), timeout=_IDLE, env=SINGLE_THREADED, **setup)


def _load() -> None:
    """To run this, a process must first import nysapp."""
