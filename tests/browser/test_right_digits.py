"""The page shows a number only as far as it is right."""

import csv
import io
import re

from series import disc

import nysapp as ny


def test_the_far_fields_figures(explore):
    tab = explore(curve="circle", wavenumber=10, material="penetrable", index="1.33%2B1e-9i", n=140)
    assert "absorption cross-section 8.377×10⁻⁸" in tab.text("#detail-pane")

    tab.type("Wavenumber ω", 1).type("Index", "70+70i").choose("Scheme", "Helsing").type("N", 320)
    figures = tab.text("#detail-pane")
    assert "absorption cross-section no digit right" in figures
    scattered = disc(1, ny.Penetrable(70 + 70j)).scattered
    assert re.search(r"scattering cross-section (\S+)", figures)[1] == f"{scattered:.1f}"
    assert tab.in_view("#detail-pane >> text=no digit right")

    tab.press("button", "Export")
    row = next(csv.DictReader(io.StringIO(tab.download("detail.csv").decode())))
    assert abs(float(row["far_field_real"]) - float(row["reference_real"])) > 0
    assert abs(float(row["far_field_real"]) - float(row["reference_real"])) < float(
        row["error_bound"]
    )


def test_the_capacity_by_a_poor_rule(explore):
    tab = explore(problem="conductor", curve="ellipse", scheme="trapezoid", n=24)
    assert "capacity no digit right" in tab.text("#detail-pane")
    shown = re.search(r"capacity (0\.\d+)", tab.choose("Scheme", "Alpert 2").text("#detail-pane"))[
        1
    ]
    assert len(shown) < len("0.750000")
    assert abs(float(shown) - 0.75) <= 10.0 ** -len(shown[2:])
    assert "capacity 0.750000" in tab.choose("Scheme", "Kress").type("N", 80).text("#detail-pane")
