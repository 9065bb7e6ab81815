"""Marks for a folder of hand-ins. Each answer is worked out again, and no stored score is read."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nysapp.compute.job import Job, JobError
from nysapp.compute.scheduler import Scheduler
from nysapp.errors import InputError, quoted
from nysapp.export import hand_in
from nysapp.export.hand_in import HandIn, identity_of
from nysapp.text import counted
from nysapp.ui.lessons.exercise import Attempt
from nysapp.ui.lessons.reader import Course

_MOST_FILES = 20_000
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_NO_TEXT = re.compile(rf"[\W\d_]|(true|false)$|({_MONTHS})[a-z]*\W*\d+\b", re.IGNORECASE)


@dataclass
class Sheet:
    """One student's."""

    file: str
    name: str
    marks: dict[str, bool] = field(default_factory=dict)  # of the exercises that were answered
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Marks:
    exercises: dict[str, str]  # their titles, by their keys
    sheets: list[Sheet]
    left_out: list[str]  # each file that is no hand-in, and why

    def as_csv(self) -> bytes:
        """With the mark that tells a spreadsheet that it is UTF-8. An empty cell is no answer."""
        file = io.StringIO()
        writer = csv.writer(file)
        headings = ["name", "score", "out_of", *self.exercises, "file", "notes"]
        writer.writerow(map(as_text_cell, headings))
        for sheet in self.sheets:
            marks = [int(sheet.marks[key]) if key in sheet.marks else "" for key in self.exercises]
            name, *more = map(as_text_cell, (sheet.name, sheet.file, " ".join(sheet.notes)))
            writer.writerow([name, sum(sheet.marks.values()), len(marks), *marks, *more])
        return file.getvalue().encode("utf-8-sig", errors="replace")

    def missed(self) -> list[tuple[str, int, int, int]]:
        """Each exercise's key and how many were right, wrong and silent, the hardest first."""
        rows = []
        for key in self.exercises:
            marks = Counter(sheet.marks.get(key) for sheet in self.sheets)
            rows.append((key, marks[True], marks[False], marks[None]))
        return sorted(rows, key=lambda row: (-row[2], row[1]))


def as_text_cell(text: str) -> str:
    """A spreadsheet would take some texts for formulas, numbers or dates, but for an apostrophe."""
    return f"'{text}" if _NO_TEXT.match(text) else text


def mark_folder(
    folder: Path, course: Course, scheduler: Scheduler, keys: list[str],
    progress: Callable[[int, int], None] | None = None,
) -> Marks:  # fmt: skip
    """Only the exercises with these keys count. Equal answers are worked out once."""
    steps = course.exercises
    sheets, left_out = [], []
    attempts: list[tuple[Sheet, str, Attempt]] = []
    for path in _files_in(folder):
        name = path.relative_to(folder).as_posix()
        try:
            given = _read(path)
        except InputError as error:
            left_out.append(f"{name}: {error}")
            continue
        sheets.append(sheet := Sheet(name, given.name))
        attempts += [(sheet, *each) for each in _attempts(given, course, keys, sheet)]
    wanted = list(dict.fromkeys(job for *_, attempt in attempts for job in attempt.needs))
    outcomes = dict(zip(wanted, scheduler.gather(wanted, progress, keep_going=True), strict=True))
    for sheet, key, attempt in attempts:
        _mark(sheet, key, attempt, outcomes)
    _note_namesakes(sheets)
    sheets.sort(key=lambda sheet: identity_of(sheet.name))
    return Marks({key: steps[key].title for key in keys}, sheets, left_out)


def _files_in(folder: Path) -> list[Path]:
    """Those in its folders too, as a course site hands them over. Hidden ones are not work."""
    if not folder.is_dir():
        raise InputError(f"There is no folder {quoted(str(folder))}: give the one of the hand-ins.")
    files = []
    for count, path in enumerate(folder.rglob("*")):
        if count > _MOST_FILES:
            raise InputError(f"The folder has over {_MOST_FILES:,} files: give that of one class.")
        is_hidden = any(each.startswith(".") for each in path.relative_to(folder).parts)
        if not (is_hidden or path.is_dir()):
            files.append(path)
    return sorted(files)


def _read(path: Path) -> HandIn:
    if not path.is_file():
        raise InputError("It is no plain file.")
    try:
        with path.open("rb") as file:
            return hand_in.read(file.read(hand_in.MOST_BYTES + 1))
    except OSError as error:
        raise InputError(f"It cannot be read ({error.strerror}): check its permissions.") from None


def _attempts(
    given: HandIn, course: Course, keys: list[str], sheet: Sheet
) -> Iterator[tuple[str, Attempt]]:
    steps = course.exercises
    if not given.name:
        sheet.notes.append("It has no name.")
    if unknown := [key for key in given.entries if key not in steps]:
        count = counted(len(unknown), "answer")
        sheet.notes.append(
            f"{count} for no known exercise, as {quoted(unknown[0])}: see --lessons."
        )
    for key in (each for each in keys if each in given.entries):
        exercise = steps[key].exercise
        assert exercise is not None
        try:
            yield key, exercise.attempt(given.name, given.entries[key].answer)
        except InputError as error:
            _fail(sheet, key, error)


def _mark(sheet: Sheet, key: str, attempt: Attempt, outcomes: Mapping[Job, Any]) -> None:
    for job in attempt.needs:
        if isinstance(outcomes[job], JobError):
            return _fail(sheet, key, outcomes[job])
    try:
        verdict = attempt.verdict(outcomes)
    except InputError as error:
        return _fail(sheet, key, error)
    sheet.marks[key] = verdict is not None and verdict.is_right
    return None


def _fail(sheet: Sheet, key: str, error: Exception) -> None:
    sheet.marks[key] = False
    sheet.notes.append(f"In {key}: {error}")


def _note_namesakes(sheets: list[Sheet]) -> None:
    counts = Counter(identity_of(each.name) for each in sheets)
    for sheet in sheets:
        if sheet.name and counts[identity_of(sheet.name)] > 1:
            sheet.notes.append(f"{counts[identity_of(sheet.name)]} files have this name.")
