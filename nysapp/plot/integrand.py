"""An integrand, with one rule's nodes and weights drawn over it."""

from typing import Any

import numpy as np

from nysapp.geometry.mesh import PERIOD, wrapped
from nysapp.plot.anatomy import nearest_shown
from nysapp.plot.layers import dots, line, picture, strokes
from nysapp.plot.style import GREEN, ORANGE, PURPLE, SKY, colours
from nysapp.studies.typed_integral import Sampling

_KINDS = {
    "kept": ("on grid", SKY, "circle"),
    "auxiliary": ("auxiliary", ORANGE, "diamond"),
    "on φ": ("on φ", PURPLE, "square"),
    "on ψ": ("on ψ", GREEN, "triangle"),
}
_TALLEST = 0.4  # of a stem, as a share of the height of f's graph
_FEW_NODES = 100


def integrand(found: Sampling, *, theme: str = "light") -> Any:
    """Each stem is a weight, on a scale of their own, and each dot on the graph a value of f."""
    look, rule = colours(theme), found.rule
    in_view = found.values[np.abs(found.s) > max(nearest_shown(found.singularity), 0.01)]
    low, high = min(in_view.min(), 0), max(in_view.max(), 0)
    largest = max(np.abs(each).max(initial=0) for each in rule.weights.values())
    unit = _TALLEST * (high - low or 1) / largest

    places = {kind: wrapped(found.step * rule.offsets[kind], PERIOD) for kind in _KINDS}
    size = 6 if len(places["kept"]) < _FEW_NODES else 3
    layers = [line("axis", np.array([-np.pi, np.pi]) + 0j, look.faint, 1)]
    for kind, (label, colour, marker) in _KINDS.items():
        weights = rule.weights[kind]
        tips = places[kind] + 1j * unit * weights
        layers.append(line("stems", strokes(np.c_[places[kind], tips]), colour, 1))
        values = {("weight", "weight"): weights}
        mark = dots("weights", tips, colour, size, marker, label=label, values=values)
        layers.append(mark.telling(("s", "@s"), ("weight/h", "@weight")))
        low, high = tips.imag.min(initial=low), tips.imag.max(initial=high)
    samples = np.r_[places["kept"], places["auxiliary"]] + 1j * found.heights
    layers.append(line("integrand", found.s + 1j * found.values, look.ink, label="f"))
    layers.append(dots("samples", samples, look.ink, size - 1, label="f", values={}))
    margin = 0.06 * (high - low)
    box = -1.02 * np.pi, 1.02 * np.pi, low - margin, high + margin
    return picture((("s", "s"), ("value", "f(s)")), layers, box, theme)
