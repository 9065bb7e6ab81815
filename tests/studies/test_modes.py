"""Drum modes and resonances, against Bessel functions, rectangles and published values."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special
from scipy.optimize import brentq

import nysapp as ny
from nysapp.problems.homogeneous import Homogeneous
from nysapp.studies.modes import contour, search
from nysapp.studies.modes.window import Window

DISC = ny.curves.circle()
# Driscoll, SIAM Review 39, 1997, table 3.1.
TWINS = [
    *(2.53794399980, 3.65550971352, 5.17555935622, 6.53755744376, 7.24807786256),
    *(9.20929499840, 10.5969856913, 11.5413953956, 12.3370055014, 13.0536540557),
]


def twice(roots_of_order, orders):
    return np.array(
        [x for m in range(orders) for x in roots_of_order(m) for _ in range(1 + (m > 0))]
    )


def agree(modes, exact, tolerance):
    """None is missed or doubled, and each error is honest."""
    exact = exact[np.argsort(exact.real)]
    assert len(modes) == len(exact)
    misses = np.abs(modes.wavenumbers - exact) / np.abs(exact)
    assert misses.max() < tolerance
    assert modes.errors.max() < tolerance
    assert (misses < 3 * modes.errors + 4e-15).all()
    assert modes.warnings == []


def real_roots(function, low, high):
    x = np.linspace(low, high, 2000)
    changes = np.flatnonzero(np.diff(np.sign(function(x))))
    return [brentq(function, x[k], x[k + 1], xtol=1e-15, rtol=1e-15) for k in changes]


def complex_roots(function, low, high, depth):
    """By the secant method from a grid of starts."""
    z = np.add.outer(np.arange(low + 0.05, high + 0.2, 0.15), -1j * np.linspace(0.01, depth, 9))
    z, before = z.ravel(), z.ravel() + 1e-3
    with np.errstate(all="ignore"):
        for _ in range(40):
            values = function(z)
            step = values * (z - before) / (values - function(before))
            is_moving = np.abs(step) > 1e-16
            z, before = np.where(is_moving, z - step, z), np.where(is_moving, z, before)
        z = z[np.abs(function(z)) < 1e-7 * np.abs(function(z + 1e-3))]
    roots = []
    for each in z[(z.real >= low) & (z.real <= high) & (z.imag >= -depth)]:
        if all(abs(each - other) > 1e-8 for other in roots):
            roots.append(each)
    return roots


def glass(m, index, ratio=1.0):
    def mismatch(w):
        inside = ratio * index * special.jvp(m, index * w) * special.hankel1(m, w)
        return inside - special.jv(m, index * w) * special.h1vp(m, w)

    return mismatch


# Drums


@pytest.fixture(scope="module")
def disc():
    return ny.drum_modes(DISC, 0, 21.2)


def test_the_discs_first_hundred_modes_are_the_bessel_zeros(disc):
    zeros = twice(lambda m: special.jn_zeros(m, 8), 20)
    assert len(disc) >= 100
    agree(disc, zeros[zeros <= 21.2], 1e-12)
    assert disc.wavenumbers.dtype == float


def test_a_modes_field_is_real_and_a_double_one_has_two(disc):
    r, theta = np.meshgrid([0.1, 0.45, 0.8, 1 - 1e-7], np.arange(12) * 0.5)
    points = np.stack([r * np.cos(theta), r * np.sin(theta)], axis=-1)
    first = disc.field(0, points)
    shape = special.j0(disc.wavenumbers[0] * r)
    assert first.dtype == float
    assert first == pytest.approx(shape * first[0, 0] / shape[0, 0], abs=1e-11)
    assert first.max() == pytest.approx(1, abs=0.03)

    radial = special.j1(disc.wavenumbers[1] * r)
    basis = np.array([radial * np.cos(theta), radial * np.sin(theta)]).reshape(2, -1).T
    pair = np.array([disc.field(k, points).ravel() for k in (1, 2)]).T
    mixture = np.linalg.lstsq(basis, pair)[0]
    assert basis @ mixture == pytest.approx(pair, abs=1e-11)
    one, other = (mixture / np.linalg.norm(mixture, axis=0)).T
    assert abs(one @ other) < 0.02
    assert np.isnan(disc.field(-1, [[1.5, 0]])).all()


def test_a_hard_disc_begins_with_the_constant():
    modes = ny.drum_modes(DISC.moved(30, -4), 0, 7, ny.Hard())
    zeros = np.sort(twice(lambda m: special.jnp_zeros(m, 4), 8))
    assert modes.wavenumbers == pytest.approx([0, *zeros[zeros < 7]], rel=1e-13)
    assert modes.field(0, [[30, -4], [30.5, -4], [0, 0]]) == pytest.approx(
        [1, 1, np.nan], nan_ok=True
    )


@pytest.mark.parametrize(
    ("material", "j", "y"),
    [(ny.Soft(), special.jv, special.yv), (ny.Hard(), special.jvp, special.yvp)],
)
def test_an_annulus_has_no_spurious_modes(material, j, y):
    """The window holds the hole's own modes, at 4.81 and 7.66 if soft, and 3.68 and on if hard."""

    def of_order(m):
        return real_roots(lambda w: j(m, w) * y(m, w / 2) - y(m, w) * j(m, w / 2), 0.5, 8)

    modes = ny.drum_modes([ny.curves.circle(0.5), DISC], 0.5, 8, material)
    agree(modes, twice(of_order, 10), 1e-12)
    assert np.isnan(modes.field(0, [[0, 0], [0.7, 0.1], [2, 0]])).tolist() == [True, False, True]


