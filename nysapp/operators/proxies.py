"""All that a box of nodes can send to, or hear from, beyond a circle round it.

Points on that circle stand in for whatever lies beyond. Each function here gives real functions at
the box's nodes, (functions, nodes), of about unit size, whose span holds those rows and columns.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled
from nysapp.operators.tiles import Side, distances
from nysapp.pdes.base import PDE

_FURTHER_RINGS = 5
_RING_RATIO = 4
_ON_A_FURTHER_RING = 16


@lru_cache(maxsize=256)
def _unit_circle(count: int) -> Array:
    return np.exp(2j * np.pi * np.arange(count) / count)


def of_isotropic(pdes: list[PDE], box: Side, radius: float, count: int) -> Array:
    """G and its normal derivative at the nodes serve all four layers, both ways. The box lies about
    the origin."""
    circle = radius * _unit_circle(count)
    r = distances(circle, box.points)
    functions = []
    for pde in pdes:
        single, slope = pde.radial(r)
        functions.append(_real_functions(single, slope, circle, box.points, box.normals))
        if pde.is_static:  # on some circle, G's mean is zero
            functions.append(np.full((1, len(box.points)), math.sqrt(count) / 4))
    return functions[0] if len(functions) == 1 else np.concatenate(functions)


def of_mixtures(pde: PDE, box: Side, mixtures: Array, radius: float, count: int) -> Array:
    """Where the nodes differ in how much of G and of its normal derivative they take, as
    `mixtures` (nodes, ways, 2) says. If they are all alike, those two serve."""
    if (mixtures == mixtures[0]).all():
        return of_isotropic([pde], box, radius, count)
    circle = radius * _unit_circle(count)
    single, slope = pde.radial(distances(circle, box.points))
    double = slope * (box.normals.conj() * (circle[:, None] - box.points)).real
    ways = mixtures.T[0, :, None] * single + mixtures.T[1, :, None] * double
    ways *= 0.4 / np.maximum(np.abs(ways).max(axis=(1, 2), keepdims=True), 1e-290)
    return np.array([ways.real, ways.imag]).reshape(-1, len(box.points))


@compiled
def _real_functions(
    single: Array, slope: Array, circle: Array, points: Array, normals: Array
) -> Array:
    parts = 2 if np.iscomplexobj(single) else 1
    out = np.empty((2, parts, len(circle), len(points)))
    for p in range(len(circle)):
        for j in range(len(points)):
            along = (normals[j].conjugate() * (circle[p] - points[j])).real
            out[0, 0, p, j] = single[p, j].real
            out[1, 0, p, j] = slope[p, j].real * along
            if parts == 2:
                out[0, 1, p, j] = single[p, j].imag
                out[1, 1, p, j] = slope[p, j].imag * along
    for layer in range(2):
        values = out[layer].ravel()
        largest = 1e-290
        for value in values[::7]:
            largest = max(largest, abs(value))
        values *= 0.4 / largest
    return out.reshape(-1, len(points))


def of_any_kernel(
    between: Callable[[Side, Side], tuple[Array, Array]],
    box: Side,
    radius: float,
    count: int,
    extent: float,
) -> Array:
    """From the kernel's own values, with normals in both directions. Nothing is assumed of how
    those fall off, so wider rings follow the first, out to the boundary's `extent`."""
    unknowns = len(box.row_scales)
    plain = box._replace(row_scales=np.ones_like(box.row_scales))
    plain = plain._replace(column_scales=plain.row_scales)
    functions = []
    for ring in range(_FURTHER_RINGS + 1):
        if ring and radius * _RING_RATIO ** (ring - 1) >= extent:
            break
        directions = _unit_circle(_ON_A_FURTHER_RING + count // 2**ring if ring else count)
        points = max(radius, min(radius * _RING_RATIO**ring, extent)) * directions
        normals = directions * np.resize([1, 1j], len(directions)) if ring else directions
        ones = np.ones((unknowns, len(points)))
        there, back = between(Side(points, normals, ones, ones), plain)
        for values in (there, np.moveaxis(back, 1, -1)):
            rows = values.reshape(-1, len(box.points))
            rows = rows * (0.4 / max(np.abs(rows).max(), 1e-290))
            functions += [rows.real, rows.imag] if np.iscomplexobj(rows) else [rows]
    return np.concatenate(functions)
