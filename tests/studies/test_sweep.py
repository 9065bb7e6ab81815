"""`ny.sweep`, against the disc's series and against single solves."""

import os
import time
from dataclasses import dataclass

import numpy as np
import pytest
from harness import dask_cluster
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import h1vp, hankel1, jnp_zeros, jv, jvp

import nysapp as ny
from nysapp.compute import all_cores
from nysapp.compute.job import Job
from nysapp.compute.sweep_jobs import coarse_to_fine

DISC = ny.Scattering(ny.curves.circle(), 2.0)
ORDERS = np.arange(-60, 61)


def soft_width(k, radius=1.0):
    return 4 / k * np.sum(np.abs(jv(ORDERS, k * radius) / hankel1(ORDERS, k * radius)) ** 2)


def glass_width(k, index):
    inner, slope = jv(ORDERS, index * k), index * jvp(ORDERS, index * k)
    top = slope * jv(ORDERS, k) - inner * jvp(ORDERS, k)
    return 4 / k * np.sum(np.abs(top / (slope * hankel1(ORDERS, k) - inner * h1vp(ORDERS, k))) ** 2)


@dataclass(frozen=True)
class Scaled(ny.ModelEquation):
    gain: float = ny.parameter(1.0, 0, 10, help="A factor on the data.")

    def data(self, t):
        if self.gain == 7:
            raise ZeroDivisionError("seven")
        return self.gain * super().data(t)

    @ny.observable
    def energy(self, density):
        """The integral of u²."""
        return density.values**2 @ density.mesh.weights


def test_a_wavenumber_sweep_has_the_series_values_and_their_true_errors():
    wavenumbers = [9.0, 1.0, 4.0]
    table = ny.sweep(DISC, "alpert-6", 60, wavenumber=wavenumbers)
    exact = np.array([soft_width(k) for k in wavenumbers])
    assert table["wavenumber"].tolist() == wavenumbers
    errors = np.abs(table["scattering_cross_section"] / exact - 1)
    assert table["scattering_cross_section_error"].tolist() == pytest.approx(errors, rel=1e-3)
    assert table["error"][2] == ny.solve(ny.Scattering(DISC.curve, 4.0), "alpert-6", 60).error
    assert table["verified"].all()


def test_a_curves_parameter_and_a_materials():
    radii = ny.sweep(DISC, "kress", 64, radius=[0.5, 2])["scattering_cross_section"]
    assert radii.tolist() == pytest.approx([soft_width(2, 0.5), soft_width(2, 2)], rel=1e-12)
    glass = ny.Scattering(DISC.curve, 2.0, material=ny.Penetrable(1.5))
    widths = ny.sweep(glass, "kress", 64, index=[1.2, 2])["scattering_cross_section"]
    assert widths.tolist() == pytest.approx([glass_width(2, 1.2), glass_width(2, 2)], rel=1e-12)


def test_a_moved_curve_stays_where_it_is():
    def pair(a):
        return ny.Scattering([ny.curves.ellipse(a, 0.5).moved(3, 1), ny.curves.kite()], 2)

    (swept,) = ny.sweep(pair(1), "kress", 160, a=[0.7])["scattering_cross_section"]
    assert swept == pytest.approx(ny.solve(pair(0.7), "kress", 160).scattering_cross_section)


def test_a_function_may_make_the_problems():
    table = ny.sweep(lambda k: ny.Scattering(DISC.curve, 2 * k), "kress", 48, half=[1.5])
    assert table["scattering_cross_section"][0] == pytest.approx(soft_width(3.0), rel=1e-12)


@pytest.mark.filterwarnings("ignore::nysapp.AccuracyWarning")
def test_a_plug_ins_parameter_and_a_failure_that_stops_nothing():
    table = ny.sweep(Scaled(), "kress", 80, gain=[1, 7, 11, 2])
    assert table["energy"][3] == pytest.approx(4 * table["energy"][0])
    assert table["energy"].isna().tolist() == [False, True, True, False]
    assert table["reason"][1] == "ZeroDivisionError: seven"
    assert "11" in table["reason"][2]