@pytest.mark.exhaustive
def test_a_true_mode_is_kept_where_a_hole_resonates_too():
    def cross(radius):
        w = special.jn_zeros(0, 1)[0] / radius  # the hole's first, where the equation is singular
        return special.jvp(3, w) * special.yvp(3, w * radius) - special.yvp(3, w) * special.jvp(
            3, w * radius
        )

    radius = brentq(cross, 0.5, 0.7, xtol=1e-15)
    shared = special.jn_zeros(0, 1)[0] / radius
    modes = ny.drum_modes([DISC, ny.curves.circle(radius)], shared - 0.05, shared + 0.05, ny.Hard())
    assert modes.wavenumbers == pytest.approx([shared] * 2, rel=1e-12)


def test_the_l_shape():
    shape = ny.curves.polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)])
    modes = ny.drum_modes(shape, 0, 3.5)
    assert modes.wavenumbers**2 == pytest.approx([9.6397238440219], abs=2e-13)
    assert modes.errors[0] < 1e-12


@pytest.mark.exhaustive
def test_two_drums_that_sound_alike():
    one, other = (ny.drum_modes(ny.curves.drum(twin), 0, 3.65) for twin in (1, 2))
    assert one.wavenumbers == pytest.approx(other.wavenumbers, rel=1e-12)
    assert one.wavenumbers[0] ** 2 == pytest.approx(2.537943999798, abs=2e-12)
    assert one.wavenumbers**2 == pytest.approx(TWINS, rel=1e-11)
    assert one.wavenumbers[8] ** 2 == pytest.approx(5 * np.pi**2 / 4, rel=1e-13)  # a triangle's


@pytest.mark.parametrize(("material", "least"), [(ny.Soft(), 1), (ny.Hard(), 0)])
@pytest.mark.parametrize("width", [1.0, pytest.param(1 + 1e-6, marks=pytest.mark.exhaustive)])
def test_a_rectangles_close_pairs_are_told_apart(material, least, width):
    shape = ny.curves.polygon([(0, 0), (width, 0), (width, 1), (0, 1)])
    orders = np.arange(least, 4)
    exact = np.pi * np.hypot.outer(orders / width, orders).ravel()
    agree(ny.drum_modes(shape, 6, 7.5, material), exact[(exact > 6) & (exact < 7.5)], 1e-12)


@settings(max_examples=8)
@given(st.floats(-5, 5), st.floats(0, 12), st.floats(0.01, 1.5))
def test_any_window_on_a_disc_of_any_size(exponent, low, width):
    radius = 10**exponent
    zeros = twice(lambda m: special.jn_zeros(m, 5), 14)
    inside = np.sort(zeros[(zeros >= low) & (zeros <= low + width)])
    modes = ny.drum_modes(ny.curves.circle(radius), low / radius, (low + width) / radius)
    assert modes.wavenumbers * radius == pytest.approx(inside, rel=1e-13)


def test_a_window_may_end_on_a_mode_or_hold_none():
    first = special.jn_zeros(0, 1)[0]
    assert len(ny.drum_modes(DISC, first, 3)) == len(ny.drum_modes(DISC, 1, first)) == 1
    none = ny.drum_modes(DISC, 0, 1)
    assert none.wavenumbers.shape == none.errors.shape == (0,)
    assert none.table().empty
    with pytest.raises(ny.InputError, match="holds no mode"):
        none.field(0, [[0, 0]])


