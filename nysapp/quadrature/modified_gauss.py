"""Gauss–Legendre panels with Kolm and Rokhlin's modified rules (Comput. Math. Appl. 41, 2001)."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field
from functools import cache

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh, PanelMesh, Panels, gauss, lagrange
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import LocalRule, PositiveWeights, table
from nysapp.quadrature.designing.on_panels import Offsets
from nysapp.quadrature.designing.stages import panel_rules
from nysapp.quadrature.panels import PanelScheme, near_rules
from nysapp.singularities import LOG, Singularity

PANEL = 10


@dataclass(frozen=True)
class PanelRule(PanelScheme):
    """On the target's own panel and the two beside it, a modified rule replaces Gauss's:
    a_ij = Σ_p v_p k(t_i, y_p) L_j(y_p), with L_j the Lagrange basis of the source panel."""

    name: str
    own: tuple[Offsets, ...] = field(repr=False)  # from each target in the panel's left half
    next: Offsets = field(repr=False)  # from the left end of a panel that lies to the right
    singularity: Singularity = LOG

    adaptive = True

    @property
    def order(self) -> int:  # type: ignore[override]
        return 2 * len(self.own)

    multiple = order  # type: ignore[assignment]

    @property
    def summary(self) -> str:
        return f"Gauss panels of {self.order} nodes, with special rules on the three nearest."

    def modified(self, target: int, side: int) -> tuple[Array, Array]:
        """Offsets from Gauss node `target` of [−1, 1], and weights, for [−1, 1] + 2·side."""
        if side == 0:
            mirror = -1 if target >= len(self.own) else 1
            offsets, weights = np.array(self.own[min(target, self.order - 1 - target)])
            return mirror * offsets, weights
        offsets, weights = np.array(self.next)
        return side * (offsets + (1 - side * gauss(self.order)[0][target])), weights

    def rules(self, kernel: Kernel, mesh: Mesh) -> Iterator[LocalRule]:
        """With fewer than ten nodes, Gauss's rule is too coarse for the panels beyond those three.
        Its error there would hardly fall with N."""
        yield from super().rules(kernel, mesh)
        if isinstance(mesh, Panels) and self.order < PANEL:
            yield from near_rules(kernel, mesh)

    def local_rules(self, mesh: Mesh) -> Iterator[LocalRule]:
        assert isinstance(mesh, PanelMesh)
        order = self.order
        x, w = gauss(order)
        halves = mesh.lengths / 2
        for side in (-1, 0, 1):
            panels = mesh.beside(side)
            own, scale = halves[panels, None], halves[(panels + side) % mesh.count, None]
            if isinstance(mesh, Panels):  # one pattern serves every panel
                own = scale = halves[0]
            for target in range(order):
                offsets, weights = self.modified(target, side)
                shifts = np.arange(order) + side * order - target
                dropped = shifts != 0  # the smooth rule has no diagonal to drop
                interpolation = lagrange(x, offsets + (x[target] - 2 * side))
                offsets = np.concatenate([offsets, (x + 2 * side - x[target])[dropped]])
                yield LocalRule(
                    rows=panels * order + target,
                    # The way to the shared end is measured in the target's own panel.
                    offsets=scale * offsets + (own - scale) * (side - x[target]),
                    weights=scale * np.concatenate([weights, -w[dropped]]),
                    shifts=shifts,
                    stencil=np.vstack([interpolation, np.eye(order)[dropped]]),
                )


@dataclass(frozen=True)
class ModifiedGauss(PositiveWeights, PanelScheme):
    """The `PanelRule` of ten nodes."""

    _: KW_ONLY
    singularity: Singularity = LOG

    name = "modified-gauss"
    family = "Modified Gaussian"
    summary = "Ten-point Gauss panels, with special rules on the three nearest the singularity."
    order = PANEL
    multiple = PANEL
    adaptive = True

    @property
    def rule(self) -> PanelRule:
        if self.singularity == LOG:
            return _stored()
        return PanelRule(self.name, *panel_rules(PANEL, self.singularity), self.singularity)

    def prepare(self) -> None:
        _ = self.rule

    def local_rules(self, mesh: Mesh) -> Iterator[LocalRule]:
        return self.rule.local_rules(mesh)


def _stored() -> PanelRule:
    return stored_rule(ModifiedGauss.name, "kolm-rokhlin")


@cache
def stored_rule(name: str, files: str) -> PanelRule:
    """From a pair of tables, for the logarithm."""

    def offsets(rows: Array) -> Offsets:
        return Offsets(tuple(rows["offset"].tolist()), tuple(rows["weight"].tolist()))

    rules = table(f"{files}-own.csv")
    own = tuple(offsets(rules[rules["target"] == k]) for k in np.unique(rules["target"]))
    return PanelRule(name, own, offsets(table(f"{files}-next.csv")))


def modified_rule(target: int, side: int) -> tuple[Array, Array]:
    """`PanelRule.modified`, of the built-in scheme."""
    return _stored().modified(target, side)
