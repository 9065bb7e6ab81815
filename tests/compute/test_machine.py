"""The limits that others put on us: control groups, as Linux lays out their files, and ulimit."""

import subprocess
import sys

import pytest

from nysapp import machine
from nysapp.compute.limits import MB, Limits

VERSION_2 = "35 24 0:30 {top} {root} rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate"
VERSION_1 = """\
40 32 0:35 {top} {root}/cpu,cpuacct rw shared:16 - cgroup cgroup rw,cpu,cpuacct
41 32 0:36 {top} {root}/memory rw shared:17 - cgroup cgroup rw,memory"""
UNIT = "system.slice/nysapp.service"
JOB = "slurm/uid_1000/job_7"
LAYOUTS = {
    "systemd": (
        f"0::/{UNIT}",
        VERSION_2,
        "/",
        {f"{UNIT}/memory.max": 900 * MB, f"{UNIT}/cpu.max": "250000 100000"},
    ),
    "a slice above the unit": (
        f"0::/{UNIT}",
        VERSION_2,
        "/",
        {
            f"{UNIT}/memory.max": "max",
            f"{UNIT}/cpu.max": "max 100000",
            "system.slice/memory.high": 900 * MB,
            "system.slice/cpu.max": "300000 100000",
            "user.slice/memory.max": 1 * MB,
        },
    ),
    "Slurm on version 1": (
        f"5:memory:/{JOB}/step_0\n4:cpu,cpuacct:/{JOB}/step_0\n1:name=systemd:/other",
        VERSION_1,
        "/",
        {
            "memory/memory.limit_in_bytes": 9223372036854771712,
            f"memory/{JOB}/memory.limit_in_bytes": 900 * MB,
            "cpu,cpuacct/cpu.cfs_quota_us": -1,
            "cpu,cpuacct/cpu.cfs_period_us": 100000,
            f"cpu,cpuacct/{JOB}/cpu.cfs_quota_us": 300000,
            f"cpu,cpuacct/{JOB}/cpu.cfs_period_us": 100000,
        },
    ),
    "a container": (
        "0::/docker/abc",
        VERSION_2,
        "/docker/abc",
        {"memory.max": 900 * MB, "cpu.max": "300000 100000"},
    ),
}


@pytest.fixture
def confine(tmp_path, monkeypatch):
    def lay_out(groups, mounts, top, files):
        root = tmp_path / "c groups"
        escaped = str(root).replace(" ", r"\040")
        (tmp_path / "cgroup").write_text(groups + "\n")
        (tmp_path / "mountinfo").write_text(mounts.format(top=top, root=escaped) + "\n")
        for name, content in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(f"{content}\n")

    monkeypatch.setattr(machine, "_PROC", tmp_path)
    monkeypatch.setattr(machine, "cpu_count", lambda: 64)
    machine.control_groups.cache_clear()
    yield lay_out
    machine.control_groups.cache_clear()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_limit_on_our_own_group_or_one_above_it_is_found(confine, layout):
    confine(*LAYOUTS[layout])
    assert (machine.total_memory(), machine.cores()) == (900 * MB, 3)
    assert (Limits().memory_mb, Limits().workers) == (900, 1)


def test_free_memory_is_the_groups_and_its_cached_files_count_as_free(confine):
    files = {
        "memory.max": 900 * MB,
        "memory.current": 800 * MB,
        "memory.stat": f"anon {500 * MB}\nactive_file {100 * MB}\ninactive_file {200 * MB}",
    }
    confine("0::/", VERSION_2, "/", files)
    assert machine.free_memory() == 400 * MB


def test_with_no_control_groups_the_machine_is_the_limit(confine):
    assert machine.cores() == 64
    assert machine.total_memory() > 900 * MB


UNDER_ULIMIT = """
import resource
import numpy as np
from nysapp.compute.job import Job
from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler

resource.setrlimit(resource.RLIMIT_DATA, (3000 * 2**20, 3000 * 2**20))
with Scheduler.start(Limits(workers=1, job_memory_mb=4096)) as scheduler:
    print(*scheduler.gather([Job(abs, (-7,)), Job(np.ones, (4 * 10**8,))], keep_going=True))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the memory limit")
def test_workers_start_under_a_hard_ulimit_and_keep_to_it():
    ran = subprocess.run([sys.executable, "-c", UNDER_ULIMIT], capture_output=True, text=True)
    assert ran.stdout.startswith("7 Stopped at the memory limit"), ran.stderr
    assert "ulimit of 3000 MB" in ran.stdout