@pytest.mark.parametrize(("scheme", "order"), [("kapur-rokhlin-6", 6), ("alpert-2", 2)])
def test_an_eigenvalue_converges_at_its_schemes_order(scheme, order):
    first = special.jn_zeros(0, 1)[0]
    coarse, fine = (ny.drum_modes(DISC, 2, 3, scheme=scheme, n=n) for n in (64, 128))
    for each in (coarse, fine):
        assert each.errors[0] / 10 < abs(each.wavenumbers[0] / first - 1) <= 1.01 * each.errors[0]
    assert np.log2(coarse.errors[0] / fine.errors[0]) > order - 0.5
    assert fine.table()[["scheme", "n"]].to_numpy().tolist() == [[scheme, 128]]


def test_a_scheme_that_cannot_tell_modes_apart_says_so():
    with pytest.warns(ny.AccuracyWarning, match="raise N"):
        ny.drum_modes(DISC, 8, 9, scheme="trapezoid", n=24)


# Resonances


def test_a_glass_disc_with_a_quality_factor_of_a_million():
    modes = ny.resonances(DISC, 11.7, 12.2, 0.3, ny.Penetrable(2.0))
    exact = twice(lambda m: complex_roots(glass(m, 2.0), 11.7, 12.2, 0.3), 24)
    agree(modes, exact, 1e-10)
    best = modes.quality_factors.argmax()
    assert modes.quality_factors[best] > 1e6

    def by_mpmath(w):
        slope = mp.besselj(20, w, 1) + 1j * mp.bessely(20, w, 1)
        return 2 * mp.besselj(20, 2 * w, 1) * mp.hankel1(20, w) - mp.besselj(20, 2 * w) * slope

    root = complex(mp.findroot(by_mpmath, complex(modes.wavenumbers[best])))
    assert modes.wavenumbers[best].imag == pytest.approx(root.imag, rel=1e-7)


@pytest.mark.parametrize(
    ("material", "function", "depth"),
    [
        (ny.Soft(), lambda m: lambda w: special.hankel1(m, w), 2.2),
        (ny.Hard(), lambda m: lambda w: special.h1vp(m, w), 1.5),
        (
            ny.Impedance(0.3j),
            lambda m: lambda w: special.h1vp(m, w) - 0.3 * special.hankel1(m, w),
            1.5,
        ),
        (ny.Penetrable(1.5 + 0.05j, 0.4), lambda m: glass(m, 1.5 + 0.05j, 0.4), 1.0),
        (ny.Penetrable(0.5), lambda m: glass(m, 0.5), 2.0),
    ],
)
def test_a_discs_resonances_are_the_poles_of_its_series(material, function, depth):
    exact = twice(lambda m: complex_roots(function(m), 1, 3.5, depth), 10)
    modes = ny.resonances(DISC, 1, 3.5, depth, material)
    agree(modes, exact, 1e-11)
    assert (modes.wavenumbers.imag < 0).all()


def test_a_resonance_has_its_field_on_both_sides():
    (root,) = complex_roots(glass(0, 2.0), 1.8, 2.1, 0.4)
    modes = ny.resonances(DISC, 1.8, 2.1, 0.4, ny.Penetrable(2.0))
    r = np.array([0.2, 0.999, 1.001, 4.0])
    outside = special.hankel1(0, root * r) / special.hankel1(0, root)
    exact = np.where(r < 1, special.jv(0, 2 * root * r) / special.jv(0, 2 * root), outside)
    field = modes.field(int(np.abs(modes.wavenumbers - root).argmin()), np.outer(r, [0.6, 0.8]))
    assert field / field[0] == pytest.approx(exact / exact[0], rel=1e-11)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("curves", "material", "window"),
    [
        (
            [DISC.moved(-2, 0), DISC.moved(2, 0.3), ny.curves.kite().moved(0, 4)],
            ny.Soft(),
            (1, 2, 0.35),
        ),
        (ny.curves.CURVES["arc"](), ny.Soft(), (2, 3, 0.2)),
        (ny.curves.CURVES["arc"](), ny.Hard(), (0.2, 1, 0.3)),
        (ny.curves.cavity(), ny.Hard(), (1, 3, 0.6)),
        (ny.curves.square(), ny.Penetrable(3.0), (2, 3, 0.4)),
    ],
)
def test_a_resonance_is_a_pole_of_what_is_scattered(curves, material, window):
    """Scattering has other equations, on the real axis. A rational fit continues it below."""
    from scipy.interpolate import AAA

    modes = ny.resonances(curves, *window, material)
    assert len(modes)
    assert modes.errors.max() < 1e-10
    scheme, n = modes.table().loc[0, ["scheme", "n"]]
    omegas = np.linspace(0.7 * window[0], 1.2 * window[1], 36)
    problems = [ny.Scattering(curves, omega, 0.4, material) for omega in omegas]
    far = [ny.solve(each, scheme, n).far_field([2.0])[0] for each in problems]
    poles = AAA(omegas, far, rtol=1e-11).poles()
    assert np.abs(modes.wavenumbers[:, None] - poles).min(axis=1).max() < 2e-3


