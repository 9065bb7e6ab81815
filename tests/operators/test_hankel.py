import mpmath as mp
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from nysapp.pdes.hankel import hankel


def error(x):
    with mp.workdps(30):
        return max(float(abs(ours / mp.hankel1(n, x) - 1)) for n, ours in enumerate(hankel(x)))


def test_the_whole_range_against_mpmath():
    seams = np.array([2, 2.125, 2.25, 511.875, 512])
    rng = np.random.default_rng(1)
    arguments = np.r_[
        np.geomspace(1e-300, 1e-6, 10),
        np.geomspace(1e-6, 1e9, 150),
        rng.uniform(0, 30, 150),
        rng.uniform(30, 600, 100),
        seams,
        np.nextafter(seams, 0),
    ]
    assert max(map(error, arguments)) < 3e-15


@given(st.floats(1e-8, 1e5))
def test_the_wronskian(x):
    h0, h1 = hankel(x)
    assert abs((h0 * h1.conj()).imag * np.pi * x / 2 - 1) < 1e-14


def test_nan_stays_nan():
    assert np.isnan(hankel(np.array([np.nan]))).all()
