"""What people expect of a page: links, Back, hover, themes, a phone, and exports."""

import io
import re

import numpy as np
import pytest
from harness import wait_until
from PIL import Image

import nysapp as ny

PHONE = (390, 760)


def picture_of(tab, selector):
    return np.asarray(
        Image.open(io.BytesIO(tab.page.locator(selector).screenshot())).convert("RGB")
    )


def width_of_one(tab):
    return np.ptp([tab.pixel("plane", x, 0)[0] for x in (0, 1)])


def on_screen(tab, plot):
    ends = "['x_range', 'y_range'].flatMap((k) => [model[k].min, model[k].max])"
    return tab.page.evaluate(
        f"(name) => {{ const {{ model }} = viewOf(name); return {ends} }}", plot
    )


def exported_range(tab, pane):
    """Where the SVG's frame ends, by the places and labels of its ticks."""
    svg, edges = tab.press("button", "Export").download(f"{pane}.svg").decode(), []
    frame = re.search(r'(?s)id="patch_2">\s*<path d="(.*?)"', svg)[1]
    corners = np.array(re.findall(r"[\d.]+", frame), dtype=float).reshape(-1, 2)
    for axis, ends in zip("xy", corners.T, strict=True):
        ticks = re.findall(
            rf'(?s)id="{axis}tick_[12]">.*?<use.*? {axis}="(.*?)".*?<!-- (.*?) -->', svg
        )
        places, values = np.char.replace(ticks, "−", "-").astype(float).T
        edges += sorted(np.polyval(np.polyfit(places, values, 1), [ends.min(), ends.max()]))
    return edges


def step(tab, move):
    before = tab.page.url
    move()
    tab.page.wait_for_url(lambda url: url != before)
    return tab.settle().words


def test_back_and_forward_step_through_tabs_presets_and_lessons(explore):
    tab = explore().type("N", 90).type("N", 100).switch("Tab", "Anatomy").press("link", "1D")
    tab.switch("Tab", "Lessons").press("link", "Kress").press("button", "Next step")
    seen = [step(tab, tab.page.go_back) for _ in range(5)]
    places = [(w["problem"], w.get("tab"), w.get("lesson"), w.get("step")) for w in seen]
    assert places == [
        ("model", "lessons", "kress", None),
        ("model", "lessons", None, None),
        ("model", None, None, None),
        ("scattering", "anatomy", None, None),
        ("scattering", None, None, None),
    ]
    assert len(tab.points("wave.nodes")) == 100, "a change of N is no step"
    assert step(tab, tab.page.go_forward)["tab"] == "anatomy"
    assert tab.layout_faults() == []


def test_a_slider_follows_the_hand(explore):
    tab = explore()
    handle = tab.page.get_by_role("slider", name="N slider", exact=True).bounding_box()
    tab.page.mouse.move(handle["x"] + 8, handle["y"] + 8)
    tab.page.mouse.down()
    tab.page.mouse.move(handle["x"] + 50, handle["y"] + 8, steps=5)
    assert int(tab.settle().value("n")) == len(tab.points("wave.nodes")) > 100
    tab.page.mouse.up()


def test_the_page_goes_on_after_one_repaint_overtakes_another(explore):
    tab = explore()
    tab.page.evaluate("""async () => {
      const plot = viewOf("wave"), clock = Date.now;
      await plot.ready;
      for (const skew of [-1000, 1000]) { // the first is put off, and the second is overdue
        Date.now = () => clock() + skew;
        plot.request_repaint();
      }
      Date.now = clock;
    }""")
    assert len(tab.type("N", 90).points("wave.nodes")) == 90


def test_a_question_without_an_answer_is_asked_again(explore):
    tab = explore()
    tab.page.evaluate("""() => {
      const ours = [...Bokeh.documents[0].all_models].find((each) => each.data?.answered);
      ours.trigger_event = () => delete ours.trigger_event; // loses the next one
    }""")
    assert tab.type("N", 90).words["n"] == "90"


