import json

import pytest

import nysapp as ny
from nysapp.cli import main

PROBLEM = ny.PointSources(ny.curves.starfish(), 10)


def test_each_n_is_sufficient_and_the_next_lower_is_not():
    table = ny.advise(PROBLEM, 1e-8, ["trapezoid", "modified-gauss", "alpert-6", "kress"])
    assert list(table["reached"]) == [True, True, True, False]
    assert table["seconds"][:3].is_monotonic_increasing
    assert "order 1 cannot get there" in table["note"][3]
    for row in table[:3].itertuples():
        fewer = row.n - max(ny.SCHEMES[row.scheme].multiple, row.n // 100)
        assert (
            ny.solve(PROBLEM, row.scheme, row.n).error
            <= 1e-8
            < ny.solve(PROBLEM, row.scheme, fewer).error
        )
        assert row.gmres_iterations == ny.spectrum(PROBLEM, row.scheme, row.n).gmres_iterations


@pytest.mark.parametrize(
    ("problem", "tolerance", "max_n", "note"),
    [
        (ny.Axisymmetric("sphere"), 1e-6, 100, "needs the split"),
        (ny.Scattering(ny.curves.kite(), 5), 1e-15, 5000, "cannot be verified"),
        (ny.PointSources(ny.curves.kite(), 50), 1e-10, 200, "at N = 200, the limit"),
        (ny.PointSources(ny.curves.starfish(), 28), 1e-15, 5000, "rounding stops it"),
    ],
)
def test_a_scheme_that_cannot_get_there_says_why(problem, tolerance, max_n, note):
    (row,) = ny.advise(problem, tolerance, "kress", max_n).itertuples()
    assert not row.reached
    assert note in row.note


@pytest.mark.parametrize("scheme", ["trapezoid", "kapur-rokhlin-2", "kapur-rokhlin-6", "alpert-2"])
@pytest.mark.parametrize("problem", [PROBLEM, ny.ModelEquation()])
def test_no_scheme_is_given_up_that_would_only_just_get_there(problem, scheme):
    tolerance = 1.01 * ny.solve(problem, scheme, 700).error
    assert ny.advise(problem, tolerance, scheme, 700)["reached"].all()


def test_the_command(capsys):
    line = "advise --problem model --tolerance 1e-10 --scheme kress,trapezoid"
    assert main([*line.split(), "--json"]) == 0
    kress, trapezoid = json.loads(capsys.readouterr().out)["rows"]
    assert (kress["needs_split"], kress["fmm_compatible"], trapezoid["n"]) == (True, False, None)
    assert main(line.split()) == 0
    assert f" {kress['n']} " in capsys.readouterr().out
    assert main(["advise", "--tolerance", "0"]) == 2
