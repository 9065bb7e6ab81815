"""Quadrature by expansion (Klöckner, Barnett, Greengard and O'Neil, J. Comput. Phys. 252, 2013)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.mesh import Mesh, PanelMesh
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import LocalRule
from nysapp.quadrature.panels import PanelScheme, bisected, dropped

PANEL = 16
_RADIUS = 0.25  # of a disc, in panel lengths
_SHARE = 0.2  # of the widest disc that fits: a tip makes the potential singular halfway there
_SMALLEST = 1e-6  # of the usual radius; below it the sources' rounding shows
_SOURCE_ORDER, _CLEARANCE = 24, 1.0  # enough for the sharpest term of the expansion


@dataclass(frozen=True)
class Qbx(PanelScheme):
    """The potential of the target's panel and the two beside it is smooth off the curve. It is
    expanded about a centre on each side, and both series are summed at the target.

    Their mean is the principal value, so the jump stays an exact multiple of the identity. One
    side alone would smooth the jump away at high frequencies, and GMRES would crawl. As farther
    panels keep their own rule (local QBX), the correction is sparse and a disc may overlap them.
    """

    name = "qbx"
    family = "QBX"
    summary = "Expands the potential about centres just off the curve, where nothing is singular."
    order = PANEL  # of the panels; the series, to degree 20, errs less
    multiple = PANEL
    needs = "series"

    def refusal(self, kernel: Kernel) -> str | None:
        if reason := super().refusal(kernel):
            return reason
        return None if kernel.has_expansion else "QBX needs an expansion, which this kernel lacks"

    def rules(self, kernel: Kernel, mesh: Mesh) -> Iterator[LocalRule]:
        assert isinstance(mesh, PanelMesh)
        index, radii = np.arange(PANEL), self._radii(kernel, mesh)
        targets, sources = [], []
        for side in (-1, 0, 1):
            rows = (mesh.beside(side)[:, None] * PANEL + index).ravel()
            panels = (rows // PANEL + side) % mesh.count
            within = index if side else (rows[:, None] + index[1:]) % PANEL  # no diagonal to drop
            yield dropped(mesh, rows, panels[:, None] * PANEL + within)
            targets.append(rows)
            sources.append(panels)
        pairs = np.concatenate(targets), np.concatenate(sources)
        yield from bisected(kernel, mesh, *pairs, _SOURCE_ORDER, _CLEARANCE, radii)
        yield from super().rules(kernel, mesh)

    def discs(self, kernel: Kernel, mesh: Mesh) -> tuple[Array, Array]:
        """Node i has disc i outside the curve, and disc N + i inside."""
        assert isinstance(mesh, PanelMesh)
        radii = self._radii(kernel, mesh)
        return kernel.centres(mesh.nodes, radii).ravel(), np.tile(radii, 2)

    def _radii(self, kernel: Kernel, mesh: PanelMesh) -> Array:
        """A disc shrinks as it nears an end of the expanded stretch, where that is singular, and
        where the stretch bends towards it: the series diverges at any source inside the disc."""
        every = np.arange(mesh.count)
        first = every - np.isin(every, mesh.beside(-1))
        last = every + np.isin(every, mesh.beside(1))
        ends = kernel.position(mesh.ends[:-1])
        points = kernel.position(mesh.nodes).reshape(-1, PANEL)
        room = np.abs(points - ends[np.stack([first, last + 1]) % mesh.count, None]).min(axis=0)
        usual = _RADIUS * np.minimum(room, np.abs(np.roll(ends, -1) - ends)[:, None]).ravel()

        before = np.where(first < every, np.roll(mesh.lengths, 1), 0)
        after = np.where(last > every, np.roll(mesh.lengths, -1), 0)
        starts, lengths = mesh.ends[:-1] - before, before + mesh.lengths + after
        clear = _SHARE * _widest_discs(kernel, mesh.nodes, starts, lengths)
        if (clear / usual).min() < _SMALLEST:
            raise InputError(
                f"QBX's discs cannot keep clear of the curve near t = "
                f"{mesh.nodes[(clear / usual).argmin()]:.3g}, where it bends too sharply for "
                f"N = {mesh.n}: raise N, or choose helsing with a tolerance."
            )
        return np.minimum(usual, clear)


def _widest_discs(kernel: Kernel, nodes: Array, starts: Array, lengths: Array) -> Array:
    """For each node (N,), the widest disc on either side that holds no point of its panel's
    stretch of the parameter. The stretches are given by `starts` and `lengths`, (panels,)."""
    count = max(PANEL, math.ceil(kernel.bandwidth * lengths.max() / 2))
    growing = np.cumprod(np.full(12, 0.6))[::-1]  # right beside a node lies its curvature
    shares = np.r_[growing, np.arange(1, count + 1)] / count * (1 - 1e-6)
    before = nodes - np.repeat(starts, PANEL)
    after = np.repeat(lengths, PANEL) - before
    offsets = np.hstack([np.outer(-before, shares[::-1]), np.outer(after, shares)])
    widest = kernel.widest_disc(nodes[:, None], offsets).min(axis=1)

    # Round a thin tip the stretch comes back past the node, perhaps between two samples.
    distances = np.abs(kernel.position(nodes[:, None] + offsets) - kernel.position(nodes[:, None]))
    distances = np.pad(distances, ((0, 0), (1, 1)), constant_values=np.inf)
    offsets = np.pad(offsets, ((0, 0), (1, 1)), mode="edge")
    dips = (distances[:, 1:-1] < distances[:, :-2]) & (distances[:, 1:-1] < distances[:, 2:])
    rows, k = np.nonzero(dips & (offsets[:, :-2] * offsets[:, 2:] > 0))
    if len(rows):
        across = _nearest(kernel, nodes[rows], offsets[rows, k], offsets[rows, k + 2])
        np.minimum.at(widest, rows, kernel.widest_disc(nodes[rows], across))
    return widest


def _nearest(kernel: Kernel, targets: Array, low: Array, high: Array) -> Array:
    """The offsets (M,) from low to high at which the curve is nearest to each target."""
    points = kernel.position(targets)
    for _ in range(45):
        thirds = low + np.outer([1, 2], high - low) / 3
        left, right = np.abs(kernel.position(targets + thirds) - points)
        low, high = np.where(left < right, [low, thirds[1]], [thirds[0], high])
    return (low + high) / 2
