"""A problem is a declaration: an equation, and what its solutions report."""

from nysapp.errors import InputError, check_hashable, quoted
from nysapp.operators.kernel import Kernel
from nysapp.problems.observables import (
    FarField,
    Field,
    Interpolant,
    Measurement,
    Observable,
    Observables,
    PlaneField,
    Profile,
    Section,
    Wave,
    declared_numbers,
)
from nysapp.problems.roles.equation import Equation
from nysapp.problems.roles.judged import Judged
from nysapp.problems.roles.radiating import Radiating
from nysapp.problems.roles.reporting import Reporting
from nysapp.problems.roles.spatial import Spatial


class Problem(Equation, Judged, Reporting, Spatial, Radiating):
    """identity·σ(t) + ∫ k(t, s) σ(s) ds = f(t) on [0, 2π].

    A subclass is a frozen dataclass that defines `operator` and `data`. All else has a default.
    For a field round a curve, start from `BoundaryProblem`. Each role is a file in `roles/`:

        Equation    the operator, the data, and the problem's relatives
        Judged      what `Solution.error` measures, and the exact solution
        Reporting   the numbers that `@ny.observable` declares
        Spatial     a boundary, and the field beside it
        Radiating   a wave: its wavelength, the incident wave and the far field

    The layers above ask for `observables`, and never for a problem's class.
    """

    @property
    def observables(self) -> Observables:
        """All that a solution reports, in the order of its `errors`."""
        found: list[Observable] = [*declared_numbers(type(self))]
        if self.has_far_field:
            found.append(FarField(directions=self.has_directions))
        if self.has_field:
            found.append(_field_of(self))
        elif self.pointwise:
            found += [Profile(name=self.quantity), Interpolant()]
        else:
            found += [Measurement(name=self.quantity), Interpolant()]
        return Observables(found)


def observables_of(problem: Problem) -> Observables:
    """A problem that was written for an earlier release may use that name for something else."""
    found = problem.observables
    return found if isinstance(found, Observables) else vars(Problem)["observables"].fget(problem)


def _field_of(problem: Problem) -> Field:
    if problem.revolved:
        return Section()
    inside = problem.interior or problem.penetrable
    outside = not problem.interior
    if problem.wavelengths_across:
        return Wave(inside=inside, outside=outside, incident=problem.has_incident_wave)
    return PlaneField(inside=inside, outside=outside)


def check_problem(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"{quoted(problem)} is not a problem: pass one such as ny.Scattering(curve, 5.0)."
        )
    check_hashable(problem)
    if not isinstance(problem.operator, Kernel):
        raise InputError(
            f"The operator of {type(problem).__name__} is {quoted(problem.operator)}: make it a "
            "@property that returns a ny.Kernel."
        )
    check_hashable(problem.operator)
    return problem
