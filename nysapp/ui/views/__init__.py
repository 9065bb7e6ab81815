"""Which panes each tab has, and which view fills each pane."""

from nysapp.ui.scene import Scene
from nysapp.ui.views.advice import AdviceView
from nysapp.ui.views.anatomy import KernelView, MatrixView, RuleView, TargetView
from nysapp.ui.views.base import View
from nysapp.ui.views.convergence import ConvergenceView
from nysapp.ui.views.density import DecayView, DensityView, EigenvectorView
from nysapp.ui.views.far_field import DecibelView, PolarView
from nysapp.ui.views.field import SliceView, WaveView
from nysapp.ui.views.gmres import GmresView
from nysapp.ui.views.profile import PointwiseErrorView, SolutionView
from nysapp.ui.views.spectrum import MagnitudeView, PickView, PlaneView
from nysapp.ui.views.surface import SurfaceView

# Each pane, with the words whose controls may show in its header.
PANES = {
    "solution": ("wave", "part", "interior", "evaluation"),
    "convergence": (),
    "spectrum": ("spectrum",),
    "detail": ("pattern", "turn"),
    "target": ("target",),
    "kernel": ("component",),
    "rule": ("beside",),
    "matrix": ("entries",),
    "pick": ("eigenvalue",),
    "unknown": ("unknown",),
    "advice": ("digits", "wavelengths"),
}
_BY_WORD: dict[str, dict[str, type[View]]] = {
    "spectrum": {"plane": PlaneView, "magnitude": MagnitudeView, "gmres": GmresView},
    "pattern": {"polar": PolarView, "db": DecibelView},
    "unknown": {"density": DensityView, "decay": DecayView, "eigenvector": EigenvectorView},
}


def views_for(scene: Scene) -> dict[str, type[View]]:
    chosen = {word: views[scene.words[word]] for word, views in _BY_WORD.items()}
    if scene.panes == "advice":
        return {"advice": AdviceView}
    if scene.panes == "anatomy":
        return {
            "target": TargetView,
            "kernel": KernelView,
            "rule": RuleView,
            "matrix": MatrixView,
            "pick": PickView,
            "unknown": chosen["unknown"],
        }
    first: type[View] = SolutionView
    last: type[View] = PointwiseErrorView
    if scene.problem.revolved:
        first, last = SliceView, SurfaceView
    elif scene.problem.boundary:
        first, last = WaveView, chosen["pattern"] if scene.problem.has_far_field else DensityView
    elif not scene.problem.pointwise:
        first, last = DensityView, DecayView
    return {
        "solution": first,
        "convergence": ConvergenceView,
        "spectrum": chosen["spectrum"],
        "detail": last,
    }
