"""Pages built ahead, while the server is idle, so that a class can arrive at once.

Building a page holds the server's one thread for a third of a second. A spare is a whole session of
the default view that no browser has yet. For a link to another view it is changed, which costs far
less than building it.
"""

import asyncio
import time
from collections import deque
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from bokeh.util.token import (
    generate_jwt_token,
    generate_session_id,
    get_session_id,
    get_token_payload,
)
from panel.io.state import set_curdoc
from tornado.httputil import HTTPServerRequest, RequestStartLine

from nysapp.compute.scheduler import Scheduler
from nysapp.ui.dashboard import Dashboard

_LULL = 2.0  # seconds without a word from any browser, after which a page may be built


@dataclass(frozen=True)
class _Spare:
    session: Any  # Bokeh's
    board: Dashboard
    new_token: Callable[[], str]  # the session's own expires after five minutes

    async def turn_to(self, arguments: Mapping[str, list[bytes]]) -> None:
        document = self.session.document

        def change() -> None:
            with set_curdoc(document):
                self.board.open_address(arguments)

        await self.session.with_document_locked(change)
        # With no browser yet, Panel leaves its updates to callbacks. They must precede the first
        # sending of the page, or the default view would flash by.
        while document.session_callbacks:
            await asyncio.sleep(0)
        await self.session.with_document_locked(lambda: None)


class SparePages:
    """Open pages count towards `most`. So spares take no more memory than the class that they wait
    for, and none are built while it is there."""

    def __init__(self, most: int, scheduler: Scheduler) -> None:
        self._most = most
        self._scheduler = scheduler
        self._ready: deque[_Spare] = deque()
        self._heard_at = 0.0
        self._boards: dict[str, Dashboard | None] = {}  # of unvisited sessions being built

    def __len__(self) -> int:
        return len(self._ready)

    def hear(self) -> None:
        """A visitor is active, and should not have to wait behind a spare."""
        self._heard_at = time.monotonic()

    def built(self, session_id: str, board: Dashboard) -> None:
        """Every page tells of itself, as Bokeh does not return what a session's function made."""
        if session_id in self._boards:
            self._boards[session_id] = board

    @asynccontextmanager
    async def exchange(self, token: str) -> AsyncIterator[str]:
        """For a visitor's valid token, that of a spare which shows their address; or the same one,
        if none is left. The spare cannot expire until the block ends."""
        self.hear()
        if not self._ready:
            yield token
            return
        spare = self._ready.popleft()
        try:
            spare.board.session.resume()
            if arguments := get_token_payload(token).get("arguments"):
                await spare.turn_to(arguments)
            yield spare.new_token()
        finally:
            spare.session.unblock_expiration()

    async def keep_stocked(self, application: Any) -> None:
        """`application` is Bokeh's Tornado application."""
        while self._most:
            if self._idle and len(application.get_sessions("/")) < self._most:
                self._ready.append(await self._build(application))
                await asyncio.sleep(0.02)  # for whatever came in meanwhile
            else:
                await asyncio.sleep(0.5)

    @property
    def _idle(self) -> bool:
        if time.monotonic() < self._heard_at + _LULL:
            return False
        status = self._scheduler.status()
        return not (status["running"] or status["queued"])

    async def _build(self, application: Any) -> _Spare:
        key, signed = application.secret_key, application.sign_sessions
        name = generate_session_id(key, signed)
        line = RequestStartLine("GET", f"{application.prefix}/ws", "HTTP/1.0")
        request = HTTPServerRequest(start_line=line)
        empty: dict[str, Any] = {"headers": {}, "cookies": {}, "arguments": {}}
        new_token = partial(generate_jwt_token, name, key, signed, extra_payload=empty)
        session, board = await self.unvisited(application.applications["/"], request, new_token())
        if board is None:
            raise RuntimeError("A spare page could not be built: the log says why, above.")
        session.block_expiration()
        return _Spare(session, board, new_token)

    async def unvisited(
        self, context: Any, request: HTTPServerRequest, token: str
    ) -> tuple[Any, Dashboard | None]:
        """A session that no browser has, and its page if that could be built. It wants no jobs,
        and does not count as a visitor."""
        name = get_session_id(token)
        self._boards[name] = None
        try:
            session = await context.create_session_if_needed(name, request, token)
        finally:
            board = self._boards.pop(name)
        if board is not None:
            board.session.stop()
        return session, board
