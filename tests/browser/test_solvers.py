"""Backscatter, skeletons and the solvers' times on the page."""

import io

import numpy as np
import pandas as pd
import pytest

import nysapp as ny
from nysapp.studies.solvers import skeletons


def test_backscatter(explore):
    tab = explore(curve="kite", wavenumber=2, compare="").switch("Pattern", "Backscatter")
    assert tab.layout_faults() == []
    solution = ny.solve(ny.Scattering(ny.curves.kite(), 2, np.radians(40)), "alpert-10", 80)
    back = solution.far_field(np.radians(220))
    assert tab.points("backscatter.scheme")[40] == pytest.approx(
        abs(back) * np.exp(np.radians(40) * 1j)
    )
    table = pd.read_csv(io.BytesIO(tab.press("button", "Export").download("detail.csv")))
    assert table["monostatic_cross_section"][40] == pytest.approx(2 * np.pi * abs(back) ** 2)
    entry = table.query("what == 'matrix' and incident_degrees == 40 and degrees == 100")
    assert entry["far_field_imag"].item() == pytest.approx(solution.far_field(np.radians(100)).imag)
    tab.press("button", "Close").choose("Problem", "Point sources (exact)")
    assert ("Backscatter" in tab.text("#detail-pane"), tab.layout_faults()) == (False, [])


def test_skeletons_and_times(explore):
    tab = explore(tab="anatomy", n=640).switch("Entries", "Skeleton")
    levels = skeletons(ny.Scattering(ny.curves.starfish(), 5), "alpert-10", 640).levels
    shown = tab.points("skeleton.skeletons")
    assert np.bincount(shown.imag.astype(int)) == pytest.approx([len(t) for t in levels], rel=0.05)
    assert len(levels[0]) == 640 > 3 * len(levels[-1])
    assert tab.layout_faults() == []
    assert "as Kress is dense" in tab.type("N", 80).choose("Scheme", "Kress").text("#matrix-pane")
    tab.switch("Entries", "Time")
    assert all(name in tab.text("#matrix-pane") for name in ("gmres", "fast-direct"))
    assert (tab.points("time.solves").imag > 0).all()
    assert tab.layout_faults() == []
