"""Flows on the page, in pictures and in exports."""

import contextlib
import io

import holoviews as hv
import numpy as np
import panel as pn
import pytest

import nysapp as ny
from nysapp.export.script import script
from nysapp.studies import streamlines
from nysapp.studies.flow import flow_picture, surface_pressure
from nysapp.studies.pictures import Grid
from nysapp.ui.dialogs import download
from nysapp.ui.host import Host

BODIES = {"curve": "circle", "obstacles": "0.5,0,0.2;-0.4,0.3,0.2", "data": "rest; spin; tow 0, 1"}
SCENES = {
    "inside": {"problem": "stokes-flow", "viscosity": 2, **BODIES},
    "outside": {"problem": "dirichlet", "pde": "stokes", "side": "outside", "curve": "ellipse"},
    "stream": {
        "problem": "potential-flow",
        "curve": "teardrop",
        "obstacles": "1,2,0.3",
        "angle": 170,
    },
}


@pytest.fixture(params=SCENES)
def board(request, scheduler):
    board = ny.Dashboard(
        Host(scheduler), scheme="kress", n=120, compare="", **SCENES[request.param]
    )
    pn.panel(board)
    yield board
    board.session.stop()


def test_every_pane_is_drawn_and_exported(board, scheduler):
    for words in ({}, {"interior": "pressure"}, {"interior": "error"}, {"tab": "anatomy"}):
        board.state.param.update(**words)
        panes, scene = board.page.active, board.session.reply.scene
        assert all(pane.complete and pane.drawn for pane in panes.values())
        if words.get("interior") == "pressure":
            wanted = ["solution.svg", "solution.csv", "detail.csv", "system.npz"]
            files = scheduler.gather(download(each, scene, panes)[1] for each in wanted)
            assert "streamlines over the pressure" in files[0].decode().replace("\xa0", " ")
            assert b"streamline," in files[1]


def test_the_script_gives_the_same_solution(board):
    names = {}
    source = script(board.session.reply.scene).partition("spectrum =")[0]
    with contextlib.redirect_stdout(io.StringIO()):
        exec(source, names)
    assert names["solution"].forces == pytest.approx(board.solution.forces, abs=1e-12)


def test_only_a_flow_has_a_pressure_to_show():
    board = ny.Dashboard(problem="stokes-flow", interior="pressure")
    assert board.session.reply.scene.interior_view == "pressure"
    board.state.problem = "conductor"
    assert board.session.reply.scene.interior_view == "solution"


def test_streamlines_follow_the_flow_however_faint_and_close_on_themselves():
    x = np.linspace(-1, 1, 201)
    z = x + 1j * x[:, None]
    lines = streamlines.through(np.where(abs(z) < 1, 1j * z * abs(z) ** 12, np.nan), -1 - 1j, 0.01)
    each = [
        line[:-1]
        for line in np.split(lines.points, 1 + np.flatnonzero(np.isnan(lines.points)))[:-1]
    ]
    assert min(abs(line[0]) for line in each) < 0.15
    assert len(each) > 8
    for line in each:
        assert np.ptp(np.abs(line)) < 0.01
        assert (np.angle(line[1:-1] / line[:-2]) > 0).all()
    assert sum(line[0] == line[-1] for line in each) > 8


def test_the_arrows_are_the_forces_on_the_bodies():
    curves = [ny.curves.circle(0.2).moved(x, 0) for x in (-0.5, 0.5)]
    problem = ny.Dirichlet([curves[0], ny.curves.circle(), curves[1]], "1, 0; 0; 0, 1", ny.Stokes())
    solution = ny.solve(problem, "kress", 160)
    found = flow_picture(solution, Grid((-1, 1, -1, 1), 40), "speed")
    assert found.centres == pytest.approx([-0.5, 0.5])
    forces = solution.forces[[0, 2]] @ [1, 1j]
    assert found.forces / abs(found.forces[0]) == pytest.approx(forces / abs(forces[0]))


@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
def test_the_pictures_of_a_wing(backend):
    solution = ny.solve(ny.PotentialFlow(ny.curves.naca(12), 0.1), "rcip", 160)
    found = surface_pressure(solution)
    upper, lower = found.coefficients[found.is_upper], found.coefficients[~found.is_upper]
    assert upper.min() < -2 < lower.min()
    assert lower.max() == pytest.approx(1, abs=0.01)
    both = ny.plot.flow(solution, "pressure") + ny.plot.pressure_coefficient(solution)
    assert hv.render(both, backend=backend) is not None
    with pytest.raises(ny.InputError, match="no flow"):
        ny.plot.flow(ny.solve(ny.Conductor(ny.curves.circle()), "kress", 8))
