"""The scheduler's rules, with workers that finish a job only when the test says so."""

import time
from concurrent.futures import BrokenExecutor, Future

import pytest
from harness import wait_until

from nysapp.compute.job import Job, JobError
from nysapp.compute.limits import MB, Limits, available_memory_mb
from nysapp.compute.scheduler import Scheduler


class Desk:
    def __init__(self, workers=1, **limits):
        self.running, self.started = {}, []
        self.scheduler = Scheduler(
            [Clerk(self) for _ in range(workers + 1)], Limits(workers, **limits)
        )

    def visitor(self, *jobs):
        visitor = self.scheduler.join(lambda: None)
        visitor.want(jobs)
        return visitor

    def take(self, name):
        return wait_until(lambda: self.running.pop(name, None), 10)

    def finish(self, name, size=0):
        self.take(name).set_result((name.upper(), size))


class Clerk:
    def __init__(self, desk):
        self.desk = desk

    def submit(self, function, arguments):
        self.desk.started.append(arguments)
        self.began = time.monotonic()
        future = self.desk.running[arguments[0]] = Future()
        return future

    def start(self):
        return None

    close = start


@pytest.fixture
def desk():
    desks = []
    yield lambda **options: desks.append(Desk(**options)) or desks[-1]
    for each in desks:
        each.scheduler.close()


def job(name, *inputs, **options):
    return Job(str, (name, *inputs), **options)


def outcome(visitor, wanted):
    return wait_until(lambda: visitor.outcomes().get(wanted), 10)


def test_equal_requests_are_computed_once_and_then_cached(desk):
    desk = desk(workers=2)
    visitors = [desk.visitor(job("a")) for _ in range(3)]
    desk.finish("a")
    assert [outcome(each, job("a")) for each in visitors] == ["A"] * 3
    assert desk.visitor(job("a")).outcomes() == {job("a"): "A"}
    assert desk.started == [("a",)]


def test_the_newest_request_wins(desk):
    desk = desk()
    visitor = desk.visitor(job("old"), job("stale", cost=0.1))
    late = desk.take("old")
    visitor.want([job("new")])
    late.set_result(("OLD", 0))
    desk.finish("new")
    assert outcome(visitor, job("new")) == "NEW"
    assert list(visitor.outcomes()) == [job("new")]
    assert desk.started == [("old",), ("new",)]


def test_cheap_jobs_go_first_and_results_feed_the_jobs_that_need_them(desk):
    desk = desk()
    visitor = desk.visitor(job("c", cost=0.9), job("b", job("a", cost=0.1), cost=0.5))
    for name in "abc":
        desk.finish(name)
    assert outcome(visitor, job("c")) == "C"
    assert desk.started == [("a",), ("b", "A"), ("c",)]


def test_long_jobs_do_not_stall_quick_ones_or_keep_the_workers_from_others(desk):
    desk = desk(workers=2)
    desk.visitor(*(job(f"long{k}", cost=10 + k) for k in range(5)))
    first, _ = desk.take("long0"), desk.take("long1")
    other = desk.visitor(job("quick"), job("longest", cost=99))
    desk.finish("quick")
    assert outcome(other, job("quick")) == "QUICK"
    first.set_result(("", 0))
    desk.take("longest")
    assert ("long2",) not in desk.started


def test_a_long_job_that_nobody_wants_is_stopped(desk):
    desk = desk()
    visitor = desk.visitor(job("long", cost=60))
    desk.take("long")
    desk.scheduler.leave(visitor)
    assert wait_until(lambda: desk.scheduler.status()["running"] == 0, 10)


def test_a_visitor_has_only_so_many_jobs_queued(desk):
    desk = desk(max_queued=2)
    visitor = desk.visitor(*(job(name) for name in "abcde"))
    for name in "abcde":
        assert desk.scheduler.status()["queued"] <= 2
        desk.finish(name)
    assert outcome(visitor, job("e")) == "E"


def test_the_cache_is_bounded_in_bytes_and_large_results_still_arrive(desk):
    desk = desk(cache_mb=1)
    visitor = desk.visitor(*map(job, "abcd"))
    for name, size in zip("abcd", (0.4, 0.4, 0.4, 5), strict=True):
        desk.finish(name, size * MB)
    outcome(visitor, job("d"))
    assert list(visitor.outcomes().values()) == list("ABCD")
    assert set(desk.scheduler.cache) == {job("b"), job("c")}


def test_a_crash_is_retried_once_and_then_told_only_to_who_asked(desk):
    desk = desk()
    dependent = job("b", job("a"))
    visitor, bystander = desk.visitor(dependent), desk.visitor(job("other", cost=0.5))
    for _ in range(2):
        desk.take("a").set_exception(BrokenExecutor())
    assert "died twice" in str(outcome(visitor, dependent))
    desk.finish("other")
    assert outcome(bystander, job("other")) == "OTHER"

    visitor.want([dependent])  # the failure was not cached
    desk.finish("a")
    desk.finish("b")
    assert outcome(visitor, dependent) == "B"


def test_gather_raises_a_failure(desk):
    with pytest.raises(JobError, match=r"time limit of 0\.1 s"):
        desk(job_seconds=0.1).scheduler.gather([Job(time.sleep, ("never",))])


def test_limits_fit_the_container(tmp_path):
    (tmp_path / "memory.max").write_text(f"{1024 * MB}\n")
    small = Limits(memory_mb=available_memory_mb(tmp_path))
    assert (small.workers, small.cache_mb) == (1, 64)
    assert small.job_memory_mb <= 256
    (tmp_path / "memory.max").write_text("max\n")
    assert available_memory_mb(tmp_path) > 1024


def test_workers_that_cannot_start_do_not_blame_the_computation():
    class Stillborn:
        def start(self, *call):
            raise OSError("Cannot allocate memory")

        submit = start

        def close(self):
            pass

    with (
        Scheduler([Stillborn(), Stillborn()], Limits(1)) as scheduler,
        pytest.raises(JobError, match="workers cannot start"),
    ):
        scheduler.gather([job("a")])
