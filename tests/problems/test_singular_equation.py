"""Every singularity with every family of rule, and what is refused."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from singular import EVERY, PAIRINGS, Manufactured, coefficient, spike

import nysapp as ny
from nysapp.studies.convergence import observed_order

POLES = [ny.Cauchy(), ny.Hypersingular()]


@pytest.mark.parametrize("singularity", EVERY, ids=repr)
def test_the_fourier_coefficients(singularity):
    expected = [coefficient(singularity, m) for m in (0, 1, 2, 7, 3000)]
    assert singularity.spectrum(3001)[[0, 1, 2, 7, 3000]] == pytest.approx(expected, rel=1e-14)


def test_the_closed_form_for_a_power_is_its_integral():
    with mp.workdps(25):  # δ = x², which takes the singularity away
        found = 2 * mp.quad(
            lambda x: 2 * x * mp.cos(3 * x**2) / mp.sqrt(2 * mp.sin(x**2 / 2)),
            mp.linspace(0, mp.sqrt(mp.pi), 5),
        )
    assert coefficient(ny.Power(0.5), 3) == pytest.approx(float(found), rel=1e-14)


@pytest.mark.parametrize("order", [4, pytest.param(8, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize(("singularity", "family"), PAIRINGS, ids=str)
def test_each_pairing_shows_its_order(singularity, family, order):
    rule = ny.design_rule(order, singularity=singularity, family=family)
    sizes = [240, 480]
    mode = 8 if family == "kapur-rokhlin" else 3 * order  # so that the error is in its steady fall
    errors = [Manufactured(singularity, mode).error(rule, n) for n in sizes]
    assert rule.order == order
    assert errors[1] > 1e-14
    assert order - 0.5 < observed_order(sizes, errors) < order + (6 if family == "alpert" else 2)


@pytest.mark.parametrize("alpha", [0.5, 0.9, 0.99, -0.9])
def test_values_alone_reach_twelve_digits_at_a_power(alpha):
    rule = ny.design_rule(10, singularity=ny.Power(alpha), family="alpert")
    assert Manufactured(ny.Power(alpha)).error(rule, 400, split=False) < 1e-13


@pytest.mark.exhaustive
def test_so_does_a_panel_rule_whose_nodes_round_onto_the_target():
    rule = ny.design_rule(16, singularity=ny.Power(0.9), family="panel")
    assert Manufactured(ny.Power(0.9)).error(rule, 400, split=False) < 1e-12


@pytest.mark.parametrize("n", [40, 41])
@pytest.mark.parametrize("singularity", EVERY, ids=repr)
def test_kress_is_exact_once_the_nodes_hold_the_series(singularity, n):
    assert Manufactured(singularity).error("kress", n) < 2e-14


@settings(max_examples=15)
@given(st.floats(-0.99, 0.99), st.integers(3, 12))
def test_kress_and_zeta_for_any_power(alpha, mode):
    case = Manufactured(ny.Power(alpha), mode)
    assert case.error("kress", 32) < 1e-13
    assert case.error(ny.design_rule(24, singularity=case.singularity, family="zeta"), 160) < 1e-13


@pytest.mark.parametrize(
    "case",
    [Manufactured(ny.Power(0.9), smooth=0), *map(Manufactured, POLES)],
    ids=lambda case: repr(case.singularity),
)
def test_a_split_that_the_values_imply_is_found(case):
    assert case.error("kress", 40, split=False) < 1e-13


@pytest.mark.parametrize(
    "case", [Manufactured(ny.Power(0.5), smooth=1e-9), *(Manufactured(p, log=0.02) for p in POLES)]
)
def test_none_is_guessed_where_they_do_not(case):
    with pytest.raises(ny.InputError, match="needs the split"):
        ny.solve(case.problem(split=False), "kress", 40)


@pytest.mark.parametrize("pole", POLES, ids=repr)
def test_a_table_corrects_a_logarithm_beside_its_pole(pole):
    case, rule = Manufactured(pole, log=0.05), ny.design_rule(6, singularity=pole)
    errors = [case.error(rule, n, split=False) for n in (160, 320)]
    assert observed_order([160, 320], errors) > 6


@pytest.mark.parametrize("singularity", EVERY, ids=repr)
def test_the_stated_error_is_the_true_one(singularity):
    case, rule = Manufactured(singularity), ny.design_rule(4, singularity=singularity)
    solution = ny.solve(case.problem(split=False), rule, 200)
    assert solution.error == pytest.approx(case.error(rule, 200, split=False), rel=0.01)
    assert solution.warnings == []


def test_a_table_for_a_power_runs_at_its_own_order():
    """Judged by the logarithm's moments, it would get a stencil of five nodes."""
    singularity = ny.Power(0.5)
    table = ny.design_rule(10, singularity=singularity, family="alpert")
    digits = ([float(f"{x:.16g}") for x in each] for each in (table.nodes, table.weights))
    mine = ny.TableRule("mine", *digits, table.skip, singularity)
    errors = [Manufactured(singularity).error(mine, n) for n in (80, 160)]
    assert mine.order == 10
    assert observed_order([80, 160], errors) > 10.5
    with pytest.warns(ny.AccuracyWarning, match=r"singularity=ny.Power\(alpha=0.5\)"):
        ny.TableRule("mine", table.nodes, table.weights, table.skip)
    with pytest.warns(ny.AccuracyWarning, match=r"singularity=ny.Log\(\)"):
        ny.TableRule("mine", *ny.SCHEMES["alpert-6"].rule, 3, singularity)
    with pytest.raises(ny.InputError, match="misses the moment of 1/x²"):
        ny.TableRule("mine", *ny.SCHEMES["alpert-6"].rule, 3, ny.Hypersingular())


