"""Every control, in a real Chromium, with what is plotted checked against the library."""

import numpy as np
import pytest

import nysapp as ny
from nysapp.text import brief, scientific

STARFISH = ny.curves.starfish()


def assert_shows(tab, problem, scheme, n):
    solution, spectrum = ny.solve(problem, scheme, n), ny.spectrum(problem, scheme, n)
    assert tab.points("wave.nodes") == pytest.approx(solution.points @ [1, 1j])
    points, values = tab.image("wave.field")
    incident = problem.incident(points) if isinstance(problem, ny.Scattering) else 0
    assert values == tab.coloured((solution.field(points) + incident).real)
    assert tab.points("convergence.current") == pytest.approx([n + 1j * solution.error], abs=1e-13)
    for layer, name in (("scheme", scheme), ("baseline", "kress"))[: 1 + (scheme != "kress")]:
        exact = ny.spectrum(problem, name, n).eigenvalues
        assert np.abs(tab.points(f"plane.{layer}")[:, None] - exact).min(axis=0).max() < 1e-8
    lobes = tab.points("polar.scheme")
    assert abs(lobes) == pytest.approx(abs(solution.far_field(np.angle(lobes))))
    assert (
        f"{brief(spectrum.condition_number)} condition {spectrum.gmres_iterations} GMRES"
        in tab.text("#readouts")
    )


@pytest.mark.parametrize("size", [(1366, 768), (1440, 900), (390, 800)])
def test_the_default_page(visit, server, size):
    tab = visit(server.url, size=size)
    assert tab.layout_faults() == []
    problem = ny.Scattering(STARFISH, 28)
    assert_shows(tab, problem, "alpert-10", 320)
    if size[0] < 720:
        assert tab.pixel("wave", 0, 0)[1] < 400, "a plot comes first"
        assert not tab.page.is_visible("#controls")
        tab.press("button", "Controls")
    assert "4.8 wavelengths across" in tab.text("#controls")
    assert "19.3 points per wavelength" in tab.text("#controls")
    for plot in ("wave", "plane", "polar"):
        (x0, y0), (x1, y1) = tab.pixel(plot, 0, 0), tab.pixel(plot, 1, 1)
        assert x1 - x0 == pytest.approx(y0 - y1, rel=0.01), "true aspect ratio"


def test_the_problems_controls(explore):
    tab = explore()
    tab.type("Arms", 3).type("Amplitude", "0,2").type("Wavenumber ω", 7).type(
        "Wave direction (°)", "−30"
    )
    assert_shows(tab, ny.Scattering(ny.curves.starfish(3, 0.2), 7, -np.pi / 6), "alpert-10", 80)
    tab.choose("Curve", "Ellipse").type("Semi-axis a", 0.4).type("Semi-axis b", 0.8)
    tab.choose("Scheme", "Kapur–Rokhlin 6").type("N", 96)
    assert_shows(
        tab, ny.Scattering(ny.curves.ellipse(0.4, 0.8), 7, -np.pi / 6), "kapur-rokhlin-6", 96
    )
    tab.choose("Curve", "Circle").type("Radius", 0.5)
    assert "Mie series" in tab.text("#convergence-pane")
    assert tab.data("convergence.floor")["x"] == []
    tab.choose("Problem", "Point sources (exact)").choose("Curve", "Cavity").choose(
        "Scheme", "Modified Gaussian"
    )
    problem = ny.PointSources(ny.curves.cavity(), 7)
    assert "N = 96 became 100" in tab.text("#messages")
    assert_shows(tab, problem, "modified-gauss", 100)
    assert tab.points("wave.marks") == pytest.approx(
        np.r_[problem.sources, problem.test_points] @ [1, 1j]
    )
    assert len(tab.points("wave.ticks")) == 3 * 10
    assert not tab.page.is_visible("#angle")


def test_sliders_follow_the_keyboard_and_the_newest_request_wins(explore):
    tab = explore()
    for name, presses in (("Wavenumber", 2), ("Wave direction", 6), ("N", 3)):
        for _ in range(presses):
            tab.page.get_by_role("slider", name=f"{name} slider", exact=True).press("ArrowRight")
    tab.settle()
    assert [tab.words[word] for word in ("wavenumber", "angle", "n")] == ["10", "30", "130"]
    assert_shows(tab, ny.Scattering(STARFISH, 10, np.pi / 6), "alpert-10", 130)


