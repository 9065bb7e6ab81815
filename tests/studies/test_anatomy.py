import numpy as np
import pytest

import nysapp as ny
from nysapp.studies import anatomy

PROBLEM = ny.Scattering(ny.curves.ellipse(), 2)


@pytest.mark.parametrize("name", [name for name in ny.SCHEMES if name != "qbx"])
def test_the_rule_on_show_is_the_row_that_the_solver_uses(name):
    """Applied to a constant, which interpolation keeps."""
    n, target, kernel = 160, 37, PROBLEM.operator
    rule, row = anatomy.rule(PROBLEM, name, n, target), ny.system_matrix(PROBLEM, name, n)[target]
    t, step = ny.SCHEMES[name].mesh(n).nodes[target : target + 1], 2 * np.pi / n
    total = step * rule.weights["on φ"] @ kernel.split(t, step * rule.offsets["on φ"])[0]
    total += step * rule.weights["on ψ"] @ kernel.split(t, step * rule.offsets["on ψ"])[1]
    for kind in ("kept", "auxiliary"):
        total += step * rule.weights[kind] @ kernel(t, step * rule.offsets[kind])
    assert total == pytest.approx(row.sum() - 0.5, abs=1e-11)


@pytest.mark.parametrize("name", ["kress", "zeta-16", "zeta-42", "helsing"])
@pytest.mark.parametrize(
    "problem",
    [ny.ModelEquation(), PROBLEM, ny.Scattering(ny.curves.kite(), 2, material=ny.Penetrable(1.5))],
)
def test_the_weights_on_show_integrate_the_logarithm_with_the_target_among_them(problem, name):
    """∫ log(4 sin²(s/2)) cos 3s ds = −2π/3, and ∫ 1 ds = 2π."""
    rule, step = anatomy.rule(problem, name, 96, 37), 2 * np.pi / 96
    s, weights = ({k: step * v for k, v in each.items()} for each in (rule.offsets, rule.weights))
    total = weights["kept"] @ (np.log(4 * np.sin(s["kept"] / 2) ** 2) * np.cos(3 * s["kept"]))
    total += weights["on φ"] @ np.cos(3 * s["on φ"])
    assert total == pytest.approx(-2 * np.pi / 3, abs=1e-11)
    assert weights["kept"].sum() + weights["on ψ"].sum() == pytest.approx(2 * np.pi)
    assert (len(s["dropped"]), list(s["on ψ"])) == (0, [0])


def test_each_block_of_a_system_has_its_own_row():
    problem = ny.Scattering(ny.curves.kite(), 2, material=ny.Penetrable(1.5))
    rows = ny.system_matrix(problem, "trapezoid", 40)[[7, 47]].reshape(4, 40)
    found = anatomy.kernel_row(problem, "trapezoid", 40, 7, 0)
    for block, row in zip(found.blocks, rows, strict=True):
        assert block.node_values * np.pi / 20 == pytest.approx(np.delete(row, 7))
        assert block.singular + block.smooth == pytest.approx(block.values, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "changed", "extra"),
    [
        ("trapezoid", 0, 0),
        ("kapur-rokhlin-6", 1200, 0),
        ("alpert-6", 1300, 1000),
        ("modified-gauss", 3000, 6500),
        ("kress", 10_000, 0),
    ],
)
def test_the_census(name, changed, extra):
    census = anatomy.census(PROBLEM, name, 100, 0)
    assert (census.changed, census.extra_evaluations) == (changed, extra)


def test_the_decay_is_that_of_the_exact_solution():
    sizes = anatomy.decay(ny.solve(ny.ModelEquation(), "kress", 200), 0).sizes
    exact = abs(np.fft.rfft(ny.ModelEquation().exact(np.arange(200) * np.pi / 100)))
    assert sizes == pytest.approx(exact / exact.max(), abs=1e-14)


@pytest.mark.parametrize(("name", "alternation"), [("kapur-rokhlin-10", 1), ("kress", 0)])
def test_eigenvectors(name, alternation):
    values = ny.spectrum(PROBLEM, name, 100).eigenvalues
    found = anatomy.eigenvector(PROBLEM, name, 100, 0, values, 0)
    assert ny.system_matrix(PROBLEM, name, 100) @ found.values == pytest.approx(
        values[0] * found.values, abs=1e-8
    )
    assert found.alternation == pytest.approx(alternation, abs=0.02)


def test_on_a_smooth_kernel_the_trapezoid_rule_keeps_every_node():
    found = anatomy.rule(ny.Dirichlet(ny.curves.kite()), "trapezoid", 40, 7)
    assert found.weights["kept"] == pytest.approx(np.ones(40))
    assert (len(found.offsets["dropped"]), found.changed.sum()) == (0, 0)


def test_a_density_that_vanishes_on_one_curve_is_not_called_unresolved():
    """u = x is the single layer of 2 cos t on the unit circle, and of nothing on the hole."""
    ring = [ny.curves.circle(), ny.curves.circle(0.2).moved(0.4, 0)]
    assert anatomy.decay(ny.solve(ny.Neumann(ring, "nx"), "trapezoid", 40), 0).tail < 1e-13
