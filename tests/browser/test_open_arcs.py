"""Drawing, dragging and uploading open arcs."""

import numpy as np
import pytest

import nysapp as ny
from nysapp.geometry.obstacles import entries
from nysapp.outlines.fitting import distances


def handles(tab):
    return np.array(tab.words["handles"].split(","), dtype=float).reshape(-1, 2)


def problems(tab):
    return " ".join(tab.page.locator("#problem option").all_inner_texts())


def test_drawing_an_open_arc(explore):
    tab = explore(curve="ellipse", compare="").press("button", "Draw")
    first = handles(tab)
    closing = tab.page.get_by_role("button", name=f"Add a point after {len(first)}")
    assert closing.is_visible()

    tab.switch("Ends", "Open").drag(first[0], first[0] + [0.2, 0.05])
    arc = ny.curves.through_points(handles(tab), closed=False)
    assert tab.points("wave.screens")[[0, -1]] == pytest.approx(arc.outline()[[0, -1]], abs=1e-5)
    assert distances(arc, tab.points("wave.nodes")).max() < 1e-5
    assert (len(tab.points("wave.body")), closing.is_visible()) == (0, False)
    assert "Dirichlet" not in problems(tab)
    assert "Charged conductor" in problems(tab)
    assert tab.layout_faults() == []

    tab.press("button", "Undo").press("button", "Undo")
    assert "curve_ends" not in tab.words
    assert "Dirichlet" in problems(tab)
    assert (len(tab.points("wave.screens")), closing.is_visible()) == (0, True)


def test_uploading_and_dragging_screens(explore):
    tab = explore((1440, 900), compare="").press("button", "Upload")
    tab.page.get_by_role("textbox", name="Or paste them").fill("LINESTRING (0 -1, 0 0)")
    assert "open strokes" in tab.press("button", "Use the pasted points").text("[role=dialog]")
    tab.switch("Open strokes", "Read as arcs").press("button", "Use the pasted points")
    assert tab.words["points"] == "open:l:0.0,-1.0,0.0,0.0"

    tab.press("button", "Add").type("Others", "0,0.25 to 0,1").drag((0, 0.625), (0.5, 0.5))
    (screen,) = entries(tab.words["obstacles"])
    assert screen.start == pytest.approx((0.5, 0.125), abs=0.02)
    assert np.subtract(screen.end, screen.start) == pytest.approx([0, 0.75])
    assert tab.layout_faults() == []
