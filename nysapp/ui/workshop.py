"""The Workshop's part of the sidebar: the table to edit, and the ways to bring and take one."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import panel as pn

from nysapp.errors import InputError
from nysapp.export import rule_file
from nysapp.export.languages import LANGUAGES
from nysapp.quadrature.design import ORDERS
from nysapp.quadrature.matching import FAMILY_OF
from nysapp.quadrature.table_rule import TableRule
from nysapp.singularities import LOG
from nysapp.text import decode
from nysapp.ui.markup import TextArea, button, column, mark, styled, text
from nysapp.ui.scene import Scene
from nysapp.ui.state import State

_LEGEND = (
    "A node in grid spacings, and the weight added there on each side. Grid nodes nearer than "
    "skip = {skip} are dropped."
)
_DOWNLOADS = [
    ("CSV", "table.csv", "Download its nodes and weights"),
    *(
        (each.title, f"code.{each.suffix}", "Download it as a program that tests its order")
        for each in LANGUAGES.values()
    ),
    ("Plug-in", "table.py", "Download it for nysapp's --plugin"),
]


class Workshop:
    def __init__(self, ask: Callable[..., None], save: Callable[[str], None]) -> None:
        self._ask = ask
        self._echoing = False
        declared = State.param["rule"]
        self._rule: TableRule | None = None
        look = styled("input table", id="rule", title=declared.doc)
        self._box = TextArea(label=declared.label, max_length=rule_file.LONGEST + 1, **look)
        self._box.param.watch(self._on_key, "value_input")
        self._box.param.watch(self._on_leaving, "value")
        self._typing = object()  # all that is typed in one visit to the box is one step back
        self._file = pn.widgets.FileInput(label="Or upload a table", **styled("input picker"))
        self._file.param.watch(self._on_file, "value")
        again = button("Design afresh", self._design, "Drop the edits, and solve again", "minor")
        downloads = [
            button(label, partial(save, what), tip, "minor", data_download=what)
            for label, what, tip in _DOWNLOADS
        ]
        self._note = text("note")
        copy = button("Start from it", self._copy, "Make the published rule your own", "minor")
        files = [column("row downloads", *downloads), column("row", again, copy, self._file)]
        self.parts = {"rule": [self._box, self._note], "files": files}

    def show(self, scene: Scene) -> None:
        """What is being typed stays as it is, unless the rule has changed in another way."""
        before = self._rule
        self._scene = scene
        self._rule = scene.rule if isinstance(scene.rule, TableRule) else None
        if self._rule and self._rule not in (before, self._typed()):
            self._echo()

    def _echo(self) -> None:
        assert self._rule is not None
        self._echoing = True
        table = rule_file.for_editing(self._rule)
        self._box.param.update(value=table, value_input=table)
        self._echoing = False
        self._typed()

    def _typed(self) -> TableRule | None:
        """The rule in the box, if it can be read. The note under the box says how, or why not."""
        try:
            rule = rule_file.read(self._box.value_input, self._scene.singularity)
            note = _LEGEND.format(skip=rule.skip)
        except InputError as error:
            rule = None
            note = f"{error} Meanwhile the last good table counts."
        self._note.object = escape(note)
        mark(self._note, data_fault=rule is None)
        return rule

    def _on_key(self, event: Any) -> None:
        if not self._echoing and self._typed():
            self._ask({"rule": event.new}, gesture=self._typing)

    def _on_leaving(self, _: Any) -> None:
        self._typing = object()

    def _on_file(self, event: Any) -> None:
        if event.new is None:
            return
        self._file.clear()
        table = decode(event.new[: 4 * rule_file.LONGEST + 8], "cp1252").strip() or "none"
        try:
            rule_file.read(table, self._scene.singularity)
        except InputError:
            self._ask({"rule": table})  # to be told why; what is in the box stays
        else:
            self._replace(table)

    def _copy(self) -> None:
        """Its table, if it has a stored one, and else the same design."""
        published = self._scene.schemes[self._scene.settings.published]
        family = FAMILY_OF.get(type(published))
        if family and (published.singularity != LOG or family in ("zeta", "panel")):
            self._rule = None
            self._ask(
                {"family": family, "order": min(published.order or 0, ORDERS[-1]), "width": ""}
            )
            return
        table = published.as_table()
        assert table is not None
        self._replace(rule_file.for_link(table))

    def _design(self) -> None:
        self._replace("")

    def _replace(self, table: str) -> None:
        self._rule = None  # so that even the same rule replaces what was typed
        self._ask({"rule": table})
