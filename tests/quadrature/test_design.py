"""Rules from their moment equations."""

import decimal
from itertools import product

import mpmath as mp
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import nysapp as ny
from nysapp.quadrature.designing.on_grid import zeta_weights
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


@pytest.mark.parametrize("order", [2, 6, 10, 16])
def test_alperts_published_tables(order):
    published = ny.SCHEMES[f"alpert-{order}"]
    nodes, weights = published.rule
    rule = ny.design_rule(order, family="alpert")
    assert rule.nodes == pytest.approx(nodes, rel=1e-14)
    assert rule.weights == pytest.approx(weights, rel=1e-14)
    assert (rule.skip, rule.order) == (round(weights.sum() + 0.5), order)


def assert_meets_hurwitz(rule, powers):
    alpha = mp.mpf(rule.singularity.alpha)
    with mp.workdps(30):
        for power in (*powers, *(each - alpha for each in powers)):
            terms = [w * mp.mpf(x) ** power for x, w in zip(rule.nodes, rule.weights, strict=True)]
            # mpmath's own Hurwitz function divides by zero at a power like 1e-100.
            hurwitz = mp.zeta(-power) - sum(mp.mpf(k) ** power for k in range(1, rule.skip))
            assert abs(sum(terms) + hurwitz) < 2e-14 * sum(map(abs, terms))


@settings(max_examples=12)
@given(st.floats(-0.99, 0.99), st.sampled_from([2, 4, 6, 8, 10]))
@example(-7.8e-101, 4)
@example(5e-324, 10)
def test_any_power_has_both_tables(alpha, order):
    hybrid = ny.design_rule(order, singularity=ny.Power(alpha), family="alpert")
    assert min(hybrid.weights) > 0
    assert max(hybrid.nodes) < hybrid.skip
    assert_meets_hurwitz(hybrid, range(len(hybrid.nodes)))
    assert_meets_hurwitz(ny.design_rule(order, singularity=ny.Power(alpha)), range(0, order, 2))


@pytest.mark.exhaustive
@pytest.mark.parametrize("alpha", [-0.999, -0.4, 1e-12, 0.5, 0.999])
def test_continuation_reaches_the_highest_order(alpha):
    rule = ny.design_rule(16, singularity=ny.Power(alpha), family="alpert")
    assert min(rule.weights) > 0
    assert_meets_hurwitz(rule, range(15))


@pytest.mark.parametrize("alpha", [0, 1e-20])
def test_a_vanishing_power_has_the_logarithms_table(alpha):
    rule = ny.design_rule(4, singularity=ny.Power(alpha), family="alpert")
    assert rule.nodes == pytest.approx(ny.design_rule(4, family="alpert").nodes, rel=1e-15)


@pytest.mark.parametrize("order", [16, 42])
def test_the_stored_zeta_weights_are_the_designed_ones(order):
    stored = ny.SCHEMES[f"zeta-{order}"].weights
    assert list(map(float, zeta_weights(order, ny.Log()))) == pytest.approx(stored, rel=1e-15)


@pytest.mark.parametrize("alpha", [0.9, -0.5])
def test_a_panel_rule_has_positive_weights_and_integrates_twice_its_order(alpha):
    rule = ny.design_rule(4, singularity=ny.Power(alpha), family="panel")
    for target, t in enumerate(np.polynomial.legendre.leggauss(4)[0]):
        for side in (-1, 0, 1):
            offsets, weights = rule.modified(target, side)
            ends = np.array([-1, 1]) + 2 * side - t
            assert weights.min() > 0
            for k, power in product(range(8), (0, -alpha)):
                terms = weights * offsets**k * np.abs(offsets) ** power
                low, high = ends ** (k + 1) * np.abs(ends) ** power / (k + 1 + power)
                assert abs(terms.sum() - (high - low)) < 2e-14 * np.abs(terms).sum()


def test_progress_follows_the_stages():
    heard = []
    ny.design_rule(6, family="alpert", progress=lambda *stage: heard.append(stage))
    assert heard == [(1, 3), (2, 3), (3, 3)]


def test_the_callers_own_decimal_context_changes_nothing():
    with decimal.localcontext(prec=5, traps=[decimal.Inexact]):
        rule = ny.design_rule(4, singularity=ny.Power(0.123), family="alpert")
    assert_meets_hurwitz(rule, range(3))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"family": "alpert", "singularity": ny.Hypersingular()}, "positive weights.*or zeta"),
        ({"family": "panel", "singularity": ny.Hypersingular()}, "negative finite part"),
        ({"family": "alpret"}, "Did you mean alpert"),
        ({"family": "zeta", "width": 9}, "leave it out"),
        ({"width": 6, "singularity": ny.Hypersingular()}, "from 7 to 100"),
        ({"singularity": "log"}, r"pass ny.Log\(\)"),
    ],
)
def test_what_does_not_exist_is_refused_with_the_reason(options, words):
    with pytest.raises(ny.InputError, match=words):
        ny.design_rule(6, **options)
