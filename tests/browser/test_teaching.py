"""Anatomy, Advice and Lessons, and the page by keyboard alone."""

import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe

import nysapp as ny
from nysapp.compute.limits import Limits
from nysapp.ui.lessons.reader import load

PROBLEM = ny.Scattering(ny.curves.starfish(), 5)


def test_picking_a_target_on_the_curve_and_in_the_matrix(explore):
    tab = explore().switch("Tab", "Anatomy")
    solution = ny.solve(PROBLEM, "alpert-10", 80)
    assert tab.click_at("target", *solution.points[50]).words["target"] == "50"
    assert tab.points("target.chosen") == pytest.approx([solution.points[50] @ [1, 1j]])
    assert tab.click_at("matrix", 30, 12).words["target"] == "12"

    row = tab.switch("Component", "Real").points("kernel.whole")
    assert row.imag == pytest.approx(PROBLEM.operator(solution.nodes[12:13], row.real).real)
    assert tab.points("kernel.singular").imag + tab.points("kernel.smooth").imag == pytest.approx(
        row.imag
    )
    marks = tab.choose("Beside", "Kress").data("rule.weights")
    auxiliary = [
        x for x, marker in zip(marks["x"], marks["marker"], strict=True) if marker == "diamond"
    ]
    assert auxiliary[:10] == pytest.approx(ny.SCHEMES["alpert-10"].rule[0])

    places, sizes = tab.image("matrix.entries", 1)
    assert sizes == tab.coloured(np.log10(abs(ny.system_matrix(PROBLEM, "alpert-10", 80))).ravel())
    band = np.isfinite(tab.switch("Entries", "Correction").image("matrix.entries", 1)[1])
    assert np.array_equal(band, abs((places[:, 0] - places[:, 1] + 40).round() % 80 - 40) <= 11)
    assert "changed entries 1,840 FMM-compatible yes extra kernel values 1,600" in tab.text(
        "#matrix-pane"
    )
    assert tab.points("density.real").imag == pytest.approx(solution.density.real)
    assert "N resolves the density to about" in tab.switch("Vector", "Decay").text("#unknown-pane")
    assert tab.layout_faults() == []


def test_a_clicked_stray_shows_its_alternating_eigenvector(explore):
    tab = explore(scheme="kapur-rokhlin-10")
    stray = ny.spectrum(PROBLEM, "kapur-rokhlin-10", 80).eigenvalues[0]
    assert "strays lie far from the cluster, and slow GMRES" in tab.text("#spectrum-pane")
    assert tab.click_at("plane", stray.real, stray.imag).words["tab"] == "anatomy"
    assert tab.points("pick.chosen") == pytest.approx([stray], rel=0.05)
    assert tab.data("rule.names")["text"] == ["Kapur–Rokhlin 10", "Alpert 10"]
    assert "alternates from node to node" in tab.text("#unknown-pane")
    values = tab.points("eigenvector.values").imag
    peak = abs(values).argmax()
    assert values[peak] * values[peak - 1] < 0


def test_the_discs_of_qbx_touch_the_curve_at_the_target(explore):
    tab = explore(tab="anatomy", curve="kite", scheme="qbx", n=96, target=7)
    circles = tab.points("target.discs").reshape(2, -1)[:, :-2]
    centres, (target,) = circles.mean(axis=1), tab.points("target.chosen")
    assert abs(centres - target) == pytest.approx(abs(circles[:, 0] - centres))


def test_advice(explore):
    tab = explore(tab="advice", digits=3, n=14).type("Wavelengths across", 1)
    problem = ny.Scattering(PROBLEM.curve, float(tab.type("Digits needed", 4).words["wavenumber"]))
    assert problem.wavelengths_across == pytest.approx(1, abs=1e-3)
    assert tab.text("#messages") + tab.text("#readouts") == "", "N = 14 is not the advice's"
    table = ny.advise(problem, 1e-4, ["kress", "alpert-6"])
    for row in table.itertuples():
        assert re.search(
            rf"{ny.SCHEMES[row.scheme].label} {row.n} [\d.]+ [\d.]+ {row.gmres_iterations} ",
            tab.text(".ranking"),
        )
    assert "is quickest" in tab.text(".winner")
    assert "cannot get there" in tab.text(".ranking")
    assert tab.layout_faults() == []
    tab.page.locator("tr", has_text="Alpert 6").get_by_title("Explore this choice").click()
    assert tab.settle().points("convergence.current").imag[0] <= 1e-4


@pytest.mark.parametrize("share", range(5))
def test_every_lesson(explore, share):
    tab = explore(tab="lessons")
    for lesson in list(load(Limits()).lessons.values())[share::5]:
        tab.press("link", lesson.title)
        for number, step in enumerate(lesson.steps):
            if number:
                tab.press("button", "Next step")
            assert not tab.page.is_visible(".explanation")
            if step.is_reading or step.exercise:
                assert step.title in tab.text("#step")
                continue
            words = tab.press("button", "Show me").words
            assert all(
                words[w] == step.settings[w] for w in ("problem", "scheme") if w in step.settings
            )
            assert (
                tab.page.get_attribute("[data-look]:visible", "data-pane") == step.settings["look"]
            )
            assert tab.text("#outline").split() == step.outline.split()
            claims = tab.page.locator(".claim").all_inner_texts()
            assert len(claims) == len(step.claims)
            assert [text for text in claims if "…" in text or "expected" in text] == []
            assert (step.title, tab.layout_faults()) == (step.title, [])
        tab.press("link", "← All lessons")


def test_the_keyboard_alone(explore):
    tab = explore()
    keys = tab.page.keyboard

    def tab_to(selector):
        for _ in range(80):
            keys.press("Tab")
            if tab.page.evaluate(
                "(selector) => deep(selector).some((each) => each.matches(':focus'))", selector
            ):
                return
        pytest.fail(f"Tab never reached {selector}")

    for selector, key in [
        ("#curve", "ArrowDown"),
        ("#scheme", "ArrowUp"),
        ("#compare", "Space"),
        ("#pattern", "ArrowRight"),
        ("#tab", "ArrowLeft"),
    ]:
        tab_to(selector)
        keys.press(key)
        tab.settle()
    wanted = {
        "curve": "circle",
        "scheme": "alpert-6",
        "compare": "kapur-rokhlin-2,kress",
        "pattern": "db",
        "tab": "lessons",
    }
    assert wanted.items() <= tab.words.items()
    for selector in (".contents a", "[data-primary]"):
        tab_to(selector)
        keys.press("Enter")
        tab.settle()
    tab.page.wait_for_function("deep('.explanation')[0]?.matches(':focus')")


def test_axe_finds_nothing_serious_in_either_theme(explore):
    tab, found = explore(wavenumber=50, n="x"), []

    def audit():
        response = Axe().run(tab.page).response
        serious = [
            each for each in response["violations"] if each["impact"] in ("serious", "critical")
        ]
        found.extend((each["id"], node["html"][:90]) for each in serious for node in each["nodes"])

    audit()
    tab.type("Wavenumber ω", 5).press("button", "Dark theme").press("button", "Draw")
    assert tab.words["theme"] == "dark"
    audit()
    for name in ("Anatomy", "Workshop", "Lessons"):
        tab.switch("Tab", name)
        audit()
    tab.press("link", "Kress").press("button", "Show me").press("button", "Export")
    audit()
    assert found == []
