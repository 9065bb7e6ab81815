"""Error against N and against time, from `ny.convergence`'s table; and a rule's moments."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.plot.layers import Layer, area, dots, line, picture, strokes, words
from nysapp.plot.style import colours, style
from nysapp.quadrature import SCHEMES
from nysapp.studies.table_trial import POWERS, Trial
from nysapp.text import scientific, superscript

_N, _ERROR, _SCHEME = ("n", "nodes N"), ("error", "relative error"), ("scheme", "scheme")
LOWEST = 1e-17
DECADES = [(10.0**power, f"10{superscript(power)}") for power in range(-16, 1, 4)]
_SIZES = [digit * 10**power for power in range(7) for digit in (1, 2, 5)]


def _by_scheme(table: pd.DataFrame, across: str) -> dict[str, dict[str, Array]]:
    """Each scheme's finite rows by rising N, with their places in the plot as "z"."""
    if missing := {"scheme", "n", "error", across} - set(getattr(table, "columns", ())):
        raise InputError(f"The table lacks {', '.join(sorted(missing))}: use ny.convergence's.")
    columns = {name: table[name].to_numpy() for name in table.columns}
    errors, order = columns["error"].astype(float), np.argsort(columns["n"], kind="stable")
    columns["z"] = columns[across] + 1j * np.nan_to_num(errors).clip(2 * LOWEST)
    order = order[np.isfinite(errors[order])]
    rows = {name: order[columns["scheme"][order] == name] for name in columns["scheme"]}
    return {name: {k: v[at] for k, v in columns.items()} for name, at in rows.items() if len(at)}


def _line(name: str, z: Array, heavy: bool, theme: str) -> Layer:
    look, width = style(name, theme), 3 if heavy else 1.6
    return line("lines", z, look.colour, width, look.dash, label=look.label)


def _dots(name: str, z: Array, size: float, theme: str, values: dict) -> Layer:
    look, values = style(name, theme), {_SCHEME: name} | values
    return dots("points", z, look.colour, size, look.marker, label=look.label, values=values)


def convergence(
    table: pd.DataFrame, current: tuple[str, int] | None = None,
    span: tuple[int, int] | None = None, *, slopes: bool = True, theme: str = "light",
) -> Any:  # fmt: skip
    """With the `current` scheme and N ringed, over the `span` of N. The grey floor is the
    reference's own uncertainty. A row that is true in a column "adapted" stays off its line."""
    schemes, look, layers = _by_scheme(table, "n"), colours(theme), []
    every = np.concatenate([np.empty(0), *(rows["z"] for rows in schemes.values())])
    low, high = span or (table["n"].min(), table["n"].max())
    left, right, top = low / 1.15, high * 1.15, 1.5 * every.imag.max(initial=20)
    guided = [name for name, rows in schemes.items() if slopes and not _is_spectral(name, rows)]
    layers += _slopes(guided, every, left, right, look.muted)
    chosen, ring = current[0] if current else None, np.empty(0)
    for name, rows in schemes.items():
        joined = rows["z"][~rows["adapted"]] if "adapted" in rows else rows["z"]
        layers += [_line(name, joined, name == chosen, theme), _dots(name, rows["z"], 7, theme, {})]
        ring = rows["z"][rows["n"] == current[1]] if current and name == chosen else ring
    layers.append(dots("current", ring, None, 17, edge=look.ink, label="current choice"))
    if floor := min(table.attrs.get("uncertainty", 0), top):
        corners = np.array([left, right, right, left]) + 1j * np.repeat([LOWEST, floor], 2)
        label = f"reference's own error, {scientific(floor, 0)}"
        layers.append(area("floor", corners, look.muted, 0.18, label))
    layers = layers or [line("lines", np.array([left + 1j * np.nan]), look.muted)]
    frame: dict[str, Any] = {"logx": True, "logy": True, "show_grid": True, "yticks": DECADES}
    marked = _SIZES[:: 3 if right > 500 * left else 1]
    marked = marked if any(left <= n <= right for n in marked) else sorted([*marked, low])
    ticks = [(n, str(n)) for n in marked]  # also beyond the limits, which * may widen
    return picture((_N, _ERROR), layers, (left, right, LOWEST, top), theme, xticks=ticks, **frame)


