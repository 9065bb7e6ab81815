import contextlib
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from independent import enclosed

import nysapp as ny
from nysapp.curves import from_formula

T = np.linspace(0, 2 * np.pi, 41) + 0.01
cos, sin = np.cos, np.sin


@pytest.mark.parametrize(
    "text",
    [
        "cos t + 0.65cos 2t − 0.65; 1.5 sin t",
        "y = 1.5*sin(t); x = cos(t) + 0.65*cos(2*t) - 0.65;",
        "x(t) = cos(t) + .65.*cos(2.*t) - .65\ny(t) = -1.5.*sin(t)",
        "(cos θ − 1.3 sin²θ, 1.5 sin θ)",
    ],
)
def test_the_typed_kite_scatters_as_it_should(text, assert_is_kite):
    curve = from_formula(text)
    assert curve.frequencies == ny.curves.kite().frequencies
    assert_is_kite(curve)


@pytest.mark.parametrize(
    ("text", "radius"),
    [
        *[
            (text, 1 + 0.3 * cos(5 * T))
            for text in (
                "1 + 0.3cos(5t)",
                "r = 1+.3 cos 5t",
                "R(θ) = 1 + 3E-1*COS(5*Theta)",
                "r(t)=1 − 0.3·cos(5t + π)",
                "1+0.3*np.cos(5*t)",
                "r = @(t) 1 + 3./10.*cos(5.*t);",
                "1 + 3/10cos 5*t",
                r"1 + \frac{3}{10}\cos\left(5\theta\right)",
            )
        ],
        *[
            (f"1 + {text}", 1 + cos(T) ** 2)
            for text in ("cos^2(t)", "cos(t)**2", "cos(t).^2", "cos²t", "cos(t)²", "cost cost")
        ],
        ("2 + cos 2t sin t", 2 + cos(2 * T) * sin(T)),
        ("3 + -2^2/4 + 2^-1 + 2^3^0", 4.5),
        ("(2 + cos t)(2 + sin t)", (2 + cos(T)) * (2 + sin(T))),
        ("e^(sin t) + |2 + cos t|", np.exp(sin(T)) + 2 + cos(T)),
        ("(cos(t)^8 + sin(t)^8)^(-1/8)", (cos(T) ** 8 + sin(T) ** 8) ** (-1 / 8)),
        ("√(cos²t + 0.01)", np.sqrt(cos(T) ** 2 + 0.01)),
        ("1 + 0.01cos(64t)", 1 + 0.01 * cos(64 * T)),
    ],
)
def test_spellings_resolve_to_machine_precision(text, radius):
    for curve in (from_formula(text), from_formula(r=text)):
        assert np.abs(curve.point(T) - radius * np.exp(1j * T)).max() < 5e-15 * np.max(radius)


