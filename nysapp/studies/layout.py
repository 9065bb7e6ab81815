"""Where things lie: the curve, a scheme's nodes on it, and the problem's own points."""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Mesh
from nysapp.problems.axisymmetric import Axisymmetric
from nysapp.problems.base import Problem
from nysapp.problems.helmholtz import Helmholtz, PointSources
from nysapp.solvers.system import discretise

Box = tuple[float, float, float, float]  # left, right, bottom, top


@dataclass(frozen=True, eq=False)
class Layout:
    """Every array is of complex points, x + iy."""

    outline: Array
    nodes: Array
    ticks: Array  # (panel ends, 2): a short stroke across the curve
    target: Array  # one node, and
    auxiliary: Array  # the extra nodes that the scheme uses for it
    sources: Array
    test_points: Array
    box: Box  # holds all of these, with a margin


def layout(
    problem: Helmholtz | Axisymmetric, scheme: str, n: int | Mesh, window: Box | None = None
) -> Layout:
    system, curve = discretise(problem, scheme, n), problem.curve
    nodes, ends = system.mesh.nodes, system.mesh.panel_ends
    across = 0.07 * curve.radius * np.exp(1j * np.angle(curve.normal(ends)))
    row = system.mesh.n // 4
    rules = system.scheme.rules_for(problem.operator, system.mesh, row)
    offsets = [rule.auxiliary for rule in rules]
    auxiliary = curve.point((nodes[row] + np.concatenate([[], *offsets])) % (2 * np.pi))

    outline = curve.outline() if window is None else _outline_through(curve, window)
    sources = test_points = np.empty(0, dtype=complex)
    if isinstance(problem, PointSources):
        sources, test_points = problem.sources @ [1, 1j], problem.test_points @ [1, 1j]
    if isinstance(problem, Axisymmetric):
        x, y, z = problem.test_points.T
        test_points, outline = np.hypot(x, y) + 1j * z, np.r_[outline, np.nan, -outline.conj()]
    return Layout(
        outline=outline,
        nodes=curve.point(nodes),
        ticks=curve.point(ends)[:, None] + np.outer(across, [-1, 1]),
        target=curve.point(nodes[row : row + bool(len(auxiliary))]),
        auxiliary=auxiliary,
        sources=sources,
        test_points=test_points,
        box=home_box(problem),
    )


def _outline_through(curve: Curve, window: Box) -> Array:
    """The outline, with ever closer points near the window, so that it stays smooth there."""
    left, right, bottom, top = window
    middle = complex(left + right, bottom + top) / 2
    middles = np.array([middle] if curve.closed else [middle, -middle.conjugate()])
    size = max(right - left, top - bottom)
    t = np.union1d(np.linspace(0, 2 * np.pi, len(curve.outline())), curve.corners)
    while True:
        z = curve.point(t)
        lengths, distances = np.abs(np.diff(z)), np.abs(z[1:, None] - middles).min(axis=1)
        split = (lengths > size / 50) & (distances < size + 2 * lengths)
        if not split.any():
            return z
        t = np.sort(np.r_[t, (t[:-1] + t[1:])[split] / 2])


def home_box(problem: Problem) -> Box:
    """The region a picture opens on."""
    assert isinstance(problem, Helmholtz | Axisymmetric)
    curve = problem.curve
    if isinstance(problem, Axisymmetric):
        outline = curve.outline()
        width, height = 1.06 * outline.real.max(), 1.1 * outline.imag.max()
        return -width, width, -height, height
    half = curve.radius * (1.9 if isinstance(problem, PointSources) else 1.4)
    x, y = curve.centre.real, curve.centre.imag
    return x - half, x + half, y - half, y + half
