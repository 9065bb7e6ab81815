"""Holding BLAS to one thread for a while. The setting is the whole process's."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController


class _SharedLimit:
    """The first holder sets the limit and the last lifts it. If each restored what it had found,
    one that came second and left last would restore the limit itself."""

    def __init__(self) -> None:
        self._lock, self._holders, self._undo = threading.Lock(), 0, ExitStack()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._holders:
                self._undo.enter_context(_blas().limit(limits=1))
            self._holders += 1
        try:
            yield
        finally:
            with self._lock:
                self._holders -= 1
                if not self._holders:
                    self._undo.close()


@cache
def _blas() -> ThreadpoolController:
    """Finding the libraries takes as long as a small solve."""
    return ThreadpoolController().select(user_api="blas")


one_blas_thread = _SharedLimit()
