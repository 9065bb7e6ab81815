"""Where roots are sought: a window of wavenumbers, and the cells that cover it.

A cell is a rectangle in log ω, and its contour is a circle there. So no contour meets the branch
point at ω = 0, however near to it the window begins.
"""

import cmath
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.optimize import brentq

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_number
from nysapp.problems.homogeneous import Homogeneous
from nysapp.problems.materials import Hard

MOST_ROOTS = 500
_MOST_GROWTH = 24  # depth × diameter: across the curve, a resonance grows by e to this power
_LOWEST = 2e-3  # ω × radius, where the search begins if nothing is known to lie above it
_FABER_KRAHN = 2.4 * math.sqrt(math.pi)  # ω√area is at least this for a soft drum
_ROOTS_IN_A_CELL = 10
_WIDEST, _MOST_PHASE = 1.2, 3.5  # a cell's half-width, in log ω and in ω × diameter
_FILL = 0.85  # of its contour's radius, that a cell reaches
_MARGIN = 0.02  # of that radius, by which neighbours overlap


@dataclass(frozen=True)
class Cell:
    """The ω with log ω between two corners. A drum's has no height."""

    first: complex
    last: complex

    @property
    def centre(self) -> complex:
        return (self.first + self.last) / 2

    @property
    def radius(self) -> float:
        return abs(self.last - self.first) / 2 / _FILL

    @property
    def largest(self) -> float:
        """|ω|."""
        return math.exp(self.last.real)

    def wavenumbers(self, z: Array | complex) -> Array:
        """Of points in the unit disc, whose rim is the contour."""
        return np.exp(self.centre + self.radius * z)

    def holds(self, wavenumbers: Array) -> Array:
        offsets, half = np.log(wavenumbers) - self.centre, (self.last - self.first) / 2
        margin = _MARGIN * self.radius
        across = np.abs(offsets.real) <= half.real + margin
        return across & (np.abs(offsets.imag) <= half.imag + margin)

    def halves(self) -> list["Cell"]:
        """Cut across its longer side."""
        span = self.last - self.first
        step = span.real / 2 if span.real >= span.imag else 1j * span.imag / 2
        return [replace(self, last=self.last - step), replace(self, first=self.first + step)]


