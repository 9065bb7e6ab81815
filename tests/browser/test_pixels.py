"""What is painted, and not only its data: Bokeh's live plot against Matplotlib's figure."""

import io

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

import nysapp as ny
from nysapp.plot.style import colours

THREE = "1.459,0;0.729,1.263"  # what pressing Add twice gives
NEAR = 4  # pixels, within which the two may differ about where a line or a marker ends
_FRAME = """(name) => {
  const view = viewOf(name), { left, top } = view.canvas_view.el.getBoundingClientRect();
  const { x, y, width, height } = view.frame.bbox;
  return { x: Math.round(left + x), y: Math.round(top + y), width, height };
}"""
_STRETCH = """([svg, { width, height }]) => {
  document.body.style.margin = 0;
  document.body.innerHTML = svg.slice(svg.indexOf("<svg"));
  const root = document.querySelector("svg");
  const clip = root.querySelector("#axes_1 [clip-path]").getAttribute("clip-path").slice(4, -1);
  const rectangle = root.querySelector(`${clip} rect`);
  const frame = ["x", "y", "width", "height"].map((name) => rectangle.getAttribute(name));
  const attributes = { viewBox: frame.join(" "), width, height, preserveAspectRatio: "none" };
  for (const [name, value] of Object.entries(attributes)) root.setAttribute(name, value);
}"""


def screenshot(page, clip):
    return np.asarray(Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB"), dtype=int)


def live_and_exported(tab, plots):
    """For each pane the inside of its frame, on screen and in its SVG file at the same size."""
    tab.page.mouse.move(0, 0)
    frames = {pane: tab.page.evaluate(_FRAME, plot) for pane, plot in plots.items()}
    live = {pane: screenshot(tab.page, frame) for pane, frame in frames.items()}
    tab.press("button", "Export")
    files = {pane: tab.download(f"{pane}.svg").decode() for pane in plots}
    tab.press("button", "Close")
    with tab.page.context.new_page() as viewer:
        for pane, frame in frames.items():
            viewer.evaluate(_STRETCH, [files[pane], frame])
            yield pane, live[pane], screenshot(viewer, frame | {"x": 0, "y": 0})


def unmatched(one, other):
    """The share of one picture's ink for which the other has no like colour nearby."""
    ink = one[NEAR:-NEAR, NEAR:-NEAR].min(axis=2) < 215  # darker than the grid
    assert ink.sum() > 200, "the plot is blank"
    rows, columns = np.array(np.nonzero(ink))[:, :: 1 + ink.sum() // 10_000]
    own = one[rows + NEAR, columns + NEAR]
    distances = [
        np.abs(own - other[rows + down, columns + across]).max(axis=1)
        for down, across in np.ndindex(2 * NEAR + 1, 2 * NEAR + 1)
    ]
    slopes = np.abs(np.gradient(one, axis=(0, 1))).max(axis=(0, 3))[rows + NEAR, columns + NEAR]
    allowed = np.where(slopes < 3, 20, 70)  # an edge's colour is a blend
    return np.mean(np.min(distances, axis=0) > allowed)


def assert_alike(tab, **plots):
    for pane, live, exported in live_and_exported(tab, plots):
        # Text and markers differ in size, and are a larger share of a plot of lines.
        most = 0.01 if plots[pane] in ("wave", "matrix", "slice", "surface") else 0.08
        assert max(unmatched(live, exported), unmatched(exported, live)) < most, pane
        assert unmatched(np.roll(live, 25, (0, 1)), exported) > most, "any picture would pass"


def colour_at(tab, plot, z):
    x, y = tab.pixel(plot, z.real, z.imag)
    return screenshot(tab.page, {"x": x, "y": y, "width": 1, "height": 1})[0, 0]


def test_three_obstacles_are_each_filled_and_the_wave_shows_between_them(explore):
    tab = explore(size=(1600, 1000), n=60).press("button", "Add").press("button", "Add")
    centres = [0, *(complex(*map(float, e.split(","))) for e in tab.words["obstacles"].split(";"))]
    look = colours("light")
    for centre in centres:
        for arm in 0.25 * np.exp(2j * np.pi * np.arange(3) / 3):
            body = 255 * np.array(to_rgb(look.body))
            assert colour_at(tab, "wave", centre + arm) == pytest.approx(body, abs=2)

    starfish = ny.curves.starfish()
    curves = [starfish.moved(each.real, each.imag) for each in np.array(centres)]
    problem, between = ny.Scattering(curves, 5), np.mean(centres) + np.array([0, 0.1, -0.1j])
    points = np.c_[between.real, between.imag]
    wave = (ny.solve(problem, "kress", 300).field(points) + problem.incident(points)).real
    (low, high), *_ = tab.page.evaluate("sources('wave.field')[0].data_source.data.limits")
    for z, value in zip(between, wave, strict=True):
        expected = to_rgb(look.signed[round(254 * (value - low) / (high - low))])
        assert colour_at(tab, "wave", z) == pytest.approx(255 * np.array(expected), abs=12)

    assert_alike(tab, solution="wave", convergence="convergence", spectrum="plane", detail="polar")
    assert_alike(tab.switch("Wave", "Error"), solution="wave")


def test_anatomy_of_three_obstacles(explore):
    tab = explore(size=(1920, 1080), tab="anatomy", obstacles=THREE, n=150, beside="zeta-16")
    plots = {name: name for name in ("target", "kernel", "rule", "matrix", "pick")}
    assert_alike(tab, **plots, unknown="density")


def test_a_body_of_revolution(explore):
    tab = explore(size=(1600, 1000), problem="sphere", n=40, compare="", spectrum="gmres")
    assert_alike(tab, solution="slice", spectrum="gmres", detail="surface")
