"""The two families whose nodes are the mesh's own, so that their equations are linear."""

from decimal import Decimal
from functools import lru_cache

import numpy as np

from nysapp.quadrature.designing.equations import Equations, weak_exponent
from nysapp.quadrature.designing.extended import as_typed, extended, powers, precision, solve, zeta
from nysapp.singularities import Hypersingular, Log, Singularity

_WORKING_DIGITS = 180  # the normal equations square a condition number of up to 1e40


def fewest_weights(order: int, singularity: Singularity) -> int:
    """Of a Kapur–Rokhlin rule: one for each equation."""
    return order + 1 if isinstance(singularity, Hypersingular) else order


@lru_cache(maxsize=128)
def kapur_rokhlin_weights(order: int, width: int, singularity: Singularity) -> tuple[Decimal, ...]:
    """γ_l on the nodes l = 1 … width at each side (SIAM J. Numer. Anal. 34, 1997).

    They meet the equations of the even powers β < order, as the odd ones cancel between the two
    sides. So does 1/x, while 1/x² has an equation of its own. Spare weights go to the least norm.
    """
    with precision(_WORKING_DIGITS):
        nodes = extended(range(1, width + 1))
        equations = Equations(weak_exponent(singularity), order)
        terms = equations.terms(nodes)[::2]
        moments = equations.moments(skip=1)[::2]
        if isinstance(singularity, Hypersingular):
            terms = np.vstack([terms, 1 / nodes**2])
            moments = np.array([*moments, -zeta(Decimal(2))])
        return tuple(solve(terms, moments))


def zeta_powers(order: int, singularity: Singularity) -> range:
    """The powers q of the factor φ whose terms x^q·S leave an error of this order, or a lower."""
    deepest = round(-singularity.exponent) if singularity.is_pole else 0
    return range(int(singularity.is_odd), order + deepest, 2)


@lru_cache(maxsize=128)
def zeta_weights(order: int, singularity: Singularity) -> tuple[Decimal, ...]:
    """w_l on φ at the nodes l = 0, 1, … (Wu and Martinsson, Adv. Comput. Math. 47, 2021), with

    Σ w_l l^q = −ζ(−q − e) for δ^e,    Σ w_l l^q = −ζ′(−q) for −log|δ|.

    They are a central difference of φ. That of an odd singularity has no weight at l = 0.
    """
    wanted = zeta_powers(order, singularity)
    first = wanted.start
    with precision(_WORKING_DIGITS):
        nodes = extended(range(first, first + len(wanted)))
        if isinstance(singularity, Log):
            moments = [-zeta(Decimal(-q), derivative=1) for q in wanted]
        else:
            moments = [-zeta(-q - as_typed(singularity.exponent)) for q in wanted]
        weights = solve(powers(nodes, wanted.stop)[first::2], np.array(moments))
    return (Decimal(0),) * first + tuple(weights)
