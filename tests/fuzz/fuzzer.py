"""Feeds our text parsers damaged and swollen input. Each must answer or refuse, within a cap on
processor time and on memory.

    python tests/fuzz/fuzzer.py [--seed 0] [--count 200] [--seconds 20] [PARSER ...]

It prints a line for each fault. The caps are on this process, so it runs apart from the tests.
"""

import argparse
import random
import resource
import signal
import sys
import traceback
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl

import psutil

import nysapp as ny
from nysapp.compute.limits import Limits
from nysapp.export import hand_in, rule_file
from nysapp.outlines import expression, maps, reading
from nysapp.outlines.files import obstacles_in
from nysapp.ui.changes import change
from nysapp.ui.lessons import reader
from nysapp.ui.state import DEFAULTS, WORDS

TESTS = Path(__file__).parents[1]
SPARE_MEMORY = 2**30
LIMITS = Limits()
TOKENS = [
    *"0123456789.,;:=+-*/^_#%&|$!~`'\"\\()[]{}<> \t\n\r\0eEdDxyzt−×²٣\u2028\ufeff",
    *[
        "nan",
        "inf",
        "1e308",
        "1e-320",
        "1e999",
        "-0",
        "9" * 400,
        "null",
        "true",
        "[]",
        "{}",
        "1,234",
    ],
]


@dataclass(frozen=True)
class Parser:
    read: Callable[[str], object]
    samples: list[str]
    longest: int  # characters, to which a piece is repeated
    words: tuple[str, ...] = ()


def files(*patterns):
    paths = sorted(path for pattern in patterns for path in TESTS.glob(pattern))
    assert paths
    return [path.read_text(encoding="utf-8") for path in paths]


def read_address(query):
    change(DEFAULTS, dict(parse_qsl(query, keep_blank_values=True)), LIMITS, reset=True)


def read_state(text):
    change(DEFAULTS, {"upload": text.encode(errors="replace")}, LIMITS)


PARSERS = {
    "table": Parser(
        lambda text: reading.read_table(reading.as_text(text)),
        [
            *files("outlines/files/*.dat", "outlines/files/*.csv"),
            'id;"x";y;z\n1;1.234,5;0;1\n2;"2,5";0;3 # c\n3;4;0;-1\n4;0;0;0\nTotal;1;2;3',
            "xy = np.array([[0, 0], [1, 0], [1, 1]])",
            "lon,lat\n178,1\n-179,2\n-178,5\n179,4",
        ],
        100_000,
        ("999 999\n", "x,y\n", "1.0e+03 *\n", "Total", "1 2\n", "//"),
    ),
    "geojson": Parser(
        maps.read_geojson,
        [
            *files("outlines/files/*.geojson"),
            '[{"type":"MultiLineString","coordinates":[[[180,0],[170,0,1],[180,1]],[[-180,1],[-175,0]]]}]',
        ],
        100_000,
        (
            '"type":',
            '"Point"',
            '"MultiPolygon"',
            '"geometries":',
            '"coordinates":',
            "NaN",
            "[1,2],",
        ),
    ),
    "wkt": Parser(
        maps.read_wkt,
        [
            *files("outlines/files/*.wkt"),
            "SRID=4326;MULTIPOLYGON Z (((179 0 1, 180 0 1, 180 1 1, 179 0 1)), "
            "((-180 0 1, -179 0 1, -180 1 1, -180 0 1)))",
            "GEOMETRYCOLLECTION (POINT (1 1), LINESTRING (0 0, 1 0, 1 1), POLYGON EMPTY)",
        ],
        100_000,
        ("EMPTY", "POINT", "POLYGON", "LINEARRING", "GEOMETRYCOLLECTION(", "1 2,", " M "),
    ),
    "svg": Parser(
        obstacles_in,
        files("fuzz/files/*.svg", "outlines/files/*.svg"),
        30_000,
        ("z", "m1 1", "a1 1 0 01", "<g>", '<use href="#b"/>', "scale(2)", "url(#c)", "g ", "/*"),
    ),
    "dxf": Parser(
        obstacles_in,
        files("fuzz/files/*.dxf", "outlines/files/*.dxf"),
        30_000,
        ("999\n\n", "0\nSECTION\n", "0\nINSERT\n", "0\nHATCH\n", "10\n1\n20\n2\n", "42\n1\n"),
    ),
    "gmsh": Parser(
        obstacles_in,
        files("fuzz/files/*.geo", "outlines/files/*.geo", "outlines/files/*.msh"),
        30_000,
        ("Disk(9) = {0, 0, 0, 1};", "1:4,", "Physical ", "/*", "$Nodes\n", "1 0 0 0\n"),
    ),
    "formula": Parser(
        ny.curves.from_formula,
        ["r(t) = 2 + cos^2(3t)/4", r"x = \frac{1}{2} cos t; y = 2½ sin θ", "(np.cos(t), √2 sin t)"],
        expression.MAX_LENGTH,
        ("cos", "exp", "frac", "pi", "**", "sqrt", "r="),
    ),
    "rule": Parser(
        rule_file.read,
        [
            *files("export/files/rule-*.txt", "release/*/my_rule.*"),
            "1:1,1.8,2,-1.3",
            "Nodes\n1.59154 94309 18953D−01\nWeights\n5.0 × 10⁻¹",
            r"\begin{tabular}{c|c}\multicolumn{2}{c}{$a=1$}\\ 1&1.8\\2&-1.3\end{tabular} Table 1",
        ],
        rule_file.LONGEST,
        ("skip", "x =", "w", "\\\\", "\\begin{", "\\end{tabular}", "0.5\n", "12345 ", "1/0"),
    ),
    "state": Parser(
        read_state,
        files("release/state-1.json", "release/*/state.json"),
        100_000,
        ('"others":', '"sides":"a",', '"points":', '"words":', "AAAA", "////", "\\ud800"),
    ),
    "lesson": Parser(
        lambda text: reader.parse(text, LIMITS),
        [
            "# T\n\n$x^2$ *a*\n\n## S\n\n| a |\n|---|\n\n```set\nproblem=model n=40 look=detail\n"
            "```\n\nIt is {{error n=80 < 1e-3}}, [a](b) and\n\n$$\\frac{1}{\\log 2}$$\n",
            *files("release/homework/*.md"),
        ],
        reader.MAX_BYTES,
        ("{{", "}}", "{{error}}", "```", "## ", "> ", "- ", "\\frac{", "\\sqrt", "controls="),
    ),
    "hand-in": Parser(
        lambda text: hand_in.read(text.encode(errors="replace")).as_file(),
        files("release/hand-in-1.json"),
        hand_in.MOST_BYTES,
        ('"answers":', '"answer":', '"right":true,', '"a":{"answer":1},', "\\ud800"),
    ),
    "address": Parser(
        read_address,
        [
            "curve=ellipse&a=1/2&material=penetrable&index=1.5+0.1i&wavenumber=2*pi&n=100",
            "obstacles=3,1;0,3,0.5;-3,0,0.6,0.3&curve=circle&wavelengths=2&compare=kress,qbx",
            "curve=uploaded&points=lll:0,0,1,0,0,1;qla:3,0,4,0,4,1,3.5,2,3,1&source=a&corners=kept",
            "curve=drawn&handles=0,0,2,0,1,1&corners=sharp&grading=4&target=3&tab=anatomy",
            "rule=1:1,1.8,2,-1.3&order=4&width=6&window=-1,1,-1,1&zoom=plane:0,1,-1,0&mode=2",
        ],
        8000,
        tuple(f"&{word}=1" for word in WORDS if word != "tolerance"),  # adapting is a long job
    ),
}


