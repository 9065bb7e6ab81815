"""Problems by the words that the command line and the page's address share."""

import inspect
import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from nysapp.errors import check_name, check_number
from nysapp.geometry.curve import Curve
from nysapp.geometry.gallery import CURVES
from nysapp.geometry.grading import graded
from nysapp.geometry.obstacles import with_obstacles
from nysapp.problems.axisymmetric import BODIES, Axisymmetric
from nysapp.problems.base import Problem
from nysapp.problems.boundary import BoundaryProblem
from nysapp.problems.conductor import Conductor
from nysapp.problems.helmholtz import PointSources
from nysapp.problems.log_equation import ModelEquation
from nysapp.problems.materials import MATERIALS
from nysapp.problems.scattering import Scattering
from nysapp.text import hyphenated

# A problem, or a class of them that is made from those of the WORDS that it takes.
Entry = Problem | type[Problem]
WORDS = ("curve", "wavenumber", "angle", "coupling", "material")
# Each material's own words, in the order of its arguments.
MATERIAL_WORDS = {"impedance": ("impedance",), "penetrable": ("index", "ratio")}

BY_NAME: dict[str, Entry] = {  # `register` adds to it
    "scattering": Scattering,
    "point-sources": PointSources,
    "conductor": Conductor,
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


def words_for(problem: str, curve: str | Curve, material: str = "soft") -> tuple[str, ...]:
    """The words that make a difference to this problem, its curve's shape among them."""
    words, entry = arguments_of(problem), PROBLEMS[problem]
    if "material" in words and check_name("material", material, MATERIALS) != "soft":
        words = (*(each for each in words if each != "coupling"), *MATERIAL_WORDS.get(material, ()))
    if "curve" not in words:
        return words
    if isinstance(entry, type) and issubclass(entry, BoundaryProblem) and not entry.interior:
        words += ("obstacles",)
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
    wavenumber: complex = 28,
    angle: float = 0,
    coupling: float | None = None,
    grading: float = 0,
    material: str = "soft",
    obstacles: str = "",
    **numbers: Any,
) -> Problem:
    """The curve is a name or a ready Curve, and the angle is in degrees. Words that do not
    apply to the problem are ignored."""
    words, entry = words_for(problem, curve, material), PROBLEMS[problem]
    if not isinstance(entry, type):
        return entry
    if "curve" in words:
        curve = outline(curve, **{k: numbers[k] for k in shape_words(curve) if k in numbers})
        curve = with_obstacles(curve, obstacles * ("obstacles" in words))
        if "grading" in words:
            curve = graded(curve, grading)
    radians = math.radians(check_number("The wave direction", angle))
    given: dict[str, Any] = {
        "curve": curve,
        "wavenumber": wavenumber,
        "angle": radians,
        "coupling": coupling,
    }
    if "material" in words:
        kind = MATERIALS[material]
        own = zip(MATERIAL_WORDS.get(material, ()), inspect.signature(kind).parameters, strict=True)
        given["material"] = kind(**{name: numbers[word] for word, name in own if word in numbers})
    return entry(
        **{word: given[word] for word in WORDS if word in words and given[word] is not None}
    )
