"""A look inside one discretisation. All of it is read from the objects that the solver uses."""

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from nysapp.arrays import Array
from nysapp.errors import check_integer
from nysapp.geometry.corner_panels import CornerPanels
from nysapp.geometry.cosine import CosineMesh
from nysapp.geometry.mesh import PERIOD, Density, Mesh, PanelMesh
from nysapp.operators.kernel import Kernel
from nysapp.problems.base import Problem
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.folding import Unfolded
from nysapp.quadrature.rcip import Rcip
from nysapp.singularities import LOG, Singularity
from nysapp.solvers.system import Discretisation, discretise
from nysapp.studies.solution import Solution, system_matrix

_PIXELS = 400
_ROUND = np.linspace(0, PERIOD, 721)


def _of_mode(kernel: Kernel, values: Array) -> Array:
    """The last mode's values, which `up_to_mode` has made the one asked for."""
    return values[-1] if kernel.batch else values


def _one_block(kernel: Kernel, values: Array) -> Array:
    """Of a system's values, the lower left block's, which in Müller's always has a logarithm."""
    return values[-1, 0] if kernel.unknowns > 1 else _of_mode(kernel, values)


def _offsets(mesh: Mesh, target: int) -> Array:
    return (mesh.nodes - mesh.nodes[target] + np.pi) % PERIOD - np.pi


def _system(
    problem: Problem, scheme: str | Scheme, n: int | Mesh, target: int, mode: int
) -> Discretisation:
    system = discretise(problem, scheme, n).up_to_mode(mode)
    check_integer("The target", target, 0, system.mesh.n - 1)
    return system


@dataclass(frozen=True, eq=False)
class KernelRow:
    """k(t, t + offset), and its parts where the split is known."""

    offsets: Array
    values: Array
    singular: Array | None  # φ·S, with any logarithm beside it
    smooth: Array | None  # ψ
    node_offsets: Array
    node_values: Array
    blocks: tuple["KernelRow", ...] = ()  # of a system, row by row; the above is the lower left
    singularity: Singularity = LOG


def kernel_row(
    problem: Problem, scheme: str | Scheme, n: int | Mesh, target: int, mode: int
) -> KernelRow:
    kernel, mesh, start = _system(problem, scheme, n, target, mode).part_of(target)
    target -= start
    t = mesh.nodes[target : target + 1]
    even = np.linspace(0, np.pi, min(2000, 2 * problem.resolving_n))[1:-1]
    half = np.r_[np.geomspace(1e-6, even[0], 20, endpoint=False), even]
    offsets, at_nodes = np.r_[-half[::-1], half], np.delete(_offsets(mesh, target), target)
    values, node_values = kernel(t, offsets), kernel(t, at_nodes)
    split = _singular_and_smooth(kernel, t, offsets) if kernel.has_split else None

    def row(index: tuple[int, ...]) -> KernelRow:
        singular = smooth = None
        if split:
            singular, smooth = (each[index] for each in split)
        found = KernelRow(offsets, values[index], singular, smooth, at_nodes, node_values[index])
        return replace(found, singularity=kernel.singularity)

    if kernel.unknowns == 1:
        return row((-1,) if kernel.batch else ())
    return replace(row((-1, 0)), blocks=tuple(map(row, np.ndindex(kernel.axes))))


def _singular_and_smooth(kernel: Kernel, t: Array, offsets: Array) -> tuple[Array, Array]:
    phi, psi = kernel.split(t, offsets)
    singular = phi * kernel.singularity(offsets)
    if kernel.singularity != LOG and kernel.has_logarithm:
        singular = singular + kernel.log_factor(t, offsets) * LOG(offsets)
    return singular, psi


@dataclass(frozen=True, eq=False)
class Rule:
    """How one target integrates. Offsets and weights are in units of the local node spacing."""

    offsets: dict[str, Array]  # by kind: kept, dropped, auxiliary, stencil, on φ, on ψ
    weights: dict[str, Array]
    reach: float  # how far the rule differs visibly from the smooth one
    outline: Array  # these four are complex points in the plane
    nodes: Array
    auxiliary: Array
    centres: Array
    radii: Array
    changed: Array  # which columns of the target's row the correction touches
    compressed: bool = False  # whether a corner's block takes the place of these weights


def rows_in_use(problem: Problem, scheme: str | Scheme, n: int | Mesh) -> Array:
    """The matrix's rows among the unknowns·N. A soft curve in a scene has no second row."""
    every = np.arange((n.n if isinstance(n, Mesh) else n) * problem.operator.unknowns)
    has_idle = problem.operator.has_idle_unknowns
    return discretise(problem, scheme, n).in_use(every) if has_idle else every


