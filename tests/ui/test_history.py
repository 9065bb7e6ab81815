"""Undo and Redo against a plain list of states, and what a lesson leaves of a student's work."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from nysapp.compute.limits import Limits
from nysapp.export import state_file
from nysapp.ui.address import texts
from nysapp.ui.editor import Editor, Request
from nysapp.ui.history import LONGEST

TABLE = "1:1,1.8257,2,-1.3257"
TRIANGLE = b"POLYGON ((0 0, 1 0, 0 1, 0 0))"
BOW_TIE = b"0 0\n1 1\n1 0\n0 1\n"
LESSON = {"tab": "lessons", "lesson": "building-a-rule", "answer": "shown", "panes": "workshop"}

EDITS = [
    *(Request({"n": n}) for n in (100, 125, 640)),
    *(Request({"scheme": name}) for name in ("kress", "modified-gauss", "alpert-16")),
    *(Request({"curve": name}) for name in ("circle", "square", "drawn", "formula")),
    *(Request({"problem": name}) for name in ("scattering", "sphere")),
    *(Request({"obstacles": text}) for text in ("", "30,0,0.5", "30,0,0.5;0,30")),
    *(Request({"angle": angle}, gesture=drag) for angle in (10, 20) for drag in "ab"),
    Request({"curve": "formula", "formula": "9 + cos 3t"}),
    Request({"material": "hard"}),
    Request({"rule": TABLE}),
    Request({"order": 8}),
    Request({"upload": TRIANGLE, "source": "triangle.wkt"}),
    Request({"problem": "model", "n": 160}, reset=True),
]
REFUSED = [
    Request({"n": 0}),
    Request({"wavenumber": "5-1i"}),
    Request({"n": 200, "angle": "north"}),
    Request({"material": "impedance", "n": 10**6}),
    Request({"curve": "formula", "formula": "sin 2t; sin t"}),
    Request({"rule": "1 x"}),
    Request({"upload": BOW_TIE, "source": "bow.txt"}),
    Request({"upload": b"1,2\n3,x\n5,6\n", "source": "bad.csv"}),
    Request({"upload": state_file.write({"curve": "formula", "formula": "1 + 0.001t"}, None)}),
]
LOOKS = [Request({"tab": "anatomy"}), Request({"tab": "explore"}), Request({"theme": "dark"})]
UNDO, REDO = Request(travel="undo"), Request(travel="redo")


def edited(*requests):
    editor = Editor(Limits())
    for request in requests:
        editor.apply(request if isinstance(request, Request) else Request(request))
    return editor


def work(editor):
    """What the address says, and the case that is solved."""
    scene = editor.reply.scene
    place = ("tab", "theme", "lesson", "step")
    words = {word: text for word, text in texts(scene).items() if word not in place}
    return words, scene.case


@settings(max_examples=150, deadline=None)
@given(
    st.lists(
        st.one_of(*map(st.sampled_from, (EDITS, REFUSED, LOOKS, [UNDO], [UNDO, REDO]))),
        min_size=8,
        max_size=25,
    )
)
@example([EDITS[0], *REFUSED, UNDO, *REFUSED, REDO])
def test_random_edits_undo_and_redo_follow_a_list_of_states(requests):
    editor = Editor(Limits())
    states, place, drag = [work(editor)], 0, None
    for request in requests:
        words = editor.reply.scene.settings
        editor.apply(request)
        if request.travel:
            wanted = place - 1 if request is UNDO else place + 1
            if 0 <= wanted < len(states):
                place, drag = wanted, None
        elif request in REFUSED or editor.reply.refused:
            assert editor.reply.errors
            assert editor.reply.scene.settings == words
        elif request in EDITS and work(editor) != states[place]:
            if request.gesture is None or request.gesture != drag:
                place += 1
            states[place:] = [work(editor)]
            drag = request.gesture

        assert work(editor) == states[place]
        assert len(editor.history.past) == place
        assert len(editor.history.future) == len(states) - place - 1
        if request.travel:
            now = editor.reply.scene.settings
            assert (now["tab"], now["theme"]) == (words["tab"], words["theme"])


def test_the_history_is_bounded():
    editor = edited(*({"angle": angle} for angle in range(1, LONGEST + 11)), *[UNDO] * 2 * LONGEST)
    assert editor.reply.scene.settings["angle"] == 10


def test_a_zoom_is_no_step_and_comes_back_with_its_state():
    editor = edited({"n": 100}, {"window": "0,1,0,1"}, {"curve": "kite"}, UNDO)
    assert editor.reply.scene.settings["window"] == (0, 1, 0, 1)
    assert len(editor.history.past) == 1


def test_a_saved_state_opens_without_a_word_that_this_server_refuses():
    state = state_file.write({"curve": "kite", "scheme": "a-plug-in"}, None)
    reply = edited({"upload": state}).reply
    assert (reply.scene.settings["curve"], reply.errors) == ("kite", ())
    assert reply.warnings[0].startswith("Left out of the saved state: Unknown scheme")


OWN_WORK = [
    {"rule": TABLE},
    {"order": 8, "width": 12},
    {"curve": "drawn"},
    {"curve": "formula", "formula": "1 + 0.1cos 4t"},
    {"upload": TRIANGLE, "source": "triangle.wkt"},
    {"obstacles": "3,0,0.5", "material": "hard"},
]
STEPS = [
    {"tab": "lessons"},
    Request(LESSON | {"rule": "1:1,0.5"}, reset=True),
    {"rule": "1:1,0.6"},
    {"step": 2, "answer": "hidden"},
    Request(LESSON | {"step": 2, "curve": "uploaded", "points": "0,0,2,0,2,2,0,2"}, reset=True),
]


@pytest.mark.parametrize("own", OWN_WORK)
def test_a_students_work_is_back_after_a_lesson(own):
    mine = work(edited(own))
    assert work(edited(own, *STEPS, {"tab": "explore"})) == mine
    preset = Request({"problem": "model"}, reset=True)
    assert work(edited(own, *STEPS, preset)) == work(edited(own, preset))
    assert work(edited(own, *STEPS, preset, UNDO)) == mine
    lessons = edited(own, *STEPS, {"tab": "explore"}, UNDO).reply.scene.settings
    assert (lessons["tab"], len(lessons["points"].xy)) == ("explore", 4)


def test_a_newcomer_carries_on_from_the_lesson():
    assert edited(*STEPS, {"tab": "explore"}).reply.scene.settings["curve"] == "uploaded"


def test_an_edit_beside_the_list_of_lessons_is_the_students_own():
    editor = edited({"n": 100}, {"tab": "lessons"}, {"n": 120}, *STEPS, {"tab": "explore"})
    assert editor.reply.scene.n == 120


def test_work_that_came_in_a_link_to_the_lessons_is_the_students_own():
    link = Request({"tab": "lessons", "rule": TABLE}, reset=True, opening=True)
    assert edited(link, *STEPS, {"tab": "workshop"}).reply.scene.settings["rule"] == TABLE


def test_a_state_loaded_during_a_lesson_keeps_the_students_table():
    state = {"upload": state_file.write({"curve": "kite"}, None)}
    words = edited({"rule": TABLE}, *STEPS, state).reply.scene.settings
    assert (words["curve"], words["rule"]) == ("kite", TABLE)
