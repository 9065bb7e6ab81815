"""Kernels and schemes of one's own, through the public classes."""

import warnings
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.special import k1

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.geometry.mesh import Equispaced

KITE = ny.curves.kite()


@dataclass(frozen=True)
class Screened(ny.LayerKernel):
    def green(self, distance, along_normal):
        return 2 * k1(2 * distance) * along_normal / (2 * np.pi * distance)


@dataclass(frozen=True)
class Inside(ny.BoundaryProblem):
    kind: type = Screened
    identity, interior = -0.5, True
    operator = property(lambda self: self.kind(self.curve))

    def data(self, t):
        return np.exp(2 * self.points(t)[..., 0])


def test_a_layer_kernel_gets_the_fast_direct_solver_and_a_gradient():
    solution = ny.solve(Inside(KITE), "alpert-16", 2000, "fast-direct")
    t = np.arange(6.0)
    points = as_xy(KITE.point(t) - np.outer([1e-8, 0.2], np.sign(KITE.normal(t))))
    exact = np.exp(2 * points[..., 0])
    assert relative_error(solution.field(points), exact) < 1e-11
    assert relative_error(solution.gradient(points), exact[..., None] * [2, 0]) < 1e-7


@dataclass(frozen=True)
class OnlyAlongTheCurve(ny.LayerKernel):
    def __call__(self, target, offset):
        return Screened(self.curve)(target, offset)


def test_a_layer_kernel_with_no_potential_is_judged_by_its_density():
    problem = Inside(KITE, OnlyAlongTheCurve)
    solution = ny.solve(problem, "alpert-6", 80)
    true = ny.solve(Inside(KITE), "alpert-16", 400).interpolate
    t = np.linspace(0, 6.28, 999)
    assert solution.field_error == pytest.approx(
        relative_error(solution.interpolate(t), true(t)), rel=0.3
    )
    assert solution.error < 2 * solution.field_error
    with pytest.raises(ny.InputError, match="green"):
        solution.field([0, 0])


@dataclass(frozen=True)
class Coupled(ny.Kernel):
    """Its logarithm takes cos mt to −2π cos(mt)/m."""

    unknowns = 2
    has_split = True
    factors = ((0.1, 0.2), (-0.3, 0.05))

    def __call__(self, t, offset):
        return self.split(t, offset)[0] * np.log(4 * np.sin(offset / 2) ** 2)

    def split(self, t, offset):
        phi = np.multiply.outer(self.factors, np.ones(np.broadcast(t, offset).shape))
        return phi, 0 * phi


@dataclass(frozen=True)
class Pair(ny.Problem):
    operator = Coupled()

    def data(self, t):
        return np.outer((np.eye(2) - np.pi * np.array(Coupled.factors)) @ [1, 3], np.cos(2 * t))


@pytest.mark.parametrize("scheme", ["alpert-16", "kress", "zeta-16", "helsing", "modified-gauss"])
def test_a_kernel_with_two_unknowns(scheme):
    solution = ny.solve(Pair(), scheme, 160)
    assert relative_error(solution.density, np.outer([1, 3], np.cos(2 * solution.nodes))) < 1e-10
    assert max(solution.errors.values()) < 1e-9


@dataclass(frozen=True)
class Shifted(Equispaced):
    @property
    def nodes(self):
        return self.step * (np.arange(self.n) + 0.25)


def test_a_schemes_own_mesh_is_used():
    @dataclass(frozen=True)
    class Quarter(type(ny.SCHEMES["kress"])):
        def mesh(self, n, closed=True):
            return Shifted(n, closed)

    @dataclass(frozen=True)
    class OwnPanels(ny.Scheme):
        """Helsing's weights, which are wrong on any mesh but its panels."""

        name, needs_split, multiple = "own-panels", True, 16

        def mesh(self, n, closed=True):
            return ny.SCHEMES["helsing"].mesh(n, closed)

        def reweighting(self, kernel, mesh):
            return ny.SCHEMES["helsing"].reweighting(kernel, mesh)

    problem = ny.PointSources(KITE, 3)
    assert ny.solve(problem, Quarter(), 128).nodes[0] == pytest.approx(np.pi / 256)
    assert ny.solve(problem, OwnPanels(), 320).error < 1e-12
    assert isinstance(ny.SCHEMES["helsing"], ny.PanelScheme)


def test_layers_take_a_complex_wavenumber():
    k = 3 + 0.5j
    ours = ny.double_layer(KITE, k) - 1j * abs(k) * ny.single_layer(KITE, k)
    theirs = ny.Scattering(KITE, k).operator
    assert ours(np.array(1.0), np.array(0.3)) == pytest.approx(theirs(np.array(1.0), np.array(0.3)))


def test_another_wave_is_not_called_a_plane_one():
    @dataclass(frozen=True)
    class StandingWave(ny.Scattering):
        def incident(self, points):
            return np.cos(self.wavenumber * points[..., 0])

    problem = StandingWave(KITE, 3)
    assert "plane" not in f"{problem.title} {problem.statement}".lower()


@pytest.mark.parametrize("problem", [ny.Scattering(KITE, 3), ny.Conductor(KITE), Inside(KITE)])
def test_the_plain_rule_on_one_of_its_nodes_warns_of_nothing(problem):
    solution = ny.solve(problem, "alpert-6", 40)
    with warnings.catch_warnings(action="error"):
        assert solution.field(solution.points, corrected=False).shape == (40,)


def test_a_released_problem_may_have_a_field_called_observables():
    @dataclass(frozen=True)
    class Counted(Inside):
        observables: int = 3

    assert ny.solve(Counted(KITE), "alpert-16", 200).errors["field"] < 1e-7


def test_a_kernel_may_name_its_arguments_as_it_likes():
    @dataclass(frozen=True)
    class Terse(ny.Kernel):
        def __call__(self, t, o):
            return 0.1 * np.log(4 * np.sin(o / 2) ** 2) + 0 * t

    @dataclass(frozen=True)
    class Cosine(ny.Problem):
        operator = Terse()

        def data(self, t):
            return np.cos(t)

    assert ny.solve(Cosine(), "alpert-10", 60).error < 1e-10
