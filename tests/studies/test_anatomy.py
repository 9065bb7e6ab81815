import numpy as np
import pytest

import nysapp as ny
from nysapp.studies import anatomy

PROBLEM = ny.Scattering(ny.curves.ellipse(), 2)


@pytest.mark.parametrize("name", [name for name in ny.SCHEMES if name != "qbx"])
def test_the_rule_on_show_is_the_row_that_the_solver_uses(name):
    """Applied to a constant, which interpolation keeps, and with the diagonal set aside."""
    n, target, kernel = 160, 37, PROBLEM.operator
    rule, row = anatomy.rule(PROBLEM, name, n, target), ny.system_matrix(PROBLEM, name, n)[target]
    t, step = ny.SCHEMES[name].mesh(n).nodes[target : target + 1], 2 * np.pi / n
    total = step * rule.weights["on φ"] @ kernel.split(t, step * rule.offsets["on φ"])[0]
    for kind in ("kept", "auxiliary"):
        total += step * rule.weights[kind] @ kernel(t, step * rule.offsets[kind])
    diagonal = row[target] if ny.SCHEMES[name].needs_split else 0.5
    assert total == pytest.approx(row.sum() - diagonal, abs=1e-11)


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
