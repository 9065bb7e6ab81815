"""Alpert's hybrid Gauss-trapezoid rules (SIAM J. Sci. Comput. 20, 1999)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD, Mesh, lagrange
from nysapp.quadrature.base import LocalRule, Scheme, table


@dataclass(frozen=True)
class Alpert(Scheme):
    """The nodes with |i − j| < a give way to auxiliary ones at t_i ± χ_p h, with weights h w_p.

    The density reaches each by Lagrange interpolation from the order + 3 nodes around it.
    """

    order: int
    family = "Alpert"
    summary = "Swaps the nodes next to the singularity for auxiliary ones, and interpolates."

    @property
    def name(self) -> str:
        return f"alpert-{self.order}"

    @property
    def label(self) -> str:
        return f"{self.family} {self.order}"

    @property
    def min_n(self) -> int:
        return max(2 * self.window, self.order + 3)

    @property
    def rule(self) -> tuple[Array, Array]:
        """The nodes χ_p and weights w_p, in units of the step."""
        rules = table("alpert.csv")
        rows = rules[rules["order"] == self.order]
        return rows["node"], rows["weight"]

    @property
    def window(self) -> int:
        """a, from the fact that the weights sum to a − 1/2."""
        return round(self.rule[1].sum() + 0.5)

    def local_rules(self, mesh: Mesh) -> Iterator[LocalRule]:
        nodes, weights = self.rule
        dropped = np.arange(1, self.window)
        width = self.order + 3
        firsts = np.floor(nodes - width / 2).astype(int) + 1
        reach = firsts.max() + width - 1
        stencil = np.zeros((len(nodes) + len(dropped), 2 * reach + 1))
        for row, node, first in zip(stencil, nodes, firsts, strict=False):
            around = first + np.arange(width)
            row[reach + around] = lagrange(around, np.asarray(node))
        stencil[len(nodes) + dropped - 1, reach + dropped] = 1

        step = PERIOD / mesh.n
        yield LocalRule(
            rows=np.arange(mesh.n),
            offsets=step * np.outer([1, -1], np.concatenate([nodes, dropped])).ravel(),
            weights=step * np.tile(np.concatenate([weights, -np.ones(len(dropped))]), 2),
            shifts=np.arange(-reach, reach + 1),
            stencil=np.vstack([stencil, stencil[:, ::-1]]),
        )
