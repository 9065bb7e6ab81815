"""Reading a curve of error against N as the paper does: its slope, its floor, the N it needs."""

import math
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.studies.convergence import observed_order

# Between these a scheme is converging: it has resolved the problem, and rounding does not show.
RESOLVED, ROUNDING = 1e-2, 1e-13
FITTED = 4  # the last points of that stretch, to which an order is fitted


@dataclass(frozen=True, eq=False)
class Sweep:
    """One scheme's errors on one problem, by rising N."""

    sizes: Array
    errors: Array

    @property
    def converging(self) -> Array:
        return (self.errors > ROUNDING) & (self.errors < RESOLVED)

    @property
    def order(self) -> float:
        last = np.flatnonzero(self.converging)[-FITTED:]
        return observed_order(self.sizes[last], self.errors[last])

    @property
    def best_digits(self) -> float:
        return -math.log10(self.errors.min())

    def digits_at(self, n: float) -> float:
        return -float(np.interp(np.log(n), np.log(self.sizes), np.log10(self.errors)))

    def n_for(self, error: float) -> float:
        """The N from which the error stays this low, read off the log-log plot.

        Infinite if the sweep never gets there, and NaN if it is there from its first point.
        """
        above = np.flatnonzero(self.errors > error)
        if not len(above):
            return math.nan
        if above[-1] == len(self.sizes) - 1:
            return math.inf
        pair = above[-1] + np.array([1, 0])
        logs = np.log(self.errors[pair]), np.log(self.sizes[pair])
        return math.exp(np.interp(math.log(error), *logs))

    def digits_over(self, other: "Sweep") -> Array:
        """The digits gained on the other at each N where either converges and neither is flat."""
        _, ours, theirs = np.intersect1d(self.sizes, other.sizes, return_indices=True)
        pairs = np.stack([self.errors[ours], other.errors[theirs]])
        kept = pairs[:, (pairs.min(axis=0) > ROUNDING) & (pairs.min(axis=0) < RESOLVED)]
        return np.log10(kept[1] / kept[0])

    def n_ratio(self, other: "Sweep") -> float:
        """How many times the other's N this scheme needs: the median over its converging points.

        NaN if the two sweeps share no level of error.
        """
        points = zip(self.sizes[self.converging], self.errors[self.converging], strict=True)
        ratios = [n / needed for n, error in points if math.isfinite(needed := other.n_for(error))]
        return float(np.median(ratios)) if ratios else math.nan
