"""The handles on the plot: a drawn curve's control points, the further obstacles, a stream
and a source."""

from collections import Counter
from functools import partial
from typing import Any

import numpy as np

from nysapp.geometry import obstacles
from nysapp.problems import each_obstacle
from nysapp.studies.layout import home_box, upstream
from nysapp.text import parse_number
from nysapp.ui import zoom
from nysapp.ui.browser import Handles
from nysapp.ui.markup import arrange, styled
from nysapp.ui.pane import Pane
from nysapp.ui.scene import Scene
from nysapp.ui.session import Session

_SOURCE = ("source_x", "source_y")


def _handle(entry: obstacles.Entry) -> list[float]:
    """A screen is held by its middle."""
    if not isinstance(entry, obstacles.Screen):
        return entry
    middle = [(start + end) / 2 for start, end in zip(entry.start, entry.end, strict=True)]
    return [*middle, *entry.start, *entry.end]


def _angle_key(scene: Scene) -> str | None:
    return next((each.key for each in scene.options if each.parameter.name == "angle"), None)


def _turned(scene: Scene, tail: str) -> dict[str, Any]:
    """To half a degree, so that a class shares its results."""
    key = _angle_key(scene)
    if key is None or scene.problem.boundary is None:
        return {}  # a request that was waiting has changed the problem
    x, y = (parse_number("The stream's place", each) for each in str(tail).partition(",")[::2])
    degrees = np.angle(scene.problem.boundary.centre - complex(x, y), deg=True)
    return {key: float(np.round(2 * degrees) / 2)}


def _following(scene: Scene, held: int, is_removed: bool) -> dict[str, str]:
    """`held` counts the further obstacles from 0. One that is moved stays selected, if any was."""
    number = scene.obstacle_count - len(obstacles.entries(scene.settings.obstacles)) + held + 1
    if is_removed:
        own = each_obstacle.without(scene.settings.each_obstacle, number)
        return {"each_obstacle": own, "selected_obstacle": ""}
    return {"selected_obstacle": str(number)} if scene.selected else {}


class Drawing:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._handles: dict[str, Handles] = {}
        self._moves = Counter[str]()

    def show(self, scene: Scene, pane: Pane) -> None:
        points = {}
        if scene.drawn and scene.settings.handles:
            points["handles"] = scene.settings.handles.xy.tolist()
        if "obstacles" in scene.relevant and scene.settings.obstacles:
            points["obstacles"] = list(map(_handle, obstacles.entries(scene.settings.obstacles)))
        if scene.flow and scene.flow.stream and _angle_key(scene):
            tail = upstream(scene.problem)
            points["stream"] = [[tail.real, tail.imag]]
        if set(_SOURCE) <= set(scene.relevant):
            points["source"] = [[scene.settings[word] for word in _SOURCE]]
        for word in points:
            if word not in self._handles:
                on_move = partial(self._on_move, word)
                look = styled("handles")
                lone = word.capitalize() if word in ("stream", "source") else ""
                self._handles[word] = Handles(on_move, joined=word == "handles", lone=lone, **look)
            closed = scene.settings.curve_ends == "closed"
            self._handles[word].param.update(
                points=points[word], closed=closed, answered=self._moves[word]
            )
        arrange(pane.layout, *pane.layout.objects[:3], *map(self._handles.get, points))

    def _on_move(self, word: str, message: dict[str, Any]) -> None:
        """The browser sends the word's whole text, so no move depends on an earlier one."""

        def words(scene: Scene) -> dict[str, Any]:
            if message.get("clicked") and word == "obstacles":
                first = scene.obstacle_count - len(obstacles.entries(scene.settings.obstacles))
                return {"selected_obstacle": str(first + int(message["held"]) + 1)}
            if word == "stream":
                return _turned(scene, message["handles"])
            window: Any = scene.settings.window
            if window is None and scene.problem.boundary:  # it stays put, or a drag would miss
                window = [float(f"{edge:.7g}") for edge in home_box(scene.problem)]
            if window and message.get("outside"):  # it was let go there
                window = zoom.holding(window, *message["outside"])
            if word == "source":
                place = str(message["handles"]).partition(",")[::2]
                return {**dict(zip(_SOURCE, place, strict=True)), "window": window}
            changed = {word: message["handles"], "window": window}
            if word == "obstacles":
                changed |= _following(scene, int(message["held"]), bool(message.get("removed")))
            return changed

        self._moves[word] = int(message["move"])
        self._session.ask(words, gesture=(word, message["gesture"]))
