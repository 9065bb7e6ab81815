"""Build the Dockerfile and run the image, with no Docker engine or registry: make test-image.

buildah builds on a Debian base made by debootstrap. The image's own command then runs as its own
user, as process 1 of new PID and mount namespaces, on a read-only root with a tmpfs at /tmp.
"""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import psutil
import pytest
from driver import Tab
from harness import Server, chromium, free_port, wait_until

from nysapp.ui.guidance import PRESETS, SIGHTS

ROOT = Path(__file__).parents[2]
BUNDLE = "etc/ssl/certs/ca-certificates.crt"
CONFINE = """
root=$1 user=$2; shift 2
mount --bind "$root" "$root" && mount -o remount,bind,ro "$root" &&
mount -t proc proc "$root/proc" && mount --rbind /dev "$root/dev" &&
mount -t tmpfs tmpfs "$root/dev/shm" && mount -t tmpfs tmpfs "$root/tmp" &&
exec chroot --userspec="$user" "$root" /usr/bin/env -i "$@"
"""


def awkward_clone(folder):
    """What the image is made from, as a clone with umask 077 and Windows's line endings has it."""
    listed = subprocess.check_output(["git", "ls-files", "-co", "--exclude-standard"], cwd=ROOT)
    for name in listed.decode().splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / name, folder / name)
    script = folder / "tools" / "entrypoint.sh"
    script.write_bytes(script.read_bytes().replace(b"\n", b"\r\n"))
    subprocess.run(["chmod", "-R", "go=", folder], check=True)
    return folder


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    """The built image's root folder and its configuration."""
    work = tmp_path_factory.mktemp("image")

    def buildah(*arguments):
        store = ["--root", work / "store", "--runroot", work / "run", "--storage-driver", "vfs"]
        return subprocess.check_output(["buildah", *store, *arguments], text=True).strip()

    packages = "--include=python3,python3-venv,ca-certificates"
    base = work / "base"
    subprocess.run(["debootstrap", "--variant=minbase", packages, "bookworm", base], check=True)
    shutil.copy(f"/{BUNDLE}", base / BUNDLE)  # pip must trust whatever this machine trusts
    blank = buildah("from", "scratch")
    buildah("add", blank, base, "/")
    buildah("config", "--env", f"PIP_CERT=/{BUNDLE}", "--env", "PATH=/usr/sbin:/usr/bin", blank)
    buildah("commit", "--rm", blank, "localhost/base")
    options = ["--isolation", "chroot", "--format", "docker", "--pull-never"]
    options += ["--build-arg", "BASE_IMAGE=localhost/base", "-t", "nysapp"]
    print(buildah("build", *options, awkward_clone(work / "clone")))
    config = json.loads(buildah("inspect", "--type", "image", "nysapp"))["Docker"]["config"]
    yield buildah("mount", buildah("from", "--pull-never", "nysapp")), config
    shutil.rmtree(work)


def confined(image, command, *variables):
    root, config = image
    namespaces = ["unshare", "--mount", "--pid", "--fork", "sh", "-c", CONFINE, "sh"]
    return [*namespaces, root, config["User"], *config["Env"], *variables, *command]


@pytest.mark.parametrize("processes", [1, 2])
def test_the_image_serves_the_page(image, tmp_path, processes):
    config, port, log = image[1], free_port(), tmp_path / "log"
    variables = [f"NYSAPP_PORT={port}", "NYSAPP_ADDRESS=127.0.0.1", "NUMBA_DEBUG_CACHE=1"]
    variables += ["PYTHONUNBUFFERED=1", f"NYSAPP_PROCESSES={processes}"]
    health_check = confined(image, config["Healthcheck"]["Test"][1:], *variables)
    assert subprocess.run(health_check, capture_output=True).returncode != 0

    with log.open("w") as output:
        command = confined(image, [*config["Entrypoint"], *config["Cmd"]], *variables)
        outer = psutil.Popen(command, stdout=output, stderr=output)
    try:
        server = Server(outer, port, log)
        wait_until(server.listening, 240)
        assert subprocess.run(health_check).returncode == 0
        with chromium() as browser:
            for preset in (PRESETS[0], PRESETS[-1], SIGHTS[0]):
                Tab(browser, f"{server.url}?{preset.query}").page.close()
            assert server.computed() == 0, "the presets should come solved"
            tab = Tab(browser, f"{server.url}?curve=kite&wavenumber=5&scheme=kress&n=128")
            assert "2.996" in tab.text("#detail-pane")  # |−2.4755 + 1.6875i|
            assert tab.text("#messages") == ""

        inside = outer.children(recursive=True)
        assert len(inside) >= 3
        assert {each.uids().effective for each in inside} == {10001}
        assert "data loaded" in server.log(), "the kernels should come compiled"
        assert "data saved" not in server.log(), "and none should be compiled again"

        os.kill(outer.children()[0].pid, signal.SIGTERM)
        assert outer.wait(10) == 0
        assert not any(each.is_running() for each in inside)
    finally:
        for process in outer.children(recursive=True) if outer.poll() is None else ():
            process.kill()
