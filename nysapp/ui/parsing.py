"""Reading a setting from text: in a control, in the page's address, or in a lesson."""

import contextlib
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from nysapp.curves import CURVES
from nysapp.errors import InputError, check_integer, check_name, check_number, quoted
from nysapp.export import rule_file
from nysapp.geometry import obstacles
from nysapp.outlines import expression
from nysapp.parameters import LARGEST, Number
from nysapp.problems import catalog, each_obstacle
from nysapp.studies.shapes import Points
from nysapp.text import parse_complex, parse_number
from nysapp.ui.address import INNER, LONGEST_TEXT, OPEN, as_text, zoom_text
from nysapp.ui.settings import (
    DECLARATIONS,
    DEFAULTS,
    OPTIONS,
    WORDS,
    Menu,
    Outlines,
    Settings,
    Window,
    entries_of,
    word_of,
)


def by_key(texts: Mapping[str, Any], start: Settings) -> dict[str, Any]:
    """Where several owners have one word, it means that of the owner which the texts lead to."""
    shared = {each.word for each in OPTIONS.values() if each.word != each.key}
    if shared.isdisjoint(texts):
        return dict(texts)
    problem = _named(texts.get("problem"), catalog.PROBLEMS) or start.problem
    curve = _named(texts.get("curve"), CURVES) or start.curve
    keys = catalog.keys_for(problem, curve if curve in CURVES else (), texts, start)
    found = {}
    for word, text in texts.items():
        key = keys.get(word, word)
        found[word if key in texts else key] = text
    return found


def _named(text: Any, names: Mapping[str, Any]) -> str | None:
    return next((name for name in names if name.lower() == as_text(text).strip().lower()), None)


def parse(key: str, text: str) -> Any:
    """The value of one setting, checked as far as it can be without the others."""
    declared = DECLARATIONS[key]
    if key == "rule":
        return text.strip() and rule_file.for_link(rule_file.read(text))
    if len(text) > LONGEST_TEXT:
        raise InputError(f"{declared.label} is over {LONGEST_TEXT} characters long: shorten it.")
    if key == "zoom":
        return zoom_text(zooms(text))
    if key == "obstacles":
        return obstacles.as_text(obstacles.entries(text))
    if key == "each_obstacle":
        return each_obstacle.as_text(each_obstacle.entries(text))
    if key == "selected_obstacle":
        return text.strip() and str(check_integer("The obstacle", parse_number(key, text), 1, 999))
    if (entries := entries_of(declared)) is not None:
        if isinstance(declared, Menu) and declared.several:
            chosen = {
                check_name("scheme", each, entries) for each in text.replace(",", " ").split()
            }
            return [each for each in entries if each in chosen]
        spelt = {each.lower(): each for each in entries}
        return spelt[check_name(word_of(key), text.strip().lower(), spelt)]
    if isinstance(declared, Number):
        return _declared_number(key, declared, text)
    if isinstance(declared, Window | Outlines) and not text.strip():
        return None
    if isinstance(declared, Window):
        return _window(text)
    if isinstance(declared, Outlines):
        return _outlines(declared.label, text)
    return text.strip()


def settings_in(text: str) -> dict[str, str]:
    """From word=value pairs with spaces between them, as in a lesson."""
    # Spaces round = are dropped, unless the value is empty and another setting follows.
    spaced = " ".join(text.split())
    tight = re.sub(r"= (?![^ =]*=)", "=", spaced.replace(" =", "="))
    pairs = [each.partition("=") for each in tight.split()]
    for word, equals, _ in pairs:
        if not equals:
            raise InputError(f"{quoted(word)} is no setting: write word=value, as in n=80.")
    return {word: value for word, _, value in pairs}


def check_settings(texts: Mapping[str, str]) -> None:
    """Each one alone. An unknown word is refused."""
    for word, text in by_key(texts, DEFAULTS).items():
        parse(check_name("setting", word, WORDS), text)


def _declared_number(key: str, declared: Number, text: str) -> complex | None:
    if declared.optional and not text.strip():
        return None
    read = parse_complex if declared.type is complex else parse_number
    number = typed_number(declared.label, text, read)
    if key in ("n", "wavenumber"):
        return number  # its limits depend on the problem
    low, high = declared.page_range or (-LARGEST, LARGEST)
    return declared.within(declared.label, number, low, high)


def typed_number(name: str, text: str, read: Callable[[str, str], complex]) -> complex:
    """A number, or a formula with no t in it, such as 2*pi."""
    try:
        return read(name, text)
    except InputError:
        with contextlib.suppress(InputError), np.errstate(over="ignore"):
            found = expression.parse(expression.tidy(text))
            # A space between digits is more likely a slip, or thousands, than a product.
            if not (found.varying or re.search(r"\d\s+\d", text)):
                return parse_number(name, repr(float(found.constant)))
        raise


def _outlines(name: str, text: str) -> Points:
    outer: list[Points] = []
    for each in map(str.strip, text.split(";")):
        points = _points(name, each.removeprefix(INNER))
        if outer and each.startswith(INNER):
            outer[-1] = replace(outer[-1], inner=(*outer[-1].inner, points))
        else:
            outer.append(points)
    return Points.joined(outer)


def _points(name: str, text: str) -> Points:
    closed = not text.strip().startswith(OPEN)
    sides, _, text = text.strip().removeprefix(OPEN).rpartition(":")
    numbers = [check_number(name, parse_number(name, each)) for each in text.split(",")]
    if len(numbers) % 2:
        raise InputError(f"{name} has an odd count of numbers: give x, y, x, y and so on.")
    return Points.of(numbers, sides.strip(), closed)


def _window(text: str, widest: float = 10) -> tuple[float, ...]:
    try:
        left, right, bottom, top = (float(each) for each in text.split(","))
    except ValueError:
        left = right = bottom = top = 0.0
    width = right - left
    height = top - bottom
    reach = max(map(abs, (left, right, bottom, top)))
    precise = 0 < 1e-11 * reach <= height and reach < 1e15
    if not (precise and 1 / widest <= width / height <= widest):
        raise InputError(
            f"The zoom window cannot be {quoted(text)}: give left,right,bottom,top with sides "
            f"within a factor of {widest:g}, and over 1e-11 of its distance from the origin."
        )
    return left, right, bottom, top


def zooms(text: str) -> dict[str, Any]:
    """The windows that the word `zoom` holds, by their plots."""
    pairs = (each.partition(":") for each in text.split(";") if each.strip())
    return {name.strip(): _window(box, 1e15) for name, _, box in pairs}
