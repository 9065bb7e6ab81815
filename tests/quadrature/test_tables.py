"""Every table against the equations that define it."""

import mpmath as mp
import numpy as np
import pytest

import nysapp as ny
from nysapp.geometry.mesh import gauss
from nysapp.quadrature.helsing import next_weights, own_weights, without_split
from nysapp.quadrature.kress import product_weights
from nysapp.quadrature.modified_gauss import modified_rule


def assert_sums_to(terms, value):
    assert abs(sum(terms) - value) < 1e-14 * sum(map(abs, terms))


@pytest.mark.parametrize("order", [2, 6, 10])
def test_kapur_rokhlin_moments(order):
    rule = list(enumerate(map(mp.mpf, ny.SCHEMES[f"kapur-rokhlin-{order}"].weights), start=1))
    for power in range(0, order, 2):
        assert_sums_to([c * k**power for k, c in rule], -mp.zeta(-power))
        assert_sums_to([c * k**power * mp.log(k) for k, c in rule], mp.zeta(-power, derivative=1))


@pytest.mark.parametrize(
    ("order", "count", "window"), [(2, 1, 1), (6, 5, 3), (10, 10, 6), (16, 15, 10)]
)
def test_alpert_moments(order, count, window):
    scheme = ny.SCHEMES[f"alpert-{order}"]
    rule = [(mp.mpf(x), mp.mpf(w)) for x, w in zip(*scheme.rule, strict=True)]
    assert (len(rule), scheme.window) == (count, window)
    with mp.workdps(30):
        for power in range(count):
            assert_sums_to([w * x**power for x, w in rule], -mp.zeta(-power, window))
            assert_sums_to([w * x**power * mp.log(x) for x, w in rule], mp.zeta(-power, window, 1))


@pytest.mark.parametrize("order", [16, 42])
def test_zeta_moments(order):
    rule = list(enumerate(map(mp.mpf, ny.SCHEMES[f"zeta-{order}"].weights)))
    assert len(rule) == order // 2
    for power in range(0, order, 2):
        assert_sums_to([w * k**power for k, w in rule], -mp.zeta(-power, derivative=1))


def log_moment(degree, t):
    """∫ P(s) log|t − s| ds over [−1, 1], in closed form."""
    if degree == 0:
        return (1 + t) * mp.log(abs(1 + t)) + (1 - t) * mp.log(abs(1 - t)) - 2
    q = [mp.log(abs((1 + t) / (1 - t))) / 2]
    q.append(t * q[0] - 1)
    for j in range(1, degree + 1):
        q.append(((2 * j + 1) * t * q[j] - j * q[j - 1]) / (j + 1))
    return 2 * (q[degree + 1] - q[degree - 1]) / (2 * degree + 1)


@pytest.mark.parametrize("side", [-1, 0, 1])
@pytest.mark.parametrize("target", range(10))
def test_modified_gaussian_rules(target, side):
    offsets, weights = modified_rule(target, side)
    assert (weights > 0).all()
    assert len(weights) <= (24 if side else 20)
    with mp.workdps(60):
        t = mp.mpf(gauss(10)[0][target]) - 2 * side
        assert all(-1 < t + offset < 1 for offset in offsets)
        for degree in range(20):
            terms = [w * mp.legendre(degree, t + d) for d, w in zip(offsets, weights, strict=True)]
            logs = [term * mp.log(abs(d)) for term, d in zip(terms, offsets, strict=True)]
            assert abs(sum(terms) - 2 * (degree == 0)) < 3e-15
            assert abs(sum(logs) - log_moment(degree, t)) < 5e-15


def test_helsings_weights_integrate_a_logarithm_times_any_polynomial():
    x, gaps = gauss(16)[0], np.array([0.002, 0.0053, 0.3, 4.0])
    ours = np.vstack([own_weights(), next_weights(gaps)]) @ np.polynomial.legendre.legvander(x, 15)
    with mp.workdps(60):
        targets = [*map(mp.mpf, x), *(-1 - mp.mpf(gap) for gap in gaps)]
        exact = [[float(log_moment(degree, t)) for degree in range(16)] for t in targets]
    assert np.abs(ours - exact).max() < 1e-14


def test_kress_weights_are_the_papers():
    n, m = 24, np.arange(1, 12)
    j = np.arange(n)
    cosines = np.cos(2 * np.pi / n * (np.outer(j, m) % n))
    paper = -4 * np.pi / n * ((cosines / m).sum(axis=1) + (-1.0) ** j / n)
    assert product_weights(n) == pytest.approx(paper, abs=3e-15)


@pytest.mark.parametrize("side", [-1, 0, 1])
@pytest.mark.parametrize("target", [0, 5, 8, 15])
def test_the_rules_for_a_compressed_kernel_with_no_split(target, side):
    offsets, weights = without_split().modified(target, side)
    with mp.workdps(60):
        t = mp.mpf(gauss(16)[0][target]) - 2 * side
        for degree in range(32):
            terms = [w * mp.legendre(degree, t + d) for d, w in zip(offsets, weights, strict=True)]
            logs = [term * mp.log(abs(d)) for term, d in zip(terms, offsets, strict=True)]
            assert abs(sum(terms) - 2 * (degree == 0)) < 5e-15
            assert abs(sum(logs) - log_moment(degree, t)) < 1e-14
