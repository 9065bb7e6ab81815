"""The menu of an uploaded file's outlines."""

from collections.abc import Callable
from typing import Any

from nysapp.ui.changes import OutlineFile
from nysapp.ui.markup import Select, styled

_MOST = 100
_TOOLTIP = "Which of the file's outlines is the obstacle. A drawing in a frame is an inner one."


class OutlineMenu:
    def __init__(self, ask: Callable[[dict[str, Any]], None]) -> None:
        self._ask = ask
        self._echoing = False
        look = styled("input menu small outlines", id="outlines", title=_TOOLTIP)
        self.widget = Select(label="Outline", **look)
        self.widget.param.watch(self._on_choice, "value")

    def show(self, file: OutlineFile, chosen: int) -> None:
        self._file = file
        options = {"All outer outlines": 0}
        options |= {choice.label: choice.number for choice in file.choices[:_MOST]}
        self._echoing = True
        self.widget.param.update(options=options, value=chosen)
        self._echoing = False

    def _on_choice(self, event: Any) -> None:
        if not self._echoing:
            file = self._file
            words = {"upload": file.data, "source": file.source, "open_strokes": file.open_strokes}
            self._ask(words | {"chosen": event.new})
