"""Nothing that a visitor makes is lost, and the page stays out of the way while they edit."""

import numpy as np
import pytest
from harness import wait_until

import nysapp as ny

TABLE = "1:1,1.8257,2,-1.3257"
DISCS = b"""<svg viewBox="-2 -2 6 4"><g fill="none" stroke="black" stroke-width=".01">
<circle r="1"/><circle cx="0.25" r="0.5"/><circle cx="3" r="0.4"/></g></svg>"""
OVAL = "\n".join(f"{z.real:.12f} {z.imag:.12f}" for z in ny.curves.ellipse().outline(32))
ICON = b'<svg viewBox="0 0 24 24"><circle cx="12" cy="12" r="9"/></svg>'


def handle(tab, name):
    return tab.page.get_by_role("button", name=name, exact=True)


def test_every_edit_is_undone_and_redone_in_order(explore):
    tab = explore(size=(1440, 900), wavenumber=2, compare="")
    assert tab.page.get_by_role("button", name="Undo").count() == 0
    states = [tab.words]

    def step(_):
        assert tab.words != states[-1]
        states.append(tab.words)

    step(tab.upload("oval.txt", OVAL.encode()))
    step(tab.choose("Material", "Impedance"))
    step(tab.press("button", "Add"))
    x, y = map(float, tab.words["obstacles"].split(","))
    step(tab.drag((x, y), (x + 0.2, y + 0.5)))
    handle(tab, "Obstacle 2").press("Delete")
    step(tab.settle())
    step(tab.press("button", "Type"))
    step(tab.type("Formula", "1 + 0.1cos 2t"))
    assert "brings back your own curve" in tab.press("link", "1D").text("#messages")
    step(tab)

    for state in reversed(states[:-1]):
        assert tab.keys("Control+z").words == state
    assert tab.page.get_by_role("button", name="Undo").is_disabled()
    for state, keys in zip(states[1:4], ["Control+Shift+Z", "Control+y"], strict=False):
        assert tab.keys(keys).words == state
    assert tab.press("button", "Redo").words == states[3]
    assert handle(tab, "Obstacle 2").is_visible()
    assert tab.press("button", "Undo").words == states[2]
    assert tab.layout_faults() == []


def test_a_sliders_drag_is_one_step_and_the_keys_work_from_an_entered_box(explore):
    tab = explore(compare="")
    seen = [tab.words["n"]]
    for _ in range(2):
        box = tab.page.get_by_role("slider", name="N slider", exact=True).bounding_box()
        tab.page.mouse.move(box["x"] + 8, box["y"] + 8)
        tab.page.mouse.down()
        for distance in (20, 32):
            tab.page.mouse.move(box["x"] + distance, box["y"] + 8)
            tab.settle()
        tab.page.mouse.up()
        seen.append(tab.settle().words["n"])
    tab.type("N", 90)
    assert [tab.keys("Control+z").words["n"] for _ in seen] == seen[::-1]
    assert tab.value("n") == "80"


def test_a_refused_upload_alters_nothing_and_pasted_points_stay_to_be_mended(explore):
    tab = explore(obstacles="3,0,0.3", compare="", wavenumber=2)
    before = tab.words
    assert "itself" in tab.upload("bow.txt", b"0 0\n1 1\n1 0\n0 1\n").text("#messages")
    assert tab.words == before

    spoilt = OVAL.replace(OVAL.splitlines()[3], "0.8 O.3")
    box = tab.press("button", "Upload").page.get_by_label("Or paste them")
    assert tab.text("#messages") == "", "that refusal is not this dialog's"
    box.fill(spoilt)
    assert "ine 4" in tab.press("button", "Use the pasted points").text("[role=dialog]")
    assert (box.input_value(), tab.words) == (spoilt, before)
    assert tab.press("button", "Close").text("#messages") == ""
    tab.press("button", "Upload")
    assert box.input_value() == spoilt
    box.fill(OVAL)
    assert tab.press("button", "Use the pasted points").words["curve"] == "uploaded"
    assert not tab.page.is_visible("[role=dialog]")
    assert "brings back your own obstacles" in tab.text("#messages")
    assert tab.press("button", "Undo").words == before


def test_a_lesson_leaves_the_students_table_and_drawing(explore):
    tab = explore(rule=TABLE, compare="").press("button", "Draw").switch("Tab", "Workshop")
    table = tab.page.get_by_role("textbox", name="Nodes and weights")
    mine, text = tab.words, table.input_value()
    tab.switch("Tab", "Lessons").press("link", "Building a rule").press("button", "Show me")
    tab.press("button", "Next step").press("button", "Show me")
    assert "3.44784965" in table.input_value()
    assert mine.items() <= tab.switch("Tab", "Workshop").words.items()
    assert table.input_value() == text

    tab.switch("Tab", "Lessons").press("button", "Show me").page.reload()
    assert "3.44784965" in tab.settle().words["rule"]
    assert mine.items() <= tab.switch("Tab", "Workshop").words.items(), "even over a reload"


def test_an_outline_is_chosen_from_a_file_and_draw_says_what_it_leaves_out(explore):
    tab = explore(size=(1440, 900), wavenumber=2, compare="").upload("discs.svg", DISCS)
    outer, menu = tab.words, tab.page.get_by_role("combobox", name="Outline")
    assert ("2 sound-soft obstacles" in tab.text("#statement"), tab.layout_faults()) == (True, [])
    assert "has left out 1 other" in tab.press("button", "Draw").text("#messages")
    assert not menu.is_visible()
    assert tab.press("button", "Undo").words == outer

    nodes = tab.choose("Outline", "2: 1 × 1 at (0.25, 0), inner").points("wave.nodes")
    assert abs(nodes - 0.25) == pytest.approx(0.5)
    assert tab.press("button", "Undo").words == outer
    assert menu.locator("option:checked").inner_text() == "All outer outlines"


