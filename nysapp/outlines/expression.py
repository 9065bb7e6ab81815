"""Formulas as people write them, parsed against a whitelist. Nothing typed is ever run."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.geometry.sampling import PI

MAX_LENGTH, MAX_DEPTH, MAX_NUMBER = 1000, 30, 1e15

_ZERO = np.longdouble(0)
_CONSTANTS = {"pi": PI, "π": PI, "e": np.exp(np.longdouble(1))}
_FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "sec": lambda x: 1 / np.cos(x),
    "csc": lambda x: 1 / np.sin(x),
    "cot": lambda x: 1 / np.tan(x),
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "sech": lambda x: 1 / np.cosh(x),
    "exp": np.exp,
    "log": np.log,
    "ln": np.log,
    "log10": np.log10,
    "log2": np.log2,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "abs": np.abs,
}
_OPERATORS = {"*": np.multiply, "/": np.divide}
_BRACKETS = {"(": ")", "[": "]", "{": "}", "|": "|"}

_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("×·⋅∙∗", "*") | {"÷": "/"})
_SPELLINGS = {
    r"\b(?:np|numpy|math)\.|\\(?:left|right|[,;! ])|[$\u200b\ufeff]": " ",
    r"\\(?:cdot|times)": "*",
    r"\\(?=[a-z])": " ",
    r"\.(?=[*/^])": "",
    r"\*\*": "^",
    r"arc(?=sin|cos|tan)": "a",
    "√": " sqrt ",
    "⁄": "/",
}
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?")


@dataclass(frozen=True)
class Names:
    """What a formula may use besides numbers, pi, e and the functions."""

    variables: Mapping[str, Callable[[Any], Any]]  # each takes its value from the argument
    own_constants: Mapping[str, complex]
    example: str
    shown: str = ""  # as a refusal lists them, if not all

    @cached_property
    def constants(self) -> dict[str, Any]:
        return {**_CONSTANTS, **self.own_constants}

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        every = [*_FUNCTIONS, *self.constants, *self.variables, "frac"]
        return re.compile("|".join(sorted(every, key=len, reverse=True)))

    def __str__(self) -> str:
        return self.shown or ", ".join(filter(str.isascii, [*self.variables, *self.own_constants]))


_IN_T = Names(
    dict.fromkeys(("t", "theta", "θ", "phi", "φ"), lambda t: t), {}, "1 + 0.3cos(5t)", shown="t"
)


@dataclass(frozen=True)
class Expression:
    """constant + varying(t). Apart, a large constant cannot round away the digits of the rest."""

    constant: Any = _ZERO
    varying: Callable[[Array], Array] | None = None

    def __call__(self, t: Array) -> Array:
        return self.constant + self.variation(t)

    def at(self, argument: Any) -> Any:
        """Its value, which is one number if it does not vary."""
        return self(argument) if self.varying else self.constant

    def variation(self, t: Array) -> Array:
        return self.varying(t) if self.varying else np.zeros_like(t)


def tidy(text: object) -> str:
    """The text in one spelling: lower case, with plain signs and ^ for powers."""
    if not isinstance(text, str):
        raise InputError(f"A formula cannot be {quoted(text)}: pass text, such as '2 + cos(3t)'.")
    if len(text) > MAX_LENGTH:
        raise InputError(f"The formula has {len(text):,} characters: use at most {MAX_LENGTH:,}.")
    text = re.sub("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^(\g<0>)", text)
    text = re.sub("[¼-¾⅐-⅞]", r"(\g<0>)", re.sub("([0-9]+)([¼-¾⅐-⅞])", r"(\1+\2)", text))
    text = unicodedata.normalize("NFKC", text).lower().translate(_SIGNS)
    for pattern, plain in _SPELLINGS.items():
        text = re.sub(pattern, plain, text)
    return text.strip()


def parse(text: str, names: Names = _IN_T) -> Expression:
    """The function that a tidied formula stands for: by default, one of t."""
    for word in re.findall(r"[^\W\d]+", _NUMBER.sub(" ", text)):
        if names.pattern.sub("", word):
            raise InputError(
                f"The formula has the unknown name {quoted(word)}: use numbers, {names}, pi, e and "
                f"the functions {', '.join(_FUNCTIONS)}."
            )
    with np.errstate(all="ignore"):  # whoever samples the result refuses what is not finite
        return _Parser(text, names).whole()


def _apply(function: Callable[..., Any], *parts: Expression) -> Expression:
    if any(part.varying for part in parts):
        return Expression(varying=lambda t: function(*[part.at(t) for part in parts]))
    return Expression(function(*[part.constant for part in parts]))


def _product(factors: list[tuple[str, Expression]]) -> Expression:
    def multiply(*values: Any) -> Any:
        total = values[0]
        for (operator, _), value in zip(factors[1:], values[1:], strict=True):
            total = _OPERATORS[operator](total, value)
        return total

    return factors[0][1] if len(factors) == 1 else _apply(multiply, *[f for _, f in factors])


def _negated(part: Expression) -> Expression:
    return Expression(-part.constant, (lambda t: -part.variation(t)) if part.varying else None)


class _Parser:
    """Recursive descent, one method for each level of precedence."""

    def __init__(self, text: str, names: Names) -> None:
        self.text = text
        self.names = names
        self.matches = list(re.finditer(rf"{_NUMBER.pattern}|{names.pattern.pattern}|\S", text))
        self.tokens = [match[0] for match in self.matches] + ["", ""]
        self.at = self.depth = 0
        self.closers = [""]

    @property
    def next(self) -> str:
        return self.tokens[self.at]

    def take(self) -> str:
        self.at += 1
        return self.tokens[self.at - 1]

    def refuse(self, cause: str, remedy: str) -> NoReturn:
        rest = self.text[self.matches[self.at].start() :] if self.next else ""
        raise InputError(f"The formula {cause} at {quoted(rest) if rest else 'its end'}: {remedy}.")

    def whole(self) -> Expression:
        if not self.next:
            raise InputError(f"The formula is empty: type one such as {self.names.example}.")
        result = self.sum()
        if self.next:
            self.refuse("cannot be read", "use only + - * / ^ and brackets that match")
        return result

    def sum(self) -> Expression:
        terms = [self.product()]
        while self.next in ("+", "-"):
            terms.append(self.product())  # which takes the sign
        varying = [term.varying for term in terms if term.varying]
        total = (lambda t: np.sum([each(t) for each in varying], axis=0)) if varying else None
        return Expression(sum(term.constant for term in terms), total)

    def product(self) -> Expression:
        factors = [("*", self.signed())]
        while self.next in _OPERATORS or self.starts_factor():
            if self.next in _OPERATORS:
                factors.append((self.take(), self.signed()))
                continue
            if _NUMBER.fullmatch(self.next) and self.tokens[self.at - 1] not in _BRACKETS.values():
                self.refuse("lacks an operator", "put * or ^ before the number")
            # 1/9 cos 5t has one likely meaning, but t/2pi has two.
            if factors[-1][0] == "/" and (
                factors[-1][1].varying or self.next in self.names.constants
            ):
                self.refuse("is ambiguous", "put brackets around the divisor, or * after it")
            factors.append(("*", self.power()))
        return _product(factors)

    def starts_factor(self) -> bool:
        if self.next in _BRACKETS:
            return self.next != self.closers[-1]
        return bool(self.names.pattern.fullmatch(self.next) or _NUMBER.fullmatch(self.next))

    def signed(self) -> Expression:
        negative = False
        while self.next in ("+", "-"):
            negative ^= self.take() == "-"
        return _negated(self.power()) if negative else self.power()

    def power(self) -> Expression:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse("is nested too deeply", f"use at most {MAX_DEPTH} levels")
        result = self.atom()
        if self.next == "^":
            self.take()
            result = _apply(np.power, result, self.signed())
        self.depth -= 1
        return result

    def atom(self) -> Expression:
        if self.next in _BRACKETS:
            return self.bracketed()
        if self.next in _FUNCTIONS:
            return self.call()
        if self.next in self.names.constants:
            return Expression(self.names.constants[self.take()])
        if self.next in self.names.variables:
            return Expression(varying=self.names.variables[self.take()])
        if self.next == "frac":
            self.take()
            return _apply(np.divide, self.bracketed(), self.bracketed())
        if not _NUMBER.fullmatch(self.next):
            self.refuse(
                "cannot be read", f"put a number, {self.names}, a function or a bracket there"
            )
        if float(self.next) > MAX_NUMBER:
            self.refuse("has too large a number", f"keep numbers within {MAX_NUMBER:.0e}")
        number = self.take()
        return Expression(np.longdouble(number if float(number) else 0))

    def bracketed(self) -> Expression:
        if self.next not in _BRACKETS:
            self.refuse("lacks a bracket", "open one there")
        self.closers.append(_BRACKETS[self.take()])
        inside, closer = self.sum(), self.closers.pop()
        if self.next != closer:
            self.refuse("has an open bracket", f"close it with {closer}")
        self.take()
        return _apply(np.abs, inside) if closer == "|" else inside

    def call(self) -> Expression:
        function, exponent = _FUNCTIONS[self.take()], None
        if self.next == "^":
            self.take()
            if "-" in self.tokens[self.at : self.at + 2]:
                self.refuse("is ambiguous", "write acos(t) for the inverse, or 1/cos(t)")
            if self.next not in _BRACKETS and not _NUMBER.fullmatch(self.next):
                self.refuse("lacks a power", "write it as in cos^2(t)")
            exponent = self.atom()
        result = _apply(function, self.bracketed() if self.next in _BRACKETS else self.argument())
        return result if exponent is None else _apply(np.power, result, exponent)

    def argument(self) -> Expression:
        """One without brackets: the 5t of cos 5t sin t, or of cos 5*t."""
        factors = [("*", self.signed())]
        while True:
            varies = any(factor.varying for _, factor in factors)
            if self.next == "/" and varies and self.tokens[self.at + 1] not in _FUNCTIONS:
                self.refuse("is ambiguous", "add brackets, as in cos(t/2) or cos(t)/2")
            starred = self.next == "*" and not varies
            following = self.tokens[self.at + starred]
            symbols = *self.names.variables, *self.names.own_constants, "pi", "π"
            if following not in symbols and (varies or following != "("):
                return _product(factors)
            self.at += starred
            factors.append(("*", self.power()))
