import itertools
import pickle

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from independent import enclosed, naca_points

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.curves import cavity, fit_points, from_points, kite, starfish

SQUARE, ELL = [0, 1, 1 + 1j, 1j], [0, 2, 2 + 1j, 1 + 1j, 1 + 2j, 2j]


def even(count):
    return 2 * np.pi * np.arange(count) / count


def uneven(count):
    return np.sort(np.random.default_rng(1).uniform(0, 2 * np.pi, count))


def jitter(count, size):
    return size * np.random.default_rng(2).standard_normal((count, 2))


def along(vertices, count, shift=0):
    at = (np.arange(count) + shift) * len(vertices) / count
    return np.interp(
        at, np.arange(len(vertices)), np.array(vertices, complex), period=len(vertices)
    )


@pytest.mark.parametrize(
    ("curve", "t", "decimals", "error"),
    [
        (kite(), even(16), 17, 1e-14),
        (cavity(), even(200), 17, 1e-14),
        (cavity(), even(32), 17, 1e-8),
        (starfish(), even(200), 6, 1e-6),
        (kite(), even(200), 2, 5e-3),
        (kite(), even(100_000), 3, 1e-4),
        (kite(), uneven(200), 17, 1e-12),
        (starfish(), uneven(200)[::-1], 5, 1e-5),
        (cavity(), uneven(300), 17, 1e-4),
    ],
)
def test_samples_give_back_their_curve(curve, t, decimals, error):
    fit = fit_points(as_xy(curve.point(t)).round(decimals))
    assert curve.series.distances(fit.curve.outline()).max() < error
    assert fit.deviation < error + 10.0**-decimals
    assert fit.corners == fit.warnings == ()
    assert fit.curve.resolution.n < 300


def test_uneven_samples_of_the_kite_scatter_as_it_does(assert_is_kite):
    assert_is_kite(from_points(as_xy(kite().point(uneven(200)))))


@pytest.mark.parametrize("curve", [kite(), starfish()])
def test_noise_is_followed_only_at_smoothing_0(curve):
    xy = as_xy(curve.point(even(500))) + jitter(500, 0.002)
    assert fit_points(xy).deviation < 1e-8 or "noisy" in fit_points(xy).warnings[0]
    fit = fit_points(xy, 0.01)
    assert curve.series.distances(fit.curve.outline()).max() < 0.002 < fit.deviation < 0.01
    assert fit.corners == ()


@pytest.mark.parametrize(
    ("vertices", "xy"),
    [
        (SQUARE, as_xy(along(SQUARE, 4))),
        (SQUARE, as_xy(along(SQUARE, 200))),
        (SQUARE, as_xy(along(SQUARE, 200, 0.5))),
        (SQUARE, as_xy(along(SQUARE, 5003)).round(3)),
        (SQUARE, as_xy(along(SQUARE, 1000)) + jitter(1000, 0.001)),
        (hexagon := np.exp(1j * even(6)), as_xy(hexagon)),
        (ELL, as_xy(along(ELL, 6))),
    ],
)
def test_corners_are_found_and_never_rounded_in_silence(vertices, xy):
    fit = fit_points(xy, 0.001)
    assert len(fit.corners) == len(vertices)
    assert np.abs(fit.points[list(fit.corners), None] - vertices).min(axis=0).max() < 0.03
    assert fit.curve.series.distances(along(vertices, 240)).max() < 0.015
    assert set(fit.warnings) <= set(fit.notes)
    with pytest.warns(ny.AccuracyWarning, match=f"{len(vertices)} sharp corners"):
        ny.curves.rounded(xy)


@pytest.mark.parametrize("vertices", [SQUARE, np.exp(1j * even(6)), np.exp(1j * even(12)) + 3, ELL])
@pytest.mark.parametrize(("each", "decimals"), [(10, 17), (2, 17), (20, 4), (1000, 3)])
def test_samples_of_a_polygon_give_that_polygon(vertices, each, decimals):
    fit = fit_points(as_xy(along(vertices, each * len(vertices))[::-1]).round(decimals))
    found = fit.curve.point(np.array(fit.curve.joints))
    assert (len(found), len(fit.corners), fit.warnings) == (len(vertices), len(vertices), ())
    assert np.abs(found[:, None] - vertices).min(axis=0).max() <= 15 * 10.0**-decimals + 1e-14
    assert fit.deviation < 2 * 10.0**-decimals + 1e-14


@pytest.mark.parametrize("between", [0, 1, 15])
def test_lines_between_arcs_stay_straight(between):
    cap = 2 + np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 17))
    half = np.r_[cap, np.linspace(2, -2, between + 2)[1:-1] + 1j]
    curve = from_points(as_xy(np.r_[half, -half]).round(6))
    assert np.abs(curve.outline(4000).imag).max() < 1 + (1e-5 if between != 1 else 1e-2)
    assert enclosed(curve) == pytest.approx(8 + np.pi, rel=1e-3)


