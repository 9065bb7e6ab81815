"""A picture of `ny.plot`, rendered by Matplotlib for print."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import holoviews as hv
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.legend_handler import HandlerPolyCollection

from nysapp.plot.style import colours

_LEGEND: dict[str, Any] = {
    "loc": "outside right center",
    "frameon": False,
    "fontsize": 9,
    "handler_map": {PatchCollection: HandlerPolyCollection()},  # Matplotlib 3.9 has none
}


@dataclass(frozen=True, eq=False)
class Sheet:
    picture: Any
    title: str
    box: Sequence[float]  # left, right, bottom, top
    columns: Mapping[str, Mapping[str, str]]  # figures for the legend, by its labels

    def __reduce__(self) -> tuple:
        """On its way to a worker. A pickle leaves out the options and the dimensions' labels."""
        labels = [{d.name: d.label for d in each.dimensions()} for each in self.picture]
        layers = list(zip(self.picture, labels, map(_options, self.picture), strict=True))
        return _unpacked, (layers, self.title, self.box, self.columns)


def _options(element: Any) -> dict[str, Any]:
    return dict(element.opts.get(backend="matplotlib", defaults=False).kwargs)


def _unpacked(layers: list[tuple[Any, dict, dict]], *rest: Any) -> Sheet:
    styled = [
        e.redim.label(**labels).opts(backend="matplotlib", **own) for e, labels, own in layers
    ]
    return Sheet(hv.Overlay(styled), *rest)


def draw(picture: Any, axes: Any) -> dict[str, Any]:
    """Into these axes of a figure whose layout is the caller's. Gives the legend's handles."""
    renderer, barred = (
        hv.Store.renderers["matplotlib"],
        [_options(e).get("colorbar") for e in picture],
    )
    # HoloViews would place a colour bar where a layout engine cannot move it.
    bare = picture.map(lambda each: each.options(backend="matplotlib", colorbar=False), hv.Image)
    options = {"renderer": renderer, "show_legend": False, "sublabel_format": ""}
    plot = renderer.plotting_class(bare)(bare, fig=axes.figure, axis=axes, **options)
    plot.initialize_plot()
    axes.set_aspect("equal" if "data_aspect" in _options(next(iter(picture))) else "auto")
    axes.set_box_aspect(None)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_zorder(-1)  # the grid would hide a first layer that lies along it
    axes.tick_params(grid_color=colours("light").grid)
    handles: dict[str, Any] = {}
    for element, layer, bar in zip(picture, plot.subplots.values(), barred, strict=True):
        handles[element.label] = (
            *handles.get(element.label, ()),
            artist := layer.handles["artist"],
        )
        if bar:
            axes.figure.colorbar(artist, ax=axes, label=element.vdims[0].label, shrink=0.85)
    return {label: artists for label, artists in handles.items() if label}


def render(sheet: Sheet, suffix: str, dots_per_inch: int = 300) -> bytes:
    """As SVG or PNG."""
    figure = Figure(figsize=(8, 4.4), layout="compressed")
    axes = figure.add_subplot()
    handles = draw(sheet.picture, axes)
    axes.set(xlim=sheet.box[:2], ylim=sheet.box[2:])
    figure.suptitle(sheet.title, fontsize=10, parse_math=False)
    labels = [
        ", ".join([label, *(f"{name} {column[label]}" for name, column in sheet.columns.items())])
        for label in handles
    ]
    if handles:
        legend = figure.legend(handles.values(), labels, **_LEGEND)
        for text in legend.get_texts():
            text.set_parse_math(False)  # a scheme's label may have dollar signs
    file = io.BytesIO()
    figure.savefig(file, format=suffix, dpi=dots_per_inch, bbox_inches="tight")
    return file.getvalue()
