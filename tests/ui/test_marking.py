"""The hand-in, and nysapp grade."""

import codecs
import csv
import json
from pathlib import Path

import pytest

from nysapp.cli import main
from nysapp.compute.limits import Limits
from nysapp.errors import InputError
from nysapp.export import hand_in
from nysapp.ui.lessons.marking import as_text_cell, mark_folder
from nysapp.ui.lessons.reader import load

RELEASE = Path(__file__).parents[1] / "release"
SAMPLE = (RELEASE / "hand-in-1.json").read_text(encoding="utf-8")
COURSE = load(Limits(), RELEASE / "homework")
KEYS = list(COURSE.exercises_in("homework"))


def edited(name=None, **answers):
    """The sample, which has every answer marked as right."""
    record = json.loads(SAMPLE)
    record["name"] = record["name"] if name is None else name
    for key, answer in answers.items():
        record["answers"][f"homework/{key}"] = {"answer": answer, "right": True}
    return json.dumps(record)


@pytest.fixture
def mark(tmp_path, scheduler):
    def marks(**files):
        for name, text in files.items():
            (tmp_path / f"{name}.json").write_text(text, encoding="utf-8")
        return mark_folder(tmp_path, COURSE, scheduler, KEYS)

    return marks


def test_version_1_has_full_marks(mark):
    (sheet,) = mark(zoe=SAMPLE).sheets
    assert (sheet.name, sheet.marks, sheet.notes) == ("Zoë Ødegård", dict.fromkeys(KEYS, True), [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_hand_in_as_editors_save_it(encoding):
    saved = SAMPLE.replace("\n", "\r\n").encode(encoding)
    assert hand_in.read(saved) == hand_in.read(SAMPLE.encode())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SAMPLE[:150], "damaged at line"),
        (SAMPLE.replace('"version": 1', '"version": 2'), "version 2: open it with a newer"),
        (SAMPLE.replace('"Alpert 10"', "null"), "damaged"),
        (SAMPLE + " " * hand_in.MOST_BYTES, "over 1 MB"),
        (edited("a" * 101), "over 100 characters"),
        ((RELEASE / "state-1.json").read_text(encoding="utf-8"), "no hand-in"),
        ("", "no hand-in"),
    ],
    ids=range(7),
)
def test_what_is_no_hand_in_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        hand_in.read(text.encode())


def test_a_name_loses_control_characters_but_not_its_spelling():
    persian = "علی\u200cرضا"
    assert hand_in.read(edited(f"\u202e{persian}\n\0").encode()).name == persian


def test_no_stored_score_is_trusted(mark):
    marks = mark(
        boastful=edited(choose="Alpert 2", count="7", reach={"scheme": "alpert-2", "n": "100"}),
        copied=edited("Another student"),
        modest=SAMPLE.replace("true", "false"),
    )
    scores = {sheet.file: list(sheet.marks.values()) for sheet in marks.sheets}
    assert scores["boastful.json"] == [False] * 3
    assert scores["copied.json"] == [True, False, True]
    assert scores["modest.json"] == [True] * 3
    assert marks.missed()[0] == ("homework/count", 1, 2, 0)
    assert "2 files have this name." in marks.sheets[-1].notes


@pytest.mark.parametrize(
    "answer", [{"scheme": "kress", "n": "1000000"}, {"scheme": "none"}, {"n": "x"}, "kress"]
)
def test_an_answer_that_the_page_would_refuse_is_wrong_and_the_rest_count(answer, mark):
    (sheet,) = mark(zoe=edited(reach=answer)).sheets
    assert [sheet.marks[key] for key in KEYS] == [True, True, False]
    assert sheet.notes[0].startswith("In homework/reach: ")


@pytest.mark.parametrize("name", ["=1+1", "+44", "-x", "@SUM(A1)", "007", "TRUE", "May 5", "\t=1"])
def test_a_name_stays_text_in_a_spreadsheet(name):
    assert as_text_cell(name) == f"'{name}"


def test_the_command(tmp_path, capsys):
    folder, out = tmp_path / "class", tmp_path / "marks.csv"
    (folder / "late").mkdir(parents=True)
    (folder / "zoe.json").write_text(SAMPLE, encoding="utf-8")
    (folder / "late" / "may.json").write_text(edited('=HYPERLINK("x"), May', other="1"))
    (folder / "cut.json").write_text(SAMPLE[:99], encoding="utf-8")
    (folder / "essay.pdf").write_bytes(b"%PDF-1.7\n\xe2\xe3\0")
    (folder / ".DS_Store").write_bytes(b"\0")
    flags = ["--lessons", str(RELEASE / "homework"), "--only", "homework", "--out", str(out)]
    assert main(["grade", str(folder), *flags]) == 0
    printed, warned = capsys.readouterr()
    assert out.read_bytes().startswith(codecs.BOM_UTF8)
    rows = list(csv.DictReader(out.read_text(encoding="utf-8-sig").splitlines()))
    assert [(row["name"], row["score"], row["out_of"]) for row in rows] == [
        ('\'=HYPERLINK("x"), May', "2", "3"),
        ("Zoë Ødegård", "3", "3"),
    ]
    assert "no known exercise" in rows[0]["notes"]
    assert printed.index("homework/count") < printed.index("homework/choose")
    assert "Left out cut.json: This hand-in is damaged" in warned
    assert "Left out essay.pdf: It is no hand-in" in warned
    assert "DS_Store" not in warned
