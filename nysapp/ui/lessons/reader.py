"""Reading lessons from Markdown files. docs/lessons.md gives the format."""

import logging
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import nh3
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from nysapp.assets import ASSETS
from nysapp.compute.limits import Limits
from nysapp.errors import InputError, check_name, quoted
from nysapp.text import decode
from nysapp.ui import guidance
from nysapp.ui.changes import run_here, scene_for
from nysapp.ui.controls import sidebar_words
from nysapp.ui.lessons.claims import Claim
from nysapp.ui.parsing import by_key
from nysapp.ui.parsing import parse as parse_setting
from nysapp.ui.scene import Scene
from nysapp.ui.scene_builder import Resolve
from nysapp.ui.settings import DEFAULTS, WORDS, follow_registry
from nysapp.ui.views import views_for

log = logging.getLogger(__name__)

SceneAt = Callable[[dict[str, str]], Scene]

MAX_BYTES = 100_000
SLOT = "\ue000"  # stands for a claim's value in rendered text
_CLAIM = re.compile(r"\{\{(?=\s*[A-Za-z])([^{}]*)\}\}(?!\})")
_MATHML = {
    "math", "mrow", "mi", "mn", "mo", "ms", "mtext", "mspace", "mfrac", "msqrt", "mroot", "msub",
    "msup", "msubsup", "munder", "mover", "munderover", "mstyle", "mtable", "mtr", "mtd", "mpadded",
}  # fmt: skip
_MATHML_ATTRIBUTES = {"display", "displaystyle", "scriptlevel", "stretchy", "width", "mathvariant"}


@dataclass(frozen=True)
class Step:
    title: str
    question: Markup
    settings: dict[str, str]  # this step's, over those of the steps before
    explanation: Markup  # with a SLOT for each claim
    claims: tuple[Claim, ...]
    outline: str = ""  # the settings, in words
    controls: tuple[str, ...] = ()  # offered with the answer


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: Markup
    steps: tuple[Step, ...]


@dataclass(frozen=True, eq=False)
class Course:
    lessons: dict[str, Lesson]  # by file name, less its number and suffix
    faults: tuple[str, ...]


class _Fault(InputError):
    def __init__(self, line: int, message: object) -> None:
        super().__init__(f"line {line}: {message}")


@contextmanager
def _at(line: int) -> Iterator[None]:
    try:
        yield
    except _Fault:
        raise
    except InputError as error:
        raise _Fault(line, error) from None


def _formula(latex: str, options: dict[str, bool]) -> str:
    spaced = re.sub(r"\\log\b(?![_^])", r"\\,\\log\\,", latex)  # as TeX does, and MathML does not
    try:
        mathml = convert(spaced, display="block" if options["display_mode"] else "inline")
    except Exception:  # latex2mathml's errors share no base class
        raise InputError(f"The formula {quoted(latex)} cannot be read: check its LaTeX.") from None
    return nh3.clean(mathml, tags=_MATHML, attributes={"*": _MATHML_ATTRIBUTES})


# No HTML and no images: a lesson is text, and the page asks no other origin for anything.
_markdown = (
    MarkdownIt("commonmark", {"html": False})
    .enable("table")
    .disable("image")
    .use(dollarmath_plugin, renderer=_formula, allow_labels=False, allow_digits=False)
)


def _html(lines: list[str], start: int, stop: int) -> Markup:
    """The lines as HTML. Block by block first, so that a fault has the right line."""
    text = _CLAIM.sub(
        lambda claim: SLOT + "\n" * claim[0].count("\n"), "\n".join(lines[start:stop])
    )
    for token in _markdown.parse(text):
        if token.map and token.type in ("inline", "math_block"):
            with _at(start + token.map[0] + 1):
                _markdown.renderer.render([token], _markdown.options, {})
    return Markup(_markdown.render(text))


def _settings(text: str) -> dict[str, str]:
    # Spaces round = are dropped, unless the value is empty and another setting follows.
    spaced = " ".join(text.split())
    tight = re.sub(r"= (?![^ =]*=)", "=", spaced.replace(" =", "="))
    pairs = [each.partition("=") for each in tight.split()]
    for word, equals, _ in pairs:
        if not equals:
            raise InputError(f"{quoted(word)} is no setting: write word=value, as in n=80.")
    return {word: value for word, _, value in pairs}


