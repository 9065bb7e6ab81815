"""Line sources, beams, sums of waves, and a user's own."""

import mpmath
import numpy as np
import pytest
from layered import far_field
from scipy.special import hankel1, jv

import nysapp as ny
from nysapp.arrays import relative_error

circle, KITE, GLASS = ny.curves.circle, ny.curves.kite(), ny.Penetrable(1.5, 0.7)
ANGLES = np.linspace(0, 6, 13)


def pattern(incoming, material=GLASS, **more):
    problem = ny.Scattering(KITE, 3, material=material, incoming=incoming, **more)
    return ny.solve(problem, "kress", 200).far_field(ANGLES)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("materials", "x"),
    [
        *(([each], 1.4) for each in (ny.Soft(), ny.Hard(), ny.Impedance(1), GLASS)),
        ([GLASS], 0.6),
        *(([GLASS, ny.Penetrable(2 + 0.1j)], x) for x in (1.5, 0.75, 0.2)),
        ([GLASS, ny.Soft()], 0.75),
    ],
)
def test_a_line_source_in_any_region_matches_the_series(materials, x):
    radii = [1, 0.5][: len(materials)]
    source = ny.LineSource(x, 0)
    problem = ny.Scattering(list(map(circle, radii)), 4, material=materials, incoming=source)
    solution = ny.solve(problem, "kress", 200 * len(radii))
    direct = np.exp(0.25j * np.pi - 4j * x * np.cos(ANGLES)) / np.sqrt(32 * np.pi)
    exact = far_field(radii, materials, 4, ANGLES, x)
    assert relative_error(solution.far_field(ANGLES) + direct, exact) < 1e-11
    assert max(solution.errors.values()) < 1e-9


def test_the_field_is_the_total_less_the_source_in_the_open_even_at_the_source():
    problem = ny.Scattering(KITE, 3, material=GLASS, incoming=ny.LineSource(0.1, 0.2))
    solution = ny.solve(problem, "kress", 200)
    assert problem.incident([[3.1, 4.2]]) == pytest.approx([0.25j * hankel1(0, 15)])
    on, beside = solution.field([[0.1, 0.2], [0.1, 0.2 + 1e-9]])
    assert on == pytest.approx(beside, abs=1e-8)
    far = solution.field([[1e7, 0]])[0] * np.exp(-3e7j) * np.sqrt(1e7)
    assert far == pytest.approx(solution.far_field([0.0])[0], rel=1e-5)
    for point in np.array([[0.4, 0.1], [2.0, 1.0]]):
        ahead, behind = (solution.field(point + sign * 1e-5 * np.eye(2)) for sign in (1, -1))
        assert solution.gradient([point])[0] == pytest.approx((ahead - behind) / 2e-5, abs=1e-8)


def test_a_source_with_nothing_round_it_emits_a_quarter():
    problem = ny.Scattering(KITE, 3, material=ny.Penetrable(1), incoming=ny.LineSource(0, 0))
    solution = ny.solve(problem, "kress", 160)
    assert [solution.emitted_power, solution.radiated_power] == pytest.approx([1 / 12] * 2)
    assert solution.error < 1e-12


@pytest.mark.parametrize("material", [ny.Soft(), ny.Hard()])
def test_a_source_and_a_screen_are_reciprocal(material):
    def heard(source, point):
        screens = [ny.curves.segment((0, -1), (0.3, 1)), circle(0.3).moved(2, 2)]
        problem = ny.Scattering(screens, 3, material=material, incoming=ny.LineSource(*source))
        return ny.solve(problem, "kress", 200).field([point])

    assert heard((-1, 0), (1, 0.5)) == pytest.approx(heard((1, 0.5), (-1, 0)), rel=1e-10)


def test_waves_add():
    waves = ny.LineSource(0.1, 0), ny.PlaneWave(1), ny.Beam(-3, 0, 0.7)
    parts = [pattern(each) for each in waves]
    mixed = pattern(waves[0] - np.float64(2) * waves[1] + waves[2] * 1j)
    assert relative_error(mixed, parts[0] - 2 * parts[1] + 1j * parts[2]) < 1e-13
    assert relative_error(pattern(list(waves)), sum(parts)) < 1e-13
    assert ny.Scattering(KITE, 3, incoming=waves[1]) == ny.Scattering(KITE, 3, 1)


