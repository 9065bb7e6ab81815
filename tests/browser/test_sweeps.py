"""The Sweep tab, as a visitor uses it."""

import numpy as np
import pytest
from scipy.special import jn_zeros, jnp_zeros

import nysapp as ny

DISC = {"tab": "sweep", "curve": "circle", "scheme": "alpert-6", "n": 40}


def test_a_click_takes_a_value_to_explore(explore):
    tab = explore(size=(1280, 720), sweep_from=1, sweep_to=5, **DISC)
    assert (tab.text("#messages"), tab.layout_faults()) == ("", [])
    assert len(tab.layers("sweep.lines")) == 2
    point = tab.points("sweep.points")[-33]
    solution = ny.solve(ny.Scattering(ny.curves.circle(), point.real), "kress", 40)
    assert point.imag == pytest.approx(solution.scattering_cross_section, rel=1e-12)
    tab.click_at("sweep", point.real, point.imag)
    assert tab.words.get("tab", "explore") == "explore"
    assert float(tab.words["wavenumber"]) == pytest.approx(point.real, abs=0.07)


def test_the_spurious_resonances_lie_under_the_condition_numbers_peaks(explore):
    tab = explore(coupling=0, sweep_from=1, sweep_to=3.5, **DISC).choose("Draw", "Condition number")
    roots = [*jnp_zeros(1, 1), *jnp_zeros(2, 1)]
    assert tab.points("resonances.spurious").real[::2] == pytest.approx(roots, rel=1e-10)
    points = tab.points("sweep.points")
    assert np.abs(points[points.imag > 1e3].real[:, None] - roots).min(axis=1).max() < 0.01
    for root in roots:
        assert points[np.abs(points.real - root) < 0.01].imag.max() > 1e3
        assert tab.pixel("sweep", root, 1)[0] == pytest.approx(
            tab.pixel("resonances", root, 0)[0], abs=2
        )


def test_a_drums_gallery_and_its_race(explore):
    tab = explore(**DISC).switch("Sweep of", "A drum's modes")
    assert (tab.text("#messages"), tab.layout_faults()) == ("", [])
    assert tab.data("modes.numbers")["text"][:2] == ["1: 2.4048", "2: 3.8317"]
    sixth = tab.points("modes.numbers")[5]
    tab.click_at("modes", sixth.real, sixth.imag + 40)
    assert tab.words["drum_mode"] == "6"
    assert f"ω² = {jn_zeros(0, 2)[1] ** 2:.10f}"[:-1] in tab.text("#race_for-pane")
    assert tab.points("race_for.points").imag.min() < 1e-13


def test_on_a_phone(explore):
    tab = explore(size=(390, 800), **DISC)
    assert tab.layout_faults() == []
    assert tab.in_view("#sweep-pane")
