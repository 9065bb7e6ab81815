"""Points from text, as Excel, MATLAB, NumPy, Fortran and people write them."""

import csv
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.outlines.samples import MAX_POINTS
from nysapp.text import decode

MAX_BYTES = 5 * 2**20
_MOST_LINES = MAX_POINTS + 1000  # with room for titles
_MOST_CELLS = 12 * _MOST_LINES

_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x93NUMPY", b"MATLAB 5", b"%PDF", b"\x89PNG")
_SEPARATORS = (";", "\t", ",", "|", None)  # None is any white space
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
_SCALE = re.compile(r"(1\.0e[+-][0-9]{2,3}) \*")  # MATLAB prints a common factor above a matrix
_AXIS = re.compile(
    r"(?:(?:pos|position|coord|coordinate|point)[ _.]?)?([xy])(?:$|[^a-z]|pos|coord)"
)
_POLAR = re.compile(r"(?:r|rho|ρ|radius)(?:$|[^a-z])")


@dataclass(frozen=True, slots=True)
class _Row:
    line: int
    text: str
    cells: list[str]
    numeric: tuple[int, ...]  # which cells are numbers


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The file's content, or enough of it to show that it is too large."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"A path cannot be {quoted(path)}: pass the name of a file.")
    try:
        with open(os.path.expanduser(path), "rb") as file:
            return file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "not a valid name"
        name = quoted(Path(path).name or str(path))
        raise InputError(f"Cannot read {name} ({cause}): give the path of a text file.") from None


