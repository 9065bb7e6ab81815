import pytest
from hypothesis import settings

from nysapp.compute.scheduler import Scheduler

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def scheduler():
    with Scheduler.start() as started:
        yield started
