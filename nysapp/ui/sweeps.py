"""What the Sweep tab is to compute, from the settings."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nysapp.compute import jobs
from nysapp.compute.costs import Size, reference_cost, solve_cost
from nysapp.errors import InputError, check_name, check_number
from nysapp.parameters import LARGEST, Choice, Number
from nysapp.plot.sweep import is_wide
from nysapp.problems import catalog
from nysapp.problems.base import Problem
from nysapp.problems.dirichlet import Dirichlet
from nysapp.problems.vocabulary import Option
from nysapp.quadrature import Scheme
from nysapp.studies.shapes import Shape
from nysapp.studies.sweep import CONDITION, STEPS, column_of, quantity_names
from nysapp.ui import new_shape
from nysapp.ui.draft import Draft
from nysapp.ui.settings import Settings

OF_THE_SOLVE = {
    "error": "Error",
    CONDITION: "Condition number",
    STEPS: "GMRES steps",
    "n": "Nodes N",
}
_RANGE = ("sweep_from", "sweep_to")
_COUNTS = ((0.1, 65), (1.0, 33), (np.inf, 17))  # values, by the seconds that one takes
_FAR = 20  # a declared range that reaches this many times the value is too wide to start from


@dataclass(frozen=True, eq=False)
class Plan:
    options: dict[str, Option]  # the numbers that could be swept, by their keys
    key: str
    first: float
    last: float
    quantities: dict[str, str]  # the columns that could be drawn, with their texts
    quantity: str
    cost: float  # of one value, in seconds

    @property
    def declared(self) -> Number:
        declared = self.options[self.key].parameter
        assert isinstance(declared, Number)
        return declared

    @property
    def label(self) -> str:
        label = f"{self.declared.label} {self.declared.symbol}".strip()
        label = label[0].lower() + label[1:] if label[1:2].islower() else label
        return f"{label} (°)" if self.declared.angle else label

    @property
    def is_of_wavenumber(self) -> bool:
        return self.key == "wavenumber"

    @property
    def in_ratios(self) -> bool:
        return is_wide(self.first, self.last)

    @property
    def count(self) -> int:
        return next(count for most, count in _COUNTS if self.cost < most)

    @property
    def values(self) -> list[Any]:
        spaced = np.geomspace if self.in_ratios else np.linspace
        values = spaced(self.first, self.last, self.count).tolist()
        if self.declared.type is int:
            return list(dict.fromkeys(map(round, values)))
        return [float(f"{each:.12g}") for each in values]


def shows_drum(settings: Settings) -> bool:
    return (settings.panes, settings.sweep_of) == ("sweep", "drum")


def suit_drum(draft: Draft) -> None:
    """A drum is an inside, which may have holes. Dirichlet's problem has the controls for that,
    so it stands in while a drum is on show."""
    options = catalog.vocabulary().of(Dirichlet)
    if shows_drum(draft.settings):
        name = next(name for name, entry in catalog.PROBLEMS.items() if entry is Dirichlet)
        draft.limit(problem=name, **{each.key: each.parameter.first_setting for each in options})
    sides = [each.key for each in options if isinstance(each.parameter, Choice)]
    for word in ("problem", *sides):
        if draft.settings[word] != draft.current[word]:
            draft.changed.add(word)


def plan_of(
    draft: Draft, case: tuple[Problem, Scheme, Size], shape: Shape | None, resolve: Callable
) -> Plan | None:
    """None if there is no sweep on show, or nothing to sweep."""
    if "sweep_over" in draft.changed:  # a range belongs to its parameter
        draft.set(**{word: None for word in _RANGE if word not in draft.asked})
    if draft.settings.panes != "sweep" or shows_drum(draft.settings):
        return None
    options = _numbers(draft.settings, shape)
    if not options:
        return None
    key = _parameter(draft, options)
    first, last = _range(draft, options[key], shape)
    cost = solve_cost(case[0], case[2])
    names = resolve(jobs.attempt(quantity_names, *case, cost=cost))
    quantities = {column_of(name): name[0].upper() + name[1:] for name in names} | OF_THE_SOLVE
    quantity = draft.settings.sweep_quantity
    if quantity and "sweep_quantity" in draft.asked:
        check_name("quantity", quantity, quantities)
    if quantity not in quantities:
        quantity = next(iter(quantities))
    return Plan(options, key, first, last, quantities, quantity, cost + 2 * reference_cost(case[0]))


def _numbers(settings: Settings, shape: Shape | None) -> dict[str, Option]:
    """The wavenumber first, then the problem's others, and then the curve's."""
    options = catalog.problem_options(settings.problem, settings)
    if catalog.takes_curve(settings.problem) and not shape:
        options += catalog.curve_options(settings.curve)
    numbers = [each for each in options if isinstance(each.parameter, Number)]
    return {each.key: each for each in sorted(numbers, key=lambda each: each.key != "wavenumber")}


def _parameter(draft: Draft, options: dict[str, Option]) -> str:
    named = draft.settings.sweep_over
    by_word = {each.word: key for key, each in options.items()}
    if named and named not in options and "sweep_over" in draft.asked:
        named = by_word[check_name("parameter", named, by_word)]
    if named and named not in options:  # the problem has changed under it
        named = ""
        draft.set(**{word: None for word in _RANGE if word not in draft.asked})
    key = named or next(iter(options))
    has_range = any(draft.settings[word] is not None for word in _RANGE)
    draft.set(sweep_over=key if named or has_range else "")
    return key


def _range(draft: Draft, option: Option, shape: Shape | None) -> tuple[float, float]:
    declared = option.parameter
    assert isinstance(declared, Number)
    low, high = declared.page_range or (-LARGEST, LARGEST)
    if option.key == "wavenumber":
        low, high = new_shape.wavenumbers(shape)
    for word, noun in zip(_RANGE, ("The sweep's start", "The sweep's end"), strict=True):
        value = draft.settings[word]
        if value is not None and word in draft.asked:
            check_number(noun, value, low, high)
        elif value is not None and not low <= value <= high:
            draft.set(**{word: None})
    first, last = draft.settings.sweep_from, draft.settings.sweep_to
    usual = _usual_range(option, draft.settings[option.key], low, high)
    width = usual[1] - usual[0]
    if first is None:
        first = usual[0] if last is None or usual[0] < last else max(low, last - width)
    if last is None:
        last = usual[1] if first < usual[1] else min(high, first + width)
    if not first < last:
        raise InputError(f"The sweep from {first:g} to {last:g} is empty: make it end higher.")
    return first, last


def _usual_range(option: Option, value: Any, low: float, high: float) -> tuple[float, float]:
    value = complex(value or 0).real
    if option.key == "wavenumber":
        first = max(low, float(f"{value / 10:.2g}"))
        return first, max(value, 2 * first)
    if (low, high) == (-360, 360):
        return 0, 360
    if max(-low, high) <= _FAR * (abs(value) or 1):
        return low, high
    first, last = sorted((value / 2, 2 * value)) if value else (0, 10)
    return max(low, first), min(high, last)
