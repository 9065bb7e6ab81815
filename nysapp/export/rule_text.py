"""The lines of a rule's table, freed from the typography of papers, LaTeX and programs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from nysapp.errors import InputError, quoted
from nysapp.text import parse_number

_MOST_LINES = 1000  # the page reads the text again at every key
_SIGNS = str.maketrans(
    "−–—‐‑\xa0\u2002\u2003\u2007\u2009\u200a\u202f", "-----       ", "\ufeff\u200b"
)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_RAISED = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+-0123456789")
# A spreadsheet's #N/A is no comment.
_COMMENT = re.compile(r"(#(?![A-Z/0]{3,9}[!?]|N/A)|(?<!\\)%|```|//|(?<!\S)!).*")
_ROW_END = re.compile(r"\\\\(\[[^\]]{0,12}\])?|\\tabularnewline|\\cr\b")
_TABLE_START = re.compile(r"\\begin\{(tabular|array|longtable)")
_TABLE_END = re.compile(r"\\end\{(tabular|array|longtable)")
_ARGUMENT = r"(\{([^{}]|\{[^{}]{0,40}\}){0,80}\}|\[[^\]]{0,20}\]|\([lr]{1,2}\))"
# Each pattern in turn gives way to its plain form.
_PLAIN = {
    rf"\\(begin|end|[vh]space|c(mid)?(line|rule)|label|[hv]?phantom|rule)\*?{_ARGUMENT}{{1,4}}": "",
    rf"\\multi(column|row){_ARGUMENT}{{2}}": "",
    r"\\(hline|(top|mid|bottom)rule|addlinespace|centering)|^[-=|:+_ ]+$": "",
    r"\\(num|text|textrm|texttt|mathrm|mbox)\{([^{}]{0,60})\}": r"\2",
    r"\\[dt]?frac\{(\d+)\}\{(\d+)\}": r"\1/\2",
    r"\$|\\[()!]": "",
    r"\{([-+.,]|[-+]\d{1,3})\}": r"\1",
    r"\\[,;: ]|~|\\q?quad|\.\.\.$|…$": " ",
    # Digits in fives or in threes. A last digit alone may be the next cell, unless a power follows.
    r"[.,](\d{5} ){2,9}\d(?= ?[DdEe×])": lambda digits: digits[0].replace(" ", ""),
    r"[.,](\d{5} ){1,9}\d{2,5}(?!\d|[.,]\d)": lambda digits: digits[0].replace(" ", ""),
    r"\.(\d{3} ){2,15}\d{1,3}(?!\d|[.,]\d)": lambda digits: digits[0].replace(" ", ""),
    # Powers of ten. Copied from a PDF, 10² comes as 102.
    r"(?<=\d) {0,2}([×·⋅x*]|\\times|\\cdot) {0,2}10(\^|\*\*)?[{(]?([-+]?\d{1,2})[})]?": r"e\3",
    r"(?<=[\d.]) ?[DdEeQq] ?([-+]) ?(?=\d)": r"e\1",
    r"(?<=[\d.])[DdQq](?=\d)": "e",
    r"(\.\d{1,40}) ?\(([-+]\d{1,2}|0)\)": r"\1e\2",
    r"(?<=\d)_(dp|wp|8|real64)\b": "",
    r"(?<![\w)}])- (?=\d[.,]\d)": "-",
    r'"([^",]{0,40}\d),(\d[^",]{0,40})"': r"\1.\2",
    # Programs' lists: JSON's, Fortran's two kinds, and what stands between a name and its list.
    r'"(\w{1,40})" ?:': r"\1 =",
    r"(?i)^data (\w{1,40}) ?/": r"\1 =",
    r"\(/|/\)|(?<=[\d ])/$": " ",
    r"(?<=\w)(\([\d:]{1,7}\)|\[\d{0,3}\])(?= {0,9}=)": "",
    r"(?<![\w.])(np\.|numpy\.)?(array|asarray|c)\(": "[",
    # Round one number, brackets may be an accountant's minus, so they stay to be refused.
    r"\((?![\d.]+\))|(?<=\])\)": " ",
}
_NUMBER = re.compile(r"[-+]?(\d++[.,]?+\d*+|[.,]\d++)(e[-+]?\d++)?(/\d++)?", re.IGNORECASE)
_PRECISE = re.compile(r"\d[.,]\d{4}")
_MISSING = re.compile(r"(?i)[-+]?(nan|inf|infinity|na|n/a|null|none)|#.*")
_CAPTION = re.compile(r"(?i)(table|tab\.|tabelle|figure|fig\.|caption|source|note|total|sum)\b")
_SKIP = re.compile(r"(?i)(?<!\w)(\w{0,20}skip\w{0,9} {0,9}[=:]|(?-i:a) {0,9}=) {0,9}([^\s,;)}\]]+)")
_ASSIGNED = re.compile(r"(?<!\w)(?=\w{1,40} {0,9}=)")
_SEPARATORS = r"\s;:=|&\\\[\]{}\"'"


@dataclass(frozen=True)
class Line:
    number: int  # in the text as it was given
    cells: list[str]
    is_row: bool  # of the table, and no title, header or caption

    def value(self, cell: str) -> float:
        name = f"On line {self.number} of the table, an entry"
        value = parse_number(name, cell)
        if not abs(value) < 1e100:
            raise InputError(f"{name} cannot be {quoted(cell)}: type a finite number.")
        return value

    @property
    def values(self) -> list[float]:
        return [self.value(cell) for cell in self.cells]

    def resembles(self, row: "Line") -> bool:
        """Whether it may be one more such row, with a word in place of a number."""
        if len(self.cells) != len(row.cells) or _CAPTION.match(self.cells[0]):
            return False
        return any(is_number(cell) and not cell.rstrip(".").isdecimal() for cell in self.cells)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def read_lines(text: str) -> tuple[list[Line], list[float]]:
    """The lines that hold anything, and every skip that the text states."""
    if len(_TABLE_END.findall(text)) > 1:
        raise InputError("The text holds several tables: paste one rule at a time.")
    pieces = list(islice(_pieces(text), _MOST_LINES + 1))
    if len(pieces) > _MOST_LINES:
        raise InputError(f"The text has over {_MOST_LINES:,} lines: paste the table alone.")
    # Where no number has a decimal point, commas stand for them.
    points = any(_has_decimal_point(piece) for _, piece, inside in pieces if inside)
    cell = re.compile(f"[^{_SEPARATORS},]+" if points else f"[^{_SEPARATORS}]+")
    lines, skips, captioned = list[Line](), list[float](), False
    for number, piece, inside in pieces:
        for name, value in _SKIP.findall(piece):
            value = value.rstrip(".")
            if "skip" in name.lower() or value.isdecimal():  # Alpert calls it a
                skips.append(Line(number, [], False).value(value))
        found = (each.strip(",") for each in cell.findall(_SKIP.sub("", piece)))
        cells = [_without_bracket(each) for each in found if each.strip(",)")]
        if len(cells) == 2 and cells[0].lower() == "skip":
            skips.append(Line(number, [], False).value(cells[1]))
        elif cells:
            if lines and lines[-1].is_row and _CAPTION.match(cells[0]):
                captioned = True
            possible = inside and (not captioned or bool(_PRECISE.search(piece)))
            lines.append(Line(number, cells, possible and _is_row(cells)))
    return lines, skips


def _pieces(text: str) -> Iterator[tuple[int, str, bool]]:
    """Each row or statement in plain form, after its line's number; and whether it may be part of
    the table, which what surrounds a LaTeX tabular is not."""
    inside = not _TABLE_START.search(text)
    for number, line in enumerate(text.translate(_SIGNS | _FULL_WIDTH).splitlines(), start=1):
        line = _COMMENT.sub("", line)
        line = re.sub("[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0].translate(_RAISED), line)
        rows = _ROW_END.sub("\n", line).replace("\\end{", "\n\\end{").split("\n")
        for row in filter(str.strip, rows):
            if _TABLE_START.search(row):
                inside = True
            if _TABLE_END.search(row):
                inside = False
            for pattern, plain in _PLAIN.items():
                row = re.sub(pattern, plain, row.strip())  # type: ignore[call-overload]
            statements = _ASSIGNED.split(row) if _PRECISE.search(row) else [row]
            yield from ((number, each, inside) for each in statements if each.strip())


def _has_decimal_point(piece: str) -> bool:
    """The 8.1 of a title does not count."""
    if re.match(r"\W*+[^\W\d]", piece):
        return bool(re.search(r"\.\d{4}|=[\s\[{]*+-?\d++\.\d", piece))
    return bool(re.search(r"\.\d", piece))


def _without_bracket(cell: str) -> str:
    return cell if cell.startswith("(") else cell.rstrip(")")


def _is_row(cells: list[str]) -> bool:
    """True of a damaged row too, so that none is passed over as a title."""
    if _CAPTION.match(cells[0]):
        return False
    if all(map(is_number, cells[:2])) or all(map(_MISSING.fullmatch, cells)):
        return True
    words = [c for c in cells if re.search(r"[^\W\d]{3}", c) and not _MISSING.fullmatch(c)]
    if any(map(_PRECISE.search, cells)):
        return len(words) < 3
    if is_number(cells[0]):
        return not (words and cells[0].rstrip(".").isdecimal())  # "5 nodes" is a title
    damaged = re.match(r"[-+]?[.,]?\d|#", cells[0]) or re.fullmatch(r"-?\d[.,]\d+", cells[-1])
    return bool(damaged) and not words
