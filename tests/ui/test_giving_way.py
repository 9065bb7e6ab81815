"""What gives way to a shape or a limit comes back with it, and a new shape opens resolved."""

import pytest

import nysapp as ny
from nysapp.compute.limits import Limits
from nysapp.ui.editor import Editor, Request

ADD = [{"obstacles": text, "added": True} for text in ("3,0", "3,0;6,0", "3,0;6,0;9,0")]
ICONS = {
    "disc": '<circle cx="12" cy="12" r="9"/>',
    "heart": '<path d="M12 20C4 14 3 11 3 8.5A4.5 4.5 0 0 1 12 8A4.5 4.5 0 0 1 21 8.5'
    'C21 11 20 14 12 20Z"/>',
    "card": '<rect x="4" y="6" width="16" height="12" rx="2"/>',
    "house": '<path d="M12 3L21 12H18V20H6V12H3Z" transform="scale(0.95)"/>',
}


def icon(name):
    return {"upload": f'<svg viewBox="0 0 24 24">{ICONS[name]}</svg>'.encode()}


def after(*requests):
    editor = Editor(Limits())
    for words in requests:
        editor.apply(Request(words))
        assert editor.reply.errors == ()
    return editor.reply


def method(*requests):
    words = after(*requests).scene.settings
    return words["scheme"], words["n"], words["grading"], words["wavenumber"]


@pytest.mark.parametrize(
    "detour",
    [
        [{"curve": "square"}, {"curve": "starfish"}],
        [{"curve": "square"}, {"curve": "naca"}, {"angle": 30}, {"curve": "kite"}],
        [{"curve": "square"}, {"problem": "model"}],
        [{"curve": "drawn"}, {"corners": "sharp"}, {"corners": "round"}],
        [{"scheme": "modified-gauss"}, {"scheme": "helsing"}, {"scheme": "kress"}],
        [{"problem": "sphere"}, {"problem": "scattering"}],
        [*ADD, {"obstacles": "3,0;6,0"}, {"obstacles": "3,0"}, {"obstacles": ""}],
        [*ADD, {"obstacles": ""}],
        [ADD[0], {"curve": "square"}, {"obstacles": ""}, {"curve": "circle"}],
        [{"curve": "square"}, ADD[0], {"curve": "circle"}, {"obstacles": ""}],
        [icon("house"), {"curve": "drawn"}, {"curve": "starfish"}],
        [{"curve": "formula", "formula": "900"}, {"formula": "0.5"}],
    ],
)
def test_the_visitors_own_settings_come_back(detour):
    assert method({"scheme": "kress", "n": 305}, *detour) == ("kress", 305, 0, 28)


def test_their_return_is_told_once():
    detour = [{"curve": "l-shape"}, {"curve": "starfish"}]
    assert after(*detour).notices == ("Back to Alpert 10 and N = 320, as you had it.",)
    assert after(*detour, {"angle": 5}).notices == ()
    assert after({"n": 125}, {"scheme": "modified-gauss"}, {"angle": 5}).notices == ()


def test_what_they_chose_meanwhile_stays():
    square, circle = {"curve": "square"}, {"curve": "circle"}
    assert method(square, {"n": 640}, circle)[:2] == ("alpert-10", 640)
    assert method(square, {"scheme": "kress"}, circle)[:2] == ("kress", 320)
    assert method(ADD[0], {"n": 500}, {"obstacles": ""})[1] == 500
    assert method(icon("disc"), {"wavenumber": 2}, circle)[3] == 2


def test_corners_are_suited_again_when_they_return():
    there = method({"curve": "square"})
    assert method({"curve": "square"}, {"problem": "model"}, {"problem": "scattering"}) == there


def test_a_look_at_the_workshop_keeps_the_tolerance():
    adapted = {"wavenumber": 2, "scheme": "helsing", "tolerance": 1e-3}
    assert after(adapted, {"tab": "workshop"}, {"tab": "explore"}).scene == after(adapted).scene


@pytest.mark.parametrize(
    "words",
    [*map(icon, ICONS), *({"curve": "formula", "formula": f} for f in ("9", "1 + 0.3cos 12t"))],
)
def test_a_new_shape_opens_resolved(words):
    reply = after(words)
    assert 1 < reply.scene.problem.wavelengths_across < 10
    assert ny.solve(*reply.scene.case).error < 1e-5
    assert "To suit the curve's size" in reply.notices[0]


def test_a_wavenumber_that_was_asked_for_is_left_alone():
    assert method({"curve": "formula", "formula": "9", "wavenumber": 28})[3] == 28
    many = after({"wavelengths": 50, "scheme": "kress", "n": 1200}, icon("disc")).scene
    assert many.problem.wavelengths_across > 30


def test_a_family_that_gives_way_is_mentioned_only_where_it_is_on_show():
    workshop = {"tab": "workshop", "family": "zeta"}
    shown = after(workshop, {"problem": "starfish-torus"})
    hidden = after(
        workshop, {"tab": "explore", "scheme": "alpert-10"}, {"problem": "starfish-torus"}
    )
    assert shown.scene.settings.family == hidden.scene.settings.family == "kapur-rokhlin"
    assert ["family is now" in " ".join(each.notices) for each in (shown, hidden)] == [True, False]
