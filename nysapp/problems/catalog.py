"""Problems by the words that the command line and the page's address share."""

import inspect
import math
from collections.abc import Mapping
from types import MappingProxyType

from nysapp.errors import check_name, check_number
from nysapp.geometry.curve import Curve
from nysapp.geometry.gallery import CURVES
from nysapp.geometry.grading import graded
from nysapp.problems.axisymmetric import BODIES, Axisymmetric
from nysapp.problems.base import Problem
from nysapp.problems.helmholtz import PointSources, Scattering
from nysapp.problems.log_equation import ModelEquation
from nysapp.text import hyphenated

# A problem, or a class of them that is made from those of the WORDS that it takes.
Entry = Problem | type[Problem]
WORDS = ("curve", "wavenumber", "angle", "coupling")

BY_NAME: dict[str, Entry] = {  # `register` adds to it
    "scattering": Scattering,
    "point-sources": PointSources,
    "model": ModelEquation,
    **{name: Axisymmetric(name) for name in BODIES},
}
PROBLEMS: Mapping[str, Entry] = MappingProxyType(BY_NAME)


def title(name: str) -> str:
    entry = PROBLEMS[name]
    if isinstance(entry.title, str):
        return entry.title
    return hyphenated(name).replace("-", " ").capitalize()


def arguments_of(problem: str) -> tuple[str, ...]:
    """The words that this problem is made from."""
    entry = PROBLEMS[check_name("problem", problem, PROBLEMS)]
    taken = inspect.signature(entry).parameters if isinstance(entry, type) else ()
    return tuple(word for word in WORDS if word in taken)


def words_for(problem: str, curve: str | Curve) -> tuple[str, ...]:
    """The words that make a difference to this problem, its curve's shape among them."""
    words = arguments_of(problem)
    if "curve" not in words:
        return words
    return (*words, *shape_words(curve), *["grading"] * bool(outline(curve).joints))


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
    words, entry = words_for(problem, curve), PROBLEMS[problem]
    if not isinstance(entry, type):
        return entry
    if "curve" in words:
        curve = outline(curve, **{word: value for word, value in shape.items() if word in words})
        if "grading" in words:
            curve = graded(curve, grading)
    radians = math.radians(check_number("The wave direction", angle))
    given = {"curve": curve, "wavenumber": wavenumber, "angle": radians, "coupling": coupling}
    return entry(
        **{word: given[word] for word in WORDS if word in words and given[word] is not None}
    )
