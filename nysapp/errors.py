"""Refusals and warnings, and the checks that raise them."""

import difflib
import math
from collections.abc import Callable, Collection
from numbers import Complex, Real
from typing import Any, TypeVar

import numpy as np

from nysapp.arrays import Array

T = TypeVar("T")


class InputError(ValueError):
    """A refusal of bad input. The message is one line with the cause and the remedy."""


class NoSuchQuantity(InputError, AttributeError):
    """A solution was asked for what its problem does not have, so `hasattr` says no."""


class ConvergenceError(InputError):
    """An iterative solver stopped short of its tolerance, so there is no answer to return."""


class CrossingError(InputError):
    """A curve crosses or touches itself at the complex points `where`; `outline` draws it."""

    def __init__(self, message: str, where: Array, outline: Array) -> None:
        super().__init__(message)
        self.where, self.outline = where, outline

    def __reduce__(self) -> tuple[type["CrossingError"], tuple[str, Array, Array]]:
        return type(self), (str(self), self.where, self.outline)


class AccuracyWarning(UserWarning):
    """A result was returned, but it is unverified, or departs from the input as the text says."""


def quoted(value: object) -> str:
    """A value as a message shows it: on one line, and short."""
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of over 30 digits"
    if isinstance(value, np.generic):
        value = value.item()
    text = " ".join(repr(value).split())
    if isinstance(value, complex):  # as it is typed on the page and the command line
        text = text.strip("()").replace("j", "i")
    return text if len(text) <= 40 else text[:39] + "…"


def _plain(number: float) -> str:
    return f"{number:,.0f}" if number >= 10_000 else f"{number:g}"


def check_number(name: str, value: object, low: float = -1e15, high: float = 1e15) -> float:
    """The value as a float, if it is a real number from low to high."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Real) and not isinstance(value, bool) and low <= value <= high:  # type: ignore[operator]
        return float(value)
    span = "a finite number" if low == -1e15 else f"a number from {_plain(low)} to {_plain(high)}"
    raise InputError(f"{name} cannot be {quoted(value)}: use {span}.")


def check_integer(name: str, value: object, low: int, high: int) -> int:
    """The value as an int, if it is a whole number from low to high."""
    try:
        number = check_number(name, value, low, high)
    except InputError:
        number = math.nan
    if not number.is_integer():
        raise InputError(
            f"{name} cannot be {quoted(value)}: "
            f"use a whole number from {_plain(low)} to {_plain(high)}."
        )
    return int(number)


def check_name(kind: str, value: object, names: Collection[str]) -> str:
    """The value, if it is one of the names."""
    if isinstance(value, str) and value in names:
        return value
    close = difflib.get_close_matches(str(value)[:40].lower(), names, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    raise InputError(f"Unknown {kind} {quoted(value)}: choose from {', '.join(names)}.{hint}")


def check_hashable(value: T) -> T:
    """The value, if it can be the key under which its results are kept."""
    try:
        hash(value)
    except TypeError:
        raise InputError(
            f"{type(value).__name__} is not hashable: make it a @dataclass(frozen=True), and keep "
            "tuples in it in place of lists and arrays."
        ) from None
    return value


def check_array(name: str, value: object, columns: int | None = None) -> Array:
    """The value as an array of finite floats, whose last axis has the given length."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        raise InputError(f"The {name} are not all finite real numbers: pass an array of those.")
    if columns is not None and array.shape[-1:] != (columns,):
        raise InputError(f"The {name} have shape {array.shape}: pass shape (M, {columns}).")
    return array.astype(float)


def check_complex(name: str, value: object, allowed: Callable[[complex], bool], span: str) -> Any:
    """The value as a float if it is real, and else as a complex number. `span` says in words what
    is `allowed`."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Complex) and not isinstance(value, bool) and abs(value) < 1e300:  # type: ignore[operator]
        number = complex(value)
        if allowed(number):
            return number if number.imag else number.real
    raise InputError(f"{name} cannot be {quoted(value)}: use {span}.")
