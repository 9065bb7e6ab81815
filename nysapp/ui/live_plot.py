"""A pane for an overlay of `ny.plot`, which swaps new data into the plot on show.

A new picture then costs a few columns, where a DynamicMap costs a tenth of a second.
"""

from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
import param
from bokeh.core.properties import validate
from bokeh.core.property.descriptors import UnsetValueError
from bokeh.models import ScrollBox, Spacer

from nysapp.arrays import Array
from nysapp.ui import glyphs
from nysapp.ui.glyphs import parts

_FINGER = 16  # pixels within which a click picks a point


def _same(old: Any, new: Any) -> bool:
    if isinstance(new, list):  # of images, or of outlines that differ in length
        return len(old) == len(new) and all(map(_same, old, new))
    old = np.asarray(old)
    new = np.asarray(new)
    if old.dtype == new.dtype == np.uint8 and old.shape == new.shape:
        # A converged picture differs only where a few pixels round the other way.
        steps = np.abs(old.astype(np.int16) - new)
        return bool(steps.max() <= 1 and steps.mean() < 0.01)
    return np.array_equal(old, new, equal_nan=old.dtype.kind == new.dtype.kind == "f")


class LivePlot(pn.viewable.Viewer):
    object = param.ClassSelector(class_=hv.Overlay)
    window = param.Parameter(doc="Left, right, bottom and top, in place of the picture's limits.")
    theme = param.String("light")
    plot = param.String(doc="Names the figure; a renderer is named plot.group.")
    zooms = param.Boolean(False)
    follows = param.Boolean(False, doc="Whether the pointer is reported.")
    left_border = param.Integer(8)

    zoomed = param.Parameter(doc="The window that the visitor chose, or None to see it all.")
    clicked = param.Dict(doc="The values of the point that was clicked, or else only x and y.")
    pointer = param.Parameter(doc="x + iy, or None outside the plot.")

    def __init__(self, script: Any = None, **params: Any) -> None:
        super().__init__(**params)
        self._script = script or glyphs.script()
        # In a column, Bokeh would align its frame with the other panes'.
        fixed = {"horizontal_scrollbar": "hidden", "vertical_scrollbar": "hidden"}
        self._holder = ScrollBox(child=Spacer(), css_classes=["plot"], **fixed)
        self._kind = tuple[Any, ...]()
        self._box = list[float]()
        self._serial = 0

    def __panel__(self) -> Any:
        return pn.pane.Bokeh(self._holder, margin=0)

    @param.depends("object", "window", "theme", watch=True)
    def _show(self) -> None:
        first = next(iter(self.object))
        self._options = options = parts(first).options
        if self._kind != (kind := (self.plot, self.theme, glyphs.frame_kind(first))):
            self._kind = kind
            self._begin(glyphs.frame(first, self.theme, self.zooms))
        self._fill()
        for name, axis, dimension in zip("xy", self.figure.axis, first.dimensions(), strict=False):
            axis.axis_label = dimension.label
            if ticks := {float(at): text for at, text in options.get(f"{name}ticks", ())}:
                axis.ticker.ticks = list(ticks)
                axis.major_label_overrides = ticks
        (across, up) = first.dimensions()[:2]
        upward = -1 if options.get("invert_yaxis") else 1
        box = list(self.window or (*across.range, *up.range[::upward]))
        unseen = 1e-3 * np.abs(np.diff(box)[[0, 0, 2, 2]]) * (not options.get("logy"))
        if not self._box or (np.abs(np.subtract(box, self._box)) > unseen).any():
            self._box, self._serial = box, self._serial + 1  # for assets/plots.js to fit
            self.figure.tags = [{"box": box, "equal": "data_aspect" in options}, self._serial]
        self._holder.child = self.figure

    def _begin(self, figure: Any) -> None:
        self.figure = figure
        self._tools = list(figure.toolbar.tools)
        self._box = []
        self._layers = dict[tuple, list[Any]]()
        self._looks = dict[Any, dict]()
        figure.min_border_left = self.left_border
        figure.update(name=self.plot, html_attributes={"data-plot": self.plot})
        for attribute in ("tags", "inner_width", "inner_height"):
            figure.js_on_change(attribute, self._script)
        figure.on_event("tap", self._on_tap)
        if self.zooms:
            figure.on_event("rangesupdate", self._on_zoom)
            figure.on_event("reset", self._on_zoom)
        if self.follows:
            figure.on_event("mousemove", self._on_move)
            figure.on_event("mouseleave", self._on_move)

    def _fill(self) -> None:
        """Give each element a renderer of its kind, and that only the columns that differ."""
        used: dict[tuple, Any] = {}
        for element in self.object:
            kind = parts(element).kind, element.group
            used[kind, sum(key[0] == kind for key in used)] = element
        if rearranged := [key for key in self._layers if key in used] != list(used):
            self._layers = {k: self._layers.get(k) or glyphs.layer(e) for k, e in used.items()}
        for key, (renderer, *_) in self._layers.items():
            source = renderer.data_source
            glyph = renderer.glyph
            if key not in used:  # it stays, empty, because new renderers cost the browser far more
                source.data = glyphs.emptied(source.data)
                continue
            found = parts(used[key])
            renderer.name = f"{self.plot}.{used[key].group}"
            old = self._looks.get(glyph, {})
            self._looks[glyph] = found.options
            looks = {k: v for k, v in found.options.items() if old.get(k, ...) != v}
            glyph.update(**{name: looks[name] for name in looks.keys() & glyph.properties()})
            if "cmap" in looks:
                glyph.color_mapper.palette = looks["cmap"]
            if new := {k: v for k, v in found.columns.items() if not _same(source.data[k], v)}:
                with validate(False):
                    source.data.update(new)
        if rearranged:  # last, so that new renderers travel whole
            hovers = [tool for _, *tools in self._layers.values() for tool in tools]
            self.figure.renderers = [renderer for renderer, *_ in self._layers.values()]
            self.figure.toolbar.tools = self._tools + hovers

    @property
    def on_screen(self) -> Array:
        """(left, right) and (bottom, top), as the browser has fitted them."""
        box = np.reshape(self._box, (2, 2))
        halves = self._size * (np.ptp(box, axis=1) / self._size).max() / 2
        fitted = box.mean(axis=1)[:, None] + np.outer(halves, [-1, 1])
        return fitted if "data_aspect" in self._options else box

    @property
    def _size(self) -> Array:
        try:
            return np.array([self.figure.inner_width, self.figure.inner_height]).clip(1)
        except UnsetValueError:  # no browser has laid it out
            return np.array([400, 270])

    def _on_zoom(self, event: Any) -> None:
        if event.event_name == "reset":
            self._box = []
            self.window = None
            self.zoomed = None
            return self._show()
        decimals = int(5 - np.log10(min(event.x1 - event.x0, event.y1 - event.y0) or 1))
        self._box = [round(edge, decimals) for edge in (event.x0, event.x1, event.y0, event.y1)]
        self.zoomed = tuple(self._box)
        return None

    def _on_move(self, event: Any) -> None:
        inside = event.event_name == "mousemove" and None not in (event.x, event.y)
        self.pointer = complex(event.x, event.y) if inside else None

    def _on_tap(self, event: Any) -> None:
        found = {"x": event.x, "y": event.y}
        nearest = float(_FINGER)
        is_log = np.array([bool(self._options.get(axis)) for axis in ("logx", "logy")])

        def scale(points: Any) -> Any:
            return np.where(is_log, np.log(np.where(is_log, points, 1.0)), points)

        per_unit = self._size / np.ptp(scale(self.on_screen.T), axis=0)
        for element in self.object.traverse(specs=[hv.Points]):
            offsets = scale(element.array([0, 1])) - scale([event.x, event.y])
            pixels = np.hypot(*(offsets * per_unit).T)
            if "tools" in parts(element).options and pixels.min() <= nearest:
                nearest = pixels.min()
                index = pixels.argmin()
                found = {name: values[index] for name, values in parts(element).columns.items()}
        self.clicked = found
        self.clicked = {}  # so that a second click on it is a change too
