"""Metals: a negative ratio, a wavenumber inside with a negative real part, and corners."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from independent import disc_wave
from series import disc

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.problems.wedge import corner_exponents

ANGLES = np.arange(7.0)
SQUARE = ny.curves.graded(ny.curves.square(), 8)


def metal(index):
    return ny.Penetrable(index, 1 / index**2)


def test_a_lossless_metal():
    solution = ny.solve(ny.Scattering(ny.curves.circle(), 1, material=metal(2j)), "kress", 60)
    assert solution.scattering_cross_section == pytest.approx(4.6733761115765144, rel=1e-14)
    assert solution.absorption_cross_section == 0


@pytest.mark.parametrize(
    ("wavenumber", "material"),
    [
        (2 + 0.1j, ny.Penetrable(0.01 + 3j)),
        (2 + 0.1j, metal(0.01 + 3j)),
        (1e-5 + 2j, ny.Penetrable(2j)),  # the wavenumber inside is all but −4
    ],
)
@pytest.mark.parametrize(("scheme", "n"), [("kress", 80), ("alpert-16", 160)])
def test_a_metal_in_a_lossy_medium(wavenumber, material, scheme, n):
    problem = ny.Scattering(ny.curves.circle(), wavenumber, material=material)
    solution = ny.solve(problem, scheme, n)
    exact = disc(wavenumber, material).far_field(ANGLES)
    assert relative_error(solution.far_field(ANGLES), exact) < 1e-11
    points = np.array([0.3, 0.9j, -1.001, 2j])
    field, _ = disc_wave(material, wavenumber, 0, points)
    assert relative_error(solution.field(as_xy(points)), field) < 1e-11
    assert np.linalg.cond(solution.system.matrix()) < 1e3


@given(st.floats(0, 3), st.floats(0.3, 6))
def test_a_right_angles_exponent(loss, strength):
    """There sin(νπ) = ±λ sin(νπ/2) is cos(νπ/2) = ±λ/2."""
    ratio = 1 / complex(loss, strength) ** 2
    if abs(1 + ratio) > 1e-3:
        contrast = (1 - ratio) / (1 + ratio)
        exact = min(abs(mpmath.acos(sign * contrast / 2).real) for sign in (1, -1)) * 2 / np.pi
        (found,) = corner_exponents(ratio, np.array([np.pi / 2]))
        assert found == pytest.approx(min(float(exact), 1), abs=1e-3)


@pytest.mark.parametrize("angle", [0.2, 1, 2, 3, 4, 6])
def test_the_critical_interval_of_any_corner(angle):
    """For the angle α, its ends are −α/(2π − α) and the inverse of that."""
    end = min(angle, 2 * np.pi - angle) / max(angle, 2 * np.pi - angle)
    turns = np.array([np.pi - angle])
    for ratio in (-1.02 * end, -0.98 / end):
        assert corner_exponents(ratio, turns) < 1e-6
    for ratio in (-0.98 * end, -1.02 / end):
        assert corner_exponents(ratio, turns) > 0.01


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ny.Scattering(SQUARE, 1, material=metal(1.5j)), "has no solution. Round the"),
        (lambda: ny.Scattering(SQUARE, 1, material=metal(0.05 + 1.5j)), r"varies as r\^0.073"),
        (lambda: metal(1j), "cannot be −1"),
    ],
)
def test_what_has_no_solution_is_refused(make, words):
    with pytest.raises(ny.InputError, match=words):
        make()


@pytest.mark.parametrize("index", [2.5j, 0.4 + 1.5j])
def test_a_metal_square_away_from_the_critical_ratios(index):
    problem = ny.Scattering(SQUARE, 1, 0.3, metal(index))
    solution, other = ny.solve(problem, "helsing", 560), ny.solve(problem, "kress", 400)
    assert relative_error(solution.far_field(ANGLES), other.far_field(ANGLES)) < 1e-5
    forward = np.exp(0.25j * np.pi) * solution.far_field([0.3])[0]
    lost = solution.scattering_cross_section + solution.absorption_cross_section
    assert lost == pytest.approx(-np.sqrt(8 * np.pi) * forward.real, rel=1e-8)
