"""Reading sweeps and giving verdicts, on data whose answers are known."""

import math

import numpy as np
import pytest

from nysapp.paper.claims.verdict import (
    ABOUT,
    DIGITS,
    EXACT,
    MAGNITUDE,
    PROVEN_ORDER,
    at_most,
    compare,
)
from nysapp.paper.sweep import Sweep

SIZES = 20 * 2 ** np.arange(9)


def power_law(scale, order=6):
    return Sweep(SIZES, np.maximum((scale / SIZES) ** order, 1e-15))


def test_a_sweep_is_read_above_its_floor():
    sweep = power_law(5)
    assert sweep.order == pytest.approx(6)
    assert sweep.best_digits == pytest.approx(15)
    assert sweep.digits_at(50) == pytest.approx(6)
    assert sweep.n_for(1e-12) == pytest.approx(500)


def test_levels_outside_a_sweep_are_not_extrapolated():
    assert math.isinf(power_law(5).n_for(1e-16))
    assert math.isnan(power_law(5).n_for(0.5))
    assert math.isnan(power_law(5).n_ratio(power_law(5000)))


def test_a_lucky_dip_does_not_count_as_reached():
    sweep = Sweep(np.array([10, 20, 40, 80]), np.array([1, 1e-9, 1e-3, 1e-9]))
    assert sweep.n_for(1e-6) == pytest.approx(40 * 2**0.5)


def test_two_sweeps_are_compared():
    good, poor = power_law(5), power_law(15)
    assert poor.n_ratio(good) == pytest.approx(3)
    assert good.digits_over(poor) == pytest.approx(6 * math.log10(3))


@pytest.mark.parametrize(
    ("paper", "measured", "tolerance", "agrees"),
    [
        (12, 11.1, DIGITS, True),
        (12, 13.1, DIGITS, False),  # better than the paper is still not what it says
        ((6, 10), [4.6, 12.4], ABOUT, True),
        ((6, 10), [8, 8, 4.4], ABOUT, False),
        ([1, 5], [1, 5], EXACT, True),
        ([1, 5], [5, 1], EXACT, False),
        (at_most(1e-7), 1e-12, MAGNITUDE, True),
        (at_most(1e-7), 2e-6, MAGNITUDE, False),
        (6, 9.0, PROVEN_ORDER, True),
        (6, 5.4, PROVEN_ORDER, False),
        (2, math.nan, ABOUT, False),
        (2, [], ABOUT, False),
    ],
)
def test_verdicts(paper, measured, tolerance, agrees):
    assert compare("§1", "A claim", paper, measured, tolerance).agrees is agrees


def test_values_are_shown_as_a_list_or_a_range():
    few = compare("§1", "A claim", at_most(1e-7), [2.7e-3, 230], MAGNITUDE)
    assert (few.paper, few.measured) == ("≤ 1e−7", "2.7e−3, 2.3e2")
    many = compare("§1", "A claim", (2, 8), [3, -0.01, 6.04, 4, 5], DIGITS)
    assert (many.paper, many.measured) == ("2 to 8", "0.0 to 6.0")
