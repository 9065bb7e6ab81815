"""Materials, further obstacles and the conductor on the page."""

from urllib.parse import parse_qsl

import numpy as np
import pytest

import nysapp as ny
from nysapp.text import brief
from nysapp.ui.guidance import SIGHTS

STARFISH = ny.curves.starfish()


def test_a_material_shows_only_its_own_parameters(explore):
    tab = explore(compare="")

    def shown():
        words = ("coupling", "impedance", "index", "ratio", "obstacles")
        return [word for word in words if tab.page.is_visible(f"#{word}")]

    assert shown() == ["coupling"]
    tab.choose("Material", "Impedance")
    assert shown() == ["impedance"]
    tab.choose("Material", "Penetrable").type("Index", "1.5+0.1i")
    assert (shown(), tab.words["index"], tab.layout_faults()) == (
        ["index", "ratio"],
        "1.5+0.1i",
        [],
    )

    problem = ny.Scattering(STARFISH, 5, material=ny.Penetrable(1.5 + 0.1j))
    solution, (points, values) = ny.solve(problem, "alpert-10", 80), tab.image("wave.field")
    assert np.isfinite(values).all()
    assert values == tab.coloured((solution.field(points) + problem.incident(points)).real)
    assert brief(solution.absorption_cross_section, 4) in tab.text("#detail-pane")

    assert "no gain" in tab.type("Index", "1.5-0.1i").text("#messages")
    assert tab.value("index") == "1.5+0.1i"
    assert tab.switch("Tab", "Anatomy").layout_faults() == []


def test_obstacles_are_added_moved_and_removed(explore):
    tab = explore(compare="", wavenumber=2, obstacles="0,-1.2,0.3").press("button", "Add")
    x, y = map(float, tab.words["obstacles"].split(";")[1].split(","))
    problem = ny.Scattering(
        [STARFISH, ny.curves.circle(0.3).moved(0, -1.2), STARFISH.moved(x, y)], 2
    )
    assert tab.points("wave.nodes") == pytest.approx(
        ny.solve(problem, "alpert-10", 120).points @ [1, 1j]
    )
    assert tab.layout_faults() == []

    def drag(start, end):
        tab.page.mouse.move(*tab.pixel("wave", *start))
        tab.page.mouse.down()
        tab.page.mouse.move(*tab.pixel("wave", *end))
        tab.page.mouse.up()
        return tab.settle()

    drag((0, -1.2), (-1, 0.8))
    disc = [float(each) for each in tab.words["obstacles"].split(";")[0].split(",")]
    assert disc == pytest.approx([-1, 0.8, 0.3], abs=0.03)
    before = tab.words["obstacles"]
    assert "overlap at" in drag(disc[:2], (0.5, 0)).text("#messages")
    assert tab.words["obstacles"] == before
    tab.page.get_by_role("button", name="Obstacle 2").press("Delete")
    assert [len(each.split(",")) for each in tab.settle().words["obstacles"].split(";")] == [2]
    tab.page.get_by_role("button", name="Obstacle 2").dblclick()
    assert "obstacles" not in tab.settle().words


def test_the_conductor(explore):
    tab = explore(curve="ellipse", a=1.5, b=0.7).choose("Problem", "Charged conductor")
    solution = ny.solve(ny.Conductor(ny.curves.ellipse(1.5, 0.7)), "alpert-10", 80)
    points, values = tab.image("wave.field")
    assert values == tab.coloured(solution.field(points))
    assert "capacity 1.1" in tab.text("#detail-pane")
    assert (tab.page.is_visible("#material"), tab.layout_faults()) == (False, [])


def test_the_first_sights(explore):
    tab = explore()
    for preset in SIGHTS[:4]:
        assert dict(parse_qsl(preset.query)).items() <= tab.visit(preset.label).words.items()
        assert (preset.label, tab.text("#messages"), tab.layout_faults()) == (preset.label, "", [])
        assert tab.points("convergence.current").imag < 1e-10
        points, values = tab.image("wave.field", step=5)
        x, y = points[np.nanargmax(np.abs(values))]
        if preset.label == "Whisper":
            assert 0.75 < np.hypot(x, y) < 1
            assert np.nanmax(values) > 8
        elif preset.label == "Lens":
            assert values[np.hypot(points[:, 0] - 1.2, points[:, 1]).argmin()] > 2
