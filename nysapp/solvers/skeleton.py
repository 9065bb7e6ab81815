"""Recursive skeletonisation (Martinsson and Rokhlin, J. Comput. Phys. 205, 2005; Ho and Greengard,
SIAM J. Sci. Comput. 34, 2012), in the form of Ho and Ying (Comm. Pure Appl. Math. 69, 2016).

The nodes are halved again and again into boxes. Seen from outside a box, a few of its nodes, the
skeleton s, stand in for the rest r: A[·, r] ≈ A[·, s] T and A[r, ·] ≈ Tᵀ A[s, ·]. Subtracting those
leaves r coupled only to s, so it can be eliminated. The skeletons of two boxes make the next box.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.linalg import lapack
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.compiled import on_threads
from nysapp.solvers.entries import Entries
from nysapp.solvers.threads import one_blas_thread
from nysapp.solvers.tree import halved

LEAF = 128
_PROXY_RADIUS = 1.5  # of a box's own
_MOST_CARE = 20  # its square multiplies the rounding
_SKETCH = 200, 4000  # the largest random matrix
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
        self._entries, self._tolerance, self._proxies = entries, tolerance, proxies
        self.steps: list[Step] = []
        self.levels: list[Array] = []  # the nodes that each level starts with
        leaves, levels = halved(entries.points, round(LEAF / entries.unknowns**0.5))
        groups = [[Box(each, None, entries.lengths[each].sum())] for each in leaves]
        boxes, active = dict[int, Box](), np.ones(len(entries.points), dtype=bool)
        with one_blas_thread():
            for pairs in levels:
                self.levels.append(nodes := np.flatnonzero(active))
                tree = KDTree(as_xy(entries.points[nodes]), balanced_tree=False, leafsize=64)
                for box, step in on_threads(partial(self._reduced, nodes, tree), groups):
                    boxes[len(self.steps)], active[step.rest // entries.unknowns] = box, False
                    self.steps.append(step)
                    if progress:
                        progress(len(self.steps), 2 * len(leaves) - 1)
                groups = [[boxes.pop(left), boxes.pop(right)] for left, right in pairs]
        root = self._merged(groups[0])
        self.levels.append(root.nodes)
        every = np.arange(len(root.nodes))
        self.steps.append(self._eliminated(root, every[:0], every, np.empty((0, len(every))))[1])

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
                x[step.rest], x[step.skeleton] = (
                    found[: len(step.rest)],
                    kept - found[len(step.rest) :],
                )
            for step in reversed(self.steps):
                kept = x[step.skeleton]
                x[step.rest] = found = x[step.rest] - step.backward @ kept
                x[step.skeleton] = kept - _product(step.interpolation, found, width)
        return x

    def _reduced(self, active: Array, tree: KDTree, group: list[Box]) -> tuple[Box, Step]:
        box = self._merged(group)
        rows, tolerance = self._seen_from_outside(box, active, tree)
        # Crowded nodes count for little in the mean square, but their values are wanted too.
        lengths = self._entries.lengths[box.nodes]
        care = np.clip((lengths.mean() / lengths) ** 0.25, 1, _MOST_CARE)
        rows *= care
        skeleton, rest, t = interpolation(rows, tolerance)
        return self._eliminated(box, skeleton, rest, t * care[skeleton, None] / care[rest])

    def _merged(self, group: list[Box]) -> Box:
        """Between two boxes the entries are still those of the matrix."""
        if len(group) == 1:
            return Box(
                group[0].nodes, self._entries.block(group[0].nodes, group[0].nodes), group[0].length
            )
        left, right = group
        there, back = self._entries.between(left.nodes, right.nodes)
        block = np.vstack([np.hstack([left.block, there]), np.hstack([back.T, right.block])])
        nodes = np.concatenate([left.nodes, right.nodes])
        order = self._unknowns(np.argsort(nodes))
        return Box(np.sort(nodes), block[order][:, order], left.length + right.length)

    def _seen_from_outside(self, box: Box, active: Array, tree: KDTree) -> tuple[Array, float]:
        """Real rows over the box's nodes that span all its couplings to the others, and the error
        that they may have. Beyond a circle, proxy sources on that circle stand in for the nodes."""
        entries, points = self._entries, self._entries.points[box.nodes]
        centre = (
            complex(points.real.min() + points.real.max(), points.imag.min() + points.imag.max())
            / 2
        )
        spread = np.abs(points - centre)
        radius = max(
            _PROXY_RADIUS * spread.max(), 1.001 * (spread + entries.reach[box.nodes]).max()
        )
        within = active[
            tree.query_ball_point([centre.real, centre.imag], radius, return_sorted=True)
        ]
        near = np.delete(within, np.searchsorted(within, box.nodes))
        lengths = entries.lengths[box.nodes]
        share = entries.diagonal * lengths.sum() / box.length  # each node stands for many by now
        rows = [np.zeros((1, len(points))), *entries.from_low_rank(box.nodes)]
        if len(near):
            both = entries.between(near, box.nodes)
            parts = both.view(float).reshape(2 * both.shape[1], len(points), -1)
            rows += list(np.moveaxis(parts, -1, 0))
        if len(within) < len(active):
            count = self._proxies + math.ceil(2 * entries.sharpness * spread.max())
            waves = entries.from_proxies(centre, radius, count, box.nodes)
            rows.append(waves * (share * np.sqrt(lengths / (lengths.mean() * count))))
        return np.concatenate(rows), self._tolerance * share

    def _eliminated(self, box: Box, skeleton: Array, rest: Array, t: Array) -> tuple[Box, Step]:
        width, k = self._entries.unknowns, self._entries.unknowns * len(skeleton)
        order = self._unknowns(np.concatenate([skeleton, rest]))
        x = box.block[order]
        x[k:] -= _product(t.T, x[:k], width)
        x = x.T[order]  # transposed from here on, so that the same product serves
        x[k:] -= _product(t.T, x[:k], width)
        inverse = np.linalg.inv(x[k:, k:].T)
        forward = np.concatenate([inverse, x[k:, :k].T @ inverse])
        backward = inverse @ x[:k, k:].T
        block = x[:k, :k].T - x[k:, :k].T @ backward
        kept, gone = box.nodes[skeleton], box.nodes[rest]
        step = Step(self._unknowns(kept), self._unknowns(gone), t, forward, backward)
        return Box(kept, block, box.length), step

    def _unknowns(self, nodes: Array) -> Array:
        width = self._entries.unknowns
        return nodes if width == 1 else (width * nodes[:, None] + np.arange(width)).ravel()


def interpolation(rows: Array, tolerance: float) -> tuple[Array, Array, Array]:
    """Rising columns s, the rest r, and T with rows[:, r] ≈ rows[:, s] T, by pivoted QR.

    That is slow, so the many rows are first cut down to about as many as there are columns: by
    random combinations (Liberty et al., PNAS 104, 2007) or, in a large box, by a plain QR.
    """
    count, width = rows.shape
    for few in (width // 2 + 16, width + 10):  # the first is usually enough
        if sketched := count <= _SKETCH[1] and width + 10 <= _SKETCH[0]:
            short = _gaussian()[:few, :count] @ rows / math.sqrt(few / 4)
        else:
            short = np.asarray(np.linalg.qr(rows, mode="r"))
        r, order, *_ = lapack.dgeqp3(short)
        rank = max(1, int((np.abs(r.diagonal()) > tolerance).sum()))
        if not sketched or rank <= few - 8:
            break
    t = lapack.dtrtrs(r[:rank, :rank], r[:rank, rank:])[0] if rank < r.shape[1] else r[:rank, :0]
    rising = np.argsort(order[:rank])
    return order[:rank][rising] - 1, order[rank:] - 1, t[rising]


@cache
def _gaussian() -> Array:
    return np.random.default_rng(0).standard_normal(_SKETCH)


def _product(t: Array, x: Array, width: int) -> Array:
    """A real T for the nodes, times x (nodes·width, M) for their unknowns."""
    columns = x.shape[1]
    return (t @ x.reshape(-1, width * columns).view(float)).view(x.dtype).reshape(-1, columns)
