"""The settings as Param parameters, for widgets to bind to and programs to watch."""

from typing import Any

import param

from nysapp.parameters import Number, Parameter, Text
from nysapp.studies.shapes import Points
from nysapp.ui.settings import (
    DECLARATIONS,
    DEFAULTS,
    WORDS,
    Menu,
    Outlines,
    entries_of,
    follow_registry,
)

__all__ = ["DEFAULTS", "WORDS", "State", "offer_what_is_registered"]

_offered: dict[str, Any] = {}  # what each of State's parameters was made from


class State(param.Parameterized):
    """It has a parameter for each setting."""


def offer_what_is_registered() -> None:
    follow_registry()
    for word in WORDS:
        declared = DECLARATIONS[word]
        entries = entries_of(declared)
        if _offered.get(word) != (declared, entries):
            _offered[word] = declared, entries
            State.param.add_parameter(word, _as_param(declared, entries))


def _as_param(declared: Parameter, entries: dict[str, str] | None) -> Any:
    about = {
        "default": declared.first_setting,
        "label": declared.label,
        "doc": declared.help or declared.label,
    }
    if entries is not None:
        several = isinstance(declared, Menu) and declared.several
        kind = param.ListSelector if several else param.Selector
        return kind(objects=_by_text(entries), **about)
    if isinstance(declared, Number) and declared.type is complex:
        return param.Number(allow_None=declared.optional, **about)  # Param cannot bound it
    if isinstance(declared, Number):
        kind = param.Integer if declared.type is int else param.Number
        return kind(bounds=declared.page_range, allow_None=declared.optional, **about)
    if isinstance(declared, Text):
        return param.String(**about)
    if isinstance(declared, Outlines):
        return param.ClassSelector(class_=Points, **about)
    return param.Parameter(**about)


def _by_text(entries: dict[str, str]) -> dict[str, str]:
    """Two with the same text are told apart by their names."""
    objects: dict[str, str] = {}
    for name, text in entries.items():
        objects[f"{text} ({name})" if text in objects else text] = name
    return objects


offer_what_is_registered()
