import pickle
import re

import pytest
from closed import CLOSED_CURVES

import nysapp as ny
from nysapp.curves import from_formula
from nysapp.studies.cautions import cautions
from nysapp.studies.truth import Accuracy

WAIST = "cos t; sin t (0.02 + cos^2 t)"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (WAIST, r"nearly touches itself near \(0, −?0.02\).*gap of 0.04"),
        ("1 + 0.97cos t", r"turns too sharply near \(−0.03, −?0"),
    ],
)
def test_a_hard_shape_gets_an_n_that_works(text, words):
    problem = ny.Scattering(from_formula(text), 2)
    (warning,) = cautions(problem, 40, None)
    assert re.search(words, warning)
    suggested = int(re.search(r"try N = (\d+)", warning)[1])
    assert problem.curve.resolution.n == problem.resolving_n <= suggested
    solution = ny.solve(problem, "alpert-10", suggested)
    assert solution.error < 1e-6
    assert solution.warnings == []


def test_a_measured_error_overrules_the_forecast():
    problem = ny.Scattering(from_formula(WAIST), 2)
    assert cautions(problem, 40, Accuracy(1e-7, 0, True, "")) == []
    assert len(cautions(problem, 40, Accuracy(1e-3, 0, True, ""))) == 1


@pytest.mark.parametrize("name", CLOSED_CURVES)
def test_the_built_in_curves_raise_no_alarm(name):
    assert cautions(ny.Scattering(CLOSED_CURVES[name](), 1), 50, None) == []


def test_a_gap_finer_than_the_outline_is_measured():
    curve = from_formula("cos t; sin t (0.00001 + (cos t - 0.3)^2)")
    assert curve.resolution.gap == pytest.approx(2e-5 * 0.91**0.5, rel=0.01)
    assert "widen the gap" in cautions(ny.Scattering(curve, 1), 500, None)[0]


def test_the_resolution_travels_with_the_curve():
    assert "resolution" in vars(pickle.loads(pickle.dumps(from_formula(WAIST))))
