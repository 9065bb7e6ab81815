import json

import numpy as np
import pytest

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.cli import main

KITE = "x = cos t + 0.65cos 2t - 0.65; y = 1.5 sin t"
SMALL = ["--wavenumber", "1", "--scheme", "kress", "--json"]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("kite.csv", as_xy(ny.curves.kite().outline(200)), delimiter=",", header="x,y")
    np.savetxt("square.txt", [[0, 0], [1, 0], [1, 1], [0, 1]])


@pytest.mark.parametrize("curve", [["--curve-formula", KITE], ["--curve-file", "kite.csv"]])
def test_each_command_takes_your_own_curve(curve, capsys):
    records = {}
    for command in ("solve", "converge", "spectrum"):
        assert main([command, *curve, *SMALL, "-n", "96"]) == 0
        out, err = capsys.readouterr()
        records[command] = json.loads(out)
        assert err == ""
    assert records["solve"]["far_field"]["values"][0] == pytest.approx(
        [-1.6274575, 0.60222591], abs=1e-8
    )
    assert records["converge"]["rows"][0]["error"] < 1e-10
    built_in = ny.spectrum(ny.Scattering(ny.curves.kite(), 1), "kress", 96)
    assert records["spectrum"]["condition_number"] == pytest.approx(built_in.condition_number)


def test_warnings_are_one_line_each(capsys):
    assert (
        main(["spectrum", "--curve-file", "square.txt", "--smoothing", "1e-3", *SMALL, "-n", "40"])
        == 0
    )
    corners, sharp = capsys.readouterr().err.splitlines()
    assert corners.startswith("nysapp: warning: Rounded off 4 sharp corners")
    assert "try N =" in sharp


def test_smoothing_reaches_the_fit(capsys):
    assert (
        main(["spectrum", "--curve-file", "square.txt", "--smoothing", "1", *SMALL, "-n", "40"])
        == 0
    )
    assert "lower the smoothing" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--curve", "kite", "--curve-formula", "1"], "keep only one"),
        (["--curve-formula", "1", "--smoothing", "0.5"], "only to --curve-file"),
        (["--curve-formula", "1", "--arms", "3"], "--arms does not apply"),
        (["--problem", "model", "--curve-file", "kite.csv"], "--curve-file does not apply"),
        (["--curve-file", "absent.csv"], "Cannot read 'absent.csv'"),
        (["--curve-file", "kite.csv", "--smoothing", "2"], "from 0 to 1"),
        (["--curve-formula", "sin t; sin 2t"], "crosses itself at (0, 0)"),
    ],
)
def test_bad_options_give_one_line(options, words, capsys):
    assert main(["solve", *options]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line


def test_materials_obstacles_and_the_conductor(capsys):
    def solved(*words):
        assert main(["solve", "--scheme", "kress", "-n", "200", "--json", *words]) == 0
        return json.loads(capsys.readouterr().out)

    kite = ["--curve", "kite", "--wavenumber", "5"]
    pair = solved(*kite, "--material", "hard", "--obstacles", "3,1,1")
    assert pair["far_field"]["values"][0] == pytest.approx([-1.8322972187, 2.30608353777], abs=1e-9)
    lossy = solved(*kite, "--material", "penetrable", "--index", "1.5+0.1i")
    assert lossy["far_field"]["values"][0] == pytest.approx([-2.698134653, 2.026819856], abs=1e-9)
    assert lossy["absorption_cross_section"] > 3
    assert solved("--problem", "conductor", "--curve", "ellipse")["capacity"] == pytest.approx(0.75)
    assert main(["solve", "--index", "2"]) == 2
    assert "--index does not apply to --material soft" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "length"),
    [
        (["--curve", "segment", "--length", "2"], 2),
        (["--curve-formula", "t; 0"], 2 * np.pi),
        (["--curve-file", "strip.txt", "--open-strokes"], 5),
    ],
)
def test_a_strip_has_a_quarter_of_its_length_as_capacity(flags, length, capsys):
    np.savetxt("strip.txt", [[0, 0], [3, 4]])
    method = ["--scheme", "rcip", "-n", "96", "--json"]
    assert main(["solve", "--problem", "conductor", *flags, *method]) == 0
    assert json.loads(capsys.readouterr().out)["capacity"] == pytest.approx(length / 4)


def test_open_strokes_are_listed_on_request(capsys):
    assert main(["outlines", "square.txt", "--open-strokes"]) == 0
    assert "outer, open" in capsys.readouterr().out
    assert main(["solve", "--open-strokes"]) != 0
    assert "--open-strokes applies only to --curve-file" in capsys.readouterr().err
