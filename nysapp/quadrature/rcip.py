"""Helsing's recursively compressed inverse preconditioning (arXiv:1207.6737), as a correction."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from typing import Self, cast

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry import corner_panels
from nysapp.geometry.close_up import CloseUp
from nysapp.geometry.corner_panels import FEWEST_ON_A_SIDE, CornerPanels
from nysapp.geometry.mesh import PERIOD, Density, Mesh, UnevenPanels
from nysapp.operators.kernel import Kernel, PortableKernel
from nysapp.quadrature.base import Correction
from nysapp.quadrature.compression import LEVELS, Compression, compressed
from nysapp.quadrature.helsing import PANEL, Helsing

_FINEST = 1e-10  # the shortest panel of a recovered density; rounding would blur a shorter one


@dataclass(frozen=True)
class Rcip(Helsing):
    """Helsing's scheme on coarse panels, but the block of each corner's four panels is R⁻¹ from
    `compression`. The unknown there is a weighted density, which the coarse rule integrates as a
    fine rule would the true one. That is recovered after the solve.

    A smooth curve, or a graded one, has no corner to compress.
    """

    _: KW_ONLY
    identity: float = 1.0  # of the equation, since R inverts the whole of it

    name = "rcip"
    family = "RCIP"
    summary = "Helsing's panels, with an endless refinement at each corner compressed to 64 nodes."

    def for_equation(self, identity: float) -> Self:
        return replace(self, identity=identity)

    def refusal(self, kernel: Kernel) -> str | None:
        portable = isinstance(kernel, PortableKernel) and kernel.has_blocks
        if _has_corners(kernel) and kernel.has_split and not portable:
            return "RCIP needs a layer kernel that holds on any curve, as those of ny.layers do"
        return super().refusal(kernel)

    # The mesh

    def min_n_for(self, kernel: Kernel) -> int:
        return sum(
            FEWEST_ON_A_SIDE * PANEL * len(each.corners)
            if _has_corners(each)
            else Helsing().min_n_for(each)
            for each in kernel.per_curve
        )

    def mesh_for(self, kernel: Kernel, n: int) -> Mesh:
        if not _has_corners(kernel):
            return super().mesh_for(kernel, n)
        return corner_panels.with_count(PANEL, kernel.corners, _longest(kernel), n // PANEL)

    def first_mesh(self, kernel: Kernel, tolerance: float) -> Mesh:
        if not _has_corners(kernel):
            return super().first_mesh(kernel, tolerance)
        length = PERIOD / self.wave_panels(kernel, tolerance)
        return corner_panels.with_length(PANEL, kernel.corners, _longest(kernel), length)

    def fits(self, kernel: Kernel, mesh: Mesh) -> bool:
        return super().fits(kernel, mesh) and isinstance(mesh, CornerPanels) == _has_corners(kernel)

    # The matrix

    def correction(self, kernel: Kernel, mesh: Mesh) -> Correction:
        if not isinstance(mesh, CornerPanels):
            return super().correction(kernel, mesh)
        kernel = cast(PortableKernel, kernel)
        corners = list(self._compressions(kernel, mesh))
        # As the solvers will form them, so that their rounding cancels too.
        smooth_blocks = kernel.diagonal_blocks(mesh, np.array([each[1] for each in corners]))
        owner = np.full(mesh.n, np.nan)  # the corner that each node belongs to
        blocks = []
        for (corner, nodes, compression), smooth in zip(corners, smooth_blocks, strict=True):
            owner[nodes] = corner
            block = compression.block - self.identity * np.eye(len(compression.block))
            values = (block.reshape(smooth.shape) - smooth).swapaxes(1, 2)
            rows, columns = np.repeat(nodes, len(nodes)), np.tile(nodes, len(nodes))
            blocks.append(Correction(rows, columns, values.reshape(*kernel.axes, -1)))
        plain = Correction.total(self._parts(kernel, mesh))
        kept = owner[plain.rows] != owner[plain.columns]
        rest = Correction(plain.rows[kept], plain.columns[kept], plain.values[..., kept])
        return Correction.total([rest, *blocks])

    def _compressions(
        self, kernel: PortableKernel, mesh: CornerPanels
    ) -> Iterator[tuple[float, Array, Compression]]:
        """Each corner, with its 64 nodes. Corners that are alike share one compression."""
        seen: list[CloseUp] = []
        for corner in mesh.corners:
            panels = mesh.around(corner)
            lengths = mesh.lengths[panels]
            shape = CloseUp.of(kernel.curve, corner, lengths[:2].sum(), lengths[2:].sum())
            if kernel.isotropic:
                shape = shape.upright
            shape = next(filter(shape.is_like, seen), shape)
            seen.append(shape)
            nodes = (PANEL * panels[:, None] + np.arange(PANEL)).ravel()
            yield corner, nodes, compressed(kernel.on(shape.at(1)), shape, self.identity)

    # The solution

    def recovered(self, kernel: Kernel, unknown: Density) -> Density:
        mesh = unknown.mesh
        if not isinstance(mesh, CornerPanels):
            return unknown
        kernel = cast(PortableKernel, kernel)
        coarse = unknown.values.reshape(kernel.unknowns, mesh.count, PANEL)
        panels = dict(zip(mesh.breaks[:-1], coarse.swapaxes(0, 1), strict=True))  # by their starts
        lengths = dict(zip(mesh.breaks[:-1], mesh.lengths, strict=True))
        for corner, _, compression in self._compressions(kernel, mesh):
            starts, sizes = mesh.dyadic(corner, _FINEST, LEVELS)
            weighted = coarse[:, mesh.around(corner)].reshape(kernel.unknowns, -1)
            values = compression.recovered(weighted, levels=len(starts) // 2 - 2)
            panels |= zip(starts.tolist(), np.split(values, len(starts), axis=1), strict=True)
            lengths |= zip(starts.tolist(), sizes, strict=True)
        fine = UnevenPanels((*sorted(panels), PERIOD), PANEL, True, mesh.corners)
        values = np.stack([panels[start] for start in fine.breaks[:-1]], axis=1)
        # A density that is infinite at the corner must keep its integral where an end is rounded.
        meant = np.array([lengths[start] for start in fine.breaks[:-1]])
        values[kernel.crowded_unknowns[1]] *= (meant / fine.lengths)[:, None]
        return Density(fine, values.reshape(*unknown.values.shape[:-1], -1))

    def smooth_form(self, kernel: Kernel, unknown: Density) -> Array:
        """On the two panels that touch a corner, the tutorial's ρ̃: what the rest of the boundary
        does there."""
        if not isinstance(unknown.mesh, CornerPanels):
            return unknown.values
        kernel = cast(PortableKernel, kernel)
        values = unknown.values.reshape(kernel.unknowns, -1).copy()
        for _, nodes, compression in self._compressions(kernel, unknown.mesh):
            smooth = np.einsum("ij,j->i", compression.block, values[:, nodes].ravel())
            values[:, nodes[PANEL:-PANEL]] = smooth.reshape(len(values), -1)[:, PANEL:-PANEL]
        return values.reshape(unknown.values.shape)


def _has_corners(kernel: Kernel) -> bool:
    return bool(kernel.corners) and not kernel.graded


def _longest(kernel: Kernel) -> Array:
    """The most that each corner's panels may take of the parameter."""
    corners = np.array(kernel.corners)
    t = corners[:, None] + np.outer(np.diff(corners, append=PERIOD), np.linspace(0, 1, 17))
    speed = float(kernel.speed(t).max())
    return corner_panels.longest_at_corners(kernel.corners, kernel.position(t), speed)
