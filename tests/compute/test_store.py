"""The cache on disk: what it keeps, how much, and whom it trusts."""

import os
import pickle
import random
import shutil
from concurrent.futures import Future
from pathlib import Path

import pytest

from nysapp.compute.job import Job
from nysapp.compute.keys import key_for
from nysapp.compute.limits import MB, Limits
from nysapp.compute.scheduler import Scheduler
from nysapp.compute.store import Storage
from nysapp.compute.workers import packed, run_packed
from nysapp.errors import InputError

SECRET = "correct horse battery staple"
INPUT = Job(pow, (2, 10))
RESULT = Job(divmod, (INPUT, 1000))


class Inline:
    """A worker that needs no process."""

    began = None

    def submit(self, function, arguments):
        future = Future()
        future.set_result(run_packed(packed(function, arguments)))
        return future

    def start(self):
        return None

    close = start


def run(storage, *jobs):
    """The results from a newly started scheduler, and how many jobs it had to compute."""
    with Scheduler([Inline(), Inline()], Limits(1), store=storage.open()) as scheduler:
        return scheduler.gather(jobs), scheduler.computed


def entries(folder):
    return sorted((folder / "results").iterdir())


def test_a_result_outlasts_a_restart_and_then_needs_none_of_its_inputs(tmp_path):
    storage = Storage(tmp_path)
    run(storage, INPUT)
    (of_the_input,) = entries(tmp_path)
    assert run(storage, RESULT) == ([(1, 24)], 1)
    of_the_input.unlink()
    assert run(storage, RESULT) == ([(1, 24)], 0)


def test_a_job_that_is_not_for_the_cache_is_not_written(tmp_path):
    assert run(Storage(tmp_path), Job(len, (b"an upload",), cached=False)) == ([9], 1)
    assert entries(tmp_path) == []


def flipped(content, place):
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


def test_a_damaged_entry_is_a_miss_and_is_then_replaced(tmp_path):
    storage = Storage(tmp_path)
    run(storage, INPUT)
    (entry,) = entries(tmp_path)
    whole = entry.read_bytes()
    damages = [whole[:size] for size in range(len(whole))]
    damages += [flipped(whole, place) for place in range(4, len(whole))]
    for damaged in [*damages, whole + b"\0", b"\0" * len(whole)]:
        entry.write_bytes(damaged)
        assert run(storage, INPUT) == ([1024], 1)
    assert run(storage, INPUT) == ([1024], 0)


def test_an_entry_under_another_jobs_name_is_a_miss(tmp_path):
    storage = Storage(tmp_path)
    run(storage, RESULT)
    first, second = entries(tmp_path)
    contents = first.read_bytes(), second.read_bytes()
    second.write_bytes(contents[0])
    first.write_bytes(contents[1])
    assert run(storage, RESULT) == ([(1, 24)], 2)


class LeavesAMark:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("secret", [None, SECRET])
def test_an_entry_by_someone_without_the_secret_is_never_unpickled(tmp_path, secret):
    folder, mark = tmp_path / "cache", tmp_path / "mark"
    other = Storage(folder, secret="a guess at the secret").open()
    other.save(key_for(INPUT).digest, pickle.dumps(LeavesAMark(mark)))
    other.close()
    assert run(Storage(folder, secret=secret), INPUT) == ([1024], 1)
    (entry,) = entries(folder)
    entry.write_bytes(b"\0" * 4 + pickle.dumps(LeavesAMark(mark)))  # as cachelib would write it
    assert run(Storage(folder, secret=secret), INPUT) == ([1024], 1)
    assert not mark.exists()


def test_servers_with_one_secret_share_entries_and_the_folder_does_not_hold_it(tmp_path):
    assert [run(Storage(tmp_path, secret=SECRET), INPUT)[1] for _ in range(2)] == [1, 0]
    assert [each.name for each in tmp_path.iterdir()] == ["results"]


def test_the_folders_own_key_must_be_private_and_a_damaged_one_is_replaced(tmp_path):
    storage, key = Storage(tmp_path), tmp_path / "secret"
    run(storage, INPUT)
    key.write_bytes(b"")
    assert [run(storage, INPUT)[1] for _ in range(2)] == [1, 0]
    key.chmod(0o644)
    with pytest.raises(InputError, match="not this user's alone"):
        storage.open()
    key.chmod(0o600)
    key.rename(tmp_path / "elsewhere")
    key.symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match="not this user's alone"):
        storage.open()


def test_the_folder_keeps_to_its_size_and_to_what_was_used_last(tmp_path):
    storage, noise = Storage(tmp_path, megabytes=1), random.Random(0)
    storage.open().close()
    (tmp_path / "results" / "notes.txt").write_text("someone else's")
    for number in range(60):
        store = storage.open()
        for name in "abc":
            store.save(f"{name}{number}", noise.randbytes(noise.choice([10, 9000, 90_000])))
        store.save("too large", noise.randbytes(2 * MB))
        store.close()
        assert store.load("a0") is not None
        ours = [each for each in entries(tmp_path) if each.suffix != ".txt"]
        assert sum(each.stat().st_size for each in ours) <= MB
        for each in ours:  # a second passes, however coarse the file system's clock
            when = each.stat().st_mtime - 1
            os.utime(each, (when, when))
    kept = [store.load(name) is not None for name in ("b0", "c59", "too large")]
    assert kept == [False, True, False]
    assert (tmp_path / "results" / "notes.txt").exists()


def test_a_folder_that_goes_while_the_server_runs_costs_only_misses(tmp_path, caplog):
    store = Storage(tmp_path / "cache").open()
    shutil.rmtree(tmp_path / "cache")
    with Scheduler([Inline(), Inline()], Limits(1), store=store) as scheduler:
        assert scheduler.gather([RESULT]) == [(1, 24)]
    assert caplog.text.count("not being kept") == 1


def test_a_warmed_folder_is_read_whatever_the_secret_and_never_written(tmp_path):
    warmed = tmp_path / "warmed"
    run(Storage(warmed), INPUT)
    for path in (warmed, warmed / "results", warmed / "secret"):
        path.chmod(0o755)  # as in the image
    assert run(Storage(warmed=warmed), RESULT) == ([(1, 24)], 1)
    assert run(Storage(tmp_path / "own", secret=SECRET, warmed=warmed), RESULT) == ([(1, 24)], 1)
    assert len(entries(warmed)) == len(entries(tmp_path / "own")) == 1
    (warmed / "results").chmod(0o777)
    with pytest.raises(InputError, match="Other users can write"):
        Storage(warmed=warmed).open()


def test_bad_settings_are_named(tmp_path):
    (tmp_path / "file").touch()
    for settings, message in (
        ({"folder": tmp_path / "file"}, "cannot be used"),
        ({"warmed": tmp_path}, "fill it with `nysapp warm"),
        ({"secret": "short"}, "under 16 characters"),
        ({"megabytes": 0}, "size of the cache on disk"),
    ):
        with pytest.raises(InputError, match=message):
            Storage(**settings).open()