@pytest.mark.parametrize("singularity", EVERY[1:], ids=repr)
def test_a_mismatch_is_refused_with_what_would_do(singularity):
    problem = ny.ModelEquation(singularity=singularity)
    able = {"helsing", "rcip"} if singularity == ny.Hypersingular() else set()
    for scheme in {*ny.SCHEMES} - {"kress", "trapezoid", *able}:
        with pytest.raises(
            ny.InputError, match=r"choose kress(, helsing or rcip)?; or .* ny.design_rule\(10, sing"
        ):
            ny.solve(problem, scheme, 160)
    with pytest.raises(ny.InputError, match=r"this kernel has a logarithm: choose .*alpert-10"):
        ny.solve(ny.ModelEquation(), ny.design_rule(4, singularity=singularity), 160)


def test_one_power_is_not_another():
    with pytest.raises(ny.InputError, match=r"made for the power \|δ\|\^−0.4, and"):
        Manufactured(ny.Power(0.5)).error(ny.design_rule(4, singularity=ny.Power(0.4)), 80)


@pytest.mark.parametrize("true", EVERY, ids=repr)
@pytest.mark.parametrize("declared", EVERY, ids=repr)
def test_a_declaration_that_is_not_the_kernels_is_named(declared, true):
    """A rule for a pole also corrects whatever is weaker than that, so those pass."""
    kernel = Manufactured(true).kernel
    weaker = declared.is_pole and (true == ny.Log() or true.exponent == -1)
    if declared == true or weaker:
        assert ny.SingularEquation(kernel, np.cos, declared).singularity == declared
        return
    with pytest.raises(ny.InputError) as refusal:
        ny.SingularEquation(kernel, np.cos, declared)
    assert f"declare ny.{true!r}" in str(refusal.value)


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        (lambda d: 1e-3 * spike(ny.Log(), d), "it has a logarithm"),
        (lambda d: np.sign(np.sin(d)), "a jump"),
        (lambda d: np.abs(np.sin(d / 2)) ** -1.5, r"a term \|δ\|\^−1.5"),
    ],
)
def test_a_further_term_is_found_beside_the_declared_one(extra, words):
    with pytest.raises(ny.InputError, match=words):
        ny.SingularEquation(
            lambda t, s: spike(ny.Power(0.5), s - t) + extra(s - t), np.cos, ny.Power(0.5)
        )


@given(st.floats(-6, 0), st.sampled_from(EVERY))
def test_a_narrow_smooth_peak_or_rounding_is_no_singularity(power, singularity):
    def kernel(t, s):
        distance = np.abs(np.exp(1j * t) - np.exp(1j * s))
        return spike(singularity, s - t) + 1 / (distance**2 + 10**power)

    assert ny.SingularEquation(kernel, np.cos, singularity).singularity == singularity


