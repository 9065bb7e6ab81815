"""Several obstacles at once."""

import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from independent import discs_far_field

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.geometry.obstacles import one_more, with_obstacles

DISC, KITE, ANGLES = ny.curves.circle(), ny.curves.kite(), np.arange(7.0)


def discs(centres, radius=1):
    return [ny.curves.circle(radius).moved(z.real, z.imag) for z in centres]


@pytest.mark.parametrize("material", [ny.Soft(), ny.Hard()])
@pytest.mark.parametrize(
    ("scheme", "size"),
    [("kress", {"n": 320}), ("alpert-16", {"n": 321}), ("helsing", {"tolerance": 1e-9})],
)
def test_two_discs_with_a_gap_of_one_percent(material, scheme, size):
    centres = np.array([0, 2.02 * np.exp(1j)])
    solution = ny.solve(ny.Scattering(discs(centres), 5, material=material), scheme, **size)
    true = discs_far_field(centres, 1, 5, material == ny.Hard(), ANGLES, 90)
    assert relative_error(solution.far_field(ANGLES), true) < 1e-9
    assert solution.error < 1e-9
    assert solution.warnings == []


def test_fifty_obstacles():
    centres = np.add.outer(np.arange(10), 1j * np.arange(5)).ravel()
    solution = ny.solve(ny.Scattering(discs(centres, 0.25), 3), "kress", 1200)
    true = discs_far_field(centres, 0.25, 3, False, ANGLES, 10)
    assert relative_error(solution.far_field(ANGLES), true) < 1e-10
    assert np.isnan(solution.field(as_xy(centres))).all()


@pytest.mark.parametrize("scheme", ["kress", "alpert-16", "modified-gauss", "qbx"])
def test_the_field_in_a_gap_is_exact(scheme):
    problem = ny.PointSources([DISC, ny.curves.ellipse(0.5, 0.8).moved(1.501, 0)], 3)
    solution, points = ny.solve(problem, scheme, 960), [[1, 0], [1.0005, 0], [1.01, 0.2], [3, 3]]
    assert relative_error(solution.field(points), problem.exact_field(np.array(points))) < 1e-8
    assert solution.field_error < 1e-6


@pytest.mark.parametrize("scheme", ["kress", "helsing"])
def test_n_is_shared_out_by_need(scheme):
    problem = ny.Scattering([ny.curves.circle(0.1).moved(5, 0), ny.curves.circle(2)], 20)
    solution = ny.solve(problem, scheme, 400)
    small, large = (each.n for each in solution.interpolant.mesh.parts)
    assert (small + large, solution.points.shape) == (400, (400, 2))
    assert large > 4 * small
    assert solution.interpolate(solution.nodes) == pytest.approx(solution.density, abs=1e-11)
    with pytest.raises(ny.InputError, match="use at least"):
        ny.solve(problem, scheme, 7)


def test_corners_beside_a_smooth_curve():
    curves = [ny.curves.square(), DISC.moved(1.6, 0.2)]
    exact = ny.solve(ny.PointSources(ny.curves.graded(curves), 4), "helsing", 800)
    assert exact.error < 1e-11
    assert ny.solve(ny.Scattering(curves, 4), "helsing", tolerance=1e-7).error < 1e-7


def test_a_problem_of_your_own_takes_several_curves():
    @dataclass(frozen=True)
    class Own(ny.BoundaryProblem):
        identity = 0.5

        @property
        def operator(self):
            return ny.double_layer(self.curve, 2) - 2j * ny.single_layer(self.curve, 2)

        def data(self, t):
            return -np.exp(2j * self.points(t)[:, 0])

    centres = np.array([1j, 2.1 + 1j])
    solution = ny.solve(Own(discs(centres)), "alpert-16", 240)
    true = discs_far_field(centres, 1, 2, False, ANGLES, 40)
    assert relative_error(solution.far_field(ANGLES), true) < 1e-11


def test_a_list_is_a_value():
    problem = ny.Scattering([KITE, DISC.moved(3, 1)], 5)
    assert {problem} == {pickle.loads(pickle.dumps(problem))}
    assert problem != ny.Scattering([KITE, DISC.moved(3, 1.1)], 5)
    assert ny.Scattering([KITE], 5) == ny.Scattering(KITE, 5)


@pytest.mark.parametrize(
    ("curves", "words"),
    [
        (discs([0, 9, 1]), r"Obstacles 1 and 3 overlap at \(0.5, −?0.866\)"),
        ([ny.curves.circle(0.2).moved(0.3, 0), DISC], r"1 lies inside obstacle 2, at \(0.3, 0\)"),
        (discs([0, 2 + 1e-9]), r"touch at \(1, 0\)"),
        ([DISC, DISC], "overlap"),
        ([], "no obstacles"),
        ([DISC] * 101, "over 100"),
        ([DISC, "kite"], "not a closed curve"),
    ],
)
def test_refusals_give_the_place(curves, words):
    with pytest.raises(ny.InputError, match=words):
        ny.Scattering(curves, 5)


def test_obstacles_as_text():
    boundary = with_obstacles(DISC, " 3,0; 0 4 0.5;-4,0,1,2;")
    assert np.array([(each.centre, each.radius) for each in boundary.parts[1:]]) == pytest.approx(
        np.array([(3, 1), (4j, 0.5), (-4, 2)])
    )
    text = ""
    for _ in range(8):
        text = one_more(with_obstacles(KITE, text), text)
    assert len(with_obstacles(KITE, text).parts) == 9
    with pytest.raises(ny.InputError, match="x,y,r for a disc"):
        with_obstacles(DISC, "3")


@pytest.mark.parametrize("n", range(20, 41))
def test_a_finer_rule_across_a_gap_stays_on_its_own_curve(n):
    """Beside a corner the nodes are shifted, so a finer one can land on the end of the period."""
    curves = [ny.curves.teardrop(), ny.curves.circle(0.3).moved(1, 2)]
    assert np.abs(ny.system_matrix(ny.PotentialFlow(curves), "kress", n)).max() < 10
