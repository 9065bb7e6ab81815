"""Real servers and a real Chromium, for the browser tests and the benchmarks."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

import psutil
from playwright.sync_api import sync_playwright

RELEASE = "2c36f62"
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_BROWSERS = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=90):
    """Poll until the condition gives something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"{condition} did not hold within {seconds} s")
        time.sleep(0.05)
    return value


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Server:
    def __init__(self, process, port, log):
        self.process, self.port, self._log = process, port, log
        self.url = f"http://localhost:{port}/"

    def log(self):
        with open(self._log) as file:
            return file.read()

    def health(self, prefix=""):
        try:
            reply = urlopen(f"{self.url}{prefix}health")
        except HTTPError as error:
            reply = error
        with reply:
            return json.load(reply) | {"status": reply.status}

    def computed(self):
        """How many jobs it has run, once it has none left. Health may lag a little."""

        def counts():
            health = self.health()
            time.sleep(0.5)
            return health["queued"], health["running"], health["computed"]

        def idle():
            first, second = counts(), counts()
            return first == second and first[:2] == (0, 0) and first

        return wait_until(idle, 180)[2]

    def stocked(self, count=30):
        """Once it has built all its spare pages, and so is idle."""
        wait_until(lambda: self.health()["spare_pages"] == count, 240)
        return self

    def page_processes(self):
        children = filter(alive, psutil.Process(self.process.pid).children())
        return [each for each in children if "nysapp.server.page_process" in each.cmdline()]

    def stop(self, how):
        """Its exit status after this signal, once every process that it started has gone too."""
        children = psutil.Process(self.process.pid).children(recursive=True)
        assert len(children) >= 2
        self.process.send_signal(how)
        wait_until(lambda: not any(map(alive, children)))
        return self.process.wait(30)

    def listening(self):
        if self.process.poll() is not None:
            raise RuntimeError(f"The server stopped:\n{self.log()}")
        try:
            urlopen(f"{self.url}no-such-page").close()
        except HTTPError as error:
            error.close()
        except OSError:
            return False
        return True


@contextmanager
def running(command, port, **options):
    """A process that answers HTTP on a loopback port; stopped afterwards."""
    with tempfile.NamedTemporaryFile("w") as log:
        process = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, **options)
        try:
            server = Server(process, port, log.name)
            wait_until(server.listening, 240)
            yield server
        finally:
            process.terminate()
            process.wait(30)


def nysapp_server(*flags, port=None, **variables):
    port = port or free_port()
    command = [sys.executable, "-m", "nysapp", "serve", "--port", port, *flags]
    return running(command, port, env=os.environ | variables)


class DaskCluster:
    """A real scheduler and two workers on loopback, which a test may stop and start again."""

    def __init__(self, folder, **variables):
        self._port, self._folder, self._variables = free_port(), folder, variables
        self.address, self.scheduler, self.workers = f"tcp://127.0.0.1:{self._port}", None, None

    def _run(self, *words, **variables):
        command = [sys.executable, "-m", "dask", *map(str, words), "--host", "127.0.0.1"]
        variables = os.environ | self._variables | variables
        variables["DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES"] = "1"
        return psutil.Popen([*command, "--no-dashboard"], stderr=subprocess.DEVNULL, env=variables)

    def start(self):
        """Workers do not outlive their scheduler, so they start with it, as under Compose."""
        from distributed import Client

        dashboard = "--dashboard-address", "127.0.0.1:0"
        self.scheduler = self._run("scheduler", "--port", self._port, *dashboard)
        flags = "--nworkers", 2, "--nthreads", 1, "--local-directory", self._folder
        self.workers = self._run("worker", self.address, *flags)
        with Client(self.address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)

    @contextmanager
    def extra_worker(self, **variables):
        flags = "--no-nanny", "--nthreads", 1, "--local-directory", self._folder
        worker = self._run("worker", self.address, *flags, **variables)
        try:
            yield
        finally:
            worker.kill()
            worker.wait(30)

    def kill(self):
        for parent in filter(alive, (self.scheduler, self.workers)):
            for process in (*parent.children(recursive=True), parent):
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            parent.wait(30)


@contextmanager
def dask_cluster(folder, **variables):
    cluster = DaskCluster(folder, **variables)
    try:
        cluster.start()
        yield cluster
    finally:
        cluster.kill()


@contextmanager
def release_folder():
    """The latest release, from this repository's history, on the packages that are installed.
    This gives the options that run a process there."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(
            ["git", "archive", RELEASE], cwd=Path(__file__).parents[1]
        )
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        there = {"cwd": folder, "env": os.environ | {"PYTHONPATH": folder}}
        warm = [sys.executable, "-m", "nysapp", "warm"]
        subprocess.run(warm, check=True, capture_output=True, **there)
        yield there


@contextmanager
def release_server():
    with release_folder() as there:
        command, port = [sys.executable, "-m", "nysapp"], free_port()
        with running([*command, "serve", "--port", port], port, **there) as server:
            server.folder = Path(there["cwd"])
            yield server


def chromium_path():
    """$CHROMIUM, or one on the PATH. None stands for Playwright's own."""
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _BROWSERS)), None)


@contextmanager
def chromium(*flags):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path(), args=[*_QUIET, *flags]
        )
        yield browser
        browser.close()
