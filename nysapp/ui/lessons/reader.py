"""Reading lessons from Markdown files. docs/lessons.md gives the format."""

import logging
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from markupsafe import Markup

from nysapp.assets import ASSETS
from nysapp.compute.limits import Limits
from nysapp.errors import InputError, check_name, quoted
from nysapp.text import decode
from nysapp.ui import guidance
from nysapp.ui.address import as_text
from nysapp.ui.changes import run_here, scene_for
from nysapp.ui.controls import sidebar_words
from nysapp.ui.lessons.claims import Claim
from nysapp.ui.lessons.exercise import Exercise, SceneAt
from nysapp.ui.lessons.exercise_block import read_exercise
from nysapp.ui.lessons.prose import CLAIM, SLOT, Fault, at_line, filled, guarded, html, markdown
from nysapp.ui.parsing import check_settings, settings_in
from nysapp.ui.scene import Scene
from nysapp.ui.scene_builder import Resolve
from nysapp.ui.settings import follow_registry
from nysapp.ui.views import views_for

log = logging.getLogger(__name__)

MAX_BYTES = 100_000
_OWN_PART = "From your lecturer"
_BLOCKS = ("set", "exercise", "part")


@dataclass(frozen=True)
class Step:
    title: str
    question: Markup  # with a SLOT for each of the `given` words
    settings: dict[str, str]  # this step's, over those of the steps before
    explanation: Markup  # with a SLOT for each claim
    claims: tuple[Claim, ...]
    outline: str = ""  # the settings, in words
    controls: tuple[str, ...] = ()  # offered with the answer
    exercise: Exercise | None = None
    given: tuple[str, ...] = ()  # settings that an exercise's question quotes
    is_reading: bool = False  # whether it is text alone, with nothing to show

    def posed_to(self, name: str, explained: bool = True) -> "Step":
        """An exercise, with that student's numbers."""
        if self.exercise is None:
            return self
        settings = self.exercise.settings_for(name)
        question = filled(self.question, [settings[word] for word in self.given])
        posed = replace(self, question=question, settings=settings, given=())
        if not explained:
            return replace(posed, explanation=Markup(), claims=(), outline="")
        if not self.exercise.varied:
            return posed
        claims = self.exercise.claims([each.source for each in self.claims], settings)
        outline = _outline(self.exercise.scene_at(settings))
        return replace(posed, claims=tuple(claims), outline=outline)


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: Markup
    steps: tuple[Step, ...]
    part: str = ""  # the title of the part of the course that starts with it
    cautions: tuple[str, ...] = field(default=(), compare=False)  # of what may not show as meant


@dataclass(frozen=True, eq=False)
class Course:
    lessons: dict[str, Lesson]  # by file name, less its number and suffix
    faults: tuple[str, ...]  # of the files that were left out
    cautions: tuple[str, ...] = ()

    @property
    def parts(self) -> list[tuple[str, dict[str, Lesson]]]:
        """Each one's title and lessons."""
        parts: list[tuple[str, dict[str, Lesson]]] = []
        for name, lesson in self.lessons.items():
            if lesson.part or not parts:
                parts.append((lesson.part, {}))
            parts[-1][1][name] = lesson
        return parts

    def exercises_in(self, name: str) -> dict[str, Step]:
        """By their keys in a hand-in."""
        steps = self.lessons[name].steps
        return {f"{name}/{step.exercise.key}": step for step in steps if step.exercise}

    @property
    def exercises(self) -> dict[str, Step]:
        return {k: step for name in self.lessons for k, step in self.exercises_in(name).items()}

    def set_up(self, words: Mapping[str, Any], student: str = "") -> dict[str, Any]:
        """A link that names a step and no problem gets the settings that lead up to that step."""
        lesson = self.lessons.get(as_text(words.get("lesson")).strip())
        number = as_text(words.get("step", 1)).strip()
        if lesson is None or "problem" in words or not number.isdecimal():
            return dict(words)
        is_shown = as_text(words.get("answer")).strip().lower() == "shown"
        reached = lesson.steps[: min(int(number[:6]), len(lesson.steps))]
        earlier = reached if is_shown else reached[:-1]
        return (
            {**earlier[-1].posed_to(student, False).settings, **words} if earlier else dict(words)
        )


