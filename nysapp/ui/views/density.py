"""Vectors on the nodes: the density, the decay of its series, and an eigenvector."""

import numpy as np

from nysapp.compute import jobs
from nysapp.style import FAINT, style
from nysapp.text import brief, scientific
from nysapp.ui.live_plot import LivePlot, line, points
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Needs, Notes, Results, View
from nysapp.ui.views.profile import along_t
from nysapp.ui.views.spectrum import eigenvector_job

_NODES_SHOWN = 60


class DensityView(View):
    title = "Density"

    @classmethod
    def build(cls) -> LivePlot:
        layers = {"imaginary": line(color="#9aa3af", line_width=1.5), "real": line(line_width=2)}
        return along_t("density", layers, ylabel="σ(t)", zoom="local")

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        return {
            "solution": jobs.solution(*scene.case),
            "decay": jobs.decay(*scene.case, scene.mode),
        }

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if len(results) < 2:
            return None
        t, values = (
            results["solution"].nodes,
            np.atleast_2d(results["solution"].density)[scene.mode],
        )
        colour, is_complex = style(scene.scheme).colour, np.iscomplexobj(values)
        self.plot.show("real", x=t, y=values.real.copy())
        self.plot.show("imaginary", **({"x": t, "y": values.imag.copy()} if is_complex else {}))
        self.plot.restyle("real", line_color=colour)
        reach = 1.08 * np.abs(values).max() or 1
        self.plot.frame((0, 2 * np.pi, -reach, reach))
        key = [("real part", "thick", colour), ("imaginary part", "thin", "#9aa3af")]
        caption = f"The unknown, resolved to about {scientific(results['decay'].tail, 0)}."
        if not scene.problem.pointwise and results["decay"].tail > 1e-13:
            caption += " Its integrals can be better."
        return Notes(caption, key=key[: 1 + is_complex], data=[{"t": t, "density": values}])


class DecayView(View):
    title = "Decay"

    @classmethod
    def build(cls) -> LivePlot:
        layers = {"sizes": points(size=4.5, line_color=None)}
        return LivePlot(
            "decay", layers, logy=True, show_grid=True, xlabel="index", ylabel="coefficient"
        )

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        return {"decay": jobs.decay(*scene.case, scene.mode)}

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if not results:
            return None
        decay = results["decay"]
        index = np.arange(len(decay.sizes), dtype=float)
        self.plot.show("sizes", x=index, y=decay.sizes.clip(2e-18))
        self.plot.restyle("sizes", fill_color=style(scene.scheme).colour)
        panels = decay.basis == "Legendre"
        self.plot.figure.xaxis.axis_label = (
            "Legendre degree, worst panel" if panels else "Fourier frequency"
        )
        self.plot.frame((-0.02 * len(index), 1.02 * index[-1], 1e-18, 5))
        caption = f"N resolves the density to about {scientific(decay.tail, 0)}."
        if not 1e-13 < decay.tail < 1e-2:
            caption = (
                "N is enough: the series reaches rounding."
                if decay.tail < 1e-2
                else "N is too small: the series has not decayed."
            )
        return Notes(caption, data=[{"index": index.astype(int), "relative_size": decay.sizes}])


class EigenvectorView(View):
    title = "Eigenvector"

    @classmethod
    def build(cls) -> LivePlot:
        layers = {
            "path": line(color=FAINT, line_width=1),
            "values": points(size=5, line_color=None),
        }
        return LivePlot("eigenvector", layers, zoom="local", xlabel="node j", ylabel="real part")

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        return {"vector": eigenvector_job(scene)}

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if not results:
            return None
        found = results["vector"]
        index = np.arange(len(found.values))
        for layer in ("path", "values"):
            self.plot.show(layer, x=index.astype(float), y=found.values.real.copy())
        self.plot.restyle("values", fill_color=style(scene.scheme).colour)
        alternates = found.alternation > 0.5
        count = min(_NODES_SHOWN, len(index)) if alternates else len(index)
        first = np.clip(np.abs(found.values).argmax() - count // 2, 0, len(index) - count)
        self.plot.frame((first - 1, first + count, -1.1, 1.1))
        z = found.eigenvalue
        figures = [
            ("λ", f"{brief(z.real)} {'−' if z.imag < 0 else '+'} {brief(abs(z.imag))}i"),
            ("sign changes", f"{found.alternation:.0%}"),
        ]
        caption = (
            "It alternates from node to node: a mode of the grid."
            if alternates
            else "It varies smoothly from node to node."
        )
        return Notes(caption, figures=figures, data=[{"node": index, "value": found.values}])
