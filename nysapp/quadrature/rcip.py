"""Helsing's recursively compressed inverse preconditioning (arXiv:1207.6737), as a correction."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from functools import lru_cache, partial
from typing import Any, Self, cast

import numpy as np

from nysapp.arrays import Array
from nysapp.blas import one_blas_thread
from nysapp.compiled import on_threads
from nysapp.geometry import corner_panels
from nysapp.geometry.close_up import CloseUp
from nysapp.geometry.corner_panels import FEWEST_ON_A_SIDE, CornerPanels, Tip
from nysapp.geometry.dyadic import DyadicPanels, Recovered, levels_of
from nysapp.geometry.mesh import PERIOD, Density, Mesh, gauss
from nysapp.operators.kernel import CurveKernel, Kernel, PortableKernel
from nysapp.quadrature import compression
from nysapp.quadrature.base import Correction, LocalRule
from nysapp.quadrature.helsing import PANEL, Helsing, without_split
from nysapp.quadrature.levels import Levels

_SMOOTH = 1e-14  # a defect of the shape that needs no panels of its own
_ROUGH, _SHAPE_HALVINGS = 1e-7, 12
_EVEN_SHARES = (0.3, 0.7)
_DEEPEST = 90  # levels, over which the next power falls behind by 1e-14


@dataclass(frozen=True, eq=False)
class Corner:
    """A corner or an end, as it is compressed. Those that are alike have equal `levels`."""

    tips: tuple[Tip, ...]
    nodes: Array  # of its coarse panels, in the order of the compression
    levels: Levels

    def of(self, values: Array) -> Array:
        """From (unknowns, N) to its own, in the order of the compression."""
        return values[:, self.nodes].T.ravel()


@dataclass(frozen=True)
class Rcip(Helsing):
    """Helsing's scheme on coarse panels, but the block of each corner's four panels, or of an
    end's two, is R⁻¹ from `compression`. The unknown there is a weighted density, which the coarse
    rule integrates as a fine rule would the true one. That is recovered after the solve.

    A smooth curve, or a graded one, has nothing to compress. A kernel with no split gets modified
    Gaussian rules of 16 nodes in place of Helsing's.
    """

    _: KW_ONLY
    identity: float = 1.0  # of the equation, since R inverts the whole of it

    name = "rcip"
    family = "RCIP"
    summary = "Helsing's panels, with an endless refinement at each corner compressed to 64 nodes."
    needs_split = False

    def for_equation(self, identity: float) -> Self:
        return replace(self, identity=identity)

    def refusal(self, kernel: Kernel) -> str | None:
        if reason := self.mismatch(kernel.singularity):
            return reason
        if kernel.singularity.is_pole and not kernel.has_split:
            return "RCIP needs the split of a pole, and this kernel comes with none"
        if not all(each.is_compressible for each in filter(_compresses, kernel.per_curve)):
            return "RCIP needs a layer kernel that holds on any curve, as those of ny.layers do"
        return None

    # The mesh

    def min_n_for(self, kernel: Kernel) -> int:
        return sum(
            FEWEST_ON_A_SIDE * PANEL * len(each.corners)
            if _compresses(each)
            else Helsing().min_n_for(each)
            for each in kernel.per_curve
        )

    def mesh_for(self, kernel: Kernel, n: int) -> Mesh:
        if not _compresses(kernel):
            return super().mesh_for(kernel, n)
        return _fitted(kernel, n // PANEL)

    def first_mesh(self, kernel: Kernel, tolerance: float) -> Mesh:
        if not _compresses(kernel):
            return super().first_mesh(kernel, tolerance)
        return _sides(kernel).with_length(PERIOD / self.wave_panels(kernel, tolerance))

    def resolving_n(self, kernel: Kernel, tolerance: float) -> int:
        """Roughly the nodes that meet a tolerance, without solving."""
        pairs = zip(kernel.per_curve, kernel.nodes_needed, strict=True)
        return sum(
            max(
                self.first_mesh(each, tolerance).n,
                _for_shape(each) if _compresses(each) else 0,
                0 if each.corners else self.nearest_n(2 * needed),
            )
            for each, needed in pairs
        )

    def fits(self, kernel: Kernel, mesh: Mesh) -> bool:
        return super().fits(kernel, mesh) and isinstance(mesh, CornerPanels) == _compresses(kernel)

    # The matrix

    def reweighting(self, kernel: Kernel, mesh: Mesh) -> Correction:
        scheme = Helsing() if kernel.has_split else without_split()
        return scheme.reweighting(kernel, mesh)

    def rules(self, kernel: Kernel, mesh: Mesh) -> Iterator[LocalRule]:
        scheme = Helsing() if kernel.has_split else without_split()
        return scheme.rules(kernel, mesh)

    def correction(self, kernel: Kernel, mesh: Mesh) -> Correction:
        if not isinstance(mesh, CornerPanels):
            return super().correction(kernel, mesh)
        corners = self.corners(kernel, mesh)
        _on_threads(compression.compressed, dict.fromkeys(each.levels for each in corners))
        plain = Correction.total(self._parts(kernel, mesh))
        owner = np.full(mesh.n, np.nan)  # the corner that each node belongs to
        for k, corner in enumerate(corners):
            owner[corner.nodes] = k
        kept = owner[plain.rows] != owner[plain.columns]
        rest = Correction(plain.rows[kept], plain.columns[kept], plain.values[..., kept])
        return Correction.total([rest, *self._blocks(cast(PortableKernel, kernel), mesh, corners)])

    def _blocks(
        self, kernel: PortableKernel, mesh: Mesh, corners: list[Corner]
    ) -> Iterator[Correction]:
        """R⁻¹, less the identity and the smooth rule. That is formed as the solvers will form it,
        so that their rounding cancels too."""
        smooth_blocks = kernel.diagonal_blocks(mesh, [each.nodes for each in corners])
        for corner, smooth in zip(corners, smooth_blocks, strict=True):
            nodes, block = corner.nodes, compression.compressed(corner.levels)
            block = block - self.identity * np.eye(len(block))
            by_node = block.reshape(len(nodes), kernel.unknowns, len(nodes), -1)
            values = by_node.transpose(1, 3, 0, 2) - smooth.swapaxes(1, 2)
            rows, columns = np.repeat(nodes, len(nodes)), np.tile(nodes, len(nodes))
            yield Correction(rows, columns, values.reshape(*kernel.axes, -1))

    def corners(self, kernel: Kernel, mesh: CornerPanels) -> list[Corner]:
        return _corners(cast(PortableKernel, kernel), mesh, self.identity)

    def steepest_part(self, kernel: CurveKernel, mesh: Mesh, at: float) -> Array:
        """From so deep in the corner that no other power is left."""
        if not isinstance(mesh, CornerPanels):
            return super().steepest_part(kernel, mesh, at)
        corner = next(each for each in self.corners(kernel, mesh) if each.tips[-1].corner == at)
        weights = np.zeros(mesh.n)
        weights[corner.nodes] = _steepest(corner.levels)
        return weights

    # The solution

    def recovered(self, kernel: Kernel, unknown: Density) -> Density:
        if not isinstance(unknown.mesh, CornerPanels):
            return super().recovered(kernel, unknown)
        fine = DyadicPanels.of(unknown.mesh)
        return Recovered(fine, unknown, partial(self._on_dyadic_panels, kernel, unknown, fine))

    def _on_dyadic_panels(self, kernel: Kernel, unknown: Density, fine: DyadicPanels) -> Array:
        coarse = unknown.values.reshape(kernel.unknowns, -1)
        values = coarse.reshape(len(coarse), -1, PANEL)[:, fine.parents]
        runs = dict(zip(fine.coarse.tips, fine.runs, strict=True))
        alike: dict[tuple[Levels, int], list[Corner]] = {}
        for corner in self.corners(kernel, fine.coarse):
            alike.setdefault((corner.levels, levels_of(corner.tips[0].length)), []).append(corner)

        def fill(key: tuple[Levels, int]) -> None:
            levels, depth = key
            weighted = np.array([corner.of(coarse) for corner in alike[key]])
            outer, last = compression.recovered(levels, weighted, depth)
            panels = np.concatenate([outer, np.split(last, 2, axis=-1)])
            outward = panels[:0:-1].reshape(depth + 1, len(weighted), levels.sides, PANEL, -1)
            for k, corner in enumerate(alike[key]):
                for side, tip in enumerate(corner.tips):
                    values[:, runs[tip]] = outward[:, k, side, :: tip.way].transpose(2, 0, 1)

        _on_threads(fill, alike)
        return values.reshape(*unknown.values.shape[:-1], -1)

    def smooth_form(self, kernel: Kernel, unknown: Density) -> Array:
        """On the tips, the tutorial's ρ̃: what the rest of the boundary does there. In an equation
        of the first kind that has other units, so it is brought to the density's size."""
        if not isinstance(unknown.mesh, CornerPanels):
            return unknown.values
        values = unknown.values.reshape(kernel.unknowns, -1).copy()
        for corner in self.corners(kernel, unknown.mesh):
            weighted = corner.of(values)
            smooth = np.einsum("ij,j->i", compression.compressed(corner.levels), weighted)
            if not self.identity or kernel.singularity.is_pole:
                smooth *= np.abs(weighted).mean() / (np.abs(smooth).max() or 1)
            half = len(corner.nodes) // 2
            values[:, corner.nodes[half:]] = smooth.reshape(-1, kernel.unknowns)[half:].T
        return values.reshape(unknown.values.shape)


