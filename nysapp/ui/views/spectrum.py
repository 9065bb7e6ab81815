"""The system matrix's eigenvalues, over a clean spectrum to compare with."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.quadrature import SCHEMES
from nysapp.style import FAINT, INK, style
from nysapp.ui.live_plot import LivePlot, line, points
from nysapp.ui.readouts import condition_text, steps_text
from nysapp.ui.scene import Case, Scene
from nysapp.ui.views.base import Needs, Notes, Results, View

LARGEST_N = 1700  # all eigenvalues take about ten seconds here, and grow as N³


def _baseline(scene: Scene) -> str | None:
    """The scheme with the cleanest spectrum; None where the exact eigenvalues are known."""
    if scene.problem.exact_eigenvalues(1) is not None:
        return None
    if scene.problem.operator.corners and not scene.problem.operator.graded:
        return "modified-gauss"
    return "kress" if scene.problem.operator.has_split else "alpert-16"


def _capped(scene: Scene) -> Case:
    """The case whose eigenvalues are shown: the current one, unless that is too large."""
    n = SCHEMES[scene.scheme].nearest_n(LARGEST_N - 8)
    return scene.case if scene.n <= LARGEST_N else (*scene.case[:2], n)


def _rank(scene: Scene) -> int:
    return int(min(scene.words["eigenvalue"], scene.n, LARGEST_N - 20))


def eigenvector_job(scene: Scene) -> Job:
    return jobs.eigenvector(*_capped(scene), scene.mode, _rank(scene) - 1)


def _strays(values: Array, clean: Array, cluster: float) -> int:
    """How many lie over twice as far from the cluster as any clean one; 0 if only a few do."""
    count = int((np.abs(values - cluster) > 2 * np.abs(clean - cluster).max()).sum())
    return count if count >= 5 else 0


class SpectrumView(View):
    title = "Eigenvalues"
    hint = ""

    @staticmethod
    def _layers() -> dict[str, Any]:
        return {
            "baseline": points(marker="x", size=9, line_color=INK, line_width=1),
            "scheme": points(size=5.5, fill_alpha=0.9, line_color=None),
        }

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        problem, mode, n = scene.problem, scene.mode, min(scene.n, LARGEST_N)
        needs: Needs = {
            "scheme": jobs.eigenvalues(*_capped(scene), mode),
            "condition": jobs.condition(*scene.case, mode),
            "gmres": jobs.gmres(*scene.case, mode),
        }
        if baseline := _baseline(scene):
            n = min(scene.size_for(baseline), LARGEST_N)
            return needs | {"baseline": jobs.eigenvalues(problem, SCHEMES[baseline], n, mode)}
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
            subject += f" for mode {scene.mode}"
        caption = f"{subject}, {arrangement}."
        if strays := _strays(results["scheme"], results["baseline"], scene.problem.identity):
            caption = (
                f"{subject}. {strays} strays lie far from the cluster, and slow GMRES.{self.hint}"
            )
        if scene.n > LARGEST_N:
            caption = f"{subject} at N = {len(results['scheme'])}, the limit for this pane."
        names = {"scheme": scene.scheme, "baseline": baseline or "exact"}
        data = {name: {"matrix": name, "eigenvalue": results[k] + 0j} for k, name in names.items()}
        return Notes(caption, key=key, figures=figures, data=list(data.values()))


class PlaneView(SpectrumView):
    name, hint = "plane", " Click one."

    @classmethod
    def build(cls) -> LivePlot:
        ring = points(size=15, fill_alpha=0, line_color=INK, line_width=2)
        layers = {"origin": line(color=FAINT, line_width=1.2), **cls._layers(), "chosen": ring}
        plot = LivePlot(cls.name, layers, equal=True, zoom="local", xlabel="Re λ", ylabel="Im λ")
        plot.on_tap("scheme", "eigenvalue", panes="anatomy", unknown="eigenvector")
        return plot

    def place(self, values: dict[str, Array]) -> str:
        for layer, each in values.items():
            self.plot.show_points(layer, each, eigenvalue=np.arange(1, len(each) + 1))
        z = np.concatenate([[0], *values.values()])
        size = np.abs(z).max()
        self.plot.show_points("origin", 20 * size * np.array([-1, 1, np.nan, -1j, 1j]))
        self.plot.frame_around(z, 0.05)
        return "in the complex plane. Click one to see its eigenvector"


class PickView(PlaneView):
    """The plane again, beside the eigenvector, with the chosen eigenvalue ringed."""

    name = "pick"

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if (notes := super().draw(scene, results)) is None:
            return None
        self.plot.show_points("chosen", results["scheme"][[_rank(scene) - 1]])
        short = scene.n <= LARGEST_N
        return replace(
            notes, figures=(), caption="Click one for its eigenvector." if short else notes.caption
        )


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
