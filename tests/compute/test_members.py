"""A Dask cluster whose scheduler or worker has no nysapp, or another version."""

import os
import shutil

import pytest
from harness import dask_cluster, wait_until

from nysapp.compute import cluster
from nysapp.compute.job import ClusterAway, Job
from nysapp.compute.scheduler import Scheduler
from nysapp.errors import InputError
from nysapp.fingerprint import PACKAGE


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with dask_cluster(tmp_path_factory.mktemp("dask")) as started:
        yield started


@pytest.fixture
def elsewhere(tmp_path):
    """The variables of a Python with no nysapp, and of one whose nysapp differs by a line."""
    (tmp_path / "none").mkdir()
    (tmp_path / "none" / "sitecustomize.py").write_text("import sys; sys.modules['nysapp'] = None")
    copy = shutil.copytree(PACKAGE, tmp_path / "other" / "nysapp")
    with (copy / "text.py").open("a") as file:
        file.write("CHANGED = True\n")
    return {
        "no nysapp": {"PYTHONPATH": str(tmp_path / "none")},
        "another version": {"PYTHONPATH": str(tmp_path / "other"), "PYTHONSAFEPATH": "1"},
    }


@pytest.mark.parametrize("fault", ["no nysapp", "another version"])
def test_a_worker_with_other_code_gets_no_job_and_is_refused_at_start_up(
    dask, elsewhere, fault, caplog
):
    job = Job(abs, (-1,))
    with Scheduler.start(address=dask.address) as scheduler:
        with dask.extra_worker(**elsewhere[fault]):
            wait_until(lambda: fault in caplog.text and scheduler.status()["cluster"] == "away")
            with pytest.raises(ClusterAway):
                scheduler.gather([job])
            with pytest.raises(InputError, match=f"Dask worker at tcp://.* has {fault}"):
                Scheduler.start(address=dask.address)
        wait_until(lambda: scheduler.status()["cluster"] == "connected")
        assert scheduler.gather([job]) == [1]


def test_a_worker_checks_each_job_too(dask, monkeypatch):
    """One may join, and take a job, between two of the app's looks."""
    with Scheduler.start(address=dask.address) as scheduler:
        monkeypatch.setattr(cluster, "code_fingerprint", lambda: "of a later version")
        (outcome,) = scheduler.gather([Job(os.getpid, ())], keep_going=True)
    assert "another version of nysapp" in str(outcome)


def test_a_scheduler_with_no_nysapp_is_refused_at_start_up(elsewhere, tmp_path):
    with (
        dask_cluster(tmp_path, **elsewhere["no nysapp"]) as dask,
        pytest.raises(InputError, match="Dask scheduler has no nysapp"),
    ):
        Scheduler.start(address=dask.address)
