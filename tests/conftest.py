import os

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from nysapp import registry as names
from nysapp.compute.scheduler import Scheduler
from nysapp.ui.state import offer_what_is_registered

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")
os.environ.setdefault("NYSAPP_SPARE_PAGES", "0")  # building them would take the tests' cores
if "PYTEST_XDIST_WORKER" in os.environ:  # the cores are taken, so BLAS's threads would only spin
    threadpool_limits(1)


def pytest_collection_modifyitems(items):
    """The longest file goes first. Near the end, it would leave the other process idle."""
    items.sort(key=lambda item: item.path.name != "test_honesty.py")


@pytest.fixture(scope="session")
def scheduler():
    with Scheduler.start() as started:
        yield started


@pytest.fixture
def registry():
    """Afterwards, whatever the test registered is forgotten."""
    tables = [*names._TABLES.values(), names._REGISTERED]
    saved = [dict(table) for table in tables]
    yield
    for table, before in zip(tables, saved, strict=True):
        table.clear()
        table.update(before)
    names.PLUGINS.clear()
    offer_what_is_registered()
