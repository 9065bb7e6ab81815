"""An operator applied to a known function, on its curve, by the best rule for the mesh."""

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.helsing import Helsing
from nysapp.quadrature.kress import Kress
from nysapp.quadrature.modified_gauss import ModifiedGauss

_MOST_NODES = 6000  # for a dense matrix


def applied(kernel: Kernel, mesh: Mesh, values: Array) -> Array | None:
    """∫ k(t, s) f(s) ds at the nodes of one curve, for the functions f with these values (F, N).

    It is None if no rule suits, or N is too large.
    """
    if mesh.n > _MOST_NODES or kernel.split_loss > 2:
        return None
    for scheme in (Kress(), Helsing(), ModifiedGauss()):
        if mesh.n >= scheme.min_n_for(kernel) and scheme.fits(kernel, mesh):
            correction = scheme.correction(kernel, mesh)
            matrix = kernel.matrix(mesh, correction.log_weights)
            np.add.at(matrix, (correction.rows, correction.columns), correction.values)
            return np.einsum("ij,fj->fi", matrix, values)
    return None
