"""A formula that is smooth but for a few corners."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry import probing
from nysapp.geometry.checks import check_extent, check_polygon
from nysapp.geometry.curve import Curve
from nysapp.geometry.path import joined
from nysapp.geometry.piecewise import Side, resolved
from nysapp.geometry.sampling import PI
from nysapp.outlines.exact import signed_area
from nysapp.text import place

MAX_CORNERS = 100
_AT_A_KINK, _FINEST_PIECE = 1e-4, 2e-4  # shares of the whole lap
_PROBED = 1e-11  # how far the sides may lie from the formula, as a share of the size


def with_corners(z: Callable[[Array], Array], shift: complex, remedy: str) -> Curve | None:
    """The curve shift + z(t), or None if it has a gap, a pole, or detail too fine to follow."""
    probes = probing.probes(2**15).astype(np.longdouble)
    values, ends = z(probes).astype(complex), z(np.array([0, 2 * PI]))
    size = float(np.abs(values - values.mean()).max())
    if not abs(ends[1] - ends[0]) <= 1e-12 * size < 1e100:
        return None
    check_extent(values)
    way = 1 if signed_area(values) > 0 else -1

    def lap(u: Array) -> Array:
        return z(2 * PI * (u if way > 0 else 1 - u))

    if not (found := smooth_sides(lap, size)):
        return None
    sides, marks = found

    path = joined("formula", sides, shift)
    t = np.r_[probes.astype(float), path.joints, np.subtract(path.joints, 1e-13)]
    speeds = np.abs(path.derivative(t))
    if speeds.min() < 1e-4 * speeds.mean() or np.abs(path.turns).max() > np.radians(179):
        worst = (
            t[speeds.argmin()]
            if speeds.min() < 1e-4 * speeds.mean()
            else path.joints[np.abs(path.turns).argmax()]
        )
        raise InputError(
            f"The curve is not smooth at {place(complex(path.point(np.array(worst))), size)}, "
            "where it has a cusp or "
            "comes to a halt: round it off there, so that x′ and y′ are never both zero."
        )
    check_polygon(path.centred.outline()[:-1], path.centre, remedy)
    kinked = np.abs(path.turns) > 1e-6
    if kinked.any() and not kinked[0]:  # the first corner must be at t = 0
        start = 2 * PI * way * marks[kinked.argmax()]
        return with_corners(lambda t: z((t + start) % (2 * PI)), shift, remedy)
    return path


def smooth_sides(z: Callable[[Array], Array], size: float) -> tuple[list[Side], list[float]] | None:
    """The sides of z(u) for u from 0 to 1, and the values of u at their ends. None if it has a
    jump, a pole, or detail too fine to follow."""
    if not (whole := resolved(z, size, shortest=1e-15)):
        return None
    # Pieces shrink without end towards a kink, or until its jump is below rounding.
    lengths = np.pad(np.diff(whole.knots), 1, constant_values=1)
    changes = np.flatnonzero(np.diff(lengths < _AT_A_KINK)) + 1
    runs = np.split(np.arange(len(lengths)), changes)[1::2]
    shortest = [run[lengths[run].argmin()] for run in runs]
    marks = [whole.knots[k - 1] + lengths[k] / 2 for k in shortest]
    marks = [0.0, *(each for each in marks if _AT_A_KINK < each < 1 - _AT_A_KINK), 1.0]
    if len(marks) > MAX_CORNERS + 1:
        return None

    def between(first: float, last: float, v: Array) -> Array:
        return z(first + (last - first) * v)

    sides: list[Side] = []
    for first, last in pairwise(marks):
        side = resolved(partial(between, first, last), 100 * size, _FINEST_PIECE / (last - first))
        v = probing.probes(int(probing.COUNT * (last - first))) / (2 * np.pi)
        if not (side and np.abs(side.at(v) - between(first, last, v)).max() <= _PROBED * size):
            return None
        sides.append(side)
    return sides, marks
