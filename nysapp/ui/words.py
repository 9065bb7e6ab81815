"""Settings as text: in a control, in the page's address, or in a lesson."""

import contextlib
import re
from collections.abc import Callable
from numbers import Complex
from typing import Any
from urllib.parse import urlencode

import numpy as np
import param

from nysapp.errors import InputError, check_integer, check_name, check_number, quoted
from nysapp.export import rule_file
from nysapp.geometry import obstacles
from nysapp.outlines import expression
from nysapp.studies.shapes import Points
from nysapp.text import format_number, parse_complex, parse_number
from nysapp.ui.scene import Scene
from nysapp.ui.state import DEFAULTS, OWN_CURVES, WORDS, State

LONGEST_TEXT = 4000  # leaves room within the 8 kB that proxies allow an address


def parse(word: str, text: str) -> Any:
    """The value of one word, checked as far as it can be without the others."""
    declared = State.param[word]
    name = declared.label
    if word == "rule":
        return text.strip() and rule_file.for_link(rule_file.read(text))
    if len(text) > LONGEST_TEXT:
        raise InputError(f"{name} is over {LONGEST_TEXT} characters long: shorten it.")
    if word == "zoom":
        return zoom_text(zooms(text))
    if word == "obstacles":
        return obstacles.as_text(obstacles.entries(text))
    if isinstance(declared, param.String):
        return text.strip()
    if declared.default is None and not text.strip():
        return None
    if word == "window":
        return _window(text)
    if isinstance(declared, param.ClassSelector):
        return Points.joined([_points(name, each) for each in text.split(";")])
    if isinstance(declared, param.ListSelector):
        given = text.replace(",", " ").split()
        chosen = {check_name("scheme", each, list(declared.objects)) for each in given}
        return [each for each in declared.objects if each in chosen]
    if isinstance(declared, param.Selector):
        spelt = {each.lower(): each for each in declared.objects}
        return spelt[check_name(word, text.strip().lower(), spelt)]
    number = _number(name, text, parse_number if declared.bounds else parse_complex)
    if declared.bounds is None or None in declared.bounds:
        return number  # its limits depend on the problem
    check = check_integer if isinstance(declared, param.Integer) else check_number
    return check(name, number, *declared.bounds)


def _number(name: str, text: str, read: Callable[[str, str], complex]) -> complex:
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


def _points(name: str, text: str) -> Points:
    sides, _, text = text.rpartition(":")
    numbers = [check_number(name, parse_number(name, each)) for each in text.split(",")]
    if len(numbers) % 2:
        raise InputError(f"{name} has an odd count of numbers: give x, y, x, y and so on.")
    return Points.of(numbers, sides.strip())


def _window(text: str, widest: float = 10) -> tuple[float, ...]:
    try:
        left, right, bottom, top = (float(each) for each in text.split(","))
    except ValueError:
        left = right = bottom = top = 0.0
    width, height = right - left, top - bottom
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


def zoom_text(windows: dict[str, Any]) -> str:
    return ";".join(f"{name}:{as_text(box)}" for name, box in windows.items() if box)


def as_text(value: Any) -> str:
    """Points that are too many for a link give no text, and a scheme gives its name."""
    if isinstance(value, Points):
        each = (f"{p.sides}:{as_text(p.xy.ravel()[:LONGEST_TEXT])}" for p in value.outlines)
        text = ";".join(outline.lstrip(":") for outline in each)
        return text if len(text) <= LONGEST_TEXT else ""
    if isinstance(value, list | tuple | np.ndarray):
        return ",".join(str(getattr(each, "name", each)) for each in np.ravel(value).tolist())
    if isinstance(value, Complex):
        return format_number(complex(value))
    return "" if value is None else str(getattr(value, "name", value))


def texts(scene: Scene) -> dict[str, str]:
    """What defines the computation is always spelt out, so that a link outlives any change of
    the defaults. The rest appears only where it differs from them."""
    words = scene.words
    always = {"problem", *scene.relevant, "scheme", "n"} - {"material"}  # soft, for ever
    always |= {"order"} if scene.rule and not words["rule"] else set()
    unused = {word for each in OWN_CURVES.values() for word in each} - always
    unused.update(() if words["tab"] == "lessons" else ["panes"])
    kept = [word for word in WORDS if word in always or words[word] != DEFAULTS[word]]
    found = {word: as_text(words[word]) for word in kept if word not in unused}
    return {k: text for k, text in found.items() if text} | {"compare": as_text(words["compare"])}


def address(scene: Scene) -> str:
    return urlencode(texts(scene), safe=",/")


def link(scene: Scene, **words: object) -> str:
    """To this view, with these words changed."""
    return "?" + urlencode(texts(scene) | words, safe=",/")
