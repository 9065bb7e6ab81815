"""Every number in the built-in lessons, and the reader of an instructor's."""

import re
from dataclasses import replace
from itertools import product

import pytest

from nysapp.compute.limits import Limits
from nysapp.errors import InputError
from nysapp.ui.lessons.reader import load, parse

LIMITS = Limits()
COURSE = load(LIMITS)
ENDINGS = {"unix": "\n", "windows": "\r\n", "mac": "\r"}
GOOD = (
    "# Mine\n\nAbout $x^2$.\n\n## One\n\nGuess.\n\n"
    "```set\nproblem=model n=40\n```\n\nIt is {{error < 1}}.\n"
)


def test_the_built_in_lessons_all_load():
    assert COURSE.faults == COURSE.cautions == ()
    assert len(COURSE.lessons) >= 15


def test_each_part_ends_with_a_summary_and_each_core_lesson_has_two_exercises():
    (title, core), *electives = COURSE.parts
    assert "core" in title
    assert len(electives) >= 3
    for _, lessons in COURSE.parts:
        *taught, summary = lessons.values()
        assert all(step.is_reading for step in summary.steps)
        assert summary.steps[-1].title == "Further reading"
        assert not any(step.is_reading for lesson in taught for step in lesson.steps)
    assert [name for name in list(core)[:-1] if len(COURSE.exercises_in(name)) < 2] == []


@pytest.mark.parametrize("name", COURSE.lessons)
def test_every_claim_holds(name, scheduler):
    steps = [step for step in COURSE.lessons[name].steps if not step.is_reading]
    assert all(step.claims and (step.exercise or "Predict" in step.question) for step in steps)
    claims = [(step.title, claim) for step in steps for claim in step.claims]
    work = [job for _, claim in claims for job in claim.needs]
    results = dict(zip(work, scheduler.gather(work), strict=True))
    assert all(claim.relation for _, claim in claims), "each number must say what it should be"
    assert [(title, c.text(results)) for title, c in claims if not c.holds(c.value(results))] == []


def test_a_claim_that_fails_says_so_on_the_page(scheduler):
    (claim,) = parse(GOOD.replace("< 1", "< 1e-12"), LIMITS).steps[0].claims
    assert "the lesson expected <" in claim.text(
        dict(zip(claim.needs, scheduler.gather(claim.needs), strict=True))
    )


def test_a_lesson_as_editors_save_it(tmp_path):
    encodings, names = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"], []
    for encoding, (system, ending) in product(encodings, ENDINGS.items()):
        names.append(f"{encoding} {system}")
        text = GOOD.replace("\n", ending).replace("# ", "#\xa0")
        (tmp_path / f"1 {names[-1]}.MD").write_bytes(text.encode(encoding))
    lessons, clean = load(LIMITS, tmp_path).lessons, parse(GOOD, LIMITS)
    assert [name for name in names if replace(lessons[name], part="") != clean] == []


def test_spaces_round_the_equals_sign_and_an_empty_value():
    (step,) = parse(GOOD.replace("n=40", "compare=  n = 40 coupling= scheme =kress"), LIMITS).steps
    wanted = {"problem": "model", "compare": "", "n": "40", "coupling": "", "scheme": "kress"}
    assert step.settings == wanted


FAULTS = [
    (GOOD.replace("n=40", "look=matrix"), "line 9: Unknown pane 'matrix'"),
    (GOOD.replace("n=40", "controls=theme"), "line 10: Unknown control 'theme'"),
    (GOOD.replace("error <", "slope scheme=kress <"), "line 13: The quantity slope needs a table"),
    (GOOD.replace("# Mine", "Mine"), "line 1: A lesson starts with its title"),
    (GOOD.replace("n=40", "n=-4"), "line 9: N cannot be -4"),
    (GOOD.replace("n=40", "\nshceme=kress"), "line 11: Unknown setting 'shceme'"),
    (GOOD.replace("n=40", "n 40"), "line 10: 'n' is no setting"),
    (GOOD.replace("```set", "```"), "line 5: A step needs one"),
    (GOOD.replace("```\n\nIt", "\nIt"), "line 9: This set block never ends"),
    (GOOD.replace("error <", "eror <"), "line 13: Unknown quantity 'eror'"),
    (GOOD.replace("error <", "points <"), "line 13: The quantity points needs a wave"),
    (GOOD.replace("x^2", "x^"), "line 3: The formula"),
    (GOOD.replace("Guess", "Gué"), "line 7: The file's encoding"),
    (GOOD * 2000, "line 1: The file is over 100 kB"),
]


