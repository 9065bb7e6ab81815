"""A formula whose ends do not meet, as an open arc."""

from collections.abc import Callable

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry import probing
from nysapp.geometry.arc import open_path
from nysapp.geometry.cornered import diameter_of
from nysapp.geometry.curve import Curve
from nysapp.geometry.sampling import PI, check_finite
from nysapp.outlines.kinks import MAX_CORNERS, smooth_sides
from nysapp.text import brief, place

# As shares of the diameter. A gap between the two is more likely a slip than a slit.
_ROUNDING, _NARROWEST = 1e-12, 0.01


def open_arc(z: Callable[[Array], Array], shift: complex, remedy: str) -> Curve | None:
    """The arc shift + z(t) for t from 0 to 2π, or None if the formula seems meant to close."""
    t = np.r_[0, probing.probes(2**15).astype(np.longdouble), 2 * PI]
    values = check_finite(z(t), t).astype(complex)
    size, gap = diameter_of(values[::128]), abs(values[-1] - values[0])
    if gap <= _ROUNDING * size:
        return None
    found = smooth_sides(lambda u: z(2 * PI * u), size)
    if found and gap < _NARROWEST * size:
        raise _nearly_closed(gap, shift + values[0], size)
    if not found:
        if gap < _NARROWEST * np.median(np.abs(values - values[0])):  # which no pole can swell
            return None
        raise InputError(
            "The formula's ends do not meet, and it is not smooth enough for an open arc: it has "
            f"a jump, a pole, an infinite slope, very fine detail or over {MAX_CORNERS} corners. "
            "Round that off, with sqrt(t + 0.01) in place of sqrt(t), say."
        )
    return open_path("formula", found[0], shift, remedy)


def _nearly_closed(gap: float, where: complex, size: float) -> InputError:
    return InputError(
        f"The formula is not quite periodic: its ends miss each other by {brief(gap, 2)} at "
        f"{place(where, size)}. To close it, write pi in place of 3.14 and use whole multiples of "
        f"t. For an open arc, leave a gap of at least {_NARROWEST:.0%} of its size."
    )
