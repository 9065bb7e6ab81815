"""nysapp grade on 200 hand-ins, each with an answer to every built-in exercise."""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
from fast import row

from nysapp.compute.limits import Limits
from nysapp.compute.scheduler import Scheduler
from nysapp.export.hand_in import Entry, HandIn
from nysapp.ui.lessons.exercise import reference_answer, reference_attempt
from nysapp.ui.lessons.reader import load

STUDENTS, WRONG = 200, 0.25


def wrong_answer(exercise, right):
    if exercise.kind == "choice":
        return next(each.text for each in exercise.options if each.text != right)
    return {} if exercise.kind == "goal" else f"{-float(right)}"


def write_class(folder):
    """Gives each student's true score."""
    dice, scores = random.Random(0), {}
    with Scheduler.start() as scheduler:
        for name in (f"Student {k}" for k in range(STUDENTS)):
            entries = {}
            for key, step in load(Limits()).exercises.items():
                attempt = reference_attempt(step.exercise, name)
                results = dict(zip(attempt.needs, scheduler.gather(attempt.needs), strict=True))
                right = reference_answer(attempt, results)
                is_right = dice.random() > WRONG
                answer = right if is_right else wrong_answer(step.exercise, right)
                entries[key] = Entry(answer, is_right)
            (folder / f"{name}.json").write_bytes(HandIn(name, entries).as_file())
            scores[name] = sum(each.is_right for each in entries.values())
    return scores


def marked(folder, out):
    """By a new process, so with an empty cache."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "nysapp", "grade", folder, "--out", out]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start, pd.read_csv(out).set_index("name")["score"].to_dict()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        everyone, one, out = (Path(name) / each for each in ("class", "one", "marks.csv"))
        everyone.mkdir()
        one.mkdir()
        scores = write_class(everyone)
        (one / "only.json").write_bytes((everyone / "Student 0.json").read_bytes())
        alone, _ = marked(one, out)
        seconds, found = marked(everyone, out)
    assert found == scores
    row("Exercises", "One hand-in", f"{STUDENTS} hand-ins", "Ratio")
    row(*["---"] * 4)
    count = len(load(Limits()).exercises)
    row(str(count), f"{alone:.0f} s", f"{seconds:.0f} s", f"{seconds / alone:.1f}")
