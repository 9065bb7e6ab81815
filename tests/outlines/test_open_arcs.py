"""Open arcs from formulas, control points, samples and files."""

import io
import json

import ezdxf
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.curves import control_points, fit_points, from_formula, from_text, through_points
from nysapp.geometry.arc import count_corners, vertices_of
from nysapp.geometry.obstacles import as_text, entries, with_obstacles
from nysapp.outlines.files import choices_in, read_outlines
from nysapp.outlines.fitting import distances

HOOK = [0, 2, 2 + 1j]
HALF_CIRCLE = np.exp(1j * np.linspace(0, np.pi, 60))


def ends(curve):
    assert curve.has_ends
    return vertices_of(curve)[[0, -1]]


def svg(body):
    return f'<svg viewBox="-9 -9 18 18" fill="none" stroke="red" stroke-width=".01">{body}</svg>'


def table(z, row="{!r},{!r}"):
    return "\n".join(row.format(p.real, p.imag) for p in np.asarray(z, complex).tolist())


def dxf(*lines):
    document, text = ezdxf.new(), io.StringIO()
    for start, end in lines:
        document.modelspace().add_line(start, end)
    document.write(text)
    return text.getvalue()


# Named curves, and screens among the obstacles


def test_the_named_arcs():
    assert ends(ny.curves.CURVES["segment"]()) == pytest.approx([-0.5j, 0.5j])
    assert ends(ny.curves.CURVES["segment"](length=3)) == pytest.approx([-1.5j, 1.5j])
    arc = ny.curves.CURVES["arc"](opening=np.pi / 3, radius=2)
    assert ends(arc) == pytest.approx(-2 * np.exp([1j * np.pi / 6, -1j * np.pi / 6]))
    assert np.abs(arc.outline()) == pytest.approx(2, abs=1e-13)


def test_a_screen_among_the_obstacles():
    text = as_text(entries("3, 1 TO 3, -2; 0,4,1,0.5"))
    assert text == "3,1 to 3,-2;0,4,1,0.5"
    _, screen, ellipse = with_obstacles(ny.curves.circle(), text).parts
    assert ends(screen) == pytest.approx([3 + 1j, 3 - 2j])
    assert not ellipse.has_ends


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3,1 to 3", "x,y to x,y for a screen"),
        ("3,1 to 3,1", "single point"),
        ("2,0 to 4,0;3,-1 to 3,1", r"2 and 3 cross or touch at \(3, 0\)"),
    ],
)
def test_a_bad_screen_is_refused(text, message):
    with pytest.raises(ny.InputError, match=message):
        with_obstacles(ny.curves.circle(), text)


# Formulas


@pytest.mark.parametrize(
    ("text", "z", "corners"),
    [
        ("t; 0", lambda t: t + 0j, 0),
        ("cos(t/2); sin(t/2)", lambda t: np.exp(0.5j * t), 0),
        ("t; sin(50t)", lambda t: t + 1j * np.sin(50 * t), 0),
        ("1 + t", lambda t: (1 + t) * np.exp(1j * t), 0),
        ("t + 1000; |t - 2|", lambda t: t + 1000 + 1j * np.abs(t - 2), 1),
        ("t; |sin(2t)|", lambda t: t + 1j * np.abs(np.sin(2 * t)), 3),
    ],
)
def test_a_formula_that_does_not_close_is_an_arc(text, z, corners):
    curve, points = from_formula(text), z(np.linspace(0, 2 * np.pi, 50))
    assert ends(curve) == pytest.approx(points[[0, -1]], abs=1e-11)
    assert distances(curve, points).max() < 1e-10
    assert count_corners(curve) == corners


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cos(6.28t/(2pi)); sin(6.28t/(2pi))", r"miss each other by 0.0032 at \(1, 0\).*write pi"),
        ("cos(1.001t); sin(1.001t)", "miss each other"),
        ("1 + 1e-7t", "miss each other"),
        ("t; sqrt(t)", "infinite slope"),
        ("t; tan t", "do not meet.*a pole"),
        ("0; (t - 2)^2", "halt"),
        ("t; 1/t", "not a finite real number at t = 0"),
        ("t^2; t^3", r"halt at \(0, 0\)"),
        ("t/2 + sin(t); cos(t)", "crosses itself at"),
        ("cos(1.5t); sin(1.5t)", "itself at"),
    ],
)
def test_a_doubtful_formula_is_refused(text, message):
    with pytest.raises(ny.InputError, match=message):
        from_formula(text)


