"""Results go to standard output; progress and warnings go to standard error."""

import json
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from rich import box
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from rich.table import Table

from nysapp.errors import InputError


def _plain(value: Any) -> Any:
    """Complex numbers become [real, imaginary]; JSON has no infinity, so that becomes null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, complex):
        value = [value.real, value.imag]
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_json(value: Any) -> str:
    return json.dumps(_plain(value))


def print_json(value: Any) -> None:
    print(as_json(value))


def print_table(rows: Iterable[Sequence[str]], headings: Sequence[str] = ()) -> None:
    table = Table(*headings, box=box.SIMPLE_HEAD, show_header=bool(headings), show_edge=False)
    for row in rows:
        table.add_row(*row)
    console = Console(markup=False, highlight=False, emoji=False)
    # Never shorten a number to fit a narrow terminal.
    console.width = max(console.width, 120 if not console.is_terminal else 80)
    console.print(table)


def check_writable(file: Path) -> None:
    """Before the work, and without touching what the file holds."""
    try:
        is_new = not file.exists()
        file.open("a").close()
        if is_new:
            file.unlink()
    except OSError as error:
        raise InputError(
            f"{str(file)!r} cannot be written ({error.strerror}): choose another --out."
        ) from None


def print_warnings(warnings: Iterable[str]) -> None:
    """A file's name may hold what a terminal would obey."""
    for warning in warnings:
        shown = "".join(
            each if each.isprintable() or each == "\xa0" else ascii(each)[1:-1] for each in warning
        )
        print("nysapp: warning:", shown, file=sys.stderr)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, which pulses until it is given (done, total). In a log, long work
    leaves a line at each quarter."""
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(description, total=None)
        quarters = {0}

        def update(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if bar.disable and total > 100 and (quarter := 4 * done // total) not in quarters:
                quarters.add(quarter)
                print(f"{description}: {done} of {total}", file=sys.stderr, flush=True)

        yield update
