import json

import pytest

from nysapp.errors import InputError
from nysapp.export.state_file import read_upload

VERSION_1 = """{
 "format": "nysapp-state",
 "version": 1,
 "words": {"n": "80", "source": "café.csv"},
 "points": "AAAAAAAA8D8AAAAAAAAAQA=="
}"""


def changed(**fields):
    return json.dumps(json.loads(VERSION_1) | fields).encode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_version_1_as_editors_save_it(encoding):
    words, points, _ = read_upload(VERSION_1.replace("\n", "\r\n").encode(encoding))
    assert (words, points.xy.tolist()) == ({"n": "80", "source": "café.csv"}, [[1, 2]])


@pytest.mark.parametrize("version", ["1", 1.0])
def test_values_as_people_and_scripts_write_them(version):
    state = changed(version=version, words={"n": 80, "coupling": None}, points=None)
    assert read_upload(state) == ({"n": "80", "coupling": ""}, None, ())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (changed(words=3), "damaged"),
        (changed(points="AAAA"), "damaged"),
        (changed(points=7), "damaged"),
        (changed(version=None), "damaged"),
        (b'["nysapp-state"]', "damaged"),
        (changed(version=2), "version 2: open it with a newer"),
        (VERSION_1.replace('csv"}', 'csv",}').encode(), "damaged at line 4"),
        (VERSION_1.encode("cp1252"), "line 4: The file's encoding"),
    ],
)
def test_a_fault_is_named(data, message):
    with pytest.raises(InputError, match=message):
        read_upload(data)
