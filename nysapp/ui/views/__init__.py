"""Which view fills each of the four panes."""

from nysapp.problems.axisymmetric import Axisymmetric
from nysapp.problems.helmholtz import Helmholtz
from nysapp.ui.state import Scene
from nysapp.ui.views.base import View
from nysapp.ui.views.convergence import ConvergenceView
from nysapp.ui.views.far_field import DecibelView, PolarView
from nysapp.ui.views.field import SliceView, WaveView
from nysapp.ui.views.gmres import GmresView
from nysapp.ui.views.profile import PointwiseErrorView, SolutionView
from nysapp.ui.views.spectrum import MagnitudeView, PlaneView
from nysapp.ui.views.surface import SurfaceView

PANES = ("solution", "convergence", "spectrum", "detail")
_SPECTRA: dict[str, type[View]] = {
    "plane": PlaneView,
    "magnitude": MagnitudeView,
    "gmres": GmresView,
}


def views_for(scene: Scene) -> dict[str, type[View]]:
    first: type[View] = SolutionView
    last: type[View] = PointwiseErrorView
    if isinstance(scene.problem, Helmholtz):
        first, last = WaveView, PolarView if scene.words["pattern"] == "polar" else DecibelView
    elif isinstance(scene.problem, Axisymmetric):
        first, last = SliceView, SurfaceView
    chosen = (first, ConvergenceView, _SPECTRA[scene.words["spectrum"]], last)
    return dict(zip(PANES, chosen, strict=True))
