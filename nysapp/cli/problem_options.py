"""The flags that name a problem. Most are made from the parameters that are declared, and all but
those for files are the same words as in the page's address."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer
from rich.markup import escape

from nysapp.cli.options import split, with_options
from nysapp.cli.output import print_warnings
from nysapp.curves import CURVES, from_formula
from nysapp.errors import InputError
from nysapp.outlines.files import obstacles_in
from nysapp.outlines.fitting import fit_outline
from nysapp.outlines.reading import read_bytes
from nysapp.parameters import Choice, ClassChoice, Number, Parameter, Text
from nysapp.problems import catalog, each_obstacle
from nysapp.problems.base import Problem
from nysapp.problems.vocabulary import Option
from nysapp.text import format_number, parse_complex, parse_number

Flags = dict[str, tuple[str, str]]  # for each word, the kind of its value and its help
_SWITCH = ""  # the kind of a flag that takes no value


def with_problem(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the flags of all that is registered, in place of its first parameter."""
    return with_flags(command, _build, all_flags())


def with_problems(command: Callable[..., None]) -> Callable[..., None]:
    """As `with_problem`, for any number of problems by their names. With no flag there are none."""
    names = ", ".join(catalog.PROBLEMS)
    problem = "NAMES", f"Any of {names}, with commas between. Default: the fixed set."
    return with_flags(command, _build_each, all_flags() | {"problem": problem})


def all_flags() -> Flags:
    return _own_flags() | _declared_flags()


def with_flags(
    command: Callable[..., None], build: Callable[[dict[str, str]], Any], flags: Flags
) -> Callable[..., None]:
    """A plug-in's word that the command has for itself, such as depth, is --problem-depth there."""
    own = list(inspect.signature(command).parameters.values())[1:]
    taken = {each.name for each in own}
    # A word need not be a name that Python allows for an argument.
    words = {f"problem_word_{number}": word for number, word in enumerate(flags)}

    @functools.wraps(command)
    def run(**options: Any) -> None:
        texts = {word: options.pop(name) for name, word in words.items()}
        given = {word: text for word, text in texts.items() if text not in (None, False)}
        command(build(given), **options)

    added = {}
    for name, word in words.items():
        kind, help = flags[word]
        spelt = _flag(f"problem_{word}" if word in taken else word)
        flag = typer.Option(spelt, help=escape(help), metavar=kind, rich_help_panel="Problem")
        added[name] = (
            Annotated[bool | None, flag] if kind == _SWITCH else Annotated[str | None, flag]
        )
    return with_options(run, own, added)


def _flag(word: str) -> str:
    return "--" + word.replace("_", "-")


def _own_flags() -> Flags:
    return {
        "problem": ("NAME", f"One of {', '.join(catalog.PROBLEMS)}. Default: scattering."),
        "curve": ("NAME", f"One of {', '.join(CURVES)}. Default: starfish."),
        "curve_file": (
            "PATH",
            "Your own curves: columns x and y, an airfoil, GeoJSON, WKT, SVG, DXF or Gmsh.",
        ),
        "outline": (
            "NUMBERS",
            "Which of that file's outlines, as `nysapp outlines` numbers them: '2' or '2,3'.",
        ),
        "open_strokes": (_SWITCH, "Read that file's lines that do not close as open arcs."),
        "curve_formula": (
            "TEXT",
            "Your own curve, as r(t) or as x(t); y(t): '1 + 0.3cos(5t)'. If its ends do not meet, "
            "it is an open arc.",
        ),
        "smoothing": (
            "NUMBER",
            "Of the fit to --curve-file, from 0 to 1; above 0 it rounds corners. Default: 0.",
        ),
        "grading": (
            "NUMBER",
            "The order of Kress's grading toward corners, such as 6. Default: 0, for none.",
        ),
        "obstacles": (
            "TEXT",
            "More curves: x,y for a copy, x,y,r for a disc, x,y,a,b for an ellipse, x,y to x,y "
            "for a screen: '3,1;0,4,1;2,-1 to 2,-3'.",
        ),
        "each_obstacle": (
            "TEXT",
            "A material, a size or a turn for single obstacles, by their numbers: "
            "'2:penetrable,index=2;3:hard,size=0.5,turn=30'.",
        ),
    }


def _declared_flags() -> Flags:
    vocabulary = catalog.vocabulary()
    flags: Flags = {}
    for option in vocabulary.options.values():
        help = f"For {', '.join(vocabulary.owners[option.key])}: {_help(option.parameter)}"
        if option.word in flags:
            kind, earlier = flags[option.word]
            flags[option.word] = kind, f"{earlier} {help}"
        else:
            flags[option.word] = _kind(option.parameter), help
    return flags


def _kind(declared: Parameter) -> str:
    if isinstance(declared, Number):
        return "DEGREES" if declared.angle else "NUMBER"
    return "TEXT" if isinstance(declared, Text) else "NAME"


