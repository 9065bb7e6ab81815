"""A PDE of one's own gets all that ours have from its Green's function."""

from dataclasses import dataclass

import numpy as np
import pytest
from equations import Creeping, Drifting, DriftingWithAdjoint, Grained, SplitCreeping, Yukawa
from scipy.special import h1vp, hankel1, iv, ivp, jv, jvp, k0, k1, kv, kvp

import nysapp as ny
from nysapp.arrays import as_xy, relative_error

CIRCLE, KITE = ny.curves.circle(), ny.curves.kite()
T = np.linspace(0.1, 6, 7)


def beside(curve, distance):
    return as_xy(curve.point(T) + distance * np.sign(curve.normal(T)))


@dataclass(frozen=True)
class Plain(ny.Problem):
    kernel: ny.Kernel
    operator = property(lambda self: self.kernel)

    def data(self, t):
        return np.cos(t)


def eigenvalue(kernel, scheme, m=3):
    """Of exp(imt), on the circle."""
    mode = np.exp(1j * m * ny.SCHEMES[scheme].mesh(160).nodes)
    return np.mean(ny.system_matrix(Plain(kernel), scheme, 160) @ mode / mode) - 1


@pytest.mark.parametrize("scheme", ["kress", "zeta-16", "alpert-16", "helsing", "qbx"])
def test_the_four_layers_on_a_circle(scheme):
    """S, D and S′ of three PDEs, and the differences of their D′."""
    k, m = 2.5 + 0.3j, 3
    regular_and_outgoing = {
        ny.Laplace(): (1, m, 1 / (2 * m), -0.5),
        Yukawa(2): (iv(m, 2), 2 * ivp(m, 2), kv(m, 2), 2 * kvp(m, 2)),
        ny.Helmholtz(k): (
            jv(m, k), k * jvp(m, k), 0.5j * np.pi * hankel1(m, k), 0.5j * np.pi * k * h1vp(m, k),
        ),
    }  # fmt: skip
    laplace = ny.layers(ny.Laplace(), CIRCLE).hypersingular
    for pde, (j, dj, h, dh) in regular_and_outgoing.items():
        S, D, Sp, Dp = ny.layers(pde, CIRCLE)
        found = [eigenvalue(each, scheme) for each in (S, D, Sp, Dp - laplace)]
        mean = (dj * h + j * dh) / 2
        assert found == pytest.approx([j * h, mean, mean, dj * dh + m / 2], abs=2e-10)


def test_the_hypersingular_operator_alone_needs_a_scheme_for_it():
    with pytest.raises(ny.InputError, match=r"finite part.*choose kress"):
        ny.solve(Plain(ny.layers(ny.Laplace(), CIRCLE).hypersingular), "alpert-6", 40)
    with pytest.raises(ny.InputError, match="across a corner: choose rcip"):
        ny.solve(Plain(ny.layers(ny.Laplace(), ny.curves.square()).hypersingular), "kress", 40)


@pytest.mark.parametrize("interior", [True, False])
@pytest.mark.parametrize("kind", [ny.Dirichlet, ny.Neumann])
def test_yukawa_up_to_the_boundary(kind, interior):
    source = np.array([2.0, 1.0] if interior else [-0.2, 0.1])

    def exact(points):
        return k0(2 * np.linalg.norm(points - source, axis=-1))

    def gradient(points):
        r = np.linalg.norm(points - source, axis=-1, keepdims=True)
        return -2 * k1(2 * r) * (points - source) / r

    data = exact if kind is ny.Dirichlet else lambda p, n: (gradient(p) * n).sum(axis=-1)
    problem = kind(KITE, data, Yukawa(2), interior)
    points = beside(KITE, -1e-8 if interior else 1e-8)
    for scheme, solver in (("kress", "direct"), ("alpert-16", "fast-direct")):
        solution = ny.solve(problem, scheme, 600, solver)
        assert solution.density.dtype == float
        assert relative_error(solution.field(points), exact(points)) < 1e-11
        assert relative_error(solution.gradient(points), gradient(points)) < 1e-9


