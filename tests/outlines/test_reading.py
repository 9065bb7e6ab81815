import contextlib
import io
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.curves import from_file, from_text, read_points

KITE = as_xy(ny.curves.kite().point(2 * np.pi * np.arange(200) / 200))


def table(xy, row="{x!r},{y!r}", end="\n"):
    return "".join(row.format(k=k, x=x, y=y) + end for k, (x, y) in enumerate(xy.tolist()))


def savetxt(xy, **options):
    np.savetxt(out := io.StringIO(), xy, **options)
    return out.getvalue()


FORMS = {
    "csv": table,
    "header": lambda xy: "x,y\n" + table(xy),
    "swapped": lambda xy: "Y (mm),X (mm)\n" + table(xy[:, ::-1]),
    "tsv": lambda xy: "x\ty\n" + table(xy, "{x!r}\t{y!r}"),
    "numpy": lambda xy: savetxt(xy, header="y x", footer="end").replace("y x", "x y"),
    "rows": lambda xy: savetxt(xy.T, delimiter=","),
    "title": lambda xy: "Kite, run 3 of 2024\n200\n\nx,y\n" + table(xy) + "End of data\n",
    "metadata": lambda xy: "scale,1.5\nx,y\n" + table(xy) + "Points,200\n",
    "comments": lambda xy: "% 1,2\n" + table(xy, "{x!r},{y!r} # point {k}\n// 3,4\n,\n"),
    "index": lambda xy: table(xy, "{k} {x!r} {y!r}"),
    "pandas": lambda xy: ",0,1\n" + table(xy, "{k},{x!r},{y!r}"),
    "labels": lambda xy: table(xy, "P{k},{x!r},{y!r},0"),
    "named": lambda xy: "w,x,y\n" + table(xy, "{y!r},{x!r},{y!r}"),
    "semicolons": lambda xy: "sep=;\nx;y\n" + table(xy, "{x!r};{y!r};").replace(".", ","),
    "spaced commas": lambda xy: table(xy, "{x!r} {y!r}").replace(".", ","),
    "quoted commas": lambda xy: table(xy, '"{x!r}","{y!r}"').replace(".", ","),
    "fortran": lambda xy: table(xy, " {x: .16E}{y: .16E}").replace("E", "D"),
    "matlab": lambda xy: "xy = [" + table(xy, "{x!r} {y!r}", "; ") + "];",
    "matlab display": lambda xy: "ans =\n\n   1.0e+03 *\n\n" + table(xy / 1000, "  {x!r}  {y!r}"),
    "json": lambda xy: json.dumps(xy.tolist()),
    "minus": lambda xy: table(xy, "{x:.16f},{y:.16f}").replace("-", "−"),
    "crlf": lambda xy: table(xy, end="\r\n"),
    "cr": lambda xy: table(xy, end="\r"),
    "bom": lambda xy: table(xy).encode("utf-8-sig"),
    "utf-16": lambda xy: table(xy, "{x!r}\t{y!r}", "\r\n").encode("utf-16"),
    "bare utf-16": lambda xy: table(xy).encode("utf-16-be"),
    "cp1252": lambda xy: ("Größe in µm…\n" + table(xy)).encode("cp1252"),
    "shift-jis": lambda xy: ("凧の座標\n" + table(xy)).encode("shift-jis"),
    "closed": lambda xy: table(np.r_[xy, xy[:1] + 1e-16]),
    "duplicates": lambda xy: table(np.repeat(xy, 1 + (np.arange(200) % 7 == 0), axis=0)),
}


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("form", FORMS)
def test_every_file_form_gives_the_kite(form, direction, tmp_path, assert_is_kite):
    data, path = FORMS[form](KITE[::direction]), tmp_path / "kite.txt"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    assert_is_kite(from_file(path))


def test_thousands_separators_are_read_where_the_file_settles_them():
    expected = [[1234.5, 2], [1000, 250.25], [3, 4]]
    assert read_points("1.234,5;2\n1.000;250,25\n3;4").tolist() == expected
    assert read_points("1,234.5\t2\n1,000\t250.25\n3\t4").tolist() == expected


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("", "No points"),
        ("x\n1\n2", "Line 2.*only one number"),
        ("x,y\r\n0,0\r\n\r\n1,oops\r\n1,1\r\n0,1", "Line 4"),
        ("0,0\n1,nan\n1,1\n0,1", "Line 2"),
        ("x,y\n#DIV/0!,0\n1,0\n1,1\n0,1", "Line 2"),
        ("x,y\nabout 2,0\n1,0\n1,1\n0,1", "Line 2"),
        ("id,x,y\n1,5,\n2,7,\n3,4,\n4,2,\n5,3,", "Line 2.*only one coordinate"),
        ("nan,0\n1,0\n1,1\n0,1", "Line 1"),
        ("0,0\n1,0\n1,1\n0,", "Line 4"),
        ("0,0\n1,0\n1,1,5\n0,1", "Line 3"),
        ("0,0\n1,1e999\n0,1", "Line 2.*too large"),
        ("1,5,2,5\n3,1,0,7\n0,2,4,9\n2,8,1,1", "Line 1.*unclear which"),
        ("1,234\t5\n2\t7\n4\t1", "Line 1.*ambiguous number 1,234"),
        ("r,theta\n1,0\n1,2\n1,4", "Line 1.*polar"),
        ("0,1\n" + table(KITE), "Line 1.*header or a stray point"),
        (b"PK\x03\x04abc", "not plain text"),
        (b"1" * (5 * 2**20 + 1), "larger than 5 MB"),
        ("1,2\n" * 100_001, "more than 100,000"),
        ("1 2\n" * 1_000_000, "more than 100,000"),
        (None, "pass text or bytes"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_a_bad_file_is_told_why(data, words):
    with pytest.raises(ny.InputError, match=words):
        read_points(data)


def test_an_unreadable_path_is_named(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(ny.InputError, match="Cannot read"):
            from_file(path)


PIECES = [*"0123456789,,;\t \n\n\n.-eD\"'#[]()", "nan", "x", "y", "1e300", "1,2\n"]
ROWS = st.lists(st.tuples(st.floats(), st.floats()) | st.tuples(*[st.integers(-3, 3)] * 2))


@pytest.mark.filterwarnings("ignore::nysapp.AccuracyWarning")
@settings(max_examples=150)
@given(
    st.binary()
    | st.text()
    | st.lists(st.sampled_from(PIECES), max_size=60).map("".join)
    | ROWS.map(lambda rows: "\n".join(f"{x} {y}" for x, y in rows))
)
def test_any_file_gives_a_curve_or_a_refusal(data):
    with contextlib.suppress(ny.InputError):
        assert np.isfinite(from_text(data).outline()).all()
