"""Plots say what is true, have room, and answer the pointer and the keyboard."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from harness import wait_until

import nysapp as ny
from nysapp.export import rule_file

LAPTOP = (1280, 720)


def frame(tab, plot):
    return tab.page.evaluate("(name) => viewOf(name).frame.bbox.box", plot)


def ranges(tab, plot):
    ends = "['x_range', 'y_range'].flatMap((k) => [viewOf(name).model[k].start, viewOf(name).model[k].end])"  # noqa: E501
    return np.array(tab.page.evaluate(f"(name) => {ends}", plot))


def in_view(tab, layer):
    left, right, bottom, top = ranges(tab, layer.partition(".")[0])
    z = tab.points(layer)
    return np.mean((left < z.real) & (z.real < right) & (bottom < z.imag) & (z.imag < top))


def texts_of(tab, pane):
    """Matplotlib draws text as paths, and leaves it in comments."""
    svg = tab.download(f"{pane}.svg").decode()
    return " ".join(" ".join(re.findall(r"<!-- (.*) -->", svg)).split())


def test_the_zoom_buttons_stay_put_and_the_keyboard_zooms(explore):
    tab = explore()
    reset = tab.page.locator("#solution-pane").get_by_role("button", name="Reset zoom")
    place = reset.bounding_box()
    for group, name in (("Part", "Magnitude"), ("Part", "Animate"), ("Wave", "Error")):
        tab.switch(group, name)
        assert reset.bounding_box() == pytest.approx(place, abs=17)  # a caption may take two lines
        assert tab.in_view("#solution-pane [data-key='0']")

    home = ranges(tab.switch("Wave", "Total").switch("Part", "Real"), "wave")
    tab.page.locator("#solution-pane").get_by_role("button", name="Enlarge").focus()
    for key in ("Tab", "+", "ArrowRight"):
        tab.page.keyboard.press(key)
    wanted = home / 2 + np.array([1, 1, 0, 0]) * np.ptp(home[:2]) / 10

    def window():
        return [float(each) for each in tab.words.get("window", "0,0,0,0").split(",")]

    wait_until(lambda: tab.settle() and window() == pytest.approx(wanted, abs=0.02))
    assert np.ptp(tab.image("wave.field")[0][:, 1]) < 0.85 * np.ptp(home[2:])  # sampled anew
    reset.press("Enter")
    tab.page.wait_for_url(lambda url: "window" not in url)
    assert ranges(tab.settle(), "wave") == pytest.approx(home)


def test_nothing_covers_a_node_and_the_split_rules_weigh_their_target(explore):
    words = {"problem": "model", "n": 96, "scheme": "kress", "beside": "helsing"}
    tab = explore(size=LAPTOP, tab="anatomy", **words)
    for node in (12, 24):
        z = np.exp(2j * np.pi * node / 96)
        tab.page.mouse.move(*tab.pixel("target", 0, 0))
        assert tab.click_at("target", z.real, z.imag).words["target"] == str(node)

    assert "dropped" not in tab.text("#rule-pane .aside")
    marks = pd.DataFrame(tab.data("rule.weights")).query("offset == 0 and marker == 'square'")
    # R₀/h, from the Fourier series of the logarithm.
    assert marks["weight"].iloc[-1] == pytest.approx(-2 * np.sum(1 / np.arange(1, 48)) - 1 / 48)
    assert (len(marks), in_view(tab, "rule.weights")) == (2, 1)


def test_a_click_on_a_systems_matrix_shows_that_block(explore):
    tab = explore(size=(1920, 1080), tab="anatomy", material="penetrable", scheme="trapezoid")
    glass = ny.Scattering(ny.curves.starfish(), 5, material=ny.Penetrable(1.5))
    matrix = ny.system_matrix(glass, "trapezoid", 80)
    for row, start, name in (
        (30, 80, "upper right"),
        (110, 0, "lower left"),
        (30, 0, "upper left"),
    ):
        tab.click_at("matrix", start + 40, row)
        assert tab.points("matrix.row") == pytest.approx(start + np.array([-0.5, 79.5]) + 1j * row)
        assert name in tab.text("#kernel-pane .caption")
        entries = np.delete(matrix[row, start : start + 80], 30) * 80 / (2 * np.pi)
        assert tab.points("kernel.nodes").imag == pytest.approx(entries.imag, abs=1e-10)
    assert tab.layout_faults() == []


def test_a_figures_title_names_what_it_was_computed_from(explore):
    tab = explore(angle=30, coupling=2, part="magnitude").press("button", "Export")
    title = texts_of(tab, "solution")
    for part in ("magnitude of the total", "Alpert 10", "N = 80", "ω = 5", "30°", "η = 2"):
        assert part in title
    tab = explore(problem="sphere", mode=2, tab="anatomy", n=40, compare="")
    assert "mode 2" in texts_of(tab.press("button", "Export"), "matrix")


def test_eigenvalues_past_their_limit_are_titled_with_the_limit(explore):
    tab = explore(problem="model", scheme="kress", n=1720, compare="").press("button", "Export")
    assert "Eigenvalues: Kress · N = 1700" in texts_of(tab, "spectrum")
    with tab.page.expect_download() as saved:
        tab.page.click("[data-download='spectrum.csv']")
    assert "-n1700-" in saved.value.suggested_filename
    assert len(pd.read_csv(saved.value.path()).query("matrix == 'kress'")) == 1700


def test_advice_on_the_square_its_file_and_its_markers(explore):
    tab = explore(curve="square", scheme="kress", tab="advice", digits=3)
    square = ny.Scattering(ny.curves.graded(ny.curves.square(), 4), 5)
    errors = ny.convergence(square, "kress", range(8, 33))
    assert list(errors.query("error <= 1e-3")["n"]) == [31]  # and so 32 fails
    assert "Kress, grading 4 31 " in tab.text(".ranking")
    assert "Do not round N up" in tab.text("#advice-pane .caption")

    file = pd.read_csv(io.BytesIO(tab.press("button", "Export").download("advice.csv")))
    ranking = file.query("what == 'ranking'").dropna(subset="rank")
    shown = tab.page.locator(".ranking a").all_inner_texts()
    assert list(ranking["n"]) == list(map(int, shown))
    assert list(ranking["rank"]) == list(range(1, len(shown) + 1))
    assert "32 gives" in ranking.set_index("scheme")["note"]["kress"]

    marker = pd.DataFrame(tab.press("button", "Close").data("advice.points")).nlargest(1, "x")
    tab.click_at("advice", marker["x"].item(), marker["y"].item())
    assert (tab.words["scheme"], int(tab.words["n"])) == (
        marker["scheme"].item(),
        marker["n"].item(),
    )
    assert float(tab.text("#readouts").split()[0]) >= 3
    assert len(tab.points("wave.nodes")) == marker["n"].item()


def test_the_order_agrees_with_the_slope_and_the_workshops_plots_have_room(explore):
    first, *rest = ny.design_rule(8).weights
    spoilt = rule_file.for_link(ny.TableRule("spoilt", range(1, 9), [first + 1e-7, *rest], 1))
    tab = explore(size=LAPTOP, tab="workshop", published="alpert-16", rule=spoilt)
    assert re.search(r"Alpert 16 16 \S+ Your rule 1 ", tab.text("#moments-pane .aside"))
    assert "Your rule 0.9" in tab.text("#order-pane .aside")

    tab.choose("Published rule", "Kapur–Rokhlin 10")  # the longest name
    for pane in ("moments", "order", "strays", "steps"):
        whole, legend = (
            tab.page.locator(f"#{pane}-pane{part}").bounding_box() for part in ("", " .aside")
        )
        assert legend["width"] < whole["width"] / 3
    assert tab.pixel("moments", 18, 1)[0] - tab.pixel("moments", 16, 1)[0] > 21  # a label is 15


def test_a_lessons_matrix_has_room(explore):
    tab = explore(size=LAPTOP, tab="lessons", lesson="panels").press("button", "Show me")
    assert frame(tab, "matrix")["height"] > 125
    assert tab.layout_faults() == []


def test_a_zoom_lasts_while_it_shows_the_curve(explore):
    zoom = {"window": "0.8,1.2,-0.2,0.2", "zoom": "target:0.8,1.2,-0.2,0.2;plane:0.9,1,0,0.1"}
    tab = explore(curve="circle", wavenumber=1, **zoom).type("Radius", 1.1)
    assert (tab.words["window"], tab.words["zoom"]) == (zoom["window"], "target:" + zoom["window"])
    assert 0 < in_view(tab, "wave.nodes") < 0.1
    assert in_view(tab, "plane.scheme") == 1
    assert in_view(tab.type("Radius", 3), "wave.nodes") == 1
    assert in_view(tab.switch("Tab", "Anatomy"), "target.nodes") == 1


def test_a_wall_that_is_dragged_out_of_the_view_takes_the_view_along(explore):
    walls = {"obstacles": "0,1.6,0.1,1;0,-1.6,0.1,1", "window": "-0.2,3.6,-1.9,1.9"}
    tab = explore(curve="ellipse", a=0.1, b=0.3, wavenumber=2, n=120, **walls)
    tab.page.mouse.move(*tab.pixel("wave", 0, 1.6))
    tab.page.mouse.down()
    tab.page.mouse.move(*tab.pixel("wave", 0, 2.3), steps=3)
    tab.page.mouse.up()
    tab.page.wait_for_url(lambda url: "-1.9,1.9" not in url)
    handle = tab.settle().page.get_by_role("button", name="Obstacle 2")
    handle.wait_for()
    x, y = map(float, tab.words["obstacles"].split(",")[:2])
    assert (x, y) == pytest.approx((0, 2.3), abs=0.05)
    assert tab.in_view(".handle")


@pytest.mark.parametrize("size", [(390, 664), (844, 390)])
def test_on_a_phone_an_enlarged_pane_shows_its_way_back(explore, size):
    tab = explore(size=size)
    for pane in ("convergence", "spectrum", "solution"):
        button = tab.page.locator(f"#{pane}-pane").get_by_role("button", name="Enlarge")
        button.evaluate("(node) => node.scrollIntoView({ block: 'center' })")
        button.click()
        assert tab.settle().words["enlarged"] == pane
        tab.page.locator(".main").evaluate("(main) => main.scrollTo(0, 1000)")
        assert tab.in_view(f"#{pane}-pane .enlarge")
        button.click()
        assert "enlarged" not in tab.settle().words
