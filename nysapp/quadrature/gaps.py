"""Between two curves the kernel is smooth, and every scheme uses its smooth rule. Across a narrow
gap that is not enough, so there the density is interpolated to a finer rule.

A patch is a run of nodes that are interpolated together: a panel, or the whole of any other mesh.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.geometry.cosine import CosineMesh
from nysapp.geometry.mesh import PERIOD, Mesh, PanelMesh, gauss, lagrange
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import Correction
from nysapp.quadrature.panels import panel_clearance

_SPACINGS = 6  # from the trapezoid rule's nodes, at which its error is exp(−2π·6)
_FACTORS = (2, 4, 8, 16, 64, 256)  # in a narrower gap the density itself is unresolved
_AT_ONCE = 400_000


@dataclass(frozen=True)
class _Patches:
    """Those of a mesh, each with `factor` times as many nodes."""

    mesh: Mesh
    factor: int

    @property
    def size(self) -> int:
        """Of one, before it is refined."""
        return self.mesh.order if isinstance(self.mesh, PanelMesh) else self.mesh.n

    def rule(self, patches: Array) -> tuple[Array, Array, Array]:
        """Nodes and weights (patches, nodes), and how far in t a target must keep from them."""
        mesh, count = self.mesh, self.factor * self.size
        if isinstance(mesh, CosineMesh):
            fine = CosineMesh(count, mesh.vanishing)
            rule = np.array([fine.nodes, fine.weights, fine.spanned(_SPACINGS)])
            t, weights, reach = np.repeat(rule[:, None], len(patches), axis=1)
            return t, weights, reach
        if not isinstance(mesh, PanelMesh):
            step = np.full((len(patches), count), PERIOD / count)
            t = (mesh.nodes[0] + step * np.arange(count)) % PERIOD
            t[t > PERIOD - 1e-12] = 0  # or rounding would take it on to the next curve
            return t, step, _SPACINGS * step
        lengths = mesh.lengths[patches, None]
        weights = np.tile(gauss(mesh.order)[1], self.factor) * lengths / (2 * self.factor)
        reach = panel_clearance(mesh.order) * lengths / self.factor
        return mesh.ends[patches, None] + lengths * self._within, weights, reach

    def gathered(self, weights: Array) -> Array:
        """Weights on a patch's fine nodes as weights on its own: interpolation's transpose."""
        if isinstance(self.mesh, CosineMesh):
            return self.mesh.gathered(weights)
        if isinstance(self.mesh, PanelMesh):
            basis = lagrange(gauss(self.size)[0], 2 * self._within - 1)
            return np.einsum("...p,pq->...q", weights, basis)
        moments, m = np.fft.ifft(weights, norm="forward"), np.arange(self.size)
        m = np.where(2 * m > self.size, m - self.size, m)
        moments = (moments[..., m] + moments[..., np.where(2 * m == self.size, -m, m)]) / 2
        coarse = np.fft.fft(moments, norm="forward")
        return coarse if np.iscomplexobj(weights) else coarse.real

    @property
    def _within(self) -> Array:
        return (
            np.arange(self.factor)[:, None] + (gauss(self.size)[0] + 1) / 2
        ).ravel() / self.factor


def across_gaps(kernel: Kernel, mesh: Mesh) -> Iterator[Correction]:
    """For each curve, what the nodes of the others that lie close to it must add."""
    nodes, count = mesh.nodes, len(mesh.parts)
    points = kernel.position(nodes)
    tree = KDTree(as_xy(points))
    for k, (part, start) in enumerate(zip(mesh.parts, mesh.starts, strict=True)):

        def rule(fine: _Patches, patches: Array, k: int = k) -> tuple[Array, Array, Array]:
            """In the boundary's parameter, and with the reach as a length."""
            t, weights, reach = (each / count for each in fine.rule(patches))
            t = t + PERIOD * k / count
            return t, weights, reach * kernel.speed(t)

        plain = _Patches(part, 1)
        t, _, reach = rule(plain, np.arange(part.n // plain.size))
        hits = tree.query_ball_point(as_xy(kernel.position(t.ravel())), reach.ravel())
        sources = np.repeat(np.arange(part.n) // plain.size, list(map(len, hits)))
        rows, patches = np.unique([np.concatenate(hits).astype(int), sources], axis=1)
        others = (rows < start) | (rows >= start + part.n)
        rows, patches = rows[others], patches[others]

        for factor in _FACTORS:
            fine, done = _Patches(part, factor), np.zeros(len(rows), dtype=bool)
            step = max(1, _AT_ONCE // (factor * fine.size))
            for chunk in (slice(first, first + step) for first in range(0, len(rows), step)):
                distinct, which = np.unique(patches[chunk], return_inverse=True)
                t, weights, reach = rule(fine, distinct)
                distances = np.abs(points[rows[chunk], None] - kernel.position(t)[which])
                clear = (distances >= reach[which]).all(axis=1) | (factor == _FACTORS[-1])
                done[chunk], near, which = clear, rows[chunk][clear], which[clear]
                targets = nodes[near, None]
                columns = start + fine.size * distinct[which, None] + np.arange(fine.size)
                values = fine.gathered(kernel(targets, t[which] - targets) * weights[which])
                values -= kernel(targets, nodes[columns] - targets) * mesh.weights[columns]
                yield Correction.banded(near, columns - near[:, None], values, mesh.n)
            rows, patches = rows[~done], patches[~done]
