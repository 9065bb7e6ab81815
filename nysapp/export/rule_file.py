"""A visitor's rule as text: for the Workshop's box, a link, a CSV file or a plug-in; and back."""

import math
import re

from nysapp.errors import InputError, check_integer, quoted
from nysapp.quadrature.table_rule import OWN, WIDEST, OwnRule, TableRule
from nysapp.text import parse_number

MOST_NODES, LONGEST = 60, 20_000  # so many nodes fit in a link; characters
_SEPARATORS = r"\s;:=|&\\\[\]{}$\"'"  # also those of LaTeX's tables and of Python's lists
# Comments, but not a spreadsheet's #N/A; and ruled lines.
_NO_CONTENT = r"(#(?![A-Z/0]{3,}[!?]|N/A)|%|```).*|\\(hline|\w+rule)|^[-=|:+ ]+$"
_GROUPED = r"\.(\d{5} )+\d{2,5}(?![\d.])"  # digits in fives, as papers print them
_NUMBER, _PRECISE = r"[-+−–]?[.,]?\d", r"\d[.,]\d{4}"
_NAMES = {"node": r"nodes?|x|chi|χ", "weight": r"weights?|w|gamma|γ", "skip": "skip"}
_EXAMPLE = "give a node and its weight on each line, or the weights alone for nodes 1, 2 and so on."


def _rows(rule: TableRule) -> list[tuple[str, str]]:
    pairs = zip(rule.nodes, rule.weights, strict=True)
    return [(repr(node).removesuffix(".0"), repr(weight)) for node, weight in pairs]


def for_link(rule: TableRule) -> str:
    return f"{rule.skip}:" + ",".join(map(",".join, _rows(rule))).replace("e+", "e")


def for_editing(rule: TableRule) -> str:
    width = max(len(node) for node, _ in _rows(rule))
    lines = (f"{node:<{width}} {' ' * (weight[0] != '-')}{weight}" for node, weight in _rows(rule))
    return "\n".join([f"skip = {rule.skip}", *lines])


def as_csv(rule: TableRule) -> bytes:
    lines = (f"{node},{weight},{rule.skip}\n" for node, weight in _rows(rule))
    return "".join(["node,weight,skip\n", *lines]).encode()


def as_python(rule: TableRule, name: str) -> list[str]:
    """Lines that make it, as `rule`."""
    return [
        "table = [  # nodes and weights, in units of the spacing",
        *(f"    ({node}, {weight})," for node, weight in _rows(rule)),
        "]",
        "nodes, weights = zip(*table, strict=True)",
        f"rule = ny.TableRule({name!r}, nodes, weights, skip={rule.skip})",
    ]


def as_plugin(rule: TableRule) -> bytes:
    head = ['"""A rule from the Workshop. Name this file after --plugin."""', ""]
    lines = [*head, "import nysapp as ny", "", *as_python(rule, "my-rule"), "ny.register(rule)", ""]
    return "\n".join(lines).encode()


def read(text: str) -> OwnRule:
    """Any of the above but the plug-in, or a table from a spreadsheet or a paper. Without a skip,
    it follows from the weights, which sum to skip − 1/2."""
    if re.search("[\0-\x08]", text):
        raise InputError("This is no table in plain text: save it as CSV, or paste its numbers.")
    if len(text) > LONGEST:
        raise InputError(f"The table is over {LONGEST:,} characters long: shorten it.")
    if link := re.fullmatch(r"\s*(\d+):(\S+)\s*", text):
        text = f"skip = {link[1]}\n" + re.sub("([^,]*),([^,]*),?", r"\1 \2\n", link[2])
    columns = _columns(text)
    if len(weights := columns["weight"]) > MOST_NODES:
        raise InputError(f"The table has {len(weights)} nodes: the page takes {MOST_NODES}.")
    if len(skips := set(columns.get("skip", ()))) > 1:
        raise InputError("The table has several skips: give one.")
    skip = skips.pop() if skips else min(max(round(math.fsum(weights) + 0.5), 1), WIDEST)
    nodes = columns.get("node", range(1, len(weights) + 1))
    return OwnRule(OWN, nodes, weights, check_integer("The skip", skip, 1, WIDEST))


