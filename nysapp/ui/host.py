"""What all the dashboards of a process share: the workers with their cache, and the lessons."""

import atexit
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from nysapp.compute.job import Job, JobError
from nysapp.compute.limits import MB, Limits
from nysapp.compute.scheduler import Scheduler
from nysapp.ui.changes import unwrapped
from nysapp.ui.lessons.reader import Course, load


class Host:
    def __init__(
        self, scheduler: Scheduler | None, lessons: Path | None = None, max_message_mb: float = 8
    ) -> None:
        """Without a scheduler, workers start when they are first needed."""
        self.limits = scheduler.limits if scheduler else Limits()
        self._lessons = lessons
        # In bytes. A file travels in base64, with a few words round it.
        self.largest_upload = min(5 * MB, int(0.75 * max_message_mb * MB) - 2000)
        if scheduler:
            self.scheduler = scheduler

    @cached_property
    def scheduler(self) -> Scheduler:
        atexit.register((scheduler := Scheduler.start(self.limits)).close)
        return scheduler

    @cached_property
    def course(self) -> Course:
        """The workers make the lessons' curves and meshes, within the limits on any job."""

        def resolve(job: Job) -> Any:
            try:
                return unwrapped(self.scheduler.gather([job])[0])
            except JobError as error:
                return unwrapped(error)

        return load(self.limits, self._lessons, resolve)


@cache
def shared_host() -> Host:
    return Host(None)
