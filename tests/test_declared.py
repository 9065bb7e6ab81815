"""A declared parameter is a control, a flag, a word of the address and a script's argument."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl

import holoviews as hv
import numpy as np
import pytest
import typer

import nysapp as ny
from nysapp.cli import app, main
from nysapp.compute.limits import Limits
from nysapp.export import state_file
from nysapp.export.script import script
from nysapp.problems import catalog
from nysapp.problems.vocabulary import RESERVED
from nysapp.ui import guidance
from nysapp.ui.address import address, texts
from nysapp.ui.changes import change
from nysapp.ui.settings import DEFAULTS, PAGE_SETTINGS
from nysapp.ui.views import field
from nysapp.ui.views.base import Drawn
from nysapp.ui.views.titles import title

ROOT = Path(__file__).parents[1]
YUKAWA = ROOT / "examples" / "yukawa.py"
LIMITS = Limits()

pytestmark = pytest.mark.usefixtures("registry")


def scene_at(query):
    reply = change(DEFAULTS, dict(parse_qsl(query, keep_blank_values=True)), LIMITS, reset=True)
    assert reply.errors == ()
    return reply.scene


def scripted(scene):
    """The problem that the exported script makes."""
    lines = script(scene).partition("\nn = ")[0].splitlines()
    names = {}
    exec("\n".join(line for line in lines if "load_plugin" not in line), names)
    return names["problem"]


def assert_survives(scene):
    saved = state_file.write(texts(scene), None)
    assert scene_at(address(scene)).problem == scene.problem
    assert change(DEFAULTS, {"upload": saved}, LIMITS).scene.problem == scene.problem
    assert scripted(scene) == scene.problem


def solved(capsys, line):
    status = main(["solve", "-n", "40", "--json", *line.split()])
    out, err = capsys.readouterr()
    return json.loads(out)["problem"] if status == 0 else err


ONE_FILE = """
import holoviews as hv
import nysapp as ny
from nysapp.cli import main
from nysapp.export.script import script
from nysapp.ui.address import address
from nysapp.ui.views import field
from nysapp.ui.views.base import Drawn
from nysapp.ui.views.titles import title

