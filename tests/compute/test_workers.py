"""Real worker processes, local and on Dask, and what happens when they die."""

import json
import os
import sys
import threading
import time

import numpy as np
import psutil
import pytest
from harness import alive, dask_cluster, free_port, wait_until
from loky.backend.queues import Queue
from threadpoolctl import threadpool_info

import nysapp as ny
from nysapp.cli import main
from nysapp.compute import cluster, jobs
from nysapp.compute.job import Job, JobError
from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler
from nysapp.compute.workers import LocalWorker
from nysapp.kernels.compiled import thread_count

PROBLEM = ny.PointSources(ny.curves.starfish(), 28)
SCHEMES, SIZES = ["alpert-2", "kapur-rokhlin-6", "trapezoid"], [80, 160, 320, 450, 640, 900]


def sweep_while_killing(scheduler, victim):
    killed = []

    def progress(done, total):
        if done >= 5 and not killed:
            killed.append(victim())
            killed[0].kill()

    work = [jobs.sweep_point(PROBLEM, ny.SCHEMES[s], n) for s in SCHEMES for n in SIZES]
    errors = [point.accuracy.error for point in scheduler.gather(work, progress)]
    assert not alive(killed[0])
    assert errors == pytest.approx(list(ny.convergence(PROBLEM, SCHEMES, SIZES)["error"]), rel=1e-6)


def worker_of(scheduler):
    scheduler.cache.clear()
    return psutil.Process(scheduler.gather([Job(os.getpid, ())])[0])


def test_jobs_run_in_other_processes_with_one_thread_each(scheduler):
    assert worker_of(scheduler).pid != os.getpid()
    count, pools = scheduler.gather([Job(thread_count, ()), Job(threadpool_info, ())])
    assert {count, *(pool["num_threads"] for pool in pools)} == {1}


def test_a_local_worker_killed_in_mid_sweep():
    with Scheduler.start(Limits(workers=1)) as scheduler:
        sweep_while_killing(scheduler, lambda: worker_in_use(scheduler))
        assert scheduler.crashes == 1


def worker_in_use(scheduler):
    lane = wait_until(lambda: next((lane for lane in scheduler._lanes if lane.job), None))
    return psutil.Process(next(iter(lane.worker._executor._processes)))


def test_the_limits_on_time_and_memory_and_a_job_that_always_crashes():
    with Scheduler.start(Limits(workers=1, job_seconds=2, job_memory_mb=200)) as scheduler:
        visitor = scheduler.join(lambda: None)
        visitor.want([Job(time.sleep, (600,))])
        worker = worker_in_use(scheduler)
        assert "time limit" in str(wait_until(visitor.outcomes))
        assert not alive(worker)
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


def test_a_dask_worker_killed_in_mid_sweep(dask):
    with Scheduler.start(address=dask) as scheduler:
        victim = worker_of(scheduler)
        sweep_while_killing(scheduler, lambda: victim)


def test_converge_gives_the_same_results_on_dask(dask, capsys):
    tables = []
    for flags in ([], ["--scheduler", dask]):
        assert main(["converge", "--scheme", "alpert-6", "-n", "80,160", "--json", *flags]) == 0
        tables.append([row["error"] for row in json.loads(capsys.readouterr().out)["rows"]])
    assert tables[1] == pytest.approx(tables[0], rel=1e-6)


def test_a_job_past_its_time_is_really_stopped_on_dask(dask):
    with Scheduler.start(Limits(job_seconds=1), dask) as scheduler:
        client = scheduler.cluster.client
        client.wait_for_workers(2, timeout=60)
        workers = [psutil.Process(pid) for pid in client.run(os.getpid).values()]
        with pytest.raises(JobError, match="time limit"):
            scheduler.gather([Job(time.sleep, (600,))])
        assert wait_until(lambda: sum(map(alive, workers)) == 1)


def staffed(dask, **limits):
    scheduler = Scheduler.start(Limits(**limits), dask)
    wait_until(lambda: scheduler.status()["workers"] == 2)
    return scheduler


def test_on_dask_the_limit_is_on_run_time(dask):
    """Someone else's tasks hold both threads for longer than the limit."""
    with staffed(dask, job_seconds=3) as scheduler:
        client = scheduler.cluster.client
        others = [client.submit(time.sleep, 4, workers=[k], pure=False) for k in client.nthreads()]
        assert scheduler.gather([Job(time.sleep, (1.5,), cost=2)]) == [None]
        assert any(each.done() for each in others), "it had to wait"


def test_on_dask_quick_jobs_pass_long_ones_and_abandoned_ones_really_stop(dask):
    with staffed(dask) as scheduler:
        visitor = scheduler.join(lambda: None)
        for seconds in (500, 600):
            visitor.want([Job(time.sleep, (seconds + k,), cost=60) for k in range(3)])
            wait_until(lambda: any(lane.job and lane.worker.began for lane in scheduler._lanes))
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
