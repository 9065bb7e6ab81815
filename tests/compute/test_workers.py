"""Real worker processes, local and on Dask, and what happens when they die."""

import json
import os
import sys
import threading
import time
from dataclasses import replace

import numpy as np
import psutil
import pytest
from harness import alive, dask_cluster, free_port, wait_until
from loky.backend.queues import Queue
from threadpoolctl import threadpool_info

import nysapp as ny
from nysapp.cli import main
from nysapp.compiled import thread_count
from nysapp.compute import cluster, jobs
from nysapp.compute.job import Job, JobError
from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler
from nysapp.compute.workers import LocalWorker

PROBLEM = ny.PointSources(ny.curves.starfish(), 28)
SCHEMES, SIZES = ["alpert-2", "kapur-rokhlin-6", "trapezoid"], [80, 160, 320, 450, 640, 900]


def sweep_while_killing(scheduler, folder):
    """In the middle of the sweep is a job that kills its worker, the first time."""
    victim = folder / "victim"

    def die_once():
        if not victim.exists():
            victim.write_text(str(os.getpid()))
            psutil.Process().kill()
        return os.getpid()

    work = [jobs.sweep_point(PROBLEM, ny.SCHEMES[s], n) for s in SCHEMES for n in SIZES]
    killer = Job(die_once, (), cost=np.median([job.cost for job in work]))
    *points, survivor = scheduler.gather([*work, killer])
    assert survivor != int(victim.read_text())
    errors = [point.accuracy.error for point in points]
    assert errors == pytest.approx(list(ny.convergence(PROBLEM, SCHEMES, SIZES)["error"]), rel=1e-6)


def worker_of(scheduler):
    scheduler.cache.clear()
    return psutil.Process(scheduler.gather([Job(os.getpid, ())])[0])


def test_jobs_run_in_other_processes_with_one_thread_each(scheduler):
    assert worker_of(scheduler).pid != os.getpid()
    count, pools = scheduler.gather([Job(thread_count, ()), Job(threadpool_info, ())])
    assert {count, *(pool["num_threads"] for pool in pools)} == {1}


def test_a_failure_that_cannot_be_pickled_leaves_the_worker_alive():
    def fail():
        raise ValueError(threading.Lock())

    worker = LocalWorker(Limits())
    worker.start().result(60)
    try:
        before = worker.submit(os.getpid, ()).result(60)
        with pytest.raises(RuntimeError, match="ValueError"):
            worker.submit(fail, ()).result(60)
        assert worker.submit(os.getpid, ()).result(60) == before
    finally:
        worker.close()


def test_a_local_worker_killed_in_mid_sweep(tmp_path):
    with Scheduler.start(Limits(workers=1)) as scheduler:
        sweep_while_killing(scheduler, tmp_path)
        assert scheduler.crashes == 1


def run_past_the_limit(scheduler, folder):
    """The process of a job that is stopped for its time. The limit is short only for that job, and
    only once it is running, so that a slow machine stops nothing else."""
    note, limits = folder / "pid", scheduler.limits

    def linger():
        note.write_text(str(os.getpid()))
        time.sleep(600)

    visitor = scheduler.join(lambda: None)
    visitor.want([Job(linger, ())])
    worker = psutil.Process(int(wait_until(lambda: note.exists() and note.read_text())))
    scheduler.limits = replace(limits, job_seconds=0.5)
    assert "time limit of 0.5 s" in str(wait_until(visitor.outcomes))
    scheduler.limits = limits
    scheduler.leave(visitor)
    return worker


def test_the_limits_on_time_and_memory_and_a_job_that_always_crashes(tmp_path):
    with Scheduler.start(Limits(workers=1, job_memory_mb=200)) as scheduler:
        assert not alive(run_past_the_limit(scheduler, tmp_path))
        if sys.platform == "linux":
            with pytest.raises(JobError, match="memory limit of 200 MB"):
                scheduler.gather([Job(np.ones, (10**8,))])
        with pytest.raises(JobError, match="died twice"):
            scheduler.gather([Job(os._exit, (1,))])
        with pytest.raises(JobError, match="too few nodes"):
            scheduler.gather([jobs.solution(PROBLEM, ny.SCHEMES["alpert-16"], 5)])
        assert scheduler.gather([Job(abs, (-1,))]) == [1]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the memory limit")
def test_a_worker_that_is_replaced_for_growing_has_its_limits_too():
    def grow():
        np.kept = np.ones(45_000_000)
        time.sleep(1.1)  # loky looks once a second
        return os.getpid()

    def look():
        threads = [each._target.__name__ for each in threading.enumerate()[1:] if each._target]
        return os.getpid(), os.nice(0), "_exit_with" in threads

    with Scheduler.start(Limits(workers=1, job_memory_mb=500)) as scheduler:
        wait_until(lambda: all(lane.future is None for lane in scheduler._lanes))
        (first,) = scheduler.gather([Job(grow, ())])
        ((second, niceness, watching),) = scheduler.gather([Job(look, ())])
        assert (second != first, niceness >= 10, watching) == (True, True, True)
        with pytest.raises(JobError, match="memory limit of 500 MB"):
            scheduler.gather([Job(np.ones, (10**8,))])


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with dask_cluster(tmp_path_factory.mktemp("dask")) as started:
        yield started.address


