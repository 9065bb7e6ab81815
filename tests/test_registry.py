"""Schemes, curves and problems of anyone's own."""

import ast
import json
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest

import nysapp as ny
from nysapp.cli import app, main
from nysapp.compute import jobs
from nysapp.export.data import system_file
from nysapp.plot.style import style
from nysapp.problems import catalog

pytestmark = pytest.mark.usefixtures("registry")
ROOT = Path(__file__).parents[1]
KITE = ny.Scattering(ny.curves.kite(), 5)
SIXTH = ny.TableRule("mine", *ny.SCHEMES["alpert-6"].rule, 3)
SECOND = ny.TableRule("mine", [1, 2], ny.SCHEMES["kapur-rokhlin-2"].weights, 1)


@pytest.mark.exhaustive
def test_a_scheme_object_is_never_swapped_for_its_namesake(scheduler):
    impostor = replace(SECOND, name="kress")
    rules = {"alpert-6": ny.register(SIXTH), "kapur-rokhlin-2": SECOND}
    expected = pytest.approx([ny.solve(KITE, name, 80).error for name in rules])
    assert [ny.solve(KITE, rule, 80).error for rule in rules.values()] == expected
    assert list(ny.convergence(KITE, rules.values(), 80)["error"]) == expected
    found = scheduler.gather(jobs.accuracy(KITE, rule, 80) for rule in rules.values())
    assert [each.error for each in found] == expected
    conditions = [ny.spectrum(KITE, s, 80).condition_number for s in (impostor, "kapur-rokhlin-2")]
    assert conditions[0] == pytest.approx(conditions[1])
    (row,) = ny.advise(KITE, 1e-10, impostor, 300).itertuples()
    assert (row.reached, row.needs_split) == (False, False)
    files = [system_file(ny.solve(KITE, s, 40), 0, "mat")[128:] for s in (impostor, SECOND)]
    assert files[0] == files[1]


def test_a_registered_scheme_has_a_name_and_a_colour_of_its_own():
    for k in range(9):
        ny.register(replace(SIXTH, name=f"mine-{k}"))
    assert ny.solve(KITE, "mine-3", 80).quadrature is ny.SCHEMES["mine-3"]
    assert len({style(name).colour for name in ny.SCHEMES}) == 9 + 9


def test_registered_curves_and_problems_are_built_from_words():
    flower = ny.curves.from_formula("1 + 0.3cos 5t")
    ny.register(flower, "flower")
    equation = ny.register(ny.LogEquation(np.add, np.cos), "mine")
    assert catalog.build("scattering", "flower", wavenumber=2) == ny.Scattering(
        replace(flower, name="flower"), 2
    )
    assert (catalog.build("mine"), catalog.words_for("mine", "kite")) == (equation, ())


@dataclass
class Thawed(ny.Scheme):
    name = "thawed"


@dataclass(frozen=True)
class Needy(ny.Scattering):
    depth: float = ny.curves.kite().diameter

    def incident(self, points):
        return np.exp(1j * self.wavenumber * points[..., 1])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((replace(SIXTH, name="kress"),), "scheme name 'kress' is taken: choose another."),
        ((replace(SIXTH, name="None"),), "is taken"),
        ((SECOND,), "is taken: choose another, or pass replace=True"),
        ((replace(SIXTH, name="my rule"),), "cannot be named 'my rule' in an address"),
        ((ny.curves.from_formula("2"),), "curve name 'formula' is taken"),
        ((KITE,), "problem name 'scattering' is taken"),
        ((ny.LogEquation,), "cannot be made without its kernel"),
        ((ny.BoundaryProblem,), "define its data and operator"),
        ((ny.Scheme(),), "has no name"),
        ((Thawed(),), r"@dataclass\(frozen=True\)"),
        ((np.cos,), "pass a scheme, a curve or a problem"),
    ],
)
def test_what_cannot_be_registered(arguments, words):
    ny.register(SIXTH)
    with pytest.raises(ny.InputError, match=words):
        ny.register(*arguments)
    assert ny.SCHEMES["mine"] == SIXTH


def test_registering_again():
    for rule, options in ((SIXTH, {}), (SIXTH, {}), (SECOND, {"replace": True})):
        assert ny.register(rule, **options) is ny.SCHEMES["mine"]


