"""The 1D and 3D problems, and the presets from the paper."""

from urllib.parse import parse_qsl

import numpy as np
import pytest

import nysapp as ny
from nysapp.problems import catalog
from nysapp.problems.axisymmetric import revolve
from nysapp.ui.guidance import PRESETS


def test_the_model_equation(explore):
    tab, problem = explore().choose("Problem", "1D model equation"), ny.ModelEquation()
    solution = ny.solve(problem, "alpert-10", 80)
    assert tab.points("solution.nodes") == pytest.approx(solution.nodes + 1j * solution.density)
    assert tab.points("pointwise.errors").imag.max() == pytest.approx(solution.error)
    assert tab.points("plane.baseline") == pytest.approx(problem.exact_eigenvalues(80))
    assert not tab.page.is_visible("#wavenumber")
    assert tab.layout_faults() == []


@pytest.mark.parametrize(
    ("surface", "label"), [("sphere", "sphere"), ("starfish-torus", "starfish torus")]
)
def test_the_bodies_of_revolution(explore, surface, label):
    tab, problem = (
        explore(scheme="kress").choose("Problem", f"3D Laplace: {label}"),
        ny.Axisymmetric(surface),
    )
    assert "Kress needs the split" in tab.text("#messages")
    assert "Kress" not in tab.page.locator("#scheme option").all_inner_texts()
    assert "Each of Kress, Zeta and Helsing needs the split" in tab.text("#controls")
    assert ("lose their order" in tab.text("#convergence-pane")) == (surface == "sphere")
    solution = ny.solve(problem, "alpert-10", 80)
    assert tab.points("slice.nodes") == pytest.approx(solution.points @ [1, 1j])
    points, values = tab.image("slice.field")
    points = np.insert(points, 1, 0, axis=1)
    assert values == tab.coloured(solution.field(points))

    seen = tab.image("surface.density")[1]
    assert 0.3 < np.isfinite(seen).mean() < 0.9
    assert not np.allclose(
        tab.type("Turn (°)", 200).image("surface.density")[1], seen, equal_nan=True
    )
    exact = ny.spectrum(problem, "alpert-10", 80, mode=7).eigenvalues
    assert abs(tab.type("Mode", 7).points("plane.scheme")) == pytest.approx(abs(exact))

    on_surface = revolve(problem.curve.point(solution.nodes), np.arange(0, 6.3, 0.1)[:, None])
    errors = abs(solution.field(points) - problem.exact(points)) / problem.exact(on_surface).max()
    shown = tab.switch("Interior", "Error").image("slice.field")[1]
    assert shown == tab.coloured(np.log10(errors))
    assert tab.layout_faults() == []


def test_each_preset(explore):
    tab = explore(curve="kite", pattern="db")
    for preset in PRESETS:
        words = dict(parse_qsl(preset.query))
        assert words.items() <= tab.press("link", preset.label).words.items()
        assert "pattern" not in tab.words
        assert (preset.label, tab.text("#messages"), tab.layout_faults()) == (preset.label, "", [])
        problem = catalog.build(
            words["problem"],
            words.get("curve", "starfish"),
            wavenumber=float(words.get("wavenumber", 1)),
        )
        error = ny.solve(problem, words["scheme"], int(words["n"])).error
        assert tab.points("convergence.current").imag == pytest.approx([error], rel=0.01, abs=2e-14)
        if preset.label == "Table 2":
            assert "Kapur–Rokhlin 10 169" in tab.text("#spectrum-pane")