board = ny.Dashboard(problem="conductor")
widget = board.widgets["voltage"]
assert widget in board.page.controls.layout.objects
widget.slider.value = widget.stops.index(2.5)
scene = board.session.reply.scene
assert scene.problem.voltage == 2.5
assert "voltage=2.5" in address(scene)
assert "voltage=2.5" in script(scene)
heading = title(field.potential, scene, Drawn(hv.Overlay(), "", []))
assert "voltage = 2.5" in " ".join(heading.split())
assert main("solve --problem conductor --voltage 11".split()) == 2
assert main("solve --help".split()) == 0
"""


@pytest.mark.exhaustive
def test_a_new_parameter_of_a_built_in_problem_is_an_edit_to_one_file(tmp_path):
    for folder in ("nysapp", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    file = tmp_path / "nysapp" / "problems" / "conductor.py"
    declared = '    voltage: float = parameter(1.0, 0, 10, help="Of the metal.")\n    title = '
    text = file.read_text("utf-8").replace("    title = ", declared, 1)
    imports = "from nysapp.parameters import parameter\nfrom nysapp."
    file.write_text(text.replace("from nysapp.", imports, 1), "utf-8")
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "COLUMNS": "200"}
    ran = subprocess.run(
        [sys.executable, "-c", ONE_FILE], cwd=tmp_path, env=environment, capture_output=True
    )
    assert ran.returncode == 0, ran.stderr.decode()
    assert "The voltage cannot be 11: use a number from 0 to 10." in ran.stderr.decode()
    assert "Of the metal." in ran.stdout.decode()


@pytest.mark.parametrize(
    "query",
    [
        "material=impedance&impedance=2%2B1i&angle=30",
        "coupling=0&curve=ellipse&a=2&obstacles=0,3",
        "problem=dirichlet&data=x^2&curve=square&grading=4&obstacles=0,0,0.1&scheme=kress",
        "problem=neumann&pde=helmholtz&wavenumber=2&side=outside&data=nx&obstacles=2,0",
        "problem=revolved-curve&curve=formula&formula=2%2Bcos t;sin t",
        "problem=sphere",
    ],
)
def test_a_problem_survives_its_link_its_saved_state_and_its_script(query):
    assert_survives(scene_at(query))


def test_a_plugins_equation_joins_the_choice_with_its_own_parameter():
    ny.load_plugin(YUKAWA)
    scene = scene_at("problem=dirichlet&pde=yukawa&decay=5")
    assert scene.problem.pde == ny.PDES["yukawa"](5)
    assert "κ\xa0=\xa05" in title(field.potential, scene, Drawn(hv.Overlay(), "", []))
    assert_survives(scene)
    (error,) = change(scene.settings, {"decay": "31"}, LIMITS).errors
    assert error == "Decay cannot be 31: use a number from 0.1 to 30."


@pytest.mark.parametrize(
    "line", [f"--plugin {YUKAWA} --decay 5", f"--decay 5 --plugin={YUKAWA}", "--decay 5"]
)
def test_a_plugins_flag_comes_in_any_order(line, capsys, monkeypatch):
    if "--plugin" not in line:
        monkeypatch.setenv("NYSAPP_PLUGIN", str(YUKAWA))
    assert "decay=5.0" in solved(capsys, f"--problem screened-core {line}")


def test_a_plugins_flag_has_its_help_and_applies_only_to_its_owner(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "250")
    assert main(["solve", "--help", "--plugin", str(YUKAWA)]) == 0
    assert "--decay" in capsys.readouterr().out
    refusal = solved(capsys, "--problem dirichlet --decay 2")
    assert "--decay does not apply to --pde laplace" in refusal


def test_a_plain_number_is_a_parameter_too(capsys):
    ny.load_plugin(ROOT / "tests" / "release" / "2c36f62" / "examples" / "own_kernel.py")
    assert ny.Dashboard(problem="screened").widgets["decay"].value == 3
    assert_survives(scene_at("problem=screened&decay=2.5"))
    assert "decay=2.5" in solved(capsys, "--problem screened --decay 2.5")
    assert "use a finite number" in solved(capsys, "--problem screened --decay nan")


def test_undeclared_arguments_that_scattering_has_mean_the_same():
    ny.load_plugin(ROOT / "tests" / "release" / "2c36f62" / "examples" / "own_problem.py")
    problem = scene_at("problem=line-source&angle=90").problem
    assert (problem.wavenumber, problem.angle) == (28, np.pi / 2)


@dataclass(frozen=True)
class Crowded(ny.Conductor):
    order: int = 3
    a: float = 7.0
    index: float = ny.parameter(20.0, 10, 30)
    side: float = 2.0
    earthed: bool = False


def test_a_word_that_is_in_use_is_qualified_or_goes_to_the_owner_on_show(capsys):
    ny.register(Crowded)
    query = "problem=crowded&curve=ellipse&a=2&crowded_a=8&crowded_order=4&index=25&side=3"
    scene = scene_at(query + "&earthed=yes")
    assert scene.problem == Crowded(ny.curves.ellipse(2), 4, 8, 25, 3, True)
    assert dict(parse_qsl(query)).items() <= texts(scene).items()
    assert_survives(scene)
    glass = change(scene.settings, {"problem": "scattering", "material": "penetrable"}, LIMITS)
    assert glass.scene.problem.material == ny.Penetrable(1.5)
    assert_survives(glass.scene)
    assert change(glass.scene.settings, {"problem": "crowded"}, LIMITS).scene.problem.index == 25
    assert not scene_at("problem=dirichlet&side=outside").problem.interior
    assert "order=4, a=7.0, index=12.0" in solved(
        capsys, "--problem crowded --crowded-order 4 --index 12"
    )


def test_the_reserved_words_are_all_of_the_pages_and_the_commands():
    flags = set()
    for name in ("solve", "converge", "spectrum", "advise"):
        for each in typer.main.get_command(app).commands[name].params:
            flags.update(flag.lstrip("-").replace("-", "_") for flag in each.opts)
    declared = {option.word for option in catalog.vocabulary().options.values()}
    assert {*PAGE_SETTINGS, *flags} - declared <= RESERVED


def test_a_plugins_name_wins_over_a_later_built_in():
    ny.register(Crowded, "dirichlet")
    ny.register(Crowded, "Neumann")
    assert type(scene_at("problem=dirichlet").problem) is Crowded
    assert type(scene_at("problem=neumann").problem) is Crowded
    assert type(scene_at("problem=nysapp-dirichlet&data=x").problem) is ny.Dirichlet
    assert "Holes" not in [each.label for each in guidance.sights()]
    with pytest.raises(ny.InputError, match="is taken"):
        ny.register(Crowded, "conductor")


@dataclass(frozen=True)
class Flower(ny.Curve):
    petals: int = ny.parameter(3, 2, 9)
    radius: float = 2.0

    def point(self, t):
        return (self.radius + 0.2 * np.cos(self.petals * t)) * np.exp(1j * t)


@dataclass(frozen=True)
class Felt(ny.Impedance):
    lam: complex = ny.parameter(0.5, 0, 1, word="softness")


def test_a_curve_and_a_material_of_ones_own_have_parameters():
    ny.register(Flower)
    ny.register(Felt)
    scene = scene_at("curve=flower&petals=4&material=felt&softness=0.25&wavenumber=2")
    assert scene.problem == ny.Scattering(Flower(petals=4), 2, material=Felt(0.25))
    assert texts(scene)["radius"] == "2"
    assert_survives(scene)


def test_a_parameter_that_could_have_no_control_is_refused_at_once():
    @dataclass(frozen=True)
    class Astray(ny.Conductor):
        depth: float = ny.parameter(5.0, 0, 1)

    @dataclass(frozen=True)
    class Bare(ny.Conductor):
        depth: float = ny.parameter(low=0, high=1)

    for kind, words in ((Astray, "depth cannot be 5"), (Bare, "cannot be made without its depth")):
        with pytest.raises(ny.InputError, match=words):
            ny.register(kind)


def test_a_plugin_that_fails_on_a_value_leaves_the_last_good_view(tmp_path):
    (tmp_path / "frail.py").write_text(
        "import dataclasses, nysapp as ny\n"
        "@ny.register\n"
        "@dataclasses.dataclass(frozen=True)\n"
        "class Frail(ny.Conductor):\n"
        "    size: float = 1.0\n"
        "    def __post_init__(self):\n"
        "        1 / self.size\n"
    )
    ny.load_plugin(tmp_path / "frail.py")
    reply = change(scene_at("problem=frail").settings, {"size": "0"}, LIMITS)
    assert reply.scene.problem.size == 1
    assert "frail.py failed at line 7. ZeroDivisionError" in reply.errors[0]
