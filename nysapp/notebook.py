"""The page inside a Jupyter notebook: a server of its own on loopback, shown in a frame."""

import html
import subprocess
import sys
from dataclasses import dataclass
from urllib.parse import urlencode

from nysapp.errors import InputError

# The server stops when its standard input closes, so it cannot outlive the kernel.
_SERVE = """
import os, signal, sys, threading
from nysapp.cli import main
def watch():
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)
threading.Thread(target=watch, daemon=True).start()
sys.exit(main(["serve", "--address", "127.0.0.1", "--port", "0"]))
"""
_running: list[tuple[subprocess.Popen, str]] = []


@dataclass(frozen=True)
class Frame:
    url: str
    height: int

    def _repr_html_(self) -> str:
        size = f'width="100%" height="{int(self.height)}" style="border: 0"'
        return f'<iframe src="{html.escape(self.url)}" {size} title="nysapp"></iframe>'


def show(height: int = 760, **words: object) -> Frame:
    """The page, set by the words of its address: show(curve="kite", wavenumber=5)."""
    if not _running or _running[-1][0].poll() is not None:
        pipe = subprocess.PIPE
        server = subprocess.Popen(
            [sys.executable, "-c", _SERVE], stdin=pipe, stdout=pipe, text=True
        )
        assert server.stdout is not None
        if "http" not in (line := server.stdout.readline()):
            raise InputError("The page's server did not start: run `nysapp serve` to see why.")
        _running.append((server, line.split()[-1]))
    texts = {
        k: ",".join(map(str, v)) if isinstance(v, list | tuple) else v for k, v in words.items()
    }
    return Frame(f"{_running[-1][1]}?{urlencode(texts)}", height)
