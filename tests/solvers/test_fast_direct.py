"""The fast direct solver against the dense one, its own check, and many directions at once."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import MultiPoint

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.solvers import choose_solver, fast_direct
from nysapp.solvers.system import discretise
from nysapp.solvers.tree import halved
from nysapp.solvers.workspace import Workspace

KITE, ANGLES = ny.curves.kite(), np.arange(6.0)
TEN = [ny.curves.ellipse(0.3, 0.2).moved(k % 4, k // 4 * 0.7) for k in range(10)]
CASES = {
    "cavity": (ny.curves.cavity(), 10),
    "graded L": (ny.curves.graded(ny.curves.l_shape()), 5),
    "ten": (TEN, 5),
    "long wave": (KITE, 1e-4 / KITE.diameter),
}
MATERIALS = [ny.Soft(), ny.Hard(), ny.Impedance(1), ny.Penetrable(1.5 + 0.1j, 0.9)]
LOCAL = [name for name, scheme in ny.SCHEMES.items() if scheme.fmm_compatible]


def assert_agrees(problem, scheme, n):
    fast, dense = (ny.solve(problem, scheme, n, solver) for solver in ("fast-direct", "direct"))
    if problem.has_far_field:
        assert relative_error(fast.far_field(ANGLES), dense.far_field(ANGLES)) < 1e-10
    misses, sizes = (
        np.abs(v) ** 2 * dense.weights for v in (fast.density - dense.density, dense.density)
    )
    assert np.sqrt(misses.sum() / sizes.sum()) < 1e-10
    assert fast.density.dtype == dense.density.dtype


@pytest.mark.exhaustive
@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("material", MATERIALS, ids=lambda each: each.adjective)
def test_every_material_and_scheme_agrees_with_the_dense_solve(case, material):
    problem = ny.Scattering(*CASES[case], 0.3, material)
    for name in LOCAL:
        if not ny.SCHEMES[name].refusal(problem.operator):
            assert_agrees(problem, name, 480 if case == "ten" or material == ny.Soft() else 320)


@settings(max_examples=15)
@given(st.integers(130, 900), st.floats(0.01, 60), st.sampled_from([0, 0.5]), st.integers(2, 8))
def test_any_size_and_wavenumber(n, wavenumber, damping, arms):
    assert_agrees(ny.Scattering(ny.curves.starfish(arms), wavenumber + 1j * damping), "alpert-6", n)


def test_other_problems_and_meshes():
    assert_agrees(ny.Conductor([KITE, ny.curves.circle().moved(3, 1)]), "alpert-10", 600)
    assert_agrees(
        ny.Scattering([ny.curves.circle().moved(x, 0) for x in (0, 2.02)], 5), "zeta-16", 500
    )
    square = ny.Scattering(ny.curves.square(), 5, material=ny.Hard())
    assert_agrees(square, "helsing", ny.adapt(square, "helsing", 1e-6))
    assert_agrees(ny.Scattering(KITE, 1), "alpert-2", 20)


def test_a_crowd_is_cut_into_patches_of_whole_curves():
    """In a spiral's order, half of the nodes are a ring, which has no inside to compress."""
    k = np.arange(40) + 0.5
    centres = 3.5 * np.sqrt(k / np.pi) * np.exp(2.39996j * k)
    points = np.add.outer(centres, np.exp(2j * np.pi * np.arange(50) / 50)).ravel()
    boxes, levels = halved(points, 50 * np.arange(40), leaf=60)
    assert sorted(map(tuple, boxes)) == list(map(tuple, np.arange(2000).reshape(40, 50)))
    for left, right in chain.from_iterable(levels):
        first, second = (MultiPoint(as_xy(centres[boxes[i] // 50])) for i in (left, right))
        assert first.convex_hull.disjoint(second.convex_hull)
        boxes.append(np.r_[boxes[left], boxes[right]])
    assert len(levels) <= 7


def test_a_sum_of_layers():
    @dataclass(frozen=True)
    class Inside(ny.BoundaryProblem):
        identity, interior = -0.5, True

        @property
        def operator(self):
            return ny.double_layer(self.curve, 2) + 0.7j * ny.single_layer(self.curve, 2)

        def data(self, t):
            return np.cos(t)

    assert_agrees(Inside(KITE), "alpert-10", 700)


def test_past_the_dense_limit_it_states_its_tolerance():
    steps = []
    problem = ny.PointSources(ny.curves.starfish(), 28)
    solution = ny.solve(problem, "alpert-10", 30_000, progress=lambda *step: steps.append(step))
    assert solution.solver == "fast-direct"
    assert 3e-13 <= solution.compression <= solution.error < 1e-11
    assert steps == sorted(steps)
    assert steps[-1][0] > 0.9 * steps[-1][1]


def test_a_poor_compression_is_refined_and_a_hopeless_one_raises(monkeypatch):
    problem = ny.PointSources(KITE, 5)
    monkeypatch.setattr(fast_direct, "_ATTEMPTS", ((1e8, 8), (1, 48)))
    assert ny.solve(problem, "alpert-10", 1000, "fast-direct").error < 1e-12
    monkeypatch.setattr(fast_direct, "_ATTEMPTS", ((1e8, 8), (1e6, 8)))
    assert ny.solve(problem, "alpert-10", 1000, "fast-direct").error < 1e-11
    monkeypatch.setattr(fast_direct, "_ATTEMPTS", ((1e11, 8), (1e10, 8)))
    with pytest.raises(ny.ConvergenceError, match="leaves a residual of"):
        ny.solve(problem, "alpert-10", 1000, "fast-direct")
    assert ny.solve(problem, "alpert-10", 2700).solver == "direct"


@pytest.mark.parametrize("scheme", ["kapur-rokhlin-10", "helsing"])
def test_rounding_at_graded_corners_is_refined_away(scheme):
    """The elimination alone leaves 1e-9 to 1e-11 here, by the luck of the processor's rounding."""
    problem = ny.Scattering(*CASES["graded L"], 0.3, ny.Impedance(1))
    system = discretise(problem, scheme, 320)
    factors = fast_direct.FastFactorisation(system)
    data = problem.data(system.mesh.nodes).ravel()
    density = factors.solve(data)
    residual = np.abs(system.matrix() @ density - data).max()
    assert residual < 3e-12 * np.abs(density).max()


def test_a_further_direction_uses_the_same_factors():
    problem, kept = ny.Scattering(KITE, 5), Workspace(factor_bytes=1e8)
    ny.solve(problem, "alpert-10", 800, "fast-direct", workspace=kept)
    turned = ny.solve(replace(problem, angle=1), "alpert-10", 800, "fast-direct", workspace=kept)
    assert kept.seconds_saved > 0
    assert turned.error < 1e-12


@pytest.mark.parametrize(
    ("wavenumber", "scheme", "n", "solver"),
    [
        (5, "alpert-10", 500, "direct"),
        (5, "alpert-10", 5000, "fast-direct"),
        (5, "kress", 5000, "direct"),
        (600, "alpert-10", 4000, "direct"),
        (600, "alpert-10", 10**6, "fast-direct"),
    ],
)
def test_auto(wavenumber, scheme, n, solver, monkeypatch):
    monkeypatch.setattr("nysapp.solvers.fast_direct.free_memory", lambda: 2e10)
    system = discretise(ny.Scattering(KITE, wavenumber), scheme, n)
    assert choose_solver("auto", system).name == solver


def test_refusals(monkeypatch):
    problem = ny.Scattering(KITE, 5)
    with pytest.raises(ny.InputError, match="local scheme"):
        ny.solve(problem, "kress", 100, "fast-direct")
    with pytest.raises(ny.InputError, match="in the plane"):
        ny.solve(ny.ModelEquation(), "alpert-6", 100, "fast-direct")
    with pytest.raises(ny.InputError, match="no plane wave"):
        ny.far_field_matrix(ny.PointSources(KITE, 5), "kress", 100, [0], [0])
    with pytest.raises(ny.InputError, match="direct solver"):
        ny.far_field_matrix(problem, "alpert-6", 100, [0], [0], "gmres")
    monkeypatch.setattr("nysapp.solvers.fast_direct.free_memory", lambda: 1e9)
    with pytest.raises(ny.InputError, match="1 GB are free"):
        ny.solve(problem, "alpert-10", 10**6)


@pytest.mark.parametrize("solver", ["direct", "fast-direct"])
@pytest.mark.parametrize(
    "problem",
    [
        ny.Scattering(KITE.moved(3, -20), 5, angle=2),
        ny.Scattering(TEN[:2], 4 + 0.2j, material=ny.Penetrable(1.5, 0.5)),
        ny.Scattering(ny.curves.graded(ny.curves.square()), 3, material=ny.Impedance(1)),
    ],
)
def test_the_far_field_matrix_is_one_solve_for_each_column(problem, solver, monkeypatch):
    monkeypatch.setattr("nysapp.studies.directions._AT_ONCE", 1400)
    incident = [0, 0.7, 2, 4, 5]
    matrix = ny.far_field_matrix(problem, "alpert-10", 300, ANGLES, incident, solver)
    solves = [ny.solve(replace(problem, angle=each), "alpert-10", 300) for each in incident]
    assert relative_error(matrix, np.transpose([s.far_field(ANGLES) for s in solves])) < 1e-12