def test_the_error_curves_and_a_click_on_them(explore):
    tab, problem = (
        explore().press("checkbox", "Alpert 2").press("checkbox", "Kress"),
        ny.Scattering(STARFISH, 5),
    )
    plotted = tab.data("convergence.points")
    assert set(plotted["scheme"]) == {"alpert-2", "alpert-10"}
    for scheme, n, error in zip(plotted["scheme"], plotted["n"], plotted["y"], strict=True):
        assert error == pytest.approx(ny.solve(problem, scheme, n).error, rel=1e-6, abs=5e-15)
    assert 0 < max(tab.data("convergence.floor")["y"]) < 1e-13
    assert tab.data("convergence.slopes")["text"] == [" N⁻²", " N⁻¹⁰"]

    tab.click_at("convergence", 160, ny.solve(problem, "alpert-2", 160).error)
    assert (tab.value("scheme"), tab.value("n")) == ("Alpert 2", "160")
    assert_shows(tab, problem, "alpert-2", 160)


def test_the_panes_switches(explore):
    tab, problem = explore(), ny.Scattering(STARFISH, 5)
    solution = ny.solve(problem, "alpert-10", 80)
    points, values = tab.switch("Wave", "Scattered").switch("Part", "Magnitude").image("wave.field")
    assert values == tab.coloured(abs(solution.field(points)))

    curve = tab.switch("Pattern", "dB").data("decibels.reference")
    best = ny.solve(problem, "kress", 200).far_field(np.radians(curve["x"]))
    assert curve["y"] == pytest.approx(20 * np.log10(abs(best)))

    spectrum = ny.spectrum(problem, "alpert-10", 80)
    assert tab.switch("Spectrum", "Magnitude").data("magnitude.scheme")["y"] == pytest.approx(
        abs(spectrum.eigenvalues)
    )
    histories = tab.switch("Spectrum", "GMRES").layers("gmres.lines")
    assert [each["scheme"][0] for each in histories] == ["alpert-10", "kress"]
    assert histories[0]["y"] == pytest.approx(spectrum.gmres_residuals, rel=1e-2)
    assert f"Alpert 10 {brief(spectrum.condition_number)} {spectrum.gmres_iterations}" in tab.text(
        "#spectrum-pane"
    )
    assert tab.layout_faults() == []
    assert tab.switch("Spectrum", "Plane").switch("Pattern", "Polar").layout_faults() == []

    width = "viewOf('convergence').model.inner_width"
    tab.page.locator("#convergence-pane").get_by_role("button", name="Enlarge").press("Enter")
    tab.page.wait_for_function(f"{width} > 700")
    assert not tab.page.is_visible("#spectrum-pane")
    tab.page.keyboard.press("Escape")
    tab.page.wait_for_function(f"{width} < 400")
    assert tab.settle().layout_faults() == []


@pytest.mark.parametrize("problem", ["point-sources", "scattering"])
def test_the_ring_of_error_comes_and_goes(explore, problem):
    tab = explore(problem=problem, scheme="kress", n=400).switch("Wave", "Error")
    assert np.nanmax(tab.image("wave.field", 7)[1]) < -10
    errors = tab.switch("Evaluation", "Plain").image("wave.field", 7)[1]
    assert np.nanmax(errors) > -2
    assert np.nanmedian(errors) < -13


def test_zooming_recomputes_the_picture_and_travels_in_the_link(explore, visit):
    tab = explore()
    whole = np.ptp(tab.image("wave.field")[0][:, 1])
    tab.page.mouse.move(*tab.pixel("wave", 0.34, 0))
    for _ in range(8):
        tab.page.mouse.wheel(0, -200)
    tab.page.wait_for_url(lambda url: "window=" in url)
    points, values = tab.settle().image("wave.field")
    assert np.ptp(points[:, 1]) < whole / 1.5
    assert_shows(tab, ny.Scattering(STARFISH, 5), "alpert-10", 80)
    shared = visit(tab.page.url)
    assert shared.image("wave.field")[1] == pytest.approx(values, nan_ok=True)
    assert shared.pixel("wave", 0.34, 0) == pytest.approx(tab.pixel("wave", 0.34, 0), abs=4)
    tab.tool("solution", "Reset")
    assert np.ptp(tab.settle().image("wave.field")[0][:, 1]) == whole


