"""nysapp sweep and nysapp modes."""

import math
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import nysapp as ny
from nysapp.cli.options import Json, SchedulerAddress, SchemeName, Size, Solver, Tolerance
from nysapp.cli.output import (
    as_json,
    check_writable,
    print_json,
    print_table,
    print_warnings,
    progress_bar,
)
from nysapp.cli.studies import with_defaults
from nysapp.cli.sweep_options import Body, Swept
from nysapp.studies.modes import Modes
from nysapp.studies.readings import Reading
from nysapp.text import counted, format_number, parse_number

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    swept: Swept,
    scheme: SchemeName = None,
    n: Size = None,
    points_per_wavelength: Annotated[
        float | None, Option(help="In place of -n: N follows the wavelength.")
    ] = None,
    tolerance: Tolerance = None,
    solver: Solver = "auto",
    condition: Annotated[bool, Option("--condition", help="Add the condition number.")] = False,
    gmres: Annotated[bool, Option("--gmres", help="Add the GMRES count.")] = False,
    out: Annotated[
        Path | None, Option(help="A .csv or .json file. Default: standard output.")
    ] = None,
    scheduler: SchedulerAddress = None,
    json: Annotated[bool, Option("--json", help="Write JSON, not CSV.")] = False,
) -> None:
    """Solve for many values of one parameter, given as FIRST:LAST:COUNT, as in
    --wavenumber 1:20:200. For equal ratios, add :log."""
    if out:
        check_writable(out)
    rule, default_n = with_defaults(swept.first, scheme, n, tolerance)
    with progress_bar("Sweeping") as progress, _told_below():
        table = ny.sweep(
            swept.make,
            rule.name,
            default_n if points_per_wavelength is None else n,
            solver,
            points_per_wavelength=points_per_wavelength,
            tolerance=tolerance,
            condition=condition,
            gmres=gmres,
            scheduler=scheduler,
            progress=progress,
            value=swept.values,
        )
    table = table.rename(columns={"value": swept.word})
    if json or (out and out.suffix.lower() == ".json"):
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        text = as_json({"parameter": swept.word, "scheme": rule.name, "rows": rows}) + "\n"
    else:
        text = _with_real_columns(table).to_csv(index=False, lineterminator="\n")
    if out:
        out.write_text(text, encoding="utf-8")
    else:
        sys.stdout.write(text)
    print_warnings(_summary(table, swept.word))


def _told_below() -> Any:
    return warnings.catch_warnings(action="ignore", category=ny.AccuracyWarning)


def _with_real_columns(table: "pd.DataFrame") -> "pd.DataFrame":
    """A complex column becomes two, as in the page's files."""
    columns = {}
    for name, column in table.items():
        if column.dtype.kind == "c":
            columns[f"{name}_real"] = column.to_numpy().real
            columns[f"{name}_imag"] = column.to_numpy().imag
        else:
            columns[name] = column
    return type(table)(columns)


def _summary(table: "pd.DataFrame", word: str) -> list[str]:
    notes = []
    for column, verb in {"reason": "failed", "warning": "came with a warning"}.items():
        rows = table[table[column] != ""]
        if len(rows):
            first = format_number(rows.iloc[0, 0])
            count = f"{len(rows)} of {counted(len(table), 'value')}"
            notes.append(f"{count} {verb}. At {word} {first}: {rows[column].iloc[0]}")
    return notes


def modes(
    body: Body,
    high: Annotated[str, Option(metavar="NUMBER", help="The highest wavenumber.")],
    low: Annotated[str, Option(metavar="NUMBER", help="The lowest wavenumber.")] = "0",
    depth: Annotated[
        str | None,
        Option(metavar="NUMBER", help="List the resonances outside, down to Im ω = −depth."),
    ] = None,
    scheme: Annotated[str | None, Option(help="Default: the best for the curve.")] = None,
    n: Annotated[int | None, Option("--n", "-n", help="Default: as many as it takes.")] = None,
    json: Json = False,
) -> None:
    """List a drum's modes or, with --depth, an obstacle's resonances."""
    window = parse_number("--low", low), parse_number("--high", high)
    with progress_bar("Searching") as progress, _told_below():
        how: dict[str, Any] = {"scheme": scheme, "n": n, "progress": progress}
        if depth is None:
            found = ny.drum_modes(body.curves, *window, body.material, **how)
        else:
            below = parse_number("--depth", depth)
            curves, material = body.scene
            found = ny.resonances(curves, *window, below, material, **how)
    if json:
        rows = found.table().to_dict("records")
        print_json({"kind": found.window.noun, "rows": rows, "warnings": found.warnings})
    elif len(found):
        extra = ["ω²"] if found.is_drum else ["Im ω", "Q"]
        first = "ω" if found.is_drum else "Re ω"
        print_table(_rows(found), ["number", first, *extra, "error", "scheme", "N"])
    else:
        print(f"There is no {found.window.noun} in this window.")
    print_warnings(found.warnings)


def _rows(found: Modes) -> list[list[str]]:
    """With only the right digits."""
    rows = []
    for number, (mode, quality) in enumerate(zip(found.found, found.quality_factors, strict=True)):
        root, margin = mode.wavenumber, mode.error * abs(mode.wavenumber)
        if found.is_drum:
            extra = [mode.square.text()]
        else:
            is_bound = -root.imag <= margin
            digits = max(1, min(4, int(math.log10(-root.imag / margin))))
            extra = [Reading(root.imag, margin).text(), f"{'≥ ' * is_bound}{quality:.{digits}g}"]
        error = f"{mode.error:.0e}" if mode.error else "0"
        how = [error, mode.method.scheme.name, str(mode.method.mesh.n)]
        rows.append([str(number + 1), Reading(root.real, margin).text(), *extra, *how])
    return rows
