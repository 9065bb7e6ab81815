"""A rule as CSV, or as a program that holds its numbers, applies them, and tests its order."""

import textwrap
from dataclasses import dataclass

from nysapp.errors import check_name
from nysapp.export.languages import LANGUAGES, MATLAB, Language, Lines
from nysapp.export.rule_check import SLACK, exact, mode, trial
from nysapp.export.rule_digits import Digits, digits_of
from nysapp.quadrature import find_scheme
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.modified_gauss import PANEL, PanelRule
from nysapp.quadrature.table_rule import TableRule
from nysapp.quadrature.zeta import Zeta
from nysapp.singularities import LOG, Cauchy

FORMATS = {"csv": "csv", **{name: each.suffix for name, each in LANGUAGES.items()}}


def export_rule(rule: str | Scheme, format: str = "csv") -> str:
    """The text of a file: "csv", "python", "matlab", "julia", "fortran" or "c".

    A rule that was solved for has 30 digits. A program runs as it is, and fails unless the error
    in its own test falls at the rule's order.
    """
    check_name("format", format, FORMATS)
    digits = digits_of(find_scheme(rule))
    return _csv(digits) if format == "csv" else _program(digits, LANGUAGES[format])


def _title(digits: Digits) -> str:
    rule = digits.rule
    kind = "A table rule"
    if not isinstance(rule, TableRule):
        kind = "A zeta rule" if isinstance(rule, Zeta) else "A panel rule"
    about = rule.singularity.description.replace("δ", "s").replace("²", "^2").replace("−", "-")
    return f"{kind} of order {rule.order} for {about}, {digits.accuracy}."


def _csv(digits: Digits) -> str:
    """A table has the columns that the Workshop reads back."""
    rule = digits.rule
    if isinstance(rule, TableRule):
        pairs = zip(*digits.tables[""], strict=True)
        rows = [f"{node.removesuffix('.0')},{weight},{rule.skip}" for node, weight in pairs]
        return "\n".join(["node,weight,skip", *rows, ""])
    rows = []
    for name, table in digits.tables.items():
        rows += [f"{name or 'phi'},{node},{weight}" for node, weight in zip(*table, strict=True)]
    return "\n".join(["table,node,weight", *rows, ""])


def _program(digits: Digits, language: Language) -> str:
    rule = digits.rule
    tables = []
    for name, (nodes, weights) in digits.tables.items():
        prefix = f"{name}_" if name else ""
        if not isinstance(rule, Zeta):
            tables += language.numbers(f"{prefix}x", nodes)
        tables += language.numbers(f"{prefix}w", weights)

    if isinstance(rule, TableRule):
        usage = _table_usage(rule, language)
    elif isinstance(rule, Zeta):
        usage = _zeta_usage(rule, language)
    else:
        usage = _panel_usage(rule, language)
    body = [*tables, *usage.body] if language is MATLAB else usage.body
    singular, *test = _test(rule, language)
    functions = [singular, language.define_integrate(usage.functions, body), *test]

    size, slope = trial(rule)
    coarse = size // rule.multiple
    passed = ", ".join(language.handle.format(f"test_{each}") for each in usage.functions)
    expected = "the order"
    if slope != rule.order:
        expected = f"{slope}, which is as much of the order as shows before rounding"
    return language.program.format(
        header=_header(language, _title(digits), usage.text, expected),
        tables="\n".join(tables),
        functions="\n\n".join("\n".join(each) for each in functions),
        coarse=f"integrate({passed}, {coarse})",
        fine=f"integrate({passed}, {2 * coarse})",
        exact=f"({language.real.format(repr(exact(rule)))})",
        least=slope - SLACK,
    )


def _header(language: Language, title: str, usage: str, expected: str) -> str:
    test = (
        f"To test it: {language.run}. That doubles n on an integral whose value is known, and "
        f"fails if the error's slope is more than {SLACK} below {expected}."
    )
    paragraphs = (textwrap.fill(each, 90) for each in (f"{title} Made by nysapp.", usage, test))
    lines = "\n\n".join(paragraphs).splitlines()
    return "\n".join(f"{language.comment} {line}".rstrip() for line in lines)


@dataclass(frozen=True)
class _Usage:
    """The function `integrate`."""

    text: str
    functions: tuple[str, ...]
    body: Lines


def _trapezoid(language: Language, skip: int) -> Lines:
    last = f"({language.half.format('n')} - 1)"
    return [
        language.let("h", "2 * pi / n"),
        language.let("total", f"h * f(h * ({language.half.format('n')}))"),
        *language.repeat("j", skip, last, language.add("h * (f(j * h) + f(-j * h))")),
    ]


