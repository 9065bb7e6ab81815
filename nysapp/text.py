"""Numbers and text as people type, save and read them."""

import codecs
import math
import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from nysapp.errors import InputError, quoted

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",  # before UTF-16's, with which it starts
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def parse_number(name: str, text: str) -> float:
    """2.8, 1e3, 1/9, 2,8 or −45. NaN and infinity pass, for the range check to refuse."""
    tidy = text.strip().replace("−", "-").removesuffix("°")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", tidy):
        raise InputError(
            f"{name} {quoted(text)} is ambiguous: write {tidy.replace(',', '')} or "
            f"{tidy.replace(',', '.')}."
        )
    top, slash, bottom = tidy.replace(",", ".").partition("/")
    try:
        number = float(top) / float(bottom) if slash else float(top)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{name} cannot be {quoted(text)}: type a number.") from None
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def parse_complex(name: str, text: str) -> complex:
    """1.5+0.1i, 2j, or a real number. In an address a plus sign may have become a space."""
    tidy = text.strip().replace("−", "-").strip("()")
    if not tidy.endswith(("i", "j")) or tidy.endswith("pi"):
        return parse_number(name, text)
    tidy = re.sub(r"(?<=[\d.])\s+(?=[\d.])", "+", tidy[:-1]).replace(",", ".")
    try:
        return complex(re.sub(r"\s|\*\s*$", "", tidy) + "j")
    except ValueError:
        raise InputError(f"{name} cannot be {quoted(text)}: type a number like 1.5+0.1i.") from None


def format_number(number: complex) -> str:
    """The shortest text that `parse_complex` reads back as exactly this number."""
    if number.imag:
        return f"{complex(number)}".strip("()").replace("j", "i")
    number = number.real
    text = repr(float(number)).removesuffix(".0")
    fraction = Fraction(number).limit_denominator(100)
    return str(fraction) if len(text) > 12 and float(fraction) == number else text


def superscript(number: int) -> str:
    return str(number).translate(_SUPERSCRIPTS)


def scientific(number: float, digits: int = 1) -> str:
    """4.8×10⁻¹²."""
    mantissa, _, exponent = f"{number:.{digits}e}".partition("e")
    return f"{mantissa}×10{superscript(int(exponent))}" if exponent else mantissa


def brief(number: complex, figures: int = 3) -> str:
    """A few significant figures, with a real minus sign."""
    if number.imag:
        real, imaginary = (brief(each, figures) for each in (number.real, abs(number.imag)))
        return f"{real} {'−' if number.imag < 0 else '+'} {imaginary}i"
    number = number.real
    if number and not 1e-3 <= abs(number) < 1e5:
        return scientific(number).replace("-", "−")
    return f"{float(f'{number:.{figures}g}'):g}".replace("-", "−")


def decode(data: bytes, code_page: str | None = None) -> str:
    """Text as editors save it: UTF-8, 16 or 32. Anything else is refused, unless the caller can
    afford a guess at its `code_page`."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if code_page:
            return data.decode(code_page if encoding == "utf-8" else encoding, errors="replace")
        text = data[: error.start].decode(encoding, errors="replace") + "\0"
    if "\0" in text and not code_page:
        line = len((text.partition("\0")[0] + ".").splitlines())
        raise InputError(f"line {line}: The file's encoding cannot be told: save it as UTF-8.")
    return text.removeprefix("\ufeff")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 4:  # UTF-16 without its mark
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def json_depth(text: str) -> int:
    """How deeply its brackets nest. Python's parser, and `repr` too, recurse for each level."""
    brackets = re.sub(r'"(?:[^"\\]++|\\.)*+"?|[^\[\]{}"]++', "", text)
    return max(accumulate(1 if each in "[{" else -1 for each in brackets), default=0)


def place(point: complex, size: float) -> str:
    """(x, y), to a thousandth of the size of the shape that the point lies on."""
    decimals = 3 - math.floor(math.log10(size))
    x, y = (round(float(part), decimals) + 0.0 for part in (point.real, point.imag))
    return f"({x:.15g}, {y:.15g})".replace("-", "−")


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def hyphenated(name: str) -> str:
    """A class's name as a word of an address: LineSource is line-source."""
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|_", "-", name.strip("_")).lower()


def in_words(words: Sequence[str], joint: str = "and") -> str:
    """Such as "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} {joint} {last}" if others else last
