"""Any block of the system matrix, on demand, for the fast direct solver.

Rows and columns are scaled by the roots of the nodes' lengths. That makes the smooth rule
√l_i k(x_i, x_j) √l_j, so that one interpolation serves rows and columns alike, and it keeps crowded
meshes well conditioned (Bremer, J. Comput. Phys. 231, 2012). A node's unknowns lie side by side.
"""

from functools import cached_property, partial
from typing import Any, cast

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled, on_threads, times
from nysapp.operators.layer import LayerKernel
from nysapp.operators.tiles import Side
from nysapp.solvers.system import Discretisation

_PAIRS_AT_ONCE = 20_000  # which stay in the cache


class Entries:
    def __init__(self, system: Discretisation) -> None:
        self._kernel = kernel = cast(LayerKernel, system.problem.operator)
        self.points, self.normals, self.lengths, crowding = kernel.nodes(system.mesh)
        self.starts = system.mesh.starts
        self.unknowns = kernel.unknowns
        self.sharpness = kernel.sharpness
        own_size = self.lengths**-1 if kernel.singularity.is_pole else self.lengths
        self.diagonal = abs(system.problem.identity) or float(own_size.mean())  # its size
        self._roots = np.sqrt(self.lengths)
        self._owners = kernel.owners(system.mesh)

        # The scaled matrix is row_scales × the true one ÷ column_scales, in the true one's order.
        rows, columns = kernel.crowded_at(system.mesh)
        self.row_scales = (self._roots / np.where(rows, crowding, 1)).ravel()
        self.column_scales = (self._roots / np.where(columns, crowding, 1)).ravel()
        self.by_node = np.arange(len(self.row_scales)).reshape(self.unknowns, -1).T.ravel()

        sparse = system.sparse_part()
        self.dtype = np.result_type(kernel.dtype, sparse.dtype)
        values = sparse.data.astype(self.dtype, copy=False)
        self._sparse = sparse.indptr, sparse.indices, values, self.row_scales, self.column_scales
        self.reach = _reach(sparse.indptr, sparse.indices, self.points)  # of each node's correction

        self._low_rank = None  # U and Vᵀ, as (nodes, unknowns, rank)
        if factors := system.finite_rank():
            left = factors[0] * self.row_scales[:, None]
            right = factors[1].T / self.column_scales[:, None]
            shape = len(self.points), self.unknowns, -1
            self._low_rank = left[self.by_node].reshape(shape), right[self.by_node].reshape(shape)

    def between(self, rows: Array, columns: Array) -> Array:
        """For rising lists of nodes with none in common: A[rows, columns], and the transpose of
        A[columns, rows]."""
        out = self._zeros(2, rows, columns)
        there = out[0].transpose(1, 0, 3, 2)
        back = out[1].transpose(3, 2, 1, 0)
        self._kernel.add_blocks(self._side(rows), self._side(columns), there, back)
        self._add_the_rest(rows, columns, there)
        self._add_the_rest(columns, rows, back)
        return out.reshape(2, self.unknowns * len(rows), -1)

    def block(self, rows: Array, columns: Array) -> Array:
        """A[rows, columns], for any rising lists of nodes."""
        (out,) = self._zeros(1, rows, columns)
        there = out.transpose(1, 0, 3, 2)
        self._kernel.add_blocks(self._side(rows), self._side(columns), there, None)
        _clear_diagonal(rows, columns, there)
        self._add_the_rest(rows, columns, there)
        return out.reshape(self.unknowns * len(rows), -1)

    def rows(self, nodes: Array) -> Array:
        """Whole ones."""
        count = len(self.points)
        out = np.empty((self.unknowns * len(nodes), self.unknowns * count), self.dtype)
        step = max(1, _PAIRS_AT_ONCE // len(nodes))

        def fill(start: int) -> None:
            block = self.block(nodes, np.arange(start, min(start + step, count)))
            out[:, self.unknowns * start : self.unknowns * (start + step)] = block

        list(on_threads(fill, range(0, count, step)))
        return out

    def times(self, x: Array) -> Array:
        """A @ x, a few rows at a time, in O(N²)."""
        every = np.arange(len(self.points))
        chunks = np.array_split(every, len(every) // 32 + 1)
        blocks = partial(self.block, columns=every)
        return np.concatenate(list(on_threads(lambda rows: blocks(rows) @ x, chunks)))

    @property
    def nbytes(self) -> int:
        return sum(each.nbytes for each in self._sparse) + 64 * len(self.points)

    def from_proxies(self, centre: complex, radius: float, count: int, nodes: Array) -> Array:
        """Real functions at the nodes, (functions, nodes), of about unit size. They span the
        kernel between these nodes and all that lies beyond this circle."""
        box = self._side(nodes)
        box = box._replace(points=box.points - centre, origin=centre)
        return self._kernel.proxies(box, radius, count)

    def from_low_rank(self, nodes: Array) -> Array:
        """Real rows over the nodes that span the part of low rank, at its own size."""
        if self._low_rank is None:
            return np.empty((0, len(nodes)))
        return np.ascontiguousarray(self._low_rank_rows[nodes].T)

    @cached_property
    def _low_rank_rows(self) -> Array:
        """Each factor times the size of the other, (nodes, rows)."""
        assert self._low_rank is not None
        left, right = (each.reshape(len(each), -1) for each in self._low_rank)
        sizes = [np.linalg.norm(each, axis=0).max() for each in (right, left)]
        return np.hstack([left * sizes[0], right * sizes[1]])

    def _side(self, nodes: Array) -> Side:
        roots = self._roots[nodes][None]
        if self.unknowns > 1:
            roots = np.repeat(roots, self.unknowns, axis=0)
        owners = None if self._owners is None else self._owners[nodes]
        return Side(self.points[nodes], self.normals[nodes], roots, roots, owners)

    def _zeros(self, count: int, rows: Array, columns: Array) -> Array:
        return np.zeros((count, len(rows), self.unknowns, len(columns), self.unknowns), self.dtype)

    def _add_the_rest(self, rows: Array, columns: Array, out: Array) -> None:
        """The identity, the correction and the part of low rank, to (unknowns, M, unknowns, P)."""
        _add_sparse(*self._sparse, rows, columns, out)
        if self._low_rank:
            left, right = self._low_rank
            out += np.tensordot(left[rows], right[columns], (2, 2)).transpose(1, 0, 3, 2)


@compiled
def _clear_diagonal(rows: Array, columns: Array, out: Any) -> None:
    for x in range(len(rows)):
        y = np.searchsorted(columns, rows[x])
        if y < len(columns) and columns[y] == rows[x]:
            out[:, x, :, y] = 0


@compiled
def _add_sparse(
    starts: Array,
    indices: Array,
    values: Array,
    row_scales: Array,
    column_scales: Array,
    rows: Array,
    columns: Array,
    out: Any,
) -> None:
    unknowns = len(out)
    n = len(row_scales) // unknowns
    for equation in range(unknowns):
        for x in range(len(rows)):
            row = equation * n + rows[x]
            for k in range(starts[row], starts[row + 1]):
                column = node = indices[k]
                unknown = 0
                while node >= n:
                    node -= n
                    unknown += 1
                if node < columns[0] or node > columns[-1]:
                    continue
                y = node - columns[0]  # if the columns follow each other
                if y >= len(columns) or columns[y] != node:
                    y = np.searchsorted(columns, node)
                if columns[y] == node:
                    scale = row_scales[row] / column_scales[column]
                    out[equation, x, unknown, y] += times(values[k], scale)


@compiled
def _reach(starts: Array, indices: Array, points: Array) -> Array:
    n = len(points)
    squares = np.zeros(n)
    for row in range(len(starts) - 1):
        i = row % n
        for column in indices[starts[row] : starts[row + 1]]:
            j = column % n
            chord = points[i] - points[j]
            square = chord.real**2 + chord.imag**2
            squares[i] = max(squares[i], square)
            squares[j] = max(squares[j], square)
    return np.sqrt(squares)
