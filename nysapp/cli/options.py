"""The options that commands share. They are the same words as in the page's address."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from nysapp.cli.output import print_warnings
from nysapp.curves import CURVES, Curve, from_formula
from nysapp.errors import InputError
from nysapp.geometry.boundary import as_boundary
from nysapp.outlines.files import obstacles_in
from nysapp.outlines.fitting import fit_outline
from nysapp.outlines.reading import read_bytes
from nysapp.problems import catalog
from nysapp.problems.base import Problem
from nysapp.problems.materials import MATERIALS
from nysapp.quadrature import SCHEMES
from nysapp.registry import load_plugin
from nysapp.text import parse_complex, parse_number

SchemeName = Annotated[
    str | None,
    Option("--scheme", help=f"One of {', '.join(SCHEMES)}, or a plug-in's. Default: alpert-10."),
]
Size = Annotated[int | None, Option("--n", "-n", help="The number of nodes. Default: 320.")]
Tolerance = Annotated[
    float | None,
    Option(help="In place of -n: adapt the panels of helsing (the default) or modified-gauss."),
]
Solver = Annotated[str, Option(help="auto, direct, fast-direct, gmres or fmm.")]
Json = Annotated[bool, Option("--json", help="Print JSON, not a table.")]
SchedulerAddress = Annotated[
    str | None,
    Option("--scheduler", envvar="NYSAPP_SCHEDULER", help="Run on Dask, at tcp://HOST:8786."),
]

_PROBLEM_WORDS = {
    "problem": f"One of {', '.join(catalog.PROBLEMS)}. Default: scattering.",
    "curve": f"One of {', '.join(CURVES)}. Default: starfish.",
    "curve_file": "Your own curves: columns x and y, an airfoil, GeoJSON, WKT, SVG, DXF or Gmsh.",
    "outline": "Which of that file's outlines, as `nysapp outlines` numbers them: '2' or '2,3'.",
    "curve_formula": "Your own curve, as r(t) or as x(t); y(t): '1 + 0.3cos(5t)'.",
    "smoothing": "Of the fit to --curve-file, from 0 to 1; above 0 it rounds corners. Default: 0.",
    "obstacles": "More: x,y for a copy, x,y,r for a disc, x,y,a,b for an ellipse: '3,1;0,4,1'.",
    "material": f"One of {', '.join(MATERIALS)}. Default: soft.",
    "impedance": "λ in ∂ₙu + iωλu = 0, for that material. Default: 1.",
    "index": "Of the penetrable material, such as 1.5+0.1i. Default: 1.5.",
    "ratio": "∂ₙu outside over ∂ₙu inside the penetrable material. Default: 1.",
    "wavenumber": "2π over the wavelength; 5+0.5i is a lossy medium. Default: 28.",
    "angle": "The plane wave's direction, in degrees. Default: 0.",
    "coupling": "η in D − iηS; 0 exposes resonances. Default: ω, or 0.1/diameter.",
    "arms": "Of the starfish. Default: 5.",
    "amplitude": "Of the starfish. Default: 1/9.",
    "radius": "Of the circle. Default: 1.",
    "a": "The ellipse's semi-axis along x. Default: 1.",
    "b": "The ellipse's semi-axis along y. Default: 0.5.",
    "code": "The four digits of the naca airfoil. Default: 2412.",
    "grading": "The order of Kress's grading toward corners, such as 6. Default: 0, for none.",
}
_KINDS = {"problem": "NAME", "curve": "NAME", "curve_file": "PATH", "curve_formula": "TEXT"}
_KINDS |= {"material": "NAME", "obstacles": "TEXT", "outline": "NUMBERS"}


def _flag(word: str) -> str:
    return "--" + word.replace("_", "-")


def _take_curve(given: dict[str, str]) -> str | Curve:
    """The curve that the options name. The words that it used are removed from them."""
    ways = [_flag(word) for word in ("curve", "curve_file", "curve_formula") if word in given]
    if len(ways) > 1:
        raise InputError(f"{' and '.join(ways)} each give a curve: keep only one of them.")
    if "curve_file" in given:
        smoothing = parse_number("--smoothing", given.pop("smoothing", "0"))
        chosen: list[Any] = [
            parse_number("--outline", each) for each in split([given.pop("outline", "")])
        ]
        found, warnings = obstacles_in(read_bytes(given.pop("curve_file")), chosen)
        fits = [fit_outline(each, smoothing) for each in found]
        print_warnings([*warnings, *(text for fit in fits for text in fit.warnings)])
        return as_boundary([fit.curve for fit in fits])
    for word in ("smoothing", "outline"):
        if word in given:
            raise InputError(f"{_flag(word)} applies only to --curve-file: leave it out.")
    if "curve_formula" in given:
        return from_formula(given.pop("curve_formula"))
    return given.pop("curve", "starfish")


def _build(given: dict[str, str]) -> Problem:
    name = given.pop("problem", "scattering")
    curve = _take_curve(given) if "curve" in catalog.arguments_of(name) else "starfish"
    relevant = catalog.words_for(name, curve, given.get("material", "soft"))
    for word in given:
        if word not in relevant:
            shape = "your own curve" if isinstance(curve, Curve) else f"the {curve}"
            subject = f"the {name} problem" + (f" on {shape}" if "curve" in relevant else "")
            if "material" in relevant and word in ("coupling", "impedance", "index", "ratio"):
                subject = f"--material {given.get('material', 'soft')}"
            raise InputError(f"{_flag(word)} does not apply to {subject}: leave it out.")
    numbers = {
        word: parse_complex(_flag(word), given[word]) for word in given if word not in _KINDS
    }
    values: dict[str, Any] = given | numbers
    return catalog.build(name, curve, **values)


def with_problem(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options that name a problem, in place of its first parameter."""

    @functools.wraps(command)
    def run(**options: Any) -> None:
        texts = {word: options.pop(word) for word in _PROBLEM_WORDS}
        command(_build({word: text for word, text in texts.items() if text is not None}), **options)

    added = {}
    for word, text in _PROBLEM_WORDS.items():
        kind = _KINDS.get(word, "NUMBER")
        option = Option(_flag(word), help=text, metavar=kind, rich_help_panel="Problem")
        added[word] = Annotated[str | None, option]
    return _with_options(run, list(inspect.signature(command).parameters.values())[1:], added)


def with_plugins(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command --plugin. The files are run before any name is looked up."""

    @functools.wraps(command)
    def run(plugin: list[Path] | None, **options: Any) -> None:
        for path in plugin or ():
            load_plugin(path)
        command(**options)

    text = "A Python file of yours that calls ny.register. Repeat it for several."
    option = Option("--plugin", envvar="NYSAPP_PLUGIN", metavar="FILE", help=text)
    own = list(inspect.signature(command).parameters.values())
    return _with_options(run, own, {"plugin": Annotated[list[Path] | None, option]})


def _with_options(
    run: Callable[..., None], own: list[inspect.Parameter], added: dict[str, Any]
) -> Callable[..., None]:
    """Typer reads a command's options from its signature."""
    keyword = inspect.Parameter.KEYWORD_ONLY
    more = [inspect.Parameter(k, keyword, default=None, annotation=v) for k, v in added.items()]
    run.__signature__ = inspect.Signature([*own, *more])  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in (*own, *more)}
    return run


def split(texts: list[str] | None) -> list[str]:
    """The values of an option that may be repeated, or hold several."""
    return [each for text in texts or () for each in text.replace(",", " ").split()]
