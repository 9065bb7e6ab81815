"""Problems by name, and how one is made from the settings that the page and the commands share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from types import MappingProxyType
from typing import Any

from nysapp.errors import InputError, check_name
from nysapp.geometry.boundary import as_boundary
from nysapp.geometry.curve import Curve
from nysapp.geometry.gallery import CURVES
from nysapp.geometry.grading import graded
from nysapp.geometry.obstacles import further_curves, has_screens
from nysapp.geometry.origin import without_cutouts
from nysapp.parameters import Choice, ClassChoice, Text
from nysapp.problems import each_obstacle
from nysapp.problems.axisymmetric import BODIES, Axisymmetric
from nysapp.problems.base import Problem
from nysapp.problems.boundary import BoundaryProblem
from nysapp.problems.conductor import Conductor
from nysapp.problems.dirichlet import Dirichlet
from nysapp.problems.helmholtz import PointSources
from nysapp.problems.lit import beam, line_source
from nysapp.problems.materials import MATERIALS, Hard, Material, Soft
from nysapp.problems.model import ModelEquation
from nysapp.problems.neumann import Neumann
from nysapp.problems.potential_flow import PotentialFlow
from nysapp.problems.regions import Materials, filled_in, with_cutouts
from nysapp.problems.scattering import Scattering
from nysapp.problems.stokes_flow import stokes_flow
from nysapp.problems.vocabulary import Maker, Option, Vocabulary, choices_below, curve_argument
from nysapp.text import hyphenated

Entry = Problem | Maker  # a problem, or a class or a function that makes one from its parameters
Values = Mapping[str, Any]  # settings by their options' keys; those left out are at their start
Outline = str | Curve | Sequence[Curve]  # a name in CURVES, or curves that are ready


def revolved_curve(curve: Curve) -> Axisymmetric:
    """The body that the curve sweeps out as it turns about the y axis."""
    return Axisymmetric(curve)


# Ours, under the headings of the page's menu.
GROUPS: dict[str, dict[str, Entry]] = {
    "Waves": {
        "scattering": Scattering,
        "line-source": line_source,
        "beam": beam,
        "point-sources": PointSources,
    },
    "Boundary values": {"dirichlet": Dirichlet, "neumann": Neumann, "conductor": Conductor},
    "Flows": {"stokes-flow": stokes_flow, "potential-flow": PotentialFlow},
    "On an interval": {"model": ModelEquation},
    "Bodies of revolution": {
        **{name: Axisymmetric(name) for name in BODIES},
        "revolved-curve": revolved_curve,
    },
}
BY_NAME = {name: entry for group in GROUPS.values() for name, entry in group.items()}
PROBLEMS: Mapping[str, Entry] = MappingProxyType(BY_NAME)  # `register` adds to it

_vocabulary = lru_cache(maxsize=4)(Vocabulary)


def title(name: str) -> str:
    own = getattr(PROBLEMS[name], "title", None)
    if isinstance(own, str):
        return own
    return hyphenated(name).replace("-", " ").capitalize()


def group_of(name: str) -> str | None:
    """None for a plug-in's."""
    for heading, group in GROUPS.items():
        if any(PROBLEMS[name] is entry for entry in group.values()):
            return heading
    return None


def is_ours(name: str) -> bool:
    return name in PROBLEMS and group_of(name) is not None


def first_curve(problem: str) -> str:
    """A curve that the problem can take. The starfish has no body of revolution."""
    return "ellipse" if maker_of(problem) is revolved_curve else "starfish"


def vocabulary() -> Vocabulary:
    """Of all that is registered now."""
    makers = {name: maker for name in PROBLEMS if (maker := maker_of(name))}
    choices = [choice for maker in makers.values() for choice in choices_below(maker)]
    chosen = {kind: word for choice in choices for word, kind in choice.choices.items()}
    named = tuple((word, kind) for kind, word in chosen.items())
    return _vocabulary(tuple(makers.items()), tuple(CURVES.items()), named)


def maker_of(problem: str) -> Maker | None:
    """None for a problem that was registered ready made."""
    entry = PROBLEMS[check_name("problem", problem, PROBLEMS)]
    return None if isinstance(entry, Problem) else entry


def takes_curve(problem: str) -> bool:
    maker = maker_of(problem)
    return maker is not None and curve_argument(maker) is not None


