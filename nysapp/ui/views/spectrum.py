"""The system matrix's eigenvalues, over a clean spectrum to compare with."""

from abc import abstractmethod
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.compute import jobs
from nysapp.quadrature import SCHEMES
from nysapp.style import FAINT, INK, style
from nysapp.ui.live_plot import LivePlot, line, points
from nysapp.ui.markup import piece
from nysapp.ui.readouts import condition_text, mode_of, steps_text
from nysapp.ui.state import Scene
from nysapp.ui.views.base import Needs, Notes, Results, View

LARGEST_N = 1700  # all eigenvalues take about ten seconds here, and grow as N³


def _baseline(scene: Scene) -> str | None:
    """The scheme with the cleanest spectrum; None where the exact eigenvalues are known."""
    if scene.problem.exact_eigenvalues(1) is not None:
        return None
    return "kress" if scene.problem.operator.has_split else "alpert-16"


def spectrum_controls(scene: Scene) -> tuple[str, ...]:
    return ("spectrum", "mode") if scene.problem.operator.batch else ("spectrum",)


class SpectrumView(View):
    title = "Eigenvalues"

    @staticmethod
    def _layers() -> dict[str, Any]:
        return {
            "baseline": points(marker="x", size=9, line_color=INK, line_width=1),
            "scheme": points(size=5.5, fill_alpha=0.9, line_color=None),
        }

    @classmethod
    def controls(cls, scene: Scene) -> tuple[str, ...]:
        return spectrum_controls(scene)

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        problem, mode, n = scene.problem, mode_of(scene), min(scene.n, LARGEST_N)
        needs: Needs = {
            "scheme": jobs.eigenvalues(problem, scene.scheme, n, mode),
            "condition": jobs.condition(problem, scene.scheme, scene.n, mode),
            "gmres": jobs.gmres(problem, scene.scheme, scene.n, mode),
        }
        if baseline := _baseline(scene):
            n = max(n, SCHEMES[baseline].min_n)
            return needs | {"baseline": jobs.eigenvalues(problem, baseline, n, mode)}
        return needs | {"baseline": jobs.exact_eigenvalues(problem, n, mode)}

    @abstractmethod
    def place(self, values: dict[str, Array]) -> str:
        """Draw each set of eigenvalues in its layer, and say how they are arranged."""

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if not {"scheme", "baseline"} <= results.keys():
            return None
        arrangement = self.place({key: results[key] for key in ("baseline", "scheme")})
        look, baseline = style(scene.scheme), _baseline(scene)
        self.plot.restyle("scheme", fill_color=look.colour, marker=look.marker)
        key = [(SCHEMES[scene.scheme].label, look.marker, look.colour)]
        if baseline != scene.scheme:
            key.append((SCHEMES[baseline].label if baseline else "exact", "x", INK))
        else:
            self.plot.show("baseline")
        figures = [
            ("condition number", condition_text(results.get("condition"))),
            ("GMRES steps to 10⁻¹²", steps_text(results.get("gmres"))),
        ]
        subject = f"Of {scene.problem.matrix_name}"
        if scene.problem.operator.batch:
            subject += f" for mode {mode_of(scene)}"
        caption = f"{subject}, {arrangement}."
        if scene.n > LARGEST_N:
            caption = (
                f"{subject} at N = {LARGEST_N}, the most that the page finds all eigenvalues for."
            )
        return Notes(caption, piece("stack", piece("key", key), piece("figures", figures)))


class PlaneView(SpectrumView):
    @classmethod
    def build(cls) -> LivePlot:
        layers = {"origin": line(color=FAINT, line_width=1.2), **cls._layers()}
        return LivePlot("plane", layers, equal=True, zoom="local", xlabel="Re λ", ylabel="Im λ")

    def place(self, values: dict[str, Array]) -> str:
        for layer, each in values.items():
            self.plot.show_points(layer, each)
        z = np.concatenate([[0], *values.values()])
        size = np.abs(z).max()
        self.plot.show_points("origin", 20 * size * np.array([-1, 1, np.nan, -1j, 1j]))
        margin = 0.06 * size
        x, y = z.real, z.imag
        self.plot.frame((x.min() - margin, x.max() + margin, y.min() - margin, y.max() + margin))
        return "in the complex plane. Strays from the cluster slow GMRES"


class MagnitudeView(SpectrumView):
    @classmethod
    def build(cls) -> LivePlot:
        return LivePlot(
            "magnitude", cls._layers(), logy=True, show_grid=True, xlabel="rank", ylabel="|λ|"
        )

    def place(self, values: dict[str, Array]) -> str:
        sizes = {layer: np.sort(np.abs(each))[::-1].clip(1e-17) for layer, each in values.items()}
        for layer, each in sizes.items():
            self.plot.show(layer, x=np.arange(1.0, len(each) + 1), y=each)
        every, count = np.concatenate(list(sizes.values())), len(sizes["scheme"])
        self.plot.frame((-0.02 * count, 1.02 * count + 1, every.min() / 1.3, every.max() * 1.3))
        return "sorted by magnitude. A long plateau is a healthy cluster"
