"""Solving one problem with one scheme, and what can be asked of the answer."""

import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from nysapp.arrays import Array
from nysapp.errors import InputError, NoSuchQuantity, check_array, check_name, quoted
from nysapp.geometry.mesh import Density, Mesh
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.observables import (
    FAR_FIELD,
    FarField,
    Field,
    Interpolant,
    Number,
    Pressure,
    declared_numbers,
)
from nysapp.quadrature.base import Scheme
from nysapp.solvers.base import Solved
from nysapp.solvers.system import Discretisation, discretise
from nysapp.solvers.workspace import Workspace, stopwatch
from nysapp.studies.adaptive import adapted, refine_panels
from nysapp.studies.cautions import cautions, quantity_cautions, warn_if_unverified
from nysapp.studies.field_error import field_error, field_truth, needs_field_truth
from nysapp.studies.null_space import NullSpace, can_resonate
from nysapp.studies.observables import far_field_accuracy, pressure_accuracy, readings
from nysapp.studies.quantities import known_quantities, quantity_accuracies
from nysapp.studies.readings import Reading
from nysapp.studies.solvability import OneOfMany, is_amplified, refuse_if_unsolvable, run_or_explain
from nysapp.studies.truth import Accuracy, Truth, truth


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    problem: Problem
    scheme: str  # its name
    interpolant: Density
    solver: str
    seconds: float  # to build and solve the system from nothing
    residuals: Array | None = None  # GMRES's, relative, from step 0 on
    tolerance: float | None = None  # if that was asked for in place of N
    _: KW_ONLY
    quadrature: Scheme | None = None  # the scheme itself, which no namesake can stand in for
    compression: float = 0.0  # the fast direct solver's tolerance, or its residual if that is more
    null_space: NullSpace | None = None  # if the solver met one; `accuracy` may find one too

    @property
    def system(self) -> Discretisation:
        return discretise(
            self.problem, self.quadrature or self.scheme, self.interpolant.weighted.mesh
        )

    @property
    def n(self) -> int:
        return self.interpolant.weighted.mesh.n

    @property
    def nodes(self) -> Array:
        """The parameters t_j, (N,)."""
        return self.interpolant.weighted.mesh.nodes

    @property
    def weights(self) -> Array:
        """The smooth rule's weights in t, (N,)."""
        return self.interpolant.weighted.mesh.weights

    @property
    def points(self) -> Array:
        """The nodes in the plane, (N, 2); (r, z) for Axisymmetric."""
        return self.problem.points(self.nodes)

    @property
    def density(self) -> Array:
        """The unknown at the nodes, (N,). Müller's equations have two, (2, N), of which the first
        is the total wave. Axisymmetric has one row for each mode n ≥ 0."""
        return self.interpolant.solved.values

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
        """The scattered field at points (..., 2), NaN inside an obstacle that is not penetrable.

        For Axisymmetric, the potential at points (..., 3), NaN outside the body. It is as accurate
        as the density at any distance; corrected=False uses the plain rule, which fails nearby.
        """
        return self.problem.field(self.interpolant, check_array("points", points), corrected)

    def gradient(self, points: ArrayLike) -> Array:
        """Of `field`, at points (..., 2), as (..., 2). On the curve, the limit from outside."""
        return self.problem.gradient(self.interpolant, check_array("points", points))

    def pressure(self, points: ArrayLike) -> Array:
        """Of a flow, at points (..., 2). Within a wall its mean over that wall is zero, and outside
        it tends to zero."""
        return self.problem.pressure(self.interpolant, check_array("points", points))

    def pressure_coefficient(self, t: ArrayLike | None = None) -> Array:
        """Of a potential flow, 1 − |u|² on the surface: at these parameters, or at the nodes."""
        t = self.nodes if t is None else check_array("parameters", t)
        return self.problem.pressure_coefficient(self.interpolant, t)

    @cached_property
    def quantities(self) -> dict[str, float]:
        """The numbers that the problem reports, by their shown names. An array is there as its
        entries, such as "flux 1" and "flux 2"."""
        return self.problem.quantities(self.interpolant)

    @property
    def scattering_cross_section(self) -> float:
        return self._quantity("scattering cross-section", "a plane wave with a real wavenumber")

    @property
    def absorption_cross_section(self) -> float:
        return self._quantity("absorption cross-section", "a plane wave with a real wavenumber")

    @property
    def capacity(self) -> float:
        """The logarithmic capacity: the radius of the disc that has the same potential far away."""
        return self._quantity("capacity", "a Conductor")

    @property
    def charge_density(self) -> Array:
        """On a Conductor, the charge per length at the nodes, (N,), for a total charge of 1."""
        return self.problem.charge_density(self.interpolant)

    def _quantity(self, name: str, needed: str) -> Any:
        if name in self.quantities:
            return self.quantities[name]
        for number in observables_of(self.problem).numbers:
            if number.method == re.sub("[ -]", "_", name):
                return self._declared(number)
        raise NoSuchQuantity(f"This problem has no {name}: that needs {needed}.")

    def _declared(self, number: Number) -> Any:
        value = number.value(self.problem, self.interpolant)
        if value is None:
            reason = f"that needs {number.needs}" if number.needs else "it does not apply here"
            raise NoSuchQuantity(f"This problem has no {number.name}: {reason}.")
        return value

    def __getattr__(self, name: str) -> Any:
        """What the problem declares with `@ny.observable`, under its method's name."""
        if name.startswith("_") or name == "problem" or hasattr(Solution, name):
            return object.__getattribute__(self, name)  # which fails again, in its own words
        numbers = {each.method: each for each in observables_of(self.problem).numbers}
        if name in numbers:
            return self._declared(numbers[name])
        others = f"it reports {', '.join(numbers)}" if numbers else "it declares no observable"
        problem = type(self.problem).__name__
        raise NoSuchQuantity(f"A solution of {problem} has no {quoted(name)}: {others}.")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(each.method for each in observables_of(self.problem).numbers)]

    @cached_property
    def accuracy(self) -> Accuracy:
        """The error, with what it was measured against and how sure that is."""
        return self.measured_against(self._truth)

    def measured_against(self, truth: Truth) -> Accuracy:
        """`accuracy`, from a truth that many solutions of the problem share."""
        accuracy = truth.diagnose(self.interpolant).at_least(self.compression)
        return replace(accuracy, null_space=accuracy.null_space or self.null_space)

    @cached_property
    def _truth(self) -> Truth:
        return truth(self.problem)

    @property
    def error(self) -> float:
        """The relative max error, worked out on first use."""
        warn_if_unverified(self.accuracy)
        return self.accuracy.error

    @cached_property
    def field_error(self) -> float:
        """The field's largest error anywhere, up to the boundary, as a share of its largest size
        on the boundary. It is good to a digit, and is often far above `error`, which is that of
        an integral. In 1D it is the largest error of `interpolate`."""
        warn_if_unverified(self._field_accuracy, stacklevel=4)
        return self._field_accuracy.error

    @cached_property
    def errors(self) -> dict[str, float]:
        """The relative error of each thing that the solution reports, by name: its `quantities`,
        each array of them as a whole, the "far field" and the "field". A flow also has the
        "pressure", and a problem with no boundary the "solution"."""
        accuracies = {name: self.accuracy_of(name) for name in self._names}
        unverified = [each for each in accuracies.values() if not each.verified]
        if unverified:
            first = replace(unverified[0], null_space=self._truth.null_space)
            warn_if_unverified(first, stacklevel=4)
        return {name: accuracy.error for name, accuracy in accuracies.items()}

    def accuracy_of(self, name: str) -> Accuracy:
        """One of the `errors`, with what it was measured against. The others are not worked out."""
        others = {each.name: each for each in observables_of(self.problem)}
        found = others.get(name) if isinstance(name, str) else None
        if isinstance(found, Field | Interpolant):
            return self._field_accuracy
        if isinstance(found, FarField):
            return self._far_field_accuracy
        if isinstance(found, Pressure):
            return self._pressure_accuracy
        if found is not None and not isinstance(found, Number):
            return self.accuracy
        return self._quantity_accuracies[check_name("observable", name, self._names)]

    @cached_property
    def readings(self) -> dict[str, Reading]:
        """The quantities, and |u∞| at 0° and 180°. Each prints only its right digits."""
        accuracies = dict(self._quantity_accuracies)
        if observables_of(self.problem).far_field:
            accuracies[FAR_FIELD] = self._far_field_accuracy
        return readings(self.problem, self.interpolant, accuracies)

    @property
    def _names(self) -> list[str]:
        others = [
            each.name for each in observables_of(self.problem) if not isinstance(each, Number)
        ]
        return [*self._quantity_accuracies, *others]

    @cached_property
    def _quantity_accuracies(self) -> dict[str, Accuracy]:
        if not self.quantities:
            return {}
        known = known_quantities(self._truth)
        found = quantity_accuracies(self._truth, self.quantities, known)
        return {name: each.at_least(self.compression) for name, each in found.items()}

    @cached_property
    def _far_field_accuracy(self) -> Accuracy:
        return far_field_accuracy(self._truth, self.interpolant).at_least(self.compression)

    @cached_property
    def _pressure_accuracy(self) -> Accuracy:
        return pressure_accuracy(self._truth, self.interpolant).at_least(self.compression)

    @cached_property
    def _field_accuracy(self) -> Accuracy:
        against = field_truth(self.problem) if needs_field_truth(self.problem) else self._truth
        error = field_error(self.problem, self.interpolant, against)
        if self.problem.dirichlet and not against.null_space:
            return Accuracy(error, 0.0, True, "the data on the boundary")
        found = Accuracy(error, against.uncertainty, against.converged, against.description)
        return replace(found, null_space=against.null_space)

    @property
    def warnings(self) -> list[str]:
        """Reasons not to trust this solution; empty if there are none."""
        notes = cautions(self.problem, self.n, self.accuracy, self.tolerance, self.system.scheme)
        if notes:
            return notes
        accuracies = self._quantity_accuracies
        return quantity_cautions({name: accuracies[name] for name in self.quantities})

    def __repr__(self) -> str:
        return f"<Solution of {self.problem!r} by {self.scheme} with N = {self.n}>"


