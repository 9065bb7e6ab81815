"""Points in other planes, in columns that touch, and across the date line."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.curves import from_file, from_text, read_points
from nysapp.outlines.files import read_outlines

FILES = Path(__file__).parent / "files"
T = 2 * np.pi * np.arange(24) / 24
ELLIPSE = np.c_[2 * np.cos(T), np.sin(T)]


def table(xy, row):
    rows = (row.format(k=k, u=u, v=v, dust=1e-17 * (-1) ** k) for k, (u, v) in enumerate(xy))
    return "\n".join(rows) + "\n"


def region(curve):
    return shapely.Polygon(as_xy(curve.point(np.linspace(0, 2 * np.pi, 20_000))))


def test_points_whose_y_is_zero():
    ellipse = region(from_file(FILES / "xz-plane.csv"))
    assert ellipse.area == pytest.approx(2 * np.pi, rel=1e-5)
    assert ellipse.bounds == pytest.approx((-2, -1, 2, 1), abs=1e-5)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("x,y,z", "{u},7.5,{v}"),
        ("X (mm);Y (mm);Z (mm)", "-3;{u};{v}"),
        ("id z y x", "{k} {v} {dust} {u}"),
        ("pos_x,pos_y,pos_z,p", "{u},0,{v},{v}"),
        ("x,y,z", "{u},{v},{dust}"),
        ("", "{u} {dust} {v}"),
        ("", "{k} 1 {u} {v}"),
    ],
)
def test_any_plane_of_the_axes(header, row):
    text = f"{header}\n{table(ELLIPSE, row)}"
    assert np.array_equal(read_points(text), ELLIPSE)
    assert read_outlines(text)[1] == []


def test_points_in_no_plane_of_the_axes_are_not_flattened_in_silence():
    with pytest.warns(ny.AccuracyWarning, match="seen from above.*varies by 2"):
        from_text("x,y,z\n" + table(ELLIPSE, "{u},{v},{v}"))
    with pytest.raises(ny.InputError, match="upright plane"):
        from_text("x,y,z\n" + table(ELLIPSE, "{u},{u},{v}"))


def test_an_airfoil_whose_minus_signs_touch():
    assert len(read_points((FILES / "touching-minus.dat").read_bytes())) == 41
    left, bottom, right, top = region(from_file(FILES / "touching-minus.dat")).bounds
    assert (left, right) == pytest.approx((0, 1), abs=1e-4)
    assert (bottom, top) == pytest.approx((-0.06, 0.06), abs=2e-4)


@given(
    st.sampled_from(["{u:8.5f}{v:8.5f}", "{u:+.5f}{v:+.5f}", "{u:12.5E}{v:12.5E}"]),
    st.sampled_from(["", "{k:3d}"]),
    st.sampled_from([0, -3, 20]),  # at 20 the digits themselves touch
    st.integers(0, 23),
    st.sampled_from(["", "NACA 63-412\n", "2026-01-05\n", "MH 1.5-2.0\n", "24.12.2026\n"]),
)
def test_columns_of_fixed_width(row, index, shift, start, title):
    xy = np.roll(ELLIPSE, start, axis=0) + shift
    text = table(xy, index + " " * bool(index) + row)
    assert read_points(title + text) == pytest.approx(xy, abs=1e-4)


def test_fixed_width_with_decimal_commas_or_no_leading_zero():
    text = table(ELLIPSE / 3, "{u:8.5f}{v:8.5f}")
    for variant in (text.replace(".", ","), text.replace("0.", ".")):
        assert read_points(variant) == pytest.approx(ELLIPSE / 3, abs=1e-5)


@pytest.mark.parametrize("line", ["0.5;0.25", " 0.50000********", "********-0.2500", "0.5/0.25"])
def test_a_garbled_point_at_either_end_is_not_taken_for_a_title(line):
    text = table(ELLIPSE, "{u:.5f} {v:.5f}")
    with pytest.raises(ny.InputError, match="Line 1,"):
        read_points(f"{line}\n{text}")
    with pytest.raises(ny.InputError, match="Line 25,"):
        read_points(text + line)


def test_an_island_on_the_date_line():
    with pytest.warns(ny.AccuracyWarning) as told:
        island = region(from_file(FILES / "date-line.geojson"))
    assert island.area == pytest.approx(5.125, rel=1e-5)
    assert island.bounds == pytest.approx((178, -18, 181, -15.5), abs=1e-3)
    assert any("date line" in str(each.message) for each in told)


ISLAND = shapely.Polygon([(178, -17), (179.5, -18), (181, -17.5), (181, -16), (179, -15.5)])


def wrapped(shape):
    return shapely.transform(shape, lambda xy: xy - [360, 0] * (xy[:, :1] > 180))


def cut_in_two(shape):
    west, east = (shape & shapely.box(x, -90, x + 180, 90) for x in (0, 180))
    return shapely.MultiPolygon([west, shapely.transform(east, lambda xy: xy - [360, 0])])


def regions_in(text):
    found, warnings = read_outlines(text)
    moved = any("date line" in each for each in warnings)
    return [shapely.Polygon(as_xy(each.polygon)) for each in found], moved


@pytest.mark.parametrize(
    "text",
    [
        wrapped(ISLAND).wkt,
        shapely.to_geojson(wrapped(ISLAND).exterior),
        shapely.to_geojson(cut_in_two(ISLAND)),
        "SRID=4326;" + cut_in_two(ISLAND).wkt,
        "lat,lon\n" + table(wrapped(ISLAND).exterior.coords, "{v},{u}"),
    ],
    ids=["WKT", "line", "halves", "EWKT", "table"],
)
def test_every_way_to_write_it(text):
    (found,), moved = regions_in(text)
    assert moved
    assert (found ^ ISLAND).area < 1e-12


def test_islands_on_both_sides_lie_together():
    islands = [shapely.box(176, 0, 179, 2), shapely.box(182, 0, 183, 1)]
    found, _ = regions_in(shapely.to_geojson(wrapped(shapely.MultiPolygon(islands))))
    assert [each.bounds for each in found] == [each.bounds for each in islands]


@pytest.mark.parametrize(
    "text",
    [
        shapely.to_geojson(shapely.box(-100, -50, 100, 50)),
        shapely.to_geojson(shapely.box(-180, -90, 180, 90)),
        shapely.to_geojson(shapely.box(-179, -5, 179, 5).segmentize(30)),
        shapely.to_geojson(
            shapely.Polygon([(-180, -90), (180, -90), *((x, -70) for x in range(180, -181, -20))])
        ),
        shapely.box(-170, -40, 170, 40).wkt,
        "x,y\n" + table(shapely.box(-175, -5, 175, 5).exterior.coords, "{u},{v}"),
    ],
    ids=["wide", "the world", "a band", "Antarctica", "a plate", "a bar"],
)
def test_what_is_simply_wide_stays(text):
    (found,), moved = regions_in(text)
    assert not moved
    assert found.centroid.x == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("depth", [101, 500, 990, 50_000])
@pytest.mark.parametrize(
    ("form", "opening", "closing"),
    [
        ('{"type": "Polygon", "coordinates": @}', "[", "]"),
        ('{"type": @, "coordinates": []}', "[", "]"),
        ('{"type": "Feature", "geometry": @}', '{"geometries": [', "]}"),
        ("@ POLYGON EMPTY", "GEOMETRYCOLLECTION (", ")"),
        ("POLYGON @", "(", ")"),
    ],
)
def test_deep_nesting_is_refused(form, opening, closing, depth):
    with pytest.raises(ny.InputError, match="levels deep"):
        from_text(form.replace("@", opening * depth + "1" + closing * depth))


def test_brackets_in_a_name_are_no_nesting():
    shape = json.loads(shapely.to_geojson(shapely.box(0, 0, 2, 1)))
    feature = {"properties": {"name": '\\"' + "[" * 500}, "geometry": shape}
    assert regions_in(json.dumps(feature))[0][0].area == 2


def test_geojson_in_a_fence_of_markdown():
    text = f"```json\n{shapely.to_geojson(shapely.box(0, 0, 2, 1))}\n```\n"
    assert regions_in(text)[0][0].area == 2
