"""A visitor's rule as text: for the Workshop's box, a link, a CSV file or a plug-in; and back."""

import math
import re

from nysapp.errors import InputError, check_integer, quoted
from nysapp.quadrature.table_rule import OWN, WIDEST, OwnRule, TableRule
from nysapp.text import parse_number

MOST_NODES, LONGEST = 60, 20_000  # so many nodes fit in a link; characters
_SEPARATORS = r"\s;|&\\()\[\]{}$\"'"  # also those of LaTeX's tables and of Python's lists
_NAMES = {"node": r"nodes?|x|chi|χ", "weight": r"weights?|w|gamma|γ", "skip": "skip"}
_EXAMPLE = "give a node and its weight on each line, or the weights alone for nodes 1, 2, 3, …"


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
    lines = [re.sub("[#%].*", "", line).strip() for line in text.splitlines()]
    lines = [re.sub(r'"([^",]*\d),(\d[^",]*)"', r"\1.\2", line) for line in lines]
    # Where no number has a decimal point, commas stand for them.
    points = any(re.search(r"\.\d", line) for line in lines if not re.match(r"\W*[^\W\d]", line))
    header, rows, skips = list[str](), list[list[float]](), list[float]()
    for number, line in enumerate(lines, 1):
        cells = [each.strip(",") for each in re.findall(f"[^{_SEPARATORS}{',' * points}]+", line)]
        cells, name = list(filter(None, cells)), f"On line {number} of the table, an entry"
        if given := re.fullmatch(r"(?i)\W*skip[\s=:,;\"]+([^\s,;\"]+)\W*", line):
            skips.append(_number(name, given[1]))
        elif cells and not rows and not re.match(r"[-+−–]?[.,]?\d", cells[0]):
            header = cells
        elif cells:
            rows.append([_number(name, each) for each in cells])
            if len(cells) != len(rows[0]):
                raise InputError(f"Line {number} of the table differs from those above: {_EXAMPLE}")
    if not rows:
        raise InputError(f"The table holds no numbers: {_EXAMPLE}")
    found = _named(header, [list(each) for each in zip(*rows, strict=True)])
    return found | {"skip": [*skips, *found.get("skip", ())]}


def _named(header: list[str], columns: list[list[float]]) -> dict[str, list[float]]:
    """By the header, where it names them. Else the last column is the weights."""
    titled = zip(header, columns, strict=True) if len(header) == len(columns) else ()
    named = {
        name: column
        for title, column in titled
        for name, spellings in _NAMES.items()
        if re.fullmatch(f"({spellings})(_.*)?", title.lower())
    }
    if {"node", "weight"} <= named.keys():
        return named
    if len(columns) == 3 and columns[0] == list(range(1, len(columns[0]) + 1)):
        columns = columns[1:]  # the rows' numbers
    if len(columns) > 2:
        raise InputError(f"The table has {len(columns)} columns: {_EXAMPLE}")
    return dict(zip(("weight", "node"), reversed(columns), strict=False))


def _number(name: str, text: str) -> float:
    tidy = re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", text.replace("–", "-"))  # Fortran's exponent
    if not abs(value := parse_number(name, tidy)) < 1e100:
        raise InputError(f"{name} cannot be {quoted(text)}: type a finite number.")
    return value
