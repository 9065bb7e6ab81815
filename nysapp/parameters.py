"""Fields that declare themselves: a range, a label and a line of help beside the default.

The page's controls, the command line's flags and the exported scripts are made from these
declarations. A *setting* is a parameter's value as people give it: an angle in degrees, and a
choice as its word.
"""

import dataclasses
import functools
import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from nysapp.errors import InputError, check_complex, check_integer, check_number, quoted

Maker = TypeVar("Maker", bound=Callable[..., Any])

REQUIRED: Any = inspect.Parameter.empty  # in place of a default
LARGEST = 1e15
_MOST_STOPS = 40
_YES_OR_NO = {"no": False, "yes": True}


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """What every kind of parameter has. Two are equal if they can share one control."""

    name: str = field(default="", compare=False)  # of the field or argument
    default: Any = field(default=REQUIRED, compare=False)
    start: Any = REQUIRED  # the Python value that the page and the command line start from
    word: str = ""
    label: str = ""
    symbol: str = ""
    help: str = ""
    noun: str = field(default="", compare=False)
    when: Mapping[str, str] = field(default_factory=dict, compare=False)
    offered: bool = True

    def check(self, value: Any) -> Any:
        """The Python value in its usual type, or a refusal."""
        return value

    def argument(self, setting: Any) -> Any:
        """The Python value that a setting stands for."""
        return setting

    def setting(self, value: Any) -> Any:
        """The setting that stands for a Python value."""
        return value

    @property
    def first_setting(self) -> Any:
        return self.setting(self.start)


@dataclass(frozen=True, kw_only=True)
class Number(Parameter):
    """A whole, real or complex number. The range of a complex one is that of its real part."""

    type: type = float
    low: float | None = None
    high: float | None = None
    on_page: tuple[float, float] | None = None
    stops: tuple[float, ...] | None = None
    angle: bool = False
    optional: bool = False
    empty: str = ""

    def check(self, value: Any) -> Any:
        if self.low is None and self.high is None:
            return value  # its limits, if it has any, depend on the other fields
        if value is None and self.optional:
            return None
        low, high = self._range
        return self.within(self.noun, value, low, high)

    def within(self, noun: str, value: Any, low: float, high: float) -> Any:
        """The value, if it is a number of this type from low to high."""
        if self.type is complex:
            span = "a finite number"
            if limits := _limits(low, high):
                span = f"a number with a real part{limits}"
            return check_complex(noun, value, lambda z: low <= z.real <= high, span)
        try:
            if self.type is int:
                return check_integer(noun, value, math.ceil(low), math.floor(high))
            return check_number(noun, value, low, high)
        except InputError:
            if low > -LARGEST and high < LARGEST:
                raise
        kind = "whole" if self.type is int else "finite"
        raise InputError(
            f"{noun} cannot be {quoted(value)}: use a {kind} number{_limits(low, high)}."
        )

    def argument(self, setting: Any) -> Any:
        if self.angle:  # a refusal speaks of degrees
            low, high = self._range
            if self.low is not None and self.high is not None:
                self.within(self.noun, setting, self.setting(low), self.setting(high))
            return min(max(math.radians(check_number(self.noun, setting)), low), high)
        if self.low is None and self.high is None:
            return self.within(self.noun, setting, *self._range)
        return setting

    def setting(self, value: Any) -> Any:
        if self.angle and value is not None:
            return round(math.degrees(value), 10)
        return value

    @property
    def _range(self) -> tuple[float, float]:
        low = -LARGEST if self.low is None else self.low
        high = LARGEST if self.high is None else self.high
        return low, high

    @property
    def page_range(self) -> tuple[float, float] | None:
        """The least and the greatest setting that the page takes, if that is fixed."""
        if self.on_page:
            return self.on_page
        if self.low is None and self.high is None:
            return (-360, 360) if self.angle else None
        low, high = self._range
        return self.setting(low), self.setting(high)

    @property
    def slider_stops(self) -> tuple[float, ...]:
        """Round settings, so that a whole class shares its results in the cache."""
        if self.stops is not None:
            return self.stops
        if self.page_range == (-360, 360):
            return tuple(range(0, 360, 5))
        if self.page_range is None or max(map(abs, self.page_range)) >= LARGEST:
            return ()
        stops = _round_numbers(*self.page_range, whole=self.type is int)
        if self.start is not None:
            stops.add(self.first_setting.real)
        return tuple(sorted(stops))


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    """One of a few values, each shown as a word."""

    choices: Mapping[str, Any]

    def check(self, value: Any) -> Any:
        return self.choices[self.setting(value)]

    def argument(self, setting: str) -> Any:
        return self.choices[setting]

    def setting(self, value: Any) -> str:
        for word, choice in self.choices.items():
            if _is_same(value, choice):
                return word
        values = " or ".join(map(repr, self.choices.values()))
        raise InputError(f"{self.noun} cannot be {quoted(value)}: use {values}.")


