"""The paper's experiments as jobs, and their results."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.compute.scheduler import Scheduler
from nysapp.curves import starfish
from nysapp.paper import probes
from nysapp.paper.sweep import Sweep
from nysapp.problems.axisymmetric import BODIES, Axisymmetric
from nysapp.problems.base import Problem
from nysapp.problems.helmholtz import PointSources
from nysapp.problems.log_equation import ModelEquation
from nysapp.quadrature import SCHEMES
from nysapp.solvers.iterative import GmresRun
from nysapp.studies.convergence import LADDER, SweepPoint
from nysapp.studies.layout import Layout
from nysapp.studies.pictures import Profile
from nysapp.studies.surface import Surface

KAPUR_ROKHLIN = ("kapur-rokhlin-2", "kapur-rokhlin-6", "kapur-rokhlin-10")
ALPERT = ("alpert-2", "alpert-6", "alpert-10", "alpert-16")
GAUSS, KRESS = "modified-gauss", "kress"
TESTED = (*KAPUR_ROKHLIN, *ALPERT, GAUSS, KRESS)

STARFISH, MODEL = starfish(), ModelEquation()
LOW, MEDIUM, HIGH = WAVES = tuple(PointSources(STARFISH, omega) for omega in (2.8, 28, 280))
SPHERE, TORUS = Axisymmetric("sphere"), Axisymmetric("starfish-torus")


def _ladder(low: int, high: int) -> tuple[int, ...]:
    return tuple(n for n in LADDER if low <= n <= high)


# The paper's doublings with a step between each, which orders and ratios of N need.
SIZES: dict[Problem, tuple[int, ...]] = {
    MODEL: _ladder(20, 1280),
    LOW: _ladder(20, 1280),
    MEDIUM: _ladder(40, 1280),
    HIGH: (500, 600, 700, 800, 900, 1000, 1200, 1400, 1650, 2000, 2480),
    SPHERE: (20, 30, 40, 60, 80, 100, 120, 160, 230, 320),
    TORUS: _ladder(20, 450),
}
NODES_N, SPECTRUM_N, MODEL_N, PATTERN_SIZES = 90, 640, 160, (160, 320)
CONTROL_N = {LOW: 1280, MEDIUM: 1280, HIGH: 1650}
CONTROLLED = ("alpert-10", "alpert-16", GAUSS)


@dataclass(frozen=True, eq=False)
class Results:
    """Keyed by scheme unless a comment says otherwise."""

    points: dict[tuple[Problem, str, int], SweepPoint]
    subtracting: dict[tuple[Problem, str], SweepPoint]  # at CONTROL_N, without offsets
    eigenvalues: dict[str, Array]
    conditions: dict[str, float]
    gmres: dict[str, GmresRun]
    layouts: dict[str, Layout]
    changed: dict[tuple[str, int], Array]  # by scheme and N
    surfaces: dict[str, Surface]  # by body
    smooth_errors: dict[int, float]  # on the sphere, by N
    uncorrected: dict[tuple[str, int], float]  # errors on the torus, by scheme and N
    alternation: tuple[Array, Array]  # of Kapur–Rokhlin 10
    model_profile: Profile
    model_eigenvalues: Array
    model_condition: float

    def sweep(self, problem: Problem, scheme: str) -> Sweep:
        sizes = [n for n in SIZES[problem] if (problem, scheme, n) in self.points]
        errors = [self.points[problem, scheme, n].accuracy.error for n in sizes]
        return Sweep(np.array(sizes), np.array(errors))

    def uncorrected_sweep(self, scheme: str) -> Sweep:
        pairs = [(n, error) for (name, n), error in self.uncorrected.items() if name == scheme]
        return Sweep(*np.array(pairs).T)


def schemes_for(problem: Problem) -> list[str]:
    return [name for name in TESTED if not SCHEMES[name].refusal(problem.operator)]


def run(scheduler: Scheduler, progress: Callable[[int, int], None] | None = None) -> Results:
    """One request for everything, so that the workers never idle and progress has one total."""
    plan = _plan()
    groups = [part.values() if isinstance(part, dict) else [part] for part in plan.values()]
    wanted = [job for group in groups for job in group]
    done = dict(zip(wanted, scheduler.gather(wanted, progress), strict=True))

    def resolve(part: Any) -> Any:
        return {k: done[job] for k, job in part.items()} if isinstance(part, dict) else done[part]

    return Results(**{name: resolve(part) for name, part in plan.items()})


def _plan() -> dict[str, Any]:
    """The fields of Results, with a job in the place of each result."""
    plain = probes.SubtractingCurve(STARFISH.name, STARFISH.frequencies, STARFISH.coefficients)
    return {
        # Schemes vary fastest, so that a worker's next job shares its kernel matrix.
        "points": {
            (problem, scheme, n): jobs.sweep_point(problem, SCHEMES[scheme], n)
            for problem, sizes in SIZES.items()
            for n in sizes
            for scheme in schemes_for(problem)
            if n >= SCHEMES[scheme].min_n
        },
        "subtracting": {
            (problem, scheme): jobs.sweep_point(
                PointSources(plain, problem.wavenumber), SCHEMES[scheme], n
            )
            for problem, n in CONTROL_N.items()
            for scheme in CONTROLLED
        },
        "eigenvalues": {
            scheme: jobs.eigenvalues(LOW, SCHEMES[scheme], SPECTRUM_N) for scheme in TESTED
        },
        "conditions": {
            scheme: jobs.condition(LOW, SCHEMES[scheme], SPECTRUM_N) for scheme in TESTED
        },
        "gmres": {scheme: jobs.gmres(LOW, SCHEMES[scheme], SPECTRUM_N) for scheme in TESTED},
        "layouts": {
            scheme: jobs.layout(LOW, SCHEMES[scheme], NODES_N) for scheme in (KRESS, GAUSS)
        },
        "changed": {
            (scheme, n): Job(probes.changed_entries, (MODEL, scheme, n))
            for scheme in TESTED
            for n in PATTERN_SIZES
        },
        "surfaces": {
            body: jobs.surface(Axisymmetric(body, 1), SCHEMES[GAUSS], 60, 0) for body in BODIES
        },
        "smooth_errors": {n: Job(probes.smooth_rule_error, ("sphere", n)) for n in SIZES[SPHERE]},
        "uncorrected": {
            (scheme, n): Job(probes.uncorrected_error, (TORUS, scheme, n), cost=n / 1000)
            for scheme in (*ALPERT[1:], GAUSS)
            for n in _ladder(SCHEMES[scheme].min_n, 230)  # the correction matters only at small N
        },
        "alternation": Job(probes.alternation, (LOW, KAPUR_ROKHLIN[-1], SPECTRUM_N), cost=1.5),
        "model_profile": jobs.profile(MODEL, SCHEMES[KRESS], MODEL_N),
        "model_eigenvalues": jobs.eigenvalues(MODEL, SCHEMES[KRESS], MODEL_N),
        "model_condition": jobs.condition(MODEL, SCHEMES[KRESS], MODEL_N),
    }
