"""How a visitor's own rule gives way to the other settings, and outlives them."""

from urllib.parse import parse_qsl

import pytest

import nysapp as ny
from nysapp.compute.limits import Limits
from nysapp.export.script import script
from nysapp.ui.address import address
from nysapp.ui.changes import change
from nysapp.ui.state import DEFAULTS

LIMITS, TABLE = Limits(), "1:1,1.8257,2,-1.3257"


def after(*requests, reset_last=False):
    words = DEFAULTS
    for k, asked in enumerate(requests, 1):
        reply = change(words, asked, LIMITS, reset_last and k == len(requests))
        words = reply.scene.settings
    return reply


def test_a_look_at_the_workshop_changes_nothing():
    assert after({"tab": "workshop"}).scene.scheme == "workshop"
    assert after({"tab": "workshop"}, {"tab": "explore"}).scene == after({}).scene


def test_to_change_the_rule_is_to_choose_it():
    scene = after({"tab": "workshop"}, {"order": 8}, {"width": 12}, {"tab": "explore"}).scene
    assert scene.case[1].weights == ny.design_rule(8, 12).weights
    assert "workshop" not in ny.SCHEMES


def test_an_order_replaces_a_table_and_widens_a_design():
    scene = after({"width": 8}, {"rule": TABLE}, {"order": 10}).scene
    assert scene.rule.weights == ny.design_rule(10).weights


@pytest.mark.parametrize("words", [{"order": 7}, {"width": 4}, {"width": 61}, {"rule": "1 x"}])
def test_a_bad_rule_leaves_the_last_good_one(words):
    reply = after({"rule": TABLE}, words)
    assert (len(reply.errors), reply.scene.rule.weights) == (1, (1.8257, -1.3257))


def test_a_preset_keeps_the_rule_and_a_link_with_another_replaces_it():
    kept = after({"rule": TABLE}, {"scheme": "kress"}, reset_last=True).scene
    assert (kept.scheme, kept.rule.weights) == ("kress", (1.8257, -1.3257))
    other = after({"width": 30}, {"order": 4}, reset_last=True).scene
    assert other.rule.weights == ny.design_rule(4).weights


@pytest.mark.parametrize("words", [{"tab": "workshop"}, {"rule": TABLE}, {"compare": "workshop"}])
def test_the_link_gives_the_same_view(words):
    scene = after(words).scene
    assert after(dict(parse_qsl(address(scene))), reset_last=True).scene == scene


def test_the_script_holds_the_rule(capsys):
    scene = after({"problem": "model", "order": 4, "n": 40, "tab": "anatomy"}).scene
    exec(script(scene), {})
    error = ny.solve(ny.ModelEquation(), ny.design_rule(4), 40).error
    assert f"error {error}" in capsys.readouterr().out
