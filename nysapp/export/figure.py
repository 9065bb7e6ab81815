"""A plot of the page, redrawn by Matplotlib for print."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from nysapp.quadrature import SCHEMES
from nysapp.style import MARKERS, style

_POINTS_PER_PIXEL = 0.7


@dataclass(frozen=True, eq=False)
class Drawing:
    """Marks are dictionaries of Bokeh's glyph properties, with the glyph's type as "kind"."""

    marks: Sequence[Mapping[str, Any]]
    axes: Mapping[str, Any]  # keywords for Axes.set
    ticks: Mapping[str, Mapping[float, str]]
    framed: bool
    grid: bool
    schemes: Sequence[str] = ()
    key: Sequence[tuple[str, str, str]] = ()
    scale: str = ""  # the colour bar's label


def render(drawing: Drawing, suffix: str) -> bytes:
    """As SVG, or as PNG at 300 dots per inch."""
    from matplotlib.figure import Figure  # slow to import

    figure = Figure(figsize=(7, 4), layout="compressed")
    axes = figure.add_subplot()
    for order, mark in enumerate(drawing.marks):
        artist = _PAINTERS[mark["kind"]](axes, mark, order + 2)
        if artist is not None and drawing.scale and order == 0:
            figure.colorbar(artist, label=drawing.scale, shrink=0.85)
    axes.set(**drawing.axes)
    if drawing.axes["aspect"] == "equal":  # such a plot can be narrow
        axes.locator_params(nbins=5)
    for name, ticks in drawing.ticks.items():
        axis = getattr(axes, f"{name}axis")
        low, high = sorted(axis.get_view_interval())
        shown = {value: text for value, text in ticks.items() if low <= value <= high}
        axis.set_ticks(list(shown), list(shown.values()))
        axis.set_ticks([], minor=True)
    if drawing.grid:
        axes.grid(color="#e3e6ea", linewidth=0.6, zorder=0)
    if not drawing.framed:
        axes.set_axis_off()
    if handles := _legend(drawing):
        figure.legend(handles=handles, loc="outside right center", frameon=False, fontsize=9)
    file = io.BytesIO()
    figure.savefig(file, format=suffix, dpi=300, bbox_inches="tight")
    return file.getvalue()


def _each(value: Any, count: int) -> Any:
    """A property for each item, whether it came from a column or is shared."""
    return value if isinstance(value, list | np.ndarray) else [value] * count


def _line(axes: Any, mark: Mapping[str, Any], order: int) -> None:
    xs, ys = (mark["xs"], mark["ys"]) if "xs" in mark else ([mark["x"]], [mark["y"]])
    looks = (
        _each(mark[key] or "solid", len(xs)) for key in ("line_color", "line_width", "line_dash")
    )
    for x, y, colour, width, dash in zip(xs, ys, *looks, strict=True):
        axes.plot(x, y, color=colour, lw=_POINTS_PER_PIXEL * width, ls=dash, zorder=order)


def _area(axes: Any, mark: Mapping[str, Any], order: int) -> None:
    face = (mark["fill_color"], mark["fill_alpha"])
    edge = mark["line_color"] or "none"
    axes.fill(mark["x"], mark["y"], facecolor=face, edgecolor=edge, lw=0.7, zorder=order)


def _points(axes: Any, mark: Mapping[str, Any], order: int) -> None:
    x, y = np.asarray(mark["x"]), np.asarray(mark["y"])
    keys = ("marker", "size", "fill_color", "line_color")
    looks = list(zip(*(_each(mark[key], len(x)) for key in keys), strict=True))
    for look in dict.fromkeys(looks):
        marker, size, face, edge = look
        chosen = np.array([each == look for each in looks])
        axes.plot(
            x[chosen], y[chosen], ls="", marker=MARKERS[marker], ms=_POINTS_PER_PIXEL * size,
            mfc=face if mark["fill_alpha"] else "none", mec=edge or "none",
            mew=_POINTS_PER_PIXEL * mark["line_width"], zorder=order,
        )  # fmt: skip


def _text(axes: Any, mark: Mapping[str, Any], order: int) -> None:
    baselines = _each(mark["text_baseline"], len(mark["x"]))
    for x, y, text, baseline in zip(mark["x"], mark["y"], mark["text"], baselines, strict=True):
        place = {"ha": mark["text_align"], "va": baseline.replace("middle", "center")}
        axes.text(x, y, text, fontsize=8, color=mark["text_color"], zorder=order, **place)


def _image(axes: Any, mark: Mapping[str, Any], order: int) -> Any:
    from matplotlib.colors import ListedColormap

    (values,), (x,), (y,), (width,), (height,) = (mark[k] for k in ("image", "x", "y", "dw", "dh"))
    palette, low, high = mark["colours"]
    return axes.imshow(
        values, ListedColormap(palette), vmin=low, vmax=high, origin="lower", aspect="auto",
        extent=(x, x + width, y, y + height), zorder=order,
    )  # fmt: skip


_PAINTERS = {
    "Line": _line,
    "MultiLine": _line,
    "Patch": _area,
    "Scatter": _points,
    "Text": _text,
    "Image": _image,
}


def _legend(drawing: Drawing) -> list[Any]:
    from matplotlib.lines import Line2D

    handles = []
    for name in drawing.schemes:
        look, label = style(name), SCHEMES[name].label
        marker = MARKERS[look.marker]
        handles.append(Line2D([], [], color=look.colour, ls=look.dash, marker=marker, label=label))
    for label, marker, colour in drawing.key:
        if marker in MARKERS:
            face = {"ring": "none", "band": (colour, 0.25)}.get(marker, colour)
            edge = {"white": "black"}.get(colour, "none" if marker == "band" else colour)
            handles.append(
                Line2D([], [], ls="", marker=MARKERS[marker], mfc=face, mec=edge, label=label)
            )
        else:
            handles.append(
                Line2D([], [], color=colour, lw=3 if marker == "thick" else 1.2, label=label)
            )
    return handles
