"""One of several processes that serve the page. The supervisor runs it, with two open sockets."""

import asyncio
import signal
import socket
import sys
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection

from tornado.httpserver import HTTPServer
from tornado.iostream import IOStream

from nysapp.compute.relay import Relay
from nysapp.errors import InputError
from nysapp.registry import load_plugin
from nysapp.server.process import prepare_process
from nysapp.server.site import serving
from nysapp.server.supervisor import READY, Orders


def main(door: socket.socket, line: Connection) -> None:
    prepare_process()  # it owns nothing, so until it serves, SIGTERM may simply end it
    orders: Orders = line.recv()
    try:
        for plugin in orders.plugins:
            load_plugin(plugin)
        with Relay(line, orders.limits, orders.settings.storage.open()) as relay:
            asyncio.run(_serve(orders, relay, door))
    except InputError as error:
        door.sendall(str(error).encode(errors="replace"))
        sys.exit(2)


async def _serve(orders: Orders, relay: Relay, door: socket.socket) -> None:
    """Until SIGTERM, or the supervisor's end."""
    loop, stop = asyncio.get_running_loop(), asyncio.Event()
    # Bokeh insists on a port of its own, which is closed again before it is used.
    settings = replace(orders.settings, address="127.0.0.1", port=0)
    async with serving(settings, relay, orders.logouts) as server:
        server.unlisten()
        http = HTTPServer(server._tornado)

        def let_in() -> None:
            message, descriptors = b"", list[int]()
            with suppress(ConnectionError):
                message, descriptors, *_ = socket.recv_fds(door, 1, 1)
            if not message:
                loop.remove_reader(door)
                stop.set()
            for descriptor in descriptors:
                _welcome(http, socket.socket(fileno=descriptor))

        loop.add_signal_handler(signal.SIGTERM, stop.set)
        loop.add_reader(door, let_in)
        door.sendall(READY)
        await stop.wait()


def _welcome(http: HTTPServer, connection: socket.socket) -> None:
    try:
        address = connection.getpeername()
    except OSError:  # the visitor has already gone
        connection.close()
    else:
        http.handle_stream(IOStream(connection), address)


if __name__ == "__main__":
    with suppress(EOFError, ConnectionError):  # the supervisor went while this one was starting
        main(socket.socket(fileno=int(sys.argv[1])), Connection(int(sys.argv[2])))
