"""How a process of the server starts, and how a signal stops it."""

import gc
import logging
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

_RETRY_SECONDS = 0.05


def prepare_process() -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(name)s: %(message)s")
    gc.set_threshold(20_000)  # start-up and each page make many objects, and keep nearly all


@contextmanager
def on_signals(handler: Callable[..., object], *numbers: int) -> Iterator[None]:
    """For this block alone. Later, a handler would meet a closed loop or Python's own exit."""
    before = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, usual in before.items():
            signal.signal(number, usual)


class _Terminated(SystemExit):
    pass


def _unwind(*_: object) -> NoReturn:
    raise _Terminated(0)


@contextmanager
def unwinding_on_sigterm() -> Iterator[None]:
    """For the process that owns the workers, so that it closes them even while it starts."""
    report = sys.unraisablehook

    def try_again(unraisable: Any) -> None:
        """Python drops what is raised in a finalizer, and the signal would be lost with it."""
        if unraisable.exc_type is _Terminated:
            threading.Timer(_RETRY_SECONDS, signal.raise_signal, [signal.SIGTERM]).start()
        else:
            report(unraisable)

    sys.unraisablehook = try_again
    try:
        with on_signals(_unwind, signal.SIGTERM):
            yield
    finally:
        sys.unraisablehook = report
