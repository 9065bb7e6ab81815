"""nysapp sweep and nysapp modes."""

import io
import json

import pandas as pd
import pytest
from scipy.special import hankel1, jn_zeros

import nysapp as ny
from nysapp.cli import main

DISC = "--curve circle --scheme kress -n 48"


@pytest.fixture
def run(capsys):
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_csv_and_json_hold_the_librarys_rows(run, tmp_path):
    wanted = ny.sweep(ny.Scattering(ny.curves.circle(), 1), "kress", 48, wavenumber=[1, 2, 4])
    wanted = wanted["scattering_cross_section"].tolist()
    status, out, _ = run(f"sweep {DISC} --wavenumber 1:4:3:log --condition")
    table = pd.read_csv(io.StringIO(out))
    assert (status, table["wavenumber"].tolist()) == (0, [1, 2, 4])
    assert table["scattering_cross_section"].tolist() == pytest.approx(wanted, rel=1e-14)
    assert (table["condition_number"] < 10).all()
    run(f"sweep {DISC} --wavenumber 1:4:3:log --out {tmp_path}/rows.json")
    rows = json.loads((tmp_path / "rows.json").read_text())["rows"]
    assert [each["scattering_cross_section"] for each in rows] == pytest.approx(wanted, rel=1e-14)


def test_an_angle_is_in_degrees(run):
    out = run("sweep --curve ellipse --wavenumber 3 --angle 0:180:3 --scheme kress -n 64")[1]
    ahead, across, back = pd.read_csv(io.StringIO(out))["scattering_cross_section"]
    assert ahead == pytest.approx(back)
    assert across > 1.3 * ahead


def test_a_value_that_fails_is_a_row(run):
    status, out, err = run(f"sweep {DISC} --wavenumber=-1:3:3 --json")
    rows = json.loads(out)["rows"]
    assert (status, [bool(each["reason"]) for each in rows]) == (0, [True, False, False])
    assert rows[0]["error"] is None
    assert "1 of 3 values failed" in err


def test_modes_and_resonances(run):
    rows = json.loads(run("modes --curve circle --high 4 --json")[1])["rows"]
    zeros = [*jn_zeros(0, 1), *jn_zeros(1, 1), *jn_zeros(1, 1)]
    assert [each["wavenumber"] for each in rows] == pytest.approx(zeros, rel=1e-13)
    assert "2.40482555769" in run("modes --curve circle --high 3")[1]
    rows = json.loads(run("modes --curve circle --low 1 --high 1.5 --depth 2 --json")[1])["rows"]
    roots = [complex(each["wavenumber"], each["imaginary"]) for each in rows]
    assert abs(hankel1(3, roots)).tolist() == pytest.approx([0, 0], abs=1e-11)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sweep --wavenumber 3", "needs a range"),
        ("sweep --wavenumber 1:2:3 --angle 0:90:3", "each have one"),
        ("sweep --wavenumber 1:2", "FIRST:LAST:COUNT"),
        ("sweep --wavenumber 0:2:3:log", "ends above 0"),
        ("sweep --wavenumber 1:2:1e9", "The count"),
        ("sweep --wavenumber 1:2:3 --out /no/such/folder/x.csv", "cannot be written"),
        ("modes --curve circle --high 400", "500"),
        ("modes --material penetrable --high 4", "soft or hard"),
    ],
)
def test_refusals(run, line, words):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert words in err