@lru_cache(maxsize=256)
def _steepest(levels: Levels) -> Array:
    count = 2 * PANEL * levels.sides
    deepest = compression.recovered(levels, np.eye(count), _DEEPEST)[1]
    return deepest @ np.resize(gauss(PANEL)[1], count)


def _compresses(kernel: Kernel) -> bool:
    return bool(kernel.corners) and not kernel.graded


def _on_threads(function: Callable[[Any], Any], items: Iterable[Any]) -> None:
    with one_blas_thread():
        list(on_threads(function, items))


@lru_cache(maxsize=16)
def _sides(kernel: Kernel) -> corner_panels.Sides:
    corners = np.array(kernel.corners)
    t = corners[:, None] + np.outer(np.diff(corners, append=PERIOD), np.linspace(0, 1, 17))
    outline, speed = kernel.position(t), float(kernel.speed(t).max())
    return corner_panels.Sides.of(PANEL, kernel.corners, kernel.closed, outline, speed)


@lru_cache(maxsize=256)
def _for_shape(kernel: Kernel) -> int:
    """Roughly the nodes that give a rough side several digits."""
    mesh = _sides(kernel).with_length(PERIOD)
    for _ in range(_SHAPE_HALVINGS):
        is_rough = mesh.defects(kernel.geometry(mesh.nodes)) > _ROUGH
        if not is_rough.any():
            break
        mesh = mesh.halved(is_rough)
    return mesh.n


