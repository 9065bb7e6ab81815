"""The built-in smooth curves, and every curve that has a name."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import jv

from nysapp.errors import InputError
from nysapp.geometry.airfoil import naca
from nysapp.geometry.arc import arc, segment
from nysapp.geometry.cornered import teardrop
from nysapp.geometry.curve import Curve
from nysapp.geometry.origin import curve_maker
from nysapp.geometry.polygon import l_shape, polygon, square
from nysapp.parameters import parameter

_LENGTHS = (1e-9, 1e9)
_THINNEST = 1000
_TWINS = (
    ((0, 0), (0, 1), (2, 3), (2, 2), (3, 2), (2, 1), (1, 1), (1, 0)),
    ((1, 0), (0, 1), (0, 2), (2, 2), (2, 3), (3, 2), (2, 1), (1, 1)),
)


@curve_maker
def starfish(
    arms: int = parameter(
        5,
        2,
        100,
        on_page=(2, 12),
        stops=(),
        noun="The number of arms",
        help="How many arms the starfish has.",
    ),
    amplitude: float = parameter(
        1 / 9,
        0,
        _LENGTHS[1],
        on_page=(0, 0.35),
        stops=(),
        help="r = 0.45 − amplitude × cos(arms × t).",
    ),
    radius: float = parameter(9 / 20, *_LENGTHS, offered=False),  # it only rescales the wavenumber
) -> Curve:
    """r(t) = radius − amplitude cos(arms t). The defaults give the paper's curve."""
    if amplitude > 0.99 * radius:
        raise InputError(
            f"An amplitude of {amplitude:g} pinches a starfish of radius {radius:g} at its centre: "
            f"use at most {0.99 * radius:g}."
        )
    return _series("starfish", {1: radius, 1 + arms: -amplitude / 2, 1 - arms: -amplitude / 2})


def _radius() -> float:
    return parameter(1.0, *_LENGTHS, on_page=(0.1, 3), stops=(), help="The circle's radius.")


@curve_maker
def circle(radius: float = _radius()) -> Curve:
    return _series("circle", {1: radius})


@curve_maker
def ellipse(
    a: float = parameter(
        1.0,
        *_LENGTHS,
        on_page=(0.05, 3),
        stops=(),
        label="Semi-axis a",
        help="Half the ellipse's width.",
    ),
    b: float = parameter(
        0.5,
        *_LENGTHS,
        on_page=(0.05, 3),
        stops=(),
        label="Semi-axis b",
        help="Half the ellipse's height.",
    ),
) -> Curve:
    """(a cos t, b sin t)."""
    if max(a, b) > _THINNEST * min(a, b):
        raise InputError(
            f"An ellipse with semi-axes {a:g} and {b:g} is too thin: "
            f"keep them within a factor of {_THINNEST}."
        )
    return _series("ellipse", {1: (a + b) / 2, -1: (a - b) / 2})


def kite() -> Curve:
    """(cos t + 0.65 cos 2t − 0.65, 1.5 sin t), from Colton and Kress."""
    return _series("kite", {-2: 0.325, -1: -0.25, 0: -0.65, 1: 1.25, 2: 0.325})


def cavity() -> Curve:
    """A letter C that opens towards −x, so that a wave along +x runs into it.

    In polar coordinates r = 0.5 + 0.14 cos t − 0.02 cos 3t and θ = 2.4 sin t.
    """
    radial = [-0.01, 0, 0.07, 0.5, 0.07, 0, -0.01]
    angular = jv(np.arange(-20, 21), 2.4)  # exp(2.4i sin t), by the Jacobi–Anger expansion
    return _series("cavity", dict(enumerate(np.convolve(radial, angular), start=-23)))


@curve_maker
def wedge(
    apex: float = parameter(
        np.radians(30),
        np.radians(5),
        np.radians(120),
        angle=True,
        stops=(),
        help="The angle at the wedge's tip.",
    ),
) -> Curve:
    """The triangle with its tip at the origin, and its base at x = 3."""
    half = 3 * np.tan(apex / 2)
    return replace(polygon([(0, 0), (3, -half), (3, half)]), name="wedge")


@curve_maker
def drum(
    twin: int = parameter(
        1, 1, 2, stops=(), noun="The twin", help="Which of the two drums that sound alike."
    ),
) -> Curve:
    """Seven right triangles with legs of length 2, in either of two ways that have the same modes
    (Gordon, Webb and Wolpert, Bull. Amer. Math. Soc. 27, 1992)."""
    return replace(polygon(2 * np.array(_TWINS[twin - 1]) - 3), name="drum")


@curve_maker
def upright_segment(
    length: float = parameter(
        1.0, 1e-8, 1e8, on_page=(0.05, 6), stops=(), help="The segment's length."
    ),
) -> Curve:
    """A straight screen along the y axis, centred on the origin."""
    return segment((0, -length / 2), (0, length / 2))


@curve_maker
def circular_arc(
    opening: float = parameter(
        np.radians(90),
        np.radians(1),
        np.radians(359),
        angle=True,
        stops=(),
        help="The angle of the circle that is left out, towards −x.",
    ),
    radius: float = _radius(),
) -> Curve:
    """What is left of a circle about the origin, once it is opened towards −x."""
    half_angle = np.pi - opening / 2
    return arc(lambda s: radius * np.exp(1j * half_angle * s))


def _series(name: str, terms: dict[int, complex]) -> Curve:
    kept = {m: complex(c) for m, c in sorted(terms.items()) if c != 0}
    return Curve(name, tuple(kept), tuple(kept.values()))


OPEN_CURVES: dict[str, Callable[..., Curve]] = {"segment": upright_segment, "arc": circular_arc}
_CLOSED = starfish, circle, ellipse, kite, cavity, square, l_shape, teardrop, naca, wedge, drum
CURVES: dict[str, Callable[..., Curve]] = {
    make.__name__.replace("_", "-"): make for make in _CLOSED
} | OPEN_CURVES
