"""The built-in exercises, the reading of a lecturer's, and what the page makes of an answer."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nysapp.compute.limits import Limits
from nysapp.errors import InputError
from nysapp.export.hand_in import Entry, HandIn
from nysapp.ui.lessons.exercise import reference_answer, reference_attempt
from nysapp.ui.lessons.progress import Progress
from nysapp.ui.lessons.reader import load, parse

LIMITS = Limits()
BUILT_IN = load(LIMITS).exercises
HOMEWORK = (Path(__file__).parents[1] / "release/homework/homework.md").read_text(encoding="utf-8")
CHOICE, NUMBER, GOAL = (step.exercise for step in parse(HOMEWORK, LIMITS).steps)


@pytest.fixture
def results(scheduler):
    return lambda work: dict(zip(work, scheduler.gather(work), strict=True))


@pytest.fixture
def judge(results):
    def verdict(exercise, answer, name=""):
        attempt = exercise.attempt(name, answer)
        return attempt.verdict(results(attempt.needs))

    return verdict


def variants(exercise):
    """Each that a student can be given. Any number is an answer, so three of those will do."""
    if not exercise.varied:
        return [exercise]
    ((word, values),) = exercise.varied.items()
    if exercise.kind == "number":
        values = values[0], values[len(values) // 2], values[-1]
    return [replace(exercise, varied={word: (value,)}) for value in values]


@pytest.mark.parametrize("key", BUILT_IN)
def test_a_built_in_one_is_solved_by_its_reference_and_not_by_the_untouched_page(
    key, judge, results
):
    step = BUILT_IN[key]
    for exercise in variants(step.exercise):
        attempt = reference_attempt(exercise, "")
        answer = reference_answer(attempt, results(attempt.needs))
        assert answer, exercise.varied
        assert judge(exercise, answer).is_right, exercise.varied
        if exercise.kind == "goal":
            wrong = [{}]
        else:
            with pytest.raises(InputError, match="first"):
                exercise.attempt("", "")
            wrong = [each.text for each in exercise.options if each.text != answer]
            wrong = wrong or [f"{100 * float(answer)}", f"{-float(answer)}"]
        for verdict in (judge(exercise, each) for each in wrong):
            assert not verdict.is_right, exercise.varied
            assert verdict.hint
        claims = replace(step, exercise=exercise).posed_to("").claims
        found = results([job for claim in claims for job in claim.needs])
        assert [c.text(found) for c in claims if not c.holds(c.value(found))] == []


def test_a_wrong_answer_gets_its_own_hint(judge):
    assert judge(CHOICE, "The plain rule").hint == "It leaves out the spike."
    assert judge(CHOICE, "Alpert 2").hint == "Think of the orders."
    assert judge(NUMBER, "3").hint == "Too low. How many are there in all?"
    hint = judge(GOAL, {"scheme": "kress", "n": "200"}).hint
    assert hint == "You have nodes = 200, and need ≤ 150. Try another rule."


def test_a_goal_is_met_by_its_controls_alone(judge):
    assert not judge(GOAL, {"problem": "model", "wavenumber": "0.01", "n": "150"}).is_right
    assert judge(GOAL, {"scheme": "kress"}).is_right


@pytest.mark.parametrize(
    "text", ["1600", " 1.6e3 ", "1.6×10³", "1.6*10^3", "16000000 x 10^-4", "40*40", "40²"]
)
def test_a_number_as_students_type_it(text, judge):
    assert judge(replace(NUMBER, varied={"n": ("40",)}), text).is_right


@pytest.mark.parametrize("text", ["many", "nan", "inf", "1+2j", "__import__('os')"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError, match="The answer"):
        NUMBER.attempt("", text)


def test_neighbours_have_different_numbers():
    assert len({NUMBER.settings_for(f"Student {k}")["n"] for k in range(30)}) > 18


@given(st.text("abcdefghijklmnopqrstuvwxyzëø ", max_size=30))
def test_a_name_in_any_case_and_spacing_has_the_same_numbers(name):
    assert NUMBER.settings_for(name) == NUMBER.settings_for(f" {name.upper()}".replace(" ", "  "))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("pick: least", "pik: least", "line 17: Unknown key 'pik'"),
        ("pick: least", "predict: error", "line 13: An exercise is of one kind"),
        ("pick: least", "", "line 14: 'error' can neither hold nor fail"),
        ("Alpert 2 | error scheme=alpert-2", "Alpert 2", "line 16: An option needs its test"),
        ("n = 40 to 138", "n = -4 to 138", "line 32: N cannot be -4"),
        ("by 2", "by 0", "line 32: The step"),
        ("predict: changed", "predict: capacity", "line 33: The quantity capacity does not apply"),
        (" controls=scheme,n", "", "line 50: A goal needs controls"),
        ("vary: wavenumber = 2 to 6 by 0.25", "vary: n = 90, 100", "line 49: The student could"),
        ("solution: scheme=kress", "solution: curve=circle", "line 52: Unknown control 'curve'"),
        ("## Count", "## Choose", "line 23: An earlier exercise has this name"),
    ],
)
def test_a_faulty_exercise_is_reported_by_line(old, new, words):
    with pytest.raises(InputError) as caught:
        parse(HOMEWORK.replace(old, new), LIMITS)
    assert str(caught.value).startswith(words)


def test_progress_keeps_right_answers_and_each_students_own():
    progress = Progress()
    progress.record("a/b", Entry("1", True))
    progress.record("a/b", Entry("2", False))
    progress.rename("Ada")
    assert progress.own == HandIn("Ada", {"a/b": Entry("1", True)})
    progress.rename("Bo")
    assert progress.right == set()

    later = Progress()
    later.load(progress.as_text())
    for damaged in ("", "[", "{}", "[1, null]", "[" * 10_000):
        later.load(damaged)
    assert later.name == "Bo"
    later.rename(" ada")
    assert later.right == {"a/b"}
