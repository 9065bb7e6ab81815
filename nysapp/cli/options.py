"""The options that commands share. They are the same words as in the page's address."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

from typer import Option

from nysapp.cli.output import print_warnings
from nysapp.errors import InputError
from nysapp.geometry.curves import CURVES, Curve, fit_points, from_formula, read_points
from nysapp.geometry.reading import read_bytes
from nysapp.problems import catalog
from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES
from nysapp.text import parse_number

SchemeName = Annotated[
    str | None, Option("--scheme", help=f"One of {', '.join(SCHEMES)}. Default: alpert-10.")
]
Size = Annotated[int | None, Option("--n", "-n", help="The number of nodes. Default: 320.")]
Tolerance = Annotated[
    float | None,
    Option(help="In place of -n: adapt the panels of helsing (the default) or modified-gauss."),
]
Solver = Annotated[str, Option(help="auto, direct, gmres or fmm.")]
Json = Annotated[bool, Option("--json", help="Print JSON, not a table.")]
SchedulerAddress = Annotated[
    str | None,
    Option("--scheduler", envvar="NYSAPP_SCHEDULER", help="Run on Dask, at tcp://HOST:8786."),
]

_PROBLEM_WORDS = {
    "problem": f"One of {', '.join(catalog.PROBLEMS)}. Default: scattering.",
    "curve": f"One of {', '.join(CURVES)}. Default: starfish.",
    "curve_file": "Your own curve, as a text file with columns x and y.",
    "curve_formula": "Your own curve, as r(t) or as x(t); y(t): '1 + 0.3cos(5t)'.",
    "smoothing": "Of the fit to --curve-file, from 0 to 1. Default: 0.",
    "wavenumber": "2π over the wavelength. Default: 28.",
    "angle": "The plane wave's direction, in degrees. Default: 0.",
    "coupling": "η in the combined field D − iηS; 0 exposes resonances. Default: the wavenumber.",
    "arms": "Of the starfish. Default: 5.",
    "amplitude": "Of the starfish. Default: 1/9.",
    "radius": "Of the circle. Default: 1.",
    "a": "The ellipse's semi-axis along x. Default: 1.",
    "b": "The ellipse's semi-axis along y. Default: 0.5.",
    "grading": "The order of Kress's grading toward corners, such as 6. Default: 0, for none.",
}
_KINDS = {"problem": "NAME", "curve": "NAME", "curve_file": "PATH", "curve_formula": "TEXT"}


def _flag(word: str) -> str:
    return "--" + word.replace("_", "-")


def _take_curve(given: dict[str, str]) -> str | Curve:
    """The curve that the options name. The words that it used are removed from them."""
    ways = [_flag(word) for word in ("curve", "curve_file", "curve_formula") if word in given]
    if len(ways) > 1:
        raise InputError(f"{' and '.join(ways)} each give a curve: keep only one of them.")
    if "curve_file" in given:
        smoothing = parse_number("--smoothing", given.pop("smoothing", "0"))
        fit = fit_points(read_points(read_bytes(given.pop("curve_file"))), smoothing)
        print_warnings(fit.warnings)
        return fit.curve
    if "smoothing" in given:
        raise InputError("--smoothing applies only to --curve-file: leave it out.")
    if "curve_formula" in given:
        return from_formula(given.pop("curve_formula"))
    return given.pop("curve", "starfish")


def _build(given: dict[str, str]) -> Problem:
    name = given.pop("problem", "scattering")
    curve = _take_curve(given) if catalog.words_for(name, "starfish") else "starfish"
    relevant = catalog.words_for(name, curve)
    for word in given:
        if word not in relevant:
            shape = "your own curve" if isinstance(curve, Curve) else f"the {curve}"
            subject = f"the {name} problem" + (f" on {shape}" if relevant else "")
            raise InputError(f"{_flag(word)} does not apply to {subject}: leave it out.")
    numbers = {word: parse_number(_flag(word), text) for word, text in given.items()}
    return catalog.build(name, curve, **numbers)


def with_problem(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options that name a problem, in place of its first parameter."""

    @functools.wraps(command)
    def run(**options: Any) -> None:
        texts = {word: options.pop(word) for word in _PROBLEM_WORDS}
        command(_build({word: text for word, text in texts.items() if text is not None}), **options)

    parameters = list(inspect.signature(command).parameters.values())[1:]
    for word, text in _PROBLEM_WORDS.items():
        kind = _KINDS.get(word, "NUMBER")
        option = Option(_flag(word), help=text, metavar=kind, rich_help_panel="Problem")
        hint = Annotated[str | None, option]
        parameters.append(
            inspect.Parameter(word, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint)
        )
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
