"""The routes that differ from Panel's own: the websocket and the health check."""

import asyncio
import gc
import itertools
import logging
from typing import Any
from urllib.parse import urlsplit

from bokeh.protocol.exceptions import ProtocolError
from panel.io.server import WSHandler
from tornado.ioloop import PeriodicCallback
from tornado.web import RequestHandler
from tornado.websocket import WebSocketClosedError

from nysapp.compute.scheduler import Scheduler

log = logging.getLogger(__name__)

SWEEP_SECONDS = 2  # between Bokeh's looks for sessions that have ended
_LOGIN_SECONDS = 1  # between a page's checks that its login has not ended
_closed = itertools.count(1)


class SameOriginSocket(WSHandler):
    """Accepts the page that this server sent, under whatever name and port it was reached.

    Bokeh wants those listed beforehand, and shows a blank page otherwise. A browser sets both
    Origin and Host, and lets no script change them or add a header to a websocket.
    """

    _watch: PeriodicCallback | None = None

    def check_origin(self, origin: str) -> bool:
        headers, parts = self.request.headers, urlsplit(origin.lower())
        hosts = f"{headers.get('Host', '')},{headers.get('X-Forwarded-Host', '')}".lower()
        usual_port = ":443" if parts.scheme == "https" else ":80"
        ours = {host.strip().removesuffix(usual_port) for host in hosts.split(",")}
        if parts.netloc and parts.netloc in ours | self.application.settings["allow_origins"]:
            return True
        log.warning(
            "Refused a page from %r, which is not this server (%r). A proxy must pass on the Host "
            "header with its port; or name the origin with --allow-origin.",
            origin,
            headers.get("Host"),
        )
        return False

    def open(self, *arguments: Any, **options: Any) -> Any:
        self.set_nodelay(True)  # a message is several frames, and Nagle would hold each for 40 ms
        if self.application.auth_provider.get_user:
            self._watch = PeriodicCallback(self._check_login, 1000 * _LOGIN_SECONDS)
            self._watch.start()
        try:
            return super().open(*arguments, **options)
        except ProtocolError as error:  # mostly a token that has expired: the page gets another
            log.info("Closed a websocket: %s", error)
            return None

    async def _async_open(self, token: str) -> None:
        """Bokeh calls this once the token has passed its checks. It has no public hook there."""
        async with self.settings["spare_pages"].exchange(token) as joined:
            await super()._async_open(joined)

    async def on_message(self, fragment: str | bytes) -> None:
        self.settings["spare_pages"].hear()
        if self.get_current_user():
            await super().on_message(fragment)

    def _check_login(self) -> None:
        """A page whose login has ended is cut off. It then reloads, and shows the form."""
        if not self.get_current_user():
            self.close(1008, "Signed out")

    def on_close(self) -> None:
        """The page never returns to a session, as it reloads. So its jobs and memory go at once."""
        if self._watch:
            self._watch.stop()
        if self.connection is not None:
            self.connection.session.request_expiration()
            # Panel collects a closed page's cycles only in a lull, which a busy server never has.
            if next(_closed) % 10 == 0:
                asyncio.get_running_loop().call_later(SWEEP_SECONDS + 0.5, gc.collect)
        super().on_close()


def ignore_closed_sockets(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """A tab may close in mid-message, and Panel then abandons the writes that are left."""
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


class Health(RequestHandler):
    """An absent cluster is reported, but is no failure: a proxy would drop an unhealthy server,
    which can still show what it has cached, and say what is wrong."""

    def initialize(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler

    def get(self) -> None:
        status = self._scheduler.status() | {"spare_pages": len(self.settings["spare_pages"])}
        self.set_status(200 if status["alive"] else 503)
        self.set_header("Cache-Control", "no-store")
        self.write(status)

    head = get