def test_a_far_centre_costs_the_shape_no_digits():
    far = from_formula(x="1e9 + cos t", y="2sin t - 1e9")
    assert far.centre == 1e9 - 1e9j
    assert far.centred.coefficients == pytest.approx((-0.5, 1.5), abs=1e-15)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("1 + 0.001t", "not quite periodic"),
        ("2 + cos(2.01t)", "not quite periodic"),
        ("1 + sqrt(abs(sin(t/2 - 1)))", "not smooth near t = 2:"),
        ("2 + atan(tan t)", "not smooth near t = 1.57:"),
        ("1 + |sin t| - 1e-6exp(-((t - 1)/3e-5)^2)", "not smooth"),
        ("sin(t/2)^2; sin t sin(t/2)^2", "cusp"),
        ("1 + cos t", "cusp"),
        ("1/sin(t)", "not a finite"),
        ("sqrt(cos t)", "not a finite"),
        ("9^9^9^9", "not a finite"),
        ("0", "single point"),
        ("1; 2", "single point"),
        ("cos t; 2cos t", "straight line"),
        ("cos t", "traced twice"),
        ("cos(2t + sin t); sin(2t + sin t)", "traced twice"),
        ("cos t; sin t cos^2(t)", "(touches|crosses) itself"),
        ("1e-13", "change its unit"),
        ("1e999", "too large"),
        ("1+" * 600 + "1", "at most 1,000"),
        ("(" * 99 + "1" + ")" * 99, "too deeply"),
        ("2^" * 99 + "1", "too deeply"),
        ("1 + a cos t", "unknown name 'a'"),
        ("__import__('os')", "unknown name"),
        ("2 + cos(t", "close it"),
        ("2 + cos t)", "brackets that match"),
        ("2 3", "lacks an operator"),
        ("2 + cos t/2", "ambiguous"),
        ("2 + cos(t)/2pi", "ambiguous"),
        ("2 + cos^-1(t)", "ambiguous"),
        ("1 + 0,3cos(5t)", "ambiguous"),
        ("x = cos t", "neither r nor a pair"),
        (3, "pass text"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_bad_formula_is_told_why(text, words):
    with pytest.raises(ny.InputError, match=words):
        from_formula(text)


@pytest.mark.parametrize(
    "given", [{}, {"x": "cos t"}, {"r": "1", "y": "1"}, {"text": "1", "r": "1"}]
)
def test_exactly_one_form_is_needed(given):
    with pytest.raises(ny.InputError, match="either r, or both"):
        from_formula(**given)


def test_a_crossing_is_marked():
    with pytest.raises(ny.CrossingError, match=r"crosses itself at \(3, −1\)") as caught:
        from_formula("3 + sin t; sin 2t - 1")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert str(copy) == str(caught.value)
    assert copy.where == pytest.approx([3 - 1j])
    assert copy.outline.real.max() == pytest.approx(4)


PIECES = [*"t()+-*/^|;,=.20²π ", "cos", "sin", "exp", "sqrt", "1e9", "x=", "r=", "frac", "0.3"]
FORMULAS = st.recursive(
    st.sampled_from(["t", "2", "0", "0.3", "cos t", "sin 3t", "1e15"]),
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from(["cos", "exp", "tan", "log", "abs"]), inner)
    ),
    max_leaves=5,
)


@pytest.mark.exhaustive
@settings(max_examples=150)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | FORMULAS)
def test_any_text_gives_a_curve_or_a_refusal(text):
    with contextlib.suppress(ny.InputError):
        curve = from_formula(text)
        start, end = curve.outline()[[0, -1]]
        assert curve.closed or abs(end - start) > 0.009 * curve.diameter
        assert np.isfinite(curve.outline()).all()


@pytest.mark.parametrize("depth", [0.3, 1e-6])
@pytest.mark.parametrize("width", [0.002, 5e-5])
@pytest.mark.parametrize("where", [1, 4.3])
def test_a_dent_between_the_samples_is_found(depth, width, where):
    with pytest.raises(ny.InputError, match=f"not smooth near t = {where}:"):
        from_formula(f"1 - {depth}exp(-((t - {where})/{width / 2})^2)")


def test_a_dent_that_a_series_can_hold_is_resolved():
    curve, t = from_formula("1 - 0.3exp(-((t - 1)/0.005)^2)"), np.linspace(0.98, 1.02, 41)
    expected = 1 - 0.3 * np.exp(-(((t - 1) / 0.005) ** 2))
    assert np.abs(curve.point(t)) == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize(
    ("text", "corners", "area"),
    [
        ("sin(t/2); -sin(t)", [0], 4 / 3),
        ("1/(|cos t| + |sin t|)", [1, 1j, -1, -1j], 2),
        ("1 + abs(sin(t/2 - 1))", [np.exp(2j)], 4 + 1.5 * np.pi),
        ("1e6 + cos t; -sin t (1 + |cos t|)", [1e6 + 1j, 1e6 - 1j], np.pi + 4 / 3),
    ],
)
def test_a_formula_may_have_corners(text, corners, area):
    curve = from_formula(text)
    found = curve.point(np.array(curve.corners))
    assert len(found) == len(corners)
    assert np.abs(found[:, None] - corners).min(axis=0).max() < 1e-9
    assert enclosed(curve) == pytest.approx(area, rel=1e-12)


def test_the_drop_scatters_as_the_teardrop_does():
    curves = from_formula("2sin(t/2); -sin(t)"), ny.curves.teardrop()
    ours, theirs = (ny.solve(ny.Scattering(c, 5), "helsing", tolerance=1e-11) for c in curves)
    assert ours.far_field([0, 2]) == pytest.approx(theirs.far_field([0, 2]), abs=1e-10)
