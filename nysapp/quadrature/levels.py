"""The system's blocks on a corner's close-up, on every scale at once.

A level has three panels on each side: from the corner to ¼ of its scale, from there to ½, and an
outer one from there to 1. Its nodes are those of the outer panels, then of the middle ones, then of
the tips, and on each panel they run away from the corner. A node's unknowns lie side by side.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, cast

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.close_up import CloseUp
from nysapp.geometry.mesh import UnevenPanels, gauss, lagrange
from nysapp.operators.kernel import Kernel, PortableKernel
from nysapp.quadrature.base import Correction
from nysapp.quadrature.helsing import PANEL, product_weights, without_split
from nysapp.singularities import LOG, Singularity

_SIDE = UnevenPanels((0.0, 0.25, 0.5, 1.0), PANEL, closed=False)
_CLEAR = 0.55  # lengths of the outer panel between the sides, at which its own nodes suffice
_MOST_PIECES = 96  # of a panel, which serve an angle of 1°


@dataclass(frozen=True)
class Levels:
    """identity·I + K, for a kernel on a `CloseUp`."""

    kernel: PortableKernel
    identity: float

    @property
    def sides(self) -> int:
        return len(self._ways)

    @property
    def outer(self) -> slice:
        """The nodes of the outer panels."""
        return slice(0, PANEL * self.sides)

    @property
    def inner(self) -> slice:
        """The others, which are the coarse nodes of the next level down."""
        return slice(PANEL * self.sides, None)

    @property
    def _ways(self) -> tuple[int, ...]:
        return cast(CloseUp, self.kernel.curve).ways

    @cached_property
    def _layout(self) -> tuple[Array, Array]:
        """Each node's way from the corner, and its number on that side."""
        numbers = np.arange(3 * PANEL).reshape(3, 1, PANEL)[::-1]
        ways, numbers = np.broadcast_arrays(np.array(self._ways)[:, None], numbers)
        return ways.ravel(), numbers.ravel()

    def blocks(self, scales: Array, rows: slice, columns: slice) -> Array:
        """For the scales (L,), as (L, rows·unknowns, columns·unknowns)."""
        ways, numbers = self._layout
        t = np.outer(scales, ways * _SIDE.nodes[numbers])
        weights = np.outer(scales, _SIDE.weights[numbers])
        same_side = ways[rows, None] == ways[columns]
        pairs = np.ix_(numbers[rows], numbers[columns])
        logs = None
        if self.kernel.has_split:
            logs = same_side * (_weights(LOG) / _SIDE.weights)[pairs]
        blocks = self.kernel.blocks(t[:, rows], t[:, columns], weights[:, columns], logs)

        i, j = np.nonzero(same_side & (pairs[0] == pairs[1]))
        own = np.moveaxis(self._diagonal(scales, rows, i), (0, 1), (-2, -1))
        blocks[:, i, :, j, :] = own.swapaxes(0, 1) + self.identity * np.eye(self.kernel.unknowns)
        if self.kernel.singularity.is_pole:
            strengths = self._with_axes(self.kernel.factor(t[:, rows], np.zeros(1)))
            poles = same_side * _weights(self.kernel.singularity)[pairs] / scales[:, None, None]
            blocks += np.einsum("abli,lij->liajb", strengths, poles)
        if not self.kernel.has_split:
            blocks += self._by_rules(scales)[:, rows, :, columns]
        if self._pieces > 1:
            self._across(blocks, scales, rows, columns)
        return blocks.reshape(len(scales), blocks.shape[1] * blocks.shape[2], -1)

    def innermost(self, scale: float) -> Array:
        """The inner block of the deepest level, which has no other level to come from.

        The tips cannot resolve a pole across the corner, and an error that a constant feels there
        would leak on every scale. So the diagonal makes the constant's finite part exact.
        """
        inner, scales = self.inner, np.array([scale])
        (block,) = self.blocks(scales, inner, inner)
        if not self.kernel.singularity.is_pole or self.sides == 1:
            return block
        curve, (ways, numbers) = self.kernel.curve, self._layout
        t = scale * (ways * _SIDE.nodes[numbers])[inner]
        start, end = curve.point(scale * np.array([-0.5, 0.5]))
        z = curve.point(t)
        whole = (curve.derivative(t) * (1 / (z - end) - 1 / (z - start))).real
        strengths = self._with_axes(self.kernel.factor(t, np.zeros(1)))
        nodes = np.arange(len(t))
        by_node = block.reshape(len(t), self.kernel.unknowns, len(t), -1)
        by_node[nodes, :, nodes] += np.moveaxis(strengths * whole, -1, 0) - by_node.sum(axis=2)
        return block

    def _with_axes(self, values: Array) -> Array:
        """A kernel's values, with (unknowns, unknowns) in front even if there is only one."""
        return values[None, None] if self.kernel.unknowns == 1 else values

    def _diagonal(self, scales: Array, rows: slice, chosen: Array) -> Array:
        """Without a pole's part, (unknowns, unknowns, L, chosen)."""
        kernel = self.kernel
        ways, numbers = (each[rows][chosen] for each in self._layout)
        if not (kernel.has_split and len(chosen)):
            return np.zeros((kernel.unknowns, kernel.unknowns, len(scales), len(chosen)))
        t, weights = np.outer(scales, ways * _SIDE.nodes[numbers]), _SIDE.weights[numbers]
        phi, psi = kernel.split(t, np.zeros(1))
        if kernel.singularity.is_pole:
            psi = psi + phi / 12  # the periodic pole is 1/δ² + 1/12 + …
            phi = kernel.log_factor(t, np.zeros(1))
        logs = _weights(LOG)[numbers, numbers] + 2 * np.outer(np.log(scales), weights)
        return self._with_axes(scales[:, None] * (logs * phi + weights * psi))

    def _by_rules(self, scales: Array) -> Array:
        """The correction of a kernel with no split, on the whole level."""
        ways, numbers = self._layout
        unknowns = self.kernel.unknowns
        shape = len(scales), len(ways), unknowns, len(ways), unknowns
        blocks = None
        for way in self._ways:
            family = _OnEveryScale(self.kernel, tuple(way * scales))
            found = Correction.total([rule.applied(family, _SIDE.nodes) for rule in _rules()])
            if blocks is None:
                blocks = np.zeros(shape, found.values.dtype)
            own = np.flatnonzero(ways == way)
            node = own[np.argsort(numbers[own])]
            places: Any = slice(None), node[found.rows], slice(None), node[found.columns]
            np.add.at(blocks, places, self._with_axes(found.values).transpose(3, 2, 0, 1))
        assert blocks is not None
        return blocks

    @cached_property
    def _pieces(self) -> int:
        """Into which a panel is cut, for the targets across a sharp corner."""
        if self.sides == 1:
            return 1
        ways, numbers = self._layout
        scales = 0.5 ** np.array([[0], [1], [2], [20]])
        z = self.kernel.position(scales * ways * _SIDE.nodes[numbers]) / scales
        outer = np.arange(len(ways)) < self.outer.stop
        facing = (ways[:, None] != ways)[outer]
        gap = np.abs(z[:, outer, None] - z[:, None])[:, facing].min()
        length = self.kernel.speed(np.array([-1, -0.5, 0.5, 1])).max() / 2
        return 1 if gap >= _CLEAR * length else min(math.ceil(0.8 * length / gap), _MOST_PIECES)

    def _across(self, blocks: Array, scales: Array, rows: slice, columns: slice) -> None:
        """Put a finer rule in the place of each panel's own, for the targets on the other side."""
        ways, numbers = self._layout
        x, w = gauss(PANEL)
        within = (np.arange(self._pieces)[:, None] + (x + 1) / 2).ravel() / self._pieces
        shares, basis = np.tile(w, self._pieces) / (2 * self._pieces), lagrange(x, 2 * within - 1)
        for way in self._ways:
            targets = np.flatnonzero(ways[rows] == -way)
            sources = np.flatnonzero(ways[columns] == way)
            panels = numbers[columns][sources[::PANEL]] // PANEL
            lengths = _SIDE.lengths[panels]
            t = np.outer(-way * scales, _SIDE.nodes[numbers[rows][targets]])
            s = np.outer(way * scales, _SIDE.ends[panels, None] + np.outer(lengths, within))
            fine = self.kernel.blocks(t, s, np.outer(scales, np.outer(lengths, shares)))
            by_panel = fine.swapaxes(3, 4).reshape(-1, len(within))
            gathered = (by_panel @ basis).reshape(*fine.shape[:3], fine.shape[4], -1)
            blocks[:, targets[:, None], :, sources] = gathered.transpose(1, 4, 0, 2, 3)


@dataclass(frozen=True)
class _OnEveryScale(Kernel):
    """One side's kernel in the distance from the corner, with an axis for the scales."""

    kernel: Kernel
    scales: tuple[float, ...]  # negative on the side before the corner

    def __call__(self, target: Array, offset: Array) -> Array:
        scales = np.reshape(self.scales, (-1, 1, 1))
        return np.abs(scales) * self.kernel(scales * target, scales * offset)


@cache
def _rules() -> Iterable:
    return list(without_split().local_rules(_SIDE))


@cache
def _weights(singularity: Singularity) -> Array:
    """What Helsing's scheme adds on one side, as factors on φ, (48, 48)."""
    weights = np.zeros((_SIDE.n, _SIDE.n))
    for side in (-1, 0, 1):
        rows, shifts, _, values = product_weights(_SIDE, side, singularity)
        weights[rows[..., None], rows[..., None] + shifts] = values
    return weights
