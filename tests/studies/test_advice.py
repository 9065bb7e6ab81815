import json
from dataclasses import replace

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


@pytest.mark.parametrize(
    ("curve", "wavenumber", "scheme", "tolerance"),
    [
        (ny.curves.graded(ny.curves.square(), 8), 5, "kress", 1e-6),  # odd N beat even ones
        (ny.curves.graded(ny.curves.CURVES["l-shape"](), 4), 3, "alpert-6", 1e-4),
        (ny.curves.starfish(), 10, "modified-gauss", 1e-6),
    ],
)
def test_the_n_is_the_least_of_all_where_the_error_does_not_fall_steadily(
    curve, wavenumber, scheme, tolerance
):
    problem, rule = ny.Scattering(curve, wavenumber), ny.SCHEMES[scheme]
    (row,) = ny.advise(problem, tolerance, scheme).itertuples()
    sizes = range(rule.min_n_for(problem.operator), row.n + rule.multiple + 1, rule.multiple)
    every = ny.convergence(problem, scheme, sizes)
    assert list(every.query("error <= @tolerance")["n"]) == [row.n]
    assert f"use this very N: {sizes[-1]} gives" in row.caution
    assert row.note == ""


def test_a_limit_that_fails_is_no_reason_to_miss_the_size_under_it():
    problem = ny.Scattering(ny.curves.square(), 5)
    assert list(ny.advise(problem, 1e-6, "kress", 110)["n"]) == [105]


def test_a_large_n_has_one_that_fails_within_a_hundredth_below():
    problem = ny.Scattering(ny.curves.graded(ny.curves.square(), 4), 5)
    (row,) = ny.advise(problem, 2e-9, "kress").itertuples()
    below = ny.convergence(problem, "kress", range(int(0.99 * row.n) - 3, int(0.99 * row.n) + 1))
    assert row.n > 400
    assert row.error <= 2e-9 < below["error"].min()


def test_a_rounded_table_is_not_given_up_for_its_low_order():
    whole = ny.SCHEMES["kapur-rokhlin-6"].as_table()
    rounded = replace(whole, name="rounded", weights=[round(each, 9) for each in whole.weights])
    assert rounded.order == 1
    assert ny.advise(PROBLEM, 1e-7, [whole, rounded])["reached"].all()
