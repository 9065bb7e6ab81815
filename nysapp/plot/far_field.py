"""The far-field pattern."""

from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import check_name
from nysapp.plot.layers import Layer, line, picture, strokes, words
from nysapp.plot.style import Theme, colours, style
from nysapp.studies.pictures import Pattern, pattern
from nysapp.studies.solution import Solution, check_solution
from nysapp.text import brief

_DEGREES, _SIZE = ("degrees", "direction θ (degrees)"), ("magnitude", "|u∞|")
_POLAR = ("along", "|u∞| cos θ"), ("across", "|u∞| sin θ")
_SPOKES = np.arange(0, 360, 45)
_RADIUS_LABEL_ANGLE = np.radians(112)


def far_field(
    source: Solution | Pattern, scale: str = "polar",
    reference: Solution | Pattern | None = None, *, theme: str = "light",
) -> Any:  # fmt: skip
    """|u∞| in each direction, as "polar" or in "db", over a reference if there is one."""
    polar, look = check_name("scale", scale, ("polar", "db")) == "polar", colours(theme)
    layers, places = [], []
    for name, each in (("reference", reference), ("scheme", source)):
        if each is None:
            continue
        far = each if isinstance(each, Pattern) else pattern(check_solution(each))
        assert far is not None
        sizes, degrees, own = np.abs(far.values), np.degrees(far.angles), style(far.name, theme)
        decibels = 20 * np.log10(sizes.clip(1e-300))
        places.append(z := sizes * np.exp(1j * far.angles) if polar else degrees + 1j * decibels)
        if name == "reference":
            layers.append(line(name, z, look.band, 4.5, label=own.label))
        else:
            values = {_DEGREES: degrees, _SIZE: sizes} if polar else {_SIZE: sizes}
            layers.append(line(name, z, own.colour, 1.6, label=own.label, values=values))
    if polar:
        edge = 1.04 * np.abs(np.concatenate(places)).max() or 1.0
        web, marks = _web(edge, look)
        box = edge * np.array([-1.35, 1.35, -1.19, 1.19])
        layers = [web, *layers, marks]
        return picture(_POLAR, layers, box, theme, equal=True, xaxis=None, yaxis=None)
    levels = np.concatenate(places).imag
    box = np.array([0, 360, max(levels.min(), levels.max() - 80) - 2, levels.max() + 2])
    ticks = [(angle, str(angle)) for angle in range(0, 361, 90)]
    axes = _DEGREES, ("decibels", "|u∞| (dB)")
    return picture(axes, layers, box, theme, show_grid=True, xticks=ticks)


def _web(edge: float, look: Theme) -> tuple[Layer, Layer]:
    """Rings at round radii and spokes, out to the edge; and their labels."""
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(edge / 3))
    step = steps[steps >= edge / 3.5][0]
    radii: Array = np.arange(step, 0.93 * edge, step)
    rings = np.outer([*radii, edge], np.exp(2j * np.pi * np.linspace(0, 1, 91)))
    rim = edge * np.exp(1j * np.radians(_SPOKES))
    angle_labels = 1.16 * rim.real + 1.11j * rim.imag  # text is wider than it is tall
    radius_labels = (radii - 0.07 * edge) * np.exp(1j * _RADIUS_LABEL_ANGLE)
    texts = [*(f"{angle}°" for angle in _SPOKES), *map(brief, radii)]
    return (
        line("web", np.r_[strokes(rings), strokes(np.outer(rim, [0, 1]))], look.faint, 1),
        words("marks", np.r_[angle_labels, radius_labels], texts, look.muted),
    )
