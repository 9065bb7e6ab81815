"""nysapp serve and warm."""

import os
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from nysapp.cli.options import SchedulerAddress
from nysapp.cli.output import progress_bar
from nysapp.compute.jobs import warm_up
from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler
from nysapp.compute.store import Storage
from nysapp.errors import InputError
from nysapp.server.process import prepare_process, unwinding_on_sigterm
from nysapp.server.settings import Settings

_FITTED = "0 fits the machine or container."


def _setting(name: str, text: str, **options: Any) -> Any:
    variable = "NYSAPP_" + name.upper().replace("-", "_")
    return Option(f"--{name}", envvar=variable, help=text, **options)


Workers = Annotated[int, _setting("workers", f"Jobs that run at once. {_FITTED}")]
MaxN = Annotated[int, _setting("max-n", "The largest N; a fifth of it in 3D.")]
JobSeconds = Annotated[float, _setting("job-seconds", "A job is stopped after this long.")]
Lessons = Annotated[Path | None, _setting("lessons", "A folder of further lessons.")]
CacheDir = Annotated[Path | None, _setting("cache-dir", "Keep results in this folder.")]
CacheDirMb = Annotated[int, _setting("cache-dir-mb", "The most that the folder holds.")]
Secret = Annotated[
    str | None,
    _setting("secret", "Signs logins and stored results. The variable keeps it out of ps."),
]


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
    workers: Workers = 0,
    max_n: MaxN = Limits.max_n,
    job_seconds: JobSeconds = Limits.job_seconds,
    job_memory_mb: Annotated[int, _setting("job-memory-mb", f"For each job. {_FITTED}")] = 0,
    cache_mb: Annotated[int, _setting("cache-mb", f"For all results. {_FITTED}")] = 0,
    max_queued: Annotated[
        int, _setting("max-queued", "Jobs in the queue for each visitor.")
    ] = Limits.max_queued,
    max_message_mb: Annotated[float, _setting("max-message-mb", "From a browser.")] = 8,
    lessons: Lessons = None,
    scheduler: SchedulerAddress = None,
    processes: Annotated[int, _setting("processes", "That serve the page, on one port.")] = 1,
    cache_dir: CacheDir = None,
    cache_dir_mb: CacheDirMb = Storage.megabytes,
    warmed_dir: Annotated[
        Path | None, _setting("warmed-dir", "A folder from `nysapp warm`, which is only read.")
    ] = None,
    secret: Secret = None,
    spare_pages: Annotated[
        int, _setting("spare-pages", "Built ahead, for a class that arrives at once.")
    ] = Settings.spare_pages,
) -> None:
    """Serve the page."""
    limits = Limits(
        workers, max_n, job_seconds, job_memory_mb, cache_mb, max_queued, processes=processes
    )
    origins = tuple(each for text in allow_origin or () for each in text.split(","))
    storage = Storage(cache_dir, cache_dir_mb, secret, warmed_dir)
    settings = Settings(
        address, port, prefix, password, origins, max_message_mb, lessons, storage, spare_pages
    )
    if processes > 1 and os.name != "posix":
        raise InputError("Several processes need Linux or macOS: leave out --processes.")
    prepare_process()
    store = storage.open()
    if processes == 1:
        with unwinding_on_sigterm(), Scheduler.start(limits, scheduler, store) as started:
            from nysapp.server import site  # Panel loads while the workers start

            site.serve(settings, started, _announce)
    else:
        from nysapp.server.supervisor import supervise

        # Each process opens the store itself.
        with unwinding_on_sigterm(), Scheduler.start(limits, scheduler) as started:
            supervise(settings, started, _announce)


def _announce(url: str) -> None:
    print(f"nysapp is at {url}", flush=True)


def warm(
    cache_dir: CacheDir = None,
    cache_dir_mb: CacheDirMb = Storage.megabytes,
    secret: Secret = None,
    lessons: Lessons = None,
    max_n: MaxN = Limits.max_n,
    workers: Workers = 0,
    job_seconds: JobSeconds = 600,
) -> None:
    """Compile the kernels, so that no first visitor waits. With --cache-dir, also compute the
    presets and the lessons."""
    limits = Limits(workers, max_n, job_seconds)
    store = Storage(cache_dir, cache_dir_mb, secret).open()
    with progress_bar("Compiling"):
        warm_up()
    if store is None:
        return
    with Scheduler.start(limits, store=store) as started, progress_bar("Computing") as progress:
        from nysapp.server.warming import warm_cache

        views = warm_cache(started, lessons, progress)
    print(f"{views} views are ready in {cache_dir}, after {started.computed} jobs.")
    if started.failed:
        print(f"{started.failed} more failed or were refused, and will be tried when asked for.")
