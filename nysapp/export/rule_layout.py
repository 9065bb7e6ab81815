"""Which of a table's numbers are nodes, and which are weights.

Names and columns say so where there are any. Otherwise the rule itself does: read in the wrong
way, a table fails to integrate 1 and log x.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from nysapp.errors import InputError, check_integer, quoted
from nysapp.export.rule_text import Line, is_number
from nysapp.quadrature.moments import MET, Moments
from nysapp.quadrature.table_rule import OWN, WIDEST, OwnRule
from nysapp.text import counted

MOST_NODES = 60  # so many fit in a link
EXAMPLE = "give a node and its weight on each line, or the weights alone for nodes 1, 2 and so on."
_LIKE_A_ROW = re.compile(r"[-+.]?\d++(?!st|nd|rd|th|[-^])")  # unlike "6th-order" and "5-point"
_NAMES = {
    "node": r"\w*nodes?|abscissa[es]?|x[sijkp]?|chi|χ[ijkp]?",
    "weight": r"\w*weights?|w(ts?|gts?|[sijkp])?|gamma|γ[ijkl]?",
    "skip": "skip",
    "index": "index|[ijklp]",
}


@dataclass(frozen=True)
class Reading:
    nodes: Sequence[float]
    weights: Sequence[float]
    stated_skip: int | None
    description: str = ""

    @property
    def skip(self) -> int:
        """Unless it is stated it follows from the weights, which sum to skip − 1/2."""
        return self.stated_skip or min(max(round(math.fsum(self.weights) + 0.5), 1), WIDEST)

    def rule(self) -> OwnRule:
        if len(self.weights) > MOST_NODES:
            raise InputError(
                f"The table has {len(self.weights)} nodes: the page takes {MOST_NODES}."
            )
        return OwnRule(OWN, self.nodes, self.weights, self.skip)

    @property
    def is_possible(self) -> bool:
        try:
            OwnRule(OWN, self.nodes, self.weights, self.skip)
        except InputError:
            return False
        return True

    @property
    def is_plausible(self) -> bool:
        return self.is_possible and all(a < b for a, b in pairwise(self.nodes))

    @property
    def integrates_constants(self) -> bool:
        defect = abs(math.fsum(self.weights) - (self.skip - 0.5))
        return defect < max(0.005, MET * max(map(abs, self.weights)))

    @property
    def is_proven(self) -> bool:
        """Whether it integrates 1, and log x or a power, as no misreading does by chance."""
        if not self.is_possible:
            return False
        nodes, weights = np.array(self.nodes, float), np.array(self.weights, float)
        moments = Moments(nodes, weights, self.skip)
        return max(moments.residuals(0)) < MET or moments.other_singularity is not None


def find_rule(lines: list[Line], skips: list[float]) -> OwnRule:
    if not any(line.is_row or _is_labelled(line) for line in lines):
        raise InputError(f"The table holds no numbers: {EXAMPLE}")
    try:
        reading = _as_laid_out(lines, skips)
        if not reading.integrates_constants:
            _check_no_row_is_lost(lines)
        return reading.rule()
    except InputError:
        if proven := _in_any_layout(lines, _one_skip(skips)):
            return proven.rule()
        raise


def _as_laid_out(lines: list[Line], skips: list[float]) -> Reading:
    if reading := _named_lists(lines, _one_skip(skips)):
        return reading
    above, rows = _rows(lines)
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width:
            raise InputError(f"Line {row.number} of the table differs from those above: {EXAMPLE}")
    named = _named_columns(_header(above), width)
    if {"node", "weight"} <= named.keys():
        columns = {name: [row.value(row.cells[k]) for row in rows] for name, k in named.items()}
        skip = _one_skip([*skips, *columns.get("skip", ())])
        return Reading(columns["node"], columns["weight"], skip)
    table = [row.values for row in rows]
    if width == 1 or (len(rows) == 1 and width > 3):
        names = {name for line in above for name in map(_name, line.cells)}
        return _listed([value for row in table for value in row], _one_skip(skips), names)
    return _tabulated(table, _one_skip(skips))


def _check_no_row_is_lost(lines: list[Line]) -> None:
    """A line with a number and words passes for a title, unless the rule seems to lack a row."""
    for line in lines:
        if not line.is_row and _LIKE_A_ROW.match(line.cells[0]):
            raise InputError(
                f"Line {line.number}, {quoted(' '.join(line.cells))}, may be a title or a damaged "
                "row: correct it, or start it with # to leave it out."
            )


def _in_any_layout(lines: list[Line], skip: int | None) -> Reading | None:
    """From the numbers alone, if they prove to be a rule. So a list may wrap or have any name, and
    the first row may start with the rule's order and skip."""
    rows = (line for line in lines if line.is_row)
    numbers = [row.value(cell) for row in rows for cell in row.cells if is_number(cell)]
    readings: list[Reading] = []
    for start, number in enumerate(numbers[:4]):
        readings += _arrangements(numbers[start:], skip)
        if not float(number).is_integer():
            break
    return _proven(readings)


