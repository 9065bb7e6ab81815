"""Kapur and Rokhlin's corrected trapezoid rules (SIAM J. Numer. Anal. 34, 1997)."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh
from nysapp.quadrature.base import LocalRule, Scheme, table
from nysapp.quadrature.designing.on_grid import fewest_weights, kapur_rokhlin_weights
from nysapp.quadrature.table_rule import TableRule, symmetric_rule
from nysapp.singularities import LOG, Singularity


@dataclass(frozen=True)
class KapurRokhlin(Scheme):
    """c_ij = h (γ_l + γ_−l) k(t_i, t_j) for 0 < l = |i − j| ≤ width."""

    order: int
    _: KW_ONLY
    singularity: Singularity = LOG

    family = "Kapur–Rokhlin"
    summary = "Reweights the nodes next to the singularity, with large weights of alternating sign."

    @property
    def name(self) -> str:  # type: ignore[override]
        return f"kapur-rokhlin-{self.order}"

    @property
    def label(self) -> str:
        return f"{self.family} {self.order}"

    @property
    def width(self) -> int:
        return fewest_weights(self.order, self.singularity)

    @property
    def min_n(self) -> int:
        return 2 * self.width

    @property
    def weights(self) -> Array:
        """γ_l + γ_−l for l = 1 … width."""
        if self.singularity != LOG:
            designed = kapur_rokhlin_weights(self.order, self.width, self.singularity)
            return np.array(designed, dtype=float)
        rules = table("kapur-rokhlin.csv")
        return rules["weight"][rules["order"] == self.order]

    def prepare(self) -> None:
        _ = self.weights

    def as_table(self) -> TableRule:
        nodes = range(1, self.width + 1)
        return TableRule(self.name, nodes, self.weights.tolist(), 1, self.singularity)

    def local_rules(self, mesh: Mesh) -> Iterator[LocalRule]:
        yield symmetric_rule(mesh, np.arange(1.0, self.width + 1), self.weights, skip=1, width=1)
