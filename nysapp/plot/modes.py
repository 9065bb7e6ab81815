"""Modes as a gallery and as a count, and resonances in the complex plane."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, check_integer, quoted
from nysapp.plot.layers import PLANE, Dimension, dots, image, line, picture, words
from nysapp.plot.style import ORANGE, RED, colours
from nysapp.plot.sweep import is_wide, span_of
from nysapp.studies.modes import Modes, showing
from nysapp.studies.readings import Reading

_SHAPE = 1.0  # of the gallery, as width over height
_GAP, _CAPTION = 0.08, 0.2  # shares of a tile's longer side
_SHARP = 100  # a quality factor


@dataclass(frozen=True)
class Gallery:
    """Where each tile lies, in pixels from the lower left. They run in rows, from the top."""

    count: int
    width: int
    height: int

    @classmethod
    def of(cls, found: Modes, count: int) -> "Gallery":
        grid = showing.grid_of(found)
        return cls(count, grid.columns, grid.rows)

    @property
    def step(self) -> tuple[int, int]:
        longer = max(self.width, self.height)
        return self.width + round(_GAP * longer), self.height + round(_CAPTION * longer)

    @property
    def columns(self) -> int:
        """As many as let the tiles be largest."""
        across, down = self.step

        def size(columns: int) -> float:
            return max(columns * across / _SHAPE, math.ceil(self.count / columns) * down)

        return min(range(self.count, 0, -1), key=size)

    @property
    def size(self) -> tuple[int, int]:
        return self.columns * self.step[0], math.ceil(self.count / self.columns) * self.step[1]

    def corner(self, index: int) -> tuple[int, int]:
        row, column = divmod(index, self.columns)
        across, down = self.step
        return column * across + (across - self.width) // 2, self.size[1] - row * down - self.height


def _checked(found: object) -> Modes:
    if not isinstance(found, Modes):
        raise InputError(f"{quoted(found)} holds no modes: pass ny.drum_modes(…), or resonances.")
    return found


def modes(
    found: Modes, count: int = 12, *, chosen: int | None = None, theme: str = "light",
    tiles: Mapping[int, Array] | None = None,
) -> Any:  # fmt: skip
    """The first few, each over its ω, and with the `chosen` one's underlined."""
    count = min(check_integer("The count", count, 1, 100), len(_checked(found)))
    if not count:
        raise InputError(f"The window holds no {found.window.noun}: widen it.")
    gallery, look = Gallery.of(found, count), colours(theme)
    left, right, bottom, top = showing.frame_of(found)
    outline = found.curve.outline()
    outline = (outline.real - left) * gallery.width / (right - left) + 1j * (
        (outline.imag - bottom) * gallery.height / (top - bottom)
    )
    pixels = np.full(gallery.size[::-1], np.nan, np.float32)
    corners = np.array([complex(*gallery.corner(k)) for k in range(count)])
    for index in range(count):
        x, y = gallery.corner(index)
        tile = showing.tile(found, index) if tiles is None else tiles.get(index, np.nan)
        pixels[y : y + gallery.height, x : x + gallery.width] = tile
    under = corners + complex(gallery.width, gallery.height - gallery.step[1]) / 2
    texts = [
        f"{k + 1}: {Reading(each.wavenumber.real, each.error * abs(each.wavenumber)).text(5)}"
        for k, each in enumerate(found.found[:count])
    ]
    outlines = np.c_[corners[:, None] + outline, np.full(count, np.nan)].ravel()
    rule = np.array([-0.42, 0.42]) * gallery.step[0] - 0.4j * (gallery.step[1] - gallery.height)
    ruled = under[chosen] + rule if chosen is not None and chosen < count else np.empty(0)
    handles, numbers = _all_over(gallery, corners)
    box = 0, gallery.size[0], 0, gallery.size[1]
    layers = [
        image("field", box, {("u", "u"): pixels}, look.signed, (-1, 1), bar=False),
        line("outline", outlines, look.ink, 1.3),
        line("chosen", ruled, ORANGE, 3),
        words("numbers", under, texts, look.ink),
        dots("handles", handles, "#00000000", 30, values=numbers).telling(("mode", "@index")),
    ]
    return picture(PLANE, layers, box, theme, equal=True, xaxis=None, yaxis=None)


def _all_over(gallery: Gallery, corners: Array) -> tuple[Array, dict[Dimension, Array]]:
    """Unseen points all over each tile and its caption, so that a click tells which it is."""
    shares = np.linspace(0.1, 0.9, 7)
    heights = gallery.height - gallery.step[1] * shares
    within = np.ravel(gallery.width * shares + 1j * heights[:, None])
    numbers = np.repeat(np.arange(1, len(corners) + 1), len(within))
    return np.ravel(corners[:, None] + within), {("index", "index"): numbers}


def staircase(found: Modes, *, theme: str = "light") -> Any:
    """How many of a drum's modes lie below each ω², beside Weyl's law."""
    window, look = _checked(found).window, colours(theme)
    if not found.is_drum:
        raise InputError("Weyl's law is for a drum: pass what ny.drum_modes returns.")
    ends = np.r_[window.low, found.wavenumbers, window.high] ** 2
    steps = np.repeat(ends, 2)[1:-1] + 1j * np.repeat(np.arange(len(found) + 1), 2)
    wavenumbers = np.linspace(window.low, window.high, 200)
    counts = window.weyl_count(wavenumbers)
    by_area = window.area * (wavenumbers**2 - window.low**2) / (4 * np.pi)
    layers = [
        line(
            "area", wavenumbers**2 + 1j * by_area, look.muted, 1.4, "dotted", label="by area alone"
        ),
        line("weyl", wavenumbers**2 + 1j * (counts - counts[0]), ORANGE, 2, label="Weyl's law"),
        line("count", steps, look.ink, 2, label="modes found"),
    ]
    top = 1.05 * max(len(found), by_area[-1], counts[-1] - counts[0], 1)
    axes = ("eigenvalue", "ω²"), ("count", "modes below")
    return picture(axes, layers, (ends[0], ends[-1], 0, top), theme, show_grid=True)


def resonances(
    found: Modes, spurious: Modes | None = None, *, span: tuple[float, float] | None = None,
    theme: str = "light",
) -> Any:  # fmt: skip
    """Over the `span` of Re ω. `spurious` are the modes at which an integral equation fails."""
    window, look = _checked(found).window, colours(theme)
    low, high = span or (window.low, window.high)
    left, right = span_of(low, high)
    depth = window.depth or 1.0
    z, quality = found.wavenumbers + 0j, found.quality_factors
    is_sharp = quality >= _SHARP

    def roots(name: str, which: Array, colour: str, size: float, label: str) -> Any:
        values = {("quality", "Q"): quality[which], ("error", "error"): found.errors[which]}
        return dots(name, z[which], colour, size, label=label, values=values)

    sharp = "mode" if found.is_drum else f"Q of {_SHARP} or more"
    crosses = np.empty(0) if spurious is None else spurious.wavenumbers
    layers = [
        line("axis", np.array([left, right]), look.faint, 1.5),
        roots("broad", ~is_sharp, look.muted, 6, "resonance"),
        roots("sharp", is_sharp, ORANGE, 8, sharp),
        dots("spurious", crosses + 0j, RED, 11, "x", label="spurious", values={}),
    ]
    axes = ("real", "Re ω"), ("imaginary", "Im ω")
    box = left, right, -1.04 * depth, 0.1 * depth
    return picture(axes, layers, box, theme, logx=is_wide(low, high), show_grid=True)