@dataclass(frozen=True, kw_only=True)
class ClassChoice(Parameter):
    """An instance of one of a few classes, whose own parameters are then offered too. The table
    is read each time, so a class that is registered later joins it."""

    choices: Mapping[str, type]

    def setting(self, value: Any) -> str:
        for word, choice in self.choices.items():
            if type(value) is choice:
                return word
        return next(iter(self.choices))


@dataclass(frozen=True, kw_only=True)
class Text(Parameter):
    """Text such as a formula, with examples by their titles. Its owner reads and checks it."""

    examples: Mapping[str, str] = field(default_factory=dict)

    def setting(self, value: Any) -> str:
        return "" if value is None else str(value)


def parameter(
    default: Any = REQUIRED,
    low: float | None = None,
    high: float | None = None,
    *,
    help: str = "",
    label: str = "",
    symbol: str = "",
    word: str = "",
    noun: str = "",
    start: Any = REQUIRED,
    on_page: tuple[float, float] | None = None,
    stops: Sequence[float] | None = None,
    angle: bool = False,
    empty: str = "",
    choices: Mapping[str, Any] | Sequence[str] | None = None,
    examples: Mapping[str, str] | None = None,
    when: Mapping[str, str] | None = None,
    offered: bool = True,
) -> Any:
    """A dataclass field that becomes a control, a flag and a word of the page's address.

        decay: float = ny.parameter(3.0, 0.1, 20, help="How fast the potential falls off.")

    The annotation says whether a number is an int, a float or a complex. A default of None makes
    it optional.

    low, high: the range, which is checked whenever an instance is made.
    help: the tooltip, and the flag's help.
    label, symbol: the control's label, and the letter that stands for it in formulas.
    word: its name as a flag and in the address, if that is not the field's.
    noun: what a refusal calls it, such as "The number of arms".
    start: where the page and the command line start, if not from the default.
    on_page: a narrower range for the page.
    stops: the slider's. By default they are round numbers in the range, and () gives no slider.
    angle: whether it is in radians. It is then in degrees on the page and the command line.
    empty: what an optional number's box shows while it is empty.
    choices: words, or words with their values. If those are classes, the value is an instance of
        one, and that class's own parameters are offered too.
    examples: texts to pick from, by their titles.
    when: the choices that it applies to, such as {"material": "soft"}.
    offered: False to check the range, but give no control and no flag.
    """
    common: dict[str, Any] = {
        "default": default,
        "start": default if start is REQUIRED else start,
        "word": word,
        "label": label,
        "symbol": symbol,
        "help": help,
        "noun": noun,
        "when": when or {},
        "offered": offered,
    }
    declared = _of_its_kind(common, choices, examples)
    if isinstance(declared, Number):
        declared = replace(
            declared,
            low=low,
            high=high,
            on_page=on_page,
            stops=None if stops is None else tuple(stops),
            angle=angle,
            empty=empty,
        )
    if default is REQUIRED:
        made = field(metadata={"parameter": declared})
    else:
        made = field(default=default, metadata={"parameter": declared})
    made.__class__ = _CheckedField  # Field's own arguments differ between versions of Python
    return made


def _of_its_kind(common: dict[str, Any], choices: Any, examples: Any) -> Parameter:
    start = common["start"]
    if choices is None and isinstance(start, bool):
        choices = _YES_OR_NO
    if choices is not None:
        if not isinstance(choices, Mapping):
            choices = {str(each): each for each in choices}
        if all(isinstance(each, type) for each in choices.values()):
            return ClassChoice(**common, choices=choices)
        return Choice(**common, choices=choices)
    if examples is not None or isinstance(start, str):
        return Text(**common, examples=examples or {})
    return Number(**common, optional=common["default"] is None)


class _CheckedField(dataclasses.Field):
    """A field that has its class check it, ahead of the class's own `__post_init__`."""

    __slots__ = ()

    def __set_name__(self, owner: type, name: str) -> None:
        if not isinstance(vars(owner).get("__post_init__"), _CheckFirst):
            own = vars(owner).get("__post_init__")
            owner.__post_init__ = _CheckFirst(owner, own)  # type: ignore[attr-defined]