def _is_spectral(name: str, rows: dict[str, Array]) -> bool:
    """The trapezoid rule is, on a smooth kernel. At its usual order it never gets so far."""
    return name == "trapezoid" and rows["z"].imag.min() < 1e-9


def _slopes(names: list[str], data: Array, left: float, right: float, colour: str) -> list[Layer]:
    """A fan of the schemes' orders, at the left and under the data (N + i·error)."""
    known = (SCHEMES[name].order for name in names if name in SCHEMES)
    orders = np.array(sorted(set(filter(None, known))))
    start, ratio = left * 1.06, min((right / left) ** 0.17, 2.1)
    overhead = data.imag[data.real < start * ratio**1.5].min(initial=1)
    top = np.clip(overhead / 100, 1e-15 * 12.0 ** min(len(orders), 5), 1e-9)
    ratio = min(ratio, (top / 1e-16) ** (1 / orders.max(initial=1)))  # the steepest stays in view
    ends = start * ratio + 1j * top / ratio**orders
    # Each label goes at least a line of text, about a decade, below the one before.
    lines = 12.0 ** np.arange(len(ends))
    heights = np.minimum.accumulate(ends.imag * lines * (1 + 2 * (orders == 1))) / lines
    texts = [f" N{superscript(-order)}" for order in orders]
    return [
        line("guides", strokes(np.c_[np.full(len(ends), start + 1j * top), ends]), colour, 1),
        words("slopes", ends.real + 1j * heights, texts, colour, "left"),
    ]


def cost(table: pd.DataFrame, tolerance: float = 1e-14, *, theme: str = "light") -> Any:
    """Error against time, with a dot at each scheme's fewest nodes within the tolerance."""
    seconds = np.r_[0.01, table["seconds"].dropna()]
    left, right = seconds.min() / 1.3, seconds.max() * 1.3
    level = np.array([left, right]) + 1j * tolerance
    layers = [line("tolerance", level, colours(theme).ink, 1, "dashed")]
    for place, (name, rows) in enumerate(_by_scheme(table, "seconds").items()):
        z, best = rows["z"], np.flatnonzero(rows["error"] <= tolerance)[:1]
        # Timings jitter, so a line takes the least time of any solve at least as large.
        steady = np.minimum.accumulate(z.real[::-1])[::-1] + 1j * z.imag
        steady = steady[z.imag <= np.minimum.accumulate(z.imag)]  # nor does it go back up
        values = {_N: rows["n"][best]}
        values |= {("grading", "grading"): rows["grading"][best]} if "grading" in rows else {}
        layers += [_line(name, steady, not place, theme), _dots(name, z[best], 11, theme, values)]
    axes = ("seconds", "seconds to build and solve"), _ERROR
    box = left, right, max(tolerance / 100, 5e-17), 5
    return picture(axes, layers, box, theme, logx=True, logy=True, show_grid=True)


def moments(trials: Mapping[str, Trial], *, theme: str = "light") -> Any:
    """How far each table is from its conditions: for each power, the worse of its two."""
    layers = []
    for name, each in trials.items():
        z = POWERS + 1j * each.residuals.max(axis=1).clip(2 * LOWEST)
        layers += [_line(name, z, False, theme), _dots(name, z, 9, theme, {})]
    axes = ("power", "power β of the term xᵝ"), ("residual", "relative residual")
    frame: Any = {"yticks": DECADES, "xticks": [(int(each), str(each)) for each in POWERS]}
    box = -0.6, POWERS[-1] + 0.6, LOWEST, 10
    return picture(axes, layers, box, theme, logy=True, show_grid=True, **frame)
