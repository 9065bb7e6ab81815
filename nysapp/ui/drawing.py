"""A visitor's own curve is never lost: its control points on the plot, and the way back."""

import re
from collections import Counter, deque
from collections.abc import Mapping
from functools import partial
from typing import Any

from nysapp.geometry import obstacles
from nysapp.studies.layout import home_box
from nysapp.ui.browser import Handles
from nysapp.ui.markup import arrange, styled
from nysapp.ui.pane import Pane
from nysapp.ui.scene import Scene
from nysapp.ui.session import Session

_PLACE = ("tab", "panes", "lesson", "step", "answer", "look", "theme")  # which Undo leaves be


def _own(words: Mapping[str, Any]) -> tuple | None:
    held = {"drawn": "handles", "uploaded": "points"}.get(words["curve"])
    return (words["curve"], words[held]) if held else None


class Drawing:
    def __init__(self, session: Session) -> None:
        self._session, self._words = session, session.reply.scene.words
        self.past: deque[Mapping[str, Any]] = deque(maxlen=50)
        self._handles, self._moves = dict[str, Handles](), Counter[str]()
        self._undoing, self.put_aside = False, False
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
                words = {**words, **{word: self._words[word] for word in _PLACE}}
                self._session.ask({k: v for k, v in words.items() if v is not None}, reset=True)

    def show(self, scene: Scene, pane: Pane) -> None:
        """Handles on the control points of a drawn curve, and on the further obstacles."""
        points = {}
        if scene.drawn:
            points["handles"] = scene.words["handles"].xy.tolist()
        if "obstacles" in scene.relevant and scene.words["obstacles"]:
            points["obstacles"] = [each[:2] for each in obstacles.entries(scene.words["obstacles"])]
        for word in points:
            if word not in self._handles:
                on_move, look = partial(self._on_move, word), styled("handles")
                self._handles[word] = Handles(on_move, joined=word == "handles", **look)
            self._handles[word].param.update(points=points[word], answered=self._moves[word])
        arrange(pane.layout, *pane.layout.objects[:3], *map(self._handles.get, points))

    def _on_move(self, word: str, message: dict[str, Any]) -> None:
        scene, text = self._session.reply.scene, message["handles"]
        self._moves[word], self._gesture = int(message["move"]), message["gesture"]
        if word == "obstacles":  # each keeps its size
            sizes = [each[2:] for each in obstacles.entries(scene.words[word])]
            sizes = [each for k, each in enumerate(sizes) if k != message.get("removed")]
            places = re.findall("[^,]+,[^,]+", text)
            text = ";".join(
                ",".join(map(str, [at, *size])) for at, size in zip(places, sizes, strict=False)
            )
        home = [float(f"{edge:.7g}") for edge in home_box(scene.problem)]
        # The view stays put, or the next drag would miss.
        self._session.ask({word: text, "window": scene.words["window"] or home})