def takes_list(problem: str) -> bool:
    """Whether the problem itself judges how its curves lie, so that some may be holes."""
    maker = maker_of(problem)
    return maker is not None and curve_argument(maker) == "curves"


def takes_obstacles(problem: str) -> bool:
    if takes_list(problem):
        return True
    maker = maker_of(problem)
    return isinstance(maker, type) and issubclass(maker, BoundaryProblem) and not maker.interior


def takes_arcs(problem: str) -> bool:
    return takes_curve(problem) and bool(getattr(maker_of(problem), "takes_arcs", False))


def takes_materials(problem: str) -> bool:
    """Whether each curve may have a material of its own, and lie within another."""
    maker = maker_of(problem)
    if maker is None or not (takes_obstacles(problem) and getattr(maker, "nests", False)):
        return False
    return any(each.key == "material" for each in vocabulary().of(maker))


def needing_an_inside(problem: str, settings: Values) -> dict[str, list[str]]:
    """The choices that no open arc can have, by their option's key."""
    solid = [word for word, kind in MATERIALS.items() if not issubclass(kind, Soft | Hard)]
    return {
        option.key: solid
        for option in problem_options(problem, settings)
        if getattr(option.parameter, "choices", None) is MATERIALS
    }


def curve_options(curve: Outline) -> tuple[Option, ...]:
    if not isinstance(curve, str):
        return ()
    return vocabulary().of(CURVES[check_name("curve", curve, CURVES)])


def setting_of(option: Option, settings: Values) -> Any:
    return settings.get(option.key, option.parameter.first_setting)


def own_options(maker: Maker, settings: Values) -> list[Option]:
    """Those that apply, in the order of the maker's arguments."""
    return _applying(maker, lambda option: setting_of(option, settings))


def _applying(maker: Maker, setting: Callable[[Option], Any]) -> list[Option]:
    options = {each.parameter.word: each for each in vocabulary().of(maker)}

    def applies(option: Option) -> bool:
        wanted = option.parameter.when
        return all(setting(options[word]) == wanted[word] for word in wanted if word in options)

    return [each for each in options.values() if applies(each)]


def problem_options(problem: str, settings: Values) -> list[Option]:
    """In the sidebar's order: each choice with what it brings, then texts, then numbers."""
    return _with_chosen(maker_of(problem), lambda option: setting_of(option, settings))


def _with_chosen(maker: Maker | None, setting: Callable[[Option], Any]) -> list[Option]:
    if maker is None:
        return []
    found = []
    for option in sorted(_applying(maker, setting), key=_place):
        found.append(option)
        if isinstance(option.parameter, ClassChoice):
            choices = option.parameter.choices
            kind = choices[check_name(option.word, setting(option), choices)]
            found += _with_chosen(kind, setting)
    return found


def _place(option: Option) -> int:
    order = [ClassChoice, Choice, Text]
    kind = type(option.parameter)
    return order.index(kind) if kind in order else len(order)


def keys_for(problem: str, curve: Outline, texts: Mapping[str, Any], settings: Values) -> dict:
    """The key that each word stands for, once the choices among the texts have been made."""

    def setting(option: Option) -> Any:
        text = str(texts.get(option.word, texts.get(option.key, ""))).strip().lower()
        for word in getattr(option.parameter, "choices", ()):
            if word.lower() == text:
                return word
        return setting_of(option, settings)

    options = _with_chosen(maker_of(problem), setting)
    if takes_curve(problem):
        options += curve_options(curve)
    return {option.word: option.key for option in options}


def words_for(problem: str, curve: Outline, settings: Values | None = None) -> tuple[str, ...]:
    """The keys of all the settings that make a difference to this problem."""
    settings = settings or {}
    words = []
    if takes_curve(problem):
        words.append("curve")
        words += [option.key for option in curve_options(curve)]
        screens = takes_obstacles(problem) and has_screens(settings.get("obstacles", ""))
        if screens or any(each.joints for each in outlines(curve, settings)):
            words.append("grading")
        if takes_obstacles(problem):
            words += ["obstacles", "each_obstacle"]
    words += [option.key for option in problem_options(problem, settings)]
    return tuple(words)


