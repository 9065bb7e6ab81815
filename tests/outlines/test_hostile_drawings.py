"""Damaged and hostile drawings give outlines or a refusal, with bounded work and memory.

No time is asserted. Each hostile file would take many minutes, or all the memory, at the growth
that it guards against, so the timeout catches that.
"""

import re
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nysapp as ny
from nysapp.outlines import gmsh
from nysapp.outlines.files import obstacles_in
from nysapp.outlines.svg import values

pytestmark = pytest.mark.timeout(120)

FILES = Path(__file__).parent / "files"
DISC = '<circle id="a" cx="5" cy="5" r="4"/>'
SQUARE = (FILES / "square.msh").read_text()


def svg(body):
    return f'<svg viewBox="0 0 10 10">{body}</svg>'


def dxf(groups):
    return f"0|SECTION|2|ENTITIES|{groups}0|ENDSEC|0|EOF|".replace("|", "\n")


def outcome(data):
    """The number of outlines, or the refusal."""
    try:
        found, _ = obstacles_in(data)
    except ny.InputError as error:
        return str(error)
    assert all(np.isfinite(each.points).all() for each in found)
    return len(found)


HOSTILE = {
    "comments of a DXF": (lambda: "999\n\n\n" * 60 + "x", "."),
    "blank lines": (lambda: "0\n" + "\n \n" * 300_000 + "x", "."),
    "z": (lambda: svg('<path d="M1 1H9V9' + "z" * 1_000_000 + '"/>'), 1),
    "z and m": (lambda: svg('<path d="M1 1H9V9' + "zm0 0" * 50_000 + '"/>'), 1),
    "digits": (lambda: svg('<path d="M1 1C' + "1" * 500_000 + '"/>'), "faulty path data"),
    "spaces in a style": (lambda: svg(f"<style>{' a' * 20_000}</style>{DISC}"), 1),
    "open comments": (lambda: svg(f"<style>{'/* ' * 200_000}</style>{DISC}"), 1),
    "long styles": (lambda: svg(f"<style>{'a{}' * 400_000}</style>{DISC}"), "characters of styles"),
    "brackets in a style": (
        lambda: svg(f"<style>a{{fill:{'(' * 5000}}}</style>{DISC}"),
        "nested so deeply",
    ),
    "descendants": (
        lambda: svg(f"<style>x {'g ' * 20}{{fill:red}}</style>{'<g>' * 90}{DISC}{'</g>' * 90}"),
        "too many rules",
    ),
    "a clip within itself": (
        lambda: svg(
            '<clipPath id="c"><circle r="1" clip-path="url(#c)"/></clipPath>'
            '<circle r="1" clip-path="url(#c)"/>'
        ),
        "within itself",
    ),
    "a grid": (
        lambda: dxf(
            "".join(
                f"0|LINE|10|0|20|{k}|11|2000|21|{k}|0|LINE|10|{k}|20|0|11|{k}|21|2000|"
                for k in range(2000)
            )
        ),
        "too often",
    ),
    "a mesh's count": (lambda: SQUARE.replace("$Nodes\n4", "$Nodes\n4000000000"), "counts"),
    "a mesh's tag": (lambda: SQUARE.replace("4 0 2 0", "2e9 0 2 0"), "Node 4"),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_a_hostile_file(name):
    make, expected = HOSTILE[name]
    found = outcome(make())
    assert found == expected if isinstance(expected, int) else re.search(expected, found)


def counting(monkeypatch, module, name):
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: calls.append(1) or function(*given))
    return calls


def test_a_transform_is_read_once_however_often_it_is_used(monkeypatch):
    calls = counting(monkeypatch, values, "_function")
    group = f'<defs><g id="g" transform="{"scale(1)" * 500}">{DISC}</g></defs>'
    assert outcome(svg(group + '<use href="#g"/>' * 100)) == 1
    assert len(calls) == 500


def test_too_many_disks_are_refused_before_they_are_built(monkeypatch):
    calls = counting(monkeypatch, gmsh, "_shape")
    text = "".join(f"Disk({k}) = {{{3 * k}, 0, 0, 1}};\n" for k in range(3000))
    monkeypatch.delattr("nysapp.outlines.loops.Picture")
    assert "more than 2,000 outlines" in outcome(text)
    assert len(calls) <= 2001


SAMPLES = [*sorted(FILES.parents[1].glob("fuzz/files/busy.*")), FILES / "square.msh"]
TOKEN = re.compile(r"[\d.]+|[a-zA-Z]+|.", re.DOTALL)
ODD_NUMBERS = ["0", "-1", "1", "2", "3", "7", "1e-9", "1e-300", "1e14", "1e400", "nan", "9999999"]
ODD_TEXTS = ["", "\n", "z", "%", "none", "url(#c)", *'"<>(){};,#']


def mutated(sample, changes):
    """Most changes put one number for another, so that they get past the parser."""
    tokens = TOKEN.findall(sample)
    numbers = [k for k, each in enumerate(tokens) if each[-1].isdigit()]
    for at, new in changes:
        tokens[numbers[at % len(numbers)] if new in ODD_NUMBERS else at % len(tokens)] = new
    return "".join(tokens)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.suffix)
def test_odd_numbers_anywhere(path):
    sample = path.read_text()
    assert outcome(sample) == 1
    change = st.tuples(st.integers(0, 9999), st.sampled_from(3 * ODD_NUMBERS + ODD_TEXTS))

    @settings(max_examples=40)
    @given(st.lists(change, min_size=1, max_size=3))
    def check(changes):
        assert "\n" not in str(outcome(mutated(sample, changes)))

    tracemalloc.start()
    try:
        check()
        assert tracemalloc.get_traced_memory()[1] < 500e6
    finally:
        tracemalloc.stop()