@dataclass(frozen=True)
class Window:
    """low ≤ Re ω ≤ high and −depth ≤ Im ω ≤ 0, for one equation. A drum's has no depth."""

    equation: Homogeneous
    low: float
    high: float
    depth: float = 0.0

    def __post_init__(self) -> None:
        low = check_number("The lowest wavenumber", self.low, 0)
        high = check_number("The highest wavenumber", self.high, 0)
        if not low < high:
            raise InputError(
                f"The window from {low:g} to {high:g} is empty: give the lower wavenumber first."
            )
        object.__setattr__(self, "low", low)
        object.__setattr__(self, "high", high)
        if not self.equation.interior:
            self._check_depth()
        self._check_count()

    def _check_depth(self) -> None:
        depth = check_number("The depth", self.depth)
        if depth <= 0:
            raise InputError(
                f"The depth cannot be {depth:g}: give how far below the real axis to look, as a "
                "number above 0."
            )
        if depth > self.deepest * (1 + 1e-9):
            raise InputError(
                f"At a depth of {depth:g} a wave grows too much across this curve for any digit to "
                f"be left: use at most {_rounded_down(self.deepest):g}."
            )
        object.__setattr__(self, "depth", depth)

    def _check_count(self) -> None:
        if (count := self.expected(self.high)) > MOST_ROOTS:
            raise InputError(
                f"By Weyl's law the window holds about {float(f'{count:.2g}'):,.0f} {self.noun}s, "
                f"and the limit is {MOST_ROOTS}: end it at {self.end_for(MOST_ROOTS):g} or below."
            )

    @property
    def noun(self) -> str:
        return "mode" if self.equation.interior else "resonance"

    @property
    def spacing(self) -> float:
        """The change in ω over which the matrix changes by its own size."""
        return 1 / (self.equation.index * self.equation.curve.radius)

    @property
    def deepest(self) -> float:
        return _MOST_GROWTH / self._optical_diameter

    @property
    def _optical_diameter(self) -> float:
        return self.equation.index * self.equation.curve.diameter

    def holds(self, wavenumber: complex, margin: float) -> bool:
        """No true root lies above the real axis, so one that seems to is kept."""
        across = self.low - margin <= wavenumber.real <= self.high + margin
        return across and (self.equation.interior or wavenumber.imag >= -self.depth - margin)

    # How many it holds

    @cached_property
    def area(self) -> float:
        """Within the curves, less the holes."""
        curve = self.equation.curve
        total = 0.0
        for part, is_hole in zip(curve.parts, curve.holes, strict=True):
            if part.closed:
                area = shapely.Polygon(as_xy(part.centred.outline(4096))).area
                total += -area if is_hole else area
        return total

    def _below(self, wavenumber: float) -> float:
        """A generous count of the roots with a smaller size, spurious ones too. Weyl's law gives
        those of the inside, and creeping waves come by the perimeter."""
        equation = self.equation
        size = equation.index * wavenumber
        creeping = equation.curve.perimeter * size / np.pi
        if equation.interior:
            return self.area * size**2 / (4 * np.pi) + creeping / 4
        if equation.has_spurious_roots:
            return self.area * size**2 / (4 * np.pi) + creeping
        return creeping

    def weyl_count(self, wavenumbers: Array) -> Array:
        """Of a drum's modes up to each ω: (area·ω² ∓ perimeter·ω)/4π, with − for a soft rim."""
        sign = 1 if isinstance(self.equation.material, Hard) else -1
        along = sign * self.equation.curve.perimeter * wavenumbers
        return (self.area * wavenumbers**2 + along) / (4 * np.pi)

    def expected(self, high: float) -> float:
        return self._below(high) - self._below(self.low)

    def end_for(self, count: int) -> float:
        """A round `high` at which it holds at most so many."""
        beyond = self.low + count * 4 * np.pi / self.equation.curve.perimeter
        end = brentq(lambda high: self.expected(high) - count, self.low, 2 * beyond)
        return float(f"{self.low + _rounded_down(end - self.low):.12g}")

    # Its cells

    @property
    def _least(self) -> float:
        """The smallest |ω| that is searched."""
        equation = self.equation
        if equation.interior and not equation.has_spurious_roots:
            return max(self.low, _FABER_KRAHN / math.sqrt(self.area))
        return max(self.low, _LOWEST / equation.curve.radius)

    @property
    def cells(self) -> list[Cell]:
        least, most = self._least, math.hypot(self.high, self.depth)
        if least > most:
            return []
        lowest_angle = -math.atan2(self.depth, self.low)
        pending = [Cell(complex(math.log(least), lowest_angle), math.log(most) + 1e-9)]
        cells = []
        while pending:
            cell = self._trimmed(pending.pop())
            if cell and self._is_small(cell):
                cells.append(cell)
            elif cell:
                pending += cell.halves()[::-1]
        return [_widened(cell, self._half_width(cell) / 8) for cell in cells]

    def _trimmed(self, cell: Cell) -> Cell | None:
        """Without the angles at which it lies outside the window, or None if that is all."""
        nearest = math.exp(cell.first.real)
        by_depth = math.asin(min(1, self.depth / nearest))
        by_low = math.acos(min(1, self.low / cell.largest))
        by_high = math.acos(min(1, self.high / nearest))
        bottom, top = max(cell.first.imag, -by_depth, -by_low), min(cell.last.imag, -by_high)
        if bottom > top:
            return None
        return Cell(complex(cell.first.real, bottom), complex(cell.last.real, top))

    def _is_small(self, cell: Cell) -> bool:
        return abs(cell.last - cell.first) / 2 <= self._half_width(cell)

    def _half_width(self, cell: Cell) -> float:
        size = abs(cmath.exp(cell.centre))
        density = (self._below(1.01 * size) - self._below(size)) / 0.01  # for each unit of log ω
        by_phase = _MOST_PHASE / (size * self._optical_diameter)
        return min(_WIDEST, math.log1p(min(by_phase, _ROOTS_IN_A_CELL / (2 * density))))


def _widened(cell: Cell, least: float) -> Cell:
    """Round a tiny contour, a root would move further with the mesh than the contour is wide."""
    more = max(0.0, least - (cell.last - cell.first).real / 2)
    return Cell(cell.first - more, cell.last + more)


def _rounded_down(number: float) -> float:
    unit = 10.0 ** (math.floor(math.log10(number)) - 1)
    return float(f"{math.floor(number / unit + 1e-9) * unit:.2g}")
