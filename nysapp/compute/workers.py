"""Worker processes. Each has an executor of its own, so one can be stopped without the others."""

import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol

import cloudpickle
import psutil
from loky import ProcessPoolExecutor

from nysapp.compute.limits import MB, Limits

# Jobs run side by side, so threads inside one would only fight over the cores.
SINGLE_THREADED = {
    **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")},
    "VECLIB_MAXIMUM_THREADS": "1",
}


class DiedTwice(Exception):
    """A job's worker died, and so did the one that tried it again."""


class Worker(Protocol):
    """Runs one job at a time."""

    began: float | None  # when that job began to run, by time.monotonic; None while it waits

    def start(self) -> Future | None:
        """Get ready, stopping whatever is running. Jobs wait for the future, if there is one."""

    def submit(self, function: Callable[..., Any], arguments: tuple) -> Future:
        """The future gives the result, and the bytes that it will take up in the cache."""

    def close(self) -> None: ...


def packed(function: Callable[..., Any], arguments: tuple) -> bytes:
    """A plug-in's classes go with the call, so no worker needs its file."""
    return cloudpickle.dumps((function, arguments))


def run_packed(call: bytes) -> tuple[Any, int]:
    function, arguments = cloudpickle.loads(call)
    try:
        result = function(*arguments)
    except Exception as error:
        if _can_be_sent(error):
            raise
        raise RuntimeError(f"{type(error).__name__}: {error}") from None
    return result, len(cloudpickle.dumps(result))


def _can_be_sent(error: Exception) -> bool:
    """One that cannot, such as HoloViews's with its traceback, would kill the worker."""
    try:
        cloudpickle.loads(cloudpickle.dumps(error))
    except Exception:
        return False
    return True


class LocalWorker:
    def __init__(self, limits: Limits, warm_up: Callable[[], None] | None = None) -> None:
        self._limits, self._warm_up = limits, warm_up
        self._executor: ProcessPoolExecutor | None = None
        self.began: float | None = None

    def start(self) -> Future:
        self.close()
        # loky replaces a process that grew. That is routine as its caches fill, and loses no job.
        warnings.filterwarnings("ignore", "A worker was restarted", module="loky")
        # As the initializer, it runs in the replacement too.
        setup = os.getpid(), self._limits, self._warm_up
        self._executor = ProcessPoolExecutor(
            1, initializer=_prepare, initargs=setup, env=SINGLE_THREADED
        )
        return self._executor.submit(os.getpid)

    def submit(self, function: Callable[..., Any], arguments: tuple) -> Future:
        assert self._executor is not None
        self.began = time.monotonic()
        return self._executor.submit(run_packed, packed(function, arguments))

    def close(self) -> None:
        if self._executor is not None:
            calls = self._executor._call_queue
            self._executor.shutdown(kill_workers=True)
            self._executor = None
            # loky does not wait for the queue's thread. Cut off by our exit as it frees its
            # semaphores, it leaves warnings of a leak on the terminal.
            if calls._thread is not None:
                calls._thread.join(2)


def _prepare(parent: int, limits: Limits, warm_up: Callable[[], None] | None) -> None:
    serve(parent)
    if warm_up:
        warm_up()
    if sys.platform != "win32":
        os.nice(10)  # the event loop comes first
    if sys.platform == "linux":
        import resource

        size = psutil.Process().memory_info().data + limits.job_memory_mb * MB
        inherited, _ = resource.getrlimit(resource.RLIMIT_DATA)
        if inherited != resource.RLIM_INFINITY:
            size = min(size, inherited)  # `ulimit -d` is not ours to raise
        resource.setrlimit(resource.RLIMIT_DATA, (size, size))


def serve(parent: int) -> None:
    """In a new worker, which is to last no longer than its parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    """A parent that is killed outright cannot stop its workers, so they watch for that."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
