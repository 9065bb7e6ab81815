"""Quadrature by expansion (Klöckner, Barnett, Greengard and O'Neil, J. Comput. Phys. 252, 2013)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh, PanelMesh
from nysapp.kernels.base import Kernel
from nysapp.quadrature.base import LocalRule
from nysapp.quadrature.panels import PanelScheme, bisected, dropped

PANEL = 16
_RADIUS = 0.25  # of a disc, in panel lengths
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
        if kernel.has_expansion:
            return None
        return "QBX needs an expansion of the kernel off the curve, and only Helmholtz's has one"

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
        """The expanded stretch is singular at its two ends, so a disc shrinks as it nears one."""
        every = np.arange(mesh.count)
        first = every - np.isin(every, mesh.beside(-1))
        last = every + np.isin(every, mesh.beside(1))
        ends = kernel.position(mesh.ends[:-1])
        points = kernel.position(mesh.nodes).reshape(-1, PANEL)
        room = np.abs(points - ends[np.stack([first, last + 1]) % mesh.count, None]).min(axis=0)
        return _RADIUS * np.minimum(room, np.abs(np.roll(ends, -1) - ends)[:, None]).ravel()
