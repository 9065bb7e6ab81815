"""Reaching the page: host names, a proxy, a password, a restart, and other ways to start it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from harness import free_port, nysapp_server, running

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
    with nysapp_server("--workers", 1, port=port) as first:
        tab = visit(first.url + LIGHT).choose("Scheme", "Modified Gaussian").type("N", 140)
    assert "server is lost" in tab.page.wait_for_selector("#connection").inner_text()
    with nysapp_server("--workers", 1, port=port):
        tab.page.wait_for_selector("#connection", state="detached", timeout=90_000)
        tab.page.wait_for_selector("body[aria-busy=false]", timeout=90_000)
        assert len(tab.points("wave.nodes")) == 140
        assert tab.layout_faults() == []
        tab.page.goto("about:blank")
    tab.faults[:] = [each for each in tab.faults if "ERR_CONNECTION_REFUSED" not in each]
