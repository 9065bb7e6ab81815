"""Selecting, nesting and lighting obstacles by hand."""

import numpy as np
import pytest

import nysapp as ny


def test_select_resize_drop_inside_and_undo(explore):
    tab = explore(curve="circle", material="penetrable", obstacles="0,2.5,0.5;2.6,0", n=150)
    tab.click_at("wave", 2.6, 0.55)
    assert tab.words["selected_obstacle"] == "3"
    tab.type("Size", 0.4).choose("Material", "Hard")
    assert np.abs(tab.points("wave.selected") - 2.6) == pytest.approx(0.4)
    tab.drag((2.6, 0), (0.2, 0))
    assert (tab.text("#messages"), tab.layout_faults()) == ("", [])
    x, y = map(float, tab.words["obstacles"].split(";")[1].split(","))
    curves = [
        ny.curves.circle(r).moved(*at) for r, at in ((1, (0, 0)), (0.5, (0, 2.5)), (0.4, (x, y)))
    ]
    glass = ny.Penetrable(1.5)
    solution = ny.solve(
        ny.Scattering(curves, 5, material=[glass, glass, ny.Hard()]), "alpert-10", 150
    )
    points, values = tab.image("wave.field")
    assert values == tab.coloured((solution.field(points) + solution.problem.incident(points)).real)
    assert tab.keys("Control+z").words["obstacles"] == "0,2.5,0.5;2.6,0"
    assert tab.keys("Control+z").words["each_obstacle"] == "3:size=0.4"


def test_an_obstacle_keeps_its_material_when_an_earlier_one_goes(explore):
    tab = explore(curve="circle", obstacles="0,2.5,0.5;2.6,0,0.4", each_obstacle="3:hard", n=120)
    tab.page.get_by_role("button", name="Obstacle 3").click()
    assert tab.settle().value("material") == "Hard"
    tab.page.get_by_role("button", name="Obstacle 2").dblclick()
    assert tab.settle().words["each_obstacle"] == "2:hard"


def test_the_source_is_dragged_into_glass(explore):
    tab = explore(size=(1280, 720), problem="line-source", curve="circle", material="penetrable")
    tab.drag((-1.3, 0.2), (0.4, 0))
    assert float(tab.words["source_x"]) == pytest.approx(0.4, abs=0.03)
    assert "emitted power" in tab.text("#detail-pane")
    assert (tab.text("#messages"), tab.layout_faults()) == ("", [])


@pytest.mark.parametrize("sight", ["Coated rod", "Mirror", "Prism"])
def test_a_sight(explore, sight):
    tab = explore().visit(sight)
    assert tab.layout_faults() == []
    assert tab.points("convergence.current").imag < 1e-10


def test_the_coat_hides_the_rod(explore):
    def width():
        return float(tab.text("#detail-pane").partition("cross-section")[2].split()[0])

    tab = explore().visit("Coated rod")
    coated = width()
    tab.click_at("wave", 0, 0.7).type("Index", 1)
    assert width() > 20 * coated
