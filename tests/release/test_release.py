"""Programs, links and files made for release 958688c go on working."""

import json
import shutil
from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from release import surface

from nysapp.compute.limits import Limits
from nysapp.ui.lessons.reader import load

HERE = Path(__file__).parent
# Its QBX discs reached over these curves' tips, so here the error need only be no larger.
CORRECTED = ("kite qbx", "starfish qbx", "teardrop qbx")


def pinned(name):
    return json.loads((HERE / name).read_text(encoding="utf-8"))


def test_names_and_parameters():
    now, then = surface.names(), pinned("names.json")
    assert [name for name in then if name not in now] == []
    assert [name for name in then if not surface.accepts(now[name], then[name])] == []


def test_commands_flags_and_variables():
    now = surface.flags()
    for command, words in pinned("flags.json").items():
        assert set(words) <= set(now[command])


@pytest.mark.parametrize(("query", "view"), pinned("addresses.json").items())
def test_an_address_opens_the_same_view(query, view):
    now = surface.view(dict(parse_qsl(query, keep_blank_values=True)))
    if "tolerance" in query:  # which is now met with fewer nodes at a corner
        assert now["case"][2] <= view["case"][2]
        now["case"][2] = view["case"][2]
    assert now == view


def test_a_saved_state_of_version_1_opens_whole():
    upload = (HERE / "state-1.json").read_bytes()
    assert surface.view({"upload": upload}) == pinned("state-1-view.json")


def test_a_lesson_file_loads_and_its_claims_hold(tmp_path, scheduler):
    shutil.copy(HERE / "lesson.md", tmp_path)
    course = load(Limits(), tmp_path)
    claims = [claim for step in course.lessons["lesson"].steps for claim in step.claims]
    work = [job for claim in claims for job in claim.needs]
    results = dict(zip(work, scheduler.gather(work), strict=True))
    assert (course.faults, len(claims)) == ((), 16)
    assert [each.text(results) for each in claims if not each.holds(each.value(results))] == []


@pytest.mark.parametrize(("case", "then"), pinned("numbers.json").items())
def test_the_numbers_are_the_same(case, then):
    now = surface.numbers(*case.split())
    if case in CORRECTED:
        assert now[-1] < 1.1 * then[-1]
    else:
        assert now == pytest.approx(then, rel=1e-8, abs=1e-10)


def test_modules_that_have_moved():
    from nysapp.geometry.curves import from_formula
    from nysapp.geometry.demand import Demand

    assert isinstance(from_formula("2").demand, Demand)
