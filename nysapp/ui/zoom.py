"""How long a zoom lasts: for as long as there is something to see in it."""

from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from nysapp.geometry.curve import Curve
from nysapp.problems.base import Problem
from nysapp.studies.layout import Box
from nysapp.ui.words import zoom_text, zooms

_ANOTHER_CURVE = {"problem", "curve", "points"}
_SHAPE = {
    *("formula", "handles", "smoothing", "corners", "obstacles"),
    *("arms", "amplitude", "radius", "a", "b", "code"),
}
_MATRIX = {
    *("material", "impedance", "index", "ratio", "wavenumber", "coupling", "mode"),
    *("scheme", "n", "tolerance", "grading", "order", "width", "rule"),
}
# What else moves a plot's data.
_OWN_WORDS = {
    "kernel": {"component", "block"},
    "rule": {"beside"},
    "skeleton": {"target"},
    "density": {"angle"},
    "plane": {"eigenvalue"},
    "pick": {"eigenvalue"},
    "eigenvector": {"eigenvalue"},
}
_SMALLEST = 0.1  # of a window's height, below which the curve is lost in it
_MARGIN = 0.08  # of a window's height


def surviving(words: Mapping[str, Any], changed: Set[str], problem: Problem) -> dict[str, Any]:
    """The words `window` and `zoom` once these words have changed, and given this problem."""
    if changed & _ANOTHER_CURVE:
        return {"window": None, "zoom": ""}

    def still_shows(box: Box | None) -> bool:
        if not (box and changed & _SHAPE and problem.boundary):
            return True
        return _shows(box, problem.boundary)

    kept = {}
    for plot, box in zooms(words["zoom"]).items():
        if plot == "target":
            stays = still_shows(box)
        else:
            stays = not changed & (_SHAPE | _MATRIX | _OWN_WORDS.get(plot, set()))
        if stays:
            kept[plot] = box
    window = words["window"] if still_shows(words["window"]) else None
    return {"window": window, "zoom": zoom_text(kept)}


def _shows(box: Box, curve: Curve) -> bool:
    left, right, bottom, top = box
    outline = curve.outline()
    across = (left <= outline.real) & (outline.real <= right)
    up = (bottom <= outline.imag) & (outline.imag <= top)
    return bool(np.any(across & up)) and curve.diameter > _SMALLEST * (top - bottom)


def holding(box: Box, x: float, y: float) -> Box:
    """The box, widened if need be to hold the point well inside it."""
    left, right, bottom, top = box
    margin = _MARGIN * (max(top, y) - min(bottom, y))
    return (
        min(left, x - margin),
        max(right, x + margin),
        min(bottom, y - margin),
        max(top, y + margin),
    )
