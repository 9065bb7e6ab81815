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

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, quoted
from nysapp.outlines import date_line, fixed_width, ordering
from nysapp.outlines.samples import MAX_POINTS
from nysapp.text import brief, decode

MAX_BYTES = 5 * 2**20
_MOST_LINES = MAX_POINTS + 1000  # with room for titles
_MOST_CELLS = 12 * _MOST_LINES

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
_THIRD_AXIS = re.compile(
    r"(?:(?:pos|position|coord|coordinate|point)[ _.]?)?z(?:$|[^a-z]|pos|coord)"
)
_FLAT = 1e-5  # of the outline's size: what rounding leaves of a coordinate that is constant
# Two decimal numbers, or one beside the stars that Fortran prints for a number that is too wide.
_LIKE_A_POINT = re.compile(
    r" *+(?:[-+]?[0-9]*+[.,][0-9]++(?:[eEdD][-+]?[0-9]++)?|\*{3,}+)"
    r"(?:[\s,;|:/+-]++[0-9]*+[.,][0-9]|(?<=[0-9]) *+\*{3}|(?<=\*)[0-9]*+\.[0-9])"
)
_POLAR = re.compile(r"(?:r|rho|ρ|radius)(?:$|[^a-z0-9.])")
_ANGLE = re.compile(
    r"(?:t|th|theta|θ|phi|φ|angle|ang|a|deg|degrees|rad|azimuth|bearing)(?:$|[^a-z])"
)
_COMPASS = {
    "x": re.compile(r"(?:lon|long|lng|longitude)(?:$|[^a-z])"),
    "y": re.compile(r"(?:lat|latitude)(?:$|[^a-z])"),
}
_TOTAL = re.compile(
    r"(?i)(?:grand |sub)?(?:totals?|totale|sum|summe|somme|suma|gesamt|mean|average|avg|median|"
    r"min|max|count|std)\b"
)
_NO_NUMBER = re.compile(
    r"(?i)[+-]?(?:nan|inf|infinity|na|n/a|null|none)|#.*|[-+0-9]*+[.][-+.0-9eo]*+"
)


@dataclass(frozen=True, slots=True)
class _Row:
    line: int
    text: str
    cells: list[str]
    numeric: tuple[int, ...]  # which cells are numbers

    @property
    def words(self) -> list[str]:
        """The other cells."""
        numeric = set(self.numeric)
        return [cell for k, cell in enumerate(self.cells) if k not in numeric]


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


