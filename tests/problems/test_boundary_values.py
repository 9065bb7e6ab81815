"""Dirichlet's and Neumann's problems, against solutions that are written out here."""

import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import h1vp, hankel1, jn_zeros, jnp_zeros, jv, yv

import nysapp as ny
from nysapp.arrays import as_xy, relative_error

CIRCLE, SHAPE = ny.curves.circle(), ny.curves.starfish(3, 0.1, 1)
HOLES = [
    ny.curves.circle(0.3).moved(-0.9, 0.1),
    ny.curves.ellipse(2, 1.5),
    ny.curves.ellipse(0.2, 0.4).moved(0.8, -0.2),
    ny.curves.circle(0.2).moved(0, 0.7),
]
LAPLACE, WAVE = ny.Laplace(), ny.Helmholtz(2.2)


@dataclass(frozen=True)
class Exact:
    """Sources at complex places. For Laplace's equation their strengths add up to zero."""

    pde: ny.PDE
    places: tuple

    @property
    def strengths(self):
        strengths = np.arange(len(self.places)) ** 2.0
        return strengths - strengths.mean()

    def __call__(self, points):
        r = np.abs((points @ [1, 1j])[..., None] - self.places)
        return (np.log(r) if self.pde == LAPLACE else hankel1(0, self.pde.k * r)) @ self.strengths

    def gradient(self, points):
        d = (points @ [1, 1j])[..., None] - self.places
        r, k = np.abs(d), self.pde.k
        slopes = 1 / r if self.pde == LAPLACE else k * h1vp(0, k * r)
        return np.stack([(slopes * e / r) @ self.strengths for e in (d.real, d.imag)], axis=-1)

    def slope(self, points, normals):
        return (self.gradient(points) * normals).sum(axis=-1)


def posed(kind, pde, interior, curves=SHAPE, places=None):
    """The problem, and its solution as it is normalised."""
    exact = Exact(pde, places or ((1.7 + 0.4j, -1 + 1.6j) if interior else (0.3j, -0.3 - 0.1j)))
    problem = kind(curves, exact if kind is ny.Dirichlet else exact.slope, pde, interior)
    mean = 0
    if (kind, pde, interior) == (ny.Neumann, LAPLACE, True):
        t, first = np.arange(500) * np.pi / 250, problem.curve.parts[0]
        mean = np.average(exact(as_xy(first.point(t))), weights=np.abs(first.derivative(t)))
    return problem, lambda points: exact(points) - mean, exact.gradient


def beside(curve, distance, t=None):
    t = np.linspace(0.05, 6.2, 9) if t is None else t
    return as_xy(curve.point(t) + distance * np.sign(curve.normal(t)))


def eight_pairings(test):
    test = pytest.mark.parametrize("kind", [ny.Dirichlet, ny.Neumann])(test)
    test = pytest.mark.parametrize("pde", [LAPLACE, WAVE], ids=["Laplace", "Helmholtz"])(test)
    return pytest.mark.parametrize("interior", [True, False], ids=["inside", "outside"])(test)


@eight_pairings
def test_each_scheme_shows_its_order(kind, pde, interior):
    problem, exact, _ = posed(kind, pde, interior)
    points = beside(SHAPE, -0.5 if interior else 0.8)
    for name, scheme in ny.SCHEMES.items():
        late = (scheme.order or 99) < 10 or "kapur" in name or name == "qbx"
        sizes = (160, 320) if late else (80, 160)
        fields = (ny.solve(problem, name, n).field(points) for n in sizes)
        coarse, fine = (relative_error(field, exact(points)) for field in fields)
        if name == "trapezoid":  # whose error is h log h
            coarse *= np.log(sizes[1]) / np.log(sizes[0])
        assert fine < 1e-12 or np.log2(coarse / fine) > 0.75 * scheme.order, (name, coarse, fine)


@eight_pairings
def test_the_field_and_its_gradient_hold_beside_the_boundary(kind, pde, interior):
    problem, exact, gradient = posed(kind, pde, interior)
    solution = ny.solve(problem, "kress", 256)
    for distance in (1e-2, 1e-8, 0):
        points = beside(SHAPE, -distance if interior else distance)
        assert relative_error(solution.field(points), exact(points)) < 1e-12
        assert relative_error(solution.gradient(points), gradient(points)) < 1e-10
    beyond = beside(SHAPE, 1e-8 if interior else -1e-8)
    assert np.isnan(solution.field(beyond)).all()
    assert np.isnan(solution.gradient(beyond)).all()
    assert np.iscomplexobj(solution.field(beyond)) == (pde == WAVE)


