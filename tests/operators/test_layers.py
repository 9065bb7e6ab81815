"""Layer operators and their sums, against their eigenvalues on a circle."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.special import h1vp, hankel1, jv, jvp

import nysapp as ny
from nysapp.arrays import as_xy, relative_error

CIRCLE, K, M = ny.curves.circle(), 3.0, 2
S, D = ny.single_layer(CIRCLE, K), ny.double_layer(CIRCLE, K)


@dataclass(frozen=True)
class Mode(ny.BoundaryProblem):
    layers: ny.LayerKernel
    identity = 1.0
    operator = property(lambda self: self.layers)

    def data(self, t):
        return np.exp(1j * M * t)


@dataclass(frozen=True)
class ByHand(ny.LayerKernel):
    def green(self, distance, along_normal):
        return 0.25j * K * hankel1(1, K * distance) * along_normal / distance


@pytest.mark.parametrize(
    ("scheme", "solver"),
    [("kress", "direct"), ("alpert-16", "gmres"), ("qbx", "direct"), ("helsing", "fmm")],
)
@pytest.mark.parametrize(("a", "b"), [(1, 0), (0, 1), (0.5j, np.float64(-2))])
def test_a_sum_of_layers(a, b, scheme, solver):
    if solver == "fmm":
        pytest.importorskip("pyfmmlib")
    solution = ny.solve(Mode(CIRCLE, a * S + b * D), scheme, 160, solver)
    outside = 0.5j * np.pi * (a * jv(M, K) + b * K * jvp(M, K))
    inside = 0.5j * np.pi * (a * hankel1(M, K) + b * K * h1vp(M, K))
    size = 1 / (1 + (outside * hankel1(M, K) + inside * jv(M, K)) / 2)
    assert relative_error(solution.density, size * np.exp(1j * M * solution.nodes)) < 1e-11
    r = np.array([1, 1 + 1e-9, 1.5, 40])
    assert solution.field(as_xy(r + 0j)) == pytest.approx(
        size * outside * hankel1(M, K * r), abs=1e-11
    )
    far = size * outside * np.sqrt(2 / (np.pi * K)) * np.exp(-1j * np.pi * (M / 2 + 1 / 4))
    assert solution.far_field(0) == pytest.approx(far, abs=1e-11)


def test_a_kernel_from_its_values_alone_and_a_field_error_with_no_dirichlet_data():
    ours, theirs = (ny.solve(Mode(CIRCLE, D - 2 * k), "alpert-6", 40) for k in (ByHand(CIRCLE), D))
    points = as_xy(np.array([1, 1 + 1e-10, 1.3j]))
    assert ours.field(points) == pytest.approx(theirs.field(points), abs=1e-12)
    assert not ours.problem.has_far_field
    assert not ours.problem.dirichlet
    true = relative_error(ours.field(points), ny.solve(theirs.problem, "kress", 64).field(points))
    assert ours.field_error == pytest.approx(true, rel=0.5)


def test_layers_on_two_curves_have_no_sum():
    with pytest.raises(ny.InputError, match="two different curves"):
        S + ny.double_layer(ny.curves.kite(), K)
