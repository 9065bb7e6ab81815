"""GMRES's residual at each step, for the compared schemes."""

import numpy as np

from nysapp.compute import jobs
from nysapp.quadrature import SCHEMES
from nysapp.ui.live_plot import LivePlot
from nysapp.ui.readouts import condition_text, steps_text
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Needs, Notes, Results, View, scheme_lines, show_scheme_lines


def _sizes(scene: Scene) -> dict[str, int]:
    return {name: scene.size_for(name) for name in scene.compared}


class GmresView(View):
    title = "GMRES"

    @classmethod
    def build(cls) -> LivePlot:
        return LivePlot(
            "gmres", {"lines": scheme_lines()}, logy=True, show_grid=True,
            xlabel="step", ylabel="relative residual",
        )  # fmt: skip

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        return {
            (name, job.__name__): job(
                *(scene.case if name == scene.scheme else (scene.problem, SCHEMES[name], n)),
                scene.mode,
            )
            for name, n in _sizes(scene).items()
            for job in (jobs.gmres, jobs.condition)
        }

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        runs = {
            name: results[name, "gmres"] for name in scene.compared if (name, "gmres") in results
        }
        if not runs:
            return None
        curves = {
            name: (np.arange(run.steps + 1.0), run.residuals.clip(1e-17))
            for name, run in runs.items()
        }
        show_scheme_lines(self.plot, curves, scene.scheme)
        self.plot.frame((0, 1.04 * max(run.steps for run in runs.values()) + 0.5, 1e-13, 3))
        columns = {
            "cond.": [condition_text(results.get((name, "condition"))) for name in scene.compared],
            "steps": [steps_text(runs.get(name)) for name in scene.compared],
        }
        others = [f"{SCHEMES[name].label} {n}" for name, n in _sizes(scene).items() if n != scene.n]
        caption = f"Without restarts, down to 10⁻¹², at N = {scene.n}"
        caption += f" ({', '.join(others)})." if others else "."
        data = [
            {"scheme": name, "step": np.arange(run.steps + 1), "residual": run.residuals}
            for name, run in runs.items()
        ]
        return Notes(caption, schemes=scene.compared, columns=columns, data=data)
