"""All that assets/page.js shows outside the plots."""

from collections.abc import Mapping
from typing import Any

from markupsafe import escape

from nysapp.compute.job import Job
from nysapp.ui import guidance, readouts
from nysapp.ui.controls import control_states
from nysapp.ui.lessons import sidebar
from nysapp.ui.lessons.reader import Course
from nysapp.ui.markup import piece
from nysapp.ui.pane import Pane, sort_out
from nysapp.ui.requests import Reply
from nysapp.ui.script import script
from nysapp.ui.views import PANES
from nysapp.ui.words import address, texts


def describe(
    reply: Reply, panes: Mapping[str, Pane], course: Course, outcomes: Mapping[Job, Any]
) -> dict[str, Any]:
    scene, words = reply.scene, reply.scene.words
    results, failures = sort_out({job: job for job in outcomes}, outcomes)
    figures, warnings = readouts.draw(scene, sort_out(readouts.needs(scene), outcomes)[0])
    in_lesson = words["tab"] == "lessons"
    html = {
        "readouts": figures,
        "statement": guidance.statement(scene),
        "outline": escape(guidance.outline(scene) * in_lesson),
        "suggestion": guidance.suggestion(scene, bool(warnings)),
        "messages": piece("messages", _messages(reply, failures, warnings)),
        "lessons": sidebar.draw(course, scene, results),
        "script": escape(script(scene)),
    }
    offered = ((name, pane.kind.controls(scene)) for name, pane in panes.items())
    in_panes = [word for name, own in offered for word in (PANES[name] if own is None else own)]
    return {
        "address": address(scene),
        "layout": {word: words[word] for word in ("tab", "panes", "theme")},
        "look": words["look"] if in_lesson and words["answer"] == "shown" else "",
        "controls": control_states(scene, in_panes),
        "panes": {name: pane.describe(outcomes) for name, pane in panes.items()},
        "html": {key: str(value) for key, value in html.items()},
    }


def _messages(reply: Reply, failures: list[str], warnings: list[str]) -> list[tuple[str, str]]:
    scene, notices = reply.scene, list(reply.notices)
    if "points" in scene.relevant and "points" not in texts(scene):
        notices.append(
            "These points are too many for a link. To share the view, save it under Export."
        )
    shape_warnings = scene.shape.warnings if scene.shape else ()
    return [
        *(("error", error) for error in dict.fromkeys((*reply.errors, *failures))),
        *(("warning", warning) for warning in (*shape_warnings, *warnings)),
        *(("notice", notice) for notice in notices),
    ]
