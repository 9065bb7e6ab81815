"""Drawing, typing and uploading a curve; corners; and adapted panels."""

from pathlib import Path

import numpy as np
import pytest

import nysapp as ny
from nysapp.outlines.fitting import distances

KITE = ny.curves.kite()
FORWARD = "2.996"  # |u∞(0)| of the kite at wavenumber 5


def handles(tab):
    return np.array(tab.words["handles"].split(","), dtype=float).reshape(-1, 2)


def assert_nodes_on(tab, curve, scheme="alpert-10", n=80):
    expected = ny.solve(ny.Scattering(curve, 5), scheme, n).points @ [1, 1j]
    assert tab.points("wave.nodes") == pytest.approx(expected)


def table(count, scale=1, row="{:.15g};{:.15g}"):
    z = scale * KITE.outline(count)[::-1]
    return "\r\n".join(["x;y", *(row.format(p.real, p.imag).replace(".", ",") for p in z)])


def test_drawing(explore, visit):
    tab = explore(curve="ellipse").press("button", "Draw")
    first = handles(tab)
    assert first[:, 0] ** 2 + 4 * first[:, 1] ** 2 == pytest.approx(1, abs=0.01)
    view = tab.pixel("wave", 1, 1)
    moved = handles(tab.drag(first[0], first[0] + [0.2, 0.05]))
    assert tab.pixel("wave", 1, 1) == pytest.approx(view, abs=1), "the view stays put"
    assert moved == pytest.approx(np.r_[[first[0] + [0.2, 0.05]], first[1:]], abs=0.02)
    assert_nodes_on(tab, ny.curves.through_points(moved))

    assert len(handles(tab.press("button", "Add a point after 3"))) == len(first) + 1
    tab.page.get_by_role("button", name="Point 7", exact=True).dblclick()
    assert len(handles(tab.settle())) == len(first)
    assert_nodes_on(visit(tab.page.url), ny.curves.through_points(handles(tab)))
    assert handles(tab.press("button", "Undo").press("button", "Undo")) == pytest.approx(moved)

    top = moved[moved[:, 1].argmax()]
    assert "crosses itself" in tab.drag(top, (top[0], -0.9)).text("#messages")
    assert len(tab.points("wave.crossings")) > 0
    assert_nodes_on(tab, ny.curves.through_points(handles(tab)))
    assert "To suit the corners" in tab.switch("Corners", "Sharp").text("#messages")
    polygon = ny.curves.polygon(handles(tab))
    assert_nodes_on(tab, polygon, "rcip", int(tab.words["n"]))


def test_typing(explore):
    tab = explore(scheme="kress", n=128).press("button", "Type")
    tab.type("Formula", "x = cos θ + 0.65cos(2θ) − 0.65; y = 1.5.*SIN(t)")
    assert FORWARD in tab.text("#detail-pane")
    link = tab.page.url
    for text, message in [
        ("1 + 0.001t", "periodic"),
        ("<img src=x>", "unknown name 'img'"),
        ("sin 2t; sin t", "itself"),
    ]:
        assert message in tab.type("Formula", text).text("#messages")
        assert (tab.page.url, tab.value("formula")) == (link, text)
    assert tab.points("wave.crossings")[0] == pytest.approx(0, abs=1e-2)
    tab.page.reload()
    assert FORWARD in tab.settle().text("#detail-pane")
    assert tab.layout_faults() == []


def test_a_few_pasted_points_travel_in_the_link(explore, visit):
    tab = explore(scheme="kress", n=128).press("button", "Upload")
    tab.page.get_by_label("Or paste them").fill(table(40))
    tab.press("button", "Use the pasted points")
    assert len(tab.points("wave.given")) == 41  # the first is repeated
    assert FORWARD in visit(tab.page.url).text("#detail-pane")
    assert FORWARD not in tab.type("Smoothing", 0.9).text("#detail-pane")