def read_points(data: str | bytes) -> Array:
    """The points (M, 2) in a table of text, in its order."""
    lines = list(_lines(_decode(data)))
    sample = [text[:500] for _, text in lines[:: len(lines) // 200 + 1]]
    separator = max(_SEPARATORS, key=lambda each: sum(_score(text, each) for text in sample))
    above, rows = _table([_row(line, text, separator) for line, text in lines])
    values = _numbers(rows, separator)
    for row in above:
        if scale := _SCALE.fullmatch(row.text.strip()):
            with np.errstate(all="ignore"):
                values = values * float(scale[1])
    if len(rows) == 2 and values.shape[1] > 2:  # a row of x above a row of y
        points = values.T[:, :: -1 if rows[0].cells[0].lower() == "y" else 1]
    else:
        points = values[:, _columns(above, rows, values, separator)]
    if len(points) > MAX_POINTS:
        raise _too_many()
    if not (np.abs(points) < 1e100).all():
        row = rows[int(np.nan_to_num(np.abs(values), nan=np.inf).max(axis=1).argmax())]
        raise _at(row, "has too large a number", "correct it")
    _check_numbered_header(rows[0], points)
    if len(points) > 4 and (np.diff(points[:, 0]) == 1).all():
        raise _at(rows[0], "has an index and only one coordinate", "put x and y on each line")
    return points


def _at(row: _Row, cause: str, remedy: str) -> InputError:
    return InputError(f"Line {row.line}, {quoted(row.text)}, {cause}: {remedy}.")


def _too_many() -> InputError:
    return InputError(f"There are more than {MAX_POINTS:,} points: thin them out.")


def _decode(data: str | bytes) -> str:
    if not isinstance(data, str | bytes | bytearray):
        raise InputError(f"The points cannot be read from {quoted(data)}: pass text or bytes.")
    if len(data) > MAX_BYTES:
        raise InputError("The file is larger than 5 MB: save fewer points, or fewer digits.")
    binary = not isinstance(data, str) and data.startswith(_BINARY)
    # Code pages agree on digits and signs, so a wrong guess garbles only titles.
    text = data if isinstance(data, str) else decode(bytes(data), code_page="cp1252")
    text = text.rstrip("\0\x1a").replace("\ufeff", "").replace("\u200b", "")
    if binary or "\0" in text:
        raise InputError("The file is not plain text: save the points as CSV, in columns x and y.")
    if not text.isascii():
        text = re.sub("[\xa0\u2000-\u200a\u202f\u3000]", " ", re.sub("[−–‐‑]", "-", text))
        text = re.sub("[！-～]+", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
    return text


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold anything, with their numbers; [1 2; 3 4] gives two. A comment above
    the numbers stays, as NumPy puts its header in one."""
    if max(map(text.count, ",;\t")) > _MOST_CELLS:
        raise _too_many()
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n")
    text = re.sub("[\r\x85\u2028\u2029]", "\n", text)
    if next(islice(_TWO_NUMBERS.finditer(text), MAX_POINTS, None), None):
        raise _too_many()
    remarks = any(marker in text for marker in ("#", "%", "!", "//"))
    number, position, count = 1, 0, 0
    for match in re.finditer(r"[^\n]+", text):
        number, position = number + text.count("\n", position, match.start()), match.start()
        line = match[0].rstrip()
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


def _row(line: int, text: str, separator: str | None) -> _Row:
    if _COMMENT.match(text):
        return _Row(line, text, [], ())
    cells = _cells(text, separator)
    return _Row(line, text, cells, tuple(k for k, c in enumerate(cells) if _NUMBER.fullmatch(c)))


def _cells(text: str, separator: str | None) -> list[str]:
    text = text.rstrip(",; \t")
    if separator is None:
        # Fortran's fixed columns leave no space before a minus sign.
        cells = re.sub(r"(?<=[eEdD][+-][0-9][0-9])-", " -", text).split(None, _MOST_LINES)
    elif '"' in text and len(text) < csv.field_size_limit():
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = text.split(separator, _MOST_LINES)
    if len(cells) > _MOST_LINES:
        raise _too_many()
    return [cell.strip(" \t\"'") for cell in cells]


def _score(text: str, separator: str | None) -> float:
    """How much a line looks like a point when it is split so."""
    row = _row(0, text, separator)
    numbers = sum(" " not in row.cells[k] or separator != "," for k in row.numeric)
    return 0 if numbers < 2 else 1 if numbers == sum(map(bool, row.cells)) else 0.5


def _table(rows: list[_Row]) -> tuple[list[_Row], list[_Row]]:
    """The lines above the numbers, and the rows of numbers. Nothing that might be a point is
    passed over in silence."""
    patterns = Counter(row.numeric for row in rows if len(row.numeric) > 1)
    if not patterns:
        if single := next((row for row in rows if row.numeric), None):
            raise _at(single, "has only one number", "put x and y on each line")
        raise InputError("No points were found: give one on each line, as two numbers x and y.")
    # The widest of the common layouts: the others have cells that could not be read.
    common = [each for each, count in patterns.items() if 4 * count >= max(patterns.values())]
    pattern = max(
        reversed(common), key=lambda each: (patterns[each] > 1, len(each), patterns[each])
    )
    places = [k for k, row in enumerate(rows) if row.numeric == pattern]
    first, model = places[0], rows[places[0]]
    above = {row.text: k for k, row in enumerate(rows[:first]) if not row.numeric}
    header = max((k for k in above.values() if len(rows[k].cells) == len(model.cells)), default=-1)
    for k, row in enumerate(rows):
        if row.numeric == pattern or not row.cells or row.text in above or k < header:
            continue
        if k < first and _is_title(row, model, header >= 0):
            continue
        if k > places[-1] and not _might_be_point(row, model) and len(row.cells) > len(row.numeric):
            continue
        raise _at(
            row,
            f"does not have {len(pattern)} finite numbers laid out as on line {model.line}",
            "correct it, or start it with # to leave it out",
        )
    return rows[:first], [rows[k] for k in places]


def _is_title(row: _Row, model: _Row, below_header: bool) -> bool:
    if row.cells == ["", "0", "1"] or _SCALE.fullmatch(row.text.strip()):  # pandas, MATLAB
        return True
    if len(row.cells) == len(row.numeric):
        return len(row.cells) == 1 and row.cells[0].isdigit()  # the number of points
    return not (below_header or _might_be_point(row, model))


def _might_be_point(row: _Row, model: _Row) -> bool:
    """True of "n/a, 0.5", and false of "Points, 200"."""
    if not row.numeric or len(row.cells) != len(model.cells):
        return False
    label = row.cells[0].lower()
    named = label[:1].isalpha() and label not in ("nan", "inf", "na", "n/a")
    return not (named and len(row.numeric) == 1 and row.cells[row.numeric[0]].isdigit())


def _numbers(rows: list[_Row], separator: str | None) -> Array:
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
            raise _at(row, f"has the ambiguous number {cell}", remedy)
        if grouped and not (doubtful[k] and grouped[1] in decimal):
            # Among small numbers with decimal commas, 1.234 is more likely a slip than a thousand.
            if doubtful[k] and not hundreds:
                raise _at(row, f"has the ambiguous number {cell}", "use one decimal mark only")
            cell = cell.replace(grouped[1], "")
        try:
            values.append(float(cell.lower().replace("d", "e").replace(",", ".")))
        except ValueError:
            raise _at(row, f"has {quoted(cell)}, which is no number", "correct it") from None
    return np.array(values).reshape(-1, width)


def _columns(
    above: list[_Row], rows: list[_Row], values: Array, separator: str | None
) -> list[int]:
    """Which of the numeric columns are x and y: by the header, or else by elimination."""
    first = rows[0]
    for row in reversed(above[-3:]):
        header = re.sub(r"\([^()]{0,20}\)|\[[^\[\]]{0,20}\]", "", row.text[:2000].lower())
        header = header.lstrip("#%!/ ")
        for names in (_cells(header, separator), re.split(r"[\s,;]+", header.strip())):
            if len(names) == len(first.cells) - 1:  # R and pandas leave the index unnamed
                names = ["", *names]
            if len(names) != len(first.cells):
                continue
            axes = [axis[1] if (axis := _AXIS.match(names[k])) else "" for k in first.numeric]
            if axes.count("x") == axes.count("y") == 1:
                return [axes.index("x"), axes.index("y")]
            if any(_POLAR.match(name) for name in names) and "z" not in names:
                raise _at(row, "names polar coordinates", "convert them to columns x and y")
    columns = list(range(values.shape[1]))
    if len(columns) > 2 and len(values) > 2:
        # Round a closed curve x and y rise and fall, unlike an index, a parameter or z = 0.
        rises, falls = (
            (values[1:] > values[:-1]).any(axis=0),
            (values[1:] < values[:-1]).any(axis=0),
        )
        columns = np.flatnonzero(rises & falls).tolist()
        if len(columns) != 2 and values.shape[1] == 3 and (values[1:, 0] > values[:-1, 0]).all():
            columns = [1, 2]
    if len(columns) != 2:
        raise _at(
            first,
            f"has {values.shape[1]} numbers, and it is unclear which are x and y",
            "add a header that names them, and with decimal commas put semicolons between columns",
        )
    return columns


def _check_numbered_header(first: _Row, points: Array) -> None:
    """pandas heads unnamed columns 0 and 1, which also reads as a point."""
    if first.cells == ["0", "1"] and len(points) > 8:
        steps = np.hypot(*(np.roll(points, -1, axis=0) - points).T)
        if min(steps[0], steps[-1]) > 2 * steps[1:-1].max():
            raise _at(first, "could be a header or a stray point", "change it to x,y or delete it")