@pytest.mark.exhaustive
def test_yukawa_with_fifty_thousand_nodes():
    solution = ny.solve(ny.Dirichlet(KITE, "cosh(3x)", Yukawa(3)), "alpert-10", 50_000)
    assert solution.solver == "fast-direct"
    points = beside(KITE, -0.1)
    assert relative_error(solution.field(points), np.cosh(3 * points[:, 0])) < 1e-10


def poiseuille(points):
    x, y = points.T
    return np.stack([1 - y * y + x, 3 * x * x - y], axis=-1)


@pytest.mark.parametrize(
    ("pde", "scheme", "solver"),
    [
        (Creeping(), "alpert-16", "direct"),
        (Creeping(), "alpert-16", "fast-direct"),
        (Creeping(), "modified-gauss", "gmres"),
        (SplitCreeping(), "kress", "direct"),
        (SplitCreeping(), "helsing", "direct"),
    ],
)
def test_a_tensor_pde_round_a_hole(pde, scheme, solver):
    wall, hole = ny.curves.ellipse(1.5, 1), ny.curves.circle(0.3).moved(0.4, 0.1)
    solution = ny.solve(ny.Dirichlet([wall, hole], poiseuille, pde), scheme, 480, solver)
    points = np.concatenate([beside(wall, -1e-8), beside(hole, 1e-8), beside(hole, 0.3)])
    assert relative_error(solution.field(points), poiseuille(points)) < 1e-10
    x, y = points.T
    gradient = np.transpose([[1 + 0 * x, -2 * y], [6 * x, -1 + 0 * x]], (2, 0, 1))
    assert relative_error(solution.gradient(points), gradient) < 1e-7
    assert np.isnan(solution.field([[0.4, 0.1], [2, 2]])).all()


def test_couette_flow_and_the_trapezoid_rule_on_a_smooth_tensor_kernel():
    cylinders = [ny.curves.circle(2), CIRCLE]
    solution = ny.solve(ny.Dirichlet(cylinders, [(0, 0), "-y, x"], Creeping()), "alpert-16", 240)
    assert solution.field([1.5, 0]) == pytest.approx([0, (4 / 1.5 - 1.5) / 3], abs=1e-12)
    smooth = ny.solve(ny.Dirichlet(KITE, poiseuille, Creeping()), "trapezoid", 256)
    assert relative_error(smooth.field(beside(KITE, -0.1)), poiseuille(beside(KITE, -0.1))) < 1e-12
    with pytest.raises(ny.InputError, match=r"net outflow of 6\.28"):
        ny.Dirichlet(CIRCLE, "x, y", Creeping())
    with pytest.raises(ny.InputError, match="needs the split"):
        ny.solve(smooth.problem, "kress", 64)


def test_a_scalar_pde_that_is_not_isotropic():
    solution = ny.solve(
        ny.Dirichlet(KITE, "x^2 - 4y^2", Grained()), "alpert-16", 700, "fast-direct"
    )
    x, y = (points := beside(KITE, -1e-8)).T
    assert relative_error(solution.field(points), x * x - 4 * y * y) < 1e-10


@dataclass(frozen=True)
class Slip(Yukawa):
    factors: tuple = (1, 1, 1)

    def green(self, r):
        return tuple(f * each for f, each in zip(self.factors, super().green(r), strict=False))


@pytest.mark.parametrize(
    ("pde", "words"),
    [
        (Slip(2, (1, -1, 1)), "dG/dr is"),
        (Slip(2, (1, 1, 2)), "d²G/dr² is"),
        (Slip(2, (-1, -1, -1)), "rises by -1"),
        (Slip(2, (2, 2, 2)), "rises by 2"),
        (Slip(2, (1, 1)), "three arrays"),
        (ny.PDE(), "no Green's function"),
        (Yukawa, "is a class"),
    ],
)
def test_a_slip_in_the_greens_function_is_named(pde, words):
    with pytest.raises(ny.InputError, match=words):
        ny.layers(pde, CIRCLE)