def _columns(text: str) -> dict[str, list[float]]:
    header, rows, skips = list[str](), dict[int, list[str]](), list[float]()
    for line, cells in enumerate(_cells(text), 1):
        numeric = cells and (re.match(_NUMBER, cells[0]) or re.search(_PRECISE, " ".join(cells)))
        if len(cells) == 2 and cells[0].lower() == "skip":
            skips.append(_number(line, cells[1]))
        elif numeric or (cells and rows):
            rows[line] = cells
            if len(cells) != len(next(iter(rows.values()))):
                raise InputError(f"Line {line} of the table differs from those above: {_EXAMPLE}")
        elif cells:
            units = len(cells) == len(header) and not _named(cells, len(cells))
            header = header if units else cells
    if not rows:
        raise InputError(f"The table holds no numbers: {_EXAMPLE}")
    if len(rows) == 1 and not header:
        numbers = [_number(line, each) for line, cells in rows.items() for each in cells]
        if _are_weights(numbers):
            return {"weight": numbers, "skip": skips}
    places = _places(header, list(rows.values()))
    found = {k: [_number(line, row[at]) for line, row in rows.items()] for k, at in places.items()}
    return found | {"skip": [*skips, *found.get("skip", ())]}


def _are_weights(numbers: list[float]) -> bool:
    """Whether a lone row is all weights, which sum to skip − 1/2, and not a node and its weight."""
    return abs(math.fsum(numbers) % 1 - 0.5) < 1e-4 < abs(numbers[-1] % 1 - 0.5)


def _cells(text: str) -> list[list[str]]:
    lines = [re.sub(_NO_CONTENT, "", line).strip() for line in text.splitlines()]
    lines = [re.sub(r'"([^",]*\d),(\d[^",]*)"', r"\1.\2", line) for line in lines]
    lines = [re.sub(_GROUPED, lambda digits: digits[0].replace(" ", ""), line) for line in lines]
    # Round one number, brackets may be an accountant's minus, so they stay to be refused.
    lines = [re.sub(r"\((?![\d.]+\))([^()]*)\)", r"\1", line) for line in lines]
    # Where no number has a decimal point, commas stand for them.
    points = any(re.search(r"\.\d", line) for line in lines if not re.match(r"\W*[^\W\d]", line))
    cell = f"[^{_SEPARATORS}{',' * points}]+"
    cells = ([each.strip(",") for each in re.findall(cell, line)] for line in lines)
    return [list(filter(None, each)) for each in cells]


def _named(header: list[str], count: int) -> dict[str, int]:
    """The places, among so many columns, of those whose titles are known."""
    titled = zip(header[::-1], range(count)[::-1], strict=False)  # rows' numbers may have no title
    return {
        name: place
        for title, place in titled
        for name, spellings in _NAMES.items()
        if re.fullmatch(f"({spellings})(_.*)?", title.lower())
    }


def _places(header: list[str], rows: list[list[str]]) -> dict[str, int]:
    """Which column is which: by the header, or else with the weights last."""
    count = len(rows[0])
    named = _named(header, count)
    if {"node", "weight"} <= named.keys():
        return named
    if count == 1 and any(re.fullmatch("nodes?", each.lower()) for each in header):
        raise InputError(f"The table has nodes and no weights: {_EXAMPLE}")
    numbered = [row[0] for row in rows] == [str(k + 1) for k in range(len(rows))]
    if count > 2 + numbered:
        raise InputError(f"The table has {count} columns: {_EXAMPLE}")
    return dict(zip(("weight", "node"), range(count)[::-1], strict=False))


def _number(line: int, text: str) -> float:
    name = f"On line {line} of the table, an entry"
    tidy = re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", text.replace("–", "-"))  # Fortran's exponent
    if not abs(value := parse_number(name, tidy)) < 1e100:
        raise InputError(f"{name} cannot be {quoted(text)}: type a finite number.")
    return value
