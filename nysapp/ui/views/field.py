"""The curve and its nodes, over a picture of the solution or of its error."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from bokeh.palettes import Magma256, RdBu11, Viridis256, interp_palette

from nysapp.arrays import Array
from nysapp.compute import jobs
from nysapp.studies.layout import Box, Layout, home_box
from nysapp.studies.pictures import Grid, Picture
from nysapp.style import INK, style
from nysapp.text import brief, scientific, superscript
from nysapp.ui.live_plot import LivePlot, area, image, line, points, strokes
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Needs, Notes, Results, Scale, View

_SIGNED = interp_palette(RdBu11, 255)
_ERRORS = Magma256[::-1]
_REFUSED = "#c1121f"
_WIDEST_PANE = 2.8  # so that one picture, in everyone's cache, fills any screen
_MOST_WAVES = 50  # from top to bottom; a pane of the usual size cannot show more
_FEW_NODES = 60  # beyond this, extra nodes are too crowded to tell apart


class FieldView(View):
    """The picture comes in two passes, and is computed anew for whatever window is zoomed to."""

    name: ClassVar[str]
    axes: ClassVar[tuple[str, str]]
    switch: ClassVar[str]  # the word that can be "error"
    body_alpha: ClassVar[float]

    def __init__(self) -> None:
        super().__init__()
        self._pictured: object = None
        self._scale: Scale | None = None

    @classmethod
    def build(cls) -> LivePlot:
        layers = {
            "picture": image(clipping_colors={"NaN": (0, 0, 0, 0)}),
            "body": area(fill_color="#ccd1d9", fill_alpha=cls.body_alpha, line_color=INK),
            "ticks": line(color=INK, line_width=1.5),
            "nodes": points(line_color=None),
            "marks": points(
                line_color=INK,
                per_item={"marker": "marker", "fill_color": "colour", "size": "size"},
            ),
            "given": points(size=4, fill_color="#e69f00", line_color=INK, line_width=0.4),
            "refused": line(color=_REFUSED, line_width=1.5, line_dash="dashed"),
            "crossings": points(marker="x", size=16, line_color=_REFUSED, line_width=3),
        }
        x, y = cls.axes
        return LivePlot(cls.name, layers, equal=True, zoom="state", xlabel=x, ylabel=y)

    @classmethod
    @abstractmethod
    def grids(cls, scene: Scene) -> dict[str, Grid]:
        """The "fine" grid, and a "coarse" one if that is worth a look."""

    @abstractmethod
    def shade(self, scene: Scene, picture: Picture) -> tuple[Array, Sequence[str], float, float]:
        """The values to show, their palette and its limits. Complex values are animated."""

    @abstractmethod
    def caption(self, scene: Scene) -> str: ...

    @classmethod
    def shows_error(cls, scene: Scene) -> bool:
        return bool(scene.words[cls.switch] == "error")

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        what = scene.case
        corrected = scene.words["evaluation"] == "corrected"
        needs: Needs = {"layout": jobs.layout(*what, scene.words["window"])}
        needs["error"] = jobs.field_error(*what)
        for key, grid in cls.grids(scene).items():
            error = cls.shows_error(scene)
            needs[key] = (
                jobs.error_picture(*what, grid, corrected)
                if error
                else jobs.field_picture(*what, grid)
            )
        return needs

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if "layout" not in results:
            return None
        key = self._draw_layout(scene, results["layout"]) + self._draw_input(scene)
        # A sharp picture of the same thing is a better stand-in than a coarse new one.
        subject = scene.problem, scene.words[self.switch], scene.words["part"]
        same = self._pictured == (subject, scene.words["window"])
        picture = results.get("fine", None if same else results.get("coarse"))
        if picture is not None:
            self._draw_picture(scene, picture)
            self._pictured = subject, scene.words["window"]
        elif not (isinstance(self._pictured, tuple) and self._pictured[0] == subject):
            self.plot.show("picture")
            self._pictured, self._scale = None, None
        caption = self.caption(scene)
        if self.shows_error(scene):
            caption = f"Relative error of the field, by the {scene.words['evaluation']} rule."
            if picture is not None and picture.floor:
                caption += f" Reference good to {scientific(picture.floor, 0)}."
        nodes = results["layout"].nodes
        data = [{"what": "node", "x": nodes.real, "y": nodes.imag}]
        if picture is not None:
            x, y = picture.grid.axes()
            fields = {"log10_error" if self.shows_error(scene) else "field": picture.values}
            fields |= {} if picture.total is None else {"total": picture.total}
            data.append({"what": "pixel", "x": x, "y": y[:, None], **fields})
        error = scientific(results["error"], 0) if "error" in results else "…"
        figures = [("field error", error)]
        return Notes(caption, scale=self._scale, key=key, figures=figures, data=data)

    def _draw_input(self, scene: Scene) -> list[tuple[str, str, str]]:
        """The visitor's own points, and where a curve that was just refused crosses itself."""
        nothing = np.empty(0, dtype=complex)
        given, crossing = scene.shape.shown if scene.shape else nothing, scene.crossing
        self.plot.show_points("given", given)
        self.plot.show_points("refused", crossing.outline if crossing else nothing)
        self.plot.show_points("crossings", crossing.where if crossing else nothing)
        key = [("given point", "circle", "#e69f00")] * bool(len(given))
        return key + [("crossing", "x", _REFUSED)] * bool(crossing)

    def _draw_picture(self, scene: Scene, picture: Picture) -> None:
        if self.shows_error(scene):
            values, palette, low, high = picture.values, _ERRORS, -16.0, 0.0
            ticks = [f"10{superscript(power)}" for power in range(0, -17, -4)]
        else:
            values, palette, low, high = self.shade(scene, picture)
            ticks = [brief(value, 2) for value in (high, (low + high) / 2, low)]
        self.plot.show_image("picture", values, picture.grid.box)
        self.plot.colours("picture", palette, low, high)
        self._scale = Scale(palette, ticks, "log₁₀ error" if self.shows_error(scene) else "u")

    def _draw_layout(self, scene: Scene, layout: Layout) -> list[tuple[str, str, str]]:
        plot, colour = self.plot, style(scene.scheme).colour
        if scene.crossing is None or scene.words["curve"] == "drawn":
            plot.frame(layout.box, scene.words["window"])
        else:
            plot.frame_around(scene.crossing.outline, 0.1)
        plot.show_points("body", layout.outline)
        inside = getattr(scene.problem, "interior", False)
        plot.restyle("body", fill_alpha=0.0 if inside else self.body_alpha)
        plot.show_points("nodes", layout.nodes)
        plot.show_points("ticks", strokes(layout.ticks))
        window, home = scene.words["window"] or layout.box, layout.box
        crowding = scene.n * (window[3] - window[2]) / (home[3] - home[2])
        plot.restyle("nodes", fill_color=colour, size=float(np.clip(55 / crowding**0.5, 2.5, 8)))

        few = slice(None if crowding <= _FEW_NODES else 0)
        kinds = [
            ("source", "star", "#f0e442", 13, layout.sources),
            ("test point", "diamond", "white", 10, layout.test_points),
            ("one target", "circle", INK, 9, layout.target[few]),
            ("its extra nodes", "circle", "white", 5, layout.auxiliary[few]),
        ]
        columns = {
            name: [kind[index] for kind in kinds for _ in kind[-1]]
            for index, name in enumerate(("kind", "marker", "colour", "size"))
        }
        plot.show_points("marks", np.concatenate([kind[-1] for kind in kinds]), **columns)
        entries = [("node", "circle", colour), *(kind[:3] for kind in kinds if len(kind[-1]))]
        return entries + [("panel end", "tick", INK)] * bool(len(layout.ticks))


