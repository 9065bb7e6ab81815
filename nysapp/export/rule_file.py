"""A visitor's rule as text: for the Workshop's box, a link, a CSV file or a plug-in; and back."""

import re
from dataclasses import replace

from nysapp.errors import InputError
from nysapp.export.rule_code import export_rule
from nysapp.export.rule_layout import MOST_NODES as MOST_NODES
from nysapp.export.rule_layout import find_rule
from nysapp.export.rule_text import Line, read_lines
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.table_rule import OwnRule, TableRule
from nysapp.singularities import LOG, Singularity

LONGEST = 20_000  # characters


def _rows(rule: TableRule) -> list[tuple[str, str]]:
    pairs = zip(rule.nodes, rule.weights, strict=True)
    return [(repr(node).removesuffix(".0"), repr(weight)) for node, weight in pairs]


def for_link(rule: TableRule) -> str:
    return f"{rule.skip}:" + ",".join(map(",".join, _rows(rule))).replace("e+", "e")


def for_editing(rule: TableRule) -> str:
    width = max(len(node) for node, _ in _rows(rule))
    lines = (f"{node:<{width}} {' ' * (weight[0] != '-')}{weight}" for node, weight in _rows(rule))
    return "\n".join([f"skip = {rule.skip}", *lines])


def as_csv(rule: Scheme) -> bytes:
    return as_file(rule, "csv")


def as_file(rule: Scheme, format: str) -> bytes:
    return export_rule(rule, format).encode()


def as_python(rule: Scheme, name: str) -> list[str]:
    """Lines that make it, as `rule`."""
    singularity = "" if rule.singularity == LOG else f", singularity=ny.{rule.singularity!r}"
    if not isinstance(rule, TableRule):
        family = "zeta" if rule.needs_split else "panel"
        return [
            f"rule = ny.design_rule({rule.order}{singularity}, family={family!r}, name={name!r})"
        ]
    return [
        "table = [  # nodes and weights, in units of the spacing",
        *(f"    ({node}, {weight})," for node, weight in _rows(rule)),
        "]",
        "nodes, weights = zip(*table, strict=True)",
        f"rule = ny.TableRule({name!r}, nodes, weights, skip={rule.skip}{singularity})",
    ]


def as_plugin(rule: Scheme) -> bytes:
    head = ['"""A rule from the Workshop. Name this file after --plugin."""', ""]
    lines = [*head, "import nysapp as ny", "", *as_python(rule, "my-rule"), "ny.register(rule)", ""]
    return "\n".join(lines).encode()


def read(text: str, singularity: Singularity = LOG) -> OwnRule:
    """Any of the above, or a table from a spreadsheet, a paper or a program. Without a skip, it
    follows from the weights, which sum to skip − 1/2."""
    return replace(_table_in(text), singularity=singularity)


def _table_in(text: str) -> OwnRule:
    if re.search("[\0-\x08]", text):
        raise InputError("This is no table in plain text: save it as CSV, or paste its numbers.")
    if len(text) > LONGEST:
        raise InputError(f"The table is over {LONGEST:,} characters long: shorten it.")
    if link := re.fullmatch(r"(\d+):([^\s,]*,\S*)", text.strip()):
        return find_rule(*_link_lines(link[1], link[2]))
    return find_rule(*read_lines(text))


def _link_lines(skip: str, numbers: str) -> tuple[list[Line], list[float]]:
    """A link has no titles, and no doubt about which numbers are the nodes."""
    cells = numbers.translate(str.maketrans("dD–", "ee-")).removesuffix(",").split(",")
    header = Line(0, ["node", "weight"], is_row=False)
    rows = [Line(k // 2 + 1, cells[k : k + 2], is_row=True) for k in range(0, len(cells), 2)]
    return [header, *rows], [float(skip)]