@settings(max_examples=40)
@given(st.integers(8, 400), st.floats(0, 0.3), st.integers(2, 9), st.integers(0, 99))
def test_a_simple_polygon_is_met_at_every_point_and_never_crossed(count, roughness, digits, seed):
    radii = 1 + roughness * np.random.default_rng(seed).uniform(-1, 1, count) ** 3
    xy = as_xy(radii * np.exp(1j * even(count)) * count / 8).round(digits)
    fit = fit_points(xy)
    ring = shapely.LinearRing(as_xy(fit.curve.outline(20_000)))
    assert ring.is_simple
    assert shapely.distance(ring, shapely.points(xy)).max() < 1.5 * 10.0**-digits + 1e-6 * count
    assert ring.hausdorff_distance(shapely.LinearRing(xy)) < 0.2
    assert fit.warnings == ()


def joukowski(centre, count):
    circle = centre + (1 - centre) * np.exp(1j * np.linspace(0, 2 * np.pi, count))
    z = circle + 1 / circle
    return (z - z.real.min()) / np.ptp(z.real)


@pytest.mark.exhaustive
@pytest.mark.parametrize("digits", [4, 5, 6])
@pytest.mark.parametrize(
    ("shape", "tail"),
    [*itertools.product([6, 12, 2412, 4421, 6409], ["sharp", "open", "blunt"])]
    + [(centre, "cusp") for centre in (-0.1 + 0j, -0.1 + 0.1j, -0.05 + 0.05j, -0.2 + 0.2j)],
)
def test_generated_airfoils(shape, tail, digits):
    for count in (30, 41, 60, 101, 200, 300):
        z = joukowski(shape, count) if tail == "cusp" else naca_points(shape, count, tail)
        xy = as_xy(z).round(digits)
        fit = fit_points(xy)
        outline = as_xy(fit.curve.outline(20_000))
        assert shapely.distance(shapely.LineString(outline), shapely.points(xy)).max() < 2e-4
        assert fit.deviation < 1.6 * 10.0**-digits
        assert outline[:, 0].max() <= xy[:, 0].max() + 1e-12
        assert (len(fit.corners), fit.warnings) == (1 if tail in ("sharp", "cusp") else 2, ())


def test_a_fitted_airfoil_scatters_as_the_exact_one_does():
    curves = from_points(as_xy(naca_points(2412, 161)).round(6)), ny.curves.naca("2412")
    fitted, exact = (ny.solve(ny.Scattering(c, 10), "helsing", tolerance=1e-7) for c in curves)
    assert fitted.far_field([0, 1, 3]) == pytest.approx(exact.far_field([0, 1, 3]), abs=2e-5)


@pytest.mark.parametrize("curve", [kite(), starfish(), ny.curves.ellipse()])
def test_shuffled_points_are_put_in_order(curve):
    fit = fit_points(np.random.default_rng(3).permutation(as_xy(curve.point(even(300)))))
    assert curve.series.distances(fit.curve.outline()).max() < 1e-12
    assert "put in order" in fit.warnings[0]


def test_an_aerofoil_has_one_corner():
    x = (1 + np.cos(even(120))) / 2
    half = 0.6 * (0.2969 * x**0.5 + np.polyval([-0.1036, 0.2843, -0.3516, -0.126, 0], x))
    assert fit_points(np.c_[x, half * np.sign(np.sin(even(120)))].round(6)).corners == (0,)


def test_smoothing_trades_closeness_for_nodes():
    fits = [fit_points(as_xy(along(SQUARE, 40)), amount) for amount in (0.01, 0.5, 1)]
    assert fits[0].deviation < fits[1].deviation < fits[2].deviation
    assert fits[0].curve.resolution.n > fits[1].curve.resolution.n > fits[2].curve.resolution.n
    assert "lower the smoothing" in fits[2].warnings[-1]
    assert pickle.loads(pickle.dumps(fits[1])).curve == fits[1].curve


def test_half_an_outline_is_pointed_out():
    assert "closed across that gap" in fit_points(as_xy(np.exp(0.5j * even(50)))).warnings[-1]


def test_points_out_of_order_are_refused():
    with pytest.raises(ny.CrossingError, match="in order") as caught:
        fit_points([[0, 0], [1, 1], [1, 0], [0, 1]])
    assert caught.value.where == pytest.approx([0.5 + 0.5j])
    with pytest.raises(ny.CrossingError):
        fit_points(jitter(20_000, 1))


@pytest.mark.parametrize(
    ("xy", "smoothing", "words"),
    [
        ([[0, 0], [1, 1]], 0, "3 different points"),
        ([[0, 0], [1, 1], [3, 3]], 0, "straight line"),
        ([[1, 1]] * 5, 0, "single point"),
        ([1, 2], 0, "shape"),
        ([[0, 0], [1, np.nan], [0, 1]], 0, "finite"),
        (np.zeros((100_001, 2)), 0, "more than 100,000"),
        ([[0, 0], [1, 0], [0, 1]], 2, "from 0 to 1"),
    ],
)
def test_bad_points_are_refused(xy, smoothing, words):
    with pytest.raises(ny.InputError, match=words):
        fit_points(xy, smoothing)
