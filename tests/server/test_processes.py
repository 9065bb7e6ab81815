"""Several processes behind one port, and several servers that share a secret and a folder."""

import asyncio
import signal
import subprocess
import sys
from http.cookies import SimpleCookie
from pathlib import Path

import pytest
from harness import nysapp_server, wait_until
from socket_client import SocketVisitor, run
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import WebSocketClosedError

LIGHT = "problem=model&n=40&compare="
PLUGIN = Path(__file__).parents[2] / "examples" / "own_scheme.py"
SITE = {"Host": "class.example", "Origin": "http://class.example"}  # as through one proxy
CUT_OFF = (ConnectionError, WebSocketClosedError)
SECRET = "correct horse battery staple"


@pytest.fixture(scope="module")
def server():
    flags = "--processes", 2, "--workers", 1, "--plugin", PLUGIN
    with nysapp_server(*flags, NYSAPP_PASSWORD="sesame") as started:
        yield started


async def sign_in(server, password="sesame"):
    """The headers of a browser that has done so."""
    form = {"method": "POST", "body": f"password={password}", "follow_redirects": False}
    reply = await AsyncHTTPClient().fetch(server.url, headers=SITE, raise_error=False, **form)
    (cookie,) = SimpleCookie(reply.headers["Set-Cookie"]).values()
    return SITE | {"Cookie": f"{cookie.key}={cookie.coded_value}"}


async def is_admitted(server, headers):
    page = await AsyncHTTPClient().fetch(server.url, headers=headers, request_timeout=120)
    return b"Class password" not in page.body


async def sign_out(server, headers):
    await AsyncHTTPClient().fetch(f"{server.url}logout", headers=headers)


def process_of(server, visitor):
    (found,) = (
        page
        for page in server.page_processes()
        for connection in page.net_connections()
        if connection.raddr and connection.raddr.port == visitor.port
    )
    return found


async def one_on_each(server, headers, query=LIGHT):
    """Visitors arrive until each process has one."""
    visitors, others = {}, []
    while len(visitors) < 2:
        assert len(others) < 8, "one process is getting no visitors"
        others.append(await SocketVisitor.arrive(server.url, query, headers))
        visitors.setdefault(process_of(server, others[-1]), others[-1])
    for visitor in set(others) - set(visitors.values()):
        visitor.leave()
    return visitors


async def is_cut_off(visitor):
    try:
        await visitor.change(n=44)
    except CUT_OFF:
        return True
    return False


def test_the_processes_share_a_login_the_workers_and_the_cache(server):
    async def visit():
        query = f"{LIGHT}&scheme=sidi-israeli"
        first, second = (await one_on_each(server, await sign_in(server), query)).values()
        before = await asyncio.to_thread(server.computed)
        await first.change(n=52)
        after = await asyncio.to_thread(server.computed)
        await second.change(n=52)
        assert before < after == await asyncio.to_thread(server.computed)
        assert (second.text("summary"), second.text("messages")) == (first.text("summary"), "")
        assert "scheme=sidi-israeli" in second.address
        first.leave()
        second.leave()

    run(visit())
    assert (server.health()["processes"], server.health()["workers"]) == (2, 2)
    for page in server.page_processes():
        assert page.children() == []
        assert [each for each in page.net_connections() if each.status == "LISTEN"] == []


def test_a_logout_reaches_every_process_and_nobody_else(server):
    async def visit():
        leaving, staying = await sign_in(server), await sign_in(server)
        tabs = await one_on_each(server, leaving)
        other = await SocketVisitor.arrive(server.url, LIGHT, staying)
        await sign_out(server, leaving)
        assert [await is_cut_off(each) for each in (*tabs.values(), other)] == [True, True, False]
        assert [await is_admitted(server, leaving) for _ in range(4)] == [False] * 4
        other.leave()

    run(visit())


def test_killing_one_process_loses_no_other_page_and_it_is_replaced(server):
    async def visit():
        headers = await sign_in(server)
        (victim, lost), (_, safe) = (await one_on_each(server, headers)).items()
        victim.kill()
        assert await is_cut_off(lost)
        assert "n=60" in (await safe.change(n=60)).address
        returned = await SocketVisitor.arrive(server.url, LIGHT, headers)
        await asyncio.to_thread(wait_until, lambda: server.health()["processes"] == 2)
        now = await one_on_each(server, headers)
        assert victim not in now
        for visitor in (safe, returned, *now.values()):
            assert (await visitor.change(n=62)).text("messages") == ""
            visitor.leave()

    run(visit(), 240)
    wait_until(lambda: server.health()["visitors"] == 0)


def test_sigterm_stops_them_all_cleanly(server):
    assert server.stop(signal.SIGTERM) == 0  # the last use of the module's server
    assert "Traceback" not in server.log()
    assert server.log().count("ended with status") <= 1


def test_a_fault_at_start_up_is_one_line_and_leaves_no_process():
    command = [sys.executable, "-m", "nysapp", "serve", "--lessons", "no-such-folder"]
    command += ["--processes", "2", "--workers", "1", "--port", "0"]
    # Its output ends only when all that inherited it have ended.
    refused = subprocess.run(command, capture_output=True, text=True, timeout=240)
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1), refused.stderr
    assert "no folder 'no-such-folder'" in refused.stderr


def test_two_servers_share_logins_logouts_and_results_and_no_process_outlives_a_kill(tmp_path):
    shared = {"NYSAPP_PASSWORD": "sesame", "NYSAPP_SECRET": SECRET, "NYSAPP_WORKERS": "1"}
    shared["NYSAPP_CACHE_DIR"] = str(tmp_path)

    async def solve_on_the_first():
        headers = await sign_in(first)
        (await SocketVisitor.arrive(first.url, LIGHT, headers)).leave()
        return headers

    async def go_on_at_the_second(headers):
        tab = await SocketVisitor.arrive(first.url, LIGHT, headers, socket_at=second.url)
        assert "n=40" in tab.address
        assert await asyncio.to_thread(second.computed) == 0
        await sign_out(first, headers)
        assert await is_cut_off(tab)
        assert not await is_admitted(second, headers)

    with nysapp_server(**shared) as first:
        headers = run(solve_on_the_first())
        first.computed()
        with nysapp_server("--processes", 2, **shared) as second:
            run(go_on_at_the_second(headers))
            assert second.stop(signal.SIGKILL) == -9
