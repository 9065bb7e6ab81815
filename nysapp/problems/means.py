"""Integrals of a layer potential round one of its curves, as weights on its density.

Swapping the two integrals leaves the potential of a unit density on that curve:

    ∮ Sσ dl = ∮ σ S[1] dl,    ∮ ∂ₙSσ dl = ∮ σ D[1] dl,    ∮ ∂ₙDσ dl = ∮ σ ∂ₙD[1] dl.

It depends on the shape alone, so it is found once, however many meshes follow.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Equispaced, Mesh, joined
from nysapp.operators.layers import layers
from nysapp.operators.operator import Operator
from nysapp.pdes.base import PDE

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
    first = curve.parts[0]
    single = layers(pde, first.centred).single
    perimeter = single.nodes(mesh.parts[0]).lengths.sum()
    return _on_every_curve(single, 0, curve, interior, mesh, slope=False) / perimeter


@lru_cache(maxsize=32)
def _fluxes_of_each(pde: PDE, curve: Curve, interior: bool, charge: complex, mesh: Mesh) -> Array:
    rows = []
    for k, part in enumerate(curve.parts):
        double = layers(pde, part.centred).double
        row = _on_every_curve(double, k, curve, interior, mesh, slope=True)
        if charge:
            row = row + charge * _on_every_curve(double, k, curve, interior, mesh, slope=False)
        rows.append(row)
    return np.array(rows)


def _on_every_curve(
    layer: Operator, k: int, curve: Curve, interior: bool, mesh: Mesh, slope: bool
) -> Array:
    """The layer's potential of a unit density on curve k, or its derivative along the operator's
    normal, at every node. On curve k itself it is the limit from beyond the region."""
    own = curve.parts[k]
    ones = Density(mesh.parts[k], np.ones(mesh.parts[k].n))
    encloses = interior and not curve.holes[k]
    found = []
    for j, (part, nodes) in enumerate(zip(curve.parts, mesh.parts, strict=True)):
        targets = part.centred.point(nodes.nodes) + (part.centre - own.centre)
        inside = encloses if j != k else not encloses
        if slope:
            normals = np.sign(part.normal(nodes.nodes)) * (-1 if curve.holes[j] else 1)
            across, up = layer.gradient(ones, targets, inside, 0.0)
            found.append(across * normals.real + up * normals.imag)
        else:
            found.append(layer.potential(ones, targets, interior=inside))
    return np.concatenate(found)
