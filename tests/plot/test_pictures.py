"""Each picture holds its result's numbers, renders with both libraries, and composes."""

import subprocess
import sys
from dataclasses import replace

import holoviews as hv
import matplotlib.pyplot as plt
import numpy as np
import pytest
from bokeh.models import HoverTool
from matplotlib.figure import Figure

import nysapp as ny
from nysapp.export import figure as printed
from nysapp.studies import anatomy
from nysapp.studies.typed_integral import sampling, typed_integral

PROBLEM = ny.Scattering(ny.curves.kite(), 5)
CASE = PROBLEM, "alpert-10", 80
SOLUTION, SPECTRUM = ny.solve(*CASE), ny.spectrum(*CASE)
TABLE = ny.convergence(PROBLEM, ["kress", "alpert-6"], [40, 80, 160])
LINE, BODY = (
    ny.solve(ny.ModelEquation(), "kress", 40),
    ny.solve(ny.Axisymmetric("sphere", 3), "alpert-2", 20),
)
SAMPLING = sampling(typed_integral("cos(s) K", ny.Log()), ny.SCHEMES["alpert-6"], 32)
PICTURES = {
    "field": lambda **k: ny.plot.field(SOLUTION, **k),
    "error": lambda **k: ny.plot.field(SOLUTION, "error", **k),
    "slice": lambda **k: ny.plot.field(BODY, **k),
    "surface": lambda **k: ny.plot.surface(BODY, **k),
    "polar": lambda **k: ny.plot.far_field(SOLUTION, reference=SOLUTION, **k),
    "decibels": lambda **k: ny.plot.far_field(SOLUTION, "db", **k),
    "spectrum": lambda **k: ny.plot.spectrum(SPECTRUM, baseline=SPECTRUM, chosen=1, **k),
    "magnitudes": lambda **k: ny.plot.magnitudes(SPECTRUM, **k),
    "gmres": lambda **k: ny.plot.gmres(SPECTRUM, **k),
    "convergence": lambda **k: ny.plot.convergence(TABLE, current=("kress", 80), **k),
    "cost": lambda **k: ny.plot.cost(TABLE, 1e-6, **k),
    "density": lambda **k: ny.plot.density(SOLUTION, **k),
    "decay": lambda **k: ny.plot.decay(SOLUTION, **k),
    "profile": lambda **k: ny.plot.profile(LINE, **k),
    "pointwise": lambda **k: ny.plot.pointwise_error(LINE, **k),
    "target": lambda **k: ny.plot.target(anatomy.rule(*CASE, 3), "alpert-10", 3, **k),
    "kernel": lambda **k: ny.plot.kernel(anatomy.kernel_row(*CASE, 3, 0), **k),
    "rule": lambda **k: ny.plot.rule({"alpert-10": anatomy.rule(*CASE, 3)}, **k),
    "integrand": lambda **k: ny.plot.integrand(SAMPLING, **k),
    "matrix": lambda **k: ny.plot.matrix(anatomy.census(*CASE, 0), 80, 3, **k),
}


def layer(picture, group):
    (found,) = (each for each in picture if each.group == group)
    return found


def pixels(picture):
    image = layer(picture, "field")
    return np.c_[image["x"], image["y"]][::53], image.dimension_values(2)[::53]


@pytest.mark.parametrize("name", PICTURES)
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_it_renders_with_both_libraries_with_labels_and_hover(name, theme):
    picture = PICTURES[name](theme=theme)
    labels = [each.label for each in next(iter(picture)).dimensions()[:2]]
    figure = hv.render(picture, backend="bokeh")
    assert [figure.xaxis.axis_label, figure.yaxis.axis_label] == labels
    assert figure.select(HoverTool)
    drawn = hv.render(picture, backend="matplotlib")
    drawn.canvas.draw()
    assert drawn.axes[0].has_data()
    plt.close(drawn)