@pytest.mark.exhaustive
@eight_pairings
def test_three_holes_or_obstacles_by_every_solver(kind, pde, interior):
    bodies = [HOLES[0], *HOLES[2:]]
    places = (*(each.centre + 0.03 for each in bodies), *((3 + 1j,) if interior else ()))
    curves = HOLES if interior else bodies
    problem, exact, gradient = posed(kind, pde, interior, curves, places)
    points = np.concatenate([beside(each, 1e-8) for each in bodies])
    t = np.arange(400) * np.pi / 200
    fluxes = [
        (gradient(as_xy(each.point(t))) * as_xy(each.normal(t))).sum() * np.pi / 200
        for each in curves
    ]
    for solver in ("direct", "fast-direct", "gmres"):
        solution = ny.solve(problem, "zeta-42", 1000, solver)
        assert relative_error(solution.field(points), exact(points)) < 1e-10
        assert relative_error(solution.fluxes, np.array(fluxes)) < 1e-11
    assert np.isnan(solution.field(as_xy(np.array(places)))).all()


@pytest.mark.parametrize("kind", [ny.Dirichlet, ny.Neumann])
@pytest.mark.parametrize("interior", [True, False])
def test_laplace_by_the_fast_multipole_solver(kind, interior):
    pytest.importorskip("pyfmmlib")
    problem = kind(HOLES if interior else HOLES[2:], "sources", interior=interior)
    solution = ny.solve(problem, "trapezoid", 800, "fmm")
    assert solution.error < 1e-11
    assert solution.density.dtype == float


@pytest.mark.parametrize("interior", [True, False])
def test_the_trapezoid_rule_is_spectral_on_the_double_layer_and_not_on_the_single(interior):
    problem, exact, _ = posed(ny.Dirichlet, LAPLACE, interior, ny.curves.ellipse(1.2, 0.7))
    point = np.array([[0.1, 0.0] if interior else [4.0, 1.0]])
    errors = [abs(ny.solve(problem, "trapezoid", n).field(point) - exact(point)) for n in (24, 96)]
    assert errors[1] < 2e-15 < 1e-10 < errors[0] < 1e-4
    assert ny.solve(ny.Conductor(problem.curve), "trapezoid", 96).error > 1e-3


@settings(max_examples=10)
@given(st.floats(0.05, 0.8), st.floats(1e-3, 1e3), st.booleans())
def test_the_flux_through_an_annulus(ratio, outer, hole_first):
    curves, data = [ny.curves.circle(outer), ny.curves.circle(ratio * outer)], [1, 0]
    if hole_first:
        curves, data = curves[::-1], data[::-1]
    solution = ny.solve(ny.Dirichlet(curves, data), "trapezoid", 400)
    assert solution.fluxes == pytest.approx([2 * np.pi / np.log(1 / ratio)] * 2, rel=1e-12)
    assert solution.errors["fluxes"] < 1e-12


def test_the_l_shape_with_a_parabola_converges_to_ten_digits():
    """Graded Kress and adaptive panels share no rule. x² − y² and xy check the same meshes."""
    shape = ny.curves.l_shape()
    points = ny.Dirichlet(shape, 0).test_points
    graded = ny.solve(ny.Dirichlet(ny.curves.graded(shape, 8), "x^2"), "kress", 1200)
    adapted = ny.solve(ny.Dirichlet(shape, "x^2"), "helsing", tolerance=1e-11)
    assert relative_error(adapted.field(points), graded.field(points)) < 1e-11
    assert adapted.accuracy.verified
    assert adapted.error < 1e-10
    known = ny.solve(ny.Dirichlet(shape, "x^2 - y^2 + xy"), "helsing", adapted.interpolant.mesh)
    x, y = points.T
    assert relative_error(known.field(points), x * x - y * y + x * y) < 1e-10


@eight_pairings
def test_corners(kind, pde, interior):
    square = ny.curves.graded(ny.curves.polygon([[-1, -1], [1, -1], [1, 1], [-1, 1]]), 8)
    problem, exact, _ = posed(kind, pde, interior, square, None if interior else (0.2j, -0.3))
    points = problem.test_points
    assert relative_error(ny.solve(problem, "kress", 400).field(points), exact(points)) < 1e-9