def rule(problem: Problem, scheme: str | Scheme, n: int | Mesh, target: int) -> Rule:
    system = _system(problem, scheme, n, target, 0)
    kernel, mesh, start = system.part_of(target)
    target -= start
    if isinstance(mesh, CosineMesh):
        found = _rule_on(system, Unfolded(kernel), mesh.unfolded, target, start)
        there, back = np.split(found.changed, 2)
        changed = there | back[::-1]
    else:
        found = _rule_on(system, kernel, mesh, target, start)
        block = _in_its_block(system, kernel, mesh, target)
        found, changed = replace(found, compressed=bool(block.any())), found.changed | block
    return replace(found, changed=np.pad(changed, (start, system.mesh.n - start - mesh.n)))


def _in_its_block(system: Discretisation, kernel: Kernel, mesh: Mesh, target: int) -> Array:
    """Which nodes share a compressed corner with the target."""
    shared = np.zeros(mesh.n, dtype=bool)
    if isinstance(system.scheme, Rcip) and isinstance(mesh, CornerPanels):
        for corner in system.scheme.corners(kernel, mesh):
            shared[corner.nodes] = target in corner.nodes
    return shared


def _rule_on(system: Discretisation, kernel: Kernel, mesh: Mesh, target: int, start: int) -> Rule:
    """On one curve, whose first node is `start`. What is `changed` counts only its nodes."""
    problem = system.problem
    t, step = mesh.nodes[target], PERIOD / mesh.n
    if isinstance(mesh, PanelMesh):
        step = mesh.lengths[target // mesh.order] / mesh.order
    offsets, net = _offsets(mesh, target), np.where(np.arange(mesh.n) == target, 0, mesh.weights)
    extra, extra_weights, stencil = [np.empty(0)], [np.empty(0)], np.zeros(mesh.n, dtype=bool)
    for local in system.scheme.rules_for(kernel, mesh, target):
        columns, off_mesh = (target + local.shifts) % mesh.n, local.off_mesh
        np.add.at(net, columns, local.weights[~off_mesh] @ local.stencil[~off_mesh])
        stencil[columns[local.stencil[off_mesh].any(axis=0)]] = True
        extra.append(local.offsets[off_mesh])
        extra_weights.append(local.weights[off_mesh])
    on_phi, on_psi = _weights_on_split(system.scheme, kernel, mesh, target)
    kept, auxiliary = np.abs(net) >= 1e-9 * step, np.concatenate(extra)
    dropped = ~kept & (on_phi == 0) & (on_psi == 0)
    kinds = {
        "kept": (offsets[kept], net[kept]),
        "dropped": (offsets[dropped], 0 * net[dropped]),
        "auxiliary": (auxiliary, np.concatenate(extra_weights)),
        "stencil": (offsets[stencil], 0 * net[stencil]),
        "on φ": (offsets[on_phi != 0], on_phi[on_phi != 0]),
        "on ψ": (offsets[on_psi != 0], on_psi[on_psi != 0]),
    }
    changed = stencil | (net != mesh.weights) | (on_phi != 0)
    visible = stencil | (np.abs(net - mesh.weights) + np.abs(on_phi) > 0.01 * step)
    centres, radii = system.scheme.discs(kernel, mesh)
    ours = np.arange(len(radii)) % mesh.n == target
    nodes = problem.points(system.mesh.nodes) @ [1, 1j]
    origin = nodes[start + target] - kernel.position(t)  # a kernel may have one of its own
    outline = problem.boundary.outline() if problem.boundary else kernel.position(_ROUND)
    return Rule(
        {kind: where / step for kind, (where, _) in kinds.items()},
        {kind: weights / step for kind, (_, weights) in kinds.items()},
        float(np.abs(offsets[visible]).max(initial=0) / step),
        outline,
        nodes,
        auxiliary=kernel.position((t + auxiliary) % PERIOD) + origin,
        centres=centres[ours] + origin,
        radii=radii[ours],
        changed=changed,
    )


class _ConstantSplit:
    """A kernel as it is, but that φ and ψ are these numbers. A scheme's correction of it is then
    the scheme's own weights."""

    def __init__(self, kernel: Kernel, phi: float, psi: float) -> None:
        self._kernel, self._phi, self._psi = kernel, phi, psi
        self.has_logarithm = kernel.singularity == LOG

    def __getattr__(self, name: str) -> Any:
        return getattr(self._kernel, name)

    def __call__(self, target: Array, offset: Array) -> Array:
        phi, psi = self.split(target, offset)
        return phi * self._kernel.singularity(offset) + psi

    def factor(self, target: Array, offset: Array) -> Array:
        return self.split(target, offset)[0]

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        shape = (*self._kernel.axes, *np.broadcast_shapes(np.shape(target), np.shape(offset)))
        return np.broadcast_to(self._phi, shape), np.broadcast_to(self._psi, shape)


def _weights_on_split(
    scheme: Scheme, kernel: Kernel, mesh: Mesh, target: int
) -> tuple[Array, Array]:
    """The weights (N,) on φ and on ψ that the scheme adds to the smooth rule, in one row."""
    on_phi, on_psi = np.zeros((2, mesh.n))
    if not kernel.has_split:
        return on_phi, on_psi
    for weights, phi, psi in ((on_phi, 1.0, 0.0), (on_psi, 0.0, 1.0)):
        part = scheme.reweighting(cast(Kernel, _ConstantSplit(kernel, phi, psi)), mesh)
        if part.log_weights is not None:
            weights += phi * part.log_weights[abs(np.arange(mesh.n) - target)]
        for each in part.circulants:
            weights += phi * np.roll(each.weights, target)
        weights[target] = 0  # those terms are for the entries off the diagonal
        own = part.rows == target
        np.add.at(weights, part.columns[own], _one_block(kernel, part.values)[own].real)
    return on_phi, on_psi


@dataclass(frozen=True, eq=False)
class Census:
    """log₁₀ of the entries' sizes, the largest in each pixel, with NaN for zero."""

    matrix: Array
    correction: Array
    changed: int
    extra_evaluations: int


def census(problem: Problem, scheme: str | Scheme, n: int | Mesh, mode: int) -> Census:
    system = _system(problem, scheme, n, 0, mode)
    kernel = system.problem.operator
    matrix, smooth = (_of_mode(kernel, each) for each in (system.matrix(), system.smooth_rule()))
    smooth = system.without_idle(smooth)
    smooth[np.diag_indices(len(smooth))] += problem.identity
    if factors := system.finite_rank():  # the equation's, and no correction
        smooth = smooth + np.einsum("ir,rj->ij", *factors)
    smooth -= matrix
    extra = sum(system.scheme.extra_evaluations(each, part) for each, part, _ in system.parts)
    return Census(_pooled(matrix), _pooled(smooth), int(np.count_nonzero(smooth)), extra)


def _pooled(matrix: Array) -> Array:
    starts = np.linspace(0, len(matrix), min(len(matrix), _PIXELS), endpoint=False).astype(int)
    sizes = np.maximum.reduceat(np.maximum.reduceat(np.abs(matrix), starts, 0), starts, 1)
    return np.log10(np.where(sizes > 0, sizes, np.nan)).astype(np.float32)


@dataclass(frozen=True, eq=False)
class Decay:
    basis: str  # Fourier or Legendre
    sizes: Array  # by frequency, or by degree for the worst panel; relative to the largest
    tail: float


def decay(solution: Solution, mode: int) -> Decay:
    """On the curve where the series falls least. A system's has the largest of its unknowns."""
    rows = [mode] if solution.problem.operator.batch else slice(None)
    unknown = solution.interpolant.weighted
    smooth = Density(unknown.mesh, solution.system.smooth_form(unknown.values))
    rounding = 1e-13 * np.abs(smooth.values).max()  # a density below it has no series to judge
    parts = [each for each in smooth.parts if not np.abs(each.values).max() < rounding]
    found = (_decay(each.mesh, np.atleast_2d(each.values)[rows]) for each in parts)
    return max(found, key=lambda each: each.tail)


def _decay(mesh: Mesh, values: Array) -> Decay:
    """Of values (rows, N)."""
    if isinstance(mesh, CosineMesh):
        values, mesh = mesh.periodic(values), mesh.unfolded
    if isinstance(mesh, PanelMesh):
        basis = "Legendre"
        sizes = np.abs(mesh.series(values)).max(axis=(1, 2))
    else:
        basis = "Fourier"
        series = np.abs(np.fft.fft(values)).max(axis=0)
        m = np.arange(mesh.n // 2 + 1)
        sizes = np.maximum(series[m], series[-m])
    sizes = sizes / (sizes.max() or 1)
    return Decay(basis, sizes, float(sizes[-max(2, len(sizes) // 10) :].max()))


@dataclass(frozen=True, eq=False)
class Eigenvector:
    eigenvalue: complex
    values: Array  # scaled so that the largest is 1
    alternation: float  # the share of neighbours with opposite signs, weighted by their size


def eigenvector(
    problem: Problem, scheme: str | Scheme, n: int | Mesh, mode: int, eigenvalues: Array, index: int
) -> Eigenvector:
    """By inverse iteration, which costs one LU and not a second full eigenproblem."""
    matrix, value = system_matrix(problem, scheme, n, mode), complex(eigenvalues[index])
    factors = lu_factor(matrix - value * (1 + 1e-12) * np.eye(len(matrix)))
    vector = np.random.default_rng(0).standard_normal(len(matrix)).astype(complex)
    for _ in range(3):
        vector = lu_solve(factors, vector)
        vector /= vector[np.abs(vector).argmax()]
    products = vector * np.roll(vector, 1).conj()
    share = np.abs(products[products.real < 0]).sum() / np.abs(products).sum()
    return Eigenvector(value, vector, float(share))
