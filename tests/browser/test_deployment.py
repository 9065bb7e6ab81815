"""Reaching the page: host names, a proxy, a password, a restart, and other ways to start it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pytest
from harness import dask_cluster, free_port, nysapp_server, running

ROOT = Path(__file__).parents[2]
LIGHT = "?curve=kite&wavenumber=5&scheme=kress&n=128&compare="
FORWARD = "2.996"  # |u∞(0)| of the kite
NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin:{ROOT}/.venv/nginx/usr/sbin")
PROXY = """
daemon off; pid {folder}/pid; error_log stderr; events {{}}
http {{
  access_log off; proxy_buffering off;
  client_body_temp_path {folder}; proxy_temp_path {folder}; fastcgi_temp_path {folder};
  uwsgi_temp_path {folder}; scgi_temp_path {folder};
  server {{
    listen 127.0.0.1:{port};
    location /lab/ {{
      proxy_pass {upstream};
      proxy_http_version 1.1;
      proxy_set_header Upgrade $http_upgrade;
      proxy_set_header Connection "upgrade";
      proxy_set_header Host $http_host;
    }}
  }}
}}
"""
needs_nginx = pytest.mark.skipif(NGINX is None, reason="nginx is not installed")


def nginx(folder, upstream):
    port, config = free_port(), folder / "nginx.conf"
    config.write_text(PROXY.format(folder=folder, port=port, upstream=upstream))
    return running([NGINX, "-c", config, "-p", folder], port)


@pytest.mark.parametrize("host", ["127.0.0.1", "lecture-hall.localhost"])
def test_any_host_name(visit, server, host):
    assert FORWARD in visit(f"http://{host}:{server.port}/{LIGHT}").text("#detail-pane")


@needs_nginx
def test_behind_nginx_that_strips_the_prefix(visit, server, tmp_path):
    with nginx(tmp_path, f"http://127.0.0.1:{server.port}/") as proxy:
        tab = visit(f"{proxy.url}lab/{LIGHT}").type("N", 140)
        assert FORWARD in tab.text("#detail-pane")
        assert tab.page.url.startswith(f"{proxy.url}lab/?")
        tab.page.close()


@needs_nginx
def test_behind_nginx_with_a_prefix_and_a_password(visit, tmp_path):
    settings = {"NYSAPP_PREFIX": "/lab", "NYSAPP_PASSWORD": "sesame", "NYSAPP_WORKERS": "1"}
    with (
        nysapp_server(**settings) as server,
        nginx(tmp_path, f"http://127.0.0.1:{server.port}") as proxy,
    ):
        assert server.health()["alive"]
        assert server.health("lab/")["alive"]
        tab = visit(f"{proxy.url}lab/{LIGHT}", wait=False)
        for password in ("barley", "sesame"):
            tab.page.get_by_label("Class password").fill(password)
            tab.page.get_by_role("button").click()
            if password == "barley":
                assert "not the password" in tab.text("[role=alert]")
        assert FORWARD in tab.settle().text("#detail-pane")
        tab.page.close()


def sign_in(tab, password):
    tab.page.get_by_label("Class password").fill(password)
    tab.page.get_by_role("button").click()
    return tab.settle()


@needs_nginx
def test_the_longest_link_passes_the_login_and_two_apps_keep_their_own_users(visit, tmp_path):
    t = np.linspace(0, 2 * np.pi, 205, endpoint=False)
    xy = np.c_[np.cos(t), 0.7 * np.sin(t)].round(6)
    words = {"curve": "uploaded", "points": ",".join(map(str, xy.ravel())), "source": "é" * 120}
    link = f"?{urlencode(words, safe=',')}&wavenumber=2&n=40&compare="
    assert 3800 < len(words["points"]) <= 4000
    with (
        nysapp_server("--workers", 1, NYSAPP_PASSWORD=" sésame ", NYSAPP_PREFIX="/lab") as first,
        nysapp_server("--workers", 1, NYSAPP_PASSWORD=str(ROOT / "LICENSE")) as second,
        nginx(tmp_path, f"http://127.0.0.1:{first.port}") as proxy,
    ):
        tab = sign_in(visit(f"{proxy.url}lab/{link}", wait=False), " sésame ")
        other = sign_in(visit(second.url + LIGHT, wait=False), str(ROOT / "LICENSE"))
        tab.page.reload()
        assert len(tab.settle().points("wave.given")) == 205
        assert tab.words["points"] == words["points"]
        other.page.goto(f"{second.url}logout")
        assert FORWARD not in sign_in(other, str(ROOT / "LICENSE")).text("#detail-pane")
        for each in (tab, other):
            each.page.close()
        assert "Traceback" not in first.log() + second.log()


def test_the_page_outlives_its_cluster(visit, tmp_path):
    with dask_cluster(tmp_path) as dask, nysapp_server("--scheduler", dask.address) as server:
        tab = visit(server.url + LIGHT)
        dask.kill()
        assert "cluster that does the computing is away" in tab.type("N", 140).text("#messages")
        assert (server.health()["cluster"], server.health()["status"]) == ("away", 200)
        cached = visit(server.url + LIGHT)
        assert (cached.text("#messages"), cached.layout_faults()) == ("", [])
        tab.page.wait_for_timeout(10_000)  # longer than Dask's own client would go on trying
        dask.start()
        tab.page.wait_for_function(
            "sources('wave.nodes')[0].data_source.get_length() == 140", timeout=90_000
        )
        assert (tab.settle().text("#messages"), tab.layout_faults()) == ("", [])
        assert (server.health()["cluster"], server.health()["status"]) == ("connected", 200)
        for each in (tab, cached):
            each.page.close()


def test_panel_serve(visit):
    port = free_port()
    command = [sys.executable, *f"-m panel serve app.py --address 127.0.0.1 --port {port}".split()]
    with running(
        [*command, "--allow-websocket-origin", f"localhost:{port}"], port, cwd=ROOT
    ) as server:
        tab = visit(f"{server.url}app{LIGHT}").type("N", 140)
        assert FORWARD in tab.text("#detail-pane")
        assert tab.layout_faults() == []
        tab.page.close()


@pytest.fixture
def wheel(tmp_path):
    """The folder that a freshly built wheel is installed in."""
    pip, site = (
        [sys.executable, "-m", "pip", "-q", "--disable-pip-version-check"],
        tmp_path / "site",
    )
    subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, ROOT], check=True)
    subprocess.run([*pip, "install", "--no-deps", "-t", site, *tmp_path.glob("*.whl")], check=True)
    return site


def test_the_wheel_serves_outside_the_checkout(visit, wheel):
    port, outside = free_port(), {"cwd": wheel.parent, "env": os.environ | {"PYTHONPATH": wheel}}
    where = [sys.executable, "-c", "from nysapp.assets import ASSETS; print(ASSETS)"]
    assert subprocess.check_output(where, text=True, **outside).startswith(str(wheel))
    subprocess.run([sys.executable, wheel / "bin" / "nysapp", "warm"], check=True, **outside)
    command = [sys.executable, wheel / "bin" / "nysapp", "serve", "--port", port, "--workers", 1]
    with running(command, port, **outside) as server:
        tab = visit(f"{server.url}?problem=model&scheme=modified-gauss&compare=")
        assert tab.layout_faults() == []
        assert FORWARD in visit(server.url + LIGHT).text("#detail-pane")
        for page in tab.page.context.pages[1:]:
            page.close()


def test_a_dropped_connection_is_shown_and_the_view_comes_back(visit):
    port = free_port()
    file = {"name": "big.csv", "mimeType": "text/plain", "buffer": b"1,2\n" * 50_000}
    with nysapp_server("--workers", 1, "--max-message-mb", 0.1, port=port) as first:
        tab = visit(first.url + LIGHT).choose("Scheme", "Modified Gaussian").type("N", 140)
        tab.press("button", "Upload").page.set_input_files("[type=file]", file)
        assert "larger than 0.073 MB" in tab.settle().text("[role=dialog]")
    assert "server is lost" in tab.page.wait_for_selector("#connection").inner_text()
    tab.page.set_input_files("[type=file]", file | {"buffer": b"0,0\n1,0\n0,1\n"})
    with nysapp_server("--workers", 1, port=port):
        tab.page.wait_for_selector("#connection", state="detached", timeout=90_000)
        tab.page.wait_for_selector("body[aria-busy=false]", timeout=90_000)
        assert len(tab.points("wave.nodes")) == 140
        assert "before the upload arrived" in tab.text("#messages")
        assert tab.layout_faults() == []
        tab.page.goto("about:blank")
    tab.faults[:] = [each for each in tab.faults if "ERR_CONNECTION_REFUSED" not in each]