@dataclass(frozen=True)
class _Source:
    """One file, while it is being read."""

    lines: list[str]
    blocks: dict[str, list[range]]  # by their kinds
    scene_at: SceneAt
    cautions: list[str]

    def html(self, start: int, stop: int) -> Markup:
        return html(self.lines, start, stop, self.cautions)

    def blocks_in(self, kind: str, span: range) -> list[range]:
        found = [each for each in self.blocks[kind] if each.start in span]
        for each in found:
            if not self.lines[each[-1]].lstrip().startswith(("```", "~~~")) or len(each) < 2:
                raise Fault(each.start + 1, f"This {kind} block never ends: close it with ```.")
        return found

    def braces(self, start: int, stop: int) -> Iterator[tuple[int, str]]:
        """Each {{…}} in these lines, with the number of its own."""
        text = "\n".join(self.lines[start:stop])
        for match in CLAIM.finditer(text):
            yield start + text.count("\n", 0, match.start()) + 1, match[1]


def _outline(scene: Scene) -> str:
    return guidance.outline(replace(scene, settings=scene.settings.but(tab="lessons")))


def _set_block(source: _Source, fence: range, before: dict) -> tuple[dict, tuple[str, ...]]:
    """The settings, and the controls."""
    settings = {word: text for word, text in before.items() if word != "look"}
    controls: list[str] = []
    for line in fence[1:-1]:
        with at_line(line + 1):
            own = settings_in(source.lines[line])
            named = filter(None, own.pop("controls", "").split(","))
            controls += [check_name("control", each, sidebar_words()) for each in named]
            settings |= own
            check_settings(settings)
    return settings, tuple(controls)


def _step(source: _Source, span: range, title: str, before: dict[str, str]) -> Step:
    if len(count := [each for each in source.blocks["set"] if each.start in span]) != 1:
        raise Fault(span.start, f"A step needs one ```set block, and this one has {len(count)}.")
    (fence,) = source.blocks_in("set", span)
    settings, controls = _set_block(source, fence, before)
    exercise, end = None, fence.stop
    for block in source.blocks_in("exercise", span):
        if exercise or block.start < end or "".join(source.lines[end : block.start]).strip():
            raise Fault(
                block.start + 1, "A step's one exercise block goes right after its set block."
            )
        end = block.stop
        exercise = read_exercise(
            source.lines, block, title, settings, controls, source.scene_at, source.cautions
        )
    usual = exercise.settings_for("") if exercise else settings
    with at_line(fence[0] + 1):
        scene = source.scene_at(usual)
        if "look" in settings:
            check_name("pane", settings["look"], views_for(scene))

    claims = tuple(_claims(source, range(end, span.stop), usual, scene))
    given = tuple(text.strip() for _, text in source.braces(span.start, fence.start))
    question, explanation = source.html(span.start, fence.start), source.html(end, span.stop)
    is_in_place = question.count(SLOT) == len(given) and explanation.count(SLOT) == len(claims)
    if not (is_in_place and set(given) <= set(usual if exercise else ())):
        raise Fault(span.start, "A {{number}} belongs in plain text after the step's set block.")
    is_reading = not (exercise or explanation or "".join(source.lines[fence.start + 1 : end - 1]))
    parts = explanation, claims, _outline(scene), controls, exercise, given, is_reading
    return Step(title, question, settings, *parts)


def _claims(
    source: _Source, span: range, settings: dict[str, str], scene: Scene
) -> Iterator[Claim]:
    def scene_with(text: str) -> Scene:
        return source.scene_at(settings | settings_in(text)) if text.strip() else scene

    for line, text in source.braces(span.start, span.stop):
        with at_line(line):
            claim = replace(Claim.parse(text, scene_with), line=line)
        if not claim.applies:
            source.cautions.append(
                f"line {line}: The quantity {claim.name} does not apply to this problem: change "
                "one."
            )
        yield claim


