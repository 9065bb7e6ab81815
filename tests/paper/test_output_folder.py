"""A folder that cannot take the report is refused before any work."""

import errno
import os
import tempfile

import pytest

from nysapp import InputError
from nysapp.paper import reproduce


class Started(Exception):
    pass


class NoWork:
    def gather(self, jobs, progress):
        raise Started


def refusal(out):
    with pytest.raises(InputError, match="choose a folder that you can write to") as caught:
        reproduce(out, NoWork())
    assert str(out) in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("name", ["taken", "taken/below"])
def test_a_file_in_the_way(tmp_path, name):
    (tmp_path / "taken").write_text("mine")
    assert "a file stands where a folder must be" in refusal(tmp_path / name)
    assert (tmp_path / "taken").read_text() == "mine"


@pytest.mark.parametrize("name", ["report.html", "claims.csv"])
def test_a_folder_in_the_place_of_an_output(tmp_path, name):
    (tmp_path / name).mkdir()
    assert f"{name} cannot be replaced" in refusal(tmp_path)


def test_no_permission(tmp_path, monkeypatch):
    def denied(**_):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

    locked = tmp_path / "locked"
    locked.mkdir(mode=0o500)
    if os.access(locked, os.W_OK):  # root ignores the mode
        monkeypatch.setattr(tempfile, "TemporaryFile", denied)
    assert "Permission denied" in refusal(locked)


def test_a_name_that_is_too_long(tmp_path):
    assert "too long" in refusal(tmp_path / ("x" * 300))


def test_missing_folders_are_made_and_the_check_leaves_nothing(tmp_path):
    with pytest.raises(Started):
        reproduce(tmp_path / "a" / "b", NoWork())
    assert not list((tmp_path / "a" / "b").iterdir())
