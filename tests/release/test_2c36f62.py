"""Programs, links and files made for release 2c36f62 go on working."""

import json
import runpy
import shutil

import pytest
from release import surface
from release import surface_2c36f62 as release

import nysapp as ny
from nysapp.compute.limits import Limits
from nysapp.export import rule_file
from nysapp.ui.lessons.reader import load

FOLDER = release.FOLDER
PROGRAMS = [FOLDER / "script.py", FOLDER / "subclasses.py", *sorted(FOLDER.glob("examples/*.py"))]


def pinned(name):
    return json.loads((FOLDER / name).read_text(encoding="utf-8"))


def assert_shows(scene, then):
    now = release.view(scene)
    if "rule" in then["view"]:  # a designed rule's last digit may depend on the processor
        for part, part_then in zip(now.pop("rule"), then["view"]["rule"], strict=True):
            assert part == pytest.approx(part_then, rel=1e-14)
    assert now == {key: value for key, value in then["view"].items() if key != "rule"}
    assert release.far_field(scene) == pytest.approx(then["far field"], abs=1e-7)


def test_names_parameters_and_modules():
    now, then = release.names(), pinned("names.json")
    assert [name for name in then if name not in now] == []
    assert [name for name in then if not surface.accepts(now[name], then[name])] == []


def test_a_subclass_need_define_nothing_more():
    now = release.required_of_subclasses()
    for base, required in pinned("subclasses.json").items():
        assert set(now[base]) <= set(required)


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda program: program.name)
def test_a_program_runs_unchanged(program, registry):
    """The examples and the subclasses check their own results."""
    runpy.run_path(str(program), run_name="__main__")


def test_commands_flags_and_variables():
    now = surface.flags()
    for command, words in pinned("flags.json").items():
        assert set(words) <= set(now[command])


@pytest.mark.exhaustive  # it starts a server
def test_routes():
    now, then = release.routes(), pinned("routes.json")
    assert now["statuses"] == then["statuses"]
    assert set(then["health"]) <= set(now["health"])


def test_every_choice_of_the_address_is_still_offered():
    now = release.choices()
    for word, values in pinned("choices.json").items():
        assert set(values) <= set(now[word])


@pytest.mark.parametrize("query", pinned("addresses.json"), ids=lambda query: query[:60])
def test_an_address_opens_the_same_view(query):
    assert_shows(release.scene_of(release.words_in(query)), pinned("addresses.json")[query])


def test_a_saved_state_opens_whole():
    """It has an upload of two outlines, a third obstacle, a material and a rule."""
    scene = release.scene_of({"upload": (FOLDER / "state.json").read_bytes()})
    assert_shows(scene, pinned("state-view.json"))


def test_a_downloaded_rule_and_its_plugin_give_every_digit(registry):
    then = pinned("state-view.json")["view"]["rule"]
    assert release.table(rule_file.read((FOLDER / "my_rule.csv").read_text("utf-8"))) == then
    ny.load_plugin(FOLDER / "my_rule.py")
    assert release.table(ny.SCHEMES["my-rule"]) == then


@pytest.mark.exhaustive
def test_a_lesson_file_loads_and_its_claims_hold(tmp_path, scheduler):
    shutil.copy(FOLDER / "lesson.md", tmp_path)
    course = load(Limits(), tmp_path)
    assert course.faults == ()
    claims = [claim for step in course.lessons["lesson"].steps for claim in step.claims]
    work = [job for claim in claims for job in claim.needs]
    results = dict(zip(work, scheduler.gather(work), strict=True))
    assert len(claims) == 11
    assert [each.text(results) for each in claims if not each.holds(each.value(results))] == []


def test_the_lessons_that_links_name_still_have_their_steps():
    lessons = load(Limits()).lessons
    for name, steps in pinned("lessons.json").items():
        assert len(lessons[name].steps) >= steps
