"""Airfoils: NACA's of four digits (Jacobs, Ward and Pinkerton, NACA Report 460, 1933), and Kármán
and Trefftz's, whose flow is known."""

from functools import lru_cache, partial
from itertools import pairwise
from typing import cast

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, check_integer, check_number
from nysapp.geometry.curve import Curve
from nysapp.geometry.origin import curve_maker
from nysapp.geometry.path import joined
from nysapp.geometry.piecewise import Side, resolved
from nysapp.parameters import parameter

_ROOT_TERM, _POWER_TERMS = 0.2969, (-0.1036, 0.2843, -0.3516, -0.126, 0)  # −0.1036 closes the tail
_THICKEST = 40


@curve_maker
def naca(
    code: int | str = parameter(
        2412,
        on_page=(1, 9999),
        stops=(),
        label="NACA code",
        help="Camber in %, its place in tenths, thickness in %.",
    ),
) -> Curve:
    """The section from (0, 0) to a sharp tail at (1, 0). Its digits are the camber in hundredths
    of the chord, the place of that in tenths, and the thickness in hundredths: 12 is 0012."""
    number = int(code) if isinstance(code, str) and code.isdecimal() and len(code) < 9 else code
    return _section(check_integer("The NACA code", number, 1, 9999))


@lru_cache(maxsize=16)
def _section(code: int) -> Curve:
    camber, crest, thickness = code // 1000 / 100, code // 100 % 10 / 10, code % 100 / 100
    if not 1 <= code % 100 <= _THICKEST:
        raise InputError(f"NACA {code:04} has no usable thickness: end it in 01 to {_THICKEST}.")
    if camber and not crest:
        raise InputError(
            f"NACA {code:04} puts its camber at the nose: make its second digit 1 to 9."
        )
    # The lower surface runs parallel to the mean line, and folds where that bends too tightly.
    if (
        camber
        and 2 * camber * _half_thickness(np.sqrt(crest), thickness)
        > 0.9 * min(crest, 1 - crest) ** 2
    ):
        raise InputError(f"NACA {code:04} folds over itself: lower its camber or its thickness.")

    def surface(first: float, last: float, along: Array) -> Array:
        """In u = ±√x, which is smooth round the nose and slows there."""
        u = first + (last - first) * along
        x = u * u
        reach = crest if camber and max(first, last, key=abs) ** 2 < 1 else 1 - crest
        height, slope = (
            camber * (1 - ((x - crest) / reach) ** 2),
            -2 * camber * (x - crest) / reach**2,
        )
        upward = 1j * (1 + 1j * slope) / np.hypot(1, slope)
        return (
            x + 1j * height + np.sign(first + last) * _half_thickness(np.abs(u), thickness) * upward
        )

    marks = [1, np.sqrt(crest), 0, -np.sqrt(crest), -1] if camber else [1, 0, -1]
    sides = [resolved(partial(surface, *ends), 1.0) for ends in pairwise(marks)]
    return joined(f"naca-{code:04}", [side for side in sides if isinstance(side, Side)])


def _half_thickness(root: Array, thickness: float) -> Array:
    """At x = root²."""
    return 5 * thickness * (_ROOT_TERM * root + np.polyval(_POWER_TERMS, root * root))


def karman_trefftz(thickness: float = 0.1, camber: float = 0.05, edge: float = np.pi / 18) -> Curve:
    """The image of the circle through ζ = 1 about −thickness + i·camber, under

        (z − λ)/(z + λ) = ((ζ − 1)/(ζ + 1))^λ,    λ = 2 − edge/π.

    Its trailing edge is at (λ, 0), and has the angle `edge`. Its chord is about 4.
    """
    centre = complex(
        -check_number("The thickness", thickness, 0.02, 0.5),
        check_number("The camber", camber, -0.5, 0.5),
    )
    power = 2 - check_number("The edge's angle", edge, np.radians(1), np.pi / 2) / np.pi

    def surface(along: Array) -> Array:
        """The angle round the circle goes as a root at both ends, so that z keeps its speed."""
        behind, ahead = np.array([along, 1 - along]) ** (1 / np.longdouble(power))
        angle = 4 * np.where(behind < ahead, np.arctan2(behind, ahead), -np.arctan2(ahead, behind))
        step = (1 - centre) * 2j * np.sin(angle / 2) * np.exp(0.5j * angle)  # ζ − 1
        ratio = (step / (step + 2)) ** power
        return power * (1 + ratio) / (1 - ratio)

    return joined("karman-trefftz", [cast(Side, resolved(surface, 4.0, 1e-9))])
