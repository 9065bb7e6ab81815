"""What can be known of the image without building it. check_image.py builds and runs it."""

import re
import shutil
import subprocess
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def pins(name):
    lines = (ROOT / name).read_text().splitlines()
    return [Requirement(line) for line in lines if line and not line.lstrip().startswith("#")]


def test_the_image_installs_the_versions_that_these_tests_run_on():
    assert "pip install --quiet -r requirements.txt" in DOCKERFILE
    shipped = pins("requirements.txt")
    assert len({each.name for each in shipped}) == len(shipped), "one version for every Python"
    for each in shipped:
        if each.marker is None or each.marker.evaluate():
            assert str(each.specifier) == f"=={metadata.version(each.name)}", each.name


def test_the_images_python_is_the_one_that_the_versions_were_locked_for():
    locked_for = re.search(r"--python-version (\S+)", (ROOT / "Makefile").read_text())[1]
    assert f"ARG BASE_IMAGE=python:{locked_for}-slim" in DOCKERFILE


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_clone_with_autocrlf_has_scripts_that_run(tmp_path):
    scripts = ["Makefile", ".ci/run", "tools/entrypoint.sh", "tools/system-packages.sh"]
    sample = "tests/outlines/files/windows.csv"
    source = tmp_path / "source"
    for name in (*scripts, sample, ".gitattributes"):
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        content = b"0,0\r\n1,0\n" if name == sample else (ROOT / name).read_bytes()
        (source / name).write_bytes(content)

    settings = "core.autocrlf=true", "user.name=A", "user.email=a@b.example", "commit.gpgsign=false"
    git = ["git", *(word for setting in settings for word in ("-c", setting))]
    for words in ("init -q", "add .", "commit -qm Start", "clone -q . ../clone"):
        subprocess.run([*git, *words.split()], cwd=source, check=True)
    assert [name for name in scripts if b"\r" in (tmp_path / "clone" / name).read_bytes()] == []
    assert (tmp_path / "clone" / sample).read_bytes() == b"0,0\r\n1,0\n"
