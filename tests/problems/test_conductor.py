"""Laplace's equation outside a conductor."""

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nysapp as ny
from nysapp.arrays import as_xy


@settings(max_examples=20)
@given(st.floats(0.3, 3), st.floats(0.3, 3), st.sampled_from([1e-6, 1, 1e6]))
def test_an_ellipse(a, b, unit):
    curve = ny.Curve("ellipse", (-1, 1), (unit * (a - b) / 2, unit * (a + b) / 2)).moved(unit, 0)
    solution = ny.solve(ny.Conductor(curve), "kress", 200)
    assert solution.capacity == pytest.approx(unit * (a + b) / 2, rel=1e-13)
    speeds = np.abs(curve.derivative(solution.nodes))
    assert solution.charge_density == pytest.approx(1 / (2 * np.pi * speeds), rel=1e-10)


@pytest.mark.parametrize("curve", [ny.curves.circle(), ny.curves.ellipse(1.5, 0.5)])
@pytest.mark.parametrize("name", [name for name in ny.SCHEMES if name != "qbx"])
def test_a_capacity_of_one_with_every_scheme(curve, name):
    solution = ny.solve(ny.Conductor(curve), name, 320)
    bound = {1: 0.1, 2: 1e-3, 6: 1e-10}.get(ny.SCHEMES[name].order, 1e-12)
    assert abs(solution.capacity - 1) < min(bound, 3 * solution.error + 1e-15)


def test_the_square():
    exact = float(mpmath.gamma(0.25) ** 2 / (4 * mpmath.pi**1.5))
    square = ny.curves.square()
    graded = ny.solve(ny.Conductor(ny.curves.graded(square, 8)), "helsing", 512)
    assert graded.capacity == pytest.approx(exact, abs=1e-14)
    adapted = ny.solve(ny.Conductor(square), "helsing", tolerance=1e-8)
    assert adapted.capacity == pytest.approx(exact, abs=1e-8)


def test_two_discs():
    """Unit discs that touch have the capacity π/2, which a narrow gap g raises by about g/2."""
    pair = [ny.curves.circle(), ny.curves.circle().moved(2.001, 0)]
    assert 0 < ny.solve(ny.Conductor(pair), "kress", 300).capacity - np.pi / 2 < 1e-3


def test_the_field_of_a_disc():
    solution = ny.solve(ny.Conductor(ny.curves.circle()), "alpert-16", 80)
    z = np.array([1, 1 + 1e-9, 1.1, 3, 1e9]) * np.exp(0.7j)
    slope = -1 / np.log(4)  # the potential is 0 at two diameters
    assert solution.field(as_xy(z)) == pytest.approx(1 + slope * np.log(np.abs(z)), abs=1e-13)
    assert solution.gradient(as_xy(z)) == pytest.approx(as_xy(slope / z.conj()), abs=1e-12)
    assert np.isnan(solution.gradient([0.2, 0])).all()
    with pytest.raises(ny.InputError, match="Conductor"):
        _ = ny.solve(ny.Scattering(ny.curves.circle(), 1), "kress", 20).capacity
