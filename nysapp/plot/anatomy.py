"""One row of the matrix from four sides: its target, its kernel, its rule and its entries.

Each takes a result of `nysapp.studies.anatomy`.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nysapp.plot.layers import PLANE, Axes, around, dots, image, line, picture, strokes, words
from nysapp.plot.style import GREEN, GREY, ORANGE, PURPLE, RED, SKY, colours, style
from nysapp.singularities import Singularity
from nysapp.studies.anatomy import Census, KernelRow, Rule
from nysapp.text import brief

_FAINTEST = 45  # of 256 colours; below it a small entry would pass for none

_DWARFED = 30  # times the kernel's size


def target(found: Rule, scheme: str, node: int, *, axes: Axes = PLANE, theme: str = "light") -> Any:
    """The curve, with the nodes whose weights the scheme changes for this one."""
    look, changed = colours(theme), found.changed
    size = float(np.clip(44 / len(changed) ** 0.5, 2, 5.6))
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 49))
    discs = found.centres[:, None] + np.outer(found.radii, circle)

    def nodes(which: Any, colour: str, size: float, label: str) -> Any:
        values = {("node", "node"): np.flatnonzero(which)}
        return dots("nodes", found.nodes[which], colour, size, label=label, values=values)

    layers = [
        line("outline", found.outline, look.faint),
        line("discs", strokes(discs), ORANGE, 1.2, label="expansion disc"),
        nodes(~changed, GREY, size, "plain"),
        nodes(changed, style(scheme, theme).colour, size if changed.all() else 8, "corrected"),
        dots("auxiliary", found.auxiliary, ORANGE, 3, label="auxiliary"),
        dots("centres", found.centres, ORANGE, 3),
        dots("chosen", found.nodes[[node]], None, 6 if len(discs) else 15, edge=look.ink),
    ]
    return picture(axes, layers, around(found.outline, 0.08), theme, equal=True)


def nearest_shown(singularity: Singularity) -> float:
    """The offset within which the spike leaves the picture, so that the rest keeps its shape."""
    if singularity.exponent >= 0:
        return 3e-4
    return float(np.clip(30 ** (1 / singularity.exponent), 3e-4, 0.2))


def kernel(row: KernelRow, component: str = "real", *, theme: str = "light") -> Any:
    """The "real" or "imaginary" part of k along the row, with φ·S and ψ where they are known."""
    part = np.imag if np.iscomplexobj(row.values) and component == "imaginary" else np.real
    ink, few = colours(theme).ink, slice(None if len(row.node_offsets) < 120 else 0)
    curves = [
        ("singular", row.singular, PURPLE, f"φ·{row.singularity.symbol}"),
        ("smooth", row.smooth, GREEN, "ψ"),
        ("whole", row.values, ink, "k"),
    ]
    layers = [
        line(name, row.offsets + 1j * part(values), colour, label=label, values={})
        for name, values, colour, label in curves
        if values is not None
    ]
    in_view = np.abs(row.offsets) > nearest_shown(row.singularity)
    each_height = [each.y[in_view] for each in layers]
    heights = np.concatenate(each_height)
    largest = np.abs(each_height[-1]).max()
    if np.ptp(heights) > _DWARFED * largest > 0:  # as with damping, where the parts cancel
        heights = heights.clip(-2 * largest, 2 * largest)
    layers.append(dots("nodes", (row.node_offsets + 1j * part(row.node_values))[few], ink, 4))
    margin = 0.04 * np.ptp(heights) + 1e-12
    box = -np.pi, np.pi, heights.min() - margin, heights.max() + margin
    return picture((("offset", "s − t"), ("kernel", "k(t, s)")), layers, box, theme, show_grid=True)


def rule(rules: Mapping[str, Rule], *, theme: str = "light", interpolates: bool = True) -> Any:
    """The weights near the target. Each scheme has a strip, scaled to its own largest weight. A
    single integral has no density that it `interpolates`, and so no stencil and no target t."""
    offset = "(s − t)/h" if interpolates else "s/h"
    look, reach = colours(theme), max(7, *(each.reach + 1.5 for each in rules.values()))
    kinds = {
        "kept": ("on grid", look.ink, "circle"),
        "dropped": ("dropped", RED, "x"),
        "auxiliary": ("auxiliary", ORANGE, "diamond"),
        "on φ": ("on φ", PURPLE, "square"),
        "on ψ": ("on ψ", GREEN, "triangle"),
    }
    under, marks, ticks = [], [], dict[float, str]()
    for floor, found in enumerate(reversed(list(rules.values()))):
        near = {kind: np.abs(offsets) <= reach for kind, offsets in found.offsets.items()}
        weights = np.concatenate([[0, 1], *(found.weights[kind][near[kind]] for kind in near)])
        low, high = weights.min(), weights.max()
        unit = 0.68 / (high - low)
        zero = floor + 0.08 - unit * low
        for value in (low, 0, high if high > 1.5 else 1):
            if value == 0 or abs(value) > 0.22 * (high - low):  # else their labels would collide
                ticks[float(zero + unit * value)] = brief(value, 2)
        if interpolates and len(stencil := found.offsets["stencil"]):
            ends = np.array([stencil.min() - 0.3, stencil.max() + 0.3]) + 1j * zero
            under.append(line("stencil", ends, SKY, 7, label="stencil"))
        stems = [np.array([[-reach, reach]]) + 1j * zero]
        for kind, (label, colour, marker) in kinds.items():
            x, own = found.offsets[kind][near[kind]], found.weights[kind][near[kind]]
            tips, values = x + 1j * (zero + unit * own), {("weight", "weight"): own}
            stems.append(np.c_[x + 1j * zero, tips])
            mark = dots("weights", tips, colour, 6, marker, label=label, values=values)
            marks.append(mark.telling((offset, "@offset"), ("weight/h", "@weight")))
        under.append(line("stems", strokes(np.vstack(stems)), look.faint, 1))
    corners = -0.98 * reach + 1j * (np.arange(len(rules), 0, -1) - 0.1)
    names = words("names", corners, [style(name).label for name in rules], look.ink, "left")
    axes, box = (("offset", offset), ("height", "weight/h")), (-reach, reach, 0, len(rules))
    return picture(axes, [*under, *marks, names], box, theme, yticks=sorted(ticks.items()))


def matrix(
    found: Census, n: int, row: int, part: str = "matrix", *,
    theme: str = "light", columns: range | None = None,
) -> Any:  # fmt: skip
    """The sizes of the entries of the "matrix" or of the "correction", with one row marked: all
    of it, or the `columns` of one block."""
    sizes, edge = getattr(found, part), n - 0.5
    known = sizes[np.isfinite(sizes)]
    high = np.ceil(known.max(initial=-1))
    low = np.clip(np.floor(np.quantile(np.r_[known, high], 0.02)), high - 6, high - 2)
    palette = colours(theme).errors[_FAINTEST:]
    indices = ("source j", "$x{0}"), ("target i", "$y{0}")
    box, values = (-0.5, edge, -0.5, edge), {("log10_size", "log₁₀ |entry|"): sizes}
    entries = image("entries", box, values, palette, (low, high))
    layers = [entries.telling(*indices, ("log₁₀ |entry|", "@image"))] if known.size else []
    columns = columns or range(n)
    ends = np.array([columns.start, columns.stop]) - 0.5 + 1j * row
    if known.size:  # blue is lost on the entries' purple
        layers.append(line("halo", ends, colours(theme).paper, 3.5))
    layers.append(line("row", ends, style("alpert-2", theme).colour))
    axes = ("column", "source j"), ("row", "target i")
    return picture(axes, layers, box, theme, invert_yaxis=True)
