"""Computing ahead what a class is sure to ask for: the tabs, the presets and the lessons."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from nysapp.compute.scheduler import Scheduler
from nysapp.ui.dashboard import Dashboard
from nysapp.ui.guidance import PRESETS, SIGHTS
from nysapp.ui.host import Host
from nysapp.ui.lessons.reader import Course
from nysapp.ui.state import State


def addresses(course: Course) -> Iterator[dict[str, Any]]:
    for tab in State.param.tab.objects:
        yield {"tab": tab}
    for preset in (*PRESETS, *SIGHTS):
        yield dict(parse_qsl(preset.query, keep_blank_values=True))
    for name, lesson in course.lessons.items():
        for number, step in enumerate(lesson.steps, 1):
            place = {"tab": "lessons", "lesson": name, "step": number, "answer": "shown"}
            yield step.posed_to("", explained=False).settings | place


def warm_cache(
    scheduler: Scheduler, lessons: Path | None, progress: Callable[[int, int], None]
) -> int:
    """Returns the number of views. A real page asks for their jobs, so that those are the very
    ones that a visitor's page will ask for."""
    host = Host(scheduler, lessons)
    views = list(addresses(host.course))
    for done, words in enumerate(views):
        progress(done, len(views))
        board = Dashboard(host)
        board.session.start(scheduler)
        board.session.ask(words, reset=True)  # outside a server, this waits for every result
        board.session.stop()
    return len(views)
