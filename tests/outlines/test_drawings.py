"""The obstacle is what a viewer shows, and what a reader does not understand is refused by name."""

import io
import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from independent import enclosed

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.cli import main
from nysapp.curves import from_file, from_text, list_outlines, outlines
from nysapp.outlines.files import choices_in, fit_file, obstacles_in, read_outlines
from nysapp.outlines.fitting import fit_outline

FILES = Path(__file__).parent / "files"
PI = np.pi
DISC = '<circle cx="50" cy="50" r="10"/>'
BOX = 'x="10" y="10" width="80" height="80"'
THIN = 'fill="none" stroke="black" stroke-width=".2"'


def svg(body, root='viewBox="0 0 100 100"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {root}>{body}</svg>'


def box(curve):
    z = curve.outline(4000)
    return pytest.approx([z.real.min(), z.imag.min(), z.real.max(), z.imag.max()], abs=1e-4)


def areas(data):
    return [enclosed(fit_outline(each).curve) for each in read_outlines(data)[0]]


def lens(r, s, d):
    """The area that two discs share, whose centres are d apart."""
    alpha = np.arccos((d * d + r * r - s * s) / (2 * d * r))
    beta = np.arccos((d * d + s * s - r * r) / (2 * d * s))
    return r * r * (alpha - np.sin(2 * alpha) / 2) + s * s * (beta - np.sin(2 * beta) / 2)


@pytest.mark.parametrize(
    ("name", "area", "bounds"),
    [
        ("unpainted-box.svg", 25 * PI, [7, -17, 17, -7]),
        ("clear-box.svg", 25 * PI, [7, -17, 17, -7]),
        ("percent-background.svg", 400 * PI, [40, -70, 80, -30]),
        ("percent.svg", 600 * PI, [40, -60, 160, -40]),
        ("symbol-size.svg", 400 * PI, [10, -50, 50, -10]),
        ("two-arcs.svg", lens(10, 10, 2 * np.sqrt(100 - 9.96**2 - 0.87**2)), None),
        ("overshoot.svg", 216, [2, -14, 20, -2]),
        ("overlap.svg", 144, [2, -22, 22, -2]),
        ("empty-value.dxf", 4 * PI, [-2, -2, 2, 2]),
        ("decimal-comma.dxf", PI / 4, [1, 1.5, 2, 2.5]),
        ("doubled-line.dxf", 8, [0, 0, 4, 2]),
        ("tilted.dxf", 6.4, [-4, 1.4, 0, 3]),
        ("square.msh", 4, [0, 0, 2, 2]),
    ],
)
def test_an_ordinary_file(name, area, bounds):
    (curve,) = outlines(FILES / name)
    assert enclosed(curve) == pytest.approx(area, rel=1e-12)
    assert bounds is None or bounds == box(curve)


def test_an_inner_svg_has_a_place():
    large, small = outlines(FILES / "nested.svg")
    assert (box(large), box(small)) == ([2, -18, 18, -2], [55, -15, 65, -5])


def test_a_line_that_ends_on_another():
    with pytest.warns(ny.AccuracyWarning, match=r"1 open line, the first at \(5, 0\)"):
        curve = from_file(FILES / "t-junction.dxf")
    assert (enclosed(curve), len(curve.corners)) == (pytest.approx(8), 4)


@pytest.mark.parametrize(
    "title",
    [
        "Polygon (pond)",
        "<x> <y>",
        "POLYGON (24 points)",
        "Polygon (2019 05)",
        "linestring empty",
        "<title>Pond</title>",
        "<!-- pond -->",
        '{"name": "pond"}',
        '# "coordinates": metres',
        "<pond",
    ],
)
def test_a_title_does_not_change_the_format(title):
    points = (FILES / "title-polygon.txt").read_text().partition("\n")[2]
    curve = from_text(f"{title}\n{points}")
    assert (
        curve == from_file(FILES / "title-polygon.txt") == from_file(FILES / "title-brackets.txt")
    )
    assert enclosed(curve) == pytest.approx(2 * PI, rel=1e-6)


def test_rows_of_numbers_within_a_drawing_are_no_table():
    rows = "\n0 0,\n4 0,\n0 3,\n0 0\n"
    for text in (f"POLYGON (({rows}))", svg(f'<polygon points="{rows}"/>')):
        assert areas(text) == [pytest.approx(6, rel=1e-14)]


@pytest.mark.parametrize(
    "unseen",
    [
        f'<rect {BOX} fill="none"/>',
        f'<rect {BOX} fill="transparent"/>',
        f'<rect {BOX} fill="#0000" stroke="red" stroke-width="0"/>',
        f'<rect {BOX} style="fill:rgba(9,9,9,0);stroke:red;stroke-opacity:0"/>',
        f'<rect {BOX} fill-opacity="0%"/>',
        f'<rect {BOX} fill="url(#lost)"/>',
        f'<rect {BOX} fill="hsl(0 0% 100%)"/>',
        f'<g opacity="0"><rect {BOX} opacity="1"/></g>',
        f'<g visibility="hidden"><rect {BOX}/></g>',
        f'<g color="transparent"><rect {BOX} fill="currentColor"/></g>',
        f'<rect {BOX} class="a b" fill="red"/>'
        "<style>.b { fill: none } rect { fill: red }</style>",
        "<style>g > #a { display: none !important }</style>"
        f'<g><rect id="a" {BOX} style="display:inline"/></g>',
        f'<rect {BOX} transform="scale(0)"/>',
    ],
)
def test_what_nobody_can_see_is_no_obstacle(unseen):
    assert from_text(svg(unseen + DISC)) == from_text(svg(DISC))


@pytest.mark.parametrize(
    ("body", "area", "corners"),
    [
        (DISC + '<circle cx="62" cy="50" r="6"/>', 136 * PI - lens(10, 6, 12), 2),
        (DISC + '<circle cx="62" cy="50" r="6" fill="white"/>', 100 * PI - lens(10, 6, 12), 2),
        (DISC + '<circle cx="62" cy="50" r="6" fill="#fff8"/>', 100 * PI, 0),
        (DISC + DISC + '<circle cx="53" cy="54" r="5" fill="red"/>', 100 * PI, 0),
        (DISC + '<circle cx="56" cy="50" r="4" fill="red"/>', 100 * PI, 0),
        (DISC + '<rect x="50" y="40" width="30" height="20"/>', 600 + 50 * PI, 2),
        (
            DISC + '<path d="M56 42A10 10 0 0 1 56 58H70V42z"/>',
            320 + 100 * (PI - np.arcsin(0.8)) - 48,
            4,
        ),
        ('<path d="M1 1h4v4H1zM5 2h4v2H5z"/>', 24, 8),
        ('<path d="M1 2Q2 0 3 2z"/><path d="M1 1.25h2V3H1z"/>', 3.5 + 1 / 6, 6),
        ('<path d="M2 2H20V14H2L1.9999 1.999z"/>', 216, 4),
        ('<path d="M2 2H20V14H2V1.5z"/>', 216, 4),
        ('<path d="M1.99 2H20V14H2V1.99z"/>', 216, 4),
        (
            '<clipPath id="c"><rect width="50" height="99"/></clipPath>'
            f'<g clip-path="url(#c)">{DISC}</g>',
            50 * PI,
            2,
        ),
        (f'<svg width="50" height="50">{DISC}</svg>', 25 * PI, 3),
    ],
)
def test_overlaps_and_cuts_stay_exact(body, area, corners):
    curve = fit_file(svg(body)).curve
    assert (enclosed(curve), len(curve.corners)) == (pytest.approx(area, rel=1e-11), corners)


def test_a_union_solves_to_full_accuracy():
    curve = from_text(svg('<circle cx="3" cy="3" r="1"/><ellipse cx="4" cy="3.2" rx="1" ry=".5"/>'))
    assert ny.solve(ny.PointSources(curve, 3), "helsing", tolerance=1e-11).error < 1e-10


SIZES = st.integers(1, 6)
PLACES = st.integers(10, 18)


@given(st.lists(st.tuples(st.booleans(), PLACES, PLACES, SIZES, SIZES), min_size=2, max_size=5))
def test_a_union_is_that_of_fine_polygons(shapes):
    """On a grid, so that many sides touch, coincide, or cross at one point."""
    body, truth = "", []
    for is_box, x, y, a, b in shapes:
        if is_box:
            body += f'<rect x="{x}" y="{y}" width="{a}" height="{b}"/>'
            truth.append(shapely.box(x, y, x + a, y + b))
        else:
            body += f'<ellipse cx="{x}" cy="{y}" rx="{a}" ry="{b}"/>'
            t = np.arange(600) * PI / 300
            truth.append(shapely.Polygon(np.c_[x + a * np.cos(t), y + b * np.sin(t)]))
    found = []
    for outline in read_outlines(svg(body))[0]:
        sides = list(outline.segments())
        gaps = [abs(a.end - b.start) for a, b in zip(sides, sides[1:] + sides[:1], strict=True)]
        assert max(gaps) < 1e-9
        z = np.concatenate([each.at(np.arange(400) / 400) for each in sides])
        found.append(shapely.make_valid(shapely.Polygon(as_xy(z.conj()))))
    ours, theirs = shapely.union_all(found), shapely.union_all(truth)
    assert without_holes(theirs.buffer(-1e-3)).difference(ours).area < 1e-9
    assert ours.difference(without_holes(theirs.buffer(1e-3))).area < 1e-9


def without_holes(region):
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(region))))


