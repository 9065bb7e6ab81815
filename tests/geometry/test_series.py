import pickle

import mpmath as mp
import numpy as np
import pytest

import nysapp as ny

M = np.arange(-2000, 2001)
LONG = ny.curves.Curve(
    "long",
    tuple(M.tolist()),
    tuple((0.002 * np.exp(1j * M**2 - abs(M) / 60) / (1 + abs(M)) + (M == 1)).tolist()),
)


@pytest.mark.parametrize("order", [0, 1, 2])
def test_a_long_series_equals_its_sum(order):
    t = np.array([[-1.3, 0], [2.1, 9.0]])
    terms = (
        np.exp(1j * t[..., None].astype(np.longdouble) * M) * LONG.coefficients * (1j * M) ** order
    )
    assert np.abs(LONG.derivative(t, order) - terms.sum(-1)).max() < 3e-15 * 60**order


@pytest.mark.parametrize("offset", [1e-12, -1e-5, 1.5e-3, -1.6e-3, 2.0])
def test_long_chords_keep_their_relative_precision(offset):
    with mp.workdps(50):
        s = mp.mpf(0.7) + offset
        terms = [(m, c, mp.expj(m * s)) for m, c in zip(M.tolist(), LONG.coefficients, strict=True)]
        chord = sum(c * (mp.expj(m * mp.mpf(0.7)) - wave) for m, c, wave in terms)
        along = mp.re(mp.conj(sum(c * (m * wave) for m, c, wave in terms)) * chord)
    ours = LONG.chord(np.array(0.7), np.array(offset))
    assert abs(ours[0] - complex(chord)) < 1e-12 * abs(offset)
    assert (
        abs(ours[2] - float(along))
        < (1e-13 if offset < 1e-3 and offset > -1e-3 else 1e-9) * offset**2
    )


def test_a_long_curve_solves_to_rounding_and_pickles_small():
    curve = ny.curves.from_formula("1/(1.2 + cos t) + 2")
    assert len(curve.frequencies) > 100
    assert ny.solve(ny.PointSources(curve, 1), "alpert-16", 500).error < 1e-13
    assert pickle.loads(data := pickle.dumps(curve)) in {curve}
    assert len(data) < 200 * len(curve.frequencies)
