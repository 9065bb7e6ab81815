"""Open arcs on the page: how they come, what they rule out, and that they survive every export."""

from urllib.parse import parse_qsl

import numpy as np
import pytest

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.compute.job import Job
from nysapp.compute.keys import key_for
from nysapp.compute.limits import Limits
from nysapp.export.script import script
from nysapp.studies import shapes
from nysapp.studies.layout import layout
from nysapp.ui import arcs
from nysapp.ui.address import address
from nysapp.ui.changes import change
from nysapp.ui.dialogs import download
from nysapp.ui.editor import Editor, Request
from nysapp.ui.settings import DEFAULTS

SVG = b"""<svg viewBox="-3 -3 6 6" fill="none" stroke="black" stroke-width=".01">
<circle r=".5"/><path d="M1-1Q2 0 1 1"/><path d="M-1-1V1H-2"/></svg>"""
BOW = "\n".join(f"{x:.5f},{abs(x) + x * x:.5f}" for x in np.linspace(-0.5, 0.5, 41)).encode()
HOOK = {"curve": "drawn", "handles": "0,0,1,0,1,1", "curve_ends": "open"}


def upload(data, **words):
    return {"upload": data, "source": "file.txt", "open_strokes": True, **words}


def edited(*requests):
    editor = Editor(Limits())
    for words in requests:
        assert editor.reply.errors == ()
        editor.apply(Request(words))
    return editor


def outline(problem):
    return pytest.approx(problem.boundary.outline(), abs=1e-12, nan_ok=True)


@pytest.mark.parametrize(
    "requests",
    [
        [{"curve": "segment", "length": 2}],
        [{"curve": "arc", "opening": 40, "radius": 0.5}],
        [{"curve": "formula", "formula": "t/6; |t - 3|/6"}],
        [HOOK],
        [HOOK | {"corners": "sharp"}],
        [{"curve": "arc"}, {"curve": "drawn"}],
        [{"obstacles": "1,-1 to 1,0.5;0,2"}],
        [upload(SVG)],
        [upload(SVG), upload(SVG, chosen=3)],
        [upload(SVG), upload(SVG, chosen=2), {"corners": "round"}],
        [upload(BOW)],
        [upload(BOW), {"corners": "round"}],
        [upload(BOW), {"corners": "sharp"}],
        [upload(BOW), {"smoothing": 0.5}],
    ],
)
@pytest.mark.filterwarnings("ignore::nysapp.AccuracyWarning")
def test_an_arc_survives_the_address_the_state_and_the_script(requests, tmp_path, monkeypatch):
    editor = edited(*requests)
    scene = editor.reply.scene
    assert editor.reply.errors == ()
    assert scene.has_arcs

    saving = download("state.json", scene, {})[1]
    for words in (dict(parse_qsl(address(scene))), {"upload": saving.function(*saving.arguments)}):
        reply = change(DEFAULTS, words, Limits(), reset=True)
        assert (reply.errors, reply.scene.case) == ((), scene.case)

    monkeypatch.chdir(tmp_path)
    (tmp_path / "file.txt").write_bytes(requests[0].get("upload", b""))
    names = {}
    exec(script(scene, editor.outline[1] if editor.outline else 0).partition("\nn = ")[0], names)
    assert names["problem"].boundary.outline() == outline(scene.problem)


def test_open_and_closed_have_different_keys():
    xy = [[0, 0], [1, 0], [1, 1]]
    jobs = [Job(shapes.uploaded, (shapes.Points.of(xy, "", c), 0, "kept")) for c in (True, False)]
    jobs += [Job(shapes.drawn, (shapes.Points.of(xy), True, c)) for c in (True, False)]
    assert len({key_for(job).digest for job in jobs}) == len(set(jobs)) == 4


