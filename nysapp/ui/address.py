"""Settings as text, and a scene as the page's address."""

from numbers import Complex
from typing import Any
from urllib.parse import urlencode

import numpy as np

from nysapp.studies.shapes import Points
from nysapp.text import format_number
from nysapp.ui.scene import Scene
from nysapp.ui.settings import DEFAULTS, OPTIONS, OWN_CURVES, word_of

LONGEST_TEXT = 4000  # leaves room within the 8 kB that proxies allow an address
OPEN = "open:"  # before the points of an outline that does not close
INNER = "inner:"  # before those of a hole in the last outline


def as_text(value: Any) -> str:
    """Points that are too many for a link give no text, and a scheme gives its name."""
    if isinstance(value, Points):
        text = ";".join(map(_outline_text, value.outlines))
        return text if len(text) <= LONGEST_TEXT else ""
    if isinstance(value, list | tuple | np.ndarray):
        return ",".join(str(getattr(each, "name", each)) for each in np.ravel(value).tolist())
    if isinstance(value, Complex):
        return format_number(complex(value))
    return "" if value is None else str(getattr(value, "name", value))


def _outline_text(points: Points) -> str:
    text = as_text(points.xy.ravel()[:LONGEST_TEXT])
    if points.sides:
        text = f"{points.sides}:{text}"
    inner = "".join(f";{INNER}{_outline_text(each)}" for each in points.inner)
    return (text if points.closed else OPEN + text) + inner


def zoom_text(windows: dict[str, Any]) -> str:
    return ";".join(f"{name}:{as_text(box)}" for name, box in windows.items() if box)


def texts(scene: Scene) -> dict[str, str]:
    """What defines the computation is spelt out, so that a link outlives any change of the page's
    defaults. The rest appears only where it differs from them."""
    settings = scene.settings
    always = _always_spelt(scene)
    left_out = _left_out(scene)
    found = {}
    for key, value in settings.items():
        if key in left_out or (key not in always and value == DEFAULTS[key]):
            continue
        word = word_of(key) if key in scene.relevant else key
        text = as_text(value)
        if text or (key in OPTIONS and value != DEFAULTS[key]):  # it may have been emptied
            found[word] = text
    found["compare"] = as_text(settings.compare)
    return found


def _always_spelt(scene: Scene) -> set[str]:
    keys = {"problem", "scheme", "n", *scene.relevant}
    keys.discard("each_obstacle")
    keys.discard("curve_ends")  # a drawing has always been closed unless it says otherwise
    for option in scene.options:
        if option.is_understood(scene.settings[option.key]):
            keys.remove(option.key)
    if scene.rule and not scene.settings.rule:
        keys.add("order")
    if scene.integral:
        keys |= {"integrand", "integral_rule", "integral_n"}
    return keys


def _left_out(scene: Scene) -> set[str]:
    keys = {word for each in OWN_CURVES.values() for word in each}
    keys.update(option.word for option in scene.options)  # another owner's use of the same word
    if scene.settings.tab != "lessons":
        keys.add("panes")
    return keys - set(scene.relevant)


def address(scene: Scene) -> str:
    return urlencode(texts(scene), safe=",/")


def link(scene: Scene, **words: object) -> str:
    """To this view, with these words changed."""
    return "?" + urlencode(texts(scene) | words, safe=",/")
