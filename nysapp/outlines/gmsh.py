"""The curves in a Gmsh .geo file.

Gmsh's own reader runs the script, which can include files and call the shell. So only its
declarations are read here, and a command that would move or make curves is refused.
"""

import re
from collections.abc import Iterator

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.outlines import expression
from nysapp.outlines.loops import Drawing, Stroke, check_outline_count
from nysapp.outlines.segments import (
    MAX_DEGREE,
    Arc,
    Bezier,
    b_spline,
    check_count,
    cubic_spline,
    is_closed,
    lines,
    rounded_rectangle,
)

_COMMENT = re.compile(r'"[^"\n]*"|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
_DECLARATION = re.compile(r"([a-z][a-z ]*?) ?\(([^=]*)\) ?= ?\{(.*)\}", re.IGNORECASE)
_ASSIGNMENT = re.compile(r"([a-z_]\w*) ?= ?(?:DefineNumber ?\[([^,\]]*).*|(.*))", re.IGNORECASE)
_NAME = re.compile(r"(?<![\w.])[A-Za-z_]\w*")
_RESULT = r"(?:\w+ ?(?:\[\]|\(\))? ?= ?)?"
_HARMLESS = re.compile(  # whole statements that leave the curves as they are, seen from above
    "|".join(
        [
            r"(?:physical|transfinite|recombine|background|characteristic|periodic|reverse|"
            r"reversemesh|smoother|color|compound|save|show|meshsize|meshalgorithm) ?[a-z ]*"
            r"(?:[({].*|field ?=.*)?",
            r"(?:mesh|geometry|general|view ?(?:\[\w+\])?|field ?\[\w+\]) ?\.[\w.]+ ?[-+*/]?=.*",
            r"field ?\[\w+\] ?=.*|boundarylayer field ?=.*",
            r"mesh \d|coherence(?: mesh)?|printf ?\(.*",
            r"(?:(?:curve|line|surface) ?loop|(?:plane |ruled )?surface|volume) ?\([^=]*\) ?=.*",
            r"(?:point|line|curve) ?\{[^{}]*\} ?in surface ?\{[^{}]*\}",
            r"delete ?\{ ?point ?\{[^{}]*\}",
            _RESULT + r"extrude ?\{ ?0\.?0* ?, ?0\.?0* ?,[^{},]*\} ?\{ ?surface ?\{[^{}]*\}",
            r"layers ?\{.*|",
        ]
    ),
    re.IGNORECASE,
)
_CURVES = ("line", "circle", "ellipse", "spline", "bspline", "bezier", "disk", "rectangle")
_MOST_FORMULAS = 20_000


def read_geo(text: str) -> Drawing:
    script, drawing = _Script(cascade="opencascade" in text.lower()), Drawing()
    for line, statement in _statements(text):
        try:
            script.run(statement)
        except InputError as error:
            cause = str(error).partition(":")[0].removeprefix("The formula ")
            raise InputError(
                f"Line {line}, {quoted(statement)}, {cause}: declare plain points and curves, or "
                "export them from Gmsh as .geo_unrolled."
            ) from None
        except (ValueError, LookupError, ArithmeticError, TypeError):
            raise InputError(
                f"Line {line}, {quoted(statement)}, has the wrong numbers, or names an unknown "
                "point: correct it."
            ) from None
        check_count(script.count)
        check_outline_count(len(script.shapes))
    drawing.join(script.shapes + script.curves)
    drawing.warnings += script.warnings
    return drawing


def _statements(text: str) -> Iterator[tuple[int, str]]:
    bare, line = _COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text), 1
    check_count(bare.count(";") // 2)  # a piece takes a point and a line
    for part in bare.split(";"):
        yield line + part[: len(part) - len(part.lstrip())].count("\n"), " ".join(part.split())
        line += part.count("\n")


class _Script:
    def __init__(self, cascade: bool) -> None:
        self._cascade = cascade
        self._values: dict[str, float] = {}
        self._points: dict[int, complex] = {}
        self._heights: dict[int, float] = {}
        self._declared: set[tuple[str, float]] = set()
        self._formulas = 0
        self.curves: list[Stroke] = []
        self.shapes: list[Stroke] = []  # closed in themselves
        self.warnings: list[str] = []
        self.count = 0

    def run(self, statement: str) -> None:
        statement = re.sub(r"(?i)^(\} ?)+|^setfactory ?\( ?\)", "", statement)
        found = _DECLARATION.fullmatch(statement)
        kind = found[1].lower() if found else ""
        if found and kind == "point":
            x, y, z = map(self._number, [*_listed(found[3]), "0"][:3])
            tag = self._tag("point", found[2])
            self._points[tag] = complex(x, y)
            self._heights[tag] = z
        elif found and kind in _CURVES:
            self._tag("surface" if kind in ("disk", "rectangle") else "curve", found[2])
            self._declare(kind, [each for part in _listed(found[3]) for each in self._range(part)])
        elif (assigned := _ASSIGNMENT.fullmatch(statement)) and not re.search(
            r"(?i)[{}]|\bnew", statement.partition(",")[0]
        ):
            self._values[assigned[1]] = self._number(assigned[2] or assigned[3])
        elif not _HARMLESS.fullmatch(statement):
            raise InputError("is a command that is not run here")

    def _tag(self, kind: str, text: str) -> int:
        if kind != "point" and text.strip().lower() in ("newl", "newc", "news", "newreg"):
            return 0
        tag = int(self._number(text))
        if (kind, tag) in self._declared:
            raise InputError(f"declares {kind} {tag} again")
        self._declared.add((kind, tag))
        return tag

    def _number(self, text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            self._formulas += 1 + len(text) // 20
            if self._formulas > _MOST_FORMULAS:
                raise InputError(f"passes the limit of {_MOST_FORMULAS:,} formulas") from None
            known = _NAME.sub(
                lambda name: f"({self._values[name[0]]!r})" if name[0] in self._values else name[0],
                text,
            )
            formula = expression.parse(expression.tidy(known.replace("Fabs", "abs")))
            if formula.varying or re.search(r"(?<![\w.])e\b", known):
                raise InputError("has an unknown name") from None
            value = float(formula.constant)
        if not abs(value) < 1e15:
            raise ValueError(text)
        return value

    def _range(self, text: str) -> list[float]:
        """A number, first:last or first:last:step."""
        first, *rest = (self._number(each) for each in text.split(":"))
        step = rest[1] if len(rest) > 1 else 1 if not rest or rest[0] >= first else -1
        count = int((rest[0] - first) / step + 1e-9) + 1 if rest else 1
        self.count += max(count, 1)
        check_count(self.count)
        return [first + step * k for k in range(count)]

    def _declare(self, kind: str, numbers: list[float]) -> None:
        whole = {"disk": (4, 5), "rectangle": (5, 6), "circle": (4, 5, 6), "ellipse": (5, 6, 7)}
        if len(numbers) in whole.get(kind, ()):
            stroke = _shape(kind, complex(*numbers[:2]), numbers[3:])
            (self.shapes if is_closed(stroke) else self.curves).append(stroke)
            return
        z = [self._points[int(each)] for each in numbers]
        if kind in ("circle", "ellipse"):
            if len({self._heights[int(each)] for each in numbers}) > 1:
                raise InputError("is an arc that is tilted out of the x–y plane")
            on_axis = z[2] if len(z) == 4 else None if kind == "circle" else z[0]
            self.curves.append([_arc(z[0], z[1], on_axis, z[-1])])
        elif kind == "bezier" and 1 < len(z) <= MAX_DEGREE + 1:
            self.curves.append([Bezier(tuple(z))])
        elif kind == "spline" and self._cascade:
            self.warnings.append("Between its points a Spline may differ from OpenCASCADE's own.")
            self.curves.append(cubic_spline(z))
        else:
            makers = {"line": lines, "spline": _catmull_rom, "bspline": _uniform_b_spline}
            self.curves.append(makers[kind](z))


def _listed(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _shape(kind: str, at: complex, numbers: list[float]) -> Stroke:
    """OpenCASCADE's, from the numbers after x, y and z."""
    if kind == "rectangle":
        width, height, radius = (*numbers, 0.0)[:3]
        corner = at + complex(min(width, 0), min(height, 0))
        return rounded_rectangle(corner, complex(abs(width), abs(height)), radius, radius)
    radii, angles = (numbers[:1], numbers[1:]) if kind == "circle" else (numbers[:2], numbers[2:])
    start, end = [0.0, *(angles or [2 * np.pi])][-2:]
    return [Arc(at, radii[0], 1j * radii[-1], start, (end - start) % (2 * np.pi) or 2 * np.pi)]


def _arc(start: complex, centre: complex, on_axis: complex | None, end: complex) -> Arc:
    """The short way round. An ellipse has a point on its major axis."""
    axis = ((start if on_axis is None else on_axis) - centre) / abs(
        (start if on_axis is None else on_axis) - centre
    )
    local = (np.array([start, end]) - centre) / axis
    a = b = abs(local[0])
    if on_axis is not None and abs(np.diff(local.real**2)[0]) > 1e-12 * a * a:
        inverse_squares = np.linalg.solve(np.c_[local.real, local.imag] ** 2, [1, 1])
        a, b = (1 / np.sqrt(inverse_squares)).tolist() if inverse_squares.min() > 0 else (0.0, 0.0)
    if not (a and b) or abs(np.hypot(local[1].real / a, local[1].imag / b) - 1) > 1e-4:
        raise InputError("has ends that lie on no such arc")
    first, last = local.real / a + 1j * local.imag / b
    sweep = float(np.angle(last / first))
    return Arc(
        centre,
        a * axis,
        1j * b * axis,
        float(np.angle(first)),
        np.pi if abs(sweep) > np.pi - 1e-12 else sweep,
    )


def _catmull_rom(z: list[complex]) -> Stroke:
    before, after = (z[-2], z[1]) if z[0] == z[-1] else (2 * z[0] - z[1], 2 * z[-1] - z[-2])
    p = [before, *z, after]
    return [
        Bezier((b, b + (c - a) / 6, c - (d - b) / 6, c))
        for a, b, c, d in zip(p, p[1:], p[2:], p[3:], strict=False)
    ]


def _uniform_b_spline(z: list[complex]) -> Stroke:
    if z[0] == z[-1]:
        wrapped: Array = np.array([z[-2], *z, z[1]])
        return b_spline(wrapped, np.arange(len(wrapped) + 4.0), 3)
    degree = min(3, len(z) - 1)
    return b_spline(
        np.array(z), np.pad(np.arange(len(z) - degree + 1.0), degree, mode="edge"), degree
    )