@pytest.mark.parametrize("kind", [ny.Dirichlet, ny.Neumann])
@pytest.mark.parametrize("k", [jn_zeros(0, 1)[0], jnp_zeros(1, 1)[0]])
def test_a_body_that_resonates_inside_does_no_harm(kind, k):
    for curves, places in (
        ([CIRCLE], (0.2, 0.1j)),
        ([ny.curves.ellipse(2.1, 1.8), CIRCLE], (0.2, 4)),
    ):
        interior = len(curves) > 1
        problem, exact, _ = posed(kind, ny.Helmholtz(k), interior, curves, places)
        points = beside(CIRCLE, 0.3)
        assert relative_error(ny.solve(problem, "kress", 300).field(points), exact(points)) < 1e-11
        assert ny.spectrum(problem, "kress", 200).condition_number < 500


def test_laplace_outside_is_bounded_or_grows_as_its_flux_demands():
    far = np.array([[1e9, 3e8]])
    moved = CIRCLE.moved(3, 1)
    bounded = ny.solve(ny.Dirichlet(moved, "7 + x", interior=False), "trapezoid", 40)
    assert bounded.field(far) == pytest.approx(10, abs=1e-8)
    swelling = ny.solve(ny.Neumann(moved, 1, interior=False), "trapezoid", 40)
    assert swelling.field(far) == pytest.approx(np.log(np.hypot(*(far[0] - [3, 1]))), rel=1e-14)
    assert swelling.fluxes == pytest.approx([2 * np.pi], rel=1e-14)


def test_the_far_field_is_a_hard_or_soft_obstacles():
    wave, angles = ny.Helmholtz(3 + 0.2j), np.arange(6.0)
    kite = ny.curves.kite().moved(1, -2)
    for kind, data, material in (
        (ny.Dirichlet, "-exp(i k x)", ny.Soft()),
        (ny.Neumann, "-i k nx exp(ikx)", ny.Hard()),
    ):
        ours = ny.solve(kind(kite, data, wave, interior=False), "kress", 160)
        theirs = ny.solve(ny.Scattering(kite, wave.k, material=material), "kress", 160)
        assert relative_error(ours.far_field(angles), theirs.far_field(angles)) < 1e-12


def test_the_fluxes_of_a_wave_in_an_annulus():
    k, radii = 1.3, np.array([2.0, 0.7])
    a, b = np.linalg.solve(np.transpose([jv(0, k * radii), yv(0, k * radii)]), [1, 3])
    exact = -2 * np.pi * k * radii * (a * jv(1, k * radii) + b * yv(1, k * radii))
    problem = ny.Dirichlet([ny.curves.circle(r) for r in radii], "1; 3", ny.Helmholtz(k))
    assert ny.solve(problem, "kress", 160).fluxes == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize(
    ("data", "pde", "interior", "curves", "solves"),
    [
        ("x^2 - y^2", LAPLACE, True, SHAPE, True),
        ("u = exp(x) cos y", LAPLACE, True, ny.curves.l_shape(), True),
        (3, LAPLACE, False, SHAPE, True),
        ("x/r^2 + 2", LAPLACE, False, SHAPE, True),
        ("log(r)", LAPLACE, True, [SHAPE, ny.curves.circle(0.2)], True),
        ("exp(ikx)", WAVE, True, HOLES, True),
        (lambda p: p[:, 0] * p[:, 1], LAPLACE, True, SHAPE, True),
        ("x^2", LAPLACE, True, SHAPE, False),
        ("x^2 - 1.000001y^2", LAPLACE, True, SHAPE, False),
        ("log(r)", LAPLACE, True, SHAPE, False),  # it has a source in the region
        ("log(r)", LAPLACE, False, SHAPE, False),  # it is not bounded
        ("x", LAPLACE, False, SHAPE, False),
        ("exp(ikx)", WAVE, False, SHAPE, False),  # it is not outgoing
        ("sqrt(1.0001 - r)", LAPLACE, True, CIRCLE, False),
        ("x; y", LAPLACE, True, HOLES, False),
    ],
)
def test_data_is_the_truth_only_where_it_is_the_solution(data, pde, interior, curves, solves):
    problem = ny.Dirichlet(curves, data, pde, interior)
    assert (problem.truth is not None) == solves
    if solves and not problem.curve.joints:
        accuracy = ny.solve(problem, "kress", 400).accuracy
        assert "itself the solution" in accuracy.against
        assert accuracy.error < 1e-12