def test_a_large_upload_in_millimetres_and_its_saved_state(explore, visit):
    tab = explore(scheme="kress", n=128).upload("<b>kite.csv", table(2000, 1000).encode("utf-16"))
    assert "<b>kite.csv: 2,001 points" in tab.text("#controls")
    assert "the wavenumber is now 0.005" in tab.text("#messages")
    assert "too many for a link" in tab.text("#messages")
    forward = "94.74"  # the far field grows as the root of the size
    assert forward in tab.text("#detail-pane")
    for content, message in [
        (b"1,2\n3,x\n5,6\n", "ine 2"),
        (b'{"format": "nysapp-state", "version": 9}', "newer"),
    ]:
        assert message in tab.upload("bad.csv", content).text("#messages")
        assert forward in tab.text("#detail-pane")
    assert "larger than 5 MB" in tab.upload("huge.csv", b"1,2\n" * 1_400_000).text("[role=dialog]")
    state = tab.press("button", "Close").press("button", "Export").download("state.json")

    tab.page.reload()
    assert forward in tab.settle().text("#detail-pane")
    stranger = visit(tab.page.url)
    assert "too many for a link: upload them again" in stranger.text("#messages")
    assert forward in stranger.upload("view.json", state).text("#detail-pane")
    assert stranger.page.url == tab.page.url


def test_uploaded_corners_are_never_rounded_silently(explore):
    z = ny.curves.square().point(np.linspace(0, 2 * np.pi, 201))
    text = "\n".join(f"{p.real:.4f} {p.imag:.4f}" for p in z)
    tab = explore(wavenumber=10, compare="").upload("square.txt", text.encode())
    assert "4 corners" in tab.text("#controls")
    assert "1.762" in tab.text("#detail-pane")
    assert "Rounded off 4 sharp corners" in tab.switch("Corners", "Round").text("#messages")
    tab.switch("Corners", "Sharp").choose("Scheme", "Kress").type("N", 320).type("Grading", 6)
    assert "1.762" in tab.text("#detail-pane")  # |−1.5288 + 0.8757i|


@pytest.mark.parametrize("name", ["slot.dxf", "blunt-base.dat"])
def test_a_drawing_or_an_airfoil_travels_in_its_link_and_its_state(explore, visit, name):
    path = Path(__file__).parents[1] / "outlines/files" / name
    tab = explore((1440, 900), wavenumber=3, compare="").upload(name, path.read_bytes())
    curve, n = ny.curves.from_file(path), int(tab.words["n"])
    assert ("2 corners" in tab.text("#controls"), tab.layout_faults()) == (True, [])
    state = tab.press("button", "Export").download("state.json")
    for each in (tab, visit(tab.page.url), explore().upload("view.json", state)):
        assert_nodes_on(each, curve, "rcip", n)


def test_what_an_upload_leaves_out_is_said(explore):
    text = b"MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)), ((1 0, 1.5 0, 1 0.5, 1 0)))"
    assert "some touch" in explore(compare="").upload("map.wkt", text).text("#messages")


def test_a_file_of_several_outlines_is_several_obstacles(explore, visit):
    text = b"MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)), ((2 0, 2.5 0, 2 0.5, 2 0)))"
    tab = explore(wavenumber=2, compare="").upload("islands.wkt", text)
    nodes = tab.points("wave.nodes")
    assert "2 sound-soft obstacles" in tab.text("#statement")
    islands = [ny.curves.polygon([(x, 0), (x + a, 0), (x, a)]) for x, a in ((0, 1), (2, 0.5))]
    assert distances(islands[0], nodes[nodes.real < 1.5]).max() < 1e-6
    assert distances(islands[1], nodes[nodes.real > 1.5]).max() < 1e-6
    assert visit(tab.page.url).points("wave.nodes") == pytest.approx(nodes)
    state = tab.press("button", "Export").download("state.json")
    assert explore().upload("state.json", state).points("wave.nodes") == pytest.approx(nodes)


def test_the_airfoil_starts_with_compressed_corners(explore):
    tab = explore(compare="").choose("Curve", "Airfoil").type("NACA code", "0012")
    assert_nodes_on(tab, ny.curves.naca(12), "rcip", int(tab.words["n"]))
    assert "thickness" in tab.type("NACA code", "2400").text("#messages")


def test_adapted_panels_are_drawn(explore):
    tab = explore(curve="l-shape", scheme="helsing", n=320, compare="").type("Adapt to", "1e-4")
    mesh = ny.adapt(ny.Scattering(ny.curves.l_shape(), 5), "helsing", 1e-4)
    assert_nodes_on(tab, ny.curves.l_shape(), "helsing", mesh)
    assert len(tab.points("wave.ticks")) == 3 * mesh.count
    assert tab.value("n") == str(mesh.n)
    assert tab.layout_faults() == []
    assert "tolerance" not in tab.type("N", mesh.n + 16).words
