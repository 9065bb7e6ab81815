"""The values of SVG's attributes: numbers, lengths, colours, transforms and viewports."""

import cmath
import math
import re
from functools import lru_cache

from tinycss2.color3 import parse_color as parse_older_color
from tinycss2.color4 import parse_color

from nysapp.errors import quoted
from nysapp.outlines.segments import Affine, composed
from nysapp.outlines.svg.tree import Unread

NUMBER = r"[-+]?(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
IDENTITY: Affine = (1, 1j, 0j)
WHITE = (1.0, 1.0, 1.0)
_LONGEST = 10_000  # characters in any value but a path's or a polygon's points
_QUANTITY = re.compile(rf"({NUMBER})([a-zA-Z]*|%)")
_NEXT_NUMBER = re.compile(rf"[\s,]*+({NUMBER})")
_FUNCTION = re.compile(r"[\s,]*+([a-zA-Z]++)\s*+\(([^()]*+)\)")
_PIXELS = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "pt": 96 / 72, "pc": 16}
_DEGREES = {"": 1, "deg": 1, "rad": 180 / math.pi, "grad": 0.9, "turn": 360}
_SIDES = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}

Colour = tuple[object, ...]
Box = tuple[complex, complex]  # the corner with the least x and y, and width + i·height


def numbers(text: str) -> list[float]:
    found, at = [], 0
    while match := _NEXT_NUMBER.match(text, at):
        found.append(float(match[1]))
        at = match.end()
    if text[at:].strip(" \t\n,"):
        raise Unread(f"{quoted(text[at:].strip())} in place of a number")
    return found


def _quantity(text: str, units: dict[str, float]) -> float:
    match = _QUANTITY.fullmatch(text.strip()) if len(text) < 100 else None
    if not match or match[2].lower() not in units or not abs(float(match[1])) < 1e15:
        raise Unread(f"the value {quoted(text)}")
    return float(match[1]) * units[match[2].lower()]


def length(text: str, whole: float) -> float:
    """In user units. A percentage is of the `whole`, which is NaN if the page has no size."""
    value = _quantity(text, _PIXELS | {"%": whole / 100})
    if math.isnan(value):
        raise Unread(f"the length {quoted(text)}, of a page that has no size")
    return value


def diagonal(size: complex) -> float:
    """The whole for a percentage that is neither a width nor a height."""
    return abs(size) / math.sqrt(2)


def opacity(text: str) -> float:
    return _quantity(text, {"": 1, "%": 0.01})


@lru_cache(maxsize=4096)
def _parsed_colour(text: str) -> tuple[Colour, float] | None:
    if older := parse_older_color(text):
        return tuple(round(each, 3) for each in older[:3]), older[3]
    if not (found := parse_color(text)):
        return None
    if found.space in ("srgb", "hsl", "hwb"):
        return tuple(round(each or 0, 3) for each in found.to("srgb").coordinates), found.alpha
    return (found.space, *found.coordinates), found.alpha


def colour(text: str) -> tuple[Colour, float]:
    """And its opacity."""
    if text[:5].lower() == "none":
        return WHITE, 0.0
    plain = text[:200].partition("icc-color")[0].strip()
    found = _parsed_colour(plain) if len(plain) < 100 and plain.lower() != "currentcolor" else None
    if found is None:
        raise Unread(f"the colour {quoted(text)}")
    return found


def reference(text: str) -> tuple[str, str] | None:
    """The id in url(#id), and what follows it."""
    match = re.match(r"""(?i)url\(\s*+['"]?#([^'")\s]*+)['"]?\s*+\)""", text[:1000])
    return (match[1], text[match.end() : 1000].strip()) if match else None


def shift(by: complex) -> Affine:
    return 1, 1j, by


def about(origin: complex, affine: Affine) -> Affine:
    return composed(shift(origin), composed(affine, shift(-origin))) if origin else affine


