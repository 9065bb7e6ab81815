"""The page's whole state as a file, and reading back whatever a visitor uploads."""

import base64
import binascii
import json
from collections.abc import Mapping

import numpy as np

from nysapp.errors import InputError, quoted
from nysapp.geometry.reading import read_points
from nysapp.geometry.samples import MAX_POINTS
from nysapp.studies.shapes import Points
from nysapp.text import decode

FORMAT, VERSION = "nysapp-state", 1
_DAMAGED = "This is no saved state of nysapp, or a damaged one: save it again from Export."


def write(words: Mapping[str, str] | tuple[tuple[str, str], ...], points: Points | None) -> bytes:
    """The words are those of the address. Points are x, y, x, … as little-endian doubles."""
    state: dict[str, object] = {"format": FORMAT, "version": VERSION, "words": dict(words)}
    if points is not None:
        state["points"] = base64.b64encode(points.data).decode()
    return json.dumps(state, indent=1, ensure_ascii=False).encode()


def read_upload(data: bytes) -> tuple[dict[str, str] | None, Points | None]:
    """A saved state gives its words and any points; a table of points gives no words."""
    if b'"' + FORMAT.encode() not in data.replace(b"\0", b""):
        return None, Points.of(read_points(data))
    try:
        state = json.loads(decode(data))
        version = state["version"]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(_DAMAGED) from None
    if version != VERSION:
        raise InputError(
            f"This state file has version {quoted(version)}: open it with a newer nysapp."
        )
    try:
        words = {word: str(text) for word, text in state["words"].items()}
        xy = np.frombuffer(base64.b64decode(state.get("points", ""), validate=True), "<f8").reshape(
            -1, 2
        )
    except (ValueError, KeyError, TypeError, AttributeError, binascii.Error):
        raise InputError(_DAMAGED) from None
    if len(xy) > MAX_POINTS:
        raise InputError(f"The state has over {MAX_POINTS:,} points: save one with fewer.")
    return words, Points.of(xy) if len(xy) else None
