"""Giving memory back. What has lived long and refers to itself is freed only by a full collection,
and beside many open pages Python makes those very seldom."""

import asyncio
import contextlib
import ctypes
import gc

import psutil

from nysapp.compute.limits import MB
from nysapp.compute.scheduler import Scheduler

_SLACK = 15 * MB
_SECONDS = 40  # beside 30 pages a collection takes most of a second, so few changes may meet one


async def keep_tidy(scheduler: Scheduler) -> None:
    """Collect whenever the process has grown by more than its cache has."""

    def size() -> float:
        return psutil.Process().memory_info().rss - scheduler.cache.currsize

    tidy = size()
    while True:
        await asyncio.sleep(_SECONDS)
        if size() > tidy + _SLACK:
            gc.collect()
            with contextlib.suppress(OSError, AttributeError):  # only glibc has it
                ctypes.CDLL("libc.so.6").malloc_trim(0)
            tidy = size()
