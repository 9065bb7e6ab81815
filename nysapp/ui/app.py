"""The app as Panel serves it: one scheduler for the process, and a page for each visitor."""

import atexit
import contextlib
import threading
from functools import cache
from pathlib import Path
from typing import Any

import panel as pn

from nysapp.compute.job import Job, JobError
from nysapp.compute.scheduler import Scheduler
from nysapp.ui.lessons.reader import Course, load
from nysapp.ui.page import Page, jobs_for
from nysapp.ui.requests import change, unwrapped
from nysapp.ui.state import State
from nysapp.ui.views import views_for


def warm(scheduler: Scheduler) -> None:
    """Compute the default view in the background, and build its plots, before anyone asks."""
    scene = change(State(), {}, scheduler.limits).scene

    def compute() -> None:
        with contextlib.suppress(JobError):  # the visitor's own attempt will report it
            scheduler.gather(jobs_for(scene))

    threading.Thread(target=compute, name="nysapp-warm", daemon=True).start()
    for kind in views_for(scene).values():
        kind()


@cache
def course_for(scheduler: Scheduler, folder: Path | None = None) -> Course:
    """The lessons. The workers make their curves and meshes, within the limits on any job."""

    def resolve(job: Job) -> Any:
        try:
            return unwrapped(scheduler.gather([job])[0])
        except JobError as error:
            return unwrapped(error)

    return load(scheduler.limits, folder, resolve)


@cache
def _own_scheduler() -> Scheduler:
    scheduler = Scheduler.start()
    atexit.register(scheduler.close)
    return scheduler


def create(scheduler: Scheduler | None = None, course: Course | None = None) -> pn.Template:
    """The page for the visitor being served, in the state that its address gives."""
    arguments = pn.state.session_args.items()
    query = {word: values[-1].decode(errors="replace") for word, values in arguments}
    scheduler = scheduler or _own_scheduler()
    return Page(scheduler, pn.state.curdoc, query, course or course_for(scheduler)).template()
