"""How quickly the page answers, against the latest release and against a plain DynamicMap page.

Times are taken in the browser: from the change to the last stroke on any canvas.
"""

import statistics
import sys
import time
from pathlib import Path

import numpy as np
from harness import RELEASE, chromium, free_port, nysapp_server, release_server, running

ROUNDS = 9
PAUSE = 3  # seconds, for a server to clear away the tab that has just closed
WATCH = """
window.paints = new Map();  // canvas → when it was last drawn on
for (const name of ["stroke", "fill", "drawImage"]) {
  const draw = CanvasRenderingContext2D.prototype[name];
  CanvasRenderingContext2D.prototype[name] = function (...args) {
    paints.set(this.canvas, performance.now());
    return draw.apply(this, args);
  };
}
window.lastPaint = () => Math.max(0, ...paints.values());
for (const name of ["input", "keydown"])
  addEventListener(name, () => (window.changed = performance.now()), true);
new MutationObserver(() => (window.settled = performance.now()))
  .observe(document, { subtree: true, attributeFilter: ["aria-busy"] });
"""


def at_rest(tab, since="0"):
    tab.wait_for_function(
        f"lastPaint() > {since} && performance.now() - lastPaint() > 900", polling=300
    )
    return tab.evaluate(f"lastPaint() - {since}") / 1000


def opened(browser, url):
    tab = browser.new_page(viewport={"width": 1366, "height": 768})
    tab.add_init_script(WATCH)
    tab.received = []
    tab.on(
        "websocket", lambda s: s.on("framereceived", lambda data: tab.received.append(len(data)))
    )
    tab.goto(url)
    return tab


def opening(browser, url):
    tab = opened(browser, url)
    seconds = at_rest(tab)
    tab.close()
    return seconds


def type_n(tab, n):
    box = tab.get_by_role("textbox", name="N", exact=True)
    box.fill(str(n))
    tab.wait_for_timeout(200)  # as a person would, before Enter
    box.press("Enter")


def select_n(tab, n):
    tab.locator("select").select_option(label=str(n))


def change(tab, n, choose=type_n):
    """Its seconds, and the bytes that came for it."""
    tab.received.clear()
    choose(tab, n)
    if choose is type_n:
        tab.wait_for_selector("body[aria-busy=false]", timeout=120_000)
    return at_rest(tab, "changed"), sum(tab.received)


def new_size(tab, n):
    """The seconds to the last stroke, and until the last figure of any caption has come too."""
    seconds, _ = change(tab, n)
    return seconds, max(seconds, tab.evaluate("settled - changed") / 1000)


def row(work, theirs, ours, unit="s"):
    theirs, ours = statistics.median(theirs), statistics.median(ours)
    print(f"| {work} | {theirs:.3g} {unit} | {ours:.3g} {unit} | {ours / theirs:.2f} |")


def changes(tabs, sizes, choosers):
    """For each tab, the seconds and the megabytes of changes that are all in the cache."""
    rounds = [
        [change(tab, n, each) for tab, each in zip(tabs, choosers, strict=False)] for n in sizes
    ]
    return [
        ([seconds for seconds, _ in each[2:]], [size / 1e6 for _, size in each[2:]])
        for each in zip(*rounds, strict=True)
    ]


def main():
    port = free_port()
    plain = [sys.executable, Path(__file__).with_name("plain_pages.py"), port]
    print("| Work | Theirs | Ours | Ratio |\n" + "| --- " * 4 + "|")
    with (
        release_server() as old,
        running(plain, port),
        nysapp_server() as new,
        chromium() as browser,
    ):
        tabs = [
            opened(browser, url) for url in (old.url, new.url, f"http://127.0.0.1:{port}/dynamic")
        ]
        for tab in tabs:
            at_rest(tab)
        new.stocked(29)  # the open tab is the thirtieth page
        then, now, dynamic = changes(
            tabs, [230, 320] * (ROUNDS // 2 + 2), (type_n, type_n, select_n)
        )
        row(f"A cached change; {RELEASE}", then[0], now[0])
        row("A cached change; plain DynamicMaps", dynamic[0], now[0])
        row(f"Sent for N = 230 ↔ 320; {RELEASE}", then[1], now[1], "MB")
        then, now = changes(tabs[:2], [60, 80] * 3, (type_n, type_n))
        row(
            f"Sent for N = 60 ↔ 80, where the picture changes; {RELEASE}",
            then[1],
            now[1],
            "MB",
        )
        fresh = np.array([[new_size(tab, 301 + k) for tab in tabs[:2]] for k in range(ROUNDS)])
        row(f"A new N, to the last stroke; {RELEASE}", *fresh[..., 0].T)
        row(f"A new N, until nothing is pending; {RELEASE}", *fresh[..., 1].T)
        for tab in tabs:
            tab.close()
        then, now = [], []
        for _ in range(ROUNDS):
            for times, server in ((then, old), (now, new)):
                time.sleep(PAUSE)
                new.stocked()
                times.append(opening(browser, server.url))
        row(f"Opening; {RELEASE}", then, now)
        row("Opening; plain DynamicMaps", [opening(browser, tabs[2].url) for _ in range(3)], now)


if __name__ == "__main__":
    main()
