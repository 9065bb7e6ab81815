"""A scheme as a subclass: the rule of Sidi and Israeli (J. Sci. Comput. 3, 1988).

For k = φ log(4 sin²((t − s)/2)) + ψ it is the trapezoid rule with the diagonal entry

    a_ii = h (ψ + 2 φ log(h/2π)).

To see it on the page: nysapp serve --plugin examples/own_scheme.py
"""

from dataclasses import dataclass

import numpy as np

import nysapp as ny


@ny.register
@dataclass(frozen=True)
class SidiIsraeli(ny.Scheme):
    """Changes only the diagonal, by the first term of the trapezoid rule's error."""

    name = "sidi-israeli"
    label = "Sidi–Israeli"
    order = 3
    needs_split = True

    def reweighting(self, kernel, mesh):
        h, diagonal = 2 * np.pi / mesh.n, np.arange(mesh.n)
        phi, psi = kernel.split(mesh.nodes, np.zeros(1))
        return ny.Correction(diagonal, diagonal, h * (psi + 2 * phi * np.log(h / (2 * np.pi))))


if __name__ == "__main__":
    errors = ny.convergence(ny.ModelEquation(), SidiIsraeli(), [100, 200, 400])["error"]
    orders = -np.diff(np.log2(errors))
    print("Measured orders:", orders)
    assert np.allclose(orders, 3, atol=0.05)
