import numpy as np
import pytest

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.curves import CURVES, control_points, from_formula, through_points


@pytest.mark.parametrize(
    "curve",
    [
        *(c for make in CURVES.values() if not (c := make()).corners),
        from_formula("500 + cos t; exp(sin t)"),
    ],
)
def test_control_points_give_back_a_likeness(curve):
    xy = control_points(curve)
    copy = through_points(xy)
    assert 12 <= len(xy) <= 30
    assert copy.series.distances(xy @ [1, 1j]).max() < 1e-11
    assert curve.series.distances(copy.outline()).max() < 0.005 * curve.diameter
    assert ny.solve(ny.Scattering(copy, 3), "kress", 200).error < 1e-8


@pytest.mark.parametrize("count", [3, 60])
def test_the_count_can_be_chosen(count):
    xy = control_points(ny.curves.kite(), count)
    assert xy.shape == (count, 2)
    assert through_points(xy[::-1]).series.distances(xy @ [1, 1j]).max() < 1e-10


def test_uneven_spacing_causes_no_wiggles():
    angles = np.array([0, 0.01, 0.03, 1, 2, 2.05, 3, 4, 5, 5.02])
    curve = through_points(as_xy(np.exp(1j * angles)))
    assert np.abs(np.abs(curve.outline()) - 1).max() < 0.15
    assert curve.resolution.n < 400


def test_a_point_dropped_on_its_neighbour_counts_once():
    triangle = [[0, 0], [1, 0], [0, 1]]
    assert through_points([*triangle, [0, 1], [0, 0]]) == through_points(triangle)


@pytest.mark.parametrize("share", [1e-4, 0.01, 0.03, 0.1])
def test_a_point_dragged_towards_its_neighbour_makes_no_loop(share):
    xy = control_points(ny.curves.starfish())
    xy[1] = xy[0] + share * (xy[1] - xy[0])
    assert through_points(xy).series.distances(xy @ [1, 1j]).max() < 0.003


def test_bad_drawings_are_refused():
    with pytest.raises(ny.CrossingError) as caught:
        through_points([[0, 0], [1, 1], [1, 0], [0, 1]])
    assert caught.value.where == pytest.approx([0.5 + 0.5j], abs=1e-3)
    for count in (0, 2, 61):
        with pytest.raises(ny.InputError, match="3 to 60"):
            through_points(as_xy(np.exp(0.1j * np.arange(count))))
