"""Polygons, the teardrop, their grading, and meshes that heed corners."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nysapp as ny
from nysapp.geometry.mesh import Density, Equispaced
from nysapp.geometry.placement import deep_inside
from nysapp.geometry.refinement import toward_corners
from nysapp.problems import catalog

SQUARE, L_SHAPE, TEARDROP = ny.curves.square(), ny.curves.l_shape(), ny.curves.teardrop()
CURVES = [
    SQUARE,
    L_SHAPE,
    TEARDROP,
    ny.curves.graded(L_SHAPE),
    ny.curves.graded(TEARDROP, 2),
    ny.curves.naca(12),
]
TRIANGLE = [(0, 0), (4, 0), (0, 3)]


def test_the_built_in_shapes():
    t = np.linspace(0, 2 * np.pi, 37)
    assert np.abs(TEARDROP.point(t) - (2 * np.sin(t / 2) - 1j * np.sin(t))).max() < 1e-15
    corners = SQUARE.point(np.array(SQUARE.corners))
    assert corners == pytest.approx([0.5 - 0.5j, 0.5 + 0.5j, -0.5 + 0.5j, -0.5 - 0.5j])
    assert (SQUARE.perimeter, SQUARE.diameter) == pytest.approx((4, np.sqrt(2)))
    assert [len(curve.corners) for curve in (L_SHAPE, TEARDROP, ny.curves.kite())] == [6, 1, 0]


@pytest.mark.parametrize(
    "vertices",
    [
        [(0, 0), (0, 3), (4, 0)],
        [*TRIANGLE, (0, 0)],
        [(0, 0), (1, 0), (4, 0), (4, 0), (4 / 3, 2), (0, 3), (0, 0.1)],
    ],
)
def test_direction_repeats_and_points_along_a_side_change_nothing(vertices):
    assert ny.curves.polygon(vertices) == ny.curves.polygon(TRIANGLE)


@pytest.mark.parametrize(
    ("vertices", "words"),
    [
        ([(0, 0), (1, 1), (1, 0), (0, 1)], r"crosses itself at \(0.5, 0.5\)"),
        ([(0, 0), (2, 0), (2, 2), (1, 0), (0, 2)], r"touches itself at \(1, 0\)"),
        ([(0, 0), (2, 0), (1, 0), (1, 1)], "folds back"),
        ([(0, 0), (1, 0), (1, 1), (1 - 1e-6, 1)], "remove one"),
        (TRIANGLE * 2, "touches itself"),
        ([(0, 0), (1, 1), (2, 2)], "no area"),
        ([(1, 1)] * 3, "no area"),
        (np.empty((0, 2)), "no area"),
        ([(np.cos(t), np.sin(t)) for t in np.arange(0, 6, 0.001)], "at most 5,000"),
        ([(0, 0), (1, 0), (np.nan, 1)], "finite"),
        ([(0, 0), (1e300, 0), (0, 1e300)], "coordinate"),
        ([0, 1], "shape"),
        ("square", "finite"),
    ],
)
def test_bad_polygons_are_refused(vertices, words):
    with pytest.raises(ny.InputError, match=words):
        ny.curves.polygon(vertices)


@pytest.mark.parametrize("curve", CURVES)
def test_derivatives_and_chords_agree_with_the_points(curve):
    t, offsets = np.linspace(0.1, 6.2, 23), np.array([[-4.0], [-0.3], [1e-3], [2.0], [6.0]])
    for order in (1, 2):
        slope = (
            curve.derivative(t + 1e-6, order - 1) - curve.derivative(t - 1e-6, order - 1)
        ) / 2e-6
        assert np.abs(slope - curve.derivative(t, order)).max() < 1e-7
    chord, normal, along = curve.chord(t, offsets)
    assert np.abs(chord - (curve.point(t) - curve.point(t + offsets))).max() < 1e-14
    assert np.abs(normal - curve.normal(t + offsets)).max() < 1e-13
    assert np.abs(along - (normal.conj() * chord).real).max() < 1e-14
    assert pickle.loads(pickle.dumps(curve)) in {curve}


def test_grading_keeps_the_curve_and_can_be_changed_or_undone():
    graded = ny.curves.graded(L_SHAPE, 4)
    corners = [each.point(np.array(each.corners)) for each in (graded, L_SHAPE)]
    assert corners[0] == pytest.approx(corners[1])
    assert np.array_equal(deep_inside(graded, 5), deep_inside(L_SHAPE, 5))
    assert ny.curves.graded(graded, 8) == ny.curves.graded(L_SHAPE, 8)
    assert ny.curves.graded(graded, 0) == L_SHAPE
    assert catalog.build("scattering", "l-shape", grading=4).curve == graded
    assert "grading" not in catalog.words_for("scattering", "kite")


@pytest.mark.parametrize(
    ("curve", "order", "words"),
    [(ny.curves.kite(), 6, "no corners"), (SQUARE, 1, "use 0 for none"), (SQUARE, 2.5, "whole")],
)
def test_bad_gradings_are_refused(curve, order, words):
    with pytest.raises(ny.InputError, match=words):
        ny.curves.graded(curve, order)


def test_sources_stay_inside_a_sharp_triangle():
    sources = deep_inside(ny.curves.polygon([(0, 0), (1, 0), (1, 0.05)]), 5)
    assert ((sources.imag > 0.01) & (sources.imag < 0.04 * sources.real)).all()


@given(st.sampled_from(CURVES), st.integers(4, 500))
def test_no_even_node_falls_on_a_corner(curve, n):
    mesh = Equispaced(n, corners=curve.corners)
    gaps = np.abs(mesh.nodes[:, None] - [*curve.corners, 2 * np.pi])
    assert gaps.min() > 0.499 * mesh.step / len(curve.corners)


@given(st.integers(6, 600), st.floats(0, 300))
def test_panels_end_on_the_corners_whatever_their_number(count, frequency):
    mesh = toward_corners(count, 16, L_SHAPE.corners, frequency)
    assert mesh.n == 16 * count
    assert set(L_SHAPE.corners) <= set(mesh.panel_ends)
    assert len(mesh.beside(1)) == len(mesh.beside(-1)) == count - 6  # all the rest are comparable
    assert mesh.lengths.min() > 1e-10


def test_a_density_on_uneven_panels_interpolates():
    mesh, t = toward_corners(80, 16, SQUARE.corners, 5), np.linspace(-1, 7, 300)
    assert np.abs(Density(mesh, np.exp(1j * mesh.nodes))(t) - np.exp(1j * t)).max() < 1e-13
