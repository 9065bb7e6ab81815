"""A visitor's own curve is never lost: its control points on the plot, and the way back."""

from collections import deque
from collections.abc import Mapping
from typing import Any

from nysapp.studies.layout import home_box
from nysapp.ui.browser import Handles
from nysapp.ui.markup import arrange, styled
from nysapp.ui.pane import Pane
from nysapp.ui.scene import Scene
from nysapp.ui.session import Session


def _own(words: Mapping[str, Any]) -> tuple | None:
    held = {"drawn": "handles", "uploaded": "points"}.get(words["curve"])
    return (words["curve"], words[held]) if held else None


class Drawing:
    def __init__(self, session: Session) -> None:
        self._session, self._words = session, session.reply.scene.words
        self.past: deque[Mapping[str, Any]] = deque(maxlen=50)
        self._handles: Handles | None = None
        self._move, self._undoing, self.put_aside = 0, False, False
        self._gesture = self._saved_gesture = None  # all the moves of one drag are one step back

    def note(self, scene: Scene) -> None:
        """Remember the curve that this scene replaces."""
        if (before := self._words) is scene.words:
            return
        replaced = _own(before) not in (None, _own(scene.words)) and not self._undoing
        if replaced and (self._gesture is None or self._gesture != self._saved_gesture):
            self.past.append(before)
            self._saved_gesture = self._gesture
        self.put_aside = replaced and before["curve"] != scene.words["curve"]
        self._words, self._gesture, self._undoing = scene.words, None, False

    def undo(self) -> None:
        if self.past:
            words, self._undoing = self.past.pop(), True
            if words["curve"] == self._words["curve"] == "drawn":
                self._session.ask({"handles": words["handles"]})
            else:
                self._session.ask({k: v for k, v in words.items() if v is not None}, reset=True)

    def show(self, scene: Scene, pane: Pane) -> None:
        if scene.drawn:
            self._handles = self._handles or Handles(self._on_move, **styled("handles"))
            points = scene.words["handles"].xy.tolist()
            self._handles.param.update(points=points, answered=self._move)
        arrange(pane.layout, *pane.layout.objects[:3], *[self._handles] * scene.drawn)

    def _on_move(self, message: dict[str, Any]) -> None:
        scene = self._session.reply.scene
        self._move, self._gesture = int(message["move"]), message["gesture"]
        home = [float(f"{edge:.7g}") for edge in home_box(scene.problem)]
        # The view stays put, or the next drag would miss.
        self._session.ask({"handles": message["handles"], "window": scene.words["window"] or home})
