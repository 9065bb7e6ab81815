import json
import subprocess
import sys

import pytest

import nysapp as ny
from nysapp.cli import main


@pytest.fixture
def run(capsys):
    def call(line):
        return main(line.split()), *capsys.readouterr()

    return call


def test_solve(run):
    status, out, err = run("solve --curve kite --wavenumber 5 --scheme kress -n 128 --json")
    record = json.loads(out)
    assert (status, err, record["verified"]) == (0, "", True)
    assert record["error"] < 1e-13
    assert record["far_field"]["values"][0] == pytest.approx([-2.47554380, 1.68747937], abs=1e-8)
    assert "-2.4755438" in run("solve --curve kite --wavenumber 5 --scheme kress -n 128")[1]


def test_angles_are_in_degrees(run):
    ahead = json.loads(run("solve --curve circle --wavenumber 2 --json")[1])["far_field"]
    turned = json.loads(run("solve --curve circle --wavenumber 2 --angle 90 --json")[1])[
        "far_field"
    ]
    assert turned["values"][1] == pytest.approx(ahead["values"][0])


@pytest.mark.parametrize("problem", ["point-sources", "model", "sphere", "starfish-torus"])
def test_every_problem(run, problem):
    out = run(f"solve --problem {problem} --scheme modified-gauss -n 200 --solver gmres --json")[1]
    assert json.loads(out)["error"] < 1e-5


def test_a_warning_goes_to_standard_error(run):
    status, out, err = run("solve -n 30 --json")
    assert status == 0
    assert json.loads(out)["warnings"][0] in err


def test_converge(run):
    out = run("converge --problem model --scheme kress --scheme alpert-6 -n 40,80 --json")[1]
    expected = ny.convergence(ny.ModelEquation(), ["kress", "alpert-6"], [40, 80])
    assert [row["error"] for row in json.loads(out)["rows"]] == list(expected["error"])
    table = run("converge --problem sphere -n 80")[1]
    assert "modified-gauss" in table
    assert "kress" not in table


def test_spectrum(run):
    record = json.loads(run("spectrum --problem model --scheme kress -n 64 --json")[1])
    assert record["condition_number"] == pytest.approx(5.487, abs=1e-3)
    assert len(record["eigenvalues"]) == 64
    assert "GMRES steps" in run("spectrum --problem sphere --mode 2 -n 40")[1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve --wavenumber 0", "use a number from"),
        ("solve --wavenumber -2", "cannot be -2"),
        ("solve --wavenumber nan", "cannot be nan"),
        ("solve --wavenumber five", "type a number"),
        ("solve --curve kyte", "Did you mean kite"),
        ("solve --curve kite --arms 4", "--arms does not apply"),
        ("solve --problem model --wavenumber 4", "--wavenumber does not apply"),
        ("solve --scheme alpert-16 -n 10", "at least 20"),
        ("solve -n many", "--help"),
        ("solve --scheme kress -n 50000", "past the limit"),
        ("solve --frobnicate", "--frobnicate"),
        ("converge -n 40,x", "type a number"),
        ("spectrum --problem sphere --scheme kress", "needs the split"),
        ("serve --max-n 1", "limit on N"),
    ],
)
def test_bad_input_is_one_line_and_status_2(run, line, words):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_the_library_and_command_line_load_no_plotting_library():
    code = (
        "import sys, nysapp, nysapp.cli; print({'panel', 'holoviews', 'bokeh'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_solve_prints_only_right_digits(run):
    disc = "solve --curve circle --material penetrable"
    weak = f"{disc} --wavenumber 10 --index 1.33+1e-9i --scheme alpert-6 -n 140"
    assert "8.37687e-08, error 7.5e-08" in run(weak)[1]
    errors = json.loads(run(f"{weak} --json")[1])["errors"]
    assert errors["absorption cross-section"] == pytest.approx(7.5e-8, rel=0.01)
    _, out, err = run(f"{disc} --wavenumber 1 --index 70+70i --scheme helsing -n 320")
    assert "no digit right, error 5.5e-01" in out
    assert "the error of the absorption cross-section" in err
