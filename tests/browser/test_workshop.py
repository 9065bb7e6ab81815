"""Designing, spoiling, mending and sharing a rule."""

import json
import runpy
import subprocess

import numpy as np
import pytest

import nysapp as ny
from nysapp.text import scientific

PROBLEM = ny.Scattering(ny.curves.starfish(), 5)


def figures(tab):
    panes = (tab.text(f"#{name}-pane .aside") for name in ("moments", "order", "steps"))
    return tab.text("#readouts").split(" points/λ")[0], *panes


def slope(tab):
    return float(tab.text("#order-pane .current td"))


def type_over(tab, place, digit):
    box = tab.page.get_by_role("textbox", name="Nodes and weights")
    box.evaluate("(box, at) => (box.focus(), box.setSelectionRange(at, at + 1))", place)
    tab.page.keyboard.type(digit)
    return tab.settle()


def test_design_spoil_mend_and_share(explore, visit, monkeypatch):
    tab, rule = explore(n=120).switch("Tab", "Workshop"), ny.design_rule(8, 12)
    sound = figures(tab.type("Order", 8).type("Width", 12))
    solution, spectrum = ny.solve(PROBLEM, rule, 120), ny.spectrum(PROBLEM, rule, 120)
    assert f"error {scientific(solution.error)}" in sound[0]
    assert f" {spectrum.gmres_iterations} GMRES steps" in sound[0]
    assert abs(tab.points("plane.scheme")) == pytest.approx(abs(spectrum.eigenvalues))
    assert ("Your rule 8" in sound[1], slope(tab)) == (True, pytest.approx(8.5, abs=1))
    assert tab.layout_faults() == []

    text = tab.page.get_by_role("textbox", name="Nodes and weights").input_value()
    sixth = text.index(repr(rule.weights[0])) + 6
    type_over(tab, sixth, str((int(text[sixth]) + 1) % 10))
    assert ("Your rule 1" in figures(tab)[1], slope(tab)) == (True, pytest.approx(0.9, abs=0.15))
    spoilt = figures(tab), tab.page.url
    assert "On line 2 of the table" in type_over(tab, sixth, "x").text("[data-fault]")
    assert figures(tab) == spoilt[0]
    assert figures(type_over(tab, sixth, text[sixth])) == sound
    assert figures(visit(spoilt[1])) == spoilt[0]

    registered = []
    monkeypatch.setattr(ny, "register", registered.append)
    with tab.page.expect_download() as saved:
        tab.page.click("[data-download='table.py']")
    runpy.run_path(saved.value.path())
    assert registered[0].weights == rule.weights

    assert "Your rule" in tab.switch("Tab", "Explore").text("#convergence-pane")
    assert tab.points("convergence.current").imag == pytest.approx([solution.error])
    assert tab.layout_faults() == []
    assert tab.switch("Tab", "Anatomy").data("rule.names")["text"][0] == "Your rule"
    state = json.loads(tab.press("button", "Export").download("state.json"))
    assert state["words"]["rule"] == tab.words["rule"]

    stranger = explore(n=120)
    assert "Your rule" not in stranger.text(".page")
    assert stranger.page.get_by_role("option", name="Your rule").count() == 0
    assert "Your rule 6" in figures(stranger.switch("Tab", "Workshop"))[1]


def test_a_published_table_a_file_and_the_advice(explore):
    tab = explore(tab="workshop", published="alpert-6", digits=3, wavenumber=1)
    alpert = tab.press("button", "Start from it").download("table.csv")
    own, published = reversed(tab.layers("order.points"))
    assert own["y"] == published["y"]
    assert "rule" not in tab.type("Width", 9).words
    assert tab.press("button", "Undo").download("table.csv") == alpert
    assert "rule" not in tab.press("button", "Design afresh").words
    saved = alpert.decode().replace(",", ";").replace(".", ",").encode("utf-16")
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": saved}
    tab.page.set_input_files("input[type=file]", file)
    tab.page.wait_for_url(lambda url: "rule=" in url)
    assert tab.settle().download("table.csv") == alpert
    (best,) = ny.advise(ny.Scattering(PROBLEM.curve, 1), 1e-3, "alpert-6").itertuples()
    row = f"Your rule {best.n} {best.points_per_wavelength:.0f} "
    assert row in tab.switch("Tab", "Advice").text(".ranking")
    assert tab.layout_faults() == []