def test_a_beam_is_a_gaussian_from_a_complex_point():
    problem = ny.Scattering(circle().moved(50, 0), 40, incoming=ny.Beam(1, 2, 1.0, np.pi / 2))
    wave = problem.incident([[1, 2 + 1e-12], [2, 2 + 1e-12], [1, 1], [1, 22]])
    assert np.abs(wave) == pytest.approx([1, np.exp(-1), 0, 2**-0.25], abs=0.004)
    r = np.sqrt(0.3**2 + (5 - 20j) ** 2)
    assert problem.incident([[1.3, 7]]) == pytest.approx(
        [complex(mpmath.hankel1(0, 40 * r) / mpmath.hankel1(0, -800j))]
    )


def test_a_beams_power_is_kept_by_glass():
    beam = ny.Beam(-3, 0.2, 0.8, 0.1)
    powers = [
        ny.solve(ny.Scattering(KITE, 5, material=each, incoming=beam), "kress", 240)
        for each in (ny.Penetrable(1), ny.Penetrable(1.1 + 0.2j))
    ]
    spent = powers[1].radiated_power + powers[1].absorbed_powers[0]
    assert spent == pytest.approx(powers[0].radiated_power, rel=0.02)  # the echo acts on the source
    assert powers[1].absorbed_powers[0] > spent / 2


@pytest.mark.parametrize("material", [ny.Soft(), ny.Hard(), GLASS])
@pytest.mark.parametrize("wave", [ny.LineSource(1.3, 0), ny.Beam(-3, 0, 0.7, 0.2), ny.PlaneWave(2)])
def test_a_function_gives_what_the_same_built_in_wave_does(wave, material):
    def own(points):
        return wave.values(3, points @ [1, 1j])

    assert relative_error(pattern(own, material), pattern(wave, material)) < 1e-12


def test_the_hypersingular_equation_takes_a_source():
    source = ny.LineSource(2, 1)
    by_pole = pattern(source, ny.Hard(), formulation="hypersingular")
    assert relative_error(by_pole, pattern(source, ny.Hard())) < 1e-10


def test_a_bessel_wave_on_a_disc():
    problem = ny.Scattering(circle(), 3, incoming=lambda p: jv(0, 3 * np.hypot(*p.T)))
    found = ny.solve(problem, "kress", 48).field([[0, 2]])
    assert found == pytest.approx([-jv(0, 3) / hankel1(0, 3) * hankel1(0, 6)], rel=1e-13)


def test_a_sweep_moves_the_source():
    problem = ny.Scattering(circle(), 3, incoming=ny.LineSource(2, 0))
    table = ny.sweep(problem, "kress", 96, x=[-2, 0, 2])
    assert table["emitted_power"][0] == pytest.approx(table["emitted_power"][2])
    assert "carries no wave" in table["reason"][1]


@pytest.mark.parametrize(
    ("incoming", "words"),
    [
        (lambda p: np.exp(3.001j * p[:, 0]), "does not solve Helmholtz's equation at"),
        (lambda p: p[:, 0] ** 2, "does not solve Helmholtz's equation at"),
        (lambda p: np.exp(3j * p[:, 0]).astype(np.complex64), "full precision"),
        (lambda p: hankel1(1, 3 * np.hypot(*p.T)) * p[:, 0] / np.hypot(*p.T), "all through"),
        (lambda p: p[:, 0] * np.nan, "not finite"),
        (lambda p: 1.0, "one number for each"),
        (lambda x, y: x, "one array of points"),
        ("x + y", "cannot be 'x"),
        (ny.LineSource, "cannot be"),
        (ny.LineSource(0.2, 0), r"at \(0.2, 0\) lies inside obstacle 1"),
        (ny.LineSource(1, 0), "lies on obstacle 1"),
        (ny.Beam(0, 1.5, 1.2), "meets obstacle 1"),
    ],
)
def test_refusals(incoming, words):
    with pytest.raises(ny.InputError, match=words):
        ny.Scattering(circle(), 3, incoming=incoming)


def test_an_angle_and_a_source_are_not_both_taken():
    with pytest.raises(ny.InputError, match="PlaneWave"):
        ny.Scattering(KITE, 3, 1.0, incoming=ny.LineSource(3, 0))
