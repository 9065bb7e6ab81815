"""Every number carries its own error, and shows only its right digits."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import numpy as np
import pytest
from bounds import assert_bounds
from hypothesis import example, given, settings
from hypothesis import strategies as st
from series import disc

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.studies import solution as solutions
from nysapp.studies.directions import backscatter, largest_cross_section
from nysapp.studies.readings import NO_DIGIT, Reading
from nysapp.studies.truth import truth

SCATTERED, ABSORBED = "scattering cross-section", "absorption cross-section"
ANGLES = np.linspace(0, 2 * np.pi, 501)
CIRCLE = ny.curves.circle()
# The unit disc again, but traced unevenly, so that it has no series and needs a reference.
UNEVEN = ny.curves.from_formula("cos(t + 0.2sin t); sin(t + 0.2sin t)")
WEAK = 1.5 + 1e-9j
MATERIALS = [
    ny.Soft(),
    ny.Hard(),
    ny.Impedance(1),
    ny.Impedance(1e-9 + 2j),
    ny.Penetrable(1.5),
    ny.Penetrable(1.33 + 0.1j, 0.5),
    ny.Penetrable(WEAK),
    ny.Penetrable(WEAK, 1 / WEAK**2),
    ny.Penetrable(1.5 + 1e-5j),
    ny.Penetrable(2j, -0.25),
    ny.Penetrable(1e-7 + 2j),
]
NAMES, SIZES = st.sampled_from(list(ny.SCHEMES)), st.integers(24, 260)


@pytest.fixture(autouse=True, scope="module")
def _references_are_shared():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solutions, "truth", cache(solutions.truth))
        patch.setattr(solutions, "field_truth", cache(solutions.field_truth))
        yield


def solved(problem, name, n):
    scheme = ny.SCHEMES[name]
    if scheme.refusal(problem.operator):
        scheme = ny.SCHEMES["alpert-10"]
    return ny.solve(problem, scheme, max(scheme.nearest_n(n), scheme.min_n_for(problem.operator)))


def assert_digits_are_right(reading, true):
    if (text := str(reading)) != NO_DIGIT:
        shown = Decimal(text)
        assert abs(shown - Decimal(true)) <= Decimal(1).scaleb(shown.as_tuple().exponent)


@pytest.mark.exhaustive
@settings(max_examples=100)
@given(
    st.sampled_from([CIRCLE, UNEVEN]),
    st.sampled_from(MATERIALS),
    st.sampled_from([1e-3, 0.7, 6]),
    NAMES,
    SIZES,
)
def test_each_error_is_the_true_one(curve, material, wavenumber, name, n):
    series = disc(wavenumber, material)
    solution = solved(ny.Scattering(curve, wavenumber, material=material), name, n)
    assert (solution.accuracy.against == "the Mie series") == (curve is CIRCLE)
    assert list(solution.errors) == [SCATTERED, ABSORBED, "far field", "field"]

    for quantity, true in ((SCATTERED, series.scattered), (ABSORBED, series.absorbed)):
        error = relative_error(np.array(solution.quantities[quantity]), np.array(true))
        assert_bounds(solution.accuracy_of(quantity), error, 3e-15, factor=2)
        assert_digits_are_right(solution.readings[quantity], true)
    error = relative_error(solution.far_field(ANGLES), series.far_field(ANGLES))
    rounding = 3e-15 + 1e-16 / wavenumber  # of the far field's sum, which differs by the angle
    assert_bounds(solution.accuracy_of("far field"), error, rounding, factor=2)
    assert_digits_are_right(solution.readings["|u∞| at 180°"], abs(series.far_field([np.pi])[0]))
    radii = [1, 0.999] if solution.problem.penetrable else [1]
    found = solution.field(as_xy(np.outer(radii, np.exp(1j * ANGLES[::7]))))
    error = relative_error(found, np.array([series.field(r, ANGLES[::7]) for r in radii]))
    assert_bounds(solution.accuracy_of("field"), error, 1e-14, factor=10)
    assert solution.errors == {each: solution.accuracy_of(each).error for each in solution.errors}


@settings(max_examples=25)
@given(st.sampled_from([1, 0.5, 0.1]), st.sampled_from([1e-3, 1, 50]), NAMES, SIZES)
def test_the_error_of_an_ellipses_capacity(aspect, size, name, n):
    solution = solved(ny.Conductor(ny.curves.ellipse(size, aspect * size)), name, n)
    true = size * (1 + aspect) / 2
    error = abs(solution.capacity / true - 1)
    assert_bounds(solution.accuracy_of("capacity"), error, 1e-15, factor=2)
    assert_digits_are_right(solution.readings["capacity"], true)


@pytest.mark.parametrize(("name", "n"), [("alpert-2", 200), ("kress", 60), ("alpert-6", 60)])
def test_the_capacity_of_two_discs_far_apart(name, n):
    solution = ny.solve(ny.Conductor([CIRCLE, CIRCLE.moved(1e6, 0)]), name, n)
    error = abs(solution.capacity / 1000 - 1)
    assert_bounds(solution.accuracy_of("capacity"), error, 1e-12, factor=1.5)
    assert error < 2 * solution.error + 5e-12
    assert_digits_are_right(solution.readings["capacity"], 1000)


@pytest.mark.parametrize(("n", "bound"), [(140, 2e-7), (200, 3e-8)])
def test_weak_absorption_is_as_accurate_as_the_far_field(n, bound):
    problem = ny.Scattering(CIRCLE, 10, material=ny.Penetrable(1.33 + 1e-9j))
    solution = ny.solve(problem, "alpert-6", n)
    assert disc(10, problem.material).absorbed == pytest.approx(8.376867851e-8, rel=1e-10, abs=0)
    error = abs(solution.absorption_cross_section / 8.376867851e-8 - 1)
    assert error < bound
    assert solution.accuracy_of(ABSORBED).error == pytest.approx(error, rel=0.02)
    assert solution.warnings == []


@pytest.mark.parametrize(
    "material",
    [ny.Penetrable(WEAK), ny.Penetrable(WEAK, 1 / WEAK**2), ny.Impedance(1e-9)],
    ids=repr,
)
@pytest.mark.parametrize("curve", [CIRCLE, UNEVEN], ids=["series", "reference"])
def test_weak_absorption_on_a_tiny_disc(curve, material):
    solution = ny.solve(ny.Scattering(curve, 1e-6, material=material), "alpert-10", 100)
    error = abs(solution.absorption_cross_section / disc(1e-6, material).absorbed - 1)
    assert error < 1e-8
    assert_bounds(solution.accuracy_of(ABSORBED), error, 3e-15, factor=2)


@pytest.mark.parametrize(
    "curve",
    [
        ny.curves.graded(ny.curves.l_shape()),
        [CIRCLE, ny.curves.kite().moved(4, 1), CIRCLE.moved(0, 4)],
    ],
    ids=["corners", "three"],
)
def test_weak_absorption_is_proportional_to_the_loss(curve):
    """With a loss of 1e-6 the optical theorem still gives five digits, from the far field alone."""
    lossy, weak = (
        ny.solve(ny.Scattering(curve, 2, material=ny.Penetrable(1.5 + 1j * loss)), "helsing", 640)
        for loss in (1e-6, 1e-12)
    )
    extinction = -np.sqrt(4 * np.pi) * (np.exp(0.25j * np.pi) * lossy.far_field([0])[0]).real
    absorbed = extinction - lossy.scattering_cross_section
    assert 1e6 * weak.absorption_cross_section == pytest.approx(absorbed, rel=1e-4, abs=0)


def test_absorption_with_no_right_digit_says_so():
    problem = ny.Scattering(CIRCLE, 1, material=ny.Penetrable(70 + 70j))
    assert problem.exact_quantities()[ABSORBED] == pytest.approx(0.0889674007, rel=1e-9)
    solution = ny.solve(problem, "helsing", 320)
    error = abs(solution.absorption_cross_section / 0.0889674007 - 1)
    assert solution.error < 0.01 < 0.5 < error
    assert solution.accuracy_of(ABSORBED).error == pytest.approx(error)
    assert str(solution.readings[ABSORBED]) == NO_DIGIT
    assert "the error of the absorption cross-section is 5" in solution.warnings[0]


def test_the_field_error_of_a_tiny_hard_disc_stops_at_rounding():
    solution = ny.solve(ny.Scattering(CIRCLE, 1e-6, material=ny.Hard()), "alpert-2", 60)
    exact = disc(1e-6, ny.Hard()).field(1, ANGLES)
    error = relative_error(solution.field(as_xy(np.exp(1j * ANGLES))), exact)
    accuracy = solution.accuracy_of("field")
    assert_bounds(accuracy, error, 1e-14, factor=3)
    assert accuracy.verified
    assert int(re.search(r"N = (\d+)", accuracy.against)[1]) < 400


@dataclass(frozen=True)
class Moments(ny.ModelEquation):
    def observe(self, density, probes):
        return np.array([density.values**2, density.values**4]) @ density.mesh.weights


@dataclass(frozen=True)
class Intensity(ny.Scattering):
    def observe(self, density, probes):
        return np.abs(self.far_field(density, probes)) ** 2


@pytest.mark.parametrize(("name", "n"), [("kress", 200), ("alpert-6", 200)])
def test_a_problem_that_observes_something_else(name, n):
    solution = ny.solve(Moments(), name, n)
    true = relative_error(solution.interpolate(ANGLES), ny.ModelEquation().exact(ANGLES))
    assert solution.field_error == pytest.approx(true, rel=0.3, abs=1e-14)
    assert solution.error < 10 * true + 1e-14
    assert solution.warnings == []


def test_a_wave_that_observes_something_else():
    solution = ny.solve(Intensity(CIRCLE, 3), "alpert-6", 80)
    exact = disc(3, ny.Soft()).far_field(ANGLES)
    found = solution.far_field(ANGLES)
    assert solution.error == pytest.approx(
        relative_error(abs(found) ** 2, abs(exact) ** 2), rel=0.2
    )
    assert solution.errors["far field"] == pytest.approx(relative_error(found, exact), rel=0.2)


@dataclass(frozen=True)
class Energy(ny.ModelEquation):
    def quantities(self, density):
        return {"energy": density.values**2 @ density.mesh.weights}


def test_a_quantity_of_ones_own_gets_an_error():
    solution = ny.solve(Energy(), "alpert-2", 100)
    true = 2 * np.pi * np.mean(ny.ModelEquation().exact(ANGLES[:-1]) ** 2)
    assert list(solution.errors) == ["energy", "solution", "field"]
    error = abs(solution.quantities["energy"] / true - 1)
    assert solution.errors["energy"] == pytest.approx(error, rel=1e-3)
    with pytest.raises(ny.InputError, match="choose from energy, solution, field"):
        solution.accuracy_of("capacity")


@pytest.mark.parametrize("curve", [CIRCLE, UNEVEN], ids=["series", "reference"])
def test_the_largest_backscatter_has_its_own_error(curve):
    problem = ny.Scattering(curve, 3)
    reading = largest_cross_section(backscatter(problem, "alpert-2", 60), truth(problem))
    true = 2 * np.pi * abs(disc(3, ny.Soft()).far_field([np.pi])[0]) ** 2
    assert reading.margin == pytest.approx(abs(reading.value - true), rel=1e-3)
    assert 1e-5 < reading.margin < 0.1


@given(st.floats(1e-30, 1e30), st.floats(-16, 1), st.floats(-1, 1), st.sampled_from([1, -1]))
@example(9.996, -3, 1, 1)
def test_a_reading_is_within_a_unit_of_its_last_place(size, exponent, share, sign):
    margin = size * 10**exponent
    reading = Reading(sign * size, margin)
    assert_digits_are_right(reading, sign * size + 0.999 * share * margin)
    if exponent < -2:
        shown = len(Decimal(str(reading)).as_tuple().digits)
        assert shown >= min(14, -exponent - 1.4)


@pytest.mark.parametrize(
    ("reading", "plain", "typeset"),
    [
        (Reading(8.3768677e-8, 2e-15), "8.377e-08", "8.377×10⁻⁸"),
        (Reading(0.75, 1e-9), "0.7500", "0.7500"),
        (Reading(-1234.0, 20), "-1.2e+03", "−1.2×10³"),
        (Reading(0.5 - 1e-9j, 2e-3), "0.50 - 0.00i", "0.50 − 0.00i"),
        (Reading(2.34, 0.01, verified=False), "2.3 (unverified)", "2.3 (unverified)"),
        (Reading(-2.65e-7, 3e-7), NO_DIGIT, NO_DIGIT),
        (Reading(np.nan, np.inf), NO_DIGIT, NO_DIGIT),
        (Reading(0.0, 0.0), "0", "0"),
    ],
)
def test_how_a_reading_is_written(reading, plain, typeset):
    assert reading.text(4) == plain
    assert reading.text(4, typeset=True) == typeset