def test_faulty_lessons_are_reported_by_file_and_line_and_the_rest_load(tmp_path):
    for k, (text, _) in enumerate(FAULTS):
        (tmp_path / f"bad{k:02}.md").write_bytes(text.encode("cp1252"))
    (tmp_path / "good.md").write_text(GOOD)
    course = load(LIMITS, tmp_path)
    assert list(course.lessons) == [*COURSE.lessons, "good"]
    for k, (fault, (_, words)) in enumerate(zip(course.faults, FAULTS, strict=True)):
        assert fault.startswith(f"bad{k:02}.md, {words}")
    with pytest.raises(InputError, match="no folder"):
        load(LIMITS, tmp_path / "absent")


def question_of(text):
    lesson = parse(GOOD.replace("Guess.", text), LIMITS)
    return lesson.steps[0].question, lesson.cautions


@pytest.mark.parametrize("latex", ["x", "x+" * 30 + "x"])
def test_a_stop_stays_with_its_formula(latex):
    html, _ = question_of(f"Is it ${latex}$? Or (${latex}$).")
    assert re.findall("</math>([^<]*)</span>", html) == ["?", ")."]


@pytest.mark.parametrize("name", ["aligned", "align", "align*", "split", "eqnarray"])
def test_rows_of_a_formula_are_rows(name):
    html, cautions = question_of(rf"$$\begin{{{name}}} a &= b \\ c &= d \end{{{name}}}$$")
    assert (html.count("<mtr>"), cautions) == (2, ())
    assert "&amp;" not in html


@pytest.mark.parametrize("text", ["So $$a = b$$ and *then* $c$.", "$$a = b$$ and *then* $c$."])
def test_a_displayed_formula_within_a_line_leaves_the_rest(text):
    html, cautions = question_of(text)
    assert (html.count("<math"), html.count('display="block"'), cautions) == (2, 1, ())
    assert "<em>then</em>" in html
    assert "$" not in html


def test_bars_stretch_only_where_they_are_asked_to():
    assert "<mo" not in question_of("$|z'|/2$")[0]
    assert question_of(r"$\left|x\right|$")[0].count('stretchy="true"') == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("One.\nAnd $\\R^2$.", "line 8: The macro \\R is unknown"),
        ("$$\na + b\n= \\norm{c}\n$$", "line 9: The macro \\norm is unknown"),
        (r"$$\begin{tikzcd} a \end{tikzcd}$$", "line 7: The environment 'tikzcd' is unknown"),
        ("So $$a = b, and on.", "line 7: This $$ has no partner"),
    ],
)
def test_what_would_show_raw_is_reported_by_line(text, words):
    assert [each[: len(words)] for each in question_of(text)[1]] == [words]


def test_a_quantity_that_does_not_apply_is_reported_and_is_never_nan(scheduler):
    lesson = parse(GOOD.replace("error < 1", "capacity"), LIMITS)
    assert lesson.cautions[0].startswith("line 13: The quantity capacity does not apply")
    (claim,) = lesson.steps[0].claims
    text = claim.text(dict(zip(claim.needs, scheduler.gather(claim.needs), strict=True)))
    assert text == "(no capacity here: see line 13 of the lesson)"


def test_a_link_to_a_late_step_sets_up_those_before_it():
    steps = COURSE.lessons["kress"].steps
    link = {"tab": "lessons", "lesson": "kress", "step": "3"}
    assert COURSE.set_up(link) == steps[1].settings | link
    assert COURSE.set_up(link | {"answer": "shown"})["n"] == steps[2].settings["n"]
    assert COURSE.set_up(link | {"n": "44"})["n"] == "44"
    assert COURSE.set_up(whole := link | {"problem": "model"}) == whole


def test_a_lessons_text_stays_text():
    nasty = (
        r"<script>1</script> $\text{<img src=x onerror=1>}$ ![](http://x/y.png) [a](javascript:1)"
    )
    html = parse(GOOD.replace("Guess.", nasty), LIMITS).steps[0].question
    assert "&lt;script&gt;" in html
    assert not any(each in html for each in ("<script", "<img", 'href="javascript'))