def test_every_form_of_data_gives_the_same():
    points = np.array([[0.2, 0.1]])
    forms = [
        "2x nx - 2y ny",
        lambda p, n: 2 * (p[:, 0] * n[:, 0] - p[:, 1] * n[:, 1]),
        lambda p, n=None: 2 * (n[:, 0] ** 2 - n[:, 1] ** 2),
        lambda p, factor=2: factor * (p[:, 0] ** 2 - p[:, 1] ** 2),
        ["2cos(2θ)"],
    ]
    for data in forms:
        assert ny.solve(ny.Neumann(CIRCLE, data), "trapezoid", 32).field(points) == pytest.approx(
            0.03
        )
    complex_data = ny.solve(ny.Dirichlet(CIRCLE, "(x + iy)^3"), "trapezoid", 32)
    assert complex_data.field(points) == pytest.approx((0.2 + 0.1j) ** 3)
    problem = ny.Dirichlet(HOLES, ["x", 1, 2.5, "y"])
    assert pickle.loads(pickle.dumps(problem)) == problem != ny.Dirichlet(HOLES, "x")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ny.Neumann(CIRCLE, 1), "net flux of 6.28"),
        (lambda: ny.Neumann([CIRCLE, ny.curves.circle(0.5)], [1, 1]), "net flux of 3.14"),
        (lambda: ny.Neumann(ny.curves.square(), "nx + 1e-9"), "net flux"),
        (lambda: ny.Dirichlet(CIRCLE, "nx"), "unknown name 'nx'"),
        (lambda: ny.Dirichlet(CIRCLE, "__import__('os')"), "unknown name"),
        (lambda: ny.Dirichlet(CIRCLE, "log(x)"), "not finite at"),
        (lambda: ny.Dirichlet(CIRCLE, "0,5"), "point for decimals"),
        (lambda: ny.Dirichlet(CIRCLE, ""), "empty"),
        (lambda: ny.Dirichlet(CIRCLE, "cos(k x)"), "no wavenumber"),
        (lambda: ny.plot.profile(ny.solve(ny.Dirichlet(CIRCLE), "kress", 20)), "by its field"),
        (lambda: ny.plot.surface(ny.solve(ny.Dirichlet(CIRCLE), "kress", 20)), "of revolution"),
        (lambda: ny.Dirichlet(CIRCLE, [0, 1]), "data for 2 curves"),
        (lambda: ny.Dirichlet(CIRCLE, (0, 1)), "2 components"),
        (lambda: ny.Dirichlet(CIRCLE, None), "cannot be None"),
        (lambda: ny.Dirichlet(CIRCLE, np.nan), "not finite"),
        (lambda: ny.Dirichlet(CIRCLE, lambda x, y: x), r"take the points \(M, 2\)"),
        (lambda: ny.Dirichlet(CIRCLE, lambda points: points), "return numbers of shape"),
        (lambda: ny.Dirichlet([CIRCLE, CIRCLE.moved(3, 0)], 1), "lies outside curve 1"),
        (lambda: ny.Dirichlet([HOLES[1], CIRCLE.moved(1.5, 0)], 1), "Curves 1 and 2 overlap"),
        (
            lambda: ny.Dirichlet([HOLES[1], CIRCLE, ny.curves.circle(0.5)], 1),
            "3 lies inside curve 2",
        ),
        (lambda: ny.Dirichlet(HOLES, 1, interior=False), "lies inside obstacle"),
        (lambda: ny.Dirichlet(CIRCLE, 1, "laplace"), "is no PDE"),
        (lambda: ny.Dirichlet(CIRCLE, 1, ny.Helmholtz(1e9)), "wavenumber cannot be"),
        (lambda: ny.Dirichlet(CIRCLE, 1, ny.Helmholtz(2 - 1j)), "no gain"),
        (lambda: ny.Neumann(CIRCLE, 1, ny.Helmholtz(-2 - 1j)), "no gain"),
        (lambda: ny.Helmholtz(-2), "above 0"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(ny.InputError, match=words):
        make()


def test_balanced_fluxes_are_accepted():
    """u = log r, less its mean on the first curve."""
    solution = ny.solve(ny.Neumann([ny.curves.circle(0.5), CIRCLE], [2, 1]), "trapezoid", 120)
    assert solution.field([0.8, 0]) == pytest.approx(np.log(0.8 / 0.5), rel=1e-13)


def test_an_imaginary_wavenumber_is_a_screened_potential():
    solution = ny.solve(ny.Dirichlet(CIRCLE, 1, ny.Helmholtz(2j), interior=False), "kress", 64)
    assert solution.field([3, 0]) == pytest.approx(hankel1(0, 6j) / hankel1(0, 2j), rel=1e-12)
    assert not solution.problem.has_far_field
