"""How quickly the page answers, against a plain DynamicMap page and a bare Panel page.

Times are taken in the browser: from the change to the last stroke on any canvas.
"""

import statistics
import sys
import time
from pathlib import Path

from bokeh.document import Document
from harness import chromium, free_port, nysapp_server, running

from nysapp.compute.scheduler import Scheduler
from nysapp.ui.lessons.reader import load
from nysapp.ui.page import Page, jobs_for
from nysapp.ui.requests import change
from nysapp.ui.state import State

ROUNDS = 9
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
for (const name of ["input", "change"])
  addEventListener(name, () => (window.changed = performance.now()), true);
"""
# The curve, the read-outs and the far field are current one frame after the view says so.
FIRST_RESULTS = """(n) => new Promise((done) => {
  const box = document.querySelector("#n"), start = performance.now();
  const bridge = Bokeh.documents[0].get_model_by_name("bridge"), before = bridge.view.answered;
  box.value = n;
  box.dispatchEvent(new Event("change", { bubbles: true }));
  const check = () => {
    const { answered, panes, html } = bridge.view;
    const ready = answered > before && !panes.solution.stale && panes.detail.progress === 1
      && !html.readouts.includes("…");
    requestAnimationFrame(ready ? () => setTimeout(() => done(performance.now() - start)) : check);
  };
  check();
})"""


def at_rest(tab, since="0"):
    tab.wait_for_function(
        f"lastPaint() > {since} && performance.now() - lastPaint() > 900", polling=300
    )
    return tab.evaluate(f"lastPaint() - {since}") / 1000


def opened(browser, url):
    tab = browser.new_page(viewport={"width": 1366, "height": 768})
    tab.add_init_script(WATCH)
    tab.goto(url)
    return tab


def opening(browser, url):
    tab = opened(browser, url)
    seconds = at_rest(tab)
    tab.close()
    return seconds


def idle(tab):
    tab.wait_for_selector("body[aria-busy=false]", timeout=120_000)


def type_n(tab, n):
    tab.fill("#n", str(n))
    tab.press("#n", "Enter")


def repaint(tab, choose, n):
    choose(tab, n)
    return at_rest(tab, "changed")


def first_results(tab, n):
    seconds = tab.evaluate(FIRST_RESULTS, n) / 1000
    idle(tab)
    at_rest(tab)
    return seconds


def event_loop():
    """The server's share of a cached change: checking it, drawing, and serialising the patch."""
    from bokeh.protocol import Protocol

    with Scheduler.start() as scheduler:
        for n in ("230", "320"):
            scheduler.gather(jobs_for(change(State(), {"n": n}, scheduler.limits).scene))
        document, events, times = Document(), [], []
        Page(scheduler, document, {}, load(scheduler.limits)).template().server_doc(document)
        document.to_json()
        document.on_change(events.append)
        for k in range(1, 2 * ROUNDS):
            events.clear()
            start = time.perf_counter()
            request = {"id": k, "words": {"n": "230" if k % 2 else "320"}}
            document.get_model_by_name("bridge").request = request
            Protocol().create("PATCH-DOC", events).content_json  # noqa: B018
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def row(work, theirs, ours, target, faster=False):
    theirs, ours = statistics.median(theirs), statistics.median(ours)
    ratio = f"{theirs / ours:.1f}× faster" if faster else f"{ours / theirs:.2f}× the time"
    print(f"| {work} | {theirs:.2f} s | {ours:.2f} s | {ratio} | {target} |", flush=True)


def main():
    port, sizes = free_port(), [230, 320] * (ROUNDS // 2 + 1)
    plain = [sys.executable, Path(__file__).with_name("plain_pages.py"), port]
    print("| Work | Compared with | nysapp | Ratio | Target |\n" + "| --- " * 5 + "|")
    with running(plain, port) as theirs, nysapp_server() as ours, chromium() as browser:
        tab, their_tab = (
            opened(browser, ours.url),
            opened(browser, f"http://127.0.0.1:{port}/dynamic"),
        )
        for n in sizes[:2]:
            idle(tab)
            type_n(tab, n)
        idle(tab)
        at_rest(their_tab)
        select = lambda tab, n: tab.locator("select").select_option(label=str(n))  # noqa: E731
        pairs = [(repaint(their_tab, select, n), repaint(tab, type_n, n)) for n in sizes]
        row("Cached change; plain DynamicMaps", *zip(*pairs, strict=True), "3× faster", faster=True)
        their_tab.close()

        pairs = [
            (first_results(tab, n), first_results(tab, 315 + 2 * k)) for k, n in enumerate(sizes)
        ]
        row("Uncached change, first results; cached", *zip(*pairs, strict=True), "1.5×")
        tab.close()

        urls = f"http://127.0.0.1:{theirs.port}/static", ours.url
        pairs = [[opening(browser, url) for url in urls] for _ in range(ROUNDS)]
        row("Opening; four static plots", *zip(*pairs, strict=True), "1.5×")
    print(
        f"\nA cached change takes {1000 * event_loop():.0f} ms of the event loop; the target is 50."
    )


if __name__ == "__main__":
    main()
