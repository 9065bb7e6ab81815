"""The fast direct solver's skeletons, and the solvers' times."""

from typing import Any

import numpy as np
import pandas as pd

from nysapp.plot.layers import dots, line, picture
from nysapp.plot.style import GREEN, ORANGE, PURPLE, SKY, colours, style
from nysapp.studies.solvers import Skeletons

_NEAR = 45  # nodes on each side
_COLOURS = {"direct": ORANGE, "gmres": PURPLE, "fmm": SKY, "fast-direct": GREEN}


def skeletons(
    found: Skeletons, scheme: str, node: int | None = None, *, theme: str = "light"
) -> Any:
    """Each level's nodes along the curve, from all of them at the bottom to the last skeleton.
    With a `node`, the view opens on the stretch round it, where they can be told apart."""
    z, every = np.concatenate([t + 1j * k for k, t in enumerate(found.levels)]), found.levels[0]
    ticks = [(level, f"{len(t):,}") for level, t in enumerate(found.levels)]
    shown = every if node is None else every[max(0, node - _NEAR) : node + _NEAR]
    layers = [dots("skeletons", z, style(scheme, theme).colour, 2.5, values={})]
    box = shown.min(), shown.max(), -0.5, len(ticks) - 0.5
    return picture((("t", "t"), ("level", "nodes left")), layers, box, theme, yticks=ticks)


def times(table: pd.DataFrame, *, theme: str = "light") -> Any:
    """Time against N, from the columns solver, n and seconds."""
    layers = []
    for name, rows in table.groupby("solver", sort=False):
        z = rows["n"].to_numpy() + 1j * rows["seconds"].to_numpy()
        colour = _COLOURS.get(name, colours(theme).ink)
        layers += [line("times", z, colour, 2, label=name), dots("solves", z, colour, values={})]
    n, seconds = table["n"], table["seconds"]
    box = n.min() / 1.2, n.max() * 1.2, seconds.min() / 2, seconds.max() * 2
    ticks = [(int(each), str(each)) for each in sorted(set(n))[::2]]
    axes = ("n", "nodes N"), ("seconds", "seconds")
    return picture(axes, layers, box, theme, logx=True, logy=True, show_grid=True, xticks=ticks)