def test_a_subclass_with_another_wave_is_not_measured_against_the_mie_series():
    upward, mie = Needy(ny.curves.circle(), 3), ny.Scattering(ny.curves.circle(), 3, np.pi / 2)
    solution = ny.solve(upward, "kress", 60)
    assert solution.error < 1e-13
    assert solution.far_field([1.0]) == pytest.approx(mie.exact(np.array([1.0])))


def run(capsys, line, *plugins):
    return main([*line.split(), *(f"--plugin={each}" for each in plugins)]), *capsys.readouterr()


def test_plugins_on_the_command_line(capsys):
    plugins = [
        ROOT / "examples" / f"{name}.py" for name in ("table_rule", "own_problem", "own_curve")
    ]
    line = "converge --problem line-source --curve bean --wavenumber 4 --scheme my-table,alpert-6"
    out = run(capsys, f"{line} -n 100 --json", *plugins)[1]
    ours, theirs = (row["error"] for row in json.loads(out)["rows"])
    assert ours == pytest.approx(theirs, rel=1e-3)
    for command in ("solve -n 60", "spectrum -n 60", "advise --tolerance 1e-3"):
        assert "my-table" in run(capsys, f"{command} --scheme my-table", plugins[0])[1]


@pytest.mark.parametrize("command", [each.callback.__name__ for each in app.registered_commands])
def test_every_command_takes_a_plugin(command, capsys):
    line = "outlines drawing.svg" if command == "outlines" else command
    assert run(capsys, line, "absent.py")[::2] == (
        2,
        "nysapp: There is no plug-in file 'absent.py': check its name.\n",
    )


GOOD = "import nysapp as ny\nny.register(ny.TableRule('mine', [1], [0.5], 1))\n"
LATE = """import nysapp as ny
@ny.register
class Mine(ny.Scheme):
    name = "mine"
    def local_rules(self, mesh):
        return {}[3]
"""


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (GOOD + "1 / 0", "mine.py failed at line 3. ZeroDivisionError"),
        (GOOD + "if:", "mine.py failed at line 3. SyntaxError"),
        (GOOD + "import no_such_module", "No module named"),
        (GOOD + "raise SystemExit", "failed at line 3"),
        (GOOD.replace("[1]", "[1, 2]"), "line 2. The table has nodes of shape"),
        (GOOD.replace("mine", "kress"), "line 2. The scheme name 'kress' is taken"),
        ("x = 1", "registers nothing"),
        (LATE, "mine.py failed at line 6. KeyError: 3"),
        (LATE + "import threading\nMine.lock = threading.Lock()", "cannot pickle"),
    ],
)
def test_a_plugin_that_fails_gets_one_line(text, words, tmp_path, capsys):
    (tmp_path / "mine.py").write_text(text)
    status, out, err = run(capsys, "solve --scheme mine", tmp_path / "mine.py")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err
    assert ("mine" in ny.SCHEMES) == (text == LATE)


def test_a_plugin_and_its_neighbour_reach_workers_that_have_neither_file(tmp_path, scheduler):
    (tmp_path / "my_parts.py").write_text("def rhs(t):\n    return 3 + 0 * t\n")
    (tmp_path / "mine.py").write_text(
        "import nysapp as ny, my_parts\nny.register(ny.LogEquation(lambda t, s: 0, my_parts.rhs))"
    )
    ny.load_plugin(tmp_path / "mine.py")
    (found,) = scheduler.gather([jobs.solution(ny.PROBLEMS["log-equation"], SIXTH, 20)])
    assert found.density == pytest.approx(3)


def test_no_module_above_the_problems_tests_a_problems_class():
    kinds = {
        "Helmholtz",
        "CombinedField",
        *(
            n
            for n in ny.__all__
            if isinstance(kind := getattr(ny, n), type) and issubclass(kind, ny.Problem)
        ),
    }
    for package in ("solvers", "studies", "compute", "export", "plot", "paper", "ui", "cli"):
        for file in (ROOT / "nysapp" / package).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
                if getattr(getattr(node, "func", None), "id", "") in ("isinstance", "issubclass"):
                    assert not kinds & set(re.findall(r"\w+", ast.unparse(node.args[1]))), file


def test_the_version(capsys):
    assert run(capsys, "--version")[:2] == (0, f"nysapp {ny.__version__}\n")
    assert f"\nversion: {ny.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
