"""The Lessons tab's text and buttons: the contents, or one step."""

from collections.abc import Mapping
from functools import partial
from itertools import pairwise
from typing import Any

from nysapp.compute.job import Job
from nysapp.errors import InputError
from nysapp.ui.lessons.desk import Desk
from nysapp.ui.lessons.form import Form
from nysapp.ui.lessons.prose import filled
from nysapp.ui.lessons.reader import Course, Step
from nysapp.ui.markup import arrange, button, column, mark, piece, text
from nysapp.ui.pane import sort_out
from nysapp.ui.scene import Scene
from nysapp.ui.session import Session


class Lessons:
    def __init__(self, course: Course, session: Session, layout: Any, desk: Desk) -> None:
        self._course = course
        self._session = session
        self.layout = layout
        self._desk = desk
        self._form = Form(session, desk)
        self._posed: tuple[Any, Step | None] = None, None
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
        place = name, self._number, self._desk.progress.name
        if self._posed[0] != place:
            self._posed = place, self._pose()
        step = self._posed[1]
        self._key = f"{name}/{step.exercise.key}" if step and step.exercise else ""
        return step

    def _pose(self) -> Step | None:
        step = self._lesson.steps[self._number - 1] if self._lesson else None
        try:
            return step and step.posed_to(self._desk.progress.name)
        except InputError:  # this student's numbers do not fit, as starting the exercise will say
            assert step is not None
            return step.posed_to(self._desk.progress.name, explained=False)

    def _lacks_name(self, step: Step) -> bool:
        return bool(step.exercise and step.exercise.varied and not self._desk.progress.name)

    def _is_shown(self, step: Step, scene: Scene) -> bool:
        return scene.settings.answer == "shown" and not (self._lacks_name(step) or step.is_reading)

    def _is_explained(self, step: Step, scene: Scene) -> bool:
        is_solved = not step.exercise or self._desk.progress.is_right(self._key)
        return self._is_shown(step, scene) and is_solved

    def needs(self, scene: Scene) -> list[Job]:
        step = self._step(scene)
        self.at_start = self._number == 1 and scene.settings.answer == "hidden"
        self.controls = step.controls if step and self._is_shown(step, scene) else ()
        wanted = self._form.needs(self._key, step.exercise if step else None)
        if step and (self._is_explained(step, scene) or wanted):
            wanted += [job for claim in step.claims for job in claim.needs]
        return wanted

    def draw(self, scene: Scene, outcomes: Mapping[Job, Any]) -> None:
        if (step := self._step(scene)) is None:
            self._question.object = piece("contents", self._course, scene, self._desk.progress)
            return arrange(self.layout, self._question, *self._desk.parts())
        shown = self._is_shown(step, scene)
        form = self._form.draw(outcomes) if shown and step.exercise else []
        last = self._number == self._count
        results = sort_out({job: job for job in outcomes}, outcomes)[0]
        is_explained = self._is_explained(step, scene)
        values = [claim.text(results) for claim in step.claims]
        is_named = not self._lacks_name(step)
        self._question.object = piece("question", self._lesson, self._number, scene, step, is_named)
        self._answer.object = piece(
            "answer", step, is_explained and filled(step.explanation, values)
        )
        self._show.label = "Start the exercise" if step.exercise else "Show me"
        if shown:
            self._show.label = "Set the controls again"
        self._next.label = "Next lesson" if last else "Next step"
        may_go_on = is_explained or step.is_reading
        mark(self._show, data_primary=not shown, hidden=step.is_reading or not is_named)
        mark(self._answer, hidden=step.is_reading or not is_named)
        mark(self._back, hidden=self._number == 1)
        mark(self._next, data_primary=may_go_on, hidden=last and not self._following)
        mark(self._onward, data_pinned=may_go_on)
        if not is_named:
            form = [self._desk.name_box()]
        return arrange(self.layout, self._question, self._show, *form, self._answer, self._onward)

    def _reveal(self) -> None:
        if step := self._step(scene := self._session.reply.scene):
            place = {"tab": "lessons", "lesson": scene.settings.lesson, "step": self._number}
            self._session.ask(step.settings | place | {"answer": "shown"}, reset=True)

    def _move(self, steps: int) -> None:
        number = self._number + steps
        onward = {"lesson": self._following, "step": 1}
        place = {"step": number} if number <= self._count else onward
        self._session.ask({**place, "answer": "hidden"})
