"""The curve and its nodes, over the field or its error; and a body of revolution."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nysapp import studies
from nysapp.arrays import Array
from nysapp.errors import InputError, check_name
from nysapp.plot.layers import PLANE, SLICE, Layer, area, dots, image, line, picture, strokes
from nysapp.plot.style import YELLOW, colours, style
from nysapp.problems.base import observables_of
from nysapp.studies import pictures
from nysapp.studies.field_error import field_truth
from nysapp.studies.layout import Box, Layout, home_box
from nysapp.studies.pictures import Picture
from nysapp.studies.solution import Solution, check_solution
from nysapp.studies.surface import Surface

_FEW_NODES = 60  # beyond this, extra nodes are too crowded to tell apart
_SCREEN = 5  # pixels: wide enough to show on both sides of crowded nodes
_EVEN = 1e-6  # a few roundings of single precision
_SHADOWS = [f"#000000{alpha:02x}" for alpha in range(256)]


def field(
    solution: Solution, wave: str = "total", part: str = "real", window: Box | None = None, *,
    theme: str = "light", sampled: tuple[Picture, Layout] | None = None,
) -> Any:  # fmt: skip
    """The "total" or "scattered" wave, or its "error", in the window (left, right, bottom, top).

    The part is "real", "magnitude", or "complex": the real part, with the imaginary one as a
    second dimension. Ripples too fine for the pixels give way to the mean magnitude. A real field
    is drawn as it is, and one with components by its magnitude.
    """
    check_name("wave", wave, ("total", "scattered", "error"))
    check_name("part", part, ("real", "magnitude", "complex"))
    samples, layout = sampled or _sampled(solution, wave == "error", window)
    look, values = colours(theme), samples.values
    values = samples.total if wave == "total" and samples.total is not None else values
    oscillates = np.iscomplexobj(values)
    if wave == "error":
        shading = {("log10_error", "log₁₀ error"): values}, look.errors, (-16.0, 0.0)
    elif samples.magnitude or samples.grid.averaged or (part == "magnitude" and oscillates):
        shading = {("magnitude", "|u|"): np.abs(values)}, look.sizes, (0.0, reach_of(values))
    elif not oscillates:
        shading = {("u", "u"): values}, look.sizes, _range(values)
    else:
        parts = {("u", "Re u"): values.real}
        parts |= {("imaginary", "Im u"): values.imag} if part == "complex" else {}
        shading = parts, look.signed, (-reach_of(values), reach_of(values))
    under = image("field", samples.grid.box, *shading)
    return boundary(layout, solution.scheme, window, theme=theme, under=[under])


def _sampled(solution: Solution, error: bool, window: Box | None) -> tuple[Picture, Layout]:
    problem = check_solution(solution).problem
    if observables_of(problem).field is None:
        raise InputError(f"{type(problem).__name__} has no field: use ny.plot.profile(solution).")
    grid = pictures.grid_for(problem, window or home_box(problem), smooth=error)
    layout = studies.layout.layout(
        problem, solution.system.scheme, solution.interpolant.weighted.mesh, window
    )
    if error:
        return pictures.error_picture(solution, field_truth(problem), grid, True), layout
    return pictures.field_picture(solution, grid), layout


def _range(values: Array) -> tuple[float, float]:
    """Of a real field. A constant one gets one colour, and not a picture of its rounding."""
    known = values[np.isfinite(values)]
    if len(known) == 0:
        return 0.0, 1.0
    low, high = float(known.min()), float(known.max())
    size = max(abs(low), abs(high))
    if high - low <= _EVEN * size:
        return low - (size or 1), high + (size or 1)
    return low, high


def reach_of(values: Array) -> float:
    """Where the colours saturate, to two figures: a few hot pixels must not wash out the rest."""
    sizes = np.abs(values.ravel()[::7])
    sizes = sizes[np.isfinite(sizes)]
    return float(f"{np.quantile(sizes, 0.995) or sizes.max():.2g}") if sizes.any() else 1.0


def boundary(
    layout: Layout, scheme: str, window: Box | None = None, *,
    theme: str = "light", under: Sequence[Layer] = (), over: Sequence[Layer] = (),
) -> Any:  # fmt: skip
    """The curve, the scheme's nodes on it, and the problem's own points."""
    look, box, home = colours(theme), window or layout.box, layout.box
    crowding = len(layout.nodes) * (box[3] - box[2]) / (home[3] - home[2])
    size = float(np.clip(55 / max(crowding, 1) ** 0.5, 2.5, 8))
    colour, index = style(scheme, theme).colour, {("node", "node"): np.arange(len(layout.nodes))}
    few = slice(None if crowding <= _FEW_NODES else 0)

    def mark(label: str, *how: Any) -> Layer:
        return dots("marks", *how, edge=look.ink, label=label)

    layers = [
        *under,
        area("body", layout.bodies, look.body),
        line("outline", layout.outline, look.ink, 1),
        line("screens", layout.screens, look.ink, _SCREEN),
        line("ticks", strokes(layout.ticks), look.ink, label="panel end"),
        dots("nodes", layout.nodes, colour, size, label="node", values=index),
        mark("source", layout.sources, YELLOW, 13, "star"),
        mark("test point", layout.test_points, look.paper, 10, "diamond"),
        mark("one target", layout.target[few], look.ink, 9),
        mark("its extra nodes", layout.auxiliary[few], look.paper, 5),
        *over,
    ]
    return picture(SLICE if layout.revolved else PLANE, layers, box, theme, equal=True)


def surface(source: Solution | Surface, turn: float = 20, *, theme: str = "light") -> Any:
    """The density on a body of revolution, seen from the azimuth `turn` in degrees."""
    seen = source if isinstance(source, Surface) else studies.surface.surface(source, turn)
    box, axes = seen.grid.box, (("across", "across"), ("up", "up"))
    layers = [
        image("density", box, {("density", "σ"): seen.density}, colours(theme).sizes, seen.limits),
        image("shadow", box, {("shadow", "shadow"): seen.shadow}, _SHADOWS, (0, 1), bar=False),
    ]
    return picture(axes, layers, box, theme, equal=True, xaxis=None, yaxis=None)
