"""Airfoils and coasts: corners refined as far as each needs."""

import numpy as np
import pytest
import shapely
from independent import (
    airfoil_far_field,
    coast,
    naca_points,
    optical_defect,
    point_sources_far_field,
)

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.operators.cauchy import cauchy_sums
from nysapp.problems.helmholtz import STRENGTHS

ANGLES = np.linspace(0, 2 * np.pi, 200)


@pytest.mark.parametrize("code", [12, 2412, 6409, 4421])
def test_the_airfoil_is_the_reports(code):
    curve = ny.curves.naca(code)
    outline = shapely.LineString(as_xy(curve.outline(100_000)))
    assert shapely.distance(outline, shapely.points(as_xy(naca_points(code, 99)))).max() < 1e-8
    assert curve.point(np.array(curve.corners)) == pytest.approx([1])


@pytest.mark.parametrize(
    ("code", "words"),
    [(2400, "thickness"), (2012, "nose"), (9130, "folds"), ("24x2", "whole number")],
)
def test_bad_codes_are_refused(code, words):
    with pytest.raises(ny.InputError, match=words):
        ny.curves.naca(code)


@pytest.mark.exhaustive
def test_an_airfoil_at_ten_wavelengths():
    solution = ny.solve(ny.Scattering(ny.curves.naca(2412), 20 * np.pi), "helsing", tolerance=1e-8)
    true = relative_error(solution.far_field(ANGLES), airfoil_far_field(2412, 20 * np.pi, ANGLES))
    assert true < 1e-8
    assert true / 3 < solution.error < 1e-8
    assert optical_defect(solution) < 1e-7


@pytest.mark.exhaustive
def test_a_coast_of_200_vertices():
    """A radiating wave is fixed by its values on the boundary, so those are the truth here."""
    vertices = coast(200)
    curve = ny.curves.polygon(vertices)
    solution = ny.solve(ny.Scattering(curve, 10), "helsing", tolerance=1e-8)
    for share in (0.1, 0.5):
        points = vertices + share * (np.roll(vertices, 1, axis=0) - vertices)
        assert np.abs(solution.field(points) + np.exp(10j * points[:, 0])).max() < 2e-7
    known = ny.PointSources(curve, 10)
    on_that_mesh = ny.solve(known, "helsing", solution.interpolant.mesh)
    exact = point_sources_far_field(known.sources, STRENGTHS, 10, ANGLES)
    assert relative_error(on_that_mesh.far_field(ANGLES), exact) < 1e-8
    assert optical_defect(solution) < 1e-7
    assert solution.n < 100 * 200


@pytest.mark.exhaustive
def test_a_coast_meets_its_tolerance():
    """The optical theorem holds on far too coarse a mesh, so here is the error itself."""
    problem = ny.Scattering(ny.curves.polygon(coast(24)), 10)
    assert ny.solve(problem, "modified-gauss", tolerance=1e-8).error < 1e-8


def test_a_slight_corner_gets_fewer_panels_than_a_sharp_one():
    curve = ny.curves.polygon([(0, 0), (1, -0.01), (2, 0), (1, 1)])
    mesh = ny.adapt(ny.Scattering(curve, 2), "helsing", 1e-8)
    touching = dict(zip(mesh.ends, mesh.lengths, strict=False))
    sharp, slight = (touching[each] for each in curve.corners[:2])
    assert slight > 30 * sharp


@pytest.mark.exhaustive
def test_a_thousand_vertices():
    curve = ny.curves.polygon(coast(1000))
    assert len(curve.corners) == 1000
    assert ny.solve(ny.PointSources(curve, 3), "modified-gauss", 10_000, "gmres").error < 1e-5


@pytest.mark.parametrize("n", [5, 200, 2500])
@pytest.mark.parametrize("curve", [ny.curves.cavity(), ny.curves.graded(ny.curves.l_shape())])
def test_the_fast_cauchy_sum_is_the_plain_one(curve, n):
    t = 2 * np.pi * (np.arange(n) + 0.31) / n
    z, charges = curve.point(t), curve.normal(t) / n
    plain = (charges / (z[:, None] - z + np.diag(np.full(n, np.inf)))).sum(axis=1)
    assert np.abs(cauchy_sums(z, charges) - plain).max() < 3e-14


@pytest.mark.parametrize(
    "curve", [ny.curves.kite(), ny.curves.naca(), ny.curves.graded(ny.curves.square())]
)
def test_a_moved_curve(curve):
    t = np.linspace(0, 6, 9)
    assert curve.moved(3, -2).point(t) == pytest.approx(curve.point(t) + 3 - 2j, abs=1e-15)


@pytest.mark.exhaustive
def test_the_compressed_reference_agrees_with_graded_kress():
    curve = ny.curves.polygon(coast(12))
    graded = ny.solve(ny.Scattering(ny.curves.graded(curve, 8), 10), "kress", 2400)
    assert graded.accuracy.against.startswith("RCIP")
    assert graded.accuracy.verified
    assert graded.error < 1e-11


@pytest.mark.exhaustive
def test_an_error_is_verified_with_120_corners():
    problem = ny.Scattering(ny.curves.polygon(coast(120)), 10)
    solution = ny.solve(problem, "rcip", tolerance=1e-12)
    assert solution.accuracy.verified
    assert solution.error < 1e-12
    assert optical_defect(solution) < 1e-12
