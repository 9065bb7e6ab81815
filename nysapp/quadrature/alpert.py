"""Alpert's hybrid Gauss-trapezoid rules (SIAM J. Sci. Comput. 20, 1999)."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh
from nysapp.quadrature.base import LocalRule, PositiveWeights, table
from nysapp.quadrature.designing.hybrid import skip_of
from nysapp.quadrature.designing.stages import alpert_rule
from nysapp.quadrature.table_rule import TableRule, symmetric_rule
from nysapp.singularities import LOG, Singularity


@dataclass(frozen=True)
class Alpert(PositiveWeights):
    """The nodes with |i − j| < a give way to auxiliary ones at t_i ± χ_p h, with weights h w_p.

    The density reaches each by Lagrange interpolation from the order + 3 nodes around it.
    """

    order: int
    _: KW_ONLY
    singularity: Singularity = LOG

    family = "Alpert"
    summary = "Swaps the nodes next to the singularity for auxiliary ones, and interpolates."

    @property
    def name(self) -> str:  # type: ignore[override]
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
        if self.singularity != LOG:
            nodes, weights, _ = alpert_rule(self.order, self.singularity)
            return np.array(nodes, dtype=float), np.array(weights, dtype=float)
        rules = table("alpert.csv")
        rows = rules[rules["order"] == self.order]
        return rows["node"], rows["weight"]

    @property
    def window(self) -> int:
        """a. The weights sum to a − 1/2."""
        return skip_of(self.order, self.singularity)

    def prepare(self) -> None:
        _ = self.rule

    def as_table(self) -> TableRule:
        nodes, weights = self.rule
        return TableRule(self.name, nodes.tolist(), weights.tolist(), self.window, self.singularity)

    def local_rules(self, mesh: Mesh) -> Iterator[LocalRule]:
        yield symmetric_rule(mesh, *self.rule, skip=self.window, width=self.order + 3)
