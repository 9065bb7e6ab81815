"""The app as Panel serves it."""

from nysapp.compute.scheduler import Scheduler
from nysapp.ui.dashboard import Dashboard
from nysapp.ui.host import Host, shared_host
from nysapp.ui.lessons.reader import Course


def create(scheduler: Scheduler | None = None, course: Course | None = None) -> Dashboard:
    """The page for the visitor being served. `ny.Dashboard()` is this with the defaults."""
    host = Host(scheduler) if scheduler else shared_host()
    if course:
        host = Host(host.scheduler)
        host.course = course
    return Dashboard(host)
