"""Pages built ahead go to the first who arrive, and work like any other."""

import asyncio

from harness import nysapp_server, wait_until
from socket_client import SocketVisitor, run

import nysapp as ny
from nysapp.text import scientific


def error_text(n):
    return scientific(ny.solve(ny.Scattering(ny.curves.starfish(), 28), "alpert-10", n).error)


def test_spare_pages():
    with nysapp_server("--spare-pages", 2, "--prefix", "lab") as server:
        url = f"{server.url}lab/"

        def spares():
            return server.health()["spare_pages"]

        assert server.stocked(2).health()["visitors"] == 0

        async def visit():
            linked = await SocketVisitor.arrive(url, "n=110")
            assert spares() == 1
            assert error_text(110) in linked.text("summary")
            # Two of these find no spare left.
            plain = await asyncio.gather(*(SocketVisitor.arrive(url) for _ in range(3)))
            assert (spares(), server.health()["visitors"]) == (0, 4)
            for visitor, n in zip(plain, (120, 130, 140), strict=True):
                await visitor.change(n=n)
            for visitor, n in zip(plain, (120, 130, 140), strict=True):
                assert error_text(n) in (await visitor.change()).text("summary")
            for visitor in (linked, *plain):
                visitor.leave()

        run(visit())
        wait_until(lambda: server.health()["visitors"] == 0 and spares() == 2)
        assert "Traceback" not in server.log(), server.log()
