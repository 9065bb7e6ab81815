"""Running the experiments and writing their results to a folder."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from nysapp.compute.scheduler import Scheduler
from nysapp.export import folder
from nysapp.paper import experiments
from nysapp.paper.claims import Claim, judge

REPORT, MARKDOWN = "report.html", "claims.md"


@dataclass(frozen=True)
class Report:
    path: Path  # the HTML file; the CSV files lie beside it
    claims: list[Claim]


def reproduce(
    out: Path, scheduler: Scheduler, progress: Callable[[int, int], None] | None = None
) -> Report:
    """Recompute the paper into the folder `out`. progress(done, total) follows the jobs."""
    # Workers import this package for its probes, and never need pandas or Matplotlib.
    from nysapp.paper import report, tables

    out = Path(out)
    folder.check_writable(out, [REPORT, MARKDOWN, *tables.TABLES])
    results = experiments.run(scheduler, progress)
    claims = judge(results)
    data = {name: tabulate(results) for name, tabulate in tables.TABLES.items()}
    texts = {name: table.to_csv(index=False, lineterminator="\n") for name, table in data.items()}
    texts |= {MARKDOWN: report.markdown(claims), REPORT: report.html(results, data, claims)}
    folder.write(out, texts)
    return Report(out / REPORT, claims)
