"""The barycentric Cauchy formula (Ioakimidis, Papadakis and Perdios, BIT 31, 1991), as Helsing and
Ojala apply it to a layer potential (J. Comput. Phys. 227, 2008)."""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density
from nysapp.operators.cauchy import cauchy_sums
from nysapp.quadrature.near.base import NearMethod, cauchy_sum, sources


@dataclass(frozen=True)
class Barycentric(NearMethod):
    """From v's own values v_j on the curve, v(z) = Σ v_j w_j/(y_j − z) / Σ w_j/(y_j − z).

    The second sum should be 1. Near the curve both are wrong, by the same factor.
    """

    name = "barycentric"
    label = "Barycentric"

    def values(self, curve: Curve, density: Density, targets: Array) -> Array:
        points, weights = sources(curve, density.mesh)
        limits = _from_inside(points, weights, density)
        above, below = cauchy_sum(points, np.array([weights * limits, weights]), targets)
        return above / below


def _from_inside(points: Array, weights: Array, density: Density) -> Array:
    """v = τ + (1/2πi) ∮ (τ(y) − τ)/(y − z) dy on the curve, where the integrand is smooth."""
    tau = density.values
    others = tau * cauchy_sums(points, weights) - cauchy_sums(points, weights * tau)
    own = density.mesh.derivative(tau) * density.mesh.weights / (2j * np.pi)
    return tau + others + own
