"""A table's text as rows of cells, and those as numbers."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.outlines import fixed_width
from nysapp.outlines.samples import MAX_POINTS

_MOST_LINES = MAX_POINTS + 1000  # with room for titles
_MOST_CELLS = 12 * _MOST_LINES
SEPARATORS = (";", "\t", ",", "|", None)  # None is any white space
# What starts a comment. Excel's error values do not.
_MARKER = r"(?:#(?!DIV/0!|N/A|NUM!|REF!|VALUE!|NAME\?|NULL!|#+[,;\t])|[%!]|//)"
_COMMENT = re.compile(rf'[ \t"]*{_MARKER}')
_REMARK = re.compile(rf"(?<=[\s,;]){_MARKER}|(?<=[0-9])#")
_TWO_NUMBERS = re.compile(r'^[ \t"]*+[-+.]*+[0-9][^\s,;]*+[ \t,;"]++[-+.0-9]', re.MULTILINE)
_BETWEEN_ROWS = re.compile(r"[\])}] ?[,;]? ?[\[({]")
_ASSIGNMENT = re.compile(r"^(?:\w{1,40} ?= ?)?(?:(?:np\.)?array\()?(?=\[)")
_NUMBER = re.compile(
    r"[+-]?(?:[0-9]++(?:[.,'’ ][0-9]++)*+[.,]?|[.,][0-9]++)(?:[eEdD][+-]?[0-9]++)?"
)
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(?:\1[0-9]{3})*+(?:[.,][0-9]*+)?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    text: str
    cells: list[str]
    numeric: tuple[int, ...]  # which cells are numbers

    @property
    def words(self) -> list[str]:
        """The other cells."""
        numeric = set(self.numeric)
        return [cell for k, cell in enumerate(self.cells) if k not in numeric]


def fault_at(row: Row, cause: str, remedy: str) -> InputError:
    return InputError(f"Line {row.line}, {quoted(row.text)}, {cause}: {remedy}.")


def too_many() -> InputError:
    return InputError(f"There are more than {MAX_POINTS:,} points: thin them out.")


def filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold anything, with their numbers; [1 2; 3 4] gives two. A comment above
    the numbers stays, as NumPy puts its header in one."""
    if max(map(text.count, ",;\t")) > _MOST_CELLS:
        raise too_many()
    if next(islice(_TWO_NUMBERS.finditer(text), MAX_POINTS, None), None):
        raise too_many()
    remarks = any(marker in text for marker in ("#", "%", "!", "//"))
    touching = fixed_width.may_touch(text)
    number, position, count = 1, 0, 0
    for match in re.finditer(r"[^\n]+", text):
        number, position = number + text.count("\n", position, match.start()), match.start()
        line = match[0].rstrip()
        if touching:
            line = fixed_width.parted(line)
        if "(" in line:  # old airfoil tables bracket the ordinates that were extrapolated
            line = re.sub(r"^(\s*[-+.0-9]+\s+)\(([-+.0-9]+)\)$", r"\1\2", line)
        if remarks and (remark := _REMARK.search(line)) and not _COMMENT.match(line):
            line = line[: remark.start()].rstrip()
        parts = [line]
        if line.endswith(("]", "];", "],", ")", "),", "}", "},")) or "[" in line[:50]:
            bare = _ASSIGNMENT.sub("", line.strip())
            if not re.search("[a-cf-zA-CF-Z]", bare):
                parts = _BETWEEN_ROWS.sub("\n", bare).replace(";", "\n").split("\n", _MOST_LINES)
                parts = [part.strip("[](){}, \t") for part in parts]
        count += len(parts)
        if count > 3 * _MOST_LINES:
            raise InputError(
                f"There are too many lines: keep to {MAX_POINTS:,} points and little else."
            )
        yield from ((number, part) for part in parts if part.strip(' \t,;"'))


def split_row(line: int, text: str, separator: str | None) -> Row:
    if _COMMENT.match(text):
        return Row(line, text, [], ())
    cells = split_cells(text, separator)
    return Row(line, text, cells, tuple(k for k, c in enumerate(cells) if _NUMBER.fullmatch(c)))


def split_cells(text: str, separator: str | None) -> list[str]:
    text = text.rstrip(",; \t")
    if separator is None:
        cells = text.split(None, _MOST_LINES)
    elif '"' in text and len(text) < csv.field_size_limit():
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = text.split(separator, _MOST_LINES)
    if len(cells) > _MOST_LINES:
        raise too_many()
    return [cell.strip(" \t\"'") for cell in cells]


def likeness(text: str, separator: str | None) -> float:
    """How much a line looks like a point when it is split so."""
    row = split_row(0, text, separator)
    numbers = sum(" " not in row.cells[k] or separator != "," for k in row.numeric)
    return 0 if numbers < 2 else 1 if numbers == sum(map(bool, row.cells)) else 0.5


def to_numbers(rows: list[Row], separator: str | None) -> Array:
    """The numeric cells, with one meaning for points and commas throughout the file."""
    cells = [row.cells[k] for row in rows for k in row.numeric]
    width, joined = len(rows[0].numeric), "\n".join(cells)
    if not re.search("[,'’ ]|\\.[0-9]+\\.", joined):
        plain = joined.lower().replace("d", "e").split()
        return np.array(list(map(float, plain))).reshape(-1, width)

    marks = [re.findall("[.,]", cell) for cell in cells]
    doubtful = [bool(_THOUSANDS_OR_DECIMAL.fullmatch(cell)) for cell in cells]
    decimal = {m[-1] for m, d in zip(marks, doubtful, strict=True) if m and m.count(m[-1]) == 1 > d}
    decimal = decimal or ({","} if separator == ";" else set())
    sure = "\n".join(cell for cell, d in zip(cells, doubtful, strict=True) if not d)
    hundreds = re.search("^[+-]?(?:[0-9]{3}|[0-9]+[.,][0-9]{3}[.,])", sure, re.MULTILINE)
    values = []
    for k, cell in enumerate(cells):
        row, grouped = rows[k // width], _GROUPED.fullmatch(cell)
        if doubtful[k] and len(decimal) != 1:
            whole, part = re.split("[.,]", cell)
            remedy = f"write {whole}{part} or {whole}.{part}0, and likewise on the other lines"
            raise fault_at(row, f"has the ambiguous number {cell}", remedy)
        if grouped and not (doubtful[k] and grouped[1] in decimal):
            # Among small numbers with decimal commas, 1.234 is more likely a slip than a thousand.
            if doubtful[k] and not hundreds:
                raise fault_at(row, f"has the ambiguous number {cell}", "use one decimal mark only")
            cell = cell.replace(grouped[1], "")
        try:
            values.append(float(cell.lower().replace("d", "e").replace(",", ".")))
        except ValueError:
            raise fault_at(row, f"has {quoted(cell)}, which is no number", "correct it") from None
    return np.array(values).reshape(-1, width)
