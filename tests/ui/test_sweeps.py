"""The Sweep tab's panes, files and scripts."""

import holoviews as hv
import numpy as np
import panel as pn
import pytest
from scipy.special import jn_zeros

import nysapp as ny
from nysapp.export.script import script
from nysapp.ui.dialogs import download
from nysapp.ui.host import Host

SWEEP = {"tab": "sweep", "curve": "circle", "wavenumber": 3, "scheme": "kress", "n": 40}
DRUM = SWEEP | {"sweep_of": "drum"}


@pytest.fixture
def opened(scheduler):
    boards = []

    def open_board(**words):
        boards.append(ny.Dashboard(Host(scheduler), **{"compare": ""} | words))
        pn.panel(boards[-1])
        return boards[-1]

    yield open_board
    for each in boards:
        each.session.stop()


def ran(board):
    printed = []
    exec(script(board.session.reply.scene), {"print": printed.append})
    return printed


@pytest.mark.parametrize(
    ("words", "panes"),
    [
        (SWEEP, "sweep race_along resonances"),
        (SWEEP | {"sweep_over": "radius", "sweep_quantity": "error"}, "sweep"),
        (SWEEP | {"problem": "conductor"}, "sweep race_along"),
        (DRUM, "modes race_for weyl"),
    ],
)
def test_every_pane_is_drawn_and_exported(opened, scheduler, words, panes):
    board = opened(**words)
    active, scene = board.page.active, board.session.reply.scene
    assert " ".join(active) == panes
    assert all(pane.complete and pane.drawn for pane in active.values())
    wanted = [f"{name}.{kind}" for name in active for kind in ("csv", "svg")]
    files = scheduler.gather(download(each, scene, active)[1] for each in wanted)
    assert all(each.count(b"\n") > 3 for each in files)


def test_panes_that_have_nothing_to_show_say_why(opened):
    assert (
        "Choose a problem"
        in opened(tab="sweep", problem="model").page.active["nothing"].drawn.caption
    )
    long = opened(**DRUM | {"curve": "formula", "formula": "1 + 0.4cos(60t)"})
    assert "nysapp modes" in long.page.active["too_large"].drawn.caption


def test_the_scripts_give_what_the_panes_show(opened):
    board = opened(**SWEEP | {"sweep_over": "angle", "curve": "ellipse"})
    (shown,) = board.page.active["sweep"].drawn.data
    (table,) = ran(board)
    column = "scattering_cross_section"
    assert table[column].tolist() == pytest.approx(shown[column].tolist(), rel=1e-12)
    found = ran(opened(**DRUM))[0]
    assert found["wavenumber"][0] == pytest.approx(jn_zeros(0, 1)[0], rel=1e-13)


def test_a_drum_gives_the_problem_back(opened):
    board = opened(**SWEEP | {"material": "hard"})
    before = board.session.reply.scene.problem
    board.state.sweep_of = "drum"
    board.state.tab = "explore"
    assert board.session.reply.scene.problem == before


def test_an_empty_range_is_refused_and_the_last_one_stays(opened):
    board = opened(**SWEEP | {"sweep_over": "radius", "sweep_from": 1, "sweep_to": 2})
    board.session.ask({"sweep_from": 2.5})
    assert "is empty" in board.session.reply.errors[0]
    assert board.session.reply.scene.sweep.first == 1


def test_the_pictures_in_the_library():
    disc = ny.curves.circle()
    table = ny.sweep(ny.Scattering(disc, 1), "kress", 32, wavenumber=[2, 1, 3])
    line = ny.plot.sweep(table, "scattering_cross_section").traverse(lambda e: e, [hv.Curve])[0]
    assert line.dimension_values(0).tolist() == [1, 2, 3]
    assert (
        line.dimension_values(1).tolist() == table["scattering_cross_section"][[1, 0, 2]].tolist()
    )
    modes = ny.drum_modes(disc, 0, 4)
    (image,) = ny.plot.modes(modes).traverse(lambda e: e, [hv.Image])
    assert np.nanmax(np.abs(image.data)) == pytest.approx(1, abs=0.05)
    steps = ny.plot.staircase(modes).traverse(lambda e: e, [hv.Curve])[-1]
    assert steps.dimension_values(1).max() == 3
    with pytest.raises(ny.InputError, match="no sweep"):
        ny.plot.sweep(modes)
