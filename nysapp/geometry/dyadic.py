"""Panels that halve again and again toward corners and ends, and a density recovered on them.

A tip is a panel that touches a corner. The density is no polynomial there on any scale, so a tip
holds the weighted density: the polynomial that has the same integrals against all polynomials.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, cast

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.corner_panels import CornerPanels
from nysapp.geometry.mesh import Density, Mesh, UnevenPanels, gauss, joined, lagrange, side_by_side

FINEST = 1e-12  # the shortest panel; rounding in the parameter would blur a shorter one
TIP_CLEARANCE = 2.0  # lengths from a tip's middle, at which 16 terms of a kernel give 14 digits


@dataclass(frozen=True, repr=False, kw_only=True)
class DyadicPanels(UnevenPanels):
    """The `coarse` panels, with each of their tips cut into panels that halve toward its corner."""

    coarse: CornerPanels = field(compare=False)
    system: Mesh  # on which the equation was solved

    @classmethod
    def of(cls, coarse: CornerPanels, system: Mesh | None = None) -> "DyadicPanels":
        cuts = [
            tip.corner + tip.way * tip.length * 0.5 ** np.arange(1, levels_of(tip.length) + 1)
            for tip in coarse.tips
        ]
        breaks = tuple(np.union1d(coarse.ends, np.concatenate(cuts)).tolist())
        layout = coarse.order, coarse.closed, coarse.corners
        return cls(breaks, *layout, coarse=coarse, system=system or coarse)

    @property
    def unrefined(self) -> Mesh:
        return self.system

    @cached_property
    def parents(self) -> Array:
        """The coarse panel that holds each panel."""
        return np.searchsorted(self.coarse.ends, self.ends[:-1], side="right") - 1

    @cached_property
    def runs(self) -> list[Array]:
        """For each of the coarse tips, the panels that it holds, from the corner outward."""
        firsts = np.searchsorted(self.parents, np.arange(self.coarse.count + 1))
        tips = self.coarse.tips
        return [np.arange(firsts[tip.panel], firsts[tip.panel + 1])[:: tip.way] for tip in tips]

    @cached_property
    def meant_lengths(self) -> Array:
        """The `lengths` without the rounding of the ends, which would upset a short one."""
        lengths = self.lengths
        for tip, run in zip(self.coarse.tips, self.runs, strict=True):
            lengths[run] = tip.length * 0.5 ** np.r_[len(run) - 1, len(run) - 1 : 0 : -1]
        return lengths

    @property
    def weights(self) -> Array:
        return np.outer(self.meant_lengths / 2, gauss(self.order)[1]).ravel()


def levels_of(length: float) -> int:
    """How often a tip of this length is halved."""
    return max(1, int(np.log2(length / FINEST) + 1e-6))


class Recovered(Density):
    """On a finer mesh than the system's own. Its values are worked out when they are first used."""

    def __init__(self, mesh: Mesh, weighted: Density, recover: Callable[[], Array]) -> None:
        vars(self).update(mesh=mesh, _weighted=weighted, _recover=recover)

    _weighted: Density
    _recover: Callable[[], Array]

    @classmethod
    def joined(cls, parts: Sequence[Density], weighted: Density) -> "Recovered":
        """From the density on each curve of a boundary."""

        def values() -> Array:
            return side_by_side([each.values for each in parts])

        return cls(joined([each.mesh for each in parts]), weighted, values)

    @cached_property
    def values(self) -> Array:  # type: ignore[override]
        return self._recover()

    @property
    def weighted(self) -> Density:
        return self._weighted

    @cached_property
    def solved(self) -> Density:
        pairs = zip(self.parts, self.weighted.parts, strict=True)
        values = [_at_own_nodes(fine, own) for fine, own in pairs]
        return Density(self.weighted.mesh, np.concatenate(values, axis=-1))

    def __reduce__(self) -> Any:
        return _restored, (self.mesh, self.weighted, self.values)


