"""The options that commands share. They are the same words as in the page's address."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

from typer import Option

from nysapp.errors import InputError
from nysapp.geometry.curves import CURVES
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


def _build(given: dict[str, str]) -> Problem:
    name, curve = given.pop("problem", "scattering"), given.get("curve", "starfish")
    relevant = catalog.words_for(name, curve)
    for word in given:
        if word not in relevant:
            subject = f"the {name} problem" + (f" on the {curve}" if relevant else "")
            raise InputError(f"--{word} does not apply to {subject}: leave it out.")
    numbers = {
        word: parse_number(f"--{word}", text) for word, text in given.items() if word != "curve"
    }
    return catalog.build(name, curve, **numbers)


def with_problem(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options that name a problem, in place of its first parameter."""

    @functools.wraps(command)
    def run(**options: Any) -> None:
        texts = {word: options.pop(word) for word in _PROBLEM_WORDS}
        command(_build({word: text for word, text in texts.items() if text is not None}), **options)

    parameters = list(inspect.signature(command).parameters.values())[1:]
    for word, text in _PROBLEM_WORDS.items():
        kind = "NAME" if word in ("problem", "curve") else "NUMBER"
        option = Option(f"--{word}", help=text, metavar=kind, rich_help_panel="Problem")
        hint = Annotated[str | None, option]
        parameters.append(
            inspect.Parameter(word, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint)
        )
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
