"""A flow's streamlines and forces, over its speed or pressure; and the pressure along a body."""

from dataclasses import replace
from typing import Any

import numpy as np

from nysapp import studies
from nysapp.arrays import Array
from nysapp.errors import check_name
from nysapp.plot.field import boundary, reach_of
from nysapp.plot.layers import Layer, dots, image, line, picture, strokes
from nysapp.plot.style import RED, colours, style
from nysapp.studies.flow import (
    FlowPicture,
    SurfacePressure,
    flow_of,
    flow_picture,
    surface_pressure,
)
from nysapp.studies.layout import Box, Layout, home_box, upstream
from nysapp.studies.pictures import grid_for
from nysapp.studies.solution import Solution, check_solution
from nysapp.studies.streamlines import Lines

_ROUNDING, _HIGHEST_FLOOR = 1e-12, 1e-2
_LONGEST_ARROW, _HEAD, _CHEVRON = 0.3, 0.045, 0.022  # of the picture's height
_BETWEEN_CHEVRONS = 70  # points of a streamline
_BARBS = np.array([-np.exp(0.45j), 0, -np.exp(-0.45j)])


def flow(
    solution: Solution, shading: str = "speed", window: Box | None = None, *,
    theme: str = "light", sampled: tuple[FlowPicture, Layout, float] | None = None,
) -> Any:  # fmt: skip
    """Streamlines over the "speed" or the "pressure", with each body's force as an arrow. Neither
    is drawn where it is no greater than the field's error."""
    check_name("shading", shading, ("speed", "pressure"))
    samples, layout, error = sampled or _sampled(solution, shading, window)
    look, box = colours(theme), window or layout.box
    height, floor = box[3] - box[2], min(max(error, _ROUNDING), _HIGHEST_FLOOR)
    reach = reach_of(samples.values)
    if samples.shading == "pressure":
        shade = {("pressure", "pressure"): samples.values}, look.signed, (-reach, reach)
    else:
        shade = {("speed", "speed"): samples.values}, look.speeds, (0.0, reach)
    under = [
        image("field", samples.grid.box, *shade),
        line("streamlines", _with_chevrons(samples.lines, floor, height), look.ink, 0.8),
    ]
    over = [line("forces", _forces(samples, floor, height), RED, 3, label="force")]
    declared = flow_of(solution.problem)
    edges = np.array(declared.edges, dtype=complex)
    over.append(dots("edges", edges, None, 11, edge=RED, label="trailing edge"))
    if stream := declared.stream:
        start = np.array([upstream(solution.problem)])
        arrow = _arrows(start, np.array([stream * height / 6]), _HEAD * height)
        over.append(line("stream", arrow, look.ink, 3, label="stream"))
    layout = replace(layout, test_points=layout.test_points[:0], ticks=layout.ticks[:0])
    return boundary(layout, solution.scheme, window, theme=theme, under=under, over=over)


def _sampled(
    solution: Solution, shading: str, window: Box | None
) -> tuple[FlowPicture, Layout, float]:
    problem = check_solution(solution).problem
    flow_of(problem)
    samples = flow_picture(solution, grid_for(problem, window or home_box(problem)), shading)
    mesh = solution.interpolant.weighted.mesh
    layout = studies.layout.layout(problem, solution.system.scheme, mesh, window)
    return samples, layout, solution.accuracy_of("field").error


def _with_chevrons(lines: Lines, floor: float, height: float) -> Array:
    """Each line has one halfway, or more if it is long."""
    points = np.where(lines.speeds > floor, lines.points, complex(np.nan, np.nan))
    ends = np.flatnonzero(np.isnan(points))
    places = []
    for start, end in zip(np.r_[0, ends + 1], ends, strict=False):
        count = round((end - start) / _BETWEEN_CHEVRONS + 0.3)
        places += [start + (2 * k + 1) * (end - start - 1) // (2 * count) for k in range(count)]
    at = np.array(places, dtype=int)
    ways = np.sign(points[at + 1] - points[at])
    return np.r_[points, strokes(points[at, None] + _CHEVRON * height * np.outer(ways, _BARBS))]


def _forces(samples: FlowPicture, floor: float, height: float) -> Array:
    sizes = np.abs(samples.forces)
    shown = sizes > max(floor, 1e-3 * sizes.max(initial=0))
    vectors = samples.forces[shown] * _LONGEST_ARROW * height / (sizes.max(initial=0) or 1)
    return _arrows(samples.centres[shown], vectors, _HEAD * height)


def _arrows(starts: Array, vectors: Array, head: float) -> Array:
    tips = starts + vectors
    heads = np.sign(vectors) * np.minimum(head, np.abs(vectors) / 2)
    return np.r_[strokes(np.c_[starts, tips]), strokes(tips[:, None] + np.outer(heads, _BARBS))]


def pressure_coefficient(
    source: Solution | SurfacePressure, reference: SurfacePressure | None = None, *,
    theme: str = "light",
) -> Any:  # fmt: skip
    """Against the distance along the chord, with suction upward, as aerodynamicists draw it."""
    found = source if isinstance(source, SurfacePressure) else surface_pressure(source)
    colour, layers = style(found.name, theme).colour, []
    if reference:
        whole = strokes(reference.along + 1j * reference.coefficients)
        layers.append(line("reference", whole, colours(theme).band, 5, label=reference.name))
    layers.append(_side("upper", found, found.is_upper, colour, "solid"))
    layers.append(_side("lower", found, ~found.is_upper, colour, "dashed"))

    # At a corner the suction is infinite, and must not flatten all the rest.
    lowest = min(np.quantile((reference or found).coefficients, 0.01), -0.2)
    left, right = found.along.min(), found.along.max()
    margin = 0.03 * (right - left)
    box = left - margin, right + margin, 1.15 * lowest - 0.1, 1.05 - 0.05 * lowest
    axes = ("along", "x / chord"), ("cp", "pressure coefficient")
    return picture(axes, layers, box, theme, show_grid=True, invert_yaxis=True)


def _side(name: str, found: SurfacePressure, chosen: Array, colour: str, dash: str) -> Layer:
    """It reaches one sample into the other side, so that the two meet."""
    chosen = chosen | np.pad(chosen, ((0, 0), (1, 0)))[:, :-1]
    points = np.where(chosen, found.along + 1j * found.coefficients, complex(np.nan, np.nan))
    return line(name, strokes(points), colour, 2, dash, label=f"{name} side", values={})
