"""Where an exercise is answered, and what the page makes of the answer."""

from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from nysapp.compute.job import Job, JobError
from nysapp.errors import InputError
from nysapp.export.hand_in import Answer, Entry
from nysapp.ui.address import as_text
from nysapp.ui.lessons.desk import Desk
from nysapp.ui.lessons.exercise import Attempt, Exercise
from nysapp.ui.markup import Switch, TextInput, button, piece, styled, text
from nysapp.ui.session import Session

LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"


class Form:
    def __init__(self, session: Session, desk: Desk) -> None:
        self._session = session
        self._desk = desk
        self._place = "", ""  # the exercise's key, and the student's name
        self._exercise: Exercise | None = None
        self._asked = False  # whether Check has been pressed, and the attempt is yet to be made
        self._attempt: Attempt | None = None
        self._input: Any = None
        self._verdict = text("prose wide", id="verdict", role="status")
        self._check = button(
            "Check", self._ask, "Have the page work out the answer", data_primary=""
        )

    def needs(self, key: str, exercise: Exercise | None) -> list[Job]:
        """An attempt is made here, after any change of the controls that was still waiting."""
        if self._place != (place := (key, self._desk.progress.name)):
            self._place, self._exercise = place, exercise
            self._attempt, self._input, self._asked = None, None, False
            self._say("", Markup())
        if self._asked and exercise:
            self._asked = False
            try:
                self._attempt = exercise.attempt(place[1], self._answer(exercise))
                self._say("checking", Markup())
            except InputError as error:
                self._say("unchecked", str(error))
        return self._attempt.needs if self._attempt else []

    def draw(self, outcomes: Mapping[Job, Any]) -> list[Any]:
        assert self._exercise is not None
        if self._attempt and all(job in outcomes for job in self._attempt.needs):
            self._judge(self._attempt, outcomes)
        elif not self._verdict.object.strip() and self._desk.progress.is_right(self._place[0]):
            self._say("right", Markup())
        self._input = self._input or self._new_input(self._exercise)
        return [*filter(None, [self._input]), self._check, self._verdict]

    def _new_input(self, exercise: Exercise) -> Any:
        """With the last answer in it."""
        entry = self._desk.progress.own.entries.get(self._place[0])
        last = entry.answer if entry and isinstance(entry.answer, str) else ""
        if exercise.kind == "number":
            look = styled("input guess", id="guess", title=f"To within {exercise.tolerance}")
            box = TextInput(label="Your answer", value=last, **look)
            box.param.watch(lambda _: self._ask(), "enter_pressed")
            return box
        if exercise.kind == "choice":
            texts = dict(zip(LETTERS, (each.text for each in exercise.options), strict=False))
            look = styled("switch bench guess", role="radiogroup", aria_label="Your answer")
            chosen = last if last in texts.values() else None
            switch = Switch(options=texts, inline=True, **look)
            switch.value = chosen
            return switch
        return None

    def _answer(self, exercise: Exercise) -> Answer:
        if exercise.kind == "goal":
            settings = self._session.reply.scene.settings
            return {word: as_text(settings[word]) for word in exercise.controls}
        return (self._input and self._input.value) or ""

    def _ask(self) -> None:
        self._asked, self._attempt = True, None
        self._session.refresh()

    def _judge(self, attempt: Attempt, outcomes: Mapping[Job, Any]) -> None:
        self._attempt = None
        try:
            for job in attempt.needs:
                if isinstance(outcomes[job], JobError):
                    raise InputError(str(outcomes[job]))
            verdict = attempt.verdict(outcomes)
        except InputError as error:
            return self._say("unchecked", str(error))
        assert verdict is not None
        self._desk.record(self._place[0], Entry(attempt.answer, verdict.is_right))
        if verdict.is_right:
            return self._say("right", "")
        is_solved = self._desk.progress.is_right(self._place[0])
        return self._say("worse" if is_solved else "wrong", verdict.hint)

    def _say(self, outcome: str, words: str) -> None:
        self._verdict.object = piece("verdict", outcome, words)
