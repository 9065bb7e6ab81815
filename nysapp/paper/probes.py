"""Measurements that only the reproduction needs. They run in the workers."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eig

from nysapp.arrays import Array, relative_error
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Equispaced
from nysapp.problems.axisymmetric import Axisymmetric
from nysapp.problems.base import Problem
from nysapp.solvers.system import discretise
from nysapp.studies.solution import solve, system_matrix


@dataclass(frozen=True)
class SubtractingCurve(Curve):
    """Forms x − y by plain subtraction: the control that shows where an error floor comes from."""

    def chord(self, target: Array, offset: Array) -> tuple[Array, Array, Array]:
        chord = self.point(target) - self.point(target + offset)
        normal = self.normal(target + offset)
        return chord, normal, (normal.conj() * chord).real


def changed_entries(problem: Problem, scheme: str, n: int) -> Array:
    """Which entries of A differ from the smooth rule's k(t_i, t_j) w_j, (N, N)."""
    system = discretise(problem, scheme, n)
    return system.matrix() != problem.operator.matrix(system.mesh) + problem.identity * np.eye(n)


def alternation(problem: Problem, scheme: str, n: int) -> tuple[Array, Array]:
    """The eigenvalues, and for each the share of steps between nodes where its vector flips sign.

    A complex vector flips where its phase turns by more than a right angle.
    """
    values, vectors = eig(system_matrix(problem, scheme, n))
    return values, ((vectors * np.roll(vectors, 1, axis=0).conj()).real < 0).mean(axis=0)


def uncorrected_error(problem: Axisymmetric, scheme: str, n: int) -> float:
    """The error when the nodes' own rule evaluates the potential, however near the surface."""
    points = problem.test_points
    potential = solve(problem, scheme, n).field(points, corrected=False)
    return relative_error(potential, problem.exact(points))


def smooth_rule_error(surface: str, n: int) -> float:
    """The equispaced rule's error in D1 = −1 at the test points, where nothing is singular."""
    problem = Axisymmetric(surface, modes=1)
    unit = Density(Equispaced(n, problem.curve.closed), np.ones((1, n)))
    return float(np.abs(problem.field(unit, problem.test_points, corrected=False) + 1).max())
