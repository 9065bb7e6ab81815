"""Published values and an independent implementation's, for the exterior Helmholtz problem."""

import pickle

import numpy as np
import pytest
from closed import CLOSED_CURVES
from hypothesis import given
from hypothesis import strategies as st

import nysapp as ny

STARFISH, KITE = ny.curves.starfish(), ny.curves.kite()
COLUMNS = [(2.8, 160), (2.8, 640), (28, 640), (280, 1000), (280, 1650)]
ERRORS = {
    "kapur-rokhlin-2": [8e-4, 2e-5, 4e-3, 4e-1, 1e-1],
    "kapur-rokhlin-6": [7e-6, 1e-9, 3e-5, 1, 4e-1],
    "kapur-rokhlin-10": [1e-6, 6e-13, 7e-7, 1, 3e-1],
    "alpert-2": [4e-6, 9e-8, 2e-5, 4e-3, 9e-4],
    "alpert-6": [3e-11, 1e-13, 1e-10, 8e-5, 2e-6],
    "alpert-10": [5e-13, 8e-13, 2e-12, 3e-6, 3e-9],
    "alpert-16": [2e-12, 1e-15, 2e-12, 3e-8, 2e-11],
    "modified-gauss": [3e-8, 9e-16, 1e-14, None, 1e-8],
    "kress": [5e-16, 1e-15, 3e-15, 4e-14, 5e-14],
}


@pytest.mark.parametrize(
    ("curve", "wavenumber", "forward", "backward", "tolerance"),
    [
        (KITE, 1, -1.62745750 + 0.60222591j, 1.39694488 + 0.09499636j, 1e-8),
        (KITE, 5, -2.47554380 + 1.68747937j, -0.19945788 + 0.06015894j, 1e-8),
        (STARFISH, 2.8, -0.979034524174 + 0.318413464508j, 0.441447545063 + 0.321763139738j, 1e-12),
        (STARFISH, 28, -1.827538085447 + 1.457571065581j, 0.659863028861 + 0.025416733176j, 1e-12),
    ],
)
@pytest.mark.parametrize("scheme", ["kress", "alpert-16", "modified-gauss"])
def test_far_fields(curve, wavenumber, forward, backward, tolerance, scheme):
    values = ny.solve(ny.Scattering(curve, wavenumber), scheme, 640).far_field([0, np.pi])
    assert np.abs(values - [forward, backward]).max() < tolerance


@pytest.mark.parametrize("column", range(5), ids=map(str, COLUMNS))
def test_the_error_table(column):
    wavenumber, n = COLUMNS[column]
    table = ny.convergence(ny.PointSources(STARFISH, wavenumber), ERRORS, [n])
    for scheme, error in zip(table["scheme"], table["error"], strict=True):
        if expected := ERRORS[scheme][column]:
            assert error < 10 * expected, scheme
            # Below this the table shows a round-off floor, which offsets remove.
            assert expected < 1e-10 or error > expected / 10, scheme


@pytest.mark.parametrize("scheme", ["alpert-10", "alpert-16", "modified-gauss", "kress"])
def test_no_round_off_floor(scheme):
    assert ny.solve(ny.PointSources(STARFISH, 2.8), scheme, 640).error < 5e-14


@pytest.mark.parametrize("name", CLOSED_CURVES)
@pytest.mark.parametrize("wavenumber", [0.001, 10])
def test_point_sources_on_every_curve(name, wavenumber):
    problem = ny.PointSources(CLOSED_CURVES[name](), wavenumber)
    scheme, n = ("helsing", 1280) if problem.curve.corners else ("kress", 400)
    n += 640 * (name == "naca")  # its sources lie close under a thin skin
    n += 1920 * (name == "drum")  # it has eight corners, and is six units across
    solution, angles = ny.solve(problem, scheme, n), np.arange(6.0)
    assert solution.error < 1e-12
    assert solution.far_field(angles) == pytest.approx(problem.exact_far_field(angles), rel=1e-11)


@given(st.floats(0.1, 3), st.floats(0.001, 15), st.floats(-7, 7))
def test_the_circle_against_the_mie_series(radius, wavenumber, angle):
    solution = ny.solve(ny.Scattering(ny.curves.circle(radius), wavenumber, angle), "kress", 260)
    assert solution.accuracy.against == "the Mie series"
    assert solution.error < 1e-12


@given(st.floats(0.5, 8), st.floats(0, 6.3), st.floats(0, 6.3))
def test_reciprocity(wavenumber, incoming, outgoing):
    there = ny.solve(ny.Scattering(KITE, wavenumber, incoming), "kress", 180)
    back = ny.solve(ny.Scattering(KITE, wavenumber, outgoing + np.pi), "kress", 180)
    assert abs(there.far_field(outgoing) - back.far_field(incoming + np.pi)) < 1e-12


def test_the_far_field_is_the_limit_of_the_field():
    solution, r = ny.solve(ny.Scattering(KITE, 5), "kress", 128), 1e7
    limit = solution.field([r * np.cos(2), r * np.sin(2)]) * np.sqrt(r) / np.exp(5j * r)
    assert limit == pytest.approx(solution.far_field(2), rel=1e-5)


def test_problems_are_frozen_hashable_and_picklable():
    for problem in (
        ny.Scattering(KITE, 5),
        ny.PointSources(KITE, 5),
        ny.ModelEquation(),
        ny.Axisymmetric(),
    ):
        assert pickle.loads(pickle.dumps(problem)) in {problem}
    assert ny.Scattering(KITE, 5) == ny.Scattering(ny.curves.kite(), np.float32(5), 0)
    with pytest.raises(AttributeError):
        ny.Scattering(KITE, 5).wavenumber = 6


@pytest.mark.parametrize(
    "wavenumber", [0, -1, np.nan, np.inf, 1e9, 10**400, "5", None, 1j, True, [1, 2]]
)
def test_bad_wavenumbers(wavenumber):
    with pytest.raises(ny.InputError, match=r"wavenumber cannot be .*: use a number from"):
        ny.Scattering(KITE, wavenumber)


def test_other_bad_arguments():
    with pytest.raises(ny.InputError, match="not a closed curve"):
        ny.PointSources("kite", 1)
    with pytest.raises(ny.InputError, match="direction"):
        ny.Scattering(KITE, 1, np.nan)
