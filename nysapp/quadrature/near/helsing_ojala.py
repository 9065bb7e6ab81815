"""Helsing and Ojala's product integration on panels (J. Comput. Phys. 227, 2008)."""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Mesh, PanelMesh
from nysapp.geometry.refinement import even_panels
from nysapp.quadrature.near.base import NearMethod, cauchy_sum, sources

PANEL = 16
_REACH = 1.8  # half-lengths from a panel's middle, beyond which Gauss's rule gives 15 digits


@dataclass(frozen=True)
class HelsingOjala(NearMethod):
    """On a panel that is near the target, τ is a polynomial in the complex point y itself. With
    the panel's ends at ±1, the integrals p_k = ∫ y^k dy/(y − z) then follow from each other:

    p_0 = log((1 − z)/(−1 − z)),    p_k = z p_(k−1) + (1 − (−1)^k)/k.
    """

    name = "helsing-ojala"
    label = "Helsing–Ojala"

    def mesh(self, curve: Curve, n: int) -> Mesh:
        return even_panels(max(round(n / PANEL), 3, len(curve.joints)), PANEL, curve.joints, True)

    def values(self, curve: Curve, density: Density, targets: Array) -> Array:
        mesh = density.mesh
        assert isinstance(mesh, PanelMesh)
        points, weights = (each.reshape(-1, PANEL) for each in sources(curve, mesh))
        tau = density.values.reshape(-1, PANEL)
        ends = curve.point(mesh.ends[:-1])
        total = np.zeros(len(targets), dtype=complex)
        for k, (start, end) in enumerate(zip(ends, np.roll(ends, -1), strict=True)):
            middle, half = (start + end) / 2, (end - start) / 2
            near = np.abs(targets - middle) < _REACH * abs(half)
            total[~near] += cauchy_sum(points[k], weights[k] * tau[k], targets[~near])
            monomials = np.vander((points[k] - middle) / half, increasing=True)
            integrals = _integrals(targets[near], start, end)
            total[near] += np.einsum("k,km->m", np.linalg.solve(monomials, tau[k]), integrals)
        return total


def _integrals(targets: Array, start: complex, end: complex) -> Array:
    """p_k/2πi, (16, M)."""
    z = (2 * targets - start - end) / (end - start)
    # The logarithm's cut is turned outward, so that it misses the targets under a bulging panel.
    rows = [np.log(-1j * (end - targets) / (start - targets)) + 0.5j * np.pi]
    for k in range(1, PANEL):
        rows.append(z * rows[-1] + 2 * (k % 2) / k)
    return np.array(rows) / (2j * np.pi)
