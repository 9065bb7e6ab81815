"""Every scheme in the registry, against exact solutions."""

import numpy as np
import pytest

import nysapp as ny
from nysapp.studies.convergence import observed_order

PROBLEMS = {"1d": ny.ModelEquation(), "mie": ny.Scattering(ny.curves.circle(), 40)}
# Zeta 42 reaches rounding before its order shows on these, so it has a test of its own.
ALGEBRAIC = [
    (name, kind)
    for name, scheme in ny.SCHEMES.items()
    for kind, problem in PROBLEMS.items()
    if scheme.order and name != "zeta-42" and not scheme.refusal(problem.operator)
]
SIZES = {
    "alpert-10": [200, 400],
    "alpert-16": [140, 200],
    ("zeta-16", "1d"): [128, 192],
    ("zeta-16", "mie"): [320, 640],
    ("helsing", "1d"): [224, 448],
    ("helsing", "mie"): [320, 640],
    ("rcip", "1d"): [224, 448],
    ("rcip", "mie"): [320, 640],
    "qbx": [256, 448],
}


def errors(problem, scheme, sizes):
    return ny.convergence(problem, [scheme], sizes)["error"].to_numpy()


@pytest.mark.parametrize(("name", "kind"), ALGEBRAIC)
def test_a_scheme_shows_its_order(name, kind):
    """Measured before rounding sets in. Some gain a power or two; a logarithm costs a little."""
    order = ny.SCHEMES[name].order
    sizes = SIZES.get((name, kind), SIZES.get(name, [450, 900]))
    observed = observed_order(sizes, errors(PROBLEMS[kind], name, sizes))
    assert 0.85 * order - 0.1 < observed < 1.3 * order + 1.5


def test_zeta_42_shows_its_order_on_one_fourier_mode():
    """∫ log(4 sin²(s/2)) cos ms ds = −2π/m, and the model's kernel has a quarter of that."""
    sizes, m, found = [200, 220], 42, []
    for n in sizes:
        row = ny.system_matrix(ny.ModelEquation(), "zeta-42", n)[0]
        found.append(
            abs(row @ np.cos(2 * np.pi * (m * np.arange(n) % n) / n) - 1 + np.pi / (2 * m))
        )
    assert 0.85 * 42 < observed_order(sizes, found) < 43


def test_kress_converges_faster_than_any_power():
    found = errors(ny.ModelEquation(), "kress", [20, 40, 80, 160])
    assert np.log2(found[1] / found[2]) > 1.5 * np.log2(found[0] / found[1]) > 12
    assert found[3] < 1e-14


def test_kress_takes_an_odd_n():
    assert ny.solve(ny.PointSources(ny.curves.starfish(), 2.8), "kress", 161).error < 1e-14


@pytest.mark.parametrize("name", ny.SCHEMES)
def test_the_fewest_nodes_work_and_one_fewer_is_refused(name):
    problem, fewest = ny.PointSources(ny.curves.circle(), 1), ny.SCHEMES[name].min_n
    assert ny.solve(problem, name, fewest).error < 1
    with pytest.raises(ny.InputError, match=f"at least {fewest}"):
        ny.solve(problem, name, fewest - 1)


@pytest.mark.parametrize("name", ny.SCHEMES)
def test_a_local_scheme_changes_a_band_of_fixed_width(name):
    problem = ny.Scattering(ny.curves.kite(), 3)
    changed = []
    for n in map(ny.SCHEMES[name].nearest_n, (100, 200)):
        smooth = problem.operator.matrix(ny.SCHEMES[name].mesh(n)) + np.eye(n) / 2
        changed.append(np.count_nonzero(ny.system_matrix(problem, name, n) - smooth) / n)
    assert changed[1] == changed[0] if ny.SCHEMES[name].fmm_compatible else changed == [100, 200]
