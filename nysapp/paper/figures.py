"""The paper's figures, drawn from our tables. Each returns a Figure that pyplot never sees."""

import base64
import io
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from nysapp.paper.experiments import GAUSS, KAPUR_ROKHLIN, KRESS
from nysapp.quadrature import SCHEMES
from nysapp.studies.surface import Surface
from nysapp.style import FAINT, INK, MARKERS, MUTED, style

WIDTH = 11.0  # inches; the same for all, so that type is the same size throughout the report
_LOOK = {
    "font.size": 11.5,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.titlesize": 12,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "grid.color": FAINT,
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "svg.hashsalt": "nysapp",  # equal data give equal files
}
_SOURCES: dict[str, Any] = {
    "marker": "*",
    "ms": 12,
    "ls": "",
    "color": style("kapur-rokhlin-2").colour,
}
_TESTS: dict[str, Any] = {"marker": "D", "ms": 4, "ls": "", "color": style("alpert-2").colour}


def inline(draw: Callable[..., Figure], *arguments: Any) -> str:
    """The figure as a data URL of SVG, whatever the user's own Matplotlib settings."""
    buffer = io.BytesIO()
    with matplotlib.style.context(["default", _LOOK]):
        draw(*arguments).savefig(buffer, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()


def _figure(height: float) -> Figure:
    return Figure(figsize=(WIDTH, height), layout="constrained")


def _line(scheme: str) -> dict[str, Any]:
    look = style(scheme)
    return {
        "label": SCHEMES[scheme].label,
        "color": look.colour,
        "linestyle": look.dash,
        "marker": MARKERS[look.marker],
        "markersize": 5.5,
        "linewidth": 1.6,
    }


def _legend_beside(axes: Axes) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), handlelength=3.2)


def _part(table: pd.DataFrame, name: str) -> np.ndarray:
    """The two coordinate columns, which come last, of the rows of one part."""
    return table[table["part"] == name].iloc[:, -2:].to_numpy().T


def nodes(table: pd.DataFrame) -> Figure:
    figure = _figure(4.2)
    panes = a, b, c = figure.subplots(1, 3)
    titles = ("(a) Equispaced nodes", "(b) Gauss–Legendre panels", "(c) The Helmholtz test")
    for axes, title in zip(panes, titles, strict=True):
        axes.plot(*_part(table, "curve"), color=MUTED, linewidth=0.8)
        half = 1.1 if axes is c else 0.62
        axes.set(title=title, xlabel="x", ylabel="y", aspect=1)
        axes.set(xlim=(-half, half), ylim=(-half, half))
    a.plot(*_part(table, "equispaced node"), "o", ms=3, color=style(KRESS).colour)
    b.plot(*_part(table, "panel node"), "o", ms=3, color=style(GAUSS).colour)
    b.plot(*(each.reshape(-1, 2).T for each in _part(table, "panel tick")), color=INK)
    c.plot(*_part(table, "source"), label="Sources", **_SOURCES)
    c.plot(*_part(table, "test point"), label="Test points", **_TESTS)
    figure.legend(loc="outside lower right", ncols=2)
    return figure


def alpert_rule(table: pd.DataFrame) -> Figure:
    figure = _figure(2.8)
    axes, colour = figure.subplots(), style("alpert-10").colour
    axes.vlines(table["x"], 0, table["weight"], color=FAINT)
    axes.plot(*_part(table, "correction"), "*", ms=10, color=colour, label="Correction nodes")
    axes.plot(*_part(table, "kept"), "o", color=INK, label="Grid nodes kept")
    axes.plot(*_part(table, "dropped"), "o", color=MUTED, mfc="none", label="Grid nodes dropped")
    axes.set(xlabel="x", ylabel="Weight")
    _legend_beside(axes)
    return figure


