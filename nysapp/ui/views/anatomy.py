"""One row of the matrix from four sides: its target, its kernel, its rule and its entries."""

import numpy as np
from bokeh.palettes import Magma256

from nysapp.arrays import Array
from nysapp.compute import jobs
from nysapp.quadrature import SCHEMES
from nysapp.studies.anatomy import Rule
from nysapp.style import FAINT, INK, style
from nysapp.text import brief, superscript
from nysapp.ui.live_plot import LivePlot, image, labels, line, points, strokes
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Needs, Notes, Results, Scale, View

_SINGULAR, _SMOOTH, _EXTRA = "#cc79a7", "#009e73", "#e69f00"
_PLAIN, _STENCIL = "#9aa3af", "#9fd0ee"
_INK_BY_SIZE = Magma256[::-1]  # large entries stand out from the page, light or dark


class TargetView(View):
    title = "Target"

    @classmethod
    def build(cls) -> LivePlot:
        layers = {
            "outline": line(color=FAINT, line_width=1.5),
            "discs": line(color=_EXTRA, line_width=1.2),
            "nodes": points(line_color=None, per_item={"fill_color": "colour", "size": "size"}),
            "auxiliary": points(size=3, fill_color=_EXTRA, line_color=None),
            "chosen": points(size=15, fill_alpha=0, line_color=INK, line_width=2),
        }
        plot = LivePlot("target", layers, equal=True, zoom="local", xlabel="x", ylabel="y")
        plot.on_tap("nodes", "target")
        return plot

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        return {"rule": jobs.rule(*scene.case, scene.target)}

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if not results:
            return None
        rule, colour, index = results["rule"], style(scene.scheme).colour, np.arange(scene.n)
        circles = rule.centres[:, None] + np.outer(
            rule.radii, np.exp(2j * np.pi * np.linspace(0, 1, 49))
        )
        self.plot.show_points("outline", rule.outline)
        self.plot.show_points("discs", strokes(circles))
        self.plot.show_points("auxiliary", np.r_[rule.auxiliary, rule.centres])
        self.plot.show_points("chosen", rule.nodes[[scene.target]])
        size = float(np.clip(55 / scene.n**0.5, 2.5, 7))
        colours = np.where(rule.changed, colour, _PLAIN).tolist()
        self.plot.show_points(
            "nodes",
            rule.nodes,
            target=index,
            colour=colours,
            size=np.where(rule.changed & ~rule.changed.all(), max(7, 1.3 * size), 0.8 * size),
        )
        self.plot.frame_around(rule.outline, 0.08)
        key = [("plain", "circle", _PLAIN), ("corrected", "circle", colour)]
        key += [("auxiliary", "circle", _EXTRA)] * bool(len(rule.auxiliary))
        key += [("expansion disc", "ring", _EXTRA)] * bool(len(rule.radii))
        data = {
            "node": index,
            "x": rule.nodes.real,
            "y": rule.nodes.imag,
            "corrected": rule.changed,
        }
        return Notes("Click a node to make it the target.", key=key, data=[data])


class KernelView(View):
    title = "Kernel"

    @classmethod
    def build(cls) -> LivePlot:
        layers = {
            "singular": line(color=_SINGULAR, line_width=1.5),
            "smooth": line(color=_SMOOTH, line_width=1.5),
            "whole": line(color=INK, line_width=1.8),
            "nodes": points(size=4, fill_color=INK, line_color=None),
        }
        return LivePlot(
            "kernel", layers, zoom="local", show_grid=True, xlabel="s − t", ylabel="k(t, s)"
        )

    @classmethod
    def controls(cls, scene: Scene) -> tuple[str, ...]:
        return ("component",) if scene.problem.points_per_wavelength(1) else ()

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        return {"row": jobs.kernel_row(*scene.case, scene.target, scene.mode)}

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if not results:
            return None
        row = results["row"]
        imaginary = np.iscomplexobj(row.values) and scene.words["component"] == "imaginary"
        part = np.imag if imaginary else np.real
        curves = {"whole": row.values, "singular": row.singular, "smooth": row.smooth}
        known = {layer: values for layer, values in curves.items() if values is not None}
        for layer in curves:
            self.plot.show(
                layer,
                **({"x": row.offsets, "y": part(known[layer]).copy()} if layer in known else {}),
            )
        few = slice(None if scene.n <= 120 else 0)
        self.plot.show("nodes", x=row.node_offsets[few], y=part(row.node_values[few]).copy())
        heights = np.concatenate(
            [part(each)[np.abs(row.offsets) > 3e-4] for each in known.values()]
        )
        margin = 0.04 * np.ptp(heights) + 1e-12
        self.plot.frame((-np.pi, np.pi, heights.min() - margin, heights.max() + margin))
        key = [("k", "thick", INK), ("φ·log", "thin", _SINGULAR), ("ψ", "thin", _SMOOTH)]
        caption = "Along the target's row: k = φ·log + ψ."
        if len(known) == 1:
            caption = "Along the target's row. No split of k is known."
        names = {"whole": "kernel", "singular": "phi_log", "smooth": "psi"}
        data = {"offset": row.offsets} | {names[layer]: values for layer, values in known.items()}
        return Notes(caption, key=key[: len(known)], data=[data])


