"""The far-field pattern against the reference."""

from abc import abstractmethod
from typing import Any

import numpy as np

from nysapp.compute import jobs
from nysapp.quadrature import SCHEMES
from nysapp.studies.pictures import Pattern
from nysapp.style import FAINT, style
from nysapp.text import brief
from nysapp.ui.live_plot import LivePlot, labels, line
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Needs, Notes, Results, View

_CIRCLE = np.r_[np.exp(1j * np.linspace(0, 2 * np.pi, 91)), np.nan]
_SPOKES = np.arange(0, 360, 45)
_REFERENCE = "#ffd970"  # a pale band, over which every family's colour stands out


class FarFieldView(View):
    title = "Far field"

    @staticmethod
    def _layers() -> dict[str, Any]:
        return {
            "reference": line(color=_REFERENCE, line_width=4.5, line_join="round"),
            "scheme": line(line_width=1.6, line_join="round"),
        }

    @classmethod
    def controls(cls, scene: Scene) -> tuple[str, ...]:
        return ("pattern",)

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        truth = jobs.truth(scene.problem)
        solution = jobs.solution(*scene.case)
        return {"scheme": jobs.pattern(solution), "reference": jobs.pattern(truth), "truth": truth}

    @abstractmethod
    def place(self, patterns: dict[str, Pattern]) -> str:
        """Draw each pattern in its layer, and say what is plotted."""

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if "scheme" not in results:
            return None
        results = {key: each for key, each in results.items() if each is not None}
        if "reference" not in results:
            self.plot.show("reference")
        plotted = self.place(
            {key: results[key] for key in ("scheme", "reference") if key in results}
        )
        colour = style(scene.scheme).colour
        self.plot.restyle("scheme", line_color=colour)
        key = [(SCHEMES[scene.scheme].label, "thin", colour)]
        if "reference" in results and (truth := results.get("truth")):
            known = "exact" if truth.density is None else "reference"
            key.append(
                (known if truth.converged else "reference (unverified)", "thick", _REFERENCE)
            )
        values = results["scheme"].values
        figures = [("|u∞| at 0°", brief(abs(values[0]), 4))]
        figures += [("|u∞| at 180°", brief(abs(values[len(values) // 2]), 4))]
        caption = f"{plotted}, where the wave is u ≈ u∞(θ) exp(iωr)/√r far away."
        data = {"degrees": np.degrees(results["scheme"].angles), "far_field": values}
        if "reference" in results:
            data["reference"] = results["reference"].values
        return Notes(caption, key=key, figures=figures, data=[data])


class PolarView(FarFieldView):
    @classmethod
    def build(cls) -> LivePlot:
        layers = {"web": line(color=FAINT, line_width=1), **cls._layers(), "marks": labels()}
        plot = LivePlot("polar", layers, equal=True, xaxis=None, yaxis=None)
        plot.figure.outline_line_color = None
        return plot

    def place(self, patterns: dict[str, Pattern]) -> str:
        for layer, each in patterns.items():
            self.plot.show_points(layer, np.abs(each.values) * np.exp(1j * each.angles))
        peak = max(np.abs(each.values).max() for each in patterns.values()) or 1.0
        steps = 10 ** np.floor(np.log10(peak)) * np.array([0.5, 1, 2, 2.5, 5])
        step = steps[np.argmax(3 * steps >= peak)]
        radii, edge = step * np.arange(1, peak // step + 1), 1.04 * peak
        rim = edge * np.exp(1j * np.radians(_SPOKES))
        spokes = np.outer(rim, [0, 1, np.nan])
        self.plot.show_points(
            "web", np.r_[np.outer([*radii, edge], _CIRCLE).ravel(), spokes.ravel()]
        )
        places = np.r_[1.16 * rim.real + 1.11j * rim.imag, (radii - 0.07 * peak) * np.exp(1.96j)]
        text = [*(f"{angle}°" for angle in _SPOKES), *map(brief, radii)]
        self.plot.show_points("marks", places, text=text)
        self.plot.frame(edge * np.array([-1.35, 1.35, -1.19, 1.19]))
        return "|u∞| in each direction"


class DecibelView(FarFieldView):
    @classmethod
    def build(cls) -> LivePlot:
        plot = LivePlot(
            "decibels", cls._layers(), show_grid=True,
            xlabel="direction θ (degrees)", ylabel="|u∞| (dB)",
        )  # fmt: skip
        plot.ticks("x", {angle: str(angle) for angle in range(0, 361, 90)})
        return plot

    def place(self, patterns: dict[str, Pattern]) -> str:
        levels = {
            key: 20 * np.log10(np.abs(each.values).clip(1e-300)) for key, each in patterns.items()
        }
        for layer, each in patterns.items():
            self.plot.show(layer, x=np.degrees(each.angles), y=levels[layer])
        every = np.concatenate(list(levels.values()))
        self.plot.frame((0, 360, max(every.min(), every.max() - 80) - 2, every.max() + 2))
        return "20 log₁₀|u∞|"