def errors(table: pd.DataFrame, per_wavelength: float | None = None) -> Figure:
    """`per_wavelength` is the points per wavelength that each node gives, for a second axis."""
    figure = _figure(5.4)
    axes = figure.subplots()
    for scheme, rows in table.groupby("scheme", sort=False):
        axes.loglog(rows["n"], rows["error"], **_line(str(scheme)))
    sizes = np.unique(table["n"])
    axes.set(xlabel="Number of nodes N", ylabel="Relative error", ylim=(1e-16, 20))
    axes.set_xticks(sizes, [str(n) for n in sizes])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_yticks(10.0 ** np.arange(-16, 1, 2))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.grid()
    if scale := per_wavelength:
        there_and_back = partial(np.multiply, scale), partial(np.multiply, 1 / scale)
        top = axes.secondary_xaxis("top", there_and_back)
        narrow = sizes[-1] < 10 * sizes[0]
        top.xaxis.set_major_locator(LogLocator(subs=(1, 1.5, 3, 4, 6, 8) if narrow else (1, 2, 5)))
        top.xaxis.set_major_formatter("{x:g}")
        top.xaxis.set_minor_locator(NullLocator())
        top.set_xlabel("Points per wavelength")
    _legend_beside(axes)
    return figure


def magnitudes(table: pd.DataFrame) -> Figure:
    figure = _figure(4.4)
    axes = figure.subplots()
    for index, (scheme, rows) in enumerate(table.groupby("scheme", sort=False)):
        # Most of the curves coincide, so their markers take turns.
        size, turns = np.hypot(rows["real"], rows["imag"]), (9 * index, 81)
        axes.semilogy(rows["rank"], size, markevery=turns, **_line(str(scheme)))
    axes.set(title="(a) Magnitudes", xlabel="Rank of the eigenvalue", ylabel="|λ|")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid()
    _legend_beside(axes)
    return figure


def plane(table: pd.DataFrame) -> Figure:
    figure = _figure(5.4)
    panes = figure.subplots(1, 2)
    titles = ("(b) In the complex plane", "(c) Near the origin")
    for axes, title in zip(panes, titles, strict=True):
        for scheme, marker in ((KAPUR_ROKHLIN[-1], "."), (KRESS, "x")):
            rows, look = table[table["scheme"] == scheme], _line(scheme)
            axes.plot(rows["real"], rows["imag"], marker, color=look["color"], label=look["label"])
        axes.axhline(0, color=MUTED, linewidth=0.6, zorder=0)
        axes.axvline(0, color=MUTED, linewidth=0.6, zorder=0)
        axes.set(title=title, xlabel="Re λ", ylabel="Im λ", aspect=1)
    half = 1.05 * table[["real", "imag"]].abs().to_numpy().max()
    panes[0].set(xlim=(-half, half), ylim=(-half, half))
    panes[1].set(xlim=(-1.5, 1.5), ylim=(-1.5, 1.5))
    figure.legend(*panes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def bodies(table: pd.DataFrame, surfaces: Mapping[str, Surface]) -> Figure:
    figure = _figure(8)
    panes = figure.subplots(2, 2, gridspec_kw={"hspace": 0.08})
    for (section, view), letter, (body, rows) in zip(
        panes, "ab", table.groupby("body", sort=False), strict=True
    ):
        section.axvline(0, color=MUTED, linestyle="dashdot", linewidth=0.8, label="Axis")
        section.plot(*_part(rows, "curve"), color=INK, label="Generating curve")
        section.plot(*_part(rows, "charge"), label="Charges", **_SOURCES)
        section.plot(*_part(rows, "test point"), label="Test points", **_TESTS)
        title = f"({letter}) {str(body).replace('-', ' ').capitalize()}"
        section.set(title=title, xlabel="r", ylabel="z", aspect=1)
        section.set(xlim=(-0.4, 3.4), ylim=(-2, 2.3))
        surface = surfaces[str(body)]
        view.imshow(surface.shadow, cmap="Blues", vmin=-0.35, vmax=1, origin="lower")
        view.set_axis_off()
    figure.legend(*panes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
