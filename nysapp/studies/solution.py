"""Solving one problem with one scheme, and what can be asked of the answer."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property

from numpy.typing import ArrayLike

from nysapp.arrays import Array
from nysapp.errors import AccuracyWarning, InputError, check_array, check_integer
from nysapp.geometry.mesh import Density, Mesh
from nysapp.problems.axisymmetric import Axisymmetric
from nysapp.problems.base import Problem
from nysapp.problems.helmholtz import Helmholtz
from nysapp.quadrature import find_scheme
from nysapp.solvers.system import Discretisation, Workspace, discretise, run, stopwatch
from nysapp.studies.adaptive import adapt, solve_adaptively
from nysapp.studies.truth import Accuracy, truth

FEWEST_POINTS_PER_WAVELENGTH = 4
LARGEST_TRUSTED_ERROR = 1e-2
GOOD_ERROR = 1e-4  # a measured error below this overrules a forecast from the curve's shape


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    problem: Problem
    scheme: str
    interpolant: Density
    solver: str
    seconds: float  # to build and solve the system from nothing
    residuals: Array | None = None  # GMRES's, relative, from step 0 on
    tolerance: float | None = None  # if that was asked for in place of N

    @property
    def n(self) -> int:
        return self.interpolant.mesh.n

    @property
    def nodes(self) -> Array:
        """The parameters t_j, (N,)."""
        return self.interpolant.mesh.nodes

    @property
    def weights(self) -> Array:
        """The smooth rule's weights in t, (N,)."""
        return self.interpolant.mesh.weights

    @property
    def points(self) -> Array:
        """The nodes in the plane, (N, 2); (r, z) for Axisymmetric."""
        return self.problem.points(self.nodes)

    @property
    def density(self) -> Array:
        """The unknown at the nodes, (N,); for Axisymmetric one row for each mode n ≥ 0."""
        return self.interpolant.values

    @property
    def iterations(self) -> int | None:
        return None if self.residuals is None else len(self.residuals) - 1

    def interpolate(self, t: ArrayLike) -> Array:
        """The density at any parameters: trigonometric, or by one polynomial on each panel."""
        return self.interpolant(check_array("parameters", t))

    def far_field(self, angles: ArrayLike) -> Array:
        """u∞ at the angles, in radians, where u ~ exp(iωr) r^(−1/2) u∞."""
        return self.problem.far_field(self.interpolant, check_array("angles", angles))

    def field(self, points: ArrayLike, corrected: bool = True) -> Array:
        """The scattered field at points (..., 2), NaN inside the curve.

        For Axisymmetric, the potential at points (..., 3), NaN outside the body. It is as accurate
        as the density at any distance; corrected=False uses the plain rule, which fails nearby.
        """
        return self.problem.field(self.interpolant, check_array("points", points), corrected)

    @cached_property
    def accuracy(self) -> Accuracy:
        """The error, with what it was measured against and how sure that is."""
        return truth(self.problem).measure(self.interpolant)

    @property
    def error(self) -> float:
        """The relative max error, worked out on first use."""
        warn_if_unverified(self.accuracy)
        return self.accuracy.error

    @property
    def warnings(self) -> list[str]:
        """Reasons not to trust this solution; empty if there are none."""
        return cautions(self.problem, self.n, self.accuracy, self.tolerance)

    def __repr__(self) -> str:
        return f"<Solution of {self.problem!r} by {self.scheme} with N = {self.n}>"


def solve(
    problem: Problem,
    scheme: str,
    n: int | Mesh | None = None,
    solver: str = "auto",
    *,
    tolerance: float | None = None,
    workspace: Workspace | None = None,
) -> Solution:
    """Solve with N nodes, on a given mesh, or on panels adapted to a tolerance.

    The solver is "auto", "direct", "gmres" or "fmm".
    """
    if n is None and tolerance is not None:
        elapsed = stopwatch()
        last = solve_adaptively(problem, scheme, tolerance, solver=solver)
        seconds, name = elapsed(), find_scheme(scheme).name
        return Solution(
            problem, name, last.density, last.solver, seconds, last.residuals, tolerance
        )
    system = discretise_either(problem, scheme, n, tolerance)
    solver, workspace = system.choose(solver), workspace or Workspace()
    elapsed, saved = stopwatch(), workspace.seconds_saved
    values, residuals = run(system, solver, workspace)
    seconds = elapsed() + workspace.seconds_saved - saved
    density = Density(system.mesh, values)
    return Solution(problem, system.scheme.name, density, solver, seconds, residuals)


