"""The gallery's flows, and a wing that is turned by hand."""

import numpy as np
import pytest

import nysapp as ny


@pytest.mark.parametrize("sight", ["Towed disc", "Bearing", "Eddies"])
def test_a_viscous_sight(explore, sight):
    tab = explore().visit(sight)
    assert (tab.text("#messages"), tab.layout_faults()) == ("", [])
    assert not tab.page.get_by_role("group", name="Gallery").is_visible()
    assert tab.points("convergence.current").imag < 1e-10
    assert len(tab.points("wave.streamlines")) > 300
    assert len(tab.points("wave.forces")) >= 5
    assert "torque 2" in tab.text("#detail-pane")


def test_dragging_the_stream_changes_the_lift(explore):
    tab = explore(problem="potential-flow", curve="naca", code=12, scheme="rcip", n=160, compare="")
    assert tab.words["angle"] == "5"
    tail = tab.points("wave.stream")[0]
    centre = ny.curves.naca(12).centre
    aim = centre - 0.7 * np.exp(np.radians(-10) * 1j)
    tab.drag((tail.real, tail.imag), (aim.real, aim.imag))
    angle = float(tab.words["angle"])
    assert angle == pytest.approx(-10, abs=1)

    wing = ny.solve(ny.PotentialFlow(ny.curves.naca(12), np.radians(angle)), "rcip", 320)
    assert f"lift coefficient −{-wing.lift_coefficient:.5f}" in tab.text("#detail-pane")
    start, tip = tab.points("wave.forces")[:2]
    assert np.angle(tip - start, deg=True) == pytest.approx(angle - 90, abs=0.1)
    assert np.nanmin(tab.points("cp.lower").imag) < -3
    assert (tab.text("#messages"), tab.layout_faults()) == ("", [])


def test_the_page_explains_the_paradox(explore):
    tab = explore(
        problem="stokes-flow", curve="circle", side="outside", data="tow 1, 0", compare=""
    )
    assert "Stokes's paradox" in tab.text("#solution-pane")
    assert "far velocity x 1.0000" in tab.text("#detail-pane")
    assert (len(tab.points("wave.forces")), tab.layout_faults()) == (0, [])