# Control points and samples


@settings(max_examples=20)
@given(st.lists(st.floats(-0.4, 0.4), min_size=2, max_size=12), st.floats(0, 6))
def test_a_drawn_arc_meets_its_points(heights, angle):
    z = (np.arange(len(heights)) + 1j * np.array(heights)) * np.exp(1j * angle)
    curve = through_points(as_xy(z), closed=False)
    assert ends(curve) == pytest.approx(z[[0, -1]], abs=1e-11)
    assert distances(curve, z).max() < 1e-10
    assert count_corners(curve) == 0


def test_a_bad_drawing_is_refused():
    with pytest.raises(ny.InputError, match="use 2 to 60"):
        through_points([[0, 0], [0, 0]], closed=False)
    with pytest.raises(ny.CrossingError, match="crosses itself at"):
        through_points([[0, 0], [2, 1], [1, 2], [0, 1], [2, 0]], closed=False)


@pytest.mark.parametrize("name", ["segment", "arc"])
def test_control_points_give_back_an_arc(name):
    curve = ny.curves.CURVES[name]()
    copy = through_points(control_points(curve), closed=False)
    assert ends(copy) == pytest.approx(ends(curve))
    assert distances(curve, copy.outline()).max() < 0.005 * curve.diameter


@pytest.mark.parametrize(("decimals", "within"), [(16, 1e-6), (4, 2e-4)])
def test_samples_give_the_arc_that_they_lie_on(decimals, within):
    curve = ny.curves.from_points(as_xy(HALF_CIRCLE).round(decimals), closed=False)
    assert ends(curve) == pytest.approx([1, -1])
    assert np.abs(curve.outline()) == pytest.approx(1, abs=within)
    assert count_corners(curve) == 0


def test_corners_are_kept_or_rounded():
    xy = as_xy(np.r_[np.linspace(3, 1, 20, endpoint=False), HALF_CIRCLE])
    fit = fit_points(xy, closed=False)
    assert (fit.corners, fit.warnings) == ((20,), ())
    assert vertices_of(fit.curve) == pytest.approx([3, 1, -1])
    smooth = fit_points(xy, 0.3, closed=False)
    assert vertices_of(smooth.curve) == pytest.approx([3, -1])
    assert "Rounded off a sharp corner at (1, 0)" in smooth.warnings[-1]
    with pytest.warns(ny.AccuracyWarning, match="Rounded off"):
        assert vertices_of(ny.curves.rounded(fit.curve)) == pytest.approx([3, -1])


def test_smoothing_leaves_out_noise():
    noise = np.random.default_rng(0).normal(0, 0.005, (600, 2))
    xy = as_xy(np.exp(1j * np.linspace(0, np.pi, 600))) + noise
    curve = fit_points(xy, 0.6, closed=False).curve
    assert np.abs(curve.outline()) == pytest.approx(1, abs=0.02)


# Files

HOOKS = {
    "svg": svg('<path d="M0 0H2V-1"/>'),
    "svg lines": svg('<line x2="2"/><line x1="2" y1="-1" x2="2"/><line x1="2"/>'),
    "dxf": dxf(((1, 0), (2, 0)), ((2, 1), (2, 0)), ((1, 0), (0, 0))),
    "wkt": "MULTILINESTRING ((0 0, 2 0), (2 1, 2 0))",
    "geojson": json.dumps({"type": "LineString", "coordinates": [[0, 0], [2, 0], [2, 1]]}),
    "geo": "Point(1)={0,0,0}; Point(2)={2,0,0}; Point(3)={2,1,0}; Line(1)={1,2}; Line(2)={3,2};",
    "msh": "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 2 0 0\n3 2 1 0\n$EndNodes\n"
    "$Elements\n2\n1 1 2 0 1 1 2\n2 1 2 0 1 2 3\n$EndElements\n",
}
TABLES = {
    "plain": table(HOOK),
    "z = 0": table(HOOK, "{} {} 0"),
    "index": "1,0,0\n2,2,0\n3,2,1",
    "blank row": "x,y\n0,0\n2,0\n\n2,1",
}


