import fcntl
from contextlib import ExitStack

import pytest
from driver import Tab
from harness import Server, chromium, nysapp_server


@pytest.fixture(scope="module")
def browser(server):
    """Not for the whole session: while open, Playwright holds this thread's event loop."""
    with chromium("--process-per-site") as started:
        context = started.new_context()
        context.new_page().goto(f"{server.url}health")  # keeps the process, and BokehJS compiled
        yield context


@pytest.fixture(scope="session")
def server(tmp_path_factory, testrun_uid):
    """One for all of xdist's processes, which then share its cache. The first to ask runs it."""
    note = tmp_path_factory.getbasetemp().parent / f"server-{testrun_uid}"
    with open(f"{note}.turn", "w") as turn, open(f"{note}.use", "w") as use, ExitStack() as stack:
        fcntl.flock(turn, fcntl.LOCK_EX)
        fcntl.flock(use, fcntl.LOCK_SH)
        started = None if note.exists() else stack.enter_context(nysapp_server())
        if started:
            note.write_text(str(started.port))
        fcntl.flock(turn, fcntl.LOCK_UN)
        yield started or Server(None, int(note.read_text()), None)
        if started:
            fcntl.flock(use, fcntl.LOCK_EX)  # waits for the others to finish
            note.unlink()
            assert "Traceback" not in started.log(), started.log()[-3000:]


@pytest.fixture
def visit(browser):
    """Opens tabs. Afterwards none may have logged an error or asked another origin for anything."""
    tabs = []

    def open_tab(url, **options):
        tabs.append(Tab(browser, url, **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.close()
        assert tab.faults == []


@pytest.fixture
def explore(visit, server):
    """Opens a light scene, which keeps the tests quick, with these words changed."""

    def open_scene(size=(1366, 768), **words):
        words = {"wavenumber": 5, "n": 80, "compare": "kress"} | words
        return visit(f"{server.url}?" + "&".join(f"{k}={v}" for k, v in words.items()), size=size)

    return open_scene
