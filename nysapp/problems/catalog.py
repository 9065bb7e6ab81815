"""Problems by the words that the command line and the page's address share."""

import inspect
import math

from nysapp.errors import check_name, check_number
from nysapp.geometry.curves import CURVES, Curve, graded
from nysapp.problems.axisymmetric import BODIES, Axisymmetric
from nysapp.problems.base import Problem
from nysapp.problems.helmholtz import PointSources, Scattering
from nysapp.problems.log_equation import ModelEquation

PROBLEMS = {
    "scattering": "Plane-wave scattering",
    "point-sources": "Point sources (exact)",
    "model": "1D model equation",
    "sphere": "3D Laplace: sphere",
    "starfish-torus": "3D Laplace: starfish torus",
}
_NEEDS = {
    "scattering": ("curve", "wavenumber", "angle", "coupling"),
    "point-sources": ("curve", "wavenumber", "coupling"),
}


def words_for(problem: str, curve: str | Curve) -> tuple[str, ...]:
    """The words that make a difference to this problem, its curve's shape among them."""
    needs = _NEEDS.get(check_name("problem", problem, PROBLEMS), ())
    return (*needs, *shape_words(curve), *_corner_words(curve)) if needs else ()


def _corner_words(curve: str | Curve) -> tuple[str, ...]:
    return ("grading",) if (CURVES[curve]() if isinstance(curve, str) else curve).corners else ()


def shape_words(curve: str | Curve) -> tuple[str, ...]:
    if isinstance(curve, Curve):
        return ()
    words = tuple(inspect.signature(CURVES[check_name("curve", curve, CURVES)]).parameters)
    # The starfish keeps the paper's size: its radius would only rescale the wavenumber.
    return words[:-1] if curve == "starfish" else words


def outline(curve: str | Curve, **shape: float) -> Curve:
    return curve if isinstance(curve, Curve) else CURVES[curve](**shape)


def build(
    problem: str,
    curve: str | Curve = "starfish",
    wavenumber: float = 28,
    angle: float = 0,
    coupling: float | None = None,
    grading: float = 0,
    **shape: float,
) -> Problem:
    """The curve is a name or a ready Curve, and the angle is in degrees. Words that do not
    apply to the problem are ignored."""
    words = words_for(problem, curve)
    if problem == "model":
        return ModelEquation()
    if problem in BODIES:
        return Axisymmetric(problem)
    boundary = outline(curve, **{word: value for word, value in shape.items() if word in words})
    if "grading" in words:
        boundary = graded(boundary, grading)
    if problem == "point-sources":
        return PointSources(boundary, wavenumber, coupling=coupling)
    radians = math.radians(check_number("The wave direction", angle))
    return Scattering(boundary, wavenumber, radians, coupling=coupling)
