"""The options that commands share."""

import functools
import inspect
import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from nysapp.quadrature import SCHEMES
from nysapp.registry import load_plugin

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


def plugins_named(arguments: list[str]) -> list[str]:
    """The files that --plugin or its variable will give. They add flags, so they must be found
    before the arguments can be parsed."""
    found = []
    for before, argument in zip(["", *arguments], arguments, strict=False):
        if before == "--plugin":
            found.append(argument)
        elif argument.startswith("--plugin="):
            found.append(argument.removeprefix("--plugin="))
    return found or [each for each in os.environ.get("NYSAPP_PLUGIN", "").split(os.pathsep) if each]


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
    return with_options(run, own, {"plugin": Annotated[list[Path] | None, option]})


def with_options(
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
