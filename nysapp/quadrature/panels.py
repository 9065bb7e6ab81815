"""What the schemes on Gauss–Legendre panels share: their meshes, and the treatment of panels
that are near a target without being beside it, across a corner or a narrow gap."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.geometry.mesh import (
    PERIOD,
    Mesh,
    PanelMesh,
    Panels,
    UnevenPanels,
    gauss,
    lagrange,
    wrapped,
)
from nysapp.geometry.refinement import even_panels, toward_corners
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import LocalRule, Scheme

TOLERANCES = (1e-13, 0.1)
FEWEST_PANELS = 6
_NEAR_ORDER = 16
_FARTHEST = 30  # panels; only those of two or three nodes would ask for more
_DEEPEST = 45  # bisections, after which a piece is as short as rounding allows


class PanelScheme(Scheme):
    """Panels of `multiple` nodes. A subclass treats each target's own panel and the two beside it.

    A plain N on a smooth curve gives equal panels and nothing more, as in the literature.
    """

    periodic = False

    @property
    def min_n(self) -> int:
        return 3 * self.multiple  # a panel and its two neighbours must be distinct

    def min_n_for(self, kernel: Kernel) -> int:
        return sum(max(self.min_n, self.multiple * len(each.corners)) for each in kernel.per_curve)

    def mesh(self, n: int, closed: bool = True) -> Mesh:
        return Panels(n, self.multiple, closed)

    def mesh_for(self, kernel: Kernel, n: int) -> Mesh:
        if not kernel.corners:
            return self.mesh(n, kernel.closed)
        count = n // self.multiple
        mesh = toward_corners(count, self.multiple, kernel.corners, kernel.frequency, kernel.graded)
        return replace(mesh, closed=kernel.closed)

    def first_mesh(self, kernel: Kernel, tolerance: float) -> Mesh:
        count = max(self.wave_panels(kernel, tolerance), len(kernel.corners))
        return even_panels(count, self.multiple, kernel.corners, kernel.closed)

    def wave_panels(self, kernel: Kernel, tolerance: float) -> int:
        """The equal panels on which the Legendre term θ^p/(2p − 1)!! of the wave exp(iθx) is at
        the tolerance, for p nodes on a panel."""
        order = self.multiple
        phase = (tolerance * math.prod(range(1, 2 * order, 2))) ** (1 / order)
        return max(FEWEST_PANELS, math.ceil(np.pi * kernel.frequency / phase))

    def fits(self, kernel: Kernel, mesh: Mesh) -> bool:
        if not isinstance(mesh, PanelMesh):
            return False
        wanted = (self.multiple, kernel.closed, kernel.corners)
        return (mesh.order, mesh.closed, mesh.corners) == wanted

    def rules(self, kernel: Kernel, mesh: Mesh) -> Iterator[LocalRule]:
        near = near_rules(kernel, mesh) if isinstance(mesh, UnevenPanels) else ()
        return chain(self.local_rules(mesh), near)


def near_rules(kernel: Kernel, mesh: PanelMesh) -> Iterator[LocalRule]:
    """Where a panel is too near a target for its own nodes, they give way to 16-point rules on
    pieces of it, bisected until each is clear of that target."""
    points, every = kernel.position(mesh.nodes), np.arange(mesh.count)
    middles, extents = _spans(kernel, mesh.ends[:-1], mesh.lengths)
    clearance = min(panel_clearance(mesh.order), _FARTHEST)
    hits = KDTree(as_xy(points)).query_ball_point(as_xy(middles), clearance * extents)
    rows, panels = np.concatenate(hits).astype(int), np.repeat(every, list(map(len, hits)))
    own = rows // mesh.order
    treated = panels == own
    for side in (-1, 1):
        treated |= (panels == (own + side) % mesh.count) & np.isin(own, mesh.beside(side))
    rows, panels = rows[~treated], panels[~treated]
    if len(rows):
        yield dropped(mesh, rows, panels[:, None] * mesh.order + np.arange(mesh.order))
        yield from bisected(kernel, mesh, rows, panels, _NEAR_ORDER, panel_clearance(_NEAR_ORDER))


def dropped(mesh: Mesh, rows: Array, columns: Array) -> LocalRule:
    """The rule that takes the nodes `columns` (M, Q) away from the targets `rows` (M,)."""
    nodes = mesh.nodes
    offsets = _wrapped(mesh, nodes[columns] - nodes[rows, None])
    return LocalRule.on_nodes(rows, offsets, -mesh.weights[columns], columns - rows[:, None])


def bisected(
    kernel: Kernel,
    mesh: PanelMesh,
    rows: Array,
    panels: Array,
    order: int,
    clearance: float,
    radii: Array | None = None,
) -> Iterator[LocalRule]:
    """For each pair of a target and a panel (M,): Gauss rules of this order on pieces of the panel,
    each at least `clearance` of its own lengths from the target.

    With radii (N,), the distance is from the target's two centres of expansion instead. There is
    one rule for each piece of the standard panel, as that fixes the interpolation.
    """
    w = gauss(order)[1]
    nodes, ends, lengths = mesh.nodes, mesh.ends, mesh.lengths
    points, lifts = kernel.position(nodes), np.zeros(mesh.n) if radii is None else radii
    pieces = np.zeros(len(rows), dtype=np.int64)
    for level in range(_DEEPEST + 1):
        share = 0.5**level
        size = share * lengths[panels]
        middles, extents = _spans(kernel, ends[panels] + pieces * size, size)
        distances = np.hypot(np.abs(points[rows] - middles), lifts[rows])
        clear = (distances >= clearance * extents) | (level == _DEEPEST)
        for piece in np.unique(pieces[clear]):
            chosen = clear & (pieces == piece)
            targets, sources = rows[chosen], panels[chosen]
            within, stencil = _on_piece(mesh.order, order, share, int(piece))
            offsets = (ends[sources] - nodes[targets])[:, None] + np.outer(lengths[sources], within)
            yield LocalRule(
                rows=targets,
                offsets=_wrapped(mesh, offsets),
                weights=np.outer(size[chosen] / 2, w),
                shifts=(sources * mesh.order - targets)[:, None] + np.arange(mesh.order),
                stencil=stencil,
                radii=None if radii is None else radii[targets, None],
            )
        if clear.all():
            return
        rows, panels = np.repeat(rows[~clear], 2), np.repeat(panels[~clear], 2)
        pieces = (2 * pieces[~clear, None] + np.arange(2)).ravel()


@lru_cache(maxsize=4096)
def _on_piece(panel_order: int, order: int, share: float, piece: int) -> tuple[Array, Array]:
    """A Gauss rule's nodes on one piece of the panel [0, 1], and the interpolation to them."""
    within = share * (piece + (gauss(order)[0] + 1) / 2)
    return within, lagrange(gauss(panel_order)[0], 2 * within - 1)


def panel_clearance(order: int) -> float:
    """Panel lengths from a panel's middle at which its rule's error, ρ^(−2·order), is 1e-15.

    Never under 1.1, which leaves room for a panel's bend and for the density's own variation.
    """
    rho = 1e15 ** (0.5 / order)
    return max(1.1, (rho + 1 / rho) / 4)


def _spans(kernel: Kernel, starts: Array, lengths: Array) -> tuple[Array, Array]:
    """The middle of each interval in the plane, and twice the distance to its farther end."""
    first, middle, last = kernel.position(starts + np.outer([0, 0.5, 1], lengths))
    return middle, 2 * np.maximum(np.abs(first - middle), np.abs(last - middle))


def _wrapped(mesh: Mesh, offsets: Array) -> Array:
    return wrapped(offsets, PERIOD) if mesh.closed else offsets
