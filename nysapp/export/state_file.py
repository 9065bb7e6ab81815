"""The page's whole state as a file, and reading back whatever a visitor uploads."""

import base64
import binascii
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from nysapp.arrays import as_xy
from nysapp.errors import InputError
from nysapp.outlines.files import largest_outline
from nysapp.outlines.samples import MAX_POINTS
from nysapp.studies.shapes import Points
from nysapp.text import decode

FORMAT, VERSION = "nysapp-state", 1
_DAMAGED = "This is no saved state of nysapp, or a damaged one: save it again from Export."


def write(words: Mapping[str, str] | tuple[tuple[str, str], ...], points: Points | None) -> bytes:
    """The words are those of the address. Points are x, y, x, … as little-endian doubles, and
    their sides are an `Outline`'s."""
    state: dict[str, object] = {"format": FORMAT, "version": VERSION, "words": dict(words)}
    if points is not None:
        state["points"] = base64.b64encode(points.data).decode()
        state |= {"sides": points.sides} if points.sides else {}
    return json.dumps(state, indent=1, ensure_ascii=False).encode()


def read_upload(data: bytes) -> tuple[dict[str, str] | None, Points | None, tuple[str, ...]]:
    """A saved state gives its words and any points. Any other file gives no words, its largest
    outline, and warnings of what that leaves out."""
    if b'"' + FORMAT.encode() not in data.replace(b"\0", b""):
        outline, warnings = largest_outline(data)
        return None, Points.of(as_xy(outline.points), outline.sides), tuple(warnings)
    state = _parsed(data)
    if (version := str(state.get("version")).removesuffix(".0")) != str(VERSION):
        newer = f"This state file has version {version[:10]}: open it with a newer nysapp."
        raise InputError(newer if version.isdecimal() and version.strip("0") else _DAMAGED)
    try:
        words = {word: "" if text is None else str(text) for word, text in state["words"].items()}
        raw = base64.b64decode(state.get("points") or "", validate=True)
        xy = np.frombuffer(raw, "<f8").reshape(-1, 2)
    except (ValueError, KeyError, TypeError, AttributeError, binascii.Error):
        raise InputError(_DAMAGED) from None
    if len(xy) > MAX_POINTS:
        raise InputError(f"The state has over {MAX_POINTS:,} points: save one with fewer.")
    return words, Points.of(xy, str(state.get("sides") or "")) if len(xy) else None, ()


def _parsed(data: bytes) -> dict[str, Any]:
    try:
        state = json.loads(decode(data))
    except InputError as error:
        raise InputError(f"In the saved state, {error}") from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"The saved state is damaged at line {error.lineno} ({error.msg.lower()}): mend that "
            "line, or save it again from Export."
        ) from None
    except (ValueError, RecursionError):
        state = None
    if not isinstance(state, dict):
        raise InputError(_DAMAGED)
    return state