@dataclass(frozen=True)
class _CheckFirst:
    """The `__post_init__` of a class with declared fields."""

    owner: type
    own: Callable[..., None] | None  # the one that the class itself defines

    def __get__(self, instance: Any, _: type | None = None) -> Callable[..., None]:
        return self if instance is None else functools.partial(self, instance)

    def __call__(self, instance: Any, *arguments: Any) -> None:
        for each in declared_by(type(instance)).values():
            if each.name in getattr(instance, "__dict__", ()):
                object.__setattr__(instance, each.name, each.check(getattr(instance, each.name)))
        if self.own:
            self.own(instance, *arguments)
        elif inherited := getattr(super(self.owner, instance), "__post_init__", None):
            inherited(*arguments)


def with_parameters(function: Maker) -> Maker:
    """Let a function declare its arguments as a dataclass does its fields, with `parameter`."""
    signature = inspect.signature(function)
    declared: dict[str, Parameter] = {}
    arguments = []
    for each in signature.parameters.values():
        if isinstance(each.default, _CheckedField):
            declaration = each.default.metadata["parameter"]
            declared[each.name] = _completed(declaration, each.name, each.annotation)
            arguments.append(each.replace(default=declaration.default))
        else:
            arguments.append(each)
    if not declared:
        return function
    signature = signature.replace(parameters=arguments)

    @functools.wraps(function)
    def checked(*positional: Any, **named: Any) -> Any:
        given = signature.bind(*positional, **named)
        given.apply_defaults()
        for name, each in declared.items():
            given.arguments[name] = each.check(given.arguments[name])
        return function(*given.args, **given.kwargs)

    vars(checked).update(__signature__=signature, declared=declared)
    return checked  # type: ignore[return-value]


_DECLARED: WeakKeyDictionary[type, dict[str, Parameter]] = WeakKeyDictionary()


def declared_by(maker: Callable[..., Any]) -> Mapping[str, Parameter]:
    """The parameters that a class or a function declares, by the names of its arguments."""
    if not isinstance(maker, type):
        return getattr(maker, "declared", {})
    if maker not in _DECLARED:
        _DECLARED[maker] = {
            name: _completed(each.metadata["parameter"], name, each.type)
            for name, each in getattr(maker, "__dataclass_fields__", {}).items()
            if "parameter" in each.metadata
        }
    return _DECLARED[maker]


def implied_by(argument: inspect.Parameter) -> Parameter | None:
    """An undeclared argument is a parameter too, if its default is a number or a bool."""
    if type(argument.default) not in (bool, int) and not isinstance(
        argument.default, float | complex
    ):
        return None
    if not abs(argument.default) < LARGEST or argument.name.startswith("_"):
        return None  # no box could hold it, or it is private
    plain = parameter(argument.default).metadata["parameter"]
    return _completed(plain, argument.name, argument.annotation)


def _completed(declared: Parameter, name: str, annotation: Any) -> Parameter:
    """With what follows from the field's name and annotation."""
    word = declared.word or name
    label = declared.label or word.replace("_", " ").strip().capitalize()
    in_a_sentence = label if label[1:2].isupper() else label[:1].lower() + label[1:]
    noun = declared.noun or f"The {in_a_sentence}"
    declared = replace(declared, name=name, word=word, label=label, noun=noun)
    if isinstance(declared, Number):
        return replace(declared, type=_number_type(annotation, declared.start))
    return declared


def _number_type(annotation: Any, start: Any) -> type:
    """The widest that the annotation names. It may be text, or a union."""
    named = re.findall(r"\w+", str(annotation))
    if "complex" in named or isinstance(start, complex):
        return complex
    if "int" in named and "float" not in named and not isinstance(start, float):
        return int
    return float


def _limits(low: float, high: float) -> str:
    if low > -LARGEST and high < LARGEST:
        return f" from {low:g} to {high:g}"
    if low > -LARGEST:
        return f" of {low:g} or more"
    return f" of {high:g} or less" if high < LARGEST else ""


def _is_same(value: Any, choice: Any) -> bool:
    try:
        return bool(value == choice)
    except ValueError:  # an array
        return False


def _round_numbers(low: float, high: float, whole: bool) -> set[float]:
    """From low to high: in equal steps, or in equal ratios if they are far apart."""
    if low > 0 and high >= 100 * low:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        leading = (1, 1.5, 2, 3, 5, 7) if 6 * len(powers) <= _MOST_STOPS else (1, 3)
        stops = [float(f"{digit}e{power}") for power in powers for digit in leading]
    elif low < high:
        least = (high - low) / _MOST_STOPS
        power = 10.0 ** math.floor(math.log10(least))
        step = next(each * power for each in (1, 2, 5, 10) if each * power >= least)
        counts = range(math.ceil(low / step), math.floor(high / step) + 1)
        stops = [float(f"{count * step:.12g}") for count in counts]
    else:
        stops = []
    if whole:
        stops = [round(each) for each in stops]
    return {low, high, *(each for each in stops if low <= each <= high)}
