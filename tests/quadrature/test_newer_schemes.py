"""The schemes that the paper does not test, and what any scheme tells of its own working."""

import numpy as np
import pytest
from closed import CLOSED_CURVES

import nysapp as ny
from nysapp.arrays import relative_error
from nysapp.solvers.system import discretise
from nysapp.studies.convergence import default_sizes

STARFISH = ny.curves.starfish()
TARGETS = {"helsing": 1e-13, "zeta-16": 1e-13, "zeta-42": 1e-13, "qbx": 1e-10}


@pytest.mark.parametrize("name", TARGETS)
def test_accuracy_and_gmres_steps_on_the_starfish(name):
    assert ny.solve(ny.PointSources(STARFISH, 28), name, 640).error < TARGETS[name]
    assert ny.solve(ny.PointSources(STARFISH, 2.8), name, 640, "gmres").iterations <= 20


@pytest.mark.parametrize(
    ("name", "wavenumber", "n", "theirs"),
    [("zeta-16", 28, 320, 5e-12), ("zeta-42", 280, 1650, 3e-13)],
)
def test_zeta_matches_its_authors_code(name, wavenumber, n, theirs):
    assert ny.solve(ny.PointSources(STARFISH, wavenumber), name, n).error < 3 * theirs


@pytest.mark.parametrize("name", TARGETS)
def test_the_spectrum_is_that_of_a_second_kind_equation(name):
    """One-sided QBX would have eigenvalues near zero, and Kapur–Rokhlin 10 has a spray."""
    found = ny.spectrum(ny.PointSources(STARFISH, 2.8), name, 160)
    assert found.condition_number < 4.2
    assert np.median(np.abs(found.eigenvalues - 0.5)) < 0.03


@pytest.mark.parametrize("name", TARGETS)
def test_the_fast_solver_with_another_coupling(name):
    problem = ny.PointSources(STARFISH, 2.8, coupling=1)
    pytest.importorskip("pyfmmlib")
    assert ny.solve(problem, name, 480, "fmm").error < 1e-11


@pytest.mark.parametrize(("radius", "wavenumber"), [(1, 1e-6), (1e-6, 1e6), (1e6, 1e-6)])
def test_qbx_at_any_scale(radius, wavenumber):
    """At a low frequency the equation itself has a condition number near 1/(ω·radius)."""
    problem = ny.Scattering(ny.curves.circle(radius), wavenumber)
    allowed = 1e-14 * ny.spectrum(problem, "kress", 32).condition_number
    assert ny.solve(problem, "qbx", 160).error < allowed


@pytest.mark.parametrize("problem", [ny.ModelEquation(), ny.Axisymmetric("sphere")])
def test_qbx_refuses_other_kernels(problem):
    with pytest.raises(ny.InputError, match="QBX needs an expansion"):
        ny.solve(problem, "qbx", 160)


def test_each_qbx_disc_touches_the_curve_at_its_node():
    system = discretise(ny.Scattering(ny.curves.circle(), 1), "qbx", 160)
    centres, radii = system.scheme.discs(system.problem.operator, system.mesh)
    points = np.exp(1j * system.mesh.nodes)
    assert centres == pytest.approx(np.r_[points * (1 + radii[:160]), points * (1 - radii[160:])])
    assert radii == pytest.approx(np.sin(np.pi / 10) / 2)
    assert not len(ny.SCHEMES["helsing"].discs(system.problem.operator, system.mesh)[0])


@pytest.mark.parametrize("name", ny.SCHEMES)
def test_the_rules_shown_for_a_target_make_its_row(name):
    problem, row = ny.Scattering(STARFISH, 3), 37
    system, kernel = discretise(problem, name, 160), problem.operator
    scheme, mesh, target = system.scheme, system.mesh, system.mesh.nodes[[row], None]
    rules = scheme.rules_for(kernel, mesh, row)
    if scheme.needs_split or name == "rcip":  # which uses the split where there is one
        assert (rules, scheme.extra_evaluations(kernel, mesh)) == ([], 0)
        return
    entries = kernel.matrix(mesh)[row] + np.eye(160)[row] / 2
    for rule in rules:
        assert rule.offsets.ndim == rule.weights.ndim == rule.shifts.ndim == 1
        if rule.radii is None:
            samples = kernel(target, rule.offsets)
        else:
            samples = kernel.expanded(target, rule.offsets, rule.radii)
        np.add.at(entries, (row + rule.shifts) % 160, (samples[0] * rule.weights) @ rule.stencil)
    assert relative_error(entries, system.matrix()[row]) < 1e-14


@pytest.mark.parametrize(("name", "each"), [("kapur-rokhlin-6", 0), ("alpert-16", 30)])
def test_extra_evaluations(name, each):
    scheme, kernel = ny.SCHEMES[name], ny.ModelEquation().operator
    assert scheme.extra_evaluations(kernel, scheme.mesh(100)) == 100 * each


@pytest.mark.parametrize("name", ny.SCHEMES)
def test_default_sizes_suit_the_scheme(name):
    problem = ny.Scattering(STARFISH, 500)
    for low in (ny.Scattering(STARFISH, 1), problem):
        for n in default_sizes(low, name, 5000):
            discretise(low, name, n)
    assert 3500 < default_sizes(problem, name, 3600)[-1] <= 3600


@pytest.mark.parametrize(
    "curve",
    [*(make() for make in CLOSED_CURVES.values()), ny.curves.ellipse(1, 0.001)],
)
@pytest.mark.parametrize("n", [96, 160])
def test_qbx_discs_keep_clear_of_the_panels_that_they_expand(curve, n):
    n = max(n, 16 * len(curve.corners))  # a panel for each side
    system = discretise(ny.Scattering(curve, 1), "qbx", n)
    kernel, mesh = system.problem.operator, system.mesh
    centres, radii = system.scheme.discs(kernel, mesh)
    t = mesh.ends[:-1, None] + np.outer(mesh.lengths, np.linspace(0, 1, 2000))
    stretches = kernel.position(t)
    if not curve.corners:
        stretches = np.hstack([np.roll(stretches, side, axis=0) for side in (-1, 0, 1)])
    for k, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        assert np.abs(stretches[k % n // 16] - centre).min() > 0.999 * radius
    assert np.abs(system.matrix()).max() < 10


def test_qbx_on_the_kite_converges_as_its_panels_do():
    """Neither falls at every step: it matters where in its panel a tip of the kite lies."""
    sizes = range(48, 260, 16)
    table = ny.convergence(ny.Scattering(ny.curves.kite(), 1), ["qbx", "helsing"], sizes)
    qbx, helsing = table["error"].to_numpy().reshape(2, -1)
    assert (qbx < 200 * helsing).all()
    assert (qbx[3::2] < qbx[:6] / 100).all()  # from N to 2N


def test_qbx_refuses_where_no_disc_fits():
    needle = ny.curves.Curve("needle", (-1, 1), (0.5 - 1e-7, 0.5 + 1e-7))
    with pytest.raises(ny.InputError, match="discs cannot keep clear of the curve"):
        ny.solve(ny.Scattering(needle, 1), "qbx", 48)
