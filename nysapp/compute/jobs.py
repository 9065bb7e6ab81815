"""The jobs that the page and the command line ask for, each with a rough cost.

The functions with a leading underscore run in the workers. Those know only the built-in names, so
a job takes a scheme itself.
"""

import threading
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.compute.costs import Size, node_count, reference_cost, rows, solve_cost
from nysapp.compute.job import Job
from nysapp.compute.limits import MB
from nysapp.curves import circle, graded, naca, square
from nysapp.errors import InputError
from nysapp.geometry.boundary import as_boundary
from nysapp.geometry.curve import Curve
from nysapp.geometry.obstacles import with_obstacles
from nysapp.pdes.stokes import Stokes
from nysapp.problems.axisymmetric import Axisymmetric
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.dirichlet import Dirichlet
from nysapp.problems.materials import Hard, Penetrable
from nysapp.problems.observables import FAR_FIELD
from nysapp.problems.potential_flow import PotentialFlow
from nysapp.problems.scattering import Scattering
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.near.base import NearMethod
from nysapp.quadrature.rcip import Rcip
from nysapp.singularities import Singularity
from nysapp.solvers.iterative import GmresRun, dense_gmres
from nysapp.solvers.system import discretise
from nysapp.solvers.workspace import Workspace
from nysapp.studies import (
    advice,
    anatomy,
    convergence,
    corner,
    directions,
    family,
    flow,
    near_boundary,
    observables,
    pictures,
    solvers,
    spectrum,
    table_trial,
    typed_integral,
)
from nysapp.studies import field_error as field_errors
from nysapp.studies import layout as layouts
from nysapp.studies import surface as surfaces
from nysapp.studies import truth as truths
from nysapp.studies.convergence import SweepPoint
from nysapp.studies.integral import Integral
from nysapp.studies.pictures import Grid, Pattern, Picture, Profile
from nysapp.studies.quantities import Known, known_quantities, quantity_accuracies
from nysapp.studies.readings import Reading
from nysapp.studies.solution import Solution, solve, system_matrix
from nysapp.studies.truth import Accuracy, Truth


class _Workspaces(threading.local):
    """What a worker keeps between jobs. Sweeps have their own, or they would flush the other."""

    def __init__(self) -> None:
        self.current = Workspace(factor_bytes=96 * MB)
        self.sweep = Workspace(share_bytes=64 * MB)


_kept = _Workspaces()


def _solve(problem: Problem, scheme: Scheme, n: Size) -> Solution:
    # Many corners take many nodes, and no study of rounding.
    solver = "auto" if isinstance(scheme, Rcip) and problem.operator.corners else "direct"
    return solve(problem, scheme, n, solver, workspace=_kept.current)


def solution(problem: Problem, scheme: Scheme, n: Size) -> Job[Solution]:
    return Job(_solve, (problem, scheme, n), solve_cost(problem, n), urgent=True)


def quantities(problem: Problem, scheme: Scheme, n: Size) -> Job[dict[str, float]]:
    return Job(getattr, (solution(problem, scheme, n), "quantities"), 0.01, urgent=True)


def _truth(problem: Problem) -> Truth:
    return truths.truth(problem, _kept.current)


def truth(problem: Problem) -> Job[Truth]:
    cost = 0 if problem.has_exact_observation else reference_cost(problem)
    return Job(_truth, (problem,), cost, urgent=True)


def _accuracy(solved: Solution, against: Truth) -> Accuracy:
    return solved.measured_against(against)


def harmonic(problem: Problem, scheme: Scheme, n: Size) -> Job[float]:
    return Job(spectrum.on_first_harmonic, (problem, scheme, n), solve_cost(problem, n))


def accuracy(problem: Problem, scheme: Scheme, n: Size) -> Job[Accuracy]:
    return Job(_accuracy, (solution(problem, scheme, n), truth(problem)), urgent=True)


def _known_quantities(against: Truth) -> dict[str, Known]:
    return known_quantities(against, _kept.current)


def _readings(solved: Solution, against: Truth, known: dict[str, Known]) -> dict[str, Reading]:
    accuracies = quantity_accuracies(against, solved.quantities, known)
    if observables_of(solved.problem).far_field:
        far_field = observables.far_field_accuracy(against, solved.interpolant)
        accuracies[FAR_FIELD] = far_field
    return observables.readings(solved.problem, solved.interpolant, accuracies)