def test_quick_removals_keep_the_other_sizes_while_panels_adapt(explore):
    obstacles = "2,0,0.2;0,2,0.3;-2,0.12345,0.4,0.25"
    tab = explore(
        curve="circle",
        wavenumber=1,
        compare="",
        scheme="helsing",
        tolerance=1e-3,
        obstacles=obstacles,
    )
    handle(tab, "Obstacle 2").evaluate("""(button) => {
      for (const _ of [1, 2]) button.dispatchEvent(new MouseEvent("dblclick", { bubbles: true }));
    }""")
    assert tab.settle().words["obstacles"] == "-2,0.12345,0.4,0.25"
    assert tab.keys("Control+z").words["obstacles"] == obstacles.partition(";")[2]


def test_copy_link_and_export_hold_what_was_typed_without_enter(explore):
    tab = explore(curve="formula", compare="")
    tab.page.evaluate("""document.addEventListener("copy", (event) => {
      window.copied = event.composedPath()[0].value;
    })""")
    for label, text, word in [("N", "150", "n=150"), ("Formula", "0.731", "formula=0.731")]:
        tab.page.evaluate("window.copied = null")
        tab.page.get_by_role("textbox", name=label, exact=True).fill(text)
        tab.press("button", "Copy link").page.wait_for_function("window.copied")
        assert word in tab.page.evaluate("window.copied")
    tab.page.get_by_role("textbox", name="Formula").fill("0.732")
    assert "0.732" in tab.press("button", "Export").page.locator("pre").text_content()


@pytest.mark.parametrize("size", [(1366, 768), (390, 760)])
def test_a_message_during_a_drag_does_not_move_the_plot(explore, size):
    tab = explore(size=size, obstacles="0,-1.2,0.3", compare="", wavenumber=2)
    start, clash, end = (tab.pixel("wave", *at) for at in [(0, -1.2), (0.1, -0.4), (0.9, -1)])
    tab.page.mouse.move(*start)
    tab.page.mouse.down()
    for place in (clash, (end[0], end[1] + 5), clash):  # the second brings the Undo button
        tab.page.mouse.move(*place)
        assert ("overlap" in tab.settle().text("#messages")) == (place == clash)
        assert tab.pixel("wave", 0.9, -1) == pytest.approx(end, abs=1)
    tab.page.mouse.move(*end)
    tab.page.mouse.up()
    landed = np.array(tab.settle().words["obstacles"].split(","), dtype=float)
    assert landed == pytest.approx([0.9, -1, 0.3], abs=0.03)
    assert (tab.text("#messages"), tab.layout_faults()) == ("", [])


def test_a_refusal_is_in_the_pages_terms_and_goes_with_its_cause(explore):
    tab = explore(compare="")
    message = tab.type("Wavenumber ω", "5-1i").text("#messages")
    assert message.startswith("Wavenumber cannot be 5-1i: use a number from 0.001 to 500")
    assert tab.type("Wavenumber ω", 5).text("#messages") == "", "the value that it had"
    assert "too few nodes" in tab.type("N", 5).text("#messages")
    assert tab.keys("Escape").text("#messages") == ""
    assert "larger than" in tab.upload("huge.csv", b"1,2\n" * 1_400_000).text("#messages")
    assert tab.press("button", "Close").text("#messages") == ""


def test_a_new_shape_opens_resolved_and_its_settings_go_with_it(explore):
    tab = explore(wavenumber=28, n=320, compare="")
    mine = tab.words
    words = tab.upload("icon.svg", ICON).words
    assert 2 < 18 * float(words["wavenumber"]) / (2 * np.pi) < 8
    assert tab.points("convergence.current").imag < 1e-6
    assert tab.choose("Curve", "Square").words["scheme"] == "rcip"
    assert tab.choose("Curve", "L-shape").words["n"] != "320"
    assert tab.choose("Curve", "Starfish").words == mine
    assert "Back to Alpert 10 and N = 320" in tab.text("#messages")
    assert tab.press("button", "Add").words["n"] == "640"
    handle(tab, "Obstacle 2").press("Delete")
    nodes = ny.solve(ny.Scattering(ny.curves.starfish(), 28), "alpert-10", 320).points
    assert tab.settle().points("wave.nodes") == pytest.approx(nodes @ [1, 1j])


def test_back_keeps_the_theme(explore):
    tab = explore(compare="").press("button", "Dark theme").press("link", "1D")
    tab.press("button", "Dark theme").page.go_back()
    wait_until(lambda: tab.settle().page.is_visible("#curve"), 15)
    assert "theme" not in tab.words
    assert tab.page.get_attribute(".root", "data-theme") == "light"


def test_the_focus_stays_after_enter_and_delete(explore):
    tab = explore(compare="", wavenumber=2, obstacles="2,0,0.3")
    for label, text in [("N", 90), ("Others", "2,0,0.3;0,2,0.3")]:
        assert tab.type(label, text).focus == label
    handle(tab, "Obstacle 3").press("Delete")
    assert tab.settle().focus == "Obstacle 2"
    assert tab.keys("Delete").focus is not None, "though no obstacle is left"
    handle(tab, "Draw").press("Enter")
    assert tab.settle().focus == "Draw"
    handle(tab, "Add a point after 3").press("Enter")
    assert tab.settle().focus == "Point 4"
    assert tab.keys("Delete").focus == "Point 4"
    tab.press("button", "Undo")
    handle(tab, "Redo").press("Enter")
    assert tab.settle().focus == "Undo", "since Redo is spent"
