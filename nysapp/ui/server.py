"""The web server: its settings and routes, and a clean start and stop."""

import asyncio
import errno
import gc
import signal
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import panel as pn
from bokeh.server.urls import per_app_patterns
from bokeh.settings import settings as bokeh_settings
from panel.io.server import get_server
from tornado.routing import Rule

from nysapp.compute.limits import MB
from nysapp.compute.scheduler import Scheduler
from nysapp.errors import InputError, check_integer, check_number, quoted
from nysapp.ui.dashboard import Dashboard
from nysapp.ui.defaults import remember_defaults
from nysapp.ui.handlers import SWEEP_SECONDS, Health, SameOriginSocket, ignore_closed_sockets
from nysapp.ui.host import Host
from nysapp.ui.login import Login, Password
from nysapp.ui.memory import keep_tidy


@dataclass(frozen=True)
class Settings:
    address: str = "127.0.0.1"
    port: int = 5006
    prefix: str = ""
    password: str | None = None
    allow_origins: tuple[str, ...] = ()
    max_message_mb: float = 8
    lessons: Path | None = None

    def __post_init__(self) -> None:
        check_integer("The port", self.port, 0, 65535)
        check_number("The message limit", self.max_message_mb, 0.05, 100)
        if not all(each.isascii() and (each.isalnum() or each in "/-_") for each in self.prefix):
            raise InputError(
                f"The prefix cannot be {quoted(self.prefix)}: use letters, digits, /, - and _."
            )


def _listen(settings: Settings, host: Host) -> Any:
    scheduler = host.scheduler

    def page() -> None:
        Dashboard(host).servable(location=False)

    # Bokeh's routes are a global list, which Panel edits in the same way. Without autoload.js,
    # no other site can embed the page.
    routes = [route for route in per_app_patterns if route[0] not in ("/ws", "/autoload.js")]
    per_app_patterns[:] = [("/ws", SameOriginSocket), *routes]
    bokeh_settings.perform_document_validation = False  # a tenth of each arrival, on fixed plots
    remember_defaults()
    pn.config.browser_info = False
    prefix = f"/{settings.prefix.strip('/')}".rstrip("/")
    password = Password(settings.password, prefix) if settings.password else None
    try:
        server = get_server(
            {"/": page},
            address=settings.address,
            port=settings.port,
            prefix=prefix,
            location=False,
            start=False,
            show=False,
            extra_patterns=[(r"/health", Health, {"scheduler": scheduler})],
            websocket_max_message_size=int(settings.max_message_mb * MB),
            keep_alive_milliseconds=20_000,  # under the idle time of most proxies
            check_unused_sessions_milliseconds=1000 * SWEEP_SECONDS,
            # When a class arrives at once, a page may wait long for its turn to connect.
            unused_session_lifetime_milliseconds=60_000,
            # These would go into the websocket's token, and so past a proxy's limit on headers.
            include_headers=[],
            include_cookies=[],
            **({"auth_provider": password} if password else {}),
        )
    except OSError as error:
        remedy = "--port" if error.errno in (errno.EADDRINUSE, errno.EACCES) else "--address"
        raise InputError(
            f"Cannot listen on {quoted(settings.address)}, port {settings.port} "
            f"({error.strerror}): choose another {remedy}."
        ) from None
    # The container's health check need not know the prefix.
    server._tornado.add_handlers(".*", [("/health", Health, {"scheduler": scheduler})])
    if password:
        server._tornado.add_handlers(".*", [Rule(password, Login, {"password": password})])
    origins = {urlsplit(each).netloc if "//" in each else each for each in settings.allow_origins}
    server._tornado.settings["allow_origins"] = {each.lower() for each in origins}
    return server


async def _warm(host: Host) -> None:
    """Compute and draw the default view before anyone asks."""
    board = Dashboard(host)
    pn.panel(board)
    board.session.listen()
    while board.session.busy:
        await asyncio.sleep(0.1)
    board.session.stop()


def serve(settings: Settings, scheduler: Scheduler, announce: Callable[[str], None]) -> None:
    """Serve until SIGINT or SIGTERM."""

    async def run() -> None:
        shared = Host(scheduler, settings.lessons, settings.max_message_mb)
        server = _listen(settings, shared)
        assert shared.course  # read now, so that a fault in a lesson shows at start-up
        stop, loop = asyncio.Event(), asyncio.get_running_loop()
        loop.set_exception_handler(ignore_closed_sockets)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
        server.start()
        tasks = [asyncio.create_task(each) for each in (_warm(shared), keep_tidy(scheduler))]
        gc.freeze()  # else each closed tab makes the collector walk every module, for 0.2 s
        host = {"0.0.0.0": "localhost", "::": "localhost"}.get(settings.address, settings.address)
        announce(f"http://{f'[{host}]' if ':' in host else host}:{server.port}{server.prefix}/")
        await stop.wait()
        for task in tasks:
            task.cancel()
        server.unlisten()

    asyncio.run(run())
