"""Serving from several processes behind one port.

This process has the scheduler and the port, and loads no Panel. It hands each connection, as an
open socket, to a page process, so none of the traffic passes through here. It replaces a page
process that dies. A visitor's page is built by whichever process gets its websocket.
"""

import asyncio
import logging
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Coroutine
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

from tornado.netutil import bind_sockets

from nysapp.compute.limits import Limits
from nysapp.compute.relay import Line
from nysapp.compute.scheduler import Scheduler
from nysapp.errors import InputError
from nysapp.registry import PLUGINS
from nysapp.server.settings import Settings

log = logging.getLogger(__name__)

READY = b"ready"
_FIRST_LINE_SECONDS = 1  # to wait for a request, which a browser's spare connections never send
_ARRIVING_SECONDS = 10  # for which a new websocket may not yet count among a process's visitors
_STOP_SECONDS = 5
_LONGEST_PAUSE = 30  # seconds between tries to replace a process


@dataclass(frozen=True)
class Orders:
    """All that a page process needs. They are sent to it, so that no secret is in its arguments."""

    settings: Settings
    limits: Limits
    plugins: tuple[Path, ...]
    logouts: Path


class _PageProcess:
    """`door` is the socket through which it gets connections, and says that it is ready."""

    def __init__(self, orders: Orders, scheduler: Scheduler, status: Callable[[], dict]) -> None:
        self.door, their_door = socket.socketpair()
        line, their_line = Pipe()
        self.door.setblocking(False)
        with their_door, their_line:
            descriptors = their_door.fileno(), their_line.fileno()
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "nysapp.server.page_process", *map(str, descriptors)],
                pass_fds=descriptors,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                stdin=subprocess.DEVNULL,
                start_new_session=True,  # Ctrl-C is ours to handle
            )
            line.send(orders)
        self.line = Line(line, scheduler, status)
        self.ready = False
        self._arrivals: list[float] = []

    @property
    def load(self) -> int:
        since = time.monotonic() - _ARRIVING_SECONDS
        self._arrivals = [when for when in self._arrivals if when > since]
        return self.line.visitors + len(self._arrivals)

    def take(self, connection: socket.socket, is_visitor: bool) -> bool:
        try:
            socket.send_fds(self.door, [b"."], [connection.fileno()])
        except OSError:  # it has just died, or is far behind
            return False
        if is_visitor:
            self._arrivals.append(time.monotonic())
        return True

    async def says(self) -> bytes:
        """READY, or why it cannot start, or nothing once it has ended."""
        try:
            return await asyncio.get_running_loop().sock_recv(self.door, 65536)
        except ConnectionError:
            return b""

    def end(self, deadline: float) -> int:
        try:
            return self.process.wait(max(0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            self.process.kill()
            return self.process.wait()
        finally:
            self.door.close()


class _Supervisor:
    def __init__(self, orders: Orders, scheduler: Scheduler) -> None:
        self._orders, self._scheduler = orders, scheduler
        self._pages: list[_PageProcess] = []
        self._tasks: set[asyncio.Task] = set()
        self._turn = 0

    async def run(self, listeners: list[socket.socket], announce: Callable[[], None]) -> None:
        """Until it is cancelled, or the first processes cannot start."""
        try:
            first = [self._start() for _ in range(self._orders.limits.processes)]
            for page in first:
                if (said := await page.says()) != READY:
                    reason = "A process for the page ended as it started: see the lines above."
                    raise InputError(said.decode(errors="replace") or reason)
                page.ready = True
            announce()
            await asyncio.gather(*map(self._keep_up, first), *map(self._accept, listeners))
        finally:
            for page in self._pages:
                page.process.terminate()
            deadline = time.monotonic() + _STOP_SECONDS
            for page in self._pages:
                page.end(deadline)

    def _status(self) -> dict[str, Any]:
        status, pages = self._scheduler.status(), list(self._pages)
        status["cache_bytes"] += sum(page.line.cache_bytes for page in pages)
        status["processes"] = sum(page.ready for page in pages)
        return status

    def _start(self) -> _PageProcess:
        page = _PageProcess(self._orders, self._scheduler, self._status)
        self._pages.append(page)
        return page

    async def _keep_up(self, page: _PageProcess) -> None:
        while True:
            await page.says()
            status = await self._bury(page)
            log.warning("A process for the page ended with status %s: starting another.", status)
            page = await self._replacement()

    async def _bury(self, page: _PageProcess) -> int:
        page.ready = False
        status = await asyncio.to_thread(page.end, time.monotonic() + _STOP_SECONDS)
        self._pages.remove(page)
        return status

    async def _replacement(self) -> _PageProcess:
        pause = 0.5
        while True:
            await asyncio.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)
            try:
                page = self._start()
            except OSError as error:  # the machine is short of memory or processes
                log.error("A process for the page cannot start: %s", error)
                continue
            if (said := await page.says()) == READY:
                page.ready = True
                return page
            log.error("A process for the page cannot start. %s", said.decode(errors="replace"))
            await self._bury(page)

    async def _accept(self, listener: socket.socket) -> None:
        while True:
            try:
                connection, _ = await asyncio.get_running_loop().sock_accept(listener)
            except OSError:  # the visitor has gone, or we have too many files open for now
                await asyncio.sleep(0.05)
            else:
                self._spawn(self._hand_over(connection))

    def _spawn(self, work: Coroutine) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)  # the event loop alone would not keep it
        task.add_done_callback(self._tasks.discard)

    async def _hand_over(self, connection: socket.socket) -> None:
        """A websocket is a visitor, and goes to the least loaded. The rest go to each in turn."""
        with connection:
            request = await _peek(connection)
            is_visitor = request.partition(b"?")[0].partition(b" HTTP/")[0].endswith(b"/ws")
            while not any(page.take(connection, is_visitor) for page in self._order(is_visitor)):
                await asyncio.sleep(0.1)

    def _order(self, is_visitor: bool) -> list[_PageProcess]:
        pages = [page for page in self._pages if page.ready]
        if is_visitor:
            return sorted(pages, key=lambda page: page.load)
        self._turn = (self._turn + 1) % max(1, len(pages))
        return pages[self._turn :] + pages[: self._turn]


async def _peek(connection: socket.socket) -> bytes:
    """The start of the request, which stays in the socket."""
    loop, readable = asyncio.get_running_loop(), asyncio.Event()
    loop.add_reader(connection, readable.set)
    try:
        with suppress(OSError):  # which a timeout is too
            await asyncio.wait_for(readable.wait(), _FIRST_LINE_SECONDS)
            return connection.recv(1024, socket.MSG_PEEK)
        return b""
    finally:
        loop.remove_reader(connection)


def supervise(settings: Settings, scheduler: Scheduler, announce: Callable[[str], None]) -> None:
    """Serve from as many page processes as the limits say, until SIGINT or SIGTERM."""
    with ExitStack() as stack:
        try:
            listeners = bind_sockets(settings.port, settings.address, backlog=1024)
        except OSError as error:
            raise settings.cannot_listen(error) from None
        for listener in listeners:
            stack.enter_context(listener)
        url = settings.url(listeners[0].getsockname()[1])
        logouts = settings.logouts or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        orders = Orders(settings, scheduler.limits, tuple(PLUGINS), logouts)

        async def run() -> None:
            work = _Supervisor(orders, scheduler).run(listeners, lambda: announce(url))
            task = asyncio.create_task(work)
            for number in (signal.SIGINT, signal.SIGTERM):
                asyncio.get_running_loop().add_signal_handler(number, task.cancel)
            with suppress(asyncio.CancelledError):
                await task

        asyncio.run(run())