def readings(problem: Problem, scheme: Scheme, n: Size) -> Job[dict[str, Reading]]:
    """`Solution.readings`, with the references shared by every scheme and N."""
    known = Job(_known_quantities, (truth(problem),), 0.02, urgent=True)
    return Job(_readings, (solution(problem, scheme, n), truth(problem), known), 0.01, urgent=True)


def _sweep_point(against: Truth, scheme: Scheme, n: int, solver: str) -> SweepPoint:
    return convergence.sweep_point(against, scheme, n, solver, _kept.sweep)


def sweep_point(
    problem: Problem, scheme: Scheme, n: int, solver: str = "direct"
) -> Job[SweepPoint]:
    return Job(_sweep_point, (truth(problem), scheme, n, solver), solve_cost(problem, n))


def _eigenvalues(problem: Problem, scheme: Scheme, n: Size, mode: int) -> Array:
    return spectrum.eigenvalues(system_matrix(problem, scheme, n, mode))


def eigenvalues(problem: Problem, scheme: Scheme, n: Size, mode: int = 0) -> Job[Array]:
    return Job(
        _eigenvalues, (problem.for_matrix, scheme, n, mode), 0.02 + 2e-9 * rows(problem, n) ** 3
    )


def exact_eigenvalues(problem: Problem, n: Size, mode: int = 0) -> Job[Array | None]:
    return Job(type(problem).exact_eigenvalues, (problem, n, mode))


def _condition(problem: Problem, scheme: Scheme, n: Size, mode: int) -> float:
    return spectrum.condition_by_size(system_matrix(problem, scheme, n, mode))


def condition(problem: Problem, scheme: Scheme, n: Size, mode: int = 0) -> Job[float]:
    cost = 0.01 + 4e-11 * rows(problem, n) ** 3 + 3e-7 * rows(problem, n) ** 2
    return Job(
        _condition, (problem.for_matrix, scheme, n, mode), cost, urgent=rows(problem, n) <= 400
    )


def _gmres(problem: Problem, scheme: Scheme, n: Size, mode: int) -> GmresRun:
    return dense_gmres(*discretise(problem, scheme, n).one_mode(mode))


def gmres(problem: Problem, scheme: Scheme, n: Size, mode: int = 0) -> Job[GmresRun]:
    cost = 0.01 + 2e-7 * rows(problem, n) ** 2
    return Job(_gmres, (problem, scheme, n, mode), cost, urgent=rows(problem, n) <= 400)


def layout(
    problem: Problem, scheme: Scheme, n: Size, window: layouts.Box | None = None
) -> Job[layouts.Layout]:
    return Job(layouts.layout, (problem.for_matrix, scheme, n, window), urgent=True)


def _picture_cost(problem: Problem, n: Size, grid: Grid) -> float:
    return (
        grid.rows
        * grid.columns
        * (node_count(n) + 100)
        * (3e-7 if problem.operator.batch else 1e-8)
    )


def field_picture(problem: Problem, scheme: Scheme, n: Size, grid: Grid) -> Job[Picture]:
    cost = _picture_cost(problem, n, grid)
    return Job(pictures.field_picture, (solution(problem, scheme, n), grid), cost)


def flow_picture(
    problem: Problem, scheme: Scheme, n: Size, grid: Grid, shading: str
) -> Job[flow.FlowPicture]:
    cost = 2 * _picture_cost(problem, n, grid)
    return Job(flow.flow_picture, (solution(problem, scheme, n), grid, shading), cost)


def surface_pressure(source: Job[Solution] | Job[Truth]) -> Job[flow.SurfacePressure]:
    return Job(flow.surface_pressure, (source,), 0.02, urgent=True)


def _pressure_accuracy(solved: Solution, against: Truth) -> Accuracy:
    return observables.pressure_accuracy(against, solved.interpolant)


def pressure_accuracy(problem: Problem, scheme: Scheme, n: Size) -> Job[Accuracy]:
    cost = 0.5 + 2 * reference_cost(problem)
    return Job(_pressure_accuracy, (solution(problem, scheme, n), truth(problem)), cost)


