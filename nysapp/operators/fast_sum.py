"""An operator's smooth rule as a product in O(N), from its PDEs' fast multipole sums."""

from collections.abc import Callable

import numpy as np

from nysapp.arrays import Array
from nysapp.operators.terms import Term
from nysapp.operators.tiles import Side


def fast_product(terms: tuple[Term, ...], side: Side) -> Callable[[Array], Array]:
    sums = {term.pde: term.pde.fast_sum(side.points, side.normals) for term in terms}

    def product(unknowns: Array) -> Array:
        strengths = unknowns.reshape(side.column_scales.shape) * side.column_scales
        total = np.zeros(strengths.shape, dtype=complex)
        for term in terms:
            dipoles = np.dot(term.dipoles, strengths) if any(term.dipoles) else None
            charges = np.dot(term.charges, strengths)
            values, slopes = sums[term.pde](charges, dipoles, any(term.slopes))
            total += np.outer(term.values, values)
            if slopes is not None:
                total += np.outer(term.slopes, slopes)
        return (total * side.row_scales).ravel()

    return product
