"""How singular a wave is at a corner of a penetrable obstacle.

Near a corner where the tangent turns by θ, the wave is a constant plus r^ν times a function of the
angle. The transmission conditions allow the exponents with

    sin(νπ) = ±λ sin(νθ),    λ = (1 − ratio)/(1 + ratio).

For a positive ratio every ν is above ½. A metal has a negative one, and once |λ| > π/|θ| there is
an imaginary ν: a surface wave runs into the corner, ever shorter, and never arrives. Its energy is
infinite, so there is no solution. A loss gives ν a small real part and the problem a solution, but
the corner then absorbs a share of about ε^(2 Re ν) of its power within a distance ε.
"""

from functools import lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.curve import Curve
from nysapp.text import brief, place

LEAST_EXPONENT = 0.15  # nodes come within about 1e-14 of a corner, which then leaves four digits
_STEPS = 60
_STARTS = np.add.outer([0.05, 0.3, 0.7], 1j * np.array([-9, -3, -1, -0.2, 0, 0.2, 1, 3, 9])).ravel()


@lru_cache(maxsize=32)
def check_corners(curve: Curve, ratio: complex) -> None:
    """Refuses a metal's corner if the problem has no solution there, or none that a mesh holds."""
    if ratio.real >= 0 or not curve.joints:
        return
    exponents = corner_exponents(ratio, curve.turns)
    worst = int(exponents.argmin())
    if exponents[worst] >= LEAST_EXPONENT:
        return
    where = place(complex(curve.point(np.array(curve.joints))[worst]), curve.diameter)
    if exponents[worst] < 1e-6:
        cause = "a surface wave runs into it with infinite energy, so the problem has no solution"
    else:
        cause = (
            f"the wave varies as r^{exponents[worst]:.2g}, so much of it is absorbed closer to the "
            "corner than double precision can place a node"
        )
    raise InputError(
        f"A metal of ratio {brief(ratio)} cannot have the corner at {where}: {cause}. Round the "
        "corners, or give the index a larger real part, which is more loss."
    )


def corner_exponents(ratio: complex, turns: Array) -> Array:
    """The least Re ν, up to 1, for each corner's turn in radians, (C,)."""
    contrast = (1 - ratio) / (1 + ratio)
    contrasts = np.array([contrast, -contrast])[:, None, None]
    theta = np.abs(turns)[:, None]
    nu = np.zeros((2, len(turns), 1)) + _STARTS
    # Newton's method on sin(νπ)/sin(νθ) = ±λ, by its logarithm, which is nearly linear in ν.
    with np.errstate(all="ignore"):
        for _ in range(_STEPS):
            miss = np.log(np.sin(nu * np.pi) / (contrasts * np.sin(nu * theta)))
            step = miss / (np.pi / np.tan(nu * np.pi) - theta / np.tan(nu * theta))
            nu = nu - step / np.maximum(1, np.abs(step) / (0.2 + np.abs(nu.imag) / 2))
        found = np.abs(miss) < 1e-9
    return np.where(found, np.abs(nu.real), 1.0).min(axis=(0, 2), initial=1.0)
