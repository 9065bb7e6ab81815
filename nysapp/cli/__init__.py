"""The `nysapp` command."""

import sys
from collections.abc import Callable
from typing import Annotated

import typer

import nysapp
from nysapp.cli.course import grade, publish
from nysapp.cli.options import plugins_named, with_plugins
from nysapp.cli.outlines import outlines
from nysapp.cli.problem_options import with_problem, with_problems
from nysapp.cli.reports import compare, reproduce
from nysapp.cli.serve import serve, warm
from nysapp.cli.studies import advise, converge, solve, spectrum
from nysapp.cli.sweep_options import with_body, with_swept
from nysapp.cli.sweeps import modes, sweep
from nysapp.compute.job import JobError
from nysapp.errors import InputError
from nysapp.registry import blame_plugin, load_plugin

_ON_A_PROBLEM = (solve, converge, spectrum, advise)
# What gives a command the flags that make its first argument.
_FLAGS: dict[Callable[..., None], Callable[..., Callable[..., None]]] = {
    **dict.fromkeys(_ON_A_PROBLEM, with_problem),
    compare: with_problems,
    sweep: with_swept,
    modes: with_body,
}
_COMMANDS: tuple[Callable[..., None], ...] = (
    serve,
    *_ON_A_PROBLEM,
    sweep,
    modes,
    outlines,
    compare,
    reproduce,
    grade,
    publish,
    warm,
)


def _print_version(asked: bool) -> None:
    if asked:
        print("nysapp", nysapp.__version__)
        raise typer.Exit


def _nysapp(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version)
    ] = False,
) -> None:
    """Learn, compare and trust singular quadrature."""


def _make_app() -> typer.Typer:
    """With flags for the parameters of all that is registered now."""
    made = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    made.callback()(_nysapp)
    for command in _COMMANDS:
        if command in _FLAGS:
            command = _FLAGS[command](command)
        made.command()(with_plugins(command))
    return made


app = _make_app()


def main(arguments: list[str] | None = None) -> int:
    """Bad input gives one line and status 2; a job that fails for another reason, status 1."""
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        if arguments and not arguments[0].startswith("-"):
            for path in plugins_named(arguments):
                load_plugin(path)
        run = _make_app()
        return run(arguments or ["--help"], prog_name="nysapp", standalone_mode=False) or 0
    except InputError as error:
        return _complain(str(error), 2)
    except JobError as error:
        return _complain(str(error), 1)
    except typer.Abort:
        return 130
    except Exception as error:
        if message := blame_plugin(error):
            return _complain(message, 2)
        # Typer's usage errors, whose class lives in a different module in each version.
        if getattr(error, "exit_code", None) != 2 or not hasattr(error, "format_message"):
            raise
        return _complain(f"{error.format_message().rstrip('.')}. See --help.", 2)


def _complain(message: str, status: int) -> int:
    print("nysapp:", " ".join(message.split()), file=sys.stderr)
    return status
