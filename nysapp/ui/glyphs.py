"""From HoloViews elements to Bokeh's models and columns. All that leans on Bokeh's ways is here.

HoloViews renders each kind of layer and of frame once for the process, and a visitor gets copies.
"""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import holoviews as hv
import numpy as np
from bokeh import models
from bokeh.core.json_encoder import serialize_json
from bokeh.core.properties import validate
from bokeh.core.serialization import Deserializer, Serializer
from bokeh.models.dom import HTML
from bokeh.util.serialization import make_id

from nysapp.assets import ASSETS
from nysapp.plot.style import colours
from nysapp.ui.markup import styled

_FONT = "system-ui, sans-serif"
_SCRIPT = (ASSETS / "plots.js").read_text(encoding="utf-8")
_IN_UNITS = """const [low, high] = source.data.limits[0], u = low + (value - 1) * (high - low) / 254
return value ? `${value == 1 ? "≤" : value == 255 ? "≥" : "≈"} ${u.toPrecision(2)}` : "none" """
_ZOOM_BUTTONS = "".join(
    f'<button data-key="{key}" title="{name} (key {key})" aria-label="{name}">{sign}</button>'
    for key, name, sign in (("+", "Zoom in", "+"), ("-", "Zoom out", "−"), ("0", "Reset zoom", "↺"))
)
_parts: WeakKeyDictionary = WeakKeyDictionary()
_rendered: dict[Hashable, str] = {}


@dataclass(frozen=True, eq=False)
class Parts:
    kind: tuple  # all that decides an element's renderer
    options: dict[str, Any]
    columns: dict[str, Any]


def parts(element: Any) -> Parts:
    if element not in _parts:
        options = element.opts.get(backend="bokeh", defaults=False).kwargs
        if isinstance(element, hv.Image):
            columns = _pixels(element, *options["clim"])
        elif isinstance(element, hv.Polygons):
            columns = _rings(element)
        else:
            columns = {d.name: element.dimension_values(d) for d in element.dimensions()}
        names = tuple(d.spec if "tools" in options else d.name for d in element.dimensions())
        _parts[element] = Parts((type(element), names, options.get("text_align")), options, columns)
    return _parts[element]


def _rings(polygons: Any) -> dict[str, Any]:
    """A polygon for each outline: Bokeh would join those that only NaN parts, and fill between.
    All are in one row, since Bokeh can paint before it has noticed that there are fewer rows."""
    x = polygons.dimension_values(0)
    y = polygons.dimension_values(1)
    rings = np.ma.clump_unmasked(np.ma.masked_invalid(x))
    return {"xs": [[[x[ring]] for ring in rings]], "ys": [[[y[ring]] for ring in rings]]}


def emptied(columns: dict[str, Any]) -> dict[str, Any]:
    """Columns that draw nothing. Polygons keep their one row, for the reason in `_rings`."""
    return {name: [[]] if name in ("xs", "ys") else [] for name in columns}


def _pixels(image: Any, low: float, high: float) -> dict[str, Any]:
    """A byte for each, which is all that a colour map shows: 1 to 255, and 0 for none."""
    left, bottom, right, top = map(float, image.bounds.lbrt())
    shares = np.clip((np.atleast_3d(image.data)[::-1] - low) / (high - low or 1), 0, 1)
    layers = np.moveaxis(np.nan_to_num(1 + 254 * shares).round().astype(np.uint8), 2, 0).copy()
    columns: dict[str, Any] = {"x": left, "y": bottom, "dw": right - left, "dh": top - bottom}
    columns |= {"limits": [low, high], **dict(zip(("image", "imaginary"), layers, strict=False))}
    return {name: [value] for name, value in columns.items()}


def _copy(key: Hashable, render: Callable[[], Any]) -> Any:
    if key not in _rendered:
        tree = Serializer(deferred=False).serialize(render())
        _rendered[key] = serialize_json(tree, pretty=False)
    fresh: dict[str, str] = defaultdict(make_id)
    text = re.sub(r'"id":"([^"]+)"', lambda old: f'"id":"{fresh[old[1]]}"', _rendered[key])
    with validate(False):
        return Deserializer().deserialize(json.loads(text))


