"""What one visitor may ask of a shared server."""

from dataclasses import dataclass, field
from pathlib import Path

from nysapp.errors import InputError, check_integer, check_number
from nysapp.machine import cores, total_memory
from nysapp.problems.base import Problem

MB = 2**20
WAVENUMBERS = (0.001, 500.0)
_RESTING_WORKER_MB, _SERVER_MB, _SUPERVISOR_MB = 250, 500, 200


def available_memory_mb(cgroup: Path | None = None) -> int:
    """The machine's memory, or if lower the limit on this process's control groups, or on the one
    in the given folder."""
    if cgroup is None:
        return total_memory() // MB
    return total_memory([cgroup, cgroup / "memory"]) // MB


@dataclass(frozen=True)
class Limits:
    """Zero for workers, job_memory_mb or cache_mb means: fit the machine or container."""

    workers: int = 0  # jobs that run at once; one more process stands by for quick ones
    max_n: int = 5000
    job_seconds: float = 120
    job_memory_mb: int = 0
    cache_mb: int = 0
    max_queued: int = 32  # per visitor; the rest of a request waits its turn outside the queue
    memory_mb: int = field(default_factory=available_memory_mb, repr=False)
    processes: int = 1  # that serve the page; the other limits are for all of them together

    def __post_init__(self) -> None:
        check_integer("The number of workers", self.workers, 0, 1024)
        check_integer("The limit on N", self.max_n, 640, 12_000)
        check_number("The time limit", self.job_seconds, 0.1, 86_400)
        check_integer("The memory limit", self.job_memory_mb, 0, 10**7)
        check_integer("The cache size", self.cache_mb, 0, 10**7)
        check_integer("The limit on queued jobs", self.max_queued, 1, 10_000)
        check_integer("The number of processes", self.processes, 1, 64)
        cache = self.cache_mb or min(512, self.memory_mb // 16)
        spare = self.memory_mb - cache - _SERVER_MB * self.processes
        if self.processes > 1:
            spare -= _SUPERVISOR_MB
            if spare < 2 * _RESTING_WORKER_MB:
                raise InputError(
                    f"{self.processes} processes of {_SERVER_MB} MB and their workers do not fit "
                    f"in {self.memory_mb} MB of memory: lower --processes."
                )
        workers = self.workers or max(1, min(cores(), 16, spare // 1200))
        share = (spare - _RESTING_WORKER_MB * (workers + 1)) // workers
        object.__setattr__(self, "cache_mb", cache)
        object.__setattr__(self, "workers", workers)
        object.__setattr__(self, "job_memory_mb", self.job_memory_mb or max(200, min(4096, share)))

    @property
    def shared_cache_bytes(self) -> int:
        """Beside the workers. With several processes, half is for their copies of its results."""
        return self.cache_mb * MB // (1 if self.processes == 1 else 2)

    @property
    def copied_cache_bytes(self) -> int:
        """In each of several processes."""
        return self.shared_cache_bytes // self.processes

    def largest_n(self, problem: Problem) -> int:
        """A problem with many modes holds a matrix for each, and a system has a block for each
        pair of unknowns, so their N is lower."""
        return self.max_n // (5 if problem.operator.batch else problem.operator.unknowns) // 10 * 10
