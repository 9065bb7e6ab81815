"""Alpert's hybrid rules (SIAM J. Sci. Comput. 20, 1999), by Newton's method with continuation.

J nodes and J weights meet the 2J equations of x^β and of the singular terms, for β < J. Those
functions form a Chebyshev system, so a solution with positive weights is unique. The moments that
such rules can have form a convex set. So the straight path from the moments of any guess to those
that are wanted stays among them, and short Newton steps follow it.
"""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import ConvergenceError
from nysapp.geometry.mesh import gauss
from nysapp.quadrature.designing.equations import Equations, weak_exponent
from nysapp.quadrature.designing.extended import extended, precision, solve
from nysapp.singularities import Singularity

# For each order, the number of nodes and the skip of Alpert's own rule for the logarithm.
_SIZES = {2: (1, 1), 4: (3, 2), 6: (5, 3), 8: (7, 5), 10: (10, 6), 12: (11, 7), 14: (14, 9)}
_SIZES[16] = (15, 10)
_TIGHT = (6, 10)  # orders whose skip is too short for a power that vanishes at 0

_WORKING_DIGITS = 100  # order 16 loses 21, and a tiny exponent up to 32 more
_STRIDE = 0.15  # the most by which a step changes a node or a weight, as a share of it
_SETTLED = 1e-20  # a step, after which the error is its square
_MOST_STEPS = 2000


class Hybrid(NamedTuple):
    nodes: tuple[Decimal, ...]
    weights: tuple[Decimal, ...]
    skip: int


def node_count(order: int) -> int:
    return _SIZES[order][0]


def skip_of(order: int, singularity: Singularity) -> int:
    """With too few mesh nodes dropped, no rule has positive weights."""
    skip = _SIZES[order][1]
    if order in _TIGHT and weak_exponent(singularity) > 0:
        return skip + 1
    return skip


@lru_cache(maxsize=128)
def hybrid(order: int, singularity: Singularity, lower: Hybrid | None = None) -> Hybrid:
    """The rule of an order just `lower` shortens the path."""
    count = node_count(order)
    skip = skip_of(order, singularity)
    with precision(_WORKING_DIGITS):
        equations = Equations(weak_exponent(singularity), count)
        moments = equations.moments(skip)
        nodes, weights = map(extended, _guess(count, skip, lower))
        for _ in range(_MOST_STEPS):
            terms = equations.terms(nodes)
            jacobian = np.hstack([equations.slopes(terms) * weights, terms * weights])
            step = solve(jacobian, moments - terms @ weights)  # in shares of each unknown
            size = float(np.abs(step).max())
            if size > _STRIDE:
                step *= Decimal(_STRIDE / size)
            nodes = nodes * (1 + step[:count])
            weights = weights * (1 + step[count:])
            if size < _SETTLED:
                rising = np.argsort(nodes)
                return Hybrid(tuple(nodes[rising]), tuple(weights[rising]), skip)
    raise ConvergenceError(
        f"Newton's method found no Alpert rule of order {order} for {singularity.description}: "
        "choose another order."
    )


def _squared_gauss(count: int, skip: int) -> tuple[Array, Array, Array]:
    """Gauss's nodes u on [0, 1], and his rule in the variable x = (skip − ½) u²."""
    nodes, weights = gauss(count)
    u = (nodes + 1) / 2
    return u, (skip - 0.5) * u**2, (skip - 0.5) * u * weights


def _guess(count: int, skip: int, lower: Hybrid | None) -> tuple[Array, Array]:
    """A rule that crowds toward 0, bent as the lower rule is bent from its own such guess."""
    u, nodes, weights = _squared_gauss(count, skip)
    if lower is None:
        return nodes, weights
    lower_u, lower_nodes, lower_weights = _squared_gauss(len(lower.nodes), lower.skip)
    nodes = nodes * np.interp(u, lower_u, np.array(lower.nodes, float) / lower_nodes)
    weights = weights * np.interp(u, lower_u, np.array(lower.weights, float) / lower_weights)
    return nodes, weights
