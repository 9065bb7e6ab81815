"""Dirichlet's problem with holes, and a plug-in's own slider."""

from pathlib import Path

import numpy as np
import pytest
from harness import nysapp_server

import nysapp as ny

YUKAWA = Path(__file__).parents[2] / "examples" / "yukawa.py"


def test_holes_are_added_dragged_and_solved_round(explore):
    tab = explore(curve="circle", n=120).choose("Problem", "Dirichlet: values given")
    assert not tab.page.is_visible("#wavenumber")
    tab.press("button", "Add").type("Others", "0,0,0.5").type("Boundary values", "1; 0")
    assert f"flux 1 {2 * np.pi / np.log(2):.5f}" in tab.text("#detail-pane")
    points, values = tab.image("wave.field")
    radii = np.hypot(*points.T)
    between = (radii > 0.52) & (radii < 0.98)
    assert values[between] == tab.coloured(np.log2(2 * radii[between]))

    tab.drag((0, 0), (0.2, 0.1)).press("button", "Add")
    first, _ = tab.words["obstacles"].split(";")
    assert np.array(first.split(","), float) == pytest.approx([0.2, 0.1, 0.5], abs=0.02)
    assert (tab.text("#messages"), tab.layout_faults()) == ("", [])

    holes = tab.words["obstacles"]
    tab.choose("Examples", "Saddle").switch("Side", "Outside")
    assert "put aside" in tab.text("#messages")
    assert tab.switch("Side", "Inside").words["obstacles"] == holes
    assert tab.value("data") == "x^2 - y^2"


def test_the_preset_with_holes(explore):
    tab = explore().press("link", "Holes")
    assert "flux 4" in tab.text("#detail-pane")
    assert (tab.text("#messages"), tab.layout_faults()) == ("", [])
    tab.choose("Equation", "Helmholtz").choose("Scheme", "Kress")
    assert (tab.text("#messages"), tab.layout_faults()) == ("", [])


def test_a_plugins_own_slider(visit, registry):
    ny.load_plugin(YUKAWA)
    with nysapp_server("--plugin", YUKAWA, "--workers", 1) as server:
        tab = visit(f"{server.url}?problem=dirichlet&data=1&curve=circle&n=60&compare=")
        tab.choose("Equation", "Yukawa")
        tab.page.get_by_role("slider", name="Decay slider").press("ArrowRight")
        assert tab.settle().words["decay"] == tab.value("decay") == "5"
        points, values = tab.image("wave.field")
        problem = ny.Dirichlet(ny.curves.circle(), 1, ny.PDES["yukawa"](5))
        inside = np.hypot(*points.T) < 0.98
        expected = ny.solve(problem, "alpert-10", 60).field(points[inside])
        assert values[inside] == tab.coloured(expected)
        assert "use a number from 0.1 to 30" in tab.type("Decay κ", 99).text("#messages")
        assert (tab.value("decay"), tab.layout_faults()) == ("5", [])
        tab.page.close()
        assert "Traceback" not in server.log()
