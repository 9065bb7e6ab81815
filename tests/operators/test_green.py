"""The fundamental solution for a complex wavenumber, and differences of hypersingular kernels."""

import mpmath
import numpy as np
import pytest

import nysapp as ny

DISTANCES = np.array([1e-12, 1e-4, 0.3, 1.99, 2.01, 7.7, 130.3, 511.9, 512.1, 600])


@pytest.mark.parametrize("k", [1, np.exp(0.01j), np.exp(0.8j), 1j])
def test_against_mpmath(k):
    radial = ny.Helmholtz(k).radial
    found = np.transpose([*radial(DISTANCES), radial(DISTANCES, pole=False)[1]])
    factors = np.transpose(radial(DISTANCES, 0.0, 1.0))
    with mpmath.workdps(40):
        for r, values, logs in zip(DISTANCES, found, factors, strict=True):
            z = mpmath.mpc(k) * r
            single = mpmath.besselk(0, -1j * z) / (2 * mpmath.pi)
            slope = -1j * k * mpmath.besselk(1, -1j * z) / (2 * mpmath.pi * r)
            rest = slope - 1 / (2 * mpmath.pi * mpmath.mpf(r) ** 2)
            phi = [-mpmath.besselj(0, z), -k * mpmath.besselj(1, z) / r]
            close = {"rel": 2e-14 * max(1, r / 10), "abs": 0}
            assert values == pytest.approx(np.array([single, slope, rest], complex), **close)
            assert logs[:2] == pytest.approx(np.array(phi, complex) / (4 * np.pi), rel=1e-11)


def test_the_difference_keeps_its_digits_beside_the_diagonal():
    """On the unit circle D′ has the kernel G − k²r²Φ/4."""
    kernel = ny.Scattering(ny.curves.circle(), 3, material=ny.Penetrable(2)).operator
    with mpmath.workdps(60):
        for offset in (1e-2, 1e-6, 1e-11):
            r = 2 * mpmath.sin(mpmath.mpf(offset) / 2)
            each = [
                0.25j * k * (mpmath.hankel1(1, k * r) / r - k * r**2 / 4 * mpmath.hankel1(0, k * r))
                for k in (3, 6)
            ]
            found = kernel(np.array([0.4]), np.array([offset]))[1, 0, 0]
            assert found == pytest.approx(complex(each[1] - each[0]) / 6, rel=1e-14)
