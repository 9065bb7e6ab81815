"""The pole of D′, which is the same for every isotropic PDE (Kress, J. Comput. Appl. Math. 61,
1995). It is Laplace's whole kernel,

    Re[z′(t) z′(s)/(z(t) − z(s))²] / 2π|z′(t)| = strength(t) · (1/4 sin²(δ/2) + a smooth part).
"""

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.singularities import Hypersingular

_NEAR = 1e-4  # an offset below which the difference has fewer digits than its limit


def strength(curve: Curve, target: Array) -> Array:
    return 1 / (2 * np.pi * np.abs(curve.derivative(target)))


def smooth_part(curve: Curve, target: Array, offset: Array) -> Array:
    """Its limit is a sixth of the Schwarzian derivative of z, less 1/12."""
    near = np.abs(offset) < _NEAR
    first, second, third = (curve.derivative(target + offset / 2, k) for k in (1, 2, 3))
    schwarzian = third / first - 1.5 * (second / first) ** 2
    apart = np.where(near, 1.0, offset)
    chord, normal, _ = curve.chord(target, apart)
    whole = curve.derivative(target) * 1j * normal / chord**2
    return np.where(near, schwarzian.real / 6 - 1 / 12, whole.real - Hypersingular()(apart))