def _field_truth(problem: Problem) -> Job[Truth]:
    cost = 0 if problem.has_exact_field else 4 * reference_cost(problem)
    return Job(field_errors.field_truth, (problem,), cost)


def _field_error(solved: Solution, against: Truth) -> float:
    return field_errors.field_error(solved.problem, solved.interpolant, against)


def field_error(problem: Problem, scheme: Scheme, n: Size) -> Job[float]:
    against = _field_truth(problem) if field_errors.needs_field_truth(problem) else truth(problem)
    cost = (0.05 + 1e-4 * node_count(n)) * (5 if problem.operator.batch else 1)
    return Job(_field_error, (solution(problem, scheme, n), against), cost)


def error_picture(
    problem: Problem, scheme: Scheme, n: Size, grid: Grid, corrected: bool
) -> Job[Picture]:
    refined, against = not problem.has_exact_field, _field_truth(problem)
    cost = _picture_cost(problem, node_count(n) + 2 * problem.resolving_n * refined, grid)
    return Job(
        pictures.error_picture, (solution(problem, scheme, n), against, grid, corrected), cost
    )


def pattern(source: Job[Solution] | Job[Truth]) -> Job[Pattern | None]:
    return Job(pictures.pattern, (source,), 0.01, urgent=True)


def backscatter(problem: Problem, scheme: Scheme, n: Size) -> Job[directions.Backscatter]:
    return Job(directions.backscatter, (problem.for_matrix, scheme, n), 5 * solve_cost(problem, n))


def largest_backscatter(problem: Problem, scheme: Scheme, n: Size) -> Job[Reading]:
    arguments = backscatter(problem, scheme, n), truth(problem.for_matrix)
    return Job(directions.largest_cross_section, arguments, reference_cost(problem))


def skeletons(problem: Problem, scheme: Scheme, n: Size) -> Job[solvers.Skeletons]:
    return Job(solvers.skeletons, (problem.for_matrix, scheme, n), 1e-4 * rows(problem, n))


def seconds(problem: Problem, scheme: Scheme, n: int, solver: str) -> Job[float | None]:
    cost = max(solve_cost(problem, n), 1e-3 * n * (solver == "fmm"))
    return Job(solvers.seconds, (problem.for_matrix, scheme, n, solver), cost)


def profile(problem: Problem, scheme: Scheme, n: Size) -> Job[Profile]:
    return Job(pictures.profile, (solution(problem, scheme, n), truth(problem)), 0.01, urgent=True)


def surface(problem: Problem, scheme: Scheme, n: Size, turn: float) -> Job[surfaces.Surface]:
    return Job(surfaces.surface, (solution(problem, scheme, n), turn), 0.3, urgent=True)


def rule(problem: Problem, scheme: Scheme, n: Size, target: int) -> Job[anatomy.Rule]:
    return Job(anatomy.rule, (problem.for_matrix, scheme, n, target), 0.02, urgent=True)


def kernel_row(
    problem: Problem, scheme: Scheme, n: Size, target: int, mode: int
) -> Job[anatomy.KernelRow]:
    return Job(anatomy.kernel_row, (problem.for_matrix, scheme, n, target, mode), urgent=True)


def census(problem: Problem, scheme: Scheme, n: Size, mode: int) -> Job[anatomy.Census]:
    return Job(anatomy.census, (problem.for_matrix, scheme, n, mode), 1e-7 * rows(problem, n) ** 2)


def _at_corner(
    study: Callable[..., Any], problem: Problem, scheme: Scheme, n: Size, target: int
) -> Job:
    fine = Job(corner.compressed_solution, (problem.with_grading(0),), reference_cost(problem) / 2)
    return Job(study, (solution(problem, scheme, n), fine, target), 0.02)


def cusp(problem: Problem, scheme: Scheme, n: Size, target: int) -> Job[corner.Cusp]:
    return _at_corner(corner.cusp, problem, scheme, n, target)


def compression(problem: Problem, scheme: Scheme, n: Size, target: int) -> Job[corner.Compression]:
    return _at_corner(corner.compression, problem, scheme, n, target)


def decay(problem: Problem, scheme: Scheme, n: Size, mode: int) -> Job[anatomy.Decay]:
    return Job(anatomy.decay, (solution(problem, scheme, n), mode), urgent=True)


