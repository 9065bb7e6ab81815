"""The same jobs on Dask distributed (the `cluster` extra)."""

import faulthandler
import sys
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any

from nysapp.compute.limits import Limits
from nysapp.compute.workers import Worker, packed, run_packed
from nysapp.errors import InputError, quoted
from nysapp.solvers.threads import one_blas_thread

_CONNECT_SECONDS, _WORKER_SECONDS = 10, 30


class DaskWorker:
    """One place in the cluster's queue. Dask picks the machine, and reruns a lost worker's job."""

    def __init__(self, client: Any, limits: Limits) -> None:
        self._client, self._limits = client, limits
        self._executor: Executor = client.get_executor(pure=False)
        self._future: Future | None = None

    def start(self) -> None:
        if self._future is not None:
            self._future.cancel()

    def submit(self, function: Callable[..., Any], arguments: tuple) -> Future:
        self._future = self._executor.submit(
            _guarded, packed(function, arguments), self._limits.job_seconds
        )
        return self._future

    def close(self) -> None:
        self.start()
        self._client.close()


def _guarded(call: bytes, seconds: float) -> tuple[Any, int]:
    """Dask cannot interrupt a task, so one past its time ends its process, and the nanny starts
    another. By then the job has been cancelled, and is not run again."""
    faulthandler.dump_traceback_later(seconds + 2, exit=True, file=sys.__stderr__ or 2)
    try:
        with one_blas_thread():
            return run_packed(call)
    finally:
        faulthandler.cancel_dump_traceback_later()


def connect(address: str, limits: Limits) -> list[Worker]:
    """A place for each of the cluster's threads, or `limits.workers` if that is more."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A Dask scheduler needs the cluster extra: run pip install '.[cluster]' in the "
            "checkout, or pip install distributed."
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {quoted(address)}: start one with `dask scheduler`, "
            "and give its address as tcp://HOST:8786."
        ) from error
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        client.close()
        raise InputError(
            f"The Dask scheduler at {quoted(address)} has no workers: "
            "start some with `dask worker ADDRESS --nthreads 1`."
        ) from None
    places = max(limits.workers, sum(client.nthreads().values()))
    return [DaskWorker(client, limits) for _ in range(places + 1)]
