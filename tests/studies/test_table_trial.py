"""What the Workshop measures of a rule."""

from dataclasses import replace

import numpy as np
import pytest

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
