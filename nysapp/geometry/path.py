"""A closed curve of smooth sides: lines, arcs, Béziers and fitted splines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled, times
from nysapp.geometry.cornered import Cornered
from nysapp.geometry.mesh import PERIOD
from nysapp.geometry.piecewise import Side

SLIGHTEST_CORNER = np.radians(1)  # rounded coordinates bend a drawing's smooth joints by less
_TURN_PER_SAMPLE = 0.04


@dataclass(frozen=True)
class Path(Cornered):
    """Σ_k terms[j][k] v^k from the knot j to the next, along which v goes from 0 to 1.

    Sides meet at `joints`. At the other knots a side runs on with four derivatives or more.
    """

    knots: tuple[float, ...] = field(repr=False)  # from 0 to 2π inclusive
    terms: tuple[tuple[complex, ...], ...] = field(repr=False)
    first_pieces: tuple[int, ...] = field(repr=False)  # of the sides

    @cached_property
    def joints(self) -> tuple[float, ...]:
        return tuple(self.knots[piece] for piece in self.first_pieces)

    @cached_property
    def corners(self) -> tuple[float, ...]:
        return tuple(np.compress(np.abs(self.turns) > SLIGHTEST_CORNER, self.joints).tolist())

    @cached_property
    def turns(self) -> Array:
        first = np.array(self.first_pieces)
        leaving, arriving = self._at(first, 0.0, 1), self._at(first - 1, 1.0, 1)
        return np.angle(leaving * arriving.conj())

    @cached_property
    def bandwidth(self) -> int:
        """A wave as short as the shortest piece, but for those that crowd into a joint."""
        side, ends = self.side(self._starts), np.append(self.joints, PERIOD)
        clearance = np.minimum(self._starts - ends[side], ends[side + 1] - self._starts)
        inner = self._lengths[clearance > 5 * self._lengths]
        return int(PERIOD / inner.min()) if len(inner) else 0

    def about_origin(self, t: Array, order: int) -> Array:
        return self._at(*self._locate(t), order)

    def _times(self, factor: complex) -> "Path":
        terms = tuple(tuple(factor * each for each in piece) for piece in self.terms)
        return replace(self, middle=factor * self.middle, terms=terms)

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        """On one piece, or two in a row, the chord is a sum of divided differences, which keep
        their relative precision however small δ is."""
        shape = np.broadcast(target, offset).shape
        pairs = np.broadcast_arrays(self._within_period(target), offset)
        target, offset = (each.ravel() for each in pairs)
        own, v = self._locate(target)
        other, w = self._locate(self._within_period(target + offset))
        short, way_out = np.abs(offset) < np.pi, (offset > 0) * 1.0  # of the target's piece
        same = short & (own == other)
        step = np.where(same, offset, (way_out - v) * self._lengths[own])
        chord = -step * self._slope(own, v, np.where(same, w, way_out))
        k = short & ~same & (other == (own + np.where(offset > 0, 1, -1)) % len(self._starts))
        chord[k] -= (offset - step)[k] * self._slope(other[k], 1 - way_out[k], w[k])
        k = ~(same | k)
        chord[k] = self._at(own[k], v[k], 0) - self._at(other[k], w[k], 0)
        chord, normal = chord.reshape(shape), -1j * self._at(other, w, 1).reshape(shape)
        return chord, normal, (normal.conj() * chord).real

    def outline(self, count: int | None = None) -> Array:
        """As a cornered curve's, with more points wherever it turns quickly."""
        even = np.linspace(0, PERIOD, (count or 720) + 1)
        t = np.union1d(even, self._turning_points)
        # Two that differ only by rounding would make the outline seem to touch itself.
        return self.point(t[np.diff(t, append=np.inf) > 1e-11])

    @cached_property
    def _turning_points(self) -> Array:
        pieces = np.arange(len(self._starts))
        tangents = self._at(pieces[:, None], np.linspace(0, 1, 5), 1)
        turning = np.abs(np.angle(tangents[:, 1:] * tangents[:, :-1].conj())).sum(axis=1)
        counts = 1 + (turning / _TURN_PER_SAMPLE).astype(int)
        within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        return np.repeat(self._starts, counts) + within * np.repeat(self._lengths / counts, counts)

    @cached_property
    def _starts(self) -> Array:
        return np.array(self.knots[:-1])

    @cached_property
    def _lengths(self) -> Array:
        return np.diff(self.knots)

    @cached_property
    def _table(self) -> Array:
        """The terms as (pieces, degree + 1)."""
        table = np.zeros((len(self.terms), max(map(len, self.terms))), dtype=complex)
        for piece, terms in enumerate(self.terms):
            table[piece, : len(terms)] = terms
        return table

    def _locate(self, t: Array) -> tuple[Array, Array]:
        piece = np.searchsorted(self._starts, t, side="right") - 1
        return piece, (t - self._starts[piece]) / self._lengths[piece]

    def _at(self, piece: Array, v: Array | float, order: int) -> Array:
        piece, v = np.broadcast_arrays(piece, v)
        factors = [math.perm(power, order) for power in range(order, self._table.shape[1])]
        table = self._table[:, order:] * np.array(factors, dtype=float)
        values = _polynomials(table, piece.flatten(), v.astype(float).ravel())
        return values.reshape(piece.shape) / self._lengths[piece] ** order

    def _slope(self, piece: Array, v: Array, w: Array) -> Array:
        """The divided difference in t between two places (M,) on one piece."""
        return _divided_differences(self._table, piece, v, w) / self._lengths[piece]


