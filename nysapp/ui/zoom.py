"""How long a zoom lasts: for as long as there is something to see in it."""

from collections.abc import Set
from typing import Any

import numpy as np

from nysapp.geometry.curve import Curve
from nysapp.problems.base import Problem
from nysapp.studies.layout import Box
from nysapp.ui.address import zoom_text
from nysapp.ui.parsing import zooms
from nysapp.ui.settings import OPTIONS, Settings

_ANOTHER_CURVE = {"problem", "curve", "points"}
_SHAPE = {"formula", "handles", "smoothing", "corners", "curve_ends", "obstacles"}
_SHAPE.add("each_obstacle")
_METHOD = {"mode", "scheme", "n", "tolerance", "grading", "order", "width", "rule", "family"}
# What else moves a plot's data.
_OWN_WORDS = {
    "kernel": {"component", "block"},
    "rule": {"beside"},
    "integrand": {"integrand"},
    "stencil": {"integral_rule"},
    "skeleton": {"target"},
    "plane": {"eigenvalue"},
    "pick": {"eigenvalue"},
    "eigenvector": {"eigenvalue"},
}
_SMALLEST = 0.1  # of a window's height, below which the curve is lost in it
_MARGIN = 0.08  # of a window's height


def surviving(
    settings: Settings, changed: Set[str], problem: Problem, same_matrix: bool
) -> dict[str, Any]:
    """`window` and `zoom`, once these settings have changed to give this problem. `same_matrix`
    says that the declared parameters among them have altered at most its data."""
    if changed & _ANOTHER_CURVE:
        return {"window": None, "zoom": ""}
    options = [OPTIONS[key] for key in changed if key in OPTIONS]
    reshaped = bool(changed & _SHAPE) or any(each.of_curve for each in options)
    new_matrix = reshaped or not same_matrix or bool(changed & _METHOD)

    def still_shows(box: Box | None) -> bool:
        if not (box and reshaped and problem.boundary):
            return True
        return _shows(box, problem.boundary)

    kept = {}
    for plot, box in zooms(settings.zoom).items():
        if plot == "target":
            stays = still_shows(box)
        elif new_matrix or (plot == "density" and options):
            stays = False
        else:
            stays = not changed & _OWN_WORDS.get(plot, set())
        if stays:
            kept[plot] = box
    window = settings.window if still_shows(settings.window) else None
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
