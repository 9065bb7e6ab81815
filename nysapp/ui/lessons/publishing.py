"""The course as a folder of pages that need no server and no network.

A real dashboard visits each step, so the pictures are the very ones that the page shows.
"""

import hashlib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

import nh3
from markupsafe import Markup

from nysapp.compute.job import Job, JobError
from nysapp.errors import InputError, quoted
from nysapp.export import figure, folder
from nysapp.export.report import html
from nysapp.ui.dashboard import Dashboard
from nysapp.ui.host import Host
from nysapp.ui.lessons.exercise import reference_answer, reference_attempt
from nysapp.ui.lessons.prose import filled
from nysapp.ui.lessons.reader import Step

INDEX, _PICTURES = "index.html", "pictures"
_DOTS_PER_INCH = 110
_GESTURE = re.compile(r"(?:^|(?<=\. ))(?:Click|Scroll|Drag|Point at|Zoom)\b[^.]*\. ?")


@dataclass(frozen=True)
class Picture:
    file: str
    title: str
    caption: str
    figures: Mapping[str, str]
    table: Markup


@dataclass(frozen=True)
class Printed:
    step: Step
    link: str  # to the live step, if there is a server
    explanation: Markup = field(default_factory=Markup)
    pictures: tuple[Picture, ...] = ()  # the one that the step points to comes first
    solution: Markup | str = ""  # of an exercise


@dataclass
class Publisher:
    host: Host
    out: Path
    url: str = ""
    with_solutions: bool = True
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        parts = urlsplit(self.url)
        if self.url and not (parts.scheme in ("http", "https") and parts.netloc):
            raise InputError(
                f"The URL cannot be {quoted(self.url)}: give the page's, as in https://host/nysapp/."
            )
        self.url = parts._replace(query="", fragment="").geturl()

    def publish(self, names: list[str], progress: Callable[[int, int], None]) -> None:
        course, files = self.host.course, _file_names(names)
        folder.check_writable(self.out, [INDEX, *files.values()])
        folder.check_writable(self.out / _PICTURES, [])
        total, done = sum(len(course.lessons[name].steps) for name in names), 0
        for before, name, after in zip(["", *names], names, [*names[1:], ""], strict=False):
            steps = []
            for number, step in enumerate(course.lessons[name].steps, 1):
                progress(done := done + 1, total)
                steps.append(self._printed(name, number, step.posed_to("")))
            place = {"name": name, "before": before, "after": after, "files": files}
            page = html("lesson.html", course=course, steps=steps, **place)
            folder.write(self.out, {files[name]: self._relinked(page)})
        index = html("course.html", course=course, files=files, url=self.url)
        folder.write(self.out, {INDEX: self._relinked(index)})

    def _relinked(self, page: str) -> str:
        """A lesson's own link to a view of the page leads to the server, if there is one."""
        start = str(Markup.escape(self.url))
        return re.sub(
            r'<a href="(\?[^"]*)"', lambda m: f'<a href="{start}{m[1]}"' if start else "<a", page
        )

    def _printed(self, name: str, number: int, step: Step) -> Printed:
        place = {"tab": "lessons", "lesson": name, "step": number}
        printed = Printed(step, self.url and f"{self.url}?{urlencode(place)}")
        if step.is_reading:
            return printed
        where = f"Lesson {name}, step {number}"
        printed = replace(printed, pictures=self._pictures(step, place, where))
        if step.exercise and not self.with_solutions:
            return printed
        results = self._results([job for claim in step.claims for job in claim.needs], where)
        values = [claim.text(results) for claim in step.claims]
        for claim, text in zip(step.claims, values, strict=True):
            if (value := claim.value(results)) is not None and not claim.holds(value):
                self.warnings.append(f"{where}: The {claim.name} is {text}.")
        explanation = filled(step.explanation, values)
        return replace(printed, explanation=explanation, solution=self._solution(step, where))

    def _results(self, wanted: list[Job], where: str) -> dict[Job, Any]:
        outcomes = self.host.scheduler.gather(wanted, keep_going=True)
        failures = [each for each in outcomes if isinstance(each, JobError)]
        self.warnings += [f"{where}: {each}" for each in dict.fromkeys(map(str, failures))]
        return {
            job: v for job, v in zip(wanted, outcomes, strict=True) if not isinstance(v, JobError)
        }

    def _solution(self, step: Step, where: str) -> Markup | str:
        exercise = step.exercise
        if exercise is None or (exercise.reach and not exercise.solution):
            return ""
        try:
            attempt = reference_attempt(exercise, "")
            results = self._results(attempt.needs, where)
            answer = attempt.values(results) and reference_answer(attempt, results)
        except InputError as error:
            self.warnings.append(f"{where}: {error}")
            return ""
        if not answer:
            self.warnings.append(f"{where}: The exercise has no right answer: check its bounds.")
            return ""
        if isinstance(answer, Mapping):
            return ", ".join(f"{word} = {text}" for word, text in answer.items())
        if exercise.predict:
            return attempt.claims[0].text(results)
        return next(each.label for each in exercise.options if each.text == answer)

    def _pictures(self, step: Step, place: dict[str, Any], where: str) -> tuple[Picture, ...]:
        board = Dashboard(self.host)
        board.session.start(self.host.scheduler)
        board.session.ask(step.settings | place, reset=True)  # which waits for every result
        board.session.stop()
        self.warnings += [f"{where}: {each}" for each in board.session.reply.errors]
        panes, look = board.page.active, step.settings.get("look")
        pictures: dict[Job, Picture] = {}
        names = sorted(panes, key=lambda name: name != look)
        for name in names[:1] if step.exercise else names:
            pane = panes[name]
            if not (drawn := pane.for_print()):
                self.warnings.append(f"{where}: The pane {pane.view.title} could not be drawn.")
                continue
            job = Job(figure.render, (pane.sheet(drawn), "svg", _DOTS_PER_INCH), 0.5, cached=False)
            table = drawn.aside(pane.scene) if drawn.aside else ""
            table = Markup(nh3.clean(table, tags=nh3.ALLOWED_TAGS - {"a"}))
            caption = _GESTURE.sub("", drawn.caption).strip()
            pictures[job] = Picture("", pane.view.title, caption, drawn.figures, table)
        files = self._results(list(pictures), where)
        return tuple(replace(pictures[job], file=self._saved(svg)) for job, svg in files.items())

    def _saved(self, svg: bytes) -> str:
        name = f"{_PICTURES}/{hashlib.sha256(svg).hexdigest()[:16]}.svg"
        folder.write(self.out, {name: svg.decode()})
        return name


def _file_names(names: list[str]) -> dict[str, str]:
    """Plain ones that differ on any file system, whatever the lessons are called."""
    files: dict[str, str] = {}
    for name in names:
        stem = "-".join(re.findall("[a-z0-9]+", quote(name, safe=" ").lower()))[:80] or "lesson"
        while f"{stem}.html" in (INDEX, *files.values()):
            stem += "-2"
        files[name] = f"{stem}.html"
    return files
