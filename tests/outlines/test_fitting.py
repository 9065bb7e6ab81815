import pickle

import numpy as np
import pytest

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.curves import cavity, fit_points, from_points, kite, starfish

SQUARE = [0, 1, 1 + 1j, 1j]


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
def test_noise_is_not_followed(curve):
    fit = fit_points(as_xy(curve.point(even(500))) + jitter(500, 0.002))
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
        (ell := [0, 2, 2 + 1j, 1 + 1j, 1 + 2j, 2j], as_xy(along(ell, 6))),
    ],
)
def test_corners_are_found_and_never_rounded_in_silence(vertices, xy):
    fit = fit_points(xy)
    assert len(fit.corners) == len(vertices)
    assert np.abs(fit.points[list(fit.corners), None] - vertices).min(axis=0).max() < 0.03
    assert fit.curve.series.distances(along(vertices, 240)).max() < 0.015
    assert set(fit.warnings) <= set(fit.notes)
    with pytest.warns(ny.AccuracyWarning, match=f"{len(vertices)} sharp corners"):
        from_points(xy)


def test_an_aerofoil_has_one_corner():
    x = (1 + np.cos(even(120))) / 2
    half = 0.6 * (0.2969 * x**0.5 + np.polyval([-0.1036, 0.2843, -0.3516, -0.126, 0], x))
    assert fit_points(np.c_[x, half * np.sign(np.sin(even(120)))].round(6)).corners == (0,)


def test_smoothing_trades_closeness_for_nodes():
    fits = [fit_points(as_xy(along(SQUARE, 40)), amount) for amount in (0, 0.5, 1)]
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
