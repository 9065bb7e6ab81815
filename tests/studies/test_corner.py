"""One corner's anatomy, against the exponents of a wedge."""

import holoviews as hv
import numpy as np
import pytest

import nysapp as ny
from nysapp.studies import corner

pytestmark = pytest.mark.exhaustive

SQUARE, STRIP = ny.curves.square(), ny.curves.segment((-1, 0), (1, 0))
TRIANGLE = ny.curves.polygon([(0, 0), (1, 0), (0.5, np.sqrt(0.75))])


def at_node(study, problem, target=0):
    solution = corner.compressed_solution(problem)
    return study(solution, solution, target)


@pytest.mark.parametrize(
    ("problem", "exponent"),
    [
        (ny.Scattering(SQUARE, 4, 0.3), 2 / 3),
        (ny.Scattering(TRIANGLE, 4, 0.3), 3 / 5),
        (ny.Scattering(SQUARE, 4, 0.3, ny.Hard()), 2 / 3),
        (ny.Conductor(SQUARE), -1 / 3),
        (ny.Dirichlet(SQUARE, "sources", ny.Stokes()), 0.5444837),
        (ny.Conductor(STRIP), -1 / 2),
        (ny.Scattering(STRIP, 4, 1, ny.Hard()), 1 / 2),
    ],
)
def test_the_density_follows_the_wedges_power(problem, exponent):
    found = at_node(corner.cusp, problem)
    assert found.predicted == pytest.approx(exponent)
    assert found.measured == pytest.approx(exponent, abs=0.02)
    assert found.agrees


def test_the_corner_is_the_nearest_among_three_obstacles():
    curves = [ny.curves.circle(0.3).moved(0, 1.5), SQUARE, TRIANGLE.moved(2, 0)]
    solution = corner.compressed_solution(ny.Scattering(curves, 2))
    for point, alike in ((0.5 - 0.5j, 4), (3, 3)):
        target = int(np.abs(solution.points @ [1, 1j] - point).argmin())
        assert corner.cusp(solution, solution, target).point == pytest.approx(point)
        assert corner.compression(solution, solution, target).alike == alike


@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
@pytest.mark.parametrize(("curve", "nodes"), [(SQUARE, 64), (STRIP, 32)])
def test_the_pictures(curve, nodes, backend):
    problem = ny.Conductor(curve)
    found = at_node(corner.compression, problem)
    assert found.sizes.shape == (nodes, nodes)
    assert found.coarse.size == nodes
    assert found.shortest < 1e-11
    cusp = ny.plot.cusp(at_node(corner.cusp, problem), "rcip")
    for picture in (cusp, ny.plot.refinement(found), ny.plot.compressed_block(found)):
        assert hv.render(picture, backend=backend) is not None


def test_a_wing_shows_its_trailing_edge_and_kuttas_power():
    found = at_node(corner.cusp, ny.PotentialFlow(ny.curves.naca(2412), 0.1), target=80)
    assert found.point == pytest.approx(1)
    assert found.measured == pytest.approx(2 * np.pi / found.angle - 1, abs=0.01)
    assert found.agrees


def test_a_smooth_curve_has_no_corner_to_show():
    with pytest.raises(ny.InputError, match="no corner"):
        corner.compressed_solution(ny.Scattering(ny.curves.kite(), 3))
