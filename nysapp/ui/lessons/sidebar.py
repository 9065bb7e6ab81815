"""The Lessons tab's text and buttons: the contents, or one step."""

from collections.abc import Mapping
from functools import partial
from itertools import pairwise
from typing import Any

from nysapp.compute.job import Job
from nysapp.ui.lessons.reader import SLOT, Course, Step
from nysapp.ui.markup import arrange, button, column, mark, piece, text
from nysapp.ui.scene import Scene
from nysapp.ui.session import Session


class Lessons:
    def __init__(self, course: Course, session: Session, layout: Any) -> None:
        self._course = course
        self._session = session
        self.layout = layout
        self._question = text("prose wide")
        self._answer = text("prose wide")
        self._show = button("Show me", self._reveal, "Set the controls for this step", "show")
        self._back = button("Back", partial(self._move, -1), "The step before")
        self._next = button("Next step", partial(self._move, 1), "Go on")
        self._onward = column("row wide onward", self._back, self._next)

    def _step(self, scene: Scene) -> Step | None:
        name = scene.settings.lesson
        lessons = self._course.lessons
        self._lesson = lessons.get(name)
        self._following = dict(pairwise(lessons)).get(name, "")
        self._count = len(self._lesson.steps) if self._lesson else 0
        self._number = min(scene.settings.step, self._count)
        return self._lesson.steps[self._number - 1] if self._lesson else None

    def needs(self, scene: Scene) -> list[Job]:
        step = self._step(scene)
        self.at_start = self._number == 1 and scene.settings.answer == "hidden"
        step = step if scene.settings.answer == "shown" else None
        self.controls = step.controls if step else ()
        return [job for claim in step.claims for job in claim.needs] if step else []

    def draw(self, scene: Scene, results: Mapping[Job, Any]) -> None:
        if (step := self._step(scene)) is None:
            self._question.object = piece("contents", self._course, scene)
            return arrange(self.layout, self._question)
        shown = scene.settings.answer == "shown"
        last = self._number == self._count
        values = [claim.text(results) for claim in step.claims]
        self._question.object = piece("question", self._lesson, self._number, scene)
        passages = step.explanation.split(SLOT) if shown else []
        self._answer.object = piece("answer", step, passages, values)
        self._show.label = "Set the controls again" if shown else "Show me"
        self._next.label = "Next lesson" if last else "Next step"
        mark(self._show, data_primary=not shown)
        mark(self._back, hidden=self._number == 1)
        mark(self._next, data_primary=shown, hidden=last and not self._following)
        mark(self._onward, data_pinned=shown)
        return arrange(self.layout, self._question, self._show, self._answer, self._onward)

    def _reveal(self) -> None:
        if step := self._step(scene := self._session.reply.scene):
            place = {"tab": "lessons", "lesson": scene.settings.lesson, "step": self._number}
            self._session.ask(step.settings | place | {"answer": "shown"}, reset=True)

    def _move(self, steps: int) -> None:
        number = self._number + steps
        onward = {"lesson": self._following, "step": 1}
        place = {"step": number} if number <= self._count else onward
        self._session.ask({**place, "answer": "hidden"})
