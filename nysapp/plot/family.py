"""How a family's nodes and weights move with its order. Each takes {order: Member}."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.plot.layers import dots, line, picture, strokes
from nysapp.plot.style import ORANGE, colours
from nysapp.quadrature.design import ORDERS
from nysapp.studies.family import Member

_NODE, _ORDER = ("node", "node, in spacings from the singularity"), ("order", "order")
_WIDE = 30  # the ratio of the largest weights, beyond which only a logarithmic axis shows all


def _colours(theme: str) -> dict[int, str]:
    shades = colours(theme).sizes
    low, high = (70, 255) if theme == "dark" else (0, 215)
    places = np.linspace(low, high, len(ORDERS)).astype(int)
    return {order: shades[k] for order, k in zip(ORDERS, places, strict=True)}


def _span(values: Array) -> tuple[float, float]:
    margin = 0.05 * (np.ptp(values) or 1)
    return values.min() - margin, values.max() + margin


def family_nodes(members: Mapping[int, Member], current: int, *, theme: str = "light") -> Any:
    """A row for each order. Alpert's reach far toward 0, so theirs is a logarithmic axis."""
    look, shades = colours(theme), _colours(theme)
    is_hybrid = any(each.skip for each in members.values())
    every = np.concatenate([each.nodes for each in members.values()])
    left, right = (
        (every.min() / 2, 2 * max(every.max(), 2)) if is_hybrid else _span(np.r_[0, every])
    )
    layers = [line("chosen", np.array([left, right]) + 1j * current, look.band, 14)]
    if is_hybrid:
        kept = [np.arange(v.skip or 1, right) + 1j * k for k, v in members.items()]
        paths = np.full((max(len(each.nodes) for each in members.values()), len(members)), np.nan)
        for column, each in enumerate(members.values()):
            paths[: len(each.nodes), column] = each.nodes
        layers.append(line("paths", strokes(paths + 1j * np.array(list(members))), look.faint, 1))
        layers.append(dots("grid", np.concatenate(kept), look.muted, 3, label="grid node"))
    for order, each in members.items():
        values = {("weight", "weight"): each.weights}
        layers.append(dots("nodes", each.nodes + 1j * order, shades[order], 7, values=values))
    ticks = [(order, str(order)) for order in ORDERS]
    box = left, right, ORDERS[0] - 1, ORDERS[-1] + 1
    return picture((_NODE, _ORDER), layers, box, theme, logx=is_hybrid, yticks=ticks)


def family_weights(members: Mapping[int, Member], current: int, *, theme: str = "light") -> Any:
    """Against their nodes. Where they differ too much for one scale, their sizes are shown."""
    shades = _colours(theme)
    largest = [np.abs(each.weights).max() for each in members.values()]
    sizes = np.concatenate([np.abs(each.weights[each.weights != 0]) for each in members.values()])
    signed = any(each.weights.min() < 0 for each in members.values())
    by_size = bool(signed and max(largest) > _WIDE * sizes.min())
    layers, negative = [], []
    for order, each in members.items():
        shown = each.weights != 0
        z = (each.nodes + 1j * (np.abs(each.weights) if by_size else each.weights))[shown]
        width = 3.5 if order == current else 1.2
        label = f"order {order}"
        layers.append(line("lines", z, shades[order], width, label=label))
        values = {_ORDER: order, ("signed", "weight"): each.weights[shown]}
        layers.append(
            dots("weights", z, shades[order], 3 + 1.5 * width, label=label, values=values)
        )
        negative.append(z[each.weights[shown] < 0] if by_size else z[:0])
    layers.append(
        dots("negative", np.concatenate(negative), None, 10, edge=ORANGE, label="negative")
    )
    across = _span(np.concatenate([[0], *(each.nodes for each in members.values())]))
    if by_size:
        box = *across, sizes.min() / 2, 2 * sizes.max()
    else:
        box = *across, *_span(np.concatenate([[0], *(each.weights for each in members.values())]))
    axes = _NODE, ("weight", "|weight|/h" if by_size else "weight/h")
    return picture(axes, layers, box, theme, logy=by_size, show_grid=True)
