"""The `nysapp` command."""

import sys
from typing import Annotated

import typer

import nysapp
from nysapp.cli.options import with_plugins
from nysapp.cli.outlines import outlines
from nysapp.cli.reports import compare, reproduce
from nysapp.cli.serve import serve, warm
from nysapp.cli.studies import advise, converge, solve, spectrum
from nysapp.compute.job import JobError
from nysapp.errors import InputError
from nysapp.registry import blame_plugin

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
for command in (serve, solve, converge, spectrum, advise, outlines, compare, reproduce, warm):
    app.command()(with_plugins(command))


def _print_version(asked: bool) -> None:
    if asked:
        print("nysapp", nysapp.__version__)
        raise typer.Exit


@app.callback()
def _nysapp(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version)
    ] = False,
) -> None:
    """Learn, compare and trust singular quadrature."""


def main(arguments: list[str] | None = None) -> int:
    """Bad input gives one line and status 2; a job that fails for another reason, status 1."""
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        return app(arguments or ["--help"], prog_name="nysapp", standalone_mode=False) or 0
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
