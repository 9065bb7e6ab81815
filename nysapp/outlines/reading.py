"""Points from text, as Excel, MATLAB, NumPy, Fortran and people write them."""

import os
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, quoted
from nysapp.outlines import date_line, ordering
from nysapp.outlines.cells import (
    SEPARATORS,
    Row,
    fault_at,
    filled_lines,
    likeness,
    split_row,
    to_numbers,
    too_many,
)
from nysapp.outlines.columns import AXIS, check_numbered_header, coordinate_columns, from_above
from nysapp.outlines.loops import OPEN_STROKES
from nysapp.outlines.samples import MAX_POINTS
from nysapp.outlines.titles import SCALE, heading_rows, sort_rows, total_rows
from nysapp.text import decode

MAX_BYTES = 5 * 2**20

_BINARY = (
    b"PK\x03\x04",
    b"\xd0\xcf\x11\xe0",
    b"\x93NUMPY",
    b"MATLAB 5",
    b"%PDF",
    b"\x89PNG",
    b"\x1f\x8b",
    b"AC10",
)


@dataclass(frozen=True, eq=False)
class Table:
    bodies: list[Array]  # the complex points of each outline
    warnings: tuple[str, ...]
    geographic: bool  # whether its header or its place suggests a map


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
    """The points (M, 2) in a table of text, in its order; an airfoil's go round from its tail."""
    return as_xy(np.concatenate(read_table(as_text(data)).bodies))


def read_table(text: str, open_strokes: bool = False) -> Table:
    """With `open_strokes`, nothing is inferred from the points' going round an outline."""
    lines = list(filled_lines(text))
    sample = [text[:500] for _, text in lines[:: len(lines) // 200 + 1]]
    separator = max(SEPARATORS, key=lambda each: sum(likeness(text, each) for text in sample))
    above, rows, titles = sort_rows([split_row(line, text, separator) for line, text in lines])
    values = to_numbers(rows, separator)
    for row in above:
        if scale := SCALE.fullmatch(row.text.strip()):
            with np.errstate(all="ignore"):
                values = values * float(scale[1])
    if not (np.abs(values) < 1e100).all():
        row = rows[int(np.nan_to_num(np.abs(values), nan=np.inf).max(axis=1).argmax())]
        raise fault_at(row, "has too large a number", "correct it")
    heading, totals = heading_rows(rows, values), total_rows(rows, values)
    warnings = [
        f"Left out line {row.line}, {quoted(row.text)}, which sums up the others."
        for row in rows[len(rows) - totals :]
    ]
    if heading and values[0].sum() != len(rows) - 1:
        warnings.append(f"Took line {rows[0].line}, {quoted(rows[0].text)}, for a title.")
    rows, values = rows[heading : len(rows) - totals], values[heading : len(rows) - totals]

    numbers, named = np.array([row.line for row in rows]), False
    two_ends = open_strokes and _are_two_points(above, rows, values)
    if len(rows) == 1 and values.size % 2 == 0:  # x, y, x, y, …
        points, numbers = values.reshape(-1, 2), numbers.repeat(values.size // 2)
    elif len(rows) == 2 and values.shape[1] > 2 and not two_ends:  # a row of x above a row of y
        points, numbers = (
            values.T[:, :: -1 if rows[0].cells[0].lower() == "y" else 1],
            numbers[:1].repeat(values.shape[1]),
        )
    else:
        columns, named = coordinate_columns(above, rows, values, separator, not open_strokes)
        points = values[:, columns[:2]]
        if len(columns) == 3:
            warnings.append(from_above(values[:, columns]))
    if len(points) > MAX_POINTS:
        raise too_many()
    check_numbered_header(rows[0], points)
    if len(points) > 4 and (np.diff(points[:, 0]) == 1).all() and not open_strokes:
        remedy = f"put x and y on each line, or if it is an open arc {OPEN_STROKES}"
        raise fault_at(rows[0], "has an index and only one coordinate", remedy)
    z = points[:, 0] + 1j * points[:, 1]
    if named and (cut := date_line.cut_meridian([z])) is not None:
        z = date_line.unwrapped(z.real, cut) + 1j * z.imag
        warnings.append(date_line.WARNING)
    remote = np.abs(z).min() > 10 * np.abs(z - z[0]).max() and bool((z != z.round(2)).any())
    bodies = _bodies(z, numbers, titles, open_strokes)
    return Table(bodies, tuple(warnings), geographic=named or remote)


def _are_two_points(above: list[Row], rows: list[Row], values: Array) -> bool:
    """Whether two rows of several numbers are a segment's ends, and not x above y."""
    if rows[0].cells[0].lower() in ("x", "y"):
        return False
    has_header = any(AXIS.match(cell.lower()) for row in above for cell in row.cells)
    return has_header or (values.shape[1] == 3 and not values[:, 2].any())


def _bodies(z: Array, lines: Array, titles: list[int], open_strokes: bool) -> list[Array]:
    """MSES puts 999 999 between the elements of an airfoil, and others a title or a blank line."""
    marks = (z == 999 + 999j) & (np.abs(z[z != 999 + 999j]).max(initial=0) < 500)
    if marks.all():
        raise InputError("The file has only 999 999, which parts outlines: add their points.")
    z, lines, cuts = z[~marks], lines[~marks], [*titles, *lines[marks]]
    found, spacing = [], np.median(np.diff(lines, prepend=0))  # a file may be double spaced
    for part in np.split(np.arange(len(z)), np.unique(np.searchsorted(lines, cuts))):
        gaps = np.flatnonzero(np.diff(lines[part]) > spacing) + 1
        if len(part) and open_strokes:
            found += ordering.strokes(z[part], gaps)
        elif len(part):
            lap = ordering.round_the_nose(z[part])
            found += ordering.bodies(lap, gaps if np.array_equal(lap, z[part]) else gaps[:0])
    return found


def as_text(data: str | bytes) -> str:
    """A file's content with plain signs and spaces, and one kind of line ending."""
    if not isinstance(data, str | bytes | bytearray):
        raise InputError(f"The points cannot be read from {quoted(data)}: pass text or bytes.")
    if len(data) > MAX_BYTES:
        raise InputError("The file is larger than 5 MB: save fewer points, or fewer digits.")
    binary = not isinstance(data, str) and data.startswith(_BINARY)
    # Code pages agree on digits and signs, so a wrong guess garbles only titles.
    text = data if isinstance(data, str) else decode(bytes(data), code_page="cp1252")
    text = text.rstrip("\0\x1a").replace("\ufeff", "").replace("\u200b", "")
    if binary or "\0" in text:
        raise InputError(
            "The file is not plain text: save it as CSV with columns x and y, or as SVG, DXF or "
            "GeoJSON."
        )
    if not text.isascii():
        text = re.sub("[\xa0\u2000-\u200a\u202f\u3000]", " ", re.sub("[−–‐‑]", "-", text))
        text = re.sub("[！-～]+", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n")
    return re.sub("[\r\x85\u2028\u2029]", "\n", text)
