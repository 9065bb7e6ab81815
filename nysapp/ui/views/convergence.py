"""Error against N for the compared schemes."""

import numpy as np

from nysapp.arrays import Array
from nysapp.compute import jobs
from nysapp.quadrature import SCHEMES
from nysapp.studies.convergence import default_sizes
from nysapp.style import INK, MUTED, style
from nysapp.text import scientific, superscript
from nysapp.ui.live_plot import LivePlot, area, labels, line, points, strokes
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Needs, Notes, Results, View, scheme_lines, show_scheme_lines

_LOWEST, _HIGHEST = 1e-17, 30.0
_TICKS = [5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000]


class ConvergenceView(View):
    title = "Error against N"

    @classmethod
    def build(cls) -> LivePlot:
        layers = {
            "floor": area(fill_color=MUTED, fill_alpha=0.18, line_color=None),
            "guides": line(color=MUTED, line_width=1),
            "slopes": labels(text_align="left", text_baseline="middle"),
            "lines": scheme_lines(),
            "points": points(
                size=7,
                per_item={"fill_color": "colour", "line_color": "colour", "marker": "marker"},
                hover=[("scheme", "@label"), ("N", "@n"), ("error", "@text")],
            ),
            "current": points(size=17, fill_alpha=0, line_color=INK, line_width=2),
        }
        plot = LivePlot(
            "convergence", layers, logx=True, logy=True, show_grid=True,
            xlabel="nodes N", ylabel="relative error",
        )  # fmt: skip
        plot.on_tap("points", "scheme", "n")
        plot.ticks("x", {n: str(n) for n in _TICKS})
        plot.ticks("y", {10.0**power: f"10{superscript(power)}" for power in range(-16, 1, 4)})
        return plot

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        problem = scene.problem
        sweep = {
            (name, n): jobs.sweep_point(problem, SCHEMES[name], n)
            for name in scene.compared
            for n in default_sizes(problem, name, scene.max_n)
        }
        return {"current": jobs.accuracy(*scene.case), **sweep}

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        accuracies = {
            key: found.accuracy
            for key, found in results.items()
            if isinstance(key, tuple) and not found.failure
        }
        if "current" in results:
            accuracies[scene.scheme, scene.n] = results["current"]
        if not accuracies:
            return None
        keys = sorted(accuracies, key=lambda key: (scene.compared.index(key[0]), key[1]))
        names, sizes = [key[0] for key in keys], np.array([key[1] for key in keys], dtype=float)
        errors = np.array([accuracies[key].error for key in keys])
        heights = errors.clip(2 * _LOWEST, _HIGHEST / 1.5)
        self.plot.show(
            "points",
            x=sizes,
            y=heights,
            scheme=names,
            n=[key[1] for key in keys],
            text=[scientific(error) for error in errors],
            label=[SCHEMES[name].label for name in names],
            colour=[style(name).colour for name in names],
            marker=[style(name).marker for name in names],
        )
        # An adapted mesh is no member of its scheme's family of even ones.
        joined = np.array([scene.mesh is None or key != (scene.scheme, scene.n) for key in keys])
        rows = {name: joined & (np.array(names) == name) for name in dict.fromkeys(names)}
        show_scheme_lines(
            self.plot, {k: (sizes[v], heights[v]) for k, v in rows.items()}, scene.scheme
        )
        current = np.array([key == (scene.scheme, scene.n) for key in keys])
        self.plot.show("current", x=sizes[current], y=heights[current])

        span = [*default_sizes(scene.problem, limit=scene.max_n), scene.n]
        left, right = min(span) / 1.15, max(span) * 1.15
        self.plot.frame((left, right, _LOWEST, _HIGHEST))
        self._draw_guides(scene, left, right, sizes + 1j * heights)
        truth = accuracies[keys[0]]
        key = [("current choice", "ring", INK)]
        if truth.uncertainty:
            top = min(truth.uncertainty, _HIGHEST)
            self.plot.show("floor", x=[left, right, right, left], y=[_LOWEST, _LOWEST, top, top])
            key.append(
                (f"reference's own error, {scientific(truth.uncertainty, 0)}", "band", MUTED)
            )
        else:
            self.plot.show("floor")
        caption = f"Against {truth.against}. Click a point to choose it."
        if scene.problem.operator.corners and not scene.problem.operator.graded:
            caption = (
                "Corners cost the periodic rules their order. Grading, or panels, restores it."
            )
        if not scene.problem.operator.closed:
            caption = (
                "The arc is open, so periodic rules meet a jump at its ends and lose their order."
            )
        data: dict[str, object] = {"scheme": names, "n": sizes.astype(int), "error": errors}
        data["reference_uncertainty"] = truth.uncertainty
        return Notes(caption, schemes=scene.compared, key=key, data=[data])

    def _draw_guides(self, scene: Scene, left: float, right: float, data: Array) -> None:
        """A fan of the compared orders' slopes, at the left and under the data (N + i·error)."""
        orders = {order for name in scene.compared if (order := SCHEMES[name].order)}
        slopes = np.array(sorted(orders if scene.problem.operator.closed else orders | {2}))
        start, ratio = left * 1.06, min((right / left) ** 0.17, 2.1)
        overhead = data.imag[data.real < start * ratio**1.5].min(initial=1)
        top = np.clip(overhead / 100, 1e-13, 1e-9)
        ends = start * ratio + 1j * top / ratio**slopes
        self.plot.show_points("guides", strokes(np.c_[np.full(len(ends), start + 1j * top), ends]))
        text = [f" N{superscript(-order)}" for order in slopes]
        # Each label goes at least a line of text, about a decade, below the one before.
        lines = 12.0 ** np.arange(len(ends))
        heights = np.minimum.accumulate(ends.imag * lines * (1 + 2 * (slopes == 1))) / lines
        self.plot.show_points("slopes", ends.real + 1j * heights, text=text)
