"""A material for each curve, and curves within curves."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from layered import coefficient, far_field

import nysapp as ny
from nysapp.arrays import relative_error

circle, ellipse, square = ny.curves.circle, ny.curves.ellipse, ny.curves.square
ANGLES = np.linspace(0, 6, 13)
GLASS, DENSE, SILVER = ny.Penetrable(1.5), ny.Penetrable(1.3, 2), 0.1 + 3j
METAL = ny.Penetrable(SILVER, 1 / SILVER**2)
CORES = {
    "soft": ny.Soft(),
    "hard": ny.Hard(),
    "absorbing": ny.Impedance(0.7),
    "lossy": ny.Penetrable(2 + 0.3j, 0.5),
    "metal": METAL,
}
MIXED = ny.Scattering(
    [
        ellipse(1, 0.8),
        circle(0.3).moved(0.3, 0.1),
        ny.curves.kite().transformed(0.4, 1).moved(2, 1),
    ],
    3,
    0.4,
    [DENSE, ny.Soft(), ny.Hard()],
)


def discs(radii, materials, wavenumber=4, **more):
    return ny.Scattering(list(map(circle, radii)), wavenumber, material=materials, **more)


@pytest.mark.exhaustive
@pytest.mark.parametrize("core", CORES)
@pytest.mark.parametrize("shells", [[GLASS], [DENSE, ny.Penetrable(0.6 + 0.05j)]], ids=len)
def test_layered_discs_match_their_series(core, shells):
    materials = [*shells, CORES[core]]
    radii = [1, 0.8, 0.55] if shells[1:] else [1, 0.55]
    problem, exact = discs(radii, materials), far_field(radii, materials, 4, ANGLES)
    assert relative_error(problem.exact_far_field(ANGLES), exact) < 1e-14
    for scheme, n, bound in (("kress", 80, 1e-11), ("alpert-16", 140, 1e-10)):
        solution = ny.solve(problem, scheme, n * len(radii))
        assert relative_error(solution.far_field(ANGLES), exact) < bound
    assert solution.accuracy.against == "the Mie series"


@pytest.mark.exhaustive
@pytest.mark.parametrize("core", [ny.Soft(), ny.Hard(), DENSE])
@pytest.mark.parametrize("scheme", ["kress", "alpert-16"])
def test_a_shell_of_one_per_cent(core, scheme):
    materials = [ny.Penetrable(2), core]
    solution = ny.solve(discs([1, 0.99], materials), scheme, 240)
    assert (
        relative_error(solution.far_field(ANGLES), far_field([1, 0.99], materials, 4, ANGLES))
        < 1e-9
    )


@pytest.mark.parametrize("wavenumber", [1e-3, 3 + 0.5j])
def test_a_metal_shell_at_a_low_or_a_lossy_wavenumber(wavenumber):
    materials = [METAL, ny.Penetrable.nested(1.5, SILVER**2 / 1.5**2), ny.Soft()]
    solution = ny.solve(discs([1, 0.85, 0.4], materials, wavenumber), "alpert-16", 450)
    exact = far_field([1, 0.85, 0.4], materials, wavenumber, ANGLES)
    assert relative_error(solution.far_field(ANGLES), exact) < 1e-9


def test_no_wavenumber_makes_it_singular():
    """These are where a disc of either radius resonates, in either medium."""
    roots = np.outer([2.404825557695773, 1.8411837813406593], [1, 1 / 1.5, 2, 2 / 1.5]).ravel()
    for core in (ny.Soft(), ny.Hard()):
        for root in roots:
            matrix = ny.system_matrix(discs([1, 0.5], [GLASS, core], root), "kress", 96)
            assert np.linalg.cond(matrix) < 200


def test_a_soft_curve_keeps_one_unknown_and_the_equation_is_of_the_second_kind():
    solution = ny.solve(MIXED, "kress", 300)
    soft = solution.interpolant.parts[1]
    spectrum = ny.spectrum(MIXED, "kress", 300)
    assert len(spectrum.eigenvalues) == 600 - soft.mesh.n
    assert not soft.values[1].any()
    assert MIXED.operator.singularity == ny.Log()
    assert ny.spectrum(MIXED, "kress", 500).gmres_iterations <= spectrum.gmres_iterations + 1


def test_the_conditions_hold_on_each_curve():
    solution, t = ny.solve(MIXED, "kress", 400), np.linspace(0.1, 6, 7)

    def total(k, step):
        curve = MIXED.curve.parts[k]
        normals = np.sign(curve.normal(t))
        z = curve.point(t) + step * normals
        points = np.c_[z.real, z.imag]
        wave = MIXED.incident(points)
        gradient = solution.gradient(points) + np.outer(wave, [3j * np.cos(0.4), 3j * np.sin(0.4)])
        return solution.field(points) + wave, (gradient * np.c_[normals.real, normals.imag]).sum(1)

    (u, slope), (v, inner) = total(0, 1e-11), total(0, -1e-11)
    assert np.abs([u - v, slope - 2 * inner]).max() < 1e-8
    assert np.abs([total(1, 0)[0], total(2, 0)[1]]).max() < 1e-9
    assert np.isnan([total(1, -0.01)[0], total(2, -0.01)[0]]).all()


@pytest.mark.parametrize("scheme", ny.SCHEMES)
def test_every_scheme_converges_as_it_does_on_one_curve(scheme):
    order = ny.SCHEMES[scheme].order
    problem = discs([1, 0.5], [GLASS, ny.Soft()], 2)
    coarse, fine = (ny.solve(problem, scheme, n).error for n in (240, 480))
    assert fine < max(1e-11, coarse / 2 ** (0.7 * min(order or 16, 16)))


@pytest.mark.parametrize("solver", ["gmres", "fast-direct", "fmm"])
def test_every_solver(solver):
    if solver == "fmm":
        pytest.importorskip("pyfmmlib")
    direct = ny.solve(MIXED, "alpert-10", 900, "direct").density
    assert relative_error(ny.solve(MIXED, "alpert-10", 900, solver).density, direct) < 1e-9


@pytest.mark.parametrize("solver", ["direct", "fast-direct"])
def test_many_directions(solver):
    matrix = ny.far_field_matrix(MIXED, "alpert-16", 600, ANGLES, [0.4, 2], solver)
    assert relative_error(matrix[:, 0], ny.solve(MIXED, "kress", 400).far_field(ANGLES)) < 1e-10


def test_rods_that_all_differ_by_the_fast_solver():
    curves, materials = [], []
    for k in range(9):
        curves += [circle(r).moved(*np.multiply(2.6, divmod(k, 3))) for r in (1, 0.5)]
        materials += [ny.Penetrable(1.1 + k / 9, 1 + k / 3), [*CORES.values()][k % 5]]
    problem = ny.Scattering(curves, 1.5, material=materials)
    fast, dense = (ny.solve(problem, "alpert-10", 1440, each) for each in ("fast-direct", "direct"))
    assert relative_error(fast.density, dense.density) < 1e-10


@pytest.mark.parametrize("core", [ny.Soft(), ny.Hard(), DENSE])
def test_a_shell_of_index_one_changes_nothing(core):
    kite, points = ny.curves.kite(), [[1.8, 0.3], [4, 1], [0, 0]]
    bare = ny.solve(ny.Scattering(kite, 3, 1, core), "kress", 160)
    shelled = ny.Scattering([kite, ellipse(3, 2.5)], 3, 1, [core, ny.Penetrable(1)])
    shelled = ny.solve(shelled, "kress", 400)
    assert relative_error(shelled.far_field(ANGLES), bare.far_field(ANGLES)) < 1e-11
    assert shelled.field(points) == pytest.approx(bare.field(points), abs=1e-11, nan_ok=True)


@pytest.mark.parametrize(
    ("inner", "scheme", "n", "bound"),
    [
        (square(), "rcip", 640, 1e-11),
        (ny.curves.graded(square(), 6), "kress", 700, 1e-7),
        (ny.curves.segment((0, -0.6), (0.2, 0.6)), "kress", 240, 1e-11),
        (ny.curves.segment((0, -0.6), (0.2, 0.6)), "rcip", 480, 1e-11),
    ],
)
@pytest.mark.parametrize("solver", ["direct", "fast-direct"])
def test_corners_and_screens_within_a_shell(inner, scheme, n, bound, solver):
    """Against the bare obstacle, since the shell has the index 1."""
    if (scheme, solver) == ("kress", "fast-direct"):
        scheme, n, bound = "alpert-10", 2 * n, 1e3 * bound
    for core in [ny.Soft()] if inner.has_ends else [ny.Soft(), DENSE]:
        bare = ny.solve(ny.Scattering(inner, 3, 1, core).with_grading(0), "rcip", 480)
        problem = ny.Scattering([circle(1.3), inner], 3, 1, [ny.Penetrable(1), core])
        found = ny.solve(problem, scheme, n, solver).far_field(ANGLES)
        assert relative_error(found, bare.far_field(ANGLES)) < bound


def test_panels_adapt_and_a_reference_is_found():
    problem = ny.Scattering([square(), circle(0.2)], 4, material=[GLASS, ny.Soft()])
    solution = ny.solve(problem, "rcip", tolerance=1e-9)
    assert solution.error < 1e-9
    assert solution.warnings == []


def test_one_material_makes_an_inner_curve_a_hole():
    ring = discs([1, 0.7, 0.3], DENSE)
    assert ring.materials == (DENSE, ny.Penetrable(1, 0.5), DENSE)
    exact = far_field([1, 0.7, 0.3], ring.materials, 4, ANGLES)
    assert relative_error(ny.solve(ring, "kress", 240).far_field(ANGLES), exact) < 1e-12


def test_the_order_of_the_curves_and_their_place_make_no_difference():
    moved = [circle(r).moved(300, -40) for r in (0.5, 1)]
    problem = ny.Scattering(moved, 4, 1, [ny.Hard(), GLASS])
    assert problem.curve.parents == (1, None)
    assert ny.solve(problem, "kress", 160).error < 1e-13


def test_each_bodys_absorbed_power():
    lossy = ny.Penetrable(1.4 + 0.1j)
    solution = ny.solve(discs([1, 0.7, 0.4], [lossy, GLASS, ny.Impedance(1)]), "kress", 270)
    r, w = np.polynomial.legendre.leggauss(24)
    r, theta = 0.85 + 0.15 * r[:, None], np.linspace(0, 2 * np.pi, 64, endpoint=False)
    points = np.stack([r * np.cos(theta), r * np.sin(theta)], axis=-1)
    wave = solution.field(points) + solution.problem.incident(points)
    heat = 4 * (lossy.index**2).imag * 2 * np.pi * 0.15 * w @ (r * np.abs(wave) ** 2).mean(axis=1)
    shell, glass, core = solution.absorbed_powers
    assert (shell, glass) == (pytest.approx(heat, rel=1e-11), 0)
    forward = solution.far_field([0.0])[0] * np.exp(0.25j * np.pi)
    extinction = -np.sqrt(8 * np.pi / 4) * forward.real
    assert shell + core == pytest.approx(extinction - solution.scattering_cross_section, rel=1e-11)
    assert solution.errors["absorbed powers"] < 1e-11


@pytest.mark.exhaustive
@pytest.mark.parametrize("core", [ny.Soft(), ny.Hard(), DENSE])
def test_a_coated_rods_resonances_are_the_poles_of_its_series(core):
    materials = ny.Penetrable(2.5), core
    found = ny.resonances([circle(1), circle(0.5)], 2, 2.8, 0.2, materials)
    poles = []
    for root in found.wavenumbers:
        sizes = [abs(coefficient(m, (1, 0.5), materials, root + 1e-11)) for m in range(7)]
        assert max(sizes) > 1e7
        poles.append(int(np.argmax(sizes)))
    assert poles
    assert all(poles.count(m) % 2 == 0 for m in poles if m)


def test_a_sweep_varies_one_bodys_index():
    table = ny.sweep(discs([1, 0.5], [GLASS, DENSE]), "kress", 120, index_1=[1])
    bare = ny.solve(ny.Scattering(circle(0.5), 4, material=DENSE), "kress", 60)
    assert table["scattering_cross_section"][0] == pytest.approx(bare.scattering_cross_section)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: discs([1, 0.5], ny.Soft()), r"Obstacle 2 lies inside obstacle 1, at \(0, 0\)"),
        (lambda: discs([0.2, 1, 0.5], [GLASS, GLASS, ny.Hard()]), "1 lies inside obstacle 3"),
        (lambda: discs([1, 0.5], [GLASS]), "1 material for 2 curves"),
        (lambda: discs([1, 0.5], [GLASS, "soft"]), "cannot be 'soft'"),
        (lambda: discs([1, 1], GLASS), "Obstacles 1 and 2"),
        (lambda: discs([1, 1 - 1e-7], GLASS), "touch"),
        (lambda: ny.Scattering([circle(), circle().moved(1, 0)], 1, 0, GLASS), "overlap"),
        (lambda: discs([1], ny.Penetrable.nested(1.5, -2)), "The ratio"),
        (lambda: ny.PointSources(MIXED.curve, 1), "lies inside"),
        (
            lambda: ny.Scattering(
                [circle(2), ny.curves.segment((0, 0), (1, 0))], 1, 0, [GLASS, ny.Hard()]
            ),
            "make the arc soft",
        ),
    ],
)
def test_refusals(make, words):
    with pytest.raises(ny.InputError, match=words):
        make()


# Random scenes: a shell with a core, and a body beside it

real = st.builds(ny.Penetrable, st.floats(0.5, 2), st.floats(0.3, 3))
lossy = st.builds(
    ny.Penetrable, st.builds(complex, st.floats(0.5, 2), st.floats(0, 1)), st.floats(0.3, 3)
)
bodies = st.one_of(real, lossy, st.sampled_from(list(CORES.values())))


@st.composite
def scenes(draw):
    turn = st.floats(0, 3)
    shell = ellipse(1.2, draw(st.floats(0.9, 1.2))).transformed(1, draw(turn))
    core = ellipse(0.35, 0.25).transformed(1, draw(turn)).moved(-0.3, draw(st.floats(-0.1, 0.1)))
    other = ny.curves.starfish(3, 0.05).moved(2.2, draw(st.floats(-1, 1)))
    materials = [draw(st.one_of(real, lossy)), draw(bodies), draw(bodies)]
    return [shell, core, other], draw(st.floats(0.2, 3)), 0, materials


def lit(scene, wave):
    return ny.solve(ny.Scattering(*scene, incoming=wave), "kress", 360)


def total(solution, point):
    return (solution.field([point]) + solution.problem.incident([point]))[0]


@given(scenes(), st.floats(-0.15, 0.15))
@settings(max_examples=12)
def test_reciprocity_between_regions(scene, y):
    within, outside = (0.45, y), (-1.9, 4 * y)
    there = total(lit(scene, ny.LineSource(*outside)), within)
    back = total(lit(scene, ny.LineSource(*within)), outside)
    assert scene[3][0].ratio * there == pytest.approx(back, rel=1e-9)


@given(scenes(), st.complex_numbers(max_magnitude=2))
@settings(max_examples=12)
def test_the_balance_of_power(scene, factor):
    solution = lit(scene, ny.LineSource(0.45, 0) + factor * ny.LineSource(-1.9, 0.3))
    spent = solution.radiated_power + solution.absorbed_powers.sum()
    assert solution.emitted_power == pytest.approx(spent, rel=1e-9)
    assert solution.absorbed_powers.min() > -1e-9 * spent

    plane = lit(scene, ny.PlaneWave(0))
    forward = plane.far_field([0.0])[0] * np.exp(0.25j * np.pi)
    spent = plane.scattering_cross_section + plane.absorbed_powers.sum()
    assert -np.sqrt(8 * np.pi / scene[1]) * forward.real == pytest.approx(spent, rel=1e-9)
