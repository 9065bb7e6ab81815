"""One line of whole states, for Undo and Redo."""

from collections import deque
from collections.abc import Hashable
from typing import Generic, TypeVar

State = TypeVar("State")

LONGEST = 100  # steps back; each may hold an upload


class History(Generic[State]):
    def __init__(self, present: State) -> None:
        self.present = present
        self.past: deque[State] = deque(maxlen=LONGEST)
        self.future: list[State] = []  # the nearest is last
        self._gesture: Hashable = None

    def record(self, state: State, gesture: Hashable = None) -> None:
        """Take a step. All those of one gesture, such as a drag, count as one."""
        if gesture is None or gesture != self._gesture:
            self.past.append(self.present)
        self.present = state
        self.future.clear()
        self._gesture = gesture

    def undo(self) -> None:
        self.future.append(self.present)
        self.present = self.past.pop()
        self._gesture = None

    def redo(self) -> None:
        self.past.append(self.present)
        self.present = self.future.pop()
        self._gesture = None
