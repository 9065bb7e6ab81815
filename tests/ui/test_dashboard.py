"""The dashboard from Python, with no browser: its state, its widgets, its plots and its files."""

import io

import holoviews as hv
import numpy as np
import pandas as pd
import panel as pn
import pytest

import nysapp as ny
from nysapp.text import brief
from nysapp.ui.dialogs import download
from nysapp.ui.host import Host
from nysapp.ui.live_plot import LivePlot
from nysapp.ui.state import WORDS

KITE = ny.Scattering(ny.curves.kite(), 5)


@pytest.fixture
def shown(scheduler):
    """In a script, a dashboard that is on show waits for its results."""
    boards = []

    def show(**words):
        boards.append(ny.Dashboard(Host(scheduler), **{"wavenumber": 3, "n": 40} | words))
        pn.panel(boards[-1])
        return boards[-1]

    yield show
    for board in boards:
        board.session.stop()


def test_state_and_widgets_are_bound_both_ways():
    board = ny.Dashboard(curve="kite", wavenumber=5, n=200)
    assert isinstance(board, pn.viewable.Viewer)
    assert (board.state.curve, board.widgets["wavenumber"].value) == ("kite", 5)
    board.state.scheme, board.widgets["n"].value = "kress", 240
    assert (board.widgets["scheme"].value, board.state.n) == ("kress", 240)
    assert board.session.reply.scene.case == (KITE, ny.SCHEMES["kress"], 240)
    board.widgets["scheme"].value = "helsing"
    board.widgets["n"].slider.value += 1
    assert (board.state.n, board.widgets["n"].box.value) == (272, "272")
    for word in WORDS:
        assert isinstance(board.widgets[word], pn.widgets.WidgetBase)
        assert board.widgets[word].value == getattr(board.state, word)


def test_a_value_that_is_refused_gives_way_to_the_last_good_one():
    board = ny.Dashboard(n=200)
    for target, name in ((board.state, "n"), (board.widgets["n"], "value")):
        setattr(target, name, 5)
        assert (board.state.n, board.widgets["n"].value) == (200, 200)
        assert "too few nodes" in board.session.reply.errors[0]


def test_a_widget_takes_from_a_program_what_its_box_takes():
    board = ny.Dashboard()
    board.widgets["wavenumber"].value = "2*pi"
    assert board.state.wavenumber == board.widgets["wavenumber"].value == 2 * np.pi
    for refused in ("many", 99):
        board.widgets["arms"].value = refused
        assert (board.state.arms, board.widgets["arms"].value) == (5, 5)
        assert str(refused) in board.session.reply.errors[0]
    board.widgets["handles"].value, board.widgets["window"].value = "0,0,1,0,0,1", (0, 2, 0, 1)
    assert board.state.handles.xy.tolist() == [[0, 0], [1, 0], [0, 1]]
    assert (board.state.window, board.widgets["window"].box.value) == (
        (0, 2, 0, 1),
        "0.0,2.0,0.0,1.0",
    )


@pytest.mark.parametrize("scheme", ["kress", "modified-gauss", "helsing", "qbx"])
def test_each_step_of_a_slider_changes_n(scheme):
    board, sizes = ny.Dashboard(scheme=scheme), []
    slider = board.widgets["n"].slider
    slider.value = 0
    for _ in range(slider.end):
        sizes.append(board.state.n)
        slider.value += 1
    assert min(np.diff(sizes)) > 0


def test_a_negative_direction_has_its_place_on_the_slider():
    widget = ny.Dashboard(angle=-45).widgets["angle"]
    assert (widget.value, widget.stops[widget.slider.value]) == (-45, 315)


def test_undo_brings_back_the_drawing_and_not_the_tab_or_theme():
    board = ny.Dashboard(curve="drawn", tab="lessons")
    handles = board.state.handles
    board.state.param.update(curve="kite", tab="anatomy", theme="dark")
    board.session.undo()
    assert (board.state.curve, board.state.handles) == ("drawn", handles)
    assert (board.state.tab, board.state.theme) == ("anatomy", "dark")


def test_a_choice_that_is_not_on_offer_gives_way(shown):
    board = shown(problem="point-sources").state
    board.wave, board.problem = "total", "sphere"
    board.scheme = "kress"
    assert (board.wave, board.scheme) == ("scattered", "alpert-10")


@pytest.mark.parametrize(
    ("words", "message"),
    [({"n": 5}, "too few nodes"), ({"wavenumbr": 3}, "Did you mean"), ({"curve": "x"}, "Unknown")],
)
def test_a_program_is_told_at_once(words, message):
    with pytest.raises(ny.InputError, match=message):
        ny.Dashboard(**words)


def test_it_takes_values_as_well_as_text_and_whatever_is_registered_later(registry):
    rule = ny.register(ny.TableRule("late", [1], [0.5], 1))
    corners = np.array([[0, 0], [1, 0], [0, 1.0]])
    board = ny.Dashboard(
        scheme=rule, compare=["kress", rule], curve="drawn", handles=corners, n=np.int64(90)
    )
    assert (board.widgets["scheme"].value, board.state.compare) == ("late", ["kress", "late"])
    assert board.state.handles.xy.tolist() == corners.tolist()