def check_solution(solution: object) -> Solution:
    if not isinstance(solution, Solution):
        raise InputError(f"{quoted(solution)} is no solution: pass what ny.solve returns.")
    return solution


def solve(
    problem: Problem,
    scheme: str | Scheme,
    n: int | Mesh | None = None,
    solver: str = "auto",
    *,
    tolerance: float | None = None,
    workspace: Workspace | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Solution:
    """Solve with N nodes, on a given mesh, or on panels adapted to a tolerance.

    The solver is "auto", "direct", "fast-direct", "gmres" or "fmm". progress(done, total) follows
    the fast direct one.
    """
    system = discretise(problem, scheme, n, tolerance)
    _check_observables(problem)
    if can_resonate(problem):
        refuse_if_unsolvable(problem)
    if tolerance is not None:
        elapsed = stopwatch()
        last = refine_panels(system, tolerance, solver=solver)
        return _solution(system, last.solved, last.density, last.solver, elapsed(), tolerance)
    workspace = workspace or Workspace()
    workspace.progress = progress
    solution = solve_system(system, solver, workspace)
    if is_amplified(problem, solution.interpolant):
        refuse_if_unsolvable(problem)
    return solution


def _check_observables(problem: Problem) -> None:
    """One that a solution's own member would hide must not be answered by that member."""
    if not declared_numbers(type(problem)):
        return
    released = ("capacity", "scattering_cross_section", "absorption_cross_section")
    taken = {*dir(Solution), *(each.name for each in fields(Solution))}.difference(released)
    shown = [each.name for each in observables_of(problem)]
    for number in observables_of(problem).numbers:
        if number.method in taken:
            raise InputError(
                f"An observable's method cannot be named {quoted(number.method)}, which every "
                "solution has already: rename the method."
            )
        if shown.count(number.name) > 1:
            raise InputError(
                f"{type(problem).__name__} reports two things named {quoted(number.name)}: give "
                f"{number.method} another name."
            )


def solve_system(system: Discretisation, solver: str, workspace: Workspace) -> Solution:
    elapsed, saved = stopwatch(), workspace.seconds_saved
    solver, solved = run_or_explain(solver, system, workspace)
    seconds = elapsed() + workspace.seconds_saved - saved
    density = system.density(solved.values)
    return _solution(system, solved, density, solver, seconds)


def _solution(
    system: Discretisation, solved: Solved, density: Density, solver: str, seconds: float,
    tolerance: float | None = None,
) -> Solution:  # fmt: skip
    outcome = density, solver, seconds, solved.residuals, tolerance
    own: dict[str, Any] = {"quadrature": system.scheme, "compression": solved.compression}
    if isinstance(solved, OneOfMany):
        own["null_space"] = solved.null_space
    return Solution(system.problem, system.scheme.name, *outcome, **own)


def system_matrix(
    problem: Problem,
    scheme: str | Scheme,
    n: int | Mesh | None = None,
    mode: int = 0,
    *,
    tolerance: float | None = None,
) -> Array:
    """The (N, N) matrix: I/2 + A for Helmholtz, I + A in 1D, −I/2 + A for one azimuthal mode.

    Müller's I + A is (2N, 2N)."""
    system = adapted(discretise(problem, scheme, n, tolerance), tolerance)
    return system.one_mode(mode)[0] if mode or problem.operator.batch else system.matrix()
