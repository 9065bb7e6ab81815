from dataclasses import replace
from urllib.parse import parse_qsl

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nysapp as ny
from nysapp.compute.limits import Limits
from nysapp.text import format_number, parse_number
from nysapp.ui.address import address
from nysapp.ui.changes import change
from nysapp.ui.state import DEFAULTS, WORDS, State
from nysapp.ui.views import views_for

LIMITS = Limits()
NAMES = [each for word in WORDS for each in getattr(State.param[word], "objects", ())]
TEXTS = (
    st.text(max_size=12)
    | st.sampled_from(NAMES)
    | st.floats().map(str)
    | st.integers(-5, 6000).map(str)
)


@settings(max_examples=100)
@given(st.lists(st.dictionaries(st.sampled_from(WORDS), TEXTS, max_size=5), min_size=1, max_size=4))
def test_any_requests_leave_a_sound_scene_that_its_address_restores(requests):
    scene = change(DEFAULTS, {}, LIMITS).scene
    for request in requests:
        scene = change(scene.settings, request, LIMITS).scene
    assert all(view.needs(scene) for view in views_for(scene).values())
    restored = change(
        DEFAULTS, dict(parse_qsl(address(scene), keep_blank_values=True)), LIMITS, reset=True
    )
    assert (restored.errors, restored.notices) == ((), ())
    # The words of a curve that is not on show stay out of the address.
    assert replace(restored.scene, settings=DEFAULTS) == replace(scene, settings=DEFAULTS)
    assert address(restored.scene) == address(scene)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_numbers_survive_the_address_exactly(number):
    assert parse_number("x", format_number(number)) == number


def test_the_documented_address():
    query = "problem=scattering&curve=starfish&wavenumber=28&scheme=alpert-10&n=320"
    scene = change(DEFAULTS, dict(parse_qsl(query)), LIMITS).scene
    assert (scene.problem, scene.scheme, scene.n) == (
        ny.Scattering(ny.curves.starfish(), 28),
        "alpert-10",
        320,
    )


@pytest.mark.parametrize(
    ("first", "then", "n", "notice"),
    [
        ({"n": "14"}, {"scheme": "alpert-16"}, 20, "N is now 20"),
        ({"n": "4000"}, {"problem": "sphere"}, 1000, "N is now 1000"),
        ({"scheme": "modified-gauss"}, {"n": "125"}, 130, "N = 125 became 130"),
    ],
)
def test_what_was_not_asked_for_gives_way_with_a_notice(first, then, n, notice):
    reply = change(change(DEFAULTS, first, LIMITS).scene.settings, then, LIMITS)
    assert (reply.scene.n, reply.errors) == (n, ())
    assert notice in reply.notices[0]


def test_every_control_has_a_tooltip():
    assert [word for word in WORDS if not State.param[word].doc] == []


@pytest.mark.parametrize("curve", ["starfish", "kite", "square"])
def test_wavelengths_set_the_wavenumber_and_are_not_kept(curve):
    scene = change(DEFAULTS, {"curve": curve, "wavelengths": "50"}, LIMITS).scene
    assert scene.problem.wavelengths_across == pytest.approx(50, rel=1e-3)
    assert "wavelengths" not in address(scene)
    (error,) = change(DEFAULTS, {"curve": curve, "wavelengths": "900"}, LIMITS).errors
    assert error.startswith("Wavelengths across cannot be 900")


@pytest.mark.parametrize("curve", ["square", "l-shape", "teardrop"])
def test_the_first_target_is_clear_of_the_corners(curve):
    scene = change(DEFAULTS, {"curve": curve, "grading": "6"}, LIMITS).scene
    shape, t = scene.problem.curve, ny.solve(*scene.case).nodes[scene.target]
    assert abs(shape.point(np.array(shape.corners)) - shape.point(t)).min() > 0.2


@pytest.mark.parametrize(
    ("text", "value"),
    [("2*pi", 2 * np.pi), ("2π", 2 * np.pi), ("sqrt(2)", 2**0.5), ("2^3", 8), ("1/8", 0.125)],
)
def test_a_number_may_be_a_formula(text, value):
    assert change(DEFAULTS, {"wavenumber": text}, LIMITS).scene.settings["wavenumber"] == value


@pytest.mark.parametrize("text", ["2t", "1 000", "pi*", "__import__('os')", "1,000", "log(-1)"])
def test_and_anything_else_is_refused(text):
    (error,) = change(DEFAULTS, {"n": text}, LIMITS).errors
    assert error.startswith("N ")
