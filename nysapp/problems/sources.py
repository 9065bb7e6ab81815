"""Data that comes from point sources beyond the region, so that the solution is known."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.placement import deep_inside, well_outside
from nysapp.operators.pairs import vectors
from nysapp.pdes.base import PDE

_STRENGTHS = np.array([1.0, -0.7, 0.8, -0.5, -0.6])  # their sum is 0, so that u is bounded outside


@dataclass(frozen=True)
class Sources:
    curve: Curve
    pde: PDE
    interior: bool

    @cached_property
    def places(self) -> Array:
        """Inside the obstacles; or round the outer curve, and in each hole."""
        if not self.interior:
            return deep_inside(self.curve, len(_STRENGTHS))
        holes = (each for each, is_hole in zip(*self._parts, strict=True) if is_hole)
        return np.concatenate([well_outside(self.curve, 3), *(deep_inside(h, 1) for h in holes)])

    @property
    def _parts(self) -> tuple[tuple[Curve, ...], tuple[bool, ...]]:
        return self.curve.parts, self.curve.holes

    def values(self, points: Array, normals: Array | None = None) -> Array:
        """u at complex points (M,), as (components, M)."""
        return self._summed(self.pde.single(vectors(points[:, None] - self.places)))

    def slopes(self, points: Array, normals: Array) -> Array:
        """∂ₙu, or the traction."""
        d = vectors(points[:, None] - self.places)
        n = np.broadcast_to(vectors(normals[:, None]), d.shape)
        return self._summed(self.pde.adjoint(d, n, (n * d).sum(axis=0)))

    def _summed(self, kernel: Array) -> Array:
        size, count = self.pde.components, len(self.places)
        strengths = [np.resize(np.roll(_STRENGTHS, k), count) for k in range(size)]
        return np.einsum("abmp,bp->am", kernel.reshape(size, size, -1, count), strengths)
