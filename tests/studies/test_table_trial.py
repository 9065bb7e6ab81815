"""What the Workshop measures of a rule."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nysapp as ny
from nysapp.studies.table_trial import POWERS, trial


@pytest.mark.parametrize("order", range(2, 17, 2))
def test_a_design_shows_its_order_and_a_sixth_digit_ruins_it(order):
    rule = ny.design_rule(order)
    found = trial(rule)
    assert np.array_equal(found.residuals.max(axis=1) < 1e-15, order > POWERS)
    assert (found.order, found.measured) == (
        order,
        pytest.approx(order + 0.5, abs=0.3 + order / 10),
    )
    first, *rest = rule.weights
    spoilt = trial(replace(rule, weights=[first + 10 ** (int(np.log10(first)) - 5), *rest]))
    assert (spoilt.order, spoilt.measured) == (1, pytest.approx(0.9, abs=0.15))


@pytest.mark.parametrize("order", [2, 6, 10])
def test_nodes_off_the_mesh(order):
    found = trial(ny.SCHEMES[f"alpert-{order}"].as_table())
    assert 0.9 * order < found.measured < order + 4  # the interpolation's error has its own order
    assert found.errors[-1] < 1e-11


TABLES = [ny.design_rule(*each) for each in ((2,), (4,), (8,), (12,), (16,), (10, 30))]
TABLES += [ny.SCHEMES[f"alpert-{order}"].as_table() for order in (2, 6, 10, 16)]


@pytest.mark.exhaustive
@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from(TABLES), st.integers(0, 29), st.integers(3, 15))
def test_the_order_agrees_with_the_slope_whichever_decimal_is_spoilt(rule, place, decimal):
    weights = list(rule.weights)
    weights[place % len(weights)] += 10.0**-decimal
    found = trial(replace(rule, weights=weights))
    if found.order > 1:
        assert found.measured > 0.85 * found.order
    if rule.order > 2 and decimal <= 8:
        assert (found.order, found.measured) == (1, pytest.approx(0.9, abs=0.2))
    if decimal == 15:
        assert found.order == rule.order


def test_a_miss_of_the_second_power_alone_gives_order_two():
    rule = ny.design_rule(8)
    slip = 1e-4 * np.cross(np.ones(3), np.log([1, 2, 3]))  # both equations of β = 0 still hold
    found = trial(replace(rule, weights=np.array(rule.weights) + np.pad(slip, (0, 5))))
    assert (found.order, found.measured) == (2, pytest.approx(2.9, abs=0.3))