class RuleView(View):
    """Each scheme has a strip of its own, scaled to its own largest weight."""

    title = "Rule"
    _LOOKS = (
        ("kept", "circle", INK),
        ("dropped", "x", "#d55e00"),
        ("auxiliary", "diamond", _EXTRA),
        ("on φ", "square", _SINGULAR),
    )

    @classmethod
    def build(cls) -> LivePlot:
        per_item = {"marker": "marker", "fill_color": "colour", "line_color": "colour"}
        layers = {
            "stencil": line(color=_STENCIL, line_width=7),
            "stems": line(color=FAINT, line_width=1),
            "weights": points(
                size=5.5, line_width=1.3, per_item=per_item, hover=[("weight", "@text")]
            ),
            "names": labels(text_align="left", text_baseline="top", text_color=INK),
        }
        return LivePlot("rule", layers, zoom="local", xlabel="(s − t)/h", ylabel="weight/h")

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        needs = {scene.scheme: jobs.rule(*scene.case, scene.target)}
        if scene.beside:
            n = scene.size_for(scene.beside)
            needs[scene.beside] = jobs.rule(
                scene.problem, SCHEMES[scene.beside], n, scene.target * n // scene.n
            )
        return needs

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        names = list(self.needs(scene))
        if len(results) < len(names):
            return None
        reach = max(7, *(results[name].reach + 1.5 for name in names))
        marks: list[tuple[complex, str, str, str]] = []
        stems, stencils, ticks = [], [], dict[float, str]()
        for floor, name in enumerate(reversed(names)):
            rule = results[name]
            zero, unit, extremes = self._scale(rule, reach, floor)
            ticks |= {zero + unit * value: brief(value, 2) for value in extremes}
            stems.append(np.array([[-reach, reach]]) + 1j * zero)
            if len(stencil := rule.offsets["stencil"]):
                stencils.append(np.array([stencil.min() - 0.3, stencil.max() + 0.3]) + 1j * zero)
            for kind, marker, colour in self._LOOKS:
                near = np.abs(rule.offsets[kind]) <= reach
                x, weights = rule.offsets[kind][near], rule.weights[kind][near]
                tips = x + 1j * (zero + unit * weights)
                stems.append(np.c_[x + 1j * zero, tips])
                marks += [
                    (z, marker, colour, f"{w:.6g}") for z, w in zip(tips, weights, strict=True)
                ]
        tips, markers, colours, texts = map(list, zip(*marks, strict=True))
        self.plot.show_points("weights", np.array(tips), marker=markers, colour=colours, text=texts)
        self.plot.show_points("stems", strokes(np.vstack(stems)))
        self.plot.show_points("stencil", strokes(np.reshape(stencils, (-1, 2))))
        corners = -0.98 * reach + 1j * (np.arange(len(names), 0, -1) - 0.01)
        self.plot.show_points("names", corners, text=[SCHEMES[name].label for name in names])
        self.plot.ticks("y", ticks)
        self.plot.frame((-reach, reach, 0, len(names)))
        looks = [*self._LOOKS, ("stencil", "thick", _STENCIL)]
        key = [
            (kind.replace("kept", "on grid"), marker, colour)
            for kind, marker, colour in looks
            if any(len(results[name].offsets[kind]) for name in names)
        ]
        data = [
            {
                "scheme": name,
                "kind": kind,
                "offset_in_h": offsets,
                "weight_in_h": results[name].weights[kind],
            }
            for name in names
            for kind, offsets in results[name].offsets.items()
        ]
        return Notes("The weights near the target; h is the node spacing.", key=key, data=data)

    @staticmethod
    def _scale(rule: Rule, reach: float, floor: int) -> tuple[float, float, Array]:
        """The height of zero and of a unit weight in this strip, and the weights to mark."""
        near = [rule.weights[kind][np.abs(x) <= reach] for kind, x in rule.offsets.items()]
        weights = np.concatenate([[0, 1], *near])
        low, high = weights.min(), weights.max()
        unit = 0.68 / (high - low)
        marked = [0, high if high > 1.5 else 1] + [low] * bool(low < -0.3 * high)
        return floor + 0.08 - unit * low, unit, np.array(marked)


class MatrixView(View):
    title = "Matrix"

    @classmethod
    def build(cls) -> LivePlot:
        layers = {
            "entries": image(clipping_colors={"NaN": (0, 0, 0, 0)}),
            "row": line(color="#0072b2", line_width=1.5),
        }
        plot = LivePlot("matrix", layers, xlabel="source j", ylabel="target i")
        plot.on_tap_row("target")
        return plot

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        return {"census": jobs.census(*scene.case, scene.mode)}

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if not results:
            return None
        census, edge = results["census"], scene.n - 0.5
        sizes = getattr(census, scene.words["entries"])
        known = sizes[np.isfinite(sizes)]
        high = int(np.ceil(known.max(initial=-1)))
        low = int(np.clip(np.floor(np.quantile(np.r_[known, high], 0.02)), high - 6, high - 2))
        self.plot.show_image("entries", sizes, (-0.5, edge, -0.5, edge))
        self.plot.colours("entries", _INK_BY_SIZE, low, high)
        self.plot.show("row", x=[-0.5, edge], y=[scene.target] * 2)
        self.plot.frame((-0.5, edge, edge, -0.5))
        figures = [
            ("changed entries", f"{census.changed:,}"),
            ("extra kernel values", f"{census.extra_evaluations:,}"),
            ("FMM-compatible", "yes" if SCHEMES[scene.scheme].fmm_compatible else "no"),
        ]
        index = np.linspace(0, scene.n, len(sizes), endpoint=False).astype(int)
        data = {"first_row": index[:, None], "first_column": index, "log10_largest_size": sizes}
        scale = Scale(
            _INK_BY_SIZE, [f"10{superscript(power)}" for power in (high, low)], "log₁₀ |entry|"
        )
        return Notes(
            "Sizes of the entries. Click a row to choose it.",
            scale=scale,
            figures=figures,
            data=[data],
        )
