"""One row of a scheme's matrix, without the others: all that a single integral needs."""

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import Scheme


def usual_target(scheme: Scheme) -> int:
    """The first node, or on panels one in the middle of the first."""
    return (scheme.multiple - 1) // 2


def one_row(scheme: Scheme, kernel: Kernel, mesh: Mesh, target: int) -> tuple[Array, Array]:
    """For a scalar kernel with no corners: columns, and entries that add where those repeat."""
    nodes = mesh.nodes
    others = np.delete(np.arange(mesh.n), target)
    t = nodes[target : target + 1]
    offsets = mesh.offsets(np.array(target), others)
    smooth = kernel(t, offsets) * mesh.weights[others]

    reweighting = scheme.reweighting(kernel, mesh)
    if reweighting.log_weights is not None:
        logs = kernel.log_factor(t, offsets)
        smooth = smooth + reweighting.log_weights[abs(others - target)] * logs
    for each in reweighting.circulants:
        smooth = smooth + each.weights[(others - target) % mesh.n] * kernel.factor(t, offsets)

    own = reweighting.rows == target
    columns = [others, reweighting.columns[own]]
    entries = [smooth, reweighting.values[own]]
    for rule in scheme.rules_for(kernel, mesh, target):
        applied = rule.applied(kernel, nodes)
        columns.append(applied.columns)
        entries.append(applied.values)
    return np.concatenate(columns), np.concatenate(entries)