def test_a_lessons_step_offers_its_controls(explore):
    tab = explore(tab="lessons", lesson="charge-to-wave")
    assert not tab.page.is_visible("#controls")
    assert tab.press("button", "Show me").text("#controls") == "Semi-axis a Semi-axis b"
    assert "capacity 0.75" in tab.type("Semi-axis b", 0.5).text("#detail-pane")


def test_alperts_rule_for_a_power_is_designed_with_progress_and_exported(explore, tmp_path):
    tab = explore(tab="workshop").choose("Singularity", "Power").type("Exponent α", 0.7)
    tab.choose("Family", "Alpert").enter("Order", 16)
    tab.page.locator("#working progress").wait_for()
    assert "Designing the Alpert rule of order 16" in tab.text("#working")
    rule = ny.design_rule(16, singularity=ny.Power(0.7), family="alpert")
    problem = ny.ModelEquation(singularity=ny.Power(0.7))
    assert f"error {scientific(ny.solve(problem, rule, 80).error)}" in tab.settle().text(
        "#readouts"
    )
    assert (tab.text("#working"), "Your rule 16" in figures(tab)[1]) == ("", True)
    assert tab.layout_faults() == []

    (tmp_path / "rule.c").write_bytes(tab.download("code.c"))
    subprocess.run("cc rule.c -lm && ./a.out", shell=True, cwd=tmp_path, check=True)
    assert tab.download("code.f90").decode() == ny.export_rule(rule, "fortran")

    tab.switch("Bench", "Nodes")
    assert tab.layers("nodes.nodes")[-1]["x"] == pytest.approx(rule.nodes)
    assert tab.layout_faults() == []
    lower = ny.design_rule(4, singularity=ny.Power(0.7), family="alpert")
    assert tab.click_at("nodes", lower.nodes[0], 4).words["order"] == "4"

    tab.switch("Tab", "Explore")
    assert "Your rule" in tab.text("#convergence-pane")
    assert tab.layout_faults() == []


def test_a_pairing_that_does_not_exist_says_why(explore):
    tab = explore(tab="workshop", singularity="hypersingular", family="zeta")
    before = figures(tab)
    assert "negative finite part" in tab.choose("Family", "Alpert").text("#messages")
    assert (figures(tab), tab.words["family"]) == (before, "zeta")


def test_a_typed_integral(explore):
    tab = explore(tab="workshop").switch("Bench", "Integral").type("Integrand", "cos(2s) K")
    assert tab.text("#readouts").startswith("−3.14159265358")
    assert tab.layout_faults() == []
    nodes = 2 * np.pi / 32 * ny.SCHEMES["alpert-6"].rule[0]
    assert tab.layers("integrand.weights")[1]["x"][:5] == pytest.approx(nodes)

    value = ny.integrate(lambda s: np.cos(2 * s) * ny.Log()(s), "kapur-rokhlin-2", 256)
    tab.click_at("race", 256, abs(value / np.pi + 1))
    assert (tab.words["integral_rule"], tab.words["integral_n"]) == ("kapur-rokhlin-2", "256")
    assert scientific(abs(value / np.pi + 1)) in tab.text("#readouts")

    assert "period 2π" in tab.type("Integrand", "s K").text("#messages")
    assert tab.text("#readouts").startswith("−3.14159265358")
    tab.type("Integrand", "cos(2s) K").choose("Singularity", "Hypersingular")
    assert tab.text("#readouts").startswith("−6.2831853071")
    assert "Alpert" not in tab.text("#race-pane")


def test_near_a_curve(explore):
    tab = explore(tab="workshop", bench="near", n=160).choose("Curve", "Kite")
    table = ny.near_boundary(ny.curves.kite(), 160, "helsing-ojala")
    assert tab.layers("approach.points")[2]["y"] == pytest.approx(list(table["error"]), abs=1e-14)
    assert len(tab.points("price.points")) == 5
    assert tab.layout_faults() == []


def test_the_hypersingular_spectrum_beside_mullers(explore):
    tab = explore(material="hard", scheme="kress").choose("Formulation", "Hypersingular")
    problem = ny.Scattering(PROBLEM.curve, 5, material=ny.Hard(), formulation="hypersingular")
    ours, muller = (
        ny.spectrum(problem, "kress", 80),
        ny.spectrum(problem.for_reference, "kress", 40),
    )
    assert abs(tab.points("plane.scheme")) == pytest.approx(abs(ours.eigenvalues))
    assert abs(tab.points("plane.baseline")) == pytest.approx(abs(muller.eigenvalues))
    assert "Müller" in tab.text("#spectrum-pane .aside")
    assert tab.layout_faults() == []
