"""How hot loops are compiled, and how they share the cores."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.extending import overload

from nysapp.fingerprint import fingerprint, package_files
from nysapp.machine import cores

_COMPILES = re.compile(rb"(@|= )(compiled|inlined)\b")
_alone = ContextVar("alone", default=False)


def compiled_sources() -> list[Path]:
    """This file, and every file of the package that compiles something."""
    files = [file for file in package_files() if file.is_file()]
    return [Path(__file__), *(file for file in files if _COMPILES.search(file.read_bytes()))]


_SOURCES = fingerprint(compiled_sources())


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    """Compile on first use, keep the result on disk, and release the GIL while it runs."""
    options |= {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    try:
        loop = numba.njit(function, cache=True, **options)
        # Numba stamps its cache with the function's own file alone, though the machine code holds
        # the callees too, and their constants. It has no public way to add to that stamp.
        index = loop._cache._cache_file
        index._source_stamp = index._source_stamp, _SOURCES
    except (RuntimeError, AttributeError):  # nowhere to write the cache, or no way to stamp it
        return numba.njit(function, **options)
    return loop


def inlined(function: Callable[..., Any]) -> Any:
    """For the body of an inner loop, where a call would cost as much as the work. It may not
    allocate, and so need not count references to its arrays, which would cost more still."""
    return compiled(function, forceinline=True, _nrt=False)


def times(z: Any, x: Any) -> Any:
    """z·x for a real x. In compiled code, Numba's own product would first make x complex."""
    return z * x


@overload(times, jit_options={"forceinline": True, "fastmath": {"contract"}})
def _compiled_times(z: Any, x: Any) -> Any:
    def in_parts(z: Any, x: Any) -> Any:
        return complex(z.real * x, z.imag * x)

    return in_parts if isinstance(z, numba.types.Complex) else times


def thread_count() -> int:
    return 1 if _alone.get() else usable_cores()


@cache
def usable_cores() -> int:
    """NUMBA_NUM_THREADS, or else the cores this process may use."""
    return int(os.environ.get("NUMBA_NUM_THREADS", 0)) or cores()


@contextmanager
def one_thread() -> Iterator[None]:
    """For a caller that has other work for the other cores."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


def on_threads(function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    """The results in order, for a function that mostly runs without the GIL."""
    if thread_count() == 1:
        yield from map(function, items)
        return
    with ThreadPoolExecutor(thread_count()) as pool:
        yield from pool.map(function, items)


def in_pieces(function: Callable[[slice], None], count: int, size: int) -> None:
    """Call it on slices of about this size that cover range(count), on threads if they are many."""
    size = max(size, 1)
    pieces = [slice(start, start + size) for start in range(0, count, size)]

    def run(share: int, shares: int) -> None:
        for piece in pieces[share::shares]:
            function(piece)

    in_parallel(run, np.inf if len(pieces) > 2 else 0)


def in_parallel(loop: Callable[..., None], work: float, *arguments: Any) -> None:
    """Call loop(share, shares, *arguments) once per thread; `work` counts kernel evaluations.

    Plain threads, unlike numba's own pool, are safe under fork and under concurrent callers.
    """
    shares = thread_count() if work > 50_000 else 1
    if shares == 1:
        loop(0, 1, *arguments)
        return
    with ThreadPoolExecutor(shares) as pool:
        others = [pool.submit(loop, share, shares, *arguments) for share in range(1, shares)]
        loop(0, shares, *arguments)
        for other in others:
            other.result()
