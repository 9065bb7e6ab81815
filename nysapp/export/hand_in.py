"""A student's answers as a file. docs/lessons.md gives the format."""

import json
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from nysapp.errors import InputError
from nysapp.text import decode, json_depth

FORMAT, VERSION = "nysapp-hand-in", 1
MOST_BYTES, LONGEST_NAME = 1_000_000, 100
_MOST_ANSWERS, _DEEPEST = 2000, 6
_JOINERS = "\u200c\u200d"  # unseen, but part of the spelling in Persian and Indic scripts
_DAMAGED = "This hand-in is damaged: download it again from the Lessons tab."

Answer = str | Mapping[str, str]  # a choice's text or a number; or the controls, by their words


@dataclass(frozen=True)
class Entry:
    answer: Answer
    is_right: bool  # as the page found it. It is for the student's own eyes, and no mark uses it


@dataclass(frozen=True)
class HandIn:
    name: str = ""
    entries: Mapping[str, Entry] = field(default_factory=dict)  # by lesson/exercise

    def as_record(self) -> dict[str, Any]:
        answers = {k: {"answer": v.answer, "right": v.is_right} for k, v in self.entries.items()}
        return {"format": FORMAT, "version": VERSION, "name": self.name, "answers": answers}

    def as_file(self) -> bytes:
        return json.dumps(self.as_record(), indent=1, ensure_ascii=False).encode()


def tidy_name(text: str) -> str:
    """On one line, and without what cannot be seen."""
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    kept = (each for each in spaced if each in _JOINERS or unicodedata.category(each)[0] != "C")
    name = "".join(kept).strip(" " + _JOINERS)
    if len(name) > LONGEST_NAME:
        raise InputError(f"The name is over {LONGEST_NAME} characters long: shorten it.")
    return name


def identity_of(name: str) -> str:
    """Names that differ only in case or spacing are one student's."""
    letters = "".join(each for each in unicodedata.normalize("NFKC", name) if each not in _JOINERS)
    return " ".join(letters.casefold().split())


def is_hand_in(data: bytes) -> bool:
    return f'"{FORMAT}"'.encode() in data.replace(b"\0", b"")


def read(data: bytes) -> HandIn:
    if len(data) > MOST_BYTES:
        raise InputError(f"It is over {MOST_BYTES // 10**6} MB, so it is no hand-in of nysapp.")
    if not is_hand_in(data):
        raise InputError("It is no hand-in of nysapp: ask for the file from the button Hand in.")
    return from_record(parsed(decode(data)))


def parsed(text: str, deepest: int = _DEEPEST) -> Any:
    try:
        return json.loads(text) if json_depth(text) <= deepest else None
    except json.JSONDecodeError as error:
        raise InputError(
            f"This hand-in is damaged at line {error.lineno} ({error.msg.lower()}): download it "
            "again from the Lessons tab."
        ) from None
    except ValueError:  # a number of thousands of digits
        return None


def from_record(record: Any) -> HandIn:
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError(_DAMAGED)
    if (version := str(record.get("version")).removesuffix(".0")) != str(VERSION):
        newer = f"This hand-in has version {version[:10]}: open it with a newer nysapp."
        raise InputError(newer if version.isdecimal() and version.strip("0") else _DAMAGED)
    name, answers = record.get("name"), record.get("answers")
    if not (isinstance(name, str) and isinstance(answers, dict)) or len(answers) > _MOST_ANSWERS:
        raise InputError(_DAMAGED)
    return HandIn(tidy_name(name), {_text(key): _entry(each) for key, each in answers.items()})


def _entry(record: Any) -> Entry:
    if not isinstance(record, dict):
        raise InputError(_DAMAGED)
    answer = record.get("answer")
    if isinstance(answer, dict):
        return Entry({_text(k): _text(v) for k, v in answer.items()}, record.get("right") is True)
    return Entry(_text(answer), record.get("right") is True)


def _text(value: Any) -> str:
    """A lone surrogate could not be written again."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(_DAMAGED)
    return str(value).encode(errors="replace").decode()
