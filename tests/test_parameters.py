"""Fields that declare themselves."""

import inspect
import math
import pickle
from dataclasses import dataclass, replace

import cloudpickle
import pytest

import nysapp as ny
from nysapp.parameters import declared_by


@dataclass(frozen=True)
class Sample:
    size: float = ny.parameter(low=0.01, high=100, start=2)
    count: int = ny.parameter(3, 1, 8)
    index: complex = ny.parameter(1.5, 1, 4)
    gap: float | None = ny.parameter(None, 0, 1)
    tilt: float = ny.parameter(0.0, 0, math.pi / 2, angle=True)
    interior: bool = ny.parameter(True, word="side", choices={"inside": True, "outside": False})
    damped: bool = ny.parameter(False)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"size": 0}, "The size cannot be 0: use a number from 0.01 to 100."),
        ({"size": None}, "The size cannot be None"),
        ({"count": 2.5}, "The count cannot be 2.5: use a whole number from 1 to 8."),
        ({"index": 5 + 1j}, "use a number with a real part from 1 to 4."),
        ({"gap": "1"}, "The gap cannot be '1'"),
        ({"interior": "outside"}, "The side cannot be 'outside': use True or False."),
    ],
)
def test_a_range_is_checked_in_the_library(given, message):
    with pytest.raises(ny.InputError, match=message):
        replace(Sample(1), **given)


def test_values_take_their_declared_types():
    made = Sample(1, 4.0, 2 + 0j)
    assert [type(each) for each in (made.size, made.count, made.index)] == [float, int, float]


def test_the_signature_shows_plain_defaults():
    assert inspect.signature(Sample).parameters["size"].default is inspect.Parameter.empty
    assert inspect.signature(Sample).parameters["count"].default == 3
    assert inspect.signature(ny.curves.ellipse).parameters["b"].default == 0.5


def test_a_subclass_keeps_its_parents_checks_and_gains_its_own():
    @dataclass(frozen=True)
    class Deep(ny.Scattering):
        depth: float = ny.parameter(1.0, 0, 2)

    kite = ny.curves.kite()
    for kind in (Deep, pickle.loads(cloudpickle.dumps(Deep))):
        with pytest.raises(ny.InputError, match="The depth cannot be 3"):
            kind(kite, 5, depth=3)
        with pytest.raises(ny.InputError, match="The wavenumber cannot be -5"):
            kind(kite, -5)


def test_settings_are_in_degrees_and_words():
    declared = declared_by(Sample)
    assert declared["tilt"].page_range == (0, 90)
    assert declared["tilt"].argument(45) == math.pi / 4
    assert declared["interior"].argument("outside") is False
    assert [declared[name].first_setting for name in ("size", "damped")] == [2, "no"]


def test_a_slider_stops_at_round_numbers():
    declared = declared_by(Sample)
    assert declared["count"].slider_stops == (1, 2, 3, 4, 5, 6, 7, 8)
    assert declared["size"].slider_stops[:4] == (0.01, 0.015, 0.02, 0.03)
    assert declared["gap"].slider_stops[:4] == (0, 0.05, 0.1, 0.15)
    assert declared["tilt"].slider_stops == tuple(range(0, 91, 5))