# The contour, and the window


@given(st.lists(st.complex_numbers(max_magnitude=2.5), max_size=12), st.integers(1, 3))
def test_a_contour_finds_and_counts_the_roots_of_any_matrix(roots, repeats):
    roots = np.array([z for z in roots if abs(abs(z) - 1) > 0.05] * repeats, dtype=complex)[:20]
    mixing = np.linalg.qr(np.random.default_rng(1).standard_normal((40, 40)))[0]

    def matrix_at(z):
        entries = np.concatenate([z - roots, np.ones(40 - len(roots))]) * np.exp(z / 2)
        return (mixing * entries) @ mixing.T

    found, inside = contour.roots_in_disc(matrix_at), roots[np.abs(roots) < 1]
    assert found.count == len(found.inside) == len(inside)
    assert not search.unmatched(found.inside, inside, 1e-5).any()


def test_a_root_that_the_contour_integral_misses_is_warned_of(monkeypatch):
    poles = contour._poles
    root = special.jn_zeros(1, 1)[0]

    def careless(nodes, inverses):
        found = poles(nodes, inverses)
        inside = np.flatnonzero(np.abs(found) < 0.9)
        return np.delete(found, inside[:1])

    monkeypatch.setattr(contour, "_poles", careless)
    with pytest.warns(ny.AccuracyWarning, match="argument principle counts"):
        modes = ny.drum_modes(DISC, root - 0.1, root + 0.1)
    assert "may be missing" in modes.warnings[0]


@given(st.floats(0, 20), st.floats(0.01, 5), st.floats(0.001, 4), st.floats(0, 1), st.floats(0, 1))
def test_the_cells_cover_the_window_and_keep_clear_of_the_cut(low, width, depth, along, down):
    window = Window(Homogeneous(DISC), low, low + width, depth)
    point = np.array([low + along * width - 1j * down * depth])
    assert abs(point[0]) < 2e-3 or any(cell.holds(point)[0] for cell in window.cells)
    assert all(abs(cell.centre.imag) + cell.radius < np.pi for cell in window.cells)


def test_too_many_are_refused_with_a_size_that_would_do():
    with pytest.raises(ny.InputError, match=r"about 10,000 modes.* end it at \d") as refusal:
        ny.drum_modes(DISC, 5, 200)
    end = float(str(refusal.value).split("end it at ")[1].split()[0])
    zeros = twice(lambda m: special.jn_zeros(m, 20), 50)
    assert 400 < np.count_nonzero((zeros > 5) & (zeros < end)) <= 500


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ny.drum_modes(DISC, 3, 2), "lower wavenumber first"),
        (lambda: ny.drum_modes(DISC, -1, 2), "lowest wavenumber cannot be"),
        (lambda: ny.drum_modes(DISC, 1, np.inf), "highest wavenumber cannot be"),
        (lambda: ny.drum_modes(DISC, 0, 1e15), "Weyl's law"),
        (lambda: ny.drum_modes(DISC, 1, 2, ny.Penetrable()), "choose soft or hard"),
        (lambda: ny.drum_modes(DISC, 1, 2, "hard"), "material cannot be"),
        (lambda: ny.drum_modes(ny.curves.segment((0, 0), (1, 0)), 1, 2), "has no inside"),
        (lambda: ny.drum_modes([DISC, DISC.moved(3, 0)], 1, 2), "lies outside"),
        (lambda: ny.drum_modes(DISC, 900, 900.01), "a search is limited"),
        (lambda: ny.drum_modes(DISC, 1, 2, scheme="kres"), "Did you mean kress"),
        (lambda: ny.drum_modes(DISC, 1, 2, n=9000), "use at most"),
        (lambda: ny.resonances(DISC, 1, 2, 0), "number above 0"),
        (lambda: ny.resonances(DISC, 1, 2, -1), "number above 0"),
        (lambda: ny.resonances(DISC, 1, 2, 50), "use at most 12"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ny.InputError, match=words):
        call()


@pytest.mark.parametrize("k", [2 - 0.3j, 0.1 - 4j, -0.5 - 3j, 300 - 1j])
def test_the_kernel_below_the_real_axis(k):
    r = np.array([1e-6, 0.01, 0.4, 1.1, 2.5])
    value, slope, _ = ny.Helmholtz(k).green(r)
    assert value == pytest.approx([complex(0.25j * mp.hankel1(0, k * x)) for x in r], rel=1e-12)
    assert slope == pytest.approx(
        [complex(-0.25j * k * mp.hankel1(1, k * x)) for x in r], rel=1e-12
    )