def _one_skip(skips: list[float]) -> int | None:
    if len(set(skips)) > 1:
        raise InputError("The table has several skips: give one.")
    return check_integer("The skip", skips[0], 1, WIDEST) if skips else None


def _name(word: str) -> str:
    """Which of _NAMES a title such as x_i or ExtraWeights spells, if any."""
    for name, spellings in _NAMES.items():
        if re.fullmatch(f"({spellings})(_.*)?", word[:40].lower()):
            return name
    return ""


def _label(line: Line) -> tuple[str, list[str]]:
    """What the words at the start of a line name, if it is one thing; and the cells after them."""
    count = next((k for k, cell in enumerate(line.cells) if is_number(cell)), len(line.cells))
    names = set(map(_name, line.cells[:count])) - {""}
    names = names - {"index"} or names
    return names.pop() if len(names) == 1 else "", line.cells[count:]


def _is_labelled(line: Line) -> bool:
    """True of "x = 1 2" and of "Weights (h) 0.5000", and false of "Weights for order 6"."""
    name, cells = _label(line)
    if not (name and cells and all(map(is_number, cells))):
        return False
    return line.is_row or bool(_name(line.cells[-len(cells) - 1]))


def _named_lists(lines: list[Line], skip: int | None) -> Reading | None:
    """Lists that each follow their name: in a program, under headings, or as a table's rows."""
    lists: list[tuple[str, list[float]]] = [("", [])]
    inline = False
    for line in lines:
        name, cells = _label(line)
        if _is_labelled(line):
            lists.append((name, [line.value(cell) for cell in cells]))
            inline = True
        elif not line.is_row:
            lists.append((name, []))
        elif all(map(is_number, line.cells)):
            lists[-1][1].extend(line.values)
        else:
            return None
    lists = [(name, values) for name, values in lists if values]
    names = [name for name, _ in lists]
    if inline and set(names) == {"node"}:
        raise InputError(f"The table has nodes and no weights: {EXAMPLE}")
    if "" in names or "weight" not in names or not (inline or len(set(names)) > 1):
        return None
    if any(len(values) > 1 and names.count(name) > 1 for name, values in lists):
        raise InputError("The text holds several tables: paste one rule at a time.")
    found: dict[str, list[float]] = {}
    for name, values in lists:  # a program may set one entry at a time
        found.setdefault(name, []).extend(values)
    weights = found["weight"]
    nodes = found.get("node") or found.get("index") or _mesh_nodes(weights)
    if len(nodes) != len(weights):
        raise InputError(
            f"The table has {counted(len(nodes), 'node')} and {counted(len(weights), 'weight')}: "
            "give one weight for each node."
        )
    return Reading(nodes, weights, skip)


def _mesh_nodes(weights: Sequence[float]) -> list[float]:
    return list(range(1, len(weights) + 1))


def _rows(lines: list[Line]) -> tuple[list[Line], list[Line]]:
    """The lines above the numbers, and the rows of numbers."""
    places = [k for k, line in enumerate(lines) if line.is_row]
    if not places:
        raise InputError(f"The table has no weights: {EXAMPLE}")
    first, last = places[0], places[-1]
    if lines[last + 1 :] and lines[last + 1].resembles(lines[last]):
        last += 1
    for line in lines[first : places[-1]]:
        if not line.is_row:
            raise InputError(
                f"Line {line.number} has words between the rows of numbers: paste one rule at a "
                "time, or start that line with #."
            )
    return lines[:first], lines[first : last + 1]


def _header(above: list[Line]) -> list[str]:
    """The last line of words, unless that gives the units of the columns."""
    header: list[str] = []
    for line in above:
        if len(line.cells) != len(header) or _named_columns(line.cells, len(header)):
            header = line.cells
    return header


