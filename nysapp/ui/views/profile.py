"""A 1D equation's solution, and its pointwise error."""

from typing import Any

import numpy as np

from nysapp.compute import jobs
from nysapp.quadrature import SCHEMES
from nysapp.style import INK, style
from nysapp.text import scientific
from nysapp.ui.live_plot import LivePlot, line, points
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Needs, Notes, Results, View

_TICKS = dict(
    zip(np.linspace(0, 2 * np.pi, 5).tolist(), ["0", "π/2", "π", "3π/2", "2π"], strict=True)
)
_LEFT, _RIGHT = -0.05, 2 * np.pi + 0.05


def along_t(name: str, layers: dict, **options: Any) -> LivePlot:
    plot = LivePlot(name, layers, show_grid=True, xlabel="t", **options)
    plot.ticks("x", _TICKS)
    return plot


class SolutionView(View):
    title = "Solution"

    @classmethod
    def controls(cls, scene: Scene) -> tuple[str, ...]:
        return ()

    @classmethod
    def build(cls) -> LivePlot:
        layers = {
            "exact": line(color=INK, line_width=1),
            "scheme": line(line_width=2, alpha=0.6),
            "nodes": points(line_color=None),
        }
        return along_t("solution", layers, ylabel="u(t)")

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        return {"solution": jobs.solution(*scene.case), "profile": jobs.profile(*scene.case)}

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if len(results) < 2:
            return None
        solution, profile, look = results["solution"], results["profile"], style(scene.scheme)
        self.plot.show("exact", x=profile.t, y=profile.exact)
        self.plot.show("scheme", x=profile.t, y=profile.values)
        self.plot.show("nodes", x=solution.nodes, y=solution.density)
        self.plot.restyle("scheme", line_color=look.colour)
        self.plot.restyle("nodes", fill_color=look.colour, size=6 if scene.n <= 160 else 3.5)
        reach = 1.1 * max(np.abs(profile.values).max(), np.abs(profile.exact).max())
        self.plot.frame((_LEFT, _RIGHT, -reach, reach))
        data = {"t": profile.t, "u": profile.values, "exact": profile.exact}
        key = [(SCHEMES[scene.scheme].label, "circle", look.colour), ("exact", "thin", INK)]
        return Notes(
            "The values at the nodes and their interpolant, over the exact u.", key=key, data=[data]
        )


class PointwiseErrorView(View):
    title = "Pointwise error"

    @classmethod
    def controls(cls, scene: Scene) -> tuple[str, ...]:
        return ()

    @classmethod
    def build(cls) -> LivePlot:
        layers = {"errors": points(size=4, line_color=None)}
        return along_t("pointwise", layers, logy=True, ylabel="relative error")

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        return {"profile": jobs.profile(*scene.case)}

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if not results:
            return None
        profile = results["profile"]
        top = max(profile.errors.max(), 1e-15)
        bottom = max(top / 1e4, 1e-17)  # zeros of the error rest on the axis
        self.plot.show("errors", x=profile.probes, y=profile.errors.clip(bottom))
        self.plot.restyle("errors", fill_color=style(scene.scheme).colour)
        self.plot.frame((_LEFT, _RIGHT, bottom / 1.3, 4 * top))
        caption = "|error| / max|u| at N evenly spaced points; panels are interpolated to them."
        data = {"t": profile.probes, "error": profile.errors}
        return Notes(caption, figures=[("largest", scientific(profile.errors.max()))], data=[data])
