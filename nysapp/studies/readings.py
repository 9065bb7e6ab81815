"""A computed number together with its error, so that only its right digits are shown."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from nysapp.studies.truth import Accuracy
from nysapp.text import superscript

NO_DIGIT = "no digit right"
_MOST_DIGITS = 14  # an exact value has rounding too
_BETWEEN_SAMPLES = 1.5  # how far a wave's peak can exceed its samples at twice the Nyquist rate


@dataclass(frozen=True)
class Reading:
    """Its text is within one unit of the truth in the last place shown."""

    value: complex
    margin: float  # a bound on the absolute error
    verified: bool = True
    scale: float = 0.0  # of a value that is truly zero: the natural size, from which digits count

    @classmethod
    def of(cls, value: complex, accuracy: Accuracy) -> "Reading":
        scale = accuracy.scale if accuracy.vanishes else 0.0
        return cls(value, accuracy.margin, accuracy.verified, scale)

    def __str__(self) -> str:
        return self.text()

    def text(self, most: int = _MOST_DIGITS, typeset: bool = False) -> str:
        """With at most this many digits: as 8.4e-08, or typeset as 8.4×10⁻⁸."""
        digits = self._digits(most, typeset)
        return digits if self.verified else f"{digits} (unverified)"

    def _digits(self, most: int, typeset: bool) -> str:
        size = max(abs(self.value.real), abs(self.value.imag))
        if size == 0 and self.margin == 0:
            return "0"
        size = max(size, self.scale)
        if not (0 < size < math.inf and self.margin <= size / 4):
            return NO_DIGIT
        first = Decimal(size).adjusted()
        last = first - most + 1
        if self.margin:
            last = max(last, math.ceil(math.log10(2 * self.margin)))
        if last > first:
            return NO_DIGIT
        text = _rounded(self.value.real, first, last, typeset)
        if isinstance(self.value, complex):
            sign = "-" if self.value.imag < 0 else "+"
            text += f" {sign} {_rounded(abs(self.value.imag), first, last, typeset)}i"
        return text.replace("-", "−") if typeset else text


def far_field_readings(values: Iterable[complex], accuracy: Accuracy) -> list[Reading]:
    """In any directions. The error is a share of the far field's peak, not of each value."""
    margin = _BETWEEN_SAMPLES * accuracy.margin
    return [Reading(value, margin, accuracy.verified) for value in values]


def _rounded(number: float, first: int, last: int, typeset: bool) -> str:
    """With the digits from the place of 10^first to that of 10^last."""
    rounded = Decimal(number).quantize(Decimal(1).scaleb(last))
    if rounded == 0:
        rounded = abs(rounded)
    if -3 <= first < 5 and last <= 0:
        return f"{rounded:f}"
    mantissa = f"{rounded.scaleb(-first):f}"
    return f"{mantissa}×10{superscript(first)}" if typeset else f"{mantissa}e{first:+03d}"
