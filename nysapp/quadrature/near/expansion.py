"""Quadrature by expansion for targets off the curve (Barnett, SIAM J. Sci. Comput. 36, 2014)."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density
from nysapp.quadrature.near.base import PAIRS_AT_ONCE, NearMethod, sources
from nysapp.quadrature.near.plain import Plain

_RADIUS, _REACH = 2.5, 7  # in node spacings: of a disc, and of the plain rule's failure
_DEGREE = 16
_UPSAMPLING = 6


@dataclass(frozen=True)
class Expansion(NearMethod):
    """v = Σ a_k (z − c)^k about a centre c beside the target's nearest node, where
    a_k = (1/2πi) ∮ τ dy/(y − c)^(k+1) has no singularity nearby, and a finer plain rule sums it."""

    name = "qbx"
    label = "QBX"

    def values(self, curve: Curve, density: Density, targets: Array) -> Array:
        points, weights = sources(curve, density.mesh)
        inward = -2 * np.pi * weights  # the normal, times the spacing
        distances, nearest = KDTree(as_xy(points)).query(as_xy(targets))
        spacings = np.abs(inward[nearest])
        near = distances < _REACH * spacings
        total = np.empty(len(targets), dtype=complex)
        total[~near] = Plain().values(curve, density, targets[~near])

        # A target beyond the disc's far side is its own centre.
        beside = (points + _RADIUS * inward)[nearest]
        centres = np.where(distances < 2 * _RADIUS * spacings, beside, targets)[near]
        distinct, which = np.unique(centres, return_inverse=True)
        series = self._series(curve, density, distinct)[:, which]
        total[near] = polynomial.polyval(targets[near] - centres, series, tensor=False)
        return total

    def _series(self, curve: Curve, density: Density, centres: Array) -> Array:
        """a_k, (degree + 1, centres)."""
        finer = self.mesh(curve, _UPSAMPLING * density.mesh.n)
        points, weights = sources(curve, finer)
        strengths = weights * density(finer.nodes)
        series = np.empty((_DEGREE + 1, len(centres)), dtype=complex)
        count = max(1, PAIRS_AT_ONCE // finer.n)
        for some in (slice(k, k + count) for k in range(0, len(centres), count)):
            inverses = 1 / (points - centres[some, None])
            terms = strengths * inverses
            for row in series:
                row[some] = terms.sum(axis=1)
                terms *= inverses
        return series
