"""A class at once, on loopback: 30 websocket clients, and then 200 opened and closed tabs."""

import asyncio
import random
import runpy
import sys
import time
from urllib.parse import parse_qsl

import numpy as np
import psutil
from harness import RELEASE, nysapp_server, release_server, wait_until
from socket_client import SocketVisitor
from tornado.httpclient import AsyncHTTPClient

import nysapp as ny
from nysapp.text import scientific

CLASS, CHANGES, PAUSE = 30, 10, 10.0
SIZES = (110, 160, 230, 270)
LINK = "curve=kite&wavenumber=5&n=160"
LARGEST = "n=5000&scheme=kapur-rokhlin-10"


def error_text(n, angle=0):
    """What the read-out must say, from the library."""
    problem = ny.Scattering(ny.curves.starfish(), 28, np.radians(angle))
    return scientific(ny.solve(problem, "alpert-10", n).error)


async def timed(work):
    start = time.perf_counter()
    return await work, time.perf_counter() - start


async def student(visitor, rng, pause, seen):
    """Mostly values that someone has tried before; one change in ten is new to the server."""
    n = None
    await asyncio.sleep(rng.uniform(0, pause))
    for _ in range(CHANGES):
        cached = pause < PAUSE or rng.random() > 0.1
        n = rng.choice([each for each in SIZES if each != n]) if cached else rng.randrange(120, 260)
        _, seconds = await timed(visitor.change(n=n))
        view = {name: visitor.text(name) for name in ("summary", "messages")} | {
            "address": visitor.address
        }
        seen.append((cached, seconds, n, view))
        await asyncio.sleep(max(0, rng.uniform(0.8, 1.2) * pause - seconds))


async def hog(visitor):
    """The largest job allowed, again and again, and never from the cache."""
    for step in range(100):
        await visitor.go(f"{LARGEST}&wavenumber={500 - step}")


def cpu_seconds(process):
    return sum(process.cpu_times()[:2])


def percentile(seen, cached):
    return np.percentile([seconds for kind, seconds, *_ in seen if kind == cached], 95)


async def a_class(server):
    process, alone, together = psutil.Process(server.process.pid), [], []
    first = await SocketVisitor.arrive(server.url)
    workers = sum(map(cpu_seconds, process.children()))
    for n in SIZES:
        await first.change(n=n)
    workers = (sum(map(cpu_seconds, process.children())) - workers) / len(SIZES)
    cpu, sent = cpu_seconds(process), first.bytes
    for seed in range(6):
        await student(first, random.Random(seed), 0.3, alone)
    cpu, sent = (cpu_seconds(process) - cpu) / len(alone), (first.bytes - sent) / len(alone)

    memory, arrival_cpu = process.memory_info().rss, cpu_seconds(process)
    visitors, arrival = await timed(
        asyncio.gather(*(SocketVisitor.arrive(server.url) for _ in range(CLASS)))
    )
    memory = (process.memory_info().rss - memory) / CLASS
    arrival_cpu = (cpu_seconds(process) - arrival_cpu) / CLASS
    heavy = asyncio.create_task(hog(first))
    await asyncio.gather(
        *(student(v, random.Random(k), PAUSE, together) for k, v in enumerate(visitors))
    )
    assert not heavy.done(), heavy.exception()
    assert server.health()["running"] > 0, "the largest job should still be running"
    heavy.cancel()
    for visitor in (first, *visitors):
        visitor.leave()

    expected = {n: error_text(n) for n in {each[2] for each in together}}
    wrong = sum(
        dict(parse_qsl(view["address"]))["n"] != str(n) or expected[n] not in view["summary"]
        for *_, n, view in together
    )
    errors = sum('class="error"' in view["messages"] for *_, view in together)
    lone, crowded = percentile(alone, True), percentile(together, True)
    print(f"{CLASS} arrivals at once, with no spares: the last waited {arrival:.1f} s.")
    print(
        f"{len(together)} changes beside the largest job: {errors} errors, {wrong} wrong results."
    )
    print(f"Cached, p95: {crowded:.3f} s; alone {lone:.3f} s: {crowded / lone:.1f}×.")
    print(f"Not cached, every pane done, 95th percentile: {percentile(together, False):.1f} s.")
    print(
        f"A cached change: {1000 * cpu:.0f} ms of the server's CPU, and {sent / 1e6:.2f} MB sent."
    )
    print(f"An arrival: {1000 * arrival_cpu:.0f} ms of the server's CPU.")
    print(f"A new N: {workers:.2f} s of the workers' CPU. An open tab: {memory / 1e6:.1f} MB.")


async def crowd(kind, url, query, count=CLASS):
    """The seconds until the last of them has a full page."""
    visitors, wait = await timed(asyncio.gather(*(kind.arrive(url, query) for _ in range(count))))
    for visitor in visitors:
        visitor.leave()
    await asyncio.sleep(5)
    return wait


async def arrivals(server):
    """A class opens an address at once, here and on the release, in turn."""
    with release_server() as old:
        their_visitor = runpy.run_path(str(old.folder / "tests/socket_client.py"))["SocketVisitor"]
        sides = (their_visitor, old.url), (SocketVisitor, server.url)
        for name, query in (("the plain address", ""), ("a link", LINK)):
            waits = []
            for kind, url in sides:
                await crowd(kind, url, query, count=1)  # fills the cache
                await asyncio.to_thread(server.stocked)
                waits.append(await crowd(kind, url, query))
            then, now = waits
            print(
                f"The last of {CLASS} arrivals at {name} waits {now:.1f} s, and on {RELEASE} "
                f"{then:.1f} s: {now / then:.2f}×."
            )


async def tabs(server):
    process, sizes = psutil.Process(server.process.pid), []
    for count in (20, 180):
        for _ in range(count):
            visitor = await SocketVisitor.arrive(server.url)
            await visitor.go("spectrum=magnitude&part=magnitude")
            visitor.leave()
        await asyncio.to_thread(wait_until, lambda: server.health()["visitors"] == 0)
        await asyncio.sleep(12)  # Panel collects garbage a few seconds after the last tab goes
        sizes.append((process.memory_info().rss - server.health()["cache_bytes"]) / 1e6)
    growth = f"{sizes[1] / sizes[0] - 1:+.1%}"
    print(f"Cache aside: {sizes[0]:.0f} MB after 20 tabs, {sizes[1]:.0f} after 200: {growth}.")


PARTS = {"class": a_class, "arrivals": arrivals, "tabs": tabs}

if __name__ == "__main__":
    AsyncHTTPClient.configure(None, max_clients=CLASS)
    for part in sys.argv[1:] or PARTS:
        # Without spares, what one page costs shows as it arrives.
        flags = () if part == "arrivals" else ("--spare-pages", 0)
        with nysapp_server(*flags) as started:
            asyncio.run(asyncio.wait_for(PARTS[part](started), 600))
            assert "Traceback" not in started.log(), started.log()
