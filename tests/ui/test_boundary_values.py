"""Dirichlet's and Neumann's problems on the page, and a body of revolution of one's own."""

import io
import json

import pandas as pd
import panel as pn
import pytest

import nysapp as ny
from nysapp.cli import main
from nysapp.ui.controls import _one_more_obstacle
from nysapp.ui.dialogs import download
from nysapp.ui.host import Host

HOLES = "-0.5,0,0.15;0.1,0.22,0.12;0.45,-0.15,0.1"


def after(board, **words):
    board.session.ask(words)
    assert board.session.reply.errors == ()
    return board.session.reply


@pytest.mark.parametrize("curve", ["starfish", "cavity", "l-shape", "naca"])
def test_add_puts_a_disc_inside(curve):
    board = ny.Dashboard(problem="dirichlet", curve=curve)
    for _ in range(4):
        board.session.ask(_one_more_obstacle)
        assert board.session.reply.errors == ()
    assert board.session.reply.scene.problem.curve.holes == (False, True, True, True, True)


def test_holes_are_put_aside_outside_and_come_back():
    board = ny.Dashboard(problem="neumann", curve="ellipse", obstacles=HOLES)
    problem = board.session.reply.scene.problem
    reply = after(board, side="outside")
    assert len(reply.scene.problem.curve.parts) == 1
    assert len(reply.notices) == 1
    assert "put aside" in reply.notices[0]
    assert after(board, n=200).notices == ()
    assert after(board, side="inside").scene.problem == problem
    assert after(board, problem="scattering").scene.settings.obstacles == ""
    assert after(board, problem="neumann").scene.problem == problem


def test_data_for_each_hole_goes_aside_with_them():
    board = ny.Dashboard(problem="dirichlet", curve="ellipse", obstacles=HOLES, data="0; 1")
    assert "their data" in after(board, side="outside").notices[0]
    after(board, side="inside")
    assert (board.state.data, board.state.obstacles) == ("0; 1", HOLES)


def test_a_hole_that_is_dragged_out_is_refused():
    board = ny.Dashboard(problem="dirichlet", curve="ellipse", obstacles="0,0,0.1")
    board.state.obstacles = "3,0,0.1"
    assert "lies outside" in board.session.reply.errors[0]
    assert board.state.obstacles == "0,0,0.1"


def test_each_problem_keeps_its_own_data():
    board = ny.Dashboard(problem="dirichlet", data="x^2")
    assert repr(after(board, problem="neumann").scene.problem.data) == "'sources'"
    assert repr(after(board, data="nx").scene.problem.data) == "'nx'"
    assert repr(after(board, problem="dirichlet").scene.problem.data) == "'x^2'"


def test_an_example_fills_the_box_and_a_bad_formula_stays_to_be_mended():
    board = ny.Dashboard(problem="dirichlet")
    widget = board.widgets["data"]
    widget.examples.value = widget.examples.options["Saddle"]
    assert board.state.data == widget.box.value == "x^2 - y^2"
    widget.box.value = "x^2 - z"
    assert len(board.session.reply.errors) == 1
    assert (board.state.data, widget.box.value) == ("x^2 - y^2", "x^2 - z")


def test_a_curve_with_no_body_of_revolution_gives_way_and_comes_back():
    board = ny.Dashboard(curve="drawn")
    handles = board.state.handles
    reply = after(board, problem="revolved-curve")
    assert reply.scene.problem == ny.Axisymmetric(ny.curves.ellipse())
    assert reply.notices == ("To suit the problem, the curve is now the ellipse.",)
    after(board, a=2)
    after(board, problem="scattering")
    assert (board.state.curve, board.state.handles) == ("drawn", handles)


@pytest.mark.parametrize(
    "words",
    [
        {"problem": "dirichlet", "obstacles": HOLES, "data": "0; 1"},
        {"problem": "neumann", "obstacles": HOLES, "pde": "helmholtz"},
        {"problem": "dirichlet", "side": "outside", "pde": "helmholtz"},
        {"problem": "neumann", "side": "outside", "data": "nx"},
    ],
    ids=lambda words: "-".join(words.values())[:30],
)
def test_every_tab_is_drawn_and_exported(words, scheduler):
    light = {"curve": "ellipse", "wavenumber": 2, "n": 120, "compare": "", "digits": 2}
    board = ny.Dashboard(Host(scheduler), **light | words)
    pn.panel(board)
    for tab in ("explore", "anatomy", "advice", "workshop"):
        scene = after(board, tab=tab).scene
        assert 'class="error"' not in board.page._messages.object
        assert [name for name, pane in board.page.active.items() if not pane.complete] == []
        wanted = [download(f"{name}.csv", scene, board.page.active) for name in board.page.active]
        for table in scheduler.gather(job for _, job in wanted):
            assert len(pd.read_csv(io.BytesIO(table), low_memory=False)) > 0
    scene = after(board, tab="explore").scene
    files = ("solution.svg", "detail.svg", "system.npz", "state.json")
    assert all(scheduler.gather(download(each, scene, board.page.active)[1] for each in files))
    board.session.stop()


def test_the_command_line_gives_an_annulus_its_flux(capsys):
    line = "solve --problem dirichlet --curve circle --obstacles 0,0,0.5 --data 1;0 -n 200 --json"
    assert main(line.split()) == 0
    assert json.loads(capsys.readouterr().out)["fluxes"] == pytest.approx([9.064720283654388] * 2)


def test_the_command_line_takes_a_hole_from_a_file(tmp_path, capsys):
    file = tmp_path / "frame.wkt"
    file.write_text("POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1))")
    line = f"solve --problem dirichlet --curve-file {file} --outline 1,2 --data x --grading 6"
    assert main([*line.split(), "--scheme", "helsing", "-n", "640", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert len(record["fluxes"]) == 2
    assert record["error"] < 1e-5


def test_the_command_line_revolves_a_curve(capsys):
    line = "solve --problem revolved-curve --scheme modified-gauss -n 100 --json"
    assert main(line.split()) == 0
    assert json.loads(capsys.readouterr().out)["error"] < 1e-8
