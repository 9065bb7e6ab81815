"""The main journeys in Firefox. The other files here use Chromium."""

import io
from urllib.parse import urlencode

import numpy as np
import pytest
from firefox_driver import FIREFOX, GECKODRIVER, FirefoxTab, firefox
from harness import wait_until
from PIL import Image

import nysapp as ny

pytestmark = pytest.mark.skipif(not (FIREFOX and GECKODRIVER), reason="no Firefox or geckodriver")

KITE = ny.Scattering(ny.curves.kite(), 5)


@pytest.fixture(scope="module")
def browser(server):
    with firefox() as started:
        yield started


@pytest.fixture
def explore(browser, server):
    """Opens a light scene, with these words changed. No console error may follow."""
    tab = FirefoxTab(browser)
    light = {"wavenumber": 5, "n": 80, "compare": "kress"}
    yield lambda **words: tab.open(f"{server.url}?{urlencode(light | words)}")
    assert tab.close() == []


def test_changing_n_and_the_scheme_and_each_tab(explore):
    tab = explore(curve="kite").type("N", 128).choose("Scheme", "Kress")
    assert (tab.words["n"], tab.words["scheme"]) == ("128", "kress")
    nodes = ny.solve(KITE, "kress", 128).points @ [1, 1j]
    assert tab.points("wave.nodes") == pytest.approx(nodes)
    assert "2.996" in tab.text("#detail-pane")  # |u∞(0)|
    assert tab.layout_faults() == []

    tab = explore(problem="model", scheme="kress", n=40, digits=1)
    for name in ("Anatomy", "Advice", "Workshop", "Lessons", "Explore"):
        assert tab.switch("Tab", name).words.get("tab", "explore") == name.lower()
        assert name == "Lessons" or tab.layout_faults() == []


def colours(tab, points):
    """What is on the screen at these points of the wave's plane, as (M, 3)."""
    screen = Image.open(io.BytesIO(tab.screenshot())).convert("RGB")
    origin, unit = np.array([tab.pixel("wave", 0, 0), tab.pixel("wave", 1, 1)])
    places = origin + (unit - origin) * points
    return np.array([screen.getpixel(tuple(place)) for place in places.round().astype(int)], int)


def test_three_obstacles_are_drawn_apart_with_the_wave_between_them(explore):
    tab = explore(curve="circle", wavenumber=2, scheme="kress", compare="")
    tab.press("button", "Add").press("button", "Add")
    others = [each.split(",") for each in tab.words["obstacles"].split(";")]
    centres = np.array([(0, 0), *others], float)
    corners = np.linspace(centres.min(0) - 1.8, centres.max(0) + 1.8, 30)
    points = np.stack(np.meshgrid(*corners.T), -1).reshape(-1, 2)
    distance = np.linalg.norm(points[:, None] - centres, axis=2).min(1)
    inside = points[(distance > 0.3) & (distance < 0.8)]  # clear of the handles and the nodes
    outside = points[distance > 1.15]

    (grey,) = np.unique(colours(tab, inside), axis=0)
    assert grey.max() < 230
    seen = colours(tab, outside)
    assert abs(seen - grey).max(1).min() > 3
    discs = [ny.curves.circle().moved(*centre) for centre in centres]
    solution = ny.solve(ny.Scattering(discs, 2), "kress", 240)
    wave = (solution.field(outside) + np.exp(2j * outside[:, 0])).real
    strong, redness = abs(wave) > 0.2, seen[:, 0] - seen[:, 2]
    assert (len(centres), strong.sum() > 100) == (3, True)
    assert np.array_equal(np.sign(redness[strong]), np.sign(wave[strong]))


def test_an_upload_and_a_lesson(explore, tmp_path):
    file = tmp_path / "oval.csv"
    t = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    np.savetxt(file, np.c_[np.cos(t), 0.5 * np.sin(t)], delimiter=",")
    tab = explore(wavenumber=2, compare="").send_file(file)
    assert (tab.words["curve"], tab.words["source"]) == ("uploaded", "oval.csv")
    nodes = tab.points("wave.nodes")
    assert np.hypot(nodes.real, 2 * nodes.imag) == pytest.approx(1, abs=1e-3)

    tab = explore(tab="lessons", lesson="trapezoid", step=2).press("button", "Show me")
    assert (tab.words["problem"], tab.words["scheme"]) == ("model", "trapezoid")
    assert "Almost everything: the error" in tab.text("#lessons")
    assert "…" not in tab.text("#lessons")
    assert tab.find("math").size["height"] > 5
    assert tab.layout_faults() == []

    tab.page.evaluate("() => console.error('Heard')")  # or the silence above would prove nothing
    wait_until(lambda: tab.faults)
    tab.faults.remove("Heard")