@compiled
def _polynomials(table: Array, piece: Array, v: Array) -> Array:
    out = np.zeros(len(v), np.complex128)
    for i, j in enumerate(piece):
        for power in range(table.shape[1] - 1, -1, -1):
            out[i] = times(out[i], v[i]) + table[j, power]
    return out


@compiled
def _divided_differences(table: Array, piece: Array, v: Array, w: Array) -> Array:
    """By Horner's rule."""
    out = np.empty(len(v), np.complex128)
    for i, j in enumerate(piece):
        value = slope = 0j
        for power in range(table.shape[1] - 1, -1, -1):
            slope, value = times(slope, w[i]) + value, times(value, v[i]) + table[j, power]
        out[i] = slope
    return out


def joined(name: str, sides: Sequence[Side], origin: complex = 0j) -> Path:
    """The sides, given about the `origin`, end to end and counter-clockwise. Nothing is checked.

    Each is stretched to meet the next, and gets a share of the parameter as large as its length.
    """
    sides = [
        side.ending_at(after.start)
        for side, after in zip(sides, [*sides[1:], sides[0]], strict=True)
    ]
    middle, *pieces = end_to_end(sides)
    return Path(name, origin + middle, *pieces)  # type: ignore[arg-type]


def end_to_end(
    sides: Sequence[Side],
) -> tuple[complex, tuple[float, ...], tuple[tuple[complex, ...], ...], tuple[int, ...]]:
    """A path's `middle`, `knots`, `terms` and `first_pieces`."""
    samples = [side.sampled() for side in sides]
    outline = np.concatenate(samples)
    steps = np.abs(np.diff(outline))
    middle = complex(np.average((outline[1:] + outline[:-1]) / 2, weights=steps))
    lengths = np.array([np.abs(np.diff(each)).sum() for each in samples])
    ends = PERIOD * np.r_[0, np.cumsum(lengths)] / lengths.sum()
    knots, terms, first_pieces = list[float](), list[tuple[complex, ...]](), []
    for side, start, end in zip(sides, ends, ends[1:], strict=False):
        first_pieces.append(len(knots))
        knots += (start + (end - start) * side.knots[:-1]).tolist()
        for first, *rest in side.terms.tolist():
            terms.append((first - middle, *np.trim_zeros(rest, "b")))
    return middle, (*knots, PERIOD), tuple(terms), tuple(first_pieces)
