"""One integral: from Python, and as the Workshop has it typed."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import iv
from singular import EVERY, PAIRINGS, coefficient, spike

import nysapp as ny
from nysapp.studies.typed_integral import sampling, typed_integral, value_of


def phi(s):
    return np.exp(np.cos(s - 1))


def exact(singularity):
    """Of φ·S + cos² s, by φ's Fourier series."""
    terms = (iv(m, 1) * np.exp(-1j * m) * coefficient(singularity, m) for m in range(-20, 21))
    return sum(terms).real + np.pi


def integral(scheme, n, singularity):
    def psi(s):
        return np.cos(s) ** 2

    def f(s):
        assert (s != 0).all()
        return phi(s) * spike(singularity, s) + psi(s)

    return ny.integrate(f, scheme, n, singularity, split=(phi, psi))


@pytest.mark.parametrize(("singularity", "family"), PAIRINGS, ids=str)
def test_each_pairing(singularity, family):
    rule = ny.design_rule(4, singularity=singularity, family=family)
    coarse, fine = (abs(integral(rule, n, singularity) - exact(singularity)) for n in (384, 1536))
    assert fine < max(coarse / 4**3.5, 1e-12)


@pytest.mark.parametrize("singularity", EVERY, ids=repr)
def test_kress(singularity):
    assert integral("kress", 41, singularity) == pytest.approx(exact(singularity), abs=1e-13)


@pytest.mark.parametrize("scheme", ["alpert-16", "modified-gauss", "zeta-42", "helsing"])
def test_the_named_schemes_and_a_float_comes_back(scheme):
    value = integral(scheme, 160, ny.Log())
    assert (type(value), value) == (float, pytest.approx(exact(ny.Log()), abs=2e-14))


@given(st.integers(-6, 6), st.sampled_from(EVERY[1:]))
def test_a_complex_wave_gives_a_fourier_coefficient_with_no_split(m, singularity):
    value = ny.integrate(
        lambda s: np.exp(1j * m * s) * spike(singularity, s), "kress", 32, singularity
    )
    assert value == pytest.approx(coefficient(singularity, m), abs=2e-13)


@pytest.mark.parametrize(
    ("f", "scheme", "n", "words"),
    [
        (lambda s: np.log(np.abs(s)), "alpert-6", 40, "does not have the period"),
        (lambda s: spike(ny.Power(0.3), s), "alpert-6", 40, r"declare ny.Power\(alpha=0.3\)"),
        (lambda s: spike(ny.Log(), s), "kress", 40, "needs the split"),
        (lambda s: spike(ny.Log(), s), "alpert-6", 4, "too few"),
        (lambda s: spike(ny.Log(), s), "modified-gauss", 44, "multiple of 10"),
        (lambda s: np.log(np.sin(s)), "alpert-6", 40, "returned NaN"),
        ("log(s)", "alpert-6", 40, "pass a function"),
    ],
)
def test_refusals(f, scheme, n, words):
    with pytest.raises(ny.InputError, match=words):
        ny.integrate(f, scheme, n)


@pytest.mark.parametrize("singularity", EVERY, ids=repr)
def test_a_typed_integrals_value_is_within_its_doubt(singularity):
    found = value_of(typed_integral("exp(cos(s - 1)) K(s) + cos²(s)", singularity))
    assert found.verified
    assert abs(found.value - exact(singularity)) < 4 * found.doubt + 1e-15 * abs(found.value)
    assert found.doubt < 1e-12


def test_a_formula_without_k_has_no_split_and_still_has_its_value():
    typed = typed_integral("log(4 sin(s/2)^2) exp(cos(s - 1)) + cos(s)^2", ny.Log())
    assert not typed.integrand.has_split
    assert value_of(typed).value == pytest.approx(exact(ny.Log()), abs=1e-13)


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("abs(sin(s - 1)) K", lambda s: abs(mp.sin(s - 1))),
        ("exp(40000 (cos(s - 1) - 1)) K + K", lambda s: mp.exp(40000 * (mp.cos(s - 1) - 1))),
    ],
)
def test_a_kink_or_a_narrow_bump_shows_no_wrong_digit(text, factor):
    cuts = [-mp.pi, 1 - mp.pi, 0, 0.9, 0.98, 1, 1.02, 1.1, mp.pi]
    truth = float(mp.quad(lambda s: factor(s) * mp.log(4 * mp.sin(s / 2) ** 2), cuts))
    reading = value_of(typed_integral(text, ny.Log())).reading
    assert abs(reading.value - truth) <= 2 * reading.margin
    assert reading.verified == text.startswith("exp")


@pytest.mark.parametrize("name", ["trapezoid", "kapur-rokhlin-6", "alpert-6", "modified-gauss"])
def test_the_nodes_and_weights_that_are_drawn_give_the_sum(name):
    found = sampling(typed_integral("exp(sin(s)) K", ny.Log()), ny.SCHEMES[name], 40)
    weights = found.step * np.r_[found.rule.weights["kept"], found.rule.weights["auxiliary"]]
    assert weights @ found.heights == pytest.approx(found.value, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("K^2", "square of a logarithm"),
        ("s K", "period"),
        ("x K", "unknown name 'x'"),
        ("abs(sin(s/2))^-0.5", "choose that singularity"),
        ("sqrt(cos(s)) K", "NaN"),
        ("__import__('os')", "unknown name"),
    ],
)
def test_typed_refusals(text, words):
    with pytest.raises(ny.InputError, match=words):
        typed_integral(text, ny.Log())


@pytest.mark.parametrize(
    ("f", "words"),
    [
        (lambda s: (2 - 2 * np.cos(s)) ** -0.25, "loses digits"),
        (lambda s: np.abs(np.sin(s)) ** -0.5, "near s = 3.14"),
        (lambda s: spike(ny.Power(0.5), s - 1), "near s = 1.00"),
        (lambda s: spike(ny.Power(0.5), s) + np.abs(np.sin((s - 2) / 2)), "near s = 2.00"),
    ],
)
def test_what_no_rule_mends_is_warned_of(f, words):
    with pytest.warns(ny.AccuracyWarning, match=words):
        ny.integrate(f, ny.scheme_for("alpert-6", ny.Power(0.5)), 64, ny.Power(0.5))


@pytest.mark.parametrize("singularity", [ny.Power(0.5), ny.Hypersingular()], ids=repr)
def test_a_fast_wave_needs_no_split_and_gets_no_warning(singularity):
    value = ny.integrate(
        lambda s: np.cos(100 * s) * spike(singularity, s), "kress", 256, singularity
    )
    assert value == pytest.approx(coefficient(singularity, 100), rel=1e-11)


@pytest.mark.parametrize(
    ("f", "declared", "words"),
    [
        (lambda s: spike(ny.Power(1 / 3), s), 0.333, r"ny.Power\(alpha=0.3333333333333333\)"),
        (lambda s: spike(ny.Power(1 / np.pi), s), 0.3, "with every digit"),
        (lambda s: spike(ny.Power(1 / np.pi), s), 0.3183, "with every digit"),
        (lambda s: spike(ny.Power(0.5), s) + spike(ny.Log(), s), 0.5, "no scheme corrects both"),
        (lambda s: spike(ny.Power(0.5), s) * spike(ny.Log(), s), 0.5, "a logarithm times that"),
    ],
)
def test_the_remedy_for_a_wrong_exponent_is_no_dead_end(f, declared, words):
    with pytest.raises(ny.InputError, match=words):
        ny.integrate(f, "kress", 32, ny.Power(declared))
