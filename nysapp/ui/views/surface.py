"""A body of revolution in 3D, coloured by the density."""

from bokeh.palettes import Viridis256

from nysapp.compute import jobs
from nysapp.text import brief
from nysapp.ui.live_plot import LivePlot, image
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Needs, Notes, Results, Scale, View

_SHADOWS = [f"#000000{alpha:02x}" for alpha in range(0, 256, 2)]


class SurfaceView(View):
    title = "Density on the surface"

    @classmethod
    def build(cls) -> LivePlot:
        layers = {
            key: image(clipping_colors={"NaN": (0, 0, 0, 0)}) for key in ("density", "shadow")
        }
        plot = LivePlot("surface", layers, equal=True, xaxis=None, yaxis=None)
        plot.figure.outline_line_color = None
        plot.colours("shadow", _SHADOWS, 0, 1)
        return plot

    @classmethod
    def controls(cls, scene: Scene) -> tuple[str, ...]:
        return ("turn",)

    @classmethod
    def needs(cls, scene: Scene) -> Needs:
        return {"surface": jobs.surface(*scene.case, scene.words["turn"])}

    def draw(self, scene: Scene, results: Results) -> Notes | None:
        if not results:
            return None
        surface = results["surface"]
        low, high = surface.limits
        self.plot.show_image("density", surface.density, surface.grid.box)
        self.plot.show_image("shadow", surface.shadow, surface.grid.box)
        self.plot.colours("density", Viridis256, low, high)
        self.plot.frame(surface.grid.box)
        cut = ", with a quarter cut away" if scene.problem.operator.closed else ""
        ticks = [brief(value, 2) for value in (high, (low + high) / 2, low)]
        caption = f"σ summed over all modes{cut}. The axis z points up."
        x, y = surface.grid.axes()
        data = {"across": x, "up": y[:, None], "density": surface.density}
        return Notes(caption, scale=Scale(Viridis256, ticks, "σ"), data=[data])
