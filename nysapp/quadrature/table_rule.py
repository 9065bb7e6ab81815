"""Any symmetric correction to the trapezoid rule, from its table of nodes and weights."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import zeta

from nysapp.arrays import Array
from nysapp.errors import InputError, check_array, check_integer, quoted
from nysapp.geometry.mesh import PERIOD, Mesh, lagrange
from nysapp.quadrature.base import LocalRule, Scheme

WIDEST, MOST_NODES = 100, 200
OWN = "workshop"  # the name of an OwnRule
_NEAREST = 1e-12  # spacings; nearer than this, t + δ rounds to t on a fine mesh
_MOMENTS_UP_TO = 40
_MET = 1e-9  # a moment's residual; a table of fewer digits than this has no high order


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


def moment_residuals(nodes: Array, weights: Array, skip: int, power: int) -> tuple[float, float]:
    """How far a table is from exact for x^β and x^β log x, for an even power β, each as a share of
    the size of its terms. With Hurwitz's ζ the conditions are (Alpert, 1999)

    Σ w x^β = −ζ(−β, skip),    Σ w x^β log x = ζ'(−β, skip).
    """
    x = np.concatenate([nodes, np.arange(1, skip)])
    terms = np.concatenate([weights, -np.ones(skip - 1)]) * x**power
    value, slope = -0.5, -math.log(PERIOD) / 2  # Riemann's ζ and ζ' at −β
    if power:
        size = math.factorial(power) * zeta(power + 1) / (2 * PERIOD**power)
        value, slope = 0.0, (-1) ** (power // 2) * size
    plain, logarithmic = np.append(terms, value), np.append(terms * np.log(x), -slope)
    first, second = (
        abs(math.fsum(each)) / (np.abs(each).sum() or 1) for each in (plain, logarithmic)
    )
    return first, second


@dataclass(frozen=True)
class TableRule(Scheme):
    """A symmetric correction to the trapezoid rule, in units of the spacing h.

    Mesh nodes with |i − j| < skip are dropped, and h·weights[p]·k·σ is added at t_i ± nodes[p]·h.
    A whole number in `nodes` adds to that mesh node's weight. So Alpert 6 is its table with
    skip = 3, and Kapur–Rokhlin 2 is nodes [1, 2] with skip = 1.
    """

    name: str
    nodes: Sequence[float]
    weights: Sequence[float]
    skip: int

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip()):
            raise InputError(f"A rule's name cannot be {quoted(self.name)}: pass some text.")
        nodes, weights = check_array("nodes", self.nodes), check_array("weights", self.weights)
        skip = check_integer("The skip", self.skip, 1, WIDEST)
        _check_table(nodes, weights, skip)
        object.__setattr__(self, "nodes", tuple(nodes.tolist()))
        object.__setattr__(self, "weights", tuple(weights.tolist()))
        object.__setattr__(self, "skip", skip)

    @cached_property
    def order(self) -> int:  # type: ignore[override]
        """The first even power whose moments the table misses, as the literature counts it."""
        size = math.fsum(map(abs, self.weights))  # beside huge weights, a slip is a tiny share
        return max(1, self._first_missed(_MET / max(1, size / 1000)))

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

    @cached_property
    def _width(self) -> int:
        """Enough for the order that the table would have if it were given to every digit."""
        return max(2, self._first_missed(1e-5)) + 3

    def _first_missed(self, tolerance: float) -> int:
        """A good rule nearly meets the conditions past its order, so a leap from the level of the
        table's own rounding counts as a miss too."""
        nodes, weights = np.array(self.nodes), np.array(self.weights)
        # Each node brings two unknowns, and each even power two conditions.
        most, rounding = min(2 * len(nodes), _MOMENTS_UP_TO), 0.0
        for power in range(0, most, 2):
            residual = max(moment_residuals(nodes, weights, self.skip, power))
            if residual > tolerance or (power and residual > max(1e-14, 500 * rounding)):
                return power
            rounding = max(rounding, residual) if power < 4 else rounding
        return most


@dataclass(frozen=True)
class OwnRule(TableRule):
    """A visitor's rule, from the Workshop. It is never registered, so nobody else sees it."""

    label = "Your rule"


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