def _sizes(scene: Scene) -> Sequence[str]:
    """Larger is brighter. The dark theme swaps light for dark, so there it starts reversed."""
    return Viridis256[:: -1 if scene.words["theme"] == "dark" else 1]


def _reach(values: Array) -> float:
    """Where the colours saturate: a few hot pixels must not wash out the rest."""
    sizes = np.abs(values.ravel()[::7])
    sizes = sizes[np.isfinite(sizes)]
    return float(np.quantile(sizes, 0.995)) if sizes.any() else 1.0


class WaveView(FieldView):
    title = "Wave"
    name, axes, switch, body_alpha = "wave", ("x", "y"), "wave", 1.0

    @classmethod
    def controls(cls, scene: Scene) -> tuple[str, ...]:
        return "wave", "evaluation" if cls.shows_error(scene) else "part"

    @classmethod
    def grids(cls, scene: Scene) -> dict[str, Grid]:
        box = _widened(scene.words["window"] or home_box(scene.problem))
        waves = _waves(scene, box)
        grids = {"fine": Grid(box, 220 if waves < 40 else 320)}
        return grids | {"coarse": Grid(box, 56)} if waves < 20 or cls.shows_error(scene) else grids

    def shade(self, scene: Scene, picture: Picture) -> tuple[Array, Sequence[str], float, float]:
        total = scene.words["wave"] == "total" and picture.total is not None
        wave = np.asarray(picture.total if total else picture.values)
        reach = _reach(wave)
        if scene.words["part"] != "magnitude":
            return (wave if scene.words["part"] == "animate" else wave.real), _SIGNED, -reach, reach
        return np.abs(wave), _sizes(scene), 0.0, reach

    def caption(self, scene: Scene) -> str:
        problem, words = scene.problem, scene.words
        part = "Magnitude" if words["part"] == "magnitude" else "Real part"
        wave = f"{words['wave']} wave" if problem.has_incident_wave else "radiated wave"
        wave = wave if problem.wavelengths_across else "field"
        if words["curve"] == "drawn":
            return "Drag a point, click a + to add one, or double-click one to remove it."
        if _waves(scene, self.grids(scene)["fine"].box) > _MOST_WAVES:
            return f"{part} of the {wave}. Its ripples are finer than the pixels: zoom in."
        return f"{part} of the {wave}. Scroll to zoom in on the nodes."


