"""Obstacles with their own materials, sizes and turns, and sources, on the page."""

import io

import numpy as np
import panel as pn
import pytest

import nysapp as ny
from nysapp.cli import main
from nysapp.compute.limits import Limits
from nysapp.export.script import script
from nysapp.ui.address import texts
from nysapp.ui.changes import change, scene_for
from nysapp.ui.dialogs import download
from nysapp.ui.host import Host
from nysapp.ui.settings import DEFAULTS

GLASS = ny.Penetrable(1.5)
THREE = {"curve": "ellipse", "material": "penetrable", "obstacles": "0.3,0,0.2;3,0"}
THREE |= {"wavenumber": 3, "scheme": "alpert-6", "n": 150, "compare": ""}
OWN = THREE | {"each_obstacle": "2:soft;3:impedance,impedance=2,size=0.5,turn=90"}


@pytest.fixture
def board(scheduler):
    board = ny.Dashboard(Host(scheduler), **THREE)
    yield board
    pn.panel(board)
    board.session.stop()


def problem(board):
    return board.session.reply.scene.problem


def test_the_controls_are_the_selected_obstacles_and_each_edit_is_one_step(board):
    states = [problem(board)]
    assert states[0].materials == (GLASS, ny.Penetrable(1), GLASS)
    board.state.selected_obstacle = "3"
    for word, value in {
        "index": 2,
        "material": "hard",
        "obstacle_size": 0.5,
        "obstacle_turn": 90,
    }.items():
        setattr(board.state, word, value)
        states.append(problem(board))
    assert states[1].materials[::2] == (GLASS, ny.Penetrable(2))
    assert states[-1].materials[::2] == (GLASS, ny.Hard())
    assert states[-1].curve.parts[2].point(0.0) == pytest.approx(3 + 0.5j)
    board.state.selected_obstacle = "1"
    assert (board.state.material, board.state.obstacle_size) == ("penetrable", 1)
    for earlier in states[-2::-1]:
        board.session.undo()
        assert problem(board) == earlier


def test_a_refused_material_changes_nothing(board):
    before = problem(board)
    board.state.selected_obstacle = "1"
    board.state.material = "soft"
    assert "no wave gets in" in board.session.reply.errors[0]
    assert (problem(board), board.state.material) == (before, "penetrable")


def test_nested_curves_are_put_aside_for_a_problem_that_takes_none(board):
    board.session.ask(OWN)
    before = problem(board)
    board.state.problem = "conductor"
    assert len(problem(board).curve.parts) == 1
    board.state.problem = "scattering"
    assert problem(board) == before


def test_the_last_obstacle_hands_its_material_to_the_usual_controls(board):
    board.session.ask({"obstacles": "3,0", "each_obstacle": "1:hard;2:soft"})
    board.state.obstacles = ""
    assert (board.state.material, board.state.each_obstacle) == ("hard", "")


@pytest.mark.parametrize("name", ["scattering", "line-source", "beam"])
def test_the_link_and_the_script_give_the_same_problem(name):
    scene = scene_for(OWN | {"problem": name, "selected_obstacle": 2}, Limits())
    assert scene.problem.materials == (GLASS, ny.Soft(), ny.Impedance(2))
    assert change(DEFAULTS, texts(scene), Limits(), reset=True).scene.problem == scene.problem
    names = {}
    exec(script(scene).partition("\nn = ")[0], names)
    assert names["problem"] == scene.problem


@pytest.mark.parametrize("name", ["scattering", "line-source"])
def test_every_pane_is_drawn_and_exported(board, scheduler, name):
    pn.panel(board)
    board.session.ask(OWN | {"problem": name, "pattern": "backscatter"})
    wanted = ["solution.svg", "detail.csv", "system.npz"]
    _, _, system = scheduler.gather(
        download(each, board.session.reply.scene, board.page.active)[1] for each in wanted
    )
    system = np.load(io.BytesIO(system))
    assert system["matrix"] @ system["density"] == pytest.approx(system["rhs"], abs=1e-12)
    views = {"wave": "error"}, {"tab": "anatomy", "target": 70}, {"entries": "skeleton"}
    for words in ({}, *views):
        board.session.ask(words)
        assert all(pane.complete and pane.drawn for pane in board.page.active.values())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hard", "names no obstacle"),
        ("4:hard", "no obstacle 4"),
        ("2:glass", "Unknown material"),
        ("2:hard,soft", "one material"),
        ("2:hard,index=2", "index"),
        ("2:hard;2:soft", "twice"),
        ("2:size=0", "size"),
        ("3:penetrable,index=-1", "The index"),
    ],
)
def test_refusals(text, words, capsys):
    line = ["solve", "--material", "penetrable", "--obstacles", "0,0,0.1;3,0", "--each-obstacle"]
    assert main([*line, text]) == 2
    assert words in capsys.readouterr().err
