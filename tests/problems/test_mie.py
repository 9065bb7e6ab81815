"""The series that judges every solve on a circle is itself right to the last digits."""

import mpmath as mp
import numpy as np
import pytest

from nysapp.problems import mie

FIRST_ZERO = 2.404825557695773  # of J₀


@pytest.mark.exhaustive
@pytest.mark.parametrize("size", [1e-9, 0.01, FIRST_ZERO, 30, 100, 280, 5 + 3j, 40 + 20j])
@pytest.mark.parametrize(("p", "q"), [(0, 1), (1, 0), (1, -1j)], ids=["soft", "hard", "absorbing"])
def test_the_terms_against_mpmath(size, p, q):
    def mixed(function, m):
        return q * function(m, size) - p * (function(m - 1, size) - function(m + 1, size)) / 2

    found = mie.terms(size, p, q)
    modes = sorted({0, 1, 2, *range(0, len(found), len(found) // 7), len(found) - 1})
    with mp.workdps(50):
        expected = np.array([complex(mixed(mp.besselj, m) / mixed(mp.hankel1, m)) for m in modes])
    assert np.abs(found[modes] - expected).max() < 2e-14 * np.abs(expected).max()
    assert abs(expected[-1]) < 1e-16 * np.abs(expected).max()
