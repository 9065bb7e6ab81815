"""What single obstacles have of their own, as text for the page's address and the command line:

    2:penetrable,index=2;3:hard,size=0.5,turn=30

Each entry is an obstacle's number, and then a material with its parameters, a size as a factor, or
a turn in degrees. Whatever is left out is as for all the obstacles.
"""

import inspect
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from nysapp.errors import InputError, check_integer, check_name, check_number, quoted
from nysapp.geometry.boundary import MAX_CURVES
from nysapp.geometry.curve import Curve
from nysapp.parameters import Number, Parameter, declared_by, implied_by
from nysapp.problems.materials import MATERIALS, Material, Penetrable
from nysapp.text import format_number, parse_complex, parse_number

SIZES, TURNS = (0.01, 100), (-360, 360)


@dataclass(frozen=True)
class Own:
    material: str = ""  # its word
    parameters: Mapping[str, complex] = field(default_factory=dict)  # the material's, by word
    size: float = 1.0
    turn: float = 0.0

    def made(self) -> Material | None:
        if not self.material:
            return None
        kind = MATERIALS[self.material]
        arguments = {
            each.name: each.argument(self.parameters.get(word, each.first_setting))
            for word, each in parameters_of(self.material).items()
        }
        return Penetrable.nested(**arguments) if kind is Penetrable else kind(**arguments)

    def __str__(self) -> str:
        numbers: dict[str, complex] = dict(self.parameters)
        if self.size != 1:
            numbers["size"] = self.size
        if self.turn:
            numbers["turn"] = self.turn
        pairs = [f"{word}={format_number(value)}" for word, value in numbers.items()]
        return ",".join([self.material, *pairs] if self.material else pairs)


def parameters_of(material: str) -> dict[str, Parameter]:
    """Its numbers, by their words."""
    kind = MATERIALS[material]
    arguments = inspect.signature(kind).parameters.values()
    found = (declared_by(kind).get(each.name) or implied_by(each) for each in arguments)
    return {each.word: each for each in found if isinstance(each, Number) and each.offered}


def entries(text: str) -> dict[int, Own]:
    """By the obstacles' numbers, which start from 1."""
    found: dict[int, Own] = {}
    for entry in filter(str.strip, text.split(";")):
        label, colon, words = entry.partition(":")
        if not colon:
            raise InputError(
                f"{quoted(entry.strip())} names no obstacle: start with its number, as in "
                "2:penetrable,index=2;3:hard,size=0.5,turn=30."
            )
        name = "An obstacle's number"
        number = check_integer(name, parse_number(name, label), 1, MAX_CURVES)
        if number in found:
            raise InputError(f"Obstacle {number} is there twice: join the two with a comma.")
        found[number] = _own(words)
    return found


def _own(text: str) -> Own:
    words = re.sub(r"\s*=\s*", "=", text).lower().replace(",", " ").split()
    materials = {name.lower(): name for name in MATERIALS}
    named = [materials[check_name("material", w, materials)] for w in words if "=" not in w]
    if len(named) > 1:
        raise InputError(f"An obstacle cannot be {' and '.join(named)}: give it one material.")
    material = "".join(named)
    known = ["size", "turn", *(parameters_of(material) if material else ())]
    numbers: dict[str, Any] = {}
    for word, _, value in (each.partition("=") for each in words if "=" in each):
        check_name(f"parameter of {f'a {material}' if material else 'an'} obstacle", word, known)
        numbers[word] = parse_complex(f"An obstacle's {word}", value)
    size = check_number("An obstacle's size", numbers.pop("size", 1), *SIZES)
    turn = check_number("An obstacle's turn", numbers.pop("turn", 0), *TURNS)
    return Own(material, numbers, size, turn)


def as_text(found: Mapping[int, Own]) -> str:
    return ";".join(f"{number}:{found[number]}" for number in sorted(found) if str(found[number]))


def without(text: str, removed: int) -> str:
    """After that obstacle has gone, and the later ones have moved up."""
    kept = {k - (k > removed): own for k, own in entries(text).items() if k != removed}
    return as_text(kept)


def applied(curves: Sequence[Curve], text: str) -> list[Curve]:
    """With their sizes and turns."""
    curves = list(curves)
    for number, own in entries(text).items():
        if number > len(curves):
            raise InputError(
                f"There is no obstacle {number} to make {own}: the last is number {len(curves)}."
            )
        if (own.size, own.turn) != (1, 0):
            curves[number - 1] = curves[number - 1].transformed(own.size, math.radians(own.turn))
    return curves


def materials(text: str, count: int) -> list[Material | None]:
    found = entries(text)
    return [found.get(k + 1, Own()).made() for k in range(count)]
