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

_STEPS = 0.5 ** np.arange(4, 13)
_COUNTS = np.arange(1.0, 7)
_AGREEMENT = 1e-13
_SHORT = 2.0**-8  # below this step, a term such as δ⁴ log δ would agree too
_SMOOTH_GAIN = 300  # from halving the step; that term gains 16, and a smooth function 4096


def has_implied_split(kernel: Kernel) -> bool:
    return _step(kernel) is not None


@lru_cache(maxsize=64)
def _step(kernel: Kernel) -> float | None:
    """The one whose diagonal is nearest that of half of it, if they agree, as they do only for
    smooth functions. Rounding in the kernel wants a long step, and oscillation a short one."""
    if kernel.has_logarithm:
        return None
    phi, psi = np.swapaxes([_diagonal(kernel, probes(64), step) for step in _STEPS], 0, 1)
    phi_gaps, psi_gaps = (np.abs(np.diff(each, axis=0)).max(axis=1) for each in (phi, psi))
    steps, gaps = _STEPS[:-1], np.maximum(phi_gaps, _STEPS[:-1] * psi_gaps)
    telling = (steps >= _SHORT) | (np.roll(gaps, 1) > _SMOOTH_GAIN * gaps)
    best = np.argmin(np.where(telling, gaps, np.inf))
    return float(steps[best]) if gaps[best] < _AGREEMENT * np.abs(phi[best]).max() else None


def implied_split(kernel: Kernel, target: Array, offset: Array) -> tuple[Array, Array]:
    on_diagonal = offset == 0
    apart = np.where(on_diagonal, 1.0, offset)
    values = kernel(target, apart)
    phi, psi = _diagonal(kernel, target, _step(kernel) or _SHORT)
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
