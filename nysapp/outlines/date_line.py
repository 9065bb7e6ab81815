"""Maps that straddle longitude 180°, where it jumps to −180°."""

from collections.abc import Sequence

import numpy as np

from nysapp.arrays import Array

_LONGEST_STEP = 45  # degrees; a side that is longer even the short way round is meant as it stands
_WIDEST_GROUP = 90  # islands that lie further apart than this gain nothing from moving
_WIDEST_GUESS = 30  # where nothing says that the numbers are degrees


def cut_meridian(lines: Sequence[Array], in_degrees: bool = True) -> float | None:
    """The longitude west of which points must gain 360° to lie beside the rest, if there is one.

    The lines are of complex points, longitude + i·latitude. Unless they are known to be
    `in_degrees`, they move only if they would otherwise be a sliver round the world.
    """
    every = np.concatenate([np.empty(0, complex), *lines])
    if len(every) < 3 or np.abs(every.real).max() > 180 + 1e-6 or np.abs(every.imag).max() > 90:
        return None
    longitudes = np.sort(every.real)
    gaps = np.diff(longitudes)
    cut = float(longitudes[gaps.argmax()] + gaps.max() / 2)
    width = 360 - gaps.max()  # once they have moved
    if not 1e-6 < width < np.ptp(longitudes):
        return None
    steps = np.concatenate([np.diff(z.real)[np.diff(z.real < cut)] for z in lines])
    if (360 - np.abs(steps) > _LONGEST_STEP).any():
        return None
    if not in_degrees:
        return cut if len(steps) and max(width, np.ptp(every.imag)) < _WIDEST_GUESS else None
    halved = np.ptp(longitudes) > 360 - 1e-6
    return cut if len(steps) or halved or width < _WIDEST_GROUP else None


def unwrapped(longitudes: Array, cut: float) -> Array:
    return np.where(longitudes < cut, longitudes + 360, longitudes)


WARNING = (
    "The outline lies across the date line, so 360° was added to its longitudes beyond it. If it "
    "is meant to go the long way round, add points along its longest sides."
)