@pytest.mark.parametrize("name", HOOKS | TABLES)
def test_every_format_gives_an_arc_when_asked(name):
    curve = from_text((HOOKS | TABLES)[name], open_strokes=True)
    assert curve.has_ends
    assert sorted(vertices_of(curve), key=abs) == pytest.approx(HOOK)


WITHOUT_THE_OPTION = HOOKS | {"two points": "0,0\n1,1", "a line": table(np.arange(9) / 2)}


@pytest.mark.parametrize("text", WITHOUT_THE_OPTION.values(), ids=WITHOUT_THE_OPTION)
def test_a_refusal_names_the_option(text):
    with pytest.raises(ny.InputError, match="open_strokes=True, --open-strokes"):
        from_text(text)


def test_a_warning_names_the_option():
    for text in (svg('<circle r="1"/><path d="M3 0H5"/>'), table(HALF_CIRCLE)):
        with pytest.warns(ny.AccuracyWarning, match="open_strokes=True"):
            assert not from_text(text).has_ends


def test_curved_strokes_stay_exact():
    curve = from_text(svg('<path d="M3 0H1"/><path d="M-1 0A1 1 0 0 1 1 0"/>'), open_strokes=True)
    assert vertices_of(curve) == pytest.approx([3, 1, -1])
    assert distances(curve, HALF_CIRCLE).max() < 1e-13


def test_open_outlines_follow_the_closed_ones(tmp_path):
    file = tmp_path / "scene.svg"
    strokes = '<path d="M4 0H5M-4-4V4M0 0H1"/>'
    file.write_text(svg(f'{strokes}<path d="M-2-2H2V2"/><path d="M2 2H-2V-2"/>'))
    choices = ny.curves.list_outlines(file, open_strokes=True)
    assert choices[:1] == ny.curves.list_outlines(file)
    assert [each.label for each in choices[1:]] == [
        "2: 0 × 8 at (−4, 0), open",
        "3: 1 × 0 at (4.5, 0), open",
        "4: 1 × 0 at (0.5, 0), open, inner",
    ]
    with pytest.warns(ny.AccuracyWarning, match="choose outline 4"):
        found = ny.curves.outlines(file, open_strokes=True)
    assert [each.has_ends for each in found] == [False, True, True]
    assert ends(ny.curves.from_file(file, outline=4, open_strokes=True)) == pytest.approx([0, 1])


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<path d="M0 0H4M1-1V1"/>', r"1 crosses or touches outline 2 at \(1, 0\)"),
        ('<path d="M0 0H4M1 0V1"/>', r"outline 2 at \(1, 0\)"),
        ('<path d="M1 0H4M1 0V1M1 0H0"/>', r"at \(1, 0\)"),
        ('<circle r="1"/><path d="M1 0H4"/>', r"2 crosses or touches outline 1 at \(1, 0\)"),
        ('<path d="M0 0H3V2H1V-2"/>', "crosses or touches itself at"),
    ],
)
def test_strokes_that_meet_are_refused_with_the_place(body, message):
    with pytest.raises(ny.CrossingError, match=message):
        from_text(svg(body), open_strokes=True)
    assert len(choices_in(svg(body), open_strokes=True)) > 1


def test_a_fill_still_closes_a_path():
    with pytest.warns(ny.AccuracyWarning, match='fill="none"'):
        assert not from_text(svg('<path d="M0 0H2V1" fill="red"/>'), open_strokes=True).has_ends


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("0,-2\n0,-0.1\n\n0,0.1\n0,2", [2, 2]),
        (table(np.arange(5)) + "\n\n" + table(np.arange(5) + 1j), [5, 5]),  # no airfoil
        (table(HALF_CIRCLE[:30]) + "\n\n" + table(HALF_CIRCLE[30:]), [60]),
        ("x,y,z\n0,1,5\n3,2,5", [2]),
    ],
)
def test_the_strokes_of_a_table(text, counts):
    found, _ = read_outlines(text, open_strokes=True)
    assert [(len(each.points), each.closed) for each in found] == [(k, False) for k in counts]


def test_a_table_that_returns_to_its_start_is_closed():
    assert not from_text(table([*HOOK, 0]), open_strokes=True).has_ends


def test_unclear_columns_are_refused():
    with pytest.raises(ny.InputError, match="add a header"):
        from_text("0.1,0,1\n0.2,1,3\n0.3,2,2", open_strokes=True)