def test_a_log_equation_with_a_power_still_runs_and_says_so():
    case = Manufactured(ny.Power(0.5))
    with pytest.warns(ny.AccuracyWarning, match=r"ny.Power\(alpha=0.5\)"):
        problem = ny.LogEquation(case.kernel, case.rhs)
    solution = ny.solve(problem, "alpert-10", 80)
    assert np.abs(solution.density - case.u(solution.nodes)).max() < 1e-2


def test_a_wrong_split_is_refused_in_the_singularitys_own_terms():
    case = Manufactured(ny.Cauchy())
    with pytest.raises(ny.InputError, match=r"kernel = phi · ½ cot\(\(s − t\)/2\)"):
        ny.SingularEquation(case.kernel, case.rhs, ny.Cauchy(), (np.add, case.psi))


@pytest.mark.parametrize("alpha", [1, -1, 2, np.nan, "half", None])
def test_a_power_out_of_range(alpha):
    with pytest.raises(ny.InputError, match="cannot be"):
        ny.Power(alpha)


@pytest.mark.parametrize("singularity", [ny.Cauchy, "cauchy", 0.5, None])
def test_what_is_no_singularity(singularity):
    with pytest.raises(ny.InputError, match=r"pass ny.Log\(\), ny.Power"):
        ny.SingularEquation(np.add, np.cos, singularity)


@pytest.mark.parametrize("singularity", EVERY, ids=repr)
def test_the_model_equations_solution_satisfies_it(singularity):
    problem, n = ny.ModelEquation(singularity=singularity), 256
    t, m = 2 * np.pi * np.arange(n) / n, np.fft.fftfreq(n, 1 / n).astype(int).tolist()
    phi, psi = problem.operator.split(np.zeros(()), np.zeros(()))
    factors = [1 + phi * coefficient(singularity, k) + 2 * np.pi * psi * (k == 0) for k in m]
    applied = np.fft.ifft(factors * np.fft.fft(problem.exact(t)))
    assert np.abs(applied - np.sin(3 * t) * np.exp(np.cos(5 * t))).max() < 2e-13
    found = ny.spectrum(problem, "kress", 41).eigenvalues
    assert np.abs(found - problem.exact_eigenvalues(41)[:, None]).min(axis=1).max() < 1e-12


def test_advice_designs_each_family_for_the_singularity():
    table = ny.advise(ny.ModelEquation(singularity=ny.Hypersingular()), 1e-6, max_n=400)
    reached = set(table[table["reached"]]["scheme"])
    assert reached == {
        "kress",
        "zeta-16",
        "zeta-42",
        "kapur-rokhlin-6",
        "kapur-rokhlin-10",
        "helsing",
        "rcip",
    }
    assert "positive weights" in table.set_index("scheme")["note"]["alpert-10"]


def on_circle(t):
    return np.exp(1j * t)


@pytest.mark.parametrize(
    ("singularity", "kernel"),
    [
        (ny.Cauchy(), lambda t, s: 1j * on_circle(s) / (on_circle(s) - on_circle(t)) - 0.5j),
        (ny.Power(0.5), lambda t, s: np.abs(on_circle(s) - on_circle(t)) ** -0.5),
        (ny.Hypersingular(), lambda t, s: np.abs(on_circle(s) - on_circle(t)) ** -2),
    ],
)
def test_a_kernel_written_with_points_of_a_curve_needs_no_split(singularity, kernel):
    def rhs(t):
        return (1 + coefficient(singularity, 3)) * on_circle(3 * t)

    solution = ny.solve(ny.SingularEquation(kernel, rhs, singularity), "kress", 16)
    assert np.abs(solution.density - on_circle(3 * solution.nodes)).max() < 1e-13


def test_a_kernel_that_cancels_is_warned_of():
    with pytest.warns(ny.AccuracyWarning, match="loses digits"):
        ny.SingularEquation(lambda t, s: (2 - 2 * np.cos(t - s)) ** -0.25, np.cos, ny.Power(0.5))


def test_a_faint_logarithm_beside_a_pole_is_not_taken_for_smooth():
    def kernel(t, s):
        return spike(ny.Hypersingular(), s - t) + np.sin(s - t) ** 2 * spike(ny.Log(), s - t)

    with pytest.raises(ny.InputError, match="needs the split"):
        ny.solve(ny.SingularEquation(kernel, np.cos, ny.Hypersingular()), "kress", 16)