def eigenvector(
    problem: Problem, scheme: Scheme, n: Size, mode: int, index: int
) -> Job[anatomy.Eigenvector]:
    arguments = problem.for_matrix, scheme, n, mode, eigenvalues(problem, scheme, n, mode), index
    return Job(anatomy.eigenvector, arguments, 0.01 + 1e-10 * rows(problem, n) ** 3)


def trial(scheme: Scheme) -> Job[table_trial.Trial]:
    return Job(table_trial.trial, (scheme,), 0.05, urgent=True)


def member(name: str, singularity: Singularity, order: int) -> Job[family.Member]:
    return Job(family.member, (name, singularity, order), order**2 / 300)


def integral_value(integral: Integral) -> Job[typed_integral.Value]:
    return Job(typed_integral.value_of, (integral,), 0.02, urgent=True)


def sampling(integral: Integral, scheme: Scheme, n: int) -> Job[typed_integral.Sampling]:
    return Job(typed_integral.sampling, (integral, scheme, n), 0.02, urgent=True)


def integral_errors(integral: Integral, scheme: Scheme) -> Job[dict[int, float]]:
    return Job(typed_integral.errors, (integral, integral_value(integral), scheme), 0.03)


def near_targets(curve: Curve) -> Job[near_boundary.Targets]:
    return Job(near_boundary.targets_inside, (curve,), 0.02, urgent=True)


def approach(curve: Curve, method: NearMethod, n: int) -> Job[near_boundary.Approach]:
    return Job(near_boundary.approach, (curve, method, n, near_targets(curve)), 5e-4 * n)


def verdict(problem: Problem, scheme: Scheme, tolerance: float, max_n: int) -> Job[advice.Verdict]:
    # Schemes of high order finish soonest, and are the likely winners.
    slowness = 3 + 40 / (scheme.order or 100)
    slowness *= len(advice.gradings(scheme, problem.operator)) if problem.operator.corners else 1
    cost = slowness * solve_cost(problem, min(max_n, 2 * problem.resolving_n))
    return Job(advice.verdict, (truth(problem), scheme, tolerance, max_n), cost)


def _attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except InputError as error:
        return error.with_traceback(None)


def attempt(
    function: Callable[..., Any], *arguments: Hashable, cost: float = 0.1, cached: bool = True
) -> Job:
    """A job whose refusal is its result, because the page shows more of it than the message."""
    return Job(_attempt, (function, *arguments), cost, urgent=True, cached=cached)


def warm_up() -> None:
    """Run every compiled loop once, which compiles it or loads it from the disk."""
    wave = solve(Scattering(circle(), 1.0), "alpert-2", 20)
    wave.far_field(np.zeros(2))
    wave.problem.points(np.zeros(10_000))
    wave.field(np.linspace([0.8, 0.8], [9, 9], 2000))
    solve(Scattering(graded(square()), 1.0), "alpert-2", 40)
    naca().chord(np.ones(2), np.ones(2))
    solve(Scattering(square(), 1.0, material=Hard()), Rcip(), 320)
    solve(Scattering(circle(), 1.0), "qbx", 48)
    hard = solve(Scattering(circle(), 1.0, material=Hard()), "alpert-2", 20)
    hard.far_field(np.zeros(2))
    hard.field(np.ones((1, 2)))
    solve(Scattering(circle(), 1.0), "alpert-2", 600, "fast-direct")
    coated = as_boundary([circle(), circle(0.5)], nested=True)
    solve(Scattering(coated, 1.0, material=Penetrable()), "alpert-2", 80)
    ring = Dirichlet([circle(), circle(0.5)], "x^2")
    solve(ring, "qbx", 320, "fast-direct").field(np.ones((1, 2)) / 2)
    solve(ring, "trapezoid", 100)
    bearing = Dirichlet([circle(), circle(0.5)], "rest; spin", Stokes())
    flow.flow_picture(solve(bearing, "kress", 40), Grid((-1, 1, -1, 1), 20), "pressure")
    solve(bearing, "alpert-2", 400, "fast-direct")
    stream = solve(PotentialFlow(with_obstacles(circle(), "3,0")), "trapezoid", 40)
    flow.flow_picture(stream, Grid((-2, 2, -2, 2), 20), "speed")
    solve(Axisymmetric("sphere", 3), "alpert-2", 20).field(np.eye(3) / 2)
