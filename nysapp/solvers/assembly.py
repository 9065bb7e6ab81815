"""The dense system matrix: the smooth rule, plus the correction, plus the identity term."""

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh
from nysapp.problems.base import Problem
from nysapp.quadrature.base import Scheme


def assemble(problem: Problem, scheme: Scheme, mesh: Mesh, smooth: Array | None = None) -> Array:
    """identity·I + A, as (*batch, N, N). `smooth` is the kernel's matrix, if already at hand."""
    kernel = problem.operator
    correction = scheme.correction(kernel, mesh)
    if smooth is None or correction.log_weights is not None:
        matrix = kernel.matrix(mesh, correction.log_weights)
    else:
        matrix = smooth.copy()
    matrix = matrix.astype(np.result_type(matrix, correction.values), copy=False)
    places = correction.rows * mesh.n + correction.columns
    for index in np.ndindex(kernel.batch):
        entries = matrix[index].reshape(-1)
        np.add.at(entries, places, correction.values[index])
        entries[:: mesh.n + 1] += problem.identity
    return matrix
