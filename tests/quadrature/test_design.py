"""Rules from their moment equations."""

import numpy as np
import pytest

import nysapp as ny
from nysapp.studies.convergence import observed_order


@pytest.mark.parametrize("order", [2, 6, 10])
def test_the_published_weights(order):
    published = ny.SCHEMES[f"kapur-rokhlin-{order}"].weights
    assert ny.design_rule(order).weights == pytest.approx(published, rel=1e-13)


@pytest.mark.parametrize("order", range(2, 17, 2))
@pytest.mark.parametrize("extra", [0, 5])
def test_the_order_on_an_exact_integral(order, extra):
    """∫ log(4 sin²(s/2)) cos s ds = −2π."""
    rule = ny.design_rule(order, order + extra)
    sizes = np.array([3, 4]) * (order + extra)
    errors = []
    for n in sizes:
        s, weights = 2 * np.pi * np.arange(1, n) / n, np.ones(n - 1)
        weights[: order + extra] += 2 * np.array(rule.weights)
        errors.append(abs(np.sum(weights * np.log(4 * np.sin(s / 2) ** 2) * np.cos(s)) / n + 1))
    assert rule.order >= order
    assert errors[1] < max(errors[0] * 0.75 ** (order - 0.5), 1e-15 * np.abs(rule.weights).max())


@pytest.mark.parametrize("order", [4, 8])
def test_the_order_on_the_model_equation(order):
    table = ny.convergence(ny.ModelEquation(), ny.design_rule(order), [200, 400, 800, 1600])
    assert order < observed_order(table["n"], table["error"]) < order + 1


def test_width_buys_smaller_weights_and_fewer_steps():
    problem, rules = (
        ny.PointSources(ny.curves.starfish(), 2.8),
        [ny.design_rule(10, w) for w in (10, 30)],
    )
    narrow, wide = (np.linalg.norm(rule.weights) for rule in rules)
    assert wide < narrow / 30
    narrow, wide = (ny.spectrum(problem, rule, 320).gmres_iterations for rule in rules)
    assert wide < narrow / 3


@pytest.mark.parametrize("arguments", [(3,), (18,), (6, 4), (6, 101), ("six",)])
def test_refusals(arguments):
    with pytest.raises(ny.InputError, match="cannot be"):
        ny.design_rule(*arguments)
