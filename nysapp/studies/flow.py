"""A flow as it is drawn: streamlines, forces, and the pressure along a body."""

from dataclasses import dataclass, replace

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD, Density, joined_parameter
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.observables import Flow, Number
from nysapp.studies import streamlines
from nysapp.studies.pictures import Grid, Picture
from nysapp.studies.solution import Solution
from nysapp.studies.truth import Truth

_ALONG_A_BODY = 480


@dataclass(frozen=True, eq=False, kw_only=True)
class FlowPicture(Picture):
    """Its values are the speed or the pressure. Points and vectors are complex."""

    shading: str
    lines: streamlines.Lines
    forces: Array  # on each curve, as a share of a natural size
    centres: Array  # where to draw them


def flow_of(problem: Problem) -> Flow:
    flow = observables_of(problem).find(Flow)
    if flow is None:
        raise InputError(f"This {type(problem).__name__} is no flow: use ny.plot.field(solution).")
    return flow


def flow_picture(solution: Solution, grid: Grid, shading: str) -> FlowPicture:
    problem = solution.problem
    flow_of(problem)
    assert problem.boundary is not None
    points = grid.centres()
    velocity = solution.field(points).real @ [1, 1j]
    values = solution.pressure(points).real if shading == "pressure" else np.abs(velocity)
    declared = observables_of(problem).number("forces")
    is_wall = np.logical_not(problem.boundary.holes) & problem.interior
    return FlowPicture(
        grid,
        values.astype(np.float32),
        shading=shading,
        lines=streamlines.through(velocity, complex(*points[0, 0]), grid.pixel),
        forces=_relative_forces(solution, declared)[~is_wall],
        centres=np.array([each.centre for each in problem.boundary.parts])[~is_wall],
    )


def _relative_forces(solution: Solution, declared: Number) -> Array:
    size = declared.natural_size(solution.problem) or 1.0
    return declared.value(solution.problem, solution.interpolant).real @ [1, 1j] / size


@dataclass(frozen=True, eq=False)
class SurfacePressure:
    """Round each body in turn, as (bodies, samples)."""

    along: Array  # the distance behind the first body's leading edge, in its chords
    coefficients: Array
    is_upper: Array
    name: str  # the scheme's, or what kind of truth it is


def surface_pressure(source: Solution | Truth) -> SurfacePressure:
    """Of a potential flow, or of its reference."""
    if isinstance(source, Solution):
        return _on_surface(source.problem, source.interpolant, source.scheme)
    assert source.density is not None
    found = _on_surface(source.problem.for_reference, source.density, "reference")
    return found if source.converged else replace(found, name="reference (unverified)")


def _on_surface(problem: Problem, density: Density, name: str) -> SurfacePressure:
    chord, boundary = flow_of(problem).chord, problem.boundary
    if chord is None or boundary is None:
        raise InputError("A pressure coefficient needs a stream: solve a PotentialFlow.")
    nose, tail = chord
    t = joined_parameter([_samples(each) for each in boundary.parts]).reshape(-1, _ALONG_A_BODY)
    along = ((boundary.point(t) - nose) / (tail - nose)).real
    rightward = tail - nose if tail.real > nose.real else nose - tail
    is_upper = (boundary.normal(t) / rightward).imag > 0
    return SurfacePressure(along, problem.pressure_coefficient(density, t), is_upper, name)


def _samples(curve: Curve) -> Array:
    """Evenly spread over the length and the turning of the tangent, so that a nose has many."""
    t = np.linspace(0, PERIOD, 20 * _ALONG_A_BODY, endpoint=False) + 1e-4
    steps = np.diff(curve.point(t))
    turns = np.minimum(np.abs(np.angle(steps[1:] * steps[:-1].conj())), 0.05)
    measure = np.cumsum(np.abs(steps[1:]) / curve.perimeter + turns / (2 * PERIOD))
    shares = (np.arange(_ALONG_A_BODY) + 0.5) / _ALONG_A_BODY
    return np.interp(shares * measure[-1], measure, t[1:-1])
