"""Path data and the basic shapes, as strokes in their element's own coordinates."""

import cmath
import math
import re

from nysapp.errors import quoted
from nysapp.outlines.network import GAP
from nysapp.outlines.segments import (
    MAX_SEGMENTS,
    Arc,
    Bezier,
    Stroke,
    check_count,
    extent,
    lines,
    rounded_rectangle,
)
from nysapp.outlines.svg.style import Style
from nysapp.outlines.svg.tree import Element, Unread
from nysapp.outlines.svg.values import NUMBER, diagonal, length, numbers, turned

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
_NUMBER, _FLAG = rf"[\s,]*+({NUMBER})", r"[\s,]*+([01])"
_ARGUMENTS = {
    letter: re.compile(_NUMBER * count)
    for letter, count in {"m": 2, "l": 2, "h": 1, "v": 1, "c": 6, "s": 4, "q": 4, "t": 2}.items()
}
_ARGUMENTS["a"] = re.compile(_NUMBER * 3 + _FLAG * 2 + _NUMBER * 2)
_COMMAND = re.compile(r"[\s,]*+(?:([mlhvcsqtaMLHVCSQTA])|([zZ])[zZ\s]*+)")


def strokes_of(element: Element, style: Style, size: complex) -> list[Stroke]:
    """Percentages are of a viewport with this `size`."""
    given = element.attributes if element.tag == "line" else style

    def point(x: str, y: str) -> complex:
        return complex(length(given.get(x, "0"), size.real), length(given.get(y, "0"), size.imag))

    if element.tag == "path":
        return path(style.get("d", ""))
    if element.tag == "line":
        return [lines([point("x1", "y1"), point("x2", "y2")])]
    if element.tag in ("polyline", "polygon"):
        return _polyline(element.attributes.get("points", ""), element.tag == "polygon")
    if element.tag == "circle":
        rx = ry = length(style.get("r", "0"), diagonal(size))
    else:
        rx, ry = _radii(style, size)
    if element.tag != "rect":
        return [[Arc(point("cx", "cy"), rx, 1j * ry, 0.0, math.tau)]] if min(rx, ry) > 0 else []
    box = point("width", "height")
    if min(box.real, box.imag) <= 0:
        return []
    return [rounded_rectangle(point("x", "y"), box, rx, ry)]


def _radii(style: Style, size: complex) -> tuple[float, float]:
    """Either stands in for the other."""
    wholes = {"rx": size.real, "ry": size.imag}
    names = [name for name in wholes if style.get(name, "auto") != "auto"]
    given = [length(style[name], wholes[name]) for name in names]
    return (given[0], given[-1]) if given else (0.0, 0.0)


def _polyline(text: str, closed: bool) -> list[Stroke]:
    values = numbers(text)
    check_count(len(values) // 2)
    if len(values) % 2:
        raise Unread("an odd number of coordinates")
    pen = _Pen()
    for k in range(0, len(values), 2):
        pen.draw("L" if k else "M", values[k : k + 2])
    if closed:
        pen.close()
    return pen.finished()


def path(data: str) -> list[Stroke]:
    if data.startswith("path("):  # as CSS gives it
        data = data[5:].strip("\"') ")
    if data == "none":
        return []
    pen, at, command = _Pen(), 0, ""
    for _ in range(2 * MAX_SEGMENTS):
        if found := _COMMAND.match(data, at):
            if not command and found[1] not in ("m", "M"):
                break
            command = found[1] or "z"
            if command == "z":
                pen.close()
                at = found.end()
                continue
        pattern = _ARGUMENTS.get(command.lower())
        arguments = pattern.match(data, found.end() if found else at) if pattern else None
        if not arguments:
            break
        pen.draw(command, [float(each) for each in arguments.groups()])
        at = arguments.end()
        command = {"m": "l", "M": "L"}.get(command, command)
    else:
        check_count(2 * MAX_SEGMENTS)
    if data[at:].strip(" \t\n,"):
        raise Unread(f"faulty path data at {quoted(data[at:].strip())}")
    return pen.finished()


class _Pen:
    def __init__(self) -> None:
        self._strokes: list[Stroke] = [[]]
        self._start = self._at = 0j
        self._handle = ("", 0j)  # the last curve's kind, and its last control point

    def finished(self) -> list[Stroke]:
        return [each for each in self._strokes if each]

    def draw(self, command: str, values: list[float]) -> None:
        if not all(abs(each) < 1e15 for each in values):
            raise Unread("a number past 1e15")
        kind, here = command.lower(), self._at
        base = here if command.islower() else 0j
        if kind == "h":
            points = [complex(base.real + values[0], here.imag)]
        elif kind == "v":
            points = [complex(here.real, base.imag + values[0])]
        else:
            pairs = values[5:] if kind == "a" else values
            points = [base + complex(*pairs[k : k + 2]) for k in range(0, len(pairs), 2)]
        family = {"s": "c", "t": "q"}.get(kind, kind)
        if kind in "st":
            points.insert(0, 2 * here - self._handle[1] if self._handle[0] == family else here)
        self._at = points[-1]
        self._handle = family, points[max(len(points) - 2, 0)]

        if kind == "m":
            self._start = self._at
            self._strokes.append([])
        elif all(z == here for z in points):
            return
        elif kind == "a" and min(abs(values[0]), abs(values[1])) > 1e-15:
            self._strokes[-1].append(_arc(here, self._at, *values[:5]))
        else:
            self._strokes[-1].append(Bezier((here, *points)))

    def close(self) -> None:
        if self._strokes[-1]:
            self._strokes[-1] = closed(self._strokes[-1])
            self._strokes.append([])
        self._at = self._start
        self._handle = ("", 0j)


def closed(stroke: Stroke) -> Stroke:
    """With a line back to its start. If rounding has carried the last side a hair past that, it
    ends there instead."""
    start, last = stroke[0].start, stroke[-1]
    back, size = start - last.end, extent(stroke)
    if abs(back) <= 1e-9 * size:
        return stroke
    heading = last.end - last.part(0, 0.999).end
    if abs(back) < GAP * size and (back * heading.conjugate()).real <= 0:
        if isinstance(last, Bezier):
            return [*stroke[:-1], Bezier((*last.points[:-1], start))]
        return [*stroke[:-1], last.ending_at(start)]
    return [*stroke, Bezier((last.end, start))]


def _arc(
    start: complex, end: complex, rx: float, ry: float, tilt: float, large: float, onward: float
) -> Arc:
    """From its ends, by the implementation notes of SVG 2, B.2.4 and B.2.5. `half` is half the
    chord, where the ellipse is the unit circle."""
    axis, rx, ry = turned(tilt), abs(rx), abs(ry)
    half = (end - start) / 2 / axis
    half = complex(half.real / rx, half.imag / ry)
    if abs(half) < 1e-12:
        raise Unread("an arc whose radius is over 1e12 times its chord")
    if abs(half) > 1 - 1e-14:  # radii that are too small grow until it is half an ellipse
        rx *= abs(half)
        ry *= abs(half)
        half /= abs(half)
        offset = 0j
    else:
        side = 1 if large != onward else -1
        offset = side * 1j * half * math.sqrt(1 / abs(half) ** 2 - 1)
    major, minor = rx * axis, 1j * ry * axis
    centre = (start + end) / 2 + offset.real * major + offset.imag * minor
    sweep = 2 * math.atan2(abs(half), abs(offset))
    if large:
        sweep = math.tau - sweep
    return Arc(centre, major, minor, cmath.phase(-half - offset), sweep if onward else -sweep)
