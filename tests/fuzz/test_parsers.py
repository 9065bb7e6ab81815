"""A quick, seeded run of the fuzzer, and the inputs that longer runs have found."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import nysapp as ny
from nysapp.curves import from_text
from nysapp.export import rule_file
from nysapp.outlines.reading import read_table


@pytest.mark.exhaustive
def test_every_parser_answers_or_refuses_within_the_caps():
    command = [sys.executable, Path(__file__).with_name("fuzzer.py"), "--count", "60"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (0, "0 faults in 720 inputs\n"), run.stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("999 999\n999 999\n999 999", "only 999 999"),
        ("POLYGON ((0 0, " + "€" * 2000 + "))", "WKT on line 1"),
        ("POLYGON ((0 0, x" + "€" * 2000 + "))", "WKT on line 1"),
    ],
    ids=lambda text: ascii(text[:16]),
)
def test_files_that_once_crashed(text, words):
    with pytest.raises(ny.InputError, match=words):
        from_text(text)


def test_a_rule_of_too_many_lines():
    with pytest.raises(ny.InputError, match="over 1,000 lines"):
        rule_file.read("w\n" * 9000)


def test_many_outlines_of_mixed_sizes_are_parted_where_they_end():
    counts = [12, 247, 248, 249, 255, 256, 257, 1020, 1500, *[20] * 300]
    rings = [5 * k + np.exp(2j * np.pi * np.arange(n) / n) for k, n in enumerate(counts)]
    text = "\n".join(f"{z.real} {z.imag}" for z in np.concatenate(rings))
    assert [len(each) for each in read_table(text).bodies] == counts
