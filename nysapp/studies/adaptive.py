"""Panels that fit a tolerance: split until the geometry, the wave and the density are resolved.

A panel's defect is the first Legendre term that it lacks, forecast from the last four, as a share
of the function's relative error in the mean square. That norm lets the refinement end at a corner,
where the density is no polynomial on any scale. Every defect must fall below the tolerance, and
further where successive solves show that the answer is more sensitive than that.
"""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from nysapp.arrays import Array, relative_error
from nysapp.errors import ConvergenceError, check_integer
from nysapp.geometry.corner_panels import CornerPanels
from nysapp.geometry.mesh import PERIOD, Density, Mesh, UnevenPanels, joined
from nysapp.geometry.refinement import SHORTEST, split
from nysapp.operators.kernel import Kernel
from nysapp.operators.layer import LayerKernel
from nysapp.problems.base import Problem
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.panels import FEWEST_PANELS
from nysapp.quadrature.rcip import Rcip
from nysapp.solvers import SOLVERS
from nysapp.solvers.base import Solved
from nysapp.solvers.system import MAX_N, Discretisation, dense_limit, discretise
from nysapp.solvers.workspace import Workspace
from nysapp.studies.solvability import is_amplified, refuse_if_unsolvable, run_or_explain
from nysapp.studies.truth import null_space_of

_ROUGHEST_SHAPE = 1e-4  # a coarser mesh can hide a sharp turn between two panels
_PER_CORNER = 250  # nodes, even past the dense limit, where there is a fast solver
_PATIENCE = 3  # solves without progress, after which only rounding is being refined


@dataclass(frozen=True, eq=False)
class Attempt:
    """One solve of the refinement."""

    density: Density
    solver: str
    solved: Solved
    defects: Array  # (panels,)
    observed: Array

    @property
    def defect(self) -> float:
        return max(float(self.defects.max()), 1e-17)


def adapt(
    problem: Problem, scheme: str | Scheme, tolerance: float, max_n: int | None = None
) -> Mesh:
    """Panels on which the scheme meets the tolerance, to pass wherever N goes.

    By default max_n is the limit for a dense matrix, or more for a curve with very many corners.
    Past it, a ConvergenceError says so.
    """
    start = discretise(problem, scheme, None, tolerance)
    return refine_panels(start, tolerance, max_n).density.weighted.mesh


def adapted(
    system: Discretisation, tolerance: float | None, max_n: int | None = None
) -> Discretisation:
    """The system on refined panels if there is a tolerance, and else as it is."""
    if tolerance is None:
        return system
    return replace(system, mesh=refine_panels(system, tolerance, max_n).density.weighted.mesh)