@lru_cache(maxsize=256)
def _fitted(kernel: Kernel, count: int) -> CornerPanels:
    """Evenly spread panels, unless some are better spent where a side is rough, as a spline is."""
    sides = _sides(kernel)

    def of_shape(mesh: CornerPanels) -> Array:
        return mesh.defects(kernel.geometry(mesh.nodes))

    def of_all(mesh: CornerPanels) -> Array:
        wave = mesh.defects(np.exp(1j * kernel.frequency * mesh.nodes))
        return np.max([of_shape(mesh), wave, mesh.corner_defects], axis=0)

    even = sides.with_count(count)
    if of_shape(even).max() < max(_SMOOTH, of_all(even).max() / 2):
        return even
    fewest = FEWEST_ON_A_SIDE * len(kernel.corners)
    # The even part grows with the count, or two meshes could share a panel and its error.
    starts = {fewest + round(share * (count - fewest)) for share in _EVEN_SHARES}
    meshes = [sides.with_count(each).worst_halved(count, of_all) for each in sorted(starts)]
    return min([even, *meshes], key=lambda mesh: of_all(mesh).max())


@lru_cache(maxsize=8)
def _corners(kernel: PortableKernel, mesh: CornerPanels, identity: float) -> list[Corner]:
    seen: dict[object, list[CloseUp]] = {}
    corners = []
    for tips in mesh.stars:
        lengths = {tip.way: 2 * tip.length for tip in tips}
        shape = CloseUp.of(kernel.curve, tips[-1].corner, lengths.get(-1, 0), lengths.get(1, 0))
        if kernel.isotropic:
            shape = shape.upright
        kind = seen.setdefault(shape.kind, [])
        kind.append(shape)
        shape = next(filter(shape.is_like, kind))
        nodes = [
            PANEL * (tip.panel + step * tip.way) + np.arange(PANEL)[:: tip.way]
            for step in (1, 0)
            for tip in tips
        ]
        corners.append(Corner(tips, np.concatenate(nodes), Levels(kernel.on(shape), identity)))
    return corners
