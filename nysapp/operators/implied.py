"""The split of a kernel that comes with none, where its values alone imply one.

If k = φ·S with nothing added, then φ = k/S. A Cauchy kernel with no logarithm is its residue times
S, and a smooth rest. Either way only the diagonal is unknown, and it is extrapolated.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import lagrange
from nysapp.geometry.probing import probes
from nysapp.operators.kernel import Kernel

_STEP = 2.0**-8
_COUNTS = np.arange(1.0, 7)
_AGREEMENT = 2e-14


@lru_cache(maxsize=64)
def has_implied_split(kernel: Kernel) -> bool:
    """Whether two steps give the same diagonal, as they do only for smooth functions."""
    if kernel.has_logarithm:
        return False
    targets = probes(64)
    (phi, psi), (other_phi, other_psi) = (_diagonal(kernel, targets, h) for h in (_STEP, _STEP / 2))
    allowed = _AGREEMENT * np.abs(phi).max()
    return bool(max(np.abs(phi - other_phi).max(), _STEP * np.abs(psi - other_psi).max()) < allowed)


def implied_split(kernel: Kernel, target: Array, offset: Array) -> tuple[Array, Array]:
    on_diagonal = offset == 0
    apart = np.where(on_diagonal, 1.0, offset)
    values = kernel(target, apart)
    phi, psi = _diagonal(kernel, target, _STEP)
    if kernel.singularity.is_odd:
        rest = np.where(on_diagonal, psi, values - phi * kernel.singularity(apart))
        return np.broadcast_to(phi, rest.shape), rest
    return np.where(on_diagonal, phi, values / kernel.singularity(apart)), np.zeros(values.shape)


def _diagonal(kernel: Kernel, target: Array, step: float) -> tuple[Array, Array]:
    phi = _limit(
        lambda offset: kernel(target[..., None], offset) / kernel.singularity(offset), step
    )
    if kernel.singularity.is_odd:
        return phi, _limit(lambda offset: kernel(target[..., None], offset), step)
    return phi, np.zeros(phi.shape)


def _limit(function: Callable[[Array], Array], step: float) -> Array:
    """Of the function's even part at 0, by the polynomial in δ² through six of its values."""
    offsets = step * _COUNTS
    even = (function(offsets) + function(-offsets)) / 2
    return (even * lagrange(_COUNTS**2, np.zeros(()))).sum(axis=-1)
