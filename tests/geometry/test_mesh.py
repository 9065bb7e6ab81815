import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nysapp.geometry.mesh import Density, Equispaced, Panels


def smooth(t):
    return np.exp(np.cos(t) + 1j * np.sin(2 * t))


@pytest.mark.parametrize("mesh", [Equispaced(80), Equispaced(81, closed=False), Panels(600, 10)])
@given(t=st.floats(0, 2 * np.pi))
def test_a_density_interpolates_a_smooth_function(mesh, t):
    assert abs(Density(mesh, smooth(mesh.nodes))(np.array(t)) - smooth(t)) < 1e-13


@pytest.mark.parametrize("mesh", [Equispaced(16), Equispaced(17), Panels(30, 10)])
def test_any_values_are_reproduced_at_the_nodes(mesh):
    values = np.random.default_rng(0).standard_normal((3, mesh.n))
    assert np.abs(Density(mesh, values)(mesh.nodes) - values).max() < 1e-13


def test_the_ends_of_an_open_arc_stay_apart():
    mesh = Panels(30, 10, closed=False)
    ends = np.array([0, 2 * np.pi])
    assert Density(mesh, mesh.nodes)(ends) == pytest.approx(ends, abs=1e-13)
