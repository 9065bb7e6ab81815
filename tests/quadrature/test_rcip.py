"""Compressed corners, against closed forms and against graded meshes."""

import math
import pickle

import numpy as np
import pytest
from equations import Creeping, Grained, SplitCreeping, Yukawa
from hypothesis import given
from hypothesis import strategies as st

import nysapp as ny
from nysapp.arrays import relative_error
from nysapp.geometry import corner_panels
from nysapp.quadrature.compression import compressed

RCIP, SQUARE, L_SHAPE = "rcip", ny.curves.square(), ny.curves.l_shape()
ANGLES = np.linspace(0, 6, 30)


def graded_far_field(curve, material, n=1200):
    problem = ny.Scattering(ny.curves.graded(curve, 8), 10, 0.3, material)
    return ny.solve(problem, "kress", n).far_field(ANGLES)


def test_the_capacity_of_the_square_takes_one_compression():
    compressed.cache.clear()
    solution = ny.solve(ny.Conductor(SQUARE), RCIP, 320)
    assert len(compressed.cache) == 1
    assert solution.capacity == pytest.approx(math.gamma(0.25) ** 2 / 4 / np.pi**1.5, abs=1e-13)
    assert solution.n == 320
    assert solution.charge_density.shape == solution.density.shape == (320,)


@pytest.mark.exhaustive
@pytest.mark.parametrize("sides", [3, 7])
def test_the_capacity_of_a_regular_polygon(sides):
    """Pólya and Szegő's formula, for sides of length 1."""
    corners = np.exp(2j * np.pi * np.arange(sides) / sides) / (2 * np.sin(np.pi / sides))
    curve = ny.curves.polygon(np.c_[corners.real, corners.imag])
    exact = math.gamma(1 / sides) / math.gamma(0.5 + 1 / sides) / 2 ** (1 + 2 / sides) / np.pi**0.5
    solution = ny.solve(ny.Conductor(curve), RCIP, 80 * sides)
    assert solution.capacity == pytest.approx(exact, abs=1e-12)


@pytest.mark.exhaustive
@pytest.mark.parametrize("material", [ny.Soft(), ny.Hard(), ny.Penetrable(1.5)], ids=repr)
def test_a_square_of_each_material(material):
    solution = ny.solve(ny.Scattering(SQUARE, 10, 0.3, material), RCIP, 400)
    assert relative_error(solution.far_field(ANGLES), graded_far_field(SQUARE, material)) < 1e-12


@pytest.mark.exhaustive
@pytest.mark.parametrize("solver", ["gmres", "fmm", "fast-direct"])
def test_every_solver_takes_it(solver):
    problem = ny.Scattering(SQUARE, 10, 0.3)
    found, direct = (ny.solve(problem, RCIP, 1280, each) for each in (solver, "direct"))
    assert relative_error(found.far_field(ANGLES), direct.far_field(ANGLES)) < 1e-10


def round_the_notch(points):
    """Harmonic in the L-shape, with the steepest term that its re-entrant corner allows."""
    from_bisector = (points[..., 0] + 1j * points[..., 1]) * np.exp(0.25j * np.pi)
    return (from_bisector ** (2 / 3)).real


@pytest.mark.exhaustive
def test_the_field_beside_a_reentrant_corner():
    solution = ny.solve(ny.Dirichlet(L_SHAPE, round_the_notch), RCIP, 960)
    z = np.outer([1e-2, 1e-5, 1e-8], np.exp(1j * np.array([1.5, 0.3, -1, -2, -3.1])))
    points = np.stack([z.real, z.imag], axis=-1)
    assert np.abs(solution.field(points) - round_the_notch(points)).max() < 1e-9


@pytest.mark.exhaustive
@pytest.mark.parametrize("kind", [ny.Dirichlet, ny.Neumann])
@pytest.mark.parametrize("interior", [True, False])
@pytest.mark.parametrize("pde", [ny.Laplace(), ny.Helmholtz(3)], ids=repr)
def test_each_boundary_value_problem_on_curved_sides(kind, interior, pde):
    problem = kind(ny.curves.teardrop(), "sources", pde, interior)
    assert ny.solve(problem, RCIP, 320).error < 1e-11


