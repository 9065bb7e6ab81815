import mpmath as mp
import numpy as np
import pytest

import nysapp as ny
from nysapp.geometry.mesh import Panels
from nysapp.operators.kernel import Kernel
from nysapp.pdes.axisymmetric import toroidal

SURFACES = {
    "sphere": lambda t: -1j * mp.expj(t / 2),
    "starfish-torus": lambda t: 1 + (mp.mpf(9) / 20 - mp.cos(5 * t) / 9) * mp.expj(t),
}


@pytest.mark.parametrize("epsilon", [1e-20, 1e-8, 1.8e-4, 2e-4, 1e-3, 0.1, 3.0, 1e4])
def test_legendre_functions_on_both_sides_of_the_switch(epsilon):
    q, slope = np.empty((2, 51))
    toroidal(epsilon, q, slope)
    with mp.workdps(50):
        chi = 1 + mp.mpf(epsilon)
        for n in (0, 1, 17, 50):
            this, last = (mp.legenq(k - 0.5, 0, chi, type=3).real for k in (n, abs(n - 1)))
            assert q[n] == pytest.approx(float(this), rel=2e-14, abs=0)
            derivative = (n - 0.5) * (chi * this - last) / (chi**2 - 1)
            assert slope[n] == pytest.approx(float(derivative), rel=2e-14, abs=0)


@pytest.mark.parametrize(
    ("surface", "t", "offset"),
    [
        ("sphere", 0.01, 2.0),
        ("sphere", 3.0, -0.05),
        ("starfish-torus", 1.0, 1e-6),
        ("starfish-torus", 4.0, 0.6),
    ],
)
def test_modes_against_direct_azimuthal_integration(surface, t, offset):
    ours = ny.Axisymmetric(surface).operator(np.array(t), np.array(offset))
    with mp.workdps(32):
        z, s = SURFACES[surface], mp.mpf(t) + offset
        x, y, normal = z(mp.mpf(t)), z(s), -1j * mp.diff(z, s)

        def kernel(phi):
            radial, height = x.real * mp.cos(phi) - y.real, x.imag - y.imag
            distance = mp.sqrt(radial**2 + (x.real * mp.sin(phi)) ** 2 + height**2)
            return (
                (normal.real * radial + normal.imag * height) * y.real / (4 * mp.pi * distance**3)
            )

        breaks = [0, *np.geomspace(1e-7, 0.1, 14), *mp.linspace(0.2, mp.pi, 16)]
        for n in (0, 1, 9, 50):
            exact = 2 * mp.quad(
                lambda p, n=n: kernel(p) * mp.cos(n * p), breaks, method="gauss-legendre"
            )
            assert abs(ours[n] - float(exact)) < 1e-14 * max(1, abs(ours[0]))


@pytest.mark.parametrize("surface", SURFACES)
def test_the_compiled_matrix_is_the_plain_one(surface):
    kernel = ny.Axisymmetric(surface, 21).operator
    mesh = Panels(50, 10, kernel.closed)
    assert np.abs(kernel.matrix(mesh) - Kernel.matrix(kernel, mesh)).max() < 1e-13
