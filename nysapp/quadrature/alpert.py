"""Alpert's hybrid Gauss-trapezoid rules (SIAM J. Sci. Comput. 20, 1999)."""

from collections.abc import Iterator
from dataclasses import dataclass

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh
from nysapp.quadrature.base import LocalRule, Scheme, table
from nysapp.quadrature.table_rule import TableRule, symmetric_rule


@dataclass(frozen=True)
class Alpert(Scheme):
    """The nodes with |i − j| < a give way to auxiliary ones at t_i ± χ_p h, with weights h w_p.

    The density reaches each by Lagrange interpolation from the order + 3 nodes around it.
    """

    order: int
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
        rules = table("alpert.csv")
        rows = rules[rules["order"] == self.order]
        return rows["node"], rows["weight"]

    @property
    def window(self) -> int:
        """a, from the fact that the weights sum to a − 1/2."""
        return round(self.rule[1].sum() + 0.5)

    def as_table(self) -> TableRule:
        nodes, weights = self.rule
        return TableRule(self.name, nodes.tolist(), weights.tolist(), self.window)

    def local_rules(self, mesh: Mesh) -> Iterator[LocalRule]:
        yield symmetric_rule(mesh, *self.rule, skip=self.window, width=self.order + 3)