def read_table(text: str) -> Table:
    lines = list(_lines(text))
    sample = [text[:500] for _, text in lines[:: len(lines) // 200 + 1]]
    separator = max(_SEPARATORS, key=lambda each: sum(_score(text, each) for text in sample))
    above, rows, titles = _table([_row(line, text, separator) for line, text in lines])
    values = _numbers(rows, separator)
    for row in above:
        if scale := _SCALE.fullmatch(row.text.strip()):
            with np.errstate(all="ignore"):
                values = values * float(scale[1])
    if not (np.abs(values) < 1e100).all():
        row = rows[int(np.nan_to_num(np.abs(values), nan=np.inf).max(axis=1).argmax())]
        raise _at(row, "has too large a number", "correct it")
    heading, totals = _heading(rows, values), _totals(rows, values)
    warnings = [
        f"Left out line {row.line}, {quoted(row.text)}, which sums up the others."
        for row in rows[len(rows) - totals :]
    ]
    if heading and values[0].sum() != len(rows) - 1:
        warnings.append(f"Took line {rows[0].line}, {quoted(rows[0].text)}, for a title.")
    rows, values = rows[heading : len(rows) - totals], values[heading : len(rows) - totals]

    numbers, named = np.array([row.line for row in rows]), False
    if len(rows) == 1 and values.size % 2 == 0:  # x, y, x, y, …
        points, numbers = values.reshape(-1, 2), numbers.repeat(values.size // 2)
    elif len(rows) == 2 and values.shape[1] > 2:  # a row of x above a row of y
        points, numbers = (
            values.T[:, :: -1 if rows[0].cells[0].lower() == "y" else 1],
            numbers[:1].repeat(values.shape[1]),
        )
    else:
        columns, named = _columns(above, rows, values, separator)
        points = values[:, columns[:2]]
        if len(columns) == 3:
            warnings.append(_from_above(values[:, columns]))
    if len(points) > MAX_POINTS:
        raise _too_many()
    _check_numbered_header(rows[0], points)
    if len(points) > 4 and (np.diff(points[:, 0]) == 1).all():
        raise _at(rows[0], "has an index and only one coordinate", "put x and y on each line")
    z = points[:, 0] + 1j * points[:, 1]
    if named and (cut := date_line.cut_meridian([z])) is not None:
        z = date_line.unwrapped(z.real, cut) + 1j * z.imag
        warnings.append(date_line.WARNING)
    remote = np.abs(z).min() > 10 * np.abs(z - z[0]).max() and bool((z != z.round(2)).any())
    return Table(_bodies(z, numbers, titles), tuple(warnings), geographic=named or remote)


def _bodies(z: Array, lines: Array, titles: list[int]) -> list[Array]:
    """MSES puts 999 999 between the elements of an airfoil, and others a title or a blank line."""
    marks = (z == 999 + 999j) & (np.abs(z[z != 999 + 999j]).max(initial=0) < 500)
    if marks.all():
        raise InputError("The file has only 999 999, which parts outlines: add their points.")
    z, lines, cuts = z[~marks], lines[~marks], [*titles, *lines[marks]]
    found, spacing = [], np.median(np.diff(lines, prepend=0))  # a file may be double spaced
    for part in np.split(np.arange(len(z)), np.unique(np.searchsorted(lines, cuts))):
        if len(part):
            lap = ordering.round_the_nose(z[part])
            gaps = np.flatnonzero(np.diff(lines[part]) > spacing) + 1
            found += ordering.bodies(lap, gaps if np.array_equal(lap, z[part]) else gaps[:0])
    return found


def _heading(rows: list[_Row], values: Array) -> int:
    """1 if the first row is Lednicer's two counts or a title such as "63 412": whole numbers, far
    from an outline that has none."""
    first, rest = values[0], values[1:]
    if (
        len(rest) < 6
        or len(first) != 2
        or (first != first.round()).any()
        or (rest == rest.round()).all()
    ):
        return 0
    counts = first.sum() == len(rest) and first.min() > 1 and np.ptp(rest[:, 1]) < first.min() / 2
    return int(
        bool(counts and first[1] > rest[:, 1].max())
        or np.abs(first - rest[0]).max() > 5 * np.ptp(rest, axis=0).max()
    )


def _totals(rows: list[_Row], values: Array) -> int:
    """How many rows at the end are a spreadsheet's totals or means."""
    count = 0
    while count < len(rows) - 3 and any(map(_TOTAL.match, rows[-1 - count].cells)):
        count += 1
    if count or len(rows) < 5:
        return count
    labels = [[word.rstrip("0123456789") for word in row.words] for row in rows[-3:]]
    apart = np.abs(values[-1] - values[-2]).max() > 2 * np.ptp(values[:-1], axis=0).max()
    unlike = apart or labels[0] == labels[1] != labels[2]
    return int(unlike and np.allclose(values[:-1].sum(axis=0), values[-1], rtol=1e-3, atol=0))


def _at(row: _Row, cause: str, remedy: str) -> InputError:
    return InputError(f"Line {row.line}, {quoted(row.text)}, {cause}: {remedy}.")


def _too_many() -> InputError:
    return InputError(f"There are more than {MAX_POINTS:,} points: thin them out.")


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


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold anything, with their numbers; [1 2; 3 4] gives two. A comment above
    the numbers stays, as NumPy puts its header in one."""
    if max(map(text.count, ",;\t")) > _MOST_CELLS:
        raise _too_many()
    if next(islice(_TWO_NUMBERS.finditer(text), MAX_POINTS, None), None):
        raise _too_many()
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


def _row(line: int, text: str, separator: str | None) -> _Row:
    if _COMMENT.match(text):
        return _Row(line, text, [], ())
    cells = _cells(text, separator)
    return _Row(line, text, cells, tuple(k for k, c in enumerate(cells) if _NUMBER.fullmatch(c)))


def _cells(text: str, separator: str | None) -> list[str]:
    text = text.rstrip(",; \t")
    if separator is None:
        cells = text.split(None, _MOST_LINES)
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


def _table(rows: list[_Row]) -> tuple[list[_Row], list[_Row], list[int]]:
    """The lines above the numbers, the rows of numbers, and the line numbers of titles among them.
    Nothing that might be a point is passed over in silence."""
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
    headers = (k for k in above.values() if len(rows[k].cells) == len(model.cells))
    spaced = len(model.text.split()) == len(model.cells)  # then two words are more often a title
    header = max(
        (k for k in headers if not spaced or any(_AXIS.match(c.lower()) for c in rows[k].cells)),
        default=-1,
    )
    titles, start = [], first
    for k, row in enumerate(rows):
        if (
            first < k < places[-1]
            and row.cells
            and row.numeric != pattern
            and _parts_bodies(rows, start, k)
        ):
            titles.append(row.line)
            start = k + 1
            continue
        if row.numeric == pattern or not row.cells or k < header:
            continue
        garbled = len(row.numeric) < 2 and _LIKE_A_POINT.match(row.text)
        if not garbled and row.text in above:
            continue
        if not garbled and k < first and _is_title(row, model, header >= 0):
            continue
        if not garbled and k > places[-1] and _is_footer(row, model):
            continue
        raise _at(
            row,
            f"does not have {len(pattern)} finite numbers laid out as on line {model.line}",
            "correct it, or start it with # to leave it out",
        )
    return rows[:first], [rows[k] for k in places], titles


def _parts_bodies(rows: list[_Row], start: int, k: int) -> bool:
    """Whether the row k names the next element: it is words, after points that have closed."""
    if not _is_words(rows[k]) or k - start < 4:
        return False
    try:
        z = np.array(
            [
                complex(*(float(row.cells[j]) for j in row.numeric[-2:]))
                for row in rows[start:k]
                if len(row.numeric) > 1
            ]
        )
    except ValueError:
        return False
    return len(z) > 3 and bool(abs(z[-1] - z[0]) <= 1.5 * np.abs(np.diff(z)).max())


def _is_words(row: _Row) -> bool:
    """True of "RAF 6.5" and "Camber: 2,0", and false of "nan 0.5" and "1.O 0.5"."""
    first = row.cells[0]
    return bool(
        re.match(r"[^\W\d]|[0-9]+(?:$|[^0-9.,])", first)
        and re.search(r"[^\W\d]{2}|^[^\W\d]", row.text)
        and not any(map(_NO_NUMBER.fullmatch, row.words))
    )


def _is_title(row: _Row, model: _Row, below_header: bool) -> bool:
    if row.cells == ["", "0", "1"] or _SCALE.fullmatch(row.text.strip()):  # pandas, MATLAB
        return True
    if len(row.cells) == len(row.numeric):
        count, bounds = len(row.cells) == 1, len(row.cells) in (4, 5) and len(model.cells) == 2
        return count or bounds  # of the points, and of MSES's domain
    spaced = len(model.text.split()) == len(model.cells)  # as an airfoil's are, with any title
    if spaced and _is_words(row) and not below_header:
        return True
    return not (below_header or _might_be_point(row, model))


def _is_footer(row: _Row, model: _Row) -> bool:
    has_text = len(row.cells) > len(row.numeric)
    return has_text and (_is_words(row) or not _might_be_point(row, model))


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
) -> tuple[list[int], bool]:
    """Which of the numeric columns are x and y: by the header, or else by elimination. And whether
    it calls them longitude and latitude. A column headed z comes third, if it varies too."""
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
                heights = [j for j, k in enumerate(first.numeric) if _THIRD_AXIS.match(names[k])]
                return _plane([axes.index("x"), axes.index("y"), *heights[:1]], values), False
            axes = [
                "".join(a for a, word in _COMPASS.items() if word.match(names[k]))
                for k in first.numeric
            ]
            if axes.count("x") == axes.count("y") == 1:
                return [axes.index("x"), axes.index("y")], True
            if any(map(_POLAR.match, names)) and any(map(_ANGLE.match, names)):
                raise _at(row, "names polar coordinates", "convert them to columns x and y")
    columns = list(range(values.shape[1]))
    if len(columns) > 2 and len(values) > 2:
        # Round a closed curve x and y rise and fall, unlike an index, a parameter or z = 0.
        rises, falls = (
            (values[1:] > values[:-1]).any(axis=0),
            (values[1:] < values[:-1]).any(axis=0),
        )
        columns = np.flatnonzero(rises & falls).tolist()
        if len(columns) == 3 and len(in_plane := _plane(columns, values)) == 2:
            columns = in_plane
        if len(columns) != 2 and values.shape[1] == 3 and (values[1:, 0] > values[:-1, 0]).all():
            columns = [1, 2]
    if len(columns) != 2:
        raise _at(
            first,
            f"has {values.shape[1]} numbers, and it is unclear which are x and y",
            "add a header that names them, and with decimal commas put semicolons between columns",
        )
    return columns, False


def _plane(columns: list[int], values: Array) -> list[int]:
    """Of the columns of x, y and z, the two that vary; or all three if none is constant."""
    if len(columns) < 3:
        return columns
    x, y, z = columns
    extent = np.ptp(values, axis=0)
    flat = extent <= _FLAT * extent[columns].max()
    if flat[z] or (flat[x] and flat[y]):
        return [x, y]
    if flat[y]:
        return [x, z]
    return [y, z] if flat[x] else columns


def _from_above(xyz: Array) -> str:
    """The warning for points that lie in no plane of the axes."""
    along, across = np.linalg.svd(xyz[:, :2] - xyz[0, :2], compute_uv=False)
    if across <= 10 * _FLAT * along:
        raise InputError(
            "The points lie in an upright plane that is neither x–z nor y–z: turn them about the "
            "z axis into one of those."
        )
    height = brief(np.ptp(xyz[:, 2]))
    return f"Took the points as seen from above, and left out z, which varies by {height}."


def _check_numbered_header(first: _Row, points: Array) -> None:
    """pandas heads unnamed columns 0 and 1, which also reads as a point."""
    if first.cells == ["0", "1"] and len(points) > 8:
        steps = np.hypot(*(np.roll(points, -1, axis=0) - points).T)
        if min(steps[0], steps[-1]) > 2 * steps[1:-1].max():
            raise _at(first, "could be a header or a stray point", "change it to x,y or delete it")
