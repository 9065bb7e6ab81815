import pickle

import mpmath as mp
import numpy as np
import pytest
from closed import CLOSED_CURVES
from hypothesis import given
from hypothesis import strategies as st

import nysapp as ny
from nysapp.geometry.placement import deep_inside, well_outside

CURVES = [make() for make in CLOSED_CURVES.values()]
SMOOTH = [curve for curve in CURVES if not curve.corners]
T = np.linspace(0, 2 * np.pi, 37)


def test_the_starfish_has_its_published_size():
    assert ny.curves.starfish().perimeter == pytest.approx(3.71511, abs=1e-5)
    assert ny.curves.starfish().diameter == pytest.approx(1.07668, abs=2e-5)


@pytest.mark.parametrize(
    ("curve", "formula"),
    [
        (ny.curves.starfish(3, 0.2), (0.45 - 0.2 * np.cos(3 * T)) * np.exp(1j * T)),
        (ny.curves.circle(2), 2 * np.exp(1j * T)),
        (ny.curves.ellipse(1, 3), np.cos(T) + 3j * np.sin(T)),
        (ny.curves.kite(), np.cos(T) + 0.65 * np.cos(2 * T) - 0.65 + 1.5j * np.sin(T)),
        (
            ny.curves.cavity(),
            (0.5 + 0.14 * np.cos(T) - 0.02 * np.cos(3 * T)) * np.exp(2.4j * np.sin(T)),
        ),
    ],
)
def test_a_curve_follows_its_formula(curve, formula):
    assert np.abs(curve.point(T) - formula).max() < 2e-15
    assert pickle.loads(pickle.dumps(curve)) in {curve}


@given(st.sampled_from(SMOOTH), st.floats(0, 6.3), st.floats(-12, 0.4), st.sampled_from([-1, 1]))
def test_chords_keep_their_relative_precision(curve, t, exponent, sign):
    offset = sign * 10**exponent
    with mp.workdps(60):
        terms = list(zip(curve.frequencies, curve.coefficients, strict=True))
        s = mp.mpf(t) + offset
        chord = sum(c * (mp.expj(m * mp.mpf(t)) - mp.expj(m * s)) for m, c in terms)
        normal = sum(mp.mpc(c) * m * mp.expj(m * s) for m, c in terms)
        along = float(mp.re(mp.conj(normal) * chord))
    ours = curve.chord(np.array(t), np.array(offset))
    assert abs(ours[0] - complex(chord)) < 2e-14 * abs(offset)
    assert abs(ours[2] - along) < 5e-14 * offset**2


@pytest.mark.parametrize(
    "curve", [*CURVES, ny.curves.ellipse(3, 0.05), ny.curves.starfish(2, 0.35)]
)
def test_sources_lie_well_inside_and_test_points_well_outside(curve):
    outline = curve.outline(4000)
    area = (outline[:-1].conj() * outline[1:]).imag.sum() / 2
    inside = deep_inside(curve, 5), 1, 0.4 * area / curve.perimeter  # of half the mean thickness
    for points, turns, gap in (inside, (well_outside(curve, 20), 0, 0.3 * curve.diameter)):
        spokes = outline - points[:, None]
        winding = np.angle(spokes[:, 1:] / spokes[:, :-1]).sum(axis=1) / (2 * np.pi)
        assert winding == pytest.approx(turns, abs=1e-9)
        assert np.abs(spokes).min() > gap
        assert len(set(points)) == len(points)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ny.curves.starfish(arms=2.5), "whole number"),
        (lambda: ny.curves.starfish(amplitude=0.45), "pinches"),
        (lambda: ny.curves.circle(0), "radius"),
        (lambda: ny.curves.ellipse(np.nan, 1), "semi-axis a"),
        (lambda: ny.curves.ellipse(1, 1e-6), "too thin"),
    ],
)
def test_bad_shapes_are_refused(make, words):
    with pytest.raises(ny.InputError, match=words):
        make()
