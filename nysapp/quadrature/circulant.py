"""The dense part of a product rule's correction, which is formed only where it is added."""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh
from nysapp.operators.kernel import Kernel

_ROWS_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class Circulant:
    """weights[(j − i) mod N]·φ_ij off the diagonal, on one curve whose first node is `start`."""

    kernel: Kernel
    mesh: Mesh
    weights: Array
    start: int = 0

    def add_to(self, matrix: Array) -> None:
        """That of all the curves, (*batch, N, N), or with a block for each pair of unknowns."""
        n = self.mesh.n
        unknowns = self.kernel.unknowns
        if unknowns > 1:
            size = len(matrix) // unknowns
            matrix = matrix.reshape(unknowns, size, unknowns, size).swapaxes(1, 2)
        shifts = np.arange(1, n)
        offsets = self.mesh.offsets(np.array(0), shifts)
        for rows in np.array_split(np.arange(n)[:, None], n // _ROWS_AT_ONCE + 1):
            phi = self.kernel.factor(self.mesh.nodes[rows], offsets)
            columns = (rows + shifts) % n
            matrix[..., self.start + rows, self.start + columns] += self.weights[1:] * phi
