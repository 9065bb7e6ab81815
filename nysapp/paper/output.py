"""Running the experiments and writing their results to a folder."""

import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from nysapp.compute.scheduler import Scheduler
from nysapp.errors import InputError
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
    _check_writable(out, [REPORT, MARKDOWN, *tables.TABLES])
    results = experiments.run(scheduler, progress)
    claims = judge(results)
    data = {name: tabulate(results) for name, tabulate in tables.TABLES.items()}
    texts = {name: table.to_csv(index=False, lineterminator="\n") for name, table in data.items()}
    texts |= {MARKDOWN: report.markdown(claims), REPORT: report.html(results, data, claims)}
    try:
        for name, text in texts.items():
            (out / name).write_text(text, encoding="utf-8")
    except OSError as error:  # the disk filled, or the folder went, during the run
        raise _refusal(out, error.strerror) from None
    return Report(out / REPORT, claims)


def _check_writable(out: Path, names: list[str]) -> None:
    try:
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()
    except (FileExistsError, NotADirectoryError):
        raise _refusal(out, "a file stands where a folder must be") from None
    except OSError as error:
        raise _refusal(out, error.strerror) from None
    for path in (out / name for name in names):
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise _refusal(out, f"its {path.name} cannot be replaced")


def _refusal(out: Path, cause: str | None) -> InputError:
    return InputError(
        f"Cannot write the report to {str(out)!r} ({cause or 'unknown cause'}): "
        "choose a folder that you can write to."
    )
