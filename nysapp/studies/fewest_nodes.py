"""The fewest nodes that meet a tolerance, where the error need not fall steadily with N.

On a square, an odd N can be ten times better than the even ones beside it. So the search ends only
where several sizes in a row fail: the one within 1% below its answer, and those next below that.
A lucky N further down can still escape it.
"""

import math

from nysapp.quadrature.base import Scheme
from nysapp.solvers.workspace import Workspace
from nysapp.studies.convergence import SweepPoint, sweep_point
from nysapp.studies.truth import Truth

_RESOLUTION = 0.01  # of N
_CHEAP = 400  # unknowns, up to which more sizes are tried
_DEAR = 1500  # unknowns, past which even corners get only an odd and an even size
_LUCK = 30  # the most by which one N is taken to beat its neighbours


class Search:
    """One scheme's solves of one problem, each made once."""

    def __init__(self, against: Truth, scheme: Scheme, tolerance: float) -> None:
        self._against, self._scheme, self._tolerance = against, scheme, tolerance
        self._kernel = against.problem.operator
        self._least = scheme.min_n_for(self._kernel)
        self.points: dict[int, SweepPoint] = {}

    def passes(self, n: int) -> bool:
        if n not in self.points:
            self.points[n] = sweep_point(self._against, self._scheme, n, "direct", Workspace())
        return self.points[n].accuracy.error <= self._tolerance

    def below(self, n: int) -> list[SweepPoint]:
        """The solves with fewer nodes, by rising N."""
        return [each for k, each in sorted(self.points.items()) if k < n and not each.failure]

    def fewest(self, n: int) -> int:
        """From a size that passes."""
        multiple = self._scheme.multiple
        n = self._close_in(n, multiple)
        while fewer := self._passing_from(self._just_under(n)):
            n = self._close_in(fewer, 2 * multiple)  # among odd sizes alone, or even ones
        return n

    def near_miss(self, n: int) -> int | None:
        """A size that passes just under this one, which does not."""
        if self.points[n].accuracy.error < _LUCK * self._tolerance:
            return self._passing_from(n)
        return None

    def relapse(self, n: int, limit: int) -> SweepPoint | None:
        """The first solve with more nodes that fails. The next size up is tried if it well may."""
        above = n + self._scheme.multiple
        if above <= limit and (self._has_affordable_corners(n) or self._is_cheap(n)):
            self.passes(above)
        solved = (k for k, each in sorted(self.points.items()) if k > n and not each.failure)
        return next((self.points[k] for k in solved if not self.passes(k)), None)

    def _is_cheap(self, n: int) -> bool:
        return n * self._kernel.unknowns <= _CHEAP and not self._kernel.batch

    def _has_affordable_corners(self, n: int) -> bool:
        return bool(self._kernel.corners) and n * self._kernel.unknowns <= _DEAR

    def _gap(self, n: int, step: int) -> int:
        return step * max(1, int(_RESOLUTION * n / step))

    def _just_under(self, n: int) -> int:
        """1% below, or a nearer size that has been solved already."""
        return max([n - self._gap(n, self._scheme.multiple), *(k for k in self.points if k < n)])

    def _passing_from(self, first: int) -> int | None:
        """The first size to pass, of a few in a row from this one down."""
        count = 4 if self._has_affordable_corners(first) else 2
        if self._is_cheap(first):
            count = 12 if self._scheme.multiple == 1 else 4
        sizes = range(first, self._least - 1, -self._scheme.multiple)[:count]
        return next(filter(self.passes, sizes), None)

    def _close_in(self, n: int, step: int) -> int:
        """Down from a size that passes, by whole steps, to within 1% of one that fails."""
        floor = n - step * ((n - self._least) // step + 1)
        failed = (k for k in self.points if k < n and (n - k) % step == 0 and not self.passes(k))
        low = max(failed, default=floor)
        while n - low > (gap := self._gap(n, step)):
            guess = n - step * round((n - self._crossing(low, n)) / step)
            guess = min(max(guess, low + gap), n - gap)
            if self.passes(guess):
                n = guess
            else:
                low = guess
        return n

    def _crossing(self, failing: int, passing: int) -> int:
        """Where the line between two points of the log-log plot meets the tolerance."""
        if failing not in self.points or self.points[failing].failure:
            return (failing + passing) // 2
        high = min(self.points[failing].accuracy.error, 1e3)
        low = max(self.points[passing].accuracy.error, 1e-17)
        share = math.log(high / self._tolerance) / math.log(high / low)
        return math.ceil(failing * (passing / failing) ** share)
