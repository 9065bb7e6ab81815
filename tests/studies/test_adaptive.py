"""A tolerance in place of N is met, or refused."""

import json
import pickle

import numpy as np
import pytest

import nysapp as ny
from nysapp.arrays import relative_error
from nysapp.cli import main
from nysapp.solvers.system import discretise
from nysapp.studies.layout import layout

ADAPTIVE = [name for name, scheme in ny.SCHEMES.items() if scheme.adaptive]
STARFISH = ny.PointSources(ny.curves.starfish(), 10)
# (cos t, (0.01 + cos² t) sin t): a dumbbell whose neck is 1% of its diameter wide
DUMBBELL = ny.curves.Curve("dumbbell", (-3, -1, 1, 3), (-0.125, 0.37, 0.63, 0.125))
NECK = ny.PointSources(DUMBBELL, 10)


@pytest.mark.parametrize("scheme", ADAPTIVE)
@pytest.mark.parametrize(
    ("problem", "tolerance"),
    [
        (STARFISH, 1e-3),
        (STARFISH, 1e-10),
        (ny.Scattering(ny.curves.circle(), 20), 1e-8),
        (ny.PointSources(ny.curves.ellipse(1, 0.02), 5), 1e-2),
        (ny.PointSources(ny.curves.l_shape(), 5), 1e-6),
        (ny.ModelEquation(), 1e-6),
    ],
)
def test_the_tolerance_is_met(problem, scheme, tolerance):
    solution = ny.solve(problem, scheme, tolerance=tolerance)
    assert solution.error < tolerance
    assert solution.warnings == []


def test_the_squares_far_field_to_a_tolerance():
    solution = ny.solve(ny.Scattering(ny.curves.square(), 10), "modified-gauss", tolerance=1e-6)
    independent = [-1.52881178 + 0.87566462j, 0.40595431 - 1.20354690j]
    assert relative_error(solution.far_field([0, np.pi]), np.array(independent)) < 1e-6


def test_an_open_arc():
    assert ny.solve(ny.Axisymmetric("sphere", 61), "modified-gauss", tolerance=1e-8).error < 1e-8


@pytest.mark.parametrize("scheme", ADAPTIVE)
def test_a_narrow_gap_takes_fewer_nodes_than_equal_panels(scheme):
    solution = ny.solve(NECK, scheme, tolerance=1e-10)
    more = ny.SCHEMES[scheme].nearest_n(int(1.3 * solution.n))
    assert solution.error < 1e-10 < ny.solve(NECK, scheme, more).error


@pytest.mark.parametrize("scheme", ADAPTIVE)
def test_a_mesh_is_a_value_that_stands_for_n(scheme):
    mesh = ny.adapt(NECK, scheme, 1e-6)
    ratios = mesh.lengths / np.roll(mesh.lengths, 1)
    assert 0.499 < ratios.min() < ratios.max() < 2.001
    assert pickle.loads(pickle.dumps(mesh)) in {mesh}
    assert ny.solve(NECK, scheme, mesh).error < 1e-6
    assert len(layout(NECK, scheme, mesh).ticks) == len(mesh.panel_ends) == mesh.count
    matrix = ny.system_matrix(NECK, scheme, tolerance=1e-6)
    assert np.array_equal(matrix, ny.system_matrix(NECK, scheme, mesh))
    assert len(ny.spectrum(NECK, scheme, tolerance=1e-6).eigenvalues) == mesh.n
    system = discretise(NECK, scheme, mesh)
    assert system.scheme.extra_evaluations(NECK.operator, mesh) > 0  # across the neck
    for row in (0, mesh.n // 4):
        for rule in system.scheme.rules_for(NECK.operator, mesh, row):
            assert rule.offsets.shape == rule.weights.shape == rule.stencil.shape[:1]


def test_a_mesh_for_something_else_is_refused():
    mesh = ny.adapt(STARFISH, "helsing", 1e-2)
    square = ny.PointSources(ny.curves.square(), 1)
    for problem, scheme in ((STARFISH, "kress"), (STARFISH, "modified-gauss"), (square, "helsing")):
        with pytest.raises(ny.InputError, match="made for another"):
            ny.solve(problem, scheme, mesh)


def test_a_tolerance_out_of_reach_says_so():
    with pytest.raises(ny.ConvergenceError, match="limit of 300 nodes"):
        ny.adapt(STARFISH, "helsing", 1e-12, 300)
    with pytest.raises(ny.ConvergenceError, match="limit of 12,000 nodes"):
        ny.solve(ny.Scattering(ny.curves.circle(), 5000), "helsing", tolerance=1e-6)
    jump = ny.LogEquation(lambda t, s: 0 * t, lambda t: np.sign(t - 1))
    with pytest.raises(ny.ConvergenceError, match="too short"):
        ny.solve(jump, "modified-gauss", tolerance=1e-6)


@pytest.mark.parametrize(
    ("scheme", "n", "tolerance", "words"),
    [
        ("helsing", 160, 1e-6, "Both"),
        ("helsing", None, None, "Neither"),
        ("kress", None, 1e-6, "choose modified-gauss or helsing"),
        ("helsing", None, 0, "tolerance cannot be 0"),
        ("helsing", None, np.nan, "tolerance cannot be"),
    ],
)
@pytest.mark.parametrize("function", [ny.solve, ny.system_matrix, ny.spectrum])
def test_bad_requests_are_refused(function, scheme, n, tolerance, words):
    with pytest.raises(ny.InputError, match=words):
        function(STARFISH, scheme, n, tolerance=tolerance)


def test_the_command_line_takes_a_tolerance(capsys):
    words = ["--problem", "point-sources", "--curve", "teardrop", "--wavenumber", "3", "--json"]
    assert main(["solve", *words, "--tolerance", "1e-6"]) == 0
    solved = json.loads(capsys.readouterr().out)
    assert (solved["scheme"], solved["tolerance"]) == ("helsing", 1e-6)
    assert solved["error"] < 1e-6
    assert main(["spectrum", *words, "--tolerance", "1e-6"]) == 0
    assert json.loads(capsys.readouterr().out)["n"] == solved["n"]
    assert main(["solve", *words, "--tolerance", "1e-6", "-n", "160"]) == 2
    assert "exactly one" in capsys.readouterr().err
