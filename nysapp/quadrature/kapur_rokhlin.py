"""Kapur and Rokhlin's corrected trapezoid rules (SIAM J. Numer. Anal. 34, 1997)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh
from nysapp.quadrature.base import LocalRule, Scheme, table
from nysapp.quadrature.table_rule import TableRule, symmetric_rule


@dataclass(frozen=True)
class KapurRokhlin(Scheme):
    """c_ij = h (γ_l + γ_−l) k(t_i, t_j) for 0 < l = |i − j| ≤ order."""

    order: int
    family = "Kapur–Rokhlin"
    summary = "Reweights the nodes next to the singularity, with large weights of alternating sign."

    @property
    def name(self) -> str:  # type: ignore[override]
        return f"kapur-rokhlin-{self.order}"

    @property
    def label(self) -> str:
        return f"{self.family} {self.order}"

    @property
    def min_n(self) -> int:
        return 2 * self.order

    @property
    def weights(self) -> Array:
        """γ_l + γ_−l for l = 1 … order."""
        rules = table("kapur-rokhlin.csv")
        return rules["weight"][rules["order"] == self.order]

    def as_table(self) -> TableRule:
        return TableRule(self.name, range(1, self.order + 1), self.weights.tolist(), skip=1)

    def local_rules(self, mesh: Mesh) -> Iterator[LocalRule]:
        yield symmetric_rule(mesh, np.arange(1.0, self.order + 1), self.weights, skip=1, width=1)