def refine_panels(
    start: Discretisation, tolerance: float, max_n: int | None = None, solver: str = "auto"
) -> Attempt:
    """The first solve that meets the tolerance."""
    problem, kernel, mesh = start.problem, start.problem.operator, start.mesh
    if max_n is None:
        max_n = MAX_N if solver in ("fmm", "fast-direct") else dense_limit(problem)
        if solver == "auto" and not SOLVERS["fast-direct"].refusal(start):
            max_n = min(max(max_n, _PER_CORNER * len(kernel.corners)), MAX_N)
    max_n = check_integer("The limit on N", max_n, 1, MAX_N)

    attempts: list[Attempt] = []
    gain = 1.0
    obstacle = f"it needs more than the limit of {max_n:,} nodes"
    while mesh.n <= max_n:
        # What is known without solving comes first, as it costs next to nothing.
        geometry = [k.geometry(m.nodes) for k, m in zip(kernel.per_curve, mesh.parts, strict=True)]
        shape = _defects(problem, mesh, np.concatenate(geometry, axis=-1))
        if isinstance(start.scheme, Rcip) and kernel.has_corners:
            shape *= _thinness(kernel)
        data = _defects(problem, mesh, problem.data(mesh.nodes))
        defects = np.maximum(shape * max(1, tolerance / _ROUGHEST_SHAPE), data)
        if defects.max() <= tolerance:
            attempts.append(_attempt(replace(start, mesh=mesh), solver))
            gain = _sensitivity(attempts)
            defects = gain * attempts[-1].defects
            if len(attempts) > 1 and any(gain * each.defect <= tolerance for each in attempts):
                break
            if min(attempts, key=lambda each: each.defect) not in attempts[-_PATIENCE:]:
                obstacle = "rounding stops the error from falling"
                break
        if _lengths(mesh)[defects.argmax()] < 2 * SHORTEST:
            obstacle = "its panels would be too short for double precision"
            break
        excess = _excess(defects, tolerance, sum(map(_checked, _panels(mesh))))
        turns = [None if each.graded else each.turns for each in kernel.per_curve]
        shares = np.split(excess, mesh.starts[1:] // start.scheme.multiple)
        mesh = joined(list(map(split, _panels(mesh), shares, turns)))

    for attempt in attempts:
        if gain * attempt.defect <= tolerance:
            return attempt
    if attempts and (null_space := null_space_of(problem)):
        raise ConvergenceError(str(null_space))
    reached = gain * min((each.defect for each in attempts), default=1)
    best = f", and about {reached:.0e} was reached" if reached < 1 else ""
    raise ConvergenceError(
        f"{start.scheme.label} cannot meet a tolerance of {tolerance:g}: {obstacle}{best}. "
        "Ask for a larger tolerance, or give N."
    )


def _thinness(kernel: Kernel) -> float:
    """An error in the shape is felt more strongly, the thinner the sharpest wedge is."""
    turns = np.abs(kernel.turns)
    return float(np.max(1 / (np.pi - turns[turns < np.pi - 1e-2]), initial=1))


def _attempt(system: Discretisation, solver: str) -> Attempt:
    problem, mesh = system.problem, system.mesh
    solver, solved = run_or_explain(solver, system, Workspace())
    density = system.density(solved.values)
    if is_amplified(problem, density):
        refuse_if_unsolvable(problem)
    values = np.array(system.smooth_form(solved.values), ndmin=2)
    lengths = np.repeat(_lengths(mesh), system.scheme.multiple)
    for kernel, part, start in system.parts:
        if kernel.acts_on_flux and problem.operator.corners:  # only its integral is finite there
            nodes = slice(start, start + part.n)
            values[_fluxes(kernel), nodes] *= lengths[nodes] / lengths.max()
    defects = _defects(problem, mesh, values)
    observed = problem.observe(density, problem.probes(257))
    return Attempt(density, solver, solved, defects, observed)


def _fluxes(kernel: Kernel) -> Array:
    """Which unknowns are normal derivatives, of a kernel that acts on one."""
    if isinstance(kernel, LayerKernel) and kernel.crowded_unknowns[1].any():
        return np.flatnonzero(kernel.crowded_unknowns[1])
    return np.array([-1])


def _panels(mesh: Mesh) -> tuple[UnevenPanels, ...]:
    return cast(tuple[UnevenPanels, ...], mesh.parts)


def _lengths(mesh: Mesh) -> Array:
    return np.concatenate([each.lengths for each in _panels(mesh)])


def _defects(problem: Problem, mesh: Mesh, values: Array) -> Array:
    """For each panel (count,), of the function with these values (..., N)."""
    pairs = zip(_panels(mesh), Density(mesh, values).parts, strict=True)
    missing = np.concatenate([panels.missing_terms(part.values) for panels, part in pairs])
    missing /= np.abs(values).max() or 1
    return missing * (2.0 if problem.pointwise else np.sqrt(_lengths(mesh) / PERIOD))


def _sensitivity(attempts: list[Attempt]) -> float:
    """The answer's error per unit of defect, with a margin of 4, and at least 1.

    An earlier answer's distance from the last one stands in for its error.
    """
    last = attempts[-1].observed
    return max(1, *(4 * relative_error(each.observed, last) / each.defect for each in attempts))


def _checked(mesh: UnevenPanels) -> float:
    """How many of a curve's panels a check cuts. One of a compressed corner brings the others."""
    if isinstance(mesh, CornerPanels):
        return mesh.count / 32
    return max(2 * len(mesh.corners), mesh.count / 8)


def _excess(defects: Array, tolerance: float, checked: float) -> Array:
    """By how much each panel's defect must fall. If none need, the worst are cut as a check."""
    if defects.max() > tolerance:
        return defects / tolerance
    rank = np.argsort(np.argsort(-defects, kind="stable"))
    return 4.0 * (rank < max(FEWEST_PANELS, int(checked)))