def _at_own_nodes(fine: Density, own: Density) -> Array:
    if not isinstance(own.mesh, CornerPanels):
        return own.values
    return fine(own.mesh.nodes)


def _restored(mesh: Mesh, weighted: Density, values: Array) -> Recovered:
    return Recovered(mesh, weighted, lambda: values)


class Tips:
    """A density on dyadic panels, weighted on the tip of every level. Seen from a few of its own
    lengths away, one tip can stand for all the panels within it."""

    def __init__(self, density: Density) -> None:
        mesh = density.mesh
        assert isinstance(mesh, DyadicPanels)
        tips, order = mesh.coarse.tips, mesh.order
        panels = mesh.piecewise(density.values)[1]
        masses = panels * mesh.weights.reshape(-1, order)
        depth = max(map(len, mesh.runs))
        self._levels = np.array([len(run) - 1 for run in mesh.runs])
        self._lengths = np.array([tip.length for tip in tips])
        self._corners = np.array([tip.corner for tip in tips])
        self._masses = np.zeros((*panels.shape[:-2], len(tips), depth, order), panels.dtype)
        for k, (tip, run) in enumerate(zip(tips, mesh.runs, strict=True)):
            gather = _gathering(order, len(run) - 1)
            outward = masses[..., run, :: tip.way].reshape(*panels.shape[:-2], -1)
            weighted = np.einsum("lip,...p->...li", gather, outward)
            self._masses[..., k, : len(run) - 1, :] = weighted[..., :: tip.way]

        coarse = panels[..., np.searchsorted(mesh.parents, np.arange(mesh.coarse.count)), :]
        self._panels = np.array([tip.panel for tip in tips])
        coarse[..., self._panels, :] = self._values(np.arange(len(tips)), 0, self._lengths)
        self.coarse = Density(mesh.coarse, coarse.reshape(*panels.shape[:-2], -1))
        self.ends = mesh.coarse.ends

    @cached_property
    def reach(self) -> Array:
        """As a mesh's own, for the coarse density."""
        mesh = cast(CornerPanels, self.coarse.mesh)
        on_tips = np.repeat(np.isin(np.arange(mesh.count), self._panels), mesh.order)
        lengths = np.repeat(mesh.lengths, mesh.order)
        elsewhere = mesh.reach(self.coarse.values * ~on_tips)
        return np.where(on_tips, (TIP_CLEARANCE - 0.5) * lengths, elsewhere)

    def among(self, starts: Array, lengths: Array) -> tuple[Array, Array]:
        """Which of these halvings of the coarse panels are tips, and the values on those."""
        middles = starts + lengths / 2
        tip = np.maximum(np.searchsorted(self.ends[self._panels], middles) - 1, 0)
        level = np.round(np.log2(self._lengths[tip] / lengths)).astype(int)
        touches = np.abs(middles - self._corners[tip]) < 0.75 * lengths
        found = touches & (level >= 0) & (level < self._levels[tip])
        return found, self._values(tip[found], level[found], lengths[found])

    def _values(self, tips: Array, levels: Array | int, lengths: Array) -> Array:
        weights = np.outer(lengths / 2, gauss(self._masses.shape[-1])[1])
        return self._masses[..., tips, levels, :] / weights


@cache
def _gathering(order: int, levels: int) -> Array:
    """From the masses on a tip's panels, outward, to those on the tip of each level: the Lagrange
    basis of that tip at their nodes, (levels, order, nodes)."""
    x = gauss(order)[0]
    ends = np.r_[0, 0.5 ** np.arange(levels, -1, -1)]
    nodes = (ends[:-1, None] + np.outer(np.diff(ends), (x + 1) / 2)).ravel()
    within = np.outer(2.0 ** np.arange(levels), nodes)
    basis = lagrange(x, 2 * np.minimum(within, 1) - 1) * (within < 1)[..., None]
    return np.ascontiguousarray(basis.swapaxes(1, 2))
