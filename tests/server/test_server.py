"""The server's guards, over real sockets on loopback."""

import asyncio
import gc
import re
import signal
import subprocess
import sys
from urllib.request import urlopen

import psutil
import pytest
from harness import nysapp_server, wait_until
from socket_client import SocketVisitor, run
from tornado.httpclient import AsyncHTTPClient, HTTPClientError
from tornado.websocket import WebSocketClosedError, websocket_connect

from nysapp.server.handlers import ignore_closed_sockets

LIGHT = "problem=model&n=40&compare="


@pytest.fixture(scope="module")
def server():
    flags = ["--workers", 1, "--allow-origin", "https://lab.example"]
    with nysapp_server(*flags, NYSAPP_MAX_N="700", NYSAPP_MAX_MESSAGE_MB="0.1") as started:
        yield started


async def visit(server, headers=None, **words):
    visitor = await SocketVisitor.arrive(server.url, LIGHT, headers)
    try:
        return await visitor.change(**words)
    finally:
        visitor.leave()


def test_the_html_builds_no_session_and_holds_nothing_of_another_visitors(server):
    """This comes first, since the first request is the one that has the HTML written."""
    queries = "bokeh-absolute-url=http://first.example&theme=dark&n=77", "", ""
    pages = [urlopen(f"{server.url}?{query}").read().decode() for query in queries]
    tokens = {re.search(r'"token": ?"([^"]+)"', page)[1] for page in pages}
    assert len(tokens) == 3
    assert "first.example" not in "".join(pages)
    assert not re.search(r'(src|href)="(https?:)?//', "".join(pages))
    wait_until(lambda: server.health()["visitors"] == 0)
    urlopen(server.url).close()
    assert server.health()["visitors"] == 0


def test_closed_tabs_are_let_go_at_once(server):
    async def stay():
        visitor = await SocketVisitor.arrive(server.url, LIGHT)
        assert server.health()["visitors"] > 0
        visitor.leave()

    wait_until(lambda: server.health()["visitors"] == 0)  # the server's own first visit
    run(stay())
    assert wait_until(lambda: server.health()["visitors"] == 0, 45)


def test_it_binds_to_loopback_by_default(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://class.example:8080", "Host": "class.example:8080"},
        {"Origin": "https://class.example", "X-Forwarded-Host": "class.example:443"},
        {"Origin": "https://lab.example"},
    ],
)
def test_its_own_page_connects_under_any_name(server, headers):
    assert "n=50" in run(visit(server, headers, n=50)).address


@pytest.mark.parametrize(
    "origin", ["http://other.example", "http://localhost:1", "http://localhost", "null"]
)
def test_other_origins_are_refused(server, origin):
    with pytest.raises(HTTPClientError, match="403"):
        run(visit(server, {"Origin": origin}))


def test_limits_hold_whatever_the_browser_sends(server):
    view = run(visit(server, n=710))
    assert "from 1 to 700" in view.text("messages")
    assert "n=40" in view.address
    with pytest.raises((ConnectionError, WebSocketClosedError)):
        run(visit(server, n="9" * 200_000))
    assert server.health()["alive"]


def test_a_write_to_a_closed_tab_is_not_logged_and_other_failures_are(caplog):
    async def fail(error):
        raise error

    async def abandon():
        asyncio.get_running_loop().set_exception_handler(ignore_closed_sockets)
        await asyncio.wait([asyncio.create_task(fail(e)) for e in (WebSocketClosedError, KeyError)])
        gc.collect()

    run(abandon())
    assert [record.exc_info[0] for record in caplog.records] == [KeyError]


def test_a_port_in_use_is_one_line(server):
    command = [sys.executable, *f"-m nysapp serve --workers 1 --port {server.port}".split()]
    second = subprocess.run(command, capture_output=True, text=True, timeout=90)
    assert (second.returncode, second.stderr.count("\n")) == (2, 1), second.stderr
    assert "choose another --port" in second.stderr


def test_sigterm_stops_it_and_its_workers(server):
    assert server.stop(signal.SIGTERM) == 0  # the last use of the module's server


def test_a_password_guards_it_and_no_worker_outlives_a_kill():
    async def knock(url):
        page = await AsyncHTTPClient().fetch(url)
        assert b"Class password" in page.body
        assert b"token" not in page.body
        with pytest.raises(HTTPClientError, match="403"):
            await websocket_connect(url.replace("http", "ws") + "ws", subprotocols=["bokeh", "x"])
        for onward, place in (("/?n=40", "/?n=40"), ("//other.example", "./")):
            form = {"method": "POST", "body": "password=sesame", "follow_redirects": False}
            login = f"{url}login?next={onward}"
            reply = await AsyncHTTPClient().fetch(login, raise_error=False, **form)
            assert (reply.code, reply.headers["Location"]) == (303, place)

    with nysapp_server("--workers", 1, NYSAPP_PASSWORD="sesame") as server:
        run(knock(server.url))
        assert server.stop(signal.SIGKILL) == -9


def test_a_password_that_nobody_could_type_is_refused_at_start_up():
    command = [
        sys.executable,
        *["-m", "nysapp", "serve", "--workers", "1", "--port", "0", "--password"],
        "a\nb",
    ]
    refused = subprocess.run(command, capture_output=True, text=True, timeout=90)
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)
    assert "line break" in refused.stderr
