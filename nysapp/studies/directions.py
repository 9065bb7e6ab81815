"""Many incident directions from one factorisation."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.blas import zgemm

from nysapp.arrays import Array
from nysapp.errors import InputError, check_array, check_name
from nysapp.geometry.mesh import Mesh
from nysapp.problems.base import Problem, observables_of
from nysapp.quadrature.base import Scheme
from nysapp.solvers import SOLVERS, choose_solver
from nysapp.solvers.lu import SingularMatrix
from nysapp.solvers.system import discretise
from nysapp.solvers.workspace import Workspace
from nysapp.studies.readings import Reading
from nysapp.studies.solvability import refuse_if_unsolvable
from nysapp.studies.truth import REFERENCE_LIMIT, Truth, reference_method, refine

MOST_ENTRIES = 10**8
_AT_ONCE = 20_000_000  # numbers in a block of densities
_KEPT, _MOST_ANGLES = 180, 1440


def far_field_matrix(
    problem: Problem,
    scheme: str | Scheme,
    n: int | Mesh,
    observed_angles: ArrayLike,
    incident_angles: ArrayLike,
    solver: str = "auto",
) -> Array:
    """u∞, with a row for each observed angle and a column for each incident one, in radians.

    The problem's own angle plays no part. The solver is "auto", "direct" or "fast-direct".
    """
    system = discretise(problem, scheme, n)
    far_field = observables_of(problem).far_field
    if not (far_field and far_field.directions):
        raise InputError(f"{type(problem).__name__} has no plane wave to turn: pass a Scattering.")
    observed = check_array("observed angles", observed_angles).ravel()
    incident = check_array("incident angles", incident_angles).ravel()
    if observed.size * incident.size > MOST_ENTRIES:
        raise InputError(f"The matrix would have over {MOST_ENTRIES:,} entries: give fewer angles.")
    chosen = choose_solver(
        check_name("direct solver", solver, ["auto", "direct", "fast-direct"]), system
    )
    if chosen is SOLVERS["fmm"]:
        chosen = choose_solver("fast-direct", system)
    mesh, matrix = system.mesh, np.empty((len(observed), len(incident)), dtype=complex)
    step = max(1, _AT_ONCE // (problem.operator.unknowns * mesh.n))

    @lru_cache(1)
    def waves(first: int) -> Array:
        return system.in_use(problem.plane_waves(mesh.nodes, incident[first : first + step]).T)

    @lru_cache(1)
    def rows(first: int) -> Array:
        return system.in_use(problem.far_field_rows(mesh, observed[first : first + step]).T)

    waves(0), rows(0)  # before BLAS's threads wake, and spin on our cores
    try:
        solve = chosen.many(system, Workspace())  # type: ignore[attr-defined]
    except SingularMatrix:
        refuse_if_unsolvable(problem)
        raise
    for left in range(0, len(incident), step):
        densities = solve(waves(left))
        for top in range(0, len(observed), step):
            # SciPy's BLAS, whose threads are the ones that are awake.
            matrix[top : top + step, left : left + step] = zgemm(1, rows(top), densities, trans_a=1)
    return matrix


@dataclass(frozen=True, eq=False)
class Backscatter:
    angles: Array  # of the incident wave, from 0 to 2π inclusive
    values: Array  # u∞ in the opposite direction
    matrix: Array  # for every second degree, observed and incident
    asymmetry: float  # how far the matrix is from reciprocity, which is a measure of its error

    @property
    def cross_section(self) -> Array:
        """The monostatic one, 2π|u∞|²."""
        return 2 * np.pi * np.abs(self.values) ** 2

    @property
    def brightest(self) -> float:
        """The incident angle with the largest cross-section."""
        return float(self.angles[self.cross_section[:-1].argmax()])


def backscatter(problem: Problem, scheme: str | Scheme, n: int | Mesh) -> Backscatter:
    """It has twice the lobes of a far field, as the wave goes there and back."""
    count = min(_KEPT * max(2, math.ceil((problem.wavelengths_across or 0) / 6)), _MOST_ANGLES)
    angles = np.linspace(0, 2 * np.pi, count + 1)
    turned = far_field_matrix(problem, scheme, n, angles[:-1] + np.pi, angles[:-1], "direct")
    asymmetry = float(np.abs(turned - turned.T).max() / (np.abs(turned).max() or 1))
    matrix = np.roll(turned, count // 2, axis=0)[:: count // _KEPT, :: count // _KEPT].copy()
    return Backscatter(angles, np.resize(turned.diagonal(), count + 1), matrix, asymmetry)


def largest_cross_section(found: Backscatter, truth: Truth) -> Reading:
    """That of the brightest direction, measured by solves on the reference's last meshes."""
    safest = truth.problem.for_reference
    if truth.earlier is None:
        probes = safest.probes(257)
        truth = refine(safest, lambda density: safest.observe(density, probes))
    assert truth.density is not None
    assert truth.earlier is not None
    scheme, _ = reference_method(safest)
    angle = found.brightest
    solver = "direct" if truth.density.weighted.mesh.n <= REFERENCE_LIMIT else "auto"

    def on(mesh: Mesh) -> float:
        back = far_field_matrix(safest, scheme, mesh, [angle + np.pi], [angle], solver)
        return float(2 * np.pi * abs(back.item()) ** 2)

    value = float(found.cross_section.max())
    finer = on(truth.density.mesh)
    uncertainty = max(abs(finer - on(truth.earlier.mesh)), 2 * truth.uncertainty * finer)
    return Reading(value, abs(value - finer) + uncertainty, truth.converged)
