"""LU factorisation in single precision, refined to double; plain double where that fails.

Everything here goes through SciPy's BLAS. NumPy ships a second copy with threads of its own,
and the two pools slow each other down when calls alternate.
"""

from typing import Any

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from nysapp.arrays import Array
from nysapp.errors import InputError

_EPSILON = np.finfo(float).eps
_WORTH_MIXING = 200  # below this N, refinement costs more than single precision saves
_WORTH_MIXING_IF_REAL, _FADED = 1000, 1e-9


class SingularMatrix(InputError):
    """The fault may be the equation's, or only the scheme's at this N."""


def multiply(matrix: Array, vector: Array) -> Array:
    """matrix @ vector, without promoting a real matrix to complex."""
    if np.iscomplexobj(vector) and not np.iscomplexobj(matrix):
        return multiply(matrix, vector.real) + 1j * multiply(matrix, vector.imag)
    return get_blas_funcs("gemv", (matrix,))(1, matrix.T, vector, trans=1)


def _is_worth_mixing(matrix: Array) -> bool:
    """A real kernel may fade until its entries are subnormal, and slow, in single precision."""
    if np.iscomplexobj(matrix):
        return len(matrix) >= _WORTH_MIXING
    if len(matrix) < _WORTH_MIXING_IF_REAL:
        return False
    sizes = np.abs(matrix[:: len(matrix) // 8])
    return bool(np.quantile(sizes, 0.1) > _FADED * sizes.max())


class Factorisation:
    """Solves matrix @ x = b for any number of right-hand sides, to double precision."""

    def __init__(self, matrix: Array, mixed: bool = True) -> None:
        self.matrix = matrix
        self._mixed = mixed and _is_worth_mixing(matrix)
        self._factors = self._factorise()

    @property
    def nbytes(self) -> int:
        return int(self.matrix.nbytes + self._factors[0].nbytes)

    def solve(self, rhs: Array) -> Array:
        if np.iscomplexobj(rhs) and not np.iscomplexobj(self.matrix):
            return self.solve(rhs.real) + 1j * self.solve(rhs.imag)
        x, last = self._substitute(rhs), 1.0
        for _ in range(12):
            step = self._substitute(rhs - multiply(self.matrix, x))
            x += step
            size = np.abs(step).max() / (np.abs(x).max() or 1)
            # Steps shrink geometrically, so the next would be about size²/last.
            if not _EPSILON * last / 10 < size * size < last * last / 4:
                break
            last = size
        if self._mixed and not size * min(1, size / last) < 1e-13:
            self._mixed = False
            self._factors = self._factorise()
            return self.solve(rhs)
        return x

    def solve_many(self, columns: Array) -> Array:
        """For right-hand sides (N, M), unrefined, and so only if it was made with mixed=False."""
        getrs = get_lapack_funcs("getrs", (self._factors[0],))
        return getrs(*self._factors, columns, trans=1)[0]

    def solve_adjoint(self, rhs: Array) -> Array:
        """The conjugate transpose's solution, unrefined: enough to estimate a norm."""
        return self._substitute(rhs.conj(), transposed=False).conj()

    def rough_condition(self) -> float:
        """A lower bound on the condition number, from two substitutions. It is large whenever that
        is, though single precision holds it to about 1e7."""
        start = np.random.default_rng(0).standard_normal(len(self.matrix))
        once = self.solve_adjoint(start)
        twice = self._substitute(once)
        size = np.abs(self.matrix[0]).max()
        return float(size * np.linalg.norm(twice) / np.linalg.norm(once))

    def _factorise(self) -> tuple[Array, Any]:
        # The transpose of a C-ordered array is what LAPACK takes without reordering.
        single = np.complex64 if np.iscomplexobj(self.matrix) else np.float32
        copy = self.matrix.astype(single if self._mixed else self.matrix.dtype).T
        getrf, gecon, lange = get_lapack_funcs(("getrf", "gecon", "lange"), (copy,))
        norm = None if self._mixed else lange("1", copy)
        factors, pivots, info = getrf(copy, overwrite_a=True)
        if self._mixed and info:
            self._mixed = False
            return self._factorise()
        if not self._mixed and (info or not gecon(factors, norm)[0] > 10 * _EPSILON):
            raise SingularMatrix(
                "The system matrix is singular to working precision: check that the equation has "
                "no null space, or try another N."
            )
        return factors, pivots

    def _substitute(self, rhs: Array, transposed: bool = True) -> Array:
        factors, pivots = self._factors
        scale = np.abs(rhs).max() or 1.0  # keeps a tiny residual within single precision's range
        getrs = get_lapack_funcs("getrs", (factors,))
        x = getrs(factors, pivots, (rhs / scale).astype(factors.dtype), trans=int(transposed))[0]
        return x.astype(self.matrix.dtype) * scale
