"""The gradient of a potential that has no formula for it, from its values along two rays.

The rays lead away from the curve, so that this works right up to it. It loses about four digits.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Mesh

_DEGREE = 11
_STEPS = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2  # from 0 to 1
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * _STEPS - 1, _DEGREE))
_TO_SLOPE = 2 * chebyshev.chebval(-1, chebyshev.chebder(_TO_SERIES))
_TURNS = np.exp([-0.25j * np.pi, 0.25j * np.pi])
_RESOLVED = 1e-13
_SHORTENINGS = 12


def gradient(
    potential: Callable[[Array], Array],
    curve: Curve,
    mesh: Mesh,
    targets: Array,
    interior: bool,
    sharpness: float,
) -> Array:
    """(2, ..., M), from a potential that takes complex targets (M,) to (..., M)."""
    normals = curve.normal(mesh.nodes)
    distances, nearest = KDTree(as_xy(curve.point(mesh.nodes))).query(as_xy(targets))
    spacings = (np.abs(normals) * mesh.weights)[nearest]
    lengths = np.minimum(np.maximum(spacings / 2, distances / 8), 1 / (sharpness or 1e-300))
    rays = np.outer(_TURNS, np.sign(normals[nearest]) * (-1 if interior else 1))

    here = potential(targets)
    scale = np.abs(np.nan_to_num(here)).max(initial=0)
    slopes = np.full((*here.shape[:-1], 2, len(targets)), np.nan, dtype=complex)
    least_error = np.full(len(targets), np.inf)
    pending = np.flatnonzero(np.isfinite(here).reshape(-1, len(targets)).all(axis=0))
    for _ in range(_SHORTENINGS):  # a ray may meet another part of the curve, or pass a corner
        if not len(pending):
            break
        points = targets[pending, None] + (rays * lengths)[:, pending, None] * _STEPS
        values = potential(points.ravel()).reshape(*here.shape[:-1], *points.shape)
        scale = max(scale, np.abs(np.nan_to_num(values)).max())
        tail = np.abs(values @ _TO_SERIES[-1]).reshape(-1, len(pending)).max(axis=0)
        error = tail / lengths[pending]
        better = error < least_error[pending]
        slopes[..., pending[better]] = (values @ _TO_SLOPE / lengths[pending])[..., better]
        least_error[pending[better]] = error[better]
        pending = pending[np.isnan(tail) | (better & (tail > _RESOLVED * scale))]
        lengths /= 4
    return np.array([(slopes * rays.real).sum(axis=-2), (slopes * rays.imag).sum(axis=-2)])
