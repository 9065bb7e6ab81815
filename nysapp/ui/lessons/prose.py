"""A lesson's Markdown and LaTeX as HTML. What cannot be rendered is reported by its line."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import nh3
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from nysapp.errors import InputError, quoted

SLOT = "\ue000"  # stands for a computed value in rendered text
CLAIM = re.compile(r"\{\{(?=\s*[A-Za-z])([^{}]*)\}\}(?!\})")
_MATHML = {
    "math", "mrow", "mi", "mn", "mo", "ms", "mtext", "mspace", "mfrac", "msqrt", "mroot", "msub",
    "msup", "msubsup", "munder", "mover", "munderover", "mstyle", "mtable", "mtr", "mtd", "mpadded",
    "mphantom",
}  # fmt: skip
_ATTRIBUTES = {"display", "displaystyle", "scriptlevel", "stretchy", "width", "mathvariant"}
_ATTRIBUTES |= {"columnalign", "linethickness"}
_ROWS = re.compile(
    r"\\(begin|end)\s*\{(aligned|align|eqnarray|split|gathered|gather|multline)\*?\}"
)
_ENVIRONMENTS = re.compile(r"align\*|array|cases|(small|[pbBvV])?matrix\*?|equation\*?")
_FUNCTION = r"\\(?:log|ln|exp|sin|cos|tan|cot)(?![A-Za-z])"
_LONG = 40  # characters of LaTeX, from which a formula within a line may be wider than the text


class Fault(InputError):
    def __init__(self, line: int, message: object) -> None:
        super().__init__(f"line {line}: {message}")


@contextmanager
def at_line(line: int) -> Iterator[None]:
    try:
        yield
    except Fault:
        raise
    except InputError as error:
        raise Fault(line, error) from None


def _spaced(latex: str) -> str:
    """With TeX's thin spaces round a function's name, which MathML leaves out."""
    before = re.sub(rf"(?<=[A-Za-z0-9)}}])(?<!sqrt)\s*(?={_FUNCTION})", r"\\,", latex)
    return re.sub(rf"({_FUNCTION})(?!\s*(?:[_^(]|\\left|$))", r"\1\\,", before)


def _tightened(mathml: str) -> str:
    """A browser would space bars and slashes as relations, and raise a prime that is high
    already."""
    mathml = re.sub(
        r'<mo(?: stretchy="false")?>([|/∞])</mo>', r'<mi mathvariant="normal">\1</mi>', mathml
    )
    return re.sub(
        r"<msup>(<mi>[^<]*</mi>)<m[io]>([′″])</m[io]></msup>", r"<mrow>\1<mi>\2</mi></mrow>", mathml
    )


def _mathml(latex: str, is_block: bool) -> str:
    rows = _ROWS.sub(r"\\\1{align*}", _spaced(latex))
    if r"\\" in rows and r"\begin" not in rows and r"\substack" not in rows:
        rows = rf"\begin{{align*}}{rows}\end{{align*}}"
    try:
        return convert(rows, display="block" if is_block else "inline")
    except Exception:  # latex2mathml's errors share no base class
        raise InputError(f"The formula {quoted(latex)} cannot be read: check its LaTeX.") from None


def _formula(latex: str, options: dict[str, bool]) -> str:
    mathml = _mathml(latex, options["display_mode"])
    mathml = _tightened(nh3.clean(mathml, tags=_MATHML, attributes={"*": _ATTRIBUTES}))
    is_long = len(latex) > _LONG and not options["display_mode"]
    return f'<span class="long">{mathml}</span>' if is_long else mathml


def _code(_: Any, tokens: Any, index: int, *__: Any) -> str:
    token = tokens[index]
    code = escape(token.content)
    copy = f'<button type="button" class="copy" data-copy="{code}">Copy</button>'
    if token.info.strip() != "python":
        copy = ""
    lines = "".join(f"<span>{each}</span>" for each in code.splitlines(keepends=True))
    return f'<div class="code"><pre tabindex="0"><code>{lines}</code></pre>{copy}</div>'


def _parser() -> MarkdownIt:
    """No HTML and no images: a lesson is text, and the page asks no other origin for anything."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    options: dict[str, Any] = {"allow_labels": False, "allow_digits": False}
    parser.use(dollarmath_plugin, renderer=_formula, double_inline=True, **options)
    parser.add_render_rule("fence", _code)
    parser.add_render_rule("math_inline_double", _displayed_within_a_line)
    return parser


def _displayed_within_a_line(_: Any, tokens: Any, index: int, *__: Any) -> str:
    mathml = _formula(tokens[index].content.strip(), {"display_mode": True})
    return f'<span class="math block">{mathml}</span>'


markdown = _parser()


def guarded(lines: list[str]) -> list[str]:
    """A line that starts with a whole displayed formula and goes on would be taken for the start of
    a longer one. A character of no width before it keeps it within its paragraph."""
    return [re.sub(r"^(\s{0,3})(?=\$\$.+?\$\$\s*\S)", "\\1\u200b", line) for line in lines]


def _doubts(token: Any) -> Iterator[tuple[int, str]]:
    """What would be shown raw, and how many lines down in the token."""
    down = 0
    for each in token.children or [token]:
        if each.type.startswith("math"):
            mathml = _mathml(each.content, True)
            for macro in dict.fromkeys(re.findall(r"<m[io][^>]*>(\\[A-Za-z]+)<", mathml)):
                before = each.content.partition(macro)[0].count("\n")
                yield down + before, f"The macro {macro} is unknown, and shows raw: write it out."
            for name in re.findall(r"\\begin\s*\{([^{}]*)\}", _ROWS.sub("", each.content)):
                if not _ENVIRONMENTS.fullmatch(name):
                    yield down, f"The environment {quoted(name)} is unknown: use aligned or array."
            if "<mi>&</mi>" in mathml:
                yield down, "A formula has a & outside any rows: put it within aligned."
        elif each.type == "text" and "$$" in each.content:
            yield down, "This $$ has no partner: close the formula, or write \\$\\$."
        down += each.content.count("\n") + each.type.endswith("break")


def html(lines: list[str], start: int, stop: int, cautions: list[str]) -> Markup:
    """The lines as HTML. Block by block first, so that a fault has the right line."""
    text = CLAIM.sub(lambda claim: SLOT + "\n" * claim[0].count("\n"), "\n".join(lines[start:stop]))
    for token in markdown.parse(text):
        if token.map and token.type in ("inline", "math_block"):
            first = start + token.map[0] + 1
            with at_line(first):
                markdown.renderer.render([token], markdown.options, {})
                cautions += [f"line {first + down}: {doubt}" for down, doubt in _doubts(token)]
    return Markup(_with_their_stops(markdown.render(text)))


def _with_their_stops(text: str) -> str:
    """A browser may break the line between a formula and the stop after it."""
    return re.sub(r"</math>((?:</span>)+)([,.;:?!)]+)", r"</math>\2\1", text)


def inline(text: str, line: int, cautions: list[str]) -> Markup:
    """One line of an exercise."""
    with at_line(line):
        (token,) = markdown.parseInline(text)
        cautions += [f"line {line}: {doubt}" for _, doubt in _doubts(token)]
        return Markup(_with_their_stops(markdown.renderInline(text)))


def filled(text: Markup, values: list[str]) -> Markup:
    """With a value in each SLOT."""
    first, *passages = text.split(SLOT)
    pairs = zip(values, passages, strict=True)
    return first + Markup().join(Markup('<b class="claim">%s</b>') % v + rest for v, rest in pairs)
