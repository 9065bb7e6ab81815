"""Gauss–Legendre panels with Kolm and Rokhlin's modified rules (Comput. Math. Appl. 41, 2001)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh, PanelMesh, Panels, gauss, lagrange
from nysapp.quadrature.base import LocalRule, table
from nysapp.quadrature.panels import PanelScheme

PANEL = 10


def modified_rule(target: int, side: int) -> tuple[Array, Array]:
    """Offsets from Gauss node `target` of [−1, 1], and weights, for the panel [−1, 1] + 2·side.

    They integrate p(s) + q(s) log|t − s| for polynomials of degree under 20.
    """
    if side == 0:
        mirror = -1 if target >= PANEL // 2 else 1
        rules = table("kolm-rokhlin-own.csv")
        rule = rules[rules["target"] == min(target, PANEL - 1 - target)]
        return mirror * rule["offset"], rule["weight"]
    rule = table("kolm-rokhlin-next.csv")
    return side * (rule["offset"] + (1 - side * gauss(PANEL)[0][target])), rule["weight"]


@dataclass(frozen=True)
class ModifiedGauss(PanelScheme):
    """On the target's own panel and the two beside it, a modified rule replaces Gauss's:
    a_ij = Σ_p v_p k(t_i, y_p) L_j(y_p), with L_j the Lagrange basis of the source panel."""

    name = "modified-gauss"
    family = "Modified Gaussian"
    summary = "Ten-point Gauss panels, with special rules on the three nearest the singularity."
    order = PANEL
    multiple = PANEL
    adaptive = True

    def local_rules(self, mesh: Mesh) -> Iterator[LocalRule]:
        assert isinstance(mesh, PanelMesh)
        x, w = gauss(PANEL)
        halves = mesh.lengths / 2
        for side in (-1, 0, 1):
            panels = mesh.beside(side)
            own, scale = halves[panels, None], halves[(panels + side) % mesh.count, None]
            if isinstance(mesh, Panels):  # one pattern serves every panel
                own = scale = halves[0]
            for target in range(PANEL):
                offsets, weights = modified_rule(target, side)
                shifts = np.arange(PANEL) + side * PANEL - target
                dropped = shifts != 0  # the smooth rule has no diagonal to drop
                interpolation = lagrange(x, offsets + (x[target] - 2 * side))
                offsets = np.concatenate([offsets, (x + 2 * side - x[target])[dropped]])
                yield LocalRule(
                    rows=panels * PANEL + target,
                    # The way to the shared end is measured in the target's own panel.
                    offsets=scale * offsets + (own - scale) * (side - x[target]),
                    weights=scale * np.concatenate([weights, -w[dropped]]),
                    shifts=shifts,
                    stencil=np.vstack([interpolation, np.eye(PANEL)[dropped]]),
                )
