import mpmath as mp
import numpy as np
import pytest

import nysapp as ny
from nysapp.geometry.mesh import Equispaced, Panels
from nysapp.operators.kernel import Kernel

S, D, _, _ = ny.layers(ny.Helmholtz(7), ny.curves.kite())
KERNEL = D - 7j * S


@pytest.mark.parametrize("offset", [2.0, -0.1, 1e-4, -1e-9, 1e-14])
def test_the_kernel_has_no_round_off_floor(offset):
    def z(t):
        return mp.cos(t) + mp.mpf(0.65) * mp.cos(2 * t) + 1.5j * mp.sin(t)

    with mp.workdps(60):
        s = mp.mpf(1) + offset
        chord, normal = z(mp.mpf(1)) - z(s), -1j * mp.diff(z, s)
        double = 1j * mp.hankel1(1, 7 * abs(chord)) * mp.re(mp.conj(normal) * chord) / abs(chord)
        exact = complex(7 / 4 * (double + mp.hankel1(0, 7 * abs(chord)) * abs(normal)))
    assert KERNEL(np.array(1.0), np.array(offset)) == pytest.approx(exact, rel=1e-14, abs=0)


def test_the_split_is_continuous_at_the_diagonal():
    t = np.linspace(0, 6, 7)
    for limit, near in zip(
        KERNEL.split(t, np.zeros(1)), KERNEL.split(t, np.array(1e-9)), strict=True
    ):
        assert np.abs(limit - near).max() < 1e-7


@pytest.mark.parametrize("mesh", [Equispaced(301), Panels(70, 10)])
def test_the_compiled_matrix_is_the_plain_one(mesh):
    logs = np.random.default_rng(0).standard_normal(mesh.n)
    assert np.abs(KERNEL.matrix(mesh, logs) - Kernel.matrix(KERNEL, mesh, logs)).max() < 1e-12
