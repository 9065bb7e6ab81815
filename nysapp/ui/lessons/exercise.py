"""An exercise that the page checks: a choice, a number to predict, or a goal to reach.

The right answer is never written down. It is computed from the settings, which may vary with the
student's name. docs/lessons.md gives the format.
"""

import hashlib
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup

from nysapp.compute.job import Job
from nysapp.errors import InputError, check_number, quoted
from nysapp.export.hand_in import Answer, identity_of
from nysapp.text import brief, parse_number
from nysapp.ui.lessons.claims import Claim
from nysapp.ui.parsing import settings_in, typed_number
from nysapp.ui.scene import Scene

SceneAt = Callable[[dict[str, str]], Scene]
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")


@dataclass(frozen=True)
class Option:
    text: str  # as it is written, which is what a hand-in holds
    label: Markup
    claim: str
    hint: Markup


@dataclass(frozen=True)
class Exercise:
    key: str  # within its lesson
    kind: str  # "choice", "number" or "goal"
    settings: Mapping[str, str]
    hint: Markup
    varied: Mapping[str, tuple[str, ...]]  # the values that a word may have
    scene_at: SceneAt = field(compare=False, repr=False)
    options: tuple[Option, ...] = ()
    pick: str = ""  # "least" or "most"; without it, an option is right if its claim holds
    predict: str = ""
    within: tuple[str, float] = ("share", 0.15)  # or a "factor", or a "distance"
    reach: tuple[str, ...] = ()
    controls: tuple[str, ...] = ()  # with which the goal is to be reached
    solution: Mapping[str, str] = field(default_factory=dict)

    def settings_for(self, name: str) -> dict[str, str]:
        """The same for a name in any case and spacing, on every machine and in every release."""
        settings = dict(self.settings)
        for word, values in self.varied.items():
            digest = hashlib.sha256(f"{identity_of(name)}\n{self.key}\n{word}".encode()).digest()
            settings[word] = values[int.from_bytes(digest[:8], "big") % len(values)]
        return settings

    def claims(self, texts: Sequence[str], settings: Mapping[str, str]) -> list[Claim]:
        def scene_with(text: str) -> Scene:
            return self.scene_at({**settings, **settings_in(text)})

        return [Claim.parse(text, scene_with) for text in texts]

    def attempt(self, name: str, answer: Answer) -> "Attempt":
        """Refuses an answer that is none of this kind. A goal's can change only its controls."""
        settings = self.settings_for(name)
        if self.kind == "goal":
            if not isinstance(answer, Mapping):
                raise InputError(f"{quoted(answer)} is no setting of the controls: use those.")
            settings |= {word: answer[word] for word in self.controls if word in answer}
        elif not isinstance(answer, str) or not answer.strip():
            raise InputError("Choose an answer first." if self.options else "Type a number first.")
        elif self.options and answer not in (each.text for each in self.options):
            raise InputError(f"{quoted(answer)} is none of the choices: choose one of them.")
        elif self.kind == "number":
            _number(answer)
        return Attempt(self, answer, self.claims(self.criteria, settings))

    @property
    def criteria(self) -> list[str]:
        return [*(each.claim for each in self.options), *filter(None, [self.predict]), *self.reach]

    @property
    def tolerance(self) -> str:
        way, size = self.within
        texts = {"share": f"{100 * size:g}%", "factor": f"a factor of {size:g}"}
        return texts.get(way, f"±{brief(size)}")

    def right_options(self, claims: Sequence[Claim], values: Sequence[float]) -> list[Option]:
        if not self.pick:
            holding = map(Claim.holds, claims, values)
            return [each for each, holds in zip(self.options, holding, strict=True) if holds]
        best = (min if self.pick == "least" else max)(values)
        return [each for each, value in zip(self.options, values, strict=True) if value == best]

    def is_close(self, guess: float, value: float) -> bool:
        way, size = self.within
        if way == "factor":
            return guess * value > 0 and 1 / size <= guess / value <= size
        return abs(guess - value) <= size * (abs(value) if way == "share" else 1) * (1 + 1e-12)


@dataclass(frozen=True)
class Verdict:
    is_right: bool
    hint: Markup


@dataclass(frozen=True, eq=False)
class Attempt:
    exercise: Exercise
    answer: Answer
    claims: list[Claim]

    @property
    def needs(self) -> list[Job]:
        return [job for claim in self.claims for job in claim.needs]

    def values(self, results: Mapping[Job, Any]) -> list[float] | None:
        """None until all have come."""
        values = [claim.value(results) for claim in self.claims]
        if any(each is not None and math.isnan(each) for each in values):
            raise InputError("A quantity of this exercise does not apply to these settings.")
        return None if None in values else values  # type: ignore[return-value]

    def verdict(self, results: Mapping[Job, Any]) -> Verdict | None:
        exercise, values = self.exercise, self.values(results)
        if values is None:
            return None
        if exercise.kind == "choice":
            chosen = next(each for each in exercise.options if each.text == self.answer)
            is_right = chosen in exercise.right_options(self.claims, values)
            return Verdict(is_right, chosen.hint or exercise.hint)
        if exercise.kind == "number":
            guess = _number(str(self.answer))
            way = "high" if guess > values[0] else "low"
            return Verdict(exercise.is_close(guess, values[0]), f"Too {way}. " + exercise.hint)
        missed = [
            f"You have {claim.name.replace('-', ' ')} = {claim.quantity.text(value)}, and need "
            f"{claim.relation} {brief(claim.bound)}. "
            for claim, value in zip(self.claims, values, strict=True)
            if not claim.holds(value)
        ]
        return Verdict(not missed, "".join(missed) + exercise.hint)


def reference_attempt(exercise: Exercise, name: str) -> Attempt:
    """One whose results give the `reference_answer`."""
    first: Answer = exercise.options[0].text if exercise.options else "1"
    return exercise.attempt(name, dict(exercise.solution) if exercise.reach else first)


def reference_answer(attempt: Attempt, results: Mapping[Job, Any]) -> Answer | None:
    """None if there is no right one."""
    exercise, values = attempt.exercise, attempt.values(results) or []
    if exercise.kind == "choice":
        return next((each.text for each in exercise.right_options(attempt.claims, values)), None)
    if exercise.kind == "number":
        return repr(values[0])
    return attempt.answer if all(map(Claim.holds, attempt.claims, values)) else None


def _number(text: str) -> float:
    """As the page prints one too: 3×10⁻⁴."""
    plain = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda power: f"^({power[0].translate(_LOWERED)})", text)
    plain = re.sub(r"(?<=\d)\s*[x×]\s*(?=10\^)", "*", plain)
    return check_number(
        "The answer", typed_number("The answer", plain, parse_number), -1e300, 1e300
    )
