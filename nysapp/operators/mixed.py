"""Open arcs among closed curves, where each of the two kinds carries its own layers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Mesh, by_part
from nysapp.operators.layer import LayerKernel
from nysapp.operators.operator import Operator
from nysapp.singularities import Singularity


@dataclass(frozen=True)
class Mixed(LayerKernel):
    """One operator for the sources on closed curves, and another for those on arcs. Both are scalar
    and on the whole boundary, with the same PDE and the same singularity."""

    on_closed: Operator
    on_arcs: Operator

    def on(self, curve: Curve) -> "Mixed":
        return Mixed(curve, self.on_closed.on(curve), self.on_arcs.on(curve))  # type: ignore[arg-type]

    @cached_property
    def per_curve(self) -> tuple[Operator, ...]:
        pairs = zip(self.on_closed.per_curve, self.on_arcs.per_curve, strict=True)
        return tuple(arc if arc.has_ends else closed for closed, arc in pairs)

    @property
    def singularity(self) -> Singularity:  # type: ignore[override]
        return self.on_closed.singularity

    @property
    def beyond_schemes(self) -> str | None:
        return self.on_closed.beyond_schemes

    @property
    def dtype(self) -> Any:
        return self.on_closed.dtype

    @property
    def oscillation(self) -> float:
        return self.on_closed.oscillation

    @property
    def sharpness(self) -> float:
        return self.on_closed.sharpness

    @property
    def split_loss(self) -> float:
        return self.on_closed.split_loss

    @property
    def has_split(self) -> bool:
        return self.on_closed.has_split

    @property
    def has_logarithm(self) -> bool:
        return True

    @property
    def has_expansion(self) -> bool:
        return self.on_closed.has_expansion

    @property
    def has_potential(self) -> bool:
        return self.on_closed.has_potential

    @property
    def has_far_field(self) -> bool:
        return self.on_closed.has_far_field

    def _is_on_arc(self, t: Array) -> Array:
        parts = self.curve.parts
        return by_part(t, len(parts), lambda k, s: np.full(len(s), parts[k].has_ends))

    def __call__(self, target: Array, offset: Array) -> Array:
        on_arc = self._is_on_arc(target + offset)
        return np.where(on_arc, self.on_arcs(target, offset), self.on_closed(target, offset))

    def matrix(self, mesh: Mesh, log_weights: Array | None = None) -> Array:
        matrix = self.on_closed.matrix(mesh, log_weights)
        np.copyto(matrix, self.on_arcs.matrix(mesh, log_weights), where=self._is_on_arc(mesh.nodes))
        return matrix

    def far_field(self, density: Density, angles: Array) -> Array:
        mesh, values = density.weighted.mesh, density.weighted.values
        on_arc = self._is_on_arc(mesh.nodes)
        closed = self.on_closed.far_field(Density(mesh, values * ~on_arc), angles)
        return closed + self.on_arcs.far_field(Density(mesh, values * on_arc), angles)

    def far_field_rows(self, mesh: Mesh, angles: Array) -> Array:
        rows = (each.far_field_rows(mesh, angles) for each in (self.on_arcs, self.on_closed))
        return np.where(self._is_on_arc(mesh.nodes), *rows)
