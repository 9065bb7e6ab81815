"""A file's holes, which a penetrable body keeps."""

import json

import pytest

import nysapp as ny
from nysapp.cli import main
from nysapp.compute.limits import Limits
from nysapp.export import state_file
from nysapp.export.script import script
from nysapp.ui.address import texts
from nysapp.ui.changes import change
from nysapp.ui.settings import DEFAULTS

pytestmark = pytest.mark.filterwarnings("ignore:Left out")
GLASS = ny.Penetrable(1.5, 2)
RING = (
    '<svg xmlns="http://www.w3.org/2000/svg"><path fill-rule="evenodd" d="'
    + "".join(f"M{r} 0A{r} {r} 0 0 0 -{r} 0A{r} {r} 0 0 0 {r} 0Z" for r in (1, 0.7, 0.3))
    + '"/></svg>'
)
EXACT = ny.Scattering([ny.curves.circle(r) for r in (1, 0.7, 0.3)], 2, material=GLASS)
WIDTH = EXACT.exact_quantities()["scattering cross-section"]


@pytest.fixture
def ring(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ring.svg").write_text(RING)
    return "ring.svg"


def width(problem):
    return ny.solve(problem, "helsing", 640).scattering_cross_section


def test_in_the_library(ring):
    curve = ny.curves.from_file(ring)
    assert width(ny.Scattering(curve.moved(3, 1), 2, material=GLASS)) == pytest.approx(WIDTH)
    halved = ny.Scattering([curve.transformed(0.5, 1)], 4, material=[GLASS])
    assert width(halved) == pytest.approx(WIDTH / 2)
    assert len(ny.Scattering(ny.curves.outlines(ring), 2).curve.parts) == 1
    solid = ny.Scattering(ny.curves.from_file(ring, outline=1), 2, material=GLASS)
    assert len(solid.curve.parts) == 1


def test_on_the_command_line(ring, capsys):
    flags = "--material penetrable --ratio 2 --wavenumber 2 --scheme helsing -n 640 --json"
    assert main(f"solve --curve-file {ring} {flags}".split()) == 0
    found = json.loads(capsys.readouterr().out)["scattering_cross_section"]
    assert found == pytest.approx(WIDTH)


def test_on_the_page_and_in_its_link_state_and_script(ring):
    words = {"upload": RING.encode(), "source": ring, "wavenumber": 2}
    soft = change(DEFAULTS, words, Limits()).scene
    glass = change(soft.settings, {"material": "penetrable", "ratio": 2}, Limits()).scene
    assert [len(each.problem.curve.parts) for each in (soft, glass)] == [1, 3]
    assert width(glass.problem) == pytest.approx(WIDTH)
    saved = state_file.write(texts(glass), glass.settings.points)
    for words in (texts(glass), {"upload": saved}):
        assert change(DEFAULTS, words, Limits(), reset=True).scene.problem == glass.problem
    names = {}
    exec(script(glass).partition("\nn = ")[0], names)
    assert names["problem"] == glass.problem