@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
def test_pictures_compose_and_keep_their_frames(backend):
    other = ny.plot.convergence(ny.convergence(PROBLEM, "zeta-16", [40, 80]))
    both = PICTURES["convergence"]() * other * hv.HLine(1e-6)
    layout = (
        both
        + ny.plot.field(SOLUTION) * hv.Points([(0, 1)])
        + PICTURES["polar"]()
        + PICTURES["spectrum"]()
    )
    assert len(layout) == 4
    assert hv.render(layout, backend=backend)
    alone = hv.render(both, backend=backend)
    scale = alone.axes[0].get_yscale() if backend == "matplotlib" else type(alone.y_scale).__name__
    assert "log" in scale.lower()
    plt.close("all")


def limits(picture, backend):
    drawn = hv.render(picture, backend=backend)
    if backend == "bokeh":
        return [drawn.x_range.start, drawn.x_range.end, drawn.y_range.start, drawn.y_range.end]
    plt.close(drawn)
    return [*drawn.axes[0].get_xlim(), *drawn.axes[0].get_ylim()]


@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
def test_an_overlay_shows_all_of_both_pictures(backend):
    strays, longer = ny.spectrum(PROBLEM, "kapur-rokhlin-10", 80), TABLE.assign(n=8 * TABLE["n"])
    left, right, bottom, top = limits(PICTURES["spectrum"]() * ny.plot.spectrum(strays), backend)
    z = strays.eigenvalues
    assert left < z.real.min() < z.real.max() < right < 2 * abs(z).max()
    assert bottom < z.imag.min() < z.imag.max() < top
    both = PICTURES["convergence"]() * ny.plot.convergence(longer)
    assert limits(both, backend)[:2] == pytest.approx([40, 1280], rel=0.2)


def test_pictures_side_by_side_keep_their_own_limits_and_their_legends_apart():
    near = ny.plot.field(SOLUTION, window=(0, 1, 2, 3))
    layout = PICTURES["spectrum"]() + PICTURES["convergence"]() + near + PICTURES["field"]()
    figure = hv.render(layout, backend="matplotlib")
    figure.draw_without_rendering()
    plots = [axes for axes in figure.axes if axes.get_legend()]
    assert (*plots[2].get_xlim(), *plots[2].get_ylim()) == (0, 1, 2, 3)
    labels = [label.get_window_extent() for a in plots for label in (a.xaxis.label, a.yaxis.label)]
    assert [a.get_legend().get_window_extent().count_overlaps(labels) for a in plots] == [0] * 4
    plt.close(figure)
    wanted = [limits(each, "bokeh")[0] for each in layout]
    grid = hv.render(layout.opts(shared_axes=False, backend="bokeh"), backend="bokeh")
    assert [plot.x_range.start for plot, *_ in grid.children] == wanted


def test_the_limits_follow_a_dynamic_map():
    def draw(factor):
        return ny.plot.convergence(TABLE.assign(n=factor * TABLE["n"]))

    stream = hv.streams.Stream.define("Scale", factor=1)()
    plot = hv.renderer("bokeh").get_plot(hv.DynamicMap(draw, streams=[stream]))
    stream.event(factor=4)
    assert [plot.state.x_range.start, plot.state.x_range.end] == pytest.approx([160, 640], rel=0.2)


@pytest.mark.parametrize("name", ["decay", "magnitudes", "convergence", "cost"])
def test_a_printed_log_axis_can_be_read_and_has_no_stray_title(name):
    handles = printed.draw(PICTURES[name](), axes := Figure().add_subplot())
    axes.figure.draw_without_rendering()
    low, high = axes.get_ylim()
    labels = axes.get_yticklabels(which="both")
    assert sum(bool(e.get_text()) and low <= e.get_position()[1] <= high for e in labels) >= 2
    assert (axes.get_title(), axes.get_legend(), bool(handles)) == ("", None, name != "decay")


def test_a_matrix_with_no_entries_renders_without_a_warning():
    empty = anatomy.census(PROBLEM, "kress", 20, 0)
    empty = replace(empty, correction=np.full((20, 20), np.nan))
    assert len(hv.render(ny.plot.matrix(empty, 20, 3, "correction")).renderers) == 1


