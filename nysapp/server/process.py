"""What every process of the server does first."""

import gc
import logging
import signal
import sys


def prepare_process() -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(name)s: %(message)s")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # until the server takes over
    gc.set_threshold(20_000)  # start-up and each page make many objects, and keep nearly all
