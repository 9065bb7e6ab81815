"""Methods of close evaluation, against Cauchy's theorem."""

from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nysapp as ny

CLOSE = ["helsing-ojala", "barycentric", "qbx"]


def errors(curve, n, **options):
    table = ny.near_boundary(curve, n, **options)
    return table.pivot(index="distance", columns="method", values="error")


def test_the_special_methods_hold_at_every_distance_and_the_plain_ones_do_not():
    found = errors(ny.curves.starfish().moved(30, 4), 480)
    assert found.index[0] < 2e-10
    assert (found[CLOSE].max() < 1e-12).all()
    assert (found[["plain", "upsampling"]].iloc[0] > 0.1).all()
    assert (found.iloc[-1] < 1e-13).all()


def test_on_a_circle_the_plain_rule_errs_as_r_to_the_n():
    distances = np.array([0.005, 0.01, 0.02])
    found = errors(ny.curves.circle(), 64, methods=["plain", "upsampling"], distances=distances)
    for name, n in (("plain", 64), ("upsampling", 512)):
        ratios = found[name] / (1 - distances) ** n
        assert ratios.between(0.3, 5).all()


@settings(max_examples=10)
@given(st.sampled_from(CLOSE), st.floats(0, 6.28), st.floats(-9, -0.8))
def test_a_real_density_gives_laplaces_double_layer(name, t, power):
    """On the unit circle that of cos 3t is −r³ cos 3θ/2 inside."""
    circle, method = ny.curves.circle(), ny.NEAR_METHODS[name]
    mesh = method.mesh(circle, 256)
    z = np.array([(1 - 10**power) * np.exp(1j * t)])
    found = method.values(circle, ny.Density(mesh, np.cos(3 * mesh.nodes) + 0j), z)
    assert -found.real == pytest.approx(-(z**3).real / 2, abs=1e-12)


def test_only_panels_survive_corners():
    found = errors(ny.curves.l_shape(), 960).max()
    assert found["helsing-ojala"] < 1e-11
    assert found["barycentric"] > 1e-6


@dataclass(frozen=True)
class Zero(ny.NearMethod):
    name = "zero"

    def values(self, curve, density, targets):
        return 0 * targets


def test_a_method_of_ones_own_joins_them(registry):
    ny.register(Zero)
    table = ny.near_boundary(ny.curves.kite(), 32)
    assert list(table["method"].unique()) == list(ny.NEAR_METHODS)
    assert table.query("method == 'zero'")["error"].max() == 1
    assert (table["seconds"] > 0).all()


@dataclass(frozen=True)
class Short(Zero):
    def values(self, curve, density, targets):
        return targets[1:]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((2,), "N cannot be 2"),
        ((40, "barycentrik"), "Did you mean barycentric"),
        ((40, Zero), "is a class"),
        ((40, Short()), "one complex number for each"),
        ((40, None, [0]), "A distance cannot be 0"),
        ((40, None, [9]), "smaller distances"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(ny.InputError, match=words):
        ny.near_boundary(ny.curves.circle(), *arguments)
