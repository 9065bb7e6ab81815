"""The command that lists a file's outlines, for --outline to choose among."""

from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option

from nysapp.cli.options import Json
from nysapp.cli.output import print_json, print_table
from nysapp.curves import list_outlines
from nysapp.text import brief, place


def outlines(
    file: Annotated[str, Argument(help="Any file that --curve-file takes.")],
    json: Json = False,
    open_strokes: Annotated[
        bool, Option("--open-strokes", help="List lines that do not close as well.")
    ] = False,
) -> None:
    """List the outlines in a file, with the numbers that --outline takes."""
    choices = list_outlines(file, open_strokes=open_strokes)
    if json:
        print_json([asdict(each) for each in choices])
        return
    rows = [
        (
            str(each.number),
            ("inner" if each.inner else "outer") + ("" if each.closed else ", open"),
            brief(each.area),
            f"{brief(each.width)} × {brief(each.height)}",
            place(each.centre, max(each.width, each.height) or 1.0),
        )
        for each in choices
    ]
    print_table(rows, ("Outline", "Kind", "Area", "Size", "Centre"))
