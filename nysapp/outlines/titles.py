"""Which rows of a table are points, and which are titles, footers or totals."""

import re
from collections import Counter

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.outlines.cells import Row, fault_at
from nysapp.outlines.columns import AXIS

SCALE = re.compile(r"(1\.0e[+-][0-9]{2,3}) \*")  # MATLAB prints a common factor above a matrix
# Two decimal numbers, or one beside the stars that Fortran prints for a number that is too wide.
_LIKE_A_POINT = re.compile(
    r" *+(?:[-+]?[0-9]*+[.,][0-9]++(?:[eEdD][-+]?[0-9]++)?|\*{3,}+)"
    r"(?:[\s,;|:/+-]++[0-9]*+[.,][0-9]|(?<=[0-9]) *+\*{3}|(?<=\*)[0-9]*+\.[0-9])"
)
_TOTAL = re.compile(
    r"(?i)(?:grand |sub)?(?:totals?|totale|sum|summe|somme|suma|gesamt|mean|average|avg|median|"
    r"min|max|count|std)\b"
)
_NO_NUMBER = re.compile(
    r"(?i)[+-]?(?:nan|inf|infinity|na|n/a|null|none)|#.*|[-+0-9]*+[.][-+.0-9eo]*+"
)


def heading_rows(rows: list[Row], values: Array) -> int:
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


def total_rows(rows: list[Row], values: Array) -> int:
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


def sort_rows(rows: list[Row]) -> tuple[list[Row], list[Row], list[int]]:
    """The lines above the numbers, the rows of numbers, and the line numbers of titles among them.
    Nothing that might be a point is passed over in silence."""
    patterns = Counter(row.numeric for row in rows if len(row.numeric) > 1)
    if not patterns:
        if single := next((row for row in rows if row.numeric), None):
            raise fault_at(single, "has only one number", "put x and y on each line")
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
        (k for k in headers if not spaced or any(AXIS.match(c.lower()) for c in rows[k].cells)),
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
        raise fault_at(
            row,
            f"does not have {len(pattern)} finite numbers laid out as on line {model.line}",
            "correct it, or start it with # to leave it out",
        )
    return rows[:first], [rows[k] for k in places], titles


def _parts_bodies(rows: list[Row], start: int, k: int) -> bool:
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


def _is_words(row: Row) -> bool:
    """True of "RAF 6.5" and "Camber: 2,0", and false of "nan 0.5" and "1.O 0.5"."""
    first = row.cells[0]
    return bool(
        re.match(r"[^\W\d]|[0-9]+(?:$|[^0-9.,])", first)
        and re.search(r"[^\W\d]{2}|^[^\W\d]", row.text)
        and not any(map(_NO_NUMBER.fullmatch, row.words))
    )


def _is_title(row: Row, model: Row, below_header: bool) -> bool:
    if row.cells == ["", "0", "1"] or SCALE.fullmatch(row.text.strip()):  # pandas, MATLAB
        return True
    if len(row.cells) == len(row.numeric):
        count, bounds = len(row.cells) == 1, len(row.cells) in (4, 5) and len(model.cells) == 2
        return count or bounds  # of the points, and of MSES's domain
    spaced = len(model.text.split()) == len(model.cells)  # as an airfoil's are, with any title
    if spaced and _is_words(row) and not below_header:
        return True
    return not (below_header or _might_be_point(row, model))


def _is_footer(row: Row, model: Row) -> bool:
    has_text = len(row.cells) > len(row.numeric)
    return has_text and (_is_words(row) or not _might_be_point(row, model))


def _might_be_point(row: Row, model: Row) -> bool:
    """True of "n/a, 0.5", and false of "Points, 200"."""
    if not row.numeric or len(row.cells) != len(model.cells):
        return False
    label = row.cells[0].lower()
    named = label[:1].isalpha() and label not in ("nan", "inf", "na", "n/a")
    return not (named and len(row.numeric) == 1 and row.cells[row.numeric[0]].isdigit())
