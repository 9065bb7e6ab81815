"""Two relays on one scheduler, whose workers finish a job only when the test says so."""

import pickle
import queue
import time
from concurrent.futures import Future
from contextlib import ExitStack
from multiprocessing import Pipe
from types import SimpleNamespace

import pytest
from harness import wait_until

from nysapp.compute.job import ClusterAway, Job, JobError
from nysapp.compute.limits import MB, Limits
from nysapp.compute.relay import Line, Relay
from nysapp.compute.scheduler import Scheduler
from nysapp.compute.sealed import run_sealed
from nysapp.errors import InputError

LIMITS = Limits(1, cache_mb=8, memory_mb=8000, processes=2)


class Clerk:
    def __init__(self, started):
        self._started = started

    def submit(self, function, arguments):
        self.began, future = time.monotonic(), Future()
        self._started.put((*arguments, future))
        return future

    def start(self):
        return None

    close = start


@pytest.fixture
def office():
    started = queue.Queue()

    def connect():
        ours, theirs = Pipe()
        Line(ours, scheduler, scheduler.status)
        return stack.enter_context(Relay(theirs, LIMITS))

    def finish():
        call, future = started.get(timeout=60)
        future.set_result((run_sealed(call), 0))

    with ExitStack() as stack:
        scheduler = stack.enter_context(Scheduler([Clerk(started), Clerk(started)], LIMITS))
        relays = connect(), connect()
        yield SimpleNamespace(scheduler=scheduler, relays=relays, started=started, finish=finish)


def visitor(relay, *jobs):
    joined = relay.join(lambda: None)
    joined.want(jobs)
    return joined


def test_equal_jobs_from_two_processes_run_once_and_inputs_are_filled_in(office):
    job = Job(divmod, (Job(pow, (2, 10)), 1000))
    visitors = [visitor(relay, job) for relay in office.relays]
    office.finish()
    office.finish()
    assert [wait_until(each.outcomes) for each in visitors] == [{job: (1, 24)}] * 2
    assert office.scheduler.computed == 2
    assert [key.arguments[0].call for key in office.scheduler.cache] == [b"", b""]
    wait_until(lambda: office.relays[0].status()["visitors"] == 2)


def test_the_limit_on_workers_is_for_all_the_processes_together(office):
    for number, relay in enumerate(office.relays):
        visitor(relay, Job(abs, (number,), cost=60))
    wait_until(lambda: office.scheduler.status()["queued"] == 2)
    quick = visitor(office.relays[0], Job(abs, (-5,), urgent=True))
    wait_until(lambda: office.scheduler.status()["running"] == 2)
    calls = [office.started.get(timeout=60) for _ in range(2)]
    assert pickle.loads(run_sealed(calls[1][0])) == 5, "the spare took no second long job"
    calls[1][1].set_result((run_sealed(calls[1][0]), 0))
    assert list(wait_until(quick.outcomes).values()) == [5]


def test_a_failure_is_passed_on_and_is_tried_afresh_when_asked_again(office):
    job = Job(abs, (-1,))
    asking = visitor(office.relays[0], job)
    office.started.get(timeout=60)[1].set_exception(InputError("Too few nodes."))
    (failure,) = wait_until(asking.outcomes).values()
    assert (type(failure), str(failure)) == (JobError, "Too few nodes.")
    asking.want([job])
    office.finish()
    assert wait_until(asking.outcomes) == {job: 1}


def test_a_long_job_stops_when_its_visitor_leaves(office):
    relay = office.relays[0]
    asking = visitor(relay, Job(abs, (1,), cost=60))
    office.started.get(timeout=60)
    relay.leave(asking)
    wait_until(lambda: office.scheduler.status()["running"] == 0)
    wait_until(lambda: office.scheduler.status()["visitors"] == 0)


def test_an_absent_cluster_is_told_and_the_job_follows_when_it_is_back(office):
    cluster = SimpleNamespace(away=True, threads=0, close=lambda: None)
    office.scheduler.cluster = cluster
    job = Job(abs, (-1,))
    asking = visitor(office.relays[0], job)
    assert isinstance(wait_until(asking.outcomes)[job], ClusterAway)
    cluster.threads, cluster.away = 2, False
    office.finish()
    wait_until(lambda: asking.outcomes() == {job: 1})


def test_the_processes_share_the_memory(office):
    caches = [each.cache.maxsize for each in (office.scheduler, *office.relays)]
    assert sum(caches) == 8 * MB
    alone, four = Limits(2, memory_mb=8000), Limits(2, memory_mb=8000, processes=4)
    assert 2 * (alone.job_memory_mb - four.job_memory_mb) >= 3 * 500
    with pytest.raises(InputError, match="lower --processes"):
        Limits(memory_mb=2000, processes=4)