def test_the_solution_follows_and_a_tab_is_built_when_first_opened(shown):
    board = shown(curve="kite", wavenumber=5)
    board.state.n = 64
    assert board.solution.density == pytest.approx(ny.solve(KITE, "alpert-10", 64).density)
    assert (len(board.page.panes), "beside" in board.widgets.made) == (4, False)
    board.state.tab = "anatomy"
    assert (len(board.page.panes), "beside" in board.widgets.made) == (10, True)


def test_a_marked_direction_outlasts_a_redraw(shown):
    board = shown()
    board.direction, board.state.n = 90, 60
    (ray,) = (
        each for each in board.page.panes["solution"].plot.object if each.group == "direction"
    )
    assert np.diff(ray.array(), axis=0)[0] / np.ptp(ray["y"]) == pytest.approx([0, 1])


def test_swapped_data_is_what_holoviews_would_render():
    """This also guards the parts of Bokeh that the pane leans on."""
    live, figures = LivePlot(plot="p"), []
    for name, n in (("kapur-rokhlin-6", 40), ("alpert-10", 60), ("kress", 50)):
        table = ny.convergence(KITE, ["kress", "zeta-16", name][n // 50 :], [n, 2 * n])
        live.object = picture = ny.plot.convergence(table, current=(name, n))
        figures.append(live.figure)
        filled = [
            each for each in live.figure.renderers if any(map(len, each.data_source.data.values()))
        ]
        for ours, theirs in zip(filled, hv.render(picture).renderers, strict=True):
            assert type(ours.glyph) is type(theirs.glyph)
            for key, column in ours.data_source.data.items():
                if key not in ("xs", "ys"):  # HoloViews closes and turns a polygon
                    np.testing.assert_array_equal(column, theirs.data_source.data[key])
            for key in {"line_color", "fill_color", "line_width"} & ours.glyph.properties():
                looks = [getattr(each.glyph, key) for each in (ours, theirs)]
                assert len({getattr(each, "value", each) for each in looks}) == 1
    assert len(set(figures)) == 1, "the plot on show stays"
    live.object = ny.plot.spectrum(ny.spectrum(KITE, "kress", 30))
    assert live.figure is not figures[0], "unless its axes change"


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("tab=anatomy scheme=qbx n=48", "target kernel rule matrix pick unknown"),
        ("tab=anatomy problem=sphere unknown=decay mode=3", "kernel matrix unknown"),
        (
            "tab=anatomy problem=model scheme=trapezoid entries=correction unknown=eigenvector",
            "matrix unknown",
        ),
        ("problem=model spectrum=gmres", "solution spectrum detail"),
        ("problem=starfish-torus spectrum=magnitude", "solution spectrum detail"),
        ("problem=point-sources wave=error pattern=db theme=dark", "solution detail"),
        ("tab=advice problem=model digits=1", "advice"),
    ],
)
def test_a_pane_exports_its_data_and_its_figure(words, names, shown, scheduler):
    board = shown(**dict(each.split("=") for each in words.split()))
    scene = board.session.reply.scene
    for name in names.split():
        wanted = (download(f"{name}.{kind}", scene, board.page.panes)[1] for kind in ("csv", "svg"))
        table, figure = scheduler.gather(wanted)
        numbers = pd.read_csv(io.BytesIO(table), low_memory=False).select_dtypes("number")
        assert len(numbers.dropna(how="all")) >= 8
        assert f"<!-- {board.page.panes[name].view.title}: " in figure.decode()
        assert b"#191f27" not in figure, "print is light"


def test_a_pane_that_is_not_done_is_not_exported():
    board = ny.Dashboard()
    with pytest.raises(ny.InputError, match="still being computed"):
        download("solution.csv", board.session.reply.scene, board.page.panes)


def test_the_gmres_figure_keeps_the_tables_columns(shown, scheduler):
    board = shown(problem="point-sources", spectrum="gmres", compare="kress,kapur-rokhlin-10")
    scene = board.session.reply.scene
    (figure,) = scheduler.gather([download("spectrum.svg", scene, board.page.panes)[1]])
    for name in scene.compared:
        found = ny.spectrum(scene.problem, name, 40)
        entry = f"{ny.SCHEMES[name].label}, cond. {brief(found.condition_number)}"
        entry += f", steps {found.gmres_iterations}"
        assert entry in figure.decode()
    assert figure.decode().count(", cond. ") == 3


@pytest.mark.parametrize("scheme", ["kress", "rcip", "helsing"])
@pytest.mark.parametrize("material", ["soft", "hard"])
def test_every_pane_of_a_screen_is_drawn(shown, scheme, material):
    board = shown(curve="arc", material=material, scheme=scheme, n=96, compare="")
    for words in ({}, {"tab": "anatomy"}, {"anatomy_of": "corner"}):
        board.state.param.update(**words)
        assert all(pane.complete and pane.drawn for pane in board.page.active.values())
