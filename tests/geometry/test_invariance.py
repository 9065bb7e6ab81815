import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.curves import from_formula, from_points, kite, through_points
from nysapp.studies.field_error import field_truth

ANGLES = np.linspace(0, 6, 7)


def far_field(curve, wavenumber, angle, angles):
    return ny.solve(ny.Scattering(curve, wavenumber, angle), "kress", 128).far_field(angles)


def typed(turn, shift, direction):
    x, y = "(cos t + 0.65cos 2t - 0.65)", f"({direction}*1.5sin t)"
    a, b = float(turn.real), float(turn.imag)
    return from_formula(x=f"{shift.real}+{a}*{x}-{b}*{y}", y=f"{shift.imag}+{b}*{x}+{a}*{y}")


def listed(make, count):
    points = kite().point(2 * np.pi * np.arange(count) / count)
    return lambda turn, shift, direction: make(as_xy(shift + turn * points[::direction]))


@given(
    st.sampled_from([typed, listed(from_points, 200), listed(through_points, 14)]),
    st.floats(0, 6.3),
    st.floats(-6, 6),
    st.complex_numbers(max_magnitude=1000),
    st.sampled_from([1, -1]),
)
def test_rotation_translation_scale_and_reversal(make, angle, exponent, offset, direction):
    scale = 10**exponent
    curve = make(scale * np.exp(1j * angle), scale * offset, direction)
    phase = np.exp(2j * (offset * (np.exp(-1j * angle) - np.exp(-1j * (ANGLES + angle)))).real)
    expected = np.sqrt(scale) * phase * far_field(make(1 + 0j, 0j, 1), 2, 0, ANGLES)
    assert relative_error(far_field(curve, 2 / scale, angle, ANGLES + angle), expected) < 1e-9


@pytest.mark.parametrize("problem", [ny.Scattering, ny.PointSources])
@pytest.mark.parametrize("scheme", ["kress", "alpert-16"])
def test_a_million_diameters_away_no_digits_are_lost(problem, scheme):
    far = typed(1 + 0j, 3e6 - 1e6j, 1)
    assert ny.solve(problem(far, 2), scheme, 256).error < 1e-13


def test_the_field_moves_with_the_curve():
    far, points = ny.Scattering(typed(1 + 0j, 3e6j, 1), 2), np.array([[1.001, 0], [0, 0], [3, 4]])
    moved = ny.solve(far, "kress", 160).field(points + np.array([0, 3e6]))
    home = ny.solve(ny.Scattering(kite(), 2), "kress", 160).field(points)
    assert moved == pytest.approx(home, abs=1e-12, nan_ok=True)


def test_the_error_map_has_a_reference_far_from_the_origin():
    assert field_truth(ny.Scattering(from_formula("1e6 + cos t; sin t"), 1)).converged


def test_an_off_centre_circle_has_the_mie_series():
    problem = ny.Scattering(from_formula("1e6 + 2sin t; 2cos t - 7"), 3, 0.4)
    assert problem.truth == "the Mie series"
    assert ny.solve(problem, "kress", 80).error < 1e-13


@pytest.mark.parametrize(
    "curve",
    [
        from_formula(x="5000000+cos t", y="sin t"),
        typed(1j, -3e9 + 7e8j, 1),
        ny.curves.graded(ny.curves.polygon(np.add([(0, 0), (1, 0.25), (0, 1)], 4e6))),
    ],
)
def test_a_far_curves_own_nodes_are_on_it(curve):
    problem, rounding = ny.PointSources(curve, 5), np.spacing(abs(curve.centre))
    solution = ny.solve(problem, "kress", 384)
    field = solution.field(solution.points)
    assert relative_error(field, problem.exact(solution.points)) < 1e-7 + 30 * rounding
    inward = -curve.normal(solution.nodes[50])
    inside = solution.points[50] + as_xy(100 * rounding * inward / abs(inward))
    assert np.isnan(solution.field(inside))


def test_a_far_curves_phase_is_right_to_the_last_digit():
    far, home = (ny.Scattering(from_formula(f"{x} + cos t; sin t"), 5, 0.3) for x in (5e9, 0))
    with mpmath.workdps(40):
        phase = complex(mpmath.expj(25e9 * (mpmath.cos(0.3) - mpmath.cos(2))))
    moved, expected = (ny.solve(each, "kress", 64).far_field(2.0) for each in (far, home))
    assert moved == pytest.approx(phase * expected, rel=1e-14, abs=0)
