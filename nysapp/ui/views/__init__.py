"""Which panes each tab has, which view fills each pane, and which of its controls apply."""

from nysapp.ui.scene import Scene
from nysapp.ui.views import anatomy, errors, field, spectrum, vectors, workshop
from nysapp.ui.views.base import View


def views_for(scene: Scene) -> dict[str, View]:
    problem, words = scene.problem, scene.words
    eigenvalues = spectrum.in_reach(scene, scene.scheme)
    if scene.panes == "advice":
        return {"advice": errors.advice}
    if scene.panes == "workshop":
        names = ("moments", "order", *["strays"] * eigenvalues, "steps")
        return {name: getattr(workshop, name) for name in names}
    if scene.panes == "anatomy":
        row = (anatomy.target, anatomy.kernel, anatomy.rule)
        fast = {"skeleton": anatomy.skeleton, "time": anatomy.time}
        matrix = {"matrix": fast.get(scene.entries, anatomy.matrix)}
        unknown = (
            words["unknown"] if eigenvalues else words["unknown"].replace("eigenvector", "decay")
        )
        rest = {
            "pick": spectrum.pick if eigenvalues else spectrum.gmres,
            "unknown": getattr(vectors, unknown),
        }
        return {each.name: each for each in row} | matrix | rest
    first, last = vectors.solution, vectors.pointwise
    if problem.revolved:
        first, last = field.section, field.surface
    elif problem.boundary:
        far = getattr(field, scene.pattern.replace("db", "decibels"))
        first = field.wave if problem.wavelengths_across else field.potential
        last = far if problem.has_far_field else vectors.density
    elif not problem.pointwise:
        first, last = vectors.density, vectors.decay
    panes = {"solution": first, "convergence": errors.convergence}
    return panes | {
        "spectrum": getattr(spectrum, words["spectrum"] if eigenvalues else "gmres"),
        "detail": last,
    }


def controls_for(view: View, scene: Scene) -> list[str]:
    applies = {
        "part": not field.shows_error(scene),
        "evaluation": field.shows_error(scene),
        "component": scene.problem.wavelengths_across,
        "block": scene.problem.operator.unknowns > 1,
        "wavelengths": "wavenumber" in scene.relevant,
        "spectrum": spectrum.in_reach(scene, scene.scheme),
        "unknown": scene.panes == "anatomy",
    }
    return [word for word in view.controls if applies.get(word, True)]
