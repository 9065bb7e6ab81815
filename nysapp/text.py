"""Numbers as people type and read them."""

import codecs
import math
import re
from fractions import Fraction

from nysapp.errors import InputError, quoted

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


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


def format_number(number: float) -> str:
    """The shortest text that `parse_number` reads back as exactly this number."""
    text = repr(float(number)).removesuffix(".0")
    fraction = Fraction(number).limit_denominator(100)
    return str(fraction) if len(text) > 12 and float(fraction) == number else text


def superscript(number: int) -> str:
    return str(number).translate(_SUPERSCRIPTS)


def scientific(number: float, digits: int = 1) -> str:
    """4.8×10⁻¹²."""
    mantissa, _, exponent = f"{number:.{digits}e}".partition("e")
    return f"{mantissa}×10{superscript(int(exponent))}" if exponent else mantissa


def brief(number: float, figures: int = 3) -> str:
    """A few significant figures, with a real minus sign."""
    if number and not 1e-3 <= abs(number) < 1e5:
        return scientific(number).replace("-", "−")
    return f"{float(f'{number:.{figures}g}'):g}".replace("-", "−")


def decode(data: bytes) -> str:
    """Text as editors save it: UTF-8, or UTF-16 or 32 with a byte-order mark."""
    marks = {
        codecs.BOM_UTF32_LE: "utf-32",
        codecs.BOM_UTF16_LE: "utf-16",
        codecs.BOM_UTF16_BE: "utf-16",
    }
    encoding = next((name for mark, name in marks.items() if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
        where = data.index(b"\0") if "\0" in text else None
    except UnicodeDecodeError as error:
        where = error.start
    if where is not None:
        line = data.count(b"\n", 0, where) + 1
        raise InputError(f"line {line}: The file's encoding cannot be told: save it as UTF-8.")
    return text


def place(point: complex, size: float) -> str:
    """(x, y), to a thousandth of the size of the shape that the point lies on."""
    decimals = 3 - math.floor(math.log10(size))
    x, y = (round(float(part), decimals) + 0.0 for part in (point.real, point.imag))
    return f"({x:.15g}, {y:.15g})".replace("-", "−")
