"""nysapp reproduce."""

from pathlib import Path
from typing import Annotated

from typer import Option

from nysapp.cli.options import SchedulerAddress
from nysapp.cli.output import print_table, progress_bar
from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler


def reproduce(
    out: Annotated[Path, Option(help="The folder for the report and its data.")] = Path("report"),
    scheduler: SchedulerAddress = None,
) -> None:
    """Recompute every figure and table of the paper, and check its claims."""
    from nysapp import paper  # Matplotlib is slow to import

    limits = Limits(job_seconds=3600)
    with Scheduler.start(limits, scheduler) as workers, progress_bar("Reproducing") as progress:
        report = paper.reproduce(out, workers, progress)
    verdicts = {True: "agrees", False: "differs"}
    rows = [(c.claim, c.paper, c.measured, verdicts[c.agrees]) for c in report.claims]
    print_table(rows, ("claim", "paper", "measured", "verdict"))
    print(f"The report is {report.path}")
