"""Kolm and Rokhlin's modified rules for Gauss panels (Comput. Math. Appl. 41, 2001).

For panels of p nodes, each rule integrates P_j(s) and P_j(s)·S(s − t) over [−1, 1] for j < 2p,
with positive weights. A node is given as its offset from the singular point, or from the end that
is nearest to it, which keeps its relative precision.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from nysapp.arrays import Array
from nysapp.errors import ConvergenceError
from nysapp.geometry.mesh import gauss
from nysapp.quadrature.designing.elimination import Family, Rule, reduced
from nysapp.quadrature.designing.equations import weak_exponent
from nysapp.singularities import Singularity

# The far half is cut too, since no fine rule of one piece holds a polynomial of degree 31 there.
_TOWARD_TARGET = np.r_[0.75, 0.92, np.longdouble(2) ** -np.r_[0:12, 12:64:2]]
_FARTHEST_GAP, _GAPS = 4, 36  # a neighbour may be twice as long


class Offsets(NamedTuple):
    nodes: tuple[float, ...]
    weights: tuple[float, ...]


@lru_cache(maxsize=128)
def own_panel(order: int, singularity: Singularity, target: int, thorough: bool = False) -> Offsets:
    """For the Gauss node of that number. Unless it is `thorough`, it stops at 2·order nodes."""
    t = np.longdouble(gauss(order)[0][target])
    exponent = float(weak_exponent(singularity))

    def integrands(offsets: Array) -> Array:
        smooth = legendre.legvander(offsets + t, 2 * order - 1).T
        return np.vstack([smooth, smooth * _singular(np.abs(offsets), exponent)])

    breaks = np.sort(np.outer([-1 - t, 1 - t], _TOWARD_TARGET), axis=None)
    family = Family(breaks, integrands, alpha=max(0.0, -exponent))
    # P_j(s)/(s − t) is a polynomial and a multiple of 1/(s − t).
    pole = float(np.log((1 - t) / (1 + t))) if singularity.is_pole else None
    return _offsets(reduced(family, None if thorough else 2 * order, pole), order, singularity)


@lru_cache(maxsize=128)
def next_panel(order: int, singularity: Singularity, thorough: bool = False) -> Offsets:
    """One rule for every target beyond the panel's left end."""
    nearest = (1 + gauss(order)[0][0]) / 2  # the last node of a neighbour that is half as long
    gaps = np.geomspace(nearest, _FARTHEST_GAP, _GAPS)[:, None]
    exponent = float(weak_exponent(singularity))

    def integrands(offsets: Array) -> Array:
        smooth = legendre.legvander(offsets - 1, 2 * order - 1).T
        rows = [smooth, *(smooth * each for each in _singular(offsets + gaps, exponent))]
        if singularity.is_pole:
            rows.append(np.sqrt(gaps) / (offsets + gaps))
        return np.vstack(rows)

    finest = int(np.log2(nearest)) - 1
    breaks = np.r_[0, np.longdouble(2) ** np.arange(finest, 1), 1.5, 2]
    rule = reduced(Family(breaks, integrands), None if thorough else 2 * order + 4)
    return _offsets(rule, order, singularity)


def _singular(distances: Array, exponent: float) -> Array:
    """As in `equations`."""
    logs = np.log(distances)
    return np.expm1(exponent * logs) / exponent if exponent else logs


def _offsets(rule: Rule | None, order: int, singularity: Singularity) -> Offsets:
    if rule is None:
        raise ConvergenceError(
            f"No panel rule of order {order} was found for {singularity.description}: choose "
            "another order."
        )
    return Offsets(tuple(rule.nodes.tolist()), tuple(rule.weights.tolist()))
