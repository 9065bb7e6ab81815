"""A class on Dask for ten minutes, while its workers and its scheduler are killed at random.

The page is served by two processes, with a cache on disk. Early on, one of the two is killed as
well, and its visitors come back as their browsers would.

It fails on a wrong result, a stuck page, a page that is lost with another process, or a server
whose memory has grown by over 10%.
"""

import asyncio
import os
import random
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from functools import cache

import psutil
from harness import dask_cluster, nysapp_server, wait_until
from load import CLASS, PAUSE, error_text
from socket_client import SocketVisitor
from tornado.httpclient import AsyncHTTPClient

SECONDS = float(sys.argv[1]) if sys.argv[1:] else 600
STUCK = 120  # seconds without an answer
SIZES = range(100, 260, 2)  # few enough to share, and so many that some are new throughout
FAIR = ("cluster that does the computing is away", "died twice")


async def student(visitor, rng, until, seen):
    while time.monotonic() < until:
        await asyncio.sleep(rng.uniform(0.5, 1.5) * PAUSE)
        n = rng.choice(SIZES[: 8 + int(len(SIZES) * (1 - (until - time.monotonic()) / SECONDS))])
        await asyncio.wait_for(visitor.change(n=n), STUCK)
        seen.append((n, visitor.text("summary"), visitor.text("messages")))


def vandal(dask, rng, until, kills):
    from distributed import Client

    while time.monotonic() + 70 < until:
        time.sleep(rng.uniform(15, 40))
        if len(kills) % 3 == 1:
            dask.kill()
            time.sleep(rng.uniform(1, 20))
            dask.start()
            kills.append("scheduler")
            continue
        with Client(dask.address, set_as_default=False) as client, suppress(psutil.NoSuchProcess):
            client.wait_for_workers(2, timeout=60)
            psutil.Process(rng.choice(sorted(client.run(os.getpid).values()))).kill()
        kills.append("worker")


def memory(server):
    processes = psutil.Process(server.process.pid), *server.page_processes()
    total = sum(process.memory_info().rss for process in processes)
    return (total - server.health()["cache_bytes"]) / 1e6


async def lose_a_process(server, visitors):
    """The class again, once the killed process is replaced and its visitors are back."""
    victim = server.page_processes()[0]
    ports = {each.raddr.port for each in victim.net_connections() if each.raddr}
    spared = [visitor for visitor in visitors if visitor.port not in ports]
    victim.kill()
    await asyncio.gather(*(visitor.change(n=98) for visitor in spared))  # none may fail
    await asyncio.to_thread(wait_until, lambda: len(server.page_processes()) == 2, STUCK)
    await asyncio.to_thread(wait_until, lambda: server.health()["processes"] == 2, STUCK)
    lost = len(visitors) - len(spared)
    print(f"Killing a process cut off its {lost} visitors, and none of the other {len(spared)}.")
    return spared + await asyncio.gather(*(SocketVisitor.arrive(server.url) for _ in range(lost)))


async def soak(server, dask):
    visitors = await asyncio.gather(*(SocketVisitor.arrive(server.url) for _ in range(CLASS)))
    visitors = await lose_a_process(server, visitors)
    for k, visitor in enumerate(visitors):  # so that the cache of pictures is full from the start
        await visitor.change(n=261 + k)
    before, seen, kills, until = memory(server), [], [], time.monotonic() + SECONDS
    students = (student(each, random.Random(k), until, seen) for k, each in enumerate(visitors))
    try:
        await asyncio.gather(
            asyncio.to_thread(vandal, dask, random.Random(0), until, kills), *students
        )
    except TimeoutError:
        print("A page is stuck after", kills, server.health(), server.log()[-3000:], flush=True)
        raise
    during = len(seen)
    for visitor in visitors:  # with the cluster back, every page must give a result
        await asyncio.wait_for(visitor.change(n=99), STUCK)
        seen.append((99, visitor.text("summary"), visitor.text("messages")))
    growth, expected = memory(server) / before - 1, cache(error_text)
    told = [text for *_, text in seen if text]
    wrong = sum(
        expected(n) not in summary for n, summary, text in seen if "…" not in summary or not text
    )
    stuck = sum(bool(text) for *_, text in seen[during:])
    unfair = [text for text in told if not any(words in text for words in FAIR)]
    print(f"{during} changes beside these kills: {dict(Counter(kills))}.")
    print(f"{wrong} wrong, {stuck} stuck, {len(told)} told of a fault, {len(unfair)} of another.")
    print(f"The server's memory, cache aside, was {before:.0f} MB, and grew by {growth:+.1%}.")
    assert (wrong, stuck, unfair[:3]) == (0, 0, [])
    assert growth < 0.1


if __name__ == "__main__":
    AsyncHTTPClient.configure(None, max_clients=CLASS)
    with (
        tempfile.TemporaryDirectory() as folder,
        dask_cluster(folder) as cluster,
        nysapp_server(
            "--scheduler", cluster.address, "--processes", 2, "--cache-dir", f"{folder}/cache"
        ) as started,
    ):
        asyncio.run(soak(started, cluster))
