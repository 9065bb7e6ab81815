"""A HoloViews overlay that is rendered once, and from then on only given new data.

Re-rendering a DynamicMap costs the event loop a third of a second for this page, and the browser
more; swapping the columns of a data source costs milliseconds.
"""

import copy
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh.core.properties import field as column
from bokeh.core.properties import without_property_validation
from bokeh.core.serialization import Deserializer, Serializer
from bokeh.models import (
    BasicTicker,
    CustomJS,
    FixedTicker,
    HoverTool,
    LogScale,
    PanTool,
    Range1d,
    Text,
    WheelZoomTool,
)

from nysapp.arrays import Array
from nysapp.export.figure import Drawing
from nysapp.studies.layout import Box
from nysapp.style import FAINT, INK, MUTED

FONT = "system-ui, sans-serif"
_DRAWN = {
    "x", "y", "xs", "ys", "dw", "dh", "image", "size", "marker", "fill_color", "fill_alpha",
    "line_color", "line_width", "line_dash", "text", "text_color", "text_align", "text_baseline",
}  # fmt: skip


@dataclass(frozen=True)
class Layer:
    """An element with its style, and the glyph properties that instead follow a data column."""

    element: Any
    per_item: Mapping[str, str] = field(default_factory=dict)
    hover: Sequence[tuple[str, str]] = ()


def _layer(element: Any, per_item: Mapping[str, str] | None, options: dict[str, Any]) -> Layer:
    hover = options.pop("hover", ())
    return Layer(element.opts(backend="bokeh", **options), per_item or {}, hover)


def line(**options: Any) -> Layer:
    """Columns x, y; NaN breaks the line."""
    return _layer(hv.Curve([(1.0, 1.0), (2.0, 2.0)]), options.pop("per_item", None), options)


def lines(**options: Any) -> Layer:
    """Columns xs, ys, of arrays."""
    return _layer(hv.Path([[(1.0, 1.0), (2.0, 2.0)]]), options.pop("per_item", None), options)


def area(**options: Any) -> Layer:
    """Columns x, y of the outline."""
    return _layer(hv.Area([(1.0, 1.0, 2.0), (2.0, 1.0, 2.0)], vdims=["y", "top"]), None, options)


def points(**options: Any) -> Layer:
    """Columns x, y."""
    return _layer(hv.Points([(1.0, 1.0), (2.0, 2.0)]), options.pop("per_item", None), options)


def labels(**options: Any) -> Layer:
    """Columns x, y, text."""
    options = {"text_color": MUTED, "text_font_size": "12px"} | options
    return _layer(hv.Labels([(1.0, 1.0, "")], vdims="text"), options.pop("per_item", None), options)


def image(**options: Any) -> Layer:
    return _layer(hv.Image(np.eye(2)), None, options)


def strokes(paths: Array) -> Array:
    """Complex paths (count, length) as one line, broken between them."""
    return np.c_[paths, np.full(len(paths), np.nan)].ravel()


