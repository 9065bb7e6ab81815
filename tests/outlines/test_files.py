"""Airfoils, maps and drawings, as people have them."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest
import shapely
from independent import enclosed, naca_points

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.cli import main
from nysapp.curves import from_file, from_text, outlines, read_points
from nysapp.outlines.files import fit_file

FILES = Path(__file__).parent / "files"
FOIL = as_xy(naca_points(2412, 41)).round(5)


def fit(name):
    return fit_file((FILES / name).read_bytes())


def corners(curve):
    return sorted(curve.point(np.array(curve.corners)).round(9), key=lambda z: (z.real, z.imag))


def misses(curve, xy):
    ring = shapely.LineString(as_xy(curve.outline(50_000)))
    return shapely.distance(ring, shapely.points(xy)).max()


def off_ellipse(curve, a, b, centre=0):
    z = curve.outline() - centre
    return b * np.abs(np.hypot(z.real / a, z.imag / b) - 1).max()


def rows(xy):
    return "".join(f" {x:.5f} {y:.5f}\n" for x, y in xy)


def test_a_nose_is_smooth_and_its_tail_sharp():
    curve = from_file(FILES / "nose.dat")
    assert corners(curve) == [1]
    assert misses(curve, [[0, 0]]) < 1e-5
    assert curve.outline(50_000).real.min() > -3e-5


def test_a_blunt_base_is_flat():
    curve = from_file(FILES / "blunt-base.dat")
    assert corners(curve) == [1 - 0.016j, 1 + 0.0295j]
    assert curve.outline(50_000).real.max() == pytest.approx(1, abs=1e-15)


@pytest.mark.parametrize("name", ["lednicer.dat", "title-r.dat", "footer.dat", "mses-box.dat"])
def test_one_airfoil_in_four_layouts(name):
    xy = np.loadtxt(FILES / "title-r.dat", skiprows=1)
    assert read_points((FILES / name).read_bytes()).tolist() == xy.tolist()
    assert (len(xy), from_file(FILES / name)) == (35, ny.curves.from_points(xy))
    assert corners(from_file(FILES / name)) == [1]


def test_two_bodies():
    first, second = outlines(FILES / "two-bodies.dat")
    assert max(off_ellipse(first, 1, 0.5), off_ellipse(second, 0.6, 0.3, 2.2)) < 1e-5
    with pytest.warns(ny.AccuracyWarning, match="largest of 2 outlines"):
        assert from_file(FILES / "two-bodies.dat") == first


def test_a_total_row_needs_no_label():
    xy = FOIL + 2
    text = "\n".join(f"{x:.5f},{y:.5f}" for x, y in [*xy, xy.sum(axis=0)])
    found = fit_file(text)
    assert "sums up the others" in found.warnings[0]
    assert misses(found.curve, xy) < 1e-4


def test_geojson_after_a_stray_line_is_known_for_what_it_is():
    with pytest.raises(ny.InputError, match="GeoJSON is damaged at line 1"):
        from_text("var house =\n" + (FILES / "house.geojson").read_text())


def test_a_total_row_is_no_point():
    found = fit("total-row.csv")
    assert len(found.points) == 40
    assert "line 42" in found.warnings[0]


@pytest.mark.parametrize("name", ["rough-coast.csv", "false-crossing.csv"])
def test_a_rough_outline_is_met_at_every_point(name):
    assert (
        misses(from_file(FILES / name), np.loadtxt(FILES / name, delimiter=",", skiprows=1)) < 1e-14
    )


def test_points_sorted_by_x():
    with pytest.warns(ny.AccuracyWarning, match="put in order"):
        assert off_ellipse(from_file(FILES / "sorted-by-x.csv"), 1, 0.5) < 1e-5


def test_pixels_on_one_line():
    found = fit("pixels-one-line.txt")
    assert (len(found.points), found.corners, found.warnings) == (138, (), ())
    assert max(found.deviation, off_ellipse(found.curve, 22, 14, 60 + 40j)) < 1


@pytest.mark.parametrize(
    "name", ["house.geo", "house.geojson", "house.wkt", "slot.svg", "slot.dxf"]
)
def test_maps_and_drawings_are_exact(name):
    curve = from_file(FILES / name)
    area, count = (7.5, 5) if "house" in name else (6 + np.pi / 2, 2)
    assert (enclosed(curve), len(curve.corners)) == (pytest.approx(area, abs=1e-13), count)
    assert ny.solve(ny.PointSources(curve, 3), "helsing", tolerance=1e-12).error < 1e-12


READABLE = [
    each for each in sorted(FILES.iterdir()) if each.name not in ("extrude.geo", "plus-equals.geo")
]
SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "bom": lambda text: text.encode("utf-8-sig"),
    "blank ends": lambda text: f"\n\n{text}\n\n\n",
    "double spaced": lambda text: text.replace("\n", "\n\n"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "lower": str.lower,
    "upper": str.upper,
}


@pytest.mark.exhaustive
@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("path", READABLE, ids=lambda path: path.name)
def test_however_it_is_saved(path, saved):
    if path.suffix == ".svg" and saved in ("lower", "upper"):
        pytest.skip("In a path, capitals mean absolute coordinates, so that is another drawing.")
    assert fit_file(SAVED[saved](path.read_text())).curve == fit(path.name).curve


@pytest.mark.parametrize(
    "title",
    [
        "",
        "RAF 6.5",
        "12% JOUKOWSKI AIRFOIL",
        "2032 AIRFOIL",
        "0012",
        "r 140",
        "x",
        "NACA 2412\nfrom Abbott, 1959",
        "Göttingen 398",
        "41",
        "NACA 23012 12.0",
        "AH 79-100 A",
    ],
)
def test_an_airfoil_has_any_title_and_notes(title):
    text = f"{title}\n{rows(FOIL)}\nThickness 12.0\nRe 100000 at 30 %\nhttp://example.org/2412\n"
    assert read_points(text).tolist() == FOIL.tolist()


def test_a_title_of_two_numbers_is_pointed_out():
    with pytest.warns(ny.AccuracyWarning, match="line 1, '63 412', for a title"):
        assert from_text(f"63 412\n{rows(FOIL)}") == ny.curves.from_points(FOIL)


@pytest.mark.parametrize("counts", ["21. 21.\n", "21 21\n\n", ""])
@pytest.mark.parametrize("tail", ["sharp", "open"])
def test_lednicers_order(counts, tail):
    xy = as_xy(naca_points(4412, 41, tail)).round(5)
    assert read_points(f"Foil\n{counts}{rows(xy[20::-1])}\n{rows(xy[20:])}").tolist() == xy.tolist()


@pytest.mark.parametrize("between", [" 999.0 999.0\n", "\n", "Flap element\n", ""])
@pytest.mark.parametrize("tail", ["sharp", "open"])
def test_an_airfoil_of_several_elements(between, tail, tmp_path):
    z = naca_points(2412, 61, tail)
    elements = [
        as_xy(each).round(5) for each in (0.15 * z - 0.2, z, 0.3 * z * np.exp(-0.4j) + 0.98 - 0.04j)
    ]
    (path := tmp_path / "high-lift.dat").write_text("Wing\n" + between.join(map(rows, elements)))
    assert outlines(path) == [ny.curves.from_points(elements[k]) for k in (1, 2, 0)]


def ring(x, y, size):
    return [[x, y], [x + size, y], [x + size, y + size], [x, y + size], [x, y]]


def test_islands_holes_and_degrees(tmp_path):
    islands = [[ring(11, 60, 0.25)], [ring(10, 59.75, 0.5), ring(10.1, 59.9, 0.1)]]
    features = [
        None,
        {"type": "Point", "coordinates": [3, 4]},
        {"type": "MultiPolygon", "coordinates": islands},
    ]
    geojson = json.dumps(
        {
            "type": "FeatureCollection",
            "features": [{"type": "Feature", "geometry": each} for each in features],
        }
    )
    wkt = shapely.geometry.shape(features[-1]).wkt
    for text in (geojson, wkt, f"SRID=4326;{wkt}", f'id,wkt\n1,"GEOMETRYCOLLECTION ({wkt})"'):
        (path := tmp_path / "map").write_text(text)
        with pytest.warns(ny.AccuracyWarning) as caught:
            assert [enclosed(each) for each in outlines(path)] == pytest.approx([0.25, 0.0625])
        hole, degrees = (str(each.message) for each in caught)
        assert "1 hole" in hole
        assert "degrees" in degrees
        assert " 2 times" in degrees


def test_latitude_before_longitude():
    with pytest.warns(ny.AccuracyWarning, match="degrees"):
        assert corners(from_text("lat,lon\n50,1\n50,2\n51,1")) == [1 + 50j, 1 + 51j, 2 + 50j]


def test_loose_lines_are_joined_in_any_order():
    box = "(0 0, 2 0), (0 1, 2 1), (0 1, 0 0.00001), (2 0, 2 1)"
    found = fit_file(f"MULTILINESTRING ({box}, (2 1, 3 3), (0 1, 2 0))")  # a tail, and a diagonal
    assert enclosed(found.curve) == pytest.approx(2, abs=2e-5)
    assert [each[:14] for each in found.warnings] == ["Closed a gap o", "Left out 1 ope"]


def svg(body, root='viewBox="-50 -50 100 100" width="10cm" height="10cm"'):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f'<?xml version="1.0" encoding="ISO-8859-1"?>\n<svg {spaces} {root}>{body}</svg>'


@pytest.mark.parametrize(
    ("body", "area", "count"),
    [
        ('<circle cx="3" cy="4" r="2"/>', 4 * np.pi, 0),
        ('<ellipse rx="2" ry="1" transform="skewX(40) rotate(10) scale(-1 3)"/>', 6 * np.pi, 0),
        ('<rect width="50%" height="4" rx="1"/>', 196 + np.pi, 0),
        ('<polygon points="0,0 4,0 0,3"/>', 6, 3),
        ('<polyline points="0,0 4,0 0,3"/>', 6, 3),
        ('<path d="M-1 0Q0 2 1 0z"/>', 4 / 3, 2),
        ('<path d="M0 0C0 1 1 1 1 0z"/>', 0.6, 2),
        ('<path d="M0 0C0 0 1 1 1 0z"/>', 0.3, 2),
        ('<path d="M0 0C0 0 4 0 4 0c0 0-4 3-4 3z"/>', 6, 3),
        ('<path d="M1 0A1 1 0 1 1 0-1L0 0z" transform="matrix(2 1 3 4 5 6)"/>', 15 * np.pi / 4, 3),
        ('<path d="M2 0A2 1 0 0 0-2 0z" transform="rotate(30)"/>', np.pi, 2),
        (
            '<g stroke="red" stroke-width=".1">'
            '<line x2="4"/><line y2="3"/><path d="M4 0 0 3"/></g>',
            6,
            3,
        ),
        (
            '<defs><rect id="a" width="1" height="2"/></defs><use xlink:href="#a" '
            'transform="scale(3)"/>',
            18,
            4,
        ),
        ('<symbol id="a"><rect width="1" height="2"/></symbol><use href="#a" x="5"/>', 2, 4),
        (
            '<marker><circle r="9"/></marker><g style="display:none"><circle r="9"/></g><circle '
            'r="1"/>',
            np.pi,
            0,
        ),
    ],
)
def test_svg(body, area, count):
    curve = from_text(svg(body))
    assert (enclosed(curve), len(curve.corners)) == (pytest.approx(area, rel=1e-11), count)


def test_svg_keeps_its_units_and_points_y_up():
    sheet = '<rect x="-50" y="-50" width="100%" height="100%" fill="ivory"/>'
    with pytest.warns(ny.AccuracyWarning, match="background"):
        curve = from_text(svg(sheet + '<path d="M10 20h4l-4 3z"/>'))
    assert corners(curve) == [10 - 23j, 10 - 20j, 14 - 20j]
    assert from_text(svg('<circle r="2"/>')).is_circle


@pytest.mark.parametrize("grading", [0, 8])
def test_a_handle_drawn_back_onto_its_node_solves(grading):
    curve = ny.curves.graded(from_text(svg('<path d="M0 0C0 0 1 1 1 0L.5-1z"/>')), grading)
    assert ny.solve(ny.PointSources(curve, 3), "helsing", 800).error < 1e-6


def dxf(tmp_path, draw, form="asc"):
    import ezdxf

    document = ezdxf.new()
    draw(document.modelspace(), document)
    document.saveas(path := tmp_path / "part.dxf", fmt=form)
    return path


def _blocks(space, document):
    document.blocks.new("disc").add_circle((1, 0), 1)
    document.blocks.new("wide").add_blockref("disc", (0, 0), {"xscale": 2, "rotation": 30})
    space.add_blockref("wide", (5, 5), {"yscale": -3})
    document.layers.add("frame").off()
    space.add_circle((0, 0), 99, {"layer": "frame"})
    space.add_text("Part 7")


def _mirrored(space, _):
    space.add_arc((-1, 0), 1, 90, 270, dxfattribs={"extrusion": (0, 0, -1)})
    space.add_lwpolyline([(1, 1), (-1, 1), (-1, -1), (1, -1)])


def _nurbs(space, _):
    space.add_rational_spline([(1, 0), (1, 1), (0, 1)], [1, 0.5**0.5, 1], degree=2)
    space.add_polyline2d([(0, 1), (0, 0), (1, 0)])


def _spline(space, _):
    space.add_open_spline([(-1, 0), (-0.5, 1), (0.5, 1), (1, 0)], degree=2)
    space.add_line((-1, 0), (1, 0))


def _half_ellipse(space, _):
    space.add_ellipse((0, 0), (0, 2), 0.5, np.pi, 2 * np.pi)
    space.add_line((0, 2), (0, -2))


BULGES = [(0, 0, 0), (3, 0, 1), (3, 2, 0), (0, 2, -np.tan(np.pi / 8))]


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize(
    ("draw", "area", "count"),
    [
        (lambda space, _: space.add_lwpolyline(BULGES, "xyb", close=True), 7, 2),
        (lambda space, _: space.add_polyline2d(BULGES, "xyb", close=True), 7, 2),
        (_blocks, 6 * np.pi, 0),
        (_mirrored, 4 + np.pi / 2, 2),
        (_nurbs, np.pi / 4, 3),
        (_spline, 4 / 3, 2),
        (_half_ellipse, np.pi, 2),
    ],
)
def test_dxf(tmp_path, draw, area, count, form):
    curve = from_file(dxf(tmp_path, draw, form))
    assert (enclosed(curve), len(curve.corners)) == (pytest.approx(area, rel=1e-13), count)


POINTS = """/* A quarter, in Gmsh */ r = 2; h = r / 10; // the size
Point(1) = {0, 0, 0, h}; Point(2) = {r * Cos(0), 0, 0, h}; Point(3) = {0, Sqrt(r^2), 0};
Point(4) = {0, 1, 0}; Point(5) = {r, r, 0}; Line(1) = {1, 2};
"""
MESHING = """Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
Physical Curve("a;b") = {1}; Mesh.Algorithm = 6;"""


@pytest.mark.parametrize(
    ("text", "area"),
    [
        (POINTS + "Circle(2) = {2, 1, 3}; Line(3) = {3, 1};" + MESHING, np.pi),
        (POINTS + "Ellipse(2) = {4, 1, 2, 2}; Line(3) = {4, 1};", np.pi / 2),
        (POINTS + "Bezier(2) = {2, 5, 3}; Line(3) = {3, 1};", 10 / 3),
        (POINTS + "Line(2) = {2, 5}; Line(3) = {5, 1}; Line(4) = {5, 3}; Line(5) = {1, 3};", 4),
        ('SetFactory("OpenCASCADE");\nDisk(1) = {1, 2, 0, 3, 2};', 6 * np.pi),
        ('SetFactory("OpenCASCADE");\nCircle(1) = {1, 2, 0, 3, 0, 2*Pi};', 9 * np.pi),
        ('SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 5, 4, 1};', 16 + np.pi),
    ],
)
def test_gmsh(text, area):
    assert enclosed(from_text(text)) == pytest.approx(area, rel=1e-13)


@pytest.mark.parametrize(
    ("curve", "point"),  # as Gmsh 4.15 evaluates them at 0.3
    [
        ("Spline(1) = {1:4, 1};", (2.312, -0.776)),
        ("BSpline(1) = {1:4, 1};", (2.110666667, -0.3453333333)),
        ("BSpline(1) = {1:4}; Line(2) = {4, 1};", (1.476, -0.198)),
    ],
)
def test_gmshs_splines(curve, point):
    places = "Point(1) = {0,0,0}; Point(2) = {2,-1,0}; Point(3) = {3,1,0}; Point(4) = {1,2,0};"
    assert misses(from_text(places + curve), [point]) < 1e-8


def uses(levels):
    groups = (f'<g id="g{k + 1}">' + f'<use href="#g{k}"/>' * 10 + "</g>" for k in range(levels))
    return svg(f'<circle id="g0" r="1"/>{"".join(groups)}')


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ('{"type": "Polygon",\n"coordinates": [[[0, 0] [1, 0]]]}', "line 2"),
        ('{"type": "Polygon", "coordinates": [[0, 0], [1, 0]]}', "Geometry 1.*faulty"),
        ('{"type": "Polygon", "coordinates": [[[0, 0], [1, NaN], [0, 1]]]}', "not finite"),
        ('{"type": "Topology"}', "save it as GeoJSON"),
        ('{"type": "Point", "coordinates": [0, 0]}', "no closed outline"),
        ('{"geometry":' * 100_000, "nests more than"),
        ("\nPOLYGON ((0 0, 1 0, 1 1))", "line 2.*first point again"),
        ("POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))", r"crosses itself at \(0.5, 0.5\)"),
        ("GEOMETRYCOLLECTION (" * 50_000 + "POLYGON EMPTY", "nests more than"),
        ("LINESTRING (0 0, 1 0, 1 1)", r"ends in the open at \(0, 0\)"),
        (shapely.Point(0, 0).buffer(1, 2000).wkt, "at most 5,000, or smooth it"),
        (svg("<g>"), "line 2"),
        (svg('<path id="wing" d="M0 0L1"/>'), "path 'wing'"),
        (svg('<path d="M0 0 1 1 1 0 0 1z"/>'), "crosses itself"),
        (svg("<text>A</text>"), "converted to paths"),
        (svg("<g>" * 200 + "</g>" * 200), "nests more than"),
        (svg('<g id="a"><use href="#a"/></g>'), "within itself"),
        (uses(9), "more than 20,000 elements"),
        ('<!DOCTYPE svg [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><svg>&b;</svg>', "entity 'b'"),
        ("<kml></kml>", "kind 'kml'"),
        ("0\nSECTION\n2\nENTITIES\n0\nLINE\nten\n0\n", "line 7"),
        ("0\nSECTION\n2\nENTITIES\n0\nLINE\n10\nabc\n20\n1\n0\nENDSEC\n0\nEOF", "near line"),
        (b"AutoCAD Binary DXF\r\n\x1a\0\0", "cannot be read"),
        (POINTS + 'Include "other.geo";', "Line 4.*not run"),
        (POINTS + "Rotate {{0, 0, 1}, {0, 0, 0}, 1} { Point{2}; }", "Line 4.*not run"),
        (POINTS + "Line(2) = {2, 9};", "Line 4.*unknown point"),
        (POINTS + "Point(9) = {wide, 0, 0};", "Line 4.*unknown name 'wide'"),
        (POINTS + "Circle(2) = {2, 1, 4};", "Line 4.*no such arc"),
        (POINTS + "Spline(2) = {1:1e9};", "more than 100,000"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_a_bad_file_gets_one_line(data, words):
    with pytest.raises(ny.InputError, match=words) as caught:
        from_text(data)
    assert "\n" not in str(caught.value)


def test_no_other_file_is_opened(tmp_path):
    (other := tmp_path / "other.svg").write_text(svg('<circle id="a" r="9"/>'))
    linked = fit_file(svg(f'<use href="{other}#a"/><image href="{other}"/><circle r="1"/>'))
    assert (linked.curve.diameter, len(linked.warnings)) == (pytest.approx(2), 2)
    with pytest.raises(ny.InputError, match="to a file"):
        from_text(f'<!DOCTYPE svg [<!ENTITY a SYSTEM "{other.as_uri()}">]><svg>&a;</svg>')

    def draw(space, document):
        document.add_xref_def(str(FILES / "slot.dxf"), "other")
        space.add_blockref("other", (0, 0))
        space.add_circle((0, 0), 1)

    with pytest.warns(ny.AccuracyWarning, match="another file"):
        assert from_file(dxf(tmp_path, draw)).is_circle


def test_a_block_within_itself(tmp_path):
    def draw(space, document):
        document.blocks.new("a").add_blockref("a", (0, 0))
        space.add_blockref("a", (0, 0))

    with pytest.raises(ny.InputError, match="within themselves"):
        from_file(dxf(tmp_path, draw))


@pytest.mark.parametrize(
    "path",
    [
        FILES / each
        for each in (
            "slot.svg",
            "slot.dxf",
            "house.geo",
            "house.geojson",
            "house.wkt",
            "lednicer.dat",
        )
    ],
    ids=lambda path: path.name,
)
def test_a_damaged_file_gives_a_curve_or_a_refusal(path):
    text, rng, read = path.read_text(), np.random.default_rng(0), 0
    for _ in range(150):
        at, piece = rng.integers(len(text)), rng.choice([*'0-9.e"\n ,(){}<;', "", "1e400", "nan"])
        try:
            with warnings.catch_warnings(action="ignore", category=ny.AccuracyWarning):
                curve = from_text(text[:at] + piece + text[at + rng.integers(4) :])
        except ny.InputError:
            continue
        assert enclosed(curve) > 0
        read += 1
    assert 0 < read < 150


def test_smoothing_rounds_a_drawing():
    with pytest.warns(ny.AccuracyWarning, match="Rounded off 2 sharp corners"):
        curve = from_file(FILES / "slot.svg", 0.05)
    assert (curve.joints, enclosed(curve)) == ((), pytest.approx(6 + np.pi / 2, rel=1e-2))


def test_the_command_line_takes_the_same_files(capsys):
    words = ["--problem", "point-sources", "--wavenumber", "2", "--tolerance", "1e-8", "--json"]
    assert main(["solve", "--curve-file", str(FILES / "slot.dxf"), *words]) == 0
    assert json.loads(capsys.readouterr().out)["error"] < 1e-8
    assert main(["solve", "--curve-file", str(FILES / "two-bodies.dat"), *words]) == 0
    assert "2 obstacles" in json.loads(capsys.readouterr().out)["problem"]
    assert main(["solve", "--curve", "naca", "--code", "0012", *words]) == 0