def test_a_drawing_opens_and_undo_closes_it():
    editor = edited({"curve": "drawn"})
    closed = editor.reply.scene
    assert "curve_ends" not in address(closed)
    editor.apply(Request({"curve_ends": "open"}))
    assert editor.reply.scene.has_arcs
    assert editor.reply.scene.settings.handles == closed.settings.handles
    editor.apply(Request(travel="undo"))
    assert editor.reply.scene.case == closed.case


def test_a_new_drawing_is_as_open_as_the_shape_on_show():
    assert not edited(HOOK, {"curve": "kite"}, {"curve": "drawn"}).reply.scene.has_arcs
    scene = edited(HOOK | {"corners": "sharp"}, upload(b"0,0\n2,0\n2,1"), {"curve": "drawn"})
    assert scene.reply.scene.settings.handles.xy.tolist() == [[0, 0], [2, 0], [2, 1]]


def test_an_open_formula_is_announced_once():
    typed = {"curve": "formula", "formula": "0.5 + 0.1cos(2.5t)"}
    assert "the curve is an open arc" in edited(typed).reply.notices[0]
    assert edited(typed, {"angle": 5}).reply.notices == ()


@pytest.mark.parametrize(
    "requests",
    [
        [{"curve": "segment"}, {"problem": "dirichlet"}],
        [{"problem": "point-sources"}, {"curve": "arc"}],
        [{"problem": "point-sources"}, {"obstacles": "2,0 to 2,1"}],
        [{"problem": "neumann"}, {"curve": "formula", "formula": "t; 0"}],
        [{"curve": "segment"}, {"material": "penetrable"}],
        [{"material": "impedance"}, upload(BOW)],
    ],
)
def test_what_cannot_take_an_arc_is_refused_and_the_view_stays(requests):
    reply = edited(*requests).reply
    assert "arc" in reply.errors[0]
    assert reply.scene.case == edited(requests[0]).reply.scene.case


def test_the_menus_do_not_lead_there():
    on_arc = edited({"curve": "segment"}).reply.scene
    assert arcs.barred(on_arc) == {"material": ["impedance", "penetrable"], "curve": []}
    assert {"dirichlet", "point-sources"} <= set(arcs.barred_problems(on_arc))
    assert {"conductor", "sphere"}.isdisjoint(arcs.barred_problems(on_arc))
    for words in ({"problem": "dirichlet"}, {"material": "penetrable"}):
        assert arcs.barred(edited(words).reply.scene)["curve"] == ["segment", "arc"]


def test_what_was_out_of_sight_is_put_aside_and_comes_back():
    screens = {"curve": "segment", "obstacles": "2,0 to 2,1"}
    detour = [screens, {"problem": "model"}, {"problem": "dirichlet"}, {"n": 200}]
    assert edited(*detour).reply.scene.settings.curve == "starfish"
    back = edited(*detour, {"problem": "scattering"}).reply.scene
    assert [each.has_ends for each in back.problem.boundary.parts] == [True, True]

    detour = [{"material": "penetrable"}, {"problem": "conductor"}, {"curve": "arc"}]
    detour.append({"problem": "scattering"})
    assert "it is now soft" in edited(*detour).reply.notices[0]
    assert edited(*detour, {"curve": "kite"}).reply.scene.settings["material"] == "penetrable"


def test_the_method_suits_a_screen_while_it_is_there():
    screen = {"obstacles": "1,0 to 1,1"}
    assert "To suit the ends" in edited(screen).reply.notices[0]
    assert edited(screen, {"obstacles": ""}).reply.scene.case == edited().reply.scene.case


def test_an_arc_is_drawn_as_a_line_and_never_filled():
    arc, disc = ny.curves.CURVES["arc"](), ny.curves.circle(0.2)
    drawn = layout(ny.Scattering([arc, disc], 1), "alpert-6", 120)
    assert as_xy(drawn.screens) == pytest.approx(as_xy(arc.outline()))
    assert np.abs(drawn.bodies) == pytest.approx(0.2)