def _step(
    lines: list[str], span: range, fence: range, title: str, before: dict[str, str], at: SceneAt
) -> Step:
    settings = {word: text for word, text in before.items() if word != "look"}
    controls: list[str] = []
    for line in fence[1:-1]:
        with _at(line + 1):
            own = _settings(lines[line])
            named = filter(None, own.pop("controls", "").split(","))
            controls += [check_name("control", each, sidebar_words()) for each in named]
            settings |= own
            for word, text in by_key(settings, DEFAULTS).items():
                parse_setting(check_name("setting", word, WORDS), text)
    with _at(fence[0] + 1):
        scene = at(settings)
        if "look" in settings:
            check_name("pane", settings["look"], views_for(scene))

    def scene_with(text: str) -> Scene:
        return at(settings | _settings(text))

    claims = []
    after = "\n".join(lines[fence.stop : span.stop])
    for match in _CLAIM.finditer(after):
        with _at(fence.stop + after.count("\n", 0, match.start()) + 1):
            claims.append(Claim.parse(match[1], scene_with))
    question = _html(lines, span.start, fence.start)
    explanation = _html(lines, fence.stop, span.stop)
    if SLOT in question or explanation.count(SLOT) != len(claims):
        raise _Fault(span.start, "A {{number}} belongs in plain text after the step's set block.")
    outline = guidance.outline(replace(scene, settings=scene.settings.but(tab="lessons")))
    return Step(title, question, settings, explanation, tuple(claims), outline, tuple(controls))


def parse(text: str, limits: Limits, resolve: Resolve = run_here) -> Lesson:
    follow_registry()
    at = partial(scene_for, limits=limits, resolve=resolve)
    # A no-break space, which editors slip in unseen, would stop a heading from being one.
    lines = [re.sub(r"^(#+)\s", r"\1 ", line) for line in text.replace(SLOT, "").splitlines()]
    tokens = _markdown.parse("\n".join(lines))
    headings = [
        (token.tag, range(*token.map), tokens[k + 1].content)
        for k, token in enumerate(tokens)
        if token.type == "heading_open" and token.tag in ("h1", "h2") and token.map
    ]
    fences = [
        range(*t.map)
        for t in tokens
        if t.type == "fence" and t.info.strip().lower() == "set" and t.map
    ]
    if not headings or headings[0][0] != "h1":
        raise _Fault(1, "A lesson starts with its title: add a line like '# My lesson'.")
    if len(headings) == 1:
        raise _Fault(len(lines), "This lesson has no steps: start each with a line like '## Step'.")
    steps: list[Step] = []
    stops = [*(where.start for _, where, _ in headings[2:]), len(lines)]
    for (_, where, title), stop in zip(headings[1:], stops, strict=True):
        own = [fence for fence in fences if where.stop <= fence.start < stop]
        if len(own) != 1:
            raise _Fault(where.stop, f"A step needs one ```set block, and this one has {len(own)}.")
        if not lines[own[0][-1]].lstrip().startswith(("```", "~~~")) or len(own[0]) < 2:
            raise _Fault(own[0].start + 1, "This set block never ends: close it with ```.")
        before = steps[-1].settings if steps else {}
        steps.append(_step(lines, range(where.stop, stop), own[0], title, before, at))
    return Lesson(
        headings[0][2], _html(lines, headings[0][1].stop, headings[1][1].start), tuple(steps)
    )


def read(path: Path, limits: Limits, resolve: Resolve = run_here) -> Lesson:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise _Fault(1, f"The file is over {MAX_BYTES // 1000} kB: split it into several.")
        return parse(decode(path.read_bytes()), limits, resolve)
    except OSError as error:
        raise _Fault(1, f"It cannot be read ({error.strerror}): check its permissions.") from None


@cache
def load(limits: Limits, folder: Path | None = None, resolve: Resolve = run_here) -> Course:
    """The built-in lessons, and an instructor's. A faulty one is reported and left out."""
    if folder is not None and not folder.is_dir():
        raise InputError(
            f"There is no folder {quoted(str(folder))}: give --lessons one with .md files."
        )
    lessons = {}
    faults = []
    for each in (ASSETS / "lessons", *filter(None, [folder])):
        for path in sorted(each.iterdir()):
            if path.suffix.lower() != ".md" or path.name.startswith("."):
                continue
            try:
                lessons[re.sub(r"^\d+[-_ ]+(?=.)", "", path.stem)] = read(path, limits, resolve)
            except InputError as error:
                faults.append(f"{path.name}, {error}")
                log.warning("A lesson was left out. %s", faults[-1])
    return Course(lessons, tuple(faults))
