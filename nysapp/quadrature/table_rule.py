"""Any symmetric correction to the trapezoid rule, from its table of nodes and weights."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import AccuracyWarning, InputError, check_array, check_integer, quoted
from nysapp.geometry.mesh import PERIOD, Mesh, lagrange
from nysapp.quadrature.base import OWN as OWN
from nysapp.quadrature.base import OWN_LABEL, LocalRule, Scheme
from nysapp.quadrature.moments import MET, Moments
from nysapp.quadrature.moments import moment_residuals as moment_residuals  # its earlier home
from nysapp.singularities import LOG, Singularity, check_singularity

WIDEST, MOST_NODES = 100, 200
_NEAREST = 1e-12  # spacings; nearer than this, t + δ rounds to t on a fine mesh


def symmetric_rule(mesh: Mesh, nodes: Array, weights: Array, skip: int, width: int) -> LocalRule:
    """Drop the mesh's nodes with |i − j| < skip, and add h·weights at t_i ± nodes·h.

    Off the mesh, σ comes by Lagrange interpolation from the `width` mesh nodes around.
    """
    nodes = np.concatenate([nodes, np.arange(1, skip)])
    weights = np.concatenate([weights, -np.ones(skip - 1)])
    stencils = [
        np.array([int(x)]) if x.is_integer() else math.floor(x - width / 2) + 1 + np.arange(width)
        for x in nodes
    ]
    reach = max((int(np.abs(around).max()) for around in stencils), default=0)
    stencil = np.zeros((len(nodes), 2 * reach + 1))
    for row, node, around in zip(stencil, nodes, stencils, strict=True):
        row[reach + around] = lagrange(around, np.asarray(node))
    step = PERIOD / mesh.n
    return LocalRule(
        rows=np.arange(mesh.n),
        offsets=step * np.concatenate([nodes, -nodes]),
        weights=step * np.tile(weights, 2),
        shifts=np.arange(-reach, reach + 1),
        stencil=np.vstack([stencil, stencil[:, ::-1]]),
    )


@dataclass(frozen=True)
class TableRule(Scheme):
    """A symmetric correction to the trapezoid rule, in units of the spacing h.

    Mesh nodes with |i − j| < skip are dropped, and h·weights[p]·k·σ is added at t_i ± nodes[p]·h.
    A whole number in `nodes` adds to that mesh node's weight. So Alpert 6 is its table with
    skip = 3, and Kapur–Rokhlin 2 is nodes [1, 2] with skip = 1. The table is judged, and serves,
    for its `singularity`.
    """

    name: str
    nodes: Sequence[float]
    weights: Sequence[float]
    skip: int
    singularity: Singularity = LOG

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip()):
            raise InputError(f"A rule's name cannot be {quoted(self.name)}: pass some text.")
        nodes, weights = check_array("nodes", self.nodes), check_array("weights", self.weights)
        skip = check_integer("The skip", self.skip, 1, WIDEST)
        _check_table(nodes, weights, skip)
        object.__setattr__(self, "nodes", tuple(nodes.tolist()))
        object.__setattr__(self, "weights", tuple(weights.tolist()))
        object.__setattr__(self, "skip", skip)
        check_singularity(self.singularity)
        if self.moments.pole_residual > MET:
            raise InputError(
                "The table misses the moment of 1/x², so it diverges on a hypersingular kernel: "
                "use one whose weights have Σ w/x² = −ζ(2, skip)."
            )
        self._warn_if_misdeclared()

    def _warn_if_misdeclared(self) -> None:
        if other := self.moments.other_singularity:
            warnings.warn(
                f"{self.misdeclaration}: pass singularity=ny.{other!r}.",
                AccuracyWarning,
                stacklevel=4,
            )

    @property
    def moments(self) -> Moments:
        return Moments(np.array(self.nodes), np.array(self.weights), self.skip, self.singularity)

    @cached_property
    def misdeclaration(self) -> str | None:
        """If the table is plainly made for another singularity than its own, a sentence on that."""
        if other := self.moments.other_singularity:
            return (
                f"This table meets the moment equations of {other.description}, and not those of "
                f"{self.singularity.description}"
            )
        return None

    @cached_property
    def order(self) -> int:  # type: ignore[override]
        """The first even power whose miss shows in the error: see `moments`."""
        return self.moments.order

    @cached_property
    def intended_order(self) -> int:  # type: ignore[override]
        return max(self.moments.intended_order, self.order)

    @cached_property
    def summary(self) -> str:
        return f"A table of {len(self.nodes)} nodes on each side, of order {self.order}."

    @property
    def min_n(self) -> int:
        off_mesh = not all(float(x).is_integer() for x in self.nodes)
        reach = math.ceil(max([self.skip, *self.nodes]))
        return max(super().min_n, 2 * reach, self._width * off_mesh)

    def as_table(self) -> "TableRule":
        return self

    def local_rules(self, mesh: Mesh) -> Iterator[LocalRule]:
        if self.nodes:
            nodes, weights = np.array(self.nodes), np.array(self.weights)
            yield symmetric_rule(mesh, nodes, weights, self.skip, self._width)

    @property
    def _width(self) -> int:
        return max(2, self.intended_order) + 3


@dataclass(frozen=True)
class OwnRule(TableRule):
    """A visitor's rule, from the Workshop. It is never registered, so nobody else sees it."""

    label = OWN_LABEL

    def _warn_if_misdeclared(self) -> None:
        """The page says so itself."""


def _check_table(nodes: Array, weights: Array, skip: int) -> None:
    if nodes.ndim != 1 or nodes.shape != weights.shape:
        raise InputError(
            f"The table has nodes of shape {nodes.shape} and weights of shape {weights.shape}: "
            "give two flat lists, with one weight for each node."
        )
    if len(nodes) > MOST_NODES:
        raise InputError(f"The table has {len(nodes):,} nodes: use at most {MOST_NODES}.")
    if len(outside := nodes[(nodes < _NEAREST) | (nodes > WIDEST)]):
        raise InputError(
            f"A node cannot be {outside[0]:g}: list one side only, from {_NEAREST:g} to {WIDEST} "
            "in units of the spacing."
        )
    if (largest := np.abs(weights).max(initial=0)) > 1e15:
        raise InputError("A weight is over 1e15, which leaves no digit: use smaller ones.")
    # A smaller defect only lowers the order, which is worth being able to see.
    if abs((total := math.fsum(weights)) - (skip - 0.5)) > max(0.75, 1e-4 * largest):
        raise InputError(
            f"The weights sum to {total:.6g}, but with skip = {skip} they must sum to "
            f"{skip - 0.5:g} to integrate a constant: correct the skip or the weights."
        )
