"""Σ_j q_j/(z_i − z_j) over the nodes of a curve, to rounding, in O(N).

It is the fast multipole method (Greengard and Rokhlin, J. Comput. Phys. 73, 1987). Nodes that
follow each other on a curve lie together, so the tree just halves the list of them.
"""

import numpy as np
from scipy.special import comb

from nysapp.arrays import Array
from nysapp.compiled import compiled

_LEAF = 64
_TERMS, _APART = 36, 0.4  # two runs are apart if their radii add up to this share of their distance


def cauchy_sums(points: Array, charges: Array) -> Array:
    """For complex points and charges (N,), without the terms j = i."""
    depth = max(0, int(np.log2(len(points) / _LEAF)))
    # Run k has the halves 2k and 2k + 1, and run 1 is the whole.
    cuts = [len(points) * np.arange(2**level + 1) // 2**level for level in range(depth + 1)]
    starts = np.concatenate([[0], *(each[:-1] for each in cuts)])
    stops = np.concatenate([[0], *(each[1:] for each in cuts)])
    binomials = comb(*np.ogrid[: 2 * _TERMS, : 2 * _TERMS])
    return _sums(points, charges.astype(complex), starts, stops, binomials)


@compiled
def _sums(points: Array, charges: Array, starts: Array, stops: Array, binomials: Array) -> Array:
    runs, powers = len(starts), np.arange(_TERMS)
    centres, radii = np.zeros(runs, np.complex128), np.zeros(runs)
    outgoing, incoming = (
        np.zeros((runs, _TERMS), np.complex128),
        np.zeros((runs, _TERMS), np.complex128),
    )
    shifts = np.zeros((runs, _TERMS), np.complex128)  # to the parent's centre, in its radii

    for run in range(runs - 1, 0, -1):
        own = points[starts[run] : stops[run]]
        centres[run] = (own[0] + own[-1] + 2 * own[len(own) // 2]) / 4
        radii[run] = np.abs(own - centres[run]).max() + 1e-30
        if 2 * run >= runs:
            for j in range(starts[run], stops[run]):
                term, ratio = charges[j], (points[j] - centres[run]) / radii[run]
                for k in range(_TERMS):
                    outgoing[run, k] += term
                    term *= ratio
            continue
        for half in (2 * run, 2 * run + 1):
            shifts[half] = _powers((centres[half] - centres[run]) / radii[run])
            scaled = outgoing[half] * (radii[half] / radii[run]) ** powers
            for k in range(_TERMS):
                for m in range(k + 1):
                    outgoing[run, k] += binomials[k, m] * scaled[m] * shifts[half, k - m]

    out, pairs = np.zeros(len(points), np.complex128), [(1, 1)]
    while pairs:
        target, source = pairs.pop()
        gap = centres[target] - centres[source]
        if radii[target] + radii[source] < _APART * abs(gap):
            scaled, factors = (
                outgoing[source] * _powers(radii[source] / gap),
                _powers(-radii[target] / gap),
            )
            for k in range(_TERMS):
                total = 0j
                for m in range(_TERMS):
                    total += binomials[k + m, k] * scaled[m]
                incoming[target, k] += total * factors[k] / gap
        elif 2 * target < runs and (2 * source >= runs or radii[target] > radii[source]):
            pairs += [(2 * target, source), (2 * target + 1, source)]
        elif 2 * source < runs:
            pairs += [(target, 2 * source), (target, 2 * source + 1)]
        else:
            for i in range(starts[target], stops[target]):
                for j in range(starts[source], stops[source]):
                    if j != i:
                        gap = points[i] - points[j]
                        out[i] += charges[j] * gap.conjugate() * (1 / (gap.real**2 + gap.imag**2))

    for run in range(2, runs):
        scale = (radii[run] / radii[run // 2]) ** powers
        for k in range(_TERMS):
            for m in range(k + 1):
                incoming[run, m] += (
                    binomials[k, m] * incoming[run // 2, k] * shifts[run, k - m] * scale[m]
                )
    for run in range(runs // 2, runs):
        for i in range(starts[run], stops[run]):
            total, ratio = 0j, (points[i] - centres[run]) / radii[run]
            for k in range(_TERMS - 1, -1, -1):
                total = total * ratio + incoming[run, k]
            out[i] += total
    return out


@compiled
def _powers(z: complex) -> Array:
    out = np.ones(_TERMS, np.complex128)
    for k in range(1, _TERMS):
        out[k] = out[k - 1] * z
    return out