@pytest.mark.parametrize("degrees", range(0, 90, 7))
def test_a_circle_of_rounded_arcs_or_curves_never_crosses_itself(degrees):
    x, y = round(10 * np.cos(np.radians(degrees)), 2), round(10 * np.sin(np.radians(degrees)), 2)
    arcs = f"M{50 + x} {50 + y}A10 10 0 0 1 {50 - x} {50 - y}A10 10 0 0 1 {50 + x} {50 + y}Z"
    curves = "M12 7.5c.97 0 1.75-.78 1.75-1.75S12.97 4 12 4s-1.75.78-1.75 1.75S11.03 7.5 12 7.5z"
    radius = np.hypot(x, y)
    area = lens(10, 10, 2 * np.sqrt(100 - radius**2)) if radius < 10 else PI * radius**2
    assert areas(svg(f'<path d="{arcs}"/>')) == [pytest.approx(area, rel=1e-9)]
    turned = svg(f'<path d="{curves}" transform="rotate({degrees} 12 6)"/>')
    assert areas(turned) == [pytest.approx(PI * 1.75**2, rel=2e-3)]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (DISC + "<text>A</text>", "text"),
        (DISC + '<image href="a.png"/>', "an image"),
        (DISC + '<use href="#lost"/>', "'#lost', which the file lacks"),
        (DISC + '<circle cx="500" r="30"/>', "1 shape off the page"),
        ('<circle r="10"/>', "past the edge of its page"),
        ('<circle cx="50" cy="50" r="10" fill="none"/>', "Nothing in the drawing is painted"),
        ('<circle cx="50" cy="50" r="10" stroke="red" stroke-width="4"/>', "4 wide"),
        (f'<rect width="100" height="100"/><g fill="white">{DISC}</g>', "background"),
        (f'<g marker-end="url(#m)">{DISC}</g>', "markers"),
    ],
)
def test_what_is_left_out_is_named(body, words):
    with pytest.warns(ny.AccuracyWarning, match=words):
        assert enclosed(from_text(svg(body))) == pytest.approx(100 * PI)


