"""Declared observables, on problems whose answers are known in closed form."""

import pickle
from dataclasses import dataclass

import cloudpickle
import numpy as np
import pytest

import nysapp as ny
from nysapp.compute import jobs
from nysapp.compute.keys import key_for
from nysapp.problems import observables
from nysapp.studies.quantities import known_quantities
from nysapp.studies.truth import truth

CIRCLE = ny.curves.circle()
T = np.linspace(0, 2 * np.pi, 512, endpoint=False)
U = ny.ModelEquation().exact(T)  # odd in t


def integral(values, density):
    return values @ density.mesh.weights


@dataclass(frozen=True)
class Observed(ny.ModelEquation):
    @ny.observable
    def total_energy(self, density):
        """The integral
        of u².

        More."""
        return integral(density.values**2, density)

    @ny.observable("Fourier coefficient")
    def coefficient(self, density):
        return integral(density.values * np.exp(3j * density.mesh.nodes), density)

    @ny.observable(each="moment")
    def moments(self, density):
        t = density.mesh.nodes
        return integral(density.values * np.array([np.sin(3 * t), np.cos(3 * t)]), density)

    @ny.observable(scale=lambda problem: 2.0)
    def mean(self, density):
        return integral(density.values, density)

    @ny.observable(needs="a curve")
    def area(self, density):
        return None


@pytest.fixture(scope="module")
def solution():
    return ny.solve(Observed(), "alpert-6", 100)


def test_a_declaration_gives_the_value_and_its_error(solution):
    true = {
        "total energy": (solution.total_energy, 2 * np.pi * np.mean(U**2)),
        "Fourier coefficient": (solution.coefficient, 2 * np.pi * np.mean(U * np.exp(3j * T))),
        "moment 1": (solution.moments[0], 2 * np.pi * np.mean(U * np.sin(3 * T))),
    }
    for name, (found, value) in true.items():
        assert solution.quantities[name] == found
        assert solution.errors[name] == pytest.approx(abs(found / value - 1), rel=1e-3)
        assert solution.readings[name].margin >= 0.999 * abs(found - value)
    assert solution.errors["moments"] == pytest.approx(solution.errors["moment 1"])
    assert "moments" in dir(solution)


def test_an_array_is_reported_as_plain_numbers(solution):
    names = ["total energy", "Fourier coefficient", "moment 1", "moment 2", "mean"]
    assert list(solution.quantities) == list(solution.readings) == names
    assert {type(each) for each in solution.quantities.values()} == {float, complex}
    assert set(solution.errors) == {*names, "moments", "solution", "field"}


@pytest.mark.parametrize("name", ["mean", "moment 2"])
def test_a_true_zero_reads_as_zero_with_no_warning(solution, name):
    assert solution.errors[name] < 1e-12
    assert str(solution.readings[name]).startswith("0.00000000000")
    assert float(str(solution.readings[name])) == 0
    assert solution.warnings == []


def test_a_small_value_is_not_measured_against_its_scale():
    @dataclass(frozen=True)
    class Faint(ny.ModelEquation):
        @ny.observable(scale=1.0)
        def faint(self, density):
            return 1e-6 * integral(density.values**2, density)

    solution = ny.solve(Faint(), "alpert-2", 100)
    error = abs(solution.faint / (2e-6 * np.pi * np.mean(U**2)) - 1)
    assert solution.errors["faint"] == pytest.approx(error, rel=1e-3)


def test_an_exact_value_and_a_bias_are_used():
    @dataclass(frozen=True)
    class Declared(ny.ModelEquation):
        @ny.observable(each="force", components=("x", "y"), exact=lambda p: [[2, 0], [4, 8]])
        def forces(self, density):
            return [[2.002, 0.0008], [4, 8]]

        @ny.observable(exact=lambda problem: 0, scale=10)
        def zeros(self, density):
            return [0.001, 0]

        @ny.observable(bias=lambda problem, density: 1e-3)
        def rough(self, density):
            return 2

    @dataclass(frozen=True)
    class Replaced(Declared):
        def forces(self, density):
            return [[1, 1]]

    solution = ny.solve(Declared(), "kress", 160)
    expected = {"forces": 2.5e-4, "force 1 x": 1e-3, "force 1 y": 1e-4, "zeros": 1e-4}
    assert {name: solution.errors[name] for name in expected} == pytest.approx(expected)
    assert str(solution.readings["force 1 y"]) == "0.00"
    assert solution.errors["rough"] == pytest.approx(5e-4)
    assert ny.solve(Replaced(), "kress", 160).errors["forces"] < 1e-14


def test_what_does_not_apply_says_why(solution):
    assert not hasattr(solution, "area")
    with pytest.raises(ny.InputError, match="no area: that needs a curve"):
        _ = solution.area
    with pytest.raises(AttributeError, match="it reports total_energy, coefficient"):
        _ = solution.fluxes
    with pytest.raises(ny.InputError, match="that needs a Conductor"):
        _ = solution.capacity


def test_an_overridden_quantities_adds_to_the_declared():
    @dataclass(frozen=True)
    class Both(Observed):
        def quantities(self, density):
            return super().quantities(density) | {"one": 1.0}

    solution = ny.solve(Both(), "alpert-6", 100)
    assert solution.errors["one"] < 1e-13
    assert 0 < solution.errors["moments"] < 1e-3


def test_every_n_shares_the_references_of_a_problem_with_an_exact_solution():
    assert "moment 2" in known_quantities(truth(Observed()))


def test_declarations_travel_to_a_worker(solution):
    @dataclass(frozen=True)
    class Local(ny.ModelEquation):
        @ny.observable(exact=lambda problem: 3)
        def three(self, density):
            return 3

    assert cloudpickle.loads(cloudpickle.dumps(Local())).exact_quantities() == {"three": 3}
    assert key_for(jobs.readings(Local(), ny.SCHEMES["kress"], 40)).lasting
    assert pickle.loads(pickle.dumps(solution)).total_energy == solution.total_energy


def test_a_bad_declaration_is_refused():
    @dataclass(frozen=True)
    class Hidden(ny.ModelEquation):
        @ny.observable
        def seconds(self, density):
            return 1

    @dataclass(frozen=True)
    class Worded(ny.ModelEquation):
        @ny.observable
        def word(self, density):
            return "one"

    with pytest.raises(ny.InputError, match="rename the method"):
        ny.solve(Hidden(), "kress", 40)
    with pytest.raises(ny.InputError, match="return a number"):
        _ = ny.solve(Worded(), "kress", 40).word
    with pytest.raises(ny.InputError, match=r"takes \(self, density\)"):
        ny.observable(lambda self: 1)
    with pytest.raises(ny.InputError, match="give a function"):
        ny.observable(exact=3)


@pytest.mark.parametrize(
    ("problem", "main", "far"),
    [
        (ny.Scattering(CIRCLE, 2), observables.Wave, True),
        (ny.Conductor(CIRCLE), observables.PlaneField, False),
        (ny.Axisymmetric("sphere", 3), observables.Section, False),
        (ny.ModelEquation(), observables.Profile, False),
    ],
)
def test_the_types_say_what_a_problem_reports(problem, main, far):
    assert type(problem.observables.main) is main
    assert bool(problem.observables.far_field) == far


def test_the_help_is_the_docstrings_first_paragraph():
    assert Observed().observables.numbers[0].help == "The integral of u²."