def _table_usage(rule: TableRule, language: Language) -> _Usage:
    x, w = language.at("x", "j"), language.at("w", "j")
    term = language.add(f"h * {w} * (f({x} * h) + f(-{x} * h))")
    text = (
        "integrate(f, n) sums f over a period of 2 pi, where f is singular at s = 0 and n is even. "
        f"With h = 2 pi/n, it drops the trapezoid rule's nodes with |j| < {rule.skip}, and adds "
        "the weights h w at the nodes h x on each side."
    )
    body = [*_trapezoid(language, rule.skip), *language.for_each(len(rule.nodes), term)]
    return _Usage(text, ("f",), body)


def _zeta_usage(rule: Zeta, language: Language) -> _Usage:
    singularity = rule.singularity
    w = language.at("w", "j + 1" if language.first else "j")
    first = language.at("w", str(language.first))
    pair = f"(phi(j * h) {'-' if singularity.is_odd else '+'} phi(-j * h))"
    if singularity == LOG:
        middle = f"2 * h * (log(h) - 2 * {first})"
        beside = f"(-2 * h) * {w}"
    else:
        exponent = f"({language.real.format(repr(singularity.exponent))})"
        middle = f"2 * h * {language.power.format('h', exponent)} * {first}"
        ratio = language.power.format("j", f"({language.real.format(-singularity.exponent)})")
        beside = f"h * {w} * {ratio} * singular(j * h)"
    body = [
        *_trapezoid(language, 1),
        language.add(f"h * psi(0 * h) + {middle} * phi(0 * h)"),
        *language.repeat("j", 1, len(rule.weights) - 1, language.add(f"{beside} * {pair}")),
    ]
    text = (
        "integrate(f, phi, psi, n) sums f = phi * singular + psi over a period of 2 pi, where n is "
        "even. It adds the weights w on phi, at the nodes 0, 1, 2 and so on to each side of s = 0, "
        "to the trapezoid rule."
    )
    if singularity.is_pole:
        text += " A logarithm beside the pole takes log_w, as in the zeta rule for a logarithm."
    return _Usage(text, ("f", "phi", "psi"), body)


def _panel_usage(rule: PanelRule, language: Language) -> _Usage:
    number = len(rule.own)
    t = language.at("gauss_x", str(language.first + number - 1))

    def adding(table: str, count: int, offset: str) -> Lines:
        place = offset.format(language.at(f"{table}_x", "j"))
        weight = language.at(f"{table}_w", "j")
        return language.for_each(count, language.add(f"h * {weight} * f(h * ({place}))"))

    following = len(rule.next.nodes)
    further = adding("gauss", rule.order, f"2 * k + {{}} - {t}")
    if rule.order < PANEL:
        further = adding("next", following, f"2 * k - 1 + {{}} - {t}")
    body = [
        language.let("h", "pi / n"),
        language.let("total", "0 * h"),
        *adding(f"own{number}", len(rule.own[-1].nodes), "{}"),
        *adding("next", following, f"1 + {{}} - {t}"),
        *adding("next", following, f"-1 - {{}} - {t}"),
        *language.repeat("k", 2, "(n - 2)", *further),
    ]
    text = (
        "On the panel [-1, 1], ownK is the rule for a singularity at Gauss node K, and its nodes "
        "are offsets from that one. The other half of the nodes take their mirror images. The "
        "rule next serves the panel on each side, with offsets from the shared end. "
        f"integrate(f, n) sums f over a period of 2 pi on n panels, with s = 0 at node {number}."
    )
    return _Usage(text, ("f",), body)


def _test(rule: Scheme, language: Language) -> list[Lines]:
    """The functions of `rule_check`."""
    singularity = rule.singularity
    sine = f"{language.absolute}(2 * sin(s / 2))"
    singular = f"2 * log({sine})"
    if isinstance(singularity, Cauchy):
        singular = "1 / (2 * tan(s / 2))"
    elif singularity != LOG:
        exponent = language.real.format(repr(singularity.exponent))
        singular = language.power.format(sine, f"({exponent})")
    definitions = {
        "singular": singular,
        "test_phi": f"cos({mode(rule)} * s) + sin({mode(rule)} * s)",
        "test_psi": "1 + 0 * s",
        "test_f": "test_phi(s) * singular(s) + test_psi(s)",
    }
    return [language.define(name, value) for name, value in definitions.items()]
