"""Real servers and a real Chromium, for the browser tests and the benchmarks."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.request import urlopen

import psutil
from playwright.sync_api import sync_playwright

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
        with urlopen(f"{self.url}{prefix}health") as reply:
            return json.load(reply)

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
            wait_until(server.listening)
            yield server
        finally:
            process.terminate()
            process.wait(30)


def nysapp_server(*flags, port=None, **variables):
    port = port or free_port()
    command = [sys.executable, "-m", "nysapp", "serve", "--port", port, *flags]
    return running(command, port, env=os.environ | variables)


@contextmanager
def dask_cluster(folder):
    """A real scheduler and two workers, on loopback."""
    port = free_port()
    address, common = f"tcp://127.0.0.1:{port}", ["--host", "127.0.0.1", "--no-dashboard"]
    commands = [
        ["scheduler", "--port", str(port), "--dashboard-address", "127.0.0.1:0"],
        ["worker", address, "--nworkers", "2", "--nthreads", "1", "--local-directory", folder],
    ]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *each, *common], stderr=subprocess.DEVNULL)
        for each in commands
    ]
    try:
        from distributed import Client

        with Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address
    finally:
        for process in reversed(processes):
            process.terminate()
            process.wait(30)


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
