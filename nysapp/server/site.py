"""The web server of one process: its routes, and a clean start and stop."""

import asyncio
import gc
import math
import signal
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import panel as pn
from bokeh.server.urls import per_app_patterns
from bokeh.settings import settings as bokeh_settings
from panel.io.resources import LOCAL_DIST
from panel.io.server import get_server
from tornado.routing import Rule

from nysapp.compute.limits import MB
from nysapp.compute.scheduler import Scheduler
from nysapp.server.defaults import remember_defaults
from nysapp.server.empty_page import EmptyPage
from nysapp.server.handlers import SWEEP_SECONDS, Health, SameOriginSocket, ignore_closed_sockets
from nysapp.server.login import Login, Password
from nysapp.server.memory import keep_tidy
from nysapp.server.process import on_signals
from nysapp.server.settings import Settings
from nysapp.server.spare_pages import SparePages
from nysapp.ui.dashboard import Dashboard
from nysapp.ui.host import Host


def _listen(settings: Settings, host: Host, spares: SparePages, logouts: Path | None) -> Any:
    def page() -> None:
        # Panel sets this only as it writes a session's HTML, and else takes styles from its CDN.
        pn.state.curdoc.template_variables["dist_url"] = LOCAL_DIST
        board = Dashboard(host)
        board.servable(location=False)
        spares.built(pn.state.curdoc.session_context.id, board)

    # Bokeh's routes are a global list, which Panel edits in the same way. Without autoload.js,
    # no other site can embed the page.
    others = [each for each in per_app_patterns if each[0] not in ("/ws", "/autoload.js", "/?")]
    per_app_patterns[:] = [("/ws", SameOriginSocket), *others, ("/?", EmptyPage)]
    bokeh_settings.perform_document_validation = False  # a tenth of each arrival, on fixed plots
    remember_defaults()
    pn.config.browser_info = False
    health = ("/health", Health, {"scheduler": host.scheduler})
    password = None
    if settings.password:
        password = Password(settings.password, settings.root, settings.storage.secret, logouts)
    try:
        server = get_server(
            {"/": page},
            address=settings.address,
            port=settings.port,
            prefix=settings.root,
            location=False,
            start=False,
            show=False,
            extra_patterns=[health],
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
        raise settings.cannot_listen(error) from None
    application = server._tornado
    application.settings["spare_pages"] = spares
    application.add_handlers(".*", [health])  # the container's check need not know the prefix
    if password:
        application.add_handlers(".*", [Rule(password, Login, {"password": password})])
    origins = {urlsplit(each).netloc if "//" in each else each for each in settings.allow_origins}
    application.settings["allow_origins"] = {each.lower() for each in origins}
    return server


async def _warm(host: Host, spares: SparePages, application: Any) -> None:
    """Compute and draw the default view before anyone asks, and then build pages of it."""
    board = Dashboard(host)
    pn.panel(board)
    board.session.listen()
    while board.session.busy:
        await asyncio.sleep(0.1)
    board.session.stop()
    await spares.keep_stocked(application)


@asynccontextmanager
async def serving(
    settings: Settings, scheduler: Scheduler, logouts: Path | None
) -> AsyncIterator[Any]:
    """Bokeh's server, started, on the running event loop."""
    host = Host(scheduler, settings.lessons, settings.max_message_mb)
    spares = SparePages(math.ceil(settings.spare_pages / scheduler.limits.processes), scheduler)
    server = _listen(settings, host, spares, logouts)
    assert host.course  # read now, so that a fault in a lesson shows at start-up
    asyncio.get_running_loop().set_exception_handler(ignore_closed_sockets)
    server.start()
    chores = _warm(host, spares, server._tornado), keep_tidy(scheduler)
    tasks = [asyncio.create_task(each) for each in chores]
    gc.freeze()  # else each closed tab makes the collector walk every module, for 0.2 s
    try:
        yield server
    finally:
        for task in tasks:
            task.cancel()
        server.unlisten()


def serve(settings: Settings, scheduler: Scheduler, announce: Callable[[str], None]) -> None:
    """Serve from this process until SIGINT or SIGTERM."""

    async def run() -> None:
        async with serving(settings, scheduler, settings.logouts) as server:
            stop, loop = asyncio.Event(), asyncio.get_running_loop()

            def end(*_: object) -> None:
                loop.call_soon_threadsafe(stop.set)

            with on_signals(end, signal.SIGINT, signal.SIGTERM):
                announce(settings.url(server.port))
                await stop.wait()

    # Panel leaves a handler of its own, which would outlive the loop that it calls.
    with on_signals(signal.default_int_handler, signal.SIGINT):
        asyncio.run(run())
