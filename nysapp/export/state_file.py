"""The page's whole state as a file, and reading back whatever a visitor uploads."""

import base64
import binascii
import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from nysapp.errors import InputError
from nysapp.geometry.boundary import MAX_OBSTACLES
from nysapp.outlines.files import obstacles_in
from nysapp.outlines.samples import MAX_POINTS
from nysapp.studies.shapes import Points
from nysapp.text import decode, json_depth

FORMAT, VERSION = "nysapp-state", 1
_DEEPEST = 10  # levels of brackets; we write five
_DAMAGED = "This is no saved state of nysapp, or a damaged one: save it again from Export."


def write(words: Mapping[str, str] | tuple[tuple[str, str], ...], points: Points | None) -> bytes:
    """The words are those of the address. Points are x, y, x, … as little-endian doubles, and
    their sides are an `Outline`'s."""
    state: dict[str, object] = {"format": FORMAT, "version": VERSION, "words": dict(words)}
    if points is not None:
        first, *others = map(_encoded, points.outlines)
        state |= first | ({"others": others} if others else {})
    return json.dumps(state, indent=1, ensure_ascii=False).encode()


def _encoded(points: Points) -> dict[str, object]:
    entry: dict[str, object] = {"points": base64.b64encode(points.data).decode()}
    if points.sides:
        entry["sides"] = points.sides
    if not points.closed:
        entry["closed"] = False
    if points.inner:
        entry["inner"] = list(map(_encoded, points.inner))
    return entry


def _decoded(entry: dict[str, Any]) -> Points:
    raw = base64.b64decode(entry.get("points") or "", validate=True)
    if not isinstance(closed := entry.get("closed", True), bool):
        raise ValueError(closed)
    xy, sides = np.frombuffer(raw, "<f8").reshape(-1, 2), str(entry.get("sides") or "")
    return replace(Points.of(xy, sides, closed), inner=tuple(map(_decoded, entry.get("inner", ()))))


def read_upload(
    data: bytes, chosen: tuple[int, ...] = (), open_strokes: bool = False
) -> tuple[dict[str, str] | None, Points | None, tuple[str, ...]]:
    """A saved state gives its words and any points. Any other file gives no words, its outer
    or `chosen` outlines, and warnings of what they leave out."""
    if b'"' + FORMAT.encode() not in data.replace(b"\0", b""):
        found, warnings = obstacles_in(data, chosen, open_strokes)
        return None, Points.joined(list(map(Points.of_outline, found))), tuple(warnings)
    state = _parsed(data)
    if (version := str(state.get("version")).removesuffix(".0")) != str(VERSION):
        newer = f"This state file has version {version[:10]}: open it with a newer nysapp."
        raise InputError(newer if version.isdecimal() and version.strip("0") else _DAMAGED)
    try:
        words = {word: "" if text is None else str(text) for word, text in state["words"].items()}
        outlines = list(map(_decoded, [state, *state.get("others", ())]))
    except (ValueError, KeyError, TypeError, AttributeError, binascii.Error):
        raise InputError(_DAMAGED) from None
    inner = [each for outer in outlines for each in outer.inner]
    if len(outlines + inner) > MAX_OBSTACLES or any(each.inner for each in inner):
        raise InputError(_DAMAGED)
    if sum(len(each.xy) for each in outlines + inner) > MAX_POINTS:
        raise InputError(f"The state has over {MAX_POINTS:,} points: save one with fewer.")
    return words, Points.joined(outlines) if outlines[0].data else None, ()


def _parsed(data: bytes) -> dict[str, Any]:
    try:
        text = decode(data)
        state = json.loads(text) if json_depth(text) <= _DEEPEST else None
    except InputError as error:
        raise InputError(f"In the saved state, {error}") from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"The saved state is damaged at line {error.lineno} ({error.msg.lower()}): mend that "
            "line, or save it again from Export."
        ) from None
    except ValueError:
        state = None
    if not isinstance(state, dict):
        raise InputError(_DAMAGED)
    return state
