"""Where one point lies among the curves of a boundary."""

import numpy as np

from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD

_MOST_HALVINGS = 40


def side_of(curve: Curve, point: complex) -> tuple[bool, float]:
    """Whether it is inside one curve, and roughly how far from it. The polygon that tells is made
    ever finer near the point."""
    if (gap := abs(point - curve.centre) - curve.radius) > curve.radius / 4:
        return False, gap
    t = np.union1d(np.linspace(0, PERIOD, len(curve.outline())), curve.joints)
    for _ in range(_MOST_HALVINGS):
        chords = curve.point(t) - point
        distances = np.abs(chords)
        is_coarse = 4 * np.abs(np.diff(chords)) > distances[1:]
        if not is_coarse.any():
            break
        t = np.sort(np.r_[t, (t[:-1] + t[1:])[is_coarse] / 2])
    winding = np.angle(chords[1:] * chords[:-1].conj()).sum()
    return curve.closed and bool(abs(winding) > np.pi), float(distances.min())


def innermost(boundary: Curve, point: complex) -> int | None:
    """The number of the smallest curve round the point, if any is."""
    around = [k for k, each in enumerate(boundary.parts) if side_of(each, point)[0]]
    return min(around, key=lambda k: boundary.parts[k].diameter, default=None)
