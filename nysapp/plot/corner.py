"""One corner from three sides: its density, its refined mesh and its compressed block.

Each takes a result of `nysapp.studies.corner`.
"""

from typing import Any

import numpy as np

from nysapp.plot.layers import around, dots, image, line, picture, strokes
from nysapp.plot.style import ORANGE, SKY, colours, style
from nysapp.studies.corner import Compression, Cusp
from nysapp.text import superscript

_TICKS = [(10.0**power, f"10{superscript(power)}") for power in range(-12, 7, 3)]
_FAINTEST = 20  # of 256 colours
_LIFT = 4  # the predicted line's factor above the density, so that it hides none of it


def cusp(found: Cusp, scheme: str, *, theme: str = "light") -> Any:
    """The density against the distance from the corner, on log axes, beside the predicted power."""
    look, own = colours(theme), style(scheme, theme)
    layers = [line("density", found.distances + 1j * found.sizes, look.muted, label="density")]
    heights = np.r_[found.sizes, found.node_sizes[found.node_sizes > 0]]
    if found.predicted is not None and len(found.sizes):
        ends = found.distances[[0, -1]]
        power = _LIFT * found.sizes[0] * (ends / ends[0]) ** found.predicted
        layers.append(line("power", ends + 1j * power, ORANGE, 2, "dashed", label="predicted"))
        heights = np.r_[heights, power]
    shown = (found.node_sizes > 0) & (found.node_distances > 0)
    nodes = (found.node_distances + 1j * found.node_sizes)[shown]
    layers.append(dots("nodes", nodes, own.colour, 5, label=own.label, values={}))

    distances = np.r_[found.distances, nodes.real]
    if not (len(distances) and len(heights)):  # the density is the same all along the side
        distances, heights = np.array([1e-9, 1]), np.array([1e-16, 1])
    box = max(distances.min(), 1e-12) / 2, 2 * distances.max(), heights.min() / 2, 2 * heights.max()
    up = "|σ − σ(corner)|" if found.bounded else "|σ|"
    axes = ("distance", "distance r from the corner"), ("size", up)
    return picture(axes, layers, box, theme, logx=True, logy=True, show_grid=True, xticks=_TICKS)


def refinement(found: Compression, *, theme: str = "light") -> Any:
    """The panels that halve toward the corner, and beside them the nodes that stand for them."""
    look = colours(theme)
    ends = np.r_[found.refined[:, 0], 0]
    aside = _aside(found)
    layers = [
        line("panels", strokes(found.refined[::2]), SKY, 7, label="refined panels"),
        line("between", strokes(found.refined[1::2]), look.muted, 7, label="refined panels"),
        dots("nodes", found.coarse.ravel() + aside, style("rcip", theme).colour, 4, label="nodes"),
    ]
    axes = ("x", "x from the corner"), ("y", "y from the corner")
    return picture(axes, layers, around(np.r_[ends, ends + aside], 0.12), theme, equal=True)


def _aside(found: Compression) -> complex:
    """A small shift that takes each side clear of itself."""
    first, last = found.refined[[0, len(found.refined) // 2], 0]
    is_end = len(found.coarse) == 2
    across = first if is_end else np.sign(last) - np.sign(first)
    return complex(0.12j * abs(first) * np.sign(across))


def compressed_block(found: Compression, *, theme: str = "light") -> Any:
    """The sizes of the entries of R."""
    edge, high = len(found.sizes) - 0.5, float(np.ceil(found.sizes.max()))
    values = {("log10_size", "log₁₀ |entry|"): found.sizes}
    palette = colours(theme).errors[_FAINTEST:]
    entries = image("entries", (-0.5, edge, -0.5, edge), values, palette, (high - 6, high))
    tooltips = ("column", "$x{0}"), ("row", "$y{0}"), ("log₁₀ |entry|", "@image")
    axes = ("column", "source j"), ("row", "target i")
    box = -0.5, edge, -0.5, edge
    return picture(axes, [entries.telling(*tooltips)], box, theme, invert_yaxis=True)
