"""The solver that the course builds: the lesson's code is the notebook's, and it is right."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.special import hankel1, jv

from nysapp.assets import ASSETS

NOTEBOOK = Path(__file__).parents[2] / "examples" / "kress_solver.ipynb"
(LESSON,) = (ASSETS / "lessons").glob("*-write-a-solver.md")
PIECES = re.findall("(?s)```python\n(.*?)\n```", LESSON.read_text(encoding="utf-8"))


def test_the_notebook_has_the_lessons_code_and_agrees_with_nysapp():
    cells = json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]
    code = ["".join(each["source"]) for each in cells if each["cell_type"] == "code"]
    assert code[:-1] == PIECES
    names = {}
    exec("\n".join(code), names)
    assert names["difference"] < 1e-12


def test_with_a_circle_for_its_curve_it_gives_the_series():
    circle = "z = np.exp(1j * t)\nz1, z2 = 1j * z, -z\n"
    names = {}
    exec(re.sub("(?s)\nz = .*?\n(?=speed)", "\n" + circle, "\n".join(PIECES)), names)
    m = np.arange(-40, 41)
    terms = -jv(m, 5) / hankel1(m, 5) * np.exp(1j * m)
    wanted = np.sqrt(2 / (5 * np.pi)) * np.exp(-0.25j * np.pi) * terms.sum()
    assert names["far_field"](1.0) == pytest.approx(wanted, abs=1e-13)
