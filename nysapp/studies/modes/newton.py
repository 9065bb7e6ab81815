"""Roots of T(ω) to full precision, by successive linear problems (Ruhe, SIAM J. Numer. Anal. 10,
1973). Near μ, T(ω) ≈ T(μ) + (ω − μ)T′(μ), whose eigenvalues nearest to μ come from a few steps of
inverse iteration. Close roots are taken together, so that none is found twice.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import eig, lu_solve, qr
from scipy.linalg.lapack import zgetrf
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import connected_components

from nysapp.arrays import Array
from nysapp.studies.modes.contour import probes

TIGHT = 3e-8  # of the spacing: after a step this short, the next would be rounding
_STEPS, _ITERATIONS = 8, 4


class Polished(NamedTuple):
    roots: Array  # (M,)
    vectors: Array  # (rows, M), each of unit length; those of a multiple root are orthogonal
    step: float  # the last, if the iteration did not come to rest; else 0


def clusters(values: Array, distance: float) -> list[Array]:
    """The indices of each run of values that are linked by steps within this distance."""
    if len(values) < 2:
        return [np.arange(1)] * len(values)
    count, labels = connected_components(np.abs(values[:, None] - values) <= distance)
    return [np.flatnonzero(labels == label) for label in range(count)]


def polish(matrix_at: Callable[[complex], Array], guesses: Array, spacing: float) -> Polished:
    """`spacing` is the change in ω over which T changes by its own size."""
    roots, tight = np.asarray(guesses, complex), TIGHT * spacing
    groups = [np.arange(len(roots))]
    for _ in range(_STEPS):
        moved, step = roots.copy(), 0.0
        columns: dict[int, Array] = {}
        for group in groups:
            centre = complex(roots[group].mean())
            if abs(centre.imag) < tight / 2:
                centre = centre.real  # where the kernels are quicker
            found, vectors = _linearised(matrix_at, centre, len(roots), tight)
            match = linear_sum_assignment(np.abs(roots[:, None] - found) ** 2)[1][group]
            moved[group] = found[match]
            columns.update(zip(group, _orthonormal(vectors[:, match]).T, strict=True))
            step = max(step, float(np.abs(found[match] - centre).max()))
        roots = moved
        if step < 2 * tight or (roots.real <= 0).any():
            break
        groups = clusters(roots, tight)
    vectors = np.column_stack([columns[k] for k in range(len(roots))])
    return Polished(roots, vectors, step if step >= 2 * tight else 0.0)


def _linearised(
    matrix_at: Callable[[complex], Array], centre: complex, count: int, step: float
) -> tuple[Array, Array]:
    """The `count` roots nearest to the centre, and their null vectors."""
    matrix = matrix_at(centre)
    step = abs((centre + step) - centre)  # as it is after rounding
    slope = (matrix_at(centre + step) - matrix) / step
    factors = zgetrf(matrix.T, overwrite_a=True)[:2]  # lu_factor would warn, on the root itself
    diagonal = np.einsum("ii->i", factors[0])
    diagonal[diagonal == 0] = 1e-20
    images = probes(len(matrix), count)
    for _ in range(_ITERATIONS):
        basis = _orthonormal(images)
        images = lu_solve(factors, slope @ basis, trans=1, check_finite=False)
    inverse_steps, mixtures = eig(basis.conj().T @ images)
    return centre - 1 / inverse_steps, basis @ mixtures


def _orthonormal(vectors: Array) -> Array:
    return qr(vectors, mode="economic", check_finite=False)[0]
