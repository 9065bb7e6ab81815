"""The answers that one browser keeps. Students who share it each have their own, by name."""

import json
from contextlib import suppress
from dataclasses import replace

from nysapp.errors import InputError
from nysapp.export import hand_in
from nysapp.export.hand_in import Entry, HandIn, identity_of

_MOST_STUDENTS = 40


class Progress:
    def __init__(self) -> None:
        self._students = [HandIn()]  # the present one first

    @property
    def own(self) -> HandIn:
        return self._students[0]

    @property
    def name(self) -> str:
        return self.own.name

    @property
    def right(self) -> set[str]:
        return {key for key, entry in self.own.entries.items() if entry.is_right}

    def is_right(self, key: str) -> bool:
        return key in self.right

    def record(self, key: str, entry: Entry) -> None:
        """A right answer stays, whatever is tried after it."""
        if entry.is_right or not self.is_right(key):
            self._students[0] = replace(self.own, entries={**self.own.entries, key: entry})

    def rename(self, name: str) -> None:
        """What was answered with no name goes to the first that is given."""
        self.restore(HandIn(hand_in.tidy_name(name)))

    def restore(self, given: HandIn) -> None:
        """Turn to that student, and add these answers to theirs."""
        identities = identity_of(given.name), ""
        theirs = [each for each in self._students if identity_of(each.name) in identities]
        others = [each for each in self._students if each not in theirs and each.entries]
        self._students = [HandIn(given.name), *others][:_MOST_STUDENTS]
        for each in (*theirs[::-1], given):
            for key, entry in each.entries.items():
                self.record(key, entry)

    def as_text(self) -> str:
        return json.dumps([each.as_record() for each in self._students])

    def load(self, text: str) -> None:
        """From the browser. What is damaged there is passed over."""
        with suppress(InputError):
            records = hand_in.parsed(text, deepest=7)
            students = []
            for record in records[:_MOST_STUDENTS] if isinstance(records, list) else ():
                with suppress(InputError):
                    students.append(hand_in.from_record(record))
            self._students = students or self._students
