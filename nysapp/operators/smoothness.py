"""Two flaws that no rule can mend: rounding beside the singularity, and a second singularity."""

import numpy as np

from nysapp.geometry.mesh import PERIOD
from nysapp.operators.kernel import Kernel

_BESIDE = 1e-4 / np.sqrt(2) * (1 + np.arange(24) / 4000)  # so close that only rounding differs
_TARGETS = np.array([0.31, 2.2, 4.7])
_NOISY = 1e-10  # 2 − 2 cos δ is off by 1e-8 there, and the distance of two points by 1e-12
_CLEAR = 0.1  # of the singularity, from where its own differences are below `_ROUGH`
_PROBES = 2**13
_ROUGH = 1e-5


def cancellation(kernel: Kernel, noun: str) -> str | None:
    """If the values beside the singularity have lost many digits, the cause and the remedy."""
    values = kernel(_TARGETS[:, None], _BESIDE)
    rounding = np.abs(np.diff(values, 6)).max() / 2**6
    if rounding <= _NOISY * np.abs(values).max():
        return None
    return (
        f"The {noun} loses digits near its singularity, so a larger N can make the result worse: "
        "write it with no cancellation, such as 4 sin²(x/2) in place of 2 − 2 cos x."
    )


def roughness(integrand: Kernel) -> str | None:
    """If it is not smooth away from its singularity, the place."""
    s = np.linspace(_CLEAR, PERIOD - _CLEAR, _PROBES)
    values = integrand(np.zeros(()), s)
    differences = np.abs(np.diff(values, 8))
    if differences.max() <= _ROUGH * np.abs(values).mean():
        return None
    place = s[differences.argmax() + 4]
    return (
        f"The integrand has a singularity, a kink or a very narrow peak near s = {place:.2f}, and "
        "the rules correct only the one at 0."
    )
