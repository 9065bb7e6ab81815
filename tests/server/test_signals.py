"""A signal at the worst moment: in a finalizer, or while the process is already ending."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

PLUGIN = Path(__file__).parents[2] / "examples" / "own_scheme.py"
# Run inside `nysapp serve`, which reads its plug-ins in each of its processes.
AS_A_PAGE_PROCESS_EXITS = """
import atexit, signal, sys
if "nysapp.server.page_process" in sys.orig_argv:
    atexit.register(signal.raise_signal, signal.SIGTERM)
"""
AS_THE_WORKERS_CLOSE = """
import signal, sys
from nysapp.compute.scheduler import Scheduler

close = Scheduler.close
def close_after_another(self):
    try:
        signal.raise_signal({number})
    finally:
        close(self)
Scheduler.close = close_after_another
sys.modules["nysapp.cli.serve"]._announce = lambda url: signal.raise_signal({number})
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with none
"""
IN_A_FINALIZER = """
import signal, time
from nysapp.server.process import unwinding_on_sigterm

class Unlucky:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)

with unwinding_on_sigterm():
    try:
        Unlucky()
        for _ in range(600):
            time.sleep(0.1)
        print("lost")
    finally:
        print("closed")
"""


def python(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, timeout=240)


def serve(plugin, folder, *flags):
    (folder / "unlucky.py").write_text(PLUGIN.read_text() + plugin)
    flags = "--plugin", folder / "unlucky.py", "--workers", "1", "--port", "0", *flags
    return python("-m", "nysapp", "serve", *flags)


def test_sigterm_in_a_finalizer_is_not_lost():
    ended = python("-c", IN_A_FINALIZER)
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "closed\n", "")


def test_sigterm_adds_nothing_to_a_page_process_that_is_leaving(tmp_path):
    ended = serve(AS_A_PAGE_PROCESS_EXITS, tmp_path, "--processes", "2", "--lessons", "absent")
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1), ended.stderr
    assert "no folder 'absent'" in ended.stderr


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 0), (signal.SIGINT, 130)])
def test_a_second_signal_leaves_no_traceback(number, status, tmp_path):
    ended = serve(AS_THE_WORKERS_CLOSE.format(number=int(number)), tmp_path)
    assert (ended.returncode, ended.stderr.strip()) == (status, "")
