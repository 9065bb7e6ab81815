"""The Lessons tab's text: the contents, or one step."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup

from nysapp.compute.job import Job
from nysapp.ui.lessons.reader import SLOT, Course, Step
from nysapp.ui.markup import templates
from nysapp.ui.scene import Scene


def _current(course: Course, scene: Scene) -> tuple[int, Step] | None:
    lesson = course.lessons.get(scene.words["lesson"])
    if scene.words["tab"] != "lessons" or lesson is None:
        return None
    number = min(scene.words["step"], len(lesson.steps))
    return number, lesson.steps[number - 1]


def needs(course: Course, scene: Scene) -> list[Job]:
    current = _current(course, scene)
    claims = current[1].claims if current and scene.words["answer"] == "shown" else ()
    return [job for claim in claims for job in claim.needs]


def draw(course: Course, scene: Scene, results: Mapping[Job, Any]) -> Markup:
    macros: Any = templates.get_template("lessons.html").module
    name = scene.words["lesson"]
    if scene.words["tab"] != "lessons":
        return Markup()
    if (current := _current(course, scene)) is None:
        return macros.contents(course, missing=name)
    number, step = current
    place = {"tab": "lessons", "lesson": name, "step": number}
    explanation = None
    if scene.words["answer"] == "shown":
        explanation, *rest = step.explanation.split(SLOT)
        for claim, text in zip(step.claims, rest, strict=True):
            explanation += Markup('<b class="claim">{}</b>').format(claim.text(results)) + text
    show = urlencode(step.settings | place | {"answer": "shown"})
    following = dict(zip(course.lessons, list(course.lessons)[1:], strict=False)).get(name)
    return macros.step(course, name, number, show, explanation, following)
