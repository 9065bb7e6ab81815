"""Which panes each tab has, which view fills each pane, and which of its controls apply."""

from collections.abc import Sequence

from nysapp.problems.observables import Field, Observable, Profile, Section, Wave
from nysapp.ui.scene import Scene
from nysapp.ui.views import (
    anatomy,
    corner,
    drum,
    errors,
    family,
    field,
    flow,
    integral,
    near,
    spectrum,
    sweep,
    vectors,
    workshop,
)
from nysapp.ui.views.base import View

# For each type of observable, its picture and the one that goes with it. The first to fit counts.
_VIEWS: dict[type[Observable], tuple[View, View]] = {
    Section: (field.section, field.surface),
    Wave: (field.wave, vectors.density),
    Field: (field.potential, vectors.density),
    Profile: (vectors.solution, vectors.pointwise),
    Observable: (vectors.density, vectors.decay),
}
_PATTERNS = {"polar": field.polar, "db": field.decibels, "backscatter": field.backscatter}
_BENCHES = {
    "nodes": (family.nodes, family.weights),
    "integral": (integral.integrand, integral.race, integral.stencil),
    "near": (near.approach, near.price, near.targets),
}


def views_for(scene: Scene) -> dict[str, View]:
    if scene.panes == "advice":
        return {"advice": errors.advice}
    if scene.panes == "sweep":
        return {each.name: each for each in _sweep(scene)}
    if scene.bench in _BENCHES:
        return {each.name: each for each in _BENCHES[scene.bench]}
    if scene.shows_corner:
        panes = anatomy.target, corner.cusp, corner.refinement, corner.compressed
        return {each.name: each for each in panes}
    has_eigenvalues = spectrum.in_reach(scene, scene.scheme)
    if scene.panes == "workshop":
        return _workshop(has_eigenvalues)
    if scene.panes == "anatomy":
        return _anatomy(scene, has_eigenvalues)
    solution, detail = _observed(scene)
    return {
        "solution": solution,
        "convergence": errors.convergence,
        "spectrum": getattr(spectrum, scene.settings.spectrum if has_eigenvalues else "gmres"),
        "detail": detail,
    }


def _observed(scene: Scene) -> tuple[View, View]:
    """The first pane and the last, by the types of what the problem reports."""
    first, last = _VIEWS[next(kind for kind in _VIEWS if isinstance(scene.observables.main, kind))]
    if scene.observables.far_field:
        last = _PATTERNS[scene.pattern]
    if scene.flow and not field.shows_error(scene):
        first = flow.wave
    if scene.flow and scene.flow.chord:
        last = flow.cp
    return first, last


def _sweep(scene: Scene) -> Sequence[View]:
    if scene.shows_drum:
        return drum.views(scene)
    if scene.sweep is None:
        return [sweep.nothing]
    views = [sweep.sweep]
    if scene.sweep.quantity != "error":
        views.append(sweep.race_along)
    if sweep.has_resonances(scene):
        views.append(sweep.resonances)
    return views


def _workshop(has_eigenvalues: bool) -> dict[str, View]:
    views = {"moments": workshop.moments, "order": workshop.order}
    if has_eigenvalues:
        views["strays"] = workshop.strays
    return views | {"steps": workshop.steps}


def _anatomy(scene: Scene, has_eigenvalues: bool) -> dict[str, View]:
    views = {each.name: each for each in (anatomy.target, anatomy.kernel, anatomy.rule)}
    fast = {"skeleton": anatomy.skeleton, "time": anatomy.time}
    unknown = scene.settings.unknown
    if unknown == "eigenvector" and not has_eigenvalues:
        unknown = "decay"
    return views | {
        "matrix": fast.get(scene.entries, anatomy.matrix),
        "pick": spectrum.pick if has_eigenvalues else spectrum.gmres,
        "unknown": getattr(vectors, unknown),
    }


def controls_for(view: View, scene: Scene) -> list[str]:
    applies = {
        "part": not field.shows_error(scene),
        "evaluation": field.shows_error(scene),
        "component": scene.wave is not None,
        "block": scene.problem.operator.unknowns > 1,
        "wavelengths": "wavenumber" in scene.relevant,
        "spectrum": spectrum.in_reach(scene, scene.scheme),
        "anatomy_of": scene.has_corners,
        "unknown": scene.panes == "anatomy",
        "sweep_depth": sweep.depth_of(scene) is not None,
    }
    return [word for word in view.controls if applies.get(word, True)]
