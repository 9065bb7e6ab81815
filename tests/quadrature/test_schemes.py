"""Every scheme in the registry, against exact solutions."""

import numpy as np
import pytest

import nysapp as ny
from nysapp.studies.convergence import observed_order

ALGEBRAIC = [name for name, scheme in ny.SCHEMES.items() if scheme.order]


def errors(problem, scheme, sizes):
    return ny.convergence(problem, [scheme], sizes)["error"].to_numpy()


@pytest.mark.parametrize("name", ALGEBRAIC)
@pytest.mark.parametrize(
    "problem", [ny.ModelEquation(), ny.Scattering(ny.curves.circle(), 40)], ids=["1d", "mie"]
)
def test_a_scheme_shows_its_order(name, problem):
    """Measured before rounding sets in. Some gain a power or two; a logarithm costs a little."""
    order = ny.SCHEMES[name].order
    sizes = {"alpert-10": [200, 400], "alpert-16": [140, 200]}.get(name, [450, 900])
    observed = observed_order(sizes, errors(problem, name, sizes))
    assert 0.85 * order - 0.1 < observed < 1.3 * order + 1.5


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
    for n in (100, 200):
        smooth = problem.operator.matrix(ny.SCHEMES[name].mesh(n)) + np.eye(n) / 2
        changed.append(np.count_nonzero(ny.system_matrix(problem, name, n) - smooth) / n)
    assert changed[1] == changed[0] if ny.SCHEMES[name].fmm_compatible else changed == [100, 200]
