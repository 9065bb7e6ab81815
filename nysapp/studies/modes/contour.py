"""The z in the unit disc at which an analytic matrix T(z) is singular, from T on the circle.

Beyn's method finds them (Linear Algebra Appl. 436, 2012): the moments ∮ zᵖ T⁻¹ dz see only the
poles of T⁻¹, and a pencil of block Hankel matrices has those poles as its eigenvalues. The argument
principle then counts them again, from det T alone.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eig, lu_factor, lu_solve, svd

from nysapp.arrays import Array

NODES = 24
_PROBES, _BLOCKS = 28, 3  # the pencil has room for their product, with the roots just outside
_RANK = 1e-12  # singular values below this share of T⁻¹ on the circle are rounding
_FAINT = 1e-10  # so is a root whose weight in the moments is below this share
_WOBBLE = 0.7  # radians by which the phase may miss its forecast


@dataclass(frozen=True, eq=False)
class Roots:
    inside: Array  # each as often as its multiplicity
    count: int | None  # by the argument principle; None if its phase could not be followed

    @property
    def agree(self) -> bool:
        return self.count == len(self.inside)


def roots_in_disc(matrix_at: Callable[[complex], Array]) -> Roots:
    nodes = np.exp(2j * np.pi * (np.arange(NODES) + 0.5) / NODES)
    inverses, logarithms = zip(*(_sample(matrix_at(z)) for z in nodes), strict=True)
    roots = _poles(nodes, np.array(inverses))
    inside = roots[np.abs(roots) < 1]
    missed = _missed(nodes, np.array(logarithms), roots)
    return Roots(inside, None if missed is None else len(inside) + missed)


def probes(rows: int, columns: int, seed: int = 0) -> Array:
    """Random vectors, which are the same on every run."""
    return np.random.default_rng(seed).standard_normal((rows, columns)).astype(complex)


def _sample(matrix: Array) -> tuple[Array, complex]:
    """T⁻¹ between random vectors, and log det T up to a multiple of 2πi."""
    size = len(matrix)
    factors, pivots = lu_factor(matrix.T, overwrite_a=True, check_finite=False)
    solved = lu_solve((factors, pivots), probes(size, _PROBES), check_finite=False)
    swaps = np.count_nonzero(pivots != np.arange(size))
    logarithm = np.log(np.diag(factors)).sum() + 1j * np.pi * swaps
    return probes(size, _PROBES, seed=1).T @ solved, logarithm


def _poles(nodes: Array, inverses: Array) -> Array:
    """The trapezoid rule damps a pole outside but does not move it, so the nearest come too."""
    powers = nodes ** np.arange(1, 2 * _BLOCKS + 1)[:, None]
    moments = np.tensordot(powers, inverses, axes=1) / len(nodes)

    def hankel(shift: int) -> Array:
        rows = range(shift, shift + _BLOCKS)
        return np.block([list(moments[row : row + _BLOCKS]) for row in rows])

    left, sizes, right = svd(hankel(0), check_finite=False, lapack_driver="gesvd")
    scale = np.linalg.norm(inverses, axis=(1, 2)).max()
    rank = np.count_nonzero(sizes > _RANK * scale)
    if not rank:
        return np.empty(0, complex)
    roots_of_sizes = np.sqrt(sizes[:rank])
    pencil = left[:, :rank].conj().T @ hankel(1) @ right[:rank].conj().T
    poles, vectors = eig(pencil / np.outer(roots_of_sizes, roots_of_sizes), check_finite=False)
    weights = 1 / np.sum(np.abs(vectors) ** 2 / sizes[:rank, None], axis=0)
    return poles[weights > _FAINT * scale]


def _missed(nodes: Array, logarithms: Array, roots: Array) -> int | None:
    """How many more zeros det T has in the disc, once these roots are divided out.

    Its phase turns too fast to be followed from node to node. But where a function has no zero, its
    phase is the harmonic conjugate of its log modulus. What is left of the phase after that turns
    slowly, and once round for each zero.
    """
    deflated = logarithms - np.log(nodes[:, None] - roots).sum(axis=1)
    frequencies = np.fft.fftfreq(len(nodes))
    forecast = np.fft.ifft(-1j * np.sign(frequencies) * np.fft.fft(deflated.real)).real
    rest = np.exp(1j * (deflated.imag - forecast))
    turns = round(np.angle(np.roll(rest, -1) / rest).sum() / (2 * np.pi))
    # A root that is missed and one that is false would cancel in the count, but not in the phase.
    if not turns and np.abs(np.angle(rest / rest.mean())).max() > _WOBBLE:
        return None
    return turns
