"""The logins that have ended. In a folder, they are known to every process that shares it."""

import logging
import os
import time
from contextlib import suppress
from pathlib import Path

from cachetools import TTLCache

log = logging.getLogger(__name__)

DAYS = 30  # that a login lasts, and so for which its end must be remembered
_SECONDS = DAYS * 86_400
_MOST = 10_000


class Logouts:
    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._here: TTLCache = TTLCache(_MOST, _SECONDS)

    def __contains__(self, login: str) -> bool:
        if login in self._here:
            return True
        return self._folder is not None and os.path.lexists(self._folder / login)

    def add(self, login: str) -> None:
        self._here[login] = True
        if self._folder is None:
            return
        try:
            self._folder.mkdir(exist_ok=True)
            with suppress(FileExistsError):
                (self._folder / login).touch(exist_ok=False)
            _forget_the_oldest(self._folder)
        except OSError as error:
            log.warning("Other processes will not hear of a logout: %s", error)


def _forget_the_oldest(folder: Path) -> None:
    with suppress(FileNotFoundError):  # another process is doing the same
        notes = [(file.lstat().st_mtime, file) for file in folder.glob("[0-9a-f]" * 32)]
        for place, (when, file) in enumerate(sorted(notes, reverse=True)):
            if place >= _MOST or when < time.time() - _SECONDS:
                file.unlink()
