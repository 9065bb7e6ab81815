"""A body's rigid motion, in words: "rest", "tow 1, 0", "spin 2", or the last two together."""

import re
from dataclasses import dataclass
from typing import Any

from nysapp.arrays import Array
from nysapp.errors import InputError, check_number, quoted
from nysapp.operators.pairs import vectors
from nysapp.text import parse_number

_FIRST_WORD = re.compile(r"\s*(at rest|rest|tow|spin)", re.IGNORECASE)
_MOTION = re.compile(
    r"(at )?rest|(tow\s*\(?(?P<u>[^,]+),(?P<v>[^,]+?)\)?\s*)?(?P<spins>spin\s*(?P<rate>.*))?",
    re.IGNORECASE,
)
_SPIN_FIRST = re.compile(r"(spin.*?)\s*(tow.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Motion:
    velocity: complex
    rate: float  # of spinning, counter-clockwise
    centre: complex

    def __call__(self, points: Array, normals: Array) -> Array:
        """The velocity at complex points (M,), as (2, M)."""
        return vectors(self.velocity + 1j * self.rate * (points - self.centre))


def motion_of(entry: Any, centre: complex) -> Motion | None:
    """None if the entry is other data. A plain 0 is rest too."""
    if entry in (0, "0"):
        return Motion(0, 0, centre)
    if not (isinstance(entry, str) and _FIRST_WORD.match(entry)):
        return None
    found = _MOTION.fullmatch(_SPIN_FIRST.sub(r"\2 \1", entry.strip()))
    if found is None:
        raise InputError(
            f"The motion cannot be {quoted(entry)}: write rest, or as in tow 1, 0 or spin 2 or "
            "tow 1, 0 spin 2."
        )
    velocity = complex(_number(found["u"], 0), _number(found["v"], 0))
    return Motion(velocity, _number(found["rate"], 1 if found["spins"] else 0), centre)


def _number(text: str | None, default: float) -> float:
    name = "A motion's number"
    return check_number(name, parse_number(name, text)) if text else default