def staffed(dask, **limits):
    """Once the workers that an earlier test ended are back, and nothing is running."""
    scheduler = Scheduler.start(Limits(**limits), dask)
    client = scheduler.cluster.client

    def ready():
        answering = client.run(os.getpid, on_error="ignore")
        idle = not any(client.processing().values())
        return idle and len(answering) == scheduler.status()["workers"] == 2

    wait_until(ready)
    return scheduler


def test_a_dask_worker_killed_in_mid_sweep(dask, tmp_path):
    with staffed(dask) as scheduler:
        sweep_while_killing(scheduler, tmp_path)


def test_converge_gives_the_same_results_on_dask(dask, capsys):
    tables = []
    for flags in ([], ["--scheduler", dask]):
        assert main(["converge", "--scheme", "alpert-6", "-n", "80,160", "--json", *flags]) == 0
        tables.append([row["error"] for row in json.loads(capsys.readouterr().out)["rows"]])
    assert tables[1] == pytest.approx(tables[0], rel=1e-6)


def test_a_job_past_its_time_is_really_stopped_on_dask(dask, tmp_path):
    with staffed(dask) as scheduler:
        workers = [psutil.Process(pid) for pid in scheduler.cluster.client.run(os.getpid).values()]
        stopped = run_past_the_limit(scheduler, tmp_path)
        wait_until(lambda: not alive(stopped))
        assert sum(map(alive, workers)) == 1


def test_on_dask_the_limit_is_on_run_time(dask, tmp_path):
    """Someone else's tasks hold both threads until the job has waited for longer than the limit."""
    gate = tmp_path / "gate"

    def hold(name):
        (tmp_path / name).touch()
        while not gate.exists():
            time.sleep(0.05)

    with staffed(dask, job_seconds=3) as scheduler:
        client, job = scheduler.cluster.client, Job(os.path.exists, (str(gate),), cost=2)
        places = dict(zip("ab", client.nthreads(), strict=True))
        others = [client.submit(hold, name, workers=[places[name]]) for name in places]
        try:
            wait_until(lambda: all((tmp_path / name).exists() for name in places))
            visitor = scheduler.join(lambda: None)
            visitor.want([job])
            wait_until(lambda: scheduler.status()["running"])
            time.sleep(4)  # at least: a longer wait only makes the test harder
            assert visitor.outcomes() == {}
        finally:
            gate.touch()
        assert wait_until(visitor.outcomes) == {job: True}
        client.gather(others)


def test_on_dask_quick_jobs_pass_long_ones_and_abandoned_ones_really_stop(dask):
    def has_begun(lane):
        return lane.job in visitor.queue and lane.worker.began

    with staffed(dask) as scheduler:
        visitor = scheduler.join(lambda: None)
        for seconds in (500, 600):
            visitor.want([Job(time.sleep, (seconds + k,), cost=60) for k in range(3)])
            wait_until(lambda: any(map(has_begun, scheduler._lanes)))
            assert scheduler.gather([Job(abs, (-seconds,), urgent=True)]) == [seconds]
            assert sum(map(len, scheduler.cluster.client.processing().values())) <= 1
        scheduler.leave(visitor)
        assert scheduler.gather([Job(time.sleep, (0.1,), cost=60)]) == [None]


def test_a_job_that_kills_its_dask_workers_gets_the_same_message(dask):
    with staffed(dask) as scheduler:
        with pytest.raises(JobError, match="died twice"):
            scheduler.gather([Job(os._exit, (1,))])
        assert scheduler.gather([Job(abs, (-1,))]) == [1]


@pytest.mark.parametrize("command", ["serve", "converge", "reproduce"])
def test_an_unreachable_scheduler_is_a_clear_error(command, capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.chdir(tmp_path)
    assert main([command, "--scheduler", f"tcp://127.0.0.1:{free_port()}"]) == 2
    assert "No Dask scheduler answers" in capsys.readouterr().err


def test_a_closed_worker_leaves_no_thread_for_the_exit_to_cut_off(monkeypatch):
    feed, feeders = Queue._feed, []

    def lingering(*arguments):
        feeders.append(threading.current_thread())
        feed(*arguments)
        time.sleep(0.3)

    monkeypatch.setattr(Queue, "_feed", staticmethod(lingering))
    worker = LocalWorker(Limits())
    worker.start().result(60)
    worker.close()
    assert [thread.is_alive() for thread in feeders] == [False]