def test_n_follows_the_wavelength_or_a_tolerance():
    table = ny.sweep(DISC, "kress", points_per_wavelength=10, wavenumber=[4, 8, 16])
    assert table["n"].tolist() == [40, 80, 160]
    kite = ny.Scattering(ny.curves.kite(), 1)
    table = ny.sweep(kite, "helsing", tolerance=1e-9, wavenumber=[1, 20])
    assert table["n"][0] < table["n"][1]
    assert table["error"].max() < 1e-9


def test_the_condition_number_shows_a_spurious_resonance():
    root = jnp_zeros(1, 1)[0]
    bare = ny.Scattering(DISC.curve, 1, coupling=0)
    values = [1.5, root + 1e-3, root + 1e-5]
    table = ny.sweep(bare, "kress", 40, condition=True, gmres=True, wavenumber=values)
    far, near, nearer = table["condition_number"]
    assert far < 10
    assert nearer / near == pytest.approx(100, rel=0.01)
    spectrum = ny.spectrum(ny.Scattering(DISC.curve, 1.5, coupling=0), "kress", 40)
    assert table["gmres_iterations"][0] == spectrum.gmres_iterations


def test_an_under_resolved_row_says_so():
    table = ny.sweep(DISC, "alpert-6", 40, wavenumber=[1, 40])
    assert table["warning"][0] == ""
    assert table["warning"][1] != ""


def test_progress_runs_to_the_end():
    seen = []
    ny.sweep(DISC, "kress", 32, wavenumber=[1, 2, 3], progress=lambda *pair: seen.append(pair))
    assert (seen[0], seen[-1]) == ((1, 3), (3, 3))


TWO = ny.Scattering([ny.curves.circle(), ny.curves.circle(0.5).moved(3, 0)], 1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ny.sweep(DISC, "kress", 32), "none was given"),
        (lambda: ny.sweep(DISC, "kress", 32, wavenumber=[1], angle=[0]), "2 were given"),
        (lambda: ny.sweep(DISC, "kress", 32, wavenumbr=[1]), "wavenumber"),
        (lambda: ny.sweep(DISC, "kress", 32, wavenumber=3), "give a list"),
        (lambda: ny.sweep(DISC, "kress", 32, wavenumber=[]), "no values"),
        (lambda: ny.sweep(DISC, "kress", 32, wavenumber=range(10**9)), "over 100,000"),
        (lambda: ny.sweep(DISC, "kress", wavenumber=[1]), "exactly one of N"),
        (lambda: ny.sweep(DISC, "alpert-16", 4, wavenumber=[1]), "too few"),
        (lambda: ny.sweep(TWO, "kress", 64, radius=[1]), "which to vary"),
        (lambda: ny.sweep(Scaled(), "kress", points_per_wavelength=9, gain=[1]), "no wavelength"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ny.InputError, match=words):
        call()


@given(st.integers(2, 300))
def test_coarse_to_fine_takes_each_value_once_and_the_ends_first(count):
    order = coarse_to_fine(count)
    assert sorted(order) == list(range(count))
    assert order[:2] == [0, count - 1]


@pytest.mark.exhaustive
def test_other_processes_take_a_share_and_the_order_is_kept(monkeypatch, tmp_path):
    home, helped = os.getpid(), tmp_path / "helped"

    def work(index):
        if os.getpid() != home:
            helped.touch()
        while not helped.exists():
            time.sleep(0.05)
        return index, os.getpid()

    monkeypatch.setattr(all_cores, "usable_cores", lambda: 2)
    results = all_cores.on_all_cores([Job(work, (k,), 1.0) for k in range(6)])
    indices, processes = zip(*results, strict=True)
    assert (indices, len(set(processes))) == (tuple(range(6)), 2)


@pytest.mark.exhaustive
def test_on_a_dask_cluster(tmp_path):
    with dask_cluster(tmp_path) as dask:
        table = ny.sweep(DISC, "kress", 48, wavenumber=[1, -1, 3], scheduler=dask.address)
    widths = table["scattering_cross_section"].tolist()
    assert widths == pytest.approx([soft_width(1), np.nan, soft_width(3)], nan_ok=True, rel=1e-12)