@pytest.mark.parametrize(("pattern", "place"), [("polar", (-0.5, 0.5)), ("decibels", (135, -3))])
def test_hovering_a_direction_marks_it_on_the_wave(explore, pattern, place):
    tab = explore(pattern=pattern.replace("decibels", "db"))
    tab.page.mouse.move(*tab.pixel(pattern, *place), steps=2)

    def angles():
        return np.angle(np.diff(tab.points("wave.direction")), deg=True).tolist()

    wait_until(lambda: angles() == pytest.approx([135], abs=2), 15)
    tab.page.mouse.move(5, 5)
    tab.page.wait_for_function("!sources('wave.direction').length")


def test_hovering_the_wave_gives_its_value(explore):
    tab, problem, point = explore(), ny.Scattering(ny.curves.starfish(), 5), np.array([-1.0, 0.5])
    tab.page.mouse.move(*tab.pixel("wave", *point), steps=2)
    tab.page.wait_for_selector(".bk-Tooltip")
    shown = re.search(r"Re u: ≈ (\S+)", tab.text(".bk-Tooltip"))[1]
    total = ny.solve(problem, "alpert-10", 80).field(point) + problem.incident(point)
    assert float(shown) == pytest.approx(total.real, abs=0.1)


def test_hovering_a_weight_gives_the_weight_and_not_its_place_in_the_strip(explore):
    tab = explore(tab="anatomy", scheme="kapur-rokhlin-2", beside="none")
    marks = tab.data("rule.weights")
    top = np.argmax(marks["weight"])  # near the frame's top, where the toolbar shows too
    tab.page.mouse.move(*tab.pixel("rule", marks["x"][top], marks["y"][top]), steps=2)
    tab.page.wait_for_selector(".bk-Tooltip")
    (shown,) = re.findall(r"weight\S*: (\S+)", tab.text(".bk-Tooltip"))
    assert float(shown) == pytest.approx(1 + ny.design_rule(2).weights[0], abs=1e-3)


def test_the_link_holds_the_enlarged_pane_and_its_zoom_and_the_figure_shows_that_range(
    explore, visit
):
    tab = explore()
    tab.page.locator("#spectrum-pane").get_by_role("button", name="Enlarge").click()
    whole = width_of_one(tab.settle())
    tab.tool("spectrum", "Zoom In").page.wait_for_url(lambda url: "zoom=plane" in url)
    shared = visit(tab.settle().page.url)
    assert width_of_one(shared) == pytest.approx(2 * whole, rel=0.02)
    assert shared.pixel("plane", 0.7, -0.3) == pytest.approx(tab.pixel("plane", 0.7, -0.3), abs=3)
    assert not shared.page.is_visible("#solution-pane")

    assert exported_range(shared, "spectrum") == pytest.approx(on_screen(shared, "plane"), rel=2e-3)
    tab.tool("spectrum", "Zoom Out")
    wait_until(lambda: width_of_one(tab) == pytest.approx(whole, rel=0.02), 15)
    assert "zoom" not in tab.tool("spectrum", "Reset").words


@pytest.mark.parametrize("size", [(1024, 768), PHONE])
def test_a_wide_zoom_fills_its_plot_and_its_figure_shows_that_range(explore, size):
    tab = explore(size=size, window="-0.7,0.7,-0.35,0.35")
    height = tab.page.locator("[data-plot=wave]").bounding_box()["height"]
    tab.page.locator("#solution-pane").get_by_role("button", name="Enlarge").click()
    wait_until(
        lambda: tab.page.locator("[data-plot=wave]").bounding_box()["height"] > 1.15 * height
    )
    left, right, bottom, top = seen = on_screen(tab.settle(), "wave")
    x, y = tab.image("wave.field")[0].T
    assert x.min() < left < right < x.max()
    assert y.min() < bottom < top < y.max()
    assert exported_range(tab, "solution") == pytest.approx(seen, rel=0.01)


