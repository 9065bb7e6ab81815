"""Taking things away: each download is opened, and the script is run."""

import io
import subprocess
import sys
from urllib.parse import urlsplit
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from harness import wait_until
from PIL import Image
from scipy.io import loadmat

import nysapp as ny
from nysapp import notebook
from nysapp.text import brief, scientific

PROBLEM = ny.Scattering(ny.curves.starfish(), 5)


def test_every_download(explore):
    tab, solution = explore().press("button", "Export"), ny.solve(PROBLEM, "alpert-10", 80)
    tables = {}
    for pane in ("solution", "convergence", "spectrum", "detail"):
        tables[pane] = pd.read_csv(io.BytesIO(tab.download(f"{pane}.csv")))
        assert ElementTree.fromstring(tab.download(f"{pane}.svg")).tag.endswith("svg")
        assert Image.open(io.BytesIO(tab.download(f"{pane}.png"))).width > 1200

    pixels = tables["solution"].query("what == 'pixel'")[::301]
    assert pixels["field_real"].to_numpy() == pytest.approx(
        solution.field(pixels[["x", "y"]]).real, abs=1e-6, nan_ok=True
    )
    assert tables["convergence"].query("scheme == 'alpert-10' and n == 80")[
        "error"
    ].item() == pytest.approx(solution.error)
    assert tables["spectrum"]["matrix"].value_counts().to_dict() == {"alpert-10": 80, "kress": 80}
    far = tables["detail"]
    assert far["far_field_imag"].to_numpy() == pytest.approx(
        solution.far_field(np.radians(far["degrees"])).imag, abs=1e-13
    )

    for arrays in (
        np.load(io.BytesIO(tab.download("system.npz"))),
        loadmat(io.BytesIO(tab.download("system.mat"))),
    ):
        assert arrays["matrix"] @ arrays["density"] == pytest.approx(arrays["rhs"])
        for name in ("nodes", "weights", "density"):
            assert arrays[name].ravel() == pytest.approx(getattr(solution, name))

    tab.press("button", "Close").press("button", "Type").press("button", "Export")
    with tab.page.expect_download() as saved:  # asked for while a new curve is still being made
        tab.page.evaluate("""() => {
          const box = deep("#formula")[0].shadowRoot.querySelector("input");
          box.value = "0.4";
          box.dispatchEvent(new Event("change"));
          deep("[data-download='system.npz']")[0].shadowRoot.querySelector("button").click();
        }""")
    assert saved.value.suggested_filename == "scattering-formula-w5-alpert-10-n80-system.npz"
    assert np.hypot(*np.load(saved.value.path())["points"].T) == pytest.approx(0.4)


@pytest.mark.parametrize(
    "words",
    [
        {"angle": 30, "coupling": 2},
        {
            "material": "penetrable",
            "index": "1.5+0.1i",
            "wavenumber": "2+0.1i",
            "obstacles": "0,2;2,0,1",
        },
        {"problem": "sphere", "mode": 2, "tab": "anatomy", "n": 40},
        {"curve": "formula", "formula": "cos t; 0.6sin t", "scheme": "helsing", "tolerance": 1e-3},
    ],
)
def test_the_script_gives_the_pages_numbers(explore, words):
    tab = explore(compare="", **words).press("button", "Export")
    tab.page.get_by_text("Show the Python").click()
    with tab.page.expect_download() as saved:
        tab.press("button", "Save as a file")
    lines = subprocess.check_output([sys.executable, saved.value.path()], text=True).splitlines()
    error, condition, steps = (float(line.split()[-1]) for line in lines[:3])
    assert f"error {scientific(error)} {brief(condition)} condition" in tab.text("#readouts")
    assert f" {steps:.0f} GMRES" in tab.text("#readouts")


def test_the_wave_moves_with_no_help_from_the_server(explore):
    tab, messages = explore().switch("Part", "Animate"), []
    session = tab.page.context.new_cdp_session(tab.page)
    session.send("Network.enable")
    for event in ("Network.webSocketFrameSent", "Network.webSocketFrameReceived"):
        session.on(event, messages.append)
    points, first = tab.image("wave.field")
    tab.page.wait_for_timeout(300)
    wait_until(lambda: np.nanmax(np.abs(first - tab.image("wave.field")[1])) > 0.1, 15)
    second = tab.image("wave.field")[1]
    wave = ny.solve(PROBLEM, "alpert-10", 80).field(points) + PROBLEM.incident(points)
    outside = np.abs(wave) < 1.5  # and unsaturated
    wave = wave[outside]
    phase = np.linalg.lstsq(np.c_[wave.real, wave.imag], second[outside])[0] @ [1, -1j]
    assert abs(phase) == pytest.approx(1, abs=2e-3)
    assert second[outside] == tab.coloured((wave * phase).real)
    assert messages == []


def test_the_page_in_a_notebooks_output(browser):
    shown = ny.show(problem="model", n=40, compare=["kress"])
    process = notebook._running[-1][0]
    page = browser.new_page()
    page.goto(f"http://localhost:{urlsplit(shown.url).port}/no-such-page")  # another origin
    page.evaluate("(html) => (document.body.innerHTML = html)", shown._repr_html_())
    frame = page.frame_locator("iframe")
    frame.locator("body[aria-busy=false]").wait_for(timeout=90_000)
    assert "5.49 condition" in " ".join(frame.locator("#readouts").inner_text().split())
    page.close()
    process.stdin.close()  # as when the kernel dies
    assert process.wait(30) == 0
    process.stdout.close()