def saved(draw):
    document, text = ezdxf.new(), io.StringIO()
    draw(document.modelspace(), document)
    document.write(text)
    return text.getvalue()


def entities(groups):
    return f"0|SECTION|2|ENTITIES|{groups}|0|ENDSEC|0|EOF|".replace("|", "\n")


CIRCLE = "0|CIRCLE|8|0|10|0|20|0|40|2"
SQUARE = (FILES / "square.msh").read_text()
TRIANGLE = (FILES / "extrude.geo").read_text().rpartition("Extrude")[0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ((FILES / "extrude.geo").read_text(), "Line 3, 'Extrude"),
        ((FILES / "plus-equals.geo").read_text(), r"Line 2, 'field_width\+=2'"),
        *[
            (TRIANGLE + statement, "Line 3")
            for statement in (
                "mesh_size *= 2;",
                "surface_x++;",
                "viewed[] = Translate {1, 0, 0} { Point{1}; };",
                "out[] = Extrude {1, 0, 0} { Surface{1}; };",
                "Extrude {{0, 0, 1}, {0, 0, 0}, 1} { Surface{1}; }",
                "Extrude {0, 0, 1} { Surface{1}; } Delete { Line{1}; }",
                "Point(2) = {5, 0, 0};",
                "If (0) Line(4) = {1, 3}; EndIf",
                "Point(4) = {1, 0, 1}; Circle(4) = {1, 4, 2};",
            )
        ],
        ('SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 1, 1, 1};', "Line 2, 'Box"),
        (svg(f'<g id="a" filter="url(#f)">{DISC}</g>'), "g 'a' has the property filter"),
        (svg('<circle r="2em"/>'), "circle on line 1 has the value '2em'"),
        (svg('<circle r="2" fill="var(--ink)"/>'), r"var\(--ink\)"),
        (svg('<circle r="2" transform="rotate3d(1,0,0,9deg)"/>'), "rotate3d"),
        (svg('<circle r="2" clip-path="inset(1px)"/>'), "clip-path 'inset"),
        (svg('<circle r="2"><animate attributeName="r" to="9"/></circle>'), "an animation"),
        (svg("<style>g + circle { fill: none }</style>" + DISC), r"selector.*\+"),
        (svg("<style>@media (width > 9px) { * { fill: red } }</style>" + DISC), "width > 9px"),
        (svg('<path d="M0 0H9V9 X 3z"/>'), "path data at 'X 3z'"),
        (svg('<polygon points="0 0 9 0 9 9 3"/>'), "odd number"),
        (svg('<circle r="5%"/>', ""), "a page that has no size"),
        (
            entities(CIRCLE + "|0|REGION|100|AcDbEntity|8|0|100|AcDbModelerGeometry"),
            "REGION.*not read",
        ),
        (entities(CIRCLE + "|0|AEC_WALL|8|0"), "AEC_WALL.*not read"),
        (entities(CIRCLE + "|0|INSERT|2|lost|10|0|20|0"), "block 'lost' is missing"),
        (entities("0|CIRCLE|10|0|20|0|40|2 mm"), "line 12.*'2 mm' is no number"),
        (entities("0|CIRCLE|10||20|0|40|2"), "line 8.*no number"),
        (entities(CIRCLE + "|0|ENDSEC|" + CIRCLE), "'CIRCLE' lies in no section"),
        (entities(CIRCLE).removesuffix("0\nENDSEC\n0\nEOF\n"), "ends before its entities do"),
        (SQUARE.replace("2.2 0", "2.2 1"), "binary"),
        (SQUARE.replace("2 2 2 0 1 1 3 4", "2 4 2 0 1 1 2 3 4"), "tetra"),
        (SQUARE.replace("3 2 2 0\n", "3 2 2 1\n"), "differ in z"),
        (SQUARE.replace("$Nodes\n4", "$Nodes\n5"), "counts"),
        (SQUARE.replace("$EndElements", ""), r"no whole \$Elements"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_what_is_not_understood_is_refused_by_name(data, words):
    with pytest.raises(ny.InputError, match=words):
        from_text(data)


def test_a_geo_may_be_extruded_along_z_for_a_solver():
    meshing = """Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
    Transfinite Curve{1} = 9 Using Bump 2;
    Field[1] = Box; Field[1].VIn = 0.1; Background Field = 1; Mesh.MeshSizeMax = 1;
    out[] = Extrude {0, 0, 0.1} { Surface{1}; Layers{1}; Recombine; };
    Physical Volume("fluid") = {out[1]}; Mesh 3; Save "a.msh";"""
    assert areas(TRIANGLE + meshing) == [pytest.approx(1)]


@pytest.mark.parametrize(
    "text",
    [
        entities(CIRCLE + "|62||6||39|"),
        entities("0|LWPOLYLINE|8|0|90|2|70|1|10|2|20|0|42|1|10|-2|20|0|42|1"),
        entities(
            "0|LWPOLYLINE|100|AcDbEntity|100|AcDbPolyline|70|1|10|2|20|0|42|1|10|-2|20|0|42|1"
        ),
        entities(CIRCLE + "|0|SPLINE|60|1|70|1|11|9|21|0|11|0|21|9|11|-9|21|-9"),
        entities("0|CIRCLE|10|0,0|20|0|40|0,2E+01"),
        entities(CIRCLE).replace("0\nENDSEC\n", ""),
        entities(CIRCLE).replace("0\nEOF\n", ""),
        "999\n\n999\nmade by hand\n" + entities(CIRCLE),
        entities("0|ARC|10|0|20|0|40|2|50|0|51|200|0|ARC|10|0|20|0|40|2|50|170|51|30"),
        entities("0|ELLIPSE|10|0|20|0|11|2|21|0|40|1|41|0|42|6.28319"),
    ],
)
def test_a_dxf_as_programs_write_it(text):
    assert from_text(text).is_circle
    assert areas(text) == [pytest.approx(4 * PI)]


def test_a_closed_spline_through_fit_points():
    z = 3 * np.exp(1j * np.sort(np.r_[np.arange(20) * PI / 10, 0.1, 2]))

    def draw(points):
        return saved(lambda space, _: setattr(space.add_spline(as_xy(points)), "closed", True))

    curve = from_text(draw(z))
    assert curve.corners == ()
    assert np.abs(curve.point(np.array(curve.joints))) == pytest.approx(3, abs=1e-13)
    assert np.abs(curve.outline()) == pytest.approx(3, abs=2e-4)
    assert from_text(draw(np.r_[z, z[0]])) == curve


def _tilted_block(space, document):
    raised = {"elevation": 5}
    document.blocks.new("a").add_lwpolyline(
        [(0, 0), (4, 0), (4, 2), (0, 2)], close=True, dxfattribs=raised
    )
    space.add_blockref("a", (0, 0), {"extrusion": (0, 0.6, 0.8)})


def _hatch_alone(space, _):
    edges = space.add_hatch().paths.add_edge_path()
    edges.add_line((-2, 0), (2, 0))
    edges.add_arc((0, 0), 2, 0, 180, ccw=False)


def _hatch_in_its_outline(space, _):
    space.add_circle((0, 0), 2)
    space.add_hatch().paths.add_polyline_path([(2.00001, 0, 1), (-2, 0, 1)])


def _layer_zero_in_a_block(space, document):
    document.layers.get("0").off()
    document.blocks.new("a").add_solid([(0, 0), (4, 0), (0, 2), (4, 2)])
    space.add_blockref("a", (0, 0), {"layer": "parts"})
    space.add_circle((0, 0), 9)


@pytest.mark.parametrize(
    ("draw", "area", "bounds"),
    [
        (_tilted_block, 6.4, [-4, 1.4, 0, 3]),
        (_hatch_alone, 2 * PI, [-2, 0, 2, 2]),
        (_hatch_in_its_outline, 4 * PI, [-2, -2, 2, 2]),
        (_layer_zero_in_a_block, 8, [0, 0, 4, 2]),
    ],
)
def test_a_dxf_as_seen_from_above(draw, area, bounds):
    curve = from_text(saved(draw))
    assert (pytest.approx(area, rel=1e-12), bounds) == (enclosed(curve), box(curve))


def test_a_mesh_of_second_order_in_version_4():
    nodes = "0 0 0|2 0 0|0 2 0|1 -0.75 0|1 1 0|0 1 0"
    text = (
        f"$MeshFormat|4.1 0 8|$EndMeshFormat|$Nodes|1 6 1 6|2 1 0 6|1|2|3|4|5|6|{nodes}|$EndNodes|"
        "$Elements|1 1 1 1|2 1 9 1|1 1 2 3 4 5 6|$EndElements|"
    )
    assert areas(text.replace("|", "\n")) == [pytest.approx(2 + 1)]  # a parabola adds ⅔ · 2 · ¾


def test_overlapping_polygons_of_a_map_are_united():
    squares = (
        "((0 0, 2 0, 2 2, 0 2, 0 0)), ((1 1, 3 1, 3 3, 1 3, 1 1)), ((3 1, 4 1, 4 3, 3 3, 3 1))"
    )
    assert areas(f"MULTIPOLYGON ({squares})") == [pytest.approx(9)]


FRAMED = svg(
    f'<g {THIN}><rect {BOX}/><circle cx="40" cy="40" r="10"/><circle cx="70" cy="40" r="5"/>'
    '<path d="M25 40H55M40 25V55"/></g>'
)


def test_choosing_the_part_within_a_frame(tmp_path, capsys):
    (path := tmp_path / "sheet.svg").write_text(FRAMED)
    frame, part, *_ = choices = list_outlines(path)
    assert (frame.label, part.label) == (
        "1: 80 × 80 at (50, −50)",
        "2: 20 × 20 at (40, −40), inner",
    )
    with pytest.warns(ny.AccuracyWarning, match="choose outline 2"):
        assert enclosed(from_file(path)) == pytest.approx(6400)
    assert from_file(path, outline=2).is_circle
    assert box(from_file(path, outline=2)) == [30, -50, 50, -30]
    small = next(
        each.number for each in choices if each.centre == pytest.approx(70 - 40j, abs=0.01)
    )

    assert main(["outlines", str(path)]) == 0
    assert "20 × 20" in capsys.readouterr().out.splitlines()[3]
    words = ["solve", "--curve-file", str(path), "--wavenumber", "0.1", "--json", "--outline"]
    assert main([*words, f"2,{small}"]) == 0
    assert "2 obstacles" in json.loads(capsys.readouterr().out)["problem"]
    for wrong, message in [("1,2", "lies in the other"), ("99", "from 1 to"), ("x", "--outline")]:
        assert main([*words, wrong]) == 2
        assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    "data",
    [
        "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 3 1, 3 3, 1 3, 1 1))",
        svg('<path fill-rule="evenodd" d="M0 0H9V9H0zM1 1H3V3H1z"/>'),
        svg('<path d="M0 0H9V9H0z"/><path fill="red" d="M1 1H3V3H1z"/>'),
        "Rectangle(1) = {0, 0, 0, 9, 9}; Rectangle(2) = {1, 1, 0, 2, 2};",
    ],
)
def test_a_hole_can_be_chosen(data):
    assert [(each.inner, each.area) for each in choices_in(data)] == [(False, 81), (True, 4)]
    assert enclosed(from_text(data, outline=2)) == pytest.approx(4)
    assert len(obstacles_in(data)[0]) == 1


def test_small_shapes_far_apart_keep_their_form():
    far = svg('<circle r="1"/><circle cx="1" r="1"/><circle cx="1e6" r="1"/>', "")
    assert areas(far) == pytest.approx([2 * PI - lens(1, 1, 1), PI], rel=1e-9)