class LivePlot:
    def __init__(
        self,
        name: str,
        layers: Mapping[str, Layer],
        *,
        equal: bool = False,
        zoom: str | None = None,
        **options: Any,
    ) -> None:
        """`equal` keeps a true aspect ratio. `zoom` is "local", or "state" to report each zoom."""
        overlay = hv.Overlay([layer.element for layer in layers.values()]).opts(
            backend="bokeh", responsive=True, toolbar=None, show_legend=False, title="",
            default_tools=[], active_tools=[], **options,
        )  # fmt: skip
        self.figure = figure = hv.render(overlay, backend="bokeh")
        self._renderers = dict(zip(layers, figure.renderers, strict=True))
        self.zooms, self._fit = (
            zoom is not None,
            {"equal": equal, "zoom": zoom, "log": bool(options.get("logx"))},
        )
        self._sent: dict[str, dict[str, Any]] = {}
        self._dress(name, zoom)
        for key, layer in layers.items():
            self._prepare(f"{name}.{key}", self._renderers[key], layer)

    def copy(self) -> Self:
        """A visitor's own plot. Copying the models takes a fraction of the time of rendering."""
        twin = copy.copy(self)
        twin.figure = without_property_validation(Deserializer().deserialize)(self._serialised)
        twin._renderers = dict(zip(self._renderers, twin.figure.renderers, strict=True))
        twin._sent = {}
        return twin

    @cached_property
    def _serialised(self) -> Any:
        return Serializer(deferred=False).serialize(self.figure)

    def _dress(self, name: str, zoom: str | None) -> None:
        figure = self.figure
        figure.update(name=name, sizing_mode="stretch_both", outline_line_color=FAINT)
        # With no background at all, Bokeh strokes the last paint's final tick along with the frame.
        figure.update(background_fill_alpha=0.001, border_fill_color=None)
        figure.output_backend = "canvas"  # WebGL is slow to start, and absent on many lab machines
        figure.update(min_width=0, min_height=0, min_border=8, min_border_top=6, title=None)
        # The browser fits the ranges, as only it knows the pane's shape.
        figure.x_range, figure.y_range = (Range1d(1, 2, syncable=False) for _ in "xy")
        fit = CustomJS(code="nysapp.plots.fit(cb_obj)")
        for attribute in ("tags", "inner_width", "inner_height"):
            figure.js_on_change(attribute, fit)
        figure.toolbar.tools = []
        if zoom:
            wheel, pan = WheelZoomTool(zoom_on_axis=False), PanTool()
            figure.toolbar.update(tools=[wheel, pan], active_scroll=wheel, active_drag=pan)
            figure.js_on_event("rangesupdate", CustomJS(code="nysapp.plots.zoomed(cb_obj.origin)"))
        for axis in figure.axis:
            if type(axis.ticker) is BasicTicker:
                axis.ticker.desired_num_ticks = 5
            axis.update(axis_line_color=None, minor_tick_line_color=None, major_tick_in=0)
            axis.update(major_tick_out=4, major_tick_line_color=FAINT, axis_label_standoff=3)
            for part, size, colour in (("axis", "13px", INK), ("major", "12px", MUTED)):
                text = {"font": FONT, "font_size": size, "font_style": "normal", "color": colour}
                axis.update(**{f"{part}_label_text_{key}": value for key, value in text.items()})
        for grid in figure.grid:
            grid.grid_line_color = grid.grid_line_color and "#eceef2"

    def _prepare(self, name: str, renderer: Any, layer: Layer) -> None:
        renderer.update(name=name, selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
        renderer.glyph.update(**{key: column(value) for key, value in layer.per_item.items()})
        if isinstance(renderer.glyph, Text):
            renderer.glyph.text_font = {"value": FONT}
        names = {*renderer.data_source.data, *layer.per_item.values()}
        renderer.data_source.data = {key: [] for key in names}
        if layer.hover:
            hover = HoverTool(renderers=[renderer], tooltips=list(layer.hover), limit=1)
            self.figure.add_tools(hover)

    @without_property_validation
    def show(self, layer: str, **columns: Any) -> None:
        """Replace a layer's data, unless it is the same already. No columns: empty the layer."""
        source, sent = self._renderers[layer].data_source, self._sent.get(layer, {})
        if sent.keys() != columns.keys() or not all(_same(sent[k], v) for k, v in columns.items()):
            self._sent[layer] = columns
            source.data = dict(columns) or {key: [] for key in source.data}

    def show_points(self, layer: str, z: Array, **columns: Any) -> None:
        """Complex x + iy, for a line or points."""
        self.show(layer, x=z.real.copy(), y=z.imag.copy(), **columns)

    def show_image(self, layer: str, values: Array, box: Box) -> None:
        left, right, bottom, top = box
        place: dict[str, Any] = {
            "x": [left],
            "y": [bottom],
            "dw": [right - left],
            "dh": [top - bottom],
        }
        if np.iscomplexobj(values):  # plots.js turns the phase, with no more help from the server
            place["quadrature"] = [np.ascontiguousarray(values.imag)]
        self.show(layer, image=[np.ascontiguousarray(values.real)], **place)

    def colours(self, layer: str, palette: Sequence[str], low: float, high: float) -> None:
        mapper = self._renderers[layer].glyph.color_mapper
        mapper.update(low=float(low), high=float(high))
        if list(mapper.palette) != list(palette):
            mapper.palette = list(palette)

    def restyle(self, layer: str, **properties: Any) -> None:
        self._renderers[layer].glyph.update(**properties)

    def frame(self, box: Sequence[float], window: Sequence[float] | None = None) -> None:
        """Show at least this box, or the window that the visitor has zoomed to."""
        self.figure.tags = [
            self._fit | {"home": list(map(float, box)), "window": list(window or ())}
        ]

    def frame_around(self, z: Array, margin: float) -> None:
        x, y = z.real, z.imag
        margin *= max(np.ptp(x), np.ptp(y))
        self.frame((x.min() - margin, x.max() + margin, y.min() - margin, y.max() + margin))

    def ticks(self, direction: str, texts: Mapping[Any, str]) -> None:
        axis, grid = (getattr(self.figure, direction + each)[0] for each in ("axis", "grid"))
        if not isinstance(axis.ticker, FixedTicker):
            axis.ticker = grid.ticker = FixedTicker()
        axis.ticker.ticks = [float(value) for value in texts]
        axis.major_label_overrides = {float(value): text for value, text in texts.items()}

    def on_tap(self, layer: str, *words: str, **fixed: str) -> None:
        """A click near a point sets each of these words from the column of that name."""
        arguments = {"source": self._renderers[layer].data_source, "words": list(words)}
        code = f"nysapp.plots.pick(cb_obj, source, words, {json.dumps(fixed)})"
        self.figure.js_on_event("tap", CustomJS(args=arguments, code=code))

    def on_tap_row(self, word: str) -> None:
        code = f"nysapp.plots.pickRow(cb_obj, {json.dumps(word)})"
        self.figure.js_on_event("tap", CustomJS(code=code))

    def drawing(self) -> Drawing:
        """What is on show now, as plain data for `export.figure`."""
        figure, fit = self.figure, self.figure.tags[0]
        left, right, bottom, top = fit["window"] or fit["home"]
        axes: dict[str, Any] = {}
        ticks = {}
        for name, limits in (("x", (left, right)), ("y", (bottom, top))):
            axis, scale = getattr(figure, f"{name}axis")[0], getattr(figure, f"{name}_scale")
            axes[f"{name}scale"] = "log" if isinstance(scale, LogScale) else "linear"
            axes |= {f"{name}lim": limits, f"{name}label": axis.axis_label}
            if isinstance(axis.ticker, FixedTicker):
                ticks[name] = dict(axis.major_label_overrides)
        axes["aspect"] = "equal" if fit["equal"] else "auto"
        marks = [
            _mark(each, self._sent[k]) for k, each in self._renderers.items() if self._sent.get(k)
        ]
        framed, grid = figure.xaxis[0].visible, bool(figure.xgrid[0].grid_line_color)
        return Drawing(marks, axes, ticks, framed, grid)


def _mark(renderer: Any, data: Mapping[str, Any]) -> dict[str, Any]:
    """A glyph's properties, with those that follow a column replaced by it."""
    glyph = renderer.glyph
    mark: dict[str, Any] = {"kind": type(glyph).__name__}
    for name in _DRAWN & set(glyph.properties()):
        spec = getattr(glyph, name)
        column_name = getattr(spec, "field", spec)
        if isinstance(column_name, str) and column_name in data:
            mark[name] = data[column_name]
        else:
            value = getattr(spec, "value", spec)
            if name == "line_dash" and not isinstance(value, str):  # Bokeh holds it as lengths
                value = "dashed" if value else "solid"
            mark[name] = value
    if mapper := getattr(glyph, "color_mapper", None):
        mark["colours"] = list(mapper.palette), mapper.low, mapper.high
    return mark


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, np.ndarray) or isinstance(new, np.ndarray):
        return old is new or np.array_equal(old, new, equal_nan=True)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_same, old, new))
    return bool(old == new)
