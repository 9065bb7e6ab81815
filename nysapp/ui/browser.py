"""The two components for which Panel has none: the browser's own habits, and control points."""

from collections.abc import Callable
from typing import Any

import panel as pn
import param

from nysapp.assets import ASSETS
from nysapp.export import state_file
from nysapp.ui.address import address, as_text
from nysapp.ui.editor import Snapshot
from nysapp.ui.session import Session
from nysapp.ui.settings import Settings

_SCRIPTS = ("connection.js", "focus.js", "browser.js")
_SCROLLING = {"tab", "eigenvalue", "unknown"}  # on a phone, what they show may be out of sight


class _Component(pn.custom.JSComponent):
    def __init__(self, on_message: Callable[[dict[str, Any]], None], **params: Any) -> None:
        super().__init__(**params)
        self._on_message = on_message

    def _handle_msg(self, data: Any) -> None:
        if isinstance(data, dict):
            self._on_message(data)


class Browser(_Component):
    """The address and its history, aria-busy, keys, the clipboard, files, and a lost connection."""

    _esm = "".join((ASSETS / name).read_text("utf-8") for name in _SCRIPTS)

    address = param.String(None, doc="None where the page's address is not ours, as in a notebook.")
    entry = param.Integer(doc="Rises when the address is a new step for Back and Forward.")
    answered = param.Integer(doc="The last of the browser's questions that has been heard.")
    busy = param.Boolean(True)
    behind = param.Boolean(False, doc="Whether the address has yet to show the last request.")
    largest_upload = param.Integer()
    returning = False  # whether the next scene comes from Back or Forward
    _scene: Any = None
    _aside: Snapshot | None = None

    def tell(self, **message: Any) -> None:
        self._send_msg(message)

    def answer(self, question: int, busy: bool, session: Session) -> None:
        behind = session.waiting or session.reply.scene is not self._scene
        self.param.update(answered=question, busy=busy, behind=behind)

    def follow(self, session: Session) -> None:
        """Keep up with the scene that has just been drawn."""
        self._keep_aside(session.editor.history.present.aside)
        self.busy = session.busy
        scene = session.reply.scene
        before = self._scene
        if session.waiting or scene is before:
            self.behind = session.waiting
            return
        self._scene = scene
        settings = scene.settings
        changed = settings.differences((before or scene).settings)
        moved = changed & {"tab", "lesson", "step", "answer"}
        if session.listening and (moved or session.reply.reset) and not self.returning:
            self.entry += 1
        if session.listening and settings.tab == "lessons" and moved - {"tab"}:
            focus = ".explanation" if settings.answer == "shown" else "#step"
            self.tell(focus=focus, reveal="[data-look]")
        elif session.listening and changed & _SCROLLING:
            picked = scene.panes == "anatomy" and settings.unknown == "eigenvector"
            self.tell(reveal="#unknown-pane" if picked else None, rewind="tab" in moved)
        if "points" in changed and settings.points is not None and not as_text(settings.points):
            self.tell(keep=state_file.write({"source": settings.source}, settings.points).decode())
        self.returning = False
        self.param.update(address=None if self.address is None else address(scene), behind=False)

    def _keep_aside(self, aside: Snapshot | None) -> None:
        """The address holds the lesson's settings, so the browser keeps the student's own."""
        if aside is not self._aside and self.address is not None:
            self._aside = aside
            self.tell(aside=_saved_state(aside.settings) if aside else "")


def _saved_state(settings: Settings) -> str:
    texts = {word: as_text(value) for word, value in settings.items() if word != "points"}
    return state_file.write(texts, settings.points).decode()


class Handles(_Component):
    """Buttons over the plot beside it. Bokeh's PointDrawTool has no keyboard, and cannot insert."""

    _esm = (ASSETS / "drawing.js").read_text(encoding="utf-8")

    points = param.List(doc="Each is x, y, and then an obstacle's sizes or a screen's two ends.")
    joined = param.Boolean(True, doc="Whether they lie on one curve, and more may go between.")
    lone = param.String(doc="The name of the one point, if it is no curve's and cannot be removed.")
    closed = param.Boolean(True, doc="Whether the last of them joins the first.")
    answered = param.Integer(doc="The last move that these points answer.")
