"""Layer potentials off the curve, accurate at any distance from it.

Far from the curve the mesh's own rule serves. Near it, the curve is cut into 16-point Gauss
panels, and each target bisects the panels that are too close until none is. Rounding in x − y
would still cost ε/distance, so the same nodes also integrate Laplace's double layer of a unit
density, which is exactly −1 inside and 0 outside (Gauss's law). That tells the side, and its
error, times the nearest density value and the kernel's jump, cancels the potential's own. Beside
an open arc that integral is the angle between the ends, and every point is outside.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import partial

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled, in_parallel
from nysapp.geometry.curve import Curve
from nysapp.geometry.dyadic import TIP_CLEARANCE, DyadicPanels, Tips
from nysapp.geometry.mesh import Density, Equispaced, Mesh, gauss
from nysapp.operators import differences

_ORDER = 16
_CLEARANCE = 1.1  # panel lengths from a panel's middle at which 16 points give 15 digits
_SHORTEST = 1e-13  # a target that bisects a panel below this is on the curve, to rounding
_LIFT = 0.1  # of such a panel's length
_PAIRS_AT_ONCE = 1_000_000
_FEW_TARGETS = 300


@dataclass(frozen=True, eq=False)
class Sources:
    """Quadrature nodes in equal groups: points and weighted normals n|z'|w, each (groups, size),
    and the density there, (*value_axes, groups, size)."""

    points: Array
    normals: Array
    density: Array


class Potential(ABC):
    """What a density on a curve makes beside it."""

    curve: Curve

    @property
    def value_axes(self) -> tuple[int, ...]:
        """Those in front of its values: of modes, or of components."""
        return ()

    @property
    def sharpness(self) -> float:
        """One over the length on which it varies, away from the curve."""
        return 0.0

    @property
    def interior(self) -> bool:
        """Whether the potential is wanted inside the curve, unless a caller says otherwise."""
        return False

    @abstractmethod
    def sums(self, targets: Array, groups: Array, sources: Sources) -> tuple[Array, Array]:
        """For each target (M,) and its group of sources (M,): the potential (*value_axes, M), and
        Laplace's double layer of a unit density (M,)."""

    def sources(self, t: Array, weights: Array, values: Array) -> Sources:
        """At the parameters (groups, size), where the density has these values."""
        return Sources(self.curve.point(t), self.curve.normal(t) * weights, values)

    def rounding_error(self, nearest: Array, defect: Array) -> Array:
        """Of a potential, from the density nearest to each target and the error in Gauss's law.
        That has an imaginary part if `sums` gives the same integral along the tangent too."""
        raise NotImplementedError

    def is_inside(self, unit: Array) -> Array:
        """By Gauss's law, from the second of the `sums`."""
        return unit.real < -0.5

    def cancelled(self, nearest: Array, unit: Array, inside: Array) -> Array:
        """What to take from the first of the `sums`, for rounding."""
        return self.rounding_error(nearest, unit + inside)

    def plain_sum(self, targets: Array, sources: Sources) -> Array:
        """The potential (*value_axes, M) of one group of sources."""
        return self.sums(targets, np.zeros(len(targets), np.int64), sources)[0]

    def potential(
        self,
        density: Density,
        targets: Array,
        corrected: bool = True,
        *,
        interior: bool | None = None,
        rounding: float = 0.0,
    ) -> Array:
        """The potential (*value_axes, M) at complex targets (M,), NaN on the wrong side.

        A target on the curve, or within the `rounding` of its coordinates, gets the limit from
        the right side. With corrected=False the mesh's own rule is used at every distance.
        """
        tips = Tips(density) if isinstance(density.mesh, DyadicPanels) else None
        afar = tips.coarse if tips else density
        mesh = afar.mesh
        interior = self.interior if interior is None else interior
        reach = np.abs(self.curve.normal(mesh.nodes))
        reach *= tips.reach if tips else mesh.reach(density.values)
        near, nearer, inside = self._located(targets, self.curve.point(mesh.nodes), reach)
        unsure = nearer.copy()
        beyond = np.flatnonzero(unsure & (inside != interior))
        if len(beyond) > _FEW_TARGETS:  # a finer polygon is sure of most, and they need no value
            _, unsure[beyond], inside[beyond] = self._located(targets[beyond], *self._finer(mesh))

        values = np.full((*self.value_axes, len(targets)), np.nan, dtype=complex)
        size = max(1, _PAIRS_AT_ONCE // (mesh.pieces * int(np.prod(self.value_axes))))
        needs_panels = unsure | (near & (inside == interior))
        doubled = needs_panels & ~unsure & ~nearer
        if doubled.sum() > _FEW_TARGETS and isinstance(mesh, Equispaced) and self._is_periodic:
            needs_panels &= ~doubled
            values[..., doubled] = self._on_twice_the_nodes(density, targets[doubled])
        close = np.flatnonzero(needs_panels)
        for chunk in (close[k : k + size] for k in range(0, len(close), size)):
            values[..., chunk], inside[chunk] = self._close(
                density, targets[chunk], interior, rounding, tips
            )
        wanted = inside == interior
        plain = wanted & ~near if corrected else wanted
        whole = self.sources(mesh.nodes[None], mesh.weights[None], afar.values[..., None, :])
        with np.errstate(divide="ignore", invalid="ignore"):  # the plain rule, on one of its nodes
            values[..., plain] = self.plain_sum(targets[plain], whole)
        values[..., ~wanted] = complex(np.nan, np.nan)
        return values

    @property
    def _is_periodic(self) -> bool:
        return self.curve.closed and not self.curve.joints

    def _on_twice_the_nodes(self, density: Density, targets: Array) -> Array:
        """The trapezoid rule then holds at half the distance, and is cheaper than panels."""
        finer = Equispaced(2 * density.mesh.n)
        t = finer.nodes[None]
        return self.plain_sum(targets, self.sources(t, finer.weights[None], density(t)))

    def _located(self, targets: Array, polygon: Array, reach: Array) -> tuple[Array, Array, Array]:
        """Whether each target is within reach of a vertex; within half of that, where the polygon
        may mistake the side; and inside the polygon."""
        if not (self.curve.closed or self.curve.has_ends):
            polygon = np.concatenate([polygon, -polygon[::-1].conj()])
            reach = np.concatenate([reach, reach[::-1]])
        near, nearer, inside = np.empty((3, len(targets)), dtype=bool)
        work = len(targets) * len(polygon) / 10
        in_parallel(_locate, work, targets, polygon, reach**2, near, nearer, inside)
        return near, nearer, inside & (not self.curve.has_ends)

    def _finer(self, mesh: Mesh) -> tuple[Array, Array]:
        """A polygon through every joint, and a reach of twice each vertex's longer side."""
        cuts = np.union1d(mesh.cuts, self.curve.joints)
        t = cuts[:-1, None] + np.outer(np.diff(cuts), np.arange(2 * _ORDER) / (2 * _ORDER))
        polygon = self.curve.point(np.append(t, cuts[-1]))
        sides = np.pad(np.abs(np.diff(polygon)), 1, mode="edge")
        return polygon, 2 * np.maximum(sides[1:], sides[:-1])

    def gradient(self, density: Density, targets: Array, interior: bool, rounding: float) -> Array:
        """Of `potential`, (2, *value_axes, M)."""
        potential = partial(self.potential, density, interior=interior, rounding=rounding)
        return differences.gradient(
            potential, self.curve, density.mesh, targets, interior, self.sharpness
        )

    def _close(
        self, density: Density, targets: Array, interior: bool, rounding: float, tips: Tips | None
    ) -> tuple[Array, Array]:
        """The potential at targets near the curve, and whether each is inside."""
        x, w = gauss(_ORDER)
        cuts = tips.ends if tips else np.union1d(density.mesh.cuts, self.curve.joints)
        starts, lengths, count = cuts[:-1], np.diff(cuts), len(cuts) - 1
        blur = _SHORTEST * self.curve.radius / 20  # a graded curve shrinks panels faster than t
        total = np.zeros((*self.value_axes, len(targets)), dtype=complex)
        unit = nearest = np.empty(0)  # their shapes are known after the first sums
        on_curve = np.zeros(len(targets), dtype=bool)
        owner = np.repeat(np.arange(len(targets)), count)  # one entry per (target, panel) pair
        group = np.tile(np.arange(count), len(targets))
        while len(owner):
            t = starts[:, None] + np.outer(lengths, (x + 1) / 2)
            samples, clearance = density(t), np.full(len(t), _CLEARANCE)
            if tips:
                weighted, on_those = tips.among(starts, lengths)
                samples[..., weighted, :], clearance[weighted] = on_those, TIP_CLEARANCE
            sources = self.sources(t, np.outer(lengths / 2, w), samples)
            normals = sources.normals
            if not nearest.size:
                nearest = np.zeros((*sources.density.shape[:-2], len(targets)), dtype=complex)
            middles = sources.points[:, _ORDER // 2 - 1 : _ORDER // 2 + 1].mean(axis=1)
            distance = np.abs(targets[owner] - middles[group])
            arcs = np.abs(normals).sum(axis=1)
            shortest = (lengths < _SHORTEST) | (arcs < blur)
            # Rounding scatters the sources of the shortest panels by a few blurs along the curve.
            close = distance < (clearance * np.maximum(arcs, 4 * blur))[group]
            nearest[..., owner[close]] = sources.density[..., group[close], _ORDER // 2]
            on_curve[owner[close & (shortest | (arcs < 4 * rounding))[group]]] = True
            # The panels under a target are seen from just above, where their sum is finite.
            under = close & shortest[group]
            close &= ~under
            above = np.maximum(_LIFT * arcs, blur / 2) * np.exp(1j * np.angle(normals.sum(axis=1)))
            lift = np.where(under, above[group], 0)
            values, ones = self.sums((targets[owner] + lift)[~close], group[~close], sources)
            if not unit.size:
                unit = np.zeros((*ones.shape[:-1], len(targets)), dtype=complex)
            _add_by_owner(total, owner[~close], values)
            _add_by_owner(unit, owner[~close], ones)
            parents, parent = np.unique(group[close], return_inverse=True)
            starts = (starts[parents, None] + np.outer(lengths[parents], [0, 0.5])).ravel()
            lengths = np.repeat(lengths[parents] / 2, 2)
            owner, group = np.repeat(owner[close], 2), (2 * parent[:, None] + np.arange(2)).ravel()
        if self.curve.has_ends:
            inside, unit = np.zeros(len(targets), dtype=bool), self._off_an_arc(unit, targets)
        else:
            inside = np.where(on_curve, interior, self.is_inside(unit))
        return total - self.cancelled(nearest, unit, inside), inside

    def _off_an_arc(self, unit: Array, targets: Array) -> Array:
        """The error in the second of the `sums`, where that is Laplace's double layer."""
        start, end = self.curve.point(np.array([0, 2 * np.pi]))
        with np.errstate(all="ignore"):
            defect = unit - (1j * np.log((targets - end) / (targets - start))).conj() / (2 * np.pi)
            defect -= np.round(defect.real)  # the whole turns that the arc makes round a target
        return np.where(np.isfinite(defect) & (unit.ndim == 1), defect, 0)


def _add_by_owner(total: Array, owner: Array, values: Array) -> None:
    """total[..., owner] += values, where owner is sorted and repeats."""
    if len(owner):
        starts = np.flatnonzero(np.diff(owner, prepend=-1))
        total[..., owner[starts]] += np.add.reduceat(values, starts, axis=-1)


@compiled
def _locate(
    share: int,
    shares: int,
    targets: Array,
    polygon: Array,
    reach2: Array,
    near: Array,
    nearer: Array,
    inside: Array,
) -> None:
    """Mark targets within reach of a node, within half of that, and inside the nodes' polygon.

    A meridian arrives with its mirror image in x = 0, which closes it.
    """
    x, y = polygon.real.copy(), polygon.imag.copy()
    x_next, y_next = np.roll(x, -1), np.roll(y, -1)
    margin = np.sqrt(reach2.max())
    left, right, low, high = x.min() - margin, x.max() + margin, y.min() - margin, y.max() + margin
    for i in range(share * len(targets) // shares, (share + 1) * len(targets) // shares):
        a, b = targets[i].real, targets[i].imag
        hits = closer_hits = crossings = 0
        if left < a < right and low < b < high:
            for j in range(len(x)):
                dx, dy = a - x[j], b - y[j]
                hits += dx * dx + dy * dy < reach2[j]
                closer_hits += 4 * (dx * dx + dy * dy) < reach2[j]
                rise = y_next[j] - y[j]
                on_left = ((x_next[j] - x[j]) * dy > rise * dx) == (rise > 0)
                crossings += ((y[j] > b) != (y_next[j] > b)) & on_left
        near[i], nearer[i], inside[i] = hits > 0, closer_hits > 0, crossings % 2 == 1
