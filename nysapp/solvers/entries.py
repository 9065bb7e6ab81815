"""Any block of the system matrix, on demand, for the fast direct solver.

Rows and columns are scaled by the roots of the nodes' lengths. That makes the smooth rule
√l_i k(x_i, x_j) √l_j, so that one interpolation serves rows and columns alike, and it keeps crowded
meshes well conditioned (Bremer, J. Comput. Phys. 231, 2012). A node's unknowns lie side by side.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from nysapp.arrays import Array
from nysapp.compiled import compiled, on_threads
from nysapp.operators.traces import Term, Traces, pair
from nysapp.pdes.green import Medium, radial, times
from nysapp.solvers.system import Discretisation


class Entries:
    def __init__(self, system: Discretisation) -> None:
        kernel: Traces = system.problem.operator.traces
        self.points, self.normals, self.lengths, crowding = kernel.nodes(system.mesh)
        self.unknowns, self.sharpness, roots = (
            kernel.unknowns,
            kernel.sharpness,
            np.sqrt(self.lengths),
        )
        # The scaled matrix is row_scales × the true one ÷ column_scales, in the true one's order.
        self.row_scales = np.concatenate([roots, roots / crowding][: self.unknowns])
        self.column_scales = self.row_scales.copy()
        if kernel.acts_on_flux:
            self.column_scales[-len(roots) :] = roots / crowding
        self.diagonal = abs(system.problem.identity) or float(self.lengths.mean())  # its size

        sparse: csr_array = system.sparse_part()
        self._kernel = (*kernel.compiled, self.unknowns, self.points, self.normals, roots)
        scales = self.row_scales, self.column_scales
        self._sparse = (
            sparse.indptr,
            sparse.indices,
            sparse.data.astype(complex, copy=False),
            *scales,
        )
        self.reach = _reach(sparse.indptr, sparse.indices, self.points)  # of each node's correction

    def between(self, rows: Array, columns: Array, both: bool = True) -> Array:
        """For rising lists of nodes: A[rows, columns], and the transpose of A[columns, rows]."""
        out = np.empty((2, self.unknowns * len(rows), self.unknowns * len(columns)), dtype=complex)
        _smooth(*self._kernel, rows, columns, rows is columns, out)
        _add_sparse(*self._sparse, self.unknowns, rows, columns, out[0])
        if both:
            _add_sparse(*self._sparse, self.unknowns, columns, rows, out[1].T)
        return out if both else out[0]

    def among(self, nodes: Array) -> Array:
        return self.between(nodes, nodes, both=False)

    def rows(self, nodes: Array) -> Array:
        """Whole ones."""
        every = np.arange(len(self.points))
        out = np.empty((len(nodes), self.unknowns, self.unknowns * len(every)), dtype=complex)
        each = on_threads(partial(self.between, columns=every, both=False), nodes[:, None])
        for k, rows in enumerate(each):
            out[k] = rows
        return out.reshape(-1, out.shape[-1])

    def times(self, x: Array) -> Array:
        """A @ x, a few rows at a time, in O(N²)."""
        every = np.arange(len(self.points))
        chunks = np.array_split(every, len(every) // 32 + 1)
        return np.concatenate(
            list(on_threads(lambda rows: self.between(rows, every, False) @ x, chunks))
        )

    @property
    def nbytes(self) -> int:
        return sum(each.nbytes for each in self._sparse) + 56 * len(self.points)

    def from_proxies(self, centre: complex, radius: float, count: int, nodes: Array) -> Array:
        """Real functions at the nodes, (functions, nodes), of about unit size. They span the values
        and normal derivatives of every wave that comes from beyond this circle."""
        circle = radius * np.exp(2j * np.pi * np.arange(count) / count)
        out = np.empty((self.unknowns, count, 4, len(nodes)))
        for medium, own in zip(self._kernel[:2], out, strict=False):
            _proxies(medium, circle, self.points[nodes] - centre, self.normals[nodes], own)
        return out.reshape(-1, len(nodes))


@compiled
def _smooth(
    outside: Medium,
    inside: Medium,
    first: Term,
    second: Term,
    unknowns: int,
    points: Array,
    normals: Array,
    roots: Array,
    rows: Array,
    columns: Array,
    same: bool,
    out: Array,
) -> None:
    """If the rows and columns are the `same`, only out[0] is filled."""
    transposed, zero = out[0].T if same else out[1], (0j, 0j, 0j, 0j)
    for x in range(len(rows)):
        for y in range(x if same else 0, len(columns)):
            i, j = rows[x], columns[y]
            there = back = zero
            if i != j:
                geometry = points[i] - points[j], normals[i], normals[j]
                there, back = pair(outside, inside, first, second, unknowns > 1, geometry, 0.0)
            scale = roots[i] * roots[j]
            if unknowns == 1:
                out[0, x, y] = times(there[0] + there[1], scale)
                transposed[x, y] = times(back[0] + back[1], scale)
                continue
            for k in range(4):
                out[0, 2 * x + k // 2, 2 * y + k % 2] = times(there[k], scale)
                transposed[2 * x + k % 2, 2 * y + k // 2] = times(back[k], scale)


@compiled
def _add_sparse(
    starts: Array,
    indices: Array,
    values: Array,
    row_scales: Array,
    column_scales: Array,
    unknowns: int,
    rows: Array,
    columns: Array,
    out: Any,
) -> None:
    n = len(row_scales) // unknowns
    for x in range(unknowns * len(rows)):
        row = x % unknowns * n + rows[x // unknowns]
        for k in range(starts[row], starts[row + 1]):
            column = indices[k]
            second = 1 if column >= n else 0
            node = column - second * n
            if node < columns[0] or node > columns[-1]:
                continue
            y = np.searchsorted(columns, node)
            if columns[y] == node:
                scale = row_scales[row] / column_scales[column]
                out[x, unknowns * y + second] += times(values[k], scale)


@compiled
def _reach(starts: Array, indices: Array, points: Array) -> Array:
    n, squares = len(points), np.zeros(len(points))
    for row in range(len(starts) - 1):
        i = row % n
        for column in indices[starts[row] : starts[row + 1]]:
            j = column - n * (column >= n)
            chord = points[i] - points[j]
            square = chord.real**2 + chord.imag**2
            squares[i], squares[j] = max(squares[i], square), max(squares[j], square)
    return np.sqrt(squares)


@compiled
def _proxies(medium: Medium, circle: Array, points: Array, normals: Array, out: Array) -> None:
    radius = abs(circle[0])
    size = math.sqrt(1 + medium.size * radius)  # a wave falls as one over this
    per_slope = size * radius / (1 + medium.size * radius)
    for p, source in enumerate(circle):
        for j in range(len(points)):
            chord = source - points[j]
            single, slope, _ = radial(medium, math.sqrt(chord.real**2 + chord.imag**2), 1.0, 0.0)
            double = times(slope, (normals[j].conjugate() * chord).real * per_slope)
            out[p, 0, j], out[p, 1, j] = size * single.real, size * single.imag
            out[p, 2, j], out[p, 3, j] = double.real, double.imag
