"""Smooth open sides as polynomial pieces, which is exact for lines and Béziers, and as good as
exact for any other smooth function."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from nysapp.arrays import Array

DEGREE = 16
_ROUNDING = 2e-15  # of a Chebyshev coefficient, as a share of the curve's size
_UNEVEN_HALF = 0.4871  # so that no cut lands on a round number, where a corner may be
_MOST_PIECES = 4000


@dataclass(frozen=True, eq=False)
class Side:
    """Σ_k terms[j, k] v^k on piece j, along which v goes from 0 to 1. The `knots` between the
    pieces rise from 0 to 1."""

    knots: Array  # (pieces + 1,)
    terms: Array  # (pieces, degree + 1), complex

    @classmethod
    def polynomial(cls, terms: Any) -> "Side":
        return cls(np.array([0.0, 1.0]), np.array([terms], dtype=complex))

    @property
    def start(self) -> complex:
        return complex(self.terms[0, 0])

    @property
    def end(self) -> complex:
        return complex(self.terms[-1].sum())

    @property
    def straight(self) -> bool:
        return self.terms.shape == (1, 2)

    def at(self, u: Array) -> Array:
        piece = np.searchsorted(self.knots[:-1], u, side="right") - 1
        v = (u - self.knots[piece]) / np.diff(self.knots)[piece]
        return np.polynomial.polynomial.polyval(v, self.terms[piece].T, tensor=False)

    def sampled(self, count: int = 8) -> Array:
        """So many points on each piece, and the end."""
        powers = np.vander(np.arange(count) / count, self.terms.shape[1], increasing=True)
        return np.append(np.einsum("jk,vk->jv", self.terms, powers), self.end)

    def scaled(self, factor: float) -> "Side":
        return Side(self.knots, factor * self.terms)

    def ending_at(self, end: complex) -> "Side":
        """Stretched evenly, from the same start."""
        terms, gap = self.terms.copy(), end - self.end
        terms[:, 0] += gap * self.knots[:-1]
        terms[:, 1] += gap * np.diff(self.knots)
        return Side(self.knots, terms)


def resolved(z: Callable[[Array], Array], size: float, shortest: float = 1e-12) -> Side | None:
    """z on [0, 1], cut until each piece is a polynomial to rounding, or is the `shortest` allowed.
    None if that takes thousands of pieces, or if it is not finite. It is given its argument in
    extended precision."""
    nodes, to_series, to_powers = _chebyshev()
    starts, lengths = np.zeros(1), np.ones(1)
    done_starts, done_series = list[Array](), list[Array]()
    while len(starts):
        if len(starts) + sum(len(each) for each in done_starts) > _MOST_PIECES:
            return None
        values = z(starts[:, None] + lengths[:, None] * nodes)
        series = np.einsum("jv,kv->jk", values - values[:, :1], to_series)
        series[:, 0] += values[:, 0]
        if not np.isfinite(series).all():
            return None
        noise = _ROUNDING * size + 4 * np.abs(np.spacing(np.abs(values).max()))
        good = (np.abs(series[:, -3:]).max(axis=1) <= noise) | (lengths < shortest)
        significant = np.cumsum(np.abs(series[:, ::-1]) > noise / 10, axis=1)[:, ::-1] > 0
        significant[:, :2] = True
        done_starts.append(starts[good])
        done_series.append((series * significant)[good])
        starts, ends = starts[~good], (starts + lengths)[~good]
        cuts = starts + _UNEVEN_HALF * (ends - starts)
        starts, lengths = np.r_[starts, cuts], np.r_[cuts - starts, ends - cuts]
    knots = np.concatenate(done_starts)
    order = np.argsort(knots)
    terms = np.einsum("jk,kp->jp", np.concatenate(done_series)[order], to_powers)
    return Side(np.append(knots[order], 1), terms.astype(complex))


@cache
def _chebyshev() -> tuple[Array, Array, Array]:
    """Points on [0, 1] with both ends, and the matrices from values there to a Chebyshev series,
    and from that to powers."""
    angles = 4 * np.arctan(np.longdouble(1)) * np.arange(DEGREE + 1) / DEGREE
    halved_ends = np.r_[0.5, np.ones(DEGREE - 1), 0.5]
    x = -np.cos(angles)
    to_series = chebyshev.chebvander(x, DEGREE).T * np.outer(halved_ends, halved_ends) * 2 / DEGREE
    to_powers = np.zeros((DEGREE + 1, DEGREE + 1))
    for k in range(DEGREE + 1):
        to_powers[k, : k + 1] = Chebyshev.basis(k, domain=[0, 1]).convert(kind=Polynomial).coef
    return (x + 1) / 2, to_series, to_powers