def test_every_slope_and_its_label_is_in_view():
    names = ["trapezoid", "alpert-2", "alpert-6", "alpert-10", "alpert-16", "zeta-42"]
    picture = ny.plot.convergence(ny.convergence(ny.ModelEquation(), names, [160, 320]))
    for group in ("guides", "slopes"):
        n, error = layer(picture, group).array([0, 1]).T
        assert error[np.isfinite(n)].min() > 3 * limits(picture, "bokeh")[2]


def test_they_hold_the_results_numbers():
    points, values = pixels(picture := ny.plot.field(SOLUTION))
    total = SOLUTION.field(points) + PROBLEM.incident(points)
    assert values == pytest.approx(total.real, abs=1e-5, nan_ok=True)
    assert layer(picture, "nodes").array(["x", "y"]) == pytest.approx(SOLUTION.points)
    far = layer(ny.plot.far_field(SOLUTION), "scheme")
    assert far["magnitude"] == pytest.approx(abs(SOLUTION.far_field(np.radians(far["degrees"]))))
    plane = layer(ny.plot.spectrum(SPECTRUM), "scheme")
    assert (plane.label, list(plane["real"] + 1j * plane["imaginary"])) == (
        "Alpert 10",
        list(SPECTRUM.eigenvalues),
    )
    errors = [each["error"] for each in ny.plot.convergence(TABLE) if each.group == "points"]
    assert list(np.concatenate(errors)) == list(TABLE["error"])


def test_a_wave_too_fine_for_the_pixels_is_averaged():
    """In front of a large disc the wave and its reflection make fringes that no pixel can show."""
    problem = ny.Scattering(ny.curves.circle(0.1), 100)
    points, values = pixels(ny.plot.field(ny.solve(problem, "kress", 100), window=(-8, 8, -8, 8)))
    upstream = (points[:, 0] < 0) & (np.hypot(*points.T) > 2)
    # Geometrical optics: the reflection's |u|² is at most radius/2r.
    assert values[upstream] == pytest.approx(1, abs=0.12)
    assert values[upstream].std() < 0.03


def test_failed_rows_and_unregistered_schemes_are_drawn_as_far_as_they_go():
    table = ny.convergence(PROBLEM, ny.TableRule("my $rule$", [1], [0.5], 1), [40, 80, 160])
    table.loc[1, "error"] = np.nan
    points = layer(ny.plot.convergence(table), "points")
    assert (points.label, list(points["n"])) == ("my $rule$", [40, 160])


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: ny.plot.field(LINE), "no field: use ny.plot.profile"),
        (lambda: ny.plot.far_field(BODY), "no far field"),
        (lambda: ny.plot.field(SOLUTION, part="imag"), "Unknown part"),
        (lambda: ny.plot.convergence(TABLE[["n"]]), "lacks error, scheme"),
        (lambda: ny.plot.spectrum(SPECTRUM, theme="blue"), "Unknown theme"),
        (lambda: ny.plot.spectrum(SOLUTION), "pass what ny.spectrum returns"),
        (lambda: ny.plot.field(PROBLEM), "pass what ny.solve returns"),
    ],
)
def test_the_wrong_thing_is_refused(draw, message):
    with pytest.raises(ny.InputError, match=message):
        draw()


def test_nothing_of_this_loads_with_the_library():
    code = "import sys, nysapp; print({'panel', 'holoviews', 'bokeh'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_log_axes_in_matplotlib_have_only_our_labels_and_a_fair_shape():
    problem = ny.ModelEquation()
    errors = ny.plot.convergence(ny.convergence(problem, "alpert-2", [60, 700]))
    steps = ny.plot.gmres(ny.spectrum(problem, "kapur-rokhlin-10", 160))
    for picture in (errors, steps, errors * hv.HLine(1e-3)):
        figure = hv.render(picture, backend="matplotlib")
        figure.draw_without_rendering()
        box = figure.axes[0].get_window_extent()
        assert box.width / box.height == pytest.approx(1.5, rel=0.05)
        assert figure.axes[0].get_xticklabels(minor=True) == []