def test_a_link_gives_the_same_view(explore):
    tab = explore().choose("Curve", "Kite").type("Wavenumber ω", 2.5).choose("Scheme", "Alpert 6")
    tab.switch("Pattern", "dB").switch("Spectrum", "Magnitude").press("checkbox", "Kress")
    layers = ("wave.nodes", "convergence.points", "magnitude.scheme", "decibels.scheme")
    before = tab.page.url, tab.text("#controls"), [tab.data(layer) for layer in layers]
    tab.page.reload()
    assert (
        tab.settle().page.url,
        tab.text("#controls"),
        [tab.data(layer) for layer in layers],
    ) == before
    tab.page.context.grant_permissions(["clipboard-read"])
    assert (
        tab.press("button", "Copy link").page.evaluate("navigator.clipboard.readText()")
        == before[0]
    )


def test_bad_values_get_a_message_and_the_last_result_stays(explore):
    tab = explore()
    before = tab.page.url
    for label, text, message in [
        ("Wavenumber ω", "0", "use a number from 0.001 to 500"),
        ("Wavenumber ω", "-3", "cannot be -3"),
        ("Wavenumber ω", "NaN", "cannot be nan"),
        ("Wavenumber ω", "", "type a number"),
        ("Wavenumber ω", "<img src=x>", "'<img src=x>'"),
        ("Wavenumber ω", "2t", "type a number"),
        ("Wavenumber ω", "9^9^9", "cannot be inf"),
        ("N", "5", "too few nodes for Alpert 10: use at least 13"),
        ("N", "1e9", "from 1 to 5000"),
        ("N", "1,000", "ambiguous"),
        ("Amplitude", "0.6", "from 0 to 0.35"),
    ]:
        assert message in tab.type(label, text).text("#messages")
        assert (tab.page.url, tab.value("wavenumber")) == (before, "5")
    assert_shows(tab, ny.Scattering(STARFISH, 5), "alpert-10", 80)
    assert tab.type("N", 90).text("#messages") == ""
    assert float(tab.type("Wavenumber ω", "2*pi").words["wavenumber"]) == 2 * np.pi


def test_a_bad_address_keeps_its_good_words(explore):
    tab = explore(
        curve="</script><b>kyte", scheme="alpert-7", angle="inf", wavenumer=3, utm_source="x"
    )
    for message in (
        "'</script><b>kyte'",
        "Unknown scheme",
        "cannot be inf",
        "Did you mean wavenumber",
    ):
        assert message in tab.text("#messages")
    assert "utm" not in tab.text("#messages")
    assert_shows(tab, ny.Scattering(STARFISH, 5), "alpert-10", 80)


def test_an_under_resolved_solve_is_shown_with_a_warning(explore):
    tab = explore(wavenumber=50, n=40)
    assert "Under-resolved" in tab.text("#messages")
    assert tab.layout_faults() == []
    assert tab.press("button", "Try twice as many nodes →").words["n"] == "80"


def test_the_smallest_wavenumber(explore):
    tab = explore(wavenumber=0.001)
    assert scientific(ny.solve(ny.Scattering(STARFISH, 0.001), "alpert-10", 80).error) in tab.text(
        "#readouts"
    )
    assert tab.layout_faults() == []


def test_a_large_job_shows_progress_and_gives_way(explore):
    tab = explore()
    tab.enter("Wavenumber ω", 300).enter("N", 4000)
    tab.page.wait_for_url(lambda url: "n=4000" in url)
    tab.page.wait_for_selector("#convergence-pane progress")
    tab.page.wait_for_function(
        "!deep('#readouts .sound')[0]?.innerText.includes('…')", timeout=120_000
    )
    assert tab.page.get_attribute("body", "aria-busy") == "true"
    assert 12 < float(tab.text("#readouts b").split()[-1]) < 15
    assert len(tab.points("wave.nodes")) == 4000
    tab.enter("N", 80).enter("Wavenumber ω", 5)
    assert_shows(tab.settle(), ny.Scattering(STARFISH, 5), "alpert-10", 80)
