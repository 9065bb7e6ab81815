"""A student's name and answers: kept in their browser, handed in as a file, and restored from
one."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from nysapp.errors import InputError
from nysapp.export import hand_in
from nysapp.export.hand_in import Entry, identity_of
from nysapp.text import counted
from nysapp.ui.browser import Browser
from nysapp.ui.lessons.progress import Progress
from nysapp.ui.markup import TextInput, button, styled
from nysapp.ui.session import Session


class Desk:
    def __init__(self, session: Session, browser: Browser, upload: Callable[[], None]) -> None:
        self.progress = Progress()
        self._session = session
        self._browser = browser
        self._upload = upload
        self._box: Any = None
        self._buttons: list[Any] = []

    def name_box(self) -> Any:
        if self._box is None:
            tooltip = "Some exercises vary with it. It stays in this browser, and in your hand-in."
            look = styled("input wide", id="student", title=tooltip)
            self._box = TextInput(label="Your name", max_length=hand_in.LONGEST_NAME, **look)
            self._box.param.watch(lambda event: self._rename(event.new), "value")
        self._box.value = self.progress.name
        return self._box

    def parts(self) -> list[Any]:
        """For beside the contents."""
        self._buttons = self._buttons or [
            button("Hand in", self._hand_in, "Download your answers, for your lecturer"),
            button("Upload", self._upload, "Restore your answers from a hand-in", "upload"),
        ]
        return [self.name_box(), *self._buttons]

    def record(self, key: str, entry: Entry) -> None:
        self.progress.record(key, entry)
        self._browser.tell(progress=self.progress.as_text())

    def load(self, text: str) -> None:
        """What the browser has kept."""
        self.progress.load(text)
        if self._session.reply.scene.settings.tab == "lessons":
            self._session.refresh()

    def restore(self, data: bytes) -> None:
        earlier = self.progress.own
        try:
            given = hand_in.read(data)
        except InputError as error:
            return self._session.complain(str(error))
        self.progress.restore(given)
        restored = f"Restored {counted(len(given.entries), 'answer')} of {given.name or 'yours'}."
        return self._changed(earlier, [restored])

    def _rename(self, name: str) -> None:
        earlier = self.progress.own
        if name == earlier.name:
            return None
        try:
            self.progress.rename(name)
        except InputError as error:
            return self._session.complain(str(error))
        return self._changed(earlier, [])

    def _changed(self, earlier: hand_in.HandIn, notices: list[str]) -> None:
        is_another = identity_of(earlier.name) not in ("", identity_of(self.progress.name))
        if is_another and earlier.entries:
            notices.append(f"The answers of {earlier.name} are kept under that name.")
        self._browser.tell(progress=self.progress.as_text())
        self._session.reply = replace(self._session.reply, errors=(), notices=tuple(notices))
        self._session.refresh()

    def _hand_in(self) -> None:
        if not self.progress.name:
            return self._session.complain("A hand-in needs your name: type it first.")
        stem = "-".join(re.findall(r"\w+", self.progress.name.lower()))[:60] or "student"
        return self._browser.tell(file=self.progress.own.as_file(), name=f"{stem}-hand-in.json")
