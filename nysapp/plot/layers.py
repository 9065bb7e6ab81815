"""What pictures are made of: HoloViews elements, styled alike for Bokeh and for Matplotlib."""

import pickle
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from threading import Lock
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # first, so that it is the default
import holoviews.plotting.mpl
import numpy as np
from cachetools import LRUCache, cached

from nysapp.arrays import Array
from nysapp.plot.style import colours

Dimension = tuple[str, str]  # a name and a label
Axes = tuple[Dimension, Dimension]
PLANE: Axes = ("x", "x"), ("y", "y")
SLICE: Axes = ("x", "x"), ("z", "z")  # through a body of revolution

_POINTS_PER_PIXEL, _SHAPE = 0.75, 1.5  # the second is a plot's width over its height
# With WebGL, HoloViews' default, plots that join a page together can stay blank.
_CANVAS = {"backend_opts": {"plot.output_backend": "canvas"}}
_UNDER = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4, "ncol": 2}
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

    def telling(self, *tooltips: Any) -> "Layer":
        """With only these on hover, where its place in the plot is not its value."""
        return replace(self, bokeh=self.bokeh | {"hover_tooltips": list(tooltips)})

    def element(self, axes: Sequence[hv.Dimension], style: Any) -> Any:
        """With the options of `style`, which is an element too."""
        names: dict[str, Any] = {"group": self.name, "label": self.label, "id": style.id}
        extra = self.values or {}
        dimensions = [*axes, *map(_dimension, extra)]
        keys = 1 if self.kind is hv.Curve else 2
        names |= {"kdims": dimensions[:keys], "vdims": dimensions[keys:]}
        if self.kind is hv.Image:
            (left, right), (bottom, top), (first, *others) = self.x, self.y, extra.values()
            rows = np.dstack([first, *others]) if others else first
            return hv.Image(rows[::-1], bounds=(left, bottom, right, top), **names)
        every = np.broadcast_arrays(self.x, self.y, *extra.values())
        data = {each.name: values for each, values in zip(dimensions, every, strict=True)}
        if self.kind is hv.Polygons:
            return hv.Polygons([data], **names)
        return self.kind(data, datatype=["dictionary"], **names)  # a DataFrame is slower to make


# Dimensions and options are shared. They are slow to make, and as each refers to itself, only a
# full garbage collection frees it.
_dimension = lru_cache(256)(hv.Dimension)


@cached(LRUCache(256), key=lambda *arguments: pickle.dumps(arguments), lock=Lock())
def _style(kind: type, options: Mapping[str, Mapping[str, Any]]) -> Any:
    """An empty element with these options, by backend. Whatever takes its id has them too."""
    empty = kind([])
    for backend, own in options.items():
        empty.opts(backend=backend, **own)
    return empty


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
    across = size / np.sqrt(2) if marker == "x" else size  # Bokeh measures a cross along its arms
    matplotlib = {"s": (_POINTS_PER_PIXEL * across) ** 2, "marker": _MARKERS[marker]}
    matplotlib |= {"facecolors": colour or "none", "linewidth": _POINTS_PER_PIXEL * width}
    matplotlib |= {"edgecolors": None if marker == "x" else edge or "none"}
    bokeh |= {"line_width": width if edge or marker == "x" else 0}
    return Layer(hv.Points, name, z.real, z.imag, bokeh, matplotlib, label, values)


def area(name: str, z: Array, colour: str, alpha: float = 1, label: str = "") -> Layer:
    """Inside the outline x + iy, or inside each of several that NaN parts."""
    z = np.where(np.isnan(z), complex(np.nan, np.nan), z)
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
    frame |= {"title": "", "bgcolor": colours(theme).paper, "framewise": True}
    frame |= {"data_aspect": 1} if equal else {}
    shape = float(np.clip((right - left) / (top - bottom), 0.3, 3)) if equal else _SHAPE
    frames = {
        "bokeh": frame | {"frame_height": 300, "frame_width": round(300 * shape)} | _CANVAS,
        "matplotlib": frame | {"aspect": shape, "fig_size": 140, "axiswise": True},
    }
    # As ranges, the limits of two pictures join under *; as xlim and ylim, the first would win.
    limits = (left, right), (bottom, top)
    ranged = [hv.Dimension(axis, range=each) for axis, each in zip(axes, limits, strict=True)]
    elements: list[Any] = []
    for layer in (each for each in layers if np.size(each.x)):
        options = {"bokeh": dict(layer.bokeh), "matplotlib": layer.matplotlib | {"hooks": [_mend]}}
        if layer.hover and layer.values is not None:
            options["bokeh"]["tools"] = ["hover"]
        if not elements:  # an overlay takes its frame from its first, which survives composing
            options = {k: own | frames[k] for k, own in options.items()}
        dimensions = list(map(_dimension, axes)) if elements else ranged
        elements.append(layer.element(dimensions, _style(layer.kind, options)))
    beside = "bottom" if any(isinstance(each, hv.Image) for each in elements) else "right"
    whole: dict[str, Any] = {
        "bokeh": {"legend_position": beside},
        "matplotlib": {"legend_opts": _UNDER, "hooks": [_mend]},
    }
    return hv.Overlay(elements, id=_style(hv.Overlay, whole).id)


def _mend(plot: Any, _: Any) -> None:
    """Matplotlib would label minor ticks over ours, let text leave the frame and take a label's
    dollar signs for mathematics. HoloViews would misjudge a log plot's shape."""
    axes = plot.handles["axis"]
    axes.callbacks.connect("xlim_changed", lambda _: axes.xaxis.minorticks_off())  # after a scale
    for text in axes.texts:
        text.set(clip_on=True, parse_math=False)
    if legend := axes.get_legend():
        for text in legend.get_texts():
            text.set_parse_math(False)
    if axes.get_yscale() == "log":
        axes.set(aspect="auto", box_aspect=1 / _SHAPE)


def strokes(paths: Array) -> Array:
    """Complex paths (count, length) as one line, broken between them."""
    return np.c_[paths, np.full(len(paths), np.nan)].ravel()


def around(z: Array, margin: float) -> tuple[float, float, float, float]:
    """The box that holds the points, with a margin as a share of its longer side."""
    x, y = z[np.isfinite(z)].real, z[np.isfinite(z)].imag
    margin *= max(np.ptp(x), np.ptp(y))
    return x.min() - margin, x.max() + margin, y.min() - margin, y.max() + margin