def mutated(parser, dice):
    """A sample with a few edits. One in three has a piece repeated up to the longest input."""
    text = dice.choice(parser.samples)
    for _ in range(dice.choice([1, 1, 2, 4])):
        start = dice.randrange(len(text) + 1)
        stop = start + dice.choice([0, 0, 1, 1, 3, 10, 100])
        piece = dice.choice([dice.choice(TOKENS), dice.choice(parser.words), ""])
        text = text[:start] + piece + text[stop:]
    if dice.random() < 1 / 3:
        start = dice.randrange(len(text) + 1)
        own = text[start : start + dice.choice([1, 2, 5, 20, 100])]
        new = "".join(dice.choices([*TOKENS, *parser.words], k=dice.choice([1, 1, 2, 3])))
        piece = dice.choice([own, new]) or " "
        count = (parser.longest - len(text)) // len(piece) // dice.choice([1, 1, 100])
        closing = {"[": "]", "(": ")", "{": "}"}.get(piece, "")
        run = piece * (count // 2) + closing * (count // 2) if closing else piece * count
        text = text[:start] + run + text[start:]
    return text


class TooSlow(BaseException):
    """No parser's `except Exception` may swallow it."""


def fault_of(parser, text, seconds):
    """What went wrong, if anything. Processor time does not depend on the machine's load."""
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        parser.read(text)
    except ny.InputError as refusal:
        if len(str(refusal)) > 1000:
            return f"a refusal of {len(str(refusal))} characters: {str(refusal)[:80]!a}"
    except (Exception, TooSlow) as error:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if "nysapp" in Path(frame.filename).parts][-1]
        where = f"{Path(ours.filename).name}:{ours.lineno}"
        return f"{type(error).__name__} at {where} {str(error)[:80]!a}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return None


def set_caps():
    def interrupt(*_):
        raise TooSlow

    signal.signal(signal.SIGPROF, interrupt)
    most = psutil.Process().memory_info().vms + SPARE_MEMORY
    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    resource.setrlimit(resource.RLIMIT_AS, (most if hard < 0 else min(most, hard), hard))


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("parsers", nargs="*", default=list(PARSERS))
    options.add_argument("--seed", type=int, default=0)
    options.add_argument("--count", type=int, default=200)
    options.add_argument("--seconds", type=float, default=20)
    asked = options.parse_args()
    warnings.simplefilter("error", RuntimeWarning)
    warnings.simplefilter("ignore", ny.AccuracyWarning)
    set_caps()
    faults = 0
    for name in asked.parsers:
        for seed in range(asked.seed, asked.seed + asked.count):
            text = mutated(PARSERS[name], random.Random(seed))
            if fault := fault_of(PARSERS[name], text, asked.seconds):
                print(f"{name} --seed {seed} --count 1: {fault}", flush=True)
                faults += 1
    print(f"{faults} faults in {asked.count * len(asked.parsers)} inputs")
    return min(faults, 1)


if __name__ == "__main__":
    sys.exit(main())
