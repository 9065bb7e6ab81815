"""The dashboard as a part of something else: someone's own Panel app, and a real JupyterLab."""

import io
import os
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from driver import Tab
from harness import free_port, running, wait_until
from PIL import Image
from playwright.sync_api import expect

import nysapp as ny

EXAMPLES = Path(__file__).parents[2] / "examples"
KITE = ny.Scattering(ny.curves.kite(), 5)
COURSE = """
import panel as pn
import nysapp as ny

first, second = (ny.Dashboard(curve=k, wavenumber=5, n=40, compare="") for k in ("kite", "circle"))
for draw in (ny.plot.density, ny.plot.field):
    first.add_pane("Mine", pn.bind(lambda s, draw=draw: s and draw(s), first.param.solution))
pn.Column("# My course", first, second).servable()
"""


@pytest.fixture(scope="module")
def apps(tmp_path_factory):
    course, port = tmp_path_factory.mktemp("apps") / "course.py", free_port()
    course.write_text(COURSE)
    flags = f"--address 127.0.0.1 --port {port} --allow-websocket-origin localhost:{port}".split()
    command = [sys.executable, "-m", "panel", "serve", EXAMPLES / "own_pane.py", course, *flags]
    with running(command, port) as server:
        yield server.url
        assert "Traceback" not in server.log(), server.log()[-3000:]


def test_two_dashboards_in_a_layout_with_our_pictures_added(apps, visit):
    tab = visit(f"{apps}course?curve=cavity")
    roots = tab.page.locator(".root")
    for root, curve in zip(roots.all(), ("Cavity", "Circle"), strict=True):
        expect(root).to_have_attribute("aria-busy", "false", timeout=180_000)
        expect(root.get_by_role("combobox", name="Curve", exact=True)).to_have_value(curve)
        assert (root.bounding_box()["width"] > 1300, root.bounding_box()["height"]) == (True, 760)
    expect(tab.page.locator(".added .bk-Figure")).to_have_count(2)
    for pane in tab.page.locator(".added").all():
        assert pane.evaluate("(each) => each.scrollHeight <= each.clientHeight")

        def coloured(pane=pane):
            pixels = np.asarray(Image.open(io.BytesIO(pane.screenshot())).convert("RGB"))
            return (np.ptp(pixels[:, 100:350], axis=2) > 60).sum() > 500

        wait_until(coloured, 15)


def test_a_slider_and_a_pane_are_added_in_under_30_lines(apps, visit):
    assert len((EXAMPLES / "own_pane.py").read_text().splitlines()) < 30
    tab = visit(f"{apps}own_pane?compare=").type("N", 40)
    tab.page.get_by_role("slider").last.press("End")
    sources = "[...Bokeh.documents[0].all_models].filter((each) => each.data?.['|u|'])"
    expected = abs(ny.solve(KITE, "alpert-10", 40).field([10.0, 0.0]))
    right = f"(each) => Math.abs(each.data['|u|'][0] - {expected}) < 1e-12"
    tab.page.wait_for_function(f"{sources}.some({right})")
    assert tab.layout_faults()[1:] == [], "only the page, which now scrolls, is clipped"
    assert "Scattered wave on a ring" in tab.text(".added")


def test_the_notebook_in_jupyterlab(browser, tmp_path):
    shutil.copy(EXAMPLES / "notebook.ipynb", tmp_path)
    port, homes = free_port(), ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    flags = [
        *f"--ip 127.0.0.1 --port {port} --no-browser --allow-root --expose-app-in-browser".split(),
        "--IdentityProvider.token=test",
        "--ServerApp.base_url=/user/ada/",  # as on JupyterHub
        "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    variables = os.environ | dict.fromkeys(homes, str(tmp_path / "home"))
    with running(
        [sys.executable, "-m", "jupyterlab", *flags], port, cwd=tmp_path, env=variables
    ) as lab:
        tab = Tab(
            browser,
            f"{lab.url}user/ada/doc/tree/notebook.ipynb?token=test",
            (1700, 2400),
            wait=False,
        )
        page = tab.page
        # In a notebook Panel asks its CDN for some style sheets. We must do without them.
        page.route(re.compile("^https:"), lambda request: request.abort())
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " === 'idle'",
            timeout=90_000,
        )
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        page.wait_for_selector("#spectrum-pane .legend:has-text('Kress')", timeout=180_000)
        page.wait_for_selector("#convergence-pane .current:has-text('Kress')", timeout=60_000)
        page.wait_for_selector(".root[aria-busy=false]", timeout=60_000)
        expect(page.locator(".bk-Figure")).to_have_count(8, timeout=60_000)
        assert page.locator("iframe, .jp-RenderedText[data-mime-type*=stderr]").count() == 0
        assert tab.value("scheme") == "Kress"

        tab.enter("N", 66)
        page.wait_for_function("sources('wave.nodes')[0].data_source.get_length() === 66")
        page.wait_for_selector(".root[aria-busy=false]")
        assert tab.points("wave.nodes") == pytest.approx(
            ny.solve(KITE, "kress", 66).points @ [1, 1j]
        )
        point = ny.solve(KITE, "alpert-6", 160).error
        page.mouse.click(*tab.pixel("convergence", 160, point))
        page.wait_for_function("sources('wave.nodes')[0].data_source.get_length() === 160")
        assert (tab.value("scheme"), tab.words.keys() - {"token"}) == ("Alpert 6", set())
        assert np.isfinite(tab.image("wave.field")[1]).any()
        assert all(".css" in each for each in tab.faults if each.startswith("http"))
        page.wait_for_selector(".root[aria-busy=false]", timeout=60_000)
        assert not re.search("Traceback|Warning", tab.text(".jp-Notebook"))
        page.close()