def discretise_either(
    problem: Problem,
    scheme: str,
    n: int | Mesh | None,
    tolerance: float | None,
    max_n: int | None = None,
) -> Discretisation:
    """From exactly one of N and a tolerance, for which max_n limits the nodes."""
    if n is not None and tolerance is None:
        return discretise(problem, scheme, n)
    if n is None and tolerance is not None:
        return discretise(problem, scheme, adapt(problem, scheme, tolerance, max_n))
    given = "Neither N nor a tolerance was" if n is None else "Both N and a tolerance were"
    raise InputError(f"{given} given: give exactly one of the two.")


def system_matrix(
    problem: Problem,
    scheme: str,
    n: int | Mesh | None = None,
    mode: int = 0,
    *,
    tolerance: float | None = None,
) -> Array:
    """The (N, N) matrix: I/2 + A for Helmholtz, I + A in 1D, −I/2 + A for one azimuthal mode."""
    system = discretise_either(problem, scheme, n, tolerance)
    return one_mode(system, mode)[0] if mode or problem.operator.batch else system.matrix()


def up_to_mode(problem: Problem, mode: int) -> Problem:
    """The problem without the modes above this one. One without modes has only mode 0."""
    (count,) = problem.operator.batch or (1,)
    index = abs(check_integer("The mode", mode, 1 - count, count - 1))
    return replace(problem, modes=2 * index + 1) if isinstance(problem, Axisymmetric) else problem


def one_mode(system: Discretisation, mode: int) -> tuple[Array, Array]:
    """The matrix and right-hand side of one mode."""
    system = replace(system, problem=up_to_mode(system.problem, mode))
    matrix, data = system.matrix(), system.problem.data(system.mesh.nodes)
    return (matrix, data) if matrix.ndim == 2 else (matrix[-1].copy(), data[-1])


def cautions(
    problem: Problem, n: int, accuracy: Accuracy | None, tolerance: float | None = None
) -> list[str]:
    """What a reader must be told about a solution, from as much as is known so far."""
    notes = []
    density = problem.points_per_wavelength(n)
    if density is not None and density < FEWEST_POINTS_PER_WAVELENGTH:
        notes.append(
            f"Under-resolved: {density:.2g} points per wavelength, and even the best scheme needs "
            "5 or 6. Raise N or lower the wavenumber."
        )
    elif accuracy and accuracy.error > LARGEST_TRUSTED_ERROR and not accuracy.at_floor:
        notes.append(
            f"Under-resolved: the error is {accuracy.error:.1e}, under two correct digits. "
            "Raise N or choose a scheme of higher order."
        )
    good = accuracy is not None and accuracy.error < GOOD_ERROR
    curve = problem.curve if isinstance(problem, Helmholtz) else None
    demand = curve.demand if curve and not (good or curve.corners) else None
    # Where the waves need more nodes than the shape and lack them, the first note says it all.
    too_few = (density or 0) < FEWEST_POINTS_PER_WAVELENGTH
    if demand and demand.unmet_by(n) and (demand.n >= problem.resolving_n or not too_few):
        notes.append(demand.advice(n, problem.resolving_n))
    if tolerance and accuracy and accuracy.error > tolerance and not accuracy.at_floor:
        notes.append(
            f"Tolerance missed: the density is resolved, but the error is {accuracy.error:.1e}, "
            f"not {tolerance:g}. The equation may be ill-conditioned here."
        )
    if accuracy and not accuracy.verified:
        notes.append(_unverified(accuracy))
    return notes


def warn_if_unverified(accuracy: Accuracy) -> None:
    if not accuracy.verified:
        warnings.warn(_unverified(accuracy), AccuracyWarning, stacklevel=3)


def _unverified(accuracy: Accuracy) -> str:
    return (
        f"Unverified: the reference ({accuracy.against}) has not converged, and is itself "
        f"uncertain by {accuracy.uncertainty:.0e}."
    )
