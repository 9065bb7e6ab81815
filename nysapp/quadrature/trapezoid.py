"""The periodic trapezoid rule, with no correction."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nysapp.geometry.mesh import Mesh
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import LocalRule, Scheme
from nysapp.singularities import Hypersingular, Singularity

_STEP = 1e-8  # the mean of k this far to each side is its limit, to rounding


@dataclass(frozen=True)
class Trapezoid(Scheme):
    """On a logarithm it drops the infinite diagonal, and errs by O(h log h): this is what the
    other schemes repair. A kernel that has a limit there keeps it, a_ii = h k(t_i, t_i). If that
    kernel is smooth, as Laplace's double layer is, the rule converges spectrally."""

    name = "trapezoid"
    family = "Trapezoid"
    summary = "Corrects nothing. It drops the singular node, or takes a smooth kernel's limit."
    order = 1

    def corrects(self, singularity: Singularity) -> bool:
        """It is there to be beaten, wherever it converges at all. On |δ|^−α its order is 1 − α."""
        return not isinstance(singularity, Hypersingular)

    def mismatch(self, singularity: Singularity) -> str | None:
        if self.corrects(singularity):
            return None
        return f"{self.label} diverges on {singularity.description}"

    def rules(self, kernel: Kernel, mesh: Mesh) -> Iterator[LocalRule]:
        yield from self.local_rules(mesh)
        by_gauss = kernel.corners and kernel.graded  # whose law then sets the diagonal
        if kernel.has_limit and not by_gauss:
            yield LocalRule(
                rows=np.arange(mesh.n),
                offsets=np.array([-_STEP, _STEP]),
                weights=np.full(2, mesh.weights[0] / 2),
                shifts=np.zeros(1, dtype=int),
                stencil=np.ones((2, 1)),
            )
