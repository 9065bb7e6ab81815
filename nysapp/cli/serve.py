"""nysapp serve and warm."""

import gc
import logging
import signal
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from nysapp.cli.options import SchedulerAddress
from nysapp.cli.output import progress_bar
from nysapp.compute.jobs import warm_up
from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler

_FITTED = "0 fits the machine or container."


def _setting(name: str, text: str, **options: Any) -> Any:
    variable = "NYSAPP_" + name.upper().replace("-", "_")
    return Option(f"--{name}", envvar=variable, help=text, **options)


def serve(
    address: Annotated[str, _setting("address", "0.0.0.0 lets other machines in.")] = "127.0.0.1",
    port: Annotated[int, _setting("port", "0 takes any free port.")] = 5006,
    prefix: Annotated[str, _setting("prefix", "Serve under this path, behind a proxy.")] = "",
    password: Annotated[
        str | None, _setting("password", "A class password. The variable keeps it out of ps.")
    ] = None,
    allow_origin: Annotated[
        list[str] | None, _setting("allow-origin", "HOST[:PORT] of a proxy that hides Host.")
    ] = None,
    workers: Annotated[int, _setting("workers", f"Jobs that run at once. {_FITTED}")] = 0,
    max_n: Annotated[int, _setting("max-n", "The largest N; a fifth of it in 3D.")] = Limits.max_n,
    job_seconds: Annotated[
        float, _setting("job-seconds", "A job is stopped after this long.")
    ] = Limits.job_seconds,
    job_memory_mb: Annotated[int, _setting("job-memory-mb", f"For each job. {_FITTED}")] = 0,
    cache_mb: Annotated[int, _setting("cache-mb", f"For all results. {_FITTED}")] = 0,
    max_queued: Annotated[
        int, _setting("max-queued", "Jobs in the queue for each visitor.")
    ] = Limits.max_queued,
    max_message_mb: Annotated[float, _setting("max-message-mb", "From a browser.")] = 8,
    lessons: Annotated[Path | None, _setting("lessons", "A folder of further lessons.")] = None,
    scheduler: SchedulerAddress = None,
) -> None:
    """Serve the page."""
    limits = Limits(workers, max_n, job_seconds, job_memory_mb, cache_mb, max_queued)
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(name)s: %(message)s")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # until the server takes over
    gc.set_threshold(20_000)  # start-up and each page make many objects, and keep nearly all
    with Scheduler.start(limits, scheduler) as started:
        from nysapp.ui import server  # Panel loads while the workers start

        origins = tuple(each for text in allow_origin or () for each in text.split(","))
        settings = server.Settings(
            address, port, prefix, password, origins, max_message_mb, lessons
        )
        server.serve(settings, started, lambda url: print(f"nysapp is at {url}", flush=True))


def warm() -> None:
    """Compile the kernels now, and keep them on disk, so that no first visitor waits."""
    with progress_bar("Compiling"):
        warm_up()
