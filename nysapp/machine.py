"""The cores and memory that this process may use.

Containers, systemd and Slurm all limit them through Linux's control groups, of version 1 or 2. A
limit may be on the process's own group or on any group above it.
"""

import math
import re
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path, PurePosixPath

import psutil
from loky import cpu_count

_PROC = Path("/proc/self")
_MEMORY_LIMITS = ("memory.max", "memory.high", "memory.limit_in_bytes")
_MEMORY_USES = ("memory.current", "memory.usage_in_bytes")


def cores() -> int:
    """loky's count follows the affinity mask, but only the root group's quota."""
    counts = [cpu_count()]
    for group in control_groups("cpu"):
        quota_and_period = _numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
        if len(quota_and_period) == 2:
            quota, period = quota_and_period
            counts.append(math.ceil(quota / period))
    return min(counts)


def total_memory(groups: Iterable[Path] | None = None) -> int:
    """In bytes: the machine's, or the lowest limit of the groups, by default this process's."""
    if groups is None:
        groups = control_groups("memory")
    sizes = [psutil.virtual_memory().total]
    for group in groups:
        sizes += _numbers(group, *_MEMORY_LIMITS)
    return min(sizes)


def free_memory() -> int:
    """The bytes that can still be had, on the machine and within every group's limit."""
    sizes = [psutil.virtual_memory().available]
    for group in control_groups("memory"):
        if limits := _numbers(group, *_MEMORY_LIMITS):
            used = sum(_numbers(group, *_MEMORY_USES)) - _file_cache(group)
            sizes.append(max(0, min(limits) - used))
    return min(sizes)


def process_memory_limit() -> int | None:
    """In bytes, what `ulimit -d` and `ulimit -v` allow each process, if either is set."""
    if sys.platform != "linux":
        return None
    import resource

    limits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_DATA, resource.RLIMIT_AS)]
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=None)


@cache
def control_groups(controller: str) -> tuple[Path, ...]:
    """The folders of this process's group for "cpu" or "memory", and of the groups above it."""
    folders = []
    for line in _text(_PROC / "cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers:
            mounts = _mounts("cgroup2")
        elif controller in controllers.split(","):
            mounts = _mounts("cgroup", controller)
        else:
            continue
        group = PurePosixPath(path)
        # A container's mount shows only the part of the tree from its own group down.
        for top, mount_point in mounts:
            folders.append(mount_point)
            if group.is_relative_to(top) and ".." not in group.parts:
                for name in group.relative_to(top).parts:
                    folders.append(folders[-1] / name)
    return tuple(folders)


def _mounts(file_system: str, controller: str | None = None) -> Iterator[tuple[str, Path]]:
    """For each mount, the group at its top and its folder. proc(5) gives the format."""
    for line in _text(_PROC / "mountinfo").splitlines():
        mount, _, source = line.partition(" - ")
        kind, *_, options = source.split(" ")
        if kind == file_system and (controller is None or controller in options.split(",")):
            top, mount_point = map(_unescaped, mount.split(" ")[3:5])
            yield top, Path(mount_point)


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)


def _file_cache(group: Path) -> int:
    """The bytes of cached files. They count as used, but the kernel gives them up on demand."""
    sizes = dict(re.findall(r"(\w+) (\d+)", _text(group / "memory.stat")))
    prefix = "total_" if "total_active_file" in sizes else ""  # version 1, with the groups below
    return sum(int(sizes.get(prefix + name, 0)) for name in ("active_file", "inactive_file"))


def _numbers(group: Path, *names: str) -> list[int]:
    """The positive numbers in these files. "max" and −1 stand for no limit, and are left out."""
    words = [word for name in names for word in _text(group / name).split()]
    return [int(word) for word in words if word.isdecimal() and int(word) > 0]


def _text(file: Path) -> str:
    try:
        return file.read_text(encoding="utf-8", errors="surrogateescape")
    except OSError:  # another system, the other version, or a controller that is off
        return ""
