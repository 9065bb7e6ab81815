"""Singular matrices: their smallest singular values, and a solution in spite of them."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs, lu_solve, norm, qr, svd

from nysapp.arrays import Array
from nysapp.solvers.lu import Factorisation

_EPSILON = np.finfo(float).eps


@dataclass(frozen=True, eq=False)
class Smallest:
    """matrix @ right[:, k] is about values[k] · ‖matrix‖ · left[:, k]."""

    values: Array  # (count,), rising
    left: Array  # (N, count)
    right: Array


def smallest(matrix: Array, count: int) -> Smallest:
    """By inverse iteration on a block. Values far below the rest are accurate to rounding, and
    the others are upper bounds."""
    size = norm(matrix, np.inf) or 1.0
    factors, pivots, _ = get_lapack_funcs("getrf", (matrix,))(matrix)
    diagonal = factors.diagonal()
    least = _EPSILON * size
    np.fill_diagonal(factors, np.where(np.abs(diagonal) < least, least, diagonal))

    def orthonormal_solution(columns: Array, adjoint: bool) -> Array:
        solved = lu_solve((factors, pivots), columns, trans=2 if adjoint else 0)
        return qr(solved, mode="economic")[0]

    left = np.random.default_rng(0).standard_normal((len(matrix), min(count, len(matrix))))
    for _ in range(2):
        right = orthonormal_solution(left, adjoint=False)
        left = orthonormal_solution(right, adjoint=True)
    gemm = get_blas_funcs("gemm", (matrix,))
    _, values, to_right = svd(gemm(1, matrix, right), full_matrices=False)
    _, _, to_left = svd(gemm(1, matrix, left, trans_a=2), full_matrices=False)
    left = gemm(1, left, to_left[::-1], trans_b=2)
    right = gemm(1, right, to_right[::-1], trans_b=2)
    return Smallest(values[::-1] / size, left, right)


def least_squares(matrix: Array, rhs: Array, dimension: int) -> tuple[Array, Array]:
    """The least-squares solution (N,) of least norm, and the null space (N, dimension).

    With null vectors U on the left and V on the right, A + UV* is regular and agrees with A on
    all that is orthogonal to V."""
    null = smallest(matrix, dimension)
    in_range = rhs - null.left @ (null.left.conj().T @ rhs)
    completed = matrix + norm(matrix, np.inf) * (null.left @ null.right.conj().T)
    return Factorisation(completed).solve(in_range), null.right
