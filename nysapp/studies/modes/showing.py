"""For pictures of modes: windows that are quick to search, and fields on a grid."""

import math
from functools import lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.problems.homogeneous import Homogeneous
from nysapp.studies.layout import Box
from nysapp.studies.modes.meshes import first_guess
from nysapp.studies.modes.result import Modes
from nysapp.studies.modes.window import Window
from nysapp.studies.pictures import Grid

_QUICK_ROWS, _SMALL_ROWS = 1100, 450
_MANY, _FEW = 150, 30  # roots, with a small matrix and with a large one
_PIXELS = 96**2


@lru_cache(maxsize=32)
def lowest_modes(equation: Homogeneous, count: int) -> Window:
    """One that should hold so many, by Weyl's law. A hard drum's constant mode is left out."""
    radius = equation.curve.radius
    empty = Window(equation, 0, 1 / radius)
    wavenumbers = np.geomspace(1, 1e4, 800) / radius
    high = wavenumbers[np.argmax(empty.weyl_count(wavenumbers) > count + 1.5)]
    return Window(equation, float(f"{1e-3 / radius:.1g}"), float(f"{high:.3g}"))


def quick_window(equation: Homogeneous, low: float, high: float, depth: float) -> Window:
    """As much of it, from `low` up, as can be searched while a visitor waits."""
    start = Window(equation, low, low + 1e-6 / equation.curve.radius, depth)
    for most in (_MANY, _FEW):
        window = Window(equation, low, min(high, start.end_for(most)), depth)
        if _rows(window) <= _SMALL_ROWS:
            break
    rows_for(window)
    return window


def usual_depth(equation: Homogeneous) -> float:
    """Enough for a few resonances. Glass has many, of which only the sharp ones make peaks."""
    depth = (0.25 if equation.penetrable else 3.0) / (equation.index * equation.curve.radius)
    return float(f"{depth:.2g}")


def _rows(window: Window) -> int:
    equation = window.equation.at(math.hypot(window.high, window.depth))
    return equation.operator.unknowns * first_guess(equation)[1]


def rows_for(window: Window) -> int:
    """Of its largest matrix, if that is small enough for the page."""
    if (rows := _rows(window)) > _QUICK_ROWS:
        raise InputError(
            f"A search for {window.noun}s would take a matrix of {rows:,} rows, and the page "
            f"allows {_QUICK_ROWS:,}: choose a simpler curve, or run nysapp modes."
        )
    return rows


def frame_of(modes: Modes) -> Box:
    """Round the curves, with room for the wave outside if there is one."""
    outline = modes.curve.outline()
    margin = modes.curve.radius * (0.02 if modes.is_drum else 0.6)
    left, right = np.nanmin(outline.real) - margin, np.nanmax(outline.real) + margin
    bottom, top = np.nanmin(outline.imag) - margin, np.nanmax(outline.imag) + margin
    return float(left), float(right), float(bottom), float(top)


def grid_of(modes: Modes) -> Grid:
    left, right, bottom, top = frame_of(modes)
    return Grid(
        (left, right, bottom, top),
        max(8, round(math.sqrt(_PIXELS * (top - bottom) / (right - left)))),
    )


def tile(modes: Modes, index: int) -> Array | None:
    """One mode's real part on that grid, or None if there are fewer."""
    if index >= len(modes):
        return None
    return modes.field(index, grid_of(modes).centres()).real.astype(np.float32)