def _render(element: Any) -> Any:
    free = dict.fromkeys(("frame_width", "frame_height", "data_aspect", "toolbar"))
    bare = hv.Overlay([element]).opts(backend="bokeh", show_legend=False, default_tools=[], **free)
    return hv.render(bare, backend="bokeh")


def layer(element: Any) -> list[Any]:
    """A renderer for elements of this kind, with no data; and its hover tool, if it has one."""

    def render() -> list[Any]:
        figure = _render(element)
        source = models.ColumnDataSource()
        (renderer,) = figure.renderers
        hovers = figure.select(models.HoverTool)
        source.data = {name: [] for name in parts(element).columns}
        unused = (f"{each}_glyph" for each in ("selection", "nonselection", "muted", "hover"))
        renderer.update(data_source=source, **dict.fromkeys(unused))
        if isinstance(element, hv.Labels):
            renderer.glyph.text_font = {"value": _FONT}
        if pixels := isinstance(element, hv.Image):
            renderer.glyph.color_mapper.update(low=0.5, high=255.5, low_color=(0, 0, 0, 0))
        for hover in hovers:
            hover.update(renderers=[renderer], visible=False, limit=1)
            if pixels:
                in_units = models.CustomJSHover(args={"source": source}, code=_IN_UNITS)
                tooltips = [*hover.tooltips[:2], (element.vdims[0].label, "@image{custom}")]
                hover.update(tooltips=tooltips, formatters={"@image": in_units})
        return [renderer, *hovers]

    return list(_copy(parts(element).kind, render))


def frame_kind(element: Any) -> tuple:
    options = parts(element).options
    given = (name in options for name in ("xaxis", "yaxis", "xticks", "yticks"))
    return *map(options.get, ("logx", "logy", "show_grid")), *given


def frame(element: Any, theme: str, zooms: bool) -> Any:
    """The plot round an overlay's first element, with nothing in it."""

    def render() -> Any:
        figure = _render(element)
        look = colours(theme)
        unset = dict.fromkeys(("title", "width", "height", "frame_width", "frame_height"))
        figure.update(renderers=[], right=[], sizing_mode="stretch_both", min_border=8, **unset)
        # With no background at all, Bokeh strokes the last paint's final tick along with the frame.
        figure.update(background_fill_alpha=0.001, border_fill_color=None)
        figure.x_range, figure.y_range = (models.Range1d(1, 2, syncable=False) for _ in "xy")
        figure.outline_line_color = look.faint if figure.xaxis[0].visible else None
        figure.update(toolbar=models.Toolbar(), toolbar_location=None, reset_policy="event_only")
        if zooms:
            _let_zoom(figure)
        for axis, grid in zip(figure.axis, (*figure.xgrid, *figure.ygrid), strict=True):
            if type(axis.ticker) is models.BasicTicker:
                axis.ticker.desired_num_ticks = 5
            grid.update(ticker=axis.ticker, grid_line_color=grid.grid_line_color and look.grid)
            axis.update(axis_line_color=None, minor_tick_line_color=None, axis_label_standoff=3)
            axis.update(major_tick_in=0, major_tick_out=4, major_tick_line_color=look.faint)
            for part, size, colour in (("axis", "13px", look.ink), ("major", "12px", look.muted)):
                text = {"font": _FONT, "font_size": size, "font_style": "normal", "color": colour}
                axis.update(**{f"{part}_label_text_{key}": each for key, each in text.items()})
        return figure

    return _copy((frame_kind(element), theme, zooms), render)


def _let_zoom(figure: Any) -> None:
    """The buttons are ours, in the empty corner between the axes. Bokeh's toolbar would cover data
    or take room from it, and falls out of its plot when the tools change."""
    wheel = models.WheelZoomTool(zoom_on_axis=False)
    figure.toolbar.update(tools=[wheel, models.PanTool()], active_scroll=wheel)
    figure.elements = [HTML(f'<div class="zoom">{_ZOOM_BUTTONS}</div>')]
    figure.stylesheets = styled("zoom")["stylesheets"][-1:]


def script() -> Any:
    """assets/plots.js, which all the plots of a page may share."""
    return models.CustomJS(code=_SCRIPT, module=True)
