"""Which scheme reaches the wanted digits soonest: a ranking, and error against time."""

from typing import Any

import numpy as np

from nysapp.compute import jobs
from nysapp.quadrature import SCHEMES
from nysapp.studies.advice import Verdict
from nysapp.style import INK, style
from nysapp.text import brief, scientific
from nysapp.ui.live_plot import LivePlot, line, points
from nysapp.ui.markup import piece
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Needs, Notes, Results, View, scheme_lines, show_scheme_lines


class AdviceView(View):
    title = "What is cheapest?"

    @classmethod
    def build(cls) -> LivePlot:
        layers = {
            "tolerance": line(color=INK, line_width=1, line_dash="dashed"),
            "lines": scheme_lines(),
            "best": points(
                size=11,
                per_item={"fill_color": "colour", "line_color": "colour", "marker": "marker"},
                hover=[("scheme", "@label"), ("N", "@n")],
            ),
        }
        plot = LivePlot(
            "advice",
            layers,
            logx=True,
            logy=True,
            show_grid=True,
            xlabel="seconds to build and solve",
            ylabel="relative error",
        )
        plot.on_tap("best", "scheme", "n", "grading")
        return plot

    @classmethod
    def controls(cls, scene: Scene) -> tuple[str, ...]:
        return ("digits", "wavelengths") if "wavenumber" in scene.relevant else ("digits",)

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        tolerance = 10.0 ** -scene.words["digits"]
        return {
            name: jobs.verdict(scene.problem, each, tolerance, scene.max_n)
            for name, each in SCHEMES.items()
        }

    @classmethod
    def stand_in(cls, key: Any, failure: str) -> Any:
        return Verdict(key, reason=failure)

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if not results:
            return None
        tolerance = 10.0 ** -scene.words["digits"]
        verdicts = sorted(results.values(), key=lambda each: each.rank)
        paths = {
            each.scheme: np.array(
                [(p.seconds, max(p.accuracy.error, 1e-16), p.n) for p in each.tried]
            ).T
            for each in verdicts
            if each.tried
        }
        # Timings jitter, so a line takes the least time of any solve at least as large.
        steady = {
            name: (np.minimum.accumulate(p[0][::-1])[::-1], p[1]) for name, p in paths.items()
        }
        show_scheme_lines(self.plot, steady, verdicts[0].scheme)
        best = [each.best for each in verdicts if each.best]
        self.plot.show(
            "best",
            x=[point.seconds for point in best],
            y=[max(point.accuracy.error, 1e-16) for point in best],
            n=[point.n for point in best],
            grading=[each.grading or 0 for each in verdicts if each.best],
            scheme=[point.scheme for point in best],
            label=[SCHEMES[point.scheme].label for point in best],
            colour=[style(point.scheme).colour for point in best],
            marker=[style(point.scheme).marker for point in best],
        )
        seconds = np.concatenate([[0.01], *(path[0] for path in paths.values())])
        left, right = seconds.min() / 1.3, seconds.max() * 1.3
        self.plot.show("tolerance", x=[left, right], y=[tolerance] * 2)
        self.plot.frame((left, right, max(tolerance / 100, 5e-17), 5))
        waiting = [name for name in SCHEMES if name not in results]
        caption = (
            f"The smallest N, to 1%, with an error below {scientific(tolerance, 0)}. Times are "
            "measured on one core of this server, and vary from run to run."
        )
        data = [
            {"scheme": name, "n": n.astype(int), "error": error, "seconds": time}
            for name, (time, error, n) in paths.items()
        ]
        return Notes(
            caption,
            schemes=list(paths),
            data=data,
            aside=piece("ranking", verdicts, waiting, brief),
        )
