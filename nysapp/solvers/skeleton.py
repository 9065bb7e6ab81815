"""Recursive skeletonisation (Martinsson and Rokhlin, J. Comput. Phys. 205, 2005; Ho and Greengard,
SIAM J. Sci. Comput. 34, 2012), in the form of Ho and Ying (Comm. Pure Appl. Math. 69, 2016).

The nodes are halved again and again into boxes. Seen from outside a box, a few of its nodes, the
skeleton s, stand in for the rest r: A[·, r] ≈ A[·, s] T and A[r, ·] ≈ Tᵀ A[s, ·]. Subtracting those
leaves r coupled only to s, so it can be eliminated. The skeletons of two boxes make the next box.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.blas import one_blas_thread
from nysapp.compiled import on_threads
from nysapp.solvers import boxes
from nysapp.solvers.boxes import Runs
from nysapp.solvers.entries import Entries
from nysapp.solvers.interpolation import interpolation
from nysapp.solvers.tree import halved

LEAF = 128
_BATCH = 16  # boxes that a thread takes at once
Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False)
class Box:
    nodes: Array  # those not yet eliminated, rising
    block: Any  # their entries, as the eliminations so far have left them; None at first
    length: float  # of all the curve that they stand for


@dataclass(frozen=True, eq=False)
class Step:
    """One box's elimination. X is its block after the subtraction."""

    skeleton: Array  # these two are numbers of unknowns
    rest: Array
    interpolation: Array  # T, for the nodes
    forward: Array  # X_rr⁻¹ above X_sr X_rr⁻¹
    backward: Array  # X_rr⁻¹ X_rs


class Skeletonisation:
    """Solves the scaled system, for right-hand sides (unknowns, M)."""

    def __init__(
        self, entries: Entries, tolerance: float, proxies: int, progress: Progress | None = None
    ) -> None:
        self._entries = entries
        self._tolerance = tolerance
        self._proxies = proxies
        self.steps: list[Step] = []
        self.levels: list[Array] = []  # the nodes that each level starts with
        leaves, levels = halved(entries.points, entries.starts, round(LEAF / entries.unknowns**0.5))
        groups = [[Box(each, None, entries.lengths[each].sum())] for each in leaves]
        done: dict[int, Box] = {}
        active = np.ones(len(entries.points), dtype=bool)
        with one_blas_thread():
            for pairs in levels:
                self.levels.append(np.flatnonzero(active))
                for box, step in self._reduced_level(groups):
                    done[len(self.steps)] = box
                    active[step.rest // entries.unknowns] = False
                    self.steps.append(step)
                    if progress:
                        progress(len(self.steps), 2 * len(leaves) - 1)
                groups = [[done.pop(left), done.pop(right)] for left, right in pairs]
        root = self._merged(groups[0])
        self.levels.append(root.nodes)
        every = self._unknowns(root.nodes)
        nothing = np.empty((0, len(root.nodes)))
        inverse = np.linalg.inv(root.block)
        self.steps.append(Step(every[:0], every, nothing, inverse, inverse[:, :0]))

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for step in self.steps for array in vars(step).values())

    def solve(self, rhs: Array) -> Array:
        width = self._entries.unknowns
        x = np.array(rhs, dtype=np.result_type(rhs, self._entries.dtype), order="C")
        with one_blas_thread():
            for step in self.steps:
                kept = x[step.skeleton]
                found = step.forward @ (x[step.rest] - _product(step.interpolation.T, kept, width))
                x[step.rest] = found[: len(step.rest)]
                x[step.skeleton] = kept - found[len(step.rest) :]
            for step in reversed(self.steps):
                kept = x[step.skeleton]
                x[step.rest] = found = x[step.rest] - step.backward @ kept
                x[step.skeleton] = kept - _product(step.interpolation, found, width)
        return x

    def _reduced_level(self, groups: list[list[Box]]) -> Iterator[tuple[Box, Step]]:
        reduced = partial(self._reduced, Runs.of(self.levels[-1], self._entries.points))
        size = min(_BATCH, len(groups) // _BATCH + 1)
        batches = (groups[start : start + size] for start in range(0, len(groups), size))
        return chain.from_iterable(on_threads(lambda batch: list(map(reduced, batch)), batches))

    def _reduced(self, active: Runs, group: list[Box]) -> tuple[Box, Step]:
        box = self._merged(group)
        rows, care, tolerance = self._seen_from_outside(box, active)
        skeleton, rest, t = interpolation(rows, tolerance)
        t *= care[skeleton, None] / care[rest]
        parts = self._unknowns(skeleton), self._unknowns(rest)
        block, forward, backward = boxes.eliminated(box.block, *parts, t)
        kept = box.nodes[skeleton]
        step = Step(self._unknowns(kept), self._unknowns(box.nodes[rest]), t, forward, backward)
        return Box(kept, block, box.length), step

    def _merged(self, group: list[Box]) -> Box:
        """Between two boxes the entries are still those of the matrix."""
        if len(group) == 1:
            nodes = group[0].nodes
            return Box(nodes, self._entries.block(nodes, nodes), group[0].length)
        left, right = group
        between = self._entries.between(left.nodes, right.nodes)
        nodes, block = boxes.joined(left.nodes, right.nodes, left.block, right.block, between)
        return Box(nodes, block, left.length + right.length)

    def _seen_from_outside(self, box: Box, active: Runs) -> tuple[Array, Array, float]:
        """Real rows over the box's nodes that span all its couplings to the others; the weight of
        each node in them; and the error that they may have. Beyond a circle, proxy sources on that
        circle stand in for the nodes."""
        entries = self._entries
        size = len(box.nodes)
        centre, spread, radius, near = boxes.surroundings(
            box.nodes, entries.points, entries.reach, *active
        )
        couplings = np.empty((0, size, 1))
        if len(near):
            both = entries.between(near, box.nodes)
            couplings = both.view(float).reshape(2 * both.shape[1], size, -1)
        count = self._proxies + math.ceil(2 * entries.sharpness * spread)
        waves = np.empty((0, size))
        if size + len(near) < len(active.nodes):
            waves = entries.from_proxies(centre, radius, count, box.nodes)
        lengths = entries.lengths[box.nodes]
        share = entries.diagonal * lengths.sum() / box.length  # each node stands for many by now
        low_rank = entries.from_low_rank(box.nodes)
        rows, care = boxes.weighted_rows(couplings, waves, low_rank, lengths, share / count**0.5)
        return rows, care, self._tolerance * share

    def _unknowns(self, nodes: Array) -> Array:
        width = self._entries.unknowns
        return nodes if width == 1 else (width * nodes[:, None] + np.arange(width)).ravel()


def _product(t: Array, x: Array, width: int) -> Array:
    """A real T for the nodes, times x (nodes·width, M) for their unknowns."""
    columns = x.shape[1]
    return (t @ x.reshape(-1, width * columns).view(float)).view(x.dtype).reshape(-1, columns)