def parse(text: str, limits: Limits, resolve: Resolve = run_here) -> Lesson:
    follow_registry()
    # A no-break space, which editors slip in unseen, would stop a heading from being one.
    lines = [re.sub(r"^(#+)\s", r"\1 ", line) for line in text.replace(SLOT, "").splitlines()]
    lines = guarded(lines)
    tokens = markdown.parse("\n".join(lines))
    headings = [
        (token.tag, range(*token.map), tokens[k + 1].content)
        for k, token in enumerate(tokens)
        if token.type == "heading_open" and token.tag in ("h1", "h2") and token.map
    ]
    fences = [
        (t.info.strip().lower(), range(*t.map)) for t in tokens if t.type == "fence" and t.map
    ]
    blocks = {kind: [where for info, where in fences if info == kind] for kind in _BLOCKS}
    source = _Source(lines, blocks, partial(scene_for, limits=limits, resolve=resolve), [])
    if not headings or headings[0][0] != "h1":
        raise Fault(1, "A lesson starts with its title: add a line like '# My lesson'.")
    if len(headings) == 1:
        raise Fault(len(lines), "This lesson has no steps: start each with a line like '## Step'.")
    summary, part = _opening(source, range(headings[0][1].stop, headings[1][1].start))
    steps: list[Step] = []
    stops = [*(where.start for _, where, _ in headings[2:]), len(lines)]
    for (_, where, title), stop in zip(headings[1:], stops, strict=True):
        step = _step(source, range(where.stop, stop), title, steps[-1].settings if steps else {})
        if step.exercise and step.exercise.key in (s.exercise and s.exercise.key for s in steps):
            raise Fault(where.stop, "An earlier exercise has this name: add a line name: another.")
        steps.append(step)
    return Lesson(headings[0][2], summary, tuple(steps), part, tuple(source.cautions))


def _opening(source: _Source, span: range) -> tuple[Markup, str]:
    """The summary, and the title in a part block after it."""
    for block in source.blocks_in("part", span):
        title = " ".join(" ".join(source.lines[block.start + 1 : block.stop - 1]).split())
        return source.html(span.start, block.start) + source.html(block.stop, span.stop), title
    return source.html(span.start, span.stop), ""


def read(path: Path, limits: Limits, resolve: Resolve = run_here) -> Lesson:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise Fault(1, f"The file is over {MAX_BYTES // 1000} kB: split it into several.")
        return parse(decode(path.read_bytes()), limits, resolve)
    except OSError as error:
        raise Fault(1, f"It cannot be read ({error.strerror}): check its permissions.") from None


@cache
def load(limits: Limits, folder: Path | None = None, resolve: Resolve = run_here) -> Course:
    """The built-in lessons, and a lecturer's. A faulty one is reported and left out."""
    if folder is not None and not folder.is_dir():
        raise InputError(
            f"There is no folder {quoted(str(folder))}: give --lessons one with .md files."
        )
    lessons: dict[str, Lesson] = {}
    faults, cautions = [], []
    for each, part in [(ASSETS / "lessons", ""), *([(folder, _OWN_PART)] if folder else [])]:
        for path in sorted(each.iterdir()):
            if path.suffix.lower() != ".md" or path.name.startswith("."):
                continue
            try:
                lesson = read(path, limits, resolve)
            except InputError as error:
                faults.append(f"{path.name}, {error}")
                log.warning("A lesson was left out. %s", faults[-1])
                continue
            name = re.sub(r"^\d+[-_ ]+(?=.)", "", path.stem)
            usual = lessons[name].part if name in lessons else part
            if name not in lessons:
                part = ""  # it has begun
            lessons[name] = replace(lesson, part=lesson.part or usual)
            for caution in lesson.cautions:
                cautions.append(f"{path.name}, {caution}")
                log.warning("A lesson may not show as it was meant to. %s", cautions[-1])
    return Course(lessons, tuple(faults), tuple(cautions))