def transform(text: str, size: complex) -> Affine:
    """An attribute's list of functions, or CSS's, whose percentages are of the `size`."""
    whole, at = IDENTITY, 0
    while match := _FUNCTION.match(text, at):
        arguments = re.findall(rf"{NUMBER}(?:[a-zA-Z]++|%)?|[^\s,]", match[2])
        whole = composed(whole, _function(match[1].lower(), arguments, size))
        at = match.end()
    if text[at:].strip(" \t\n,").lower() not in ("", "none"):
        raise Unread(f"the transform {quoted(text[at:].strip())}")
    return whole


def _function(name: str, arguments: list[str], size: complex) -> Affine:
    def factor(text: str) -> float:
        return _quantity(text, {"": 1, "%": 0.01})

    def slope(text: str) -> float:
        return math.tan(math.radians(_quantity(text, _DEGREES)))

    match name, *arguments:
        case "matrix", _, _, _, _, _, _:
            a, b, c, d, e, f = map(factor, arguments)
            return complex(a, b), complex(c, d), complex(e, f)
        case (("translate" | "translatex"), x):
            return shift(length(x, size.real))
        case "translatey", y:
            return shift(1j * length(y, size.imag))
        case "translate", x, y:
            return shift(complex(length(x, size.real), length(y, size.imag)))
        case ("scale", _) | ("scale", _, _):
            return factor(arguments[0]), 1j * factor(arguments[-1]), 0j
        case "scalex", x:
            return factor(x), 1j, 0j
        case "scaley", y:
            return 1, 1j * factor(y), 0j
        case "rotate", angle:
            turn = turned(_quantity(angle, _DEGREES))
            return turn, 1j * turn, 0j
        case "rotate", angle, x, y:
            return about(complex(factor(x), factor(y)), _function(name, [angle], size))
        case (("skewx" | "skew"), angle):
            return 1, complex(slope(angle), 1), 0j
        case "skewy", angle:
            return complex(1, slope(angle)), 1j, 0j
    raise Unread(f"the transform {quoted(name + '(' + ' '.join(arguments[:9]) + ')')}")


def turned(degrees: float) -> complex:
    """The unit vector, which is exact at right angles."""
    quarters, rest = divmod(degrees, 90)
    return (1, 1j, -1, -1j)[int(quarters) % 4] * cmath.exp(1j * math.radians(rest))


def origin(text: str, size: complex) -> complex:
    """The point that `transform-origin` names, in a box of this size."""
    x, y = [*text[:_LONGEST].lower().split(), "center"][:2]
    if x in ("top", "bottom") or y in ("left", "right"):
        x, y = y, x
    return complex(length(_SIDES.get(x, x), size.real), length(_SIDES.get(y, y), size.imag))


def view_box(text: str | None) -> Box | None:
    if text is None or not text[:_LONGEST].strip():
        return None
    found = numbers(text) if len(text) < 200 else []
    if len(found) != 4 or min(found[2:]) <= 1e-15 or max(map(abs, found)) > 1e15:
        raise Unread(f"the viewBox {quoted(text)}")
    return complex(*found[:2]), complex(*found[2:])


def fitted(box: Box, size: complex, aspect: str) -> Affine:
    """From a viewBox to a viewport of this size, as `preserveAspectRatio` asks."""
    aspect = aspect[:100].lower()
    corner, own = box
    across, down = size.real / own.real, size.imag / own.imag
    if "none" not in aspect:
        across = down = max(across, down) if "slice" in aspect else min(across, down)
    x_share = 0 if "xmin" in aspect else 1 if "xmax" in aspect else 0.5
    y_share = 0 if "ymin" in aspect else 1 if "ymax" in aspect else 0.5
    x = x_share * (size.real - across * own.real) - across * corner.real
    y = y_share * (size.imag - down * own.imag) - down * corner.imag
    return across, 1j * down, complex(x, y)