def _help(declared: Parameter) -> str:
    sentences = [declared.help or f"{declared.label}."]
    start = declared.first_setting
    if isinstance(declared, Choice | ClassChoice):
        sentences.append(f"One of {', '.join(declared.choices)}.")
    if isinstance(declared, Number):
        if declared.low is not None and declared.high is not None:
            low = declared.setting(declared.low)
            high = declared.setting(declared.high)
            sentences.append(f"From {low:g} to {high:g}.")
        start = declared.empty if start is None else format_number(start)
    sentences.append(f"Default: {start or 'none'}.")
    return " ".join(sentences)


def _build(given: dict[str, str]) -> Problem:
    name, curve, settings = settings_of(given)
    return catalog.build(name, curve, **settings)


def settings_of(given: dict[str, str]) -> tuple[str, catalog.Outline, dict[str, Any]]:
    """The problem's name, its curve and its settings, as the catalog takes them."""
    name = given.pop("problem", "scattering")
    curve = _take_curve(given, name) if catalog.takes_curve(name) else "starfish"
    keys = catalog.keys_for(name, curve, given, {})
    options = catalog.vocabulary().options
    settings: dict[str, Any] = {}
    for word, text in given.items():
        if word in keys:
            settings[keys[word]] = _setting(options[keys[word]], text)
    relevant = catalog.words_for(name, curve, settings | {"obstacles": given.get("obstacles", "")})
    for word, text in given.items():
        if word in ("obstacles", "each_obstacle") and word in relevant:
            settings[word] = text
        elif word == "grading" and word in relevant:
            settings[word] = parse_number("--grading", text)
        elif word not in keys:
            subject = _what_rules_out(word, name, curve, settings)
            raise InputError(f"{_flag(word)} does not apply to {subject}: leave it out.")
    if not catalog.takes_materials(name):
        _refuse_materials(name, settings.get("each_obstacle", ""))
    return name, curve, settings


def _refuse_materials(name: str, text: str) -> None:
    for number, own in each_obstacle.entries(text).items():
        if own.material:
            raise InputError(f"The {name} problem has no material: leave out obstacle {number}'s.")


def _build_each(given: dict[str, str]) -> dict[str, Problem]:
    if not given:
        return {}
    names = split([given.get("problem", "scattering")]) or [""]
    return {name: _build(given | {"problem": name}) for name in names}


def _setting(option: Option, text: str) -> Any:
    if isinstance(option.parameter, Number):
        return parse_complex(_flag(option.word), text)
    words = getattr(option.parameter, "choices", ())
    return next((word for word in words if word.lower() == text.strip().lower()), text)


def _what_rules_out(word: str, name: str, curve: catalog.Outline, settings: dict[str, Any]) -> str:
    """A choice, if another would give the word a use, and else the problem."""
    for option in catalog.problem_options(name, settings):
        for other in getattr(option.parameter, "choices", ()):
            if word in catalog.keys_for(name, curve, {option.word: other}, settings):
                return f"{_flag(option.word)} {catalog.setting_of(option, settings)}"
    if not catalog.takes_curve(name):
        return f"the {name} problem"
    return f"the {name} problem on {f'the {curve}' if isinstance(curve, str) else 'your own curve'}"


def _take_curve(given: dict[str, str], problem: str) -> catalog.Outline:
    """The curves that the flags name. The words that they used are removed from them."""
    ways = [_flag(word) for word in ("curve", "curve_file", "curve_formula") if word in given]
    if len(ways) > 1:
        raise InputError(f"{' and '.join(ways)} each give a curve: keep only one of them.")
    if "curve_file" in given:
        smoothing = parse_number("--smoothing", given.pop("smoothing", "0"))
        chosen: list[Any] = [
            parse_number("--outline", each) for each in split([given.pop("outline", "")])
        ]
        data = read_bytes(given.pop("curve_file"))
        open_strokes = bool(given.pop("open_strokes", False))
        groups = [chosen]
        if chosen and catalog.takes_list(problem):  # read together, they would have to lie apart
            groups = [[number] for number in dict.fromkeys(chosen)]
        fits = []
        warnings: list[str] = []
        for group in groups:
            found, left_out = obstacles_in(data, group, open_strokes)
            fits += [fit_outline(each, smoothing) for each in found]
            warnings += [each for each in left_out if each not in warnings]
        print_warnings([*warnings, *(text for fit in fits for text in fit.warnings)])
        return [fit.curve for fit in fits]
    for word in ("smoothing", "outline", "open_strokes"):
        if word in given:
            raise InputError(f"{_flag(word)} applies only to --curve-file: leave it out.")
    if "curve_formula" in given:
        return from_formula(given.pop("curve_formula"))
    return given.pop("curve", catalog.first_curve(problem))