class SliceView(FieldView):
    title = "Slice through the axis"
    name, axes, switch, body_alpha = "slice", ("x", "z"), "interior", 0.0

    @classmethod
    def controls(cls, scene: Scene) -> tuple[str, ...]:
        return ("interior", "evaluation") if cls.shows_error(scene) else ("interior",)

    @classmethod
    def grids(cls, scene: Scene) -> dict[str, Grid]:
        box = scene.words["window"] or home_box(scene.problem)
        return {"coarse": Grid(box, 36), "fine": Grid(box, 130)}

    def shade(self, scene: Scene, picture: Picture) -> tuple[Array, Sequence[str], float, float]:
        inside = picture.values[np.isfinite(picture.values)]
        low, high = (inside.min(), inside.max()) if len(inside) else (0, 1)
        return picture.values, _sizes(scene), float(low), float(high)

    def caption(self, scene: Scene) -> str:
        return "The potential in the plane y = 0. The nodes lie on the generating curve."


def _waves(scene: Scene, box: Box) -> float:
    """From the bottom of the box to its top."""
    problem, curve = scene.problem, scene.problem.boundary
    return (problem.wavelengths_across or 0) * (box[3] - box[2]) / (curve.diameter if curve else 1)


def _widened(box: Box) -> Box:
    left, right, bottom, top = box
    extra = max(0.0, _WIDEST_PANE * (top - bottom) - (right - left)) / 2
    return left - extra, right + extra, bottom, top