@pytest.mark.exhaustive
def test_a_tolerance_finds_a_corner_that_faces_another_obstacle():
    disc = ny.curves.circle(0.3).moved(0.72, 0.72)
    problem = ny.Scattering([SQUARE, disc, ny.curves.circle(0.2).moved(-1, 0)], 5)
    solution = ny.solve(problem, RCIP, tolerance=1e-10)
    dyadic = ny.solve(problem, "helsing", tolerance=1e-12)
    assert relative_error(solution.far_field(ANGLES), dyadic.far_field(ANGLES)) < 1e-10
    assert solution.n < dyadic.n
    again = ny.solve(problem, RCIP, ny.adapt(problem, RCIP, 1e-10))
    assert again.n == solution.n


def test_on_a_smooth_curve_it_is_helsings_scheme():
    problem = ny.Scattering(ny.curves.kite(), 3)
    assert (ny.system_matrix(problem, RCIP, 96) == ny.system_matrix(problem, "helsing", 96)).all()


def test_a_solution_is_pickled_with_both_its_meshes():
    solution = ny.solve(ny.Conductor(SQUARE), RCIP, 320)
    copy = pickle.loads(pickle.dumps(solution))
    assert (copy.n, copy.capacity) == (320, solution.capacity)


def test_too_few_nodes_are_refused():
    with pytest.raises(ny.InputError, match="320"):
        ny.solve(ny.Conductor(SQUARE), RCIP, 160)


@given(
    st.lists(st.floats(0.01, 1), min_size=1, max_size=6),
    st.integers(0, 40),
    st.randoms(),
    st.booleans(),
)
def test_a_corner_always_has_equal_panels(sides, spare, random, closed):
    sides = 2 * np.pi * np.array(sides) / sum(sides)
    corners = tuple((np.cumsum(sides) - sides).tolist())
    longest = np.minimum(sides, np.roll(sides, 1)) / 5
    mesh = corner_panels.Sides(16, corners, closed, longest).with_count(5 * len(sides) + spare)
    assert mesh.count == 5 * len(sides) + spare
    finer = mesh.halved(np.array([random.random() < 0.3 for _ in range(mesh.count)]))
    for each in (mesh, finer):
        assert each.lengths.min() > 0
        assert len(each.stars) == len(corners) + (not closed)
        for star in each.stars:
            lengths = each.lengths[[tip.panel + step * tip.way for tip in star for step in (0, 1)]]
            assert lengths == pytest.approx(lengths[0], rel=1e-9)


@pytest.mark.exhaustive
@pytest.mark.parametrize("pde", [Yukawa(), SplitCreeping(), Creeping(), Grained()], ids=repr)
def test_equations_of_ones_own(pde):
    """Stokes's corners are not alike, since its components turn with them."""
    assert ny.solve(ny.Dirichlet(SQUARE, "sources", pde), RCIP, 480).error < 1e-12


@pytest.mark.exhaustive
def test_each_number_comes_from_the_weighted_density():
    """The flux of log r is 2π, and the power that a lossy square absorbs has no other way out."""
    ring = ny.solve(ny.Dirichlet([ny.curves.circle(2), SQUARE], "log(r)"), RCIP, 640)
    assert ring.fluxes == pytest.approx([2 * np.pi] * 2, abs=1e-12)
    saddle = ny.solve(ny.Neumann(SQUARE, "2x nx - 2y ny"), RCIP, 320)
    assert saddle.field([[0.3, 0.1]]) == pytest.approx([0.08], abs=1e-12)
    lossy = ny.solve(ny.Scattering(SQUARE, 5, 0, ny.Penetrable(1.5 + 0.2j)), RCIP, 400)
    extinction = -np.sqrt(8 * np.pi / 5) * (np.exp(0.25j * np.pi) * lossy.far_field([0])[0]).real
    total = lossy.scattering_cross_section + lossy.absorption_cross_section
    assert total == pytest.approx(extinction, rel=1e-11)
