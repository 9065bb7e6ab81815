"""The problem's flags as `sweep` reads them, with one a range, and as `modes` does."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nysapp.cli.problem_options import all_flags, settings_of, with_flags
from nysapp.compute.sweeping import MOST_VALUES
from nysapp.errors import InputError, check_integer, check_name, check_number, quoted
from nysapp.geometry.curve import Curve
from nysapp.parameters import Number
from nysapp.problems import catalog
from nysapp.problems.base import Problem
from nysapp.problems.materials import MATERIALS, Material
from nysapp.problems.regions import Materials
from nysapp.text import parse_number

_EXAMPLE = "as in --wavenumber 1:20:200, which is FIRST:LAST:COUNT"


@dataclass(frozen=True)
class Swept:
    word: str
    values: list[float]  # as the flag gives them, so an angle is in degrees
    make: Callable[[float], Problem]

    @property
    def first(self) -> Problem:
        """The first that can be made. If there is none, the sweep is refused."""
        refusals = []
        for value in self.values:
            try:
                return self.make(value)
            except InputError as error:
                refusals.append(error)
        raise refusals[0]


@dataclass(frozen=True)
class Body:
    outline: catalog.Outline
    settings: dict[str, Any]

    @property
    def curves(self) -> tuple[Curve, ...]:
        return catalog.curve_list(self.outline, self.settings)

    @property
    def material(self) -> Material:
        word = check_name("material", self.settings.get("material", "soft"), MATERIALS)
        return catalog.made(MATERIALS[word], self.settings)

    @property
    def scene(self) -> tuple[Curve, Materials]:
        return catalog.scene_of(self.outline, self.settings)


def with_swept(command: Callable[..., None]) -> Callable[..., None]:
    return with_flags(command, _swept, all_flags())


def with_body(command: Callable[..., None]) -> Callable[..., None]:
    """Only the flags for the curves and the material."""
    vocabulary = catalog.vocabulary()
    of_materials = (each for kind in MATERIALS.values() for each in vocabulary.of(kind))
    kept = {"material", *(each.word for each in of_materials)}
    kept.update(each.word for each in vocabulary.options.values() if each.of_curve)
    left_out = {"problem", *(each.word for each in vocabulary.options.values())} - kept
    flags = {word: flag for word, flag in all_flags().items() if word not in left_out}
    return with_flags(command, lambda given: Body(*settings_of(given)[1:]), flags)


def _swept(given: dict[str, str]) -> Swept:
    options = catalog.vocabulary().options
    numbers = {each.word for each in options.values() if isinstance(each.parameter, Number)}
    words = [word for word, text in given.items() if word in numbers and ":" in text]
    if len(words) != 1:
        found = f"{' and '.join(words)} each have one" if words else "none has"
        raise InputError(f"Exactly one parameter needs a range, and {found}: give it {_EXAMPLE}.")
    (word,) = words
    values = _range(word, given[word])
    name, curve, settings = settings_of(given | {word: repr(values[0])})
    key = catalog.keys_for(name, curve, {}, settings)[word]
    if getattr(options[key].parameter, "type", None) is int:
        values = list(dict.fromkeys(map(round, values)))
    return Swept(word, values, lambda value: catalog.build(name, curve, **settings | {key: value}))


def _range(word: str, text: str) -> list[Any]:
    parts = [each.strip() for each in text.split(":")]
    in_ratios = parts[3:] == ["log"]
    if len(parts) != 3 + in_ratios:
        raise InputError(f"The range of {word} cannot be {quoted(text)}: give it {_EXAMPLE}.")
    end = f"An end of the range of {word}"
    first, last = (check_number(end, parse_number(end, each)) for each in parts[:2])
    count = check_integer("The count", parse_number("The count", parts[2]), 1, MOST_VALUES)
    if in_ratios and min(first, last) <= 0:
        raise InputError(f"A range in equal ratios needs ends above 0: change {quoted(text)}.")
    values = (np.geomspace if in_ratios else np.linspace)(first, last, count)
    return [float(f"{each:.15g}") for each in values]