def _named_columns(header: list[str], count: int) -> dict[str, int]:
    """The places, among so many columns, of those whose titles are known."""
    titled = zip(header[::-1], range(count)[::-1], strict=False)  # rows' numbers may have no title
    return {_name(title): k for title, k in titled if _name(title) not in ("", "index")}


def _arrangements(numbers: list[float], skip: int | None) -> list[Reading]:
    """The ways in which a plain list of numbers may hold a rule, with the weights alone first."""
    found = [Reading(_mesh_nodes(numbers), numbers, skip, "the weights alone")]
    half, third = len(numbers) // 2, len(numbers) // 3
    if len(numbers) == 2 * half:
        found.append(Reading(numbers[::2], numbers[1::2], skip, "nodes and weights in turn"))
    if len(numbers) == 2 * half and half > 1:
        found.append(Reading(numbers[:half], numbers[half:], skip, "nodes and then weights"))
    row_numbers = _mesh_nodes(numbers[:third])
    if len(numbers) == 3 * third and numbers[::3] == row_numbers:
        found.append(Reading(numbers[1::3], numbers[2::3], skip, "numbered nodes and weights"))
    elif len(numbers) == 3 * third and numbers[:third] == row_numbers:
        nodes, weights = numbers[third:-third], numbers[-third:]
        found.append(Reading(nodes, weights, skip, "row numbers, nodes and then weights"))
    return found


def _proven(readings: list[Reading]) -> Reading | None:
    return next((each for each in readings if each.is_proven), None)


def _listed(numbers: list[float], skip: int | None, names: set[str]) -> Reading:
    """One number to a line, as a PDF gives them, or all on one. `names` are in the titles."""
    readings = _arrangements(numbers, skip)
    if proven := _proven(readings):
        return proven
    if "node" in names and "weight" not in names:
        raise InputError(f"The table has nodes and no weights: {EXAMPLE}")
    alone = readings[0]
    plausible = [each for each in readings if each.is_plausible]
    likely = [each for each in plausible if each.integrates_constants]
    if len(likely) == 1:
        return likely[0]
    if len(plausible) > 1:
        choices = ", or ".join(each.description for each in likely or plausible)
        raise InputError(
            f"The {len(numbers)} numbers are ambiguous, as they may be {choices}: check them for "
            "a misprint, and put each node beside its weight."
        )
    if plausible and plausible[0] is not alone:
        return plausible[0]
    only_weights = "weight" in names and "node" not in names
    if skip or only_weights or len(numbers) > MOST_NODES:
        return alone
    if len(numbers) == 1:
        raise InputError(f"One number is ambiguous, as it may be a node or a weight: {EXAMPLE}")
    raise InputError(
        f"The {len(numbers)} numbers are ambiguous. They sum to {math.fsum(numbers):.6g}, as no "
        "rule's weights do, and do not pair off as nodes and weights: check for a missing one, and "
        "put each node beside its weight."
    )


def _tabulated(table: list[list[float]], skip: int | None) -> Reading:
    """Rows of one width, with no names. Usually each ends with a node and its weight."""
    columns = [list(column) for column in zip(*table, strict=True)]
    numbers = [value for row in table for value in row]
    usual = Reading(columns[-2], columns[-1], skip)
    swapped = Reading(columns[-1], columns[-2], skip)
    numbered = columns[0] == _mesh_nodes(columns[0])
    by_columns = len(columns) == 2 or (len(columns) == 3 and numbered)
    readings = _arrangements(numbers, skip)
    if proven := _proven([usual, swapped, *readings] if by_columns else readings):
        return proven
    if len(table) == 1 and readings[0].integrates_constants and not usual.integrates_constants:
        return readings[0]
    if len(table) == 2:
        by_rows = Reading(table[0], table[1], skip)
        likely = by_rows.is_plausible and by_rows.integrates_constants
        if not by_columns and (likely or skip):
            return by_rows
        if by_columns and likely and not (skip or usual.integrates_constants):
            raise InputError(
                "The table is ambiguous, as its nodes may be the first row or the first column: "
                "put each node beside its weight, under a line such as skip = 1."
            )
    if not by_columns:
        raise InputError(f"The table has {len(columns)} columns: {EXAMPLE}")
    return usual
