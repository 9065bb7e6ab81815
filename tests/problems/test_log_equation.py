import math

import numpy as np
import pytest
from scipy.special import iv

import nysapp as ny

MODEL = ny.ModelEquation()


def log(t, s):
    return np.log(4 * np.sin((t - s) / 2) ** 2)


def test_the_model_equations_exact_solution():
    assert MODEL.exact(np.array(1.0)) == pytest.approx(-1.37803633, abs=1e-8)
    assert np.abs(MODEL.exact(np.linspace(0, 6.3, 20_000))).max() == pytest.approx(6.101, abs=2e-3)


@pytest.mark.parametrize(
    ("scheme", "expected"),
    [("kapur-rokhlin-2", 2e-3), ("kapur-rokhlin-6", 2e-6), ("kapur-rokhlin-10", 4e-8),
     ("alpert-2", 7e-6), ("alpert-6", 5e-12), ("alpert-10", 4e-14)],
)  # fmt: skip
def test_model_errors_at_320(scheme, expected):
    assert ny.solve(MODEL, scheme, 320).error == pytest.approx(expected, rel=0.3, abs=0)


def test_kress_on_the_model_has_the_exact_spectrum():
    assert ny.solve(MODEL, "kress", 320).error < 1.2e-14
    found = ny.spectrum(MODEL, "kress", 320)
    assert found.condition_number == pytest.approx(5.487, abs=1e-3)
    assert np.sort(found.eigenvalues.real) == pytest.approx(np.sort(MODEL.exact_eigenvalues(320)))


def manufactured(factor, **options):
    """k = factor·cos t·log, and u = exp(cos s), whose integral against the log is known."""
    m = np.arange(1, 25)

    def rhs(t):
        integral = -4 * np.pi * (iv(m, 1) / m * np.cos(np.multiply.outer(t, m))).sum(axis=-1)
        return np.exp(np.cos(t)) + factor * np.cos(t) * integral

    return ny.LogEquation(lambda t, s: factor * np.cos(t) * log(t, s), rhs, **options)


@pytest.mark.parametrize("factor", [0.1, 0.2 + 0.3j])
@pytest.mark.parametrize("scheme", ["alpert-16", "modified-gauss", "kress"])
@pytest.mark.parametrize("solver", ["direct", "gmres"])
def test_a_users_own_equation(factor, scheme, solver):
    problem = manufactured(factor, split=(lambda t, s: factor * np.cos(t), lambda t, s: 0))
    solution = ny.solve(problem, scheme, 300, solver)
    assert np.iscomplexobj(solution.density) == isinstance(factor, complex)
    assert np.abs(solution.density - np.exp(np.cos(solution.nodes))).max() < 2e-11


def test_the_reported_error_is_the_true_one():
    solution = ny.solve(manufactured(0.1), "alpert-2", 64)
    true = np.abs(solution.density - np.exp(np.cos(solution.nodes))).max() / np.e
    assert solution.error == pytest.approx(true, rel=1e-6)


def test_a_real_kernel_with_complex_data():
    solution = ny.solve(ny.LogEquation(log, lambda t: np.exp(3j * t)), "alpert-16", 100)
    assert solution.density == pytest.approx(np.exp(3j * solution.nodes) / (1 - 2 * np.pi / 3))


@pytest.mark.parametrize(
    ("kernel", "rhs", "words"),
    [
        (lambda t, s: np.log(np.sin((t - s) / 2)), np.cos, r"kernel\(t, s\) returned NaN at t = "),
        (lambda t, s: np.zeros(3), np.cos, r"returned shape \(3,\)"),
        (lambda t, s: math.log(abs(t - s)), np.cos, "NumPy functions"),
        (lambda t, s: None, np.cos, "returned None"),
        (log, lambda t: 1 / t, r"rhs\(t\) returned infinity at t = 0"),
        (log, 3.0, "pass a function"),
        (lambda t, s: -1 / (2 * np.pi), np.cos, "singular"),
    ],
)
def test_bad_functions_get_a_clear_error(kernel, rhs, words):
    with pytest.raises(ny.InputError, match=words):
        ny.solve(ny.LogEquation(kernel, rhs), "alpert-6", 40)


def test_kress_needs_a_split_and_a_right_one():
    with pytest.raises(ny.InputError, match="Kress needs the split"):
        ny.solve(ny.LogEquation(log, np.cos), "kress", 40)
    with pytest.raises(ny.InputError, match="differs from the kernel"):
        ny.LogEquation(log, np.cos, split=(lambda t, s: 2, lambda t, s: 0))
    with pytest.raises(ny.InputError, match="two functions"):
        ny.LogEquation(log, np.cos, split=log)


@pytest.mark.parametrize(
    ("kernel", "rhs"),
    [
        (log, lambda t: np.max([np.cos(t), 0 * t])),
        (log, lambda t: np.min([1 + np.exp(-1e6 * (t - 1) ** 2), 5 + 0 * t])),
        (log, lambda t: 1.0 if np.any(t > 5) else 0.0),
        (log, lambda t: np.cos(t) / np.abs(np.cos(t)).max()),
        (log, lambda t: np.cumsum(np.cos(t))),
        (lambda t, s: log(t, s) * np.linalg.norm([np.cos(t), np.sin(s)]), np.cos),
    ],
)
def test_a_function_that_is_not_elementwise_is_refused(kernel, rhs):
    with pytest.raises(ny.InputError, match=r"not elementwise.*numpy\.vectorize"):
        ny.solve(ny.LogEquation(kernel, rhs), "alpert-6", 40)


@pytest.mark.parametrize("rhs", [lambda t: 3, np.vectorize(lambda t: np.max([3, np.cos(t)]))])
def test_a_true_constant(rhs):
    """The logarithm integrates to zero, so u = 3."""
    assert ny.solve(ny.LogEquation(log, rhs), "alpert-10", 40).density == pytest.approx(3)