def outlines(curve: Outline, settings: Values) -> list[Curve]:
    """Without the further obstacles."""
    if isinstance(curve, str):
        return [made(CURVES[check_name("curve", curve, CURVES)], settings)]
    return [curve] if isinstance(curve, Curve) else list(curve)


@dataclass(frozen=True)
class Recipe:
    """A call that is ready to be made, here or in a worker, which knows none of the names."""

    maker: Maker
    arguments: tuple[tuple[str, Any], ...]

    def make(self) -> Any:
        return self.maker(**dict(self.arguments))


def build(problem: str, curve: Outline | None = None, **settings: Any) -> Problem:
    """Settings that do not apply to the problem are ignored."""
    maker = maker_of(problem)
    if maker is None:
        return PROBLEMS[problem]  # type: ignore[return-value]
    return recipe_for(problem, first_curve(problem) if curve is None else curve, settings).make()


def recipe_for(problem: str, curve: Outline, settings: Values) -> Recipe:
    """For a problem that has a maker."""
    maker = maker_of(problem)
    assert maker is not None
    argument = curve_argument(maker)
    if argument is None:
        return _recipe(maker, settings)
    if not takes_materials(problem):
        return _recipe(maker, settings, **{argument: _curves(problem, curve, settings)})
    curves, material = scene_of(curve, settings)
    return _recipe(maker, settings, **{argument: curves, "material": material})


def postponed(problem: str, curve: Outline, settings: Values) -> Recipe:
    """`recipe_for`, but a value that it refuses is refused only when the recipe is made."""
    try:
        return recipe_for(problem, curve, settings)
    except InputError as error:
        return Recipe(_refuse, (("reason", str(error)),))


def _refuse(reason: str) -> None:
    raise InputError(reason)


def _curves(problem: str, curve: Outline, settings: Values) -> Curve | tuple[Curve, ...]:
    if not takes_obstacles(problem):
        settings = {**settings, "obstacles": "", "each_obstacle": ""}
    curves = tuple(map(without_cutouts, curve_list(curve, settings)))
    return curves if takes_list(problem) else _joined(curves, nested=False)


@lru_cache(maxsize=16)
def _joined(curves: tuple[Curve, ...], nested: bool) -> Curve:
    return as_boundary(curves, nested=nested) if len(curves) > 1 else curves[0]


def curve_list(curve: Outline, settings: Values) -> tuple[Curve, ...]:
    """With the further ones, which may be holes, and each with its own size and turn."""
    parts = [part for each in outlines(curve, settings) for part in each.parts]
    parts += further_curves(parts[0], settings.get("obstacles", ""))
    parts = each_obstacle.applied(parts, settings.get("each_obstacle", ""))
    return _graded(parts, settings)


def _graded(curves: Sequence[Curve], settings: Values) -> tuple[Curve, ...]:
    grading = settings.get("grading", 0)
    return tuple(graded(each, grading) if each.joints else each for each in curves)


def scene_of(curve: Outline, settings: Values) -> tuple[Curve, Materials]:
    """The boundary, which ends with a file's holes, and one material or one for each curve."""
    curves = curve_list(curve, settings)
    word = check_name("material", settings.get("material", "soft"), MATERIALS)
    usual: Material = made(MATERIALS[word], settings)
    own = each_obstacle.materials(settings.get("each_obstacle", ""), len(curves))
    material: Materials = usual
    if any(own):
        material = filled_in(_joined(tuple(map(without_cutouts, curves)), True), usual, own)
    every, material = with_cutouts(curves, material)
    return _joined(
        (*every[: len(curves)], *_graded(every[len(curves) :], settings)), True
    ), material


def made(maker: Maker, settings: Values) -> Any:
    """A material, an equation or a curve, from its own settings."""
    return _recipe(maker, settings).make()


def _recipe(maker: Maker, settings: Values, /, **arguments: Any) -> Recipe:
    for option in own_options(maker, settings):
        parameter = option.parameter
        if parameter.name in arguments:
            continue
        setting = setting_of(option, settings)
        if isinstance(parameter, Choice | ClassChoice):
            check_name(option.word, setting, parameter.choices)
        if isinstance(parameter, ClassChoice):
            arguments[parameter.name] = made(parameter.choices[setting], settings)
        elif setting is not None:
            arguments[parameter.name] = parameter.argument(setting)
    return Recipe(maker, tuple(arguments.items()))
