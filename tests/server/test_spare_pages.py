"""Pages built ahead go to the first who arrive, and work like any other."""

import asyncio
import calendar
import time
from unittest.mock import Mock
from urllib.request import urlopen

from bokeh.util.token import generate_jwt_token, get_session_id, get_token_payload
from harness import nysapp_server, wait_until
from socket_client import SocketVisitor, run

import nysapp as ny
from nysapp.server.spare_pages import SparePages
from nysapp.text import scientific


def error_text(n):
    return scientific(ny.solve(ny.Scattering(ny.curves.starfish(), 28), "alpert-10", n).error)


def test_spare_pages():
    with nysapp_server("--spare-pages", 2, "--prefix", "lab") as server:
        url = f"{server.url}lab/"

        def spares():
            return server.health()["spare_pages"]

        assert server.stocked(2).health()["visitors"] == 0
        # The first request has a session built to write the HTML from, which is no visitor.
        urlopen(url).close()
        assert server.health()["visitors"] == 0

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


def test_a_spare_that_has_waited_for_an_hour_gets_a_fresh_token(scheduler, monkeypatch):
    spares, session = SparePages(1, scheduler), Mock()

    async def create_session(name, request, token):
        session.token = token
        spares.built(name, Mock())
        return session

    context = Mock(create_session_if_needed=create_session)
    server = Mock(secret_key=None, sign_sessions=False, prefix="", applications={"/": context})

    async def wait_and_visit():
        with monkeypatch.context() as patch:
            patch.setattr(calendar, "timegm", lambda _: int(time.time()) - 3600)
            spares._ready.append(await spares._build(server))
        async with spares.exchange(generate_jwt_token("visitor")) as token:
            return token

    token = run(wait_and_visit())
    assert get_token_payload(session.token)["session_expiry"] < time.time()
    assert get_token_payload(token)["session_expiry"] > time.time()
    assert get_session_id(token) == get_session_id(session.token)
