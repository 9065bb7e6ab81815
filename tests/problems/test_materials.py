"""Hard, absorbing and penetrable obstacles, and lossy media."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from independent import disc_wave
from scipy.special import jn_zeros, jnp_zeros

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.studies.convergence import observed_order
from nysapp.studies.truth import truth

KITE, DISC = ny.curves.kite(), ny.curves.circle()
PAIR = [KITE, DISC.moved(3, 1)]
MATERIALS = [ny.Hard(), ny.Impedance(1 - 0.5j), ny.Penetrable(1.5, 0.5), ny.Penetrable(1.5 + 0.1j)]
# u∞ at 0, π/2 and π, from an independent implementation of Kress's rule.
REFERENCE = [
    (KITE, 1, ny.Hard(),
     [-0.50918720440 + 1.10234229547j, -0.21270838450 - 0.42302000997j, -1.40900896252 + 0.14232585712j]),
    (KITE, 5, ny.Hard(),
     [-1.27590705695 + 1.94749251155j, -0.49967784080 - 0.27945738394j, 0.45026329472 + 0.56340590874j]),
    (KITE, 5, ny.Impedance(1),
     [-2.22495555700 + 1.89651935683j, -0.01464494565 + 0.07816584407j, -0.03611661236 + 0.07265983226j]),
    (KITE, 5, ny.Penetrable(1.5),
     [-3.38859958103 + 1.66572253995j, 0.13162378520 - 0.81219303751j, -1.32566604867 + 0.56654030036j]),
    (KITE, 5, ny.Penetrable(1.5, 1 / 2.25),
     [-3.21975236400 + 2.04407818925j, -0.54825565086 - 0.92146900203j, 0.46136546233 + 0.60561636194j]),
    (KITE, 5, ny.Penetrable(1.5 + 0.1j),
     [-2.69813465278 + 2.02681985603j, 0.11614140817 - 0.15203046808j, -0.19476965479 + 0.01354519646j]),
    (PAIR, 5, ny.Soft(),
     [-2.90077055887 + 1.88902295870j, 0.33251531935 + 0.43777809383j, -0.18482618543 + 0.01822294198j]),
    (PAIR, 5, ny.Hard(),
     [-1.83229721870 + 2.30608353777j, -0.83939593662 + 0.04542471402j, 0.46127814405 + 0.80099960657j]),
    (KITE, 5 + 0.5j, ny.Soft(),
     [-2.5742279894 + 1.61201916105j, 0.12541087014 + 1.52901422821j, -0.01029744799 + 1.22263206256j]),
]  # fmt: skip


@pytest.mark.parametrize("scheme", ["kress", "alpert-16"])
@pytest.mark.parametrize(("curve", "wavenumber", "material", "values"), REFERENCE)
def test_reference_values(curve, wavenumber, material, values, scheme):
    solution = ny.solve(ny.Scattering(curve, wavenumber, material=material), scheme, 280)
    assert solution.far_field([0, np.pi / 2, np.pi]) == pytest.approx(values, abs=2e-11)


@pytest.mark.parametrize(
    ("wavenumber", "material"), [*((3, each) for each in MATERIALS), (3 + 0.4j, ny.Soft())]
)
def test_each_scheme_shows_its_order(wavenumber, material):
    problem = ny.Scattering(ny.curves.starfish(3, 0.1), wavenumber, 0.4, material)
    against = truth(problem)
    for name, scheme in ny.SCHEMES.items():
        late = (scheme.order or 99) < 10 or "kapur" in name or name == "qbx"
        sizes = (160, 320) if late else (80, 160)
        solved = (ny.solve(problem, name, n) for n in sizes)
        errors = [against.measure(each.interpolant).error for each in solved]
        order = observed_order(sizes, errors)
        assert errors[1] < 1e-12 or order > 0.75 * scheme.order, (name, errors)


RESONANCES = [jn_zeros(0, 2)[1], jn_zeros(3, 1)[0], jnp_zeros(1, 2)[1], jnp_zeros(4, 1)[0]]


@pytest.mark.parametrize("wavenumber", [*RESONANCES, *(each / 1.5 for each in RESONANCES)])
@pytest.mark.parametrize("material", [ny.Hard(), ny.Penetrable(1.5)])
def test_interior_resonances_cost_no_digit(wavenumber, material):
    problem = ny.Scattering(DISC, wavenumber, material=material)
    assert ny.solve(problem, "kress", 80).error < 2e-14
    assert ny.spectrum(problem, "kress", 80).condition_number < 50


@pytest.mark.parametrize("scheme", ["kress", "helsing"])
@pytest.mark.parametrize("wavenumber", [4, 4 + 0.3j])
@pytest.mark.parametrize("material", [ny.Soft(), *MATERIALS])
def test_field_and_gradient_up_to_a_disc(material, wavenumber, scheme):
    solution = ny.solve(ny.Scattering(DISC, wavenumber, 0.3, material), scheme, 256)
    radii = [1, 1 + 1e-12, 1 + 1e-6, 1.01, 1.5, 40, 1 - 1e-9, 0.99, 0.2]
    z = np.outer(radii, np.exp(1j * np.array([0.0, 1.1, 2.9, 4.4])))
    field, gradient = disc_wave(material, wavenumber, 0.3, z)
    close = {"nan_ok": True, "rel": 1e-11}
    assert solution.field(as_xy(z)) == pytest.approx(field, abs=1e-12, **close)
    assert solution.gradient(as_xy(z)) == pytest.approx(gradient, abs=2e-10, **close)
    assert solution.error < 1e-13


@pytest.mark.parametrize("material", [ny.Hard(), ny.Impedance(2)])
def test_the_boundary_condition_holds_on_a_square(material):
    problem = ny.Scattering(ny.curves.graded(ny.curves.square(), 8), 5, 0.3, material)
    solution, t = ny.solve(problem, "helsing", 640), np.array([0.5, 0.9, 2.2, 4.0, 5.6])
    points, normal = problem.points(t), np.exp(1j * np.angle(problem.curve.normal(t)))
    incident = problem.incident(points)
    slope = (solution.gradient(points) * as_xy(normal)).sum(axis=1)
    slope += 5j * (normal * np.exp(-0.3j)).real * incident
    total = solution.field(points) + incident
    assert np.abs(slope + 5j * getattr(material, "lam", 0) * total).max() < 1e-7


ANY_MATERIAL = st.one_of(
    st.sampled_from([ny.Soft(), ny.Hard()]),
    st.builds(lambda a, b: ny.Impedance(complex(a, b)), st.floats(0, 3), st.floats(-1, 3)),
    st.builds(ny.Penetrable, st.floats(0.4, 0.9) | st.floats(1.1, 2), st.floats(0.1, 5)),
    st.builds(lambda a, b: ny.Penetrable(complex(a, b)), st.floats(0, 2), st.floats(0.1, 1)),
)
SHAPES = st.sampled_from([KITE, ny.curves.starfish(), [ny.curves.ellipse(), DISC.moved(1, 2)]])
ANGLES = st.floats(0, 6.3)


@settings(max_examples=30)
@given(SHAPES, st.floats(0.3, 5), ANY_MATERIAL, ANGLES, ANGLES, st.sampled_from([0, 0.3]))
def test_reciprocity(curve, wavenumber, material, alpha, theta, damping):
    if isinstance(material, ny.Penetrable) and material.index.imag:
        damping = 0
    there, back = (
        ny.solve(
            ny.Scattering(curve, wavenumber + damping * 1j, a, material), "kress", 200
        ).far_field(b)
        for a, b in ((alpha, theta), (theta + np.pi, alpha + np.pi))
    )
    assert there == pytest.approx(back, abs=1e-10)


@settings(max_examples=30)
@given(SHAPES, st.floats(0.3, 5), ANY_MATERIAL, ANGLES)
def test_the_optical_theorem(curve, wavenumber, material, angle):
    solution = ny.solve(ny.Scattering(curve, wavenumber, angle, material), "kress", 200)
    forward = np.exp(0.25j * np.pi) * solution.far_field(angle)
    removed = solution.scattering_cross_section + solution.absorption_cross_section
    assert removed == pytest.approx(-np.sqrt(8 * np.pi / wavenumber) * forward.real, abs=1e-10)
    assert solution.absorption_cross_section > -1e-12


@pytest.mark.parametrize("material", [ny.Hard(), ny.Penetrable(1.5, 0.4)])
def test_a_tolerance_is_met_at_corners(material):
    problem = ny.Scattering(ny.curves.polygon([(0, 0), (1, 0), (0.4, 0.9)]), 3, 0.3, material)
    finer = ny.solve(problem.with_grading(8), "kress", 600).far_field(np.arange(6))
    found = ny.solve(problem, "helsing", tolerance=1e-6).far_field(np.arange(6))
    assert relative_error(found, finer) < 1e-6


@pytest.mark.parametrize(
    "problem",
    [
        ny.Scattering(KITE, 3, material=ny.Hard()),
        ny.Scattering(PAIR, 3, material=ny.Penetrable(1.5 + 0.1j, 0.9)),
        ny.Scattering([DISC, DISC.moved(2.05, 0)], 3 + 0.3j),
        ny.Conductor(PAIR),
    ],
)
def test_the_fast_multipole_solver_agrees(problem):
    pytest.importorskip("pyfmmlib")
    fast, direct = (ny.solve(problem, "alpert-10", 300, solver) for solver in ("fmm", "direct"))
    assert fast.field([[6, 1], [0, 4]]) == pytest.approx(direct.field([[6, 1], [0, 4]]), abs=1e-10)


def test_a_metal_is_solved_without_the_split_that_would_cancel():
    problem = ny.Scattering(DISC, 8, material=ny.Penetrable(0.2 + 3j, (0.2 + 3j) ** -2))
    with pytest.raises(ny.InputError, match="damping"):
        ny.solve(problem, "kress", 200)
    assert ny.solve(problem, "alpert-16", 300).error < 1e-12


def test_an_obstacle_like_its_surroundings_is_no_failure():
    solution = ny.solve(ny.Scattering(KITE, 3, material=ny.Penetrable(1)), "kress", 320)
    assert max(solution.error, solution.field_error) < 1e-12
    assert solution.warnings == []


def test_the_field_error_is_that_of_the_series():
    material = ny.Penetrable(1.5)
    solution = ny.solve(ny.Scattering(DISC, 4, material=material), "alpert-6", 60)
    z = np.outer([1, 0.999, 0.5], np.exp(1j * np.linspace(0, 6.3, 150)))
    true = relative_error(solution.field(as_xy(z)), disc_wave(material, 4, 0, z)[0])
    assert true / 3 < solution.field_error < 3 * true


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ny.Penetrable(0), "size 0.01 to 100"),
        (lambda: ny.Penetrable(1.5 - 0.1j), "no gain"),
        (lambda: ny.Penetrable(np.nan), "size 0.01 to 100"),
        (lambda: ny.Penetrable("glass"), "size 0.01 to 100"),
        (lambda: ny.Penetrable(1.5, 0), "from 1e-4 to 1e4"),
        (lambda: ny.Penetrable(1.5, -1), "from 1e-4 to 1e4"),
        (lambda: ny.Penetrable(1.5, 1 + 0.1j), "angle between"),
        (lambda: ny.Impedance(-1), "real part of 0 or more"),
        (lambda: ny.Impedance(np.inf), "up to 1e4"),
        (lambda: ny.Scattering(KITE, 5 - 0.1j), "imaginary part from 0"),
        (lambda: ny.Scattering(KITE, complex(5, np.nan)), "imaginary part from 0"),
        (lambda: ny.Scattering(KITE, 5, material=ny.Hard), r"ny.Hard\(\)"),
        (lambda: ny.Scattering(KITE, 5, material=ny.Hard(), coupling=1), "soft material"),
        (lambda: ny.Scattering(KITE, 5000, material=ny.Penetrable(50)), "wavenumber inside"),
        (
            lambda: ny.solve(ny.Scattering(KITE, 1 + 1j), "kress", 40).scattering_cross_section,
            "real",
        ),
        (lambda: ny.solve(ny.ModelEquation(), "kress", 40).gradient([0, 0]), "no gradient"),
    ],
)
def test_refusals_give_the_range(make, words):
    with pytest.raises(ny.InputError, match=words):
        make()
