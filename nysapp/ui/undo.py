"""The Undo and Redo buttons."""

from nysapp.ui.markup import button, column
from nysapp.ui.session import Session


class UndoButtons:
    def __init__(self, session: Session) -> None:
        self._editor = session.editor
        self._undo = button("Undo", session.undo, "Take back the last change (Ctrl+Z)", "minor")
        self._redo = button("Redo", session.redo, "Make it again (Ctrl+Shift+Z)", "minor")
        self.layout = column("history", self._undo, self._redo, role="group", aria_label="History")

    def draw(self) -> None:
        self._undo.disabled = not self._editor.history.past
        self._redo.disabled = not self._editor.history.future
