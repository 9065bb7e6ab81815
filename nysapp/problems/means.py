"""Integrals of a layer potential round one of its curves, as weights on its density.

Swapping the two integrals leaves the potential of a unit density on that curve:

    ∮ Sσ dl = ∮ σ S[1] dl,    ∮ ∂ₙSσ dl = ∮ σ D[1] dl,    ∮ ∂ₙDσ dl = ∮ σ ∂ₙD[1] dl.

It depends on the shape alone, so it is found once, however many meshes follow.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Equispaced, Mesh, joined
from nysapp.operators.layers import Layers, layers
from nysapp.operators.pairs import k_squared, vectors
from nysapp.pdes.base import PDE
from nysapp.quadrature.applying import applied

_RESOLVED = 1e-13
_MOST_NODES = 8000
Function = Callable[..., Array]


def mean_weights(pde: PDE, curve: Curve, interior: bool, mesh: Mesh) -> Array:
    """w (N,), for which ∮ σ w dl is the mean of Sσ over the first curve."""
    return _at_nodes(_single_of_first, (pde, curve, interior), curve, mesh, size=1)


def flux_weights(pde: PDE, curve: Curve, interior: bool, charge: complex, mesh: Mesh) -> Array:
    """w (curves, N), for which ∮ σ w dl is the flux of (D + charge·S)σ through each curve."""
    size = abs(pde.k) * min(1, abs(pde.k) * curve.radius)
    return _at_nodes(_fluxes_of_each, (pde, curve, interior, charge), curve, mesh, size)


def _at_nodes(function: Function, arguments: tuple, curve: Curve, mesh: Mesh, size: float) -> Array:
    """A smooth curve has its weights interpolated from a mesh of their own. They may vanish, as on
    a circle, so their usual `size` is given."""
    needs = curve.nodes_needed(abs(arguments[0].k))
    while True:
        each = zip(curve.parts, mesh.parts, needs, strict=True)
        own = joined(
            [given if part.joints else Equispaced(need + 48) for part, given, need in each]
        )
        weights = Density(own, function(*arguments, own))
        smooth = [w for w, part in zip(weights.parts, curve.parts, strict=True) if not part.joints]
        floor = _RESOLVED * max(size, np.abs(weights.values).max())
        if own.n > _MOST_NODES or all(_tail(each.values) <= floor for each in smooth):
            break
        needs = [2 * need + 48 for need in needs]
    pairs = zip(weights.parts, mesh.parts, strict=True)
    found = [each.values if each.mesh == given else each(given.nodes) for each, given in pairs]
    return np.concatenate(found, axis=-1)


def _tail(values: Array) -> float:
    n = values.shape[-1]
    return float(np.abs(np.fft.fft(values)[..., 7 * n // 16 : 9 * n // 16 + 1]).max() / n)


@lru_cache(maxsize=32)
def _single_of_first(pde: PDE, curve: Curve, interior: bool, mesh: Mesh) -> Array:
    first = _UnitDensity(pde, curve, interior, mesh, 0)
    return first.everywhere("single") / first.layers.single.nodes(mesh.parts[0]).lengths.sum()


@lru_cache(maxsize=32)
def _fluxes_of_each(pde: PDE, curve: Curve, interior: bool, charge: complex, mesh: Mesh) -> Array:
    rows = []
    for k in range(len(curve.parts)):
        unit = _UnitDensity(pde, curve, interior, mesh, k)
        row = unit.everywhere("slope")
        rows.append(row + charge * unit.everywhere("double") if charge else row)
    return np.array(rows)


@dataclass(frozen=True)
class _UnitDensity:
    """On curve k. Its potentials are the "single" and the "double" layer, and the latter's "slope"
    along the operator's normal. On curve k itself, each is the limit from beyond the region."""

    pde: PDE
    curve: Curve
    interior: bool
    mesh: Mesh
    k: int

    @property
    def layers(self) -> Layers:
        return layers(self.pde, self.curve.parts[self.k].centred)

    @property
    def _encloses(self) -> bool:
        """Whether the region lies inside curve k."""
        return self.interior and not self.curve.holes[self.k]

    def everywhere(self, potential: str) -> Array:
        found = []
        for j, is_hole in enumerate(self.curve.holes):
            values = self._by_a_rule(potential) if j == self.k else None
            if values is None:
                values = self._as_a_field(potential, j)
            found.append(-values if is_hole and potential == "slope" else values)
        return np.concatenate(found)

    def _by_a_rule(self, potential: str) -> Array | None:
        """On curve k, where that is far quicker. By Maue's identity, ∂ₙD[1] = k² n·S[n]."""
        single, double = self.layers[:2]
        mesh = self.mesh.parts[self.k]
        if mesh.unrefined is not mesh:  # too many nodes, of which a unit density needs few
            return None
        normals = vectors(single.nodes(mesh).normals)
        densities = normals if potential == "slope" else np.ones((1, mesh.n))
        values = applied(double if potential == "double" else single, mesh, densities)
        if values is None:
            return None
        if potential == "slope":
            return k_squared(self.pde) * (normals * values).sum(axis=0)
        if potential == "double":
            return values[0] + (0.5 if self._encloses else -0.5)
        return values[0]

    def _as_a_field(self, potential: str, j: int) -> Array:
        """On curve j."""
        part = self.curve.parts[j]
        t = self.mesh.parts[j].nodes
        targets = part.centred.point(t) + (part.centre - self.curve.parts[self.k].centre)
        inside = self._encloses != (j == self.k)
        own = self.mesh.parts[self.k].unrefined
        ones = Density(own, np.ones(own.n))
        if potential == "slope":
            gradient = self.layers.double.gradient(ones, targets, inside, 0.0)
            return (gradient * vectors(np.sign(part.normal(t)))).sum(axis=0)
        layer = self.layers.double if potential == "double" else self.layers.single
        return layer.potential(ones, targets, interior=inside)
