"""A page whose connection fails, or is ended. The browser's routes stand in for a proxy."""

from bokeh.util.token import generate_jwt_token
from harness import free_port, nysapp_server, wait_until

LIGHT = "?problem=model&n=40&compare="
KEEP_SOCKET = """
window.WebSocket = class extends WebSocket {
  constructor(...words) { super(...words); window.socket = this; }
};
"""
FIRST_TOKEN = """
if (!sessionStorage.loaded) window.WebSocket = class extends WebSocket {
  constructor(url) { super(url, ["bokeh", "TOKEN"]); }
};
sessionStorage.loaded = true;
"""


def until(page, condition):
    """Playwright serves its routes only while it is waiting itself."""
    wait_until(lambda: page.wait_for_timeout(50) or condition())


def test_a_proxys_answers_are_not_taken_for_the_servers_return(visit, server):
    tab = visit(f"{server.url}health", wait=False)
    page = tab.page
    page.add_init_script(KEEP_SOCKET)
    page.goto(server.url + LIGHT)
    tab.settle().type("N", 50)

    answers = [{"status": 404}, {"status": 200, "content_type": "text/html", "body": "Back soon"}]
    asked = []

    def proxy(route):
        asked.append(route.request.resource_type)
        route.fulfill(**answers[len(asked) % 2])

    page.route("**/*", proxy)
    page.evaluate("socket.close()")
    until(page, lambda: len(asked) >= 3 or "document" in asked)
    assert "document" not in asked
    assert "server is lost" in tab.text("#connection")

    with page.expect_navigation(timeout=90_000):
        page.unroute("**/*")
    assert tab.settle().value("n") == "50"
    tab.faults[:] = [each for each in tab.faults if "404" not in each]


def test_a_page_that_first_connects_with_an_expired_token_tries_again(visit, server):
    tab = visit(f"{server.url}health", wait=False)
    expired = generate_jwt_token("late", expiration=-1)
    tab.page.add_init_script(FIRST_TOKEN.replace("TOKEN", expired))
    tab.page.goto(server.url + LIGHT)
    assert tab.settle().value("n") == "40"
    assert any("Failed to load Bokeh session" in each for each in tab.faults), "it did fail once"
    tab.faults.clear()


def sign_in(tab):
    tab.page.get_by_label("Class password").fill("sesame")
    tab.page.get_by_role("button").click()
    return tab.settle()


def test_a_login_outlasts_a_process_and_a_restart_and_a_logout_ends_every_tab(visit):
    port, flags = free_port(), ("--workers", 1, "--password", "sesame")

    def comes_back(tab):
        tab.page.wait_for_selector("#connection", state="detached", timeout=180_000)
        return tab.settle().value("n") == "50" and tab.layout_faults() == []

    with nysapp_server(*flags, "--processes", 2, port=port) as server:
        tab = sign_in(visit(server.url + LIGHT, wait=False)).type("N", 50)
        for process in server.page_processes():
            process.kill()
        tab.page.wait_for_selector("#connection")
        assert comes_back(tab)
    tab.page.wait_for_selector("#connection")
    with nysapp_server(*flags, port=port) as server:
        assert comes_back(tab)
        visit(f"{server.url}logout", wait=False).page.close()
        tab.page.get_by_label("Class password").wait_for(timeout=90_000)
        assert sign_in(tab).value("n") == "50"
        tab.page.goto("about:blank")
        assert "Traceback" not in server.log()
    tab.faults[:] = [each for each in tab.faults if "net::ERR_" not in each]