@dataclass(frozen=True)
class TwoMedia(ny.BoundaryProblem):
    """Müller's equations for an index of 1.5, as a user would write them."""

    identity = 1.0

    @property
    def operator(self):
        S, D, Sp, Dp = ny.layers(ny.Helmholtz(2), self.curve)
        s, d, sp, dp = ny.layers(ny.Helmholtz(3), self.curve)
        return ny.blocks([[d - D, S - s], [dp - Dp, Sp - sp]])

    @property
    def representation(self):
        S, D, _, _ = ny.layers(ny.Helmholtz(2), self.curve)
        return ny.blocks([[D, -S]])

    def data(self, t):
        wave = np.exp(2j * self.curve.point(t).real)
        return np.array([wave, 2j * np.sign(self.curve.normal(t)).real * wave])


@pytest.mark.parametrize("solver", ["direct", "fast-direct"])
def test_a_system_of_blocks(solver):
    ours = ny.solve(TwoMedia(CIRCLE), "alpert-16", 300, solver)
    series = ny.Scattering(CIRCLE, 2, material=ny.Penetrable(1.5)).exact(T)
    assert relative_error(ours.far_field(T), series) < 1e-11
    assert ours.error < 1e-11
    assert ours.field_error < 1e-10


def test_corners_have_a_reference_without_the_split():
    """4u_xx + u_yy = 0, so x² − 4y² is the solution, though nothing says so."""
    square = ny.curves.graded(ny.curves.square())
    solution = ny.solve(ny.Dirichlet(square, "x^2 - 4y^2", Grained()), "alpert-6", 120)
    x, y = (points := solution.problem.test_points).T
    true = relative_error(solution.field(points), x * x - 4 * y * y)
    assert solution.error == pytest.approx(true, rel=0.1)


@pytest.mark.parametrize("solver", ["direct", "fast-direct"])
def test_an_equation_that_is_not_self_adjoint(solver):
    inside = ny.solve(ny.Dirichlet(KITE, "exp(2x)", Drifting()), "alpert-16", 1500, solver)
    points = beside(KITE, -1e-8)
    assert relative_error(inside.field(points), np.exp(2 * points[:, 0])) < 1e-11

    def plume(points):
        return np.exp(points[:, 0]) * k0(np.hypot(*points.T))

    data = lambda p, n: plume(p) * (n[:, 0] - k1(1) / k0(1))  # noqa: E731
    outside = ny.solve(
        ny.Neumann(CIRCLE, data, DriftingWithAdjoint(), False), "alpert-16", 300, solver
    )
    points = beside(CIRCLE, 1e-8)
    assert relative_error(outside.field(points), plume(points)) < 1e-11
    with pytest.raises(ny.InputError, match="not self-adjoint"):
        ny.Neumann(CIRCLE, "nx", Drifting(), False)


def test_an_override_that_would_be_ignored_is_refused():
    with pytest.raises(ny.InputError, match=r"subclass of ny\.PDE"):
        type("Mine", (ny.Laplace,), {"green": Yukawa.green})
    with pytest.raises(ny.InputError, match="data is an argument"):
        type("Mine", (ny.Dirichlet,), {"data": lambda self, t: np.cos(t)})


def test_a_kernel_that_outgrows_a_logarithm_is_told_from_one_that_cancels():
    class Cauchy(Grained):
        def double(self, d, n, n_dot_d):
            return super().double(d, n, n_dot_d) + (n[0] * d[1] - n[1] * d[0]) / (d * d).sum(axis=0)

    class Cancelling(Grained):
        def double(self, d, n, n_dot_d):
            square = (d * d).sum(axis=0)
            return super().double(d, n, n_dot_d) + ((1 + square) - 1 - square) * n[0] / square**1.5

    for pde, words in ((Cauchy(), "more singular"), (Cancelling(), "loses its digits")):
        with pytest.raises(ny.InputError, match=words):
            ny.solve(ny.Dirichlet(KITE, "x", pde), "alpert-6", 60)


def test_layers_divide_and_sum_but_take_no_number():
    S, D, _, _ = ny.layers(ny.Laplace(), CIRCLE)
    assert sum([S / 2, D]) == 0.5 * S + D
    with pytest.raises(ny.InputError, match="identity"):
        0.5 + D
    with pytest.raises(ny.InputError, match="no square table"):
        ny.blocks([D, S])
