"""nysapp reproduce and compare."""

from pathlib import Path
from typing import Annotated

from typer import Option

from nysapp.cli.options import SchedulerAddress, split
from nysapp.cli.output import print_table, progress_bar
from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler
from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES, find_scheme

Folder = Annotated[Path, Option(help="The folder for the report and its data.")]


def reproduce(
    out: Folder = Path("report"),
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


def compare(
    problems: dict[str, Problem],
    scheme: Annotated[
        list[str] | None,
        Option("--scheme", "--schemes", help="Repeat, or use commas. Default: all."),
    ] = None,
    quick: Annotated[
        bool, Option("--quick", help="A lower limit on N, and four of the fixed problems.")
    ] = False,
    out: Folder = Path("comparison"),
    scheduler: SchedulerAddress = None,
) -> None:
    """Measure schemes on a fixed set of problems, or on yours. It writes HTML, CSV and LaTeX."""
    schemes = list(dict.fromkeys(map(find_scheme, split(scheme) or SCHEMES)))
    from nysapp.compare import report, suite  # Matplotlib is slow to import

    limits = Limits(job_seconds=3600)
    with Scheduler.start(limits, scheduler) as workers, progress_bar("Comparing") as progress:
        sections = report.compare(schemes, out, workers, quick, progress, problems=problems)
    costs = (text for digits in suite.DIGITS for text in (f"N for {digits}", "ms"))
    rows = [(s.entry.name, k.name, *cells) for s in sections for k, cells in s.rows.items()]
    print_table(rows, ("problem", "scheme", "order", *costs, "cond.", "GMRES"))
    if problems:  # the fixed set has too many, and its report gives them
        for section in sections:
            for note in section.notes:
                print(f"{section.entry.name}: {note}")
    print(f"The report is {out / report.HTML}")
