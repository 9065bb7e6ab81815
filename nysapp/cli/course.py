"""nysapp grade and nysapp publish."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from nysapp.cli.options import SchedulerAddress, split
from nysapp.cli.output import check_writable, print_table, print_warnings, progress_bar
from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler
from nysapp.errors import InputError, check_name
from nysapp.text import counted

if TYPE_CHECKING:
    from nysapp.ui.host import Host

Lessons = Annotated[
    Path | None, Option(envvar="NYSAPP_LESSONS", help="A folder of your own lessons, as for serve.")
]
Only = Annotated[
    list[str] | None,
    Option(metavar="NAMES", help="These lessons alone, with commas between. Default: all."),
]
MaxN = Annotated[int, Option(envvar="NYSAPP_MAX_N", help="The limit on N, as for serve.")]
JobSeconds = Annotated[
    float, Option(envvar="NYSAPP_JOB_SECONDS", help="The limit on one job's time, as for serve.")
]


@contextmanager
def _hosted(lessons: Path | None, limits: Limits, address: str | None) -> Iterator["Host"]:
    from nysapp.ui.host import Host  # Panel is slow to import

    with Scheduler.start(limits, address) as scheduler:
        yield Host(scheduler, lessons)


def _chosen(host: "Host", only: list[str] | None) -> list[str]:
    """In the course's order."""
    names = list(host.course.lessons)
    named = [check_name("lesson", each, names) for each in split(only)]
    return [name for name in names if name in named or not named]


def grade(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder of the hand-ins.")],
    lessons: Lessons = None,
    out: Annotated[Path, Option(help="The CSV file for a gradebook.")] = Path("marks.csv"),
    only: Only = None,
    max_n: MaxN = Limits.max_n,
    job_seconds: JobSeconds = Limits.job_seconds,
    scheduler: SchedulerAddress = None,
) -> None:
    """Mark hand-ins by working out every answer again, and show which exercises were missed."""
    from nysapp.ui.lessons.marking import mark_folder

    check_writable(out)
    limits = Limits(max_n=max_n, job_seconds=job_seconds)
    with _hosted(lessons, limits, scheduler) as host, progress_bar("Marking") as progress:
        keys = [key for name in _chosen(host, only) for key in host.course.exercises_in(name)]
        marks = mark_folder(folder, host.course, host.scheduler, keys, progress)
    print_warnings(f"Left out {each}" for each in marks.left_out)
    print_warnings(f"{sheet.file}: {note}" for sheet in marks.sheets for note in sheet.notes)
    if not marks.sheets:
        raise InputError(f"There is no hand-in in {str(folder)!r}: put the students' files there.")
    out.write_bytes(marks.as_csv())
    rows = [[key, *map(str, counts)] for key, *counts in marks.missed()]
    print_table(rows, ("exercise", "right", "wrong", "no answer"))
    print(f"The marks for {counted(len(marks.sheets), 'hand-in')} are in {out}")


def publish(
    out: Annotated[Path, Option(help="The folder for the site.")],
    lessons: Lessons = None,
    url: Annotated[str, Option(help="Of your server, for links to the live steps.")] = "",
    only: Only = None,
    hide_solutions: Annotated[
        bool, Option("--hide-solutions", help="Leave out the exercises' answers.")
    ] = False,
    max_n: MaxN = Limits.max_n,
    job_seconds: JobSeconds = Limits.job_seconds,
    scheduler: SchedulerAddress = None,
) -> None:
    """Write the course as a static site, with each step's text, numbers and pictures."""
    from nysapp.ui.lessons.publishing import INDEX, Publisher

    limits = Limits(max_n=max_n, job_seconds=job_seconds)
    with _hosted(lessons, limits, scheduler) as host, progress_bar("Publishing") as progress:
        publisher = Publisher(host, out, url, with_solutions=not hide_solutions)
        publisher.publish(_chosen(host, only), progress)
    print_warnings(publisher.warnings)
    print(f"The course starts at {out / INDEX}")