def test_the_dark_theme_has_colours_of_its_own(explore):
    tab = explore(wave="scattered")
    light = picture_of(tab, "[data-plot=wave]")
    dark = picture_of(tab.press("button", "Dark theme"), "[data-plot=wave]")
    assert dark.mean() < 90 < 160 < light.mean()
    assert all((np.ptp(each, axis=2) > 40).mean() > 0.15 for each in (light, dark)), (
        "the wave shows"
    )
    assert (
        tab.page.evaluate("deep('*').filter((e) => getComputedStyle(e).filter !== 'none').length")
        == 0
    )
    assert tab.layout_faults() == []
    tab.page.mouse.move(*tab.pixel("wave", -0.6, 0.3), steps=2)
    for part in (".bk-Tooltip", "#solution-pane .zoom button"):
        colour = tab.page.locator(part).first.evaluate("(e) => getComputedStyle(e).backgroundColor")
        assert max(map(int, re.findall(r"\d+", colour))) < 90


def test_a_preset_puts_a_drawing_aside(explore):
    tab = explore().press("button", "Draw").press("button", "Add a point after 3")
    drawing = tab.words
    assert "Undo" in tab.press("link", "1D").text("#messages")
    assert tab.press("button", "Undo").words == drawing
    tab.press("link", "1D").page.keyboard.press("Control+z")
    assert tab.settle().words == drawing


def test_on_a_phone_messages_and_show_me_are_in_view(explore):
    tab = explore(size=PHONE).press("button", "Controls")
    tab.page.locator("#detail-pane").scroll_into_view_if_needed()
    assert "too few nodes" in tab.type("N", 5).text("#messages")
    assert tab.in_view("#messages")
    tab = explore(size=PHONE, tab="lessons", lesson="spectra-and-gmres")
    assert tab.in_view(".show")
    assert tab.in_view(".enlarge")
    tab.press("button", "Show me")
    wait_until(lambda: tab.in_view("[data-look]"), 15)
    assert tab.layout_faults() == []


@pytest.mark.parametrize("size", [(360, 740), (844, 390)])
def test_a_phone_shows_what_was_asked_for(explore, size):
    tab = explore(size=size)
    assert (tab.in_view("[data-plot=wave]"), tab.page.is_visible("#controls")) == (True, False)
    assert tab.layout_faults() == []
    tab.page.locator("#spectrum-pane").scroll_into_view_if_needed()
    z = tab.points("plane.scheme")[0]
    tab.click_at("plane", z.real, z.imag)
    wait_until(lambda: tab.in_view("[data-plot=eigenvector]"), 15)
    tab.switch("Tab", "Explore")
    wait_until(lambda: tab.in_view("[data-plot=wave]"), 15)


@pytest.mark.parametrize("size", [(1366, 560), (1024, 600), PHONE])
def test_a_new_layout_keeps_the_scrolling(explore, size):
    tab, columns = explore(size=size), "deep('.main, #controls')"
    if size == PHONE:
        tab.press("button", "Controls")
    tab.page.get_by_role("combobox", name="Scheme").scroll_into_view_if_needed()
    tab.page.evaluate(f"{columns}.forEach((each) => (each.scrollTop += 40))")
    before = tab.page.evaluate(f"{columns}.map((each) => each.scrollTop)")
    tab.choose("Scheme", "Helsing")  # which brings a further control
    assert min(before) >= 40
    assert min(tab.page.evaluate(f"{columns}.map((each) => each.scrollTop)")) >= 30


def test_about_names_the_paper_and_keeps_the_focus(explore):
    tab = explore().press("button", "About")
    for words in (
        "Hao",
        "arXiv:1112.6262",
        ny.__version__,
        "Explore",
        "Anatomy",
        "Advice",
        "Lessons",
    ):
        assert words in tab.text("[role=dialog]")
    tab.page.wait_for_function("deep('.close')[0].matches(':focus')")
    tab.page.keyboard.press("Escape")
    tab.page.wait_for_function("deep('.about')[0].matches(':focus')")


def test_a_change_of_n_sends_little(explore):
    tab, sizes = explore(wavenumber=28, n=230).type("N", 320), []
    session = tab.page.context.new_cdp_session(tab.page)
    session.send("Network.enable")
    session.on(
        "Network.webSocketFrameReceived", lambda m: sizes.append(len(m["response"]["payloadData"]))
    )
    tab.type("N", 230)
    assert 0 < sum(sizes) < 80_000, "the converged picture is not sent again"
