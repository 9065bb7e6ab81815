"""Methods for near the boundary, from `ny.near_boundary`'s table: their errors and their cost."""

from typing import Any

import numpy as np
import pandas as pd

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.plot.convergence import DECADES, LOWEST
from nysapp.plot.layers import PLANE, around, dots, line, picture
from nysapp.plot.style import ORANGE, colours, method_style
from nysapp.studies.near_boundary import Targets
from nysapp.text import superscript

_ERROR, _METHOD = ("error", "relative error"), ("method", "method")
_WORST = 30  # beyond this an error is drawn at the top


def _by_method(table: pd.DataFrame, theme: str) -> list[tuple[Any, pd.DataFrame, Array]]:
    """Each one's style, rows, and errors as they are drawn."""
    if missing := {"method", "distance", "error", "seconds"} - set(getattr(table, "columns", ())):
        raise InputError(f"The table lacks {', '.join(sorted(missing))}: use ny.near_boundary's.")
    labels = table.attrs.get("labels", {})
    found = []
    for name, rows in table.groupby("method", sort=False):
        errors = rows["error"].to_numpy().clip(2 * LOWEST, _WORST)
        found.append((method_style(name, labels.get(name, name), theme), rows, errors))
    return found


def near_errors(table: pd.DataFrame, *, theme: str = "light") -> Any:
    """Against the distance from the curve, with the mean spacing of the nodes marked."""
    methods = _by_method(table, theme)
    layers = []
    if spacing := table.attrs.get("spacing"):
        upright = spacing + 1j * np.array([LOWEST, 2 * _WORST])
        layers.append(
            line("spacing", upright, colours(theme).muted, 1, "dashed", label="spacing h")
        )
    for look, rows, errors in methods:
        z = rows["distance"].to_numpy() + 1j * errors
        layers.append(line("lines", z, look.colour, 1.6, label=look.label))
        values = {_METHOD: look.label}
        layers.append(
            dots("points", z, look.colour, 7, look.marker, label=look.label, values=values)
        )
    box = table["distance"].min() / 2, 2 * table["distance"].max(), LOWEST, 2 * _WORST
    powers = range(int(np.log10(box[0])) - 1, int(np.log10(box[1])) + 2)
    ticks = [(10.0**k, f"10{superscript(k)}") for k in powers if k % 2 == 0 or len(powers) < 7]
    frame: dict[str, Any] = {"logx": True, "logy": True, "show_grid": True}
    axes = ("distance", "distance from the curve"), _ERROR
    return picture(axes, layers, box, theme, xticks=ticks, yticks=DECADES, **frame)


def near_cost(table: pd.DataFrame, *, theme: str = "light") -> Any:
    """Each method's largest error at any distance, against its time for a target."""
    layers = []
    for look, rows, errors in _by_method(table, theme):
        z = np.array([1e6 * rows["seconds"].iloc[0] + 1j * errors.max()])
        values = {_METHOD: look.label}
        layers.append(
            dots("points", z, look.colour, 12, look.marker, label=look.label, values=values)
        )
    box = 1e6 * table["seconds"].min() / 2, 2e6 * table["seconds"].max(), LOWEST, 10 * _WORST
    ticks = [(digit * 10.0**k, f"{digit * 10.0**k:g}") for k in range(-3, 6) for digit in (1, 3)]
    frame: dict[str, Any] = {"logx": True, "logy": True, "show_grid": True}
    axes = ("microseconds", "µs for each target"), ("error", "largest error")
    return picture(axes, layers, box, theme, xticks=ticks, yticks=DECADES, **frame)


def near_targets(targets: Targets, *, theme: str = "light") -> Any:
    """The curve, and the points inside it at which the methods are tried."""
    values = {("distance", "distance"): targets.distances[targets.which]}
    layers = [
        line("outline", targets.outline, colours(theme).ink),
        dots("targets", targets.points, ORANGE, 3, label="target", values=values),
    ]
    return picture(PLANE, layers, around(targets.outline, 0.06), theme, equal=True)
