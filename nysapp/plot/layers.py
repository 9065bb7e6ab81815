"""What pictures are made of: HoloViews elements, styled alike for Bokeh and for Matplotlib."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # first, so that it is the default
import holoviews.plotting.mpl
import numpy as np

from nysapp.arrays import Array
from nysapp.plot.style import colours

Dimension = tuple[str, str]  # a name and a label
Axes = tuple[Dimension, Dimension]
PLANE: Axes = ("x", "x"), ("y", "y")

_POINTS_PER_PIXEL = 0.75
_MARKERS = {
    "circle": "o", "square": "s", "triangle": "^", "inverted_triangle": "v", "diamond": "d",
    "hex": "H", "star": "*", "x": "x",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Layer:
    """An element that has yet to be given its axes. Its name becomes the element's group, a label
    puts it in the legend, and `values` are further dimensions, which show on hover."""

    kind: type
    name: str
    x: Any
    y: Any
    bokeh: dict[str, Any]
    matplotlib: dict[str, Any]
    label: str = ""
    values: Mapping[Dimension, Any] | None = None
    hover: bool = True  # if there are values

    def element(self, axes: Axes) -> Any:
        names: dict[str, Any] = {"group": self.name, "label": self.label}
        extra = self.values or {}
        if self.kind is hv.Image:
            (left, right), (bottom, top) = self.x, self.y
            rows, bounds = np.dstack([*extra.values()]).squeeze()[::-1], (left, bottom, right, top)
            return hv.Image(rows, list(axes), list(extra), bounds=bounds, **names)
        every = np.broadcast_arrays(self.x, self.y, *extra.values())
        data = {name: each for (name, _), each in zip((*axes, *extra), every, strict=True)}
        if self.kind is hv.Polygons:
            return hv.Polygons([data], list(axes), **names)
        names["datatype"] = ["dictionary"]  # a DataFrame is slower to make
        keys = 1 if self.kind is hv.Curve else 2
        return self.kind(data, [*axes[:keys]], [*axes[keys:], *extra], **names)


def line(
    name: str, z: Array, colour: str, width: float = 1.5, dash: str = "solid", *,
    label: str = "", values: Mapping[Dimension, Any] | None = None,
) -> Layer:  # fmt: skip
    """Through the points x + iy, and broken at NaN."""
    bokeh = {"line_color": colour, "line_width": width, "line_dash": dash, "line_join": "round"}
    matplotlib = {"color": colour, "linewidth": _POINTS_PER_PIXEL * width, "linestyle": dash}
    return Layer(hv.Curve, name, z.real, z.imag, bokeh, matplotlib, label, values)


def dots(
    name: str, z: Array, colour: str | None, size: float = 5, marker: str = "circle", *,
    edge: str | None = None, label: str = "", values: Mapping[Dimension, Any] | None = None,
) -> Layer:  # fmt: skip
    """At the points x + iy. With no colour they are rings."""
    width = 1.2 if colour else 2
    bokeh = {"fill_color": colour, "line_color": edge or colour, "size": size, "marker": marker}
    matplotlib = {"s": (_POINTS_PER_PIXEL * size) ** 2, "marker": _MARKERS[marker]}
    matplotlib |= {"facecolors": colour or "none", "linewidth": _POINTS_PER_PIXEL * width}
    matplotlib |= {"edgecolors": None if marker == "x" else edge or "none"}
    bokeh |= {"line_width": width if edge or marker == "x" else 0}
    return Layer(hv.Points, name, z.real, z.imag, bokeh, matplotlib, label, values)


def area(name: str, z: Array, colour: str, alpha: float = 1, label: str = "") -> Layer:
    """Inside the outline x + iy."""
    bokeh = {"fill_color": colour, "fill_alpha": alpha, "line_color": None}
    matplotlib = {"color": colour, "facecolor": colour, "alpha": alpha, "linewidth": 0}
    return Layer(hv.Polygons, name, z.real, z.imag, bokeh, matplotlib, label)


def words(name: str, z: Array, texts: Sequence[str], colour: str, align: str = "center") -> Layer:
    bokeh = {"text_color": colour, "text_align": align, "text_font_size": "12px"}
    matplotlib = {"color": colour, "horizontalalignment": align, "size": 9}
    values = {("text", "text"): texts}
    return Layer(hv.Labels, name, z.real, z.imag, bokeh, matplotlib, "", values, hover=False)


def image(
    name: str, box: Sequence[float], values: Mapping[Dimension, Array], palette: Sequence[str],
    limits: tuple[float, float], *, bar: bool = True,
) -> Layer:  # fmt: skip
    """Rows from the bottom of the box to its top, coloured by the first of the values."""
    both = {"cmap": list(palette), "clim": tuple(map(float, limits)), "colorbar": bar}
    return Layer(hv.Image, name, box[:2], box[2:], both, both, "", values, hover=bar)


def picture(
    axes: Axes, layers: Iterable[Layer], box: Iterable[Any], theme: str, *,
    equal: bool = False, **frame: Any,
) -> Any:  # fmt: skip
    """The layers that hold anything, in the box (left, right, bottom, top). `equal` keeps a true
    aspect ratio, and `frame` are options that both libraries take."""
    left, right, bottom, top = map(float, box)
    frame |= {"xlim": (left, right), "ylim": (bottom, top), "bgcolor": colours(theme).paper}
    shape = float(np.clip((right - left) / (top - bottom), 0.3, 3)) if equal else 1.5
    sizes: dict[str, dict[str, Any]] = {
        "bokeh": {"frame_height": 300, "frame_width": round(300 * shape)},
        "matplotlib": {"aspect": shape, "fig_size": 140},
    }
    elements: list[Any] = []
    for layer in (each for each in layers if np.size(each.x)):
        element = layer.element(axes)
        for backend, size in sizes.items():
            # An overlay takes its frame from its first element, which survives composing.
            own = {} if elements else frame | size | ({"data_aspect": 1} if equal else {})
            hovers = backend == "bokeh" and layer.hover and layer.values is not None
            own |= {"tools": ["hover"]} if hovers else {}
            element.opts(backend=backend, **getattr(layer, backend), **own)
        elements.append(element)
    overlay = hv.Overlay(elements)
    beside = "bottom" if any(isinstance(each, hv.Image) for each in elements) else "right"
    for backend in sizes:
        overlay.opts(backend=backend, legend_position=beside, title="")
    return overlay


def strokes(paths: Array) -> Array:
    """Complex paths (count, length) as one line, broken between them."""
    return np.c_[paths, np.full(len(paths), np.nan)].ravel()


def around(z: Array, margin: float) -> tuple[float, float, float, float]:
    """The box that holds the points, with a margin as a share of its longer side."""
    x, y = z[np.isfinite(z)].real, z[np.isfinite(z)].imag
    margin *= max(np.ptp(x), np.ptp(y))
    return x.min() - margin, x.max() + margin, y.min() - margin, y.max() + margin
