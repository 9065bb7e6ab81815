"""A claim, and the few tolerances by which all are judged: one for each kind of quantity."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Claim:
    where: str  # the paper's section
    claim: str
    paper: str
    measured: str
    agrees: bool
    tolerance: str
    note: str = ""

    @property
    def verdict(self) -> str:
        return "agrees" if self.agrees else "differs"


@dataclass(frozen=True)
class Tolerance:
    words: str
    widen: Callable[[float, float], tuple[float, float]]  # the paper's range to the accepted one
    form: str  # how a value is shown


def _factor(words: str, size: float, form: str = ".3g") -> Tolerance:
    return Tolerance(words, lambda low, high: (low / size, high * size), form)


def _margin(words: str, size: float, form: str) -> Tolerance:
    return Tolerance(words, lambda low, high: (low - size, high + size), form)


def _share(size: float) -> Tolerance:
    return Tolerance(f"{size:.0%}", lambda low, high: (low * (1 - size), high * (1 + size)), ".3g")


EXACT = _margin("exact", 0, "g")
PRINTED = Tolerance("1%", _share(0.01).widen, ".4g")  # a value printed to two or three figures
ABOUT = _share(0.25)  # a count or a ratio that the paper gives as approximate
SIZE = _factor("a factor of 2", 2)
MAGNITUDE = _factor("a factor of 10", 10, ".1e")
DIGITS = _margin("1 digit", 1, ".1f")
ORDER = _margin("0.5", 0.5, ".1f")
# A theorem bounds the error by O(N^−order), so a steeper slope is no disagreement.
PROVEN_ORDER = Tolerance("at most 0.5 lower", lambda low, _: (low - 0.5, math.inf), ".1f")
STEPS = _margin("1 step", 1, "g")
MANY_STEPS = _share(0.1)  # a long GMRES run depends on the data, which the paper does not give

Span = float | tuple[float, float]


def compare(
    where: str,
    claim: str,
    paper: Span | list[Span],
    measured: float | Iterable[float],
    tolerance: Tolerance,
    note: str = "",
) -> Claim:
    """Agrees if every measured value is within the tolerance of the paper's value or range.

    A list from the paper has one entry for each measured value. A NaN never agrees.
    """
    values = list(measured) if isinstance(measured, Iterable) else [measured]
    stated = [each if isinstance(each, tuple) else (each, each) for each in _listed(paper)]
    spans = stated if isinstance(paper, list) else stated * len(values)
    accepted = [tolerance.widen(*span) for span in spans]
    agrees = bool(values) and all(
        low <= value <= high for value, (low, high) in zip(values, accepted, strict=True)
    )
    texts = [_number(value, tolerance.form) for value in values]
    if not isinstance(paper, list) and len(values) > 4:
        ends = (_number(end(values), tolerance.form) for end in (min, max))
        texts = [" to ".join(dict.fromkeys(ends))]
    said = ", ".join(_span(*span) for span in stated)
    return Claim(where, claim, said, ", ".join(texts), agrees, tolerance.words, note)


def at_most(high: float) -> Span:
    return -math.inf, high


def _listed(paper: Span | list[Span]) -> list[Span]:
    return paper if isinstance(paper, list) else [paper]


def _span(low: float, high: float) -> str:
    if math.isinf(low):
        return f"≤ {_stated(high)}"
    return _stated(low) if low == high else f"{_stated(low)} to {_stated(high)}"


def _stated(value: float) -> str:
    return _number(value, ".4g" if value == 0 or 0.01 <= abs(value) < 1e4 else ".0e")


def _number(value: float, form: str) -> str:
    if form.endswith("g") and 1000 <= value < 1e4:
        form = ".0f"
    mantissa, _, exponent = format(value, form).partition("e")
    if float(mantissa) == 0:
        mantissa = mantissa.lstrip("-")
    return (f"{mantissa}e{int(exponent)}" if exponent else mantissa).replace("-", "−")
