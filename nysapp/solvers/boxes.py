"""The work on one box of a skeletonisation. It is compiled, so that boxes can share the cores."""

import math
from typing import NamedTuple

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled

_PROXY_RADIUS = 1.5  # of a box's own
_RUN = 64  # nodes
_MOST_CARE = 20  # its square multiplies the rounding


class Runs(NamedTuple):
    """The nodes that are left, and a circle round each run of them along the curve."""

    nodes: Array
    centres: Array
    radii: Array

    @classmethod
    def of(cls, nodes: Array, points: Array) -> "Runs":
        padded = np.pad(points[nodes], (0, -len(nodes) % _RUN), mode="edge").reshape(-1, _RUN)
        centres = padded.mean(axis=1)
        return cls(nodes, centres, np.abs(padded - centres[:, None]).max(axis=1))


@compiled
def surroundings(
    nodes: Array, points: Array, reach: Array, active: Array, centres: Array, radii: Array
) -> tuple[complex, float, float, Array]:
    """A box's centre and radius; the radius of its proxy circle, which holds all that its nodes'
    corrections `reach`; and the other nodes of the `Runs` within that circle."""
    left = bottom = np.inf
    right = top = -np.inf
    for i in nodes:
        left = min(left, points[i].real)
        right = max(right, points[i].real)
        bottom = min(bottom, points[i].imag)
        top = max(top, points[i].imag)
    centre = complex(left + right, bottom + top) / 2
    spread = radius = 0.0
    for i in nodes:
        distance = abs(points[i] - centre)
        spread = max(spread, distance)
        radius = max(radius, _PROXY_RADIUS * distance, 1.001 * (distance + reach[i]))

    near = []
    own = 0  # both lists rise
    for run in range(len(centres)):
        if _square(centres[run] - centre) > (1.001 * (radius + radii[run])) ** 2:
            continue
        for i in active[run * _RUN : (run + 1) * _RUN]:
            while own < len(nodes) - 1 and nodes[own] < i:
                own += 1
            if nodes[own] != i and _square(points[i] - centre) <= radius * radius:
                near.append(i)
    return centre, spread, radius, np.array(near)


@compiled
def _square(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@compiled
def weighted_rows(
    near: Array, far: Array, low_rank: Array, lengths: Array, size: float
) -> tuple[Array, Array]:
    """A box's couplings as real rows over its nodes, and the `care` that they are multiplied by.

    The near ones are (rows, nodes, parts). The far ones are of unit size, and get this `size`.
    Crowded nodes count for little in the mean square, but their values are wanted too.
    """
    count = len(lengths)
    mean = lengths.sum() / count
    care = np.empty(count)
    on_far = np.empty(count)
    for j in range(count):
        care[j] = min(max(math.sqrt(math.sqrt(mean / lengths[j])), 1.0), _MOST_CARE)
        on_far[j] = care[j] * size * math.sqrt(lengths[j] / mean)
    parts = near.shape[2]
    rows = np.empty((len(near) * parts + len(far) + len(low_rank) + 1, count))
    for i in range(len(near)):
        for part in range(parts):
            for j in range(count):
                rows[i * parts + part, j] = near[i, j, part] * care[j]
    start = len(near) * parts
    for i in range(len(far)):
        for j in range(count):
            rows[start + i, j] = far[i, j] * on_far[j]
    start += len(far)
    for i in range(len(low_rank)):
        for j in range(count):
            rows[start + i, j] = low_rank[i, j] * care[j]
    rows[-1] = 0  # so that there is one
    return rows, care


@compiled
def joined(
    left: Array, right: Array, left_block: Array, right_block: Array, between: Array
) -> tuple[Array, Array]:
    """The nodes of two boxes, rising, and their block. `between` is as `Entries` gives it."""
    nodes = np.empty(len(left) + len(right), np.int64)
    width = len(left_block) // len(left)
    first = np.empty(len(left_block), np.int64)  # where each unknown goes
    second = np.empty(len(right_block), np.int64)
    i = j = 0
    for place in range(len(nodes)):
        from_left = j == len(right) or (i < len(left) and left[i] < right[j])
        nodes[place] = left[i] if from_left else right[j]
        places = first[width * i :] if from_left else second[width * j :]
        for k in range(width):
            places[k] = width * place + k
        i += from_left
        j += not from_left
    block = np.empty((width * len(nodes), width * len(nodes)), between.dtype)
    for a in range(len(first)):
        for b in range(len(first)):
            block[first[a], first[b]] = left_block[a, b]
        for b in range(len(second)):
            block[first[a], second[b]] = between[0, a, b]
            block[second[b], first[a]] = between[1, a, b]
    for a in range(len(second)):
        for b in range(len(second)):
            block[second[a], second[b]] = right_block[a, b]
    return nodes, block


@compiled
def eliminated(block: Array, skeleton: Array, rest: Array, t: Array) -> tuple[Array, Array, Array]:
    """The skeleton's block once the rest is gone, and `Step.forward` and `Step.backward`. The
    skeleton and the rest are numbers of unknowns, and T is for their nodes."""
    if not len(rest):
        nothing = np.empty((len(skeleton), 0), block.dtype)
        return _part(block, skeleton, skeleton), nothing, nothing.reshape(0, len(skeleton))
    width = len(rest) // t.shape[1]
    turned = np.ascontiguousarray(t.T)
    ss = _part(block, skeleton, skeleton)
    rs = _part(block, rest, skeleton)
    rr = _part(block, rest, rest)
    sr = _part(block, skeleton, rest)
    _take_away(rs, _product(turned, ss, width), False)
    _take_away(rr, _product(turned, sr, width), False)
    _take_away(rr, _product(turned, np.ascontiguousarray(rs.T), width), True)
    _take_away(sr, _product(turned, np.ascontiguousarray(ss.T), width), True)
    inverse = np.ascontiguousarray(np.linalg.inv(rr))
    backward = inverse @ rs
    _take_away(ss, sr @ backward, False)
    return ss, np.concatenate((inverse, sr @ inverse)), backward


@compiled
def _product(t: Array, x: Array, width: int) -> Array:
    """A real T for the nodes, times x (nodes·width, M) for their unknowns."""
    columns = x.shape[1]
    reals = x.reshape(len(x) // width, width * columns).view(np.float64)
    return (t @ reals).view(x.dtype).reshape(len(t) * width, columns)


@compiled
def _part(block: Array, rows: Array, columns: Array) -> Array:
    out = np.empty((len(rows), len(columns)), block.dtype)
    for i in range(len(rows)):
        for j in range(len(columns)):
            out[i, j] = block[rows[i], columns[j]]
    return out


@compiled
def _take_away(x: Array, other: Array, transposed: bool) -> None:
    for i in range(x.shape[0]):
        for j in range(x.shape[1]):
            x[i, j] -= other[j, i] if transposed else other[i, j]
